"""Permanent deletion: rows, stored files, cached results, and the traces that lie elsewhere."""

import json
import shutil
from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from gaitdash.pipeline.cache import DiskCache
from gaitdash.wording import listed
from gaitdash.workspace.errors import StorageError, disk_errors
from gaitdash.workspace.part import Part, find
from gaitdash.workspace.schema import ErasureRow, LogRow, ParticipantRow, ResourceRow, SessionRow
from gaitdash.workspace.traces import names
from gaitdash.workspace.traces.copies import find_copies, remove_copy
from gaitdash.workspace.traces.earlier import find_leftovers, finish_earlier
from gaitdash.workspace.traces.mentions import clear_mentions
from gaitdash.workspace.traces.moved import clear_origins
from gaitdash.workspace.traces.sweep import Sweep, files_of, rows_holding, title
from gaitdash.workspace.unused import finish_erasures, used_hashes

JOBS_FOLDER = "jobs"
ERASED = "erased"
EARLIER_COPIES = "A backup or export made earlier still holds it."
LEFTOVERS = "Files of someone who was erased with gaitdash 1.0.0 may still be here."
_MOST_HOLDERS = 20


class Erased(NamedTuple):
    """Sentences on what else went or changed, and on what had to stay."""

    also: tuple[str, ...] = ()
    stays: tuple[str, ...] = ()


def erase(part: Part, cache: DiskCache, participant_id: int, session_id: int | None) -> Erased:
    """Erase one of a participant's sessions, or with None all of them.

    The whole cache goes, since pooled results hold a share of everyone's data. It goes first
    as well as last, so that a kill in between leaves nothing behind.
    """
    finish_earlier_erasures(part, cache)
    with disk_errors():
        cache.clear()
    with part.database.write() as db:
        participant = find(db, ParticipantRow, participant_id, "participant")
        own = db.scalars(select(SessionRow).filter_by(participant_id=participant.id)).all()
        doomed = [session for session in own if session_id in (None, session.id)]
        numbers = ", ".join(str(session.id) for session in doomed)
        sweep = Sweep(part, db)
        _erase_rows(sweep, doomed, participant.name if len(doomed) == len(own) else "")
        part.record(db, ERASED, detail=f"session {numbers} of participant {participant_id}")
        # What an interrupted upload left has no name, and may be theirs.
        unused = {path.name for path in part.store.paths()} - set(used_hashes(db))
        db.add_all([ErasureRow(sha256=name) for name in unused if part.store.is_name(name)])
        part.store.clear_incoming(older_than_s=0)
    _wipe(sweep, cache)
    return Erased(tuple(sweep.also), tuple(sweep.stays))


def _erase_rows(sweep: Sweep, doomed: Sequence[SessionRow], name: str) -> None:
    """`name` is the participant's if they go as well, and otherwise empty."""
    db = sweep.db
    hashes = {file.sha256 for session in doomed for file in files_of(session)}
    studies = {session.study for session in doomed if session.study}
    former = [json.loads(session.imported_as)[0] for session in doomed if session.imported_as]
    copies = find_copies(db, doomed)
    former += clear_origins(sweep, doomed)
    sweep.delete_sessions(doomed)

    def others() -> list[str]:
        return list(db.scalars(select(ParticipantRow.name)))

    def likely() -> names.Names:
        remaining = others()
        return names.likely({name, *former} - set(remaining) if name else (), remaining)

    for copy in copies:
        studies |= {copy.session.study} if copy.session.study else set()
        former += remove_copy(sweep, copy, likely(), names.certain(name, others()))
    joined = [study.id for study in studies if not sweep.drop_study_if_empty(study)]
    if name:
        clear_mentions(sweep, likely(), names.certain(name, others()), joined)
        if alike := names.resembling(name, others()):
            sweep.stays.append(f"Another participant has a like name: {listed(alike, 5)}.")
    sweep.stays[:0] = _shared(db, hashes)


def _shared(db: Session, hashes: Collection[str]) -> list[str]:
    held = defaultdict(list)
    for file in rows_holding(db, hashes):
        held[file.trial.session].append(file.name)
    lines = [
        f"{listed(files, 10)} {'stays' if len(files) == 1 else 'stay'}, because the session "
        f"{title(session)} has the same content. If it is theirs, erase that session too."
        for session, files in held.items()
    ]
    if (more := len(lines) - _MOST_HOLDERS) > 1:
        lines[_MOST_HOLDERS:] = [f"{more:,} more sessions have some of the same files."]
    for row in db.scalars(select(ResourceRow).where(ResourceRow.sha256.in_(hashes))):
        lines.append(f"A file stays, because it is also the {row.kind} “{row.name}”.")
    return lines


def finish_earlier_erasures(part: Part, cache: DiskCache, *, unproven_too: bool = False) -> Erased:
    """Remove what release 1.0.0 left of the people whom it erased."""
    with part.database.write() as db:
        sweep = Sweep(part, db)
        finish_earlier(sweep, unproven_too=unproven_too)
        if sweep.also:
            part.record(db, ERASED, detail="what was left of sessions erased earlier")
    if sweep.also:
        _wipe(sweep, cache)
    return Erased(tuple(sweep.also), tuple(sweep.stays))


def possible_leftovers(part: Part) -> list[str]:
    """Name the files that probably belong to someone whom release 1.0.0 erased."""
    with part.database.read() as db:
        return [leftover.describe() for leftover in find_leftovers(db)]


def _wipe(sweep: Sweep, cache: DiskCache) -> None:
    """Take from the disk what the committed transaction has deleted."""
    part = sweep.part
    finish_erasures(part)
    with disk_errors():
        cache.clear()
    # Each answer of a job is a file in one of these folders.
    for answers in (part.store.folder.parent / JOBS_FOLDER).glob("??"):
        shutil.rmtree(answers, ignore_errors=True)
    if not part.database.rebuild():
        sweep.stays.append(
            "The database could not be rebuilt, so scraps of deleted records may remain in its "
            "file. They enter no backup, and go with the next erasure."
        )
    if not part.database.empty_write_ahead_log():
        raise StorageError(
            "The data was deleted, but old copies of its records remain in the database's log "
            "file, because another program is reading it. Close that, and restart gaitdash. "
            + " ".join(sweep.stays)
        )


def log_position(part: Part) -> int:
    with part.database.read() as db:
        return db.scalar(select(func.max(LogRow.id))) or 0


def erased_since(part: Part, position: int) -> bool:
    """Say whether a session was erased after `log_position` gave this, by any process."""
    later = select(LogRow.id).where(LogRow.id > position, LogRow.action == ERASED)
    with part.database.read() as db:
        return bool(db.scalar(later.where(LogRow.detail.contains("session")).limit(1)))
