"""The eleven angles of a limb, as Plug-in Gait defines them."""

import numpy as np

from gaitdash.analyses.gait_model.geometry import X, Y, Z, cardan, dot, frame
from gaitdash.analyses.gait_model.segments import LEFTWARD, Limb
from gaitdash.numerics import FloatArray
from gaitdash.recording.curves import ANGLES
from gaitdash.recording.gait import Gait
from gaitdash.recording.lower_body import ALONG_AXIS_RAD

_VEERS_RAD, _VEERS_M = np.radians(10), 0.08
"""A stride that leaves the trial's direction by more than both shows that the path is bent."""


def headings_rad(gait: Gait) -> FloatArray:
    """Return the direction, from the walkway's axis, against which each stride is measured.

    It is the nearest axis for a walk along one, as in clinical models. Any other walk is measured
    against its own direction, and each stride of a bent path against its own. For someone
    who goes backward or sideways, it is turned to where they face.
    """
    body, strides = gait.trial.lower_body, gait.strides
    headings = np.full(len(strides), -body.axis_rad)
    if gait.trial.surface == "overground":
        ends = (body.tracks["sacrum"].at(strides[end]) for end in ("start_s", "end_s"))
        way = -np.subtract(*map(body.in_model_axes, ends))
        own = np.arctan2(way[:, Y], way[:, X])
        off = np.abs(own - headings)
        if ((off > _VEERS_RAD) & (np.hypot(*way.T[:Z]) * np.sin(off) > _VEERS_M)).any():
            headings = np.where(np.isnan(own), headings, own)
    axes = np.round(headings / (np.pi / 2)) * np.pi / 2
    facing_rad = round(gait.trial.facing_deg / 90) * np.pi / 2
    return np.where(np.abs(headings - axes) < ALONG_AXIS_RAD, axes, headings) - facing_rad


def limb_angles_deg(limb: Limb, heading_rad: FloatArray) -> dict[str, FloatArray]:
    """Return each angle by its variable's name, with a value for each sample.

    The pelvis tilts first, then drops, then rotates. Foot progression is the angle of the foot to
    the vertical plane of travel, and not that of its shadow on the floor.
    """
    s = LEFTWARD[limb.side]
    leftward = np.stack([-np.sin(heading_rad), np.cos(heading_rad), 0 * heading_rad], axis=-1)
    lab = frame(np.broadcast_to(np.eye(3)[Z], leftward.shape), leftward)
    joints = [
        sign * turn
        for signs, proximal, distal in (
            ((1, s, -s), lab, limb.pelvis),
            ((-1, -s, -s), limb.pelvis, limb.femur),
            ((1, -s, -s), limb.femur, limb.shank_at_knee),
        )
        for sign, turn in zip(signs, cardan(proximal, distal), strict=True)
    ]
    dorsiflexion = (np.pi / 2 - cardan(limb.shank, limb.foot)[0]) % (2 * np.pi) - np.pi
    progression = s * np.arcsin(np.clip(dot(limb.foot[..., Z], leftward), -1, 1))
    return dict(zip(ANGLES, np.degrees([*joints, dorsiflexion, progression]), strict=True))
