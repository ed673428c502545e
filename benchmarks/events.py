"""Finding the events, steps and strides of a running trial."""

from dataclasses import replace

import numpy as np

from benchmarks.timing import DATA, Row, best_seconds, peak_megabytes
from gaitdash.events import EventSettings, find_gait
from gaitdash.recording.corrections import Corrections
from gaitdash.recording.signal import Signal
from gaitdash.recording.trial import Trial
from validation.events import from_markers, from_peer
from validation.marker_model import load_trial


def repeated(trial: Trial, times: int) -> Trial:
    def longer(signal: Signal) -> Signal:
        return signal.with_values(np.concatenate([signal.values] * times))

    body = trial.lower_body
    return replace(
        trial,
        duration_s=trial.duration_s * times,
        landmarks={name: longer(signal) for name, signal in trial.landmarks.items()},
        plates=tuple(plate.with_signals(longer) for plate in trial.plates),
        lower_body=replace(body, tracks={name: longer(at) for name, at in body.tracks.items()}),
        belt_speed=trial.belt_speed and longer(trial.belt_speed),
    )


def _find_row(trial: Trial, target_s: float) -> Row:
    def work() -> object:
        return find_gait(trial, Corrections(), EventSettings())

    seconds = best_seconds(work)
    return Row(
        f"Events, steps and strides of {trial.duration_s:.0f} s of running",
        f"{seconds:.3f} s, {peak_megabytes(work):.0f} MB",
        target=f"{target_s:g} s",
        met=seconds < target_s,
    )


def run() -> list[Row]:
    trial = load_trial(DATA / "running/RBDS018runT35.c3d", [DATA / "running/RBDS018static.c3d"])
    ours = best_seconds(lambda: from_markers(trial))
    peer = best_seconds(lambda: from_peer("zeni", trial))
    markers = Row("Marker events of 30 s", f"{ours:.3f} s", f"Zeni in gaitkit, {peer:.3f} s")
    return [_find_row(trial, 0.2), _find_row(repeated(trial, 10), 2), markers]
