"""Records a simulated person on a split-belt treadmill or a walkway, as a C3D file."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import scipy

from gaitdash.numerics import GRAVITY_M_S2, FloatArray
from gaitdash.recording.events import SIDES, Event, EventKind
from gaitdash.simulate.body import Limbs, markers_m, moving_pose, standing_pose
from gaitdash.simulate.c3d_writer import ForcePlate, write_c3d
from gaitdash.simulate.emg import RUNNING, WALKING, KnownSynergy, simulate_emg
from gaitdash.simulate.legs import TIP, pitched, toed_out
from gaitdash.simulate.locomotion import RATE_HZ, Locomotion, last_steps, locomotion
from gaitdash.simulate.people import Condition, Person

MARKER_RATE_HZ = 100
MARKER_NOISE_M, FORCE_NOISE_N = 0.00015, 1.0
_SUBFRAMES = RATE_HZ // MARKER_RATE_HZ
_SPARE_STEPS = 4
_STRIDES_A_PLATE = 5
_BELT_M = (-1.1, 1.1)
_UNRECORDED = ("vastus_medialis", "gluteus_maximus", "gastrocnemius_lateralis")
"""This leaves eight muscles a leg, as on a 16-channel system."""


@dataclass(frozen=True, eq=False)
class Truth:
    """What the file does not hold, on its clock: the belt's speed, the events and each leg.

    `legs` are left and right, at the markers' rate. Each has hip, knee, ankle, the foot's
    direction, the force with its centre of pressure, and the ankle's marker, as (7, frames, 3).
    """

    speed_m_s: float
    events: tuple[Event, ...]
    legs: tuple[FloatArray, ...]


def write_standing(path: Path, person: Person) -> None:
    """Write one second of quiet standing, with a foot on each belt."""
    pose = standing_pose(person, MARKER_RATE_HZ)
    force_n = np.tile([0, 0, person.mass_kg * GRAVITY_M_S2 / 2], (2, RATE_HZ, 1))
    pressure_m = [
        np.tile([pose.centre_m[0, 0], s.ankle[0, 1], 0], (RATE_HZ, 1)) for s in pose.sides
    ]
    rng = np.random.default_rng(person.seed)
    plates = _belts(force_n, np.array(pressure_m))
    _write(path, markers_m(person, pose, medial=True), plates, {}, rng)


def write_trial(
    path: Path,
    person: Person,
    condition: Condition,
    *,
    speed_m_s: float | None = None,
    strides: int = 10,
    overground: bool = False,
) -> Truth:
    """Write markers, each foot's force, EMG of both legs and a right-shank accelerometer.

    `overground` puts two rows of long plates in the place of the two belts.
    """
    speed_m_s = speed_m_s or person.usual_speed_m_s(condition)
    rng = np.random.default_rng((person.seed, round(1000 * speed_m_s)))
    moves = locomotion(person, condition, speed_m_s, 2 * (strides + 1 + _SPARE_STEPS) + 1, rng)
    frames_s = moves.times_s[::_SUBFRAMES]
    frames_s = frames_s[(frames_s > moves.contact_s[1]) & (frames_s < moves.off_s[-2])]
    pose, footprints_m = moving_pose(person, moves, frames_s, rng)

    middle_s = (moves.contact_s + moves.off_s) / 2
    first, last = np.searchsorted(frames_s, middle_s[[_SPARE_STEPS - 1, -_SPARE_STEPS - 1]])
    start = round(frames_s[first] * RATE_HZ)
    samples = slice(start, start + (last - first) * _SUBFRAMES)
    times_s = moves.times_s[samples]
    belt = np.array([0 if overground else moves.speed_m_s, 0, 0])
    points = {
        label: (track - frames_s[:, None] * belt)[first:last]
        for label, track in markers_m(person, pose).items()
    }
    pressure_m = _pressure_m(person, moves, footprints_m, times_s) - times_s[:, None] * belt
    analogs = {}
    for foot, side in enumerate(SIDES):
        for emg in simulate_emg(
            moves.contact_s[foot::2] - times_s[0],
            len(times_s) / RATE_HZ,
            known_synergies(person, condition),
            side=side,
            rate_hz=RATE_HZ,
            variability=person.between(0.1, 0.25),
            seed=int(rng.integers(2**32)),
        ):
            analogs[f"EMG_{side}_{emg.muscle}"] = (emg.signal.values, "mV")
    shank_g = _shank_acceleration_g(pose.sides[1], frames_s, times_s, moves, rng)
    analogs |= {f"right_shank_acc_{axis}": (shank_g[:, i], "g") for i, axis in enumerate("xyz")}
    force_n = moves.force_n[:, samples]
    plates = (
        _walkway(force_n, pressure_m, footprints_m) if overground else _belts(force_n, pressure_m)
    )
    _write(path, points, plates, analogs, rng)
    kinds: tuple[EventKind, ...] = ("contact", "off")
    events = [
        Event(float(time_s - times_s[0]), SIDES[step % 2], kind, "file")
        for step, edges_s in enumerate(zip(moves.contact_s, moves.off_s, strict=True))
        for kind, time_s in zip(kinds, edges_s, strict=True)
        if times_s[0] <= time_s <= times_s[-1]
    ]
    legs = []
    for foot, (leg, sign) in enumerate(zip(pose.sides, (1, -1), strict=True)):
        joints = (np.array([leg.hip, leg.knee, leg.ankle]) - frames_s[:, None] * belt)[
            :, first:last
        ]
        along = toed_out(pitched(np.eye(3)[0], leg.foot), sign * leg.toe_out)[first:last]
        ground = np.array([moves.force_n[foot, samples], pressure_m[foot]])[:, ::_SUBFRAMES]
        legs.append(np.array([*joints, along, *ground, points[f"{'LR'[foot]}ANK"]]))
    return Truth(moves.speed_m_s, tuple(sorted(events)), tuple(legs))


def known_synergies(person: Person, condition: Condition) -> list[KnownSynergy]:
    """Return the person's synergies: wider with immaturity, and running timed more like walking."""
    rng = np.random.default_rng(person.seed)
    widening = person.burst_width * person.between(1, 1.7)
    synergies = []
    for walking, running in zip(WALKING, RUNNING, strict=True):
        usual = walking if condition == "walking" else running
        lag_pct = 0.7 * person.immaturity * (walking.centre_pct - usual.centre_pct)
        synergies.append(
            KnownSynergy(
                usual.centre_pct + lag_pct + rng.normal(0, 1),
                usual.fwhm_pct * widening * rng.normal(1, 0.05),
                {
                    muscle: weight * rng.uniform(0.8, 1.2)
                    for muscle, weight in usual.weights.items()
                    if muscle not in _UNRECORDED
                },
            )
        )
    return synergies


def _pressure_m(
    person: Person, moves: Locomotion, footprints_m: FloatArray, times_s: FloatArray
) -> FloatArray:
    """Each foot's centre of pressure moves from heel to toes, and sooner in running."""
    step = last_steps(moves.contact_s, times_s)
    share = (times_s - moves.contact_s[step]) / (moves.off_s - moves.contact_s)[step]
    walking, running = (
        scipy.interpolate.PchipInterpolator((0, 0.25, 0.5, 0.85, 1), path)(share.clip(0, 1))
        for path in TIP * np.array([(-0.2, 0.08, 0.52, 0.73, 0.9), (-0.1, 0.36, 0.54, 0.7, 0.9)])
    )
    ahead_m = person.leg_length_m * (walking + moves.bounce[step] * (running - walking))
    along = toed_out(np.eye(3)[0], np.array([[1], [-1]]) * person.toe_out_rad)
    return np.asarray(footprints_m[step] + ahead_m[..., None] * along)


def _shank_acceleration_g(
    right: Limbs,
    frames_s: FloatArray,
    times_s: FloatArray,
    moves: Locomotion,
    rng: np.random.Generator,
) -> FloatArray:
    """Return what a sensor high on the shank feels: motion, gravity and each landing's shock."""
    shank = right.ankle - right.knee
    place = scipy.ndimage.gaussian_filter1d(right.knee + 0.15 * shank, 1, axis=0)
    felt = scipy.interpolate.CubicSpline(frames_s, place)(times_s, 2) / GRAVITY_M_S2 + (0, 0, 1)
    pitch = np.interp(times_s, frames_s, np.arctan2(shank[:, 0], -shank[:, 2]))
    landings_s = moves.contact_s[1::2]
    since_s = times_s - landings_s[np.searchsorted(landings_s, times_s) - 1]
    ring = moves.speed_m_s * np.exp(-since_s / 0.03) * np.sin(2 * np.pi * 18 * since_s)
    return (
        pitched(felt, -pitch) + np.outer(ring, (-0.8, 0.3, 1.3)) + rng.normal(0, 0.02, felt.shape)
    )


def _plate(
    foot: int, ends_m: tuple[float, float], force_n: FloatArray, pressure_m: FloatArray
) -> ForcePlate:
    back, front = ends_m
    corners_m = np.array([(front, 0.5, 0), (front, 0, 0), (back, 0, 0), (back, 0.5, 0)])
    return ForcePlate(force_n, 1000 * pressure_m, 1000 * (corners_m - (0, 0.5 * foot, 0)))


def _belts(force_n: FloatArray, pressure_m: FloatArray) -> Iterator[ForcePlate]:
    return (_plate(foot, _BELT_M, force_n[foot], pressure_m[foot]) for foot in (0, 1))


def _walkway(
    force_n: FloatArray, pressure_m: FloatArray, footprints_m: FloatArray
) -> Iterator[ForcePlate]:
    """The plates of each foot's row meet halfway between two of its footprints."""
    for foot in (0, 1):
        prints_m, ahead_m = footprints_m[foot::2, 0][1:-1], pressure_m[foot, :, 0]
        joins_m = (prints_m[:-1] + prints_m[1:])[_STRIDES_A_PLATE:-2:_STRIDES_A_PLATE] / 2
        for back, front in pairwise([ahead_m.min() - 0.3, *joins_m, ahead_m.max() + 0.3]):
            is_on = (back <= ahead_m) & (ahead_m < front)
            yield _plate(foot, (back, front), force_n[foot] * is_on[:, None], pressure_m[foot])


def _write(
    path: Path,
    points_m: dict[str, FloatArray],
    plates: Iterator[ForcePlate],
    analogs: dict[str, tuple[FloatArray, str]],
    rng: np.random.Generator,
) -> None:
    noisy = [
        replace(plate, force_n=plate.force_n + rng.normal(0, FORCE_NOISE_N, plate.force_n.shape))
        for plate in plates
    ]
    write_c3d(
        path,
        rate_hz=MARKER_RATE_HZ,
        points={
            label: 1000 * (track + rng.normal(0, MARKER_NOISE_M, track.shape))
            for label, track in points_m.items()
        },
        analogs={label: values for label, (values, _) in analogs.items()},
        analog_units={label: unit for label, (_, unit) in analogs.items()},
        plates=noisy,
    )
