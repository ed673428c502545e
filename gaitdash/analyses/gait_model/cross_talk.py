"""Signs that the model's knee axis is not the knee's, in every stride or in some."""

import numpy as np

from gaitdash.analyses.gait_model.result import Curves
from gaitdash.recording.events import SIDES, Side
from gaitdash.recording.notes import Note
from gaitdash.recording.passes import AnyGait

AXIS_ERROR_DEG = 15.0
"""Markers on the skin give errors of up to about this size, however well they were placed."""
FOLLOWS = 0.7
LEAST_FLEXION_RANGE_DEG = 20.0
STRAYS_DEG = 20.0
"""Hip rotation repeats far better than this from stride to stride, unless a marker is lost."""


def axis_errors_deg(gait: AnyGait, curves: Curves) -> dict[Side, float]:
    """Return by how much the knee's axis seems turned, for the sides where that is beyond doubt.

    An axis that is turned about the thigh by some angle shows that angle, times the sine of the
    flexion, as varus. A knee that hardly bends cannot show it.
    """
    found: dict[Side, float] = {}
    if not {"knee_flexion", "knee_varus"} <= curves.values.keys():
        return found
    both = np.array([curves.values["knee_flexion"], curves.values["knee_varus"]])
    usable = np.isfinite(both).all(axis=(0, 2)) & ~gait.strides["excluded"].to_numpy(bool)
    for side in SIDES:
        if (own := usable & (gait.strides["side"] == side).to_numpy()).any():
            flexion, varus = both[:, own].mean(axis=1)
            if np.ptp(flexion) > LEAST_FLEXION_RANGE_DEG:
                (of_bend, shared), (_, of_varus) = np.cov(np.sin(np.radians(flexion)), varus)
                error = shared / of_bend
                if abs(error) > AXIS_ERROR_DEG and shared * error > FOLLOWS**2 * of_varus:
                    found[side] = float(error)
    return found


def straying_strides(gait: AnyGait, curves: Curves) -> dict[Side, tuple[int, int]]:
    """Return how many of how many strides leave the usual hip rotation, for sides with any."""
    found: dict[Side, tuple[int, int]] = {}
    if (rotation := curves.values.get("hip_rotation")) is None:
        return found
    usable = np.isfinite(rotation[:, 0]) & ~gait.strides["excluded"].to_numpy(bool)
    for side in SIDES:
        if len(own := rotation[usable & (gait.strides["side"] == side).to_numpy()]) > 2:
            furthest = np.abs(own - np.median(own, axis=0)).max(axis=1)
            if count := int((furthest > STRAYS_DEG).sum()):
                found[side] = count, len(own)
    return found


def cross_talk_notes(gait: AnyGait, curves: Curves, errors_deg: dict[Side, float]) -> list[Note]:
    return [
        Note(
            f"In {count} of {total} {side} strides, hip rotation leaves its usual course by more "
            f"than {STRAYS_DEG:g}°. A marker of the thigh or knee may be badly tracked: look at "
            "all strides, and exclude those that are wrong.",
            "warning",
        )
        for side, (count, total) in straying_strides(gait, curves).items()
    ] + [
        Note(
            f"The {side} knee goes into {'varus' if error > 0 else 'valgus'} as it flexes, as it "
            f"would if its axis were turned {abs(error):.0f}° too far "
            f"{'inward' if error > 0 else 'outward'}. Check the thigh wand or the knee's markers: "
            f"{side} hip rotation, knee varus and knee rotation may be wrong.",
            "warning",
        )
        for side, error in errors_deg.items()
    ]
