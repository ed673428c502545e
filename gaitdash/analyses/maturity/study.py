"""The map of a study, as in chapters 2 and 4 of Bach (2023)."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from gaitdash.analyses.features.analysis import LegWeights
from gaitdash.analyses.maturity.components import COMPONENTS, Components, Scaling, scored
from gaitdash.analyses.maturity.naming import cluster_names
from gaitdash.analyses.maturity.ranks import why_unranked
from gaitdash.analyses.maturity.remarks import mixed_clusters
from gaitdash.analyses.maturity.selection import candidates, select
from gaitdash.analyses.maturity.settings import (
    MOST_CLUSTERS,
    PATTERNS,
    UNEVEN_RATIO,
    MaturitySettings,
)
from gaitdash.analyses.maturity.sorting import Sorting, sorting_of
from gaitdash.analyses.maturity.strides import Strides
from gaitdash.analyses.maturity.tree import (
    Tree,
    average_linkage,
    calinski_harabasz,
    directions,
    mean_distance,
)
from gaitdash.errors import NotAvailable
from gaitdash.numerics import FloatArray
from gaitdash.recording.notes import Note

MIN_STRIDES = 8


@dataclass(frozen=True, eq=False)
class StudyMap:
    """`rows` has the scores, clusters, `compared_with` and `distance_to_adult` of its strides.

    `names` are those of the clusters, from the first.
    `indices` gives the Calinski-Harabasz index for each number of clusters that has one.
    `sorting` judges the cut that was `asked` for, or else the one with the best index.
    `unranked` says for each gait pattern why its sessions have no rank, or is empty there.
    `weighted` says that sessions, not strides, had an equal say in the components.
    """

    template: LegWeights | None
    scaling: Scaling
    components: Components
    tree: Tree
    clusters: int
    names: tuple[str, ...]
    asked: bool
    sorting: Sorting
    unranked: Mapping[str, str]
    indices: Mapping[int, float]
    rows: pd.DataFrame
    left_out: Mapping[str, str]
    weighted: bool
    notes: tuple[Note, ...]

    @property
    def ranked(self) -> tuple[str, ...]:
        """The gait patterns in which distance to adults means something."""
        return tuple(pattern for pattern, reason in self.unranked.items() if not reason)


def map_study(strides: Strides, likely: pd.Series, settings: MaturitySettings) -> StudyMap:
    """`likely` is each stride's instructed gait pattern, or else that of the nearer reference.

    It sorts the adults' strides, and serves the others where the adults show only one pattern.
    """
    template = strides.template()
    chosen = select(strides.matched(template), candidates(settings), settings.complete_pct).enough()
    rows = chosen.strides.rows
    if len(rows) < MIN_STRIDES or rows["participant"].nunique() < 2:
        raise NotAvailable(
            f"A study's map needs at least {MIN_STRIDES} complete strides, of 2 or more "
            f"participants, and there are {len(rows)} of {rows['participant'].nunique()}.",
            ("files",),
        )
    chosen = chosen.varying().enough()
    sizes = rows.groupby("session_key")["stride"].transform("size").to_numpy(dtype=float)
    uneven = sizes.max() > UNEVEN_RATIO * sizes.min()
    weighted = settings.weighting == "sessions" or (settings.weighting == "auto" and bool(uneven))
    weights = 1 / sizes if weighted else np.ones(len(sizes))
    scaling, components, scores = scored(chosen.strides, chosen.features, weights)
    if settings.rerun:
        weak = np.abs(components.loadings).max(axis=1) <= settings.loading_threshold
        if (~weak).sum() <= len(COMPONENTS):
            raise NotAvailable(
                f"Too few features load above {settings.loading_threshold:g} for the rerun. Lower "
                "the threshold, or turn the rerun off.",
                ("settings",),
            )
        reason = f"No loading above {settings.loading_threshold:g} in the first run."
        chosen = chosen.without(np.array(chosen.features)[weak].tolist(), reason)
        scaling, components, scores = scored(chosen.strides, chosen.features, weights)
    points = directions(scores)
    tree = average_linkage(points)
    every = {k: calinski_harabasz(scores, tree.cut(k)) for k in range(2, MOST_CLUSTERS + 1)}
    indices = {k: index for k, index in every.items() if np.isfinite(index)}
    best = max(indices, key=indices.__getitem__, default=1)
    count = min(settings.clusters or best, len(rows))
    table = pd.DataFrame(scores, index=rows.index, columns=list(COMPONENTS))
    table = table.assign(cluster=tree.cut(count), best_index_cluster=tree.cut(best))
    patterns, distances = _to_adults(rows, table["cluster"], points, likely[rows.index], settings)
    table = table.assign(compared_with=patterns, distance_to_adult=distances)
    described = rows.join(table).assign(gait=likely)
    unranked = why_unranked(described)
    sorting = sorting_of(described, settings.adult_age_years, unlike_adults="" in unranked.values())
    if not settings.clusters and not sorting.distinct:
        count = table["cluster"] = 1
    described["cluster"] = table["cluster"]
    names = cluster_names(described, sorting, settings.adult_age_years)
    table["cluster_name"] = np.array(names)[table["cluster"] - 1]
    adults = rows.index[rows["adult"]]
    notes = mixed_clusters(table["cluster"][adults], likely[adults])
    return StudyMap(
        template=template,
        scaling=scaling,
        components=components,
        tree=tree,
        clusters=count,
        names=tuple(names),
        asked=settings.clusters is not None,
        sorting=replace(sorting, mixes_gaits=True) if notes else sorting,
        unranked=unranked,
        indices=indices,
        rows=table,
        left_out=chosen.left_out,
        weighted=weighted,
        notes=tuple(notes),
    )


def _to_adults(
    rows: pd.DataFrame,
    clusters: pd.Series,
    points: FloatArray,
    likely: pd.Series,
    settings: MaturitySettings,
) -> tuple[pd.Series, pd.Series]:
    """Return the pattern that each stride is compared with, and its mean distance to it."""
    adults = {p: points[(rows["adult"] & (likely == p)).to_numpy()] for p in PATTERNS}
    distances = pd.DataFrame(
        {p: mean_distance(points, own) if len(own) else np.nan for p, own in adults.items()},
        index=rows.index,
    )
    patterns = likely
    if settings.compare_with != "auto":
        patterns = pd.Series(settings.compare_with, index=rows.index)
    elif all(map(len, adults.values())):
        # A cluster is of the pattern that has more of its adult strides there, else the nearer.
        held = pd.DataFrame({p: rows["adult"] & (likely == p) for p in PATTERNS})
        shares = (held / held.sum()).groupby(clusters).transform("sum")
        nearer = distances.groupby(clusters).transform("mean").idxmin(axis=1)
        by_cluster = shares.idxmax(axis=1).where(shares["walking"] != shares["running"], nearer)
        patterns = likely.where(rows["instructed"] != "", by_cluster)
    return patterns, distances["walking"].where(patterns == "walking", distances["running"])
