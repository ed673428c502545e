"""The page outlasts a lost request, a time offline and a restart, and says what happened."""

import itertools
import shutil

import pytest
from playwright.sync_api import expect

from gaitdash.simulate.laboratory import write_trial
from gaitdash.simulate.people import Person
from tests.browser.driver import Dashboard, Server

POLLS = "**/_dash-update-component?*cacheKey=*"
AGES = itertools.count(20)


@pytest.fixture(scope="module")
def lab(context, tmp_path_factory):
    """A server and a tab of their own, since one is stopped and the other logs failed requests."""
    with Server(tmp_path_factory.mktemp("connection") / "lab") as server:
        tab = Dashboard(context, server)
        tab.load()
        tab.page.wait_for_function("window.Plotly")
        tab.page.evaluate("() => { gaitdash.channels.ahead.send = () => {}; }")
        yield tab
        tab.page.close()


@pytest.fixture
def tab(lab):
    yield lab
    lab.page.unroute_all()
    lab.reset()


def analyse(tab, on_first_poll):
    """Open a recording that is not analysed yet."""
    path = tab.server.folder.with_name("walk.c3d")
    write_trial(path, Person(next(AGES), 70, 1.75), "walking", strides=6)
    session = tab.add_session([path])
    tab.page.route(POLLS, on_first_poll, times=1)
    with tab.page.expect_request(POLLS):
        tab.page.evaluate("(session) => gaitdash.go({ page: 'overview', session })", session)


def notice(tab, text):
    return tab.page.locator(".connection > div", has_text=text)


def assert_it_goes_on(tab):
    tab.wait()
    assert "m/s" in tab.text()
    expect(tab.page.locator(".connection > div:visible")).to_have_count(0)


@pytest.mark.parametrize("failure", ["dropped", "bad gateway"])
def test_one_failed_poll_goes_unnoticed(tab, failure):
    analyse(tab, lambda route: route.abort() if failure == "dropped" else route.fulfill(status=502))
    assert_it_goes_on(tab)
    expect(tab.page.locator(".mantine-Notification-root")).to_have_count(0)


def test_some_seconds_offline(tab, context):
    def go_offline(route):
        context.set_offline(True)
        route.abort()

    try:
        analyse(tab, go_offline)
        expect(notice(tab, "Trying again")).to_be_visible()
    finally:
        context.set_offline(False)
    assert_it_goes_on(tab)


def test_a_server_that_stays_away_and_then_comes_back(tab):
    def kill(route):
        tab.server.process.kill()
        tab.server.process.wait()
        route.continue_()

    analyse(tab, kill)
    try:
        expect(notice(tab, "The server does not answer")).to_be_visible()
        assert "Analysing" not in tab.page.locator("body").inner_text()
        tab.page.get_by_role("button", name="Try again").click()
        expect(notice(tab, "Trying again")).to_be_visible()
    finally:
        shutil.rmtree(tab.server.folder / "cache")  # The job may have ended before the kill.
        tab.server.start()
    expect(tab.page.get_by_text("interrupted, by a restart")).to_be_visible()
    tab.click("Analyse")
    assert_it_goes_on(tab)


def test_an_action_is_never_repeated_and_holds_up_no_later_one(tab):
    (path := tab.server.folder.with_name("a.c3d")).write_text("a")
    tab.add_session([path], participant="Zelda")
    tab.open(find="zelda")
    tab.page.route("**/_dash-update-component*", lambda route: route.abort(), times=1)
    tab.click("Delete Zelda")
    expect(tab.page.get_by_text("this may not have been done")).to_be_visible()
    tab.click("Delete Zelda")
    assert "No session matches" in tab.text()


def test_a_login_that_has_ended_is_named(tab):
    tab.page.route("**/_dash-update-component*", lambda route: route.fulfill(status=401))
    tab.page.evaluate("gaitdash.refresh()")
    expect(notice(tab, "Your login has ended")).to_be_visible()
    tab.page.unroute_all()
    tab.page.evaluate("gaitdash.refresh()")
    expect(notice(tab, "Your login has ended")).to_be_hidden()
