"""One leg between a moving hip and a foot that rolls on the ground without slipping.

The leg follows typical curves of thigh, knee and foot, corrected to reach its footprints.
Lengths in the constants are in leg lengths; axes are forward, left and up.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from gaitdash.numerics import BoolArray, FloatArray, IntArray
from gaitdash.simulate.locomotion import Locomotion
from gaitdash.simulate.people import Person, wandering

ANKLE_HEIGHT = 0.075
SEGMENT = (1 - ANKLE_HEIGHT) / 2
HEEL, BALL, TIP = -0.06, 0.15, 0.22
GIVE = 0.02
"""How much hip to ankle may stretch before the knee departs from its curve, as skin markers do."""


@dataclass(frozen=True)
class _Style:
    """Angles in degrees by percent of the cycle, and the hip's travel in stance that suits them."""

    off_pct: float
    travel: float
    thigh: dict[int, float]
    knee: dict[int, float]
    foot: dict[int, float]

    @cached_property
    def curves(self) -> list[Callable[[FloatArray], FloatArray]]:
        """Thigh, knee and foot. The foot's curve must not overshoot where the sole lies flat."""
        smooth, monotone = scipy.interpolate.CubicSpline, scipy.interpolate.PchipInterpolator
        return [
            spline([lap + at for lap in (-100, 0, 100) for at in knots], 3 * [*knots.values()])
            for spline, knots in ((smooth, self.thigh), (smooth, self.knee), (monotone, self.foot))
        ]


# fmt: off
_WALKING = _Style(
    62, 0.91,
    {0: 23, 10: 21, 20: 12, 30: 0, 40: -10, 52: -18, 62: -8, 70: 9, 80: 23, 88: 26, 95: 24},
    {0: 5, 6: 12, 14: 18, 25: 12, 40: 5, 50: 11, 56: 23, 62: 40, 72: 62, 80: 54, 90: 20, 97: 4},
    {0: 19, 5: 6, 11: 0, 30: 0, 40: -4, 50: -16, 56: -33, 62: -55, 67: -65, 72: -59, 80: -31,
     90: 5, 97: 21},
)
_RUNNING = _Style(
    35, 0.83,
    {0: 24, 8: 26, 16: 17, 26: -5, 35: -19, 42: -20, 55: -4, 68: 22, 80: 35, 90: 29},
    {0: 15, 8: 33, 16: 43, 26: 31, 35: 17, 42: 25, 55: 66, 68: 90, 80: 66, 90: 27, 96: 13},
    {0: 13, 7: 0, 15: 0, 22: -7, 29: -24, 35: -45, 45: -73, 57: -90, 68: -73, 80: -33, 90: 3,
     96: 15},
)
# fmt: on


@dataclass(frozen=True, eq=False)
class Stride:
    """What one leg means to do at each frame. Angles are in radians.

    `step` indexes the last contact, and `swing` runs from 0 at foot-off to 1 at the next one.
    """

    step: IntArray
    swing: FloatArray
    thigh: FloatArray
    knee: FloatArray
    foot: FloatArray

    @property
    def stance(self) -> BoolArray:
        return self.swing <= 0

    @cached_property
    def ankle_from_hip(self) -> FloatArray:
        return SEGMENT * (hanging(self.thigh) + hanging(self.thigh - self.knee))

    @cached_property
    def ankle_from_footprint(self) -> FloatArray:
        """The foot rocks on its heel, then on its ball, and at last on its toes."""
        pitches = np.radians(np.arange(-130, 50, 0.25))
        pivot = np.interp(np.degrees(pitches), (-45, -18, -0.1, 0.1), (TIP, BALL, BALL, HEEL))
        arm = pitched(np.column_stack((-pivot, 0 * pivot, ANKLE_HEIGHT + 0 * pivot)), pitches)
        path = scipy.integrate.cumulative_trapezoid(
            np.cross([0, -1, 0], arm), pitches, axis=0, initial=0
        )
        rolled = scipy.interpolate.make_interp_spline(pitches, path, k=1)
        return np.asarray(rolled(self.foot) - rolled(0) + (0, 0, ANKLE_HEIGHT))


def hanging(angle: FloatArray) -> FloatArray:
    """Return the direction of a segment that is swung forward from hanging straight down."""
    return np.column_stack((np.sin(angle), 0 * angle, -np.cos(angle)))


def pitched(offset: FloatArray, pitch: FloatArray) -> FloatArray:
    """Turn an offset so that its front rises by `pitch`."""
    x, y, z = np.transpose(offset)
    cos, sin = np.cos(pitch), np.sin(pitch)
    return np.column_stack((x * cos - z * sin, y + 0 * cos, x * sin + z * cos))


def toed_out(offset: FloatArray, angle: FloatArray | float) -> FloatArray:
    """Turn an offset about the vertical, so that its front goes to the left by `angle`."""
    x, y, z = np.moveaxis(offset, -1, 0)
    cos, sin = np.cos(angle), np.sin(angle)
    return np.stack(np.broadcast_arrays(x * cos - y * sin, x * sin + y * cos, z), axis=-1)


def intended_stride(
    person: Person, moves: Locomotion, first: int, times_s: FloatArray, rng: np.random.Generator
) -> Stride:
    """Return the curves of the leg that makes step `first` and every second one after it.

    An immature leg stays bent, lands flat, pushes off little, lifts its thigh high, and varies.
    """
    contact_s, off_s = moves.contact_s[first::2], moves.off_s[first::2]
    events_s = np.column_stack((contact_s, off_s)).ravel()
    halves = np.interp(times_s, events_s, np.arange(len(events_s)))
    swing = np.maximum(halves % 2 - 1, 0)
    bounce = scipy.interpolate.PchipInterpolator(moves.contact_s, moves.bounce)(times_s)
    travel = moves.speed_m_s * np.mean(off_s - contact_s) / person.leg_length_m
    angles = np.zeros((3, len(times_s)))
    for style, weight in ((_WALKING, 1 - bounce), (_RUNNING, bounce)):
        marks = (100 * np.arange(len(contact_s))[:, None] + (0, style.off_pct)).ravel()
        pct = scipy.interpolate.PchipInterpolator(events_s, marks)(times_s) % 100
        reach = travel / style.travel
        for row, scale in enumerate((reach, 1, reach**0.5)):
            angles[row] += weight * scale * style.curves[row](pct)
    thigh, knee, foot = angles
    habit = np.random.default_rng(person.seed).normal(1, 0.03, 3)[:, None]
    unsteady = person.between(0.015, 0.07) * np.array([wandering(rng, halves) for _ in angles])
    gain, lift = habit + unsteady, np.sin(np.pi * swing) ** 2
    thigh = gain[0] * thigh + person.immaturity * (4 + 11 * lift)
    knee = gain[1] * knee * person.between(1, 0.8) + person.immaturity * (12 + 8 * lift)
    foot = gain[2] * foot * np.where(foot > 0, person.between(1, 0.15), person.between(1, 0.7))
    step = first + 2 * (halves // 2).astype(int)
    return Stride(step, swing, *np.radians([thigh, knee, foot]))


def place_leg(
    stride: Stride, hip: FloatArray, foot_left: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Return knee, ankle and each step's footprint, in leg lengths like the arguments."""
    free, rolled, stance = hip + stride.ankle_from_hip, stride.ankle_from_footprint, stride.stance
    frames = np.maximum(np.bincount(stride.step[stance], minlength=len(foot_left)), 1)
    ahead = np.bincount(stride.step[stance], (free - rolled)[stance, 0], len(foot_left)) / frames
    footprints = np.column_stack((ahead, foot_left, 0 * ahead))
    # The miss that stance corrects fades into the next one during the swing.
    miss = footprints[stride.step] + rolled - free
    known = np.flatnonzero(stance)
    index = np.clip(np.arange(len(hip)), known[0], known[-1])
    miss = scipy.interpolate.PchipInterpolator(known, miss[known])(index)
    ankle = free + scipy.ndimage.gaussian_filter1d(miss, 3, axis=0)
    sole = [pitched(np.array([x, 0, -ANKLE_HEIGHT]), stride.foot)[:, 2] for x in (HEEL, BALL)]
    wanted = 0.025 * np.sin(np.pi * stride.swing)
    lacking = np.where(stance, 0, np.maximum(wanted - ankle[:, 2] - np.min(sole, axis=0), 0))
    ankle[:, 2] += scipy.ndimage.gaussian_filter1d(lacking, 2)

    leg = ankle - hip
    length = np.linalg.norm(leg, axis=1)
    stretch = length / (2 * SEGMENT * np.cos(stride.knee / 2)) - 1
    bend_squared = (SEGMENT * (1 + GIVE * np.tanh(stretch / GIVE))) ** 2 - length**2 / 4
    bend = np.sqrt((bend_squared + np.hypot(bend_squared, 0.0006)) / 2)
    knee = hip + leg / 2 + (bend / length)[:, None] * np.cross(leg, [0, 1, 0])
    return scipy.ndimage.gaussian_filter1d(knee, 1.5, axis=0, mode="nearest"), ankle, footprints
