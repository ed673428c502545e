"""One leg's prediction beside its measured force, summarised over the strides that count."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from gaitdash.analyses.vgrf.agreement import EventErrors, Fit, event_errors, fit
from gaitdash.analyses.vgrf.model import Model
from gaitdash.analyses.vgrf.prediction import Prediction
from gaitdash.analyses.vgrf.sensors import MeasuredLeg, legs_beside, may_be_same_side
from gaitdash.numerics import BoolArray, FloatArray
from gaitdash.recording.events import Side
from gaitdash.recording.gait import Gait
from gaitdash.recording.notes import Note
from gaitdash.recording.signal import Signal
from gaitdash.recording.trial import Accelerometer

INTO_STANCE_S = 0.1
"""A predicted contact belongs to the stride under way this much later, even if it is early."""


@dataclass(frozen=True, eq=False)
class Comparison:
    """Measured force on the prediction's clock, its events, and how the prediction agrees."""

    force_bw: Signal
    contact_s: FloatArray
    off_s: FloatArray
    fit: Fit
    contact: EventErrors
    off: EventErrors


@dataclass(frozen=True, eq=False)
class Leg:
    """The curves are whole. `peak_bw` (the median stride's), `contacts` and the agreement leave
    out excluded strides and what was cropped away.
    """

    side: Side
    sensor: str
    predicted: Prediction
    peak_bw: float
    contacts: int
    measured: Comparison | None
    seen_in_training: bool
    trial: str


def by_side(legs: Iterable[Leg]) -> dict[Side, list[Leg]]:
    """Return each side's legs: one from each trial that has it."""
    sides: dict[Side, list[Leg]] = {}
    for leg in sorted(legs, key=lambda leg: leg.side):
        sides.setdefault(leg.side, []).append(leg)
    return sides


def leg_of(
    gait: Gait, sensor: Accelerometer, found: Prediction, measured: list[MeasuredLeg], model: Model
) -> tuple[Leg, list[Note]]:
    """Set a prediction beside the force of its own leg, or of the leg that it fits best."""
    compared = [(leg, _compare(gait, found, leg)) for leg in legs_beside(sensor, measured)]
    compared = [(leg, comparison) for leg, comparison in compared if np.isfinite(comparison.fit.r2)]
    side, comparison, notes = sensor.side, None, []
    if compared:
        leg, comparison = max(compared, key=lambda pair: pair[1].fit.r2)
        side = side or leg.side
        if len(compared) > 1:
            text = f"The side of {sensor.label} is unknown; it fits the {side} leg's force best."
            notes.append(Note(text, "warning"))
        notes.append(Note(f"Body weight is {leg.weight_n:.0f} N ({leg.weight_source})."))
    counts = _counts(gait, side, found.contact_s + INTO_STANCE_S)
    peaks_bw = _stride_peaks_bw(found)[counts[:-1]]
    peak_bw = float(np.median(peaks_bw)) if len(peaks_bw) else np.nan
    seen = model.was_trained_on(sensor.signal)
    contacts, trial = int(counts.sum()), gait.trial.name
    return Leg(side, sensor.label, found, peak_bw, contacts, comparison, seen, trial), notes


def _compare(gait: Gait, found: Prediction, leg: MeasuredLeg) -> Comparison:
    clock = found.force_bw
    force_n = np.interp(clock.times_s, leg.force_n.times_s, leg.force_n.values, np.nan, np.nan)
    force_bw = force_n / leg.weight_n
    judged = clock.with_values(np.where(_counts(gait, leg.side, clock.times_s), force_bw, np.nan))
    return Comparison(
        clock.with_values(force_bw),
        leg.contact_s,
        leg.off_s,
        fit(clock.values, judged.values),
        event_errors(found.contact_s, leg.contact_s, judged),
        event_errors(found.off_s, leg.off_s, judged),
    )


def _counts(gait: Gait, side: Side, times_s: FloatArray) -> BoolArray:
    """Say which times lie inside the crop and outside this leg's excluded strides."""
    from_s, to_s = gait.crop_s or (-np.inf, np.inf)
    counts = (times_s >= from_s) & (times_s <= to_s)
    for stride in gait.strides[gait.strides["excluded"]].itertuples():
        if may_be_same_side(stride.side, side):
            counts &= (times_s < stride.start_s) | (times_s >= stride.end_s)
    return counts


def _stride_peaks_bw(found: Prediction) -> FloatArray:
    clock = found.force_bw
    starts = np.ceil((found.contact_s - clock.start_s) * clock.rate_hz).astype(int)
    return np.asarray(np.fmax.reduceat(clock.values, starts)[:-1])
