"""The range of the number of synergies, from resampling the strides."""

import warnings
from collections.abc import Sequence

import numpy as np
import pandas as pd

from gaitdash.analyses.synergies import nmf
from gaitdash.analyses.synergies.legs import LegCycles, concatenated, scaled
from gaitdash.analyses.synergies.rank import (
    fit_of_error,
    near_choices,
    principal_components,
    reduce_rank,
)
from gaitdash.analyses.synergies.settings import SynergySettings
from gaitdash.analyses.synergies.synergy import MIN_BOOTSTRAP_STRIDES
from gaitdash.numerics import FloatArray, IntArray

HALVES = 20
_UNBROKEN = 8
_POINTS = 20
_FEWEST_COLUMNS, _MOST_COLUMNS = 150, 800
_PASSES = 12


def number_range(
    leg: LegCycles, curve: pd.DataFrame, weights: Sequence[FloatArray], settings: SynergySettings
) -> tuple[int, int] | None:
    """Return the least and the most that the rule chooses, on all strides and on halves of them.

    `weights` has the solution for each number on the `curve`, from which the halves are refitted.
    There is no range for a fixed number, without resampling, or with too few strides.
    """
    cycles = leg.envelopes[leg.used]
    if settings.n_synergies or not settings.bootstrap or len(cycles) < MIN_BOOTSTRAP_STRIDES:
        return None
    rng = np.random.default_rng(settings.seed)
    matrices = np.array([_matrix(cycles[half], settings) for half in _halves(len(cycles), rng)])
    curves = [curve, *_curves(matrices, weights, settings)]
    numbers = set().union(*(near_choices(own, settings) for own in curves))
    return min(numbers), max(numbers)


def _halves(count: int, rng: np.random.Generator) -> list[IntArray]:
    """Some halves are unbroken stretches, the first and the last among them, as gait drifts."""
    size = count // 2
    starts = np.unique(np.linspace(0, count - size, _UNBROKEN).round().astype(int))
    halves = [start + np.arange(size) for start in starts]
    return halves + [rng.permutation(count)[:size] for _ in range(HALVES - len(halves))]


def _matrix(cycles: FloatArray, settings: SynergySettings) -> FloatArray:
    """Scale a half as if it were all there is, and thin it evenly over the cycle."""
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        matrix = concatenated(scaled(cycles, np.ones(len(cycles), dtype=bool), settings))
    wanted = np.clip(_POINTS * len(cycles), _FEWEST_COLUMNS, _MOST_COLUMNS)
    step = max(matrix.shape[1] // wanted, 1)
    # A step that shares a factor with the cycle would see the same few points of every stride.
    while np.gcd(step, cycles.shape[2]) > 1:
        step -= 1
    return matrix[:, ::step]


def _curves(
    matrices: FloatArray, weights: Sequence[FloatArray], settings: SynergySettings
) -> list[pd.DataFrame]:
    """Return the curve of fit of each matrix, as far as the rule reads it."""
    if settings.rule == "pca":
        shares = (principal_components(matrix)[0][: len(weights)] for matrix in matrices)
        return [pd.DataFrame({"pca_variance": np.cumsum(own)}) for own in shares]
    missing = np.isnan(matrices)
    matrices = matrices / np.nanmean(matrices)
    filled, known, errors = _filled(matrices), np.nan_to_num(matrices).astype(np.float32), []
    # The more strides a half has, the nearer its solution is to that of them all.
    passes = _PASSES if matrices.shape[2] < _MOST_COLUMNS // 2 else _PASSES // 2
    for start in weights:
        if settings.pca_reduction:
            filled = _filled([reduce_rank(matrix, start.shape[1]) for matrix in matrices])
        starts = np.repeat(start[None], len(matrices), axis=0).astype(filled.dtype)
        found, activations, _ = nmf.descend(filled, missing, starts, passes, 1e-4)
        residual = (found @ activations - known) * ~missing
        errors.append(np.einsum("bij,bij->b", residual, residual))
    column = settings.linear_fit_on if settings.rule == "linear_fit" else "vaf"
    return [
        pd.DataFrame({column: fit_of_error(matrix, own)[column]})
        for matrix, own in zip(matrices, np.transpose(errors).astype(float), strict=True)
    ]


def _filled(matrices: FloatArray | Sequence[FloatArray]) -> FloatArray:
    return np.array([nmf.fill_with_row_means(matrix) for matrix in matrices], dtype=np.float32)
