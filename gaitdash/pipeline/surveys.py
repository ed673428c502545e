"""Reads a session's files, and says what each trial holds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Literal

from gaitdash import prepare, readers
from gaitdash.errors import GaitdashError, ReadError
from gaitdash.pipeline import integrity
from gaitdash.pipeline.cache import DiskCache, key_of
from gaitdash.pipeline.outcome import attempt, cached
from gaitdash.pipeline.specs import Problem, SessionSpec, SourceFile
from gaitdash.prepare.role_notes import label_notes
from gaitdash.prepare.traits import Traits, read_traits
from gaitdash.recording.corrections import Corrections, Profile, ReadOptions
from gaitdash.recording.notes import Note
from gaitdash.recording.raw import Recording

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


class SessionFiles:
    """Trials are named as in the spec."""

    def __init__(self, spec: SessionSpec, cache: DiskCache) -> None:
        self.spec = spec
        self.cache = cache
        self.trials = {trial.name: trial for trial in spec.trials}
        self._surveys: dict[str, Survey] = {}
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

    def is_surveyed(self) -> bool:
        return all(t in self._surveys or self._has_survey(t) for t in self.trials)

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


def _layered(own: Profile, under: Profile) -> Profile:
    chosen = {name: value for name, value in own if value is not None}
    chosen["roles"] = {**under.roles, **own.roles}
    chosen["read"] = under.read.model_copy(update=own.read.model_dump(exclude_none=True))
    return under.model_copy(update=chosen)


def _problem(file: str, error: GaitdashError) -> Problem:
    return Problem(file, str(error), error.asks if isinstance(error, ReadError) else ())
