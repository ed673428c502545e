import pytest
from playwright.sync_api import expect

_EVENTS = """() => {
    const plot = document.querySelector("#events-editor .js-plotly-plot");
    const { xaxis, yaxis } = plot._fullLayout;
    const box = plot.getBoundingClientRect();
    return plot._fullData.filter((t) => t.meta?.event && t.yaxis === "y").flatMap((t) =>
        [...t.x].map((time, i) => ({
            ...t.meta.event, time, source: t.text[i],
            x: box.left + xaxis._offset + xaxis.d2p(time),
            y: box.top + yaxis._offset + yaxis.d2p(t.y[i]),
        }))).sort((a, b) => a.time - b.time);
}"""
_LAYOUT = 'document.querySelector("#events-editor .js-plotly-plot").layout'


@pytest.fixture
def walk(dashboard, data):
    """The Events page of a short walk whose 12 events are stored in its file."""
    session = dashboard.add_session([data / "walking-young" / "HC002D06.c3d"])
    dashboard.open(page="events", session=session)
    return dashboard


def events(dashboard):
    return dashboard.page.evaluate(_EVENTS)


def edited(dashboard):
    return [event for event in events(dashboard) if event["source"] == "your edits"]


def what(found):
    return [(event["side"], event["kind"], event["time"]) for event in found]


def test_events_are_moved_deleted_added_and_given_another_side(walk):
    page, before = walk.page, events(walk)
    assert "12 from the file" in walk.finding()
    target = before[4]

    page.mouse.move(target["x"], target["y"])
    page.mouse.down()
    page.mouse.move(target["x"] + 12, target["y"], steps=2)
    page.mouse.up()
    walk.wait()
    (moved,) = edited(walk)
    assert moved["x"] == pytest.approx(target["x"] + 12, abs=1.5)

    walk.click("Delete")
    assert len(events(walk)) == len(before) - 1
    assert "No stride is counted" in page.locator(".doubts").text_content()

    page.mouse.click(target["x"], target["y"])
    page.get_by_label("Side").last.select_option({"left": "right", "right": "left"}[target["side"]])
    walk.click("Add")
    (added,) = edited(walk)
    assert added["side"] != target["side"]
    assert added["time"] == pytest.approx(target["time"], abs=0.01)

    page.get_by_label("Side").last.select_option(target["side"])
    page.get_by_label("Time (s)").fill("soon")
    walk.click("Apply")
    assert "Enter a time from 0" in walk.text()
    page.get_by_label("Time (s)").fill(f"{target['time']:.3f}")
    page.keyboard.press("Enter")
    walk.wait()
    assert [event["side"] for event in edited(walk)] == [target["side"]]

    page.get_by_role("main").get_by_role("button", name="Undo").click()
    walk.wait()
    assert what(edited(walk)) == what([added])
    walk.click("Reset to detected")
    assert what(events(walk)) == what(before)


def test_a_crop_and_an_exclusion_reach_the_analyses(walk):
    page = walk.page
    page.get_by_label("From (s)").fill("0.3")
    walk.click("Crop")
    assert "They make 3 strides" in walk.finding()

    page.locator(".grid.linked .ag-row").first.click()
    walk.click("Exclude selected")
    page.get_by_role("dialog").get_by_label("Reason").fill("Looked <b>down</b>")
    page.keyboard.press("Enter")
    walk.wait()
    expect(page.get_by_role("main")).to_contain_text("Excluded: Looked <b>down</b>")
    walk.go("Overview")
    assert "1 excluded" in walk.finding()


def test_zoom_brings_detail_and_outlives_an_edit(dashboard, running_files):
    dashboard.open(page="events", session=dashboard.add_session(running_files))
    page = dashboard.page
    for command in ("All", "Zoom in", "Zoom in"):
        page.get_by_role("button", name=command, exact=True).click()
    page.wait_for_function(f"{_LAYOUT}.meta.window?.[0] > 13")
    window = page.evaluate(f"{_LAYOUT}.xaxis.range")
    dashboard.click("Next event")
    dashboard.click("Delete")
    page.wait_for_function(f"{_LAYOUT}.meta.window?.[0] > 13")
    assert page.evaluate(f"{_LAYOUT}.xaxis.range") == pytest.approx(window)
    assert not dashboard.accessibility_faults()


def test_overview_shows_the_trial_and_plays_it(dashboard, running_session):
    dashboard.open(page="overview", session=running_session)
    page = dashboard.page
    assert "Running at 3.5" in dashboard.finding()
    page.get_by_text("Not available: muscle synergies").click()
    for words in ("Step length", "Knee", "Vertical force", "need EMG"):
        assert words in dashboard.text()

    def picture():
        return page.locator(".stick-figure canvas").evaluate("(canvas) => canvas.toDataURL()")

    dashboard.select_in_strip(2)
    assert dashboard.highlighted()[:6] == [2] * 6
    still = picture()
    page.get_by_role("button", name="Play").click()
    expect(page.locator(".time-cursor:visible").first).to_be_visible()
    page.wait_for_function("document.querySelector('.stick-figure input').value > 0.5")
    page.get_by_role("button", name="Pause").click()
    assert picture() != still

    dashboard.click("Energetics", role="link")
    assert "Energy recovery" in dashboard.text()
    dashboard.click("Stride to stride", role="link")
    assert "Stride duration 0.72" in dashboard.text()


def test_a_turn_is_set_aside_and_can_be_included_again(dashboard, data):
    turn = data / "gait-model" / "biomechzoo" / "HC002D25.c3d"
    dashboard.open(page="events", session=dashboard.add_session([turn]))
    page = dashboard.page
    assert "4 of 4 strides set aside" in page.locator(".doubts").text_content()
    page.locator(".grid.linked .ag-row").first.click()
    dashboard.click("Include again")
    assert "3 of 4 strides set aside" in page.locator(".finding").first.text_content()
    dashboard.go("Overview")
    assert "Walking at" in dashboard.finding()
    dashboard.go("Events")
    dashboard.click("Reset to detected")
    assert "4 of 4 strides set aside" in page.locator(".doubts").text_content()
