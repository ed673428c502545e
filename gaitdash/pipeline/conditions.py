"""The results of a condition: its trials' own, joined and cached."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import pandas as pd

from gaitdash.analyses.base import GaitAnalysis, Result
from gaitdash.analyses.conditions import remarks
from gaitdash.analyses.conditions.means import unmatched
from gaitdash.analyses.conditions.sorting import entered_name
from gaitdash.analyses.conditions.stacking import Rows, stacked_table
from gaitdash.analyses.norms.bands import Bands
from gaitdash.analyses.norms.matching import bands_for
from gaitdash.errors import GaitdashError, NotAvailable, ReadError
from gaitdash.pipeline import registry
from gaitdash.pipeline.cache import key_of
from gaitdash.pipeline.outcome import attempt, cached
from gaitdash.pipeline.outline import warnings_of
from gaitdash.pipeline.session import SessionRun
from gaitdash.recording.notes import Note
from gaitdash.recording.passes import AnyGait, Passes, together


class ConditionRun:
    """Some trials of a session, read together. With one trial, all is that trial's own."""

    def __init__(self, session: SessionRun, trials: Sequence[str]) -> None:
        self.session = session
        self.trials = tuple(trials)

    @cached_property
    def gait(self) -> AnyGait:
        return together(tuple(map(self.session.gait, self.trials)))

    def key(self, name: str = "") -> str:
        """Return the cache key of an analysis, or with no name, one that follows the gaits."""
        keys = [self.session.key(trial, name) for trial in self.trials]
        return keys[0] if len(keys) == 1 else key_of("condition", keys)

    def is_ready(self, *names: str) -> bool:
        """Say whether the gaits and these analyses are cached, as results or as refusals."""
        joined = all(self.key(name) in self.session.cache for name in names)
        return joined and self.has_trial_results(*names)

    def has_trial_results(self, *names: str) -> bool:
        """Say whether each trial's own are cached, which is all that `table` needs."""
        return all(self.session.is_ready(trial, *names) for trial in self.trials)

    def result(self, name: str) -> Any:
        """Return an analysis's `Result` over all the trials. Raises `NotAvailable`."""
        if len(self.trials) == 1:
            return self.session.result(self.trials[0], name)
        title = registry.analysis(name).title
        return cached(self.session.cache, self.key(name), title, partial(self._pooled, name))

    def outcome(self, name: str) -> Result | GaitdashError:
        outcome: Result | GaitdashError = attempt(name, partial(self.result, name))
        return outcome

    def lacks(self, name: str) -> GaitdashError | None:
        """Return why no trial allows an analysis, without running it; None if one may."""
        reasons = []
        for trial in self.trials:
            if (reason := self.session.lacks(trial, name)) is None:
                return None
            reasons.append(reason)
        return reasons[0] if len(reasons) == 1 else remarks.shared_reason(reasons)

    def table(self, rows: Rows, names: Sequence[str]) -> pd.DataFrame:
        """Return the steps or strides, with the columns of those analyses that can run.

        Columns that do not mean the same in every trial are left out.
        """
        gait = self.gait
        if not isinstance(gait, Passes):
            return self.session.table(self.trials[0], rows, names)
        table: pd.DataFrame = getattr(gait, rows)
        for name in names:
            results = self._each(name)[0]
            more = stacked_table(gait, results, rows)
            skipped = unmatched([own.tables for own in results if own], more.columns)
            table = table.join(more[[c for c in more if c not in table and c not in skipped]])
        return table

    @cached_property
    def bands(self) -> Bands:
        """The norms of force and EMG, which need no gait model."""
        try:
            return bands_for(self.gait, self.session.settings["gait_model"].norms)
        except ReadError as error:
            return Bands(reason=str(error))

    @cached_property
    def warnings(self) -> list[Note]:
        """What may make any of the numbers wrong, each cause once."""
        notes = remarks.merged_notes({g.trial.name: warnings_of(g) for g in self.gait.gaits})
        if not isinstance(self.gait, Passes):
            return notes
        return [*notes, *(n for n in remarks.set_up_notes(self.gait) if n.level != "info")]

    @cached_property
    def remarks(self) -> list[Note]:
        """What a reader should know of the trials that were joined, and of those that were not."""
        if not isinstance(self.gait, Passes):
            return []
        session = self.session
        entered = entered_name(session.trials[self.trials[0]].condition)
        meant = (
            t for t in session.moving() if entered_name(session.trials[t].condition) == entered
        )
        unused = [
            Note(f"{trial} does not count. {own.reason}")
            for trial in (meant if entered else ())
            if (own := session.outline(trial)).reason and not own.left_out
        ]
        return [*unused, *(n for n in remarks.set_up_notes(self.gait) if n.level == "info")]

    def _each(self, name: str) -> tuple[list[Result | None], dict[str, GaitdashError]]:
        """Return each trial's result or None, and the reasons for those that have none."""
        outcomes = {trial: self.session.results(trial, [name])[name] for trial in self.trials}
        reasons = {t: own for t, own in outcomes.items() if isinstance(own, GaitdashError)}
        return [own if isinstance(own, Result) else None for own in outcomes.values()], reasons

    def _pooled(self, name: str) -> Result:
        analysis, passes = registry.analysis(name), self.gait
        assert isinstance(analysis, GaitAnalysis)
        assert isinstance(passes, Passes)
        results, reasons = self._each(name)
        if len(reasons) == len(results):
            raise remarks.shared_reason(list(reasons.values()))
        if analysis.pool is None:
            raise NotAvailable(f"{analysis.title} is given for one trial at a time.")
        pooled: Result = analysis.pool(passes, results, self.session.settings[name])
        return replace(pooled, notes=(*remarks.absent_notes(reasons), *pooled.notes))
