"""How large a change or a side difference must be to mean something, and what healthy people show.

The figures in thresholds.json are fitted to public recordings by `validation/thresholds.py`.
"""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files
from typing import Any

FILE_NAME = "thresholds.json"
GAITS = ("walking", "running")
CHILDREN = "children"
CHILD_UNDER_YEARS = 14
LEAST_CHANGE_SHARE = 0.03
"""Repeats on a treadmill agree more closely than two visits can, so no limit is smaller."""
LEAST_SIDE_SHARE = 0.1
"""A dozen people cannot show how far healthy gait reaches, so no range is narrower than this."""

Fitted = Mapping[str, Mapping[str, Mapping[str, Any]]]
"""By gait and column: "change", "sides" and "range", each with the number of its "people"."""


@dataclass(frozen=True)
class Limit:
    """A `size` in the measure's unit, or if it is `relative`, as a share of the measure's value."""

    size: float
    relative: bool
    source: str

    def at(self, value: float) -> float:
        """Return the size in the measure's unit, where the measure has this value."""
        return self.size * abs(value) if self.relative else self.size


@dataclass(frozen=True)
class HealthyRange:
    """The lowest and the highest mean among the people that `source` describes."""

    low: float
    high: float
    source: str


_SPEED = Limit(0.1, False, "the important difference in walking of Bohannon & Glenney (2014)")
"""It serves for running too, where a treadmill's repeats show no spread to go by."""
_PUBLISHED = {
    "gps_deg": Limit(
        1.6, False, "the important difference in cerebral palsy of Baker et al. (2012)"
    ),
    "gdi": Limit(12.7, False, "the detectable change in cerebral palsy of Rasmussen et al. (2014)"),
}
_JOINT_ANGLE = Limit(4.0, False, "the error between sessions, after McGinley et al. (2009)")
_JOINT_ANGLES = re.compile(r"(hip_flexion|knee_flexion|ankle_dorsiflexion)_\w+_deg")


@cache
def fitted() -> Fitted:
    found: Fitted = json.loads(files(__package__).joinpath(FILE_NAME).read_text(encoding="utf-8"))
    return found


def smallest_change(column: str, kind: str, age_years: float | None = None) -> Limit | None:
    """A gait that is not known, or that has no figure of its own, takes the larger of the two."""
    if column.endswith("speed_m_s"):
        return _SPEED
    if column in _PUBLISHED:
        return _PUBLISHED[column]
    child = age_years is not None and age_years < CHILD_UNDER_YEARS and kind != "running"
    own = (child and _repeats(CHILDREN, column)) or (kind in GAITS and _repeats(kind, column))
    limits = [own] if own else [_repeats(gait, column) for gait in GAITS]
    limits += [_JOINT_ANGLE] if _JOINT_ANGLES.fullmatch(column) else []
    return max(filter(None, limits), key=lambda limit: limit.size, default=None)


def side_limit(column: str, kind: str) -> Limit | None:
    """A relative limit is how much the higher side may exceed the lower."""
    limits = [_limit(gait, column, "sides", "{} healthy people {}") for gait in _gaits(kind)]
    limit = max(filter(None, limits), key=lambda own: own.size, default=None)
    if not limit:
        return None
    # Left and right strides overlap, so a measure of the whole stride hardly differs between them.
    least = smallest_change(column, kind)
    floor = LEAST_SIDE_SHARE if limit.relative else least.size if least else 0.0
    return replace(limit, size=max(limit.size, floor))


def healthy_range(column: str, kind: str) -> HealthyRange | None:
    """The spatiotemporal parameters have none: `analyses.norms` matches theirs on age and speed."""
    if not (entry := fitted().get(kind, {}).get(column, {}).get("range")):
        return None
    speeds = "{:.1f} to {:.1f} m/s".format(*entry["speeds_m_s"])
    source = f"{entry['people']} healthy adults {kind} at {speeds}"
    return HealthyRange(entry["low"], entry["high"], source)


def _gaits(kind: str) -> tuple[str, ...]:
    return (kind,) if kind in GAITS else GAITS


def _repeats(gait: str, column: str) -> Limit | None:
    who = "children walking" if gait == CHILDREN else "people {}"
    return _limit(gait, column, "change", f"repeats within a session by {{}} healthy {who}")


def _limit(gait: str, column: str, what: str, source: str) -> Limit | None:
    if not (entry := fitted().get(gait, {}).get(column, {}).get(what)):
        return None
    text = source.format(entry["people"], gait).replace(" 1 healthy people", " 1 healthy person")
    return Limit(
        max(entry["size"], LEAST_CHANGE_SHARE * entry["relative"]), entry["relative"], text
    )
