"""The features that markers give. Each function answers for one side's strides."""

import numpy as np

from gaitdash.analyses.coordination.plane import FOOT, SEGMENTS, fit_planes, loop_measures
from gaitdash.analyses.energetics.curves import circular_correlation
from gaitdash.analyses.features.catalogue import extreme_column
from gaitdash.analyses.features.frame import Points, SideFrame, midpoint, minus, rate
from gaitdash.numerics import FloatArray
from gaitdash.numerics.circular import circular_difference
from gaitdash.prepare.segments import segments
from gaitdash.recording.events import OTHER_SIDE
from gaitdash.recording.signal import FORWARD, LATERAL, UP, Signal

Columns = dict[str, FloatArray]

_JOINTS = {"hip": "hip_flexion", "knee": "knee_flexion", "ankle": "ankle_dorsiflexion"}
_LEAST_VARIATION = 1e-7


def foot_path(frame: SideFrame, points: Points, leg_m: float) -> Columns:
    side, trial = frame.side, frame.gait.trial
    toe = points.first(f"{side}_toe", f"{side}_mt5", f"{side}_mt1")
    hip, ankle = points.hip(side), points.first(f"{side}_ankle")
    on_ground = None
    if toe is not None and (trial.surface != "treadmill" or trial.belt_speed is not None):
        belt_m = np.outer(trial.belt_travel_m(toe.times_s), np.eye(3)[FORWARD])
        on_ground = toe.with_values(toe.values + belt_m)
    stride_s, swing_s = frame.stride_s, frame.swing_s
    ahead_m_s, up_m_s, _ = frame.vectors(rate(on_ground), swing_s)
    speed = np.hypot(ahead_m_s, up_m_s)
    peak_s = swing_s[np.arange(len(speed)), speed.argmax(axis=1)] + 0 * speed.sum(axis=1)
    acceleration = frame.vectors(rate(rate(toe)), swing_s[:, :1])[..., 0]
    _, height, sideways = frame.vectors(toe)
    share = (swing_s - stride_s[:, :1]) / np.ptp(stride_s, axis=1, keepdims=True)
    stray = frame.vectors(toe, swing_s)[LATERAL] - share * (sideways[:, -1:] - sideways[:, :1])
    reach = frame.vectors(minus(toe, hip))[FORWARD]
    swinging = frame.vectors(minus(ankle, hip), swing_s)[FORWARD]
    gap = minus(ankle, points.first(f"{OTHER_SIDE[side]}_ankle"))
    lengths_m = {
        "toe_path": np.linalg.norm(np.diff(frame.vectors(on_ground)), axis=0).sum(axis=1),
        "step_height": np.ptp(height, axis=1),
        "toe_backmost": reach.min(axis=1),
        "toe_foremost": reach.max(axis=1),
        "ankle_at_contact": frame.vectors(minus(ankle, hip), stride_s[:, :1])[FORWARD, :, 0],
        "ankle_at_off": swinging[:, 0],
        "ankle_at_swing_end": swinging.max(axis=1),
        "toe_sideways_range": np.ptp(stray, axis=1),
        "ankle_gap": frame.vectors(gap, stride_s[:, :1])[FORWARD, :, 0],
    }
    return {
        **{f"{name}_legs": length / leg_m for name, length in lengths_m.items()},
        "toe_peak_speed_m_s": speed.max(axis=1),
        "toe_peak_speed_at_pct": 100 * (peak_s - stride_s[:, 0]) / np.ptp(stride_s, axis=1),
        "toe_off_acceleration_m_s2": np.hypot(acceleration[FORWARD], acceleration[UP]),
        "toe_mean_speed_m_s": np.trapezoid(speed, axis=1) / (speed.shape[1] - 1),
        "toe_off_direction_rad": np.arctan2(up_m_s[:, 0], ahead_m_s[:, 0]),
    }


def hips_and_trunk(frame: SideFrame, points: Points, leg_m: float) -> Columns:
    hip, other = points.hip(frame.side), points.hip(OTHER_SIDE[frame.side])
    middle, trunk = midpoint(hip, other), _trunk(points)
    own, centre, across = (frame.vectors(signal) for signal in (hip, middle, minus(hip, other)))
    ahead, up, outward = frame.vectors(trunk)
    lean, sideways = _angle_deg(ahead, up), _angle_deg(outward, up)
    tilt = _angle_deg(np.hypot(ahead, outward), up)
    obliquity = _angle_deg(across[UP], np.hypot(across[FORWARD], across[LATERAL]))
    return {
        "hip_vertical_range_m": np.ptp(own[UP], axis=1),
        "hip_sideways_range_m": np.ptp(_off_line(own[LATERAL]), axis=1),
        "hips_sideways_sd_legs": _sd(_off_line(centre[LATERAL])) / leg_m,
        "hips_vertical_sd_legs": _sd(centre[UP]) / leg_m,
        "pelvis_obliquity_sd_deg": _sd(obliquity),
        "trunk_elevation_sd_deg": _sd(lean),
        "trunk_velocity_sd_deg_s": _sd(_turning_deg_s(frame, trunk)),
        "trunk_sideways_range_deg": np.ptp(sideways, axis=1),
        "trunk_sideways_sd_deg": _sd(sideways),
        "trunk_tilt_range_deg": np.ptp(tilt, axis=1),
        "trunk_tilt_sd_deg": _sd(tilt),
    }


def angle_curves(frame: SideFrame, points: Points, elevation_deg: FloatArray) -> Columns:
    """Return each stride's curve of every angle whose extremes are features.

    `elevation_deg` holds thigh, shank and foot, as the coordination analysis gives them.
    """
    side, trial = frame.side, frame.gait.trial
    ahead, up, outward = frame.vectors(_leg(points, side))
    back, front = (
        midpoint(*map(points.first, names))
        for names in segments(trial, side).get("pelvis", ((), ()))
    )
    pelvis, trunk = frame.vectors(minus(front, back)), frame.vectors(_trunk(points))
    return {
        **{f"{segment}_elevation": elevation_deg[..., s] for s, segment in enumerate(SEGMENTS)},
        **{_JOINTS[j]: frame.curves(angle) for j, angle in _joint_angles(frame).items()},
        "pelvis_elevation": _angle_deg(pelvis[UP], pelvis[FORWARD]),
        "trunk_elevation": _angle_deg(trunk[FORWARD], trunk[UP]),
        "leg_elevation": _angle_deg(ahead, -up),
        "leg_abduction": _angle_deg(outward, np.hypot(ahead, up)),
    }


def angles(frame: SideFrame, points: Points, elevation_deg: FloatArray) -> Columns:
    every = angle_curves(frame, points, elevation_deg)
    curves = {segment: every[f"{segment}_elevation"] for segment in ("pelvis", *SEGMENTS)}
    found = _extremes("leg_velocity", -_turning_deg_s(frame, _leg(points, frame.side)), "deg_s")
    for name, curve in every.items():
        of_segment = name.removesuffix("_elevation") in curves
        found |= _extremes(name, curve[:, :-1] if of_segment else curve)
    for joint, angle in _joint_angles(frame).items():
        curves[joint] = every[_JOINTS[joint]]
        found |= _extremes(f"{joint}_velocity", frame.curves(rate(angle)), "deg_s")
    linked = (("pelvis", "thigh"), ("thigh", "shank"), ("shank", "foot"))
    for a, b in linked:
        found[f"{a}_{b}_phase_pct"] = circular_difference(phase_pct(curves[a], curves[b]), 0, 100)
    for a, b in (*linked, ("hip", "knee"), ("knee", "ankle"), ("ankle", "foot")):
        found[f"{a}_{b}_max_correlation"] = _correlations(curves[a], curves[b]).max(axis=1)
    return found


def between_limbs(frame: SideFrame, points: Points) -> Columns:
    side, other = frame.side, OTHER_SIDE[frame.side]
    own = frame.vectors(_leg(points, side))[FORWARD]
    hand = points.first(f"{side}_wrist", f"{side}_elbow")
    limbs = {
        "arm": minus(hand, points.first(f"{side}_shoulder")),
        "leg": _leg(points, other),
    }
    found = {}
    for name, limb in limbs.items():
        ahead = frame.vectors(limb)[FORWARD]
        found[f"leg_{name}_correlation"] = _correlations(own, ahead)[:, 0]
        found[f"leg_{name}_phase_pct"] = phase_pct(own, ahead)
    return found


def gait_loop(elevation_deg: FloatArray) -> Columns:
    """The normal's thigh part is near zero in running, so its foot part fixes the sign here."""
    loops = elevation_deg[:, :-1]
    found = loop_measures(loops, fit_planes(loops, positive=FOOT))
    return found | {f"normal_{segment}": found[f"u3_{segment}"] for segment in SEGMENTS}


def phase_pct(first: FloatArray, second: FloatArray) -> FloatArray:
    """Return how far the first harmonic of `second` trails, from 0 to 100% of the stride."""
    a, b = (np.fft.rfft(curve[:, :-1], norm="forward")[:, 1] for curve in (first, second))
    defined = np.minimum(np.abs(a), np.abs(b)) > _LEAST_VARIATION
    return np.where(defined, np.angle(a * b.conj()) * 50 / np.pi % 100, np.nan)


def _joint_angles(frame: SideFrame) -> dict[str, Signal | None]:
    found = {str(joint): angle for joint, angle in frame.joint_angles_deg.items()}
    return {joint: found.get(joint) for joint in _JOINTS}


def _leg(points: Points, side: str) -> Signal | None:
    return minus(points.first(f"{side}_ankle"), points.hip(side))


def _trunk(points: Points) -> Signal | None:
    shoulders = points.first("left_shoulder"), points.first("right_shoulder")
    hips = midpoint(points.hip("left"), points.hip("right"))
    return minus(points.first("c7") or midpoint(*shoulders), hips)


def _correlations(first: FloatArray, second: FloatArray) -> FloatArray:
    moves = np.minimum(_sd(first), _sd(second))[:, None] > _LEAST_VARIATION
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.where(moves, circular_correlation(first[:, :-1], second[:, :-1]), np.nan)


def _extremes(name: str, curves: FloatArray, suffix: str = "deg") -> Columns:
    least, greatest = curves.min(axis=1), curves.max(axis=1)
    values = {"min": least, "max": greatest, "range": greatest - least}
    return {extreme_column(name, key, suffix): value for key, value in values.items()}


def _angle_deg(opposite: FloatArray, adjacent: FloatArray) -> FloatArray:
    return np.asarray(np.degrees(np.arctan2(opposite, adjacent)))


def _turning_deg_s(frame: SideFrame, vector: Signal | None) -> FloatArray:
    """Return how fast a vector turns from up toward ahead."""
    (x, y, _), (dx, dy, _) = frame.vectors(vector), frame.vectors(rate(vector))
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.asarray(np.degrees((y * dx - x * dy) / (x**2 + y**2)))


def _off_line(sideways: FloatArray) -> FloatArray:
    """Take away the straight line between each stride's ends."""
    return sideways - np.linspace(sideways[:, 0], sideways[:, -1], sideways.shape[1], axis=-1)


def _sd(curves: FloatArray) -> FloatArray:
    return np.asarray(curves[:, :-1].std(axis=1))
