"""Strides placed on the map of a frozen study."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import scipy

from gaitdash.analyses.maturity.components import COMPONENTS
from gaitdash.analyses.maturity.frozen_study import FrozenStudy
from gaitdash.analyses.maturity.norms import template_of
from gaitdash.analyses.maturity.settings import MaturitySettings
from gaitdash.analyses.maturity.sorting import BOUT
from gaitdash.analyses.maturity.strides import Strides
from gaitdash.analyses.maturity.tree import angles_rad, directions
from gaitdash.errors import NotAvailable
from gaitdash.numerics import FloatArray

MIN_WEIGHT = 0.4
"""Every direction on the map must keep this share of its squared weights in a stride's features."""


@dataclass(frozen=True, eq=False)
class Placement:
    """`rows` has the placed strides' scores, cluster, `compared_with` and `distance_to_adult`.

    `unlike_study` there marks the conditions that the study has nothing like, and `n_shared`
    counts the map's features that a stride has. `name` is that of the reference.
    """

    name: str
    study: FrozenStudy
    rows: pd.DataFrame


def place(
    strides: Strides, likely: pd.Series, study: FrozenStudy, name: str, settings: MaturitySettings
) -> Placement:
    """`likely` is each stride's instructed gait pattern, or else that of the nearer reference."""
    z = study.scaling.z_scores(strides.matched(template_of(study)))
    scores, misfit = projected(z, study.components.vectors)
    rows = strides.rows.assign(gait=likely, misfit=misfit, n_shared=np.isfinite(z).sum(axis=1))
    rows[list(COMPONENTS)] = scores
    if rows["misfit"].isna().all():
        raise NotAvailable(
            f"These strides have at most {rows['n_shared'].max()} of the {len(study.features)} "
            f"features of the frozen study “{name}”, too few for its map, so they get no cluster "
            "or distance to adults."
        )
    rows = rows.dropna(subset="misfit")
    points = directions(rows[list(COMPONENTS)].to_numpy())
    # Before the first sector's start lies the last one, at place -1.
    at = np.searchsorted([sector.start_rad for sector in study.sectors], angles_rad(points)) - 1
    clusters = np.array([sector.cluster for sector in study.sectors])[at]
    drawn = study.stride_table()
    gaps, nearest = scipy.spatial.KDTree(drawn[list(COMPONENTS)]).query(rows[list(COMPONENTS)])
    # How far a stride lies off the map, and on it from the study's nearest stride.
    rows["away"] = np.hypot(rows["misfit"], gaps / np.sqrt(len(study.features)))
    unlike = rows.groupby(BOUT)["away"].transform("median") > study.misfit_limit
    # A young child's walk and run share a cluster, yet lie apart on the map.
    beside = drawn["gait"].to_numpy()[nearest]
    patterns = rows["gait"].where(unlike | (rows["instructed"] != ""), beside)
    unlike |= ~patterns.isin(drawn["gait"])
    if settings.compare_with != "auto":
        patterns[:] = settings.compare_with
    distances = np.full(len(rows), np.nan)
    for pattern, mean in study.adults.items():
        own = (patterns == pattern).to_numpy()
        distances[own] = np.clip(1 - points[own] @ mean, 0, 2)
    table = rows[[*COMPONENTS, "n_shared"]].assign(
        cluster=clusters,
        cluster_name=np.array(study.names)[clusters - 1],
        compared_with=patterns,
        distance_to_adult=distances,
        unlike_study=unlike,
    )
    return Placement(name, study, table)


def projected(z: FloatArray, vectors: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return each stride's scores, and the RMS of what they leave of its z-scores.

    The scores fit the features that a stride has by least squares, which with all of them is the
    plain projection. Where those features do not fix a place, both are NaN.
    """
    scores, misfit = np.full((len(z), len(COMPONENTS)), np.nan), np.full(len(z), np.nan)
    known = np.isfinite(z)
    kinds, _ = pd.factorize(np.array([row.tobytes() for row in known], dtype=object))
    for kind in range(kinds.max() + 1):
        own = kinds == kind
        has = known[own.argmax()]
        gram = vectors[has].T @ vectors[has]
        if np.linalg.eigvalsh(gram)[0] >= MIN_WEIGHT:
            values = z[np.ix_(own, has)]
            scores[own] = np.linalg.solve(gram, (values @ vectors[has]).T).T
            misfit[own] = np.sqrt(np.mean((values - scores[own] @ vectors[has].T) ** 2, axis=1))
    return scores, misfit
