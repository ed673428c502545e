"""Strides against a reference: deviation, the adult range and the frozen map."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gaitdash.analyses.features.catalogue import SYNERGY_COLUMNS
from gaitdash.analyses.maturity import remarks
from gaitdash.analyses.maturity.components import COMPONENTS, Components, unwrap
from gaitdash.analyses.maturity.expectation import Expected, Sample, Scores, limits_of
from gaitdash.analyses.maturity.norms import Norms, template_of
from gaitdash.analyses.maturity.reference import PatternReference, Reference, load_reference
from gaitdash.analyses.maturity.selection import Selection, candidates, select
from gaitdash.analyses.maturity.settings import PATTERNS, MaturitySettings, Pattern
from gaitdash.analyses.maturity.strides import Strides
from gaitdash.errors import NotAvailable
from gaitdash.numerics import FloatArray, IntArray
from gaitdash.recording.notes import Note

JUDGED = ("deviation", "adult_limit", "within_adult_range", "speed_covered", "drivers")
"""The columns that a comparison gives each stride, beside its place on the map."""

_NAMED_DRIVERS = 3
_NOT_MATCHED = "It changes with body size, follows the rule for events, or repeats another."


@dataclass(frozen=True, eq=False)
class Comparison:
    """The strides of one gait pattern against one reference, which `source` names.

    `rows` has the `JUDGED` columns and the place on the frozen map, with the index of the strides.
    `sample` and `scores` have their rows in that order. `limits` are those of the deviation, of a
    single feature and of a difference between the legs. Of the `notes`, only the `coverage_notes`
    hold for any part of the strides.
    """

    source: str
    reference: PatternReference
    expected: Expected
    limits: FloatArray
    rows: pd.DataFrame
    sample: Sample
    scores: Scores
    adult_scores: FloatArray
    left_out: Mapping[str, str]
    notes: tuple[Note, ...]
    coverage_notes: tuple[Note, ...]

    @property
    def limit(self) -> float:
        return float(self.limits[0])

    @property
    def components(self) -> Components:
        frozen = self.reference
        return Components(frozen.mapped, np.array(frozen.vectors), np.array(frozen.variances))

    def positions(self, index: pd.Index) -> IntArray:
        return self.rows.index.get_indexer(index)

    def means(self, at: IntArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Return these strides' mean of each feature, and the adults' mean and SD at their speeds."""
        speeds, expected = self.sample.speeds[at], self.expected
        return (
            self.sample.values[at].mean(axis=0),
            expected.mean_at(speeds).mean(axis=0),
            expected.sd * expected.widening_at(speeds).mean(),
        )

    def drivers(self, index: pd.Index | None = None) -> pd.DataFrame:
        """Return the features of these strides, or of all, furthest from the adults first.

        `value` and `z` are means over the strides, and each leg has its own beside them.
        """
        at = np.arange(len(self.rows)) if index is None else self.positions(index)
        z, (value, mean, sd) = self.scores.z[at], self.means(at)
        counted = self.scores.calibrated[at].all(axis=0)
        squares = (z**2).sum(axis=0) * counted
        columns = {"feature": np.array(self.expected.features), "value": value, "adult_mean": mean}
        columns |= {"adult_sd": sd, "z": z.mean(axis=0)}
        columns["deviation_share_pct"] = 100 * squares / max(squares.sum(), 1e-30)
        for side in ("left", "right"):
            own = self.sample.rows["side"].to_numpy()[at] == side
            share = own / own.sum() if own.any() else np.full(len(own), np.nan)
            columns |= {f"{side}_value": share @ self.sample.values[at], f"{side}_z": share @ z}
        order = np.argsort(-np.abs(columns["z"]), kind="stable")
        return pd.DataFrame({name: own[order[counted[order]]] for name, own in columns.items()})


def compare(
    strides: Strides,
    pattern: Pattern,
    reference: PatternReference,
    source: str,
    settings: MaturitySettings,
    members: Mapping[str, Expected] | None = None,
) -> Comparison:
    """`members` are the participants behind the reference, each with what the others expect."""
    wanted = candidates(settings)
    shared = [name for name in wanted if name in reference.features]
    chosen = select(strides.matched(template_of(reference)), shared, settings.complete_pct).enough()
    if reference.matched:
        unmatched = [name for name in shared if name not in reference.matched.trends]
        chosen = chosen.without(unmatched, _NOT_MATCHED)
        shared = [name for name in shared if name not in unmatched]
    expected, limits, scale = _expectation(reference, chosen, settings)
    rows, sample = chosen.strides.rows, Sample.of(chosen.strides, chosen.features)
    unwrap(sample.values, expected.curves[0], chosen.features)
    scores = expected.scores(sample)
    for participant, of_others in (members or {}).items():
        own = ((rows["participant"] == participant) & rows["adult"]).to_numpy()
        if own.any():
            theirs = of_others.only(chosen.features).scores(sample.only(own))
            scores.z[own], scores.legs[own] = theirs.z, theirs.legs
    onto_map = _onto_map(reference, chosen.features, expected.sd / scale)
    summary, covered = scores.summary(), remarks.speed_covered(rows, sample.speeds, reference)
    within = pd.Series(~(summary > limits).any(axis=1), index=rows.index, dtype="boolean")
    table = pd.DataFrame(scores.z @ onto_map, index=rows.index, columns=list(COMPONENTS)).assign(
        deviation=summary[:, 0],
        adult_limit=limits[0],
        within_adult_range=within.where(covered),
        speed_covered=covered,
        drivers=_furthest(scores),
    )
    notes = remarks.against(rows.join(table["speed_covered"]), pattern, reference, source)
    coverage = remarks.coverage(len(chosen.features), len(shared), pattern)
    absent = [name for name in wanted if name not in reference.features]
    return Comparison(
        source,
        reference,
        expected,
        limits,
        table,
        sample.compact(),
        scores,
        _adult_scores(reference, chosen.features, onto_map),
        {**chosen.left_out, **dict.fromkeys(absent, "Missing or constant in the reference.")},
        (*notes, *coverage),
        tuple(coverage),
    )


def _expectation(
    reference: PatternReference, chosen: Selection, settings: MaturitySettings
) -> tuple[Expected, FloatArray, FloatArray]:
    """Return what is expected of these features, the three limits, and the SDs of the map.

    A reference that is not matched to speed limits only the deviation.
    """
    features = chosen.features
    if not (matched := reference.matched):
        norms = Norms.of(reference, features)
        limits = np.array([norms.limit(settings.range_pct), np.inf, np.inf])
        return norms.expected, limits, norms.sd
    if len(set(features) & set(matched.mapped)) < len(COMPONENTS):
        raise NotAvailable(
            "Too few of these strides' features are free of body size. Enter the leg length and "
            "the speed, or add markers on the pelvis and legs.",
            ("leg_length", "speed", "files"),
        )
    scale = np.array([matched.trends[name].map_sd or 1 for name in features])
    limits = limits_of(matched, settings.range_pct, len(features))
    return Expected.of(matched).only(features), limits, scale


def _onto_map(
    reference: PatternReference, features: tuple[str, ...], scale: FloatArray
) -> FloatArray:
    """Least squares keeps the map's axes where some of its features are missing."""
    vectors = dict(zip(reference.mapped, reference.vectors, strict=True))
    known = np.array([vectors.get(name, (0, 0, 0)) for name in features])
    return np.asarray(np.linalg.pinv(known).T * scale[:, None])


def _adult_scores(
    reference: PatternReference, features: tuple[str, ...], onto_map: FloatArray
) -> FloatArray:
    if reference.matched:
        return np.array(reference.matched.people)
    norms = Norms.of(reference, features)
    return np.asarray(norms.z_scores(norms.means) @ onto_map)


def _furthest(scores: Scores) -> list[str]:
    sizes = np.nan_to_num(np.fmax(np.abs(scores.counted), scores.legs))
    furthest = (np.argsort(-stride)[:_NAMED_DRIVERS].tolist() for stride in sizes)
    return ["; ".join(scores.features[k] for k in columns) for columns in furthest]


def asked_or_nearer(strides: Strides, reference: Reference | None = None) -> pd.Series:
    """Return each stride's instructed gait pattern, else that of the nearer reference.

    Flight takes no part in the choice, since a toddler's run has none. A reference with only
    one pattern leaves the choice to the built-in adults. A stride without features gets "".
    """
    patterns = strides.rows["instructed"].copy()
    if not (open_ := (patterns == "").to_numpy()).any():
        return patterns
    both = (
        reference if reference and len(reference.patterns) > 1 else load_reference(None)
    ).patterns
    features = [
        name
        for name in both["walking"].features
        if name in both["running"].features
        and name not in ("flight_pct", "double_support_pct", *SYNERGY_COLUMNS)
    ]
    walking, running = (
        np.nansum(Norms.of(both[pattern], features).z_scores_of(strides.only(open_)) ** 2, axis=1)
        for pattern in PATTERNS
    )
    patterns[open_] = np.select([walking < running, running < walking], list(PATTERNS), "")
    return patterns
