"""What is expected of a stride at its own speed, and how far a stride lies from that."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
import scipy

from gaitdash.analyses.features import CATALOGUE, FEATURES
from gaitdash.analyses.features.catalogue import ANGLE_OF
from gaitdash.analyses.maturity.components import unwrap
from gaitdash.analyses.maturity.matched import Matched
from gaitdash.analyses.maturity.sorting import BOUT
from gaitdash.analyses.maturity.strides import Strides
from gaitdash.numerics import BoolArray, FloatArray, IntArray

_FOLLOW_EVENT_RULE = ("toe_off_direction_rad", "toe_off_acceleration_m_s2")
_SAID_BY_OTHERS = ("froude", "swing_pct", "flight_pct", "cycle_ratio")
"""The speed is matched, and stance settles the phases. Both legs' strides take equally long."""

COMPARED = tuple(
    feature.column
    for feature in CATALOGUE
    if feature.is_in("size_free") and feature.column not in (*_FOLLOW_EVENT_RULE, *_SAID_BY_OTHERS)
)
SINGLE = frozenset((*ANGLE_OF, "stance_pct", "stride_length_legs", "step_width_legs"))
"""These have a limit of their own, and can be named. The others count only in the deviation."""

_OF_THE_LEG = ("hip", "knee", "ankle", "thigh", "shank", "foot")
PAIRED = frozenset(name for name in ANGLE_OF if name.startswith(_OF_THE_LEG))
"""A lab's markers shift these alike in both legs, so the legs can be held to each other."""

SLOW, SLOW_POWER = 0.35, 0.3
"""Below this speed healthy people differ more, by this power of the speed."""

_CLEARLY_FURTHER = 2


@dataclass(frozen=True, eq=False)
class Sample:
    """`values` and `calibrated` are (strides, features). An unknown value or speed is NaN."""

    rows: pd.DataFrame
    features: tuple[str, ...]
    values: FloatArray
    calibrated: BoolArray
    speeds: FloatArray

    @classmethod
    def of(cls, strides: Strides, features: Sequence[str]) -> "Sample":
        rows = strides.rows
        froude = pd.Series(strides.matrix(["froude"])[:, 0], index=rows.index)
        speeds = froude.where(froude > 0) ** 0.5
        speeds = speeds.fillna(speeds.groupby([rows[key] for key in BOUT]).transform("mean"))
        kinds, sets = pd.factorize(rows["uncalibrated"])
        calibrated = np.array([[name not in own for name in features] for own in sets], dtype=bool)
        return cls(
            rows, tuple(features), strides.matrix(features), calibrated[kinds], speeds.to_numpy()
        )

    def only(self, chosen: BoolArray) -> "Sample":
        parts = self.values[chosen], self.calibrated[chosen], self.speeds[chosen]
        return Sample(self.rows[chosen], self.features, *parts)

    def compact(self) -> "Sample":
        """Return it as a result keeps it."""
        return replace(self, rows=self.rows[[*BOUT, "side"]])

    @cached_property
    def bouts(self) -> pd.Series:
        """The number of each stride's condition, counted through all sessions."""
        return self.rows.groupby(BOUT).ngroup()

    def in_trials_between(self, speeds: FloatArray, span: tuple[float, float]) -> BoolArray:
        """Say which strides are of a trial whose mean of these speeds lies in the span."""
        trials = [self.rows[key].to_numpy() for key in ("session_key", "trial")]
        means = pd.Series(speeds).groupby(trials).transform("mean")
        return means.between(*span).to_numpy(copy=True)

    def of_other_leg(self, values: FloatArray) -> FloatArray:
        """Return for each stride the other leg's mean of these columns in the same condition."""
        bouts, sides = self.bouts.to_numpy(), self.rows["side"].to_numpy()
        legs = np.select([sides == "left", sides == "right"], [0, 2], 3)
        means = pd.DataFrame(values).groupby(4 * bouts + legs).mean()
        others = np.where(legs == 3, -1, 4 * bouts + 2 - legs)
        return means.reindex(others).to_numpy()


@dataclass(frozen=True, eq=False)
class Expected:
    """`curves` is (3, features). `legs_sd` is NaN where the legs are not held to each other.

    Beyond `speeds`, the curves stay as they are at the nearer end. Without `calibrated`,
    every feature counts, whether or not a trial has a static one.
    """

    features: tuple[str, ...]
    curves: FloatArray
    sd: FloatArray
    legs_sd: FloatArray
    calibrated: BoolArray | None
    usual_speed: float
    speeds: tuple[float, float]

    @classmethod
    def of(cls, matched: Matched) -> "Expected":
        trends = matched.trends.values()
        return cls(
            tuple(matched.trends),
            np.array([trend.curve for trend in trends]).T,
            np.array([trend.sd for trend in trends]),
            np.array([trend.legs_sd for trend in trends], dtype=float),
            np.array([trend.calibrated for trend in trends]),
            matched.usual_speed,
            matched.speeds,
        )

    def only(self, features: Sequence[str]) -> "Expected":
        columns = [self.features.index(name) for name in features]
        return replace(
            self,
            features=tuple(features),
            curves=self.curves[:, columns],
            sd=self.sd[columns],
            legs_sd=self.legs_sd[columns],
            calibrated=None if self.calibrated is None else self.calibrated[columns],
        )

    def _within(self, speeds: FloatArray) -> FloatArray:
        return np.asarray(np.nan_to_num(speeds, nan=self.usual_speed).clip(*self.speeds))

    def mean_at(self, speeds: FloatArray) -> FloatArray:
        faster = self._within(speeds) - self.usual_speed
        return np.asarray(np.vander(faster, 3, increasing=True) @ self.curves)

    def widening_at(self, speeds: FloatArray) -> FloatArray:
        return widening(self._within(speeds))[:, None]

    def scores(self, sample: Sample, *, both_legs: bool = False) -> "Scores":
        """Of two legs that differ, only the one that is clearly further from the adults is marked.

        Otherwise a fault of one leg would put both outside the range. The limit of that
        difference is set with `both_legs` marked.
        """
        values = sample.values.copy()
        unwrap(values, self.curves[0], self.features)
        values -= self.mean_at(sample.speeds)
        paired = np.isfinite(self.legs_sd)
        own = values[:, paired]
        other = sample.of_other_leg(own)
        further = _CLEARLY_FURTHER * (np.abs(own) - np.abs(other)).clip(0)
        legs = np.full(values.shape, np.nan)
        apart = np.abs(own - other)
        legs[:, paired] = (apart if both_legs else np.minimum(apart, further)) / self.legs_sd[
            paired
        ]
        values /= self.sd
        values /= self.widening_at(sample.speeds)
        every = np.ones_like(sample.calibrated)
        counted = every if self.calibrated is None else sample.calibrated & self.calibrated
        return Scores(self.features, values, legs, counted)


@dataclass(frozen=True, eq=False)
class Scores:
    """Each is (strides, features). A z-score counts only where it is `calibrated`.

    `legs` is how far a stride lies beyond the other leg, in SDs of healthy differences.
    """

    features: tuple[str, ...]
    z: FloatArray
    legs: FloatArray
    calibrated: BoolArray

    @property
    def counted(self) -> FloatArray:
        return np.where(self.calibrated, self.z, np.nan)

    def counted_at(self, strides: IntArray) -> FloatArray:
        return np.where(self.calibrated[strides], self.z[strides], np.nan)

    def summary(self) -> FloatArray:
        """Return each stride's deviation, furthest feature and largest difference: (strides, 3)."""
        z = np.abs(self.counted)
        single = z[:, [name in SINGLE for name in self.features]]
        squares = np.nansum(z**2, axis=1) / np.maximum(np.isfinite(z).sum(axis=1), 1)
        largest = (np.fmax.reduce(part, axis=1, initial=np.nan) for part in (single, self.legs))
        return np.column_stack((np.sqrt(squares), *largest))


def mean_of(values: FloatArray) -> FloatArray:
    """Return each column's mean over its known values, and NaN where it has none."""
    counts = np.isfinite(values).sum(axis=0)
    return np.asarray(np.nansum(values, axis=0) / np.where(counts, counts, np.nan))


def widening(speeds: FloatArray) -> FloatArray:
    return np.asarray(np.maximum(SLOW / speeds, 1) ** SLOW_POWER)


def limits_of(matched: Matched, range_pct: float, n_features: IntArray) -> FloatArray:
    """Return the limits of the three scores, for strides with so many features each.

    The three share the chance that a healthy stride passes one. Deviation varies more from stride
    to stride, the fewer features it averages.
    """
    means, sds = np.array([(scatter.mean, scatter.sd) for scatter in matched.scatters]).T
    noise = (1 / n_features.clip(1) - 2 / len(matched.trends)).clip(0) / 4
    spreads = np.sqrt(sds**2 + np.outer(noise, (1, 0, 0)))
    chance = (1 - range_pct / 100) / len(means)
    return np.asarray(np.expm1(means + scipy.special.ndtri(1 - chance) * spreads))


def finest(features: Sequence[str]) -> FloatArray:
    """Return the last digit that is shown of each feature. No SD is taken to be less."""
    return np.array([10.0 ** -FEATURES[name].digits for name in features])
