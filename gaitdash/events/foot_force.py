"""Each foot's force through the trial."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from gaitdash.events.footfalls import Footfall
from gaitdash.events.loads import Load, Loading
from gaitdash.events.marks import SIDE_OF, Foot, usual_near
from gaitdash.numerics import FloatArray
from gaitdash.recording.events import Side
from gaitdash.recording.signal import UP, Signal
from gaitdash.recording.trial import Trial


def foot_forces(
    trial: Trial, loading: Loading, footfalls: Sequence[Footfall], orphans: Sequence[Load]
) -> tuple[dict[Side, Signal], Signal | None]:
    """Return the force of each side and the total.

    A measured stance gets its loads from edge to edge as the plate saw them, wherever the
    events lie. On a treadmill the total is known even while the feet cannot be told apart.
    """
    clock = loading.total
    feet = {
        foot: _one_foot(loading, [f for f in footfalls if f.stance.foot == foot])
        for foot in sorted({footfall.stance.foot for footfall in footfalls})
    }
    heavy_n = 0.3 * np.median([load.peak_n for load in loading.loads])
    for load in orphans:
        for values in feet.values() if load.peak_n > heavy_n else ():
            part = values[load.first : load.last]
            part[part[:, UP] == 0] = np.nan
    total = np.sum(list(feet.values()), axis=0) if len(feet) == 2 else None
    if _carries_both_feet(trial, loading):
        total = clock.values if total is None else np.where(np.isnan(total), clock.values, total)
    by_side = {side: clock.with_values(values) for side, values in _by_side(feet).items()}
    measured = {side: force for side, force in by_side.items() if (force.values[:, UP] > 0).any()}
    if total is None or not (total[:, UP] > 0).any():
        return measured, None
    return measured, clock.with_values(total)


def _one_foot(loading: Loading, footfalls: list[Footfall]) -> FloatArray:
    clock = loading.total
    values = np.full((len(clock), 3), np.nan)
    zero = np.where(np.isnan(clock.values).all(axis=0), np.nan, 0.0)

    def samples(start_s: float, end_s: float) -> slice:
        first, last = ((time_s - clock.start_s) * clock.rate_hz for time_s in (start_s, end_s))
        return slice(max(math.ceil(first), 0), max(math.floor(last) + 1, 0))

    swings = [(before.end_s, after.start_s) for before, after in pairwise(footfalls)]
    first, last = footfalls[0], footfalls[-1]
    usual_s = np.median(np.diff(swings)) if swings else 0.6 * (first.end_s - first.start_s)
    swings = [(first.start_s - usual_s, first.start_s), *swings, (last.end_s, last.end_s + usual_s)]
    starts_s, ends_s = np.transpose(swings)
    around_s = usual_near(starts_s, ends_s - starts_s, starts_s)
    for (start_s, end_s), near_s in zip(swings, around_s, strict=True):
        if end_s - start_s < min(1.6 * near_s, 1.5):
            values[samples(start_s, end_s)] = zero
    for footfall in footfalls:
        values[samples(footfall.start_s, footfall.end_s)] = zero if footfall.whole else np.nan
    for footfall in footfalls:
        # One sample beyond each edge lets the force be interpolated at the edge itself.
        spans = [(max(x.first - 1, 0), x.last + 1) for x in footfall.loads]
        for start, stop in spans:
            values[start:stop] = zero if footfall.whole else np.nan
        for load, (start, stop) in zip(footfall.loads, spans, strict=True):
            values[start:stop] += loading.force_of(load, start, stop)
    return values


def _by_side(feet: dict[Foot, FloatArray]) -> dict[Side, FloatArray]:
    """Feet without a side share one signal, which is unknown while both carry weight."""
    sides: dict[Side, FloatArray] = {}
    for foot, values in feet.items():
        if (other := sides.get(SIDE_OF[foot])) is not None:
            both = np.minimum(other[:, UP], values[:, UP]) > 0
            values = np.where(both[:, None], np.nan, other + values)
        sides[SIDE_OF[foot]] = values
    return sides


def _carries_both_feet(trial: Trial, loading: Loading) -> bool:
    if trial.surface == "overground" or loading.total.end_s - loading.total.start_s < 2:
        return False
    if loading.flights:
        return trial.surface == "treadmill"
    return loading.is_constant
