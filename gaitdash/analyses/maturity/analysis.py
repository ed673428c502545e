"""Maturity of one patient against a frozen reference, or of a study against its adults."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gaitdash.analyses.base import Result, TrialRecord
from gaitdash.analyses.maturity import placed_wording, remarks, study_wording, tables, wording
from gaitdash.analyses.maturity.comparison import JUDGED, Comparison, compare
from gaitdash.analyses.maturity.components import COMPONENTS, Components
from gaitdash.analyses.maturity.freezing import summarise
from gaitdash.analyses.maturity.legs import leg_table
from gaitdash.analyses.maturity.patterns import asked_or_nearer, of_patient
from gaitdash.analyses.maturity.placing import Placement, place
from gaitdash.analyses.maturity.reference import MIN_ADULTS, Reference, built_in, load_reference
from gaitdash.analyses.maturity.settings import PATTERNS, MaturitySettings, Pattern
from gaitdash.analyses.maturity.strides import Strides, gather
from gaitdash.analyses.maturity.study import StudyMap, map_study
from gaitdash.errors import NotAvailable
from gaitdash.recording.measures import Measure
from gaitdash.recording.notes import Note
from gaitdash.wording import counted

STUDY, FROZEN = "study", "frozen study"


@dataclass(frozen=True, eq=False, kw_only=True)
class MaturityResult(Result):
    """`strides` are the rows of the table "maturity" that are on a map, with their covariates.

    `study` is None for one patient, who may be placed on a `frozen` one. `comparisons` is keyed by
    gait pattern. `maps` has the components of the study under "study", of the frozen one under
    "frozen study", or else of each pattern's reference.
    """

    strides: pd.DataFrame
    study: StudyMap | None
    comparisons: Mapping[str, Comparison]
    maps: Mapping[str, Components]
    frozen: Placement | None = None


def run(
    records: Sequence[TrialRecord], settings: MaturitySettings, _measures: Mapping[str, Measure]
) -> MaturityResult:
    reference = load_reference(settings.reference)
    every = gather(records, settings)
    strides = every.only(~every.rows["excluded"])
    likely = asked_or_nearer(strides, reference)
    notes, study = remarks.about_trials(strides), None
    if settings.mode == "auto" and strides.rows["participant"].nunique() > 1:
        try:
            study = map_study(strides, likely, settings)
        except NotAvailable as error:
            if "settings" in error.needs:
                raise
            notes.append(
                Note(f"{error} The strides are on the reference's map instead.", "warning")
            )
    frozen, likely = None, likely if study else of_patient(strides, likely)
    if reference.study and not study:
        try:
            frozen = place(strides, likely, reference.study, reference.name, settings)
            if settings.features != "all" or settings.clusters or settings.rerun:
                notes.append(Note("A frozen map keeps its own features and clusters."))
        except NotAvailable as error:
            notes.append(Note(f"{error} They are on the adults' map instead.", "warning"))
    patterns = likely
    if study:
        patterns = study.rows["compared_with"]
    elif settings.compare_with != "auto":
        patterns = pd.Series(settings.compare_with, index=likely.index)
    elif frozen:
        patterns = frozen.rows["compared_with"].combine_first(likely)
    comparisons: dict[str, Comparison] = {}
    problem = NotAvailable("These strides have no features to compare.", ("files", "channels"))
    for pattern in PATTERNS:
        if len(own := patterns.index[patterns == pattern]):
            adults = _own_adults(strides, likely == pattern) if study else None
            try:
                found = _compared(strides.only(own), pattern, adults, reference, settings)
                comparisons[pattern] = found
                notes += found.notes
            except NotAvailable as error:
                problem = error
                notes.append(Note(f"There is no deviation for {pattern}. {error}", "error"))
    if not study and not comparisons:
        raise problem
    table = _joined(every.rows, patterns, study or frozen, comparisons)
    return _result(table, study, frozen, comparisons, settings, notes)


def _own_adults(strides: Strides, of_pattern: pd.Series) -> Strides | None:
    """A study in which everybody is merely of age may be one of patients: it has no norm."""
    rows = strides.rows
    adults = strides.only(rows["adult"] & of_pattern)
    stand_out = rows["named_adult"].any() or not rows["adult"].all()
    return adults if stand_out and adults.rows["participant"].nunique() > MIN_ADULTS else None


def _compared(
    strides: Strides,
    pattern: Pattern,
    adults: Strides | None,
    reference: Reference,
    settings: MaturitySettings,
) -> Comparison:
    if adults and settings.reference is None:
        with suppress(NotAvailable):
            own, members = summarise(adults, settings.complete_pct, built_in(pattern))
            if len(members) > MIN_ADULTS:
                return compare(strides, pattern, own, "the study's adult group", settings, members)
    source = wording.BUILT_IN
    if settings.reference and pattern in reference.patterns:
        source = f"the reference “{reference.name}”"
    elif settings.reference:
        reference, source = load_reference(None), f"{source} (yours has no {pattern})"
    return compare(strides, pattern, reference.patterns[pattern], source, settings)


def _joined(
    rows: pd.DataFrame,
    patterns: pd.Series,
    study: StudyMap | Placement | None,
    comparisons: Mapping[str, Comparison],
) -> pd.DataFrame:
    """Return a row for every stride. One that is on no map says why."""
    columns = [*COMPONENTS, *JUDGED]
    parts = [found.rows for found in comparisons.values()]
    judged = pd.concat(parts) if parts else pd.DataFrame(columns=columns, dtype=float)
    table = rows.join(judged).assign(
        compared_with=patterns, cluster=np.nan, best_index_cluster=np.nan, distance_to_adult=np.nan
    )
    table = table.assign(cluster_name="", unlike_study=np.nan)
    if study:
        table[list(study.rows.columns)] = study.rows
    reasons = np.select(
        [table["excluded"], table["pc1"].isna()], ["excluded", "lacks features"], ""
    )
    return table.assign(
        cluster=table["cluster"].astype("Int64"),
        cluster_name=table["cluster_name"].fillna(""),
        best_index_cluster=table["best_index_cluster"].astype("Int64"),
        speed_covered=table["speed_covered"].astype("boolean"),
        unlike_study=table["unlike_study"].astype("boolean"),
        within_adult_range=table["within_adult_range"].astype("boolean"),
        left_out=reasons,
    )


def _result(
    table: pd.DataFrame,
    study: StudyMap | None,
    frozen: Placement | None,
    comparisons: Mapping[str, Comparison],
    settings: MaturitySettings,
    notes: list[Note],
) -> MaturityResult:
    placed = table[table["left_out"] == ""]
    sessions = tables.session_table(placed, study.ranked if study else ())
    maps = {STUDY: study.components} if study else {p: c.components for p, c in comparisons.items()}
    if frozen:
        maps = {FROZEN: frozen.study.components}
    reasons = {pattern: found.left_out for pattern, found in comparisons.items()}
    exported = {
        "maturity": table[tables.STRIDE_COLUMNS],
        "maturity_sessions": sessions,
        "maturity_pools": tables.pool_table(placed),
        "maturity_legs": leg_table(placed, comparisons),
        "maturity_features": tables.driver_table(placed, comparisons),
        "maturity_loadings": tables.loading_table(maps),
    }
    if study:
        finding, numbers = study_wording.of_study(placed, sessions, study)
        reasons = {STUDY: study.left_out, **reasons}
        notes += study.notes
        notes += _about_adults(placed, study, comparisons, settings)
        notes += wording.left_out(study.left_out, "the map")
        if study.weighted:
            text = "Each session has an equal say in the map's axes, however many strides it has."
            notes.append(Note(text))
        exported["maturity_clusters"] = tables.cluster_table(placed)
        exported["maturity_cluster_counts"] = pd.DataFrame(
            study.indices.items(), columns=["clusters", "calinski_harabasz"]
        )
    else:
        finding, numbers = wording.of_patient(placed, comparisons)
        if frozen:
            finding, numbers = placed_wording.with_place((finding, numbers), placed, frozen)
            notes += placed_wording.notes(placed, frozen)
            exported["maturity_clusters"] = tables.cluster_table(placed)
        notes += _about_patient(placed, comparisons, settings)
    exported["maturity_left_out"] = tables.left_out_table(reasons)
    references = [] if study else [found.reference for found in comparisons.values()]
    notes += remarks.mixed_markers(placed, references) + remarks.not_on_map(table)
    return MaturityResult(
        finding=finding,
        settings=settings,
        key_numbers=numbers,
        tables=exported,
        notes=tuple(dict.fromkeys(notes)),
        strides=placed,
        study=study,
        comparisons=comparisons,
        maps=maps,
        frozen=frozen,
    )


def _about_adults(
    strides: pd.DataFrame,
    study: StudyMap,
    comparisons: Mapping[str, Comparison],
    settings: MaturitySettings,
) -> list[Note]:
    adults = strides.loc[strides["adult"], "participant"].nunique()
    how = f"Put them in the group “{settings.adult_group}”, or give ages."
    notes = []
    if not adults:
        text = f"The study has no adults, so there is no distance to adults. {how}"
        notes.append(Note(text, "warning"))
    elif len(lacking := strides.loc[strides["distance_to_adult"].isna(), "compared_with"]):
        text = f"No adult of the study is {lacking.iloc[0]}, so those strides have no distance."
        notes.append(Note(text, "warning"))
    elif study.ranked and (text := study_wording.not_ranked(study)):
        notes.append(Note(text))
    if adults and not strides["named_adult"].any():
        text = (
            f"Nobody is in the group “{settings.adult_group}”, so the adults are the "
            f"{counted(adults, 'participant')} aged {settings.adult_age_years:g} or more."
        )
        notes.append(Note(text))
    if adults and not study.ranked:
        text = (
            "Distance to adults means little here, though it is exported. Read deviation instead."
        )
        notes.append(Note(text))
    sources = {found.source: None for found in comparisons.values()}
    return [*notes, Note(f"Deviation is from {' and '.join(sources)}.")] if sources else notes


def _about_patient(
    strides: pd.DataFrame, comparisons: Mapping[str, Comparison], settings: MaturitySettings
) -> list[Note]:
    notes, clustered = [], strides["cluster"].notna().any()
    if settings.compare_with == "auto" and (strides["instructed"] == "").any():
        nearer = "gait beside it on the frozen map" if clustered else "nearer reference"
        text = (
            "Where the condition says neither walking nor running, each stride is compared with "
            f"the {nearer}. A toddler's run may lie nearer to walking: enter the condition."
        )
        notes.append(Note(text))
    for pattern, found in comparisons.items():
        notes += wording.not_compared(found, pattern)
    text = (
        "Clusters and distance to adults need a study of several participants, or a frozen one, "
        "so the strides are placed on the reference's map."
    )
    return (
        [*notes, Note(text)] if strides["participant"].nunique() == 1 and not clustered else notes
    )
