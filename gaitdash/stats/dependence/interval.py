"""Confidence intervals that allow for dependence between consecutive values."""

import math
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from gaitdash.numerics import FloatArray
from gaitdash.stats.dependence.correlation import pair_counts, varies

MIN_VALUES = 10
"""Fewer values than this say nothing about their dependence."""

_MIN_PAIRS = 5
_LARGEST_COEFFICIENT = 0.95


@dataclass(frozen=True)
class Estimate:
    """A value with its standard error and degrees of freedom; these are NaN when unknown."""

    value: float
    se: float = math.nan
    df: float = math.nan

    @property
    def half_width(self) -> float:
        """Half the width of the 95% interval."""
        return float(scipy.special.stdtrit(self.df, 0.975) * self.se)

    @property
    def low(self) -> float:
        return self.value - self.half_width

    @property
    def high(self) -> float:
        return self.value + self.half_width

    @property
    def p(self) -> float:
        """The two-sided p-value against zero."""
        if self.se == 0:
            return 0.0 if self.value else 1.0
        return float(2 * scipy.special.stdtr(self.df, -abs(self.value / self.se)))


@dataclass(frozen=True)
class Mean(Estimate):
    """A mean of n values that carry as much information as `n_effective` independent ones."""

    n: int = 0
    sd: float = math.nan
    n_effective: float = math.nan
    ar1: float = math.nan

    @property
    def naive(self) -> Estimate:
        """The textbook estimate, which assumes independence."""
        return Estimate(self.value, self.sd / math.sqrt(max(self.n, 1)), self.n - 1)


def ar1_variance_ratio(values: FloatArray, coefficient: float) -> float:
    """Return R for the mean of an AR(1) process seen only where `values` is not NaN."""
    pairs = pair_counts(values)
    powers = coefficient ** np.arange(1, len(pairs) + 1)
    return float(1 + 2 * (pairs @ powers) / np.isfinite(values).sum())


def mean_interval(values: ArrayLike) -> Mean:
    """Return the mean of a series, in which NaN is a hole, with an AR(1) standard error.

    The lag-1 autocorrelation and the variance are freed of their small-sample bias. The
    degrees of freedom are Satterthwaite's, from the uncertainty of both. A series of fewer
    than `MIN_VALUES` values, or with hardly any neighbours, gets no standard error.
    """
    values = np.asarray(values, dtype=float)
    seen = values[np.isfinite(values)]
    n = len(seen)
    mean = float(seen.mean()) if n else math.nan
    sd = float(seen.std(ddof=1)) if n > 1 else math.nan
    products = (values[1:] - mean) * (values[:-1] - mean)
    pairs = int(np.isfinite(products).sum())
    if n < MIN_VALUES or pairs < _MIN_PAIRS:
        return Mean(mean, n=n, sd=sd)
    if not varies(values):
        return Mean(mean, 0.0, n - 1, n=n, sd=0.0)
    sample = np.nansum(products) / pairs / sd**2
    # Marriott and Pope: the sample value falls short by about (1 + 3 phi) / n.
    phi = float(np.clip((n * sample + 1) / (n - 3), -_LARGEST_COEFFICIENT, _LARGEST_COEFFICIENT))
    ratio = ar1_variance_ratio(values, phi)
    variance = sd**2 * (n - 1) / (n - ratio)
    df = max((n - 1) / (1 + 2 * ratio * (n - 1) / pairs), 2.0)
    se = math.sqrt(variance * ratio / n)
    return Mean(mean, se, df, n=n, sd=sd, n_effective=n / ratio, ar1=phi)


def change_between(before: Mean, after: Mean) -> Estimate:
    """Return after minus before, for two series of one process that share its AR(1) coefficient.

    Twenty values say little about that coefficient, and one that comes out high by chance leaves
    hardly a degree of freedom. Both series together pin it down better.
    """
    means = (before, after)
    count = before.n + after.n
    phi = (before.n * before.ar1 + after.n * after.ar1) / count

    def inflation(mean: Mean, coefficient: float) -> float:
        ratio = ar1_variance_ratio(np.zeros(mean.n), coefficient)
        return ratio / (mean.n - ratio)

    parts = [m.se**2 * inflation(m, phi) / inflation(m, m.ar1) for m in means]
    shares = [part / sum(parts) for part in parts]
    of_spread = sum(share**2 / (m.n - 1) for share, m in zip(shares, means, strict=True))
    ratio = ar1_variance_ratio(np.zeros(max(before.n, after.n)), phi)
    df = max(1 / (of_spread + 2 * ratio / (count - 2)), 2.0)
    return Estimate(after.value - before.value, math.sqrt(sum(parts)), df)


def difference(first: Estimate, second: Estimate) -> Estimate:
    """Return first minus second for two independent estimates, by Welch's method."""
    variance = first.se**2 + second.se**2
    if variance == 0:
        return Estimate(first.value - second.value, 0.0, first.df + second.df)
    df = variance**2 / (first.se**4 / first.df + second.se**4 / second.df)
    return Estimate(first.value - second.value, math.sqrt(variance), df)
