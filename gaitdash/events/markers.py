"""Contacts and foot-offs from the foot markers.

An event is first placed where the foot's speed crosses a share of its top speed in that swing.
A small kernel model of the foot's motion around that moment then moves it by a bounded amount.
Walking and running each have their own shares and models, in `marker_model.npz`.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from pathlib import Path

import numpy as np
import scipy

from gaitdash.events.cut_swings import without_false_starts
from gaitdash.events.feet import foot_points
from gaitdash.events.marks import KINDS, Foot, Mark, feet_of
from gaitdash.events.swings import FRONT_ALONG, FRONT_UP, STILL_SHARE, Swings, find_swings
from gaitdash.numerics import BoolArray, FloatArray
from gaitdash.recording.events import SIDES, EventKind
from gaitdash.recording.signal import Signal
from gaitdash.recording.trial import Trial

MODEL_FILE = Path(__file__).with_name("marker_model.npz")
ARRAYS = ("spread", "centres", "weights")
BUMP_WIDTH = 2.5
LAGS_S = np.array([-0.03, -0.01, 0.01, 0.03, 0.05, 0.07])
LARGEST_SHIFT_S = 0.12
SEARCH_S = 0.4
SHORTEST_PHASE_S = 0.06


@dataclass(frozen=True, eq=False)
class Rule:
    """How one kind of event is placed in one gait.

    The shift is a sum of Gaussian bumps about `centres`, which are typical motions in units of
    `spread`. Far from all of them it fades to the constant, the last of `weights`.
    """

    share: float
    spread: FloatArray
    centres: FloatArray
    weights: FloatArray

    def shift_s(self, motion: FloatArray) -> FloatArray:
        near = np.nan_to_num(likeness(motion / self.spread, self.centres))
        return np.clip(
            near @ self.weights[:-1] + self.weights[-1], -LARGEST_SHIFT_S, LARGEST_SHIFT_S
        )


def likeness(motion: FloatArray, centres: FloatArray) -> FloatArray:
    """Return, from 0 to 1, how near each row of scaled motion is to each centre."""
    return np.exp(
        -scipy.spatial.distance.cdist(motion, centres, "sqeuclidean")
        / (BUMP_WIDTH * centres.shape[1])
    )


Model = Mapping[str, Rule]
"""Rules by names such as "walking contact"."""


@cache
def shipped_model() -> Model:
    with np.load(MODEL_FILE) as stored:
        return {
            name: Rule(share, *(stored[f"{name} {part}"].astype(float) for part in ARRAYS))
            for name, share in zip(stored["rules"].tolist(), stored["shares"], strict=True)
        }


@dataclass(frozen=True, eq=False)
class Edges:
    """The starts or the ends of those swings of one foot that are in one gait."""

    foot: Foot
    gait: str
    kind: EventKind
    swings: Swings
    chosen: BoolArray

    @property
    def name(self) -> str:
        return f"{self.gait} {self.kind}"

    def crossings_s(self, share: float) -> FloatArray:
        return _crossings_s(self.swings, self.kind, share)[self.chosen]

    def motion_at(self, times_s: FloatArray) -> FloatArray:
        """Return a row per event: the foot's motion at each lag, and its slowness, by top speed."""
        motion = self.swings.motion
        around_s = times_s[:, None] + LAGS_S * self.swings.time_scale
        values = motion.at(np.clip(around_s, motion.start_s, motion.end_s))
        size = np.full(len(times_s), self.swings.time_scale)
        return (
            np.column_stack((values.reshape(len(times_s), -1), size))
            / self.swings.top_m_s[self.chosen, None]
        )

    def times_s(self, rule: Rule) -> FloatArray:
        times_s = self.crossings_s(rule.share)
        return times_s + rule.shift_s(self.motion_at(times_s)) * self.swings.time_scale


def marker_marks(trial: Trial, model: Model | None = None) -> list[Mark]:
    """Return an off where each swing starts and a contact where it ends."""
    marks = sorted(
        Mark(time_s, edges.foot, edges.kind, "markers")
        for edges in swing_edges(trial.in_the_lab())
        for time_s in edges.times_s((model or shipped_model())[edges.name]).tolist()
        if edges.swings.motion.start_s <= time_s <= edges.swings.motion.end_s
    )
    glitches = set()
    for foot in feet_of(marks):
        for before, after in pairwise(mark for mark in marks if mark.foot == foot):
            if after.time_s - before.time_s < SHORTEST_PHASE_S:
                glitches |= {after} if before.kind == after.kind else {before, after}
    return without_false_starts(trial, [mark for mark in marks if mark not in glitches])


def swing_edges(trial: Trial) -> Iterator[Edges]:
    """Yield the edges of every swing, grouped by foot, gait and kind of event."""
    feet: dict[Foot, Swings] = {
        side: find_swings(trial, points)
        for side in SIDES
        if side and (points := foot_points(trial, side))
    }
    for side, swings in feet.items():
        other = next((swings for name, swings in feet.items() if name != side), None)
        for kind in KINDS:
            running = _is_running(swings, other, kind)
            for gait, chosen in (("walking", ~running), ("running", running)):
                if chosen.any():
                    yield Edges(side, gait, kind, swings, chosen)


def edge_speed(swings: Swings, kind: EventKind) -> Signal:
    """Return the speed that marks an event: a foot lands on either end and leaves by its front."""
    if kind == "contact":
        return swings.slowest
    motion = swings.motion.values
    return swings.motion.with_values(np.hypot(motion[:, FRONT_ALONG], motion[:, FRONT_UP]))


def _crossings_s(swings: Swings, kind: EventKind, share: float) -> FloatArray:
    """Go outward from each swing to where the speed falls to the share; NaN if a gap is first."""
    speed = edge_speed(swings, kind)
    way = 1 if kind == "contact" else -1
    start = swings.cores[:, 1] - 1 if kind == "contact" else swings.cores[:, 0]
    reach = np.arange(round(SEARCH_S * speed.rate_hz) + 2)
    samples = np.clip(start[:, None] + way * reach, -1, len(speed))
    excess = np.append(speed.values, np.nan)[samples] - share * swings.top_m_s[:, None]
    rows, stop = np.arange(len(start)), np.argmin(excess > 0, axis=1)
    before, after = excess[rows, stop - 1], excess[rows, stop]
    steps = stop - 1 + before / np.where(stop > 0, before - after, np.nan)
    steps = np.where((stop == 0) & (after <= 0) & np.isfinite(excess[:, 1]), 0, steps)
    return np.asarray(speed.start_s + (start + way * steps) / speed.rate_hz)


def _is_running(swings: Swings, other: Swings | None, kind: EventKind) -> BoolArray:
    """Say for each swing whether the foot runs at this end of it.

    It does if the other foot is in the air then, or if it is still for under half the time.
    """
    times_s = np.nan_to_num(_crossings_s(swings, kind, STILL_SHARE))
    slow_m_s = STILL_SHARE * swings.top_m_s
    inward_s = (-0.02 if kind == "contact" else 0.05) * swings.time_scale
    speed = other.slowest.at(times_s + inward_s) if other else np.full(len(times_s), np.nan)
    around = swings.slowest.cycles(times_s - 1.5, times_s + 1.5, 150)
    seen = np.isfinite(around).sum(axis=1)
    brief = (around < slow_m_s[:, None]).sum(axis=1) < 0.48 * seen
    return np.asarray((speed > slow_m_s) | (brief & ((seen > 100) | np.isnan(speed))))
