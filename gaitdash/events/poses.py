"""Whether a stride can be a human's: its segment lengths, joint angles, height and width.

The limits lie well outside pathological gait and sprinting. They catch labels and tracking that
went wrong, and never judge how well someone walks.
"""

from collections.abc import Iterator

import numpy as np

from gaitdash.events.feet import FootPoints, foot_points
from gaitdash.numerics import BoolArray, FloatArray
from gaitdash.numerics.filters import lowpass
from gaitdash.prepare.checks import largest_bend_m
from gaitdash.prepare.gaps import SPLINE_FIRST_S
from gaitdash.prepare.markers import length, typical
from gaitdash.prepare.segments import projections, segments, vector_of
from gaitdash.recording.events import OTHER_SIDE, Side
from gaitdash.recording.signal import FORWARD, LATERAL, UP, Signal
from gaitdash.recording.trial import Trial

SMOOTHING_HZ = 10.0
STRETCH = {"thigh": 0.3, "shank": 0.3, "foot": 0.5}
"""By what share a segment may seem to change its length, as skin and shoes move."""
JOINTS = {
    "hip": ("thigh", "pelvis", -70, 150, 150),
    "knee": ("thigh", "shank", -45, 175, 175),
    "ankle": ("foot", "shank", -105, 75, 110),
}
"""The two segments, and the least angle, the greatest and the widest range, in degrees."""
JUMP_REACH_S = 0.15
"""A jump looks like a swing, and makes false events this near to it."""
FILLED_BEND_M = 0.2
HEIGHT_CHANGE = 0.3
NARROWEST_BODY = 1.4
"""The pelvis stands at least this many of its own widths above the foot."""
WIDEST_STEP = 0.7
"""As a share of the pelvis's height."""
TALL_PELVIS_M = 1.05

_Faults = Iterator[tuple[BoolArray, str]]


def pose_faults(
    trial: Trial, side: Side, start_s: FloatArray, other_s: FloatArray, end_s: FloatArray
) -> np.ndarray:
    """Return why each interval of one leg cannot be right, or "". `other_s` may be NaN.

    The other foot lands at `other_s`.
    """
    reasons = np.full(len(start_s), "", dtype=object)
    foot = foot_points(trial, side)
    if foot is None or not len(start_s):
        return reasons
    spans = _Spans(foot.rear, start_s, end_s)
    for wrong, reason in (
        *_lengths_and_angles(trial, side, spans),
        *_jumps(trial, foot, _Spans(foot.rear, start_s - JUMP_REACH_S, end_s + JUMP_REACH_S)),
        *_height(trial, foot, spans),
        *_width(trial, side, foot, np.array([start_s, other_s, end_s])),
    ):
        reasons[wrong & (reasons == "")] = reason
    return reasons


class _Spans:
    """Intervals of the landmarks' samples. One with no sample has NaN for its extremes."""

    def __init__(self, clock: Signal, start_s: FloatArray, end_s: FloatArray) -> None:
        self.rate_hz = clock.rate_hz
        times_s = clock.times_s
        self._edges = np.searchsorted(times_s, np.column_stack((start_s, end_s)).ravel())

    def most(self, values: FloatArray) -> FloatArray:
        return np.asarray(np.fmax.reduceat(np.append(values, np.nan), self._edges)[::2])

    def least(self, values: FloatArray) -> FloatArray:
        return -self.most(-values)


def _lengths_and_angles(trial: Trial, side: Side, spans: _Spans) -> _Faults:
    positions = {name: signal.values for name, signal in trial.landmarks.items()}
    projected = projections(trial, side, SMOOTHING_HZ)
    pitch = {}
    for name, ends in segments(trial, side).items():
        vector = vector_of(positions, ends)
        recorded = np.isfinite(vector).any(axis=0)
        length_m = lowpass(length(vector[:, recorded]), spans.rate_hz, SMOOTHING_HZ)
        # A foot that points sideways has no pitch to speak of.
        in_plane = projected[name].length_m > 0.5 * length_m
        pitch[name] = np.where(in_plane, projected[name].pitch_deg, np.nan)
        if name in STRETCH:
            usual_m = float(typical(length_m))
            changes = spans.most(np.abs(length_m - usual_m)) > max(STRETCH[name] * usual_m, 0.05)
            yield changes, f"The {name} changes its length, so a marker is out of place."
    for joint, (first, second, low, high, widest) in JOINTS.items():
        if first in pitch and second in pitch:
            angle = (pitch[first] - pitch[second] + 180) % 360 - 180
            least, most = spans.least(angle), spans.most(angle)
            wrong = (least < low) | (most > high) | (most - least > widest)
            yield wrong, f"The {joint} bends further than one can, so a marker is out of place."


def _jumps(trial: Trial, foot: FootPoints, spans: _Spans) -> _Faults:
    for name in sorted({"pelvis", *foot.names} & trial.landmarks.keys()):
        track = trial.landmarks[name].values
        jumps = spans.most(_bend_m(track, 1)) > largest_bend_m(spans.rate_hz)
        # Where a gap was filled across the jump, it is spread over several samples.
        if (filled := trial.filled.get(name)) is not None and filled.any():
            bend_m = _bend_m(track, max(1, round(SPLINE_FIRST_S * spans.rate_hz)))
            limit_m = max(FILLED_BEND_M, 2 * float(typical(bend_m[~filled], 90)))
            jumps |= spans.most(bend_m * filled) > limit_m
        yield jumps, "A marker of the foot or the pelvis jumps to another place."


def _bend_m(track: FloatArray, reach: int) -> FloatArray:
    """Return how far the samples `reach` before and after each one are from a straight line."""
    bend = np.zeros(track.shape)
    bend[reach:-reach] = track[2 * reach :] - 2 * track[reach:-reach] + track[: -2 * reach]
    return length(np.nan_to_num(bend))


def _height(trial: Trial, foot: FootPoints, spans: _Spans) -> _Faults:
    if "pelvis" not in trial.landmarks:
        return
    lowest = np.fmin(foot.rear.values[:, UP], foot.front.values[:, UP])
    height = trial.landmarks["pelvis"].values[:, UP] - lowest
    usual_m = typical(height, 75)
    wrong = spans.most(height) > (1 + HEIGHT_CHANGE) * usual_m
    if {"left_asis", "right_asis"} <= trial.landmarks.keys():
        across = trial.landmarks["left_asis"].values - trial.landmarks["right_asis"].values
        wrong |= usual_m < NARROWEST_BODY * typical(length(across))
    yield wrong, "The pelvis is at an impossible height above the foot."


def _width(trial: Trial, side: Side, foot: FootPoints, times_s: FloatArray) -> _Faults:
    other = foot_points(trial, OTHER_SIDE[side])
    if other is None or 45 < abs(trial.facing_deg) < 135:
        return
    prints = np.array([f.rear.at(t) for f, t in zip((foot, other, foot), times_s, strict=True)])
    start, landing, end = prints[..., FORWARD] + 1j * prints[..., LATERAL]
    way = end - start if trial.surface == "overground" else np.ones(len(start))
    width_m = np.abs(((landing - start) * np.exp(-1j * np.angle(way))).imag)
    pelvis = trial.body.pelvis_height_m
    wide = width_m > WIDEST_STEP * (pelvis.value if pelvis else TALL_PELVIS_M)
    yield wide, "The step is wider than legs of this length can make it."
