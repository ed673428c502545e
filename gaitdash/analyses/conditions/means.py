"""The rows of conditions.csv: each measure's mean over a condition, by side."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from gaitdash.analyses.features.catalogue import SYNERGY_COLUMNS
from gaitdash.analyses.norms.bands import TypicalRange
from gaitdash.analyses.spatiotemporal.measures import EVENT_COLUMNS
from gaitdash.recording.events import SIDES
from gaitdash.recording.measures import Measure
from gaitdash.stats.dependence.series import included
from gaitdash.stats.pooled import Strides

COLUMNS = [
    *("side", "measure", "n_trials", "n_strides", "mean", "ci_low", "ci_high"),
    *("norm_low", "norm_high", "sd", "norm_source"),
]
NO_MEASURES = {
    "plane_outlier",
    "emg_flag",
    "has_kinetics",
    "no_kinetics_reason",
    *(measure.column for measure in EVENT_COLUMNS),
}
_NO_RANGE = TypicalRange(math.nan, math.nan, "")

Tables = Mapping[str, pd.DataFrame]


def condition_means(
    trials: Sequence[Tables],
    measures: Mapping[str, Measure],
    typical: Mapping[str, TypicalRange] | None = None,
) -> pd.DataFrame:
    """Return a row for each side and measure of these trials' strides and steps that has values."""
    skipped = NO_MEASURES | unmatched(trials, measures)
    rows = [
        row
        for name in ("strides", "steps")
        if (tables := [own[name].assign(trial=k) for k, own in enumerate(trials) if len(own[name])])
        for row in _rows(pd.concat(tables, ignore_index=True), measures, skipped, typical or {})
    ]
    return pd.DataFrame(rows, columns=COLUMNS)


def unmatched(trials: Sequence[Tables], measures: Collection[str]) -> set[str]:
    """Return the columns that differ in meaning: synergies are numbered within a factorisation."""
    pools = {own["synergies"]["pool"].iloc[0] for own in trials if len(own.get("synergies", ()))}
    of_pools = {column for column in measures if column.startswith("synergy_") and len(pools) > 1}
    return of_pools | set(SYNERGY_COLUMNS if len(trials) > 1 else ())


def _rows(
    table: pd.DataFrame,
    measures: Mapping[str, Measure],
    skipped: Collection[str],
    typical: Mapping[str, TypicalRange],
) -> Iterator[tuple[object, ...]]:
    strides = Strides(table)
    sides = {side: own for side in (*SIDES, "") if (own := strides.sides == side).any()}
    for column in table.columns:
        if column in measures and column not in skipped:
            values, norm = included(table, column), typical.get(column, _NO_RANGE)
            for side, own in sides.items() if np.isfinite(values).any() else ():
                if (mean := strides.mean(values, own, measures[column].period)).n:
                    limits = mean.low, mean.high, norm.low, norm.high
                    yield (
                        side,
                        column,
                        mean.trials,
                        mean.n,
                        mean.value,
                        *limits,
                        mean.sd,
                        norm.source,
                    )
