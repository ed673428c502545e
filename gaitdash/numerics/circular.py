"""Statistics of values that wrap round, such as a time in the gait cycle."""

import numpy as np
from numpy.typing import ArrayLike

from gaitdash.numerics import FloatArray

_LEAST_RESULTANT = 0.5


def circular_mean(values: ArrayLike, period: float) -> float:
    """Return the mean direction in [0, period), ignoring NaN; NaN if there is none."""
    angles = np.asarray(values, dtype=float) * 2 * np.pi / period
    resultant = np.exp(1j * angles[np.isfinite(angles)]).sum()
    if abs(resultant) < 1e-12:
        return float("nan")
    return float(np.angle(resultant) * period / (2 * np.pi) % period % period)


def is_scattered(values: FloatArray, period: float) -> bool:
    """Say whether values agree too little to have a mean direction worth a test."""
    return bool(abs(np.exp(2j * np.pi * values / period).mean()) < _LEAST_RESULTANT)


def circular_difference(values: ArrayLike, reference: ArrayLike, period: float) -> FloatArray:
    """Return values minus reference by the shorter way round, in [-period / 2, period / 2)."""
    difference = np.asarray(values, dtype=float) - np.asarray(reference, dtype=float)
    return (difference + period / 2) % period - period / 2


def unwrap_about_mean(values: ArrayLike, period: float) -> FloatArray:
    """Return the values within half a period of their circular mean, fit for linear statistics."""
    centre = circular_mean(values, period)
    return centre + circular_difference(values, centre, period)
