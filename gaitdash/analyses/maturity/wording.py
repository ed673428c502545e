"""The finding and key numbers of one patient against a reference."""

from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np
import pandas as pd

from gaitdash.analyses.base import KeyNumber
from gaitdash.analyses.features import FEATURES
from gaitdash.analyses.maturity.comparison import Comparison
from gaitdash.analyses.maturity.legs import Beyond, Leg, Verdict, legs_of, worst_first
from gaitdash.analyses.maturity.remarks import span_text
from gaitdash.analyses.maturity.settings import PATTERNS
from gaitdash.numerics import GRAVITY_M_S2
from gaitdash.recording.events import OTHER_SIDE
from gaitdash.recording.notes import Note
from gaitdash.wording import capitalised, counted, listed

Words = tuple[str, tuple[KeyNumber, ...]]

VERDICTS: dict[Verdict, str] = {
    "outside": "Outside",
    "borderline": "Borderline",
    "within": "Within",
    "": "No verdict",
}

BUILT_IN = "the built-in reference"

_LAST_DIGIT_M_S = 0.01
_LIES = {"outside": "outside", "borderline": "at the edge of", "within": "within"}


def of_patient(strides: pd.DataFrame, comparisons: Mapping[str, Comparison]) -> Words:
    """Only strides at a speed that the reference covers get a verdict.

    Conditions are never averaged: the mean of a slow and a fast walk describes neither. The one
    with the worst verdict is said.
    """
    compared = strides.dropna(subset="deviation")
    legs = legs_of(compared, comparisons)
    judged = [leg for leg in legs if leg.verdict]
    unjudged = _no_verdict(compared[~compared["speed_covered"].astype(bool)], comparisons)
    if compared["session_key"].nunique() > 1:
        return f"{_of_many(judged)} {unjudged}".strip(), ()
    if not judged:
        return unjudged, _numbers(legs)
    worst = worst_first(judged)[0]
    own = [leg for leg in judged if leg.condition == worst.condition]
    others = [leg for leg in judged if leg.condition != worst.condition]
    where = f"in “{worst.pool}”, " if others and worst.verdict != "within" else ""
    said = _verdict(own if where else judged, comparisons)
    second = next((feature_text(leg, leg.beyond[0]) for leg in worst_first(own) if leg.beyond), "")
    if where and not second:
        also = {leg.pool for leg in others if leg.verdict != "within"}
        second = f"A leg is not within it in {listed(sorted(also), 3)} either." if also else ""
    if worst.verdict == "outside" and comparisons[worst.pattern].reference.matched:
        second = second or unjudged or "No single feature is beyond its limit on average."
    return f"{capitalised(where + said)} {second or unjudged}".strip(), _numbers(legs)


def leg_name(side: str) -> str:
    return f"{side} leg" if side else "leg"


def _verdict(legs: Sequence[Leg], comparisons: Mapping[str, Comparison]) -> str:
    """Each leg has one verdict in all of these."""
    patterns = list(dict.fromkeys(leg.pattern for leg in legs))
    found = [comparisons[pattern] for pattern in patterns]
    conditions = len({leg.condition for leg in legs})
    adults = f"the range of adult {listed(patterns)}"
    if unmatched := [own.source for own in found if not own.reference.matched]:
        adults += f" in {unmatched[0]} (not matched to speed)"
    else:
        sources = {own.source for own in found}
        adults += " at the same speed"
        adults += f" in {sources.pop()}" if len(sources) == 1 and BUILT_IN not in sources else ""
    adults += f", in all {conditions} conditions" if conditions > 2 else ""
    if few := [len(own.expected.features) for own in found if own.coverage_notes]:
        adults += f", going by only {min(few)} features"
    first, *rest = {leg.side: leg for leg in worst_first(legs)}.values()
    lies = _LIES[first.verdict]
    if rest and rest[0].verdict == first.verdict:
        return f"both legs lie {lies} {adults} ({shares(legs)})."
    own = [leg for leg in legs if leg.side == first.side]
    said = f"the {leg_name(first.side)} lies {lies} {adults} ({shares(own)})"
    if rest:
        return f"{said}, and the {leg_name(rest[0].side)} {_LIES[rest[0].verdict]} it."
    other = f"; the {OTHER_SIDE[first.side]} has no stride that can be judged" * bool(first.side)
    return f"{said}{other}."


def feature_text(leg: Leg, found: Beyond) -> str:
    feature = FEATURES[found.feature]
    whose = f"The {leg_name(leg.side)}'s"
    if found.feature.startswith(("pelvis", "trunk")):
        whose = f"In the {leg_name(leg.side)}'s strides, the"
    said = f"{whose} {feature.label.lower()} is {feature.text(found.value)}"
    if found.other_leg is None:
        way = "above" if found.value > found.adult else "below"
        return (
            f"{said}, {way} the limit of {feature.text(found.limit)} (adults: "
            f"{feature.text(found.adult)})."
        )
    return (
        f"{said}, against {feature.text(found.other_leg)} on the {OTHER_SIDE[leg.side]}; healthy "
        f"legs differ by up to {feature.text(abs(found.limit - found.other_leg))}."
    )


def _of_many(legs: Sequence[Leg]) -> str:
    sessions = {leg.session_key for leg in legs}
    outside = {leg.session_key for leg in legs if leg.verdict == "outside"}
    said = f"{len(outside) or 'none'} of {counted(len(sessions), 'session')}"
    return f"A leg lies outside the adult range in {said}." if legs else ""


def _numbers(legs: Sequence[Leg]) -> tuple[KeyNumber, ...]:
    """Give each leg's worst verdict in each gait, with the condition where others differ."""
    numbers = []
    for pattern, side in product(PATTERNS, sorted({leg.side for leg in legs})):
        if own := worst_first(leg for leg in legs if (leg.pattern, leg.side) == (pattern, side)):
            worst = own[0]
            judged = [leg for leg in own if leg.verdict]
            alike = all(leg.verdict == worst.verdict for leg in judged)
            label = f"{capitalised(leg_name(side))}, {pattern if alike else worst.pool}"
            detail = shares(judged if alike else [worst])
            numbers.append(KeyNumber(label, VERDICTS[worst.verdict], detail))
    return tuple(numbers)


def shares(legs: Sequence[Leg]) -> str:
    within, judged = sum(leg.n_within for leg in legs), sum(leg.n_judged for leg in legs)
    return f"{within:,} of {counted(judged, 'stride')} within" if judged else "speed not covered"


def _no_verdict(strides: pd.DataFrame, comparisons: Mapping[str, Comparison]) -> str:
    parts = [
        _uncovered(own, str(pattern), comparisons[str(pattern)])
        for pattern, own in list(strides.groupby("compared_with"))[::-1]
    ]
    return f"There is no verdict on {', or on '.join(parts)}." if parts else ""


def _uncovered(strides: pd.DataFrame, pattern: str, found: Comparison) -> str:
    said = f"{count_of(strides)} of {pattern}"
    speeds = strides.groupby(["session_key", "trial"])["speed_m_s"].mean().dropna()
    if speeds.empty:
        return f"{said}, since the speed is unknown"
    said += f" at {span_text(speeds)} m/s"
    if strides["session_key"].nunique() > 1:
        return f"{said}, which the reference does not cover"
    span, whom = found.reference.covered_speeds_m_s, ""
    if matched := found.reference.matched:
        if np.isnan(leg_m := strides["leg_length_m"].mean()):
            return f"{said}, since the leg length is unknown"
        low, high = np.multiply(matched.speeds, np.sqrt(GRAVITY_M_S2 * leg_m))
        span, whom = (low, high), " at this leg length"
    if not span:
        return said
    # Rounded inward, so that a speed just beyond an end does not print as that end.
    inner = span_text((span[0] + _LAST_DIGIT_M_S, span[1] - _LAST_DIGIT_M_S))
    return f"{said}, since the reference covers {inner} m/s{whom}"


def count_of(strides: pd.DataFrame) -> str:
    return counted(len(strides), "stride")


def not_compared(comparison: Comparison, pattern: str) -> list[Note]:
    return left_out(comparison.left_out, f"the comparison of {pattern}")


def left_out(reasons: Mapping[str, str], what: str) -> list[Note]:
    themes = pd.Series([FEATURES[name].theme.lower() for name in reasons], dtype=str)
    parts = ", ".join(f"{theme} ({count})" for theme, count in themes.value_counts().items())
    text = f"Left out of {what}: {counted(len(reasons), 'feature')}, of {parts}."
    return [Note(text)] if reasons else []
