"""What one request is looking at, and its way to the data."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from itertools import product
from typing import Any
from urllib.parse import urlencode

import pandas as pd

import serving
from gaitdash.analyses.conditions.sorting import Condition, nearest_condition, usual_condition
from gaitdash.analyses.conditions.stacking import Rows
from gaitdash.errors import NotAvailable
from gaitdash.figures.keys import is_selected
from gaitdash.pipeline import registry
from gaitdash.pipeline.conditions import ConditionRun
from gaitdash.pipeline.session import SessionRun
from gaitdash.pipeline.study import Progress, StudyRun
from gaitdash.pipeline.workers import default_jobs, start_at_once
from gaitdash.recording.corrections import Corrections
from gaitdash.recording.events import SIDES, Side
from gaitdash.recording.gait import Gait
from gaitdash.recording.passes import AnyGait
from gaitdash.workspace import Missing, Workspace
from gaitdash.workspace.views import SessionInfo, TrialInfo
from layouts.pages import HOME, PAGES, Page

SHARED = ("session", "trial", "by", "side", "study")
"""What the URL keeps from page to page. Its other parameters are the open page's options."""

CONDITION = "condition"
"""With `by=condition` in the URL, the open trial stands for its whole condition. That is the
default in a URL that names no trial.
"""

_WORTH_WORKERS = 4

Report = Callable[[str, float | None], None]
"""Takes a stage's name, and the share of it that is done, or None where that is unknown."""


class Pending(BaseException):
    """A page needs something that is not computed yet. It is no error, so no handler takes it."""


class View:
    """`place` is the URL's query, and `revision` that of the session as the user saw it.

    What is not cached is computed on the spot and told to `report`; with `report=None` it
    raises `Pending`, on which the frame starts a job. A page that did not wait for a part is
    `unfinished`.
    """

    def __init__(
        self,
        place: Mapping[str, object],
        revision: int | None = None,
        report: Report | None = lambda _stage, _share: None,
    ) -> None:
        self.place = {name: str(value) for name, value in place.items() if value not in (None, "")}
        if "session" in self.place and "trial" not in self.place:
            self.place["by"] = CONDITION
        self.revision = revision
        self.unfinished = False
        self._report = report

    @classmethod
    def of(cls, data: Mapping[str, Any] | None) -> "View":
        """Return the view that the store `Shell.VIEW` describes."""
        data = data or {}
        return cls(data.get("place", {}), data.get("revision"))

    def other(self, session_id: int | None = None, trial: str | None = None) -> "View":
        """Return a view of another session, or of one trial of this one."""
        session_id = session_id or self.session_id
        place = {**self.place, "session": session_id, "trial": trial, "by": None}
        other = View(place, self.revision if session_id == self.session_id else None, self._report)
        if session_id == self.session_id:
            other.session, other.run = self.session, self.run
        return other

    @property
    def page(self) -> Page:
        return PAGES.get(self.place.get("page", HOME), PAGES[HOME])

    def option(self, name: str, default: str = "", among: Iterable[str] | None = None) -> str:
        """Return a parameter of the URL; the default if it is absent or not `among` these."""
        value = self.place.get(name, default)
        return value if among is None or value in among else default

    def number(self, name: str) -> int | None:
        """Return a parameter of the URL that is a whole number, such as an id."""
        text = self.option(name)
        return int(text) if text.isdecimal() and len(text) < 10 else None

    def href(self, **changes: object) -> str:
        """Return a link to here, but for these parameters; None removes one.

        A link that names a `trial` opens that one alone, unless it names `by` too.
        """
        place: dict[str, object] = dict(self.place)
        if changes.get("page", self.page.name) != self.page.name:
            place = {name: place.get(name) for name in SHARED}
        if str(changes.get("session", self.session_id)) != str(self.session_id):
            place |= {"trial": None, "by": None}
        if "trial" in changes:
            place["by"] = None
        place = {"page": self.page.name} | place | changes
        return "?" + urlencode({k: v for k, v in place.items() if v not in (None, "")})

    @property
    def sides(self) -> tuple[Side, ...]:
        """The sides that the header's switch lets through. An unknown side always passes."""
        return (*(side for side in SIDES if self.option("side", side, SIDES) == side), "")

    def on_side(self, table: pd.DataFrame) -> pd.DataFrame:
        """Return the rows on the chosen side. They keep their index, to pick curves with."""
        return table[table["side"].fillna("").isin(self.sides)] if "side" in table else table

    def selected(self, table: pd.DataFrame, keys: Iterable[str] | None) -> pd.DataFrame:
        """Return the rows of a steps or strides table that `Shell.SELECTION` names."""
        return table[is_selected(table, keys or (), self.trial, str(self.session_id))]

    @cached_property
    def workspace(self) -> Workspace:
        return serving.workspace()

    @property
    def session_id(self) -> int | None:
        """None while no session is open; all below then raises `NotAvailable`."""
        return self.number("session")

    @cached_property
    def session(self) -> SessionInfo:
        if self.session_id is None:
            raise NotAvailable("Open a session, or drop a recording's files here.", ("session",))
        return self.workspace.sessions.get(self.session_id)

    @cached_property
    def run(self) -> SessionRun:
        """The session's pipeline. It computes on the spot: in a layout, call `wait_for` first."""
        return SessionRun(self.workspace.session_spec(self.session.id), self.workspace.cache)

    def wait_for(self, ready: bool, stage: str, share: float | None = None) -> None:
        """Announce slow work that follows. Unless it is `ready`, a job takes over the layout."""
        if ready:
            return
        if self._report is None:
            raise Pending
        self._report(stage, share)

    @contextmanager
    def without_computing(self) -> Iterator[None]:
        """Raise `Pending` in this block for whatever is not cached."""
        report, self._report = self._report, None
        try:
            yield
        finally:
            self._report = report

    @cached_property
    def moving(self) -> list[str]:
        """The session's trials that hold walking or running. It reads every file once."""
        if not self.run.is_surveyed():
            for done, name in enumerate(self.run.trials):
                self.wait_for(False, f"Reading {name}", 0.5 * done / len(self.run.trials))
                self.run.survey(name)
        return self.run.moving()

    @property
    def is_sorted(self) -> bool:
        """Whether `conditions` is at hand."""
        return self.run.is_surveyed() and all(map(self.run.has_outline, self.run.moving()))

    @cached_property
    def conditions(self) -> list[Condition]:
        """The session's conditions, the slowest first. It finds the steps of every trial."""
        for done, name in enumerate(self.moving):
            share = 0.3 + 0.4 * done / len(self.moving)
            self.wait_for(self.run.has_outline(name), f"Finding the steps of {name}", share)
            self.run.outline(name)
        return self.run.conditions()

    @cached_property
    def trial(self) -> str:
        """The name of the open trial: the URL's, or else the usual condition's typical one.

        Where the URL asks for the condition of a trial that has none, the nearest stands in.
        """
        names = [trial.name for trial in self.session.trials]
        if not names:
            raise NotAvailable("This session has no files yet.", ("files",))
        name = self.option("trial")
        if name and not self._wants_condition:
            if name not in names:
                raise Missing(f"This session has no trial named {name}. Choose another above.")
            return name
        if found := self.condition_near(name):
            return name if name in found.trials else found.typical
        return name if name in names else (self.moving or names)[0]

    def condition_near(self, trial: str) -> Condition | None:
        """Return a trial's condition, or else the nearest, or the usual one if it has no steps."""
        if own := next((own for own in self.conditions if trial in own.trials), None):
            return own
        pace = self.run.outline(trial).pace if trial in self.moving else None
        return (
            nearest_condition(self.conditions, pace) if pace else usual_condition(self.conditions)
        )

    @cached_property
    def condition(self) -> Condition | None:
        """The condition that the page shows, or None where it shows a trial by itself."""
        if not self._wants_condition:
            return None
        return next((own for own in self.conditions if self.trial in own.trials), None)

    @property
    def trials(self) -> tuple[str, ...]:
        """The trials that the page shows. The open one is among them."""
        return self.condition.trials if self.condition else (self.trial,)

    @property
    def pooled(self) -> bool:
        return len(self.trials) > 1

    @property
    def _wants_condition(self) -> bool:
        return self.page.pools and self.option("by") == CONDITION

    @property
    def trial_info(self) -> TrialInfo:
        return next(trial for trial in self.session.trials if trial.name == self.trial)

    @property
    def trial_infos(self) -> list[TrialInfo]:
        return [trial for trial in self.session.trials if trial.name in self.trials]

    @property
    def corrections(self) -> Corrections:
        """The open trial's own corrections, without the session's profile."""
        return self.trial_info.corrections

    @cached_property
    def gait(self) -> Gait:
        if self.trial in self.moving:
            self.wait_for(self.run.is_ready(self.trial), f"Finding the steps of {self.trial}", 0.5)
        return self.run.gait(self.trial)

    @cached_property
    def shown(self) -> ConditionRun:
        """The pipeline of the trials that the page shows. It computes on the spot."""
        _ = self.gait  # A trial without a gait is refused here, for its own reason.
        return ConditionRun(self.run, self.trials)

    @property
    def passes(self) -> AnyGait:
        """The steps and strides of the trials that the page shows."""
        return self.shown.gait

    def result(self, analysis: str) -> Any:
        """Return an analysis's result for the trials shown. Raises `NotAvailable`."""
        self.analyse(self.shown, analysis)
        return self.shown.result(analysis)

    def table(self, name: Rows, *analyses: str) -> pd.DataFrame:
        """Return the steps or strides shown, with the columns of these analyses that can run."""
        self.analyse(self.shown, *analyses)
        return self.shown.table(name, analyses)

    def analyse(self, run: ConditionRun, *analyses: str) -> None:
        """Have these analyses computed for some of the session's trials, with progress."""
        work = list(product(analyses, run.trials))
        for done, (name, trial) in enumerate(work):
            if not self.run.is_ready(trial, name):
                stage = f"{registry.analysis(name).title} of {trial}"
                self.wait_for(False, stage, 0.7 + 0.3 * done / len(work))
                self.run.results(trial, [name])
        for name in analyses:
            if run.key(name) not in self.run.cache:
                self.wait_for(False, f"{registry.analysis(name).title} of all the trials")
                run.outcome(name)

    def study(
        self,
        session_ids: Iterable[int],
        only: Iterable[str] | None = None,
        settings: Mapping[str, object] | None = None,
    ) -> StudyRun:
        """Return a finished run of these sessions, for its `result(name)` and `records()`."""
        specs = [self.workspace.session_spec(session_id) for session_id in session_ids]
        return self.finished(StudyRun(specs, self.workspace.cache, settings, only))

    def finished(self, run: StudyRun) -> StudyRun:
        """Return the run, with all that it lacked computed."""
        if not run.is_ready():
            self.wait_for(False, "Starting")
            jobs = default_jobs() if len(run.sessions) > 1 else 1
            run.run(jobs, self._report_study, with_means=False)
        return run

    def find_all_steps(self) -> None:
        """Read and sort a newly dropped visit on every core. Only a job may start processes."""
        run = self.run
        new = [t for t in run.trials if not run.is_surveyed() or not run.is_ready(t)]
        if len(new) >= _WORTH_WORKERS and self._wants_condition and start_at_once():
            visit = StudyRun([run.spec], run.cache, only=["spatiotemporal"])
            visit.run_trials(default_jobs(), self._report_study)

    def _report_study(self, progress: Progress) -> None:
        count = f": {progress.done} of {progress.total}" if progress.total > 1 else ""
        if progress.session:
            count += f" ({progress.session.participant} {progress.trial}".rstrip() + ")"
        self.wait_for(False, progress.stage + count, progress.done / max(progress.total, 1))
