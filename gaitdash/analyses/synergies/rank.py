"""Measures of fit, and the rules that choose the number of synergies."""

import numpy as np
import pandas as pd

from gaitdash.analyses.synergies.nmf import factorise, fill_with_row_means
from gaitdash.analyses.synergies.settings import Rule, SynergySettings
from gaitdash.numerics import FloatArray

RULE_NAMES: dict[str, str] = {
    "linear_fit": "best linear fit",
    "pca": "principal components",
    "vaf": "VAF threshold",
    "fixed": "fixed number",
}

_SWEEP_TOLERANCE = 3e-5
_NEAR_ERROR, _NEAR_SHARE = 0.1, 0.002


def fit_measures(
    matrix: FloatArray, reconstruction: FloatArray, axis: int | None = None
) -> dict[str, FloatArray]:
    """Return three measures over the known samples: overall, or per muscle with `axis=1`.

    Reconstruction accuracy is 1 - |error| / |data|, VAF is 1 - |error|² / |data|², and R²
    is VAF with the data taken about its mean (overall: the grand mean).
    """
    return fit_of_error(matrix, np.nansum((matrix - reconstruction) ** 2, axis=axis), axis)


def fit_of_error(
    matrix: FloatArray, error: FloatArray | float, axis: int | None = None
) -> dict[str, FloatArray]:
    """As `fit_measures`, from sums of squared errors."""
    total = np.nansum(matrix**2, axis=axis)
    centred = np.nansum((matrix - np.nanmean(matrix, axis=axis, keepdims=True)) ** 2, axis=axis)
    with np.errstate(divide="ignore", invalid="ignore"):
        return {
            "reconstruction_accuracy": 1 - np.sqrt(error / total),
            "vaf": 1 - error / total,
            "r2_about_mean": 1 - error / centred,
        }


def fit_curve(matrix: FloatArray, settings: SynergySettings) -> pd.DataFrame:
    """Return the measures of fit, and the principal components' share, for each number."""
    return fit_each_number(matrix, settings)[0]


def fit_each_number(
    matrix: FloatArray, settings: SynergySettings
) -> tuple[pd.DataFrame, list[FloatArray]]:
    """Return the curve of fit, and the weights at each of its numbers."""
    explained = np.cumsum(principal_components(matrix)[0])
    rows, weights = [], []
    for rank in range(1, min(settings.max_synergies, len(matrix) - 1) + 1):
        factors = factorise(
            reduce_rank(matrix, rank) if settings.pca_reduction else matrix,
            rank,
            starts=settings.starts,
            seed=settings.seed,
            tolerance=_SWEEP_TOLERANCE,
        )
        fit = {name: float(v) for name, v in fit_measures(matrix, factors.reconstruction).items()}
        rows.append({"n_synergies": rank, **fit, "pca_variance": explained[rank - 1]})
        weights.append(factors.weights)
    return pd.DataFrame(rows), weights


def choose_numbers(curve: pd.DataFrame, settings: SynergySettings) -> dict[Rule, int]:
    """Return each rule's number. A threshold that is never reached gives the largest tried."""
    rules: tuple[Rule, ...] = ("linear_fit", "pca", "vaf")
    return {rule: _choose(curve, rule, settings) for rule in rules}


def near_choices(curve: pd.DataFrame, settings: SynergySettings) -> set[int]:
    """Return the numbers that the rule in use gives at its threshold, and just beside it."""
    return {_choose(curve, settings.rule, settings, nudge) for nudge in (-1, 0, 1)}


def _choose(curve: pd.DataFrame, rule: Rule, settings: SynergySettings, nudge: int = 0) -> int:
    if rule == "linear_fit":
        error = settings.linear_fit_error * (1 + nudge * _NEAR_ERROR)
        return best_linear_fit(curve[settings.linear_fit_on].to_numpy(), error)
    column, threshold = (
        ("vaf", settings.vaf_threshold)
        if rule == "vaf"
        else ("pca_variance", settings.pca_variance)
    )
    reached = curve[column].to_numpy() >= threshold + nudge * _NEAR_SHARE
    return int(reached.argmax()) + 1 if reached.any() else len(curve)


def best_linear_fit(fits: FloatArray, error: float) -> int:
    """Return the first number from which the curve is a straight line (Bach 2023, chapter 4).

    The last two points always are, so the answer is at most one below the largest tried.
    """
    for first in range(len(fits) - 2):
        tail = fits[first:] - fits[first:].mean()
        numbers = np.arange(len(tail)) - (len(tail) - 1) / 2
        if (tail @ tail - (numbers @ tail) ** 2 / (numbers @ numbers)) / len(tail) < error:
            return first + 1
    return max(len(fits) - 1, 1)


def reduce_rank(matrix: FloatArray, rank: int) -> FloatArray:
    """Rebuild the matrix from its mean and first principal components (Bach 2023, chapter 3).

    Values that come out negative are set to zero, and missing ones stay missing.
    """
    filled = fill_with_row_means(matrix)
    means = filled.mean(axis=1, keepdims=True)
    axes = principal_components(matrix)[1][:, :rank]
    rebuilt = np.maximum(axes @ (axes.T @ (filled - means)) + means, 0)
    return np.where(np.isnan(matrix), np.nan, rebuilt)


def principal_components(matrix: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the shares of variance and the axes, from each pair's common samples."""
    filled = fill_with_row_means(matrix)
    centred = filled - filled.mean(axis=1, keepdims=True)
    known = (~np.isnan(matrix)).astype(float)
    variances, axes = np.linalg.eigh(centred @ centred.T / np.maximum(known @ known.T, 1))
    variances = np.maximum(variances[::-1], 0)
    return variances / (variances.sum() or 1), axes[:, ::-1]
