"""From a column of a steps or strides table to its four series and their statistics."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd
import scipy
from numpy.typing import NDArray
from pydantic import Field

from gaitdash.numerics import FloatArray, IntArray
from gaitdash.numerics.circular import unwrap_about_mean
from gaitdash.recording.events import SIDES
from gaitdash.recording.frozen import Frozen
from gaitdash.recording.measures import Measure
from gaitdash.stats.dependence.checks import Trend, grubbs_outliers, linear_trend
from gaitdash.stats.dependence.correlation import autocorrelation, ljung_box, variance_ratio, varies
from gaitdash.stats.dependence.interval import MIN_VALUES, Estimate, Mean, difference, mean_interval
from gaitdash.stats.dependence.places import places

SERIES_LABELS = {
    "side_centred": "Both legs, side difference removed",
    "all": "Both legs, as measured",
    "left": "Left leg",
    "right": "Right leg",
}
NEAR_LAGS = 2
"""Over so few lags Ljung and Box's test holds its level. Two steps back is the same leg."""


class DependenceSettings(Frozen):
    max_lag: int = Field(
        default=40,
        ge=1,
        le=500,
        title="Largest lag",
        description="Dependence is tested up to this many steps apart, or half the series if less.",
    )
    alpha: float = Field(
        default=0.05,
        gt=0,
        lt=0.5,
        title="Significance level",
        description="For the tests of dependence, trend, asymmetry and outliers.",
    )


@dataclass(frozen=True, eq=False)
class Tests:
    """Each array runs over lags from 1. `largest_lag` is 0 when none leaves the band.

    `variance_ratio` is the paper's R over all sample lags. `outliers` are places in the series.
    """

    acf: FloatArray
    band: float
    largest_lag: int
    ljung_box_q: FloatArray
    ljung_box_p: FloatArray
    variance_ratio: float
    trend: Trend
    outliers: IntArray

    @property
    def p(self) -> float:
        """The Ljung-Box p-value over all the lags tested."""
        return float(self.ljung_box_p[-1])

    @property
    def near_p(self) -> float:
        """The Ljung-Box p-value over the first lags, which findings rest on."""
        return float(self.ljung_box_p[:NEAR_LAGS][-1])


@dataclass(frozen=True, eq=False)
class Series:
    """Values in order, with NaN for an excluded, unmeasured or undetected step.

    `rows` gives each place's row position in the table, or -1. `tests` is None where the
    series is too short or does not vary.
    """

    values: FloatArray
    rows: IntArray
    interval: Mean
    tests: Tests | None


@dataclass(frozen=True)
class Asymmetry:
    """`difference` is left minus right."""

    left: float
    right: float
    difference: Estimate


@dataclass(frozen=True, eq=False)
class Summary:
    """A measure over one trial or a condition. `sides` has each named side that has values."""

    measure: Measure
    unit: Literal["step", "stride"]
    mean: Mean
    sides: Mapping[str, Mean]
    asymmetry: Asymmetry | None
    settings: DependenceSettings


@dataclass(frozen=True, eq=False)
class Dependence(Summary):
    """`series` always has "all", a side where it has values, and "side_centred" with both."""

    series: Mapping[str, Series]

    @property
    def main(self) -> Series:
        """The series that findings rest on."""
        return self.series.get("side_centred") or self.series["all"]

    @property
    def tests(self) -> list[Tests]:
        """The tests that the verdict on independence rests on.

        A left and a right stride share a step, so they depend on each other by construction.
        Strides are therefore tested side by side.
        """
        overlap = self.unit == "stride" and self.asymmetry is not None
        tested = [self.series[side] for side in SIDES] if overlap else [self.main]
        return [series.tests for series in tested if series.tests]

    @property
    def p(self) -> float:
        """The p-value for independence of neighbours, after Bonferroni; NaN if untested."""
        return either_p([tests.near_p for tests in self.tests])


def either_p(p_values: list[float]) -> float:
    """Return a trial's p-value from those of its legs, after Bonferroni; NaN is not a test."""
    known = [p for p in p_values if math.isfinite(p)]
    return min(min(known) * len(known), 1.0) if known else math.nan


def analyse(
    table: pd.DataFrame, measure: Measure, settings: DependenceSettings | None = None
) -> Dependence:
    """Analyse one trial's column. It never raises for a short or empty series.

    The table needs `side` and either `contact_s` (steps) or `start_s` (strides), and should
    have `excluded`. A measure with a period is unwrapped about its circular mean first.

    The paper treats alternating steps as one series, so that plain asymmetry counts as
    dependence. "side_centred" removes each side's mean and keeps the overall one; "all" has
    the same mean, and takes its interval from there too.
    """
    if "trial" in table and table["trial"].nunique() > 1:
        raise ValueError("The steps of two trials are not one series.")
    settings, unit = settings or DependenceSettings(), unit_of(table)
    times, sides = _times_and_sides(table)
    values = included(table, measure.column)
    if measure.period:
        values = unwrap_about_mean(values, measure.period)

    measured = np.unique(sides[np.isfinite(values)])
    order, at = _placed(times, sides, values)
    whole = _series(values, order, at, settings)
    series = {"all": whole}
    for side in (side for side in SIDES if side in measured):
        own = order[sides[order] == side]
        series[side] = _series(values, own, places(times[own], sides[own]), settings)
    means = {str(side): series[side].interval for side in SIDES if side in series}
    if len(means) < len(SIDES):
        return Dependence(measure, unit, whole.interval, means, None, settings, series)

    series["side_centred"] = _series(_side_centred(sides, values), order, at, settings)
    corrected = series["side_centred"].interval
    series["all"] = replace(whole, interval=replace(corrected, sd=whole.interval.sd))
    on_side = np.where(whole.rows >= 0, sides[whole.rows], "")
    asymmetry = _asymmetry(series, (on_side[:-1] == "left") & (on_side[1:] == "right"))
    return Dependence(measure, unit, corrected, means, asymmetry, settings, series)


def unit_of(table: pd.DataFrame) -> Literal["step", "stride"]:
    return "stride" if "start_s" in table else "step"


def included(table: pd.DataFrame, column: str) -> FloatArray:
    """Return a column with NaN in the rows that are excluded."""
    values = table[column].to_numpy(float, na_value=np.nan)
    left_out = table["excluded"].to_numpy(bool) if "excluded" in table else False
    return np.where(np.isfinite(values) & np.logical_not(left_out), values, np.nan)


class Order:
    """The order of one trial's steps or strides, worked out once for the means of many columns."""

    def __init__(self, table: pd.DataFrame) -> None:
        self._times_s, self._sides = _times_and_sides(table)
        self._rows = {str(side): self._sides == side for side in np.unique(self._sides)}
        self._placed: dict[tuple[str, ...], tuple[IntArray, IntArray]] = {}

    def corrected_mean(self, values: FloatArray) -> Mean:
        """Return only the interval of `analyse`'s main series, for a value per row of the table."""
        known = np.isfinite(values)
        sides = tuple(side for side, rows in self._rows.items() if known[rows].any())
        if sides not in self._placed:
            self._placed[sides] = _placed(self._times_s, self._sides, values)
        order, at = self._placed[sides]
        series = np.full(at[-1] + 1 if len(at) else 0, np.nan)
        series[at] = (_side_centred(self._sides, values) if sides[1:] else values)[order]
        return mean_interval(series)


def _times_and_sides(table: pd.DataFrame) -> tuple[FloatArray, NDArray[np.str_]]:
    times_s = table["start_s" if "start_s" in table else "contact_s"].to_numpy(float)
    return times_s, table["side"].fillna("").to_numpy(str)


def _placed(
    times_s: FloatArray, sides: NDArray[np.str_], values: FloatArray
) -> tuple[IntArray, IntArray]:
    """Return the rows of the sides that have values, in time order, and their places."""
    order = np.argsort(times_s, kind="stable")
    order = order[np.isin(sides[order], sides[np.isfinite(values)])]
    return order, places(times_s[order], sides[order])


def _side_centred(sides: NDArray[np.str_], values: FloatArray) -> FloatArray:
    centred = values.copy()
    for name in np.unique(sides[np.isfinite(values)]):
        centred[sides == name] += np.nanmean(values) - np.nanmean(values[sides == name])
    return centred


def _series(
    column: FloatArray, order: IntArray, at: IntArray, settings: DependenceSettings
) -> Series:
    rows = np.full(at[-1] + 1 if len(at) else 0, -1, dtype=np.intp)
    rows[at] = order
    values = np.where(rows >= 0, column[rows], np.nan)
    interval = mean_interval(values)
    testable = interval.n >= MIN_VALUES and varies(values)
    return Series(values, rows, interval, _tests(values, interval, settings) if testable else None)


def _tests(values: FloatArray, interval: Mean, settings: DependenceSettings) -> Tests:
    lags = min(settings.max_lag, interval.n // 2)
    every_lag = autocorrelation(values)
    acf = every_lag[:lags]
    band = float(scipy.special.ndtri(1 - settings.alpha / 2)) / math.sqrt(interval.n)
    outside = np.abs(acf) > band
    q, p = ljung_box(values, lags)
    span = int(np.ptp(np.flatnonzero(np.isfinite(values)))) + 1
    return Tests(
        acf=acf,
        band=band,
        largest_lag=int(np.flatnonzero(outside).max(initial=-1)) + 1,
        ljung_box_q=q,
        ljung_box_p=p,
        variance_ratio=variance_ratio(every_lag[: span - 1], span),
        trend=linear_trend(values),
        outliers=grubbs_outliers(values, settings.alpha),
    )


def _asymmetry(series: Mapping[str, Series], left_then_right: np.ndarray) -> Asymmetry:
    """Take the error from neighbouring left and right values, which share any slow drift."""
    left, right = series["left"].interval, series["right"].interval
    values = series["all"].values
    first = np.flatnonzero(left_then_right)
    paired = np.full(len(values) // 2 + 1, np.nan)
    paired[first // 2] = values[first] - values[first + 1]
    pairs = mean_interval(paired)
    gap = pairs if math.isfinite(pairs.se) else difference(left, right)
    return Asymmetry(left.value, right.value, Estimate(left.value - right.value, gap.se, gap.df))
