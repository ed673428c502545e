from dataclasses import replace

import numpy as np
import pytest

from gaitdash.analyses.stability import ANALYSIS, StabilitySettings
from gaitdash.analyses.stability.pooling import with_series
from gaitdash.figures import stability as figures
from gaitdash.recording.passes import Passes
from tests.constructed import gait_of, moved, said, walker

SETTINGS = StabilitySettings()


def passes_of(gaits):
    return Passes(
        tuple(replace(g, trial=replace(g.trial, name=f"pass{k}")) for k, g in enumerate(gaits))
    )


def pooled(passes, failed=()):
    results = [
        None if k in failed else ANALYSIS.run(g, SETTINGS) for k, g in enumerate(passes.gaits)
    ]
    return ANALYSIS.pool(passes, results, SETTINGS), results


def widened(gait, by_m):
    return moved(gait, lambda name, v: v + np.array([0, 0, by_m * name.startswith("right_")]))


def one_step_a_side(gait):
    return replace(gait, steps=gait.steps[2:4].reset_index(drop=True))


def test_five_passes_of_one_step_give_the_sd_between_them():
    offsets_m, gait = [0, 0.01, 0.03, -0.02, 0.015], one_step_a_side(gait_of(walker(3)))
    passes = passes_of(widened(gait, offset) for offset in offsets_m)
    result, alone = pooled(passes)
    assert alone[0].tables["foot_placement"]["placement_sd_m"].isna().all()
    rows = result.tables["foot_placement"].set_index(["side", "direction", "event"])
    right = rows.loc["right", "ml", "contact"]
    assert right["n_steps"] == 5
    assert right["placement_sd_m"] == pytest.approx(np.std(offsets_m, ddof=1))
    assert rows.loc[("left", "ml", "contact"), "placement_sd_m"] == pytest.approx(0, abs=1e-12)
    assert said(result).count(" need") == 1
    feet, _ = figures.report_figures(result, passes)
    assert [key.split("|")[1] for key in feet.data[0].customdata] == list(passes.names)


def test_the_mean_counts_each_trial_alike_and_a_failed_pass_costs_only_its_steps():
    gaits = [gait_of(walker(3)), gait_of(walker(4)), widened(gait_of(walker(12)), 0.05)]
    result, alone = pooled(passes_of(gaits), failed=[1])
    own = [r.tables["steps"].query("side == 'right'")["foot_ml_off_m"] for r in alone if r]
    row = (
        result.tables["foot_placement"]
        .set_index(["side", "direction", "event"])
        .loc["right", "ml", "off"]
    )
    assert row["placement_mean_m"] == pytest.approx(np.mean([values.mean() for values in own]))
    assert row["placement_sd_m"] == pytest.approx(np.concatenate(own).std(ddof=1))


def test_series_statistics_are_one_trials_own_and_name_it():
    result, alone = pooled(passes_of(gait_of(walker(n, seed=n)) for n in (22, 30, 12)))
    assert result.long_trials == ("pass1", "pass0")
    for k, shown in ((1, result), (0, with_series(result, "pass0", alone[0]))):
        assert shown.tables["stability"].equals(alone[k].tables["stability"])
        entropy = [r.tables["foot_placement"]["sample_entropy"] for r in (shown, alone[k])]
        np.testing.assert_array_equal(*entropy)
        assert f"in pass{k}" in shown.finding
        assert f"pass{1 - k}" not in shown.finding + said(shown)


def test_short_trials_are_never_joined_into_one_series():
    result, _ = pooled(passes_of(gait_of(walker(12, seed=seed)) for seed in range(3)))
    assert result.local is None
    assert result.tables["foot_placement"]["sample_entropy"].isna().all()


def test_other_foot_markers_in_one_pass_are_warned_of():
    gait = gait_of(walker(6))
    toeless = moved(gait, lambda name, values: None if name.endswith("toe") else values)
    assert "same foot and pelvis markers" in said(pooled(passes_of([gait, toeless]))[0])
    assert "same foot and pelvis markers" not in said(pooled(passes_of([gait, gait]))[0])


def test_an_sd_of_one_leg_says_which():
    gait = one_step_a_side(gait_of(walker(3)))
    without_left = replace(gait, steps=gait.steps.assign(excluded=gait.steps["side"] == "left"))
    result, _ = pooled(passes_of([without_left, *(widened(gait, 0.01 * k) for k in range(4))]))
    assert result.finding.startswith("The SD of right foot placement")
    assert "the left leg has 4" in said(result)
