"""Frames, angles and the chord construction, for all samples at once.

Vectors have the shape (n, 3). A frame has the shape (n, 3, 3), with its axes as columns.
"""

import numpy as np

from gaitdash.numerics import FloatArray
from gaitdash.prepare.markers import length

X, Y, Z = 0, 1, 2
"""Forward, to the left, and up or toward the proximal joint."""


def dot(a: FloatArray, b: FloatArray) -> FloatArray:
    return np.einsum("...i,...i->...", a, b)


def unit(vectors: FloatArray) -> FloatArray:
    """A vector without length has no direction, and gives NaN."""
    size = length(vectors)
    return vectors / np.where(size > 1e-9, size, np.nan)[..., None]


def frame(along: FloatArray, leftward: FloatArray) -> FloatArray:
    """Return the frame whose z is `along`, and whose y is as near `leftward` as it can be."""
    z = unit(along)
    x = unit(np.cross(leftward, z))
    return np.stack([x, np.cross(z, x), z], axis=-1)


def signed_angle(start: FloatArray, end: FloatArray, axis: FloatArray) -> FloatArray:
    """Return the right-handed turn about `axis` from one vector to another."""
    axis = unit(axis)
    across = dot(start, end) - dot(start, axis) * dot(end, axis)
    return np.arctan2(dot(np.cross(start, end), axis), across)


def turned(frames: FloatArray, axis: int, angle: float) -> FloatArray:
    """Return the frames turned about one of their own axes."""
    first, second = (axis + 1) % 3, (axis + 2) % 3
    cos, sin, result = np.cos(angle), np.sin(angle), frames.copy()
    result[..., first] = cos * frames[..., first] + sin * frames[..., second]
    result[..., second] = cos * frames[..., second] - sin * frames[..., first]
    return result


def cardan(proximal: FloatArray, distal: FloatArray) -> FloatArray:
    """Return the turns (3, n) about y, then x, then z that lead from one frame to the other."""

    def element(row: int, column: int) -> FloatArray:
        return dot(proximal[..., row], distal[..., column])

    return np.stack(
        [
            np.arctan2(element(X, Z), element(Z, Z)),
            np.arcsin(np.clip(-element(Y, Z), -1, 1)),
            np.arctan2(element(Y, X), element(Y, Y)),
        ]
    )


def chord(
    proximal: FloatArray, marker: FloatArray, wand: FloatArray, reach: float, twist: float = 0.0
) -> FloatArray:
    """Return the joint centre at `reach` from a lateral marker, square to the segment's long axis.

    `twist` is the turn about that axis from the wand to the marker. Plug-in Gait searches for the
    centre that gives it; here the same condition, a sin(phi) - b cos(phi) = c, is solved directly.
    """
    span = length(proximal - marker)
    sin = np.where(span > reach, reach, np.nan) / span
    cos, along = np.sqrt(1 - sin**2), unit(proximal - marker)
    rise = dot(wand - marker, along)
    off = wand - marker - rise[:, None] * along
    outward = unit(off)
    if twist:
        a, b = np.cos(twist) * length(off), np.sin(twist) * length(off) * cos
        share = np.sin(twist) * (reach - rise * sin) / np.hypot(a, b)
        phi = np.arctan2(b, a) + np.arcsin(np.where(np.abs(share) <= 1, share, np.nan))
        outward = outward * np.cos(phi)[:, None] + np.cross(along, outward) * np.sin(phi)[:, None]
    return marker + reach * (sin[:, None] * along - cos[:, None] * outward)
