"""The finding and key numbers of a maturity map."""

from collections.abc import Mapping

import pandas as pd

from gaitdash.analyses.base import KeyNumber
from gaitdash.analyses.features import FEATURES
from gaitdash.analyses.maturity.comparison import Comparison
from gaitdash.analyses.maturity.study import StudyMap
from gaitdash.analyses.maturity.tables import DEVIATION, DISTANCE
from gaitdash.recording.notes import Note
from gaitdash.wording import counted

Words = tuple[str, tuple[KeyNumber, ...]]

_NOTABLE_Z = 2


def of_patient(
    strides: pd.DataFrame, pools: pd.DataFrame, comparisons: Mapping[str, Comparison]
) -> Words:
    """Conditions are never averaged: the mean of a slow and a fast walk describes neither."""
    judged = strides.dropna(subset="deviation")
    shares: list[str] = []
    numbers, sources = [], set()
    for pattern, found in comparisons.items():
        own, parts = (table[table["compared_with"] == pattern] for table in (judged, pools))
        if own.empty:
            continue
        within = int(own["within_adult_range"].sum())
        shares.append(
            f"{within:,} of {len(own):,} within that of adult {pattern}"
            if shares
            else f"{within:,} of {_strides(own)} {'lies' if within == 1 else 'lie'} within the "
            f"range of adult {pattern}"
        )
        sources.add(found.source)
        ends = map(DEVIATION.number, (parts["deviation"].min(), parts["deviation"].max()))
        span = f"{' to '.join(dict.fromkeys(ends))} {DEVIATION.unit}"
        limit = f"adult range: up to {DEVIATION.text(found.limit)}"
        basis = f"{len(found.norms.features)} features, {len(found.norms.means)} adults"
        numbers += [
            KeyNumber(f"Deviation, {pattern}", span, limit),
            KeyNumber(f"Within the range, {pattern}", f"{within / len(own):.0%}", basis),
        ]
    source = f" in {sources.pop()}" if len(shares) == 1 else ""
    sentences = [f"{', and '.join(shares)}{source}."]
    if len(pools) == 1:
        sentences += _furthest(comparisons[pools["compared_with"].iloc[0]].drivers(judged.index))
    elif judged["session_key"].nunique() == 1 and pools["pool"].nunique() > 1:
        furthest = pools.loc[(pools["deviation"] / pools["adult_limit"]).idxmax()]
        sentences.append(f"The condition furthest from adults is “{furthest['pool']}”.")
    return " ".join(sentences), tuple(numbers)


def _furthest(drivers: pd.DataFrame) -> list[str]:
    top = drivers.iloc[0]
    feature = FEATURES[top["feature"]]
    text = (
        f"“{feature.label}” differs most: {feature.text(top['value'])}, against the adults' "
        f"{feature.text(top['adult_mean'])}."
    )
    return [text] if abs(top["z"]) >= _NOTABLE_Z else []


def of_study(strides: pd.DataFrame, sessions: pd.DataFrame, found: StudyMap) -> Words:
    people = counted(strides["participant"].nunique(), "participant")
    clusters = counted(found.clusters, "cluster")
    sentences = [f"The {_strides(strides)} of {people} fall into {clusters}."]
    spans = []
    for pattern, own in sessions.dropna(subset=DISTANCE.column).groupby("compared_with"):
        adults, others = (own.loc[own["adult"] == a, DISTANCE.column] for a in (True, False))
        if len(adults) and len(others):
            ends = dict.fromkeys(map(DISTANCE.text, (others.min(), others.max())))
            among = DISTANCE.text(adults.mean())
            spans.append(f"{' to '.join(ends)} in {pattern} ({among} among adults)")
    if spans:
        sentences.append(f"The other sessions' distance to adults is {' and '.join(spans)}.")
    best = max(found.indices, key=found.indices.__getitem__, default=None)
    shares = found.components.variance_pct
    fit = DISTANCE.text(found.tree.cophenetic_correlation)
    numbers = (
        KeyNumber("Clusters", str(found.clusters), f"best index at {best}" if best else ""),
        KeyNumber(
            "Variance on the map", f"{shares.sum():.0f}%", " + ".join(f"{s:.0f}" for s in shares)
        ),
        KeyNumber("Fit of the tree", fit, "cophenetic correlation"),
        KeyNumber(
            "Features", str(len(found.components.features)), f"{len(found.left_out)} left out"
        ),
    )
    return " ".join(sentences), numbers


def _strides(strides: pd.DataFrame) -> str:
    return counted(len(strides), "simulated stride" if strides["simulated"].all() else "stride")


def not_compared(comparison: Comparison, pattern: str) -> list[Note]:
    return left_out(comparison.left_out, f"the comparison of {pattern}")


def left_out(reasons: Mapping[str, str], what: str) -> list[Note]:
    themes = pd.Series([FEATURES[name].theme.lower() for name in reasons], dtype=str)
    parts = ", ".join(f"{theme} ({count})" for theme, count in themes.value_counts().items())
    text = f"Left out of {what}: {counted(len(reasons), 'feature')}, of {parts}."
    return [Note(text)] if reasons else []
