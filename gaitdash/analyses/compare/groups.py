"""What is compared, and the forms that a comparison takes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from gaitdash.analyses.base import Result
from gaitdash.numerics import FloatArray
from gaitdash.recording.frozen import Frozen
from gaitdash.recording.gait import Gait
from gaitdash.recording.measures import Measure
from gaitdash.recording.passes import Passes
from gaitdash.stats.dependence import Estimate
from gaitdash.stats.pooled import Pooled, change

USES = (
    *("spatiotemporal", "gait_model", "kinematics"),
    *("stiffness", "energetics", "coordination", "stability"),
)
"""The analyses of a trial that a comparison reads, where they ran."""


@dataclass(frozen=True, eq=False)
class Member:
    """One trial, with the results of `USES` and their joined tables."""

    gait: Gait
    results: Mapping[str, Result]
    tables: Mapping[str, pd.DataFrame]


@dataclass(frozen=True, eq=False)
class Group:
    """Trials of one session. `settings` are the session's, by section."""

    name: str
    participant: str
    session_key: str
    members: Sequence[Member]
    settings: Mapping[str, Frozen]

    @cached_property
    def passes(self) -> Passes:
        return Passes(tuple(member.gait for member in self.members))


@dataclass(frozen=True, eq=False)
class Row:
    """One measure. `means` has an entry per group, keyed by "left", "right" and "both"."""

    theme: str
    measure: Measure
    means: Sequence[Mapping[str, Pooled]]

    def change(self, group: int, side: str) -> Estimate | None:
        """Return a group's change from the first. One leg is never compared with the other."""
        before, after = self.means[0], self.means[group]
        if side not in before or side not in after:
            return None
        if side == "both" and min(len(before), len(after)) > 1 and before.keys() != after.keys():
            return None
        return change(before[side], after[side], self.measure.period)


@dataclass(frozen=True, eq=False)
class Curves:
    """One quantity over the cycle or the stance.

    For each group there is a table of its included steps or strides, with `trial` and
    `session_key`, and an array with a curve for each row.
    """

    theme: str
    title: str
    x: Measure
    y: Measure
    groups: Sequence[tuple[pd.DataFrame, FloatArray]]
