"""How the ground moves under the feet and the body over the ground."""

import numpy as np

from gaitdash.numerics import BoolArray, FloatArray
from gaitdash.prepare.markers import Markers, length, seen, typical
from gaitdash.recording.events import SIDES
from gaitdash.recording.signal import FORWARD, UP, Signal

_STILLEST_FIRST = ("mt5", "toe", "mt1", "hallux", "foot", "heel", "foot_cluster", "ankle")
CALM_M_S = 0.05
"""How much of a marker's jitter may remain in its velocity."""


def velocity(track: FloatArray, rate_hz: float, half_window_s: float = 0.012) -> FloatArray:
    """Return central differences, NaN at both ends."""
    reach = max(1, round(half_window_s * rate_hz))
    result = np.full(track.shape, np.nan)
    result[reach:-reach] = (track[2 * reach :] - track[: -2 * reach]) * rate_hz / (2 * reach)
    return result


def _calm_velocity(track: FloatArray, rate_hz: float) -> FloatArray:
    """Differentiate over as long a time as the track's jitter needs, as from video."""
    # The stillest quarter of the fourth differences holds noise alone, 9 times its SD.
    jitter_m = float(typical(length(np.diff(track[:3000], 4, axis=0)), 25)) / 9
    half_window_s = np.clip(np.nan_to_num(jitter_m) / CALM_M_S, 0.012, 0.06)
    return velocity(track, rate_hz, half_window_s)


def _soles(markers: Markers) -> list[FloatArray]:
    """Return, for each foot, the track that lies stillest on the ground."""
    found = []
    for side in SIDES:
        track = markers.best_seen(f"{side}_{name}" for name in _STILLEST_FIRST)
        heads = [markers.tracks[key] for key in markers.having([f"{side}_mt1", f"{side}_mt5"])]
        if len(heads) == 2 and seen(heads[0] + heads[1]).mean() > 0.6:
            track = (heads[0] + heads[1]) / 2
        if track is not None:
            found.append(track)
    return found


def ground_velocity(markers: Markers, rough_up: FloatArray) -> FloatArray | None:
    """Return the velocity of the ground: the one at which the feet spend most time while low."""
    soles, hips = _soles(markers), markers.hips()
    speeds = [_calm_velocity(track, markers.rate_hz) for track in soles]
    stepping = np.ones(markers.frames, dtype=bool)
    if len(speeds) == 2:
        apart = length(speeds[0] - speeds[1])
        stepping = ~(apart < 0.2 * typical(apart, 90))
    samples = []
    for track, speed in zip(soles, speeds, strict=True):
        height = (track if hips is None else track - hips) @ rough_up
        samples.append(speed[stepping & seen(speed) & ~(height > typical(height[stepping], 65))])
    found = np.concatenate(samples) if samples else np.zeros((0, 3))
    if len(found) < 8:
        return None
    radius = 0.03 + 0.08 * float(np.sqrt(found.var(axis=0).sum()))
    few = found[np.linspace(0, len(found) - 1, min(len(found), 300)).astype(int)]
    centre = few[np.argmax((length(few[:, None] - few) < radius).sum(axis=1))]
    for _ in range(10):
        near = length(found - centre) < radius
        centre = near @ found / np.count_nonzero(near)
    return np.asarray(centre)


def body_path(markers: Markers) -> FloatArray | None:
    """Return a track that follows the whole body."""
    hips, feet = markers.hips(), list(markers.feet().values())
    if hips is not None:
        return hips
    return np.mean(feet, axis=0) if feet else markers.best_seen(["c7", "sternum", "head"])


def main_passage(path: FloatArray) -> FloatArray:
    """Return the extent of a path along its main axis, signed as it is first travelled."""
    points = path[seen(path)]
    if len(points) < 2:
        return np.zeros(3)
    centred = points - points.mean(axis=0)
    axis = np.linalg.eigh(centred.T @ centred)[1][:, -1]
    along = centred @ axis
    far = np.flatnonzero(np.abs(along - along[0]) >= 0.45 * np.ptp(along))[0]
    return np.asarray(axis * np.ptp(along) * np.sign(along[far] - along[0]))


def way_of_footprints(markers: Markers) -> FloatArray | None:
    """Return the line through the places where the feet stand overground, if they are far apart."""
    prints = []
    for track in _soles(markers):
        speed = length(_calm_velocity(track, markers.rate_hz))
        planted = track[speed < 0.1 * typical(speed, 95)]
        prints += [planted - planted.mean(axis=0)] if len(planted) else []
    way = main_passage(np.concatenate(prints)) if prints else np.zeros(3)
    return way if np.linalg.norm(way) > 0.5 else None


def belt_from_feet(markers: Markers, usual_m_s: float) -> Signal:
    """Return belt speed from prepared tracks: constant, unless the feet show that it changes."""
    window = max(1, round(2 * markers.rate_hz))
    planted = []
    for track in _soles(markers):
        speed = _calm_velocity(track, markers.rate_hz)
        flat = (track[:, UP] < typical(track[:, UP], 50) + 0.005) & (np.abs(speed[:, UP]) < 0.12)
        planted.append(np.where(flat & (speed[:, FORWARD] < 0.05), -speed[:, FORWARD], np.nan))
    firsts = np.arange(0, markers.frames - window + 1, max(1, window // 2))
    stacked = np.array(planted)
    steady = stacked[np.abs(stacked - usual_m_s) < 0.2 * usual_m_s]
    usual_m_s = float(np.median(steady)) if len(steady) > 8 else usual_m_s
    speeds = np.array([typical(stacked[:, first : first + window].ravel()) for first in firsts])
    known = np.isfinite(speeds)
    frames = np.arange(markers.frames)
    if known.sum() < 4 or np.mean(np.abs(speeds[known] - usual_m_s) > 0.08 * usual_m_s) < 0.04:
        return markers.signal(np.full(markers.frames, usual_m_s))
    return markers.signal(np.interp(frames, firsts[known] + window / 2, speeds[known]).clip(0))


def under_way(speed_m_s: FloatArray) -> BoolArray:
    """Mark the samples that are not spent standing."""
    return np.asarray(speed_m_s > 0.25 * typical(speed_m_s, 90))


def overground_speed_m_s(path: Signal) -> float:
    """Return the mean forward speed of a prepared track, leaving out time spent standing."""
    speed = velocity(path.values, path.rate_hz)[:, FORWARD]
    slow = velocity(path.values, path.rate_hz, 0.4)[:, FORWARD]
    known = np.flatnonzero(np.isfinite(slow))
    moving = np.isfinite(speed)
    if len(known):
        moving &= under_way(np.interp(np.arange(len(slow)), known, slow[known]))
    return float(speed[moving].mean()) if moving.any() else float("nan")
