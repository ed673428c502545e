"""What a report is about, as its sections read it."""

from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property

from gaitdash.analyses.base import Result
from gaitdash.errors import GaitdashError
from gaitdash.export.report.codes import Codes, Names
from gaitdash.pipeline.digest import Digest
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


@dataclass(frozen=True, eq=False)
class TrialSet:
    """The trials of one condition of one visit, and the one that stands for them."""

    title: str
    entries: Sequence[Entry]
    typical: Entry


class Contents:
    """With codes, the analyses across trials run under them, and so never see a name."""

    def __init__(
        self, run: StudyRun, anonymise: bool, problems: Sequence[Problem], left_out: Sequence[str]
    ) -> None:
        specs = [session.spec for session in run.sessions]
        others = [*left_out, *(problem.file for problem in problems)]
        self.names = Codes(specs, others) if anonymise else Names()
        self.run = _renamed(run, self.names)
        self.problems, self.left_out = problems, left_out
        self.participants = list(dict.fromkeys(s.spec.participant for s in self.run.sessions))
        self.is_study = len(self.participants) > 1
        self.entries = [
            Entry(session, trial, digest, self._label(session, trial))
            for session, trial, digest in self.run.digests()
        ]
        self.analysed = [entry for entry in self.entries if entry.digest.findings]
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
    def sets(self) -> list[TrialSet]:
        """One participant's conditions. A study has none: it is reported as a whole."""
        found = []
        for session in [] if self.is_study else self.run.sessions:
            own = {entry.trial: entry for entry in self.analysed if entry.session is session}
            for condition in session.conditions():
                if entries := [own[trial] for trial in condition.trials if trial in own]:
                    title = capitalised(self.names.written(condition.label))
                    title = ": ".join(filter(None, (self.visit(session), title)))
                    found.append(TrialSet(title, entries, own.get(condition.typical, entries[0])))
        return found

    @cached_property
    def across(self) -> dict[str, Result | GaitdashError]:
        """The outcome of each analysis across trials."""
        return {name: self.run.outcome(name) for name in self.run.study_names}

    def visit(self, session: SessionRun) -> str:
        """Return what tells a session from the report's others."""
        spec = session.spec
        repeated = sum(s.spec.participant == spec.participant for s in self.run.sessions) > 1
        return " / ".join(filter(None, (spec.participant * self.is_study, spec.name * repeated)))

    def listed(self, entries: Iterable[Entry]) -> str:
        """Name some trials briefly."""
        own = list(dict.fromkeys(entries))
        if len(own) > 1 and set(own) == set(self.analysed):
            return "all trials"
        whole = [s for s in self.sets if len(s.entries) > 1 and set(s.entries) <= set(own)]
        names = [f"{s.title} ({len(s.entries)} trials)" for s in whole]
        names += [e.label for e in own if not any(e in s.entries for s in whole)]
        return listed(names, _MOST_LISTED)

    def _label(self, session: SessionRun, trial: str) -> str:
        return " / ".join(filter(None, (self.visit(session), self.names.trial(trial))))


def _renamed(run: StudyRun, names: Names) -> StudyRun:
    """No result of a single session depends on these names, so all of those stay cached."""
    renamed = copy(run)
    renamed.sessions = [copy(session) for session in run.sessions]
    for session in renamed.sessions:
        participant, name = names.session(session.spec)
        session.spec = replace(session.spec, participant=participant, name=name)
    renamed.sessions = [part for session in renamed.sessions for part in session.apart()]
    return renamed
