"""Stride-time variability, from one long walk or from many short passes."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gaitdash.numerics import BoolArray, FloatArray

LONG_WALK_S = 180
WARM_UP_S = 60
MARGIN_S = 5
PAUSE_S = 2
OUTLIER_SD = 4
_LEAD_IN_S = 15
"""So much of the warm-up may pass before the first contact."""
_SLOW_PAUSE_STRIDES = 1.75
_COARSE_RATES_HZ = (10, 15, 20, 24, 25, 30, 40, 50, 60, 100)


@dataclass(frozen=True)
class Variability:
    """It rests on `strides` in all, in series of typically `series_strides`.

    `frame_s` is the grid that the stride times lie on, or 0 if that is finer than 100 Hz.
    """

    cv_pct: float = math.nan
    strides: int = 0
    series_strides: float = math.nan
    mean_s: float = math.nan
    frame_s: float = 0.0

    def noise_pct(self, contact_sd_s: float = 0) -> float:
        """Return the variability of an even walk whose contacts have this error, or the frame's.

        Neighbouring strides share a contact, which adds to its effect in a short series.
        """
        of_contact = max(contact_sd_s**2, self.frame_s**2 / 12)
        return 100 * math.sqrt(2 * of_contact * (1 + 1 / self.series_strides)) / self.mean_s


def series_of(strides: pd.DataFrame) -> list[FloatArray]:
    """Return one trial's included stride times, as a series for each foot and bout of walking.

    A long walk is one bout, without its start, its end and the strides round each pause, as
    Hausdorff et al. (1999) have it. Where that would cost half the strides, it is a row of passes.
    """
    start_s, end_s = strides[["start_s", "end_s"]].to_numpy(dtype=float).T
    if not len(start_s):
        return []
    duration_s = end_s - start_s
    pause_s = max(PAUSE_S, _SLOW_PAUSE_STRIDES * float(np.median(duration_s)))
    walked = duration_s <= pause_s
    kept = walked & ~strides["excluded"].to_numpy(dtype=bool)
    steady = kept & _steady(start_s[walked], end_s[walked], pause_s, end_s)
    is_long = end_s[-1] - start_s[0] >= LONG_WALK_S and 2 * steady.sum() > kept.sum()
    used = steady if is_long else kept
    if not used.any():
        return []
    start_s, end_s, duration_s = start_s[used], end_s[used], duration_s[used]
    # Sides may be unknown, but a stride that begins within the last one is the other foot's.
    foot = np.cumsum([0, *(start_s[1:] < end_s[:-1] - 1e-6)]) % 2
    bout = np.cumsum([0, *(start_s[1:] - end_s[:-1] > pause_s)]) * (not is_long)
    labels = 2 * bout + foot
    return [duration_s[labels == label] for label in np.unique(labels)]


def _steady(start_s: FloatArray, end_s: FloatArray, pause_s: float, at_s: FloatArray) -> BoolArray:
    """Say which times are clear of the warm-up, the end and the pauses between these strides."""
    began_s = max(start_s[0] - _LEAD_IN_S, 0)
    steady = (at_s > began_s + WARM_UP_S) & (at_s < end_s[-1] - MARGIN_S)
    for k in np.flatnonzero(start_s[1:] - end_s[:-1] > pause_s):
        steady &= (at_s < end_s[k] - MARGIN_S) | (at_s > start_s[k + 1] + MARGIN_S)
    return np.asarray(steady)


def variability(series: Iterable[FloatArray]) -> Variability:
    """Pool the variance within each series, so that a change of pace between passes adds none."""
    kept = _without_outliers([own for own in series if len(own) > 1])
    if not kept:
        return Variability()
    every, counts = np.concatenate(kept), np.array([len(own) for own in kept])
    variance = np.average([own.var(ddof=1) for own in kept], weights=counts - 1)
    return Variability(
        cv_pct=float(100 * np.sqrt(variance) / every.mean()),
        strides=len(every),
        series_strides=round(float(np.average(counts**-0.5, weights=counts - 1) ** -2), 2),
        mean_s=float(every.mean()),
        frame_s=_frame_s(every),
    )


def _without_outliers(series: Sequence[FloatArray]) -> list[FloatArray]:
    away = [own - np.median(own) for own in series]
    every = np.concatenate([np.empty(0), *away])
    if len(every) < 10:
        return list(series)
    low, high = np.percentile(every, [5, 95])
    central = every[(low <= every) & (every <= high)]
    # On a coarse clock most strides can be equal, and those one frame off are no outliers.
    frame_s = _frame_s(np.concatenate(series))
    centre, reach = central.mean(), max(OUTLIER_SD * central.std(ddof=1), 1.5 * frame_s, 1e-6)
    kept = (own[np.abs(d - centre) <= reach] for own, d in zip(series, away, strict=True))
    return [own for own in kept if len(own) > 1]


def _frame_s(durations_s: FloatArray) -> float:
    for rate_hz in _COARSE_RATES_HZ:
        frames = durations_s * rate_hz
        if np.mean(np.abs(frames - np.round(frames)) < 0.07) > 0.9:
            return 1 / rate_hz
    return 0.0
