"""A person's recordings in the drop that they were sorted out of, or in a discarded one."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from sqlalchemy import select
from sqlalchemy.orm import Session

from gaitdash.wording import counted, listed
from gaitdash.workspace.schema import FileRow, LogRow, SessionRow
from gaitdash.workspace.sessions import is_unnamed
from gaitdash.workspace.traces.names import Names
from gaitdash.workspace.traces.sweep import Sweep, files_of, imported_hashes, rows_holding, title

SORTED = "sorted"
"""The log's action for a drop whose files the grid has sorted into a study."""


@dataclass(frozen=True)
class Copy:
    """A drop, and those of its files that are the erased person's."""

    session: SessionRow
    files: list[FileRow]


def find_copies(db: Session, doomed: Sequence[SessionRow]) -> list[Copy]:
    own = [file for session in doomed for file in files_of(session)]
    rows = [f for f in rows_holding(db, (f.sha256 for f in own)) if f.trial.session not in doomed]
    holders = dict.fromkeys(file.trial.session for file in rows)
    drops = [other for other in holders if any(_is_drop_of(db, other, s) for s in doomed)]
    kept = {(file.name, file.sha256) for file in rows if file.trial.session not in drops}
    named = {(file.name, file.sha256) for file in own} - kept
    unshared = {file.sha256 for file in own if file.size_bytes} - {sha256 for _, sha256 in kept}
    copies = []
    for drop in drops:
        # Two people's folders may hold the same calibration, so the name decides where it can.
        files = [file for file in files_of(drop) if (file.name, file.sha256) in named]
        renamed = unshared - {file.sha256 for file in files}
        copies.append(Copy(drop, files + [f for f in files_of(drop) if f.sha256 in renamed]))
    return copies


def _is_drop_of(db: Session, other: SessionRow, session: SessionRow) -> bool:
    """Tell a drop of these recordings from another person's visit that shares a file."""
    theirs, own = ({f.sha256 for f in files_of(s) if f.size_bytes} for s in (other, session))
    if other.imported_as or not (shared := theirs & own):
        return False
    unnamed, deleted = is_unnamed(other.participant.name), other.deleted_at is not None
    if unnamed and deleted and (shared == theirs or 2 * len(shared) > min(len(theirs), len(own))):
        return True
    imported = imported_hashes(session)
    if other.id > session.id or not imported & theirs:
        return False
    if db.scalar(select(LogRow.id).filter_by(session_id=other.id, action=SORTED).limit(1)):
        return True
    # Release 1.0.0 logged no sorting, and a table that follows a plain drop logs none.
    later = [f for f in rows_holding(db, theirs) if f.trial.imported_as]
    later = [f for f in later if f.trial.session_id > other.id]
    live = {f.sha256 for trial in other.trials for f in trial.live_files if f.size_bytes}
    all_sorted = live <= {file.sha256 for file in later}
    several = len({file.trial.session.participant_id for file in later}) > 1
    if deleted and all_sorted:
        return True
    return (unnamed and imported <= theirs) or (several and all_sorted and not other.study_id)


def remove_copy(sweep: Sweep, copy: Copy, likely: Names, certain: Names) -> list[str]:
    """Take the files out, with any under the person's name that were never sorted.

    Return the name of the drop's participant, if nothing else was filed under it.
    """
    session, called = copy.session, likely.taken_from(title(copy.session))
    unsorted = [file for file in _unsorted(sweep.db, session) if file not in copy.files]
    theirs = [file for file in unsorted if likely.start(file.name) or certain.occur_in(file.name)]
    if not (files := [*copy.files, *theirs]):
        return []
    emptied = len(files) == len(files_of(session))
    if emptied and (is_unnamed(session.participant.name) or not session.notes):
        sweep.also.append(f"The upload {called} held only these recordings, and was erased too.")
        return sweep.delete_sessions([session])
    sweep.blank_log([session.id])
    session.name = likely.taken_from(session.name)
    sweep.delete_files(session, files)
    if likely.occur_in(session.notes):
        session.notes = likely.taken_from(session.notes)
        sweep.stays.append(f"The notes of {called} named them. The name is gone; the rest stays.")
    sweep.also.append(f"{counted(len(files), 'file')} also went from the upload {called}.")
    if emptied:
        sweep.stays.append(f"{called} has no file left, and stays because it has notes.")
    elif likely.forms and (unknown := [file.name for file in unsorted if file not in theirs]):
        sweep.stays.append(
            f"{called} still has {listed(unknown, 5)}, which nobody was named for. If that is "
            "theirs, erase that session too."
        )
    return []


def _unsorted(db: Session, session: SessionRow) -> Collection[FileRow]:
    files = [file for file in files_of(session) if file.size_bytes]
    rows = rows_holding(db, (file.sha256 for file in files))
    holders = [(file.sha256, file.trial.session) for file in rows]
    elsewhere = {h for h, s in holders if s is not session and not is_unnamed(s.participant.name)}
    return [file for file in files if file.sha256 not in elsewhere]
