"""The mean of a measure over one or several trials, and its change between two such sets.

Each trial counts alike, however many strides it has. Trials are taken as independent, so a t
interval over their means holds whatever the dependence within them, and covers the differences
between passes. A single trial's interval comes from its series of strides, as an AR(1) process.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from gaitdash.numerics import BoolArray, FloatArray, IntArray
from gaitdash.numerics.circular import circular_difference, circular_mean, is_scattered
from gaitdash.recording.events import SIDES
from gaitdash.recording.measures import Measure
from gaitdash.stats.dependence import (
    MIN_VALUES,
    DependenceSettings,
    Estimate,
    Mean,
    Summary,
    analyse,
    difference,
)
from gaitdash.stats.dependence.correlation import varies
from gaitdash.stats.dependence.interval import ar1_variance_ratio, change_between
from gaitdash.stats.dependence.series import Asymmetry, Order, included, unit_of

BOTH = "both"
MIN_TRIALS = 2
"""From this many trials on, the interval rests on the spread of their means."""

FEWEST_TO_COMPARE = 5
ASSUMED_COEFFICIENT = 0.5
"""A single trial with so many strides, but too few to fit, is taken as this AR(1) process."""


@dataclass(frozen=True)
class Pooled(Mean):
    """The mean of `trials` trial means, which hold `n` steps or strides with an SD of `sd`."""

    trials: int = 0
    scattered: bool = False


class Strides:
    """The steps or strides of a condition: one table, with `trial` if there are several.

    A single trial's interval takes most of the time, so it is made only `with_intervals`.
    """

    def __init__(self, table: pd.DataFrame, *, with_intervals: bool = True) -> None:
        self.table = table
        self._with_intervals = with_intervals
        self._orders: dict[int, Order] = {}
        self.sides = table["side"].fillna("").to_numpy(str)
        self.trials: IntArray = (
            pd.factorize(table["trial"])[0] if "trial" in table else np.zeros(len(table), np.intp)
        )

    def means(self, measure: Measure) -> dict[str, Pooled]:
        """Return the mean for "left", "right" and "both", where they have values."""
        values = included(self.table, measure.column)
        rows: dict[str, BoolArray] = {side: self.sides == side for side in SIDES}
        rows[BOTH] = np.isfinite(values)
        means = {side: self.mean(values, own, measure.period) for side, own in rows.items()}
        return {side: mean for side, mean in means.items() if mean.n}

    def mean(self, values: FloatArray, chosen: BoolArray, period: float | None = None) -> Pooled:
        """Return the mean of the chosen rows. `values` is NaN where a row does not count."""
        values = np.where(chosen, values, np.nan)
        every = values[np.isfinite(values)]
        if not len(every):
            return Pooled(math.nan)
        scattered = False
        if period:
            centre = circular_mean(every, period)
            if math.isnan(centre):
                return Pooled(math.nan, n=len(every), trials=len(self._trial_means(values)))
            scattered = is_scattered(every, period)
            values = centre + circular_difference(values, centre, period)
            every = values[np.isfinite(values)]
        means = np.fromiter(self._trial_means(values).values(), float)
        value, count = float(means.mean()), len(means)
        sd = float(every.std(ddof=1)) if len(every) > 1 else math.nan
        mean = Pooled(value % period if period else value, n=len(every), sd=sd, trials=count)
        if scattered:
            return replace(mean, scattered=True)
        if count >= MIN_TRIALS:
            # Equal means are rounded to a frame or fixed by the gait, and tell nothing.
            se = float(means.std(ddof=1)) / math.sqrt(count) if varies(means) else math.nan
            return replace(mean, se=se, df=count - 1)
        if len(every) < MIN_VALUES or not self._with_intervals:
            return mean
        own = self.trials == (trial := int(self.trials[np.isfinite(values)][0]))
        if trial not in self._orders:
            self._orders[trial] = Order(self.table if own.all() else self.table[own])
        within = self._orders[trial].corrected_mean(values[own])
        return replace(mean, se=within.se, df=within.df, ar1=within.ar1)

    def left_minus_right(self, measure: Measure) -> Estimate:
        """Return the difference between the sides' means, over two or more trials of each.

        What a trial has on both sides, such as its speed, cancels. With both sides in every
        trial this is the paired t test, and with one side in each, a cautious form of Welch's.
        """
        values = included(self.table, measure.column)
        if period := measure.period:
            centre = circular_mean(values[np.isfinite(values)], period)
            values = centre + circular_difference(values, centre, period)
        left, right = (self._trial_means(np.where(self.sides == s, values, np.nan)) for s in SIDES)
        parts, gap = np.zeros(self.trials.max() + 1), 0.0
        for sign, by_trial in ((1, left), (-1, right)):
            means = np.fromiter(by_trial.values(), float)
            gap += sign * float(means.mean())
            scale = math.sqrt(len(means) * max(len(means) - 1, 1))
            parts[list(by_trial)] += sign * (means - means.mean()) / scale
        se, fewest = float(np.linalg.norm(parts)), min(len(left), len(right))
        if fewest < MIN_TRIALS or not se > 1e-9 * np.nanmax(np.abs(values)):
            return Estimate(gap)
        return Estimate(gap, se, fewest - 1)

    def _trial_means(self, values: FloatArray) -> dict[int, float]:
        known = np.isfinite(values)
        counts = np.bincount(self.trials[known])
        sums = np.bincount(self.trials[known], values[known])
        return {int(trial): sums[trial] / counts[trial] for trial in np.flatnonzero(counts)}


def summarise(
    table: pd.DataFrame, measure: Measure, settings: DependenceSettings | None = None
) -> Summary:
    """Summarise a column of the steps or strides of one trial or of several.

    One trial gives its whole `Dependence`. So do several of which only one has the measure.
    """
    having = (
        table["trial"][np.isfinite(included(table, measure.column))] if "trial" in table else ()
    )
    if len(trials := set(having)) < MIN_TRIALS:
        own = table[table["trial"].isin(trials)] if "trial" in table else table
        return analyse(own, measure, settings)
    strides = Strides(table)
    sides = strides.means(measure)
    mean, asymmetry = sides.pop(BOTH), None
    if len(sides) == len(SIDES):
        gap = strides.left_minus_right(measure)
        asymmetry = Asymmetry(sides["left"].value, sides["right"].value, gap)
    return Summary(
        measure, unit_of(table), mean, sides, asymmetry, settings or DependenceSettings()
    )


def pooled_means(tables: Sequence[pd.DataFrame], measure: Measure) -> dict[str, Pooled]:
    """Return `Strides.means` for a table of steps or strides from each trial."""
    tables = [table for table in tables if measure.column in table and len(table)]
    if not tables:
        return {}
    if len(tables) == 1:
        return Strides(tables[0].drop(columns="trial", errors="ignore")).means(measure)
    time = "start_s" if "start_s" in tables[0] else "contact_s"
    columns = {
        "trial": np.repeat(np.arange(len(tables)), [len(table) for table in tables]),
        "side": np.concatenate([table["side"].fillna("").to_numpy(str) for table in tables]),
        measure.column: np.concatenate([included(table, measure.column) for table in tables]),
    }
    if time in tables[0]:
        columns[time] = np.concatenate([table[time].to_numpy(float) for table in tables])
    return Strides(pd.DataFrame(columns)).means(measure)


def _testable(mean: Mean) -> Estimate:
    """Give a single short trial an error, by assuming a dependence that few healthy ones exceed."""
    single = isinstance(mean, Pooled) and mean.trials == 1 and not mean.scattered
    if not (single and FEWEST_TO_COMPARE <= mean.n < MIN_VALUES):
        return mean
    ratio = ar1_variance_ratio(np.zeros(mean.n), ASSUMED_COEFFICIENT)
    se = mean.sd * math.sqrt((mean.n - 1) / (mean.n - ratio) * ratio / mean.n)
    return Estimate(mean.value, se, mean.n - 1)


def change(before: Mean, after: Mean, period: float | None = None) -> Estimate:
    """Return after minus before; by the shorter way round for a measure with a period."""
    if math.isfinite(before.ar1 + after.ar1):
        gap = change_between(before, after)
    else:
        gap = difference(_testable(after), _testable(before))
    value = float(circular_difference(after.value, before.value, period)) if period else gap.value
    # A few equal values may be rounded to one frame. Many, as from a simulation, are steady.
    if gap.se > 1e-9 * abs(value) or min(before.n, after.n) >= FEWEST_TO_COMPARE:
        return Estimate(value, gap.se, gap.df)
    return Estimate(value)
