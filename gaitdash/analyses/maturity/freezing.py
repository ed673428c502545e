"""From a study's strides to a reference."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

from gaitdash.analyses.base import TrialRecord
from gaitdash.analyses.features import FEATURES
from gaitdash.analyses.features.catalogue import SYNERGY_COLUMNS
from gaitdash.analyses.maturity import remarks
from gaitdash.analyses.maturity.components import (
    Components,
    centres,
    principal_components,
    unwrapped,
    varies,
)
from gaitdash.analyses.maturity.expectation import COMPARED, Expected, Sample
from gaitdash.analyses.maturity.fitting import calibrated, rounded
from gaitdash.analyses.maturity.frozen_study import FrozenStudy
from gaitdash.analyses.maturity.matched import Matched
from gaitdash.analyses.maturity.norms import Norms, deviation
from gaitdash.analyses.maturity.patterns import asked_or_nearer
from gaitdash.analyses.maturity.reference import (
    MIN_ADULTS,
    Adult,
    PatternReference,
    Reference,
    Span,
    built_in,
    load_reference,
)
from gaitdash.analyses.maturity.selection import CONSTANT, select
from gaitdash.analyses.maturity.settings import PATTERNS, MaturitySettings, Pattern
from gaitdash.analyses.maturity.strides import Strides, gather
from gaitdash.analyses.maturity.study_freezing import freeze_study
from gaitdash.errors import NotAvailable
from gaitdash.numerics import FloatArray
from gaitdash.recording.notes import Note
from gaitdash.wording import listed

_CHILDREN = r"child|toddler|infant|\bkid|\bbab(?:y|ies)|adolescent|teen|pa?ediatric"


def freeze(
    records: Sequence[TrialRecord],
    name: str,
    settings: MaturitySettings | None = None,
    *,
    adults_only: bool = False,
    whole: bool | None = None,
) -> tuple[Reference, list[Note]]:
    """Summarise these trials as a reference, and say what is doubtful about it.

    A study that is frozen `whole` keeps its map and clusters, and its adults alone give the adult
    range. By default that is done for one with children, unless it is `adults_only`. Otherwise
    everybody's strides count toward the range.
    """
    settings = settings or MaturitySettings()
    strides = gather(records, settings)
    strides = strides.only(~strides.rows["excluded"])
    rows, notes, study = strides.rows, remarks.about_trials(strides), None
    young = rows["age_years"] < settings.adult_age_years
    if whole or (whole is None and not adults_only and _has_children(rows, settings)):
        likely = asked_or_nearer(strides, load_reference(settings.reference))
        study = freeze_study(strides, likely, settings)
        notes += _about_study(study)
        strides = strides.only(rows["adult"] & ~young)
    elif adults_only:
        strides = strides.only(rows["adult"])
    if strides.rows.empty and not study:
        raise NotAvailable(
            f"Nobody here is in the group “{settings.adult_group}” or known to be "
            f"{settings.adult_age_years:g} or older. Give groups or ages, or freeze everyone."
        )
    frozen, doubts = _ranges(strides, settings)
    notes += doubts
    if not frozen and not study:
        reasons = " ".join(note.text for note in notes if note.level == "error")
        raise NotAvailable(reasons or "These trials have too few features.", ("files",))
    if not frozen:
        notes.append(
            Note("The built-in adults give the adult range, as children never do.", "warning")
        )
    if len(counted := strides.rows.loc[young[strides.rows.index], "participant"]):
        text = f"Not everyone is an adult: {listed(sorted(set(counted)), 3)}. Their strides count."
        notes.append(Note(text, "warning"))
    return Reference(name=name, patterns=frozen, study=study), notes


def has_children(records: Sequence[TrialRecord], settings: MaturitySettings) -> bool:
    return _has_children(gather(records, settings).rows.query("not excluded"), settings)


def _has_children(rows: pd.DataFrame, settings: MaturitySettings) -> bool:
    """Without an age, a child's group says so, or differs from that of the named adults."""
    group, young = rows["group"].str.casefold(), rows["age_years"] < settings.adult_age_years
    by_group = group.str.contains(_CHILDREN) | ((group != "") & rows["named_adult"].any())
    return bool((~rows["adult"] & (young | (by_group & rows["age_years"].isna()))).any())


def _about_study(study: FrozenStudy) -> list[Note]:
    texts = [
        f"A distance to adults in {pattern} will mean little, since {reason}."
        for pattern, reason in study.unranked.items()
        if reason
    ]
    if len(study.names) == 1:
        texts.append("The study has one cluster, so a new child will be put in no group.")
    elif study.doubt:
        texts.append(f"The study's clusters {study.doubt}.")
    return [Note(text, "warning") for text in texts]


def _ranges(
    strides: Strides, settings: MaturitySettings
) -> tuple[dict[Pattern, PatternReference], list[Note]]:
    patterns = asked_or_nearer(strides)
    frozen: dict[Pattern, PatternReference] = {}
    notes = []
    for pattern in PATTERNS:
        if (own := patterns == pattern).any():
            try:
                frozen[pattern], _ = summarise(
                    strides.only(own), settings.complete_pct, built_in(pattern)
                )
                notes += remarks.few_adults(frozen[pattern], pattern)
            except NotAvailable as error:
                notes.append(Note(f"There is no {pattern} reference. {error}", "error"))
    return frozen, notes


def summarise(
    strides: Strides, complete_pct: float, prior: Matched | None
) -> tuple[PatternReference, dict[str, Expected]]:
    """Return the reference of one gait pattern, and for each of its adults what the others expect.

    `prior` is the built-in reference's, on which few adults lean.
    """
    template = strides.template()
    chosen = select(strides.matched(template), list(FEATURES), complete_pct).enough()
    rows = chosen.strides.rows
    people = rows.groupby("participant").indices
    if len(people) < MIN_ADULTS:
        raise NotAvailable(
            f"A reference needs at least {MIN_ADULTS} participants, and there "
            f"{'is' if len(people) == 1 else 'are'} {len(people)}.",
            ("files",),
        )
    # What varies in one adult alone would have no SD once that adult is left out.
    values = chosen.strides.matrix(chosen.features)
    values = unwrapped(values, centres(values, chosen.features), chosen.features)
    ends = np.array([(values[own].min(axis=0), values[own].max(axis=0)) for own in people.values()])
    others = (np.concatenate(np.delete(ends, k, axis=0)) for k in range(len(ends)))
    lively = [varies(rest, chosen.features) for rest in others]
    steady = np.array(chosen.features)[~np.all(lively, axis=0)].tolist()
    features = chosen.without(steady, CONSTANT).enough().features
    values = chosen.strides.matrix(features)
    each = np.array([centres(values[own], features) for own in people.values()])
    values = unwrapped(values, centres(each, features), features)
    # In order of their figures, so that a place in the file does not tell who it is.
    names = sorted(people, key=lambda name: rounded(values[people[name]].mean(axis=0)))
    parts = [values[people[name]] for name in names]
    means, sds = np.array([p.mean(axis=0) for p in parts]), np.array([p.std(axis=0) for p in parts])
    norms = Norms(features, means, sds)
    scores = [norms.z_scores(part) for part in parts]
    covariance = np.sum([z.T @ z / len(z) for z in scores], axis=0) / len(scores)
    matched, components = None, principal_components(covariance, features)
    of_others = {str(name): norms.without(k).expected for k, name in enumerate(names)}
    with suppress(NotAvailable):
        matched, components, of_others = _at_speed(chosen.strides, norms, prior)
    logs = [np.log(deviation(norms.without(k).z_scores(p)) + 1e-9) for k, p in enumerate(parts)]
    within = [log.var(ddof=1) for log in logs if len(log) > 1]
    adults = [_adult(rows.iloc[people[name]], means[k], sds[k]) for k, name in enumerate(names)]
    reference = PatternReference.model_validate(
        {
            "features": features,
            "adults": adults,
            "vectors": [rounded(row) for row in components.vectors],
            "variances": rounded(components.variances),
            "stride_spread": round(float(np.sqrt(np.mean(within or [0]))), 4),
            "template": dict(zip(template.muscles, map(rounded, template.weights), strict=True))
            if template and not set(features).isdisjoint(SYNERGY_COLUMNS)
            else {},
            "marker_sets": sorted(set(rows["marker_set"]) - {""}),
            "ages_years": _span(rows["age_years"]),
            "simulated": bool(rows["simulated"].any()),
            "matched": matched,
        }
    )
    return reference, of_others


def _at_speed(
    strides: Strides, norms: Norms, prior: Matched | None
) -> tuple[Matched, Components, dict[str, Expected]]:
    about = {f: mean for f, mean in zip(norms.features, norms.mean, strict=True) if f in COMPARED}
    adults = Sample.of(strides, list(about))
    adults = adults.only(np.isfinite(adults.speeds))
    if adults.rows["participant"].nunique() < MIN_ADULTS:
        raise NotAvailable("Too few adults have a known speed and leg length.")
    return calibrated(adults, np.array(list(about.values())), prior)


def _adult(rows: pd.DataFrame, mean: FloatArray, sd: FloatArray) -> Adult:
    leg_m = float(rows["leg_length_m"].mean())
    return Adult(
        strides=len(rows),
        mean=rounded(mean),
        sd=rounded(sd),
        speeds_m_s=_span(rows["speed_m_s"]),
        leg_length_m=None if np.isnan(leg_m) else round(leg_m, 2),
    )


def _span(values: pd.Series) -> Span | None:
    return (round(values.min(), 2), round(values.max(), 2)) if values.notna().any() else None
