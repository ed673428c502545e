"""Match the loads on the plates with the stances of the feet."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import compress

import numpy as np

from gaitdash.events.feet import FootPoints, foot_points
from gaitdash.events.loads import Load, Loading
from gaitdash.events.marks import SIDE_OF, Stance
from gaitdash.events.scoring import match
from gaitdash.numerics import GRAVITY_M_S2, FloatArray
from gaitdash.recording.signal import FORWARD, LATERAL
from gaitdash.recording.trial import Trial

TWO_PLATES = "The foot is on two plates, whose forces are added."
TWO_FEET = "Both feet are on one plate, so this foot's force is not known."
PARTLY_OFF = "The foot is only partly on a plate, so its force is not known."

TWO_STEPS = 1.6
"""A load this many times as long as a stance is not one foot's."""
HORIZONTAL = [FORWARD, LATERAL]
OVERHANG_M = (0.04, 0.01)
"""How far the heel and toe markers may lie outside a plate that carries the whole foot."""


@dataclass(eq=False)
class Footfall:
    """A stance, with any unseen edge estimated, and the loads that are this foot's alone.

    `contact_s` and `off_s` are the edges that the force shows, or NaN. `whole` says that the
    loads are all of this foot's force.
    """

    stance: Stance
    start_s: float
    end_s: float
    slack_s: tuple[float, float]
    loads: list[Load] = field(default_factory=list)
    shared: list[Load] = field(default_factory=list)
    contact_s: float = math.nan
    off_s: float = math.nan
    whole: bool = False
    flag: str = ""


def typical_stance_s(stances: Sequence[Stance]) -> float:
    """Return the median stance time; without offs, the usual share of the stride."""
    known = [s.off_s - s.contact_s for s in stances if math.isfinite(s.off_s - s.contact_s)]
    if known:
        return float(np.median(known))
    strides = np.diff([s.contact_s for s in stances if s.foot == stances[0].foot])
    return 0.6 * float(np.nanmedian(strides)) if np.isfinite(strides).any() else 0.7


def match_loads(
    trial: Trial, loading: Loading, stances: Sequence[Stance]
) -> tuple[list[Footfall], list[Load]]:
    """Return a footfall for each stance, and the loads that no stance accounts for."""
    typical_s = typical_stance_s(stances)
    leads_s = _leads_s(loading, stances)
    footfalls = [_footfall(stance, typical_s, leads_s) for stance in stances]
    feet = {foot: foot_points(trial, SIDE_OF[foot]) for foot in {s.foot for s in stances}}
    spans = np.array([(f.start_s, f.end_s, *f.slack_s) for f in footfalls]).reshape(-1, 4)
    orphans = []
    for load, near in zip(loading.loads, _nearby(loading.loads, spans), strict=True):
        starts, ends, early, late = spans[near].T
        overlap_s = np.minimum(ends, load.end_s) - np.maximum(starts, load.start_s)
        if loading.flights and load.duration_s < TWO_STEPS * typical_s:
            inside = overlap_s >= max(0.3 * load.duration_s, overlap_s.max(initial=0))
        else:
            inside = (load.start_s > starts - early) & (load.end_s < ends + late) & (overlap_s > 0)
        owners = list(compress(footfalls[near], inside))
        sharers = list(compress(footfalls[near], overlap_s > 0.3 * (ends - starts)))
        if not owners and load.complete and load.duration_s < typical_s:
            # A load no longer than a stance that holds all of one is that foot's, seen too briefly.
            held = (load.start_s < starts) & (ends < load.end_s)
            if np.count_nonzero(overlap_s > 0.5 * (ends - starts)) == 1:
                owners = list(compress(footfalls[near], held))
        if len(owners) > 1:
            owners.sort(key=lambda f: _remoteness(loading, load, f, feet[f.stance.foot]))
        if owners:
            owners[0].loads.append(load)
        elif len(sharers) > 1:
            for footfall in sharers:
                footfall.shared.append(load)
        elif sharers and load.duration_s < TWO_STEPS * (sharers[0].end_s - sharers[0].start_s):
            # The load outlasts its stance. If the other foot is down, it may be the cause.
            alone = np.count_nonzero(overlap_s > 0) == 1
            (sharers[0].loads if alone else sharers[0].shared).append(load)
        else:
            orphans.append(load)
    light_n = _light_peak_n(trial, loading)
    for footfall in footfalls:
        if footfall.loads or footfall.shared:
            _judge(trial, loading, footfall, feet[footfall.stance.foot], light_n)
    return footfalls, orphans


def _nearby(loads: Sequence[Load], spans: FloatArray) -> list[slice]:
    """Return for each load a short run of rows that holds every span which overlaps it."""
    latest_end_s = np.maximum.accumulate(spans[:, 1])
    earliest_start_s = np.minimum.accumulate(spans[::-1, 0])[::-1]
    firsts = np.searchsorted(latest_end_s, [load.start_s for load in loads])
    lasts = np.searchsorted(earliest_start_s, [load.end_s for load in loads], side="right")
    return list(map(slice, firsts.tolist(), lasts.tolist()))


def _leads_s(loading: Loading, stances: Sequence[Stance]) -> FloatArray:
    """Return by how much contacts and offs usually come before the edges of the force."""
    leads_s = np.zeros(2)
    ours = np.array([stance[1:] for stance in stances], dtype=float).reshape(-1, 2)
    theirs = np.array([(load.contact_s, load.off_s) for load in loading.loads])
    for edge in range(2):
        found, known = match(theirs[:, edge], ours[:, edge], 0.2)
        if len(found) >= 6:
            leads_s[edge] = np.median(theirs[found, edge] - ours[known, edge])
    return leads_s


def _footfall(stance: Stance, typical_s: float, leads_s: FloatArray) -> Footfall:
    contact_s, off_s = stance.contact_s + leads_s[0], stance.off_s + leads_s[1]
    start_s = off_s - typical_s if math.isnan(contact_s) else contact_s
    end_s = contact_s + typical_s if math.isnan(off_s) else off_s
    near_s, far_s = max(0.06, 0.12 * (end_s - start_s)), 0.4 * typical_s
    early, late = (far_s if math.isnan(edge) else near_s for edge in (contact_s, off_s))
    return Footfall(stance, start_s, end_s, (early, late))


def _remoteness(loading: Loading, load: Load, footfall: Footfall, foot: FootPoints | None) -> float:
    """Rank the feet that are down during a brief load, by their distance from it."""
    plate = loading.plates[load.plates[0]]
    if foot and plate.centre_of_pressure is not None:
        at_s = np.array(load.middle_s)
        offset = (plate.centre_of_pressure.at(at_s) - foot.middle(at_s))[HORIZONTAL]
        if np.isfinite(offset).all():
            return float(np.hypot(*offset))
    return 1 + min(abs(load.start_s - footfall.start_s), abs(load.end_s - footfall.end_s))


def _light_peak_n(trial: Trial, loading: Loading) -> float:
    """Return the peak below which a plate cannot be carrying a whole foot."""
    if trial.surface == "overground" and trial.body.mass_kg:
        return 0.7 * trial.body.mass_kg.value * GRAVITY_M_S2
    return 0.5 * float(np.percentile([load.peak_n for load in loading.loads], 75))


def _judge(
    trial: Trial, loading: Loading, footfall: Footfall, foot: FootPoints | None, light_n: float
) -> None:
    """Fill in which edges the force shows, and whether it is the foot's whole force."""
    early, late = footfall.slack_s
    everything = footfall.loads + footfall.shared
    starting = [
        x for x in everything if x in footfall.loads or x.start_s > footfall.start_s - early
    ]
    ending = [x for x in everything if x in footfall.loads or x.end_s < footfall.end_s + late]
    first = min(starting, key=lambda load: load.start_s, default=None)
    last = max(ending, key=lambda load: load.end_s, default=None)
    plates = sorted({plate for load in everything for plate in load.plates})
    heel_on, toe_on = True, True
    if foot and trial.surface != "treadmill":
        heel_on, toe_on = _on_plates(footfall, foot, [loading.plates[i].corners for i in plates])
    cut = any(not load.complete for load in everything)
    heavy = cut or sum(load.peak_n for load in everything) > light_n
    whole_step = loading.flights and trial.surface != "overground" and not footfall.shared
    starts = (
        first and heavy and heel_on and (whole_step or first.start_s < footfall.start_s + early)
    )
    ends = last and heavy and toe_on and (whole_step or last.end_s > footfall.end_s - late)
    if first and starts:
        footfall.contact_s = first.contact_s
    if last and ends:
        footfall.off_s = last.off_s
    if footfall.shared:
        footfall.flag = TWO_FEET
        return
    cut_start = first and math.isnan(first.contact_s) and math.isnan(footfall.stance.contact_s)
    cut_end = last and math.isnan(last.off_s) and math.isnan(footfall.stance.off_s)
    footfall.whole = bool((starts or cut_start) and (ends or cut_end))
    peaks = sorted(load.peak_n for load in footfall.loads)
    if not footfall.whole:
        footfall.flag = PARTLY_OFF if peaks[-1] > 0.2 * light_n else ""
    elif len(plates) > 1 and (len(peaks) == 1 or peaks[-2] > 0.1 * peaks[-1]):
        footfall.flag = TWO_PLATES


def _on_plates(
    footfall: Footfall, foot: FootPoints, plates: list[FloatArray | None]
) -> tuple[bool, bool]:
    """Say whether the heel and the toe stand on the plates, as far as their corners tell."""
    known = [corners for corners in plates if corners is not None]
    if len(known) < len(plates):
        return True, True
    at_s = footfall.start_s + 0.3 * (footfall.end_s - footfall.start_s)
    heel_m, toe_m = (
        min(outside_m(point.at(at_s)[HORIZONTAL], corners[:, HORIZONTAL]) for corners in known)
        for point in (foot.rear, foot.front)
    )
    if min(heel_m, toe_m) > 0.3:  # A loaded plate far from the foot has wrong corners.
        return True, True
    return not heel_m > OVERHANG_M[0], not toe_m > OVERHANG_M[1]


def outside_m(points: FloatArray, corners: FloatArray) -> FloatArray:
    """Return how far each point lies beyond the nearest side of a rectangle; negative inside."""
    centre = corners.mean(axis=0)
    to_sides = (corners + np.roll(corners, 1, axis=0)) / 2 - centre
    reach = np.linalg.norm(to_sides, axis=1)
    if not (reach > 0.01).all():
        return np.full(points.shape[:-1], np.nan)
    return np.asarray(((points - centre) @ to_sides.T / reach - reach).max(axis=-1))
