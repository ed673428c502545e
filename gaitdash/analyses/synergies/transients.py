"""Brief disturbances far above any muscle's activity, as when an amplifier is switched on.

They are taken out first, because filters ring with them and they dwarf what other checks measure.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gaitdash.analyses.synergies.quality import Fault
from gaitdash.analyses.synergies.settings import SynergySettings
from gaitdash.numerics import BoolArray, FloatArray
from gaitdash.numerics.runs import runs
from gaitdash.recording.gait import Gait
from gaitdash.recording.notes import Note
from gaitdash.recording.signal import Signal
from gaitdash.wording import counted, listed

TRANSIENT = Fault("transient", "has a transient far above its usual peak", "")

_WINDOW_S = 0.05
_SHARED_RATIO, _ALONE_RATIO, _SETTLED_RATIO = 6.0, 20.0, 1.0
_FEWEST_SHARING = 3
_START_S = 0.25


class Screened(NamedTuple):
    """`gait` lacks the transients, unless the settings keep artefacts. `channels` had one."""

    gait: Gait
    channels: frozenset[str] = frozenset()
    notes: tuple[Note, ...] = ()


def screen(gait: Gait, settings: SynergySettings) -> Screened:
    """Find what strikes most channels at once, or any channel as its recording starts."""
    emg = gait.trial.emg
    first_s = min((each.signal.start_s for each in emg), default=0.0)
    last_s = max((e.signal.start_s + len(e.signal) / e.signal.rate_hz for e in emg), default=0.0)
    edges_s = np.arange(first_s, last_s + _WINDOW_S, _WINDOW_S)
    if len(edges_s) < 1 / _WINDOW_S:
        return Screened(gait)
    in_strides = np.zeros(len(edges_s) - 1, dtype=bool)
    for start_s, end_s in gait.strides[["start_s", "end_s"]].to_numpy(float):
        in_strides[slice(*np.searchsorted(edges_s, (start_s, end_s)))] = True
    ratios = np.array([_ratios(each.signal, edges_s, in_strides) for each in emg])
    live = ratios.max(axis=1) > 0
    struck = _struck(ratios, live)
    if not struck.any():
        return Screened(gait)

    labels = [each.channel for each, mask in zip(emg, struck, strict=True) if mask.any()]
    where = "the EMG channels" if len(labels) == live.sum() else f"EMG channel {listed(labels, 3)}"
    note = _note(gait.trial.name, where, struck.sum(axis=0) > 0, edges_s, in_strides, settings)
    if settings.mask_artefacts:
        cleaned = tuple(
            replace(each, signal=_without(each.signal, edges_s[runs(mask)]))
            for each, mask in zip(emg, struck, strict=True)
        )
        gait = replace(gait, trial=replace(gait.trial, emg=cleaned))
    return Screened(gait, frozenset(labels), (note,))


def _ratios(signal: Signal, edges_s: FloatArray, in_strides: BoolArray) -> FloatArray:
    """Return each window's peak over the channel's usual peak; zero where there is none."""
    peaks = np.zeros(len(edges_s) - 1)
    sample = signal.values[:: max(1, len(signal) // 2000)]
    if not len(sample := sample[np.isfinite(sample)]):
        return peaks
    edges = _indices(signal, edges_s)
    held = np.diff(edges) > 0
    size = np.abs(signal.values - np.median(sample))
    peaks[held] = np.nan_to_num(np.fmax.reduceat(size, edges[:-1][held]), posinf=0)
    # Someone who stands for most of a trial is judged by the strides, and not by the rest.
    usual = max(_usual_peak(peaks[peaks > 0]), _usual_peak(peaks[(peaks > 0) & in_strides]))
    return peaks / usual if usual else 0 * peaks


def _usual_peak(peaks: FloatArray) -> float:
    """Return the median of the peaks of stretches that are about as long as a stride."""
    if len(peaks) < 3:
        return 0.0
    stretches = max(3, round(len(peaks) * _WINDOW_S))
    return float(
        np.median(np.maximum.reduceat(peaks, np.arange(stretches) * len(peaks) // stretches))
    )


def _struck(ratios: FloatArray, live: BoolArray) -> BoolArray:
    """Mark (channels, windows) from where a transient begins to where it has settled."""
    struck = np.zeros(ratios.shape, dtype=bool)
    if live.sum() >= _FEWEST_SHARING:
        sharing = (ratios > _SHARED_RATIO).sum(axis=0)
        seeds = (sharing >= _FEWEST_SHARING) & (2 * sharing > live.sum())
        struck[live] = _grown(seeds, np.median(ratios[live], axis=0))
    for mask, ratio in zip(struck, ratios, strict=True):
        starting = np.cumsum(ratio > 0) <= _START_S / _WINDOW_S
        mask |= _grown(starting & (ratio > _ALONE_RATIO), ratio)
    return struck


def _grown(seeds: BoolArray, ratio: FloatArray) -> BoolArray:
    grown = np.zeros(len(seeds), dtype=bool)
    for first, last in runs(seeds | (ratio > _SETTLED_RATIO)) if seeds.any() else ():
        if seeds[first:last].any():
            # What dies away is still there for a while, though no larger than a burst.
            grown[max(first - 1, 0) : last + 1 + (last - first) // 2] = True
    return grown


def _indices(signal: Signal, times_s: FloatArray) -> NDArray[np.intp]:
    return np.clip(np.ceil((times_s - signal.start_s) * signal.rate_hz), 0, len(signal)).astype(int)


def _without(signal: Signal, spans_s: FloatArray) -> Signal:
    values = np.array(signal.values, dtype=float)
    for first, last in _indices(signal, spans_s):
        values[first:last] = np.nan
    return signal.with_values(values)


def _note(
    trial: str,
    where: str,
    struck: BoolArray,
    edges_s: FloatArray,
    in_strides: BoolArray,
    settings: SynergySettings,
) -> Note:
    spans = [f"{start_s:.2f} to {end_s:.2f} s" for start_s, end_s in edges_s[runs(struck)]]
    text = (
        f"In {trial}, {counted(len(spans), 'transient')} far above the usual activity struck "
        f"{where}, from {listed(spans, 3)}."
    )
    if not settings.mask_artefacts:
        return Note(f"{text} It is kept, as set, and can distort the synergies.", "warning")
    if (struck & in_strides).any():
        return Note(f"{text} Those samples are treated as missing in their strides.", "warning")
    return Note(f"{text} Those samples lie outside the strides, and are left out.")
