from playwright.sync_api import expect

from tests.browser.test_maturity import walkers  # noqa: F401


def test_norms_are_frozen_imported_and_chosen_and_the_basis_gives_a_gdi(dashboard, walkers, data):  # noqa: F811
    page, session = dashboard.page, walkers.session_ids[0]

    def press(title):
        dashboard.open(page="joints", session=session, show="norms")
        page.get_by_title(title).click()
        dashboard.wait()
        dashboard.open(page="joints", session=session)
        return dashboard.text()

    dashboard.open(page="joints", session=session, show="norms")
    dashboard.click("Choose sessions")
    page.get_by_label("Name of the norms").fill("<i>Ours</i>")
    page.get_by_role("dialog").get_by_role("checkbox").last.uncheck()
    dashboard.click("Freeze")
    expect(page.get_by_role("main")).to_contain_text("Walking preferred: 3 people")
    dashboard.reset()

    dashboard.open(page="joints", session=session, show="norms")
    dashboard.choose("Import the basis", data / "norms/gdi-basis.csv")
    expect(page.get_by_role("main")).to_contain_text("is imported")
    dashboard.choose("Import norms", data / "norms/pinzone2014-curves.csv")
    page.get_by_label("Name of the norms").fill("Second centre")
    dashboard.click("Import")
    expect(page.get_by_role("dialog")).to_contain_text("Choose one group")
    page.get_by_role("dialog").get_by_role("combobox").select_option(label="centre_two")
    dashboard.click("Import")
    assert not dashboard.accessibility_faults()

    shown = press("Make default <i>Ours</i>")
    assert "the lab's norms “<i>Ours</i>”" in shown
    assert "Gait Deviation Index" in shown
    assert "the lab's norms “Second centre”" in press("Use Second centre")
    assert "the lab's norms" not in press("Use Built-in")
