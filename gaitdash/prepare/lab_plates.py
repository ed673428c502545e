"""A trial's plates, declared or made from a table's columns, each counted once."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from gaitdash.numerics import FloatArray
from gaitdash.prepare.assign import NEWTONS_PER_KG, Labelled, vector_signal, vectors
from gaitdash.prepare.checks import Findings
from gaitdash.prepare.clocks import on_clock_of
from gaitdash.prepare.forces import LOADED_N, coarse, mean_load
from gaitdash.readers.plates import with_moment
from gaitdash.readers.units import NEWTONS
from gaitdash.recording.notes import Note
from gaitdash.recording.raw import Plate
from gaitdash.recording.signal import Signal
from gaitdash.wording import listed

COPY_MISFIT = 0.12
"""A copy may be filtered: it differs from its original by up to this share of their variation."""


@dataclass(frozen=True, eq=False)
class _Found:
    """A plate, and the labels that it was made from."""

    plate: Plate
    entries: list[Labelled]

    @property
    def file(self) -> str:
        return self.entries[0].file

    @property
    def from_columns(self) -> bool:
        return self.entries[0].kind != "plate"


_Loads = dict[_Found, FloatArray]
"""Each plate's force along its most loaded axis, on one coarse clock."""
_Repeat = tuple[list[_Found], str]
"""Plates to leave out, and why."""


def gather_plates(
    entries: Sequence[Labelled], mass_kg: float | None, findings: Findings
) -> list[Plate]:
    """Return all plates, in newtons and still in the lab's axes.

    Force in body weights needs `mass_kg`, and is left out without it.
    """
    found = [
        _Found(replace(entry.item, side=entry.role.side), [entry])
        for entry in entries
        if isinstance(entry.item, Plate) and entry.role and len(entry.item.force)
    ]
    centres, moments = vectors(entries, "cop"), vectors(entries, "moment")
    for group in vectors(entries, "force"):
        force, factor = vector_signal(group), NEWTONS.get(group[0].unit, 1.0)
        if group[0].unit in NEWTONS_PER_KG:
            if mass_kg is None:
                text = "The force is relative to body weight. Enter the mass to use it."
                findings.notes.append(Note(text, "warning"))
                continue
            factor = NEWTONS_PER_KG[group[0].unit] * mass_kg
        if np.isfinite(force.values).any():
            force = force if factor == 1 else force.with_values(force.values * factor)
            plate = _plate(group[0], force, centres, [each.plate.label for each in found])
            if (moment := _taken(moments, group[0])) and plate.centre_of_pressure:
                parts = (vector_signal(moment), plate.centre_of_pressure)
                plate = with_moment(plate, *(on_clock_of(force, part) for part in parts))
            found.append(_Found(plate, group))
    return [each.plate for each in _counted_once(found, findings)]


def _plate(
    first: Labelled, force: Signal, centres: list[list[Labelled]], taken: list[str]
) -> Plate:
    """Make a plate of a force and its centre of pressure, which is taken out of `centres`."""
    role = first.role
    assert role is not None
    label = f"{role.side.capitalize()} foot" if role.side else f"Plate {role.name}".strip()
    if label in taken:
        label = f"{re.sub(r' [0-9]+$', '', label)} {len(taken) + 1}"
    centre = _taken(centres, first)
    if centre and (len(centre) > 1 or centre[0].kind == "point"):
        where = _on_floor(vector_signal(centre))
        return Plate(label, force, where, length_unit=centre[0].unit, side=role.side)
    return Plate(label, force, side=role.side)


def _taken(groups: list[list[Labelled]], force: Labelled) -> list[Labelled]:
    """Take out and return the first vector that belongs to this force, if any does."""
    for index, (first, *_) in enumerate(groups):
        if (
            first.file == force.file
            and first.role
            and force.role
            and first.role.owner == force.role.owner
        ):
            return groups.pop(index)
    return []


def _on_floor(centre: Signal) -> Signal:
    """An axis left out is the height, which is zero; (0, 0, 0) stands for no contact."""
    values = np.array(centre.values, dtype=float)
    values[:, ~np.isfinite(values).any(axis=0)] = 0.0
    values[~values.any(axis=1)] = np.nan
    return centre.with_values(values)


def _counted_once(found: list[_Found], findings: Findings) -> list[_Found]:
    """Leave out totals and copies: added to the plates, they would double the force."""
    if len({each.file for each in found}) < 2 and sum(each.from_columns for each in found) < 2:
        return found
    loads = _loads(found)
    for find in (_total, _repeated_file, _copy):
        while repeat := find(loads):
            spare, why = repeat
            entries = [entry for each in spare for entry in each.entries]
            loads = {each: load for each, load in loads.items() if each not in spare}
            if not any(entry.chosen for entry in entries):
                found = [each for each in found if each not in spare]
                findings.revised |= {entry: entry.unused(why) for entry in entries}
                labels = listed((entry.item.label for entry in entries), 4)
                findings.notes.append(Note(f"Not used in {spare[0].file}: {labels} ({why})."))
    return found


def _total(loads: _Loads) -> _Repeat | None:
    """Find a column that sums the others. Parts that mostly share the load are one plate's."""
    for whole in (each for each in loads if each.from_columns):
        parts = [each for each in loads if each.file == whole.file and each is not whole]
        if len(parts) > 1 and _is_copy(loads, [whole], parts):
            sharing = np.sum([loads[part] > 0.08 * loads[whole] for part in parts], axis=0)
            if np.median(sharing[loads[whole] > LOADED_N]) > 2:
                return parts, "the sensors of a plate whose total is used"
            return [whole], "the sum of the other forces"
    return None


def _repeated_file(loads: _Loads) -> _Repeat | None:
    """Find a file whose total is another's, as when one holds plates and the other feet."""
    files = dict.fromkeys(each.file for each in loads)
    groups = [[each for each in loads if each.file == file] for file in files]
    for ours, theirs in combinations(groups, 2):
        if not _lie_apart(ours[0], theirs[0]) and _is_copy(loads, ours, theirs):
            return theirs, f"the same force as in {ours[0].file}"
    return None


def _copy(loads: _Loads) -> _Repeat | None:
    for first, second in combinations(loads, 2):
        if not _lie_apart(first, second) and _is_copy(loads, [first], [second]):
            return [second], f"a copy of {first.entries[0].item.label}"
    return None


def _lie_apart(first: _Found, second: _Found) -> bool:
    """Say whether corners or labels show two plates, which one foot may load alike."""
    if first.plate.corners is not None and second.plate.corners is not None:
        return not np.allclose(first.plate.corners, second.plate.corners)
    if first.file != second.file:
        return False
    owners = {each.entries[0].role.owner for each in (first, second) if each.entries[0].role}
    return not first.from_columns or len(owners - {""}) > 1


def _loads(found: Sequence[_Found]) -> _Loads:
    """Return the loaded plates, those with corners first."""
    loads, times_s = {}, coarse(found[0].plate.force, 50).times_s
    for each in sorted(found, key=lambda each: each.plate.corners is None):
        load = mean_load(each.plate)
        axis = int(np.abs(load).argmax())
        force = coarse(each.plate.force.axis(axis), 50).at(times_s) * np.sign(load[axis])
        if (force > LOADED_N).any():
            loads[each] = force
    return loads


def _is_copy(loads: _Loads, ours: Sequence[_Found], theirs: Sequence[_Found]) -> bool:
    """Two feet may carry the same weight, but it does not rise and fall on both alike."""
    first, second = (np.sum([loads[each] for each in group], axis=0) for group in (ours, theirs))
    both = np.isfinite(first + second)
    if both.sum() < 10:
        return False
    return bool(np.std(first[both] - second[both]) < COPY_MISFIT * np.std(first[both]))
