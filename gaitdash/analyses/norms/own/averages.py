"""Means and SDs of curves: on our points of the cycle, of two sides, and between people."""

from collections.abc import Iterable, Sequence

import numpy as np
import scipy

from gaitdash.analyses.norms.bands import Band
from gaitdash.analyses.norms.own.record import Curve
from gaitdash.numerics import FloatArray
from gaitdash.recording.curves import CONVENTIONAL, PERCENT

LEAST_PEOPLE, ENOUGH_PEOPLE = 3, 10
LEAST_POINTS = 21
"""With fewer, the peaks of the moments and powers are lost."""


def resampled(percent: FloatArray, values: FloatArray) -> FloatArray:
    """Return the rows of `values` at `PERCENT`, without overshoot between the points given."""
    curve = scipy.interpolate.PchipInterpolator(percent, values)
    return np.asarray(curve(np.clip(PERCENT, percent[0], percent[-1])))


def of_sides(sides: Sequence[Band]) -> Band:
    """Return the band of all the limbs, given that of each side."""
    means, sds = np.array([own.mean for own in sides]), np.array([own.sd for own in sides])
    return Band(means.mean(axis=0), np.sqrt((sds**2).mean(axis=0) + means.var(axis=0)))


def limb_means(limbs: Iterable[Sequence[tuple[FloatArray, float]]]) -> FloatArray:
    """Return a row for each limb, given for each of its trials the sum and number of strides."""
    return np.array([sum(total for total, _ in own) / sum(n for _, n in own) for own in limbs])


def between_people(people: Sequence[FloatArray]) -> Band:
    """Return the mean and SD of a limb's mean, given for each person a row for each limb.

    Each person counts once. One limb is what gets judged, so the difference between a person's
    limbs stays in the SD: their average alone would vary less.
    """
    means = np.array([limbs.mean(axis=0) for limbs in people])
    within = np.mean([limbs.var(axis=0) for limbs in people], axis=0)
    return Band(means.mean(axis=0), np.sqrt(means.var(axis=0, ddof=1) + within))


def as_curve(band: Band, definition: str = CONVENTIONAL, people: int | None = None) -> Curve:
    mean, sd = (np.round(values, 4).tolist() for values in (band.mean, band.sd))
    return Curve(mean=mean, sd=sd, definition=definition, people=people)


def few_people(count: int) -> str:
    return (
        f"These norms rest on only {count} people, so their bands are uncertain; "
        f"{ENOUGH_PEOPLE} or more make a useful range."
    )
