"""The offsets that a standing pose gives."""

from dataclasses import replace

import numpy as np

from gaitdash.analyses.gait_model.build import Build, Points
from gaitdash.analyses.gait_model.geometry import (
    Y,
    Z,
    cardan,
    chord,
    dot,
    frame,
    signed_angle,
    unit,
)
from gaitdash.analyses.gait_model.segments import (
    LEFTWARD,
    Limb,
    Offsets,
    marker,
    pelvis_frame,
    reach_m,
)
from gaitdash.numerics import FloatArray
from gaitdash.prepare.markers import length
from gaitdash.recording.events import Side
from gaitdash.recording.lower_body import DEVICE


def with_knee_axis(static: Points, side: Side) -> Points:
    """Add `knee_axis`, a point on that axis beside the knee, if a device or medial marker shows it.

    The three arms of a knee alignment device meet at right angles where the knee's marker would be.
    Their order tells on which side of their tips that is, unless the axis would then point forward.
    """
    knee, medial = f"{side}_knee", f"{side}_knee_medial"
    if all(f"{side}_{name}" in static for name in DEVICE):
        arms = np.array([marker(static, side, name) for name in DEVICE])
        edge_m = length(arms - np.roll(arms, 1, axis=0)).mean()
        outward = LEFTWARD[side] * unit(np.cross(arms[1] - arms[0], arms[2] - arms[0]))
        corner, other = (arms.mean(axis=0) - s * outward * edge_m / np.sqrt(6) for s in (1, -1))
        sideways = LEFTWARD[side] * pelvis_frame(static)[1][..., Y]
        if dot(unit(arms[0] - corner), sideways) < 0.5 < dot(unit(arms[0] - other), sideways):
            corner = other
        return {**static, knee: corner, f"{side}_knee_axis": arms[0]}
    if knee in static and medial in static:
        return {**static, f"{side}_knee_axis": 2 * static[knee] - static[medial]}
    return static


def wand_offsets(static: Points, side: Side, build: Build, hip: FloatArray) -> Offsets:
    """Return how the wands stand to the knee's axis, which `static` must show, and the ankle's.

    Without a medial malleolus marker, the ankle's axis is taken to lie in the plane of the knee's.
    """
    s = LEFTWARD[side]
    epicondyle, axis, malleolus = (marker(static, side, n) for n in ("knee", "knee_axis", "ankle"))
    origin, pelvis = pelvis_frame(static)
    hip = origin + pelvis @ hip
    offsets, ankle_m = Offsets(), reach_m(build, side, "ankle")
    if (wand := static.get(f"{side}_thigh_wand")) is None:
        knee = (epicondyle + marker(static, side, "knee_medial")) / 2
    else:
        knee = chord(hip, epicondyle, axis, reach_m(build, side, "knee"))
        offsets = Offsets(-s * signed_angle(wand - knee, epicondyle - knee, hip - knee).item())
    if (wand := static.get(f"{side}_shank_wand")) is None:
        return offsets
    if (medial := static.get(f"{side}_ankle_medial")) is None:
        ankle = chord(knee, malleolus, axis, ankle_m)
    else:
        ankle = malleolus + ankle_m * unit(medial - malleolus)
        torsion = s * signed_angle(malleolus - ankle, epicondyle - knee, knee - ankle)
        tilt = np.arcsin(dot(unit(ankle - malleolus), unit(knee - ankle)))
        offsets = replace(offsets, tibial_torsion=torsion.item(), ankle_abduction=tilt.item())
    rotation = -s * signed_angle(wand - ankle, malleolus - ankle, knee - ankle)
    return replace(offsets, shank_rotation=rotation.item())


def foot_offsets(points: Points, limb: Limb, *, flat: bool) -> tuple[float, float]:
    """Return the plantar flexion and rotation from the line of ankle and toe to the foot's axis.

    `limb` is placed on `points` without these two offsets. Of several samples, the median counts.
    """
    backward = marker(points, limb.side, "heel") - marker(points, limb.side, "toe")
    if flat:
        backward[:, Z] = 0.0
    turns = cardan(limb.foot, frame(backward, limb.shank_at_knee[..., Y]))[:2]
    if not len(turns := turns.T[np.isfinite(turns).all(axis=0)]):
        return np.nan, np.nan
    pitch, yaw = np.median(turns, axis=0)
    return -float(pitch), -LEFTWARD[limb.side] * float(yaw)
