"""Lines up the results of a condition's trials with the rows of its `Passes`.

Each function takes one item for each trial, with None for a trial that has no result. That
trial's rows are then NaN, so that one failed pass costs only its own strides.
"""

from collections.abc import Sequence
from typing import Literal

import numpy as np
import pandas as pd

from gaitdash.analyses.base import Result
from gaitdash.numerics import FloatArray
from gaitdash.recording.gait import STEP_KEYS, STRIDE_KEYS
from gaitdash.recording.passes import Passes

Rows = Literal["steps", "strides"]


def stacked_table(passes: Passes, results: Sequence[Result | None], rows: Rows) -> pd.DataFrame:
    """Return the results' own columns of the steps or strides, behind the usual keys."""
    keys = STEP_KEYS if rows == "steps" else STRIDE_KEYS
    parts, start = [], 0
    for gait, result in zip(passes.gaits, results, strict=True):
        own = getattr(gait, rows)
        if result and len(table := result.tables.get(rows, own[:0])):
            if len(table) != len(own):
                table = own[keys].merge(table, "left", keys)
            parts.append(table.drop(columns=keys).set_axis(range(start, start + len(own))))
        start += len(own)
    every: pd.DataFrame = getattr(passes, rows)[keys]
    return every.join(pd.concat(parts)) if parts else every


def stacked_curves(passes: Passes, curves: Sequence[FloatArray | None], rows: Rows) -> FloatArray:
    """Join arrays that have a row per step or stride. At least one trial must have its array."""
    shape = next(own.shape[1:] for own in curves if own is not None)
    return np.concatenate(
        [
            np.full((len(getattr(gait, rows)), *shape), np.nan) if own is None else own
            for gait, own in zip(passes.gaits, curves, strict=True)
        ]
    )
