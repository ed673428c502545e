"""From a trial to its gait."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from gaitdash.events.exclusions import exclude, find_doubts, left_out
from gaitdash.events.foot_force import foot_forces
from gaitdash.events.foot_moment import foot_moments, foot_plates
from gaitdash.events.footfalls import Footfall, match_loads
from gaitdash.events.force import force_marks
from gaitdash.events.loads import Loading, plate_loading
from gaitdash.events.markers import marker_marks
from gaitdash.events.marks import (
    BRIEFEST_STANCE,
    KINDS,
    OTHER_FOOT,
    SIDE_OF,
    Mark,
    marks_of,
    stances_of,
    times_s,
)
from gaitdash.events.merge import (
    apply_edits,
    fill,
    sides_reversed,
    starting_with,
    without_repeats,
)
from gaitdash.events.missed import missed_gait_notes
from gaitdash.events.remarks import (
    REVERSED,
    comparison_notes,
    force_lags_s,
    lag_notes,
    outcome_notes,
    plate_notes,
)
from gaitdash.events.settings import EventSettings
from gaitdash.events.single_belt import FROM_PRESSURE, single_belt_marks
from gaitdash.events.switches import switch_stances
from gaitdash.events.tables import gait_kind, step_table, stride_table
from gaitdash.events.unsided import marks_from, name_feet
from gaitdash.numerics import GRAVITY_M_S2
from gaitdash.prepare.body import GIVEN
from gaitdash.recording.corrections import PLAUSIBLE, Corrections
from gaitdash.recording.events import Event, Side
from gaitdash.recording.gait import Gait, GaitKind
from gaitdash.recording.notes import Note, Sourced
from gaitdash.recording.signal import UP, Signal
from gaitdash.recording.trial import Trial

END_MARGIN_S = 0.03
_SLOWEST_RUN_M_S = 1.5
_RUNNING_LOAD_BW = 1.1
"""A walking foot bears about 0.8 body weights over its stance, and a running one 1.2 or more."""
Predict = Callable[[Trial], tuple[Sequence[Event], Sequence[Note]]]


def find_gait(
    trial: Trial,
    corrections: Corrections,
    settings: EventSettings,
    predict: Predict | None = None,
) -> Gait:
    """Find a trial's events, steps, strides and the force of each foot.

    `predict` supplies events from an accelerometer; it is called only when they are needed.
    A trial without gait gives empty tables and a note.
    """
    markers = marker_marks(trial)
    loading = plate_loading(trial, settings, times_s(markers, None, "contact"))
    detected, side_source, notes = _detect(trial, markers, loading, settings, predict)
    marks = starting_with(detected, corrections.first_side)
    if side_source and marks != detected:
        text = f"Left and right are swapped as you set them, against the {side_source}."
        notes.append(Note(f"{text} The channels keep their own sides.", "warning"))
    marks, edit_notes = apply_edits(marks, corrections.event_edits)
    if (corrections.first_side or not side_source) and _has_sides(marks):
        side_source = "set by you"
    stances = stances_of(marks, settings.max_stride_s)
    footfalls: list[Footfall] = []
    foot_force: dict[Side, Signal] = {}
    total_force = None
    if loading:
        footfalls, orphans = match_loads(trial, loading, stances)
        foot_force, total_force = foot_forces(trial, loading, footfalls, orphans)
    if corrections.crop_s:
        start_s, end_s = corrections.crop_s
        marks = [mark for mark in marks if start_s <= mark.time_s <= end_s]
        stances = [s for s in stances if start_s <= s.contact_s and s.off_s <= end_s]
    by_contact = {(f.stance.foot, f.stance.contact_s): f for f in footfalls}
    steps = step_table(trial, marks, stances, by_contact, foot_force)
    strides, stride_notes = stride_table(trial, marks, by_contact, settings.max_stride_s)
    set_aside = find_doubts(trial, steps, strides)
    notes += edit_notes + stride_notes + exclude(steps, strides, set_aside, corrections, settings)
    if settings.source == "auto" and len(strides):
        notes += missed_gait_notes(trial, marks, loading, corrections.crop_s)
    gait = Gait(
        trial=_with_mass_and_speed(trial, strides, total_force),
        events=tuple(mark.event() for mark in marks),
        steps=steps,
        strides=strides,
        kind=_kind(trial, steps, strides, foot_force),
        foot_force=foot_force,
        total_force=total_force,
        side_source=side_source,
        crop_s=corrections.crop_s,
        set_aside=set_aside,
    )
    if loading and (trial.lower_body.tracks or trial.lower_body.outputs):
        moments, plates = foot_moments(trial, loading, footfalls), foot_plates(loading, footfalls)
        whole = [load for f in footfalls if f.whole and len(f.loads) == 1 for load in f.loads]
        lag_s = min(force_lags_s(whole, markers), key=abs)
        gait = replace(gait, foot_moment=moments, foot_plates=plates, force_lag_s=lag_s)
    gait = replace(
        gait, notes=(*outcome_notes(gait, marks, loading, settings, corrections), *notes)
    )
    return left_out(gait) if corrections.left_out else gait


def _detect(
    trial: Trial,
    markers: list[Mark],
    loading: Loading | None,
    settings: EventSettings,
    predict: Predict | None,
) -> tuple[list[Mark], str, list[Note]]:
    """Return the events of all sources, or of the one asked for, and what told their sides."""
    stored = marks_from(trial.file_events)
    switches = marks_of(switch_stances(trial, settings), "switch")
    notes = plate_notes(trial)
    if settings.source != "file" and sides_reversed(stored, markers):
        stored = [mark._replace(foot=OTHER_FOOT[mark.foot]) for mark in stored]
        notes += [Note(REVERSED, "warning")] * (settings.source == "auto")
    force = []
    if loading:
        notes += lag_notes(loading, markers)
        rough = fill(markers, fill(without_repeats(stored, [])[0], switches))
        # However brief, a stance that the markers saw says whose load this is.
        briefest = 0.0 if markers else BRIEFEST_STANCE
        force = force_marks(trial, loading, stances_of(rough, settings.max_stride_s, briefest))
        last_resort = settings.source == "force" or (settings.source == "auto" and not rough)
        if last_resort and not force:
            force = single_belt_marks(loading)
            notes += [FROM_PRESSURE] if force else []
    stored, repeat_notes = without_repeats(stored, fill(force, markers) if stored else [])
    if settings.source == "auto":
        marks = fill(fill(stored, force), switches)
        # At the very ends, a better source may lack an event because it lies just outside.
        margin_s = END_MARGIN_S if marks else -np.inf
        inner = [m for m in markers if margin_s < m.time_s < trial.duration_s - margin_s]
        marks = fill(marks, inner)
    else:
        marks = {"file": stored, "force": force, "markers": markers}.get(settings.source, [])
        marks = name_feet(marks, [mark for mark in markers + force if SIDE_OF[mark.foot]])
    if settings.source in ("auto", "file"):
        notes += repeat_notes + comparison_notes(trial, stored, force, markers)
    lacking = settings.source == "auto" and {mark.kind for mark in marks} != set(KINDS)
    if predict and trial.accelerometers and (lacking or settings.source == "accelerometer"):
        predicted, predict_notes = predict(trial)
        marks = fill(marks, marks_from(predicted))
        notes += predict_notes
    witnesses = {
        "file's events": stored if settings.source in ("auto", "file") or not markers else [],
        "foot markers": markers,
        "foot switches": switches,
        "force plates": force,
    }
    sided = (name for name, seen in witnesses.items() if _has_sides(seen))
    return marks, next(sided, "accelerometer's label") if _has_sides(marks) else "", notes


def _kind(
    trial: Trial, steps: pd.DataFrame, strides: pd.DataFrame, foot_force: Mapping[Side, Signal]
) -> GaitKind:
    """A pass that sees a single contact shows no flight. But if that contact bears more than the
    weight on average, the body must have been in the air for the rest of the step.
    """
    kind, mass, speed = gait_kind(steps, strides), trial.body.mass_kg, trial.speed_m_s
    if kind != "unknown" or not mass or not speed or speed.value < _SLOWEST_RUN_M_S:
        return kind
    measured = steps.loc[steps["force_measured"], ["side", "contact_s", "off_s"]].to_numpy()
    means_n = [
        foot_force[side].axis(UP).cycles([contact_s], [off_s]).mean()
        for side, contact_s, off_s in measured
        if side in foot_force
    ]
    is_running = means_n and min(means_n) > _RUNNING_LOAD_BW * mass.value * GRAVITY_M_S2
    return "running" if is_running else kind


def _has_sides(marks: Sequence[Mark]) -> bool:
    return any(SIDE_OF[mark.foot] for mark in marks)


def _with_mass_and_speed(trial: Trial, strides: pd.DataFrame, total: Signal | None) -> Trial:
    """Fill in what only strides reveal: over whole strides, the mean force is the weight."""
    kept = strides[~strides["excluded"]]
    known = trial.speed_m_s and (trial.speed_m_s.source == GIVEN or trial.surface == "treadmill")
    if not known and kept["speed_m_s"].notna().any():
        speed = Sourced(float(kept["speed_m_s"].mean()), "mean of the strides")
        trial = replace(trial, speed_m_s=speed)
    if trial.body.mass_kg is None and total is not None and len(kept):
        cycles = total.axis(UP).cycles(kept["start_s"], kept["end_s"], 400, endpoint=False)
        weights_n = cycles.mean(axis=1)[np.isfinite(cycles).all(axis=1)]
        mass_kg = float(weights_n.mean()) / GRAVITY_M_S2 if len(weights_n) else 0.0
        if PLAUSIBLE["mass_kg"][2] <= mass_kg <= PLAUSIBLE["mass_kg"][3]:
            mass = Sourced(mass_kg, "mean force over whole strides")
            trial = replace(trial, body=replace(trial.body, mass_kg=mass))
    return trial
