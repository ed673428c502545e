"""Each stride's burst width and centre of activity, comparable across a study (Bach 2023)."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from gaitdash.analyses.base import TrialRecord
from gaitdash.analyses.group_synergies.members import Filters
from gaitdash.analyses.synergies import shape
from gaitdash.analyses.synergies.legs import LegCycles
from gaitdash.analyses.synergies.tables import COA, FWHM, MAIN_FWHM
from gaitdash.numerics import FloatArray
from gaitdash.recording.gait import STRIDE_KEYS
from gaitdash.recording.measures import Measure
from gaitdash.recording.notes import Note

TIMINGS = {
    FWHM: shape.fwhm_pct,
    MAIN_FWHM: shape.main_peak_fwhm_pct,
    COA: shape.centre_of_activity_pct,
}
_LABELS = {
    FWHM: "Burst width (FWHM)",
    MAIN_FWHM: "Main burst width (FWHM)",
    COA: "Centre of activity",
}


@dataclass(frozen=True, eq=False)
class Timing:
    """`strides` has `session_key`, `trial`, the stride's keys, and a column for each of `measures`.

    `why_not` says, by session, what keeps it from having a value: "no synergies", for one.
    """

    strides: pd.DataFrame
    measures: Mapping[str, Measure]
    why_not: Mapping[str, str]
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True, eq=False)
class RecordedLeg:
    record: TrialRecord
    cycles: LegCycles
    filters: Filters


def column_name(text: str) -> str:
    """Return "tibialis_anterior" for "Tibialis anterior"."""
    return re.sub(r"[\W_]+", "_", text.casefold()).strip("_")


def split_column(column: str) -> tuple[str, str]:
    """Return ("soleus", "fwhm_pct") for "soleus_fwhm_pct"."""
    timing = max((own.column for own in TIMINGS if column.endswith(own.column)), key=len)
    return column.removesuffix(f"_{timing}"), timing


def timing_measures(titles: Mapping[str, str]) -> dict[str, Measure]:
    """Describe the columns of these synergies or muscles, which map their names to titles."""
    return {
        (column := f"{name}_{measure.column}"): replace(
            measure, column=column, label=f"{label} of {title}"
        )
        for name, title in titles.items()
        for measure, label in _LABELS.items()
    }


def stride_rows(
    record: TrialRecord, leg: LegCycles, activity: FloatArray, names: Mapping[int, str]
) -> pd.DataFrame:
    """Measure those rows of `activity` (strides, rows, points) that `names` has a name for."""
    columns = {key: leg.strides[key].array for key in ("trial", *STRIDE_KEYS)}
    values = {measure.column: of(activity) for measure, of in TIMINGS.items()}
    for row, name in names.items():
        columns |= {f"{name}_{column}": own[:, row] for column, own in values.items()}
    return pd.DataFrame({"session_key": record.session_key, **columns, "excluded": ~leg.used})


def muscle_timing(records: Sequence[TrialRecord], legs: Sequence[RecordedLeg]) -> Timing:
    """A burst's width depends on the filters, so only legs with the commonest ones are kept."""
    why_not = {record.session_key: "no usable EMG" for record in records}
    why_not |= {leg.record.session_key: "another kind of EMG or other filters" for leg in legs}
    counts = Counter(own for own, _ in {(leg.filters, leg.record.session_key): 0 for leg in legs})
    usual = max(counts, key=counts.__getitem__, default=None)
    parts = []
    titles: dict[str, str] = {}
    for leg in (leg for leg in legs if leg.filters == usual):
        muscles = leg.cycles.muscles
        names = {row: column_name(muscle) for row, muscle in enumerate(muscles)}
        titles |= {name: muscles[row].replace("_", " ") for row, name in names.items()}
        activity = shape.bridge_gaps(leg.cycles.envelopes)
        parts.append(stride_rows(leg.record, leg.cycles, activity, names))
        why_not[leg.record.session_key] = "that muscle lacking"
    strides = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()
    return Timing(strides, timing_measures(titles), why_not)
