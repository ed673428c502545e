"""The exported tables, and their columns."""

from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from gaitdash.analyses.features import FEATURES
from gaitdash.analyses.maturity.comparison import Comparison
from gaitdash.analyses.maturity.components import COMPONENTS, Components
from gaitdash.recording.measures import Measure
from gaitdash.wording import natural_order

SESSION = ["participant", "session", "session_key"]
POOL = [*SESSION, "compared_with", "pool"]

SCORES = tuple(
    Measure(name, name.upper(), description="Score on a principal component of the features.")
    for name in COMPONENTS
)
DISTANCE = Measure(
    "distance_to_adult",
    "Distance to adults",
    description="Mean correlation distance to the adults' strides, from 0 (alike) to 2.",
)
DEVIATION = Measure(
    "deviation", "Deviation", "SD", description="Root mean square z-score against the adults."
)
WITHIN = Measure("within_adult_range_pct", "Within the adult range", "%", 0)
AGE = Measure("age_years", "Age", "years", 1)
WALKING_AGE = Measure("walking_age_months", "Time since first steps", "months", 1)
SHARE = Measure("strides_pct", "Share of strides", "%", 0)

MEASURES = (
    *SCORES,
    DISTANCE,
    DEVIATION,
    WITHIN,
    AGE,
    WALKING_AGE,
    SHARE,
    Measure("cluster", "Cluster", digits=0),
    Measure("best_index_cluster", "Cluster at the best index", digits=0),
    Measure("unlike_study", "Unlike any stride of the frozen study", digits=0),
    Measure("speed_covered", "Speed covered by the reference", digits=0),
    Measure("adult_limit", "Limit of the adult range", "SD"),
    Measure("within_adult_range", "Within the adult range", digits=0),
    Measure("n_strides", "Strides", digits=0),
    Measure("n_trials", "Trials", digits=0),
    Measure("n_within", "Strides within the adult range", digits=0),
    Measure("maturity_rank", "Rank", digits=0, description="1 is nearest to the adults."),
    Measure("clusters", "Number of clusters", digits=0),
    Measure("calinski_harabasz", "Calinski-Harabasz index", digits=0),
    Measure("loading", "Loading", description="Eigenvector times the root of its eigenvalue."),
    Measure("variance_pct", "Variance explained", "%", 1),
    Measure("adult_mean", "Adults' mean", description="In the feature's unit."),
    Measure("adult_sd", "Adults' SD", description="In the feature's unit."),
    Measure("z", "Z-score", "SD", 1),
    Measure("left_value", "Left leg", description="In the feature's unit."),
    Measure("right_value", "Right leg", description="In the feature's unit."),
    Measure("left_z", "Z-score of the left leg", "SD", 1),
    Measure("right_z", "Z-score of the right leg", "SD", 1),
    Measure("deviation_share_pct", "Share of the squared deviation", "%", 1),
)

STRIDE_COLUMNS = [
    *SESSION,
    *("trial", "side", "stride", "start_s", "condition", "compared_with", *COMPONENTS, "cluster"),
    *("distance_to_adult", "deviation", "adult_limit", "within_adult_range", "drivers"),
    *("pool", "adult", "left_out", "speed_covered", "best_index_cluster", "cluster_name"),
    "unlike_study",
]


def session_table(strides: pd.DataFrame, ranked: Collection[str]) -> pd.DataFrame:
    """Return a row per session and gait pattern, with a rank by distance in those `ranked`."""
    within = 100 * strides["within_adult_range"].astype(float)
    groups = strides.assign(within=within).groupby([*SESSION, "compared_with"], as_index=False)
    table = groups.agg(
        adult=("adult", "any"),
        age_years=("age_years", "mean"),
        walking_age_months=("walking_age_months", "mean"),
        n_strides=("stride", "size"),
        distance_to_adult=("distance_to_adult", "mean"),
        deviation=("deviation", "mean"),
        within_adult_range_pct=("within", "mean"),
    )
    ranks = table.groupby("compared_with")[DISTANCE.column].rank(method="min")
    return table.assign(maturity_rank=ranks.where(table["compared_with"].isin(ranked)))


def in_visit_order(sessions: pd.DataFrame) -> pd.DataFrame:
    """Sort one participant's rows by age, or by the sessions' names where an age is missing."""
    names = sorted(set(sessions["session"]), key=natural_order)
    ordered = sessions.sort_values("session", key=lambda own: own.map(names.index), kind="stable")
    dated = ordered["age_years"].notna().all()
    return ordered.sort_values("age_years", kind="stable") if dated else ordered


def pool_table(strides: pd.DataFrame) -> pd.DataFrame:
    """Return a row per condition and gait pattern, the slowest of each session first."""
    table = (
        strides.dropna(subset="deviation")
        .groupby(POOL, as_index=False)
        .agg(
            speed_m_s=("speed_m_s", "mean"),
            n_trials=("trial", "nunique"),
            n_strides=("stride", "size"),
            n_within=("within_adult_range", "sum"),
            deviation=("deviation", "mean"),
            adult_limit=("adult_limit", "mean"),
            speed_covered=("speed_covered", "any"),
        )
    )
    return table.sort_values([*SESSION, "speed_m_s"], ignore_index=True)


def cluster_table(strides: pd.DataFrame) -> pd.DataFrame:
    """Return each session's share of strides in each cluster, for each gait pattern."""
    keys = [*SESSION, "compared_with"]
    table = strides.groupby([*keys, "cluster"]).size().reset_index(name="n_strides")
    total = table.groupby(keys)["n_strides"].transform("sum")
    names = table["cluster"].map(strides.groupby("cluster")["cluster_name"].first())
    return table.assign(strides_pct=100 * table["n_strides"] / total, cluster_name=names)


def loading_table(maps: Mapping[str, Components]) -> pd.DataFrame:
    parts = [
        pd.DataFrame(
            {
                "map": name,
                "component": component,
                "variance_pct": found.variance_pct[k],
                "feature": found.features,
                "theme": [FEATURES[feature].theme for feature in found.features],
                "loading": found.loadings[:, k],
                "strong": np.abs(found.loadings[:, k]) > found.mark,
            }
        )
        for name, found in maps.items()
        for k, component in enumerate(COMPONENTS)
    ]
    return pd.concat(parts, ignore_index=True)


def driver_table(strides: pd.DataFrame, comparisons: Mapping[str, Comparison]) -> pd.DataFrame:
    """Return each pool's features against the adults', in real units."""
    judged = strides.dropna(subset="deviation")
    parts = [
        comparisons[str(key[-2])].drivers(own.index).assign(**dict(zip(POOL, key, strict=True)))
        for key, own in judged[POOL].groupby(POOL)
    ]
    if not parts:
        return pd.DataFrame()
    table = pd.concat(parts, ignore_index=True)
    table.insert(1, "unit", [FEATURES[name].unit for name in table["feature"]])
    return table[[*POOL, *table.columns.drop(POOL)]]


def left_out_table(reasons: Mapping[str, Mapping[str, str]]) -> pd.DataFrame:
    rows = [(name, f, own[f]) for name, own in reasons.items() for f in FEATURES if f in own]
    return pd.DataFrame(rows, columns=["map", "feature", "reason"])
