"""The trials of a condition, read together."""

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from gaitdash.recording.gait import Gait, GaitKind


@dataclass(frozen=True, eq=False)
class Passes:
    """Several trials' gaits. It has no signals of its own, since the trials share no clock.

    `steps` and `strides` are the gaits' tables one below the other, with a column `trial` and a
    fresh index. They are never one series: steps and times count anew in each trial.
    """

    gaits: tuple[Gait, ...]

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(gait.trial.name for gait in self.gaits)

    @cached_property
    def steps(self) -> pd.DataFrame:
        return self._stacked([gait.steps for gait in self.gaits])

    @cached_property
    def strides(self) -> pd.DataFrame:
        return self._stacked([gait.strides for gait in self.gaits])

    @property
    def kind(self) -> GaitKind:
        kinds = {gait.kind for gait in self.gaits} - {"unknown"}
        return "mixed" if len(kinds) > 1 else next(iter(kinds), "unknown")

    def _stacked(self, tables: list[pd.DataFrame]) -> pd.DataFrame:
        # An empty table's columns may be of other types, and would turn the others' to objects.
        stacked = pd.concat([t for t in tables if len(t)] or tables[:1], ignore_index=True)
        trials = pd.Index(self.names, dtype="str").repeat([len(table) for table in tables])
        return stacked.assign(trial=trials)


AnyGait = Gait | Passes
"""One trial or several. Both have `steps`, `strides`, `kind` and `gaits`."""


def together(gaits: tuple[Gait, ...]) -> AnyGait:
    """Return the gaits as one subject. A single trial stays as it is."""
    return gaits[0] if len(gaits) == 1 else Passes(gaits)


def of_trial(table: pd.DataFrame, trial: str) -> pd.DataFrame:
    """Return one trial's rows of some steps or strides, as one series. They keep their index."""
    return table[table["trial"] == trial].drop(columns="trial") if "trial" in table else table


def longest_trial(table: pd.DataFrame, column: str) -> str:
    """Return the trial that has the most included values in a column of a `Passes`'s table."""
    counted = table[column].notna() & ~table["excluded"]
    return str(counted.groupby(table["trial"], sort=False).sum().idxmax())
