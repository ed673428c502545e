"""Adults' features against speed, and how far healthy strides scatter about those curves."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from gaitdash.analyses.features.catalogue import PLACEMENT_BOUND
from gaitdash.analyses.maturity.components import Components, principal_components, unwrapped
from gaitdash.analyses.maturity.expectation import PAIRED, Expected, Sample, finest, widening
from gaitdash.analyses.maturity.matched import Matched, Scatter, Trend
from gaitdash.numerics import BoolArray, FloatArray

PRIOR_PEOPLE = 4
"""The built-in SDs count as this many of a lab's own adults."""

_UNCERTAIN_SD = 1.5
"""Where there is no built-in SD, those people are taken to scatter this much more."""

_SPEED_STEP = 0.1
"""The built-in slope and curvature count as one adult who is this much faster or slower."""

_BEYOND = 0.1
"""A reference covers speeds this far beyond its slowest and fastest condition."""


@dataclass(frozen=True, eq=False)
class Trials:
    """A sample's trials in brief, so that fitting again without one person is quick.

    `means`, `variances` and `leg_squares` are (trials, features). Each condition of a session
    has a weight of 1 in all.
    """

    features: tuple[str, ...]
    rows: pd.DataFrame
    means: FloatArray
    variances: FloatArray
    leg_squares: FloatArray
    calibrated: BoolArray

    @classmethod
    def of(cls, sample: Sample, about: FloatArray) -> "Trials":
        """Circular features are taken within half a period of `about`."""
        values = unwrapped(sample.values, about, sample.features)
        trials = sample.rows.groupby(["session_key", "trial"]).ngroup().to_numpy()
        rows = sample.rows[["participant"]].assign(
            bout=sample.bouts, speed=sample.speeds, bout_speed=sample.bout_speeds
        )
        each = rows.groupby(trials).first().assign(speed=rows.groupby(trials)["speed"].mean())
        grouped = pd.DataFrame(values).groupby(trials)
        squares = pd.DataFrame((values - sample.of_other_leg(values)) ** 2)
        return cls(
            sample.features,
            each.assign(weight=1 / each.groupby("bout")["bout"].transform("size")),
            grouped.mean().to_numpy(),
            grouped.var(ddof=0).to_numpy(),
            squares.groupby(trials).mean().to_numpy(),
            pd.DataFrame(sample.calibrated).groupby(trials).all().to_numpy(dtype=bool),
        )

    def without(self, people: Iterable[str]) -> "Trials":
        kept = ~self.rows["participant"].isin(list(people)).to_numpy()
        figures = self.means, self.variances, self.leg_squares, self.calibrated
        return Trials(self.features, self.rows[kept], *(part[kept] for part in figures))

    @property
    def speeds(self) -> FloatArray:
        return self.rows["speed"].to_numpy(dtype=float)

    @property
    def covered(self) -> tuple[float, float]:
        speeds = self.rows["bout_speed"]
        return (1 - _BEYOND) * speeds.min(), (1 + _BEYOND) * speeds.max()

    def squares_about(self, expected: Expected) -> FloatArray:
        """Return each trial's mean square about the curves, as at an ordinary speed."""
        squares = (self.means - expected.mean_at(self.speeds)) ** 2 + self.variances
        return np.asarray(squares / widening(self.speeds)[:, None] ** 2)

    def scatter(self, squares: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the mean of these squares, and the weight behind it."""
        weights = np.isfinite(squares) * self.rows["weight"].to_numpy()[:, None]
        total = np.nansum(weights * squares, axis=0)
        counts = weights.sum(axis=0)
        return total / np.where(counts > 0, counts, np.nan), counts


def fitted(adults: Trials, prior: Matched | None) -> Expected:
    """Fit a quadratic in speed to each feature. Few adults, or few speeds, lean on the `prior`."""
    features, weights = adults.features, adults.rows["weight"].to_numpy()
    usual = float(np.average(adults.speeds, weights=weights))
    curves, known_sd, known_legs_sd = _known(prior, features, usual)
    powers = np.vander(adults.speeds - usual, 3, increasing=True)
    penalty = np.diag([0, _SPEED_STEP**2, _SPEED_STEP**4])
    weighed = powers.T * weights
    curves += np.linalg.solve(weighed @ powers + penalty, weighed @ (adults.means - powers @ curves))
    unscaled = np.ones(len(features))
    expected = Expected(
        features, curves, unscaled, unscaled, adults.calibrated.all(axis=0), usual, adults.covered
    )
    people = adults.rows["participant"].nunique()

    def sd(own: FloatArray, known: FloatArray) -> FloatArray:
        if prior:
            known = np.where(np.isnan(known), _UNCERTAIN_SD**2 * own, known**2)
            own = np.where(np.isnan(own), known, own)
            own = (people * own + PRIOR_PEOPLE * known) / (people + PRIOR_PEOPLE)
        return np.asarray(np.maximum(np.sqrt(own), finest(features)))

    variances = adults.scatter(adults.squares_about(expected))[0] * people / (people - 1)
    legs_sd = sd(adults.scatter(adults.leg_squares)[0], known_legs_sd)
    paired = [name in PAIRED for name in features]
    return replace(expected, sd=sd(variances, known_sd), legs_sd=np.where(paired, legs_sd, np.nan))


def _known(
    prior: Matched | None, features: Sequence[str], speed: float
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Return the prior's slopes and curvatures about this speed, and its two kinds of SD."""
    curves, sds = np.zeros((3, len(features))), np.full((2, len(features)), np.nan)
    for k, name in enumerate(features):
        if prior and (trend := prior.trends.get(name)):
            _, slope, curvature = trend.curve
            curves[1:, k] = slope + 2 * curvature * (speed - prior.usual_speed), curvature
            sds[:, k] = trend.sd, trend.legs_sd or np.nan
    return curves, sds[0], sds[1]


def scatters_of(summaries: Sequence[FloatArray]) -> tuple[Scatter, Scatter, Scatter]:
    """Each of `summaries` has the three scores of one person's strides. People weigh the same."""
    logs = [pd.DataFrame(np.log1p(own)) for own in summaries]
    means = pd.DataFrame([own.mean() for own in logs])
    within = pd.DataFrame([own.var(ddof=0) for own in logs]).mean()
    sds = np.sqrt(means.var() * (1 + 1 / means.count()) + within)
    first, second, third = (
        Scatter(mean=round(mean, 4), sd=round(sd, 4))
        for mean, sd in zip(means.mean().fillna(0), sds.fillna(0), strict=True)
    )
    return first, second, third


def stored(
    expected: Expected, scatters: tuple[Scatter, Scatter, Scatter], healthy: Sample
) -> tuple[Matched, Components]:
    """Return the curves as a file holds them, and the map of these healthy strides about them.

    The map leaves out the extremes of angles, which would make its axes those of the marker set.
    """
    z = expected.scores(healthy).counted
    on_map = np.array([name not in PLACEMENT_BOUND for name in expected.features])
    on_map &= expected.calibrated & (np.nansum(z**2, axis=0) > 0)
    weights = 1 / healthy.rows.groupby("participant")["stride"].transform("size").to_numpy()
    known, z = np.isfinite(z[:, on_map]), np.nan_to_num(z[:, on_map])
    products = (z.T * weights) @ z / ((known.T * weights) @ known).clip(1e-9)
    spread = np.sqrt(np.diag(products))
    names = np.array(expected.features)[on_map].tolist()
    map_sds = dict(zip(names, spread * expected.sd[on_map], strict=True))
    trends = {
        name: Trend.model_validate(
            {
                "curve": rounded(expected.curves[:, k]),
                "sd": rounded([expected.sd[k]])[0],
                "legs_sd": rounded([legs_sd])[0] if np.isfinite(legs_sd) else None,
                "calibrated": bool(expected.calibrated[k]),
                "map_sd": rounded([map_sds[name]])[0] if name in map_sds else None,
            }
        )
        for k, (name, legs_sd) in enumerate(zip(expected.features, expected.legs_sd, strict=True))
    }
    usual, low, high = rounded([expected.usual_speed, *expected.speeds])
    matched = Matched(trends=trends, usual_speed=usual, speeds=(low, high), scatters=scatters)
    return matched, principal_components(products / np.outer(spread, spread), names)


def rounded(values: Iterable[float]) -> tuple[float, ...]:
    return tuple(float(f"{value:.5g}") for value in values)
