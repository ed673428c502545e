"""Finds the condition of one visit that repeats a condition of another."""

import math
from collections.abc import Sequence

from gaitdash.analyses.conditions.sorting import Condition


def matching_condition(model: Condition, candidates: Sequence[Condition]) -> Condition | None:
    """Return the one with the same entered name, or else of the same gait; the nearest in speed."""
    alike = [own for own in candidates if model.entered and own.entered == model.entered]
    alike = alike or [own for own in candidates if own.kind == model.kind]
    alike = alike or [own for own in candidates if "unknown" in (own.kind, model.kind)]
    return min(
        alike,
        key=lambda own: (not own.strides, speed_gap_m_s(own, model), -own.strides),
        default=None,
    )


def speed_gap_m_s(first: Condition, second: Condition) -> float:
    if first.speed_m_s is None or second.speed_m_s is None:
        return math.inf
    return abs(first.speed_m_s - second.speed_m_s)
