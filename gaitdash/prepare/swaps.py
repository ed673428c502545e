"""Two markers that carry each other's label for part of a trial."""

from itertools import combinations, pairwise

import numpy as np

from gaitdash.numerics import FloatArray, IntArray
from gaitdash.numerics.runs import runs
from gaitdash.prepare.markers import SEGMENTS, Markers, length, seen, typical
from gaitdash.recording.notes import Note

SMALLEST_JUMP_M = 0.03
MISFIT_KEPT = 0.6
"""A stretch is put back only if that leaves at most this share of its misfit."""


def put_back_swaps(markers: Markers, notes: list[Note]) -> None:
    """Exchange, in place, the stretches in which two markers have jumped to each other's place."""
    jumps = {key: _jumps(track) for key, track in markers.tracks.items()}
    jumpy = [key for key, frames in jumps.items() if len(frames)]
    for first, second in combinations(jumpy, 2):
        frames = np.intersect1d(jumps[first], jumps[second])
        one, other = markers.tracks[first], markers.tracks[second]
        flips = frames[_reverses(one - other, frames)] if len(frames) else frames
        if not len(flips):
            continue
        as_labelled, exchanged = _misfits_m(markers, first, second)
        count = 0
        for start, stop in runs(seen(one - other)):
            cuts = flips[(start < flips) & (flips < stop)]
            for a, b in pairwise((start, *cuts, stop)) if len(cuts) else ():
                if np.nansum(exchanged[a:b]) < MISFIT_KEPT * np.nansum(as_labelled[a:b]):
                    one[a:b], other[a:b] = other[a:b].copy(), one[a:b].copy()
                    count += b - a
        if count:
            text = f"{markers.label(first)} and {markers.label(second)} change places for"
            notes.append(Note(f"{text} {count / markers.rate_hz:.2f} s, and were put back."))


def _jumps(track: FloatArray) -> IntArray:
    """Return the frames that a marker reaches by a move unlike the one before or the one after."""
    bent = length(np.diff(track, 2, axis=0)) > SMALLEST_JUMP_M
    return np.flatnonzero(bent[:-1] & bent[1:]) + 2


def _reverses(apart: FloatArray, frames: IntArray) -> np.ndarray:
    """Say at which of these frames the line between two markers turns end for end."""
    before, after = apart[frames - 1], apart[frames]
    return np.asarray(length(after + before) < 0.5 * length(after - before))


def _misfits_m(markers: Markers, first: str, second: str) -> FloatArray:
    """Return how far the pair's distances to their segments are off: as labelled, and exchanged."""
    misfits = np.zeros((2, markers.frames))
    for own, other in ((first, second), (second, first)):
        segments = (keys for roles in SEGMENTS.values() if own in (keys := markers.having(roles)))
        for key in sorted({key for keys in segments for key in keys} - {first, second}):
            apart = np.array(
                [length(markers.tracks[each] - markers.tracks[key]) for each in (own, other)]
            )
            misfits += np.nan_to_num(np.abs(apart - typical(apart[0])))
    return misfits
