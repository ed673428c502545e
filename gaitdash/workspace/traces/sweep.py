"""One erasure's transaction: the steps that delete, and what they have to tell."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from sqlalchemy import delete, select, update
from sqlalchemy.orm import Session

from gaitdash.recording.corrections import Corrections
from gaitdash.workspace.part import Part, index_for_search, unused_name
from gaitdash.workspace.schema import (
    ErasureRow,
    FileRow,
    HistoryRow,
    LogRow,
    ParticipantRow,
    SessionRow,
    StudyRow,
    TrialRow,
)


@dataclass
class Sweep:
    """`also` says what was done outside the erased sessions, and `stays` what was not."""

    part: Part
    db: Session
    also: list[str] = field(default_factory=list)
    stays: list[str] = field(default_factory=list)

    def delete_sessions(self, sessions: Iterable[SessionRow]) -> list[str]:
        """Return the names of the participants who went with them, having no other."""
        people = {session.id: session.participant_id for session in sessions}
        ids = list(people)
        hashes = select(FileRow.sha256).join(TrialRow).where(TrialRow.session_id.in_(ids))
        self.db.add_all([ErasureRow(sha256=sha256) for sha256 in set(self.db.scalars(hashes))])
        self.blank_log(ids)
        self.db.execute(delete(SessionRow).where(SessionRow.id.in_(ids)))
        alone = ~ParticipantRow.id.in_(select(SessionRow.participant_id))
        gone = delete(ParticipantRow).where(ParticipantRow.id.in_(set(people.values())), alone)
        return list(self.db.scalars(gone.returning(ParticipantRow.name)))

    def delete_files(self, session: SessionRow, files: Collection[FileRow]) -> None:
        """Delete some of a session's files, and the trials that have no other."""
        for trial in {file.trial for file in files}:
            if all(file in files for file in trial.files):
                self.db.delete(trial)
                continue
            for file in set(trial.files) & set(files):
                self.rekey(trial, file.name, None)
                self.db.delete(file)
        self.db.add_all([ErasureRow(sha256=sha256) for sha256 in {f.sha256 for f in files}])
        self.changed(session)

    def rekey(self, trial: TrialRow, old: str, new: str | None) -> None:
        """Corrections and their history name files. Give one another name, or drop it."""

        def rekeyed(corrections: Corrections) -> Corrections:
            changes = {}
            for name in ("read", "offsets_s"):
                changes[name] = by_file = dict(getattr(corrections, name))
                if (value := by_file.pop(old, None)) is not None and new:
                    by_file[new] = value
            return corrections.model_copy(update=changes)

        trial.corrections = rekeyed(trial.corrections)
        for edit in self.db.scalars(select(HistoryRow).filter_by(trial_id=trial.id)).all():
            edit.before = rekeyed(edit.before)

    def blank_log(self, session_ids: Collection[int]) -> None:
        self.db.execute(update(LogRow).where(LogRow.session_id.in_(session_ids)).values(detail=""))

    def changed(self, session: SessionRow) -> None:
        self.db.flush()
        for trial in session.trials:
            if trial in self.db:
                self.db.expire(trial, ["files"])
        self.db.expire(session, ["trials"])
        self.part.claim(session, None, ())
        index_for_search(session)

    def drop_study_if_empty(self, study: StudyRow) -> bool:
        """A study of one person is often named after their folder, in a way that nobody knows."""
        if self.db.scalar(select(SessionRow.id).filter_by(study_id=study.id).limit(1)):
            return False
        if study.settings:
            self.rename_study(study, "A study that held nobody else is kept for its settings")
        else:
            self.db.delete(study)
            self.also.append("A study that held nobody else was removed.")
        return True

    def rename_study(self, study: StudyRow, why: str = "A study carried their name") -> None:
        taken = set(self.db.scalars(select(StudyRow.name).where(StudyRow.id != study.id)))
        if study.name != (name := unused_name(f"Study {study.id}", taken.__contains__)):
            study.name = name
            for session in self.db.scalars(select(SessionRow).filter_by(study_id=study.id)).all():
                self.changed(session)
            self.also.append(f"{why}, and is now called “{name}”.")


def title(session: SessionRow) -> str:
    deleted = "" if session.deleted_at is None else " (deleted)"
    return f"{session.participant.name} / {session.name}{deleted}"


def files_of(session: SessionRow) -> list[FileRow]:
    """Return all its files, removed ones included."""
    return [file for trial in session.trials for file in trial.files]


def imported_hashes(session: SessionRow) -> set[str]:
    """Return the content that a study table or the grid gave the session."""
    trials = [trial for trial in session.trials if trial.imported_as]
    return {file.sha256 for trial in trials for file in trial.files if file.size_bytes}


def rows_holding(db: Session, hashes: Iterable[str]) -> list[FileRow]:
    query = select(FileRow).where(FileRow.sha256.in_(set(hashes)), FileRow.size_bytes > 0)
    return list(db.scalars(query.order_by(FileRow.id)))
