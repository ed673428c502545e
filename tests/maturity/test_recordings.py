"""Maturity on real adults and on the simulated study, through the whole pipeline."""

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import gaitdash
from gaitdash.analyses.maturity import load_reference, of_trials
from gaitdash.analyses.maturity.expectation import Expected
from gaitdash.cli import app
from gaitdash.simulate.demo import SETTINGS, VISITS, write_demo
from validation import adult_range
from validation.adult_range import mapped
from validation.adult_reference import FOLDERS, adult_reference, other_labs, records_of
from validation.constructed_faults import FAULTS
from validation.maturity import order_recovered


@pytest.fixture(scope="module")
def adults(data):
    return {pattern: records_of(data / name / "trials.csv") for pattern, name in FOLDERS.items()}


def test_walking_and_running_fall_into_separate_clusters(adults):
    for clusters in (None, 2):
        strides = mapped(adults["walking"] + adults["running"], clusters=clusters).strides
        assert (strides.groupby("cluster")["instructed"].nunique() == 1).all()


def test_other_labs_walkers_are_within_the_range_with_their_lab_left_out(data):
    judged = [case.judged() for case in adult_range.labs_left_out()]
    assert np.mean([own.verdicts == {"within"} for own in judged]) >= 0.85
    assert all(own.verdicts == {"within"} for own in judged if own.name.startswith("WBDS"))


@pytest.mark.parametrize("fault", FAULTS)
def test_a_constructed_fault_is_found_in_its_own_leg(data, fault):
    changed, other = adult_range.flagged(list(adult_range.with_faults(adult_range.young(), fault)))
    assert changed.mean() >= 0.83
    assert other.mean() <= 0.2


def test_patients_are_outside_the_range(data):
    assert all("outside" in own.verdicts for own in adult_range.patients())


def test_an_adult_who_walks_at_four_speeds_is_within_the_range_at_each(data):
    results = gaitdash.analyze((data / FOLDERS["walking"]).glob("2014001*"), only="maturity")
    assert results.summary["findings"]["maturity"].startswith("Both legs lie within")
    whole, pools = results._run.result("maturity"), results.tables["maturity_pools"]
    assert pools["speed_m_s"].min() < 0.4 < 2 < pools["speed_m_s"].max()
    for row in pools.itertuples():
        own = of_trials(whole, whole.strides["trial"][whole.strides["pool"] == row.pool])
        assert [number.text for number in own.key_numbers] == ["Within"] * 2
        assert own.tables["maturity_legs"]["n_strides"].sum() == row.n_strides


def test_real_clusters_of_one_gait_only_sort_speeds_and_one_speed_has_one_cluster(adults):
    for records in adults.values():
        found = mapped(records)
        assert "which only sort speeds. Nobody is ranked" in found.finding
        assert np.ptp(found.strides.groupby("cluster")["speed_m_s"].mean()) > 0.3
    steady = [r for r in adults["running"] if r.trial.endswith("35")]
    assert set(mapped(steady).strides["cluster"]) == {1}
    assert "fall into 4 clusters as asked, but these" in mapped(steady, clusters=4).finding


def test_the_built_in_reference_matches_the_features_as_they_are_computed_now(adults):
    """If this fails, run `python -m validation.adult_reference`."""
    others = [record for _, record in other_labs()]
    made = adult_reference(adults["walking"], adults["running"], others)
    for pattern, stored in load_reference(None).patterns.items():
        fresh = made.patterns[pattern]
        assert stored.features == fresh.features
        old, new = (np.array([adult.mean for adult in r.adults]) for r in (stored, fresh))
        assert (np.abs(new.mean(axis=0) - old.mean(axis=0)) <= 0.1 * old.std(axis=0)).all()
        old, new = (Expected.of(r.matched) for r in (stored, fresh))
        assert (np.abs(new.curves[0] - old.curves[0]) <= 0.1 * old.sd).all()
        assert new.sd == pytest.approx(old.sd, rel=0.05)


def test_distance_recovers_the_simulated_order_of_immaturity(tmp_path):
    table = write_demo(tmp_path, VISITS[1:3] + VISITS[4:10])
    settings = {**SETTINGS, "statistics.measures": "distance_to_adult", "synergies.bootstrap": 0}
    results = gaitdash.analyze(table=table, only="statistics", settings=settings)
    run = results._run
    assert (order_recovered(run.records(), run.result("maturity")) > 0.8).all(axis=None)
    assert len(run.result("maturity").study.components.features) > 120
    assert "clusters, which follow gait" in run.result("maturity").finding
    # The toddler's run has no flight, and is compared with running all the same.
    strides = run.result("maturity").strides
    assert strides["compared_with"].equals(strides["condition"])
    # The statistics see each stride's distance, and relate it to age.
    trials = strides.groupby(["participant", "session", "trial"])[
        ["distance_to_adult", "age_years"]
    ]
    people = trials.mean().groupby("participant").mean()
    found = results.tables["correlations"].query("predictor == 'age_years' and level == 'between'")
    assert found["r"].item() == pytest.approx(people.corr().iloc[0, 1], abs=0.02)


def test_a_lab_freezes_a_reference_and_judges_a_patient_by_it(data, tmp_path):
    table = pd.read_csv(data / "walking-adults/trials.csv", dtype=str)
    table = table[table["participant"].isin(["2014004", "2014014", "2014015"])]
    table["file"] = [data / "walking-adults" / name for name in table["file"]]
    table.to_csv(tmp_path / "adults.csv", index=False)
    lab, patient = tmp_path / "Lab.json", data / "walking-young/HC002D06.c3d"
    for arguments in (
        ["reference", "--table", tmp_path / "adults.csv", "--out", lab],
        [
            "analyze",
            patient,
            "--only=maturity",
            f"--set=maturity.reference={lab}",
            "--out",
            tmp_path,
        ],
    ):
        assert CliRunner().invoke(app, list(map(str, arguments))).exit_code == 0
    written = pd.read_csv(tmp_path / "maturity.csv")
    assert set(written["compared_with"]) == {"walking"}
    filled = ["participant", "trial", "side", "stride", "pc1", "pc2", "pc3", "deviation"]
    assert written[[*filled, "within_adult_range"]].notna().all(axis=None)
    assert written[["cluster", "distance_to_adult"]].isna().all(axis=None)
    summary = (tmp_path / "summary.json").read_text("utf-8")
    assert "The marker set (" in summary
    assert "only 3 adults" in summary


def test_a_lab_freezes_a_study_with_children_and_places_a_new_one(tmp_path):
    table = write_demo(tmp_path, [*VISITS[1:5], VISITS[6], VISITS[7]])
    write_demo(tmp_path / "new", VISITS[5:6])
    lab, child = tmp_path / "lab.json", (tmp_path / "new").glob("*.c3d")
    analysis = ["--age=5", "--only=maturity", f"--set=maturity.reference={lab}", "--report"]
    both = CliRunner().invoke(app, ["reference", f"--table={table}", "--whole", "--adults-only"])
    assert "not both" in str(both.exception)
    for arguments in (
        ["reference", "--table", table, "--out", lab],
        ["analyze", *child, *analysis, "--out", tmp_path],
    ):
        assert CliRunner().invoke(app, list(map(str, arguments))).exit_code == 0
    written, reference = pd.read_csv(tmp_path / "maturity.csv"), load_reference(lab)
    assert written[["pc1", "pc2", "pc3", "cluster", "distance_to_adult"]].notna().all(axis=None)
    assert all(trial.endswith(gait) for trial, gait in written[["trial", "compared_with"]].values)
    assert len(reference.patterns["walking"].adults) == 3
    walks = reference.study.visit_table().query("gait == 'walking'").set_index("age_years")
    own = written.loc[written["compared_with"] == "walking", "distance_to_adult"].mean()
    assert walks["distance"][7.0] < own < walks["distance"][3.0]
    report = (tmp_path / "report.html").read_text("utf-8")
    assert "Among the frozen study" in report
    assert "no child aged 4 to 6" in report
