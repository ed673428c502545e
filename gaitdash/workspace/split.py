"""Gives each of several people in one session a participant and a session of their own."""

from collections.abc import Collection, Sequence

from sqlalchemy import select
from sqlalchemy.orm import Session

from gaitdash.errors import GaitdashError
from gaitdash.wording import listed
from gaitdash.workspace.part import conflict, index_for_search, live_session
from gaitdash.workspace.schema import LogRow, SessionRow, TrialRow
from gaitdash.workspace.sessions import Sessions


def split_session(
    sessions: Sessions, session_id: int, revision: int | None, leaving: Sequence[Collection[str]]
) -> list[int]:
    """Move each set of trials, with its edits, to a new participant. Return the new sessions' ids.

    The profile, settings and study go along. What describes the person stays: the names, notes,
    covariates and entered values.
    """
    with sessions.database.write() as db:
        old = live_session(db, session_id)
        if revision not in (None, old.revision):
            raise conflict("in another window")
        by_name = {trial.name: trial for trial in old.live_trials}
        names = [name for own in leaving for name in own]
        if not all(leaving) or len(set(names)) < len(names) or not set(names) < by_name.keys():
            raise GaitdashError("Each person needs trials of their own from this session.")
        _forget(db, old, [by_name[name] for name in names])
        made = [_moved(sessions, db, old, [by_name[name] for name in own]) for own in leaving]
        for session in (old, *made):
            sessions.claim(session, None, ())
            index_for_search(session)
            files = [file.name for trial in session.live_trials for file in trial.live_files]
            sessions.record(db, "split", session, listed(files, 50))
        return [session.id for session in made]


def _moved(sessions: Sessions, db: Session, old: SessionRow, trials: list[TrialRow]) -> SessionRow:
    # A session named by its folder may bear the other person's name; a date is nobody's.
    new = sessions.add_row(db, "", "" if any(map(str.isalpha, old.name)) else old.name)
    new.profile, new.settings, new.study = old.profile, old.settings, old.study
    new.created_at = old.created_at
    for trial in trials:
        trial.session = new
    return new


def _forget(db: Session, session: SessionRow, trials: list[TrialRow]) -> None:
    """Take these trials' names from the log of a session that their erasure will not reach."""
    names = [name for trial in trials for name in (trial.name, *(f.name for f in trial.files))]
    for entry in db.scalars(select(LogRow).filter_by(session_id=session.id)):
        if any(name in entry.detail for name in names):
            entry.detail = ""
