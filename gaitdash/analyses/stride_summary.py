"""What the analyses that add columns to the strides table have in common."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from gaitdash.analyses.base import KeyNumber, value_or_nan
from gaitdash.errors import NotAvailable
from gaitdash.numerics import BoolArray, FloatArray
from gaitdash.recording.gait import STRIDE_KEYS, Gait
from gaitdash.recording.signal import Signal
from gaitdash.stats.dependence import Dependence, interval_text
from gaitdash.wording import counted, uncapitalised


def require_strides(gait: Gait) -> None:
    """Raise unless the trial has a stride that is not excluded."""
    if gait.strides.empty:
        raise NotAvailable(
            "No whole stride was found. Check the contacts on the Events page.", ("events",)
        )
    if gait.strides["excluded"].all():
        raise NotAvailable(f"{all_excluded(gait)} Include at least one again.", ("events",))


def all_excluded(gait: Gait) -> str:
    """Say that no stride is left, with the reason if they were all set aside for one."""
    reason, *others = set(gait.strides["exclusion_reason"])
    if others or reason not in {doubt.reason for doubt in gait.set_aside}:
        return "Every stride is excluded."
    return f"Every stride was set aside: {uncapitalised(reason)}"


def stride_speeds_m_s(gait: Gait) -> FloatArray:
    """Return each stride's speed, or the trial's where the stride has none."""
    speeds = gait.strides["speed_m_s"].to_numpy(dtype=float)
    return np.where(np.isnan(speeds), value_or_nan(gait.trial.speed_m_s), speeds)


def without_gap(signal: Signal, starts_s: FloatArray, ends_s: FloatArray) -> BoolArray:
    """Say which intervals lie inside the signal and touch no missing sample."""
    missing = np.flatnonzero(np.isnan(signal.values.reshape(len(signal), -1).sum(axis=1)))
    first = np.floor((starts_s - signal.start_s) * signal.rate_hz + 1e-6)
    last = np.ceil((ends_s - signal.start_s) * signal.rate_hz - 1e-6)
    clear = np.searchsorted(missing, first) == np.searchsorted(missing, last, side="right")
    return np.asarray(clear & (first >= 0) & (last < len(signal)))


def stride_table(gait: Gait, columns: Mapping[str, FloatArray]) -> pd.DataFrame:
    """Return columns that have a value per stride behind the stride keys."""
    keys = gait.strides[STRIDE_KEYS]
    return pd.concat([keys, pd.DataFrame(columns, index=keys.index)], axis=1)


def with_exclusions(table: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    """Add `excluded` from the gait's steps or strides to a table that has the same rows."""
    return table.assign(excluded=rows["excluded"].to_numpy(dtype=bool))


def mean_number(found: Dependence) -> KeyNumber:
    """Return a measure's mean, with its interval or else the count behind it."""
    mean, measure = found.main.interval, found.measure
    detail = interval_text(mean, measure) or counted(mean.n, found.unit)
    return KeyNumber(measure.label, measure.text(mean.value), detail)
