"""Whether left and right differ enough to be said first."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from gaitdash.recording.measures import Measure
from gaitdash.stats.dependence.sides import SideGap
from gaitdash.stats.pooled import summarise
from gaitdash.wording import listed, uncapitalised

ALPHA = 0.05


@dataclass(frozen=True)
class SideCheck:
    """`sentence` is empty where only one side was measured."""

    sentence: str = ""
    marked: bool = False

    @property
    def stands_out(self) -> tuple[str, ...]:
        return (self.sentence,) * self.marked


def check_sides(rows: pd.DataFrame, measures: Sequence[Measure], kind: str) -> SideCheck:
    """Compare the sides of a trial's or a condition's steps or strides, in a gait of this kind.

    Of several marked differences, the sentence quotes that of the earliest measure.
    """
    gaps = (SideGap.of(summarise(rows, m), kind) for m in measures if m.column in rows)
    if not (found := [gap for gap in gaps if gap and gap.limit]):
        return SideCheck()
    if all(math.isnan(gap.p) for gap in found):
        return SideCheck("There are too few strides to say whether the sides differ.")
    outside = [gap for gap in found if gap.excess > 1]
    if marked := [gap for gap in outside if gap.p * len(found) < ALPHA]:
        first, measure = marked[0], marked[0].measure
        too = f"; the sides also differ in {_names(marked[1:])}" if marked[1:] else ""
        return SideCheck(
            f"{measure.label} is {measure.text(first.left)} on the left and "
            f"{measure.text(first.right)} on the right, a difference of {first.amount} that is "
            f"{first.standing}{too}.",
            marked=True,
        )
    if outside:
        return SideCheck(
            f"The sides may differ in {_names(outside)}, but more strides are needed to say."
        )
    return SideCheck(f"Side differences in {_names(found)} are within the healthy range.")


def _names(gaps: Sequence[SideGap]) -> str:
    return listed(uncapitalised(gap.measure.label) for gap in gaps)
