"""The curves that the lab's own model stored in the file, and how far they are from ours."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from gaitdash.analyses.gait_model.result import Curves
from gaitdash.numerics import BoolArray, FloatArray
from gaitdash.numerics.runs import close_gaps
from gaitdash.recording.curves import ANGLES, CONVENTIONAL, FORCES, PERCENT, VARIABLES
from gaitdash.recording.gait import Gait
from gaitdash.recording.lower_body import LowerBody
from gaitdash.recording.notes import Note
from gaitdash.recording.signal import Signal
from gaitdash.wording import listed, uncapitalised

OTHER_MODEL = "the lab's own model, which does not agree with the conventional one"
UNKNOWN_MODEL = "the lab's own model, which nothing shows to be the conventional one"
SAME_DEG = {"pelvis": 1.0}
"""No calibration moves the pelvis, so a larger difference is another order of its rotations."""
SAME_JOINT_DEG = 6.0
"""Another static trial or foot option moves an angle by less, and another model's zero by more."""
NOTABLE = {"°": 2.0, "N·m/kg": 0.2, "W/kg": 0.4}


def stride_curves(gait: Gait, clean: BoolArray) -> dict[str, FloatArray]:
    """Plug-in Gait also stores moments for strides that are not `clean`, and those are left out.

    It leaves a frame or two without moments as the foot lands, and these are bridged.
    """
    strides, found = gait.strides, dict[str, FloatArray]()
    for (side, name), signal in gait.trial.lower_body.outputs.items():
        own = (strides["side"] == side).to_numpy() & (clean | (name in ANGLES))
        if name not in ANGLES:
            signal = _bridged(signal)
        rows = found.setdefault(name, np.full((len(strides), len(PERCENT)), np.nan))
        rows[own] = signal.cycles(strides["start_s"][own], strides["end_s"][own], len(PERCENT))
    return {name: found[name] for name in VARIABLES if name in found}


def _bridged(signal: Signal) -> Signal:
    known, times_s = np.isfinite(signal.values), signal.times_s
    if not known.any():
        return signal
    values = np.interp(times_s, times_s[known], signal.values[known])
    return signal.with_values(np.where(close_gaps(known, 0.035 * signal.rate_hz), values, np.nan))


def gaps(ours: Mapping[str, FloatArray], theirs: Mapping[str, FloatArray]) -> dict[str, FloatArray]:
    found = {n: np.sqrt(((ours[n] - theirs[n]) ** 2).mean(axis=1)) for n in theirs if n in ours}
    return {name: gap for name, gap in found.items() if np.isfinite(gap).any()}


def typical_gaps(curves: Curves) -> dict[str, float]:
    """Return each variable's root mean square difference over all strides."""
    return {n: float(np.sqrt(np.nanmean(gap**2))) for n, gap in curves.stored_gaps.items()}


def in_place_of(ours: Curves, theirs: Mapping[str, FloatArray], body: LowerBody) -> Curves:
    """Return the stored curves. Each has our definition if it agrees with our curve.

    One that the markers do not give is conventional if the file has Plug-in Gait's foot offsets.
    """
    apart = typical_gaps(ours)
    plug_in_gait = any(name.endswith("plantar_flexion_rad") for name in body.parameters)

    def definition(name: str) -> str:
        if name not in apart:
            return CONVENTIONAL if plug_in_gait or name in FORCES else UNKNOWN_MODEL
        unit, joint = VARIABLES[name].unit, name.partition("_")[0]
        limit = SAME_DEG.get(joint, SAME_JOINT_DEG) if name in ANGLES else NOTABLE[unit]
        return ours.definitions[name] if apart[name] <= limit else OTHER_MODEL

    values = {**theirs, **{name: ours.values[name] for name in FORCES if name in ours.values}}
    return replace(ours, values=values, definitions={name: definition(name) for name in values})


def agreement_notes(curves: Curves) -> list[Note]:
    """Say how far the two sources are apart, where the file has both."""
    apart = typical_gaps(curves)
    if not (angles := [gap for name, gap in apart.items() if name in ANGLES]):
        return []
    shares = {name: gap / NOTABLE[VARIABLES[name].unit] for name, gap in apart.items()}
    far = sorted((name for name in shares if shares[name] > 1), key=lambda name: -shares[name])
    if not far:
        text = f"The angles stored in the file are within {max(*angles, 0.1):.1f}° RMS of those"
        return [Note(f"{text} from the markers.")]
    named = (f"{uncapitalised(VARIABLES[n].label)} ({VARIABLES[n].text(apart[n])})" for n in far)
    text = "The curves stored in the file differ from those from the markers, by RMS, in"
    return [Note(f"{text} {listed(named, 4)}.", "warning")]
