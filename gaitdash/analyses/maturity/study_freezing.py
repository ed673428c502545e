"""From a study's map to a frozen study."""

from contextlib import suppress
from functools import partial

import numpy as np
import pandas as pd

from gaitdash.analyses.maturity.components import COMPONENTS, Components, Scaling, scored
from gaitdash.analyses.maturity.fitting import rounded
from gaitdash.analyses.maturity.frozen_study import FrozenStudy, Sector, Visit
from gaitdash.analyses.maturity.placing import projected
from gaitdash.analyses.maturity.reference import MIN_ADULTS
from gaitdash.analyses.maturity.selection import Selection
from gaitdash.analyses.maturity.settings import PATTERNS, MaturitySettings
from gaitdash.analyses.maturity.sorting import BOUT
from gaitdash.analyses.maturity.strides import Strides
from gaitdash.analyses.maturity.study import StudyMap, map_study
from gaitdash.analyses.maturity.study_wording import doubt_on_clusters
from gaitdash.analyses.maturity.tree import angles_rad, directions
from gaitdash.errors import NotAvailable
from gaitdash.numerics import FloatArray, IntArray

DRAWN_STRIDES = 1500
_USUAL_SHARE, _MISFIT_MARGIN = 0.9, 1.5
_MOST_FOLDS = 10

_rounded = partial(rounded, digits=8)


def freeze_study(strides: Strides, likely: pd.Series, settings: MaturitySettings) -> FrozenStudy:
    """Map the strides as the study's own analysis does, and keep what places a newcomer."""
    found = map_study(strides, likely, settings.model_copy(update={"compare_with": "auto"}))
    rows = strides.rows.join(found.rows, how="inner")
    if (people := rows["participant"].nunique()) < MIN_ADULTS:
        raise NotAvailable(
            f"A frozen study needs at least {MIN_ADULTS} participants, and there are {people}.",
            ("files",),
        )
    points = directions(rows[list(COMPONENTS)].to_numpy())
    scaling, template = found.scaling, found.template
    adults = {p: points[(rows["adult"] & (likely[rows.index] == p)).to_numpy()] for p in PATTERNS}
    visits, drawn = _visits(rows[rows["compared_with"] != ""], settings.adult_age_years)
    return FrozenStudy.model_validate(
        {
            "features": scaling.features,
            "centres": _rounded(scaling.centres),
            "means": _rounded(scaling.means),
            "sds": _rounded(scaling.sds),
            "vectors": list(map(_rounded, found.components.vectors)),
            "variances": _rounded(found.components.variances),
            "template": dict(zip(template.muscles, map(_rounded, template.weights), strict=True))
            if template
            else {},
            "names": found.names,
            "doubt": doubt_on_clusters(found.sorting),
            "sectors": _sectors(angles_rad(points), rows["cluster"].to_numpy()),
            "adults": {p: _rounded(own.mean(axis=0)) for p, own in adults.items() if len(own)},
            "unranked": found.unranked,
            "visits": visits,
            "strides": drawn,
            "misfit_limit": _misfit_limit(strides.matched(template).only(rows.index), found),
            "marker_sets": sorted(set(rows["marker_set"]) - {""}),
            "surfaces": sorted(set(rows["surface"]) - {"unknown"}),
            "simulated": bool(rows["simulated"].any()),
        }
    )


def _misfit_limit(strides: Strides, study: StudyMap) -> float:
    """Allow a margin beyond most of the study's own bouts, and beyond the median one left out.

    A map fits the people of a small study far better than it fits anybody else.
    """
    rows, features = strides.rows, study.scaling.features

    def off_map(own: Strides, scaling: Scaling, components: Components) -> pd.Series:
        _, misfit = projected(scaling.z_scores(own), components.vectors)
        return own.rows.assign(misfit=misfit).groupby(BOUT)["misfit"].median()

    people = study.rows["pc1"].groupby(rows["participant"]).transform("mean").rank(method="dense")
    sizes = rows.groupby("session_key")["stride"].transform("size")
    weights = 1 / sizes if study.weighted else pd.Series(1.0, rows.index)
    left_out: list[float] = []
    for _, fold in rows.groupby(people % _MOST_FOLDS):
        rest = strides.only(rows.index.difference(fold.index))
        with suppress(NotAvailable):
            lively = Selection(rest, features, {}).varying().features
            scaling, components, _ = scored(rest, lively, weights[rest.rows.index].to_numpy())
            left_out += off_map(strides.only(fold.index), scaling, components).tolist()
    usual = off_map(strides, study.scaling, study.components).quantile(_USUAL_SHARE)
    return round(_MISFIT_MARGIN * max(usual, float(np.median(left_out or 0)), 0.001), 3)


def _sectors(angles: FloatArray, clusters: IntArray) -> list[Sector]:
    """A sector starts midway between its first stride and the one before."""
    order = np.argsort(angles, kind="stable")
    angles, clusters = angles[order], clusters[order]
    middles = angles - (angles - np.roll(angles, 1)) % (2 * np.pi) / 2
    starts = (middles + np.pi) % (2 * np.pi) - np.pi
    firsts = np.flatnonzero(clusters != np.roll(clusters, 1)).tolist() or [0]
    firsts.sort(key=starts.__getitem__)
    return [Sector(start_rad=starts[k], cluster=clusters[k]) for k in firsts]


def _visits(rows: pd.DataFrame, adult_age_years: float) -> tuple[list[Visit], list[list[float]]]:
    """Return the visits and an even sample of each one's strides in each cluster.

    They are in order of their figures, so that a place in the file does not tell who it is.
    """
    keys = ["session_key", "compared_with"]
    young = rows["age_years"].where((rows["age_years"] < adult_age_years) & ~rows["adult"])
    table = (
        rows.assign(age_years=young)
        .groupby(keys)
        .agg(
            person=("participant", "first"),
            gait=("compared_with", "first"),
            adult=("adult", "any"),
            age_years=("age_years", "mean"),
            distance=("distance_to_adult", "mean"),
            place=("pc1", "mean"),
        )
        .sort_values("place")
        .round({"age_years": 1, "distance": 3})
    )
    table["person"] = pd.factorize(table["person"])[0]
    known = table.drop(columns="place").astype(object).where(table.notna(), None)
    rows = rows.assign(visit=table.index.get_indexer(pd.MultiIndex.from_frame(rows[keys])))
    rows = rows.sort_values(["visit", "pc1"])
    step = np.ceil(rows.groupby("visit")["pc1"].transform("size") * len(table) / DRAWN_STRIDES)
    parts = rows.groupby(["visit", "cluster"])["pc1"]
    middle = np.minimum(step, parts.transform("size")) // 2
    drawn = rows.loc[parts.cumcount() % step == middle, ["visit", "cluster", *COMPONENTS]]
    visits = [Visit.model_validate(row) for row in known.to_dict("records")]
    return visits, drawn.round(2).to_numpy(dtype=float).tolist()
