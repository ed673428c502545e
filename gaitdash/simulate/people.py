"""Who is simulated, and how size and immaturity set the pace."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
import scipy

from gaitdash.numerics import GRAVITY_M_S2, FloatArray

Condition = Literal["walking", "running"]


@dataclass(frozen=True)
class Person:
    """One participant at one visit. `immaturity` runs from 0 (adult) to 1 (first steps).

    With `stiffness_n_m`, the person runs on a linear spring. The left leg's is then stiffer than
    that by half of `asymmetry`, and the right leg's softer. `burst_width` scales the EMG bursts,
    `reach` the length of walking steps and `unsteadiness` the scatter of their times, all of which
    differ between people of equal maturity.
    """

    age_years: float
    mass_kg: float
    height_m: float
    immaturity: float = 0.0
    stiffness_n_m: float | None = None
    asymmetry: float = 0.0
    burst_width: float = 1.0
    seed: int = 0
    reach: float = 1.0
    unsteadiness: float = 1.0

    @property
    def leg_length_m(self) -> float:
        """The standing height of the hip. A small child's legs are short for its height."""
        share = np.interp(self.age_years, (1, 4, 10, 18), (0.46, 0.49, 0.52, 0.53))
        return float(share * self.height_m)

    @property
    def pelvis_height_m(self) -> float:
        """About the standing height of the pelvis markers, which is the spring's rest length."""
        return 1.1 * self.leg_length_m

    @property
    def toe_out_rad(self) -> float:
        """How far the standing foot points outward."""
        return math.radians(np.random.default_rng(self.seed).uniform(4, 9))

    def between(self, adult: float, toddler: float) -> float:
        """Return this person's value of anything that changes evenly with immaturity."""
        return adult + self.immaturity * (toddler - adult)

    def usual_speed_m_s(self, condition: Condition) -> float:
        froude = self.between(0.19, 0.09) if condition == "walking" else self.between(0.95, 0.35)
        return round(math.sqrt(froude * GRAVITY_M_S2 * self.leg_length_m), 2)

    def step_time_s(self, condition: Condition, speed_m_s: float) -> float:
        """Strides, in leg lengths, grow as a power of the Froude number."""
        froude = speed_m_s**2 / (GRAVITY_M_S2 * self.leg_length_m)
        stride = 2.3 * (self.reach * froude**0.27 if condition == "walking" else froude**0.38)
        return float(stride * self.leg_length_m / speed_m_s / 2)

    def step_width_m(self, condition: Condition) -> float:
        return self.leg_length_m * self.between(0.12 if condition == "walking" else 0.09, 0.36)


def drifting(rng: np.random.Generator, count: int, memory: float = 0.5) -> FloatArray:
    """Return a first-order autoregressive series, scaled to a mean of 0 and an SD of 1."""
    series = scipy.signal.lfilter([1], [1, -memory], rng.standard_normal(count))
    return np.asarray((series - series.mean()) / series.std())


def wandering(rng: np.random.Generator, steps_elapsed: FloatArray) -> FloatArray:
    """Return a smooth curve with an SD near 1 that takes a new value every step."""
    since = steps_elapsed - steps_elapsed[0]
    knots = drifting(rng, math.ceil(since[-1]) + 1, 0.3)
    return np.asarray(scipy.ndimage.map_coordinates(knots, [since], order=3, mode="mirror"))
