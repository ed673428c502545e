"""The markers of a whole body, with Plug-in Gait's labels. Axes are forward, left and up."""

from dataclasses import dataclass

import numpy as np
import scipy

from gaitdash.numerics import FloatArray
from gaitdash.simulate.legs import (
    ANKLE_HEIGHT,
    BALL,
    HEEL,
    SEGMENT,
    hanging,
    intended_stride,
    pitched,
    place_leg,
    toed_out,
)
from gaitdash.simulate.locomotion import Locomotion
from gaitdash.simulate.people import Person, wandering

SIDES = (("L", 1), ("R", -1))
_TILT_DEG = 10.0


@dataclass(frozen=True, eq=False)
class Limbs:
    """One side: joint centres in metres, and the pitch of foot, upper arm and forearm.

    `toe_out` turns the foot outward, and `twist` the shank against the thigh.
    """

    hip: FloatArray
    knee: FloatArray
    ankle: FloatArray
    foot: FloatArray
    arm: FloatArray
    forearm: FloatArray
    toe_out: FloatArray
    twist: FloatArray


@dataclass(frozen=True, eq=False)
class Pose:
    """`pelvis` and `trunk` are a rotation matrix per frame; `sides` is left, then right."""

    centre_m: FloatArray
    pelvis: FloatArray
    trunk: FloatArray
    sides: tuple[Limbs, ...]


def standing_pose(person: Person, frames: int) -> Pose:
    still = np.zeros(frames)
    pelvis = _turned(still, still + _TILT_DEG, still)
    centre_m = (0, 0, person.leg_length_m) - pelvis @ _hip_m(person, 0)
    down = hanging(still) * SEGMENT * person.leg_length_m
    hips = [centre_m + pelvis @ _hip_m(person, sign) for _, sign in SIDES]
    angles = (still, still, still + 0.2, still + person.toe_out_rad, still)
    sides = tuple(Limbs(hip, hip + down, hip + 2 * down, *angles) for hip in hips)
    return Pose(centre_m, pelvis, _turned(still, still, still), sides)


def moving_pose(
    person: Person, moves: Locomotion, times_s: FloatArray, rng: np.random.Generator
) -> tuple[Pose, FloatArray]:
    """Return the pose over still ground, and the point under the ankle of each footprint."""
    leg_m = person.leg_length_m
    steps = scipy.interpolate.CubicSpline(moves.contact_s, np.arange(len(moves.contact_s)))(times_s)
    bounce = float(moves.bounce.mean())

    def swaying(amplitude_deg: float, peak_steps: float, per_stride: int = 1) -> FloatArray:
        rhythm = amplitude_deg * np.cos(np.pi * per_stride * (steps - peak_steps))
        return rhythm + person.between(0.4, 1.8) * wandering(rng, steps)

    tilt_deg = _TILT_DEG + 5 * bounce + swaying(person.between(0.8, 2), 0.7, 2)
    pelvis = _turned(swaying(3, 0.3), tilt_deg, swaying(-5 + 3 * bounce, 0))
    lean_deg = person.between(2, 7) + 6 * bounce + swaying(person.between(1, 2.5), 0.4, 2)
    trunk = _turned(swaying(-person.between(1, 5), 0.5), lean_deg, swaying(3 + 7 * bounce, 0))

    centre_m = scipy.interpolate.make_interp_spline(moves.times_s, moves.centre_m, k=1)(times_s)
    strides = [intended_stride(person, moves, first, times_s, rng) for first in (0, 1)]
    hips = [pelvis @ _hip_m(person, sign) for _, sign in SIDES]
    # The forces fix the body's path but for its height, which the standing legs settle.
    room_m = [
        (leg_m * (each.ankle_from_footprint - each.ankle_from_hip) - centre_m - hip)[each.stance, 2]
        for each, hip in zip(strides, hips, strict=True)
    ]
    centre_m[:, 2] += np.percentile(np.concatenate(room_m), person.between(40, 3))

    sides, footprints_m = [], np.zeros((len(moves.contact_s), 3))
    for first, stride in enumerate(strides):
        hip = centre_m + hips[first]
        outward = -HEEL * np.sin(person.toe_out_rad) * SIDES[first][1]
        knee, ankle, prints = place_leg(stride, hip / leg_m, moves.foot_left_m / leg_m + outward)
        footprints_m[first::2] = leg_m * prints[first::2]
        # A new walker holds the arms up and hardly swings them.
        swing_deg = swaying(person.between(15 + 12 * bounce, 4), 1 - first + person.immaturity / 3)
        arm = np.radians(swing_deg + person.between(-4 - 14 * bounce, 15))
        elbow = np.radians(person.between(28 + 60 * bounce, 95) + 0.6 * swing_deg)
        # The swinging foot turns out, and the shank turns in as the knee bends.
        toe_out = person.toe_out_rad + np.radians(7) * np.sin(np.pi * stride.swing) ** 2
        angles = (stride.foot, arm, arm + elbow, toe_out, -0.1 * stride.knee)
        sides.append(Limbs(hip, leg_m * knee, leg_m * ankle, *angles))
    return Pose(centre_m, pelvis, trunk, tuple(sides)), footprints_m


def markers_m(person: Person, pose: Pose, *, medial: bool = False) -> dict[str, FloatArray]:
    """`medial` adds the markers inside the knees and ankles, which a static trial has."""
    leg_m, (width_m, depth_m) = person.leg_length_m, _pelvis_size_m(person)
    upper_m = person.height_m - person.pelvis_height_m

    def on_trunk(*offset: float) -> FloatArray:
        return np.asarray(pose.centre_m + pose.trunk @ (upper_m * np.array(offset)))

    points = {
        "C7": on_trunk(-0.08, 0, 0.66),
        "CLAV": on_trunk(0.07, 0, 0.58),
        "STRN": on_trunk(0.13, 0, 0.36),
    }
    for (side, sign), limbs in zip(SIDES, pose.sides, strict=True):
        out = np.array([0, sign * leg_m, 0])
        shoulder = on_trunk(-0.01, sign * 0.24, 0.6)
        guard = out * person.between(0.03, 0.16)
        elbow = shoulder + 0.17 * person.height_m * hanging(limbs.arm) + guard
        down = limbs.ankle - limbs.knee
        behind = np.cross(down, (0, leg_m, 0)) / -np.linalg.norm(down, axis=1, keepdims=True)
        twisted = out * np.cos(limbs.twist)[:, None] + behind * np.sin(limbs.twist)[:, None]
        own = {
            "FHD": on_trunk(0.12, sign * 0.08, 0.92),
            "BHD": on_trunk(-0.1, sign * 0.08, 0.9),
            "SHO": shoulder,
            "ELB": elbow,
            "WRA": elbow + 0.145 * person.height_m * hanging(limbs.forearm),
            "ASI": pose.centre_m + pose.pelvis @ (depth_m / 2, sign * width_m / 2, 0),
            "PSI": pose.centre_m + pose.pelvis @ (-depth_m / 2, sign * width_m / 5, 0),
            "GTR": limbs.hip + 0.09 * out,
            "THI": 0.4 * limbs.hip + 0.6 * limbs.knee + 0.14 * out,
            "KNE": limbs.knee + 0.055 * out,
            "TIB": 0.4 * limbs.knee + 0.6 * limbs.ankle + 0.1 * twisted,
            "ANK": limbs.ankle + 0.04 * twisted,
        }
        if medial:
            own |= {"KNM": limbs.knee - 0.055 * out, "MED": limbs.ankle - 0.04 * twisted}
        for name, ahead, aside in (("HEE", HEEL, 0), ("TOE", BALL, 0), ("MT5", BALL - 0.02, 0.05)):
            offset = np.array([ahead, sign * aside, 0.035 - ANKLE_HEIGHT])
            own[name] = limbs.ankle + toed_out(
                pitched(leg_m * offset, limbs.foot), sign * limbs.toe_out
            )
        points |= {side + name: track for name, track in own.items()}
    return points


def _pelvis_size_m(person: Person) -> tuple[float, float]:
    return 0.138 * person.height_m, 0.1 * person.height_m


def _hip_m(person: Person, sign: int) -> FloatArray:
    """Return the hip from the pelvis markers' centre, where `gaitdash.prepare` expects it."""
    width_m, depth_m = _pelvis_size_m(person)
    return np.array(
        [0.26 * depth_m - 0.0099, sign * (0.33 * width_m + 0.0073), -0.3 * width_m - 0.0109]
    )


def _turned(roll_deg: FloatArray, tilt_deg: FloatArray, yaw_deg: FloatArray) -> FloatArray:
    """Positive angles raise the left side, tip the top forward and turn to the left."""
    angles = np.column_stack((tilt_deg, roll_deg, yaw_deg))
    rotation = scipy.spatial.transform.Rotation.from_euler("yxz", angles, degrees=True)
    return np.asarray(rotation.as_matrix())
