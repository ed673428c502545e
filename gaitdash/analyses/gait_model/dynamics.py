"""Inverse dynamics of one leg: the equations of Newton and Euler, in the lab's axes."""

from dataclasses import dataclass

import numpy as np

from gaitdash.analyses.gait_model.calibration import Leg
from gaitdash.analyses.gait_model.geometry import X, Y, Z, dot
from gaitdash.analyses.gait_model.segments import LEFTWARD, Limb
from gaitdash.numerics import GRAVITY_M_S2, FloatArray
from gaitdash.numerics.filters import lowpass
from gaitdash.prepare.markers import length, typical
from gaitdash.recording.curves import MOMENTS, POWERS


@dataclass(frozen=True)
class Segment:
    """A share of the body's mass, with its centre and radius of gyration in segment lengths."""

    mass: float
    centre: float
    gyration: float


THIGH, SHANK = Segment(0.1, 0.433, 0.323), Segment(0.0465, 0.433, 0.302)
FOOT = Segment(0.0145, 0.5, 0.475)
FOOT_PER_SHANK = 0.45
"""From heel marker to toe marker, for a foot that lacks one of them."""
VARIABLES = (*MOMENTS, *POWERS)
_GRAVITY = np.array([0, 0, -GRAVITY_M_S2])


def foot_length_m(leg: Leg) -> float:
    if np.isfinite(leg.foot_length_m):
        return leg.foot_length_m
    return FOOT_PER_SHANK * float(typical(length(leg.limb.knee - leg.limb.ankle)))


def joint_kinetics(
    limb: Limb,
    foot_m: float,
    force: FloatArray,
    moment: FloatArray,
    rate_hz: float,
    cutoff_hz: float,
) -> FloatArray:
    """Return a column for each of `VARIABLES`, from the ground's force and moment per kilogram.

    The moment is about the origin. The net moments are filtered, and not what they are made of,
    so that force and motion are smoothed alike and an impact leaves no false peak.
    """
    toes, external = limb.ankle - foot_m * limb.foot[..., Z], []
    for segment, joint, end in (
        (FOOT, limb.ankle, toes),
        (SHANK, limb.knee, limb.ankle),
        (THIGH, limb.hip, limb.knee),
    ):
        span = end - joint
        centre = joint + segment.centre * span
        pull = segment.mass * (_GRAVITY - _acceleration(centre, rate_hz))
        # Without inertia about its long axis, a segment's angular momentum is I z x dz/dt.
        turning = segment.mass * segment.gyration**2 * np.cross(span, _acceleration(span, rate_hz))
        force, moment = force + pull, moment + np.cross(centre, pull) - turning
        external.append(moment - np.cross(joint, force))
    spins = np.diff([_spin(frames, rate_hz) for frames in _chain(limb)], axis=0)
    smooth = lowpass(np.stack([*external[::-1], *spins], axis=1), rate_hz, cutoff_hz, ends="even")
    (hip, knee, ankle), outward = np.moveaxis(smooth[:, :3], 1, 0), -LEFTWARD[limb.side]
    return np.column_stack(
        [
            -dot(hip, limb.femur[..., Y]),
            dot(knee, limb.shank_at_knee[..., Y]),
            -dot(ankle, limb.foot[..., Y]),
            outward * dot(hip, limb.femur[..., X]),
            outward * dot(knee, limb.shank_at_knee[..., X]),
            -dot(smooth[:, :3], smooth[:, 3:]),
        ]
    )


def _chain(limb: Limb) -> tuple[FloatArray, ...]:
    return limb.pelvis, limb.femur, limb.shank, limb.foot


def _acceleration(positions: FloatArray, rate_hz: float) -> FloatArray:
    return _to_the_ends(np.diff(positions, 2, axis=0) * rate_hz**2)


def _spin(frames: FloatArray, rate_hz: float) -> FloatArray:
    """Return the angular velocity, from the turn between the samples before and after."""
    turn = frames[2:] @ frames[:-2].swapaxes(1, 2)
    sine = (turn - turn.swapaxes(1, 2))[:, [Z, X, Y], [Y, Z, X]] / 2
    angle = np.arcsin(np.minimum(length(sine), 1))
    return _to_the_ends(sine / np.sinc(angle / np.pi)[:, None] * rate_hz / 2)


def _to_the_ends(inner: FloatArray) -> FloatArray:
    """A central difference lacks the sample at each end of a stretch: repeat its neighbour."""
    padded = np.pad(inner, ((2, 2), (0, 0)), constant_values=np.nan)
    return np.where(np.isnan(padded[1:-1]), np.fmax(padded[:-2], padded[2:]), padded[1:-1])
