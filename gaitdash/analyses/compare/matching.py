"""Finds the condition of one visit that repeats a condition of another."""

import math
from collections.abc import Mapping

from gaitdash.analyses.conditions.sorting import Condition, entered_name


def matching_condition(
    model: Condition, entered: str, candidates: Mapping[Condition, str]
) -> Condition | None:
    """Return the one with the same entered name, or else of the same gait; the nearest in speed.

    `entered` is the name that was entered for the model, and `candidates` have theirs.
    """
    names = {own: entered_name(name) for own, name in candidates.items()}
    wanted = entered_name(entered)
    alike = [own for own, name in names.items() if wanted and name == wanted]
    alike = alike or [own for own in names if own.kind == model.kind]
    alike = alike or [own for own in names if "unknown" in (own.kind, model.kind)]
    return min(
        alike,
        key=lambda own: (not own.strides, speed_gap_m_s(own, model), -own.strides),
        default=None,
    )


def speed_gap_m_s(first: Condition, second: Condition) -> float:
    if first.speed_m_s is None or second.speed_m_s is None:
        return math.inf
    return abs(first.speed_m_s - second.speed_m_s)
