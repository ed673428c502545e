"""The Joints page, as a clinician reads and corrects it."""

import re

import pytest
from playwright.sync_api import expect

from gaitdash.recording.corrections import Corrections, Profile
from gaitdash.workspace import Workspace
from gaitdash.workspace.trials import TrialEdit
from tests.browser.printing import printed_pages, without_grids

_MEANS = """() => document.querySelector(".main .js-plotly-plot")._fullData
    .filter((trace) => trace.yaxis === "y10" && trace.dx === 2)
    .map((trace) => [trace.name, trace.y[0]])"""


def ankle_at_contact(dashboard):
    return dict(dashboard.page.evaluate(_MEANS))


def test_a_patient_is_read_corrected_and_printed(dashboard, data, tmp_path):
    files = [data / "formats/c3d-parser_RCH.08.c3d", data / "gait-model/c3d-parser/RCH.01.c3d"]
    page = dashboard.page
    dashboard.open(page="joints", session=dashboard.add_session(files))
    assert "Gait Profile Score" in dashboard.finding()
    titles = page.locator(".card.chart h2").all_inner_texts()
    assert [title.split()[0] for title in titles] == ["Joint", "Moments,", "Movement"]
    assert page.get_by_role("main").evaluate("(main) => main.scrollWidth <= main.clientWidth")
    assert not dashboard.accessibility_faults()

    dashboard.click("Mean", "link")
    dashboard.select_in_strip(2)
    assert dashboard.highlighted() == [2 * 11, 2 * 10, 0]

    ours = ankle_at_contact(dashboard)
    page.get_by_role("button", name="Foot flat").press("Enter")
    page.get_by_role("dialog").get_by_role("combobox").select_option("neither")
    dashboard.click("Save")
    flat = ankle_at_contact(dashboard)
    assert flat["Left"] == pytest.approx(ours["Left"])
    assert abs(flat["Right"] - ours["Right"]) > 1

    dashboard.click(re.compile("^Stored in the file"))
    assert ankle_at_contact(dashboard) == pytest.approx(ours, abs=0.5)
    assert "as stored in the file" in dashboard.text()
    dashboard.click("Left", "link")
    assert set(ankle_at_contact(dashboard)) == {"Left"}

    dashboard.click("Projected angles", "link")
    assert "no band and no score" in dashboard.text()
    expect(page.locator(".legendtext", has_text="Norm")).to_have_count(0)

    page.get_by_text("Export", exact=True).click()
    dashboard.click("Report")
    pages = printed_pages(page.context, dashboard.download("Write the report", tmp_path))
    assert len(pages) - len(without_grids(pages)) == 2
    assert all(part in pages[1] for part in ("Pelvic tilt", "Schwartz", "Movement Analysis"))
    assert all(part in pages[2] for part in ("Ankle power", "Schwartz", "as stored in the file"))


def test_stored_curves_stand_in_where_the_markers_give_no_model(dashboard, data):
    session = dashboard.add_session([data / "walking-young/HC002D06.c3d"])
    without_wands = Profile(roles=dict.fromkeys(("LTHI", "RTHI"), ""))
    with Workspace(dashboard.server.folder) as workspace:
        (trial,) = workspace.sessions.get(session).trials
        edit = TrialEdit(corrections=Corrections(profile=without_wands))
        workspace.trials.edit_several({trial.id: edit}, None, "Ignored the wands")
    dashboard.open(page="joints", session=session)
    assert "The gait model is not available" in dashboard.text()
    dashboard.click("Show the curves stored in the file")
    assert set(ankle_at_contact(dashboard)) == {"Left", "Right"}
    assert "as stored in the file" in dashboard.text()


def test_stored_curves_that_no_file_has_are_no_dead_end(dashboard, data):
    files = [data / "walking-adults" / f"2014001_{name}.c3d" for name in ("C3_01", "ST")]
    dashboard.open(page="joints", session=dashboard.add_session(files))
    assert "Stored in the file" not in dashboard.text()
    dashboard.page.get_by_text("Method: Gait model").click()
    dashboard.click("Change the settings")
    dashboard.page.get_by_label("Curves from").select_option("stored")
    dashboard.click("Apply")
    assert "The file stores no angles" in dashboard.text()
    assert "Knee, projected" in dashboard.text()
    dashboard.click("Compute the curves from the markers")
    assert "Gait Profile Score" in dashboard.finding()


def test_the_overview_leads_with_the_largest_departure(dashboard, data):
    files = [data / "formats/c3d-parser_RCH.08.c3d", data / "gait-model/c3d-parser/RCH.01.c3d"]
    dashboard.open(page="overview", session=dashboard.add_session(files))
    assert dashboard.finding().startswith("Both hips flex more in swing")
    assert "). Walking at 0.86 m/s" in dashboard.finding()
