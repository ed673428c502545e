"""Dependence between consecutive steps or strides, after Selvitella & Foster (2023).

found = analyse(gait.strides, measure)      # any column of a steps or strides table
found.main.interval                         # the mean with its corrected 95% interval
describe(found)                             # a plain finding
dependence_table([found])                   # the rows of dependence.csv
"""

from gaitdash.stats.dependence.interval import MIN_VALUES, Estimate, Mean, difference, mean_interval
from gaitdash.stats.dependence.series import (
    SERIES_LABELS,
    Dependence,
    DependenceSettings,
    Series,
    Summary,
    analyse,
)
from gaitdash.stats.dependence.summary import (
    MEASURES,
    dependence_rows,
    dependence_table,
    describe,
    describe_mean,
    interval_text,
    precise,
)

__all__ = [
    "MEASURES",
    "MIN_VALUES",
    "SERIES_LABELS",
    "Dependence",
    "DependenceSettings",
    "Estimate",
    "Mean",
    "Series",
    "Summary",
    "analyse",
    "dependence_rows",
    "dependence_table",
    "describe",
    "describe_mean",
    "difference",
    "interval_text",
    "mean_interval",
    "precise",
]
