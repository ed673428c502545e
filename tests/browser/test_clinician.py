"""A clinician's visit: twelve short walks, from the upload to the printed report."""

import re
import zipfile

import pandas as pd
import pytest
from playwright.sync_api import expect

from gaitdash.workspace import Workspace
from layouts.pages import PAGES
from tests.browser.printing import printed_pages, without_grids
from tests.browser.test_events import edited, events

RAW_NAME = re.compile(r"\b(NaN|nan|None|[a-z]+_[a-z_]+)\b(?<!\nNone)|unexpectedly")


def kept_means(tables, column):
    """Work out the means over the usual condition's passes from the exported strides."""
    with zipfile.ZipFile(tables) as archive, archive.open("strides.csv") as file:
        strides = pd.read_csv(file).query("not excluded and trial.str.contains('_C3_')")
    return strides.groupby("trial")[column].mean()


def test_a_visit_from_upload_to_report(dashboard, data, server, context, tmp_path):
    page, subject = dashboard.page, dashboard.page.locator("#shell-subject summary")
    dashboard.open(page="sessions")
    page.evaluate("window.lookAhead = true")
    dashboard.drop(sorted((data / "walking-adults").glob("2014001_*")))
    expect(subject).to_have_text("Walking at 1.0–1.2 m/s: all 5 trials")
    assert dashboard.finding().startswith("Walking at 1.08 m/s")
    assert "too few" not in dashboard.finding()
    expect(page.locator(".analysis-cards")).to_contain_text("3 synergies")
    page.evaluate("window.lookAhead = false")

    page.get_by_label("Visit date").fill("2025-03-02")
    page.get_by_label("Age (years)").fill("31")
    dashboard.click("Save")
    expect(page.locator("[data-open-session]")).to_have_text("2014001 / 2025-03-02")

    page.get_by_role("button", name="Set the condition").nth(1).click()
    page.get_by_role("dialog").get_by_label("Condition").fill("Barefoot")
    dashboard.click("Save")
    expect(subject).to_have_text("Barefoot: all 5 trials")

    dashboard.go("Events")
    target = next(event for event in events(dashboard) if event["kind"] == "off")
    page.mouse.click(target["x"], target["y"])
    corrected_s = f"{target['time'] + 0.02:.3f}"
    page.get_by_label("Time (s)").fill(corrected_s)
    dashboard.click("Apply")
    assert [f"{event['time']:.3f}" for event in edited(dashboard)] == [corrected_s]

    dashboard.go("Joints")
    dashboard.select_in_strip(3)
    assert len({key.split("|")[1] for key in dashboard.selection()}) == 2
    for each in [p for p in PAGES.values() if p.name not in ("sessions", "events", "channels")]:
        dashboard.go(each.title)
        expect(subject).to_have_text("Barefoot: all 5 trials")
        assert not RAW_NAME.findall(dashboard.text()), each.title
        if each.name in ("overview", "joints", "coordination", "stability", "maturity"):
            assert max(dashboard.highlighted()) >= 2, each.title

    dashboard.go("Overview")
    unticked = "2014001_C3_05"
    dashboard.click(f"Use {unticked}", role="checkbox")
    expect(subject).to_have_text("Barefoot: all 4 trials")
    assert not dashboard.accessibility_faults()
    page.get_by_text("Export", exact=True).click()
    speeds = kept_means(dashboard.download("Tables as CSV", tmp_path), "speed_m_s")
    assert len(speeds) == 4
    assert dashboard.finding().startswith(finding := f"Walking at {speeds.mean():.2f} m/s")

    dashboard.go("Compare")
    assert "from barefoot to walking at 0.3–0.4 m/s" in dashboard.finding().lower()
    assert "The speeds differ" in dashboard.finding()
    assert "marker or electrode placement between visits" in dashboard.finding()
    assert dashboard.highlighted()[0] > 0
    changes = pd.read_csv(dashboard.download("Download CSV", tmp_path))
    speed = changes.query("measure == 'speed_m_s' and side == 'both'").iloc[0]
    assert (speed.reference_trials, speed.compared_trials) == (4, 5)
    assert speed.reference_mean == pytest.approx(speeds.mean())
    assert f"{-speed.change:.2f} m/s (95% CI {-speed.ci_high:.2f} to" in dashboard.finding()
    trials = page.get_by_role("group", name="Set B").get_by_label("Trials")
    trials.select_option(label="Walking at 2.2 m/s (2014001_C5_01)")
    dashboard.wait()
    assert "too few" in dashboard.finding()

    page.get_by_text("Export", exact=True).click()
    dashboard.click("Report")
    page.get_by_label("Your notes").fill("Walks unaided.\nReview in six weeks.")
    assert not dashboard.accessibility_faults()
    pages = printed_pages(context, dashboard.download("Write the report", tmp_path))
    assert len(without_grids(pages)) <= 11
    for words in ("2014001", "2025-03-02", "Barefoot", f"Left out {unticked}", "Walks unaided."):
        assert words in pages[0]
    assert finding in " ".join(pages)
    assert f"foot-off at {corrected_s} s" in " ".join(pages)

    with Workspace(server.folder) as workspace:
        stored = workspace.sessions.get(int(dashboard.place()["session"]))
        assert stored.notes == "Walks unaided.\nReview in six weeks."
        assert [trial.name for trial in stored.trials if trial.corrections.left_out] == [unticked]
        assert any("report" in str(entry) for entry in workspace.log.entries())
