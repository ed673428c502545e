"""Angles, moments and powers of a running trial, beside SciPy's rotations."""

from functools import partial
from itertools import pairwise

import numpy as np
from scipy.spatial.transform import Rotation

from benchmarks.events import repeated
from benchmarks.timing import DATA, Row, best_seconds, peak_megabytes
from gaitdash.analyses.gait_model import ANALYSIS, GaitModelSettings
from gaitdash.analyses.gait_model.calibration import Model, fit_model
from gaitdash.analyses.gait_model.curves import trial_curves
from gaitdash.events import EventSettings, find_gait
from gaitdash.recording.corrections import Corrections
from validation.gaits import file_gait


def _with_scipy(model: Model, rate_hz: float) -> None:
    """Joint angles and angular velocities only, from segment frames that are already there."""
    for limb in (leg.limb for leg in model.legs.values()):
        frames = np.array([limb.pelvis, limb.femur, limb.shank, limb.foot])
        segments = [Rotation.from_matrix(f) for f in frames[:, np.isfinite(frames).all((0, 2, 3))]]
        for proximal, distal in pairwise(segments):
            joint = proximal.inv() * distal
            joint.as_euler("YXZ", suppress_warnings=True)
            _ = (joint[1:] * joint[:-1].inv()).as_rotvec() * rate_hz


def run() -> list[Row]:
    gait = file_gait(*(DATA / "running" / f"RBDS018{name}.c3d" for name in ("runT35", "static")))
    long = find_gait(repeated(gait.trial, 10), Corrections(), EventSettings())
    settings = GaitModelSettings()
    work, long_work = (partial(trial_curves, own, settings) for own in (gait, long))
    short_s, long_s = best_seconds(work, 5), best_seconds(long_work)
    strides, long_strides = (each()[0].no_kinetics.count("") for each in (work, long_work))
    rate_hz = gait.trial.lower_body.tracks["sacrum"].rate_hz
    peer_s = best_seconds(partial(_with_scipy, fit_model(gait.trial, settings), rate_hz))
    whole_s = best_seconds(partial(ANALYSIS.run, gait, settings))
    return [
        Row(
            f"Angles, moments and powers of 30 s of running, {strides} strides",
            f"{short_s:.3f} s, {peak_megabytes(work):.0f} MB",
            f"SciPy's Rotation, for angles and their rates alone from our frames, {peer_s:.3f} s",
            "0.1 s",
            short_s <= 0.1,
        ),
        Row(
            f"The same for 300 s, {long_strides} strides",
            f"{long_s:.2f} s, {long_s / short_s:.1f} times as long, "
            f"{peak_megabytes(long_work):.0f} MB",
            target="12 times",
            met=long_s <= 12 * short_s,
        ),
        Row("30 s with norms, scores, tables and the finding", f"{whole_s:.3f} s"),
    ]
