"""Finds the condition of one visit that repeats a condition of another."""

import math
from collections.abc import Sequence

from gaitdash.analyses.conditions.sorting import Condition, usual_condition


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


def paired_conditions(
    before: Sequence[Condition], after: Sequence[Condition]
) -> list[tuple[Condition, Condition]]:
    """Pair the later visit's usual condition, and then those that are each other's best match.

    Where nothing matches, the usual conditions of the two visits are paired all the same.
    """
    before, rest = ([own for own in visit if own.strides] for visit in (before, after))
    pairs: list[tuple[Condition, Condition]] = []
    later, fallback = list(rest), (usual_condition(before), usual_condition(rest))
    while own := usual_condition(rest):
        rest.remove(own)
        match = matching_condition(own, before)
        if match and (not pairs or matching_condition(match, later) is own):
            pairs.append((match, own))
    return pairs or ([(fallback[0], fallback[1])] if fallback[0] and fallback[1] else [])


def speed_gap_m_s(first: Condition, second: Condition) -> float:
    if first.speed_m_s is None or second.speed_m_s is None:
        return math.inf
    return abs(first.speed_m_s - second.speed_m_s)
