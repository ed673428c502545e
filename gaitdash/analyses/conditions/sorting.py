"""Sorts a session's trials into conditions: those that repeat one another."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import fmean

from gaitdash.recording.gait import Gait
from gaitdash.wording import capitalised, natural_order

SPEED_RANGE_PCT = 15.0
_SLOW_M_S = 1.0
"""Below this speed the range stops shrinking: nobody repeats 0.3 m/s to within 15%."""

_GAIT_NAMES = {"mixed": "walking and running", "unknown": "moving"}
_USUAL_M_S = {"walking": 1.3, "running": 3.0}
_USUAL_SPREAD = 0.35
"""Strides count for 60% when the logarithm of their speed is this far from the usual one's."""


@dataclass(frozen=True)
class Pace:
    """What tells one trial from another. `condition` is as it was entered."""

    trial: str
    condition: str
    kind: str
    speed_m_s: float | None
    treadmill: bool = False
    stride_s: float = math.nan
    strides: int = 0

    @classmethod
    def of_gait(cls, gait: Gait) -> "Pace":
        trial = gait.trial
        speed_m_s = trial.speed_m_s.value if trial.speed_m_s else None
        return cls(
            trial.name,
            trial.condition,
            gait.kind,
            speed_m_s,
            treadmill=trial.surface == "treadmill",
            stride_s=float(gait.strides["duration_s"].median()) if len(gait.strides) else math.nan,
            strides=int((~gait.strides["excluded"]).sum()),
        )

    @property
    def likely_speed_m_s(self) -> float:
        """The speed, or else a stand-in from stride time: cadence grows as about its root."""
        if self.speed_m_s is not None:
            return self.speed_m_s
        return self.stride_s**-2 if self.stride_s > 0 else 0.0


@dataclass(frozen=True)
class Condition:
    """Trials that repeat one another, with `strides` included strides in all.

    `typical` stands for them where one trial is needed: it has the most strides, and among such
    the median speed. `entered` is the `entered_name` of its trials, and empty where they were
    sorted by gait and speed. `person` is empty unless the session seems to hold several people.
    """

    name: str
    trials: tuple[str, ...]
    typical: str
    kind: str
    speed_m_s: float | None
    strides: int = 0
    entered: str = ""
    person: str = ""

    @property
    def label(self) -> str:
        """The name that tells it from all others of its session, to stand within a sentence."""
        return f"{self.person}: {self.name}" if self.person else self.name

    @property
    def title(self) -> str:
        return capitalised(self.label)

    def resembles(self, pace: Pace) -> bool:
        """Say whether a trial that is in no condition would be near this one."""
        if self.entered != entered_name(pace.condition):
            return False
        own = replace(pace, speed_m_s=self.speed_m_s or pace.speed_m_s)
        is_near = (
            pace.kind in (self.kind, "unknown") and _span_pct(own, pace) <= 2 * SPEED_RANGE_PCT
        )
        return is_near or bool(self.entered and not pace.treadmill)


def entered_name(condition: str) -> str:
    """Return an entered condition without what does not tell it from another: case and spacing."""
    return " ".join(condition.casefold().split())


def sort_trials(paces: Iterable[Pace], range_pct: float = SPEED_RANGE_PCT) -> list[Condition]:
    """Group by the condition entered or, without one, by gait and speed; the slowest first.

    A treadmill's speed is chosen, so there it parts even the trials of one condition.
    """
    alike: dict[tuple[str, str], list[Pace]] = defaultdict(list)
    every = sorted(paces, key=lambda pace: pace.trial)
    for pace in (_with_likely_kind(pace, every, range_pct) for pace in every):
        entered = entered_name(pace.condition)
        alike[entered, "" if entered else pace.kind].append(pace)
    found = []
    for (entered, _), group in alike.items():
        parts = [group]
        if not entered or all(pace.treadmill for pace in group):
            known = [pace for pace in group if pace.speed_m_s is not None]
            unknown = [pace for pace in group if pace.speed_m_s is None]
            parts = _by_speed(known, range_pct) + _by_speed(unknown, range_pct)
        found += [_named(part, with_speed=not entered or len(parts) > 1) for part in parts]
    return sorted(_told_apart(found), key=lambda own: (own.speed_m_s or 0, own.name))


def usual_condition(conditions: Iterable[Condition]) -> Condition | None:
    """Return the one that a visit opens on: that with the most strides near a usual speed."""

    def weight(condition: Condition) -> float:
        usual_m_s, nearness = _USUAL_M_S.get(condition.kind), 0.5
        if usual_m_s and condition.speed_m_s:
            nearness = math.exp(
                -((math.log(condition.speed_m_s / usual_m_s) / _USUAL_SPREAD) ** 2) / 2
            )
        return (condition.strides or len(condition.trials) / 2) * nearness

    return max(conditions, key=weight, default=None)


def nearest_condition(conditions: Iterable[Condition], pace: Pace) -> Condition | None:
    """Return the condition most like a trial that is in none, such as one that was left out."""
    return min(
        conditions,
        key=lambda own: (
            own.entered != entered_name(pace.condition),
            own.kind != pace.kind,
            abs((own.speed_m_s or 0) - (pace.speed_m_s or 0)),
        ),
        default=None,
    )


def _span_pct(first: Pace, second: Pace) -> float:
    slow, fast = sorted((first.likely_speed_m_s, second.likely_speed_m_s))
    return 100 * (fast - slow) / max(fast, _SLOW_M_S)


def _with_likely_kind(pace: Pace, every: Sequence[Pace], range_pct: float) -> Pace:
    """A pass too short to show its gait takes that of a pass at its speed."""
    if pace.kind != "unknown" or pace.speed_m_s is None:
        return pace
    known = (other for other in every if other.kind != "unknown" and other.speed_m_s is not None)
    nearest = min(known, key=lambda other: _span_pct(pace, other), default=pace)
    return replace(pace, kind=nearest.kind) if _span_pct(pace, nearest) <= range_pct else pace


def _by_speed(paces: Sequence[Pace], range_pct: float) -> list[list[Pace]]:
    """Join the two neighbours of least range, while it is allowed: complete linkage."""
    parts = [[pace] for pace in sorted(paces, key=lambda pace: pace.likely_speed_m_s)]
    while len(parts) > 1:
        spans = [_span_pct(slower[0], faster[-1]) for slower, faster in pairwise(parts)]
        if min(spans) > range_pct + 1e-9:
            break
        at = spans.index(min(spans))
        parts[at] += parts.pop(at + 1)
    return parts


def _named(paces: Sequence[Pace], *, with_speed: bool) -> Condition:
    first = paces[0]
    speeds = [pace.speed_m_s for pace in paces if pace.speed_m_s is not None]
    name = " ".join(first.condition.split()) or _GAIT_NAMES.get(first.kind, first.kind)
    if with_speed and speeds:
        span = dict.fromkeys(f"{speed:.1f}" for speed in (min(speeds), max(speeds)))
        name += f" at {'–'.join(span)} m/s"
    most = max(pace.strides for pace in paces)
    longest = sorted((p for p in paces if p.strides == most), key=lambda p: p.likely_speed_m_s)
    return Condition(
        name,
        trials=tuple(sorted((pace.trial for pace in paces), key=natural_order)),
        typical=longest[(len(longest) - 1) // 2].trial,
        kind=next((pace.kind for pace in paces if pace.kind != "unknown"), "unknown"),
        speed_m_s=fmean(speeds) if speeds else None,
        strides=sum(pace.strides for pace in paces),
        entered=entered_name(first.condition),
    )


def _told_apart(found: Sequence[Condition]) -> list[Condition]:
    """Conditions of unknown speed would share a name, so each adds its first trial's."""
    names = [own.name for own in found]
    return [
        replace(own, name=f"{own.name} ({own.trials[0]})") if names.count(own.name) > 1 else own
        for own in found
    ]
