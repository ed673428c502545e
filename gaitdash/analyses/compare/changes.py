"""Which differences between two sets may be called a change.

One must exceed the measure's smallest meaningful change, and survive Holm's correction. The main
measures form one family of tests and the others a second, so that a long table does not hide a
change in the measures that are read first.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from gaitdash.analyses.compare.groups import Row
from gaitdash.analyses.stiffness import ESTIMATORS
from gaitdash.numerics import FloatArray
from gaitdash.recording.events import SIDES
from gaitdash.recording.thresholds import Limit
from gaitdash.stats.dependence import Estimate
from gaitdash.stats.pooled import BOTH

ALPHA = 0.05
MAIN = (
    *("speed_m_s", "cadence_steps_min", "stride_length_m"),
    *(
        m.column
        for e in ESTIMATORS.values()
        if e.name != "k_vert"
        for m in (e.absolute, e.relative)
    ),
    *("knee_flexion_max_deg", "hip_flexion_range_deg", "ankle_dorsiflexion_max_deg", "stance_pct"),
)


@dataclass(frozen=True, eq=False)
class Change:
    """One side of one measure, from the reference set to a later one."""

    row: Row
    side: str
    estimate: Estimate
    limit: Limit | None
    p_adjusted: float = math.nan

    @property
    def smallest(self) -> float:
        """The smallest meaningful change in the measure's unit; NaN where none is known."""
        return self.limit.at(self.row.means[0][self.side].value) if self.limit else math.nan

    @property
    def is_main(self) -> bool:
        return self.row.measure.column in MAIN

    @property
    def tested(self) -> bool:
        return math.isfinite(self.estimate.half_width)

    @property
    def large(self) -> bool:
        return abs(self.estimate.value) > self.smallest

    @property
    def changed(self) -> bool:
        return self.large and self.p_adjusted < ALPHA


def judge(rows: Sequence[Row], group: int, kind: str, age_years: float | None) -> list[Change]:
    """Return every change of a group from the first, in the order of the rows."""
    found = [
        Change(row, side, estimate, row.measure.smallest_change(kind, age_years))
        for row in rows
        for side in (*SIDES, BOTH)
        if (estimate := row.change(group, side))
    ]
    for main in (True, False):
        family = [i for i, own in enumerate(found) if own.tested and own.is_main == main]
        for i, p in zip(family, holm([found[i].estimate.p for i in family]), strict=True):
            found[i] = replace(found[i], p_adjusted=float(p))
    return found


def holm(p_values: Sequence[float]) -> FloatArray:
    order, adjusted = np.argsort(p_values), np.empty(len(p_values))
    scaled = np.sort(p_values) * np.arange(len(p_values), 0, -1)
    adjusted[order] = np.minimum(np.maximum.accumulate(scaled), 1.0)
    return adjusted
