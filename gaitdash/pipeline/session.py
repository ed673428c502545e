"""Runs one session lazily: each method computes only what it needs and is not yet cached."""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, Literal

import pandas as pd

from gaitdash import events, prepare, readers
from gaitdash.analyses.base import GaitAnalysis, Result, SessionAnalysis, TrialAnalysis
from gaitdash.analyses.conditions.sorting import Condition, sort_trials
from gaitdash.analyses.people import People, tell_apart
from gaitdash.analyses.vgrf import predict_events
from gaitdash.errors import GaitdashError, NotAvailable, ReadError
from gaitdash.events.exclusions import LEFT_OUT
from gaitdash.pipeline import integrity, registry
from gaitdash.pipeline.cache import DiskCache, key_of
from gaitdash.pipeline.outcome import attempt, cached
from gaitdash.pipeline.outline import Outline, outline_of
from gaitdash.pipeline.settings import Settings
from gaitdash.pipeline.specs import Problem, SessionSpec, SourceFile
from gaitdash.pipeline.tables import trial_tables
from gaitdash.prepare.role_notes import label_notes
from gaitdash.prepare.traits import Traits, read_traits
from gaitdash.recording.corrections import Corrections, Given, Profile, ReadOptions
from gaitdash.recording.gait import Gait
from gaitdash.recording.notes import Note
from gaitdash.recording.raw import Recording
from gaitdash.recording.trial import Trial
from gaitdash.wording import listed

Content = Literal["moving", "static", "no_gait", "unreadable"]

STATIC = "This is a static trial: it holds no gait, and supplies the standing measures."


@dataclass(frozen=True)
class Survey:
    """What a trial's files hold. A trial goes on with those of its files that can be read.

    `reason` says why a trial that was read is not a moving one.
    """

    content: Content
    formats: Mapping[str, str]
    problems: tuple[Problem, ...] = ()
    notes: tuple[Note, ...] = ()
    reason: str = ""
    simulated: bool = False
    traits: Traits = field(default_factory=Traits)


def session_analyses() -> list[str]:
    """Return the analyses that need no more than one session."""
    return [n for n in registry.NAMES if isinstance(registry.analysis(n), GaitAnalysis)]


class SessionRun:
    """Trials are named as in the spec. `settings` win over the spec's own.

    `person` is empty, except in the parts that `apart` returns.
    """

    def __init__(
        self, spec: SessionSpec, cache: DiskCache, settings: Mapping[str, object] | None = None
    ) -> None:
        self.spec = spec
        self.cache = cache
        self.settings = Settings({**spec.settings, **(settings or {})})
        self.trials = {trial.name: trial for trial in spec.trials}
        self.person = ""
        self._surveys: dict[str, Survey] = {}
        self._conditions: dict[str, list[Condition]] = {}
        self._keys: dict[tuple[str, str], str] = {}
        self._faults: dict[SourceFile, str] = {}
        self._last_read: tuple[str, list[Recording], list[Problem]] | None = None

    def corrections(self, trial: str) -> Corrections:
        """Return the trial's corrections, with the session's profile under its own."""
        own = self.trials[trial].corrections
        return own.model_copy(update={"profile": _layered(own.profile, self.spec.profile)})

    def recordings(self, trial: str) -> list[Recording]:
        """Read those of the trial's files that can be read."""
        return self._read(trial)[0]

    def survey(self, trial: str) -> Survey:
        if trial not in self._surveys:
            key = self._survey_key(trial)
            self._surveys[trial] = cached(self.cache, key, trial, partial(self._survey, trial))
        return self._surveys[trial]

    def moving(self) -> list[str]:
        return [name for name in self.trials if self.survey(name).content == "moving"]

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

    def is_surveyed(self) -> bool:
        return all(t in self._surveys or self._has_survey(t) for t in self.trials)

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

    def _survey_key(self, trial: str) -> str:
        files = [(file.name, file.sha256, self._fault(file)) for file in self.trials[trial].files]
        corrections = self.corrections(trial)
        return key_of(trial, files, corrections.profile, corrections.read, corrections.offsets_s)

    def _has_survey(self, trial: str) -> bool:
        unknown = (file for file in self.trials[trial].files if file not in self._faults)
        checked = all(integrity.is_checked(file, self.cache) for file in unknown)
        return checked and self._survey_key(trial) in self.cache

    def _fault(self, file: SourceFile) -> str:
        """The answer holds for this run, so that its keys and what it reads agree."""
        if file not in self._faults:
            self._faults[file] = integrity.fault_of(file, self.cache)
        return self._faults[file]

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

    def _read(self, trial: str) -> tuple[list[Recording], list[Problem]]:
        if self._last_read is None or self._last_read[0] != trial:
            self._last_read = None
            recordings, problems = [], []
            for file in self.trials[trial].files:
                outcome = attempt(f"Reading {file.name}", partial(self._read_file, trial, file))
                if isinstance(outcome, GaitdashError):
                    problems.append(_problem(file.name, outcome))
                else:
                    recordings.append(outcome)
            self._last_read = (trial, recordings, problems)
        return self._last_read[1:]

    def _read_file(self, trial: str, file: SourceFile) -> Recording:
        if fault := self._fault(file):
            raise ReadError(fault)
        corrections = self.corrections(trial)
        answers = corrections.read.get(file.name, ReadOptions()).model_dump(exclude_none=True)
        options = corrections.profile.read.model_copy(update=answers)
        try:
            return readers.read(file.path, name=file.name, options=options)
        finally:
            integrity.confirm_unchanged(file)

    def _survey(self, trial: str) -> Survey:
        recordings, problems = self._read(trial)
        formats = {recording.name: recording.format for recording in recordings}
        notes = tuple(note for recording in recordings for note in recording.notes)
        if not recordings:
            return Survey("unreadable", formats, tuple(problems))
        classify = partial(prepare.describe_content, recordings, self.corrections(trial))
        content = attempt(f"Reading {recordings[0].name}", classify)
        if isinstance(content, GaitdashError):
            problem = _problem(recordings[0].name, content)
            return Survey("unreadable", formats, (*problems, problem), notes)
        if content.kind == "no_gait":
            notes += tuple(label_notes(recordings, self.corrections(trial).profile))
        reason = STATIC if content.kind == "static" else content.reason
        simulated = any(recording.simulated for recording in recordings)
        measure = partial(read_traits, recordings, self.corrections(trial).profile, content.kind)
        if isinstance(traits := attempt(f"Measuring {trial}", measure), GaitdashError):
            traits = Traits()
        return Survey(content.kind, formats, tuple(problems), notes, reason, simulated, traits)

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


def _layered(own: Profile, under: Profile) -> Profile:
    chosen = {name: value for name, value in own if value is not None}
    chosen["roles"] = {**under.roles, **own.roles}
    chosen["read"] = under.read.model_copy(update=own.read.model_dump(exclude_none=True))
    return under.model_copy(update=chosen)


def _problem(file: str, error: GaitdashError) -> Problem:
    return Problem(file, str(error), error.asks if isinstance(error, ReadError) else ())


def _unreadable(problems: Sequence[Problem]) -> ReadError:
    asks = tuple(dict.fromkeys(ask for problem in problems for ask in problem.asks))
    return ReadError(" ".join(problem.message for problem in problems), asks)
