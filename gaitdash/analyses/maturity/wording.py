"""The finding and key numbers of one patient against a reference."""

from collections.abc import Mapping

import pandas as pd

from gaitdash.analyses.base import KeyNumber
from gaitdash.analyses.features import FEATURES
from gaitdash.analyses.maturity.comparison import Comparison
from gaitdash.analyses.maturity.remarks import other_marker_sets, span_text
from gaitdash.analyses.maturity.settings import PATTERNS
from gaitdash.analyses.maturity.tables import DEVIATION
from gaitdash.recording.notes import Note
from gaitdash.wording import counted, listed

Words = tuple[str, tuple[KeyNumber, ...]]

_MOST_LISTED = 3


def of_patient(strides: pd.DataFrame, comparisons: Mapping[str, Comparison]) -> Words:
    """Only strides at a speed that the reference covers get a verdict.

    Conditions are never averaged: the mean of a slow and a fast walk describes neither.
    """
    compared = strides.dropna(subset="deviation")
    covered = compared["speed_covered"].astype(bool)
    judged, numbers = compared[covered], []
    for pattern, found in comparisons.items():
        if len(own := compared[compared["compared_with"] == pattern]):
            numbers += _numbers(own, pattern, found)
    if judged.empty:
        return _no_verdict(compared, comparisons), tuple(numbers)
    second = _furthest(judged, comparisons)
    first = _verdict(judged, comparisons, "" if covered.all() else " at the adults' speeds")
    if not second and not covered.all():
        second = f"There is no verdict on {_unjudged(compared[~covered])}."
    return f"{first} {second}".strip(), tuple(numbers)


def is_outside(strides: pd.DataFrame) -> bool:
    """Say whether most of these strides are outside the adult range."""
    return bool(strides["within_adult_range"].mean() < 0.5)


def _numbers(strides: pd.DataFrame, pattern: str, found: Comparison) -> list[KeyNumber]:
    judged = strides[strides["speed_covered"].astype(bool)]
    means = (
        (judged if len(judged) else strides).groupby(["session_key", "pool"])["deviation"].mean()
    )
    ends = dict.fromkeys(map(DEVIATION.number, (means.min(), means.max())))
    limit = f"adult range: up to {DEVIATION.text(found.limit)}"
    basis = f"{len(found.norms.features)} features, {len(found.norms.means)} adults"
    if judged.empty:
        limit, within, basis = "includes the effect of speed", "No verdict", "speed not covered"
    else:
        within = f"{judged['within_adult_range'].mean():.0%}"
    return [
        KeyNumber(f"Deviation, {pattern}", f"{' to '.join(ends)} {DEVIATION.unit}", limit),
        KeyNumber(f"Within the range, {pattern}", within, basis),
    ]


def _verdict(judged: pd.DataFrame, comparisons: Mapping[str, Comparison], which: str) -> str:
    shares: list[str] = []
    sources, doubted = set(), False
    for pattern, found in comparisons.items():
        own = judged[judged["compared_with"] == pattern]
        if own.empty:
            continue
        within = int(own["within_adult_range"].sum())
        shares.append(
            f"{within:,} of {len(own):,} within that of adult {pattern}"
            if shares
            else f"{within:,} of {count_of(own)}{which} {'lies' if within == 1 else 'lie'} within "
            f"the range of adult {pattern}"
        )
        sources.add(found.source)
        doubted |= is_outside(own) and bool(other_marker_sets(own, found.reference))
    source = f" in {sources.pop()}" if len(shares) == 1 else ""
    doubt = ", but the different marker set alone can cause that" * doubted
    return f"{', and '.join(shares)}{source}{doubt}."


def _no_verdict(strides: pd.DataFrame, comparisons: Mapping[str, Comparison]) -> str:
    spans = [
        f"{pattern} at {span_text(span)} m/s"
        for pattern in _speeds(strides)
        if (span := comparisons[pattern].reference.covered_speeds_m_s)
    ]
    covers = f": the reference covers adults {listed(spans)}" * bool(spans)
    return f"There is no verdict on {_unjudged(strides)}{covers}."


def _speeds(strides: pd.DataFrame) -> dict[str, pd.Series]:
    """Return the conditions' mean speeds, each under the gait of most of its strides."""
    pools = strides.groupby(["session_key", "pool"]).agg(
        speed=("speed_m_s", "mean"), pattern=("compared_with", lambda own: own.mode()[0])
    )
    return {
        pattern: own.dropna()
        for pattern in PATTERNS
        if len(own := pools.loc[pools["pattern"] == pattern, "speed"])
    }


def _unjudged(strides: pd.DataFrame) -> str:
    parts = []
    for pattern, speeds in _speeds(strides).items():
        each = dict.fromkeys(f"{speed:.2f}" for speed in sorted(speeds))
        at = listed(each) if len(each) <= _MOST_LISTED else span_text(speeds)
        parts.append(f"{pattern} at {at} m/s" if each else f"{pattern} at an unknown speed")
    return f"{count_of(strides)} of {listed(parts)}"


def _furthest(judged: pd.DataFrame, comparisons: Mapping[str, Comparison]) -> str:
    """Name a feature beyond its limit, or else the condition furthest outside the range."""
    if judged["session_key"].nunique() > 1:
        return ""
    pools = [own for _, own in judged.groupby(["compared_with", "pool"])]
    pools.sort(key=lambda own: -(own["deviation"] / own["adult_limit"]).mean())
    for own in pools:
        if (top := comparisons[own["compared_with"].iloc[0]].unusual_feature(own)) is not None:
            feature = FEATURES[top["feature"]]
            where = f" in “{own['pool'].iloc[0]}”" if len(pools) > 1 else ""
            return (
                f"“{feature.label}” stands out{where}: {feature.text(top['value'])}, against the "
                f"adults' {feature.text(top['adult_mean'])}."
            )
    if len(pools) > 1 and is_outside(pools[0]):
        return f"The condition furthest from adults is “{pools[0]['pool'].iloc[0]}”."
    return ""


def count_of(strides: pd.DataFrame) -> str:
    return counted(len(strides), "simulated stride" if strides["simulated"].all() else "stride")


def not_compared(comparison: Comparison, pattern: str) -> list[Note]:
    return left_out(comparison.left_out, f"the comparison of {pattern}")


def left_out(reasons: Mapping[str, str], what: str) -> list[Note]:
    themes = pd.Series([FEATURES[name].theme.lower() for name in reasons], dtype=str)
    parts = ", ".join(f"{theme} ({count})" for theme, count in themes.value_counts().items())
    text = f"Left out of {what}: {counted(len(reasons), 'feature')}, of {parts}."
    return [Note(text)] if reasons else []
