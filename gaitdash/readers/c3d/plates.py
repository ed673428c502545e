"""The FORCE_PLATFORM group: plates of types 1 to 4, turned into lab axes."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gaitdash.numerics import FloatArray
from gaitdash.readers.c3d.parameters import Parameters
from gaitdash.readers.plates import (
    LOADED_N,
    centre_of_pressure,
    kistler_wrench,
    plate_axes,
    with_moment,
)
from gaitdash.readers.source import Source
from gaitdash.readers.units import METRES, NEWTONS, length_unit
from gaitdash.recording.raw import Channel, Plate

_CHANNELS = {1: 6, 2: 6, 3: 8, 4: 6}


class _Unusable(Exception):
    """Why one plate is left out."""


def read_plates(
    source: Source, parameters: Parameters, channels: Sequence[Channel], unit: str
) -> tuple[tuple[Plate, ...], frozenset[str]]:
    """Return the usable plates, and the labels of the channels that any plate claims."""
    types = np.nan_to_num(parameters.numbers("FORCE_PLATFORM:TYPE"), posinf=0, neginf=0)
    used = parameters.integer("FORCE_PLATFORM:USED")
    kinds = [int(kind) for kind in types[:used]][:255]
    table = parameters.numbers("FORCE_PLATFORM:CHANNEL")
    shape = parameters.shape("FORCE_PLATFORM:CHANNEL")
    width = shape[0] if len(shape) > 1 else len(table) // max(len(kinds), 1)
    rows = [table[index * width : (index + 1) * width] for index in range(len(kinds))]
    needed = [_CHANNELS.get(kind, width) for kind in kinds]
    if max(needed, default=0) > width > 0 and (np.diff(table) == 1).all():
        rows = np.split(table[0] + np.arange(sum(needed)), np.cumsum(needed)[:-1])
        source.note(
            "lists too few channels for its eight-channel force plates. The plates were taken to "
            "use consecutive channels: check their forces.",
            "warning",
        )
    plates, claimed = [], set[str]()
    for index, kind in enumerate(kinds):
        numbers = rows[index][: needed[index]]
        own = [channels[int(n) - 1] for n in numbers if 1 <= n <= len(channels)]
        shared = claimed.intersection(channel.label for channel in own)
        claimed.update(channel.label for channel in own)
        try:
            if kind not in _CHANNELS:
                raise _Unusable(f"it is of type {kind}, and only types 1 to 4 are read")
            if len(own) < _CHANNELS[kind]:
                raise _Unusable("it refers to analog channels that are not in the file")
            if len(shared) == len(own):
                raise _Unusable("it repeats the channels of another plate")
            plates.append(_plate(source, parameters, kinds, index, own, unit))
        except _Unusable as reason:
            source.note(
                f"has a force plate that was left out, number {index + 1}: {reason}.", "warning"
            )
    return tuple(plates), frozenset(claimed)


def _plate(
    source: Source,
    parameters: Parameters,
    kinds: list[int],
    index: int,
    channels: list[Channel],
    point_unit: str,
) -> Plate:
    kind, label, clock = kinds[index], f"Plate {index + 1}", channels[0].signal
    outputs = np.stack([channel.signal.values for channel in channels]).T
    if kind == 4:
        outputs = outputs @ _calibration(parameters, kinds, index).astype(outputs.dtype)
    else:
        outputs *= NEWTONS.get(channels[2].unit.lower(), 1.0)
    origin = _part(parameters, "ORIGIN", index, 3)
    origin = np.zeros(3) if origin is None else origin
    if kind == 3:
        force, moment = kistler_wrench(outputs, abs(float(origin[0])), abs(float(origin[1])))
        surface = np.array([0, 0, -abs(origin[2])])
    else:
        force, moment = outputs[:, :3], outputs[:, 3:]
        # The surface lies at negative z. Older software stored the opposite vector.
        surface = -origin if origin[2] > 0 else origin

    stored = _part(parameters, "CORNERS", index, 12)
    corners = np.zeros((4, 3)) if stored is None else stored.reshape(4, 3)
    axes, diagonal = plate_axes(corners), float(np.linalg.norm(corners[0] - corners[2]))
    # Corners are not always in the points' unit, but a plate's size is known well enough.
    units = (point_unit, "mm", "m", "cm")
    unit = next((unit for unit in units if unit and 0.15 < diagonal * METRES[unit] < 8), "")
    if axes is None or not unit:
        source.note(
            f"does not say where force plate {index + 1} lies, so its force is in the plate's "
            "own axes and it has no centre of pressure.",
            "warning",
        )
        return Plate(label, clock.with_values(force), normal=np.array([0.0, 0.0, 1.0]))

    turn, middle = axes.astype(force.dtype), corners.mean(axis=0)
    plate = Plate(label, clock.with_values(force @ turn), None, corners, axes[2], unit)
    if kind == 1:
        loaded = np.where(np.abs(force[:, 2:]) >= LOADED_N, 1, np.nan).astype(force.dtype)
        stored_centre = np.column_stack([c.signal.values for c in channels[3:5]])
        factor = _centre_factor(stored_centre * loaded, channels[3].unit, unit, diagonal)
        centre = (stored_centre * factor) @ turn[:2]
        centre += middle
        plate = replace(plate, centre_of_pressure=clock.with_values(centre * loaded))
        return with_moment(plate, np.outer(channels[5].signal.values, turn[2]), centre)
    if kind != 3:
        moment = moment * _moment_factor(force, moment[:, :2], channels[3].unit, unit, diagonal)
    centre = centre_of_pressure(force, moment, surface)
    if _is_reversed(centre, force, surface, diagonal):
        centre += 2 * surface
        surface = -surface
    centre = centre @ turn
    centre += middle
    moment = moment @ turn
    moment += plate.force.values @ np.cross(middle - surface @ axes, np.eye(3)).astype(turn.dtype)
    return replace(
        plate, centre_of_pressure=clock.with_values(centre), moment=clock.with_values(moment)
    )


def _part(parameters: Parameters, name: str, index: int, size: int) -> FloatArray | None:
    values = parameters.numbers(f"FORCE_PLATFORM:{name}")[index * size : (index + 1) * size]
    return values if len(values) == size and np.isfinite(values).all() else None


def _calibration(parameters: Parameters, kinds: list[int], index: int) -> FloatArray:
    """Return the matrix that rows of outputs are multiplied by.

    Some writers store one matrix for each plate, others one for each plate of type 4.
    """
    values = parameters.numbers("FORCE_PLATFORM:CAL_MATRIX")
    shape = parameters.shape("FORCE_PLATFORM:CAL_MATRIX")
    rows, columns = shape[:2] if len(shape) > 1 and min(shape[:2]) >= 6 else (6, 6)
    if len(values) == rows * columns * kinds.count(4):
        index = kinds[:index].count(4)
    matrix = _part(parameters, "CAL_MATRIX", index, rows * columns)
    if matrix is None or not matrix.any():
        raise _Unusable("its calibration matrix is missing, so its channels are not newtons")
    return matrix.reshape(columns, rows)[:6, :6]


def _moment_factor(
    force: FloatArray, moment: FloatArray, stated: str, unit: str, diagonal: float
) -> float:
    """Return what brings the moments to newtons times the corners' unit.

    Files label N mm as "Nm" as often as they really store N m, so the lever arm decides.
    """
    loaded = np.abs(force[:, 2]) > 5 * LOADED_N
    letters = re.sub(r"[^a-z]", "", stated.lower())
    if not loaded.any():
        return 1.0
    arm = np.abs(moment[loaded]).sum() / np.abs(force[loaded, 2]).sum() / diagonal
    if unit == "m" and arm > 5:
        return 1e-3
    return 1e3 if unit == "mm" and arm < 2e-3 and not letters.endswith("mm") else 1.0


def _centre_factor(centre: FloatArray, stated: str, unit: str, diagonal: float) -> float:
    """Return what brings a type 1 plate's centre of pressure to the corners' unit.

    The unit that its channel states is believed if that keeps the load on the plate.
    """
    factor = METRES[length_unit(stated) or unit] / METRES[unit]
    reach = np.abs(centre[np.isfinite(centre)])
    return factor if len(reach) and 2e-3 < factor * np.median(reach) / diagonal < 0.5 else 1.0


def _is_reversed(
    centre: FloatArray, force: FloatArray, surface: FloatArray, diagonal: float
) -> bool:
    """Say whether an origin whose sign no depth shows puts the load on the plate only if reversed.

    Treadmills have their origin level with the belt and at its corner, and Vicon stores the
    opposite vector.
    """
    if surface[2] or not surface.any():
        return False
    loaded = centre[np.abs(force[:, 2]) > 5 * LOADED_N]
    usual = np.median(loaded, axis=0) if len(loaded) else np.zeros(3)
    return bool(np.linalg.norm(usual) > diagonal / 2 > np.linalg.norm(usual + 2 * surface))
