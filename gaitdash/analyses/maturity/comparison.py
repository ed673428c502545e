"""Strides against a reference: deviation, the adult range and the frozen map."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gaitdash.analyses.maturity import remarks
from gaitdash.analyses.maturity.components import COMPONENTS, Components, unwrap
from gaitdash.analyses.maturity.expectation import Expected, Sample, Scores, limits_of, mean_of
from gaitdash.analyses.maturity.norms import Norms, template_of
from gaitdash.analyses.maturity.reference import PatternReference
from gaitdash.analyses.maturity.selection import candidates, select
from gaitdash.analyses.maturity.settings import MaturitySettings, Pattern
from gaitdash.analyses.maturity.strides import Strides
from gaitdash.errors import NotAvailable
from gaitdash.numerics import BoolArray, FloatArray, IntArray
from gaitdash.recording.events import SIDES
from gaitdash.recording.notes import Note

JUDGED = (
    "deviation",
    "adult_limit",
    "within_adult_range",
    "speed_covered",
    "relative_speed",
    "drivers",
)
"""The columns that a comparison gives each stride, beside its place on the map."""

_NAMED_DRIVERS = 3
_NOT_MATCHED = "It changes with body size, follows the rule for events, or repeats another."


@dataclass(frozen=True, eq=False)
class Comparison:
    """The strides of one gait pattern against one reference, which `source` names.

    `rows` has the `JUDGED` columns and the place on the frozen map, with the index of the strides.
    `sample` and `scores` have their rows in that order. `limits` are the usual ones of the
    deviation, of a single feature and of a difference between the legs. Of the `notes`, only the
    `coverage_notes` hold for any part of the strides.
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
        """Return these strides' means, and the adults' means and SDs at their speeds."""
        speeds, expected = self.sample.speeds[at], self.expected
        return (
            mean_of(self.sample.values[at]),
            expected.mean_at(speeds).mean(axis=0),
            expected.sd * expected.widening_at(speeds).mean(),
        )

    def drivers(self, index: pd.Index) -> pd.DataFrame:
        """Return the features of these strides, furthest from the adults first.

        `value` and `z` are means over the strides, and each leg has its own beside them.
        """
        at = self.positions(index)
        z, (value, mean, sd) = self.scores.z[at], self.means(at)
        counted = np.isfinite(mean_of(self.scores.counted_at(at)))
        squares = np.nansum(z**2, axis=0) * counted
        columns = {"feature": np.array(self.expected.features), "value": value, "adult_mean": mean}
        columns |= {"adult_sd": sd, "z": mean_of(z)}
        columns["deviation_share_pct"] = 100 * squares / max(squares.sum(), 1e-30)
        sides = self.sample.rows["side"].to_numpy()[at]
        for side in SIDES:
            columns[f"{side}_value"] = mean_of(self.sample.values[at[sides == side]])
            columns[f"{side}_z"] = mean_of(z[sides == side])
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
    chosen = select(strides.matched(template_of(reference)), shared, settings.complete_pct)
    common = chosen.features
    if matched := reference.matched:
        unmatched = [name for name in shared if name not in matched.trends]
        chosen = chosen.with_gaps(shared).enough().without(unmatched, _NOT_MATCHED)
        shared = [name for name in shared if name in matched.trends]
        expected = Expected.of(matched).only(chosen.features)
    else:
        expected = Norms.of(reference, chosen.enough().features).expected
    rows, sample = chosen.strides.rows, Sample.of(chosen.strides, chosen.features)
    unwrap(sample.values, expected.curves[0], chosen.features)
    scores = expected.scores(sample)
    covered = _covered(sample, reference, expected)
    for participant, of_others in (members or {}).items():
        own = ((rows["participant"] == participant) & rows["adult"]).to_numpy()
        if own.any():
            adult = sample.only(own)
            theirs = of_others.only(chosen.features).scores(adult)
            covered[own] &= _covered(adult, reference, of_others)
            scores.z[own], scores.legs[own] = theirs.z, theirs.legs
    onto_map = _onto_map(reference, expected, common)
    summary, limits = scores.summary(), _limits(reference, scores, settings.range_pct)
    within = pd.Series(~(summary > limits).any(axis=1), index=rows.index, dtype="boolean")
    places = np.nan_to_num(scores.z) @ onto_map
    table = pd.DataFrame(places, index=rows.index, columns=list(COMPONENTS)).assign(
        deviation=summary[:, 0],
        adult_limit=limits[:, 0],
        within_adult_range=within.where(covered),
        speed_covered=covered,
        relative_speed=sample.speeds,
        drivers=_furthest(scores),
    )
    notes = remarks.against(rows.join(table), pattern, reference, source)
    coverage = remarks.coverage(len(chosen.features), len(shared), pattern)
    absent = [name for name in wanted if name not in reference.features]
    return Comparison(
        source,
        reference,
        expected,
        np.median(limits, axis=0),
        table,
        sample.compact(),
        scores,
        _adult_scores(reference, chosen.features, onto_map),
        {**chosen.left_out, **dict.fromkeys(absent, "Missing or constant in the reference.")},
        (*notes, *coverage),
        tuple(coverage),
    )


def _covered(sample: Sample, reference: PatternReference, expected: Expected) -> BoolArray:
    """Say for each stride whether its trial's mean speed is known to be covered."""
    if reference.matched:
        return sample.in_trials_between(sample.speeds, expected.speeds)
    if span := reference.covered_speeds_m_s:
        return sample.in_trials_between(sample.rows["speed_m_s"].to_numpy(), span)
    return np.ones(len(sample.rows), dtype=bool)


def _limits(reference: PatternReference, scores: Scores, range_pct: float) -> FloatArray:
    """Return each stride's three limits. An unmatched reference limits only the deviation."""
    if reference.matched:
        return limits_of(reference.matched, range_pct, np.isfinite(scores.counted).sum(axis=1))
    limit = Norms.of(reference, scores.features).limit(range_pct)
    return np.tile([limit, np.inf, np.inf], (len(scores.z), 1))


def _onto_map(reference: PatternReference, expected: Expected, common: Sequence[str]) -> FloatArray:
    """Return what turns z-scores into places, from the features that all strides have in `common`.

    Least squares keeps the map's axes where some of its features are missing.
    """
    every = zip(reference.mapped, reference.vectors, strict=True)
    vectors = {name: vector for name, vector in every if name in common}
    if len(vectors) < len(COMPONENTS):
        raise NotAvailable(
            "Too few of these strides' features are free of body size. Enter the leg length and "
            "the speed, or add markers on the pelvis and legs.",
            ("leg_length_m", "speed_m_s", "files"),
        )
    onto_map = np.linalg.pinv([vectors.get(name, (0, 0, 0)) for name in expected.features]).T
    if matched := reference.matched:
        scales = expected.sd / [matched.trends[name].map_sd or 1 for name in expected.features]
        onto_map *= scales[:, None]
    return np.asarray(onto_map)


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
