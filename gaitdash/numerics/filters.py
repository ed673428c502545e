"""Zero-phase filters that leave gaps as gaps."""

from functools import lru_cache
from typing import Literal

import numpy as np
import scipy

from gaitdash.numerics import FloatArray
from gaitdash.numerics.runs import runs

Ends = Literal["odd", "even"]
"""How a stretch is mirrored: "odd" keeps its end samples, and "even" smooths them too."""


def lowpass(
    values: FloatArray, rate_hz: float, cutoff_hz: float, order: int = 2, *, ends: Ends = "odd"
) -> FloatArray:
    """Butterworth low-pass along axis 0. A cut-off at or above Nyquist changes nothing."""
    if cutoff_hz >= rate_hz / 2:
        return np.array(values, dtype=float)
    sections = _butterworth(order, cutoff_hz / (rate_hz / 2), "lowpass")
    return zero_phase(sections, values, round(3 * rate_hz / cutoff_hz), ends)


def highpass(values: FloatArray, rate_hz: float, cutoff_hz: float, order: int = 2) -> FloatArray:
    """Butterworth high-pass along axis 0."""
    sections = _butterworth(order, cutoff_hz / (rate_hz / 2), "highpass")
    return zero_phase(sections, values, round(3 * rate_hz / cutoff_hz))


def zero_phase(
    sections: FloatArray, values: FloatArray, pad: int, ends: Ends = "odd"
) -> FloatArray:
    """Filter forward and backward along axis 0, each stretch between gaps by itself."""

    def apply(part: FloatArray) -> FloatArray:
        return np.asarray(
            scipy.signal.sosfiltfilt(
                sections, part, axis=0, padtype=ends, padlen=min(pad, len(part) - 1)
            )
        )

    values = np.asarray(values, dtype=float)
    if len(values) and np.isfinite(values).all():
        return apply(values)
    filtered = np.full(values.shape, np.nan)
    for index in np.ndindex(values.shape[1:]):
        column, out = values[:, *index], filtered[:, *index]
        for first, last in runs(np.isfinite(column)):
            out[first:last] = apply(column[first:last])
    return filtered


@lru_cache(maxsize=64)
def _butterworth(order: int, cutoff: float, kind: Literal["lowpass", "highpass"]) -> FloatArray:
    return np.asarray(scipy.signal.butter(order, cutoff, kind, output="sos"))
