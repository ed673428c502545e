"""One analysis's means over one condition of a visit, to follow a measure from visit to visit."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache

from gaitdash.analyses.compare.cautions import SetUp
from gaitdash.analyses.conditions.sorting import Condition
from gaitdash.pipeline import registry
from gaitdash.pipeline.cache import key_of
from gaitdash.pipeline.conditions import ConditionRun
from gaitdash.pipeline.digest import means_of
from gaitdash.pipeline.outcome import cached
from gaitdash.pipeline.session import SessionRun, session_analyses
from gaitdash.recording.measures import Measure

_WITHOUT_STRIDES = ("vgrf",)
"""Analyses that add no column to the steps or the strides."""


@dataclass(frozen=True)
class SideMean:
    """A row of conditions.csv, under its column names. The limits are NaN without an interval."""

    n_trials: int
    n_strides: int
    mean: float
    ci_low: float
    ci_high: float


@dataclass(frozen=True)
class VisitMeans:
    """`means` are by column and side. `reason` says why the analysis ran on none of the trials."""

    means: Mapping[str, Mapping[str, SideMean]]
    reason: str
    set_ups: tuple[SetUp, ...]
    simulated: bool


@cache
def measures_by_analysis() -> dict[str, dict[str, Measure]]:
    """Return each column under the first analysis that gives it, as the tables take it."""
    found: dict[str, dict[str, Measure]] = {}
    for name in (name for name in session_analyses() if name not in _WITHOUT_STRIDES):
        taken = {column for own in found.values() for column in own}
        measures = registry.analysis(name).measures
        found[name] = {m.column: m for m in measures if m.column not in taken}
    return found


def visit_means(
    run: SessionRun,
    condition: Condition,
    analysis: str,
    prepare: Callable[[ConditionRun], object] = lambda _: None,
) -> VisitMeans:
    """Run this analysis alone. `prepare` is called first, unless the answer is cached."""
    trials = ConditionRun(run, condition.trials)
    key = key_of("visit means", trials.key(analysis))
    if key not in run.cache:
        prepare(trials)

    def work() -> VisitMeans:
        means: dict[str, dict[str, SideMean]] = {}
        for row in means_of(run, condition, [analysis]).to_dict("records"):
            own = SideMean(*(row[name] for name in SideMean.__dataclass_fields__))
            means.setdefault(row["measure"], {})[row["side"]] = own
        gaits = trials.gait.gaits
        return VisitMeans(
            means,
            str(trials.lacks(analysis) or ""),
            tuple(map(SetUp.of, gaits)),
            any(gait.trial.simulated for gait in gaits),
        )

    return cached(run.cache, key, f"Averaging {condition.name}", work)
