"""Events from force, with the foot that made each."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from gaitdash.events.feet import foot_points
from gaitdash.events.footfalls import HORIZONTAL, TWO_STEPS, match_loads
from gaitdash.events.loads import Load, Loading
from gaitdash.events.marks import OTHER_FOOT, SIDE_OF, Foot, Mark, Stance, marks_of, usual_near
from gaitdash.events.unsided import alternate, both_feet
from gaitdash.numerics import BoolArray, FloatArray, IntArray
from gaitdash.recording.events import SIDES, Side
from gaitdash.recording.signal import LATERAL, UP
from gaitdash.recording.trial import Trial

VOTERS = 5
LEAST_PUSH_N = 5.0
SAME_FOOT_OVERLAP = 0.55
"""Loads on two plates that overlap by this share of the shorter are one foot's."""


def force_marks(trial: Trial, loading: Loading, reference: Sequence[Stance]) -> list[Mark]:
    """Return the events that force shows. `reference` holds rough stances from other sources."""
    sides = _plate_sides(loading)
    if loading.flights and trial.surface != "overground":
        return marks_of(_running_stances(trial, loading, reference, sides), "force")
    footfalls, orphans = match_loads(trial, loading, reference)
    stances = [Stance(f.stance.foot, f.contact_s, f.off_s) for f in footfalls]
    if trial.surface == "treadmill":
        for index in range(len(sides)):
            feet = [f.stance.foot for f in footfalls for x in f.loads if x.plates[0] == index]
            if len(set(feet)) == 1 and not sides[index]:
                sides[index] = SIDE_OF[feet[0]]
    groups = _single_feet(orphans, loading)
    seen = [f for f in footfalls if math.isfinite(f.contact_s + f.off_s)]
    if seen and trial.surface != "treadmill":
        longest_s = 1.5 * max(f.off_s - f.contact_s for f in seen)
        groups = [group for group in groups if group[0].duration_s < longest_s]
    for group, by_rhythm in zip(groups, _feet_by_rhythm(groups), strict=True):
        main = max(group, key=lambda load: load.peak_n * load.duration_s)
        side = sides[main.plates[0]] or _foot_down(trial, np.array([main.middle_s]))[0]
        foot: Foot = side or _foot_by_neighbour(main, reference) or by_rhythm
        if SIDE_OF[foot] or not any(SIDE_OF[stance.foot] for stance in reference):
            last = max(group, key=lambda load: load.end_s)
            stances.append(Stance(foot, group[0].contact_s, last.off_s))
    return marks_of(stances, "force")


def _running_stances(
    trial: Trial, loading: Loading, reference: Sequence[Stance], sides: list[Side]
) -> list[Stance]:
    """Alternate the feet, and name them by what the nearby steps' evidence says on the whole."""
    heavy_n = 0.3 * np.median([load.peak_n for load in loading.loads])
    loads = [load for load in loading.loads if load.peak_n > heavy_n or not load.complete]
    middles_s = np.array([load.middle_s for load in loads])
    typical_s = _usual_s(loads, loads)
    evidence: list[Side] = _foot_down(trial, middles_s)
    if not any(evidence):
        evidence = [sides[load.plates[0]] for load in loads]
    if not any(evidence):
        footfalls, _ = match_loads(trial, loading, reference)
        owner = {load: SIDE_OF[f.stance.foot] for f in footfalls for load in f.loads}
        evidence = [owner.get(load, "") for load in loads]
    feet = alternate(np.fmin([x.start_s for x in loads], [x.end_s for x in loads] - typical_s))
    known = np.flatnonzero([bool(side) for side in evidence])
    agrees = np.array([(evidence[i] == "left") == (feet[i] == "one") for i in known])
    if len(known) > 8 and np.mean(agrees[1:] != agrees[:-1]) > 0.8:
        # One side throughout: the markers show hopping, or both feet run on the same belt.
        if all(foot_points(trial, side) for side in SIDES):
            feet = [evidence[known[0]] or "one"] * len(loads)
    elif len(known):
        for index, agreed in enumerate(_nearby_majority(known, agrees, len(feet))):
            feet[index] = "left" if agreed == (feet[index] == "one") else "right"
    stances = []
    for foot, load, usual_s in zip(feet, loads, typical_s, strict=True):
        if load.duration_s < TWO_STEPS * usual_s:
            stances.append(Stance(foot, load.contact_s, load.off_s))
        else:  # Two steps with no flight between them.
            stances += [
                Stance(foot, load.contact_s, math.nan),
                Stance(OTHER_FOOT[foot], math.nan, load.off_s),
            ]
    return stances


def _nearby_majority(places: IntArray, votes: BoolArray, count: int) -> BoolArray:
    """Return for each of `count` steps what most of the few votes nearest to it say."""
    steps, width = np.arange(count), min(2 * VOTERS, len(places))
    firsts = np.clip(np.searchsorted(places, steps) - VOTERS, 0, len(places) - width)
    around = firsts[:, None] + np.arange(width)
    nearest = np.argsort(np.abs(places[around] - steps[:, None]), kind="stable")[:, :VOTERS]
    return np.asarray(np.take_along_axis(votes[around], nearest, axis=1).mean(axis=1) > 0.5)


def _foot_down(trial: Trial, times_s: FloatArray) -> list[Side]:
    """Return the foot that is clearly the slower over the ground at each time, if either is."""
    speeds = []
    for side in SIDES:
        foot = foot_points(trial, side)
        if foot is None:
            return [""] * len(times_s)
        before, after = times_s - 0.02, times_s + 0.02
        travel = foot.middle(after) - foot.middle(before)
        travel[:, 0] += trial.belt_travel_m(after) - trial.belt_travel_m(before)
        speeds.append(np.linalg.norm(np.nan_to_num(travel, nan=0), axis=1) + 0 * travel[:, UP])
    return [
        "left" if right > 2 * left + 0.005 else "right" if left > 2 * right + 0.005 else ""
        for left, right in zip(*speeds, strict=True)
    ]


def _foot_by_neighbour(load: Load, reference: Sequence[Stance]) -> Foot | None:
    """Return the opposite of the foot that leaves as this load starts, or lands as it ends."""
    reach_s = 0.4 * load.duration_s
    for foot, contact_s, off_s in reference:
        if abs(off_s - load.start_s) < reach_s or abs(contact_s - load.end_s) < reach_s:
            return OTHER_FOOT[foot]
    return None


def _single_feet(loads: Sequence[Load], loading: Loading) -> list[list[Load]]:
    """Group loads by foot from their timing alone, leaving out any that cannot be one foot's."""
    heavy_n = 0.5 * np.percentile([load.peak_n for load in loading.loads], 75)
    heavy = [load for load in loading.loads if load.peak_n > heavy_n and load.complete]
    groups: list[list[Load]] = []
    for load, usual_s in zip(loads, _usual_s(heavy, loads), strict=True):
        if not load.duration_s < 1.5 * usual_s:
            continue
        latest = max(groups[-1], key=lambda x: x.duration_s) if groups else load
        overlap_s = min(latest.end_s, load.end_s) - load.start_s
        same = overlap_s > SAME_FOOT_OVERLAP * min(latest.duration_s, load.duration_s)
        if groups and same and latest.complete and load.complete:
            groups[-1].append(load)
        else:
            groups.append([load])
    return [group for group in groups if sum(load.peak_n for load in group) > heavy_n]


def _usual_s(steps: Sequence[Load], loads: Sequence[Load]) -> FloatArray:
    """Return how long steps last around each load, as the pace may change during a trial."""
    starts_s, durations_s = np.reshape([(x.start_s, x.duration_s) for x in steps], (-1, 2)).T
    return usual_near(starts_s, durations_s, np.array([load.start_s for load in loads]))


def _feet_by_rhythm(groups: list[list[Load]]) -> list[Foot]:
    """Tell two feet apart, or find that the force is that of one leg."""
    starts_s = np.array([group[0].start_s for group in groups])
    if sum(group[0].complete for group in groups) < 3:  # Too few to show a rhythm: maybe a jump.
        return alternate(starts_s)
    interval_s = float(np.median(np.diff(starts_s)))
    share = float(np.median([group[0].duration_s for group in groups])) / interval_s
    plates = [group[0].plates[0] for group in groups]
    if both_feet(interval_s, share):
        counts = Counter(plates)
        if len(counts) == 2 and min(counts.values()) > 2:
            return ["one" if plate == plates[0] else "other" for plate in plates]
        return alternate(starts_s)
    return ["one"] * len(groups) if len(set(plates)) == 1 else alternate(starts_s)


def _plate_sides(loading: Loading) -> list[Side]:
    """Return each plate's side: as stated, or for two belts from where the feet travel.

    A foot on a belt moves backward, which gives forward, and with it left and right.
    """
    sides = [plate.side for plate in loading.plates]
    if len(sides) != 2 or any(sides):
        return sides
    centres, pushes, travel = [], [], np.zeros(2)
    for index, plate in enumerate(loading.plates):
        loads = [load for load in loading.loads if load.plates == (index,) and load.complete]
        if plate.centre_of_pressure is None or len(loads) < 4:
            return sides
        starts_s, ends_s = np.array([(load.start_s, load.end_s) for load in loads]).T
        paths = plate.centre_of_pressure.cycles(starts_s, ends_s, 5)[:, 1:4][:, :, HORIZONTAL]
        paths = paths[np.isfinite(paths).all(axis=(1, 2))]
        if not len(paths):
            return sides
        centres.append(np.median(paths[:, 1], axis=0))
        travel += np.median(paths[:, 0] - paths[:, 2], axis=0) / 2
        pushes.append(np.median(loading.forces[index].cycles(starts_s, ends_s, 5)[:, 1:4], (0, 1)))
    if (length_m := np.hypot(*travel)) < 0.05:
        return sides
    across = centres[1] - centres[0]
    rightward_m = (travel[0] * across[1] - travel[1] * across[0]) / length_m
    if any(plate.corners is None for plate in loading.plates):
        # In a plate's own axes the vertical points down, and the force is that on the plate:
        # the forward that it gave is then against the feet's, and all is mirrored.
        handedness = np.sign(travel[0])
        # Each foot pushes the body toward the other, unless each plate has its own origin.
        inward_n = handedness * np.sign(across[1]) * (pushes[0] - pushes[1])[LATERAL]
        if not inward_n > -LEAST_PUSH_N:
            return sides
        rightward_m *= handedness
    if not 0.04 < abs(rightward_m) < 0.5:
        return sides
    return ["left", "right"] if rightward_m > 0 else ["right", "left"]
