"""Joint angle curves over each stride, with their extremes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np
from pydantic import Field

from gaitdash.analyses.base import KeyNumber, Result, TrialAnalysis
from gaitdash.analyses.conditions.remarks import notes_of
from gaitdash.analyses.conditions.stacking import stacked_curves
from gaitdash.analyses.kinematics.angles import (
    JOINTS,
    Joint,
    flat_foot_pitch_deg,
    joint_angles_deg,
    measurable_joints,
)
from gaitdash.analyses.stride_summary import stride_table, with_exclusions
from gaitdash.errors import NotAvailable
from gaitdash.numerics import FloatArray
from gaitdash.prepare.segments import segments
from gaitdash.recording.events import SIDES
from gaitdash.recording.frozen import Frozen
from gaitdash.recording.gait import Gait
from gaitdash.recording.measures import Measure
from gaitdash.recording.notes import Note
from gaitdash.recording.passes import AnyGait, Passes
from gaitdash.recording.trial import Trial
from gaitdash.stats.pooled import Strides
from gaitdash.wording import capitalised

CYCLE_POINTS = 101
ANGLES: dict[Joint, Measure] = {
    "hip": Measure("hip_flexion_deg", "Hip flexion", "°", 1),
    "knee": Measure("knee_flexion_deg", "Knee flexion", "°", 1),
    "ankle": Measure("ankle_dorsiflexion_deg", "Ankle dorsiflexion", "°", 1),
}
STATISTICS = {
    "contact": "{angle} at initial contact",
    "min": "minimum {angle}",
    "max": "peak {angle}",
    "range": "{joint} range of motion",
}
MEASURES = {
    (joint, key): Measure(
        angle.column.replace("_deg", f"_{key}_deg"),
        capitalised(label.format(angle=angle.label.lower(), joint=joint)),
        "°",
        1,
    )
    for joint, angle in ANGLES.items()
    for key, label in STATISTICS.items()
}


class KinematicsSettings(Frozen):
    cutoff_hz: float = Field(
        default=10.0,
        ge=2,
        le=100,
        title="Low-pass cut-off (Hz)",
        description="Markers are smoothed by a zero-phase Butterworth filter of order 2.",
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class KinematicsResult(Result):
    """`curves` has, for each joint, a row of 101 angles per row of the gait's strides."""

    curves: Mapping[Joint, FloatArray]


def check(gait: Gait) -> None:
    sides = [side for side in SIDES if measurable_joints(gait.trial, side)]
    if not sides:
        raise NotAvailable(
            "Joint angles need hip, knee and ankle markers, or clusters with a static trial.",
            ("files", "channels"),
        )
    if not gait.strides["side"].isin(sides).any():
        raise NotAvailable("Joint angles need a stride of a leg that has markers.", ("events",))


def run(gait: Gait, settings: KinematicsSettings) -> KinematicsResult:
    check(gait)
    strides = gait.strides
    curves = {joint: np.full((len(strides), CYCLE_POINTS), np.nan) for joint in JOINTS}
    for side in SIDES:
        own = (strides["side"] == side).to_numpy()
        for joint, angle in joint_angles_deg(gait.trial, side, settings.cutoff_hz).items():
            curves[joint][own] = angle.cycles(strides["start_s"][own], strides["end_s"][own])
    curves = {joint: values for joint, values in curves.items() if np.isfinite(values).any()}
    if not curves:
        raise NotAvailable("The leg markers are missing during every stride.", ("channels",))
    return _result(gait, curves, settings, _notes(gait.trial))


def pool(
    passes: Passes, results: Sequence[KinematicsResult | None], settings: KinematicsSettings
) -> KinematicsResult:
    curves = {}
    for joint in JOINTS:
        own = [result.curves.get(joint) if result else None for result in results]
        if any(values is not None for values in own):
            curves[joint] = stacked_curves(passes, own, "strides")
    return _result(passes, curves, settings, notes_of(passes, results))


def _result(
    gait: AnyGait,
    curves: Mapping[Joint, FloatArray],
    settings: KinematicsSettings,
    notes: Sequence[Note],
) -> KinematicsResult:
    columns = {}
    for joint, values in curves.items():
        low, high = values.min(axis=1), values.max(axis=1)
        for key, column in zip(STATISTICS, (values[:, 0], low, high, high - low), strict=True):
            columns[MEASURES[joint, key].column] = column
    table = stride_table(gait, columns)
    numbers = _ranges(Strides(with_exclusions(table, gait.strides)), tuple(curves))
    listed = ", ".join(f"{n.label.split()[0].lower()} {n.text}" for n in numbers)
    return KinematicsResult(
        finding=f"Range of motion over a stride: {listed}."
        if numbers
        else "No included stride has its leg markers throughout.",
        settings=settings,
        key_numbers=numbers,
        tables={"strides": table},
        notes=tuple(notes),
        curves=curves,
    )


def _ranges(strides: Strides, joints: tuple[Joint, ...]) -> tuple[KeyNumber, ...]:
    numbers = []
    for measure in (MEASURES[joint, "range"] for joint in joints):
        means = {s: mean.value for s, mean in strides.means(measure).items() if s in SIDES}
        if means:
            detail = ", ".join(f"{side} {mean:.0f}°" for side, mean in means.items())
            numbers.append(KeyNumber(measure.label, f"{fmean(means.values()):.0f}°", detail))
    return tuple(numbers)


def _notes(trial: Trial) -> tuple[Note, ...]:
    notes = []
    for side in SIDES:
        joints, found = measurable_joints(trial, side), segments(trial, side)
        if "hip" in joints and "pelvis" not in found:
            text = "The pelvis has no front and back markers, so the hip angle is the thigh's"
            notes.append(Note(f"{text} against the vertical."))
        if "ankle" in joints and flat_foot_pitch_deg(trial, side) is None:
            from_ankle = found["foot"][0] == (f"{side}_ankle",)
            notes.append(
                Note(
                    "Without a static trial the ankle angle is offset by the slope from the "
                    f"{'ankle' if from_ankle else 'heel'} marker to the toe marker. Its range is "
                    "not affected.",
                    "warning" if from_ankle else "info",
                )
            )
    return tuple(dict.fromkeys(notes))


def _method(settings: KinematicsSettings) -> str:
    return (
        f"Landmarks were low-pass filtered at {settings.cutoff_hz:g} Hz and projected on the "
        "vertical plane in which the pelvis faces. Hip flexion is the angle of the thigh to the "
        "pelvis, knee flexion that of the shank to the thigh, and ankle dorsiflexion that of the "
        "foot to the shank, with the foot's slope in the static trial taken as flat. These are "
        "projected angles, not those of a three-dimensional joint model."
    )


ANALYSIS = TrialAnalysis(
    name="kinematics",
    title="Projected joint angles",
    settings=KinematicsSettings,
    measures=tuple(MEASURES.values()),
    method=_method,
    check=check,
    run=run,
    pool=pool,
)
