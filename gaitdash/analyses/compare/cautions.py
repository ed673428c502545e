"""What else differs between sets of trials, and may account for a change."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from gaitdash.analyses.compare.groups import Group
from gaitdash.recording.frozen import Frozen
from gaitdash.recording.gait import Gait
from gaitdash.recording.notes import Note
from gaitdash.wording import listed

SPEED_TOLERANCE = 0.05
_SPEED_SPREAD = 0.25
_MOST_NAMED = 4


@dataclass(frozen=True)
class SetUp:
    """How a trial was recorded. It is `doubted` if there are warnings about its data."""

    marker_set: str
    surface: str
    event_source: str
    doubted: bool

    @classmethod
    def of(cls, gait: Gait) -> "SetUp":
        sources = [event.source for event in gait.events if event.source != "user"]
        return cls(
            gait.trial.marker_set,
            gait.trial.surface,
            max(sorted(set(sources)), key=sources.count, default=""),
            any(note.level != "info" for note in (*gait.trial.notes, *gait.notes)),
        )


def cautions(groups: Sequence[Group]) -> list[Note]:
    set_ups = [(gait.trial.name, SetUp.of(gait)) for g in groups for gait in g.passes.gaits]
    speeds = [float(np.mean(own)) if (own := _trial_speeds(g)) else None for g in groups]
    texts = [
        *["These are different participants."] * (len({g.participant for g in groups}) > 1),
        *speed_cautions(speeds, "set"),
        *_mixtures(groups),
        *set_up_cautions(set_ups, [group.settings for group in groups]),
    ]
    return [Note(text, "warning") for text in texts]


def speed_cautions(speeds_m_s: Sequence[float | None], each: str) -> Iterator[str]:
    """Say once that speed may be the cause. `each` is what has one of these speeds."""
    known = [speed for speed in speeds_m_s if speed is not None]
    if known and max(known) > (1 + SPEED_TOLERANCE) * min(known):
        told = " against ".join(f"{speed:.2f}" for speed in known)
        told = f"{min(known):.2f} to {max(known):.2f}" if len(known) > 2 else told
        yield f"The speeds differ ({told} m/s). Nearly every measure changes with speed alone."
    elif len(known) < len(speeds_m_s):
        yield f"Speed is not known for every {each}. Nearly every measure changes with speed."


def set_up_cautions(
    set_ups: Sequence[tuple[str, SetUp]], settings: Sequence[Mapping[str, Frozen]]
) -> Iterator[str]:
    """Each set-up comes with the name by which a warning knows it. `settings` are by section."""
    if sets := _differing(own.marker_set for _, own in set_ups):
        yield f"The marker sets differ ({sets}), which shifts angles and distances."
    if surfaces := _differing(own.surface for _, own in set_ups):
        yield f"The surfaces differ ({surfaces})."
    if sources := _differing(own.event_source for _, own in set_ups):
        yield f"Events come from different sources ({sources}), which shifts contact times."
    if sections := [s for s, first in settings[0].items() if any(o[s] != first for o in settings)]:
        yield f"The sessions have different settings for {listed(sections).replace('_', ' ')}."
    if doubted := dict.fromkeys(name for name, own in set_ups if own.doubted):
        yield f"There are warnings about the data of {listed(doubted, _MOST_NAMED)}."


def _differing(values: Iterable[str]) -> str:
    known = [text for text in dict.fromkeys(values) if text not in ("", "unknown")]
    return " against ".join(known) if len(known) > 1 else ""


def _trial_speeds(group: Group) -> list[float]:
    tables = [gait.strides for gait in group.passes.gaits]
    means = [table.loc[~table["excluded"], "speed_m_s"].mean() for table in tables]
    return [float(mean) for mean in means if np.isfinite(mean)]


def _mixtures(groups: Sequence[Group]) -> Iterator[str]:
    for group in groups:
        speeds = _trial_speeds(group)
        if {"walking", "running"} <= {gait.kind for gait in group.passes.gaits}:
            yield f"{group.name} mixes walking with running."
        elif speeds and np.ptp(speeds) > _SPEED_SPREAD * max(min(speeds), 1.0):
            yield f"{group.name} mixes speeds from {min(speeds):.2f} to {max(speeds):.2f} m/s."
