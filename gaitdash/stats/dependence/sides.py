"""Left against right, beside what healthy people show.

Nearly everybody has a side difference that enough strides will detect. One is called marked only
if it is both outside the healthy range and unlikely to be chance.
"""

import math
from dataclasses import dataclass, replace

from gaitdash.recording.events import SIDES
from gaitdash.recording.measures import Measure
from gaitdash.recording.thresholds import Limit
from gaitdash.stats.dependence.interval import difference
from gaitdash.stats.dependence.series import Summary

FEWEST_STRIDES = 3


@dataclass(frozen=True)
class SideGap:
    """The means of both sides, the p-value of their difference, and its healthy limit."""

    measure: Measure
    left: float
    right: float
    gap: float
    p: float
    limit: Limit | None

    @classmethod
    def of(cls, found: Summary, kind: str) -> "SideGap | None":
        """A trial too short to show how its strides depend on each other gets Welch's test."""
        if not (sides := found.asymmetry):
            return None
        left, right = (found.sides[side] for side in SIDES)
        gap = sides.difference
        if not math.isfinite(gap.se) and min(left.n, right.n) >= FEWEST_STRIDES:
            gap = replace(difference(left.naive, right.naive), value=gap.value)
        limit = found.measure.side_limit(kind)
        return cls(found.measure, sides.left, sides.right, gap.value, gap.p, limit)

    @property
    def higher(self) -> str:
        return "left" if self.gap > 0 else "right"

    @property
    def excess(self) -> float:
        """The difference in units of the healthy limit; NaN where there is none."""
        if not self.limit:
            return math.nan
        allowed = self.limit.at(min(self.left, self.right))
        return abs(self.gap) / allowed if allowed else math.inf

    @property
    def amount(self) -> str:
        """Return "6%" or "3.2°". A relative limit makes it a share of the lower side."""
        lower = min(self.left, self.right)
        if self.limit and self.limit.relative and lower > 0:
            return _percent(abs(self.gap) / lower)
        return self.measure.gap_text(abs(self.gap))

    @property
    def standing(self) -> str:
        """Return "within the healthy range of up to 15%", or "outside" it."""
        if not self.limit:
            return ""
        size = self.limit.size
        most = _percent(size) if self.limit.relative else self.measure.gap_text(size)
        return f"{'outside' if self.excess > 1 else 'within'} the healthy range of up to {most}"

    def clause(self, more: str = "") -> str:
        """Compare the sides. `more` is a comparative such as "stiffer"."""
        if more and self.limit and self.limit.relative:
            said = f"the {self.higher} leg is {self.amount} {more}"
        else:
            said = f"it is {self.amount} higher on the {self.higher}"
        return f"{said}, {self.standing or 'and no healthy range is known for that'}"


def _percent(share: float) -> str:
    return f"{100 * share:.{0 if share >= 0.02 else 1}f}%"
