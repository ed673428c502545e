"""Strides against a reference: deviation, the adult range and the frozen map."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gaitdash.analyses.features.catalogue import PLACEMENT_BOUND, SYNERGY_COLUMNS
from gaitdash.analyses.maturity import remarks
from gaitdash.analyses.maturity.components import COMPONENTS, Components
from gaitdash.analyses.maturity.norms import Norms, deviation, template_of
from gaitdash.analyses.maturity.reference import PatternReference, Reference, load_reference
from gaitdash.analyses.maturity.selection import candidates, select
from gaitdash.analyses.maturity.settings import PATTERNS, MaturitySettings, Pattern
from gaitdash.analyses.maturity.strides import Strides
from gaitdash.numerics import FloatArray
from gaitdash.recording.notes import Note

COMMON_Z, UNUSUAL_Z = 5, 7
"""Of a hundred features, a healthy person's furthest seldom passes the first in the reference's
own lab. One is named only beyond the second."""

_NAMED_DRIVERS = 3
_FOLLOWS_EVENT_RULE = "toe_off_direction_rad"


@dataclass(frozen=True, eq=False)
class Comparison:
    """The strides of one gait pattern against one reference, which `source` names.

    `rows` has `deviation`, `adult_limit`, `speed_covered`, `drivers` and the place on the frozen
    map, and `z_scores` a column per feature of `norms`. Both have the index of the strides. Of
    the `notes`, only the `coverage_notes` hold for any part of them.
    """

    source: str
    reference: PatternReference
    norms: Norms
    limit: float
    rows: pd.DataFrame
    z_scores: pd.DataFrame
    adult_scores: FloatArray
    left_out: Mapping[str, str]
    notes: tuple[Note, ...]
    coverage_notes: tuple[Note, ...]

    @property
    def components(self) -> Components:
        frozen = self.reference
        return Components(frozen.features, np.array(frozen.vectors), np.array(frozen.variances))

    def drivers(self, index: pd.Index | None = None) -> pd.DataFrame:
        """Return the features of these strides, or of all, furthest from the adults first.

        `value` and `z` are means over the strides.
        """
        z = (self.z_scores if index is None else self.z_scores.loc[index]).to_numpy(dtype=float)
        squares = (z**2).sum(axis=0)
        table = pd.DataFrame(
            {
                "feature": self.norms.features,
                "value": self.norms.mean + z.mean(axis=0) * self.norms.sd,
                "adult_mean": self.norms.mean,
                "adult_sd": self.norms.sd,
                "z": z.mean(axis=0),
                "deviation_share_pct": 100 * squares / max(squares.sum(), 1e-300),
            }
        )
        return table.sort_values("z", key=abs, ascending=False, ignore_index=True)

    def unusual_feature(self, strides: pd.DataFrame) -> pd.Series | None:
        """Return the row of `drivers` that may be named, if there is one.

        It lies further out than any feature of the reference's own adults, and does not merely
        follow the lab.
        """
        doubtful = {_FOLLOWS_EVENT_RULE}
        if remarks.other_marker_sets(strides, self.reference):
            doubtful |= PLACEMENT_BOUND
        table = self.drivers(strides.index)
        limit = max(UNUSUAL_Z, self.norms.largest_held_out_z())
        table = table[(table["z"].abs() > limit) & ~table["feature"].isin(doubtful)]
        return table.iloc[0] if len(table) else None


def compare(
    strides: Strides,
    pattern: Pattern,
    reference: PatternReference,
    source: str,
    settings: MaturitySettings,
    members: Sequence[str] = (),
) -> Comparison:
    """`members` are the participants behind the reference: each is judged by the others alone."""
    wanted = candidates(settings)
    absent = [name for name in wanted if name not in reference.features]
    shared = [name for name in wanted if name in reference.features]
    chosen = select(strides.matched(template_of(reference)), shared, settings.complete_pct).enough()
    rows, norms = chosen.strides.rows, Norms.of(reference, chosen.features)
    z, limit = norms.z_scores_of(chosen.strides), norms.limit(settings.range_pct)
    limits = np.full(len(z), limit)
    for adult, participant in enumerate(members):
        own = ((rows["participant"] == participant) & rows["adult"]).to_numpy()
        others = norms.without(adult)
        z[own] = others.z_scores_of(chosen.strides.only(own))
        limits[own] = others.limit(settings.range_pct)
    # Least squares keeps the map's axes where some of its features are missing.
    vectors = np.array(reference.vectors)[[reference.features.index(f) for f in chosen.features]]
    onto_map = np.linalg.pinv(vectors).T
    furthest = (np.argsort(-np.abs(stride))[:_NAMED_DRIVERS].tolist() for stride in z)
    drivers = ["; ".join(chosen.features[k] for k in columns) for columns in furthest]
    table = pd.DataFrame(z @ onto_map, index=rows.index, columns=list(COMPONENTS)).assign(
        deviation=deviation(z),
        adult_limit=limits,
        drivers=drivers,
        speed_covered=remarks.speed_covered(rows, reference),
    )
    notes = remarks.against(rows.join(table["speed_covered"]), pattern, reference, source)
    coverage = remarks.coverage(len(chosen.features), len(shared), pattern)
    return Comparison(
        source,
        reference,
        norms,
        limit,
        table,
        pd.DataFrame(
            z.astype(np.float32), index=rows.index, columns=list(chosen.features), copy=False
        ),
        norms.z_scores(norms.means) @ onto_map,
        {**chosen.left_out, **dict.fromkeys(absent, "Missing or constant in the reference.")},
        (*notes, *coverage),
        tuple(coverage),
    )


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
