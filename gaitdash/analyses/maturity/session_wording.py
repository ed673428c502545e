"""The finding and key numbers of one session on a study's map."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from gaitdash.analyses.base import KeyNumber
from gaitdash.analyses.maturity.settings import PATTERNS
from gaitdash.analyses.maturity.study import StudyMap
from gaitdash.analyses.maturity.study_wording import doubt_on_clusters
from gaitdash.analyses.maturity.tables import AGE, DISTANCE, in_visit_order
from gaitdash.analyses.maturity.wording import Words
from gaitdash.wording import listed

_ALL, _MOST = 0.9, 2 / 3


def in_study(own: pd.DataFrame, sessions: pd.DataFrame, study: StudyMap) -> Words:
    """`own` are the session's strides, and `sessions` is the table "maturity_sessions"."""
    key, participant = own[["session_key", "participant"]].iloc[0]
    visits = in_visit_order(sessions[sessions["participant"] == participant])
    distances, numbers = {}, []
    for pattern, strides in by_pattern(own).items():
        if pattern in study.ranked:
            path = visits[visits["compared_with"] == pattern]
            earlier = path[~(path["session_key"] == key).cummax()]
            adults = sessions[sessions["adult"] & (sessions["compared_with"] == pattern)]
            distances[pattern] = distance_in(strides, pattern) + _at_first(earlier)
            numbers.append(distance_number(strides, pattern, adults[DISTANCE.column].mean()))
    first = on_clusters(own, study.clusters, doubt_on_clusters(study.sorting), "the study")
    second = on_distance(own, distances, study.unranked)
    return f"{first} {second}".strip(), (*numbers, *cluster_numbers(own, study.clusters))


def by_pattern(strides: pd.DataFrame) -> dict[str, pd.DataFrame]:
    return {p: own for p in PATTERNS if len(own := strides[strides["compared_with"] == p])}


def on_clusters(strides: pd.DataFrame, clusters: int, doubt: str, study: str) -> str:
    if clusters == 1:
        return f"The strides of {study} count as one cluster, so there is no group to belong to."
    places = {pattern: _place(own) for pattern, own in by_pattern(strides).items()}
    if not places:
        return ""
    (first, where), *rest = places.items()
    where = where.replace("in “", f"in {study}'s cluster{'s' * ('%)' in where)} “", 1)
    if len(places) > 1 and len(set(places.values())) == 1:
        text = f"The strides of both gaits lie {where}"
    else:
        text = f"The {first} strides lie {where}" + "".join(
            f", and the {p} strides {w}" for p, w in rest
        )
    return f"{text}{f', but the clusters {doubt}' * bool(doubt)}."


def on_distance(
    strides: pd.DataFrame, distances: Mapping[str, str], unranked: Mapping[Any, str]
) -> str:
    """`distances` has the words for each gait pattern in which distance means something."""
    reasons = {p: unranked.get(p) for p in by_pattern(strides) if p not in distances}
    if distances:
        rest = "".join(f"; in {pattern} it means little here" for pattern in reasons)
        return f"Distance to adults is {listed(distances.values())}{rest}."
    why = listed(dict.fromkeys(filter(None, reasons.values())))
    return f"Distance to adults means little here{f', since {why}' * bool(why)}."


def distance_in(strides: pd.DataFrame, pattern: str) -> str:
    return f"{DISTANCE.text(strides[DISTANCE.column].mean())} in {pattern}"


def distance_number(strides: pd.DataFrame, pattern: str, among_adults: float) -> KeyNumber:
    return KeyNumber(
        f"{DISTANCE.label}, {pattern}",
        DISTANCE.text(strides[DISTANCE.column].mean()),
        f"from 0 to 2; {DISTANCE.text(among_adults)} among adults",
    )


def cluster_numbers(strides: pd.DataFrame, clusters: int) -> list[KeyNumber]:
    return [
        KeyNumber(f"{pattern.capitalize()} strides in cluster {number}", f"{share:.0%}", name)
        for pattern, own in by_pattern(strides).items()
        for (number, name), share in _shares(own)[: clusters > 1]
    ]


def _shares(strides: pd.DataFrame) -> list[tuple[tuple[int, str], float]]:
    shares = strides[["cluster", "cluster_name"]].value_counts(normalize=True)
    return list(zip(shares.index, shares, strict=True))


def _place(strides: pd.DataFrame) -> str:
    shares = _shares(strides)
    (_, name), share = shares[0]
    if share >= _MOST:
        return f"{'mostly ' * (share < _ALL)}in “{name}”"
    return "in " + " and ".join(f"“{name}” ({share:.0%})" for (_, name), share in shares[:2])


def _at_first(earlier: pd.DataFrame) -> str:
    if earlier.empty:
        return ""
    first = earlier.iloc[0]
    age = first["age_years"]
    when = f"at age {AGE.number(age)}" if age >= 0 else f"in “{first['session']}”"
    return f" ({DISTANCE.text(first[DISTANCE.column])} {when})"
