"""One trial's predicted force beside the measured one."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gaitdash.analyses.base import Result
from gaitdash.analyses.conditions.remarks import merged_notes
from gaitdash.analyses.vgrf import measures as m
from gaitdash.analyses.vgrf import wording
from gaitdash.analyses.vgrf.legs import Leg, leg_of
from gaitdash.analyses.vgrf.model import Card, Model, load_model
from gaitdash.analyses.vgrf.prediction import Prediction, predict_once
from gaitdash.analyses.vgrf.sensors import measured_legs, shank_sensors
from gaitdash.analyses.vgrf.settings import VgrfSettings
from gaitdash.errors import NotAvailable, ReadError
from gaitdash.recording.events import Event, EventKind, Side
from gaitdash.recording.gait import Gait
from gaitdash.recording.notes import Note
from gaitdash.recording.trial import Accelerometer, Trial

SYMMETRY = Note(
    "The network predicts the force's shape. Its size assumes that each leg carries half of "
    "body weight on average, so it cannot show that one leg is loaded more."
)


@dataclass(frozen=True, eq=False, kw_only=True)
class VgrfResult(Result):
    """A condition has the `legs` of all its trials, and no table of samples."""

    legs: tuple[Leg, ...]
    card: Card


def check(gait: Gait) -> None:
    shank_sensors(gait.trial)


def predict_events(trial: Trial, settings: VgrfSettings) -> tuple[list[Event], list[Note]]:
    """Return the events that the trial's accelerometers show, or a note on why there are none."""
    try:
        predictions, notes = _predictions(trial, _model(settings), settings)
    except NotAvailable as error:
        return [], [Note(str(error), "warning")]
    kinds: tuple[EventKind, EventKind] = ("contact", "off")
    events = [
        Event(float(time_s), sensor.side, kind, "accelerometer")
        for sensor, found in predictions
        for kind, times_s in zip(kinds, (found.contact_s, found.off_s), strict=True)
        for time_s in times_s
    ]
    return sorted(events), notes


def run(gait: Gait, settings: VgrfSettings) -> VgrfResult:
    model = _model(settings)
    predictions, notes = _predictions(gait.trial, model, settings)
    measured = measured_legs(gait)
    legs = []
    for sensor, found in predictions:
        leg, leg_notes = leg_of(gait, sensor, found, measured, model)
        legs.append(leg)
        notes += leg_notes
    notes += _model_notes(model.card, legs)
    accuracy = pd.DataFrame([_accuracy(leg, model.card) for leg in legs])
    return VgrfResult(
        finding=wording.finding(legs, accuracy, settings),
        settings=settings,
        key_numbers=wording.key_numbers(legs, accuracy),
        tables={
            "vgrf": pd.concat(map(_samples, legs), ignore_index=True),
            "vgrf_accuracy": accuracy,
        },
        notes=tuple(dict.fromkeys([*notes, SYMMETRY])),
        legs=tuple(legs),
        card=model.card,
    )


def _model(settings: VgrfSettings) -> Model:
    try:
        return load_model(settings.model)
    except ReadError as error:
        raise NotAvailable(str(error), ("settings",)) from None


def _predictions(
    trial: Trial, model: Model, settings: VgrfSettings
) -> tuple[list[tuple[Accelerometer, Prediction]], list[Note]]:
    """Predict from one sensor per side: where there are several, the one that fits the model."""
    sensors = shank_sensors(trial)
    by_side: dict[Side, list[tuple[Accelerometer, Prediction]]] = {}
    refusals, notes = [], []
    for sensor in sensors:
        try:
            found = predict_once(model, sensor.signal, settings)
        except NotAvailable as error:
            refusals.append((sensor, error))
        else:
            by_side.setdefault(sensor.side, []).append((sensor, found))
    if not by_side:
        raise refusals[0][1]
    if len(by_side) > 1:
        by_side.pop("", None)
    chosen = []
    by_sensor: dict[str, list[Note]] = {}
    for _, candidates in sorted(by_side.items()):
        sensor, found = max(candidates, key=lambda pair: pair[1].crispness)
        chosen.append((sensor, found))
        own = by_sensor[sensor.label] = list(found.notes)
        if len(candidates) > 1:
            text = f"Of {len(candidates)} accelerometers, {sensor.label} is most like a shank's."
            notes.append(Note(f"{text} Say which to use on the Channels page.", "warning"))
        elif not sensor.site:
            own.append(Note("The accelerometer is taken to be on the shank."))
    notes += merged_notes(by_sensor)
    notes += [
        Note(f"{sensor.label}: {error}", "warning")
        for sensor, error in refusals
        if sensor.side not in by_side
    ]
    return chosen, notes


def _model_notes(card: Card, legs: list[Leg]) -> Iterator[Note]:
    if any(leg.seen_in_training for leg in legs):
        yield Note(
            "The model was trained on this trial, so a new person's force would be predicted less "
            "well.",
            "warning",
        )
    if card.method == "published":
        yield Note(
            "The published method cannot tell when a signal is unlike its training data, and on "
            "a new person its events can be far off.",
            "warning",
        )
    if card.simulated:
        yield Note("This model was trained on simulated data.", "warning")


def _samples(leg: Leg) -> pd.DataFrame:
    force = leg.predicted.force_bw
    return pd.DataFrame(
        {
            "side": pd.Categorical.from_codes(np.zeros(len(force), dtype=np.int8), [leg.side]),
            "time_s": force.times_s,
            "predicted_bw": force.values,
            "measured_bw": leg.measured.force_bw.values if leg.measured else np.nan,
        },
        copy=False,
    )


def _accuracy(leg: Leg, card: Card) -> dict[str, object]:
    row: dict[str, object] = {
        "side": leg.side,
        "sensor": leg.sensor,
        "model": card.name,
        "seen_in_training": leg.seen_in_training,
        m.CRISPNESS.column: leg.predicted.crispness,
        m.PEAK.column: leg.peak_bw,
    }
    columns = [each.column for each in (m.R2, m.NRMSE, m.RMSE, m.CONTACT, m.OFF, m.MISSED, m.EXTRA)]
    if leg.measured is None:
        return row | dict.fromkeys(columns, np.nan)
    fit, contact, off = leg.measured.fit, leg.measured.contact, leg.measured.off
    values = (
        *(fit.r2, fit.nrmse_pct, fit.rmse, contact.mean_absolute_s, off.mean_absolute_s),
        len(contact.missed_s) + len(off.missed_s),
        len(contact.extra_s) + len(off.extra_s),
    )
    return row | dict(zip(columns, values, strict=True))
