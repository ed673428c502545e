import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.signal import lfilter

from gaitdash.recording.measures import Measure
from gaitdash.stats.dependence import analyse
from gaitdash.stats.pooled import change, pooled_means

VALUE = Measure("value", "Value")
TIMING = Measure("value", "Timing", period=100)


def trial(values, side="", excluded=False):
    starts = np.arange(len(values), dtype=float)
    return pd.DataFrame({"side": side, "start_s": starts, "value": values, "excluded": excluded})


def ar1(rng, count, phi):
    return lfilter([1], [1, -phi], rng.normal(size=count + 50))[50:]


def both(trials, measure=VALUE):
    return pooled_means([trial(values) for values in trials], measure)["both"]


@pytest.mark.parametrize(
    ("phi", "trials", "strides", "between_sd"),
    [(0.0, 1, 40, 0), (0.6, 1, 40, 0), (0.6, 2, 30, 0), (0.6, 4, 6, 1.0), (0.5, 1, 7, 0)],
)
def test_intervals_cover_the_true_change_of_ar1_series(phi, trials, strides, between_sd):
    rng, repeats = np.random.default_rng(1), 300
    covered = naive = 0
    for _ in range(repeats):
        before, after = (
            [mean + rng.normal(0, between_sd) + ar1(rng, strides, phi) for _ in range(trials)]
            for mean in (10, 12)
        )
        found = change(both(before), both(after))
        covered += found.low < 2 < found.high
        error = np.hypot(np.std(before, ddof=1), np.std(after, ddof=1)) / np.sqrt(np.size(after))
        naive += abs(found.value - 2) < 2 * error
    assert 0.92 <= covered / repeats <= 0.99
    assert not phi or naive / repeats < 0.8


def test_one_trials_interval_is_that_of_its_own_page():
    values = ar1(np.random.default_rng(2), 60, 0.5) + np.tile([0, 3], 30)
    table = trial(values, ["left", "right"] * 30, np.arange(60) % 17 == 5)
    pooled, own = pooled_means([table], VALUE), analyse(table, VALUE).series
    for side, series in (("left", "left"), ("both", "side_centred")):
        assert pooled[side].low == pytest.approx(own[series].interval.low)


def test_trials_of_one_stride_give_welchs_interval():
    before, after = [1.0, 1.3, 1.1, 0.9], [1.6, 1.2, 1.9]
    found = change(*(both([[value] for value in values]) for values in (before, after)))
    expected = stats.ttest_ind(after, before, equal_var=False).confidence_interval()
    assert (found.low, found.high) == pytest.approx(expected)


@pytest.mark.parametrize("few", [[[1.0, 2.0, 4.0]], [[1.0]], [[np.nan], [2.0]]])
def test_few_strides_give_a_change_but_no_interval(few):
    found = change(both(few), both([[5.0], [6.0], [8.0]]))
    assert np.isfinite(found.value)
    assert np.isnan(found.low)


def test_values_rounded_to_the_same_frame_do_not_make_a_change_certain():
    assert np.isnan(change(both([[0.6]] * 3), both([[0.61]] * 3)).low)


def test_timing_changes_by_the_shorter_way_round():
    before, after = both([[96], [99], [2]], TIMING), both([[3], [6], [9]], TIMING)
    found = change(before, after, 100)
    expected = stats.ttest_ind([3, 6, 9], [-4, -1, 2], equal_var=False).confidence_interval()
    assert before.value == pytest.approx(99)
    assert (found.low, found.high) == pytest.approx(expected)
    assert np.isnan(both([[0], [30], [55], [80]], TIMING).low)
    assert np.isnan(change(both([[0, 20, 45, 60, 80]], TIMING), after, 100).low)


def test_sides_are_kept_apart_and_excluded_strides_left_out():
    table = trial([1.0, 5.0, 900.0, 7.0], ["left", "right"] * 2, [False, False, True, False])
    means = pooled_means([table], VALUE)
    assert {side: (mean.value, mean.n) for side, mean in means.items() if side != "both"} == {
        "left": (1, 1),
        "right": (6, 2),
    }
