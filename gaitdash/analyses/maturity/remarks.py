"""What could pass for immaturity, said beside the result."""

from collections.abc import Iterable

import pandas as pd

from gaitdash.analyses.maturity.matched import Matched
from gaitdash.analyses.maturity.reference import PatternReference
from gaitdash.analyses.maturity.strides import Strides
from gaitdash.recording.notes import Note
from gaitdash.wording import capitalised, counted, listed

RELIABLE_ADULTS = 10


def mixed_markers(rows: pd.DataFrame, references: Iterable[PatternReference]) -> list[Note]:
    """Warn of several marker sets, unless `against` does or a reference allows for them."""
    sets = set(rows["marker_set"]) - {""}
    if len(sets) < 2 or any(sets - set(reference.marker_sets) for reference in references):
        return []
    text = (
        f"These trials mix marker sets ({_quoted(sorted(sets))}). Markers in other places shift "
        "the angles, so a difference between strides may be one of marker set."
    )
    return [Note(text, "warning")]


def about_trials(strides: Strides) -> list[Note]:
    rows, notes = strides.rows, []
    if rows["simulated"].nunique() > 1:
        text = "Simulated and real strides are mixed here, and they differ for that reason alone."
        notes.append(Note(text, "warning"))
    if strides.lacking:
        text = "Left out, for want of a stride of forward walking or running"
        notes.append(Note(f"{text}: {listed(sorted(strides.lacking), 3)}."))
    return notes


def against(
    rows: pd.DataFrame, pattern: str, reference: PatternReference, source: str
) -> list[Note]:
    """Warn of each way in which the recordings differ from the reference's."""
    texts, matched = [], reference.matched
    if not matched:
        texts.append(
            f"{capitalised(source)} is not matched to speed for {pattern}, so speed, body size and "
            "the marker set can each pass for immaturity, and no feature is named. Freeze it "
            "again, with each adult's speed and leg length known."
        )
    if (others := _other_marker_sets(rows, reference)) and not (matched and matched.other_labs):
        texts.append(
            f"The marker set ({_quoted(others)}) differs from that of {pattern} in {source} "
            f"({_quoted(reference.marker_sets) or 'none'}), whose limits are untested in other "
            "labs. A reference frozen from your own lab's adults avoids this."
        )
    if matched and _rests_on_one(rows, matched):
        texts.append(
            f"Only one person in {source} was {pattern} this slowly or this fast, so a verdict "
            "of outside is less certain than usual."
        )
    if reference.simulated != rows["simulated"].any():
        made_up = "The reference is" if reference.simulated else "These strides are"
        texts.append(f"{made_up} simulated and the other side is real, so deviation means little.")
    notes = [Note(text, "warning") for text in texts] + few_adults(reference, pattern)
    if len(odd := rows[~rows["speed_covered"].astype(bool)]):
        several = rows["participant"].nunique() > 1
        trials = odd.drop_duplicates(["session_key", "trial"])
        text = (
            f"There is no verdict on {counted(len(trials), 'trial')} "
            f"({listed(trials['participant' if several else 'trial'].unique(), 3)}), whose speed "
            f"of {pattern} {source} does not cover. Their deviation includes the effect of speed."
        )
        notes.append(Note(text))
    return notes


def _rests_on_one(rows: pd.DataFrame, matched: Matched) -> bool:
    """Say whether a trial is mostly outside the range at a speed that only one adult reached."""
    judged = rows[rows["speed_covered"].astype(bool)].astype({"within_adult_range": float})
    trials = judged.groupby(["session_key", "trial"])[
        ["relative_speed", "within_adult_range"]
    ].mean()
    rare = ~trials["relative_speed"].between(*matched.shared_speeds)
    return bool((rare & (trials["within_adult_range"] <= 0.5)).any())


def _other_marker_sets(rows: pd.DataFrame, reference: PatternReference) -> list[str]:
    return sorted(set(rows["marker_set"]) - {"", *reference.marker_sets})


def not_on_map(table: pd.DataFrame) -> list[Note]:
    """Name the strides of the table "maturity" that lack features; warn if a whole session does."""
    lost, placed = (table[table["left_out"] == reason] for reason in ("lacks features", ""))
    if lost.empty:
        return []
    whole = set(lost["session_key"]) - set(placed["session_key"])
    several = table["participant"].nunique() > 1
    where = lost["participant"] + " / " + lost["trial"] if several else lost["trial"]
    text = (
        f"Not on the map, for want of features that the others have: "
        f"{counted(len(lost), 'stride')} of {listed(sorted(set(where)), 3)}."
    )
    return [Note(text, "warning" if whole else "info")]


def mixed_clusters(clusters: pd.Series, patterns: pd.Series) -> list[Note]:
    """Warn when a cluster holds over a tenth of the adults' walking and of their running."""
    shares = pd.crosstab(clusters, patterns, normalize="columns") if len(clusters) else None
    if shares is None or shares.shape[1] < 2 or not (shares > 0.1).all(axis=1).any():
        return []
    text = (
        "The clusters do not keep the adults' walking and running apart, so do not read them as "
        "gaits, and enter each trial's condition. More clusters, or similar numbers of walking "
        "and running strides, may part them."
    )
    return [Note(text, "warning")]


def few_adults(reference: PatternReference, pattern: str) -> list[Note]:
    text = (
        f"The adult range for {pattern} rests on only {len(reference.adults)} adults, so it is "
        "wide and uncertain."
    )
    return [Note(text)] if len(reference.adults) < RELIABLE_ADULTS else []


def coverage(used: int, possible: int, pattern: str) -> list[Note]:
    text = (
        f"Only {used} of the {possible} features of the {pattern} reference could be compared, so "
        "the result covers part of the gait and places on the reference's map are rough."
    )
    return [Note(text, "warning")] if used < possible / 2 else []


def span_text(values: Iterable[float]) -> str:
    ordered = sorted(values)
    return " to ".join(dict.fromkeys(f"{value:.2f}" for value in (ordered[0], ordered[-1])))


def _quoted(names: Iterable[str]) -> str:
    return ", ".join(f"“{name}”" for name in names)
