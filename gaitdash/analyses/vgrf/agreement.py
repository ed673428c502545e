"""How a prediction agrees with measured force and events."""

from dataclasses import dataclass

import numpy as np

from gaitdash.events.scoring import match
from gaitdash.numerics import FloatArray
from gaitdash.recording.signal import Signal

JUDGED_MARGIN_S = 0.25
"""An event is judged only if both signals are there for this long on either side of it."""


@dataclass(frozen=True)
class Fit:
    """R2, and the RMS error both as it is and as a percentage of the measured range."""

    r2: float
    nrmse_pct: float
    rmse: float


@dataclass(frozen=True, eq=False)
class EventErrors:
    """`errors_s` is predicted minus measured, for the measured events at `matched_s`."""

    matched_s: FloatArray
    errors_s: FloatArray
    missed_s: FloatArray
    extra_s: FloatArray

    @property
    def mean_absolute_s(self) -> float:
        return float(np.abs(self.errors_s).mean()) if len(self.errors_s) else float("nan")

    @property
    def bias_s(self) -> float:
        return float(self.errors_s.mean()) if len(self.errors_s) else float("nan")


def fit(predicted: FloatArray, measured: FloatArray) -> Fit:
    """Compare the samples that both have."""
    both = np.isfinite(predicted) & np.isfinite(measured)
    truth = measured[both]
    if len(truth) < 2 or not np.ptp(truth):
        return Fit(np.nan, np.nan, np.nan)
    error = float(np.sqrt(np.mean((predicted[both] - truth) ** 2)))
    return Fit(float(1 - error**2 / truth.var()), float(100 * error / np.ptp(truth)), error)


def event_errors(predicted_s: FloatArray, measured_s: FloatArray, judged: Signal) -> EventErrors:
    """Match events one to one, where `judged` is not NaN.

    A partner may be up to half a stride away, beyond which it belongs to another stride: no
    smaller cap hides a large error.
    """
    stride_s = np.median(np.diff(measured_s)) if len(measured_s) > 1 else 1.0
    found, known = match(predicted_s, measured_s, float(stride_s) / 2)

    def is_judged(times_s: FloatArray) -> np.ndarray:
        around = times_s[:, None] + np.linspace(-JUDGED_MARGIN_S, JUDGED_MARGIN_S, 11)
        return np.asarray(np.isfinite(judged.at(around)).all(axis=1))

    counted = is_judged(measured_s[known])
    missed, extra = np.delete(measured_s, known), np.delete(predicted_s, found)
    return EventErrors(
        measured_s[known][counted],
        (predicted_s[found] - measured_s[known])[counted],
        missed[is_judged(missed)],
        extra[is_judged(extra)],
    )
