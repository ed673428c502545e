"""The strides that belong to a turn."""

import numpy as np
import pandas as pd

from gaitdash.events.feet import foot_points
from gaitdash.numerics import BoolArray, FloatArray
from gaitdash.numerics.runs import runs
from gaitdash.recording.events import SIDES
from gaitdash.recording.signal import FORWARD, LATERAL
from gaitdash.recording.trial import Trial

TURN_DEG = 20.0
"""A stride that changes direction by more than this is part of a turn."""
STEADY_SHARE = 0.9
"""Next to a turn, a stride below this share of the straight strides' speed belongs to it."""
MOST_SLOWING = 4
"""How many strides on each side of a turn, counting both feet, may be its slowing or its start."""
SHORTEST_WAY_M = 0.05


def turning(trial: Trial, strides: pd.DataFrame) -> BoolArray:
    """Say which strides, in time order, turn or slow down for a turn."""
    start_s, end_s, speed = (
        strides[column].to_numpy(dtype=float) for column in ("start_s", "end_s", "speed_m_s")
    )
    if trial.surface != "overground" or not len(strides):
        return np.zeros(len(strides), dtype=bool)
    turns = trial.turns_round(start_s, end_s) | (np.abs(_turn_deg(trial, strides)) > TURN_DEG)
    straight = ~turns & np.isfinite(speed)
    if not straight.any():
        return turns
    slow = speed < STEADY_SHARE * np.median(speed[straight])
    # A turn may have no stride of its own, as when it is a pause.
    bounds = [*runs(turns), *np.searchsorted(start_s, trial.turns_s)]
    for first, last in bounds:
        for outward in (range(first - 1, -1, -1), range(last, len(turns))):
            for row in outward[:MOST_SLOWING]:
                if not (turns[row] or slow[row]):
                    break
                turns[row] = True
    # The stride before and the one after share a step with the turn.
    return np.convolve(turns, np.ones(3))[1:-1] > 0


def _turn_deg(trial: Trial, strides: pd.DataFrame) -> FloatArray:
    """Return the median of how far the pelvis, the foot and the path turn from contact to contact.

    Any one of them may swing as far in a patient who walks straight.
    """
    times_s = strides[["start_s", "end_s"]].to_numpy(dtype=float).T
    lead_s = 0.15 * (times_s[1] - times_s[0])
    marks = trial.landmarks
    directions = np.full((3, *times_s.shape, 3), np.nan)
    for part in ("hip", "trochanter", "asis"):
        if f"left_{part}" in marks and f"right_{part}" in marks:
            directions[0] = marks[f"right_{part}"].at(times_s) - marks[f"left_{part}"].at(times_s)
    feet = {side: foot for side in SIDES if (foot := foot_points(trial, side))}
    for side, foot in feet.items():
        own = (strides["side"] == side).to_numpy()
        flat_s = (times_s + lead_s)[:, own]
        directions[1][:, own] = foot.front.at(flat_s) - foot.rear.at(flat_s)
    body = [marks["pelvis"]] if "pelvis" in marks else [foot.rear for foot in feet.values()]
    if body:
        moves = [each.at(times_s + lead_s) - each.at(times_s - lead_s) for each in body]
        directions[2] = np.mean(moves, axis=0)
    level = directions[..., FORWARD] + 1j * directions[..., LATERAL]
    level[~(np.abs(level) > SHORTEST_WAY_M)] = np.nan
    turned = np.degrees(np.angle(level[:, 1] * level[:, 0].conj()))
    return np.asarray(np.ma.median(np.ma.masked_invalid(turned), axis=0).filled(0.0))
