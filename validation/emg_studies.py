"""Simulated studies of raw EMG, written as files, whose bursts change by a known amount."""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd

from gaitdash.analyses.base import TrialRecord
from gaitdash.analyses.statistics.emg import Emg
from gaitdash.api.inputs import gather
from gaitdash.pipeline.cache import DiskCache
from gaitdash.pipeline.study import StudyRun
from gaitdash.recording.notes import Sourced
from gaitdash.recording.trial import Body
from gaitdash.simulate.emg import WALKING
from validation.emg_trials import emg_gait, samples_of, with_samples, write_trial

PUSH_OFF, LATE_SWING = 1, 3


@dataclass(frozen=True)
class Walk:
    """One visit. `cells` are its other columns in the study's table.

    The push-off burst is `wider_pct` of the cycle wider, and the late swing's, which lies at 96%,
    is `later_pct` later. With `merged`, the first two synergies are one. `noise` has no bursts.
    """

    participant: str
    cells: dict[str, object] = field(default_factory=dict)
    wider_pct: float = 0.0
    later_pct: float = 0.0
    merged: bool = False
    lacks: str = ""
    noise: bool = False


def write_study(folder: Path, walks: Sequence[Walk], strides: int = 6) -> Path:
    """Return the study's table. Visits differ by an SD of 2% in each width and 1% in timing."""
    rows = []
    for number, walk in enumerate(walks):
        rng = np.random.default_rng(number)
        widths, centres = rng.normal(0, 2, 4), rng.normal(0, 1, 4)
        widths[PUSH_OFF] += walk.wider_pct
        centres[LATE_SWING] += walk.later_pct
        truth = [
            replace(own, fwhm_pct=own.fwhm_pct + width, centre_pct=own.centre_pct + centre)
            for own, width, centre in zip(WALKING, widths, centres, strict=True)
        ]
        if walk.merged:
            truth[:2] = [replace(truth[1], weights={**truth[0].weights, **truth[1].weights})]
        gait = emg_gait(truth, strides, name=f"walk{number}", seed=number)
        if walk.noise:
            gait = with_samples(gait, rng.normal(0, 0.05, samples_of(gait).shape))
        emg = tuple(channel for channel in gait.trial.emg if channel.muscle != walk.lacks)
        files = write_trial(replace(gait, trial=replace(gait.trial, emg=emg)), folder)
        rows += [{"file": f.name, "participant": walk.participant, **walk.cells} for f in files]
    pd.DataFrame(rows).to_csv(folder / "trials.csv", index=False)
    return folder / "trials.csv"


def timed(table: Path) -> tuple[list[TrialRecord], Emg]:
    """Return a study's trials, without their tables, and the timing of their EMG."""
    with tempfile.TemporaryDirectory() as scratch:
        sessions = gather([], table, Path(scratch)).sessions
        quick = {"synergies.bootstrap": 0, "synergies.max_synergies": 6}
        run = StudyRun(sessions, DiskCache(None), quick, ["synergies"])
        return [replace(record, tables={}) for record in run.records()], run.emg()


def dealt(
    plain: Sequence[TrialRecord], changed: Sequence[TrialRecord], by: str, seed: int
) -> list[TrialRecord]:
    """Deal walks out to 12 children in two groups, aged 2 to 13, for two visits each.

    The `changed` walks go to one "group", the second "visit", the older half by "age", or nobody.
    """
    rng = np.random.default_rng(seed)
    decks = [iter([own[k] for k in rng.permutation(len(own))]) for own in (plain, changed)]
    return [
        replace(
            next(decks[{"group": who % 2, "visit": visit, "age": who // 6}.get(by, 0)]),
            participant=f"P{who}",
            session=f"202{visit}-03-01",
            body=Body(age_years=Sourced(2.0 + who + visit / 2, "")),
            covariates={"group": "ab"[who % 2]},
        )
        for who in range(12)
        for visit in range(2)
    ]
