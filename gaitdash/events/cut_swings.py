"""Events whose swing the recording cuts off, held against those whose swing it shows."""

from collections.abc import Sequence

import numpy as np

from gaitdash.events.feet import foot_points
from gaitdash.events.marks import KINDS, OTHER_FOOT, SIDE_OF, Foot, Mark, feet_of, times_s
from gaitdash.events.swings import SHORTEST_SWING_M
from gaitdash.numerics import BoolArray, FloatArray
from gaitdash.recording.events import EventKind
from gaitdash.recording.signal import FORWARD, Signal
from gaitdash.recording.trial import Trial

SWING_SEEN_S = 0.2
SAME_PLACE = 0.13
"""A foot lands, and leaves, within this share of its forward range from where it last did."""


def without_false_starts(trial: Trial, marks: Sequence[Mark]) -> list[Mark]:
    """Drop the events at the edge of a recording or gap at which the foot is not where it steps.

    There a marker's jitter looks like the end of a swing. But a foot lands ahead of the body and
    leaves behind it, while a planted one is anywhere between.
    """
    reaches = {foot: reach for foot in feet_of(marks) if (reach := _reach(trial, foot))}
    false = set()
    for kind in KINDS:
        times = {foot: times_s(marks, foot, kind) for foot in reaches}
        cut = {foot: _unseen(trial, foot, kind, at_s) for foot, at_s in times.items()}
        for foot, reach in reaches.items():
            models = (f for f in (foot, OTHER_FOOT[foot]) if f in cut and not cut[f].all())
            if not cut[foot].any() or (model := next(models, None)) is None:
                continue
            whole_s = times[model][~cut[model]]
            # The two legs of a patient need not step alike.
            allowed_m = SAME_PLACE * np.ptp(np.nanpercentile(reach.values, [3, 97]))
            allowed_m *= 1 if model == foot else 2
            for time_s in times[foot][cut[foot]]:
                usual_m = reaches[model].at(whole_s[np.argmin(np.abs(whole_s - time_s))])
                if abs(reach.at(time_s) - usual_m) > allowed_m:
                    false.add((time_s, foot, kind))
    return [mark for mark in marks if mark[:3] not in false]


def _reach(trial: Trial, foot: Foot) -> Signal | None:
    """Return how far a foot is ahead of the pelvis, else of the other foot."""
    own, other = (foot_points(trial, SIDE_OF[each]) for each in (foot, OTHER_FOOT[foot]))
    body = trial.landmarks.get("pelvis") or (other.rear if other else None)
    if own is None or body is None:
        return None
    ahead_m = own.rear.values[:, FORWARD] - body.values[:, FORWARD]
    return own.rear.with_values(ahead_m) if np.isfinite(ahead_m).any() else None


def _unseen(trial: Trial, foot: Foot, kind: EventKind, at_s: FloatArray) -> BoolArray:
    """Say where the foot is partly missing, and is not seen to swing in what is left."""
    points = foot_points(trial, SIDE_OF[foot])
    assert points is not None
    times = at_s[:, None] + np.linspace(0, SWING_SEEN_S, 21) * (-1 if kind == "contact" else 1)
    ends = np.array([end.axis(FORWARD).at(times) for end in (points.rear, points.front)])
    ends += trial.belt_travel_m(times)
    # The heel is the first to stop and the toe the last to start.
    end = ends[0 if kind == "contact" else 1]
    moved_m = np.fmax.reduce(end, axis=1) - np.fmin.reduce(end, axis=1)
    missing = np.isnan(ends).any(axis=(0, 2))
    missing &= ~trial.turns_round(times.min(axis=1), times.max(axis=1))
    return np.asarray(missing & ~(moved_m > SHORTEST_SWING_M))
