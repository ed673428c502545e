"""Whether left and right differ enough to be said first.

Nearly everybody has a side difference that enough strides will detect. One is called marked only
if it is both large and unlikely to be chance.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from gaitdash.recording.events import SIDES
from gaitdash.recording.measures import Measure
from gaitdash.stats.dependence import Summary, difference
from gaitdash.stats.dependence.series import Asymmetry
from gaitdash.stats.pooled import summarise
from gaitdash.wording import listed

ALPHA = 0.05
LEAST_SHARE = 0.1
"""A difference is large from this share of the sides' mean on."""

FEWEST_STRIDES = 3


@dataclass(frozen=True)
class SideCheck:
    """`sentence` is empty where only one side was measured."""

    sentence: str = ""
    marked: bool = False

    @property
    def stands_out(self) -> tuple[str, ...]:
        return (self.sentence,) * self.marked


def check_sides(strides: pd.DataFrame, measures: Sequence[Measure], what: str) -> SideCheck:
    """Compare the sides of one trial's or a condition's strides. `what` sums up the measures."""
    summaries = (summarise(strides, measure) for measure in measures if measure.column in strides)
    found = {own.measure: _tested(own, own.asymmetry) for own in summaries if own.asymmetry}
    if not found:
        return SideCheck()
    if all(math.isnan(sides.difference.p) for sides in found.values()):
        return SideCheck("There are too few strides to say whether the sides differ.")
    sizes = {measure: _share(sides) for measure, sides in found.items()}
    large = sorted((m for m in found if sizes[m] >= LEAST_SHARE), key=lambda m: -sizes[m])
    if marked := [m for m in large if found[m].difference.p * len(found) < ALPHA]:
        first, sides = marked[0], found[marked[0]]
        text = f"{first.text(sides.left)} on the left and {first.text(sides.right)} on the right"
        others = listed(measure.label.lower() for measure in marked[1:])
        too = f"; the sides also differ in {others}" if others else ""
        return SideCheck(f"{first.label} is {text}{too}.", marked=True)
    if large:
        names = listed(measure.label.lower() for measure in large)
        return SideCheck(f"The sides may differ in {names}, but more strides are needed to say.")
    return SideCheck(f"The sides show no marked difference in {what}.")


def _tested(found: Summary, sides: Asymmetry) -> Asymmetry:
    """A trial too short to show how its strides depend on each other gets Welch's test."""
    left, right = (found.sides[side] for side in SIDES)
    if math.isfinite(sides.difference.se) or min(left.n, right.n) < FEWEST_STRIDES:
        return sides
    return replace(sides, difference=difference(left.naive, right.naive))


def _share(sides: Asymmetry) -> float:
    mean = abs(sides.left + sides.right) / 2
    return abs(sides.difference.value) / mean if mean else 0.0
