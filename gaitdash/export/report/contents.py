"""What a report is about, as its sections read it."""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property, partial

import pandas as pd

from gaitdash.analyses.base import Result
from gaitdash.analyses.conditions.sorting import Condition, usual_condition
from gaitdash.analyses.gait_model import GaitModelResult
from gaitdash.analyses.growth import GrowthResult
from gaitdash.analyses.growth.placing import ADULT
from gaitdash.analyses.growth.wording import why_none
from gaitdash.analyses.maturity import MaturityResult, of_trials
from gaitdash.errors import GaitdashError, NotAvailable
from gaitdash.export.report.codes import Codes, Names
from gaitdash.figures.gait_model.conventions import SAGITTAL
from gaitdash.pipeline.conditions import ConditionRun
from gaitdash.pipeline.digest import Digest
from gaitdash.pipeline.outcome import attempt
from gaitdash.pipeline.outline import Outline
from gaitdash.pipeline.session import SessionRun
from gaitdash.pipeline.specs import UNNAMED_PARTICIPANT, Problem
from gaitdash.pipeline.study import StudyRun
from gaitdash.wording import capitalised, counted, listed

UNSAID = {"features"}
"""Analyses that only feed others, so that their findings and remarks tell a reader nothing."""

_MOST_LISTED = 12


@dataclass(frozen=True, eq=False)
class Entry:
    """One trial. `label` is how the report calls it."""

    session: SessionRun
    trial: str
    digest: Digest
    label: str

    @cached_property
    def outline(self) -> Outline:
        return self.session.outline(self.trial)

    @property
    def left_out(self) -> bool:
        return self.session.trials[self.trial].corrections.left_out

    @property
    def has_no_stride(self) -> bool:
        """Whether it counts and its events were looked for, but they make no whole stride."""
        return bool(self.digest.tables) and not self.outline.strides and not self.left_out


@dataclass(frozen=True, eq=False)
class Chapter:
    """One condition of one visit, with the outcomes that the pages show for it."""

    title: str
    condition: Condition
    entries: Sequence[Entry]
    run: ConditionRun
    outcomes: Mapping[str, Result | GaitdashError]

    @property
    def results(self) -> dict[str, Result]:
        return {name: own for name, own in self.outcomes.items() if isinstance(own, Result)}

    @property
    def size(self) -> str:
        """Say how much was recorded: "5 trials, 10 strides"."""
        return f"{counted(len(self.entries), 'trial')}, {counted(self.condition.strides, 'stride')}"


class Contents:
    """With codes, the analyses across trials run under them, and so never see a person's name."""

    def __init__(
        self,
        run: StudyRun,
        anonymise: bool,
        problems: Sequence[Problem],
        left_out: Sequence[str],
        earlier_growth: pd.DataFrame | None = None,
    ) -> None:
        self.earlier_growth = earlier_growth
        specs = [session.spec for session in run.sessions]
        others = [*left_out, *(problem.file for problem in problems)]
        self.names = Codes(specs, others) if anonymise else Names()
        self.run = _renamed(run, self.names)
        self.problems = problems
        self.participants = list(dict.fromkeys(s.spec.participant for s in self.run.sessions))
        self.is_study = len(self.participants) > 1
        self.entries = [
            Entry(session, trial, digest, self._label(session, trial))
            for session, trial, digest in self.run.digests()
        ]
        self.recorded = [entry for entry in self.entries if entry.digest.content != "static"]
        self.analysed = [entry for entry in self.entries if entry.digest.findings]
        unticked = [entry.label for entry in self.recorded if entry.left_out]
        self.left_out = list(dict.fromkeys([*unticked, *map(self.names.trial, left_out)]))
        self.simulated = any(entry.digest.simulated for entry in self.entries)

    @property
    def subject(self) -> str:
        sessions = self.run.sessions
        if self.is_study:
            return f"Study of {len(self.participants)} participants"
        if len(sessions) != 1:
            return ", ".join([*self.participants, counted(len(sessions), "session")])
        spec = sessions[0].spec
        if spec.participant == UNNAMED_PARTICIPANT and self.analysed:
            return " to ".join(dict.fromkeys(self.analysed[end].label for end in (0, -1)))
        return " / ".join(filter(None, (spec.participant, spec.name)))

    @cached_property
    def chapters(self) -> list[Chapter]:
        """One participant's conditions. A study has none: it is reported as a whole."""
        every = (
            self._chapter(session, condition)
            for session in ([] if self.is_study else self.run.sessions)
            for condition in session.conditions()
        )
        return [chapter for chapter in every if chapter.results]

    @cached_property
    def by_usualness(self) -> list[Chapter]:
        """The chapters, from the condition that the visit opens on to the least usual one."""
        rest, ranked = list(self.chapters), []
        while usual := usual_condition(chapter.condition for chapter in rest):
            ranked.append(next(chapter for chapter in rest if chapter.condition is usual))
            rest.remove(ranked[-1])
        return ranked

    def main_chapters(self, most: int) -> list[Chapter]:
        """Return the most usual conditions, in the report's order."""
        return [chapter for chapter in self.chapters if chapter in self.by_usualness[:most]]

    @cached_property
    def across(self) -> dict[str, Result | GaitdashError]:
        """The outcome of each analysis across trials. Nobody misses growth charts of adults."""
        found = {name: self.run.outcome(name) for name in self.run.study_names}
        growth = found.get("growth")
        if isinstance(growth, GrowthResult) and growth.rows["percentile"].isna().all():
            found["growth"] = NotAvailable(reason := why_none(growth.visits))
            if reason == ADULT:
                del found["growth"]
        return found

    @property
    def results_across(self) -> dict[str, Result]:
        return {name: own for name, own in self.across.items() if isinstance(own, Result)}

    def visit(self, session: SessionRun) -> str:
        """Return what tells a session from the report's others."""
        spec = session.spec
        repeated = sum(s.spec.participant == spec.participant for s in self.run.sessions) > 1
        return " / ".join(filter(None, (spec.participant * self.is_study, spec.name * repeated)))

    def listed(self, entries: Iterable[Entry]) -> str:
        """Name some trials briefly."""
        own = dict.fromkeys(entries)
        if len(own) > 1 and own.keys() >= set(self.analysed) and self.analysed:
            return "all trials"
        whole = [c for c in self.chapters if len(c.entries) > 1 and set(c.entries) <= own.keys()]
        names = [f"{c.title} ({len(c.entries)} trials)" for c in whole]
        names += [e.label for e in own if not any(e in c.entries for c in whole)]
        return listed(names, _MOST_LISTED)

    def _chapter(self, session: SessionRun, condition: Condition) -> Chapter:
        own = {entry.trial: entry for entry in self.entries if entry.session is session}
        run = ConditionRun(session, condition.trials)
        title = capitalised(self.names.written(condition.label))
        names = (name for name in self.run.session_names if name not in UNSAID)
        outcomes = {name: _if_any(name, run.outcome(name)) for name in names}
        model = outcomes.get("gait_model")
        if isinstance(model, GaitModelResult) and set(SAGITTAL) <= model.curves.values.keys():
            outcomes.pop("kinematics", None)  # The projected angles are only the fallback.
        if isinstance(whole := self.across.get("maturity"), MaturityResult):
            outcomes["maturity"] = attempt("Maturity", partial(_maturity, whole, run))
        return Chapter(
            ": ".join(filter(None, (self.visit(session), title))),
            condition,
            [own[trial] for trial in condition.trials],
            run,
            outcomes,
        )

    def _label(self, session: SessionRun, trial: str) -> str:
        return " / ".join(filter(None, (self.visit(session), self.names.trial(trial))))


def _if_any(name: str, outcome: Result | GaitdashError) -> Result | GaitdashError:
    """Without a number, the finding of stability only says what is not available."""
    if name == "stability" and isinstance(outcome, Result) and not outcome.key_numbers:
        return NotAvailable(outcome.finding)
    return outcome


def _maturity(whole: MaturityResult, run: ConditionRun) -> Result:
    """Return a condition's part of the result across trials. Visits may share trial names."""
    own = whole.strides["session_key"] == run.session.spec.identity
    return of_trials(replace(whole, strides=whole.strides[own]), run.trials)


def _renamed(run: StudyRun, names: Names) -> StudyRun:
    """No result of a single session depends on these names, so all of those stay cached."""
    renamed = copy(run)
    renamed.sessions = [copy(session) for session in run.sessions]
    for session in renamed.sessions:
        participant, name = names.session(session.spec)
        session.spec = replace(session.spec, participant=participant, name=name)
    renamed.sessions = [part for session in renamed.sessions for part in session.apart()]
    return renamed
