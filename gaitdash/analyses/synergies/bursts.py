"""Whether envelopes hold bursts: activity that returns at the same point of each stride.

Noise rises and falls too, and one synergy fits it almost perfectly, but it ignores the stride.
So the test is on timing, and holds for any spectrum, gain or steady level.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import scipy

from gaitdash.analyses.synergies.shape import mean_cycle
from gaitdash.numerics import BoolArray, FloatArray

FEWEST_STRIDES = 3
"""With fewer, only the depth of the bursts can be judged."""

_HARMONICS = 6
_CHANNEL_P = 0.05
_LEG_P = {1: 0.0, 2: 0.01, 3: 0.01, 4: 0.003, 5: 0.001, 10: 1e-4}
"""By the number of strides: few strides cannot give strong evidence, even of clear bursts."""

_SOME_LIKENESS, _CLEAR_LIKENESS = 0.3, 0.5
_LEAST_DEPTH = 0.03
_NOISE_DEPTH, _CLEAR_DEPTH = 0.25, 0.55
"""Stationary Gaussian noise has an envelope whose SD is at most 0.52 of its mean."""


class Bursts(NamedTuple):
    """Whether the channels together show bursts, and which ones do."""

    together: bool
    channels: BoolArray


def find_bursts(cycles: FloatArray) -> Bursts:
    """Judge unscaled envelopes (strides, muscles, points), which are NaN where missing."""
    shapes, present = _shapes(cycles)
    counts, depth = present.sum(axis=0), _depth(shapes, present)
    spectra = np.fft.rfft(shapes)[..., 1 : _HARMONICS + 1]
    power = np.sum(np.abs(spectra) ** 2, axis=(0, 2))
    # Products of different strides: noise adds nothing to them on average.
    repeated = np.sum(np.abs(spectra.sum(axis=0)) ** 2, axis=1) - power
    likeness = repeated / np.maximum((counts - 1) * power, 1e-30)
    repeated_depth = np.sqrt(2 * np.maximum(repeated, 0) / np.maximum(counts * (counts - 1), 1))
    p = np.array([_chance(spectra[own][:, [m]]) for m, own in enumerate(present.T)])
    repeats = (p < _CHANNEL_P) | (likeness >= _SOME_LIKENESS)
    repeats &= repeated_depth / cycles.shape[2] >= _LEAST_DEPTH
    plain = (depth >= _CLEAR_DEPTH) & ((counts < 2) | (likeness >= _CLEAR_LIKENESS))
    spectra = spectra[present.any(axis=1)]
    level = np.interp(len(spectra), list(_LEG_P), list(_LEG_P.values()))
    return Bursts(
        bool(plain.mean() >= 0.5 or _chance(spectra) < level),
        np.where(counts >= FEWEST_STRIDES, repeats, depth >= _NOISE_DEPTH),
    )


def flat_trials(trials: Mapping[str, FloatArray]) -> list[str]:
    """Return the trials whose cycles are far flatter than the deepest trial's, and unlike them."""
    if len(trials) < 2:
        return []
    shaped = {name: _shapes(cycles) for name, cycles in trials.items()}
    shaped = {name: pair for name, pair in shaped.items() if pair[1].any()}
    depths = {name: np.median(_depth(*pair)[pair[1].any(axis=0)]) for name, pair in shaped.items()}
    flat = [n for n in depths if depths[n] < min(_CLEAR_DEPTH, 0.6 * max(depths.values()))]
    if not flat:
        return []
    usual = np.sum([pair[0].sum(axis=0) for n, pair in shaped.items() if n not in flat], axis=0)
    means = {name: shaped[name][0].sum(axis=0) for name in flat}
    return [
        name
        for name, own in means.items()
        if np.sum(own * usual) < _SOME_LIKENESS * np.linalg.norm(own) * np.linalg.norm(usual)
        and not find_bursts(trials[name]).together
    ]


def _shapes(cycles: FloatArray) -> tuple[FloatArray, BoolArray]:
    """Return each cycle about its level and relative to it, and which cycles have a level.

    The slope between a cycle's ends is removed: a drift would be the same ramp in every stride.
    """
    points = cycles.shape[2]
    levels = mean_cycle(np.moveaxis(cycles, 2, 0))
    present = (levels > 0) & (np.isnan(cycles).mean(axis=2) < 0.5)
    shapes = np.nan_to_num(cycles / np.where(present, levels, np.nan)[..., None] - 1)
    end = max(points // 50, 1)
    rise = shapes[..., -end:].mean(axis=2) - shapes[..., :end].mean(axis=2)
    return shapes - rise[..., None] * np.linspace(-0.5, 0.5, points), present


def _depth(shapes: FloatArray, present: BoolArray) -> FloatArray:
    """Return each muscle's SD within a stride, over its level."""
    return np.asarray(shapes.std(axis=2).sum(axis=0) / np.maximum(present.sum(axis=0), 1))


def _chance(spectra: np.ndarray) -> float:
    """Return how likely noise is to repeat so well, from (strides, muscles, harmonics).

    At each harmonic the muscles are mixed into their strongest component, so noise that they
    share counts once. In noise, the share of its power that the mean stride holds follows
    Beta(1, strides - 1). Fisher's method combines the harmonics: the lowest for broad bursts,
    and all for narrow ones.
    """
    if (count := len(spectra)) < 2 or not spectra.any():
        return 1.0
    components = np.linalg.svd(spectra.transpose(2, 0, 1), full_matrices=False)[0][:, :, 0]
    shares = np.abs(components.sum(axis=1)) ** 2 / count
    evidence = np.cumsum(-(count - 1) * np.log1p(-np.minimum(shares, 1 - 1e-12)))
    orders = np.array([2, _HARMONICS])
    return float(2 * scipy.special.gammaincc(orders, evidence[orders - 1]).min())
