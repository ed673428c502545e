"""Events by foot. A foot can be told from the other one even when its side is unknown."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from gaitdash.numerics import FloatArray
from gaitdash.recording.events import Event, EventKind, EventSource, Side

Foot = Literal["left", "right", "one", "other"]
OTHER_FOOT: dict[Foot, Foot] = {"left": "right", "right": "left", "one": "other", "other": "one"}
SIDE_OF: dict[Foot, Side] = {"left": "left", "right": "right", "one": "", "other": ""}
KINDS: tuple[EventKind, EventKind] = ("contact", "off")
BRIEFEST_STANCE = 0.3
"""As a share of the stances around it."""


class Mark(NamedTuple):
    time_s: float
    foot: Foot
    kind: EventKind
    source: EventSource

    def event(self) -> Event:
        return Event(float(self.time_s), SIDE_OF[self.foot], self.kind, self.source)


class Stance(NamedTuple):
    """One foot on the ground. An edge that was not seen is NaN."""

    foot: Foot
    contact_s: float
    off_s: float


def times_s(marks: Iterable[Mark], foot: Foot | None, kind: EventKind) -> FloatArray:
    """Return the sorted times of one kind of event, of one foot or of any."""
    return np.sort([m.time_s for m in marks if m.kind == kind and foot in (None, m.foot)])


def feet_of(marks: Iterable[Mark]) -> list[Foot]:
    return sorted({mark.foot for mark in marks})


def marks_of(stances: Iterable[Stance], source: EventSource) -> list[Mark]:
    return sorted(
        Mark(float(time_s), stance.foot, kind, source)
        for stance in stances
        for kind, time_s in zip(KINDS, stance[1:], strict=True)
        if math.isfinite(time_s)
    )


def stances_of(
    marks: Sequence[Mark], longest_s: float, briefest: float = BRIEFEST_STANCE
) -> list[Stance]:
    """Pair each contact with the off that follows it.

    A pair that spans two contacts of the other foot, or lasts twice as long as those around it,
    has lost an off and a contact between. One far shorter than those joins two feet's events.
    """
    stances = []
    for foot in feet_of(marks):
        opposite = times_s(marks, OTHER_FOOT[foot], "contact").tolist()
        contact_s = math.nan
        for mark in sorted(mark for mark in marks if mark.foot == foot):
            spanned = bisect_left(opposite, mark.time_s) - bisect_left(opposite, contact_s)
            pairs = mark.kind == "off" and 0 < mark.time_s - contact_s <= longest_s and spanned < 2
            if not pairs and math.isfinite(contact_s):
                stances.append(Stance(foot, contact_s, math.nan))
            if mark.kind == "off":
                stances.append(Stance(foot, contact_s if pairs else math.nan, mark.time_s))
            contact_s = mark.time_s if mark.kind == "contact" else math.nan
        if math.isfinite(contact_s):
            stances.append(Stance(foot, contact_s, math.nan))
    paired = sorted((s for s in stances if s.off_s > s.contact_s), key=_time_s)
    durations_s = np.array([stance.off_s - stance.contact_s for stance in paired])
    ratios = durations_s / usual(durations_s)
    for row in np.flatnonzero((ratios > 2) | (ratios < briefest)):
        stances.remove(stance := paired[row])
        stances += [stance._replace(off_s=math.nan), stance._replace(contact_s=math.nan)]
    return sorted(stances, key=_time_s)


def _time_s(stance: Stance) -> float:
    return stance.off_s if math.isnan(stance.contact_s) else stance.contact_s


def usual(durations_s: FloatArray, neighbours: int = 7) -> FloatArray:
    """Return the median around each duration; the lower one, since a lost event lengthens."""
    size = min(neighbours, len(durations_s))
    if not size:
        return durations_s
    medians = np.sort(sliding_window_view(durations_s, size), axis=1)[:, (size - 1) // 2]
    return np.pad(medians, ((size - 1) // 2, size // 2), mode="edge")


def usual_near(
    times_s: FloatArray, durations_s: FloatArray, at_s: FloatArray, neighbours: int = 7
) -> FloatArray:
    """Return the median of the durations nearest to each of `at_s`; NaN if there are none."""
    size = min(neighbours, len(durations_s))
    if not size:
        return np.full(len(at_s), np.nan)
    medians = np.median(sliding_window_view(durations_s, size), axis=1)
    return medians[np.clip(np.searchsorted(times_s, at_s) - size // 2, 0, len(medians) - 1)]


def first_after(sorted_s: FloatArray, after_s: FloatArray, before_s: FloatArray) -> FloatArray:
    """Return the first of `sorted_s` inside each open interval, or NaN."""
    following = np.append(sorted_s, np.nan)[np.searchsorted(sorted_s, after_s, side="right")]
    return np.where(following < before_s, following, np.nan)


def distance_s(sorted_s: FloatArray, at_s: FloatArray) -> FloatArray:
    """Return how far each time is from the nearest of `sorted_s`; infinite if there is none."""
    padded = np.concatenate(([-np.inf], sorted_s, [np.inf]))
    after = np.searchsorted(sorted_s, at_s) + 1
    return np.asarray(np.minimum(padded[after] - at_s, at_s - padded[after - 1]))
