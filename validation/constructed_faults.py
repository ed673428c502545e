"""One-sided faults, made by turning the landmarks of a healthy leg about its joints."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

import numpy as np

from gaitdash.analyses.kinematics.angles import joint_angles_deg
from gaitdash.numerics import FloatArray
from gaitdash.recording.events import Side
from gaitdash.recording.gait import Gait
from gaitdash.recording.signal import FORWARD, UP
from gaitdash.recording.trial import Trial

FAULT_DEG = 20
_FOOT = ("heel", "toe", "mt1", "mt5", "foot")
_BELOW = {"ankle": _FOOT, "knee": ("ankle", "ankle_centre", *_FOOT)}
_BELOW["hip"] = ("knee", "knee_centre", *_BELOW["knee"])


def _turned(trial: Trial, side: Side, turns_deg: Mapping[str, FloatArray | float]) -> Trial:
    """Swing what lies below each joint backward. The static trial stays as it was."""
    landmarks = dict(trial.landmarks)
    for joint, angle_deg in turns_deg.items():
        centre = landmarks.get(f"{side}_{joint}") or landmarks[f"{side}_trochanter"]
        turn = np.exp(-1j * np.radians(angle_deg))
        for name in _present(side, _BELOW[joint], landmarks):
            values = np.array(landmarks[name].values)
            arm = values - centre.values
            moved = (arm[:, FORWARD] + 1j * arm[:, UP]) * turn
            values[:, FORWARD] = centre.values[:, FORWARD] + moved.real
            values[:, UP] = centre.values[:, UP] + moved.imag
            landmarks[name] = centre.with_values(values)
    return replace(trial, landmarks=landmarks)


def _present(side: Side, parts: Iterable[str], known: Mapping[str, object]) -> list[str]:
    return [name for part in parts if (name := f"{side}_{part}") in known]


def equinus(trial: Trial, side: Side) -> Trial:
    return _turned(trial, side, {"ankle": FAULT_DEG})


def crouch(trial: Trial, side: Side) -> Trial:
    """Hip and ankle each give half of the knee's flexion, so that the foot keeps its slope."""
    return _turned(trial, side, {"hip": -FAULT_DEG / 2, "knee": FAULT_DEG, "ankle": -FAULT_DEG / 2})


def stiff_knee(trial: Trial, side: Side) -> Trial:
    """The knee's flexion shrinks evenly, so that its peak is lower by the fault."""
    knee_deg = joint_angles_deg(trial, side)["knee"].values
    low, high = np.nanpercentile(knee_deg, (2, 98))
    return _turned(trial, side, {"knee": -FAULT_DEG * (knee_deg - low) / (high - low)})


FAULTS: dict[str, Callable[[Trial, Side], Trial]] = {
    "Equinus": equinus,
    "Crouch": crouch,
    "Stiff knee": stiff_knee,
}


def with_fault(gait: Gait, fault: str, side: Side) -> Gait:
    """The events stay those of the healthy walk."""
    return replace(gait, trial=FAULTS[fault](gait.trial, side))
