"""Walks that go back and forth, laid end to end so that forward stays the direction of travel."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from gaitdash.numerics import FloatArray
from gaitdash.numerics.runs import runs
from gaitdash.prepare.landmarks import derive_landmarks
from gaitdash.prepare.markers import FOOT, Markers, length, seen, typical
from gaitdash.prepare.travel import body_path, under_way, velocity
from gaitdash.recording.notes import Note
from gaitdash.recording.raw import Plate
from gaitdash.recording.signal import FORWARD, LATERAL, Signal
from gaitdash.recording.trial import Turns
from gaitdash.wording import counted, listed

_HALF_TURN = np.array([-1.0, 1.0, -1.0])
_STRAIGHT = np.cos(np.radians(35))


@dataclass(frozen=True)
class Passage:
    """A straight stretch, from frame `first` to one before `last`."""

    first: int
    last: int
    backward: bool


def _drift(markers: Markers) -> FloatArray:
    """Return the body's level velocity, averaged over about a stride."""
    path = body_path(markers)
    assert path is not None
    return velocity(path, markers.rate_hz, 0.5) * [1.0, 0.0, 1.0]


def passages(markers: Markers) -> list[Passage]:
    """Return the straight stretches of an overground trial; one for each change of direction."""
    drift = _drift(markers)
    speed = length(drift)
    straight = under_way(speed) & (np.abs(drift[:, FORWARD]) > _STRAIGHT * speed)
    found: list[Passage] = []
    for first, last in runs(straight):
        way_m = drift[first:last, FORWARD].sum() / markers.rate_hz
        if abs(way_m) > 0.5:
            if found and found[-1].backward == (way_m < 0):
                first = found.pop().first
            found.append(Passage(int(first), int(last), bool(way_m < 0)))
    return found


def straighten(
    markers: Markers, plates: Sequence[Plate], notes: list[Note]
) -> tuple[tuple[Plate, ...], Turns | None]:
    """Turn the return passages round, in place for the markers, and blank the turns between.

    Return the plates, turned likewise, and the turns.
    """
    found, path = passages(markers), body_path(markers)
    if len(found) < 2 or path is None:
        _warn_of_curves(markers, notes)
        return tuple(plates), None
    moves, offset, end = [], np.zeros(3), None
    for passage in found:
        sign = _HALF_TURN if passage.backward else np.ones(3)
        known = path[passage.first : passage.last]
        known = known[seen(known)]
        if end is not None:
            offset = (end - sign * known[0]) * [1.0, 0.0, 1.0]
        end = sign * known[-1] + offset
        moves.append((sign, offset))
    turns = [(before.last, after.first) for before, after in pairwise(found)]
    turns_s = markers.start_s + np.array(turns) / markers.rate_hz
    changes_s = turns_s.mean(axis=1)

    def moved(signal: Signal, position: bool) -> Signal:
        values = np.array(signal.values, dtype=float)
        parts = np.split(values, np.searchsorted(signal.times_s, changes_s))
        for part, (sign, offset) in zip(parts, moves, strict=True):
            part[:] = part * sign + (offset if position else 0.0)
        return signal.with_values(values)

    def moved_moment(moment: Signal, force: Signal) -> Signal:
        origins = moved(force.with_values(np.zeros(force.values.shape)), True).values
        return moment.with_values(
            moved(moment, False).values + np.cross(origins, moved(force, False).values)
        )

    feet = {
        name: markers.signal(np.where(markers.recorded, track, np.nan))
        for name, track in derive_landmarks(markers, []).tracks.items()
        if name.partition("_")[2] in FOOT
    }
    for key, track in markers.tracks.items():
        track[:] = moved(markers.signal(track), True).values
        for first, last in turns:
            track[first:last], markers.filled[key][first:last] = np.nan, False
    times = listed((f"{time_s:.1f} s" for time_s in changes_s), 8)
    notes.append(
        Note(
            f"The walk turns round {counted(len(turns), 'time')} (at {times}). The "
            "passes were laid end to end, so the turns have events but no distances or angles."
        )
    )
    turned = tuple(
        replace(
            plate,
            force=moved(plate.force, False),
            centre_of_pressure=plate.centre_of_pressure and moved(plate.centre_of_pressure, True),
            corners=None,
            moment=plate.moment and moved_moment(plate.moment, plate.force),
        )
        for plate in plates
    )
    return turned, Turns(turns_s, feet)


def _warn_of_curves(markers: Markers, notes: list[Note]) -> None:
    drift = _drift(markers)
    drift = drift[under_way(length(drift))]
    off_deg = typical(np.degrees(np.abs(np.arctan2(drift[:, LATERAL], drift[:, FORWARD]))), 85)
    if off_deg > 25 and len(drift) > markers.rate_hz:
        text = (
            f"The path is not straight: it leaves its main direction by {off_deg:.0f}°. Speed, "
            "lengths and angles are taken along that direction, so crop the trial to that part."
        )
        notes.append(Note(text, "warning"))
