from playwright.sync_api import expect


def test_the_field_calculator_needs_no_file(dashboard):
    page = dashboard.page
    dashboard.open(page="stiffness")
    typed = {"Speed": "5,5", "Contact time": "160", "Flight time": "140", "Mass": "60"}
    for label, text in (typed | {"Height": "170"}).items():
        page.get_by_label(label).fill(text)
    expect(page.get_by_role("main")).to_contain_text("not centimetres")
    page.get_by_label("Height").fill("1.698")
    expect(page.locator("#field-answer")).to_contain_text("5.43 m/s")
    expect(page.locator("#field-answer")).to_contain_text("horizontal 343 N")


def test_estimators_are_chosen_compared_and_follow_the_selection(dashboard, running_session):
    page = dashboard.page
    dashboard.open(page="stiffness", session=running_session, more="estimators")
    assert "; the right leg is" in dashboard.finding()
    dashboard.select_in_strip(2)
    assert dashboard.highlighted() == [2, 0, 0, 2, 2, 2, 2]
    page.get_by_label("Estimator").first.select_option("k_max")
    dashboard.wait()
    assert "adds body weight to the force" in dashboard.finding()
    dashboard.click("Body weights per leg length", "link")
    assert "body weights per leg length (95% CI" in dashboard.finding()
