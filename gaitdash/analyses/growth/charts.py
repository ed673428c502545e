"""Percentile curves against age.

charts.json holds their coefficients and credits. `validation/growth_fit.py` writes it.
"""

import math
from functools import cache
from importlib.resources import files
from statistics import NormalDist
from typing import Literal

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike

from gaitdash.analyses.growth.measures import VARIABILITY
from gaitdash.analyses.norms.fitted import Polynomial
from gaitdash.numerics import FloatArray
from gaitdash.recording.frozen import Frozen

FILE_NAME = "charts.json"
BAND_PCT = (5, 95)
ADULT_YEARS = 18
_FULL_SERIES = 400
"""About as many strides as the variability of a reference child rests on."""


def z_of(percentile: float) -> float:
    return NormalDist().inv_cdf(percentile / 100)


class Chart(Frozen):
    """The median, and the SD as a share of it, by the logarithm of age.

    Values are normal about the median, or if `skewed`, their logarithms are. It holds from the
    first of `ages_years` up to the second.
    """

    ages_years: tuple[float, float]
    skewed: bool
    log_median: Polynomial
    log_spread: Polynomial

    def covers(self, age_years: float) -> bool:
        return self.ages_years[0] <= age_years < self.ages_years[1]

    def z(self, value: float, age_years: float) -> float:
        median, spread = self._at(age_years)
        return float((np.log(value / median) if self.skewed else value / median - 1) / spread)

    def value(self, z: ArrayLike, age_years: ArrayLike) -> FloatArray:
        median, spread = self._at(age_years)
        away = np.asarray(z) * spread
        return np.asarray(median * (np.exp(away) if self.skewed else 1 + away))

    def _at(self, age_years: ArrayLike) -> tuple[FloatArray, FloatArray]:
        x = np.log(np.asarray(age_years, dtype=float))
        return np.exp(polyval(x, self.log_median)), np.exp(polyval(x, self.log_spread))


def shortness(series_strides: float) -> float:
    """Return 0 for a series as long as the reference children's, and 0.66 for two strides."""
    return max(1 / math.sqrt(series_strides) - 1 / math.sqrt(_FULL_SERIES), 0)


class Charts(Frozen):
    """Stride time wanders, so a short series varies less than a long one, and less predictably.

    `short_shift` and `short_variance` are what that adds to the mean and the variance of the
    variability's logarithm, as polynomials in `shortness`.
    """

    version: Literal[1] = 1
    credit: str
    by_measure: dict[str, Chart]
    short_shift: Polynomial
    short_variance: Polynomial

    def of(self, measure: str, series_strides: float = math.nan) -> Chart:
        chart = self.by_measure[measure]
        if measure != VARIABILITY.column or math.isnan(series_strides):
            return chart
        short = shortness(series_strides)
        level, *slopes = chart.log_median
        variance = math.exp(2 * chart.log_spread[0]) + polyval(short, self.short_variance)
        return chart.model_copy(
            update={
                "log_median": (level + polyval(short, self.short_shift), *slopes),
                "log_spread": (math.log(variance) / 2,),
            }
        )


@cache
def built_in() -> Charts:
    return Charts.model_validate_json(files(__package__).joinpath(FILE_NAME).read_bytes())
