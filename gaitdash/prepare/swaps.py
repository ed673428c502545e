"""Two markers that carry each other's label for part of a trial."""

from itertools import combinations, pairwise

import numpy as np

from gaitdash.numerics import FloatArray, IntArray
from gaitdash.numerics.runs import runs
from gaitdash.prepare.markers import SEGMENTS, Markers, length, seen, typical
from gaitdash.recording.notes import Note
from gaitdash.wording import listed

SMALLEST_JUMP_M = 0.03
ABOVE_NOISE = 4.0
"""A jump bends a track this many times as much as its noise and motion usually do."""
LONGEST_GAP_S = 0.1
LONGEST_UNPROVEN_S = 1.0
MISFIT_KEPT = 0.6
"""A stretch is put back only if that leaves at most this share of its misfit."""


def put_back_swaps(markers: Markers, right: FloatArray | None, notes: list[Note]) -> None:
    """Exchange, in place, the stretches in which two markers have jumped to each other's place.

    `right` points to the body's right in each frame, where that is known.
    """
    jumps = {key: frames for key, track in markers.tracks.items() if len(frames := _jumps(track))}
    mended = []
    for first, second in combinations(sorted(jumps), 2):
        one, other = markers.tracks[first], markers.tracks[second]
        flips = _flips(one, other, np.intersect1d(jumps[first], jumps[second]), markers.rate_hz)
        if not len(flips):
            continue
        # Markers that jump at the same moments are no witnesses: a whole leg may be exchanged.
        suspects = {key for key in jumps if np.isin(flips, jumps[key]).all()}
        misfits_m = _misfits_m(markers, first, second, suspects)
        twins = second == first.replace("left_", "right_")
        if twins and right is not None:
            gap_m = np.nan_to_num(np.vecdot(other - one, right))
            misfits_m += np.maximum([-gap_m, gap_m], 0)
        wrong = np.zeros(markers.frames, dtype=bool)
        for start, stop in runs(seen(one - other)):
            cuts = flips[(start < flips) & (flips < stop)]
            for a, b in pairwise((start, *cuts, stop)) if len(cuts) or start in flips else ():
                as_labelled, exchanged = misfits_m[:, a:b].mean(axis=1)
                # Legs may pass each other during a gap, so that takes firmer evidence.
                least_m = 0.0 if len(cuts) else SMALLEST_JUMP_M
                wrong[a:b] = exchanged < MISFIT_KEPT * as_labelled and as_labelled > least_m
            # In a side view nothing tells left from right, but a brief exchange shows its two ends.
            if twins and not misfits_m.any() and len(cuts) % 2 == 0:
                for a, b in cuts.reshape(-1, 2):
                    wrong[a:b] = b - a < LONGEST_UNPROVEN_S * markers.rate_hz
        if wrong.any():
            one[wrong], other[wrong] = other[wrong], one[wrong]
            pair = f"{markers.label(first)} with {markers.label(second)}"
            mended.append(f"{pair} ({wrong.sum() / markers.rate_hz:.2f} s)")
    if mended:
        notes.append(Note(f"Markers that change places were put back: {listed(mended, 4)}."))


def _jumps(track: FloatArray) -> IntArray:
    """Return the frames that a marker reaches from a gap, or by a move unlike its neighbours."""
    bend_m = length(np.diff(track, 2, axis=0))
    usual_m = float(typical(bend_m[:: max(1, len(bend_m) // 300)]))
    bent = bend_m > max(SMALLEST_JUMP_M, ABOVE_NOISE * usual_m)
    return np.union1d(np.flatnonzero(bent[:-1] & bent[1:]) + 2, runs(seen(track))[1:, 0])


def _flips(one: FloatArray, other: FloatArray, frames: IntArray, rate_hz: float) -> IntArray:
    """Return those frames at which the line between two markers has turned end for end."""
    if not len(frames):
        return frames
    apart = one - other
    known = np.flatnonzero(seen(apart))
    frames = frames[np.isin(frames, known[1:])]
    latest = known[np.searchsorted(known, frames) - 1]
    before, after = apart[latest], apart[frames]
    reverses = length(after + before) < 0.5 * length(after - before)
    return np.asarray(frames[reverses & (frames - latest <= LONGEST_GAP_S * rate_hz + 1)])


def _misfits_m(markers: Markers, first: str, second: str, suspects: set[str]) -> FloatArray:
    """Return how far the pair's distances to their segments are off: as labelled, and exchanged."""
    misfits = np.zeros((2, markers.frames))
    for own, other in ((first, second), (second, first)):
        segments = (keys for roles in SEGMENTS.values() if own in (keys := markers.having(roles)))
        for key in sorted({key for keys in segments for key in keys} - suspects):
            apart = np.array(
                [length(markers.tracks[each] - markers.tracks[key]) for each in (own, other)]
            )
            misfits += np.nan_to_num(np.abs(apart - typical(apart[0])))
    return misfits
