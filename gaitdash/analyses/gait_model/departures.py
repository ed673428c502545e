"""The features of the curves that a clinician reads, and how far each is from the norm."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
import scipy

from gaitdash.analyses.gait_model.result import Curves
from gaitdash.analyses.gait_model.scores import rms
from gaitdash.analyses.norms.bands import TYPICAL_SDS, Bands
from gaitdash.analyses.norms.walker import known_mean
from gaitdash.numerics import BoolArray, FloatArray
from gaitdash.recording.curves import PERCENT, POWERS, SCORED
from gaitdash.recording.events import SIDES
from gaitdash.recording.passes import AnyGait

CLEAR_SDS = 3.0
"""A departure of so many SDs is named. It was chosen on the GDI's controls."""
CLEAR_GPS_SHARE = 1.5
"""So is a Gait Profile Score of this many times the usual one."""
BETWEEN_LABS_DEG = {
    "pelvis_tilt": 3.0,
    "hip_flexion": 5.0,
    "hip_adduction": 1.0,
    "hip_rotation": 5.0,
    "knee_flexion": 1.0,
    "knee_varus": 2.0,
    "ankle_dorsiflexion": 2.0,
    "foot_progression": 3.0,
}
"""How far two other centres' published means lie from Schwartz's, as a root mean square."""
_PEOPLE_IF_UNKNOWN = 20
_LEAST_SHARE = 0.01

PHASES = {
    "throughout the cycle": (0.0, 2.0),
    "at initial contact": (0.0, 0.0),
    "in early stance": (0.0, 0.5),
    "in stance": (0.0, 1.0),
    "in midstance": (0.2, 0.7),
    "in late stance": (0.5, 1.0),
    "at push-off": (0.7, 1.3),
    "in swing": (1.0, 2.0),
    "in late swing": (1.5, 2.0),
}
"""Stance runs from 0 to 1 and swing from 1 to 2, each curve by its own foot-off."""


@dataclass(frozen=True, eq=False)
class Limb:
    """One side's included strides: a row of each curve, and a foot-off, for each."""

    curves: Mapping[str, FloatArray]
    foot_off_pct: FloatArray


def limbs_of(gait: AnyGait, curves: Curves) -> dict[str, Limb]:
    strides, found = gait.strides, dict[str, Limb]()
    off_pct = 100 * (strides["off_s"] - strides["start_s"]) / strides["duration_s"]
    for side in SIDES:
        own = ((strides["side"] == side) & ~strides["excluded"]).to_numpy()
        if seen := {
            n: rows[own] for n, rows in curves.values.items() if np.isfinite(rows[own]).any()
        }:
            found[side] = Limb(seen, off_pct.to_numpy(float)[own])
    return found


@dataclass(frozen=True)
class Feature:
    """`less` and `more` follow the joint's name. A direction without words is not judged."""

    variable: str
    phase: str
    statistic: Literal["mean", "peak", "minimum"]
    quantity: str
    less: str
    more: str

    def window(self, foot_off_pct: FloatArray) -> BoolArray:
        """Say which points of each stride lie in the phase."""
        off = foot_off_pct[:, None]
        first, last = (min(p, 1) * off + max(p - 1, 0) * (100 - off) for p in PHASES[self.phase])
        return np.asarray((first - 1 <= PERCENT) & (last + 1 >= PERCENT))

    def of(self, limb: Limb) -> float:
        """Average the strides' own values: the mean curve flattens a peak whose timing varies."""
        rows, inside = limb.curves[self.variable], self.window(limb.foot_off_pct)
        usable = np.isfinite(rows[:, 0]) & inside.any(axis=1)
        rows, inside = rows[usable], inside[usable]
        if self.statistic == "mean":
            return known_mean(rows.mean(axis=1, where=inside))
        sign = 1 if self.statistic == "peak" else -1
        return sign * known_mean((sign * rows).max(axis=1, where=inside, initial=-np.inf))

    def in_norm(self, bands: Bands, foot_off_pct: float) -> tuple[float, float]:
        """Return the mean and SD. Read off a band, a peak's SD includes that of its timing."""
        if known := bands.features.get(f"{self.variable} {self.phase}"):
            return known
        band = bands.curves[self.variable]
        points = np.flatnonzero(self.window(np.array([bands.foot_off_pct or foot_off_pct])))
        if self.statistic != "mean":
            extreme = np.argmax if self.statistic == "peak" else np.argmin
            points = points[[extreme(band.mean[points])]]
        return float(band.mean[points].mean()), float(band.sd[points].mean())


# fmt: off
FEATURES = tuple(Feature(*row) for row in (
    ("pelvis_tilt", "throughout the cycle", "mean", "anterior tilt",
        "tilts further back", "tilts further forward"),
    ("pelvis_obliquity", "in stance", "mean", "obliquity", "is lower", "is higher"),
    ("pelvis_rotation", "throughout the cycle", "mean", "rotation",
        "is further back", "is further forward"),
    ("hip_flexion", "in late stance", "minimum", "flexion", "extends more", "extends less"),
    ("hip_flexion", "in swing", "peak", "flexion", "flexes less", "flexes more"),
    ("hip_adduction", "in stance", "mean", "adduction", "is more abducted", "is more adducted"),
    ("hip_adduction", "in swing", "mean", "adduction", "is more abducted", "is more adducted"),
    ("hip_rotation", "in stance", "mean", "internal rotation",
        "is more externally rotated", "is more internally rotated"),
    ("knee_flexion", "at initial contact", "mean", "flexion", "is straighter", "is more flexed"),
    ("knee_flexion", "in early stance", "peak", "flexion", "flexes less", "flexes more"),
    ("knee_flexion", "in late stance", "minimum", "flexion", "extends more", "stays more flexed"),
    ("knee_flexion", "in swing", "peak", "flexion", "flexes less", "flexes more"),
    ("knee_varus", "in midstance", "mean", "varus", "is in more valgus", "is in more varus"),
    ("ankle_dorsiflexion", "at initial contact", "mean", "dorsiflexion",
        "is more plantarflexed", "is more dorsiflexed"),
    ("ankle_dorsiflexion", "in stance", "peak", "dorsiflexion",
        "dorsiflexes less", "dorsiflexes more"),
    ("ankle_dorsiflexion", "at push-off", "minimum", "dorsiflexion",
        "", "plantarflexes less"),
    ("ankle_dorsiflexion", "in late swing", "mean", "dorsiflexion",
        "is more plantarflexed", "is more dorsiflexed"),
    ("foot_progression", "in midstance", "mean", "progression",
        "points further outward", "points further inward"),
    ("ankle_plantarflexor_moment", "in stance", "peak", "plantarflexor moment",
        "has a smaller plantarflexor moment", ""),
    ("ankle_power", "at push-off", "peak", "power", "generates less power", ""),
))
# fmt: on


@dataclass(frozen=True)
class Departure:
    """`sds` is signed, and its SD takes in the differences between labs."""

    feature: Feature
    side: str
    value: float
    typical: tuple[float, float]
    sds: float

    @property
    def words(self) -> str:
        return self.feature.more if self.sds > 0 else self.feature.less


def departures_of(side: str, limb: Limb, bands: Bands) -> Iterator[Departure]:
    """Yield one for each of a limb's features that has a norm with a width."""
    for feature in FEATURES:
        name = feature.variable
        if (
            name in limb.curves
            and name in bands.curves
            and math.isfinite(value := feature.of(limb))
        ):
            mean, sd = feature.in_norm(bands, known_mean(limb.foot_off_pct))
            if name in POWERS and min(mean, sd) > 0:
                # A peak of power is skewed, and varies by its share.
                spread = math.exp(TYPICAL_SDS * sd / mean)
                sds = math.log(max(value / mean, _LEAST_SHARE)) / (sd / mean)
                yield Departure(feature, side, value, (mean / spread, mean * spread), sds)
            elif sd > 0:
                sds = (value - mean) / np.hypot(sd, BETWEEN_LABS_DEG.get(name, 0))
                typical = mean - TYPICAL_SDS * sd, mean + TYPICAL_SDS * sd
                yield Departure(feature, side, value, typical, float(sds))


def clear_sds(bands: Bands) -> float:
    """The SD of a few people may be too small by chance, so the limit is Student's."""
    freedom = max((bands.people or _PEOPLE_IF_UNKNOWN) - 1, 1)
    return float(scipy.special.stdtrit(freedom, scipy.special.ndtr(CLEAR_SDS)))


def clear_gps_deg(bands: Bands) -> float:
    """Return the score above which gait is not called ordinary."""
    if not all(name in bands.curves and bands.curves[name].sd.any() for name in SCORED):
        return math.inf
    spreads = (math.hypot(rms(bands.curves[n].sd), BETWEEN_LABS_DEG.get(n, 0)) for n in SCORED)
    return float(CLEAR_GPS_SHARE * rms(spreads) * clear_sds(bands) / CLEAR_SDS)
