"""Each stride's moments, powers and ground reaction force, or why it has none."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import scipy

from gaitdash.analyses.gait_model import dynamics, stored
from gaitdash.analyses.gait_model.calibration import Model
from gaitdash.analyses.gait_model.footing import (
    ASTRAY,
    OUT_OF_STEP,
    OUTWARD,
    WHOLE_WEIGHT,
    Footing,
    judge_footing,
)
from gaitdash.analyses.gait_model.geometry import Z, dot
from gaitdash.analyses.gait_model.result import ModelInput
from gaitdash.analyses.gait_model.settings import GaitModelSettings
from gaitdash.numerics import GRAVITY_M_S2, BoolArray, FloatArray
from gaitdash.prepare.body import GIVEN
from gaitdash.prepare.markers import typical
from gaitdash.recording.curves import MOMENTS, PERCENT
from gaitdash.recording.events import Side
from gaitdash.recording.gait import Gait
from gaitdash.recording.notes import Note, Sourced
from gaitdash.recording.signal import FORWARD, UP, Signal
from gaitdash.recording.trial import Body
from gaitdash.wording import uncapitalised

NO_MASS = "The body's mass is not known."
NO_LEG = "The markers do not give every segment of this leg."
MARKER_GAP = "A marker of the pelvis or this leg has a gap in this stride."
NOT_STORED = "The file stores no moments for the whole of this stride."

SMOOTH_HZ, ROUGH_HZ = 30.0, 12.0
NOISY_M = 0.00015
"""Markers at 100 Hz that jitter by more than this need the lower cut-off."""
LONGEST_TWIST_M = 0.025
"""The free moment over the load is a few millimetres in walking, and up to 20 in running."""
HELD_S = 0.04
"""Curves keep their last value through this much of a swing whose end is out of view."""


@dataclass(frozen=True, eq=False)
class Kinetics:
    """`values` are as in `Curves`. `reasons` says for each stride why it has none, or is empty.

    `clean` says whether the stride's force would do, whatever the model lacks.
    """

    values: Mapping[str, FloatArray]
    reasons: tuple[str, ...]
    clean: BoolArray
    notes: tuple[Note, ...] = ()
    inputs: tuple[ModelInput, ...] = ()


def stride_kinetics(gait: Gait, model: Model | None, settings: GaitModelSettings) -> Kinetics:
    """The reasons are those of the source of curves that the settings choose."""
    footing, mass = judge_footing(gait), model_mass_kg(gait.trial.body)
    clean, reasons = footing.reasons == "", footing.reasons.copy()
    values, inputs, notes = dict[str, FloatArray](), list[ModelInput](), list[Note]()
    if model and mass and clean.any():
        cutoff = _cutoff_hz(gait, settings)
        inputs.append(ModelInput("Filter of moments", f"{cutoff.value:g} Hz", cutoff.source))
        rows, notes = _joint_rows(gait, model, clean, mass.value, cutoff.value)
        reasons[clean & np.isnan(rows).any(axis=(1, 2))] = MARKER_GAP
        unseen = [side for side, leg in model.legs.items() if np.isnan(leg.limb.foot).all()]
        reasons[clean & gait.strides["side"].isin(unseen).to_numpy()] = NO_LEG
        rows[reasons != ""] = np.nan
        values = dict(zip(dynamics.VARIABLES, np.moveaxis(rows, -1, 0), strict=True))
    else:
        reasons[clean] = NO_LEG if mass else NO_MASS
    if settings.source == "stored":
        theirs = [
            rows for name, rows in stored.stride_curves(gait, clean).items() if name in MOMENTS
        ]
        whole = np.any([np.isfinite(rows).all(axis=1) for rows in theirs], axis=0)
        reasons, inputs, notes = np.where(clean & ~whole, NOT_STORED, footing.reasons), [], []
    if mass:
        shown = reasons == "" if (reasons == "").any() else footing.force_known
        values |= _ground_reaction_bw(gait, shown, mass.value)
    notes += _notes(footing, reasons)
    return Kinetics(values, tuple(reasons), clean, tuple(notes), tuple(inputs))


def model_mass_kg(body: Body) -> Sourced | None:
    """Unless the user gave one, take the file's, as the lab's model does, if the plates agree."""
    mass, filed = body.mass_kg, body.stored_mass_kg
    agree = mass and filed and mass.source != GIVEN and abs(filed.value / mass.value - 1) < 0.08
    return filed if agree else mass


def method(settings: GaitModelSettings) -> str:
    """Return the sentences on kinetics for the methods paragraph."""
    strides = "strides whose whole foot was alone on force plates"
    if settings.source == "stored":
        return f"Stored moments and powers are given for {strides}."
    cutoff = f"up to {SMOOTH_HZ:g} Hz ({ROUGH_HZ:g} Hz for running or noisy markers)"
    if settings.kinetics_cutoff_hz:
        cutoff = f"{settings.kinetics_cutoff_hz:g} Hz"
    return (
        f"For {strides}, internal joint moments and powers per kilogram were found by "
        "three-dimensional inverse dynamics, with the adult segment masses and inertias of the "
        "conventional model. Moments are in the distal segment's frame. Net moments and angular "
        "velocities passed forward and backward through a second-order Butterworth filter at "
        f"{cutoff}."
    )


def _cutoff_hz(gait: Gait, settings: GaitModelSettings) -> Sourced:
    if settings.kinetics_cutoff_hz:
        return Sourced(settings.kinetics_cutoff_hz, GIVEN)
    if gait.kind in ("running", "mixed"):
        return Sourced(ROUGH_HZ, "for running")
    tracks = gait.trial.lower_body.tracks
    # The median size of white noise's fourth difference is 5.6 of its SD.
    rough = [np.diff(track.values[:3000], 4, axis=0) for track in tracks.values()]
    noise_m = typical(np.abs(rough).ravel()) / 5.6
    if noise_m * np.sqrt(100 / tracks["sacrum"].rate_hz) > NOISY_M:
        return Sourced(ROUGH_HZ, "for noisy markers")
    return Sourced(min(SMOOTH_HZ, 0.3 * tracks["sacrum"].rate_hz), "for walking")


def _ground(gait: Gait, side: Side, mass_kg: float) -> tuple[FloatArray, FloatArray, bool]:
    """Return force and moment per kilogram for each frame, and whether the free moment is in it.

    A stance that was not measured counts as no force, and only its first instant is used.
    """
    body, measured = gait.trial.lower_body, gait.foot_force[side]
    clock, turning = body.tracks["sacrum"], gait.foot_moment[side].values
    wrench = np.hstack([measured.values, turning])
    wrench[np.isnan(wrench.sum(axis=1)) | ~turning.any(axis=1)] = 0.0
    # Each frame takes the mean force around it, so that a plate's ringing is not aliased.
    width = round(measured.rate_hz / clock.rate_hz) | 1
    scipy.ndimage.uniform_filter1d(wrench, width, axis=0, output=wrench)
    per_kg = np.nan_to_num(measured.with_values(wrench).at(clock.times_s)) / mass_kg
    force, moment = (body.in_model_axes(part) for part in np.hsplit(per_kg, 2))
    loaded = force[:, Z] > 0.1 * GRAVITY_M_S2
    free = dot(force[loaded], moment[loaded]) / force[loaded, Z]
    credible = np.abs(free).sum() <= LONGEST_TWIST_M * force[loaded, Z].sum()
    if not credible:
        moment[loaded, Z] -= free
    return force, moment, bool(credible)


def _joint_rows(
    gait: Gait, model: Model, clean: BoolArray, mass_kg: float, cutoff_hz: float
) -> tuple[FloatArray, list[Note]]:
    """Return the curves as (strides, points, variables), and what is to be said of free moments."""
    rows = np.full((len(clean), len(PERCENT), len(dynamics.VARIABLES)), np.nan)
    clock, lacks = gait.trial.lower_body.tracks["sacrum"], []
    for side, leg in model.legs.items():
        if (own := clean & (gait.strides["side"] == side).to_numpy()).any():
            force, moment, credible = _ground(gait, side, mass_kg)
            foot_m = dynamics.foot_length_m(leg)
            joints = dynamics.joint_kinetics(
                leg.limb, foot_m, force, moment, clock.rate_hz, cutoff_hz
            )
            rows[own] = _cycles(gait, own, clock.with_values(joints))
            plates = (gait.foot_plates[side, time_s] for time_s in gait.strides["start_s"][own])
            if any(plate.moment is None for each in plates for plate in each):
                lacks.append("The file has no free moment")
            elif not credible:
                lacks.append(f"The {side} foot's free moment is too large to be true")
    effect = "so that twist on the ground was taken as zero. It moves the frontal moments slightly."
    return rows, [Note(f"{lack}, {effect}") for lack in dict.fromkeys(lacks)]


def _cycles(gait: Gait, own: BoolArray, kinetics: Signal) -> FloatArray:
    start_s, end_s = gait.strides.loc[own, ["start_s", "end_s"]].to_numpy().T
    rows = kinetics.cycles(start_s, end_s, len(PERCENT))
    for point in range(len(PERCENT) - 4, len(PERCENT)):
        near = (end_s - start_s) * (1 - PERCENT[point] / 100) < HELD_S
        held = near & np.isnan(rows[:, point, 0])
        rows[held, point] = rows[held, point - 1]
    return rows


def _ground_reaction_bw(gait: Gait, shown: BoolArray, mass_kg: float) -> dict[str, FloatArray]:
    strides, rows = gait.strides, np.full((len(shown), len(PERCENT), 3), np.nan)
    for side, force in gait.foot_force.items():
        own = shown & (strides["side"] == side).to_numpy()
        cycles = force.cycles(strides["start_s"][own], strides["end_s"][own], len(PERCENT))
        recorded = np.isfinite(cycles).any(axis=1, keepdims=True)
        rows[own] = np.where(recorded, np.nan_to_num(cycles), np.nan) / (mass_kg * GRAVITY_M_S2)
    return {"grf_forward": rows[..., FORWARD], "grf_vertical": rows[..., UP]}


def _notes(footing: Footing, reasons: np.ndarray) -> Iterator[Note]:
    counts, used = Counter(reasons), reasons == ""
    if counts[NO_MASS]:
        yield Note("Without the body's mass there are no moments and powers. Enter it.", "warning")
    for reason in (ASTRAY, OUT_OF_STEP, OUTWARD):
        if counts[reason] > counts[""]:
            advice = " Check where the file says that the plates lie." * (reason == ASTRAY)
            text = f"Most strides on a plate have no moments: {uncapitalised(reason)}{advice}"
            yield Note(text, "warning")
    share = typical(footing.weight_share[used])
    if share < WHOLE_WEIGHT[0] or share > WHOLE_WEIGHT[1]:
        unless = "a walking aid, rail or harness bore the rest" if share < 1 else "a load was borne"
        yield Note(
            f"In single support the plates carry {share:.0%} of the body's weight. Unless "
            f"{unless}, the mass or the plates' calibration is wrong, and so are the moments "
            "and powers.",
            "warning",
        )
