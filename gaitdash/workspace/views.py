"""What a workspace hands out: frozen snapshots, free of the database."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from gaitdash.recording.corrections import Corrections, Given, Profile
from gaitdash.recording.notes import Note
from gaitdash.wording import natural_order
from gaitdash.workspace.schema import FileRow, SessionRow, TrialRow


def moment(seconds: float) -> datetime:
    """Return a stored time in the server's time zone."""
    return datetime.fromtimestamp(seconds, UTC).astimezone()


@dataclass(frozen=True)
class FileInfo:
    id: int
    name: str
    sha256: str
    size_bytes: int

    @classmethod
    def of(cls, row: FileRow) -> "FileInfo":
        return cls(row.id, row.name, row.sha256, row.size_bytes)


@dataclass(frozen=True)
class TrialInfo:
    """`revision` is the session's: one number covers a session and all its trials."""

    id: int
    session_id: int
    name: str
    files: tuple[FileInfo, ...]
    condition: str
    given: Given
    covariates: Mapping[str, str | float]
    corrections: Corrections
    revision: int

    @classmethod
    def of(cls, row: TrialRow) -> "TrialInfo":
        return cls(
            id=row.id,
            session_id=row.session_id,
            name=row.name,
            files=tuple(map(FileInfo.of, sorted(row.live_files, key=lambda file: file.name))),
            condition=row.condition,
            given=row.given,
            covariates=row.covariates,
            corrections=row.corrections,
            revision=row.session.revision,
        )


@dataclass(frozen=True)
class SessionSummary:
    """A line of the session list. `study` is empty for a session outside any study."""

    id: int
    participant_id: int
    participant: str
    name: str
    study_id: int | None
    study: str
    covariates: Mapping[str, str | float]
    trial_names: tuple[str, ...]
    created: datetime
    deleted: bool
    revision: int

    @classmethod
    def of(cls, row: SessionRow) -> "SessionSummary":
        return cls(
            id=row.id,
            participant_id=row.participant_id,
            participant=row.participant.name,
            name=row.name,
            study_id=row.study_id,
            study=row.study.name if row.study else "",
            covariates=row.covariates,
            trial_names=tuple(sorted((t.name for t in row.live_trials), key=natural_order)),
            created=moment(row.created_at),
            deleted=row.deleted_at is not None,
            revision=row.revision,
        )


@dataclass(frozen=True)
class SessionInfo(SessionSummary):
    """A whole session. Its `settings` win over `study_settings`."""

    trials: tuple[TrialInfo, ...]
    removed_files: tuple[FileInfo, ...]
    given: Given
    profile: Profile
    settings: Mapping[str, Any]
    study_settings: Mapping[str, Any]
    notes: str

    @classmethod
    def of(cls, row: SessionRow) -> "SessionInfo":
        trials = sorted(row.live_trials, key=lambda trial: natural_order(trial.name))
        removed = (f for trial in row.trials for f in trial.files if f.removed_at is not None)
        return cls(
            **vars(SessionSummary.of(row)),
            trials=tuple(map(TrialInfo.of, trials)),
            removed_files=tuple(map(FileInfo.of, removed)),
            given=row.given,
            profile=row.profile,
            settings=row.settings,
            study_settings=row.study.settings if row.study else {},
            notes=row.notes,
        )


@dataclass(frozen=True)
class SessionPage:
    """Some sessions, and how many match in all."""

    sessions: tuple[SessionSummary, ...]
    total: int


@dataclass(frozen=True)
class Receipt:
    """Where an upload or import went, and what the user should know about it.

    `is_new` says that the first session was started by these recordings, with no table or archive
    to tell whose they are.
    """

    session_ids: tuple[int, ...]
    study_id: int | None = None
    notes: tuple[Note, ...] = ()
    is_new: bool = False
