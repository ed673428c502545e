import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal, stats
from statsmodels.tsa.stattools import acf

from gaitdash.errors import NotAvailable
from gaitdash.recording.measures import Measure
from gaitdash.stats.agreement import bland_altman
from gaitdash.stats.dependence import analyse, dependence_table, describe, mean_interval
from gaitdash.stats.dependence.checks import grubbs_critical, linear_trend, thinning_cost
from gaitdash.stats.dependence.correlation import autocorrelation, ljung_box, variance_ratio
from gaitdash.stats.dependence.summary import describe_other_tests

K = Measure("k", "Stiffness", "N/m", digits=1)


def ar1(phi, n, count, seed=0):
    noise = np.random.default_rng(seed).normal(size=(count, n + 100))
    return signal.lfilter([1], [1, -phi], noise)[:, 100:]


def steps(values):
    n = len(values)
    sides = np.resize(["left", "right"], n)
    return pd.DataFrame(
        {"side": sides, "contact_s": 0.35 * np.arange(n), "k": values, "excluded": False}
    )


def test_acf_and_ljung_box_equal_r(data):
    table = pd.read_csv(data / "expected/running-steps.csv")
    for row in pd.read_csv(data / "expected/running-ljung-box.csv").itertuples():
        found = analyse(table[table.trial == row.trial], Measure("k_max_n_m", "k"))
        series = found.series["all"]
        q, p = ljung_box(series.values, 40)
        assert len(series.values) == row.n
        assert series.tests.acf[:2] == pytest.approx([row.acf_1, row.acf_2], rel=1e-9)
        assert q[-1] == pytest.approx(row.q_40, rel=1e-9)
        assert p[-1] == pytest.approx(row.p_40, abs=1e-9)
        assert len(series.tests.acf) == min(40, row.n // 2)


@pytest.mark.parametrize(
    ("rho", "n", "ratio"),
    [
        ([0.05] * 101, 101, 6),
        ([-0.01] * 11, 11, 0.9),
        ([0] * 19 + [0.5], 80, 1.75),
        ([0] * 9 + [-0.5], 60, 1 / 6),
        ([0] * 13 + [0.2408617], 75, 1.391802),
        ([0] * 7 + [0.2111892], 89, 1.384412),
    ],
)
def test_worked_variance_ratios(rho, n, ratio):
    assert variance_ratio(rho, n) == pytest.approx(ratio, abs=1e-6)


@pytest.mark.parametrize("phi", [-0.3, 0, 0.3, 0.5, 0.7])
def test_interval_covers_95_percent(phi):
    covered = [mean_interval(series).p > 0.05 for series in ar1(phi, 80, 2000)]
    assert 0.93 <= np.mean(covered) <= 0.97


def test_holes_keep_the_level_of_the_test_and_the_coverage():
    holes = np.where(np.random.default_rng(1).random((1000, 80)) < 0.25, np.nan, 0)
    rejected = [ljung_box(series, 10)[1][-1] < 0.05 for series in ar1(0, 80, 1000) + holes]
    covered = [mean_interval(series).p > 0.05 for series in ar1(0.5, 80, 1000) + holes]
    assert 0.03 < np.mean(rejected) < 0.08
    assert 0.93 < np.mean(covered) < 0.975


def test_an_excluded_and_a_missed_step_leave_the_same_hole():
    table = steps(ar1(0.6, 60, 1)[0])
    gone = [7, 20, 21, 40]
    excluded = analyse(table.assign(excluded=table.index.isin(gone)), K)
    missed = analyse(table.drop(index=gone), K)
    with_holes = table.k.mask(table.index.isin(gone))
    oracle = acf(with_holes, nlags=28, missing="conservative", fft=False)[1:]
    assert excluded.series["all"].tests.acf == pytest.approx(oracle)
    pd.testing.assert_frame_equal(dependence_table([excluded]), dependence_table([missed]))


def test_a_limp_and_a_change_of_cadence_are_not_holes():
    table = steps(np.arange(80.0))
    table["contact_s"] = np.cumsum(np.linspace(0.9, 0.3, 80) * np.resize([0.6, 1.4], 80))
    assert not np.isnan(analyse(table, K).series["all"].values).any()


def test_asymmetry_is_not_mistaken_for_dependence():
    trials = [analyse(steps(100 + x + np.resize([3, -3], 80)), K) for x in ar1(0, 80, 100)]
    assert all(found.series["all"].tests.p < 1e-6 for found in trials)
    assert np.mean([found.p < 0.05 for found in trials]) < 0.1
    gaps = [found.asymmetry.difference for found in trials]
    assert np.mean([gap.low < 6 < gap.high for gap in gaps]) > 0.9
    found = max(trials, key=lambda found: found.p)
    assert found.main.interval.value == pytest.approx(found.series["all"].interval.value)
    assert "6.0 N/m higher on the left" in describe(found, "running", more="stiffer")
    assert "difference between the legs counts as dependence" in describe_other_tests(found)
    assert ". Neighbouring steps show no clear dependence (p = " in describe(found, "running")


def test_overlapping_strides_are_not_called_dependent():
    step = ar1(0, 161, 1, seed=3)[0]
    found = analyse(steps(step[1:] + step[:-1]).rename(columns={"contact_s": "start_s"}), K)
    assert found.main.tests.acf[0] > 0.35
    assert found.p > 0.05
    assert "Within each leg, neighbouring strides show no clear dependence" in describe(
        found, "running"
    )


def test_dependence_across_the_legs_is_not_said_to_lie_within_them():
    noise = ar1(0, 401, 1, seed=3)[0]
    found = analyse(steps(noise[1:] + noise[:-1]), K)
    assert min(found.series[side].tests.p for side in ("left", "right")) > 0.05
    assert "Apart from any side difference, steps depend on earlier ones" in describe(
        found, "running"
    )


def test_trend_equals_least_squares():
    values = ar1(0, 50, 1)[0] + 0.03 * np.arange(50)
    trend, oracle = linear_trend(values), stats.linregress(np.arange(50), values)
    assert (trend.intercept, trend.naive.value, trend.naive.p) == pytest.approx(
        (oracle.intercept, oracle.slope, oracle.pvalue)
    )


def test_grubbs_flags_and_keeps():
    assert [grubbs_critical(n, 0.05) for n in (10, 20, 100)] == pytest.approx(
        [2.290, 2.708, 3.384], abs=2e-3
    )
    values = ar1(0, 60, 1, seed=4)[0]
    values[[5, 30]] += [9, -7]
    found = analyse(steps(values), K)
    assert list(found.main.rows[found.main.tests.outliers]) == [5, 30]
    assert found.main.interval.n == 60


def test_thinning_independent_steps_costs_the_square_root():
    values = ar1(0, 6000, 1)[0]
    half, third = (thinning_cost(values, mean_interval(values), every) for every in (2, 3))
    assert (half.width_ratio, third.width_ratio) == pytest.approx((2**0.5, 3**0.5), rel=0.03)


def test_a_circular_measure_is_averaged_round_the_cycle():
    found = analyse(steps((ar1(0, 60, 1)[0] + 99.5) % 100), Measure("k", "Timing", period=100))
    assert found.main.interval.value == pytest.approx(99.5, abs=0.4)


def test_a_short_trial_says_so():
    found = analyse(steps([1.0, 2, 4, 3]), K)
    assert "too short" in describe(found, "running")
    assert dependence_table([found]).ci_low.isna().all()


@given(
    st.lists(
        st.tuples(
            st.sampled_from(["left", "right", ""]),
            st.floats(0, 60),
            st.sampled_from([np.nan, np.inf, 1.0, 2.0, 2.5]),
            st.booleans(),
        ),
        max_size=60,
    )
)
def test_any_table_gives_a_sentence_and_counts_every_value(rows):
    table = pd.DataFrame(rows, columns=["side", "contact_s", "k", "excluded"])
    found = analyse(table, K)
    assert "nan" not in describe(found, "running")
    assert found.main.interval.n == sum(np.isfinite(k) and not out for _, _, k, out in rows)
    assert not np.isinf(autocorrelation(found.main.values)).any()


def test_bland_altman_by_hand():
    found = bland_altman([10, 12, 14, np.nan], [9, 10, 11, 5])
    assert (found.n, found.bias, *found.limits) == pytest.approx((3, 2, 0.04, 3.96))
    with pytest.raises(NotAvailable, match="at least 3"):
        bland_altman([1, 2], [1, 2])
