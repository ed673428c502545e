"""The scores and the finding, on published examples and on real curves with a known change."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import gaitdash
from gaitdash.analyses.gait_model import ANALYSIS, scores
from gaitdash.analyses.gait_model.analysis import against_norms
from gaitdash.analyses.norms.own import Group, OwnNorms
from gaitdash.analyses.norms.own.record import Curve, Spread
from gaitdash.analyses.norms.ranges import typical_ranges
from gaitdash.recording.curves import PERCENT, SCORED
from gaitdash.recording.passes import Passes
from validation.gait_model.norms import example_errors
from validation.gait_model.pairs import PATIENT, YOUNG

WALK = YOUNG[4]


@pytest.fixture(scope="module")
def gait(data):
    return WALK.gait(data)


@pytest.fixture(scope="module")
def healthy(gait):
    return ANALYSIS.run(gait, WALK.settings)


def with_settings(gait, **changes):
    return ANALYSIS.run(gait, WALK.settings.model_copy(update=changes))


def with_added(gait, result, sides, **added):
    own = gait.strides["side"].isin(sides).to_numpy()[:, None]
    values = {n: rows + own * added.get(n, 0) for n, rows in result.curves.values.items()}
    return against_norms(gait, replace(result.curves, values=values), (), WALK.settings)


def lab_norms(folder, result, speed, offset_deg=0.0):
    curves = {
        name: Curve(mean=np.nanmean(result.curves.values[name], axis=0) + offset_deg, sd=[5] * 51)
        for name in SCORED
    }
    spreads = {"cadence_steps_min": Spread(mean=100, sd=5), "speed_m_s": Spread(mean=1, sd=0.1)}
    group = Group(people=30, speed=speed, curves=curves, spatiotemporal=spreads)
    path = folder / f"{speed} {offset_deg}.json"
    path.write_bytes(OwnNorms(name="Ours", groups=(group,)).to_bytes())
    return path


@pytest.mark.usefixtures("data")
def test_the_worked_examples_of_both_legs_and_overall():
    errors = example_errors()
    assert {f"baker_{side} gps_deg" for side in ("left", "right", "both")} < errors.keys()
    assert max(map(abs, errors.values())) < 0.01


def test_healthy_walkers_score_low_and_are_told_of_no_departure_and_the_patient_is(data):
    results = [ANALYSIS.run(pair.gait(data), pair.settings) for pair in YOUNG]
    gps = [own.value for result in results for own in result.profile.gps.values()]
    assert len(gps) == 14
    assert np.median(gps) < 7.5
    assert not any(result.stands_out for result in results)
    patient = ANALYSIS.run(PATIENT.gait(data), PATIENT.settings)
    assert min(own.value for own in patient.profile.gps.values()) > max(gps) + 1.6
    assert patient.finding.startswith(patient.stands_out[0])
    assert "the pelvis tilts further forward" in patient.finding


def test_the_finding_names_the_side_the_phase_and_the_numbers(gait, healthy):
    assert "are ordinary for this speed" in healthy.finding
    stiff = with_added(
        gait, healthy, ["left"], knee_flexion=-25 * np.exp(-((PERCENT - 73) ** 2) / 400)
    )
    said = r"The left knee flexes less in swing \(peak flexion (\d+)°; typical (\d+) to (\d+)°\)\."
    peak, low, high = map(int, re.fullmatch(said, stiff.finding).groups())
    left = stiff.curves.values["knee_flexion"][gait.strides["side"] == "left"]
    assert peak == round(left.max(axis=1).mean())
    assert (low, high) == pytest.approx((60.5 - 2 * 4.8, 60.5 + 2 * 4.8), abs=2)  # Schwartz's table
    both = with_added(gait, healthy, ["left", "right"], foot_progression=35, pelvis_tilt=25)
    assert "both feet point further inward in midstance" in both.finding.lower()
    assert both.finding.lower().count("the pelvis") == 1


def test_hip_rotation_is_not_claimed_where_the_knees_axis_is_in_doubt(gait, healthy):
    assert "internally rotated" in with_added(gait, healthy, ["left"], hip_rotation=40).finding
    varus = 40 * np.sin(np.radians(np.nanmean(healthy.curves.values["knee_flexion"], axis=0)))
    turned = with_added(gait, healthy, ["left"], hip_rotation=40, knee_varus=varus)
    assert not turned.stands_out
    assert "left knee axis in doubt" in turned.key_numbers[0].detail


def test_another_definition_gets_no_band_and_no_score(gait, data):
    result = with_settings(gait, hip_centre="hara", gdi_basis=data / "norms" / "gdi-basis.csv")
    assert "hip_flexion" not in result.bands.curves
    assert "Hara" in result.bands.withheld["hip_flexion"]
    had = result.tables["strides"].notna().all()
    assert had[["gvs_pelvis_tilt_deg", "gvs_foot_progression_deg"]].all()
    assert result.tables["strides"][["gps_deg", "gdi", "gvs_hip_flexion_deg"]].isna().all(axis=None)
    assert "no Gait Profile Score, since the norm has another definition" in result.finding


def test_a_condition_keeps_each_trials_scores_and_names_a_trial_without(gait, healthy):
    def at(name, share):
        strides = gait.strides.assign(speed_m_s=share * gait.strides["speed_m_s"])
        return replace(gait, trial=replace(gait.trial, name=name), strides=strides)

    gaits = (gait, at("brisk", 1.4), at("crawl", 0.2))
    each = [ANALYSIS.run(own, WALK.settings) for own in gaits]
    pooled = ANALYSIS.pool(Passes(gaits), each, WALK.settings)
    own = pd.concat([result.tables["strides"] for result in each], ignore_index=True)
    pd.testing.assert_frame_equal(pooled.tables["strides"], own)
    means = [result.profile.gps["left"].value for result in each[:2]]
    assert means[0] == healthy.profile.gps["left"].value != means[1]
    assert pooled.profile.gps["left"].value == pytest.approx(np.mean(means))
    assert any("leaves out crawl. There is no norm" in note.text for note in pooled.notes)
    assert re.match(r"Peak knee flexion is \d+° on the left.* start at", each[2].finding)


def test_a_labs_norms_win_where_they_cover_the_speed(gait, healthy, tmp_path):
    path = lab_norms(tmp_path, healthy, 0.42, offset_deg=30)
    result = with_settings(gait, norms=path)
    assert result.profile.overall_gps == pytest.approx(30, abs=1)
    assert re.search("Ours.*for .*moments.*Schwartz", result.bands.source)
    assert "knee_varus" not in result.bands.curves
    typical = typical_ranges(gait, path)
    assert (typical["cadence_steps_min"].low, typical["cadence_steps_min"].high) == (90, 110)
    assert "speed_m_s" not in typical
    slower = with_settings(gait, norms=lab_norms(tmp_path, healthy, 0.2))
    assert slower.profile.overall_gps == healthy.profile.overall_gps
    assert any("built-in ones are used" in note.text for note in slower.notes)


def test_only_the_scores_with_a_published_figure_can_be_called_changed():
    assert scores.GPS.smallest_change("walking").size == 1.6
    assert scores.GDI.smallest_change("walking").size == 12.7
    assert not any(measure.smallest_change("walking") for measure in scores.GVS.values())


def test_a_study_can_test_the_score(data, tmp_path):
    rows = pd.read_csv(data / "walking-adults" / "trials.csv", dtype=str)
    rows = rows[rows["participant"].isin(["2014004", "2014014", "2014015"])]
    rows["file"] = [data / "walking-adults" / name for name in rows["file"]]
    rows.to_csv(tmp_path / "trials.csv", index=False)
    settings = {"statistics.measures": "gps_deg"}
    study = gaitdash.analyze(table=tmp_path / "trials.csv", only="statistics", settings=settings)
    assert set(study.tables["mixed_models"]["outcome"]) == {"gps_deg"}
