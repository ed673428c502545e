"""Adults' means, SDs and range over all their speeds.

They tell walking from running, and judge where a reference is not matched to speed.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from gaitdash.analyses.features.analysis import LegWeights
from gaitdash.analyses.maturity.components import unwrap
from gaitdash.analyses.maturity.expectation import SLOW, Expected, finest
from gaitdash.analyses.maturity.frozen_study import FrozenStudy
from gaitdash.analyses.maturity.reference import PatternReference
from gaitdash.analyses.maturity.strides import Strides
from gaitdash.numerics import FloatArray


@dataclass(frozen=True, eq=False)
class Norms:
    """`means` and `sds` are (adults, features). Every adult weighs the same."""

    features: tuple[str, ...]
    means: FloatArray
    sds: FloatArray
    stride_spread: float = 0.0

    @classmethod
    def of(cls, reference: PatternReference, features: Sequence[str]) -> "Norms":
        """Deviation varies more from stride to stride, the fewer features it averages."""
        columns = [reference.features.index(name) for name in features]
        means = np.array([adult.mean for adult in reference.adults])[:, columns]
        sds = np.array([adult.sd for adult in reference.adults])[:, columns]
        spread = reference.stride_spread * np.sqrt(len(reference.features) / len(columns))
        return cls(tuple(features), means, sds, float(spread))

    @cached_property
    def mean(self) -> FloatArray:
        return np.asarray(self.means.mean(axis=0))

    @cached_property
    def sd(self) -> FloatArray:
        """The SD of any adult's stride, and no less than the last digit that is shown."""
        variance = self.means.var(axis=0, ddof=1) + (self.sds**2).mean(axis=0)
        return np.asarray(np.maximum(np.sqrt(variance), self._finest))

    @cached_property
    def _finest(self) -> FloatArray:
        return finest(self.features)

    @property
    def expected(self) -> Expected:
        curves, never = np.outer((1, 0, 0), self.mean), np.full(len(self.sd), np.nan)
        return Expected(self.features, curves, self.sd, never, None, SLOW, (SLOW, SLOW))

    def without(self, adult: int) -> "Norms":
        means, sds = (np.delete(figures, adult, axis=0) for figures in (self.means, self.sds))
        return Norms(self.features, means, sds, self.stride_spread)

    def z_scores(self, values: FloatArray) -> FloatArray:
        return self._standardised(np.array(values, dtype=float))

    def z_scores_of(self, strides: Strides) -> FloatArray:
        return self._standardised(strides.matrix(self.features))

    def _standardised(self, values: FloatArray) -> FloatArray:
        """It works in place, since a study's matrix is large."""
        unwrap(values, self.mean, self.features)
        values -= self.mean
        values /= self.sd
        return values

    def held_out(self) -> FloatArray:
        """Return each adult's deviation from the others, as an RMS over their strides."""
        n, own, within = len(self.means), (self.means - self.mean) ** 2, self.sds**2
        between = (own.sum(axis=0) - own * n / (n - 1)) / (n - 2)
        variance = np.maximum(between + (within.sum(axis=0) - within) / (n - 1), self._finest**2)
        return np.asarray(np.sqrt(((own * (n / (n - 1)) ** 2 + within) / variance).mean(axis=1)))

    def limit(self, range_pct: float) -> float:
        """Return the deviation under which this share of a new adult's strides should fall.

        It is a one-sided prediction limit for the logarithm, with the variance between the
        held-out adults and that within one.
        """
        logs = np.log(np.maximum(self.held_out(), 1e-6))
        variance = logs.var(ddof=1) * (1 + 1 / len(logs)) + self.stride_spread**2
        return float(
            np.exp(
                logs.mean() + scipy.special.stdtrit(len(logs) - 1, range_pct / 100) * variance**0.5
            )
        )


def deviation(z_scores: FloatArray) -> FloatArray:
    return np.asarray(np.sqrt(np.einsum("ij,ij->i", z_scores, z_scores) / z_scores.shape[1]))


def template_of(reference: PatternReference | FrozenStudy) -> LegWeights | None:
    weights = np.array(list(reference.template.values()))
    return LegWeights(tuple(reference.template), weights) if reference.template else None
