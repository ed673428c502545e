"""From one accelerometer to force in body weights, and to contacts and foot-offs."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np
import scipy

from gaitdash.analyses.vgrf.inputs import (
    RATE_HZ,
    at_network_rate,
    mounting_free_inputs,
    published_inputs,
    reversed_forward,
)
from gaitdash.analyses.vgrf.model import Model
from gaitdash.analyses.vgrf.screening import is_rhythmic, moving_bouts, windows
from gaitdash.analyses.vgrf.settings import VgrfSettings
from gaitdash.errors import NotAvailable
from gaitdash.numerics import BoolArray, FloatArray
from gaitdash.numerics.runs import close_gaps, runs
from gaitdash.recording.notes import Note
from gaitdash.recording.signal import Signal

EDGE_S = 0.1
"""No event is taken this close to where a prediction starts or ends."""
PUBLISHED_THRESHOLD = 0.125
_MARGIN = round(2 * RATE_HZ)
_BRIEF_DIP = 0.8
"""Over any two seconds, crispness may fall to this share of its limit."""
_PROBE = round(5 * RATE_HZ)
_CLEARLY_CRISPER = 0.2
"""A short probe settles which way is forward if one way is this much crisper."""


@dataclass(frozen=True, eq=False)
class Prediction:
    """Signals are on the accelerometer's clock, and NaN where nothing is predicted.

    `shape` is the network's own output, z-scored force. `crispness` is NaN for the published
    method, which has no stance output.
    """

    force_bw: Signal
    shape: Signal
    contact_s: FloatArray
    off_s: FloatArray
    crispness: float
    notes: tuple[Note, ...]


_LATEST: WeakKeyDictionary[Signal, tuple[Model, VgrfSettings, Prediction]] = WeakKeyDictionary()


def predict_once(model: Model, acceleration: Signal, settings: VgrfSettings) -> Prediction:
    """Predict, or return what this very signal gave last time for the same model and settings.

    An accelerometer alone is asked twice: for the trial's events, and then for its force.
    """
    if latest := _LATEST.get(acceleration):
        its_model, its_settings, prediction = latest
        if its_settings == settings and np.array_equal(its_model.readout, model.readout):
            return prediction
    prediction = predict(model, acceleration, settings)
    _LATEST[acceleration] = model, settings, prediction
    return prediction


def predict(model: Model, acceleration: Signal, settings: VgrfSettings) -> Prediction:
    """Predict from acceleration in m/s2. Raises `NotAvailable` rather than invent steps."""
    bouts, notes = moving_bouts(acceleration)
    force_bw, shape = np.full((2, len(acceleration)), np.nan)
    contacts, offs, blur = [], [], []
    for bout in bouts:
        for part in _trusted_parts(model, at_network_rate(bout), settings):
            if found := _force_and_events(part, settings):
                force, contact_s, off_s = found
                _place(force, force_bw, acceleration)
                _place(part.axis(0), shape, acceleration)
                contacts.append(contact_s)
                offs.append(off_s)
                blur.append(_blur(part.values[:, 1:]).ravel())
    if not contacts:
        raise NotAvailable(
            "The accelerometer signal does not look like walking or running to this model, so no "
            "force or steps are predicted. Check that the sensor is on the shank, or train a "
            "model on your lab's own trials."
        )
    refused_s = (sum(map(len, bouts)) - np.isfinite(shape).sum()) / acceleration.rate_hz
    if refused_s > 0.5:
        text = f"Nothing is predicted for {refused_s:.1f} s that the model does not know as gait."
        notes.append(Note(text, "warning"))
    blurs = np.concatenate(blur)
    crispness = float(_crispness(blurs.mean())) if len(blurs) else float("nan")
    if crispness < settings.warn_below_crispness:
        text = (
            f"This signal is unlike the model's training data (stance clarity {crispness:.2f}, "
            f"under {settings.warn_below_crispness:.2f}): force may be far off, and events by "
            "50 ms or more, and so may all that is computed from them. Train a model on "
            "your lab's own trials."
        )
        notes.append(Note(text, "warning"))
    return Prediction(
        acceleration.with_values(force_bw),
        acceleration.with_values(shape),
        np.concatenate(contacts),
        np.concatenate(offs),
        crispness,
        tuple(notes),
    )


def published_stance(force: FloatArray) -> FloatArray:
    """Return a level that passes 0.5 where smoothed force passes 12.5% of its range."""
    smooth = scipy.signal.savgol_filter(force, 9, 1)
    # The range is between percentiles, so that one stray output does not move the threshold.
    low, high = np.percentile(smooth, [5, 99.5])
    return np.asarray((smooth - low) / (high - low) - PUBLISHED_THRESHOLD + 0.5)


def stance_events(
    level: Signal, settings: VgrfSettings
) -> tuple[BoolArray, FloatArray, FloatArray]:
    """Return where a stance level says stance, and when it crosses 0.5 up and down."""
    values = level.values
    stance = close_gaps(values > 0.5, settings.min_swing_s * level.rate_hz)
    for first, last in runs(stance):
        if last - first < settings.min_contact_s * level.rate_hz and first and last < len(values):
            stance[first:last] = False

    def crossings(after: np.ndarray) -> FloatArray:
        after = after[(after > 0) & (after < len(values))]
        share = (0.5 - values[after - 1]) / (values[after] - values[after - 1])
        times_s = level.start_s + (after - 1 + share) / level.rate_hz
        return times_s[(times_s > level.start_s + EDGE_S) & (times_s < level.end_s - EDGE_S)]

    firsts, lasts = runs(stance).T
    return stance, crossings(firsts), crossings(lasts)


def _trusted_parts(model: Model, bout: Signal, settings: VgrfSettings) -> list[Signal]:
    """Return the network's outputs for the parts of a bout that it recognises as gait."""
    outputs = np.full((len(bout), model.readout.shape[1]), np.nan)
    for first, last in windows(len(bout), RATE_HZ):
        start = max(first - _MARGIN, 0)
        acceleration = bout.values[start : last + _MARGIN]
        if is_rhythmic(acceleration, RATE_HZ):
            outputs[first:last] = _outputs(model, acceleration)[first - start : last - start]
    trusted = np.isfinite(outputs[:, 0])
    if has_stance := model.card.method == "default":
        nearby = scipy.ndimage.uniform_filter1d(
            np.nan_to_num(_blur(outputs[:, 1])), _MARGIN, mode="reflect"
        )
        trusted &= _crispness(nearby) >= _BRIEF_DIP * settings.refuse_below_crispness
    return [
        Signal(outputs[first:last], RATE_HZ, bout.start_s + first / RATE_HZ)
        for first, last in runs(trusted)
        if last - first >= _MARGIN
        and (
            not has_stance or _crispness_of(outputs[first:last]) >= settings.refuse_below_crispness
        )
    ]


def _outputs(model: Model, acceleration: FloatArray) -> FloatArray:
    if model.card.method == "published":
        return np.asarray(model.outputs(published_inputs(acceleration)[None])[0])
    inputs = mounting_free_inputs(acceleration)
    either_way = np.stack([inputs, reversed_forward(inputs)])
    if len(inputs) > 3 * _PROBE:
        probe = _crispness_of(model.outputs(either_way[:, len(inputs) // 2 :][:, :_PROBE]))
        if np.ptp(probe) > _CLEARLY_CRISPER:
            either_way = either_way[[probe.argmax()]]
    outputs = model.outputs(either_way)
    return np.asarray(outputs[_crispness_of(outputs).argmax()])


def _crispness_of(outputs: FloatArray) -> FloatArray:
    return _crispness(_blur(outputs[..., 1]).mean(axis=-1))


def _blur(stance: FloatArray) -> FloatArray:
    """Return the squared distance to the nearer of 0 and 1."""
    return np.minimum(stance**2, (stance - 1) ** 2)


def _crispness(mean_blur: FloatArray) -> FloatArray:
    return 1 - 2 * np.sqrt(np.maximum(mean_blur, 0))


def _force_and_events(
    outputs: Signal, settings: VgrfSettings
) -> tuple[Signal, FloatArray, FloatArray] | None:
    """Zero the swing, and scale so that whole strides average half of body weight."""
    shape = outputs.values[:, 0]
    level = outputs.values[:, 1] if outputs.values.shape[1] > 1 else published_stance(shape)
    stance, contact_s, off_s = stance_events(outputs.with_values(level), settings)
    if len(contact_s) < 2:
        return None
    contacts = np.round((contact_s - outputs.start_s) * RATE_HZ).astype(int)
    force = np.zeros(len(shape))
    for first, last in windows(len(shape), RATE_HZ):
        inside = contacts[(contacts >= first) & (contacts < last)]
        start, end = (inside if len(inside) > 1 else contacts)[[0, -1]]
        zero = np.median(shape[start:end][~stance[start:end]])
        loaded = np.maximum(shape - zero, 0) * stance
        if not (mean := loaded[start:end].mean()):
            return None
        force[first:last] = 0.5 * loaded[first:last] / mean
    return outputs.with_values(force), contact_s, off_s


def _place(part: Signal, target: FloatArray, clock: Signal) -> None:
    """Write a part, interpolated, into the samples of `target` that it spans."""
    span = clock.between(part.start_s, part.end_s + 0.99 / RATE_HZ)
    first = round((span.start_s - clock.start_s) * clock.rate_hz)
    target[first : first + len(span)] = np.interp(span.times_s, part.times_s, part.values)
