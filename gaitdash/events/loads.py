"""The loads on a trial's plates, on one clock and free of drift."""

import math
from dataclasses import dataclass

import numpy as np

from gaitdash.events.contacts import Contacts, drift, force_contacts
from gaitdash.events.marks import first_after
from gaitdash.events.settings import EventSettings
from gaitdash.numerics import FloatArray, IntArray
from gaitdash.prepare.clocks import on_clock_of
from gaitdash.recording.raw import Plate
from gaitdash.recording.signal import FORWARD, LATERAL, UP, Signal
from gaitdash.recording.trial import Trial

LONGEST_RUNNING_CONTACT_S = 0.45
LONGEST_FLIGHT_S = 0.3
SHARED_LOAD = 0.15
"""A plate that takes this share of a foot's impulse has that foot on it."""


@dataclass(frozen=True)
class Load:
    """A stretch of force on one plate, or in running on all of them together.

    `start_s` and `end_s` are its extent as recorded; `contact_s` and `off_s` are the same,
    or NaN where the recording cuts it. `plates` lists those that carry it, the main one first.
    """

    plates: tuple[int, ...]
    first: int
    last: int
    start_s: float
    end_s: float
    contact_s: float
    off_s: float
    peak_n: float

    @property
    def duration_s(self) -> float:
        return self.end_s - self.start_s

    @property
    def middle_s(self) -> float:
        return (self.start_s + self.end_s) / 2

    @property
    def complete(self) -> bool:
        return math.isfinite(self.contact_s + self.off_s)


@dataclass(frozen=True, eq=False)
class Loading:
    """`loads` is in time order. With `flights`, each load is one whole step of running.

    `unloaded` has for each plate the stretches of samples that its zero was taken from.
    """

    plates: tuple[Plate, ...]
    forces: tuple[Signal, ...]
    total: Signal
    loads: tuple[Load, ...]
    flights: bool
    thresholds_n: tuple[float, ...]
    unloaded: tuple[IntArray, ...]

    @property
    def is_constant(self) -> bool:
        """Whether the plates together are never unloaded, as under both feet of a walker."""
        return bool(np.mean(self.total.values[:, UP] > max(self.thresholds_n)) > 0.97)

    def force_of(self, load: Load, first: int, last: int) -> FloatArray:
        return (self.total if self.flights else self.forces[load.plates[0]]).values[first:last]


def plate_loading(trial: Trial, settings: EventSettings, landings_s: FloatArray) -> Loading | None:
    """Find the loads on every plate; None if no plate is ever loaded.

    `landings_s` are the contacts that markers show. In a gallop, one falls inside each load.
    """
    plates = [plate for plate in trial.plates if _is_used(plate)]
    if not plates:
        return None
    clock = max((plate.force for plate in plates), key=lambda force: force.rate_hz)
    forces, found = [], []
    for plate in plates:
        values = np.array(on_clock_of(clock, plate.force), float)
        contacts = force_contacts(clock.with_values(values[:, UP]), settings)
        values[:, UP] = contacts.force.values
        if settings.remove_drift:
            for axis in (FORWARD, LATERAL):
                values[:, axis] -= drift(values[:, axis], contacts.unloaded)
        forces.append(clock.with_values(values))
        found.append(contacts)
    total = forces[0] if len(forces) == 1 else clock.with_values(sum(f.values for f in forces))  # type: ignore[arg-type]
    unloaded = tuple(own.unloaded[: None if settings.remove_drift else 0] for own in found)
    summed = found[0]
    if len(forces) > 1:
        summed = force_contacts(total.axis(UP), settings.model_copy(update={"remove_drift": False}))
    flights = _has_flights(summed) and not _lands_during(summed, landings_s)
    if flights:
        loads = _loads(summed, [_carriers(forces, *samples) for samples in summed.samples])
        found = [summed]
    else:
        loads = [
            load
            for index, contacts in enumerate(found)
            for load in _loads(contacts, [(index,)] * len(contacts.samples))
        ]
    if not loads:
        return None
    thresholds = sorted({contacts.threshold_n for contacts in found if len(contacts.samples)})
    loads.sort(key=lambda load: load.start_s)
    return Loading(
        tuple(plates), tuple(forces), total, tuple(loads), flights, tuple(thresholds), unloaded
    )


def _is_used(plate: Plate) -> bool:
    loaded = bool((plate.force.values[:, UP] > 30).any())
    return len(plate.force) > 3 and loaded and not pulls(plate)


def pulls(plate: Plate) -> bool:
    """Say whether a plate reads far below zero for long, which no foot can cause."""
    vertical = plate.force.values[:, UP]
    limit_n = -max(0.3 * np.fmax.reduce(vertical, initial=0), 200)
    return bool(np.count_nonzero(vertical < limit_n) > 0.1 * plate.force.rate_hz)


def _has_flights(total: Contacts) -> bool:
    """Say whether all of the force comes as brief contacts with brief flights between."""
    durations_s = np.diff(total.samples)[:, 0] / total.force.rate_hz
    flights_s = total.contact_s[1:] - total.off_s[:-1]
    return bool(
        len(durations_s) >= 2
        and durations_s[durations_s < LONGEST_RUNNING_CONTACT_S].sum() > 0.95 * durations_s.sum()
        and np.mean(flights_s < LONGEST_FLIGHT_S) > 0.5
    )


def _lands_during(total: Contacts, landings_s: FloatArray) -> bool:
    margin_s = 0.3 * (total.off_s - total.contact_s)
    inside_s = first_after(landings_s, total.contact_s + margin_s, total.off_s - margin_s / 2)
    return bool(np.isfinite(inside_s).mean() > 0.5)


def _carriers(forces: list[Signal], first: int, last: int) -> tuple[int, ...]:
    if len(forces) == 1:
        return (0,)
    impulses = np.array([np.nansum(force.values[first:last, UP]) for force in forces])
    main, *rest = np.argsort(-impulses).tolist()
    return (main, *(index for index in rest if impulses[index] > SHARED_LOAD * impulses.sum()))


def _loads(found: Contacts, plates: list[tuple[int, ...]]) -> list[Load]:
    force = found.force
    bounds_s = force.start_s + (found.samples - [0, 1]) / force.rate_hz
    return [
        Load(
            plates[i],
            first,
            last,
            float(np.fmin(found.contact_s[i], bounds_s[i, 0])),
            float(np.fmax(found.off_s[i], bounds_s[i, 1])),
            float(found.contact_s[i]),
            float(found.off_s[i]),
            float(np.nanmax(force.values[first:last])),
        )
        for i, (first, last) in enumerate(found.samples.tolist())
    ]
