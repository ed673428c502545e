"""The finding of the growth charts, and what they lack."""

import pandas as pd

from gaitdash.analyses.growth.charts import BAND_PCT
from gaitdash.analyses.growth.measures import CHARTED, RAW, SCALED
from gaitdash.analyses.growth.placing import ADULT, UNUSUAL_PCT
from gaitdash.analyses.spatiotemporal.measures import CADENCE
from gaitdash.recording.notes import Note
from gaitdash.wording import counted, listed, uncapitalised

BAND = "{}th to {}th percentile".format(*BAND_PCT)
_MOST_NAMED = 3
_RAW_OF = {own.column: raw.column for own, raw in zip(SCALED, RAW[1:], strict=True)}


def percentile_text(percentile: float) -> str:
    """Return "42nd percentile". The tails rest on too few children to be told apart."""
    if percentile < UNUSUAL_PCT:
        return "below the 1st percentile"
    if percentile > 100 - UNUSUAL_PCT:
        return "above the 99th percentile"
    # What lies outside the band is never rounded onto its edge.
    low, high = BAND_PCT
    rank = round(percentile)
    rank += (rank == high < percentile) - (rank == low > percentile)
    ending = "th" if rank in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(rank % 10, "th")
    return f"{rank}{ending} percentile"


def why_none(rows: pd.DataFrame) -> str:
    """Give the main reason why none of these rows has a percentile: that of the cadence."""
    reasons = rows.loc[(rows["measure"] == CADENCE.column) & (rows["reason"] != ADULT), "reason"]
    return str(reasons.mode()[0]) if len(reasons) else ADULT


def _without_percentiles(rows: pd.DataFrame) -> str:
    return f"There are no percentiles. {why_none(rows)}"


def of_condition(rows: pd.DataFrame) -> str:
    """Describe one condition of one visit."""
    placed = rows.dropna(subset="percentile")
    if placed.empty:
        return _without_percentiles(rows)
    age = f"At {placed['age_years'].iloc[0]:.1f} years"
    outside = placed[~placed["percentile"].between(*BAND_PCT)]
    if outside.empty:
        which = listed(_labels(_each_once(placed)))
        verb = "are" if len(_each_once(placed)) > 1 else "is"
        return f"{age}, {which} {verb} within the {BAND} of healthy children."
    if len(unusual := outside[outside["unusual"]]):
        named = _each_once(unusual)
        verb = "stand" if len(named) > 1 else "stands"
        return f"{age}, {listed(_described(named))} {verb} out from healthy children's."
    named = _each_once(outside)
    verb = "lie" if len(named) > 1 else "lies"
    why = "Among several measures, that also happens in healthy children."
    if any(named["caution"]) and named["percentile"].max() > 100 - UNUSUAL_PCT:
        why = "Error in the timing of the contacts may explain that."
    return f"{age}, {listed(_described(named))} {verb} outside the {BAND}. {why}"


def of_study(rows: pd.DataFrame) -> str:
    """Describe the main conditions of several participants' visits."""
    placed = rows.dropna(subset="percentile")
    if placed.empty:
        return _without_percentiles(rows)
    visits, every = placed["session_key"].nunique(), rows["session_key"].nunique()
    inside = placed["percentile"].between(*BAND_PCT).mean()
    unusual = placed[placed["unusual"]].drop_duplicates("session_key")
    names = (" / ".join(filter(None, own)) for own in unusual[["participant", "session"]].values)
    which = f"A measure stands out in {counted(len(unusual), 'visit')}: "
    which += listed(names, _MOST_NAMED)
    return (
        f"The charts hold {visits} of {counted(every, 'visit')}, and {inside:.0%} of their values "
        f"lie within the {BAND} of healthy children. "
        f"{which if len(unusual) else 'No measure stands out'}."
    )


def lacks(rows: pd.DataFrame) -> list[str]:
    """Return a sentence for each reason why some measures of a condition have no percentile."""
    return [
        f"No percentile for {listed(_labels(own))}: {uncapitalised(str(reason))}"
        for reason, own in rows[rows["reason"] != ""].groupby("reason", sort=False)
    ]


def lacks_of_study(rows: pd.DataFrame) -> list[str]:
    children = rows[rows["reason"] != ADULT]
    if children["percentile"].isna().all() or children["percentile"].notna().all():
        return []
    lacking = children.loc[children["percentile"].isna(), "session_key"].nunique()
    return [
        f"A measure has no percentile in {counted(lacking, 'visit')}. The column reason of "
        "growth.csv says why."
    ]


def cautions(rows: pd.DataFrame) -> list[Note]:
    """Return what a reader of these percentiles should know. None of it is a fault of the data."""
    placed = rows.dropna(subset="percentile")
    texts = [text for text in placed["caution"] if text]
    if placed["session_key"].nunique() > 1 and texts:
        texts = [
            "Error in the timing of the contacts may raise stride-time variability in "
            f"{counted(len(texts), 'condition')}: see the column caution of growth.csv."
        ]
    if placed["assumed"].any():
        texts.append(
            "The recording does not show both gait and surface, so it is taken for walking "
            "overground. If it was running or on a treadmill, enter that as its condition."
        )
    return [Note(text) for text in texts]


def _each_once(rows: pd.DataFrame) -> pd.DataFrame:
    """Leave out a scaled measure that only repeats its raw one."""
    return rows[~rows["measure"].map(_RAW_OF).isin(set(rows["measure"]))]


def _labels(rows: pd.DataFrame) -> list[str]:
    return [uncapitalised(CHARTED[column].label) for column in rows["measure"]]


def _described(rows: pd.DataFrame) -> list[str]:
    return [
        f"{label} ({CHARTED[column].text(value)}, {percentile_text(percentile)})"
        for label, (column, value, percentile) in zip(
            _labels(rows), rows[["measure", "value", "percentile"]].values, strict=True
        )
    ]
