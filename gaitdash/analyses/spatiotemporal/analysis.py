"""The spatiotemporal analysis: measures by stride, their summary by side, and the finding."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gaitdash.analyses.base import KeyNumber, Result, TrialAnalysis
from gaitdash.analyses.conditions.remarks import merged_notes
from gaitdash.analyses.conditions.sides import SideCheck, check_sides
from gaitdash.analyses.conditions.stacking import stacked_table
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
    STANCE_TIME,
    STEP_LENGTH,
    STEP_TIME,
    STRIDE_LENGTH,
)
from gaitdash.analyses.spatiotemporal.strides import (
    midline_landmarks,
    stride_measures,
    symmetry_index_pct,
)
from gaitdash.analyses.stride_summary import all_excluded, set_aside_reasons
from gaitdash.errors import NotAvailable
from gaitdash.events.exclusions import TURN
from gaitdash.events.feet import foot_points
from gaitdash.recording.events import SIDES
from gaitdash.recording.frozen import Frozen
from gaitdash.recording.gait import STRIDE_KEYS, Gait
from gaitdash.recording.measures import Measure
from gaitdash.recording.notes import Note
from gaitdash.recording.passes import AnyGait, Passes
from gaitdash.recording.signal import LATERAL
from gaitdash.recording.trial import Trial
from gaitdash.stats import dependence
from gaitdash.stats.pooled import BOTH, Pooled, Strides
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
    found = [dependence.analyse(strides, DURATION), dependence.analyse(gait.steps, CONTACT_TIME)]
    pace, sides = _pace(strides), compare_sides(strides, gait.kind)
    return SpatiotemporalResult(
        finding=_finding(gait, pace, sides),
        stands_out=sides.stands_out,
        settings=settings,
        key_numbers=_key_numbers(strides, pace),
        tables={
            "strides": measured,
            "symmetry": _by_side(kept),
            "dependence": dependence.dependence_table(found),
        },
        notes=(*_notes(gait, kept), *_mixed(gait, kept)),
    )


def pool(
    passes: Passes,
    results: Sequence[SpatiotemporalResult | None],
    settings: SpatiotemporalSettings,
) -> SpatiotemporalResult:
    measured = stacked_table(passes, results, "strides")
    strides = passes.strides.assign(**measured.drop(columns=STRIDE_KEYS))
    pace, sides = _pace(strides), compare_sides(strides, passes.kind)
    own_notes = {
        gait.trial.name: _notes(gait, gait.strides[~gait.strides["excluded"]])
        for gait in passes.gaits
        if len(gait.strides)
    }
    return SpatiotemporalResult(
        finding=_finding(passes, pace, sides),
        stands_out=sides.stands_out,
        settings=settings,
        key_numbers=_key_numbers(strides, pace),
        tables={"strides": measured},
        notes=(*merged_notes(own_notes), *_mixed(passes, strides[~strides["excluded"]])),
    )


def _pace(strides: pd.DataFrame) -> dict[Measure, Pooled]:
    """Return the means over both legs of those main measures that have values."""
    rows = Strides(strides)
    means = {m: rows.means(m).get(BOTH) for m in (SPEED, CADENCE, STRIDE_LENGTH, STANCE)}
    return {measure: mean for measure, mean in means.items() if mean}


def compare_sides(strides: pd.DataFrame, kind: str) -> SideCheck:
    return check_sides(strides, (STEP_LENGTH, STEP_TIME, STANCE_TIME), kind)


def _by_side(strides: pd.DataFrame) -> pd.DataFrame:
    """Return a row per measure that has values: mean, SD and count by side, and symmetry."""
    names = np.array([measure.column for measure in PER_STRIDE])
    values, sides = strides[list(names)].to_numpy(dtype=float), strides["side"].to_numpy()
    columns = {"measure": names}
    for name in (*SIDES, BOTH):
        own = values[(sides == name) | (name == BOTH)]
        count = np.isfinite(own).sum(axis=0)
        mean = np.nansum(own, axis=0) / np.where(count > 0, count, np.nan)
        variance = np.nansum((own - mean) ** 2, axis=0) / np.where(count > 1, count - 1, np.nan)
        columns |= {f"{name}_mean": mean, f"{name}_sd": np.sqrt(variance), f"{name}_n": count}
    left, right = columns["left_mean"], columns["right_mean"]
    comparable = (left > 0) & (right > 0) & (names != "step_width_m")
    columns["symmetry_index_pct"] = np.where(comparable, symmetry_index_pct(left, right), np.nan)
    return pd.DataFrame({name: own[columns["both_n"] > 0] for name, own in columns.items()})


def _finding(gait: AnyGait, pace: Mapping[Measure, Pooled], sides: SideCheck) -> str:
    if CADENCE not in pace:
        return f"{all_excluded(gait)} There is nothing to summarise."
    speed = f"{SPEED.text(pace[SPEED].value)} and " if SPEED in pace else ""
    sentence = f"{KIND_NAMES[gait.kind]} at {speed}{pace[CADENCE].value:.0f} steps a minute"
    if STRIDE_LENGTH in pace:
        sentence += f", with strides of {STRIDE_LENGTH.text(pace[STRIDE_LENGTH].value)}"
    reasons = gait.strides["exclusion_reason"]
    if aside := int(reasons.isin(set_aside_reasons(gait)).sum()):
        why = "in a turn" if aside == (reasons == TURN).sum() else "set aside"
        sentence += f", not counting {counted(aside, 'stride')} {why}"
    sentences = [f"{sentence}.", sides.sentence]
    return " ".join(reversed(sentences) if sides.marked else sentences).strip()


def _key_numbers(strides: pd.DataFrame, pace: Mapping[Measure, Pooled]) -> tuple[KeyNumber, ...]:
    numbers = []
    for measure, mean in pace.items():
        spread = f"SD {measure.number(mean.sd)}" if mean.n > 1 else ""
        detail = dependence.interval_text(mean, measure) if mean.trials > 1 else spread
        numbers.append(KeyNumber(measure.label, measure.text(mean.value), detail))
    kept = strides[~strides["excluded"]]
    counts = {side: int((kept["side"] == side).sum()) for side in ("left", "right")}
    counts["of unknown side"] = (len(kept) - sum(counts.values())) * any(counts.values())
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
    return tuple(notes)


def _mixed(gait: AnyGait, kept: pd.DataFrame) -> list[Note]:
    if gait.kind != "mixed":
        return []
    listed = ", ".join(f"{count} {kind}" for kind, count in kept["gait"].value_counts().items())
    return [Note(f"The means pool strides of different gaits: {listed}.", "warning")]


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
        "over the mean of the two sides. A side difference in step length, step time or stance "
        "time is said first if it is outside the healthy range, which reaches at least 10%, and "
        "significant after Bonferroni's correction."
    )


ANALYSIS = TrialAnalysis(
    name="spatiotemporal",
    title="Spatiotemporal parameters",
    settings=SpatiotemporalSettings,
    measures=(*MEASURES, *dependence.MEASURES),
    method=_method,
    sources=(BACH_THESIS,),
    check=check,
    run=run,
    pool=pool,
)
