"""Joint angles from landmarks projected on the sagittal plane."""

from typing import Literal

import numpy as np

from gaitdash.numerics import FloatArray
from gaitdash.prepare.segments import projections, segments, vector_of
from gaitdash.recording.events import Side
from gaitdash.recording.signal import FORWARD, LATERAL, UP, Signal
from gaitdash.recording.trial import Trial

Joint = Literal["hip", "knee", "ankle"]
JOINTS: tuple[Joint, ...] = ("hip", "knee", "ankle")


def measurable_joints(trial: Trial, side: Side) -> tuple[Joint, ...]:
    found = segments(trial, side).keys()
    needs = {"hip": {"thigh"}, "knee": {"thigh", "shank"}, "ankle": {"shank", "foot"}}
    return tuple(joint for joint in JOINTS if needs[joint] <= found)


def joint_angles_deg(trial: Trial, side: Side, cutoff_hz: float = 10.0) -> dict[Joint, Signal]:
    """Return the angles that the landmarks allow. Flexion and dorsiflexion are positive.

    The hip is the thigh against the pelvis, or against the vertical where the pelvis has no
    front and back. The ankle is zero with the sole square to the shank.
    """
    joints = measurable_joints(trial, side)
    if not joints:
        return {}
    clock = next(iter(trial.landmarks.values()))
    pitch = {name: each.pitch_deg for name, each in projections(trial, side, cutoff_hz).items()}
    angles: dict[Joint, FloatArray] = {}
    if "hip" in joints:
        angles["hip"] = pitch["thigh"] - pitch.get("pelvis", 0.0)
    if "knee" in joints:
        angles["knee"] = pitch["thigh"] - pitch["shank"]
    if "ankle" in joints:
        angles["ankle"] = pitch["foot"] - (flat_foot_pitch_deg(trial, side) or 0) - pitch["shank"]
    return {joint: clock.with_values((angle + 180) % 360 - 180) for joint, angle in angles.items()}


def flat_foot_pitch_deg(trial: Trial, side: Side) -> float | None:
    """Return the slope of the foot's markers in the static trial, where the sole is flat."""
    ends = segments(trial, side).get("foot")
    if not ends or not all(name in trial.standing for end in ends for name in end):
        return None
    foot = vector_of(trial.standing, ends)
    pitch_deg = float(np.degrees(np.arctan2(foot[UP], np.hypot(foot[FORWARD], foot[LATERAL]))))
    return pitch_deg if np.isfinite(pitch_deg) else None
