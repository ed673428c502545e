"""Energies of the centre of mass from the total ground reaction force.

Bach (2023), supplement 2.1, after Cavagna. Everything is per kilogram of body mass.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from gaitdash.analyses.stride_summary import without_gap
from gaitdash.numerics import GRAVITY_M_S2, FloatArray
from gaitdash.numerics.circular import circular_difference
from gaitdash.recording.signal import FORWARD, UP, Signal

POINTS = 201
"""Samples per stride, both ends included."""

STEP_PCT = 50.0
"""The energies repeat every step, so a lag is known only up to half a stride."""


@dataclass(frozen=True, eq=False)
class EnergyCurves:
    """Energies in J/kg, of shape (strides, POINTS); NaN for a stride that was not measured."""

    forward_kinetic: FloatArray
    vertical_kinetic: FloatArray
    potential: FloatArray

    @property
    def kinetic(self) -> FloatArray:
        return self.forward_kinetic + self.vertical_kinetic

    @property
    def vertical(self) -> FloatArray:
        return self.potential + self.vertical_kinetic

    @property
    def total(self) -> FloatArray:
        return self.kinetic + self.potential


def velocity_changes(
    force: Signal, mass_kg: float, starts_s: FloatArray, ends_s: FloatArray
) -> FloatArray:
    """Integrate acceleration from each stride's start (equations 1 to 3).

    The shape is (strides, POINTS, 2), forward and up. A stride with any missing force is NaN.
    """
    acceleration = force.values[:, [FORWARD, UP]] / mass_kg - [0.0, GRAVITY_M_S2]
    whole = without_gap(force.with_values(acceleration), starts_s, ends_s)
    acceleration[np.isnan(acceleration)] = 0.0
    integral = scipy.integrate.cumulative_trapezoid(
        acceleration, dx=1 / force.rate_hz, axis=0, initial=0
    )
    velocity = force.with_values(integral).cycles(starts_s, ends_s, POINTS)
    velocity[~whole] = np.nan
    return velocity - velocity[:, :1]


def energy_curves(
    changes: FloatArray, durations_s: FloatArray, mean_velocity: FloatArray
) -> EnergyCurves:
    """Return the energies of equations 4 and 5.

    `mean_velocity`, of shape (strides, 2), fixes the constants of integration.
    """
    own_mean = np.trapezoid(changes, dx=1 / (POINTS - 1), axis=1)
    velocity = changes + (mean_velocity - own_mean)[:, None]
    forward, up = velocity[..., 0], velocity[..., 1]
    height = (
        scipy.integrate.cumulative_trapezoid(up, dx=1 / (POINTS - 1), initial=0)
        * durations_s[:, None]
    )
    return EnergyCurves(forward**2 / 2, up**2 / 2, GRAVITY_M_S2 * height)


def positive_work(energy: FloatArray) -> FloatArray:
    """Return the sum of each row's increments."""
    return np.asarray(np.maximum(np.diff(energy), 0).sum(axis=-1))


def wrap_lag_pct(lag_pct: FloatArray | float) -> FloatArray:
    """Return a lag from -12.5 to 37.5%, which splits neither running (0) nor walking (25)."""
    return STEP_PCT / 4 + circular_difference(lag_pct, STEP_PCT / 4, STEP_PCT)


def energy_measures(curves: EnergyCurves, lengths_m: FloatArray) -> dict[str, FloatArray]:
    """Return work, recovery (equations 7 to 9), amplitudes and phase, one value per stride."""
    forward, vertical = positive_work(curves.forward_kinetic), positive_work(curves.vertical)
    external = positive_work(curves.total)
    with np.errstate(invalid="ignore", divide="ignore"):
        correlation = circular_correlation(curves.kinetic[:, :-1], curves.potential[:, :-1])
        recovery = 100 * (1 - external / (forward + vertical))
        per_metre = np.where(lengths_m > 0, external / lengths_m, np.nan)
    best = correlation.max(axis=1)
    lag_pct = np.where(np.isfinite(best), 100 * correlation.argmax(axis=1) / (POINTS - 1), np.nan)
    return {
        "recovery_pct": recovery,
        "energy_correlation": correlation[:, 0],
        "energy_max_correlation": best,
        "energy_lag_pct": wrap_lag_pct(lag_pct),
        "work_forward_j_kg": forward,
        "work_vertical_j_kg": vertical,
        "work_external_j_kg": external,
        "work_external_j_kg_m": per_metre,
        "kinetic_range_j_kg": np.ptp(curves.kinetic, axis=1),
        "potential_range_j_kg": np.ptp(curves.potential, axis=1),
        "total_energy_range_j_kg": np.ptp(curves.total, axis=1),
    }


def circular_correlation(first: FloatArray, second: FloatArray) -> FloatArray:
    """Pearson's r of each pair of rows for every number of samples by which `second` trails."""
    first, second = (x - x.mean(axis=1, keepdims=True) for x in (first, second))
    products = np.fft.irfft(np.fft.rfft(first).conj() * np.fft.rfft(second), first.shape[1])
    norms = np.linalg.norm(first, axis=1) * np.linalg.norm(second, axis=1)
    return np.asarray(products / norms[:, None])
