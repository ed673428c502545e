"""Synergies, Stability, Maturity and Force, each on a condition of several trials."""

import pandas as pd

from gaitdash.simulate.laboratory import write_trial
from gaitdash.simulate.people import Person


def test_a_visits_passes_are_read_together(dashboard, data, tmp_path):
    session = dashboard.add_session(sorted((data / "walking-adults").glob("2014001_C[13]*")))
    dashboard.open(page="synergies", session=session, tab="signals")
    assert "8 muscles, 5 strides" in dashboard.finding()
    dashboard.page.locator("select[data-option=trial]").select_option("2014001_C3_05")
    dashboard.wait()
    assert "right leg, in 2014001_C3_05" in dashboard.text()
    dashboard.click("Phase shift", "link")
    assert "in “walking at 1.0–1.2 m/s” than in “walking at 0.3–0.4 m/s”" in dashboard.text()

    dashboard.go("Stability")
    assert "at initial contact, 10 steps" in dashboard.finding()
    dashboard.select_in_strip(4)
    assert len({key.split("|")[1] for key in dashboard.selection()}) == 2
    assert dashboard.highlighted()[0] == 8

    dashboard.go("Maturity")
    dashboard.click("Walking at 0.3–0.4 m/s", "link")
    assert dashboard.finding().startswith("Both legs lie within the range of adult walking")
    table = pd.read_csv(dashboard.download("Download these strides", tmp_path))
    assert set(table["trial"]) == {f"2014001_C1_0{k}" for k in range(1, 6)}
    for _, leg in table.groupby("side"):
        assert f"Deviation {leg['deviation'].mean():.2f}" in dashboard.text()
    dashboard.click("Whole session", "link")
    assert "10 of 10 strides within" in dashboard.finding()


def test_the_divergence_follows_the_chosen_trial(dashboard, tmp_path):
    files = [tmp_path / "a.c3d", tmp_path / "b.c3d"]
    for path, strides in zip(files, (23, 26), strict=True):
        write_trial(path, Person(35, 70, 1.75), "walking", speed_m_s=1.2, strides=strides)
    dashboard.open(page="stability", session=dashboard.add_session(files))
    assert "divergence exponent in b is" in dashboard.finding()
    dashboard.page.get_by_label("Entropy and divergence of").select_option("a")
    dashboard.wait()
    assert "divergence exponent in a is" in dashboard.finding()
    assert dashboard.page.get_by_role("heading", name="Divergence of the C7 in a").is_visible()


def test_the_force_trace_is_one_trials_and_the_rest_is_of_all(dashboard, data):
    session = dashboard.add_session(sorted((data / "accelerometer").glob("*S1_walking*")))
    dashboard.open(page="force", session=session, trial="trial04_S1_walking", by="condition")
    finding = dashboard.finding()
    assert "contacts in 2 trials" in finding
    dashboard.select_in_strip(2)
    assert dashboard.highlighted()[:3] == [0, 4, 4]
    dashboard.page.locator("select[data-option=trial]").first.select_option("trial03_S1_walking")
    dashboard.wait()
    assert "vertical force in trial03_S1_walking" in dashboard.text()
    assert dashboard.highlighted()[0] > 0
    assert dashboard.finding() == finding
