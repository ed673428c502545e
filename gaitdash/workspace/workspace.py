"""The one object through which everything reads and changes a lab's data."""

import copy
import os
from pathlib import Path
from typing import Self

import platformdirs

from gaitdash.errors import GaitdashError
from gaitdash.pipeline.cache import DiskCache
from gaitdash.pipeline.specs import SessionSpec, SourceFile, TrialSpec
from gaitdash.workspace.accounts import Accounts
from gaitdash.workspace.archive import Archives
from gaitdash.workspace.database import FILE_NAME, REVISIONS, Database, check_revision
from gaitdash.workspace.erasure import Erased, erase, finish_earlier_erasures, possible_leftovers
from gaitdash.workspace.errors import Missing, StorageError, disk_errors
from gaitdash.workspace.files import FileStore
from gaitdash.workspace.log import Log
from gaitdash.workspace.part import Part, find, live_session
from gaitdash.workspace.resources import Resources
from gaitdash.workspace.schema import StudyRow
from gaitdash.workspace.sessions import Sessions
from gaitdash.workspace.settings import lab_settings, resolved
from gaitdash.workspace.studies import Studies
from gaitdash.workspace.study_import import StudyImport
from gaitdash.workspace.trials import Trials
from gaitdash.workspace.unused import finish_erasures
from gaitdash.workspace.uploads import Uploads
from gaitdash.workspace.views import SessionInfo


def default_folder() -> Path:
    """Return GAITDASH_WORKSPACE, or else the user's folder for application data."""
    chosen = os.environ.get("GAITDASH_WORKSPACE")
    return Path(chosen) if chosen else platformdirs.user_data_path("gaitdash", appauthor=False)


def default_database_url() -> str | None:
    """Return GAITDASH_DATABASE_URL, or None for the SQLite file in the workspace."""
    return os.environ.get("GAITDASH_DATABASE_URL", "").strip() or None


class Workspace:
    """A folder of uploaded files and cached results, with the database that describes them.

    The database is a SQLite file in the folder, unless `database_url` names a PostgreSQL one.
    Any number of threads, processes and machines may open the same workspace.

    >>> workspace = Workspace(Path("lab"))
    >>> [session_id] = workspace.uploads.add([Path("run.c3d")], participant="P01").session_ids
    >>> run = SessionRun(workspace.session_spec(session_id), workspace.cache)
    """

    def __init__(
        self, folder: Path, database_url: str | None = None, *, create: bool = True
    ) -> None:
        self.folder = folder = Path(folder).expanduser().resolve()
        if not create and not (folder / ("files" if database_url else FILE_NAME)).exists():
            raise Missing(f"There is no workspace in {folder}. Name it with --workspace.")
        with disk_errors():
            folder.mkdir(parents=True, exist_ok=True, mode=0o700)
            self.database = Database(folder, database_url)
            try:
                self._prepare_schema()
            except GaitdashError:
                self.database.close()
                raise
            self.store = FileStore(folder)
        self.cache = DiskCache(folder / "cache")
        self._act_for("")

    def _prepare_schema(self) -> None:
        revision = self.database.revision()
        if revision is not None:
            check_revision(revision, f"The workspace in {self.folder}")
        elif any(self.folder.glob("files/??/" + "?" * 64)):
            raise GaitdashError(
                f"{self.folder} holds stored files, but the database is empty. Set "
                "GAITDASH_DATABASE_URL as it was before, or restore a backup."
            )
        if revision != REVISIONS[-1]:
            self.database.upgrade()
        self.database.use_write_ahead_log()

    def _act_for(self, user: str) -> None:
        shared = (self.database, self.store, user)
        self._part = Part(*shared)
        self.sessions = Sessions(*shared)
        self.trials = Trials(*shared)
        self.uploads = Uploads(*shared)
        self.studies = Studies(*shared)
        self.study_import = StudyImport(*shared)
        self.resources = Resources(*shared)
        self.archives = Archives(*shared)
        self.accounts = Accounts(*shared)
        self.log = Log(*shared)

    def as_user(self, user: str) -> Self:
        """Return this workspace, with what is done through it logged under `user`."""
        acting = copy.copy(self)
        acting._act_for(user)
        return acting

    def close(self) -> None:
        self.database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def session_spec(self, session_id: int) -> SessionSpec:
        """Return what the pipeline needs. Settings lie in layers: lab, study, session."""
        with self.database.read() as db:
            session = SessionInfo.of(live_session(db, session_id))
            chosen = {**lab_settings(db), **session.study_settings, **session.settings}
            settings = resolved(db, self.store, chosen)
        trials = tuple(
            TrialSpec(
                trial.name,
                tuple(SourceFile(f.name, self.store.path(f.sha256), f.sha256) for f in trial.files),
                condition=trial.condition,
                given=trial.given,
                corrections=trial.corrections,
                covariates=trial.covariates,
            )
            for trial in session.trials
        )
        return SessionSpec(
            session.participant,
            session.name,
            trials,
            key=str(session.id),
            given=session.given,
            profile=session.profile,
            covariates=session.covariates,
            settings=settings,
        )

    def study_specs(self, study_id: int) -> list[SessionSpec]:
        return [self.session_spec(each) for each in self.studies.get(study_id).session_ids]

    def study_settings(self, study_id: int) -> dict[str, object]:
        """Return a study's settings as `StudyRun` takes them."""
        with self.database.read() as db:
            return resolved(db, self.store, find(db, StudyRow, study_id, "study").settings)

    def erase_participant(self, participant_id: int) -> Erased:
        """Delete a participant for good: sessions, files, cached results and their name."""
        return erase(self._part, self.cache, participant_id, None)

    def erase_session(self, session_id: int) -> Erased:
        """Delete one session for good, and its participant too if it was their only one."""
        session = self.sessions.get(session_id, deleted_too=True)
        return erase(self._part, self.cache, session.participant_id, session.id)

    def erase_leftovers(self, *, unproven_too: bool = False) -> Erased:
        """Remove what the log proves that release 1.0.0 left of the people whom it erased."""
        return finish_earlier_erasures(self._part, self.cache, unproven_too=unproven_too)

    def possible_leftovers(self) -> list[str]:
        """Name what `erase_leftovers` would remove with `unproven_too`."""
        return possible_leftovers(self._part)

    def recover(self) -> Erased:
        """Finish what was left undone: an erasure, or the remains of old uploads."""
        finish_erasures(self._part)
        self.database.empty_write_ahead_log()
        with disk_errors():
            self.store.clear_incoming()
        try:
            return self.erase_leftovers()
        except StorageError as error:  # A server must start on a full disk too.
            return Erased(stays=(str(error),))
