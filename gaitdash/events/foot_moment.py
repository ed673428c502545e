"""The moment of each foot's force, and the plates that measured it."""

from collections.abc import Sequence

import numpy as np

from gaitdash.events.footfalls import Footfall
from gaitdash.events.loads import Loading
from gaitdash.events.marks import SIDE_OF
from gaitdash.numerics import FloatArray, IntArray
from gaitdash.prepare.clocks import on_clock_of
from gaitdash.readers.plates import HEAVY_N
from gaitdash.recording.events import SIDES, Side
from gaitdash.recording.raw import Plate
from gaitdash.recording.signal import UP, Signal
from gaitdash.recording.trial import Trial

ZERO_WITHIN_S = {"overground": 0.6, "treadmill": 3.0, "unknown": 0.6}
"""A load's zero is read this near to it. A belt is noisy, and a walkway's passes are moved."""


def foot_plates(
    loading: Loading, footfalls: Sequence[Footfall]
) -> dict[tuple[Side, float], tuple[Plate, ...]]:
    """Return the plates whose forces were added for each stance. In running that is all of them."""
    return {
        (SIDE_OF[footfall.stance.foot], footfall.stance.contact_s): tuple(
            plate
            for index, plate in enumerate(loading.plates)
            if loading.flights or any(index in load.plates for load in footfall.loads)
        )
        for footfall in footfalls
        if footfall.whole
    }


def foot_moments(
    trial: Trial, loading: Loading, footfalls: Sequence[Footfall]
) -> dict[Side, Signal]:
    """Return each side's moment about the origin. It is zero outside the measured stances."""
    clock = loading.total
    feet: dict[Side, np.ndarray] = {side: np.zeros((len(clock), 3), np.float32) for side in SIDES}
    owned = [
        (load, feet[side])
        for footfall in footfalls
        if footfall.whole and (side := SIDE_OF[footfall.stance.foot])
        for load in footfall.loads
    ]
    spans = np.array([(load.first - 1, load.last + 1) for load, _ in owned], int).reshape(-1, 2)
    spans, main = spans.clip(0, len(clock)), np.array([load.plates[0] for load, _ in owned])
    centres = np.full((len(owned), 3), np.nan)
    for index, (plate, force) in enumerate(zip(loading.plates, loading.forces, strict=True)):
        if plate.centre_of_pressure is not None:
            at = on_clock_of(clock, plate.centre_of_pressure)
            centres[main == index] = _means(at, force.values[:, UP].clip(0), spans[main == index])
    reach = round(ZERO_WITHIN_S[trial.surface] * clock.rate_hz)
    for index, (plate, force) in enumerate(zip(loading.plates, loading.forces, strict=True)):
        if not len(own := np.flatnonzero((main == index) | loading.flights)):
            continue
        moment = _about_origin(plate, clock)
        raw = on_clock_of(clock, plate.force)
        around = (spans[own] + (-reach, reach)).clip(0, len(clock))
        zeros = _zeros(raw, moment, loading.unloaded[index], around)
        for row, (force_zero, moment_zero) in zip(own, zeros, strict=True):
            part, arm = slice(*spans[row]), np.cross(centres[row], np.eye(3))
            clean = force.values[part]
            # Force whose place is unknown, being light or a part of the drift, acts amid the foot.
            found = moment[part] - moment_zero + (clean - raw[part] + force_zero) @ arm
            light = np.isnan(found[:, :1]) & (clean[:, [UP]] < HEAVY_N)
            owned[row][1][part] += np.where(light, clean @ arm, found)
    return {side: clock.with_values(values) for side, values in feet.items()}


def _about_origin(plate: Plate, clock: Signal) -> FloatArray:
    if plate.moment is not None:
        return on_clock_of(clock, plate.moment)
    if plate.centre_of_pressure is None:
        return np.full((len(clock), 3), np.nan)
    force = on_clock_of(clock, plate.force)
    moment = np.cross(on_clock_of(clock, plate.centre_of_pressure), force)
    return np.where(force[:, [UP]] < HEAVY_N, np.nan, moment)


def _zeros(
    force: FloatArray, moment: FloatArray, unloaded: IntArray, spans: IntArray
) -> FloatArray:
    """Return what the unloaded plate reads in each span, as (spans, force and moment, 3).

    It is taken as zero where the file seldom has a moment then.
    """
    idle = np.zeros(len(force))
    for first, last in unloaded.tolist():
        idle[first + (last - first) // 4 : last - (last - first) // 4] = 1
    seen = np.isfinite(moment[:, :1])
    known = _means(seen, idle, spans) > 0.8
    means = [np.where(known, _means(v, idle * seen[:, 0], spans), 0) for v in (force, moment)]
    return np.stack(means, axis=1)


def _means(values: np.ndarray, weights: FloatArray, spans: IntArray) -> FloatArray:
    """Return the weighted mean of the known rows in each span (first, one past last)."""
    used = np.flatnonzero(weights > 0)
    used = used[np.isfinite(values[used]).all(axis=1)]
    sums = np.zeros((len(used) + 1, values.shape[1] + 1))
    sums[1:, 0], sums[1:, 1:] = weights[used], values[used] * weights[used, None]
    before, after = sums.cumsum(axis=0)[np.searchsorted(used, spans.T)]
    total = after - before
    return total[:, 1:] / np.where(total[:, :1] > 0, total[:, :1], np.nan)
