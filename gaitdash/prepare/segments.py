"""The segments of a leg, and their slopes in the vertical plane in which the pelvis faces."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from gaitdash.numerics import FloatArray
from gaitdash.numerics.filters import lowpass
from gaitdash.recording.events import Side
from gaitdash.recording.signal import FORWARD, LATERAL, UP, Signal
from gaitdash.recording.trial import Trial

Segment = tuple[tuple[str, ...], tuple[str, ...]]
"""The landmarks whose means are a segment's two ends."""

HEADING_HZ = 0.4
"""Slow enough to follow a turn and ignore the pelvis's rotation within a stride."""


class Projection(NamedTuple):
    """Thigh and shank count their pitch from hanging straight down, pelvis and foot from level."""

    pitch_deg: FloatArray
    length_m: FloatArray


def segments(trial: Trial, side: Side) -> dict[str, Segment]:
    """Return those of pelvis, thigh, shank and foot whose ends were recorded."""

    def first(*choices: tuple[str, ...]) -> tuple[str, ...]:
        return next((c for c in choices if all(_is_seen(trial, name) for name in c)), ())

    def own(*parts: str) -> tuple[str, ...]:
        return first(*(tuple(f"{side}_{p}" for p in part.split("+")) for part in parts))

    ends = {
        "pelvis": (
            first(("left_psis", "right_psis"), ("sacrum",)),
            first(("left_asis", "right_asis")),
        ),
        "thigh": (own("hip", "trochanter"), own("knee")),
        "shank": (own("knee"), own("ankle")),
        "foot": (own("heel", "ankle"), own("toe", "mt1+mt5", "mt5", "mt1")),
    }
    return {name: pair for name, pair in ends.items() if all(pair)}


def projections(trial: Trial, side: Side, cutoff_hz: float) -> dict[str, Projection]:
    """Return each segment of a leg as seen from the body's side, on the landmarks' clock."""
    found = segments(trial, side)
    if not found:
        return {}
    clock = next(iter(trial.landmarks.values()))
    positions = {name: signal.values for name, signal in trial.landmarks.items()}
    heading = _heading(trial, clock)
    projected = {}
    for name, ends in found.items():
        ahead, up = _in_plane(vector_of(positions, ends), heading)
        ahead, up = lowpass(np.column_stack((ahead, up)), clock.rate_hz, cutoff_hz).T
        pitch = np.arctan2(ahead, -up) if name in ("thigh", "shank") else np.arctan2(up, ahead)
        projected[name] = Projection(np.degrees(pitch), np.hypot(ahead, up))
    return projected


def _is_seen(trial: Trial, name: str) -> bool:
    landmark = trial.landmarks.get(name)
    return landmark is not None and bool(
        np.isfinite(landmark.values[:, FORWARD] + landmark.values[:, UP]).any()
    )


def vector_of(positions: Mapping[str, FloatArray], ends: Segment) -> FloatArray:
    start, end = (np.mean([positions[name] for name in names], axis=0) for names in ends)
    return np.asarray(end - start)


def _heading(trial: Trial, clock: Signal) -> FloatArray:
    """Return the angle from forward to where the pelvis faces at each sample, in radians."""
    for part in ("asis", "hip", "trochanter"):
        if f"left_{part}" in trial.landmarks and f"right_{part}" in trial.landmarks:
            across = (
                trial.landmarks[f"right_{part}"].values - trial.landmarks[f"left_{part}"].values
            )
            angle = np.arctan2(-across[:, FORWARD], across[:, LATERAL])
            seen = np.flatnonzero(np.isfinite(angle))
            if len(seen) > 1:
                angle = np.interp(np.arange(len(clock)), seen, np.unwrap(angle[seen]))
                margin = round(2 * clock.rate_hz)
                padded = np.pad(angle, margin, mode="reflect")
                return lowpass(padded, clock.rate_hz, HEADING_HZ)[margin : margin + len(clock)]
    return np.full(len(clock), np.radians(trial.facing_deg))


def _in_plane(vector: FloatArray, heading: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the components ahead and up. A side-view recording has no lateral axis."""
    lateral = vector[:, LATERAL] if np.isfinite(vector[:, LATERAL]).any() else 0.0
    return vector[:, FORWARD] * np.cos(heading) + lateral * np.sin(heading), vector[:, UP]
