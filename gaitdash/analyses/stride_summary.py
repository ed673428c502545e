"""What the analyses that add columns to the strides table have in common."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from gaitdash.analyses.base import KeyNumber, value_or_nan
from gaitdash.errors import NotAvailable
from gaitdash.numerics import BoolArray, FloatArray
from gaitdash.recording.gait import STRIDE_KEYS, Gait
from gaitdash.recording.passes import AnyGait
from gaitdash.recording.signal import Signal
from gaitdash.stats.dependence import Summary, interval_text
from gaitdash.wording import counted, uncapitalised


def require_strides(gait: Gait) -> None:
    """Raise unless the trial has a stride that is not excluded."""
    if gait.strides.empty:
        raise NotAvailable(
            "No whole stride was found. Check the contacts on the Events page.", ("events",)
        )
    if gait.strides["excluded"].all():
        raise NotAvailable(f"{all_excluded(gait)} Include at least one again.", ("events",))


def all_excluded(gait: AnyGait) -> str:
    """Say that no stride is left, with the reason if they were all set aside for one."""
    reason, *others = set(gait.strides["exclusion_reason"])
    if others or reason not in set_aside_reasons(gait):
        return "Every stride is excluded."
    return f"Every stride was set aside: {uncapitalised(reason)}"


def set_aside_reasons(gait: AnyGait) -> set[str]:
    return {doubt.reason for own in gait.gaits for doubt in own.set_aside}


def stride_speeds_m_s(gait: AnyGait) -> FloatArray:
    """Return each stride's speed, or its trial's where the stride has none."""
    speeds = gait.strides["speed_m_s"].to_numpy(dtype=float)
    of_trials = [value_or_nan(own.trial.speed_m_s) for own in gait.gaits]
    counts = [len(own.strides) for own in gait.gaits]
    return np.where(np.isnan(speeds), np.repeat(of_trials, counts), speeds)


def without_gap(signal: Signal, starts_s: FloatArray, ends_s: FloatArray) -> BoolArray:
    """Say which intervals lie inside the signal and touch no missing sample."""
    missing = np.flatnonzero(np.isnan(signal.values.reshape(len(signal), -1).sum(axis=1)))
    first = np.floor((starts_s - signal.start_s) * signal.rate_hz + 1e-6)
    last = np.ceil((ends_s - signal.start_s) * signal.rate_hz - 1e-6)
    clear = np.searchsorted(missing, first) == np.searchsorted(missing, last, side="right")
    return np.asarray(clear & (first >= 0) & (last < len(signal)))


def stride_table(gait: AnyGait, columns: Mapping[str, FloatArray]) -> pd.DataFrame:
    """Return columns that have a value per stride behind the stride keys."""
    keys = gait.strides[STRIDE_KEYS]
    return pd.concat([keys, pd.DataFrame(columns, index=keys.index)], axis=1)


def with_exclusions(table: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    """Add `excluded`, and `trial` if there are several, from steps or strides of the same rows."""
    trials = {"trial": rows["trial"].array} if "trial" in rows else {}
    return table.assign(excluded=rows["excluded"].to_numpy(dtype=bool), **trials)


def mean_number(found: Summary) -> KeyNumber:
    """Return a measure's mean, with its interval or else the count behind it."""
    mean, measure = found.mean, found.measure
    detail = interval_text(mean, measure) or counted(mean.n, found.unit)
    return KeyNumber(measure.label, measure.text(mean.value), detail)
