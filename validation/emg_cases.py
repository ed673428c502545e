"""EMG for the claims about synergies: noise, bursts that look like it, and parts of recordings."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import scipy

from gaitdash.analyses.synergies import LegCycles, SynergySettings
from gaitdash.analyses.synergies.legs import scaled
from gaitdash.numerics import FloatArray
from gaitdash.numerics.filters import lowpass
from gaitdash.recording.events import Side
from gaitdash.recording.gait import Gait
from gaitdash.recording.signal import Signal
from gaitdash.recording.trial import Emg
from gaitdash.simulate.emg import WALKING, KnownSynergy, weight_matrix
from validation.emg_trials import emg_gait, samples_of, with_samples

RATE_HZ = 1000.0
MUSCLES = weight_matrix(WALKING)[0]
PUBLISHED_MUSCLES = (
    *("gluteus_medius", "gluteus_maximus", "tensor_fasciae_latae", "rectus_femoris"),
    *("vastus_medialis", "vastus_lateralis", "semitendinosus", "biceps_femoris"),
    *("tibialis_anterior", "peroneus_longus", "gastrocnemius_medialis"),
    *("gastrocnemius_lateralis", "soleus"),
)
KNEE, CALF, LIFT, HAMSTRINGS = WALKING

ONE_SYNERGY = (KnownSynergy(25, 40, dict.fromkeys(MUSCLES, 1)),)
TWO_SYNERGIES = (
    KnownSynergy(25, 35, {**KNEE.weights, **CALF.weights}),
    KnownSynergy(85, 30, {**LIFT.weights, **HAMSTRINGS.weights}),
)
EXCHANGED = (
    replace(KNEE, weights={"vastus_lateralis": 1, "soleus": 1, "biceps_femoris": 1}),
    replace(CALF, weights={"vastus_medialis": 1, "gastrocnemius_medialis": 1}),
    LIFT,
    HAMSTRINGS,
)
_TONIC = KnownSynergy(0, 1e4, dict.fromkeys(MUSCLES, 1))
CO_CONTRACTION = (*TWO_SYNERGIES, replace(_TONIC, weights=dict.fromkeys(MUSCLES, 2)))
"""Steady activity twice as large as the bursts."""


def _coloured(white: FloatArray, power: float) -> FloatArray:
    spectrum = scipy.fft.rfft(white)
    spectrum /= np.arange(1, spectrum.shape[1] + 1) ** (power / 2)
    values = scipy.fft.irfft(spectrum, white.shape[1])
    return np.asarray(values / values.std())


def _shared(white: FloatArray) -> FloatArray:
    return np.asarray(white[0] + 0.2 * white[::-1])


def _smooth(values: FloatArray, cutoff_hz: float) -> FloatArray:
    smooth = np.array([lowpass(row, RATE_HZ, cutoff_hz, 2) for row in values - values.mean()])
    return np.asarray(smooth + values.mean())


def _slow(white: FloatArray) -> FloatArray:
    values = _smooth(white, 3)
    return np.asarray(np.abs(values / values.std()))


NOISES: dict[str, Callable[[FloatArray, FloatArray], FloatArray]] = {
    "white": lambda white, _: white,
    "pink": lambda white, _: _coloured(white, 1),
    "brown": lambda white, _: _coloured(white, 2),
    "hum": lambda white, t: 0.1 * white + np.sin(2 * np.pi * 49.7 * t + white[:, :1]),
    "growing": lambda white, t: white * (0.2 + t) + 5 * t,
    "shared": lambda white, _: _shared(white),
    "spikes": lambda white, _: white * (1 + 15 * (np.roll(white[0], 99) > 2.9)),
    "rectified": lambda white, _: np.abs(white),
    "envelope": lambda white, _: _smooth(np.abs(white), 6),
    "slow envelope": lambda white, _: _slow(white),
    "shared slow envelope": lambda white, _: _slow(_shared(white)),
    "drifting envelope": lambda white, t: _smooth(np.abs(white), 6) + t,
    "heartbeat": lambda white, t: white + 20 * np.exp(-((((1.3 * t) % 1 - 0.5) / 0.01) ** 2)),
    "constant": lambda white, _: np.abs(white[:, :1]) + 0 * white,
}
"""Each makes (channels, samples) from white noise and the samples' times."""

PATIENTS: dict[str, tuple[tuple[KnownSynergy, ...], dict[str, float]]] = {
    "one synergy": (ONE_SYNERGY, {}),
    "two synergies": (TWO_SYNERGIES, {}),
    "steady activity as large as the bursts": ((*TWO_SYNERGIES, _TONIC), {}),
    "one synergy on steady activity": ((*ONE_SYNERGY, _TONIC), {}),
    "noise half as large as the bursts": (WALKING, {"noise": 0.5}),
    "irregular strides": (TWO_SYNERGIES, {"variability": 0.6}),
}


FAULTS = ("dead", "clipped", "artefact", "silent", "duplicate")
RECORDED_NOISE = (
    "treadmill_events",
    "HC040A14",
    "PiG_Motion3_FF",
    "S4-AMGait03",
    "c3dorg_PlugInC3D",
    "c3dorg_gait-pig",
)
"""C3D files of the reference data whose EMG channels show only noise or hum when plotted."""


def with_noise(gait: Gait, kind: str, seed: int, channels: slice = slice(None)) -> Gait:
    """Return the trial with noise in these channels, each at a gain of its own."""
    rng = np.random.default_rng([seed, 1])
    samples = samples_of(gait)
    noise = NOISES[kind](rng.standard_normal(samples.shape), gait.trial.emg[0].signal.times_s)
    samples[channels] = (noise * rng.uniform(0.02, 0.2, (len(samples), 1)))[channels]
    return with_samples(gait, samples)


def noise_gait(kind: str, strides: int, seed: int, channels: int = 8, name: str = "trial") -> Gait:
    gait = emg_gait(ONE_SYNERGY, strides, seed=seed, name=name)
    return with_noise(first_channels(gait, channels), kind, seed)


def patient_gait(kind: str, strides: int, seed: int) -> Gait:
    synergies, options = PATIENTS[kind]
    return emg_gait(synergies, strides, seed=seed, **options)  # type: ignore[arg-type]


def faulty_gait(seed: int) -> Gait:
    """Return a trial whose last channels have the faults of `FAULTS`, one each."""
    gait = emg_gait(strides=8, seed=seed, hum=0, noise=0.01)
    samples, rng = samples_of(gait), np.random.default_rng(seed)
    samples[0] = 1e-4 * rng.standard_normal(samples.shape[1])
    samples[1] = samples[1].clip(*(0.4 * samples[1].max() * np.array([-1, 1])))
    samples[2, 5000:5100] += 8 * samples[2].max() * rng.standard_normal(100)
    samples[3, 3000:5600] *= 0.01
    samples[4] = 2 * samples[-1]
    # Of two equal channels, the later is the duplicate.
    gait = with_samples(gait, samples)
    emg = gait.trial.emg
    return replace(gait, trial=replace(gait.trial, emg=(*emg[5:], *emg[:5])))


def first_channels(gait: Gait, count: int) -> Gait:
    return replace(gait, trial=replace(gait.trial, emg=gait.trial.emg[:count]))


def published_walkers(data: Path) -> list[tuple[FloatArray, FloatArray, FloatArray]]:
    """Return each walker's mean envelopes, weights and waveforms, with foot-off at half time."""
    folder = data / "emg" / "published-synergies"

    def read(trial: str, part: str) -> FloatArray:
        return pd.read_csv(folder / f"{trial}_{part}.csv", index_col=0).to_numpy()

    trials = pd.read_csv(folder / "summary.csv")["trial"]
    return [(read(trial, "V").T, read(trial, "W"), read(trial, "P").T) for trial in trials]


def repeated_gait(envelopes: FloatArray, strides: int = 3) -> Gait:
    """Return a trial whose every stride has these envelopes of `PUBLISHED_MUSCLES`."""
    gait = emg_gait(ONE_SYNERGY, strides)
    contacts_s = [*gait.strides["start_s"], gait.strides["end_s"].iloc[-1]]
    times_s = np.arange(0, gait.trial.duration_s, 0.005)
    elapsed = np.interp(times_s, contacts_s, range(len(contacts_s)))
    points = np.linspace(0, 1, envelopes.shape[1], endpoint=False)
    emg = tuple(
        Emg(name, name, "right", Signal(np.interp(elapsed, points, row, period=1), 200), "")
        for name, row in zip(PUBLISHED_MUSCLES, envelopes, strict=True)
    )
    return replace(gait, trial=replace(gait.trial, emg=emg))


def some_strides(leg: LegCycles, rows: slice, side: Side = "right") -> LegCycles:
    """Return these of a leg's strides as if they were a recording of their own."""
    cycles, strides = leg.envelopes[leg.used][rows], leg.strides[leg.used].iloc[rows]
    envelopes = scaled(cycles, np.ones(len(cycles), dtype=bool), SynergySettings())
    return replace(leg, side=side, envelopes=envelopes, strides=strides)
