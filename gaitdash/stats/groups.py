"""Comparisons between groups or conditions, each with its effect size.

Every value stands for one participant. Repeated designs have a row per participant. It does
without `scipy.stats`, whose import takes ten times as long as all the tests of one measure.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from gaitdash.errors import NotAvailable
from gaitdash.numerics import FloatArray
from gaitdash.stats.dependence import Estimate, difference
from gaitdash.stats.mixed import FTest


@dataclass(frozen=True)
class Test:
    """A test's statistic, p-value and effect size. `estimate` is a difference of two means."""

    name: str
    statistic: float
    df: float
    p: float
    effect_name: str
    effect: float
    df_error: float = math.nan
    estimate: Estimate | None = None


def bonferroni(p: ArrayLike) -> FloatArray:
    """Adjust a family of p-values; NaN is not a test."""
    values = np.asarray(p, dtype=float)
    return np.minimum(values * np.isfinite(values).sum(), 1.0)


def holm(p: Sequence[float]) -> FloatArray:
    """Adjust a family of p-values by Holm's method."""
    order, adjusted = np.argsort(p), np.empty(len(p))
    scaled = np.sort(p) * np.arange(len(p), 0, -1)
    adjusted[order] = np.minimum(np.maximum.accumulate(scaled), 1.0)
    return adjusted


def benjamini_hochberg(p: ArrayLike) -> FloatArray:
    """Adjust a family of p-values for the false discovery rate; NaN is not a test."""
    values = np.array(p, dtype=float)
    count = np.isfinite(values).sum()
    largest_first = np.argsort(values)[:count][::-1]
    scaled = values[largest_first] * count / np.arange(count, 0, -1)
    values[largest_first] = np.minimum.accumulate(scaled)
    return values


def truncated_product_p(p: ArrayLike, alpha: float) -> float:
    """Combine independent tests by the product of their p-values below `alpha` (Zaykin's method).

    Fisher's method takes every p-value, and so adds up the small errors of many short series.
    """
    values = np.maximum(np.asarray(p, dtype=float), 1e-300)
    if not (values < alpha).any():
        return 1.0
    counts = np.arange(1, len(values) + 1)
    chances = -np.diff(scipy.special.bdtrc(np.arange(len(values) + 1), len(values), alpha))
    beyond = counts * math.log(alpha) - np.log(values[values < alpha]).sum()
    return float(chances @ scipy.special.gammaincc(counts, np.maximum(beyond, 0)))


def _mean(values: FloatArray) -> Estimate:
    return Estimate(values.mean(), values.std(ddof=1) / math.sqrt(len(values)), len(values) - 1)


def _needs_spread(spread: float, values: FloatArray) -> None:
    if not spread > 1e-9 * np.abs(values).max():
        raise NotAvailable("The values do not vary between participants.")


def t_test(first: FloatArray, second: FloatArray) -> Test:
    """Welch's test of first minus second, with Cohen's d on the pooled SD."""
    gap = difference(_mean(first), _mean(second))
    _needs_spread(gap.se, first)
    squares = first.var() * len(first) + second.var() * len(second)
    d = gap.value / math.sqrt(squares / (len(first) + len(second) - 2))
    return Test("Welch's t-test", gap.value / gap.se, gap.df, gap.p, "Cohen's d", d, estimate=gap)


def paired_t_test(first: FloatArray, second: FloatArray) -> Test:
    """Test first minus second. Cohen's d is over the SD of the differences."""
    gap = _mean(first - second)
    _needs_spread(gap.se, first)
    t, d = gap.value / gap.se, gap.value / (first - second).std(ddof=1)
    return Test("paired t-test", t, gap.df, gap.p, "Cohen's d of the change", d, estimate=gap)


def from_f(name: str, test: FTest, effect_name: str = "partial eta squared") -> Test:
    effect = test.partial_eta_squared
    return Test(name, test.f, test.df_effect, test.p, effect_name, effect, test.df_error)


def one_way_anova(groups: Sequence[FloatArray]) -> Test:
    values = np.concatenate(groups)
    within = sum(group.var() * len(group) for group in groups)
    _needs_spread(math.sqrt(within), values)
    df = len(groups) - 1, len(values) - len(groups)
    f = (values.var() * len(values) - within) / df[0] / (within / df[1])
    return from_f("one-way ANOVA", FTest(max(f, 0.0), *df), "eta squared")


def welch_anova_p(groups: Sequence[FloatArray]) -> float:
    """Return the p-value of Welch's ANOVA, which lets the groups differ in spread."""
    sizes, k = np.array([len(group) for group in groups]), len(groups)
    means, variances = np.array([(group.mean(), group.var(ddof=1)) for group in groups]).T
    if not variances.min() > 0:
        return math.nan
    weights = sizes / variances
    between = weights @ (means - np.average(means, weights=weights)) ** 2 / (k - 1)
    unequal = ((1 - weights / weights.sum()) ** 2 / (sizes - 1)).sum() / (k**2 - 1)
    return FTest(between / (1 + 2 * (k - 2) * unequal), k - 1, 1 / (3 * unequal)).p


def _repeated_effect(cells: FloatArray, contrasts: FloatArray) -> Test:
    """Test orthonormal contrasts, with Greenhouse and Geisser's degrees of freedom."""
    scores = cells @ contrasts.T
    n, q = scores.shape
    spread = np.atleast_2d(np.cov(scores.T))
    _needs_spread(math.sqrt(np.trace(spread)), cells)
    f = n * (scores.mean(axis=0) ** 2).sum() / np.trace(spread)
    df = float(np.trace(spread) ** 2 / (spread**2).sum()) if q > 1 else 1.0
    return from_f("repeated-measures ANOVA", FTest(f, df, df * (n - 1)))


def repeated_anova(cells: FloatArray) -> Test:
    """Test the columns of a table of participants by conditions."""
    return _repeated_effect(cells, scipy.linalg.helmert(cells.shape[1]))


def two_way_repeated_anova(cells: FloatArray) -> tuple[Test, ...]:
    """Test both factors of an array (participants, first, second), then their interaction."""
    n, a, b = cells.shape
    first, second = scipy.linalg.helmert(a, full=True), scipy.linalg.helmert(b, full=True)
    effects = ((first[1:], second[:1]), (first[:1], second[1:]), (first[1:], second[1:]))
    return tuple(_repeated_effect(cells.reshape(n, a * b), np.kron(*pair)) for pair in effects)


def kruskal_wallis(groups: Sequence[FloatArray]) -> tuple[Test, dict[tuple[int, int], float]]:
    """Return the test, and Dunn's p-value for each pair of groups after Bonferroni."""
    ranks = pd.Series(np.concatenate(groups)).rank().to_numpy()
    _needs_spread(ranks.std(), ranks)
    sizes = np.array([len(group) for group in groups])
    means = np.array([part.mean() for part in np.split(ranks, sizes.cumsum()[:-1])])
    h = float(sizes @ (means - ranks.mean()) ** 2 / ranks.var(ddof=1))
    df = len(groups) - 1
    test = Test(
        "Kruskal-Wallis",
        h,
        df,
        scipy.special.chdtrc(df, h),
        "epsilon squared",
        h / (len(ranks) - 1),
    )
    return test, _pairwise(means, ranks.var(ddof=1) / sizes)


def friedman(cells: FloatArray) -> tuple[Test, dict[tuple[int, int], float]]:
    """Kruskal-Wallis's counterpart for repeated measures, with the same pairwise p-values."""
    ranks = pd.DataFrame(cells).rank(axis=1).to_numpy()
    n, k = ranks.shape
    variance = ranks.var(axis=1, ddof=1).mean()
    _needs_spread(variance, ranks)
    means = ranks.mean(axis=0)
    chi = float(n * ((means - means.mean()) ** 2).sum() / variance)
    test = Test(
        "Friedman", chi, k - 1, scipy.special.chdtrc(k - 1, chi), "Kendall's W", chi / n / (k - 1)
    )
    return test, _pairwise(means, np.full(k, variance / n))


def _pairwise(mean_ranks: FloatArray, variances: FloatArray) -> dict[tuple[int, int], float]:
    pairs = list(combinations(range(len(mean_ranks)), 2))
    z = [(mean_ranks[i] - mean_ranks[j]) / math.sqrt(variances[i] + variances[j]) for i, j in pairs]
    return dict(zip(pairs, bonferroni(2 * scipy.special.ndtr(-np.abs(z))), strict=True))
