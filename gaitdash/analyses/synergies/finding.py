"""The finding and the key numbers of the synergy analysis."""

from collections.abc import Mapping

import numpy as np

from gaitdash.analyses.base import KeyNumber
from gaitdash.analyses.synergies.legs import leg_name
from gaitdash.analyses.synergies.rank import RULE_NAMES
from gaitdash.analyses.synergies.result import LegResult
from gaitdash.analyses.synergies.settings import SynergySettings
from gaitdash.analyses.synergies.synergy import MIN_BOOTSTRAP_STRIDES
from gaitdash.analyses.synergies.wording import WEAK_MATCH, at_ceiling, rule_used
from gaitdash.recording.events import Side
from gaitdash.wording import counted, listed

Legs = Mapping[Side, LegResult]


def finding(legs: Legs, settings: SynergySettings) -> str:
    """Give the number with its range, then how the legs differ or else the synergies' functions."""
    first = _fixed(legs) if settings.n_synergies else _numbers(legs, settings)
    return f"{first} {_between_legs(legs) or _functions(legs)}".strip()


def key_numbers(legs: Legs, settings: SynergySettings) -> tuple[KeyNumber, ...]:
    numbers = []
    for side, leg in legs.items():
        found, suffix = leg.synergies, f", {side}" if side else ""
        used = f"{len(found.cycles.muscles)} muscles, {counted(_strides(leg), 'stride')}"
        accuracy = f"reconstruction accuracy {found.fit['reconstruction_accuracy']:.0%}"
        rule = RULE_NAMES[rule_used(settings)]
        numbers += [
            KeyNumber(f"Synergies{suffix}", str(found.number), f"{rule}; {used}"),
            KeyNumber(f"Variance accounted for{suffix}", f"{found.fit['vaf']:.1%}", accuracy),
        ]
    return tuple(numbers)


def range_text(leg: LegResult) -> str:
    """Return "3 to 5", "always 4", or "" where the strides were not resampled."""
    if leg.number_range is None:
        return ""
    low, high = leg.number_range
    return f"always {low}" if low == high else f"{low} to {high}"


def numbers_differ(legs: Legs) -> bool:
    """Say whether legs with the same muscles have ranges of their number that do not meet."""
    ranges = [leg.number_range for leg in _pair(legs) if leg.number_range]
    return len(ranges) == 2 and _same_muscles(legs) and max(ranges)[0] > min(ranges)[1]


def unlike_synergies(legs: Legs) -> list[int]:
    """Return the synergies, counted from 0, whose weights differ between the legs.

    A leg with one synergy more has split another, and a few strides give unsteady weights, so
    neither is judged.
    """
    pair = _pair(legs)
    if len({leg.synergies.number for leg in pair}) != 1:
        return []
    if min(map(_strides, pair)) < MIN_BOOTSTRAP_STRIDES:
        return []
    return [int(k) for k in np.flatnonzero(pair[0].similarity < WEAK_MATCH)]


def _fixed(legs: Legs) -> str:
    number = next(iter(legs.values())).synergies.number
    shares = [f"{leg.synergies.fit['vaf']:.1%} in the {leg_name(s)}" for s, leg in legs.items()]
    shares[0] = shares[0].replace(" in ", " of the activity in ", 1)
    verb = "accounts" if number == 1 else "account"
    return f"With the number fixed, {counted(number, 'synergy')} {verb} for {listed(shares)}."


def _numbers(legs: Legs, settings: SynergySettings) -> str:
    (side, leg), *others = legs.items()
    first = f"{counted(leg.synergies.number, 'synergy')}{_doubt(leg, settings, ' on resampling')}"
    if not others:
        return (
            f"The {len(leg.synergies.cycles.muscles)} muscles of the {leg_name(side)} show {first}."
        )
    rest = {s: f"{own.synergies.number}{_doubt(own, settings)}" for s, own in others}
    if set(rest.values()) == {f"{leg.synergies.number}{_doubt(leg, settings)}"}:
        return f"Each leg shows {first}."
    clauses = [f"the {leg_name(s)} {text}" for s, text in rest.items()]
    return f"{listed([f'The {leg_name(side)} shows {first}', *clauses])}."


def _doubt(leg: LegResult, settings: SynergySettings, source: str = "") -> str:
    if at_ceiling(leg, settings):
        below = leg.number_range and leg.number_range[0] < leg.synergies.number
        return (
            f" (the most that the rule can choose{f'; {range_text(leg)}{source}' if below else ''})"
        )
    if leg.number_range:
        return f" ({range_text(leg)}{source})"
    few = _strides(leg) < MIN_BOOTSTRAP_STRIDES
    return f" (uncertain, from {counted(_strides(leg), 'stride')})" if few else ""


def _between_legs(legs: Legs) -> str:
    pair = _pair(legs)
    if len({leg.synergies.number for leg in pair}) > 1:
        if numbers_differ(legs):
            return "The legs differ in number by more than resampling the strides explains."
        if not _same_muscles(legs):
            return "The legs' muscles are not the same, so their numbers cannot be compared."
        if all(leg.number_range for leg in pair):
            return "The ranges overlap, so the legs may not differ in number."
        return "A difference in number can arise by chance."
    if not (unlike := unlike_synergies(legs)):
        return ""
    return (
        f"The legs' muscle weights differ in {'synergies' if unlike[1:] else 'synergy'} "
        f"{listed(k + 1 for k in unlike)} (similarity "
        f"{listed(f'{pair[0].similarity[k]:.2f}' for k in unlike)}), which the placement of "
        "the electrodes can also cause."
    )


def _functions(legs: Legs) -> str:
    each = zip(*(leg.synergies.functions for leg in legs.values()), strict=False)
    named = [f"{k} ({own[0]})" for k, own in enumerate(each, 1) if own[0] and len(set(own)) == 1]
    if not named:
        return ""
    subject = f"Synergies {listed(named)} match" if named[1:] else f"Synergy {named[0]} matches"
    return f"{subject} a usual function{' in both legs' * (len(legs) > 1)}."


def _pair(legs: Legs) -> list[LegResult]:
    return [legs["left"], legs["right"]] if {"left", "right"} <= legs.keys() else []


def _same_muscles(legs: Legs) -> bool:
    return len({frozenset(leg.synergies.cycles.muscles) for leg in _pair(legs)}) == 1


def _strides(leg: LegResult) -> int:
    return int(leg.synergies.cycles.used.sum())
