"""Which way is up, and the arithmetic of directions."""

from collections.abc import Sequence

import numpy as np

from gaitdash.numerics import FloatArray
from gaitdash.prepare.forces import load_axis
from gaitdash.prepare.markers import FOOT, PELVIS, Markers, length, seen
from gaitdash.prepare.travel import body_path
from gaitdash.recording.corrections import Profile
from gaitdash.recording.events import SIDES
from gaitdash.recording.raw import Plate
from gaitdash.recording.signal import LATERAL


def _unit(vector: FloatArray) -> FloatArray:
    return vector / max(float(np.linalg.norm(vector)), 1e-12)


def angle_deg(first: FloatArray, second: FloatArray) -> float:
    return float(np.degrees(np.arccos(np.clip(_unit(first) @ _unit(second), -1, 1))))


def nearest_axis(vector: FloatArray) -> FloatArray:
    column = int(np.argmax(np.abs(vector)))
    return np.eye(3)[column] * (1.0 if vector[column] >= 0 else -1.0)


def axis_text(vector: FloatArray) -> str:
    axis = nearest_axis(vector)
    name = f"{'+' if axis.sum() > 0 else '−'}{'XYZ'[int(np.argmax(np.abs(axis)))]}"
    off_deg = angle_deg(vector, axis)
    return name if off_deg < 5 else f"{off_deg:.0f}° off {name}"


def axes_along(forward: FloatArray | None, up: FloatArray) -> FloatArray:
    if forward is None or not np.linalg.norm(np.cross(forward, up)) > 1e-6:
        forward = np.eye(3)[np.argmin(np.abs(up))]
    forward = _unit(forward - (forward @ up) * up)
    return np.array([forward, up, np.cross(forward, up)])


def profile_up(profile: Profile) -> FloatArray | None:
    if profile.up_axis is None:
        return None
    return np.eye(3)["xyz".index(profile.up_axis[1])] * (1.0 if profile.up_axis[0] == "+" else -1.0)


def up_from_body(markers: Markers) -> FloatArray | None:
    """Return the direction from the feet to the pelvis, or between whatever is lower and higher."""

    def sided(*names: str) -> list[str]:
        return [f"{side}_{name}" for side in SIDES for name in names]

    levels = [
        sided("heel", "toe", "mt5", "mt1", "foot", "foot_cluster", "ankle"),
        sided("knee", "shank_cluster"),
        [*PELVIS, "pelvis", "pelvis_cluster", *sided("trochanter", "hip")],
        ["c7", "sternum", "head", *sided("shoulder")],
    ]
    step = max(1, markers.frames // 500)
    anchor = body_path(markers)
    if anchor is None:
        return None
    centres = []
    for roles in levels:
        offsets = [markers.tracks[key][::step] - anchor[::step] for key in markers.having(roles)]
        means = [offset[seen(offset)].mean(axis=0) for offset in offsets if seen(offset).any()]
        if means:
            spread = length(np.array(means)[:, None] - means).sum(axis=1)
            centres.append(np.mean(np.array(means)[spread <= 2.5 * np.median(spread)], axis=0))
    return _unit(centres[:3][-1] - centres[0]) if len(centres) > 1 else None


def up_without_body(markers: Markers, load: FloatArray | None) -> FloatArray:
    """With one level of the body only: feet dwell low, and a pelvis stays high and level."""
    if markers.feet():
        rise = _rise_of_feet(markers)
    else:
        points = np.concatenate([t[seen(t)] for t in markers.tracks.values()][:2])
        rise = points.mean(axis=0) * (np.abs(np.abs(points.mean(axis=0)) - 1) < 0.7)
        rise = rise / (points.mean(axis=0) ** 2 + 1e-9) / (points.std(axis=0) + 0.05)
    if load is not None and abs(rise @ nearest_axis(load)) > 0.3 * np.abs(rise).max():
        return nearest_axis(load * np.sign(rise @ nearest_axis(load)))
    return nearest_axis(rise)


def _rise_of_feet(markers: Markers) -> FloatArray:
    """Score each lab axis by how much the feet leave one level along it, and come back to it.

    It is judged a few strides at a time, so a turn or a change of lane counts for little.
    """
    rise = np.zeros(3)
    count = max(min(2, markers.frames), round(markers.frames / markers.rate_hz / 2.5))
    for name in FOOT:
        keys = markers.having(f"{side}_{name}" for side in SIDES)
        parts = [p[seen(p)] for key in keys for p in np.array_split(markers.tracks[key], count)]
        if not (parts := [part for part in parts if len(part) > 0.3 * markers.frames / count]):
            continue
        low, middle, high = np.stack([np.percentile(p, [3, 50, 97], axis=0) for p in parts], axis=1)
        span = high - low
        moving = span.max(axis=1) >= 0.3 * span.max()
        low, middle, high, span = low[moving], middle[moving], high[moving], span[moving] + 1e-3
        lift = np.median((low + high - 2 * middle) / span, axis=0)
        floor = np.where(lift > 0, low, high)
        wander_m = np.abs(floor - floor.mean(axis=0)).mean(axis=0)
        lift[np.argmax(np.median(span, axis=0))] = 0
        # Sideways, a foot may dwell on one side too, but it moves far less than it lifts.
        rise += lift * np.median(span, axis=0).clip(max=0.15) / (1 + (wander_m / 0.01) ** 2)
    return rise


def without_lean(rough: FloatArray, way: FloatArray | None) -> FloatArray | None:
    """Return the lab axis that is up if the feet travel level, and the body leans along their way.

    A sprinter's start, or a walk bent over a frame, is no sign that the lab is tilted.
    """
    if way is None:
        return None
    upright = axes_along(rough, _unit(way))[0]
    axis = nearest_axis(upright)
    is_level = abs(90 - angle_deg(way, axis)) < max(2.0, np.degrees(0.06 / np.linalg.norm(way)))
    return axis if is_level and angle_deg(upright, axis) < 7 else None


def exact_up(
    rough: FloatArray, travel: FloatArray | None, plates: Sequence[Plate], two_legs: bool
) -> tuple[FloatArray, str]:
    """Return a plate's normal or a lab axis that agrees with the body, else the best estimate."""
    load = load_axis(plates)
    gravity = None if load is None else load * np.sign(load @ rough)
    gravity = gravity if gravity is not None and angle_deg(gravity, rough) < 20 else None
    axis = nearest_axis(rough if gravity is None else gravity)
    # On a ramp or an inclined belt the surface is tilted, but the mean force is not.
    plumb = gravity is not None and angle_deg(gravity, axis) < 3
    normals = [p.normal * np.sign(p.normal @ rough) for p in plates if p.normal is not None]
    normal = min(normals, key=lambda normal: angle_deg(normal, rough), default=None)
    if normal is not None and angle_deg(normal, rough) < 25:
        return (axis if plumb and angle_deg(normal, axis) > 3 else _unit(normal)), "plates"
    # A path that is steep for the body itself is a flight of stairs, and says nothing of level.
    if travel is None or abs(90 - angle_deg(travel, rough)) > 22:
        return (axis, "body") if angle_deg(rough, axis) < 20 else (rough, "estimate")
    lateral = axes_along(travel, rough if gravity is None else gravity)[LATERAL]
    pitch_deg = abs(90 - angle_deg(travel, axis))
    roll_deg = abs(90 - angle_deg(lateral, axis))
    allowed_deg = max(2.0, float(np.degrees(0.06 / np.linalg.norm(travel))))
    if plumb or (pitch_deg < allowed_deg and roll_deg < (7 if two_legs else 14)):
        return axis, "body"
    estimate = _unit(np.cross(lateral, _unit(travel)))
    # A body that stands along the lab's axis, and not square to its path, is on a slope.
    if angle_deg(rough, estimate) > 2 * angle_deg(rough, axis) + 4:
        return axis, "body"
    return estimate, "estimate"
