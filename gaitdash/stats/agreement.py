"""Agreement between two ways of measuring the same thing (Bland and Altman)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from gaitdash.errors import NotAvailable
from gaitdash.numerics import FloatArray
from gaitdash.recording.measures import Measure


@dataclass(frozen=True, eq=False)
class Agreement:
    """Differences are first minus second. The arrays keep NaN where a pair is incomplete."""

    means: FloatArray
    differences: FloatArray
    n: int
    bias: float
    sd: float

    @property
    def limits(self) -> tuple[float, float]:
        """The 95% limits of agreement."""
        return self.bias - 1.96 * self.sd, self.bias + 1.96 * self.sd

    def describe(self, first: Measure, second: Measure) -> str:
        low, high = (first.number(self.limits[0]), first.text(self.limits[1]))
        return (
            f"{first.label} is on average {first.text(abs(self.bias))} "
            f"{'above' if self.bias >= 0 else 'below'} “{second.label}”; "
            f"the 95% limits of agreement are {low} to {high}."
        )


def bland_altman(first: ArrayLike, second: ArrayLike) -> Agreement:
    """Return the bias and spread of the differences between paired values."""
    a, b = np.asarray(first, dtype=float), np.asarray(second, dtype=float)
    differences = a - b
    n = int(np.isfinite(differences).sum())
    if n < 3:
        raise NotAvailable(f"Agreement needs at least 3 pairs of values, and there are {n}.")
    sd = math.sqrt(np.nanvar(differences, ddof=1))
    return Agreement((a + b) / 2, differences, n, float(np.nanmean(differences)), sd)
