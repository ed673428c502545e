"""Simulated passes along a walkway, each over a single force plate."""

import numpy as np

from gaitdash.simulate.body import markers_m, moving_pose
from gaitdash.simulate.c3d_writer import ForcePlate, write_c3d
from gaitdash.simulate.locomotion import RATE_HZ, locomotion

_CORNERS_MM = np.array([(300, 300, 0), (300, -300, 0), (-300, -300, 0), (-300, 300, 0)], float)


def write_pass(path, person, gait, speed_m_s, *, seed, left=True, steps=3, rate_hz=100, without=()):
    """Write a pass that sees an odd number of `steps`, the middle one on the plate.

    Markers whose label holds one of `without` are missing; "" removes them all.
    """
    rng = np.random.default_rng(seed)
    moves = locomotion(person, gait, speed_m_s, 25, rng)
    on_plate, every = 12 + (not left), RATE_HZ // rate_hz
    frames_s = moves.times_s[::every]
    frames_s = frames_s[(frames_s > moves.contact_s[1]) & (frames_s < moves.off_s[-2])]
    pose, footprints_m = moving_pose(person, moves, frames_s, rng)
    seen = (frames_s > moves.contact_s[on_plate - steps // 2] - 0.08) & (
        frames_s < moves.off_s[on_plate + steps // 2] + 0.08
    )
    samples = round(frames_s[seen][0] * RATE_HZ) + np.arange(seen.sum() * every)
    times_s = moves.times_s[samples]
    loaded = (times_s >= moves.contact_s[on_plate]) & (times_s <= moves.off_s[on_plate])
    force_n = moves.force_n[on_plate % 2, samples] * loaded[:, None]
    centre_mm = 1000 * (footprints_m[on_plate] + (0.08, 0, 0)) * (1, 1, 0)
    plate = ForcePlate(
        force_n + rng.normal(0, 1, force_n.shape),
        np.tile(centre_mm, (len(samples), 1)),
        _CORNERS_MM + centre_mm,
    )
    points = {
        label: 1000 * track[seen] + rng.normal(0, 0.15, track[seen].shape)
        for label, track in markers_m(person, pose).items()
        if not any(part in label for part in without)
    }
    write_c3d(path, rate_hz=rate_hz, points=points, plates=[plate])
    return path
