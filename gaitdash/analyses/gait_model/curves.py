"""Each stride's curves: from the markers, as the file stores them, or of several trials."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from gaitdash.analyses.base import value_or_nan
from gaitdash.analyses.conditions.stacking import stacked_curves
from gaitdash.analyses.gait_model import remarks, stored
from gaitdash.analyses.gait_model.angles import headings_rad, limb_angles_deg
from gaitdash.analyses.gait_model.calibration import Model, fit_model, has_pelvis
from gaitdash.analyses.gait_model.kinetics import stride_kinetics
from gaitdash.analyses.gait_model.result import Curves
from gaitdash.analyses.gait_model.settings import GaitModelSettings
from gaitdash.errors import NotAvailable
from gaitdash.numerics import FloatArray
from gaitdash.recording.curves import ANGLES, PERCENT, VARIABLES
from gaitdash.recording.gait import Gait
from gaitdash.recording.notes import Note
from gaitdash.recording.passes import Passes
from gaitdash.wording import listed, uncapitalised


def trial_curves(gait: Gait, settings: GaitModelSettings) -> tuple[Curves, list[Note]]:
    trial = gait.trial
    model = fit_model(trial, settings) if has_pelvis(trial.lower_body) else None
    kinetics = stride_kinetics(gait, model, settings)
    ours = _whole({**(_angles(gait, model) if model else {}), **kinetics.values})
    leg_m = model.build.leg_length_m if model else value_or_nan(trial.body.leg_length_m)
    curves = Curves(
        values=ours,
        definitions=remarks.definitions(trial, model, settings) if model else {},
        no_kinetics=kinetics.reasons,
        leg_length_m=np.full(len(gait.strides), leg_m),
        inputs=(*remarks.model_inputs(trial, model, settings), *kinetics.inputs) if model else (),
    )
    notes = [*(remarks.model_notes(trial, model) if model else ()), *kinetics.notes]
    if theirs := _whole(stored.stride_curves(gait, kinetics.clean)):
        curves = replace(curves, stored_gaps=stored.gaps(ours, theirs), has_stored=True)
    if settings.source == "stored":
        if not theirs:
            raise NotAvailable("The file stores no angles of the lab's own model.", ("settings",))
        return stored.in_place_of(curves, theirs, trial.lower_body), list(kinetics.notes)
    if not any(name in ours for name in ANGLES if not name.startswith("pelvis")):
        reason = _UNSEEN
        if model and not any(leg.axes["knee"] for leg in model.legs.values()):
            reason = " ".join([*(note.text for note in model.notes[:1]), _NO_KNEE])
        if theirs:
            raise NotAvailable(f"{reason} The file stores the lab's own angles.", ("settings",))
        raise NotAvailable(reason, ("files", "channels"))
    return curves, notes


_UNSEEN = "The gait model needs a stride in which the markers of the pelvis and a thigh are seen."
_NO_KNEE = (
    "The gait model cannot find the knee's axis. It needs a lateral knee marker with a thigh wand "
    "or a medial knee marker, or a thigh cluster with both knee markers in a static trial."
)


def _angles(gait: Gait, model: Model) -> dict[str, FloatArray]:
    strides, clock = gait.strides, gait.trial.lower_body.tracks["sacrum"]
    times_s = np.linspace(strides["start_s"], strides["end_s"], len(PERCENT), axis=-1)
    headings = headings_rad(gait)[:, None]
    values = {name: np.full(times_s.shape, np.nan) for name in ANGLES}
    for side, leg in model.legs.items():
        own = (strides["side"] == side).to_numpy()
        for name, angle in limb_angles_deg(leg.limb.at(clock, times_s[own]), headings[own]).items():
            if name != "ankle_dorsiflexion" or leg.foot_source:
                values[name][own] = angle
    return values


def _whole(values: Mapping[str, FloatArray]) -> dict[str, FloatArray]:
    """Blank the strides that have a gap, and drop the variables that no stride has."""
    whole = {name: np.isfinite(rows).all(axis=1, keepdims=True) for name, rows in values.items()}
    return {n: np.where(whole[n], rows, np.nan) for n, rows in values.items() if whole[n].any()}


def pooled_curves(passes: Passes, each: Sequence[Curves | None]) -> tuple[Curves, list[Note]]:
    """Join the trials' curves. A variable that they define differently is defined by no norm."""
    had = [own for own in each if own]

    def stacked(of: Sequence[Mapping[str, FloatArray]]) -> dict[str, FloatArray]:
        names = (name for name in VARIABLES if any(name in own for own in of))
        return {n: stacked_curves(passes, [own.get(n) for own in of], "strides") for n in names}

    values = stacked([own.values if own else {} for own in each])
    defined = {n: {own.definitions[n] for own in had if n in own.values} for n in values}
    mixed = [uncapitalised(VARIABLES[name].label) for name in values if len(defined[name]) > 1]
    legs_m = [own.leg_length_m if own else None for own in each]
    curves = Curves(
        values=values,
        definitions={
            name: kinds.pop() if len(kinds) == 1 else "markers that differ from trial to trial"
            for name, kinds in defined.items()
        },
        no_kinetics=tuple(
            reason
            for gait, own in zip(passes.gaits, each, strict=True)
            for reason in (own.no_kinetics if own else [_NO_MODEL] * len(gait.strides))
        ),
        leg_length_m=stacked_curves(passes, legs_m, "strides"),
        stored_gaps=stacked([own.stored_gaps if own else {} for own in each]),
        has_stored=any(own.has_stored for own in had),
        inputs=remarks.shared_inputs([own.inputs for own in had]),
    )
    text = f"The trials do not define {listed(mixed, 3)} alike, so their mean may mislead."
    return curves, [Note(text, "warning")] if mixed else []


_NO_MODEL = "The gait model could not be fitted to this trial."
