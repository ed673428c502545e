"""The spatiotemporal analysis: measures by stride, their summary by side, and the finding."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gaitdash.analyses.base import KeyNumber, Result, TrialAnalysis
from gaitdash.analyses.facing import lead_side
from gaitdash.analyses.sources import BACH_THESIS
from gaitdash.analyses.spatiotemporal.measures import (
    CADENCE,
    CONTACT_TIME,
    DURATION,
    MEASURES,
    PER_STRIDE,
    SPEED,
    STANCE,
    STRIDE_LENGTH,
)
from gaitdash.analyses.spatiotemporal.strides import (
    midline_landmarks,
    stride_measures,
    symmetry_index_pct,
)
from gaitdash.analyses.stride_summary import all_excluded
from gaitdash.errors import NotAvailable
from gaitdash.events.exclusions import TURN
from gaitdash.events.feet import foot_points
from gaitdash.recording.events import SIDES
from gaitdash.recording.frozen import Frozen
from gaitdash.recording.gait import STRIDE_KEYS, Gait
from gaitdash.recording.notes import Note
from gaitdash.recording.signal import LATERAL
from gaitdash.recording.trial import Trial
from gaitdash.stats import dependence
from gaitdash.wording import counted

KIND_NAMES = {
    "walking": "Walking",
    "running": "Running",
    "mixed": "Walking and running mixed",
    "unknown": "Moving",
}


class SpatiotemporalSettings(Frozen):
    """The measures follow from the events, so there is nothing to set."""


@dataclass(frozen=True, eq=False, kw_only=True)
class SpatiotemporalResult(Result):
    """Its tables are "strides", "symmetry" (a row per measure) and "dependence"."""


def check(gait: Gait) -> None:
    if gait.strides.empty:
        raise NotAvailable(
            "No stride was found: that takes two successive contacts of one foot.", ("events",)
        )


def run(gait: Gait, settings: SpatiotemporalSettings) -> SpatiotemporalResult:
    check(gait)
    measured = stride_measures(gait)
    strides = gait.strides.assign(**measured.drop(columns=STRIDE_KEYS))
    kept = strides[~strides["excluded"]]
    summary = _by_side(kept)
    contact = dependence.analyse(gait.steps, CONTACT_TIME)
    found = [dependence.analyse(strides, DURATION), contact]
    return SpatiotemporalResult(
        finding=_finding(gait, kept, contact),
        settings=settings,
        key_numbers=_key_numbers(strides, kept),
        tables={
            "strides": measured,
            "symmetry": summary,
            "dependence": dependence.dependence_table(found),
        },
        notes=_notes(gait, kept),
    )


def _by_side(strides: pd.DataFrame) -> pd.DataFrame:
    """Return a row per measure that has values: mean, SD and count by side, and symmetry."""
    values = strides[[measure.column for measure in PER_STRIDE]]
    groups = {side: values[strides["side"] == side] for side in ("left", "right")}
    table = pd.DataFrame(
        {
            f"{name}_{statistic}": column
            for name, rows in (groups | {"both": values}).items()
            for statistic, column in (
                ("mean", rows.mean()),
                ("sd", rows.std()),
                ("n", rows.count()),
            )
        }
    )
    left, right = table["left_mean"].to_numpy(), table["right_mean"].to_numpy()
    comparable = (left > 0) & (right > 0) & (table.index != "step_width_m")
    table["symmetry_index_pct"] = np.where(comparable, symmetry_index_pct(left, right), np.nan)
    return table[table["both_n"] > 0].rename_axis("measure").reset_index()


def _finding(gait: Gait, kept: pd.DataFrame, contact: dependence.Dependence) -> str:
    if kept.empty:
        return f"{all_excluded(gait)} There is nothing to summarise."
    speed, cadence, length = (kept[m.column].mean() for m in (SPEED, CADENCE, STRIDE_LENGTH))
    pace = f"{SPEED.text(speed)} and " if math.isfinite(speed) else ""
    sentence = f"{KIND_NAMES[gait.kind]} at {pace}{cadence:.0f} steps a minute"
    if math.isfinite(length):
        sentence += f", with strides of {STRIDE_LENGTH.text(length)}"
    reasons = gait.strides["exclusion_reason"]
    if aside := int(reasons.isin({doubt.reason for doubt in gait.set_aside}).sum()):
        why = "in a turn" if aside == (reasons == TURN).sum() else "set aside"
        sentence += f", not counting {counted(aside, 'stride')} {why}"
    return f"{sentence}. {_sides_sentence(contact)}".strip()


def _sides_sentence(contact: dependence.Dependence) -> str:
    if contact.asymmetry is None:
        return ""
    left, right, gap = contact.asymmetry.left, contact.asymmetry.right, contact.asymmetry.difference
    if math.isnan(gap.p):
        return (
            f"Contact lasts {CONTACT_TIME.text(left)} on the left and {CONTACT_TIME.text(right)} "
            "on the right; there are too few steps to say whether the sides differ."
        )
    if gap.p >= contact.settings.alpha or abs(gap.value) < 0.0005:
        return "Contact time does not differ clearly between the sides."
    return (
        f"Contact is {CONTACT_TIME.text(abs(gap.value))} "
        f"longer on the {'left' if gap.value > 0 else 'right'}."
    )


def _key_numbers(strides: pd.DataFrame, kept: pd.DataFrame) -> tuple[KeyNumber, ...]:
    numbers = []
    for measure in (SPEED, CADENCE, STRIDE_LENGTH, STANCE):
        if len(values := kept[measure.column].dropna()):
            spread = f"SD {measure.number(values.std())}" if len(values) > 1 else ""
            numbers.append(KeyNumber(measure.label, measure.text(values.mean()), spread))
    counts = {side: int((kept["side"] == side).sum()) for side in ("left", "right")}
    counts["excluded"] = len(strides) - len(kept)
    detail = ", ".join(f"{count} {name}" for name, count in counts.items() if count)
    return (*numbers, KeyNumber("Strides", str(len(kept)), detail))


def _notes(gait: Gait, kept: pd.DataFrame) -> tuple[Note, ...]:
    notes = []
    if kept["speed_m_s"].isna().all() and len(kept):
        notes.append(Note("Enter the speed to get stride length and the Froude number."))
    elif gait.trial.body.leg_length_m is None:
        notes.append(Note("Enter the leg length or the height to get the Froude number."))
    if len(kept) and (text := _about_step_width(gait.trial)):
        notes.append(Note(text))
    if gait.kind == "mixed":
        counts = kept["gait"].value_counts()
        listed = ", ".join(f"{count} {kind}" for kind, count in counts.items())
        notes.append(Note(f"The means pool strides of different gaits: {listed}.", "warning"))
    return tuple(notes)


def _about_step_width(trial: Trial) -> str:
    feet = [foot for side in SIDES if (foot := foot_points(trial, side))]
    parts = midline_landmarks(trial)
    if lead_side(trial) or not any(name.startswith(SIDES) for name in trial.landmarks):
        return ""
    if feet and not np.isfinite(feet[0].rear.values[:, LATERAL]).any():
        return "There is no step width: the recording is a side view, with no mediolateral axis."
    if not parts:
        return (
            "There is no step width: it takes both heels or both ankle joint centres. Markers on "
            "the side or the front of the foot would make it several centimetres too wide."
        )
    points = "ankle joint centres" if parts[0] == "ankle_centre" else "feet's single points"
    return "" if parts[0] == "heel" else f"Without heels, step width is between the {points}."


def _method(_settings: SpatiotemporalSettings) -> str:
    return (
        "A stride runs from a foot's contact to its next. Speed is the travel of the pelvis over "
        "the ground, belt travel included, divided by the stride's duration. Step length and width "
        "are measured between the heels at their contacts, along and across the stride. The Froude "
        "number is speed squared over gravity times leg length. A stride with two flight phases is "
        "running, with none walking, and with one mixed. The symmetry index is left minus right "
        "over the mean of the two sides."
    )


ANALYSIS = TrialAnalysis(
    name="spatiotemporal",
    title="Timing and distances",
    settings=SpatiotemporalSettings,
    measures=(*MEASURES, *dependence.MEASURES),
    method=_method,
    sources=(BACH_THESIS,),
    check=check,
    run=run,
)
