"""The body measures that the model needs, each from the best source there is."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from gaitdash.analyses.base import value_or_nan
from gaitdash.analyses.gait_model.settings import GaitModelSettings
from gaitdash.numerics import FloatArray
from gaitdash.prepare.body import GIVEN
from gaitdash.prepare.markers import length, typical
from gaitdash.recording.events import SIDES, Side
from gaitdash.recording.lower_body import PELVIS
from gaitdash.recording.notes import Sourced
from gaitdash.recording.trial import Trial

Points = Mapping[str, FloatArray]
"""Markers by name, each of shape (n, 3) in the model's axes."""

STORED = "stored in the file"
USUAL_RADIUS_M = 0.007
WIDTH_PER_LEG = {"knee": 0.12, "ankle": 0.075}
"""The usual shares in the reference recordings that store both."""


@dataclass(frozen=True)
class LegBuild:
    """`length_m` is from the anterior iliac spine to the medial malleolus."""

    length_m: Sourced
    knee_width_m: Sourced
    ankle_width_m: Sourced
    asis_to_trochanter_m: float


@dataclass(frozen=True)
class Build:
    """`pelvis_depth_m` is between the markers, from the middle of the spines to the sacrum."""

    marker_radius_m: Sourced
    asis_distance_m: Sourced
    pelvis_depth_m: float
    legs: Mapping[Side, LegBuild]

    @property
    def leg_length_m(self) -> float:
        return float(np.mean([leg.length_m.value for leg in self.legs.values()]))


def measure_build(
    trial: Trial, moving: Points, static: Points, stored: Mapping[str, float], s: GaitModelSettings
) -> Build:
    """Take what the user gave, else what the file stores, else what the markers show."""

    def known(name: str, given_mm: float | None) -> Sourced | None:
        if given_mm is not None:
            return Sourced(given_mm / 1000, GIVEN)
        return Sourced(stored[name], STORED) if name in stored else None

    def between(*names: str) -> float:
        """The length of the path along these markers, in the static trial if it has them all."""
        points = next((own for own in (static, moving) if set(names) <= own.keys()), None)
        if points is None:
            return np.nan
        return float(typical(length(np.diff([points[name] for name in names], axis=0)).sum(axis=0)))

    def of_side(values: tuple[float, ...], side: Side) -> float | None:
        return values[SIDES.index(side) % len(values)] if values else None

    diameter = known("marker_diameter_m", None)
    radius = (
        known("", s.marker_radius_mm)
        or (diameter and Sourced(diameter.value / 2, STORED))
        or Sourced(USUAL_RADIUS_M, "the usual size")
    )
    chains_m = {
        side: between(*(f"{side}_{n}" for n in ("asis", "knee", "ankle"))) for side in SIDES
    }
    legs = {}
    for side in SIDES:
        leg_m = known(f"{side}_leg_length_m", of_side(s.leg_length_mm, side))
        leg_m = leg_m or _estimated_leg(trial, chains_m[side], *chains_m.values())
        widths = []
        for joint, given in (("knee", s.knee_width_mm), ("ankle", s.ankle_width_mm)):
            width = known(f"{side}_{joint}_width_m", of_side(given, side))
            across_m = between(f"{side}_{joint}", f"{side}_{joint}_medial") - 2 * radius.value
            if width is None and across_m > 0:
                width = Sourced(across_m, "from the medial and lateral markers")
            estimate_m = WIDTH_PER_LEG[joint] * leg_m.value
            widths.append(width or Sourced(estimate_m, "estimated from the leg length"))
        usual_m = 0.1288 * leg_m.value - 0.04856
        behind_m = stored.get(f"{side}_asis_to_trochanter_m", usual_m)
        legs[side] = LegBuild(leg_m, widths[0], widths[1], behind_m)
    width = known("asis_distance_m", s.asis_distance_mm)
    pelvis = static if set(PELVIS) <= static.keys() else moving
    depth_m = typical(length((pelvis["left_asis"] + pelvis["right_asis"]) / 2 - pelvis["sacrum"]))
    return Build(
        radius,
        width or Sourced(between("left_asis", "right_asis"), "from the markers"),
        float(depth_m),
        legs,
    )


def _estimated_leg(trial: Trial, *chains_m: float) -> Sourced:
    """Use the first known path from the iliac spine over the knee's marker to the ankle's."""
    if known := [chain_m for chain_m in chains_m if np.isfinite(chain_m)]:
        return Sourced(known[0], "estimated from the markers")
    return Sourced(value_or_nan(trial.body.leg_length_m), "estimated from the height of the hip")
