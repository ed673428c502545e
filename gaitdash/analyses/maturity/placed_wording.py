"""The finding, key numbers and notes of strides on the map of a frozen study."""

import pandas as pd

from gaitdash.analyses.maturity import session_wording
from gaitdash.analyses.maturity.frozen_study import FrozenStudy, children
from gaitdash.analyses.maturity.placing import Placement
from gaitdash.analyses.maturity.tables import DISTANCE
from gaitdash.analyses.maturity.wording import Words, count_of
from gaitdash.recording.notes import Note
from gaitdash.wording import counted, listed

AGE_SHARE, LEAST_YEARS = 0.2, 0.25
"""Children are of one's age within this share of it, or within so many years."""


def with_place(verdict: Words, strides: pd.DataFrame, placement: Placement) -> Words:
    """Put the place on the map before the words on the adult range."""
    finding, numbers = _of_session(strides, placement)
    return f"{finding} {verdict[0]}", (*numbers, *verdict[1])


def age_window(age_years: float) -> tuple[float, float]:
    reach = max(AGE_SHARE * age_years, LEAST_YEARS)
    return round(max(age_years - reach, 0), 1), round(age_years + reach, 1)


def like_study(strides: pd.DataFrame) -> pd.DataFrame:
    return strides[~strides["unlike_study"].astype(bool)]


def _of_session(strides: pd.DataFrame, placement: Placement) -> Words:
    study, alike = placement.study, like_study(strides)
    if alike.empty:
        return (
            f"These strides are unlike any in the frozen study “{placement.name}”, so its "
            "clusters and distance to adults do not describe them."
        ), ()
    if (sessions := strides["session_key"].nunique()) > 1:
        return (
            f"The {count_of(strides)} of {sessions} sessions are placed on the map of the frozen "
            f"study “{placement.name}”."
        ), ()
    visits, clusters = study.visit_table(), len(study.names)
    ranked = {p: own for p, own in session_wording.by_pattern(alike).items() if p in study.ranked}
    distances: dict[str, str] = {
        p: session_wording.distance_in(own, p) for p, own in ranked.items()
    }
    among = visits[visits["adult"]].groupby("gait")["distance"].mean()
    sentences = [
        session_wording.on_clusters(alike, clusters, study.doubt, "the frozen study"),
        session_wording.on_distance(
            alike, distances, {str(p): r for p, r in study.unranked.items()}
        ),
    ]
    if ranked and not alike["adult"].all():
        sentences.append(_peers(visits, alike["age_years"].mean(), list(ranked)))
    if len(alike) < len(strides):
        sentences.append(f"That leaves out {counted(len(strides) - len(alike), 'stride')} "
                         "unlike any in the study.")  # fmt: skip
    if others := _other_set_up(alike, study):
        sentences.append(f"The study's different {listed(others)} alone can shift this.")
    numbers = [session_wording.distance_number(own, p, among[p]) for p, own in ranked.items()]
    numbers += session_wording.cluster_numbers(alike, clusters)
    return " ".join(filter(None, sentences)), tuple(numbers)


def _peers(visits: pd.DataFrame, age_years: float, patterns: list[str]) -> str:
    """Give the distances of the children of that age, each child once."""
    young = visits[visits["gait"].isin(patterns)].dropna(subset=["age_years", "distance"])
    if young.empty:
        return "The study gives no children's ages to compare with."
    if pd.isna(age_years):
        return "Enter the age to compare with the study's children of that age."
    low, high = age_window(age_years)
    peers = young[young["age_years"].between(low, high)]
    if peers.empty:
        return f"The study has no child aged {low:g} to {high:g} to compare with."
    spans = []
    for pattern in patterns:
        each = peers[peers["gait"] == pattern].groupby("person")["distance"].mean()
        ends = " to ".join(dict.fromkeys(map(DISTANCE.text, (each.min(), each.max()))))
        fewer = f" ({len(each)} of them)" * (len(each) < peers["person"].nunique())
        spans.append(f"{ends} in {pattern}{fewer}" if len(each) else f"unknown in {pattern}")
    return f"For the {children(peers)} in that study it is {listed(spans)}."


def _other_set_up(strides: pd.DataFrame, study: FrozenStudy) -> dict[str, list[str]]:
    """Return the marker sets and surfaces that the study is known not to have."""
    known = {"marker_set": study.marker_sets, "surface": study.surfaces}
    return {
        column.replace("_", " "): others
        for column, theirs in known.items()
        if theirs and (others := sorted(set(strides[column]) - {"", "unknown", *theirs}))
    }


def notes(strides: pd.DataFrame, placement: Placement) -> list[Note]:
    """Say what could make a place on this map misleading."""
    study, source, texts = placement.study, f"the frozen study “{placement.name}”", []
    if len(unlike := strides[strides["unlike_study"].astype(bool)]):
        texts.append(
            f"The strides of {listed(unlike['trial'].unique(), 3)} are unlike any in {source}, as "
            "with another lab, age, speed or gait, or a disorder. Their exported cluster is only "
            "the nearest, and their distance to adults means little."
        )
    for what, others in _other_set_up(strides, study).items():
        texts.append(
            f"The {what} ({listed(others)}) differs from that of {source}. That alone can move "
            "strides on its map, and into another cluster."
        )
    if study.simulated != strides["simulated"].any():
        made_up = "the study is" if study.simulated else "these strides are"
        texts.append(f"A place on the map of {source} means little, as only {made_up} simulated.")
    found = [Note(text, "warning") for text in texts]
    if (shared := int(strides["n_shared"].median())) < len(study.features):
        text = (
            f"These strides have {shared} of the {len(study.features)} features of {source}. Their "
            "places are fitted to those, so cluster and distance are approximate."
        )
        found.append(Note(text))
    return found
