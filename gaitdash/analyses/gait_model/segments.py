"""From markers to the frames of the pelvis, thigh, shank and foot (Davis et al. 1991)."""

from dataclasses import dataclass

import numpy as np

from gaitdash.analyses.gait_model.build import Build, Points
from gaitdash.analyses.gait_model.geometry import X, Y, Z, chord, frame, turned, unit
from gaitdash.analyses.gait_model.settings import HipCentre
from gaitdash.numerics import FloatArray
from gaitdash.recording.events import Side
from gaitdash.recording.signal import Signal

LEFTWARD: dict[Side, int] = {"left": 1, "right": -1}


@dataclass(frozen=True)
class Offsets:
    """What the static trial calibrates, in radians and with the signs of Plug-in Gait."""

    thigh_rotation: float = 0.0
    shank_rotation: float = 0.0
    tibial_torsion: float = 0.0
    ankle_abduction: float = 0.0
    plantar_flexion: float = 0.0
    foot_rotation: float = 0.0


@dataclass(frozen=True, eq=False)
class Limb:
    """One side's frames and joint centres. What its markers do not give is NaN.

    `shank` follows the ankle's axis and `shank_at_knee` the knee's. The foot points along its -z.
    """

    side: Side
    pelvis: FloatArray
    femur: FloatArray
    shank_at_knee: FloatArray
    shank: FloatArray
    foot: FloatArray
    hip: FloatArray
    knee: FloatArray
    ankle: FloatArray

    def at(self, clock: Signal, times_s: FloatArray) -> "Limb":
        """Return the limb at other times than those of the `clock` that it was placed on."""
        side, *arrays = vars(self).values()
        return Limb(side, *(clock.with_values(values).at(times_s) for values in arrays))


def marker(points: Points, side: Side, name: str) -> FloatArray:
    """Return a marker of one side, or NaN if it is absent."""
    found = points.get(f"{side}_{name}")
    return np.full(points["sacrum"].shape, np.nan) if found is None else found


def pelvis_frame(points: Points) -> tuple[FloatArray, FloatArray]:
    """Return the origin, midway between the anterior iliac spines, and the frame."""
    origin = (points["left_asis"] + points["right_asis"]) / 2
    y = unit(points["left_asis"] - points["right_asis"])
    z = unit(np.cross(origin - points["sacrum"], y))
    return origin, np.stack([np.cross(y, z), y, z], axis=-1)


def hip_in_pelvis(build: Build, side: Side, method: HipCentre) -> FloatArray:
    """Return the hip centre by Davis et al. (1991), Harrington et al. (2007) or Hara (2016)."""
    radius, width, leg = build.marker_radius_m.value, build.asis_distance_m.value, build.legs[side]
    if method == "davis":
        c, a = 0.115 * build.leg_length_m - 0.0153, radius + leg.asis_to_trochanter_m
        forward = c * np.cos(0.5) * np.sin(0.314) - a * np.cos(0.314)
        outward = width / 2 - c * np.sin(0.5)
        up = -c * np.cos(0.5) * np.cos(0.314) - a * np.sin(0.314)
    elif method == "harrington":
        forward = -0.24 * (build.pelvis_depth_m - 2 * radius) - 0.0099 - radius
        outward, up = 0.33 * width + 0.0073, -0.30 * width - 0.0109
    else:
        length = leg.length_m.value
        forward = 0.011 - 0.063 * length - radius
        outward, up = 0.008 + 0.086 * length, -0.009 - 0.078 * length
    return np.array([forward, LEFTWARD[side] * outward, up])


def reach_m(build: Build, side: Side, joint: str) -> float:
    """Return the distance from the lateral marker's centre to the knee's or the ankle's."""
    leg = build.legs[side]
    width = leg.knee_width_m if joint == "knee" else leg.ankle_width_m
    return width.value / 2 + build.marker_radius_m.value


def place_limb(points: Points, side: Side, build: Build, hip: FloatArray, offsets: Offsets) -> Limb:
    """A segment with a wand takes its joint centre from that, and any other from the medial marker.

    `hip` is the centre in the pelvis's frame.
    """
    s = LEFTWARD[side]

    def centre(joint: str, segment: str, proximal: FloatArray, rotation: float) -> FloatArray:
        lateral, wand = marker(points, side, joint), points.get(f"{side}_{segment}_wand")
        if wand is None:
            return (lateral + marker(points, side, f"{joint}_medial")) / 2
        return chord(proximal, lateral, wand, reach_m(build, side, joint), -s * rotation)

    origin, pelvis = pelvis_frame(points)
    hip = origin + pelvis @ hip
    knee = centre("knee", "thigh", hip, offsets.thigh_rotation)
    femur = frame(hip - knee, s * (marker(points, side, "knee") - knee))
    malleolus = marker(points, side, "ankle")
    ankle = centre("ankle", "shank", knee, offsets.shank_rotation)
    shank = frame(knee - ankle, s * (malleolus - ankle))
    if tilt := offsets.ankle_abduction:
        inward = np.sin(tilt) * shank[..., Z] - s * np.cos(tilt) * shank[..., Y]
        ankle = malleolus + reach_m(build, side, "ankle") * inward
        shank = frame(knee - ankle, s * (malleolus - ankle))
    at_knee = turned(shank, Z, s * offsets.tibial_torsion)
    foot = frame(ankle - marker(points, side, "toe"), at_knee[..., Y])
    foot = turned(turned(foot, Y, -offsets.plantar_flexion), X, -s * offsets.foot_rotation)
    return Limb(side, pelvis, femur, at_knee, shank, foot, hip, knee, ankle)
