"""The measures of each stride."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from gaitdash.analyses.base import value_or_nan
from gaitdash.analyses.facing import faces_forward, lead_side
from gaitdash.analyses.stride_summary import stride_table
from gaitdash.numerics import GRAVITY_M_S2, BoolArray, FloatArray
from gaitdash.recording.events import OTHER_SIDE, SIDES, Side
from gaitdash.recording.gait import Gait
from gaitdash.recording.signal import FORWARD, LATERAL
from gaitdash.recording.trial import Trial

FOOT_LANDMARKS = ("heel", "ankle", "toe", "mt5", "mt1", "foot")
MIDLINE_LANDMARKS = ("heel", "ankle_centre", "foot")
"""A marker on the side of the foot, or on a toe that points out, would widen the step."""
SHORTEST_TRAVEL_M = 0.05
"""A stride shorter than this has no direction of its own."""


def stride_measures(gait: Gait) -> pd.DataFrame:
    """Return the keys of `gait.strides` with each stride's timing, distances and symmetry."""
    strides, leg_m = gait.strides, value_or_nan(gait.trial.body.leg_length_m)
    start, end, off, speed = (
        strides[column].to_numpy(dtype=float)
        for column in ("start_s", "end_s", "off_s", "speed_m_s")
    )
    duration = end - start
    stance = off - start
    lifted, other_contact, lifted_again = other_support_s(gait)
    double = np.minimum(lifted, off) - start
    double += np.maximum(np.minimum(off, lifted_again) - other_contact, 0)
    other_stance = lifted - start + lifted_again - other_contact
    flight = np.maximum(np.round(duration - stance - other_stance + double, 9), 0)
    step_time = end - other_contact
    step_length, other_length, step_width = _step_distances(gait)
    left = strides["side"].map({"left": 1.0, "right": -1.0}).to_numpy(dtype=float)
    columns = {
        "cadence_steps_min": 120 / duration,
        "stride_length_m": speed * duration,
        "step_time_s": step_time,
        "step_length_m": step_length,
        "step_width_m": step_width,
        "stance_time_s": stance,
        "swing_time_s": end - off,
        "stance_pct": 100 * stance / duration,
        "swing_pct": 100 * (end - off) / duration,
        "single_support_pct": 100 * (stance - double) / duration,
        "double_support_pct": 100 * double / duration,
        "flight_pct": 100 * flight / duration,
        "duty_factor": stance / duration,
        "froude": speed**2 / (GRAVITY_M_S2 * leg_m),
        "step_time_asymmetry_pct": left * symmetry_index_pct(step_time, duration - step_time),
        "step_length_asymmetry_pct": left * symmetry_index_pct(step_length, other_length),
    }
    return stride_table(gait, columns)


def other_support_s(gait: Gait) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Return when the other foot lifts, lands and lifts again, each clipped to the stride.

    It is down from the start to the first time, and from the second to the third. Between
    walking and running, a stride can start in double support and end in flight, or the reverse.
    A time is NaN where its event is missing.
    """
    start, end, off, contact = (
        gait.strides[column].to_numpy(dtype=float)
        for column in ("start_s", "end_s", "opposite_off_s", "opposite_contact_s")
    )
    off_after = dict(zip(gait.steps["contact_s"], gait.steps["off_s"], strict=True))
    again = np.array([off_after.get(time_s, np.nan) for time_s in contact], dtype=float)
    was_down = off < contact
    again = np.where(np.isnan(again), np.where(was_down, end, off), again)
    was_up = (off > contact) | _other_is_in_the_air(gait)
    return np.select([was_down, was_up], [off, start], np.nan), contact, np.minimum(again, end)


def _other_is_in_the_air(gait: Gait) -> BoolArray:
    """Say for each stride whether the other foot's last event before it was a foot-off."""
    starts_s = gait.strides["start_s"].to_numpy(dtype=float)
    in_the_air = np.zeros(len(starts_s), dtype=bool)
    for side in gait.strides["side"].unique():
        own = (gait.strides["side"] == side).to_numpy()
        events = sorted(event for event in gait.events if event.side == OTHER_SIDE[side])
        after_an_off = np.array([False, *(event.kind == "off" for event in events)])
        passed = np.searchsorted([event.time_s for event in events], starts_s[own], side="right")
        in_the_air[own] = after_an_off[passed]
    return in_the_air


def symmetry_index_pct(left: FloatArray, right: FloatArray) -> FloatArray:
    """Return left minus right over their mean; NaN unless that mean is above zero."""
    mean = (left + right) / 2
    return 100 * (left - right) / np.where(mean > 0, mean, np.nan)


def _step_distances(gait: Gait) -> FloatArray:
    """Return each stride's own step length, the other foot's, and the step width."""
    trial, strides = gait.trial, gait.strides
    distances = np.full((3, len(strides)), np.nan)
    for side in SIDES:
        own = (strides["side"] == side).to_numpy()
        times = strides.loc[own, ["start_s", "opposite_contact_s", "end_s"]].to_numpy(dtype=float)
        start, other, end = _footprints(trial, side, times, FOOT_LANDMARKS)
        travel = _in_side_view_too(end - start)
        length = np.linalg.norm(travel, axis=1, keepdims=True)
        straight = ~(length > SHORTEST_TRAVEL_M) | trial.belt_unknown
        along = np.where(straight, [1.0, 0.0], travel / np.where(straight, 1, length))
        if not trial.belt_unknown:
            distances[0, own] = np.vecdot(_in_side_view_too(end - other), along)
            distances[1, own] = np.vecdot(_in_side_view_too(other - start), along)
        if not lead_side(trial):
            start, other, end = _footprints(trial, side, times, midline_landmarks(trial))
            across = other - (start + end) / 2
            rightward = along[:, 0] * across[:, 1] - along[:, 1] * across[:, 0]
            rightward = np.where(straight[:, 0], across[:, 1], rightward)
            other_is_to_the_right = (side == "left") == faces_forward(trial)
            distances[2, own] = rightward if other_is_to_the_right else -rightward
    distances[:, trial.turns_round(*strides[["start_s", "end_s"]].to_numpy(dtype=float).T)] = np.nan
    return distances


def midline_landmarks(trial: Trial) -> list[str]:
    """Return the landmarks that both feet have on their midline. A cluster may sit anywhere."""
    roles = {assignment.role.partition(".")[0] for assignment in trial.assignments}
    clustered = "left_foot_cluster" in roles and "left_foot" not in roles
    parts = [p for p in MIDLINE_LANDMARKS if all(f"{s}_{p}" in trial.landmarks for s in SIDES)]
    return [part for part in parts if part != "foot" or not (clustered or "heel" in parts)]


def _in_side_view_too(moves_m: FloatArray) -> FloatArray:
    """Take an unrecorded lateral movement as none, which leaves the forward distance."""
    return np.column_stack((moves_m[:, 0], np.nan_to_num(moves_m[:, 1])))


def _footprints(trial: Trial, side: Side, times_s: FloatArray, parts: Sequence[str]) -> FloatArray:
    """Return where on the ground this foot, the other and this one again land: (3, strides, 2)."""
    prints = np.full((3, len(times_s), 2), np.nan)
    for part in parts:
        names = [f"{foot}_{part}" for foot in (side, OTHER_SIDE[side], side)]
        if all(name in trial.landmarks for name in names):
            found = np.array(
                [trial.landmarks[n].at(t) for n, t in zip(names, times_s.T, strict=True)]
            )[..., [FORWARD, LATERAL]]
            found[..., 0] += trial.belt_travel_m(times_s.T)
            better = np.isfinite(found).sum(axis=(0, 2)) > np.isfinite(prints).sum(axis=(0, 2))
            prints[:, better] = found[:, better]
    return prints
