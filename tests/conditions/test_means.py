"""Means over a condition, against sums by hand, SciPy and simulated truths."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import gaitdash
from gaitdash.analyses.conditions.remarks import merged_notes
from gaitdash.analyses.spatiotemporal.analysis import compare_sides
from gaitdash.recording.measures import Measure
from gaitdash.recording.notes import Note
from gaitdash.stats.dependence import analyse
from gaitdash.stats.pooled import Strides, summarise
from validation.conditions import coverage

VALUE = Measure("value", "Value")


def check_by_hand(folder):
    """Work every row of conditions.csv out from the other tables."""
    read = {n: pd.read_csv(folder / f"{n}.csv") for n in ("conditions", "strides", "steps")}
    pools = pd.read_csv(folder / "trial_info.csv").set_index("trial")["sorted_condition"]
    rows = read["conditions"][
        ~read["conditions"]["measure"].str.contains("coa|phase|rotation|phi|direction|_at_pct|lag")
    ]
    for row in rows.itertuples():
        table = read["strides" if row.measure in read["strides"] else "steps"]
        own = table[(table["trial"].map(pools) == row.condition) & (table["side"] == row.side)]
        own = own[~own["excluded"]].dropna(subset=row.measure)
        means = own.groupby("trial")[row.measure].mean()
        assert (row.n_trials, row.n_strides) == (len(means), len(own))
        assert row.mean == pytest.approx(means.mean(), abs=1e-9)
        if len(means) > 1 and means.std() > 1e-6:
            expected = stats.t.interval(0.95, len(means) - 1, means.mean(), means.sem())
            assert (row.ci_low, row.ci_high) == pytest.approx(expected, rel=1e-6, abs=1e-9)
        else:
            assert np.isnan(row.ci_low)
    return rows


def test_conditions_csv_is_the_mean_of_the_trials_means_in_strides_csv(walks, tmp_path):
    gaitdash.analyze(walks, only="kinematics").write(tmp_path)
    rows = check_by_hand(tmp_path)
    assert set(rows["condition"]) == {"walking at 0.8 m/s", "walking at 1.2–1.4 m/s"}
    assert {"speed_m_s", "knee_flexion_max_deg", "peak_force_n"} <= set(rows["measure"])
    assert not {"start_s", "stride", "step"} & set(rows["measure"])


def test_a_real_visit_by_hand(data, tmp_path):
    files = sorted((data / "walking-adults").glob("2014001_*"))
    gaitdash.analyze(files, only="coordination").write(tmp_path)
    speeds = check_by_hand(tmp_path).query("measure == 'speed_m_s' and side == 'left'")
    assert speeds["n_trials"].tolist() == [5, 5, 1, 1]


def test_conditions_csv_is_written_even_without_a_stride(walks, tmp_path):
    gaitdash.analyze([path for path in walks if path.stem == "static"]).write(tmp_path)
    table = pd.read_csv(tmp_path / "conditions.csv")
    assert table.empty
    assert {"condition", "side", "measure", "ci_low", "norm_high"} <= set(table)


@pytest.mark.parametrize("passes", [2, 5])
def test_intervals_hold_their_level_when_passes_differ(passes):
    ours, over_strides, sides = coverage(passes, between_sd=1.5, visits=1500)
    assert 0.93 <= ours <= 0.97
    assert 0.93 <= sides <= 0.97
    assert over_strides < 0.85


def table_of(left, right):
    """One stride a side in each trial; NaN is a side that the trial lacks."""
    trials = [f"t{k}" for k in range(len(left))]
    return pd.DataFrame(
        {
            "trial": trials * 2,
            "side": np.repeat(["left", "right"], len(left)),
            "start_s": 0.0,
            "value": [*left, *right],
        }
    )


def test_sides_are_compared_within_trials_where_they_can_be():
    left, right = [1.0, 2.1, 3.0, 4.2], [0.8, 2.0, 2.7, 4.1]
    assert Strides(table_of(left, right)).left_minus_right(VALUE).p == pytest.approx(
        stats.ttest_rel(left, right).pvalue
    )
    apart = Strides(table_of([*left, *[np.nan] * 4], [*[np.nan] * 4, *right]))
    assert apart.left_minus_right(VALUE).se == pytest.approx(
        np.hypot(stats.sem(left), stats.sem(right))
    )


def test_two_trials_are_never_one_series():
    table = table_of(np.arange(20.0), np.arange(20.0) ** 2)
    with pytest.raises(ValueError, match="not one series"):
        analyse(table, VALUE)
    assert not hasattr(summarise(table, VALUE), "series")


@pytest.mark.parametrize(
    ("left", "right", "said", "marked"),
    [
        ([0.4], [0.6], "too few strides", False),
        ([0.50, 0.51, 0.52, 0.53], [0.51, 0.521, 0.53, 0.541], "within the healthy range", False),
        ([0.40, 0.60], [0.62, 0.60], "may differ in step time", False),
        ([0.40, 0.42, 0.41, 0.44], [0.55, 0.56, 0.58, 0.57], "418 ms on the left and 565 ms", True),
    ],
)
def test_a_side_difference_is_marked_only_if_it_is_large_and_sure(left, right, said, marked):
    strides = table_of(left, right).rename(columns={"value": "step_time_s"})
    found = compare_sides(strides.assign(step_length_m=np.nan), "walking")
    assert said in found.sentence
    assert found.marked == marked


def test_one_cause_gives_one_note():
    def gap(count):
        return Note(f"{count} of 4 strides have a gap.", "warning")

    belt = Note("The belt speed of this trial is unknown.")
    merged = merged_notes(
        {"a": [gap(1), belt], "b": [gap(1), belt], "c": [gap(2), belt], "d": [belt]}
    )
    assert [note.text for note in merged] == [
        "In a and b: 1 of 4 strides have a gap. Likewise in c.",
        "The belt speed of each trial is unknown.",
    ]
    (alike,) = merged_notes({"a": [gap(1)], "b": [gap(1)]})
    assert alike.text == "In each trial: 1 of 4 strides have a gap."
