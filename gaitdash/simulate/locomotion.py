"""When the feet land, the force under each, and the path that those forces give the body.

Axes are forward, left and up, over still ground. The first step is the left foot's.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from gaitdash.numerics import GRAVITY_M_S2, FloatArray, IntArray
from gaitdash.simulate.people import Condition, Person, drifting
from gaitdash.simulate.spring_mass import Run, periodic_step, with_each_stiffness

RATE_HZ = 1000


@dataclass(frozen=True, eq=False)
class Locomotion:
    """`centre_m` is (samples, 3), with an arbitrary zero of height; `force_n` is (2, samples, 3).

    The other arrays have one value per step. `bounce` is 0 for a walking posture and 1 for an
    adult's running one; `foot_left_m` is where the foot lands sideways.
    """

    speed_m_s: float
    contact_s: FloatArray
    off_s: FloatArray
    bounce: FloatArray
    foot_left_m: FloatArray
    centre_m: FloatArray
    force_n: FloatArray

    @property
    def times_s(self) -> FloatArray:
        return np.arange(len(self.centre_m)) / RATE_HZ


def locomotion(
    person: Person, condition: Condition, speed_m_s: float, steps: int, rng: np.random.Generator
) -> Locomotion:
    """Simulate some steps. The first and last few are not steady, and are there to be cut off."""
    step_s, leg_m = person.step_time_s(condition, speed_m_s), person.leg_length_m
    bounce = np.zeros(steps)
    if condition == "running":
        # A young runner drifts between a bouncing and a walking style over a few strides.
        swings = np.sin(2 * np.pi * (np.arange(steps) / 11 + rng.uniform()))
        bounce += person.between(1, 0.15) + 0.5 * person.immaturity * person.between(1, 0) * swings
    if condition == "running" and person.stiffness_n_m:
        run = _spring_run(person, person.stiffness_n_m, speed_m_s, step_s, steps, rng)
        path, total = run.sample(RATE_HZ)
        speed_m_s, contact_s, off_s = run.speed_m_s, run.contact_s, run.off_s
        own = run.step_at(total.times_s) % 2 == np.array([[0], [1]])
        forward, up = (own * total.values[:, axis] / person.mass_kg for axis in (0, 1))
        x, z = path.values[:, 0], path.values[:, 1]
    else:
        contact_s, off_s = _timing(person, condition, step_s, bounce, rng)
        forward, up = _force_shapes(person, condition, speed_m_s, contact_s, off_s)
        unsteady_m = leg_m * person.between(0.001, 0.004)
        height_m = unsteady_m * drifting(rng, steps) - 0.06 * leg_m * bounce
        up, z = _steered(0 * up, up, contact_s, off_s, height_m, -GRAVITY_M_S2)
        place_m = speed_m_s * (contact_s + off_s) / 2 + 8 * unsteady_m * drifting(rng, steps, 0.9)
        forward, x = _steered(forward, up, contact_s, off_s, place_m)

    half_width_m = np.resize([0.5, -0.5], steps) * person.step_width_m(condition)
    lane_m = leg_m * person.between(0.01, 0.03) * drifting(rng, steps, 0.85)
    sway_m = half_width_m * GRAVITY_M_S2 / person.pelvis_height_m * step_s**2 / 8
    left, y = _steered(0 * up, up, contact_s, off_s, lane_m + sway_m)
    stray_m = leg_m * person.between(0.008, 0.03) * rng.standard_normal(steps)
    return Locomotion(
        speed_m_s,
        contact_s,
        off_s,
        bounce,
        lane_m + half_width_m + stray_m,
        np.column_stack((x, y, z)),
        person.mass_kg * np.stack((forward, left, up), axis=-1),
    )


def last_steps(contact_s: FloatArray, times_s: FloatArray) -> IntArray:
    """Return, as (2, times), the step that each foot began last, or else its first."""
    counts = [np.searchsorted(contact_s[foot::2], times_s, "right") for foot in (0, 1)]
    return np.asarray(2 * np.maximum(np.array(counts) - 1, 0) + [[0], [1]])


def _spring_run(
    person: Person,
    stiffness_n_m: float,
    speed_m_s: float,
    step_s: float,
    steps: int,
    rng: np.random.Generator,
) -> Run:
    step = periodic_step(
        mass_kg=person.mass_kg,
        leg_length_m=person.pelvis_height_m,
        stiffness_n_m=stiffness_n_m,
        speed_m_s=speed_m_s,
        step_time_s=step_s,
    )
    shares = 1 + 0.018 * drifting(rng, steps) + np.resize([0.5, -0.5], steps) * person.asymmetry
    return Run(with_each_stiffness(step, stiffness_n_m * shares))


def _timing(
    person: Person,
    condition: Condition,
    step_s: float,
    bounce: FloatArray,
    rng: np.random.Generator,
) -> tuple[FloatArray, FloatArray]:
    steps = len(bounce)
    scatter = person.between(0.015, 0.07) * (person.unsteadiness if condition == "walking" else 1)
    durations_s = step_s * (1 + scatter * drifting(rng, steps + 2, 0.3))
    contact_s = np.cumsum(durations_s) - durations_s[0]
    duty = person.between(0.62, 0.68) if condition == "walking" else 0.66 - 0.31 * bounce
    duty = duty + person.between(0.003, 0.01) * rng.standard_normal(steps)
    # Counting from the other foot's contact keeps double support and flight as intended.
    return contact_s[:-2], contact_s[1:-1] + (2 * duty - 1) * step_s


def _force_shapes(
    person: Person, condition: Condition, speed_m_s: float, contact_s: FloatArray, off_s: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Return each foot's forward and upward force per kilogram, as (2, samples).

    The upward force is a half sine, with a third harmonic for walking's two humps. The force
    leans back and then forward, as the leg does.
    """
    times_s = np.arange(int(off_s[-1] * RATE_HZ)) / RATE_HZ
    step = last_steps(contact_s, times_s)
    stance_s = (off_s - contact_s)[step]
    share = np.clip((times_s - contact_s[step]) / stance_s, 0, 1)
    humps = person.between(0.36, 0.14) if condition == "walking" else person.between(-0.1, 0.08)
    sine = np.sin(np.pi * share)
    up = sine * (1 + humps * (3 - 4 * sine**2))
    up *= GRAVITY_M_S2 / up.sum(axis=0).mean()
    lean = speed_m_s * stance_s / person.pelvis_height_m * (share - 0.5)
    if condition == "running":
        return up * lean, up
    # A long braking and a late push keep the exchange of energy imperfect.
    return up * (person.between(0.5, 0.65) * lean + person.between(0.22, 0.42) * (0.7 - sine)), up


def _steered(
    given: FloatArray,
    shapes: FloatArray,
    contact_s: FloatArray,
    off_s: FloatArray,
    targets_m: FloatArray,
    gravity_m_s2: float = 0.0,
) -> tuple[FloatArray, FloatArray]:
    """Add to each step's acceleration the multiple of its shape that meets every target.

    The targets are positions at mid-stance. Returns each foot's acceleration, and the path that
    is the double integral of their sum.
    """
    steps, times_s = len(contact_s), np.arange(shapes.shape[1]) / RATE_HZ
    first, middle, last = (
        np.minimum(np.searchsorted(times_s, at_s), len(times_s) - 1)
        for at_s in (contact_s, (contact_s + off_s) / 2, off_s)
    )
    # A step moves the body by its impulse so far, times the time since that impulse's centre.
    foot, until = np.arange(steps) % 2, np.clip(middle[:, None], first, last)
    impulse, moment = (
        total[foot, until] - total[foot, first]
        for total in np.cumsum([shapes, shapes * times_s], axis=2) / RATE_HZ
    )
    system = np.zeros((steps + 2, steps + 2))
    at_s = times_s[middle, None]
    system[:steps] = np.column_stack((at_s * impulse - moment, at_s, np.ones(steps)))
    # The steps at either end repeat those of the same foot next to them.
    system[steps, [0, 2]] = system[steps + 1, [steps - 1, steps - 3]] = (1, -1)
    wanted_m = targets_m - _twice_integrated(given.sum(axis=0) + gravity_m_s2)[middle]
    solution = scipy.linalg.solve(system, np.append(wanted_m, (0, 0)))
    each = given + solution[last_steps(contact_s, times_s)] * shapes
    path_m = _twice_integrated(each.sum(axis=0) + gravity_m_s2)
    return each, path_m + solution[steps] * times_s + solution[steps + 1]


def _twice_integrated(acceleration: FloatArray) -> FloatArray:
    speed = np.cumsum(acceleration) / RATE_HZ
    return np.asarray((np.cumsum(speed) - speed) / RATE_HZ)
