"""Tests that count each participant once, so that they hold however unlike people respond."""

import math

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from gaitdash.numerics import FloatArray
from gaitdash.stats.dependence import Estimate
from gaitdash.stats.mixed import Fit, FTest

MIN_SLOPES = 3
_LEAST_SPREAD = 1 / 25
"""With less than this share of the usual spread in x, a slope has five times the usual error."""


def own_slopes(
    x: ArrayLike, y: ArrayLike, participants: ArrayLike, series: ArrayLike | None = None
) -> FloatArray:
    """Return each participant's least-squares slope, with an intercept for each of their `series`.

    A participant whose x hardly varies has none, as its error would drown the others.
    """
    if not len(who := pd.factorize(np.asarray(participants))[0]):
        return np.empty(0)
    parts = who if series is None else pd.factorize(np.asarray(series))[0]
    dx, dy = (
        values - (np.bincount(parts, values) / np.bincount(parts))[parts]
        for values in (np.asarray(x, float), np.asarray(y, float))
    )
    spread, product = np.bincount(who, dx * dx), np.bincount(who, dx * dy)
    kept = spread > 1e-12 * np.mean(np.square(np.asarray(x, float)))
    if kept.any():
        kept &= spread >= _LEAST_SPREAD * np.median(spread[kept])
    return np.asarray(product[kept] / spread[kept])


def common_slope(slopes: FloatArray) -> Estimate:
    """Return the mean slope, for a one-sample t-test. Too few slopes give it no error."""
    if (count := len(slopes)) < MIN_SLOPES:
        return Estimate(float(slopes.mean()) if count else math.nan)
    return Estimate(float(slopes.mean()), float(slopes.std(ddof=1)) / math.sqrt(count), count - 1)


def uneven_slope(x: FloatArray, y: FloatArray) -> Estimate:
    """Regress one value per participant, where some may scatter more, as the youngest do.

    The error is the larger of the usual one and the HC2 sandwich estimate.
    """
    dx, dy, df = x - x.mean(), y - y.mean(), len(x) - 2
    slope = float(dx @ dy / (dx @ dx))
    squares, leverage = (dy - slope * dx) ** 2, 1 / len(x) + dx**2 / (dx @ dx)
    sandwich = dx**2 @ (squares / np.maximum(1 - leverage, 1e-6)) / (dx @ dx)
    return Estimate(slope, math.sqrt(max(sandwich, squares.sum() / df) / (dx @ dx)), df)


def jackknife_p(
    model: Fit, y: ArrayLike, design: pd.DataFrame, participants: ArrayLike, terms: list[str]
) -> float:
    """Test terms of a fitted model by how they change as each participant is left out.

    The model's own test takes the effect to be the same in everyone. This one does not, and it
    rejects nothing that rests on one participant alone. The larger p-value is returned.
    """
    who = pd.factorize(np.asarray(participants))[0]
    counts = np.bincount(who)
    people, tested = len(counts), [model.terms.index(term) for term in terms]
    if people < len(tested) + 2:
        return math.nan
    values = np.column_stack((design.to_numpy(float), np.asarray(y, float)))
    columns = np.column_stack((np.ones(len(who)), (values - values.mean(0)) / values.std(0)))
    means = np.column_stack([np.bincount(who, column) / counts for column in columns.T])
    share = 1 - 1 / np.sqrt(1 + counts * (model.sd_between / model.sd_within) ** 2)
    columns -= (share[:, None] * means)[who]
    own = np.zeros((people, columns.shape[1], columns.shape[1]))
    np.add.at(own, who, columns[:, :, None] * columns[:, None, :])
    cross = np.concatenate((own.sum(axis=0)[None], own.sum(axis=0) - own))
    fits = (np.linalg.pinv(cross[:, :-1, :-1], 1e-10) @ cross[:, :-1, -1:])[:, tested, 0]
    changes = fits[1:] - fits[0]
    covariance = changes.T @ changes * (people - 1) / people
    hotelling = fits[0] @ np.linalg.pinv(covariance) @ fits[0]
    df = people - len(tested)
    robust = FTest(hotelling * df / (len(tested) * (people - 1)), len(tested), df)
    return max(robust.p, model.test(terms).p)
