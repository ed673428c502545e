"""Simulated and recorded trials with EMG, for the synergy tests, benchmark and validation."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from gaitdash.analyses.base import TrialRecord
from gaitdash.analyses.synergies import ANALYSIS, Synergies, SynergyResult, SynergySettings
from gaitdash.errors import NotAvailable
from gaitdash.numerics import FloatArray
from gaitdash.numerics.circular import circular_difference
from gaitdash.recording.events import Side
from gaitdash.recording.gait import Gait, GaitKind
from gaitdash.recording.notes import Sourced
from gaitdash.recording.trial import Body, Emg, Trial
from gaitdash.simulate.emg import WALKING, KnownSynergy, simulate_emg, weight_matrix
from validation.gaits import file_gait, study_gaits

SIXTEEN_MUSCLES = tuple(
    KnownSynergy(
        25 * k,
        18,
        {f"muscle_{m}": 1 - m / 32 if m % 4 == k else (m + k) % 3 / 10 for m in range(16)},
    )
    for k in range(4)
)
"""Most muscles take a small part in several synergies, and one burst is centred on contact."""

MUSCLESYNERGIES = SynergySettings(
    highpass_hz=50,
    mains="off",
    rectifier="absolute",
    lowpass_hz=20,
    filter_order=4,
    time_base="phases",
    scaling="range",
)
"""The envelope settings of the R package musclesyneRgies."""


def emg_gait(
    synergies: Sequence[KnownSynergy] = WALKING,
    strides: int = 20,
    *,
    name: str = "trial",
    sides: Sequence[Side] = ("right",),
    kind: GaitKind = "walking",
    condition: str = "",
    speed_m_s: float | None = None,
    seed: int = 0,
    **options: Any,
) -> Gait:
    """Return a trial with this many strides a side; `options` go to `simulate_emg`."""
    stride_s, duty = (0.72, 0.35) if kind == "running" else (1.1, 0.62)
    durations_s = stride_s * np.random.default_rng(seed).normal(1, 0.02, strides)
    first_contacts_s = 0.2 + np.concatenate(([0], durations_s.cumsum()))
    duration_s = first_contacts_s[-1] + stride_s
    emg: tuple[Emg, ...] = ()
    tables = []
    for number, side in enumerate(sides):
        contacts_s = first_contacts_s + number * stride_s / 2
        emg += simulate_emg(
            contacts_s, duration_s, synergies, side=side, seed=2 * seed + number, **options
        )
        columns = {
            "side": side,
            "stride": np.arange(1, strides + 1),
            "start_s": contacts_s[:-1],
            "end_s": contacts_s[1:],
            "duration_s": durations_s,
            "off_s": contacts_s[:-1] + duty * durations_s,
            "speed_m_s": np.nan,
            "excluded": False,
        }
        tables.append(pd.DataFrame(columns))
    speed = Sourced(speed_m_s, "simulation") if speed_m_s else None
    trial = Trial(name, duration_s, emg=emg, condition=condition, speed_m_s=speed, simulated=True)
    table = pd.concat(tables).sort_values("start_s", ignore_index=True)
    return Gait(trial, (), pd.DataFrame(), table, kind)


def with_samples(gait: Gait, samples: FloatArray, rate_hz: float | None = None) -> Gait:
    """Return the trial with other samples (channels, samples) in its first channels."""
    emg = tuple(
        replace(e, signal=replace(e.signal, values=row, rate_hz=rate_hz or e.signal.rate_hz))
        for e, row in zip(gait.trial.emg, samples, strict=False)
    )
    return replace(gait, trial=replace(gait.trial, emg=emg))


def samples_of(gait: Gait) -> FloatArray:
    return np.array([emg.signal.values for emg in gait.trial.emg])


def analyse(gait: Gait, **settings: Any) -> SynergyResult:
    ANALYSIS.check(gait)
    result = ANALYSIS.run([gait], SynergySettings(**settings), ())[gait.trial.name]
    if isinstance(result, NotAvailable):
        raise result
    return result


def recovery(found: Synergies, truth: Sequence[KnownSynergy]) -> tuple[float, float, float]:
    """Return the lowest cosine of the weights, and the largest errors of CoA and FWHM.

    The true weights are scaled as the envelopes are: each muscle to its mean.
    """
    muscles, weights = weight_matrix(truth)
    widths = np.array([synergy.fwhm_pct for synergy in truth])
    found, cosines = found.matched_to(weights / (weights @ widths)[:, None], muscles)
    centres = [synergy.centre_pct for synergy in truth]
    return (
        float(cosines.min()),
        float(np.abs(circular_difference(found.mean_coa_pct, centres, 100)).max()),
        float(np.abs(found.mean_fwhm_pct - widths).max()),
    )


def recorded_gaits(data: Path, name: str) -> list[Gait]:
    """Return the trials of a folder in emg/, or those of a participant in walking-adults."""
    folder = data / "emg" / name
    if not folder.is_dir():
        return [gait for _, gait in study_gaits(data / "walking-adults", f"{name}*")]
    stems = sorted({path.name.split("_")[0] for path in folder.iterdir()})
    return [file_gait(*sorted(folder.glob(f"{stem}_*"))) for stem in stems]


def record_of(
    result: SynergyResult,
    participant: str,
    group: str = "",
    kind: GaitKind = "walking",
    condition: str = "",
) -> TrialRecord:
    """Return the result as an analysis across sessions sees it."""
    return TrialRecord(
        participant=participant,
        session="1",
        session_key=participant,
        trial=result.trial,
        condition=condition,
        kind=kind,
        body=Body(),
        speed_m_s=None,
        marker_set="",
        simulated=True,
        covariates={"group": group} if group else {},
        tables=result.tables,
        result={"synergies": result}.get,
    )


def calf_synergy(found: Synergies) -> int:
    """Return the index of the synergy with the most weight on the plantar flexors."""
    calf = [name.startswith(("soleus", "gastrocnemius")) for name in found.cycles.muscles]
    return int(found.weights[calf].sum(axis=0).argmax())


def write_trial(gait: Gait, folder: Path) -> list[Path]:
    """Write the trial as a table of EMG and a table of events."""
    name, emg = gait.trial.name, gait.trial.emg
    samples = {"time": emg[0].signal.times_s} | {e.channel: e.signal.values for e in emg}
    events = pd.concat(
        gait.strides[["side", column]].rename(columns={column: "time_s"}).assign(event=event)
        for column, event in (("start_s", "contact"), ("end_s", "contact"), ("off_s", "off"))
    )
    paths = [folder / f"{name}_emg.csv", folder / f"{name}_events.csv"]
    pd.DataFrame(samples).to_csv(paths[0], index=False, float_format="%.5f")
    events.drop_duplicates().sort_values("time_s").to_csv(paths[1], index=False)
    return paths
