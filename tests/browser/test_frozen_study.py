from playwright.sync_api import expect

from tests.browser.test_maturity import walkers  # noqa: F401


def test_a_study_is_frozen_whole_as_cut_and_a_newcomer_is_placed(dashboard, walkers, data):  # noqa: F811
    page = dashboard.page
    newcomer = dashboard.add_session(sorted((data / "walking-adults").glob("2014014*.c3d")))
    dashboard.open(page="maturity", session=newcomer, tab="references")
    page.get_by_label("Name of the reference").fill("Ours")
    page.get_by_label("What to freeze").select_option("whole")
    page.locator("select[name=clusters]").select_option("3")
    dashboard.click("Freeze")
    expect(page.get_by_role("main")).to_contain_text("Study: 4 participants (4 adults), 3 clusters")
    page.get_by_title("Use Ours").click()
    dashboard.wait()
    dashboard.open(page="maturity", session=newcomer)
    assert "the frozen study" in dashboard.text().partition("Strides on the map")[0]
    assert "Strides on the map of the frozen study “Ours”" in dashboard.text()
