"""The features that ground reaction force gives."""

import numpy as np
import scipy

from gaitdash.analyses.base import value_or_nan
from gaitdash.analyses.energetics.curves import energy_measures
from gaitdash.analyses.energetics.strides import EnergeticsSettings, stride_energies
from gaitdash.analyses.features.frame import SideFrame
from gaitdash.analyses.spatiotemporal.strides import other_support_s
from gaitdash.analyses.stride_summary import stride_speeds_m_s, without_gap
from gaitdash.errors import NotAvailable
from gaitdash.numerics import GRAVITY_M_S2, FloatArray
from gaitdash.recording.gait import Gait
from gaitdash.recording.signal import FORWARD, LATERAL, UP, Signal


def mean_forces(frame: SideFrame) -> dict[str, FloatArray]:
    """Return this foot's mean force in stance and in single support, for one side's strides."""
    force, mass = frame.gait.foot_force.get(frame.side), frame.gait.trial.body.mass_kg
    if force is None:
        return {}
    start, off = frame.times_s("start_s"), frame.times_s("off_s")
    alone_from, other_contact, _ = (times[frame.rows] for times in other_support_s(frame.gait))
    phases = {"stance": (start, off), "single": (alone_from, np.minimum(off, other_contact))}
    measured = np.where(frame.gait.strides["force_measured"], 1.0, np.nan)[frame.rows]
    weight_n = GRAVITY_M_S2 * value_or_nan(mass)
    found = {}
    for axis, column, unit in (
        (FORWARD, "forward_force_n", 1.0),
        (LATERAL, "sideways_force_n", 1.0),
        (UP, "vertical_force_bw", weight_n),
    ):
        for phase, span in phases.items():
            mean_n = _mean_between(force.axis(axis), *span) * frame.signs[:, axis]
            found[f"{phase}_{column}"] = measured * mean_n / unit
    return found


def energies(gait: Gait) -> dict[str, FloatArray]:
    """Return the energetics analysis's measures at its default settings, for every stride."""
    try:
        curves, _ = stride_energies(gait, EnergeticsSettings())
    except NotAvailable:
        return {}
    durations_s = gait.strides["duration_s"].to_numpy(dtype=float)
    return energy_measures(curves, stride_speeds_m_s(gait) * durations_s)


def _mean_between(signal: Signal, from_s: FloatArray, to_s: FloatArray) -> FloatArray:
    known = np.nan_to_num(signal.values)
    area = scipy.integrate.cumulative_trapezoid(known, dx=1 / signal.rate_hz, initial=0)
    integral = signal.with_values(area)
    whole = without_gap(signal, from_s, to_s) & (to_s > from_s)
    return (integral.at(to_s) - integral.at(from_s)) / np.where(whole, to_s - from_s, np.nan)
