"""Whether left and right differ enough to be said first.

Nearly everybody has a side difference that enough strides will detect. One is called marked only
if it is both large and unlikely to be chance.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from gaitdash.recording.measures import Measure
from gaitdash.stats.dependence.series import Asymmetry
from gaitdash.stats.pooled import summarise
from gaitdash.wording import capitalised, listed

ALPHA = 0.05


@dataclass(frozen=True)
class Limit:
    """The least difference that is large: an `amount`, plus a `share` of the sides' mean."""

    amount: float = 0.0
    share: float = 0.0

    def times_exceeded(self, sides: Asymmetry) -> float:
        least = self.amount + self.share * abs(sides.left + sides.right) / 2
        return abs(sides.difference.value) / least if least else 0.0


@dataclass(frozen=True)
class SideCheck:
    """`sentence` is empty where only one side was measured."""

    sentence: str = ""
    marked: bool = False

    @property
    def stands_out(self) -> tuple[str, ...]:
        return (self.sentence,) * self.marked


def check_sides(strides: pd.DataFrame, limits: Mapping[Measure, Limit], what: str) -> SideCheck:
    """Compare the sides of one trial's or a condition's strides. `what` sums up the measures."""
    found = {
        measure: sides
        for measure in limits
        if measure.column in strides and (sides := summarise(strides, measure).asymmetry)
    }
    if not found:
        return SideCheck()
    if all(math.isnan(sides.difference.se) for sides in found.values()):
        return SideCheck("There are too few strides to say whether the sides differ.")
    sizes = {measure: limits[measure].times_exceeded(sides) for measure, sides in found.items()}
    large = sorted((m for m in found if sizes[m] >= 1), key=lambda measure: -sizes[measure])
    if marked := [m for m in large if found[m].difference.p * len(found) < ALPHA]:
        first, sides = marked[0], found[marked[0]]
        text = f"{first.text(sides.left)} on the left and {first.text(sides.right)} on the right"
        others = listed(measure.label.lower() for measure in marked[1:])
        too = f"; the sides also differ in {others}" if others else ""
        return SideCheck(f"{capitalised(first.label)} is {text}{too}.", marked=True)
    if large:
        names = listed(measure.label.lower() for measure in large)
        return SideCheck(f"The sides may differ in {names}, but more strides are needed to say.")
    return SideCheck(f"The sides show no marked difference in {what}.")
