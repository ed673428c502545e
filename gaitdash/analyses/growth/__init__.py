"""Growth charts: is this walk usual at this age?"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from gaitdash.analyses.base import Result, StudyAnalysis, TrialRecord
from gaitdash.analyses.growth import placing, variability, wording
from gaitdash.analyses.growth.measures import PERCENTILE, SCALED, VARIABILITY
from gaitdash.errors import NotAvailable
from gaitdash.recording.frozen import Frozen
from gaitdash.recording.measures import Measure
from gaitdash.recording.notes import Note

_COLUMNS = [
    *("participant", "session", "condition", "measure", "value", "age_years", "percentile"),
    *("z", "p5", "p50", "p95", "unusual", "n_strides", "series_strides", "reason", "caution"),
]


class GrowthSettings(Frozen):
    """The rules are those that the charts were fitted with, so there is nothing to set."""


@dataclass(frozen=True, eq=False, kw_only=True)
class GrowthResult(Result):
    """`rows` is the table "growth", with `session_key` and three more columns.

    `main` marks the condition that stands for its visit, `assumed` that walking overground was
    taken on trust, and `need` names the value that would give a missing percentile.
    """

    rows: pd.DataFrame

    @classmethod
    def of(cls, rows: pd.DataFrame, settings: Frozen) -> "GrowthResult":
        if (latest := _latest(rows)) is None:
            main = rows[rows["main"]]
            finding = wording.of_study(main)
            notes = [*map(Note, wording.lacks_of_study(main)), *wording.cautions(rows)]
        else:
            finding, notes = wording.of_condition(latest), wording.cautions(latest)
            if latest["percentile"].notna().any():
                notes = [*map(Note, wording.lacks(latest)), *notes]
        table = rows[_COLUMNS].assign(unusual=rows["unusual"].astype("boolean"))
        table.loc[table["percentile"].isna(), "unusual"] = pd.NA
        return cls(
            finding=finding,
            stands_out=(finding,) if latest is not None and latest["unusual"].any() else (),
            settings=settings,
            tables={"growth": table},
            notes=tuple(notes),
            rows=rows,
        )

    @property
    def visits(self) -> pd.DataFrame:
        """The rows of each visit's main condition, the youngest first."""
        main = self.rows[self.rows["main"]]
        return main.sort_values("age_years", kind="stable", na_position="first")

    @property
    def latest(self) -> pd.DataFrame | None:
        """The rows that the finding describes, or None if it is about several participants."""
        return _latest(self.rows)


def _latest(rows: pd.DataFrame) -> pd.DataFrame | None:
    if rows["participant"].nunique() > 1:
        return None
    main = rows[rows["main"]].sort_values("age_years", kind="stable", na_position="first")
    placed = main.dropna(subset="percentile")
    return main[main["session_key"] == (placed if len(placed) else main)["session_key"].iloc[-1]]


def run(
    records: Sequence[TrialRecord], settings: GrowthSettings, _measures: Mapping[str, Measure]
) -> GrowthResult:
    visits: dict[str, list[TrialRecord]] = defaultdict(list)
    for record in records:
        if record.pool:
            visits[record.session_key].append(record)
    if not visits:
        raise NotAvailable("No trial has strides to place on the charts.", ("events",))
    rows = [row for trials in visits.values() for row in placing.visit_rows(trials)]
    return GrowthResult.of(pd.DataFrame(rows), settings)


def _method(_settings: GrowthSettings) -> str:
    return (
        "Percentiles are among healthy children of the same age who walk overground at their own "
        "pace. Cadence, step length (half a stride) and speed rest on 145 children of three labs "
        "and, unless scaled by leg length, on published means and SDs by age; their bands include "
        "the differences between labs. Stride-time variability rests on 33 children of one study, "
        "who walked for eight minutes. It is the SD of stride time within each walk over the mean, "
        f"from at least {placing.FEWEST_FOR_VARIABILITY} strides, without those beyond "
        f"{variability.OUTLIER_SD} SD of the central 90%. A walk of {variability.LONG_WALK_S} s or "
        f"more also loses its first {variability.WARM_UP_S} s, and {variability.MARGIN_S} s at its "
        "end and round each pause. Shorter walks vary less, and are compared with equally short "
        "pieces of the reference walks. A measure stands out below the 1st or above the 99th "
        "percentile. The typical ranges of the spatiotemporal parameters differ: they hold 19 "
        "people in 20, and judge cadence and step length at the speed walked."
    )


ANALYSIS = StudyAnalysis(
    name="growth",
    title="Growth charts",
    settings=GrowthSettings,
    measures=(VARIABILITY, *SCALED, PERCENTILE),
    method=_method,
    sources=(
        "Hausdorff JM, Zemany L, Peng CK, Goldberger AL (1999). Maturation of gait dynamics: "
        "stride-to-stride variability and its temporal organization in children. J Appl Physiol "
        "86, 1040–1047.",
        "Pinzone O, Schwartz MH, Thomason P, Baker R (2014). The comparison of normative reference "
        "data from different gait analysis services. Gait Posture 40, 286–290.",
        "Gouelle A. A compilation of published spatiotemporal norms by age, as distributed with "
        "pyCGM2.",
    ),
    run=run,
)
