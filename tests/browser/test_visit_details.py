import pandas as pd
import pytest
from playwright.sync_api import expect

from gaitdash.simulate.laboratory import write_trial
from gaitdash.simulate.people import Person


def walk(folder, name, speed):
    write_trial(folder / name, Person(35, 70, 1.75), "walking", speed_m_s=speed, strides=3)
    return folder / name


def test_two_drops_become_one_persons_visits(dashboard, tmp_path):
    page = dashboard.page
    panel = page.get_by_role("region", name="Visit details")
    dashboard.open(page="sessions")
    dashboard.drop([walk(tmp_path, "K17_walk1.c3d", 1.0)])
    expect(panel.get_by_label("Participant", exact=True)).to_have_value("K17")
    panel.get_by_label("Age (years)").fill("34,5")
    dashboard.go("Files")
    panel.get_by_label("Visit date").fill("2099-03-02")
    dashboard.click("Save")
    expect(panel).to_contain_text("in the future")
    panel.get_by_label("Visit date").fill("2025-03-02")
    dashboard.click("Save")
    expect(panel).to_have_count(0)
    expect(page.locator("[data-open-session]")).to_have_text("K17 / 2025-03-02")

    dashboard.drop([walk(tmp_path, "walk2.c3d", 1.3)])
    panel.get_by_label("Or someone seen before").select_option("K17")
    expect(panel).to_contain_text("already here, with 1 visit (on 2 March 2025, aged 34.5)")
    expect(panel.get_by_label("Age (years)")).to_have_value("")
    assert not dashboard.accessibility_faults()
    dashboard.click("Save")
    dashboard.go("Compare")
    dashboard.click("Visits over time", "link")
    assert "no clear date" in dashboard.finding()
    dashboard.click("Enter…")
    page.get_by_label("Visit date").fill("2024-06-01")
    dashboard.click("Save")
    assert "from 1 June 2024 to 2 March 2025" in dashboard.finding()
    table = pd.read_csv(dashboard.download("Download CSV", tmp_path))
    assert table["mean"].tolist() == pytest.approx([1.3, 1.3, 1.0, 1.0], rel=0.03)


def test_the_panel_goes_when_it_is_skipped_or_its_session_is_left(dashboard, tmp_path):
    panel = dashboard.page.get_by_role("region", name="Visit details")
    dashboard.open(page="files")
    dashboard.drop([walk(tmp_path, "a.c3d", 1.0)])
    first = dashboard.place()["session"]
    dashboard.click("Skip")
    expect(panel).to_have_count(0)
    dashboard.drop([walk(tmp_path, "b.c3d", 1.1)], into_open_session=True)
    expect(panel).to_have_count(0)
    dashboard.drop([walk(tmp_path, "c.c3d", 1.2)])
    expect(panel).to_be_visible()
    dashboard.open(page="files", session=first)
    expect(panel).to_have_count(0)
