"""How a table column is named and shown, and what it is judged against."""

import math
from dataclasses import dataclass

from gaitdash.recording import thresholds
from gaitdash.recording.thresholds import HealthyRange, Limit


@dataclass(frozen=True)
class Measure:
    """A column, whose values are in `unit`.

    People read it multiplied by `scale`, in `shown_unit`, with `digits` decimals. A measure
    that wraps round has a `period`, in `unit`. One that is `like` another column shares that
    column's thresholds.
    """

    column: str
    label: str
    unit: str = ""
    digits: int = 2
    scale: float = 1.0
    shown_unit: str = ""
    period: float | None = None
    description: str = ""
    like: str = ""

    @property
    def display_unit(self) -> str:
        return self.shown_unit or self.unit

    @property
    def title(self) -> str:
        """The label with its unit, for an axis or a table header."""
        return f"{self.label} ({self.display_unit})" if self.display_unit else self.label

    def number(self, value: float) -> str:
        """Return the value as people read it, without the unit."""
        return f"{value * self.scale:z.{self.digits}f}" if math.isfinite(value) else "n/a"

    def text(self, value: float) -> str:
        """Return the value as people read it, such as "11.6 kN/m"."""
        if not math.isfinite(value):
            return "not available"
        gap = "" if self.display_unit in ("", "%", "°") else " "
        return f"{self.number(value)}{gap}{self.display_unit}"

    def gap_text(self, value: float) -> str:
        """Return a difference as people read it. Two percentages differ by percentage points."""
        points = self.display_unit == "%"
        return f"{self.number(value)} percentage points" if points else self.text(value)

    def smallest_change(self, kind: str, age_years: float | None = None) -> Limit | None:
        """Return the smallest meaningful change in a gait of this kind, with its source."""
        return thresholds.smallest_change(self.like or self.column, kind, age_years)

    def side_limit(self, kind: str) -> Limit | None:
        """Return how far the sides of healthy people differ, with its source."""
        return thresholds.side_limit(self.like or self.column, kind)

    def healthy(self, kind: str) -> HealthyRange | None:
        """Return the range of healthy adults' means, with its source."""
        return thresholds.healthy_range(self.like or self.column, kind)
