"""One trial's values, corrections and files. Every change can be undone."""

import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import select
from sqlalchemy.orm import Session

from gaitdash.errors import GaitdashError
from gaitdash.recording.corrections import Corrections, Given
from gaitdash.workspace.errors import Missing
from gaitdash.workspace.part import (
    MAX_NAME,
    Part,
    clean_covariates,
    clean_name,
    clean_text,
    find,
    index_for_search,
    limited_text,
    live_session,
    unused_name,
)
from gaitdash.workspace.schema import FileRow, HistoryRow, TrialRow
from gaitdash.workspace.sessions import describe
from gaitdash.workspace.views import TrialInfo, moment


@dataclass(frozen=True)
class Change:
    """One edit of a trial's corrections."""

    description: str
    user: str
    at: datetime


@dataclass(frozen=True)
class TrialEdit:
    """The fields to replace. None leaves one as it is."""

    name: str | None = None
    condition: str | None = None
    given: Given | None = None
    covariates: Mapping[str, str | float | None] | None = None
    corrections: Corrections | None = None

    def cleaned(self) -> dict[str, object]:
        condition = self.condition and limited_text(self.condition, "condition", MAX_NAME).strip()
        return {
            "name": None if self.name is None else clean_name(self.name, "trial"),
            "condition": condition,
            "given": self.given,
            "covariates": None if self.covariates is None else clean_covariates(self.covariates),
            "corrections": self.corrections,
        }


class Trials(Part):
    def get(self, trial_id: int) -> TrialInfo:
        with self.database.read() as db:
            return TrialInfo.of(_live_trial(db, trial_id))

    def edit(
        self,
        trial_id: int,
        revision: int | None,
        *,
        name: str | None = None,
        condition: str | None = None,
        given: Given | None = None,
        covariates: Mapping[str, str | float | None] | None = None,
        corrections: Corrections | None = None,
        description: str = "",
    ) -> int:
        """Replace the fields that are passed, and return the session's new revision.

        `revision` is the one that the editor saw: `Conflict` is raised if one of these fields
        has changed since. None skips that check. `description` names a change of the
        corrections in the history, such as "Moved a left contact".
        """
        edit = TrialEdit(name, condition, given, covariates, corrections)
        return self.edit_several({trial_id: edit}, revision, description)

    def edit_several(
        self, edits: Mapping[int, TrialEdit], revision: int | None, description: str = ""
    ) -> int:
        """Do as `edit` for one or more trials of a session, by id: for all of them or for none."""
        values = {trial_id: edit.cleaned() for trial_id, edit in edits.items()}
        description = clean_text(description[:MAX_NAME])
        with self.database.write() as db:
            trials = [_live_trial(db, trial_id) for trial_id in values]
            for trial in trials:
                self._edit(db, trial, revision, values[trial.id], description)
            return trials[0].session.revision

    def _edit(
        self,
        db: Session,
        trial: TrialRow,
        revision: int | None,
        values: Mapping[str, object],
        description: str,
    ) -> None:
        session = trial.session
        changed = {k: v for k, v in values.items() if v not in (None, getattr(trial, k))}
        if not changed:
            return
        self.claim(session, revision, (f"{trial.id}.{field}" for field in changed))
        if "name" in changed:
            if any(other.name == changed["name"] for other in session.live_trials):
                raise GaitdashError(f"This session already has a trial named {changed['name']}.")
            trial.named = True
        if "corrections" in changed:
            db.add(
                HistoryRow(
                    trial_id=trial.id,
                    before=trial.corrections,
                    description=description or "Changed the corrections",
                    user_name=self.user,
                )
            )
        for field, value in changed.items():
            setattr(trial, field, value)
        index_for_search(session)
        self.record(db, "edited", session, f"{trial.name}: {description or describe(changed)}")

    def history(self, trial_id: int) -> tuple[Change, ...]:
        """Return the edits of the corrections, starting with the one that `undo` takes back."""
        with self.database.read() as db:
            rows = db.execute(
                select(HistoryRow.description, HistoryRow.user_name, HistoryRow.at)
                .filter_by(trial_id=_live_trial(db, trial_id).id)
                .order_by(HistoryRow.id.desc())
            )
            return tuple(Change(description, user, moment(at)) for description, user, at in rows)

    def undo(self, trial_id: int, revision: int | None) -> int:
        """Take back the last edit of the corrections, and return the new revision."""
        return self.undo_several([trial_id], revision)

    def undo_several(self, trial_ids: Iterable[int], revision: int | None) -> int:
        """Take back the last edit of each of these trials of a session, or of none."""
        with self.database.write() as db:
            trials = [_live_trial(db, trial_id) for trial_id in trial_ids]
            for trial in trials:
                self._undo(db, trial, revision)
            return trials[0].session.revision

    def _undo(self, db: Session, trial: TrialRow, revision: int | None) -> None:
        self.claim(trial.session, revision, [f"{trial.id}.corrections"])
        last = db.scalar(
            select(HistoryRow).filter_by(trial_id=trial.id).order_by(HistoryRow.id.desc())
        )
        if last is None:
            raise GaitdashError(f"There is nothing to undo in {trial.name}.")
        trial.corrections = last.before
        self.record(db, "edited", trial.session, f"{trial.name}: undid {last.description}")
        db.delete(last)

    def remove(self, trial_id: int) -> tuple[int, ...]:
        """Remove a trial's files. Passing the result to `restore_files` undoes it."""
        with self.database.write() as db:
            trial = _live_trial(db, trial_id)
            return self._remove(db, trial, trial.live_files)

    def remove_file(self, file_id: int) -> tuple[int, ...]:
        """Remove one file from its trial. Passing the result to `restore_files` undoes it."""
        with self.database.write() as db:
            file = find(db, FileRow, file_id, "file")
            return self._remove(db, _live_trial(db, file.trial_id), [file])

    def _remove(self, db: Session, trial: TrialRow, files: list[FileRow]) -> tuple[int, ...]:
        for file in files:
            file.removed_at = time.time()
        self.claim(trial.session, None, ())
        index_for_search(trial.session)
        self.record(db, "removed", trial.session, ", ".join(file.name for file in files))
        return tuple(file.id for file in files)

    def restore_files(self, file_ids: Iterable[int]) -> None:
        """Put removed files back into their trials, which have kept their corrections."""
        with self.database.write() as db:
            for file_id in file_ids:
                file = find(db, FileRow, file_id, "file")
                session = live_session(db, file.trial.session_id)
                if file.removed_at is not None:
                    restore_file(file)
                    self.claim(session, None, ())
                    index_for_search(session)
                    self.record(db, "restored", session, file.name)


def restore_file(file: FileRow) -> None:
    trial = file.trial
    if any(other.name == file.name for other in trial.live_files):
        raise GaitdashError(
            f"{trial.name} now has another file named {file.name}. Remove that one first."
        )
    taken = {other.name for other in trial.session.live_trials if other is not trial}
    trial.name = unused_name(trial.name, taken.__contains__)
    file.removed_at = None


def _live_trial(db: Session, trial_id: int) -> TrialRow:
    trial = find(db, TrialRow, trial_id, "trial")
    live_session(db, trial.session_id)
    if not trial.live_files:
        raise Missing(f"The trial {trial.name} has been removed from its session.")
    return trial
