"""Adults' features against speed, and how far healthy strides scatter about those curves."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from gaitdash.analyses.features.catalogue import PLACEMENT_BOUND
from gaitdash.analyses.maturity.components import Components, principal_components, unwrapped
from gaitdash.analyses.maturity.expectation import PAIRED, Expected, Sample, finest, widening
from gaitdash.analyses.maturity.matched import Matched, Scatter, Scatters, Trend
from gaitdash.numerics import BoolArray, FloatArray

PRIOR_PEOPLE = 4
"""The built-in SDs count as this many of a lab's own adults."""

_UNCERTAIN_SD = 1.5
"""Where there is no built-in SD, those people are taken to scatter this much more."""

_SPEED_STEP = 0.1
"""The built-in slope and curvature count as one adult who is this much faster or slower."""

_BEYOND = 0.1
"""A reference covers speeds this far beyond its slowest and fastest trial."""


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
        rows = sample.rows[["participant"]].assign(bout=sample.bouts, speed=sample.speeds)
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
        return (1 - _BEYOND) * self.speeds.min(), (1 + _BEYOND) * self.speeds.max()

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
    curves += np.linalg.solve(
        weighed @ powers + penalty, weighed @ (adults.means - powers @ curves)
    )
    unscaled = np.ones(len(features))
    expected = Expected(
        features,
        curves,
        unscaled,
        unscaled,
        np.atleast_1d(adults.calibrated.all(axis=0)),
        usual,
        adults.covered,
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


def calibrated(
    adults: Sample, about: FloatArray, prior: Matched | None
) -> tuple[Matched, Components, dict[str, Expected]]:
    """Return one lab's reference, its map, and for each adult what the others expect.

    The limits come from the adults, each left out in turn at the speeds that the others cover, and
    from the `prior`.
    """
    trials, people = Trials.of(adults, about), adults.rows["participant"].to_numpy()
    of_others = {name: fitted(trials.without([name]), prior) for name in sorted(set(people))}
    summaries = []
    for name, expected in of_others.items():
        own = adults.only(people == name)
        covered = own.in_trials_between(own.speeds, expected.speeds)
        summaries.append(expected.scores(own, both_legs=True).summary()[covered])
    return *stored(fitted(trials, prior), scatters_of(summaries, prior), adults), of_others


def scatters_of(summaries: Sequence[FloatArray], prior: Matched | None = None) -> Scatters:
    """Each of `summaries` has the three scores of one person's strides. People weigh the same."""
    logs = [pd.DataFrame(np.log1p(own)) for own in summaries]
    each = pd.DataFrame([own.mean() for own in logs])
    within = pd.DataFrame([own.var(ddof=0) for own in logs]).mean()
    people = each.count().to_numpy()[:, None]
    variances = each.var() * (1 + 1 / each.count()) + within
    found = np.nan_to_num(np.column_stack((each.mean(), variances)))
    if prior:
        known = np.array([(scatter.mean, scatter.sd**2) for scatter in prior.scatters])
        found = (people * found + PRIOR_PEOPLE * known) / (people + PRIOR_PEOPLE)
    first, second, third = (Scatter(mean=round(m, 4), sd=round(v**0.5, 4)) for m, v in found)
    return first, second, third


def stored(expected: Expected, scatters: Scatters, healthy: Sample) -> tuple[Matched, Components]:
    """Return the curves as a file holds them, and the map of these healthy strides about them.

    The map leaves out the extremes of angles, which would make its axes those of the marker set.
    """
    assert expected.calibrated is not None
    z = expected.scores(healthy).counted
    on_map = np.array([name not in PLACEMENT_BOUND for name in expected.features])
    on_map &= expected.calibrated & (np.nansum(z**2, axis=0) > 0)
    people = healthy.rows["participant"]
    weights = 1 / people.groupby(people).transform("size").to_numpy()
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
    components = principal_components(products / np.outer(spread, spread), names)
    each = pd.DataFrame(np.where(known, z / spread, np.nan)).groupby(people.to_numpy()).mean()
    places = (
        np.linalg.lstsq(components.vectors[np.isfinite(own)], own[np.isfinite(own)])[0]
        for own in each.to_numpy()
        if np.isfinite(own).mean() > 0.5
    )
    usual, *speeds = rounded([expected.usual_speed, *expected.speeds])
    figures = {"trends": trends, "usual_speed": usual, "speeds": speeds, "scatters": scatters}
    figures |= {"people": sorted(map(rounded, places)), "shared_speeds": _shared_speeds(healthy)}
    return Matched.model_validate(figures), components


def _shared_speeds(healthy: Sample) -> tuple[float, ...]:
    """The slowest or fastest person is not alone if another comes within the margin of them."""
    keys = [healthy.rows[key].to_numpy() for key in ("participant", "session_key", "trial")]
    each = pd.Series(healthy.speeds).groupby(keys).mean().groupby(level=0)
    (slowest, low), (fastest, high) = each.min().nsmallest(2), each.max().nlargest(2)
    low = slowest if (1 - _BEYOND) * low <= slowest else low
    high = fastest if (1 + _BEYOND) * high >= fastest else high
    return rounded([(1 - _BEYOND) * low, (1 + _BEYOND) * high])


def rounded(values: Iterable[float], digits: int = 5) -> tuple[float, ...]:
    return tuple(float(f"{value:.{digits}g}") for value in values)
