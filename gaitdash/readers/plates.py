"""Force-plate arithmetic that several formats share."""

from dataclasses import replace

import numpy as np

from gaitdash.numerics import FloatArray
from gaitdash.recording.raw import Plate

LOADED_N = 10.0
"""Under this force the centre of pressure is noise over noise, and is left missing."""
HEAVY_N = 100.0
"""Every file has a centre of pressure above this force."""


def centre_of_pressure(force: FloatArray, moment: FloatArray, surface: FloatArray) -> FloatArray:
    """Return (n, 3) in plate axes, from the centre of the surface.

    `moment` is about the sensor's origin, from which `surface` leads to that centre.
    """
    fx, fy, fz = force.T
    load = np.where(np.abs(fz) >= LOADED_N, fz, np.nan)
    x, y, z = map(float, surface)
    return np.stack(
        [(z * fx - moment[:, 1]) / load - x, (z * fy + moment[:, 0]) / load - y, 0 * load], axis=1
    )


def with_moment(plate: Plate, stored: FloatArray, centre: FloatArray) -> Plate:
    """Add the moment, from the moments and the centre of pressure (n, 3) that a file stores.

    Files seldom say what point those moments are about. It is the centre of pressure if the tilting
    moments are absent or small. Else it is the fixed point that explains them, or the "centre"
    itself if that never moves.
    """
    force = plate.force.values
    up = int(np.nansum(np.abs(force), axis=0).argmax())
    level, load = np.arange(3) != up, np.abs(force[:, up])
    rows = np.flatnonzero((load > HEAVY_N) & np.isfinite((force + centre).sum(1) + stored[:, up]))
    rows = rows[:: len(rows) // 2000 + 1]
    if len(rows) < 5 or not stored[rows, up].any():
        return plate
    moment, free = np.cross(centre, force), stored[:, up]
    tilting = np.nan_to_num(stored[rows][:, level]).ravel()
    if not np.ptp(centre[rows], axis=0).any():
        shift = (
            np.cross(np.eye(3)[up], stored)
            / np.where(load < LOADED_N, np.nan, force[:, up])[:, None]
        )
        plate = replace(plate, centre_of_pressure=plate.force.with_values(centre + shift))
        return replace(plate, moment=plate.force.with_values(moment + stored))
    if np.abs(tilting).mean() > np.abs(free[rows]).mean():
        terms = [np.cross(at, force[rows])[:, level].ravel() for at in (centre[rows], *np.eye(3))]
        fit = np.linalg.lstsq(np.transpose(terms), tilting)[0]
        if not np.std(tilting - fit @ terms) < 0.05 * np.std(tilting):
            return plate
        free = (free - np.cross(fit[0] * centre + fit[1:], force)[:, up]) / fit[0]
    else:
        # Its unit is seldom stated rightly. Its lever is less than the centre of pressure's spread.
        share = np.mean(np.abs(free[rows]) / load[rows]) / centre[rows].std(axis=0).max()
        free = free * (1e-3 if share > 2 else 1e3 if share < 1e-3 else 1)
    moment[:, up] += free
    # Under some load a file holds its centre of pressure still, and that is no measurement.
    still = ~np.diff(centre, axis=0, append=centre[-1:]).any(axis=1) | ~centre.any(axis=1)
    moment[still & (load < HEAVY_N)] = np.nan
    return replace(plate, moment=plate.force.with_values(moment.astype(np.float32)))


def kistler_wrench(sensors: FloatArray, a: float, b: float) -> tuple[FloatArray, FloatArray]:
    """Return force and moment from a Kistler plate's eight outputs.

    `a` and `b` are the sensors' distances from the centre along x and y.
    """
    x12, x34, y14, y23, z1, z2, z3, z4 = sensors.T
    force = np.stack([x12 + x34, y14 + y23, z1 + z2 + z3 + z4], axis=1)
    turning = b * (x34 - x12) + a * (y14 - y23)
    return force, np.stack([b * (z1 + z2 - z3 - z4), a * (z2 + z3 - z1 - z4), turning], axis=1)


def plate_axes(corners: FloatArray) -> FloatArray | None:
    """Return the plate's x, y and z as rows in lab axes, or None for corners that span no area.

    Corners are in the order +x+y, -x+y, -x-y, +x-y.
    """
    x, y = corners[0] - corners[1], corners[0] - corners[3]
    z = np.cross(x, y)
    if not np.linalg.norm(z) > 0.1 * np.linalg.norm(x) * np.linalg.norm(y):
        return None
    axes = np.array([x, np.cross(z, x), z])
    return np.asarray(axes / np.linalg.norm(axes, axis=1, keepdims=True))
