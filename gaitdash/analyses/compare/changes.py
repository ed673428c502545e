"""Which differences between two sets may be called a change.

One must exceed the measure's smallest meaningful change, and survive Holm's correction. The main
measures form one family of tests and the others a second, so that a long table does not hide a
change in the measures that are read first. The Gait Profile Score, the GDI and the rest of the
profile are a family each, so the other verdicts do not depend on whether the gait model ran.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from gaitdash.analyses.compare.groups import Row
from gaitdash.analyses.compare.measures import PROFILE
from gaitdash.analyses.gait_model.scores import GDI, GPS
from gaitdash.analyses.stiffness import ESTIMATORS
from gaitdash.recording.events import SIDES
from gaitdash.recording.thresholds import Limit
from gaitdash.stats.dependence import Estimate
from gaitdash.stats.groups import holm
from gaitdash.stats.pooled import BOTH

ALPHA = 0.05
_OF_BOTH_LEGS = ("speed_m_s", "cadence_steps_min", "stride_length_m")
"""Left and right strides overlap, so these are the same for either leg."""
_STIFFNESS = [e for e in ESTIMATORS.values() if e.name != "k_vert"]
MAIN = (
    *_OF_BOTH_LEGS,
    *(measure.column for e in _STIFFNESS for measure in (e.absolute, e.relative)),
    *("knee_flexion_max_deg", "stance_pct"),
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
    def family(self) -> str:
        if self.row.theme == PROFILE:
            return self.row.measure.column if self.row.measure in (GPS, GDI) else PROFILE
        return "main" if self.is_main else "others"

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
    for name in {own.family for own in found}:
        family = [i for i, own in enumerate(found) if own.tested and own.family == name]
        tests = {i: _test_of(found, i) for i in family}
        counted = list(dict.fromkeys(tests.values()))
        adjusted = dict(zip(counted, holm([found[i].estimate.p for i in counted]), strict=True))
        for i, test in tests.items():
            found[i] = replace(found[i], p_adjusted=max(float(adjusted[test]), found[i].estimate.p))
    return found


def _test_of(found: Sequence[Change], index: int) -> int:
    """A measure of the whole stride is tested once, on both legs where that can be done."""
    row = found[index].row
    both = (i for i, c in enumerate(found) if c.row is row and c.side == BOTH and c.tested)
    return next(both, index) if row.measure.column in _OF_BOTH_LEGS else index
