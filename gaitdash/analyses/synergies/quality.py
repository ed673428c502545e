"""Dead, clipped, duplicated and artefact-ridden channels and strides."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gaitdash.analyses.synergies.settings import SignalKind, SynergySettings
from gaitdash.numerics import BoolArray, FloatArray
from gaitdash.recording.signal import Signal
from gaitdash.recording.trial import Emg

_CLIPPED_SHARE = 0.002
_FAINT = 0.03
_SILENT = 0.05
_UNMODULATED = 0.2
_SAME_CORRELATION = 0.9999
_IN_STEP = 0.6
_COMPARED_SAMPLES = 500


@dataclass(frozen=True)
class Fault:
    """A word for a badge, what follows the channel's name in a sentence, and what to do."""

    flag: str
    text: str
    advice: str
    fatal: bool = False


FLAT = Fault("flat", "is flat", "Check the electrode and its cable.", fatal=True)
_DEAD = Fault("dead", "holds only faint noise", FLAT.advice, fatal=True)
_QUIET = "shows no bursts that repeat from stride to stride"
NO_BURSTS = Fault(
    "no bursts",
    _QUIET,
    "That is noise, or a muscle that is active throughout. If it is noise, leave the channel out: "
    "it affects the number of synergies and the variance that they account for.",
)
MOSTLY_NOISE = Fault("no bursts", _QUIET, "Check the electrodes and their cables.", fatal=True)
NOISE_ONLY = Fault("no bursts", _QUIET, "", fatal=True)
"""Of a leg or a trial that has no bursts. That is said once, and not for each channel."""


def channel_faults(
    channels: Sequence[Emg], envelopes: Sequence[Signal], kind: SignalKind
) -> list[list[Fault]]:
    """Return what is wrong with each channel of one trial. A fatal fault leaves it out."""
    known = [signal.values[np.isfinite(signal.values)] for signal in envelopes]
    levels = np.array([values.mean() if len(values) else 0.0 for values in known])
    faults: list[list[Fault]] = []
    sound: list[int] = []
    for number, (emg, values) in enumerate(zip(channels, known, strict=True)):
        found: list[Fault] = []
        faults.append(found)
        peers = levels[[other.unit == emg.unit for other in channels]]
        if not levels[number] or np.nanmin(emg.signal.values) == np.nanmax(emg.signal.values):
            found.append(FLAT)
            continue
        faint = kind == "raw" and levels[number] < _FAINT * np.median(peers)
        if faint and values.std() < _UNMODULATED * levels[number]:
            found.append(_DEAD)
            continue
        twins = [
            other
            for other in sound
            if _same(envelopes[other], envelopes[number], kind)
            and _in_step(channels[other].signal, emg.signal)
        ]
        if twins:
            twin = next((channels[t] for t in twins if channels[t].side == emg.side), None)
            name = (twin or channels[twins[0]]).channel
            advice = "Check the export and the channel list."
            found.append(
                Fault("duplicate", f"is a duplicate of {name}", advice, fatal=twin is not None)
            )
            if twin is not None:
                continue
        sound.append(number)
        if (share := at_limit(emg.signal, kind).mean()) > _CLIPPED_SHARE:
            text = f"is clipped in {share:.1%} of its samples"
            found.append(Fault("clipped", text, "Its peaks are too low: record with less gain."))
    return faults


def at_limit(signal: Signal, kind: SignalKind) -> BoolArray:
    """Mark the samples that sit at the amplifier's limit: an extreme value that recurs."""
    values = signal.values
    marked = np.zeros(len(values), dtype=bool)
    low, high = np.nanmin(values), np.nanmax(values)
    for limit in (low, high) if kind == "raw" else (high,):
        there = values == limit
        if there.sum() >= 5 and (there[1:] & there[:-1]).any():
            marked |= there
    return marked


def clipped_strides(
    signal: Signal, kind: SignalKind, starts_s: FloatArray, ends_s: FloatArray
) -> BoolArray:
    times_s = signal.start_s + np.flatnonzero(at_limit(signal, kind)) / signal.rate_hz
    counts = np.searchsorted(times_s, ends_s) - np.searchsorted(times_s, starts_s)
    return np.asarray(counts > np.maximum(_CLIPPED_SHARE * (ends_s - starts_s) * signal.rate_hz, 2))


def odd_strides(
    cycles: FloatArray, included: BoolArray, settings: SynergySettings
) -> tuple[BoolArray, BoolArray]:
    """Return where (strides, muscles) a peak is an artefact, and where a muscle fell silent.

    Both are judged against the muscle's median peak, which takes at least three strides.
    """
    peaks = np.fmax.reduce(cycles, axis=2)
    usual = np.full(peaks.shape[1], np.nan)
    for muscle, column in enumerate(peaks[included].T):
        if np.isfinite(column).sum() >= 3:
            usual[muscle] = np.nanmedian(column) or np.nan
    # A burst that fell into a gap is not a silent muscle.
    whole = np.isnan(cycles).mean(axis=2) < 0.1
    return peaks > settings.artefact_ratio * usual, whole & (peaks < _SILENT * usual)


def _same(first: Signal, second: Signal, kind: SignalKind) -> bool:
    """Raw channels are the same at any gain; two clean envelopes may truly be proportional."""
    if len(first) != len(second):
        return False
    step = max(len(first) // _COMPARED_SAMPLES, 1)
    one, other = first.values[::step], second.values[::step]
    known = np.isfinite(one + other)
    one, other = one[known], other[known]
    if len(one) < 16 or one.min() == one.max():
        return False
    if kind == "envelope":
        return bool(np.allclose(one, other, rtol=1e-6, atol=0))
    one, other = one - one.mean(), other - other.mean()
    return bool(one @ other > _SAME_CORRELATION * np.sqrt((one @ one) * (other @ other)))


def _in_step(first: Signal, second: Signal) -> bool:
    """Say whether two recordings rise and fall together, or mirrored, from sample to sample.

    One large event that two muscles share makes them correlate, but has no weight here.
    """
    signs = np.sign(np.diff(first.values)) * np.sign(np.diff(second.values))
    signs = signs[np.abs(signs) == 1]
    return bool(abs(signs.sum()) >= _IN_STEP * len(signs))
