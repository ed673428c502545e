"""The columns that the gait model adds to the strides, and its mean curves."""

import numpy as np
import pandas as pd

from gaitdash.analyses.gait_model.result import Curves
from gaitdash.recording.curves import PERCENT
from gaitdash.recording.events import SIDES
from gaitdash.recording.measures import Measure
from gaitdash.recording.passes import AnyGait

CURVE_COLUMNS = ["side", "variable", "percent", "mean", "sd", "n"]
KINETICS_MEASURES = (
    Measure("has_kinetics", "Has moments and powers", digits=0),
    Measure("no_kinetics_reason", "Why the stride has no moments"),
)


def kinetics_columns(curves: Curves) -> dict[str, np.ndarray]:
    reasons = np.array(curves.no_kinetics, dtype=object)
    return {"has_kinetics": reasons == "", "no_kinetics_reason": reasons}


def mean_curves(gait: AnyGait, curves: Curves) -> pd.DataFrame:
    """Return the rows of gait_curves.csv: the mean and SD of each side's included strides."""
    included = ~gait.strides["excluded"].to_numpy(bool)
    keys, means, sds, counts = [], [], [], []
    for side in SIDES:
        own = included & (gait.strides["side"] == side).to_numpy()
        for name, values in curves.values.items():
            if count := len(rows := values[own & np.isfinite(values[:, 0])]):
                keys.append((side, name))
                means.append(rows.mean(axis=0))
                sds.append(rows.std(axis=0, ddof=1) if count > 1 else np.full(len(PERCENT), np.nan))
                counts.append(count)
    sides, names = np.repeat(np.array(keys, dtype=object).reshape(-1, 2), len(PERCENT), axis=0).T
    percent, n = np.tile(PERCENT.astype(int), len(keys)), np.repeat(counts, len(PERCENT))
    columns = (sides, names, percent, np.ravel(means), np.ravel(sds), n.astype(int))
    return pd.DataFrame(dict(zip(CURVE_COLUMNS, columns, strict=True)))
