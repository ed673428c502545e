"""Work out which foot an event belongs to when its source does not say."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from gaitdash.events.marks import KINDS, OTHER_FOOT, SIDE_OF, Foot, Mark, first_after, usual_near
from gaitdash.events.scoring import match
from gaitdash.numerics import FloatArray
from gaitdash.recording.events import Event

SAME_EVENT_S = 0.15
SHORTEST_STRIDE_S = 0.4
LONGEST_RUNNING_STEP_S = 0.55
LONGEST_WALKING_STEP_S = 0.63
DOUBLE_SUPPORT_SHARE = 0.27
"""An off this early between two contacts ends a double support: it is the other foot's."""


def both_feet(interval_s: float, loaded_share: float) -> bool:
    """Say whether contacts this far apart, and loaded for this share of the time, alternate."""
    return (
        interval_s < SHORTEST_STRIDE_S
        or loaded_share > 0.9
        or (interval_s < LONGEST_RUNNING_STEP_S and loaded_share > 0.55)
    )


def alternate(contacts_s: FloatArray) -> list[Foot]:
    """Give alternate contacts to alternate feet, allowing for contacts that are missing."""
    counts = np.arange(len(contacts_s))
    if len(contacts_s) > 2:
        strides_s = contacts_s[2:] - contacts_s[:-2]
        step_s = usual_near(contacts_s[1:-1], strides_s, contacts_s[1:], 9) / 2
        counts[1:] = np.cumsum(np.maximum(np.round(np.diff(contacts_s) / step_s - 0.2), 1))
    return ["other" if count % 2 else "one" for count in counts]


def marks_from(events: Sequence[Event]) -> list[Mark]:
    """Return stored or predicted events by foot; those without a side are told by their rhythm."""
    marks = [Mark(e.time_s, e.side, e.kind, e.source) for e in events if e.side]
    unsided = [event for event in events if not event.side]
    if not unsided:
        return sorted(set(marks))
    contacts, offs = (np.unique([e.time_s for e in unsided if e.kind == kind]) for kind in KINDS)
    contact_feet, off_feet = _feet_by_rhythm(contacts, offs)
    for kind, times, feet in zip(KINDS, (contacts, offs), (contact_feet, off_feet), strict=True):
        marks += [Mark(t, f, kind, unsided[0].source) for t, f in zip(times, feet, strict=True)]
    return sorted(set(marks))


def _feet_by_rhythm(contacts: FloatArray, offs: FloatArray) -> tuple[list[Foot], list[Foot]]:
    one_foot: tuple[list[Foot], list[Foot]] = (["one"] * len(contacts), ["one"] * len(offs))
    if len(contacts) < 2:
        return one_foot
    interval_s = float(np.median(np.diff(contacts)))
    shares = (first_after(offs, contacts[:-1], contacts[1:]) - contacts[:-1]) / interval_s
    share = float(np.nanmedian(shares)) if np.isfinite(shares).any() else 0.0
    walking = share < DOUBLE_SUPPORT_SHARE and interval_s > SHORTEST_STRIDE_S
    if not (
        (walking and (share > 0 or interval_s < LONGEST_WALKING_STEP_S))
        or both_feet(interval_s, share)
    ):
        return one_foot
    feet = alternate(contacts)
    off_feet: list[Foot] = []
    for off_s, latest in zip(offs, np.searchsorted(contacts, offs) - 1, strict=True):
        foot = feet[latest] if latest >= 0 else OTHER_FOOT[feet[0]]
        since_s = off_s - (contacts[latest] if latest >= 0 else contacts[0] - interval_s)
        off_feet.append(OTHER_FOOT[foot] if walking and since_s < 0.7 * interval_s else foot)
    return feet, off_feet


def name_feet(marks: Sequence[Mark], reference: Sequence[Mark]) -> list[Mark]:
    """Give each event without a side the foot of the reference event at the same time.

    An event with no such partner follows the others of its foot.
    """
    named = list(marks)
    votes: Counter[tuple[Foot, Foot]] = Counter()
    open_ = {index for index, mark in enumerate(marks) if not SIDE_OF[mark.foot]}
    for kind in KINDS:
        ours = [index for index in sorted(open_) if marks[index].kind == kind]
        theirs = [mark for mark in reference if mark.kind == kind]
        pairs = match([marks[i].time_s for i in ours], [m.time_s for m in theirs], SAME_EVENT_S)
        for i, j in zip(*pairs, strict=True):
            mark, foot = marks[ours[i]], theirs[j].foot
            named[ours[i]] = mark._replace(foot=foot)
            votes[mark.foot, foot] += 1
            open_.remove(ours[i])
    if votes:
        (old, new), _ = votes.most_common(1)[0]
        for index in open_:
            foot = new if marks[index].foot == old else OTHER_FOOT[new]
            named[index] = marks[index]._replace(foot=foot)
    return named
