"""Whether a cut of the tree shows distinct clusters, and what they sort.

Correlation distance cuts any single cloud into sectors, and one person's strides are alike, so
a good index proves nothing. Every test here counts people.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gaitdash.analyses.maturity.components import COMPONENTS
from gaitdash.analyses.maturity.tree import average_linkage, directions
from gaitdash.numerics import FloatArray, IntArray

ALPHA = 0.05
MIN_PEOPLE = 6
"""With fewer, no gap between people can be told from chance."""

_SOME, _MOST = 0.15, 0.5
"""Shares of a label's variance that lie between the clusters."""
_OWN_SPEEDS_SD, _ONE_SPEED_RANGE = 0.2, 0.1
"""In the logarithm: how far the speeds that like people choose scatter, and one person's."""
_MOST_LEVELS = 8
_OWN_CLUSTER_SHARE = 0.8
_SHUFFLES, _CLOUDS = 999, 199
BOUT = ["participant", "session_key", "pool"]
_IMPLIED_BY = {"group": ("age",), "condition": ("gait", "speed")}


@dataclass(frozen=True)
class Sorting:
    """`follows` names those of gait, age, group, speed, condition and set-up that the clusters
    follow. `by_person` says that people keep to one cluster each.
    """

    distinct: bool
    follows: tuple[str, ...] = ()
    by_person: bool = False
    mixes_gaits: bool = False


def sorting_of(strides: pd.DataFrame, adult_age_years: float, *, unlike_adults: bool) -> Sorting:
    """`strides` have their covariates, scores and `cluster`, and their likely gait as `gait`.

    `unlike_adults` says that the others are known to lie away from the adults, which one child
    can show where no shuffling of labels could.
    """
    if strides["cluster"].nunique() < 2:
        return Sorting(distinct=False)
    bouts = strides.assign(running=strides["gait"] == "running").groupby(BOUT)
    shares = bouts["cluster"].value_counts(normalize=True).unstack(fill_value=0.0)
    known = bouts[["running", "speed_m_s", "age_years"]].mean()
    known = known.join(bouts[["adult", "group", "condition", "set_up"]].first())
    shares = shares.loc[known.index]
    tests = {name: _association(label, shares) for name, label in _labels(known, adult_age_years)}
    p_values = {name: p for name, (explained, p) in tests.items() if explained >= _SOME}
    level = ALPHA / (len(tests) + 1)
    of_people = shares.groupby("participant").mean()
    mostly = {name for name, (explained, _) in tests.items() if explained >= _MOST}
    certain = mostly & ({"gait", "age", "group"} if unlike_adults else {"gait"})
    # That walking differs from running needs no test.
    distinct = (
        bool(certain)
        or "gait" in tests
        or min(p_values.values(), default=1) <= level
        or _gap_p(bouts[list(COMPONENTS)].mean().groupby("participant").mean(), of_people) <= level
    )
    found = [name for name, p in p_values.items() if distinct and (p <= ALPHA or name in certain)]
    follows = [name for name in found if set(found).isdisjoint(_IMPLIED_BY.get(name, ()))]
    by_person = bool(of_people.max(axis=1).mean() >= _OWN_CLUSTER_SHARE)
    return Sorting(distinct, tuple(follows), by_person, "gait" in tests.keys() - mostly)


def _labels(known: pd.DataFrame, adult_age_years: float) -> Iterator[tuple[str, pd.DataFrame]]:
    """Yield what is known of each bout, wherever it differs between them."""
    running = known["running"] > 0.5
    speed = np.log(known["speed_m_s"].where(known["speed_m_s"] > 0))
    within_gait = speed - speed.groupby(running).transform("mean")
    each = within_gait.groupby("participant")
    several_speeds = (
        within_gait.std() > _OWN_SPEEDS_SD
        or (each.max() - each.min()).median() > _ONE_SPEED_RANGE
        or known["condition"].nunique() > running.nunique()
    )
    labels = {
        "gait": running,
        "age": np.log(known["age_years"].clip(0.5, adult_age_years)),
        "group": known["group"] if known["group"].nunique() > 1 else known["adult"],
        "speed": within_gait.where(np.full(len(known), several_speeds)),
        "condition": known["condition"],
        "set-up": known["set_up"],
    }
    for name, label in labels.items():
        if pd.api.types.is_numeric_dtype(label):
            if label.nunique() > 1:
                yield name, label.dropna().astype(float).to_frame()
        elif 1 < label.nunique() <= _MOST_LEVELS:
            yield name, pd.get_dummies(label, dtype=float)


def _association(label: pd.DataFrame, shares: pd.DataFrame) -> tuple[float, float]:
    """Return the share of a label's variance that lies between clusters, and its p-value.

    People weigh the same. Their mean labels are shuffled among them, and what is left among
    each person's own bouts.
    """
    people = pd.factorize(label.index.get_level_values("participant"))[0]
    weights = 1 / np.bincount(people)[people]
    held = shares.loc[label.index].to_numpy() * weights[:, None]
    held = held[:, held.any(axis=0)]
    rng = np.random.default_rng(0)
    between = np.argsort(rng.random((_SHUFFLES + 1, people.max() + 1)))[:, people]
    within = np.argsort(people + rng.random((_SHUFFLES + 1, len(people))))
    between[0], within[0] = people, np.arange(len(people))
    explained, total = np.zeros(_SHUFFLES + 1), 0.0
    for column in label.to_numpy().T:
        values = column - np.average(column, weights=weights)
        means = np.bincount(people, values * weights)
        shuffled = means[between] + (values - means[people])[within]
        explained += ((shuffled @ held) ** 2 / held.sum(axis=0)).sum(axis=1)
        total += weights @ values**2
    return float(explained[0] / total), float((explained >= explained[0] * (1 - 1e-9)).mean())


def _gap_p(scores: pd.DataFrame, shares: pd.DataFrame) -> float:
    """Return how often the people of one normal cloud of this shape are parted as cleanly.

    Each person counts for their main cluster. One who has it to themselves is no group.
    """
    main = shares.idxmax(axis=1)
    main = main[main.duplicated(keep=False)]
    if len(main) < MIN_PEOPLE or main.nunique() < 2:
        return 1.0
    points = scores.loc[main.index].to_numpy()
    found = _explained(points, pd.factorize(main)[0])
    variances, axes = np.linalg.eigh(np.cov(points.T))
    shape = axes * np.sqrt(np.maximum(variances, 0))
    rng, as_clean = np.random.default_rng(0), 1
    for _ in range(_CLOUDS):
        cloud = rng.normal(size=points.shape) @ shape.T
        cloud -= cloud.mean(axis=0)
        cut = average_linkage(directions(cloud)).cut(main.nunique())
        as_clean += _explained(cloud, cut - 1) >= found
        if as_clean > ALPHA * (_CLOUDS + 1):
            return 1.0
    return as_clean / (_CLOUDS + 1)


def _explained(points: FloatArray, clusters: IntArray) -> float:
    centred = points - points.mean(axis=0)
    sums = np.array([np.bincount(clusters, column) for column in centred.T])
    return float((sums**2 / np.bincount(clusters)).sum() / (centred**2).sum())
