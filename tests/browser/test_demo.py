"""Someone with no data loads the demo, and meets every page and tab."""

import re

from playwright.sync_api import expect

from gaitdash.simulate.demo import SETTINGS, VISITS
from gaitdash.workspace import Workspace
from layouts.pages import PAGES

_OTHER_TABS = """() => [...document.querySelectorAll("main .segments a:not([aria-current])")]
    .filter((link) => /[?&](tab|show|more)=/.test(link.search) && !link.closest(".card"))
    .map((link) => link.text)"""
_WITHOUT_STRIDES = {"sessions", "files", "channels"}


def check_the_story(dashboard):
    """The Maturity page needs no click and no scrolling, and the Overview's card agrees with it."""
    page = dashboard.page
    dashboard.go("Maturity")
    finding = page.locator(".finding > p").inner_text()
    assert re.search("“Walking, .* adults”.*“Running, .* adults”", finding)
    distances = re.findall(r"([\d.]+) in \w+ \(([\d.]+) at age", finding)
    assert [float(now) < 0.2 < 1 < float(first) for now, first in distances] == [True, True]
    assert page.locator("body").inner_text().lower().count("simulated") == 1
    assert not page.locator(".main :is(.warning, .error)").count()
    legend = page.get_by_role("figure", name="Stride map").locator(".legend").bounding_box()
    assert legend["y"] + legend["height"] < page.get_by_role("contentinfo").bounding_box()["y"]
    growth = page.get_by_role("figure", name="Growth charts")
    expect(growth).to_contain_text("variability, cadence, step length and speed are within")
    expect(growth).to_contain_text("Earlier visits")
    dashboard.go("Overview")
    page.evaluate("window.lookAhead = true; gaitdash.refresh()")
    expect(page.locator(".analysis-cards")).to_contain_text(finding)
    page.evaluate("window.lookAhead = false")


def test_every_tab_is_filled_is_accessible_in_both_themes_and_shows_the_selection(dashboard):
    page, faults, highlighted = dashboard.page, {}, set()
    dashboard.open(page="sessions")
    dashboard.click("Load demo")
    expect(page.get_by_role("banner").get_by_text("Simulated", exact=True)).to_be_visible()
    with Workspace(dashboard.server.folder) as workspace:
        [study] = workspace.studies.list()
        assert workspace.study_settings(study.id) == SETTINGS
        assert workspace.sessions.list().total == len(VISITS)
    assert dashboard.finding().startswith("Walking at 1.15 m/s")
    check_the_story(dashboard)
    dashboard.select_in_strip(3)

    def check(name, tab):
        assert "failed unexpectedly" not in dashboard.text(), (name, tab)
        if any(dashboard.highlighted()) or page.locator(".ag-row[data-selected]").count():
            highlighted.add(name)
        if found := dashboard.accessibility_faults():
            faults[name, tab] = found

    for name, each in PAGES.items():
        dashboard.go(each.title)
        if name == "stiffness":
            dashboard.click("Open this visit's running", "link")
            dashboard.select_in_strip(3)
        assert "is not available" not in dashboard.text(), name
        check(name, "")
        for tab in page.evaluate(_OTHER_TABS):
            page.locator("main .segments").get_by_text(tab, exact=True).first.click()
            dashboard.wait()
            check(name, tab)
    assert not faults
    assert highlighted == set(PAGES) - _WITHOUT_STRIDES
