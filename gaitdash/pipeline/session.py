"""Runs one session lazily: each method computes only what it needs and is not yet cached."""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import pandas as pd

from gaitdash import events, prepare
from gaitdash.analyses.base import GaitAnalysis, Result, SessionAnalysis, TrialAnalysis
from gaitdash.analyses.conditions.sorting import Condition, sort_trials
from gaitdash.analyses.people import People, tell_apart
from gaitdash.analyses.vgrf import predict_events
from gaitdash.errors import GaitdashError, NotAvailable, ReadError
from gaitdash.events.exclusions import LEFT_OUT
from gaitdash.pipeline import registry
from gaitdash.pipeline.cache import DiskCache, key_of
from gaitdash.pipeline.outcome import attempt, cached
from gaitdash.pipeline.outline import Outline, outline_of
from gaitdash.pipeline.settings import Settings
from gaitdash.pipeline.specs import Problem, SessionSpec
from gaitdash.pipeline.surveys import Content, SessionFiles
from gaitdash.pipeline.tables import trial_tables
from gaitdash.recording.corrections import Given
from gaitdash.recording.gait import Gait
from gaitdash.recording.notes import Note
from gaitdash.recording.trial import Trial
from gaitdash.wording import listed


def session_analyses() -> list[str]:
    """Return the analyses that need no more than one session."""
    return [n for n in registry.NAMES if isinstance(registry.analysis(n), GaitAnalysis)]


class SessionRun(SessionFiles):
    """`settings` win over the spec's own.

    `person` is empty, except in the parts that `apart` returns.
    """

    def __init__(
        self, spec: SessionSpec, cache: DiskCache, settings: Mapping[str, object] | None = None
    ) -> None:
        super().__init__(spec, cache)
        self.settings = Settings({**spec.settings, **(settings or {})})
        self.person = ""
        self._conditions: dict[str, list[Condition]] = {}
        self._keys: dict[tuple[str, str], str] = {}

    @cached_property
    def people(self) -> People:
        """Whose each trial is, if they seem to be of several people. It surveys every trial."""
        if len(self.trials) < 2 or self.settings["participant"].one_person:
            return People({})
        key = key_of("people", [self._survey_key(trial) for trial in self.trials])
        return cached(
            self.cache,
            key,
            "Telling people apart",
            lambda: tell_apart({trial: self.survey(trial).traits for trial in self.trials}),
        )

    def apart(self) -> list["SessionRun"]:
        """Return the session as one for each person, if the gait of several is in it.

        Each part names a participant of its own, and shares its results with the whole.
        """
        if self.person or len(set(map(self.people.of, self.moving()))) < 2:
            return [self]
        parts = []
        for person, names in self.people.trials.items():
            part = copy(self)
            part.person, part.trials = person, {name: self.trials[name] for name in names}
            participant = f"{self.spec.participant} ({person})"
            part.spec = replace(self.spec, participant=participant, trials=(*part.trials.values(),))
            parts.append(part)
        return parts

    def prepared(self, trial: str) -> Trial:
        """Prepare any readable trial, moving or not. It is not cached: `gait` holds it too."""
        spec = self.trials[trial]
        statics = [self.recordings(name) for name in self._own(trial, "static") if name != trial]
        recordings, problems = self._read(trial)
        if not recordings:
            raise _unreadable(problems)
        prepared = prepare.prepare(
            trial,
            recordings,
            statics=statics,
            given=spec.given.over(self.spec.given),
            corrections=self.corrections(trial),
            condition=spec.condition,
        )
        lost = tuple(Note(problem.message, "error") for problem in problems)
        return replace(prepared, notes=self._people_notes + lost + prepared.notes)

    def gait(self, trial: str) -> Gait:
        """Return the trial with its events. Raises `ReadError` or `NotAvailable`."""
        what = f"Finding the steps of {trial}"
        return cached(self.cache, self.key(trial), what, partial(self._gait, trial))

    def outline(self, trial: str) -> Outline:
        """Return what a list of trials shows of this one, without loading its signals again."""
        return cached(
            self.cache,
            key_of("outline", self.key(trial)),
            trial,
            lambda: outline_of(attempt(trial, partial(self.gait, trial))),
        )

    def has_outline(self, trial: str) -> bool:
        return key_of("outline", self.key(trial)) in self.cache

    def conditions(self) -> list[Condition]:
        """Return the trials that have steps and are not left out, by person and condition."""
        return [condition for part in self.apart() for condition in part._own_conditions()]

    def condition_of(self, trial: str) -> Condition | None:
        part = next(part for part in self.apart() if trial in part.trials)
        return next((own for own in part._own_conditions() if trial in own.trials), None)

    def lacks(self, trial: str, name: str) -> GaitdashError | None:
        """Return why an analysis cannot run, without running it; None if it may."""
        analysis = registry.analysis(name)
        assert isinstance(analysis, GaitAnalysis)
        known = self.cache.get(self.key(trial, name))
        if known is None:
            known = attempt(analysis.title, partial(self._check, trial, analysis))
            if known is not None:
                self.cache.put(self.key(trial, name), known)
        return known if isinstance(known, GaitdashError) else None

    def result(self, trial: str, name: str) -> Any:
        """Return an analysis's `Result` for one trial. Raises `ReadError` or `NotAvailable`."""
        what = f"{registry.analysis(name).title} of {trial}"
        return cached(self.cache, self.key(trial, name), what, partial(self._result, trial, name))

    def results(self, trial: str, names: Iterable[str]) -> dict[str, Result | GaitdashError]:
        """Return each analysis's result, or why there is none."""
        return {name: attempt(name, partial(self.result, trial, name)) for name in names}

    def table(self, trial: str, table: str, names: Iterable[str] | None = None) -> pd.DataFrame:
        """Return a table with the columns of these analyses, or of all that are ready."""
        if names is None:
            names = [name for name in session_analyses() if self.is_ready(trial, name)]
        ran = [r for r in self.results(trial, names).values() if isinstance(r, Result)]
        return trial_tables(self.gait(trial), ran).get(table, pd.DataFrame())

    def is_ready(self, trial: str, *names: str) -> bool:
        """Say whether the gait and these analyses are cached, as results or as refusals."""
        return self.is_surveyed() and all(self.key(trial, n) in self.cache for n in ("", *names))

    def key(self, trial: str, name: str = "") -> str:
        """Return the cache key of an analysis of a trial, or with no name, of its gait."""
        if (trial, name) not in self._keys:
            self._keys[trial, name] = self._key(trial, name)
        return self._keys[trial, name]

    def _own_conditions(self) -> list[Condition]:
        if self.person not in self._conditions:
            outlines = map(self.outline, self.moving())
            found = sort_trials(own.pace for own in outlines if own.pace and own.counts)
            self._conditions[self.person] = [replace(own, person=self.person) for own in found]
        return self._conditions[self.person]

    def _key(self, trial: str, name: str) -> str:
        if name:
            pooled = isinstance(registry.analysis(name), SessionAnalysis)
            others = [self.key(other) for other in self._own(trial, "moving")] if pooled else []
            return key_of(name, self.key(trial), others, self.settings[name])
        spec = self.trials[trial]
        return key_of(
            self._survey_key(trial),
            [self._survey_key(static) for static in self._own(trial, "static")],
            [note.text for note in self._people_notes],
            spec.given.over(self.spec.given),
            spec.condition,
            self.corrections(trial),
            self.settings["events"],
            self.settings["vgrf"],
        )

    @cached_property
    def _people_notes(self) -> tuple[Note, ...]:
        if not self.people:
            return ()
        texts = []
        statics = (t for own in self.people.trials.values() for t in self._own(own[0], "static"))
        if unused := [static for static in statics if not self._own(static, "moving")]:
            texts.append(f"A static that fits no moving trial was not used: {listed(unused, 3)}.")
        if self.spec.given != Given():
            texts.append(
                "The values that were given for the session are used for all of these people."
            )
        return (*self.people.notes, *(Note(text, "warning") for text in texts))

    def _own(self, trial: str, content: Content) -> list[str]:
        """Return the trials with this content that are of the same person as `trial`."""
        names = self.people.trials.get(self.people.of(trial), self.trials)
        return [name for name in names if self.survey(name).content == content]

    def _gait(self, trial: str) -> Gait:
        survey = self.survey(trial)
        if survey.content == "unreadable":
            raise _unreadable(survey.problems)
        if survey.content != "moving":
            needs = ("channels",) if survey.content == "no_gait" else ()
            raise NotAvailable(survey.reason, needs)
        prepared = self.prepared(trial)
        self._last_read = None
        predict = partial(predict_events, settings=self.settings["vgrf"])
        return events.find_gait(prepared, self.corrections(trial), self.settings["events"], predict)

    def _result(self, trial: str, name: str) -> Result:
        analysis = registry.analysis(name)
        assert isinstance(analysis, TrialAnalysis | SessionAnalysis)
        self._check(trial, analysis)
        if isinstance(analysis, TrialAnalysis):
            result: Result = analysis.run(self.gait(trial), self.settings[name])
            return result
        own_trials = self._own(trial, "moving")
        able = [self.gait(other) for other in own_trials if self._can_pool(other, analysis)]
        outcomes: Mapping[str, Result | NotAvailable] = analysis.run(
            able, self.settings[name], self.conditions()
        )
        for other, outcome in outcomes.items():
            if other != trial:
                self.cache.put(self.key(other, name), outcome)
        if isinstance(own := outcomes[trial], NotAvailable):
            raise own
        return own

    def _can_pool(self, trial: str, analysis: SessionAnalysis[Any, Any]) -> bool:
        return attempt(analysis.title, partial(self._check, trial, analysis)) is None

    def _check(self, trial: str, analysis: GaitAnalysis[Any, Any]) -> None:
        if (gait := self.gait(trial)).left_out:
            raise NotAvailable(LEFT_OUT, ("left_out",))
        analysis.check(gait)


def _unreadable(problems: Sequence[Problem]) -> ReadError:
    asks = tuple(dict.fromkeys(ask for problem in problems for ask in problem.asks))
    return ReadError(" ".join(problem.message for problem in problems), asks)
