"""What could pass for immaturity, said beside the result."""

from collections.abc import Iterable

import pandas as pd

from gaitdash.analyses.maturity.reference import PatternReference, Span
from gaitdash.analyses.maturity.strides import Strides
from gaitdash.recording.notes import Note
from gaitdash.wording import counted, listed

RELIABLE_ADULTS = 10
_LEG_TOLERANCE = 0.05


def mixed_markers(rows: pd.DataFrame, references: Iterable[PatternReference]) -> list[Note]:
    """Warn of several marker sets, unless `against` does for one of these references."""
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
    texts = []
    keys = ["participant", "session_key", "trial"]
    trials = rows.groupby(keys)[["speed_m_s", "leg_length_m"]].mean().reset_index()
    several = trials["participant"].nunique() > 1
    speeds, legs = reference.covered_speeds_m_s, reference.span("leg")
    uncovered = rows.loc[~rows["speed_covered"].astype(bool), keys].drop_duplicates().merge(trials)
    odd = [
        f"{counted(len(own), 'trial')} "
        f"({listed(own['participant' if several else 'trial'].unique(), 3)}) is "
        f"{span_text(own['speed_m_s'])} m/s"
        for beyond in _beyond(uncovered["speed_m_s"], speeds)
        if len(own := uncovered[beyond])
    ]
    if speeds and odd:
        texts.append(
            f"The speed of {' and that of '.join(odd)}, outside the {span_text(speeds)} m/s of "
            f"{pattern} in {source}. A different speed alone can pass for immaturity."
        )
    if trials["speed_m_s"].isna().any():
        texts.append("The speed is not always known, so it may differ from the adults'.")
    if others := other_marker_sets(rows, reference):
        texts.append(
            f"The marker set ({_quoted(others)}) differs from that of {pattern} in {source} "
            f"({_quoted(reference.marker_sets) or 'none'}), which can pass for immaturity. A "
            "reference frozen from your own lab's adults avoids this."
        )
    if reference.simulated != rows["simulated"].any():
        made_up = "The reference is" if reference.simulated else "These strides are"
        texts.append(f"{made_up} simulated and the other side is real, so deviation means little.")
    notes = [Note(text, "warning") for text in texts] + few_adults(reference, pattern)
    if any(map(any, _beyond(trials["leg_length_m"], legs, _LEG_TOLERANCE))):
        text = (
            "Leg length is outside the adults' range here, and durations, velocities and forces "
            "change with size alone. The feature set “Size-free” leaves them out."
        )
        notes.append(Note(text))
    return notes


def other_marker_sets(rows: pd.DataFrame, reference: PatternReference) -> list[str]:
    return sorted(set(rows["marker_set"]) - {"", *reference.marker_sets})


def speed_covered(rows: pd.DataFrame, reference: PatternReference) -> pd.Series:
    """Say for each stride whether its condition's mean speed is known to be covered."""
    speeds = rows.groupby(["session_key", "pool"])["speed_m_s"].transform("mean")
    span = reference.covered_speeds_m_s
    return speeds.between(*span) if span else pd.Series(True, index=rows.index)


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


def _beyond(values: pd.Series, span: Span | None, tolerance: float = 0) -> list[pd.Series]:
    if span is None:
        return []
    low, high = span[0] * (1 - tolerance), span[1] * (1 + tolerance)
    return [values < low, values > high]


def span_text(values: Iterable[float]) -> str:
    ordered = sorted(values)
    return " to ".join(dict.fromkeys(f"{value:.2f}" for value in (ordered[0], ordered[-1])))


def _quoted(names: Iterable[str]) -> str:
    return ", ".join(f"“{name}”" for name in names)
