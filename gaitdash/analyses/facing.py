"""The body's own directions, which differ from those of travel when moving sideways or backward."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from gaitdash.numerics import FloatArray
from gaitdash.recording.events import Side
from gaitdash.recording.signal import FORWARD, LATERAL, Signal
from gaitdash.recording.trial import Trial

Direction = Literal["ap", "ml"]

_AXES: dict[Direction, tuple[tuple[int, int], ...]] = {
    "ap": ((FORWARD, 1), (LATERAL, 1), (FORWARD, -1), (LATERAL, -1)),
    "ml": ((LATERAL, 1), (FORWARD, -1), (LATERAL, -1), (FORWARD, 1)),
}
_LEAD: tuple[Side | None, ...] = (None, "left", None, "right")


def _quarter_turns(trial: Trial) -> int:
    """A few degrees of pelvic rotation must not mix the large axis into the small one."""
    return round(trial.facing_deg / 90) % 4


def faces_forward(trial: Trial) -> bool:
    return _quarter_turns(trial) == 0


def body_axis(trial: Trial, direction: Direction) -> tuple[int, int]:
    """Return the trial's axis, and its sign, toward the body's front ("ap") or its right ("ml")."""
    return _AXES[direction][_quarter_turns(trial)]


def along(trial: Trial, landmark: str, direction: Direction) -> Signal:
    """Return a landmark's position toward the body's front ("ap") or its right ("ml")."""
    column, sign = body_axis(trial, direction)
    signal = trial.landmarks[landmark]
    return signal.with_values(sign * signal.values[:, column])


def lead_side(trial: Trial) -> Side | None:
    """Return the leg on the side of travel when moving sideways, else None."""
    return _LEAD[_quarter_turns(trial)]


def heading(trial: Trial, from_s: ArrayLike, to_s: ArrayLike) -> FloatArray:
    """Return -1 for each interval on the way back along a walkway, and 1 for the others.

    `prepare` turns the way back round only in a trial with foot markers.
    """
    pelvis = trial.landmarks.get("pelvis") or trial.landmarks.get("sacrum")
    if trial.surface != "overground" or pelvis is None:
        return np.ones(np.shape(from_s))
    forward = pelvis.axis(FORWARD)
    return np.where(forward.at(to_s) < forward.at(from_s), -1.0, 1.0)
