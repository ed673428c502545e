"""What an erasure by release 1.0.0 left behind. The name is gone, so the log must tell.

The grid logged one "imported" for each session, and then "deleted" for the drop, unless that held
corrections. Erasure emptied the session of those lines, and left the drop with its files.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from gaitdash.wording import listed
from gaitdash.workspace.schema import FileRow, LogRow, ParticipantRow, SessionRow, StudyRow
from gaitdash.workspace.traces import names
from gaitdash.workspace.traces.copies import Copy, remove_copy
from gaitdash.workspace.traces.moved import clear_moves, names_in, origins
from gaitdash.workspace.traces.sweep import Sweep, files_of, imported_hashes, rows_holding, title

# Nobody deletes a session by hand this soon after an import.
_AT_ONCE_S = 1.0
_SAME_IMPORT_S = 60.0


@dataclass(frozen=True)
class Leftover:
    """Files of a drop that were sorted to someone who was erased: `proven`, or probably."""

    copy: Copy
    proven: bool
    studies: set[int]

    def describe(self) -> str:
        files = listed((file.name for file in self.copy.files), 10)
        return f"{title(self.copy.session)} has {files}."


@dataclass(frozen=True)
class _Import:
    """The log's lines of one import that has lost a session, and those on either side."""

    before: Any
    lines: Sequence[Any]
    after: Any


def find_leftovers(db: Session) -> list[Leftover]:
    found: dict[int, Leftover] = {}
    for run in _imports(db):
        for leftover in _leftovers_of(db, run):
            if leftover.proven or leftover.copy.session.id not in found:
                found[leftover.copy.session.id] = leftover
    return list(found.values())


def finish_earlier(sweep: Sweep, *, unproven_too: bool = False) -> None:
    db = sweep.db
    if not _last_erasure(db):
        return
    for leftover in find_leftovers(db):
        if leftover.proven or unproven_too:
            _remove(sweep, leftover)
    for run in _imports(db):
        what, _, number = run.before.detail.partition(" ") if run.before else ("", "", "")
        is_new = what == "study" and run.before.action == "created"
        if is_new and (study := db.get(StudyRow, int(number))) and _is_untouched(db, study):
            sweep.drop_study_if_empty(study)
    if found := origins(db):
        present = set(db.scalars(select(FileRow.name)))
        for origin in found:
            if moves := [move for move in origin.moves if present.isdisjoint(names_in(move))]:
                clear_moves(sweep, origin, moves)
                sweep.also.append(f"{title(origin.session)} no longer names files that left it.")


def _last_erasure(db: Session) -> int:
    wording = LogRow.detail.like("participant %, session %")
    return db.scalar(select(func.max(LogRow.id)).where(LogRow.action == "erased", wording)) or 0


def _is_untouched(db: Session, study: StudyRow) -> bool:
    later = select(LogRow.id).where(LogRow.id > _last_erasure(db))
    return not db.scalar(later.where(LogRow.detail.startswith(f"study {study.id}:")).limit(1))


def _imports(db: Session) -> Iterator[_Import]:
    columns = (LogRow.id, LogRow.at, LogRow.action, LogRow.session_id, LogRow.detail)
    lines = db.execute(select(*columns).where(LogRow.id <= _last_erasure(db)).order_by(LogRow.id))
    before, run = None, list[Any]()
    for line in lines.all():
        is_part = line.action == "imported" or (line.action == "removed" and bool(run))
        if run and (not is_part or line.at - run[-1].at > _SAME_IMPORT_S):
            if any(each.action == "imported" and each.session_id is None for each in run):
                yield _Import(before, run, line)
            before, run = None, []
        if is_part:
            run.append(line)
        else:
            before = line


def _leftovers_of(db: Session, run: _Import) -> Iterator[Leftover]:
    ids = [line.session_id for line in run.lines if line.action == "imported"]
    others = [db.get_one(SessionRow, number) for number in ids if number]
    studies = {session.study_id for session in others if session.study_id}
    contents = [hashes for session in others if (hashes := imported_hashes(session))]
    holders = {file.trial.session for hashes in contents for file in rows_holding(db, hashes)}
    drops = {s for s in holders if any(c <= {f.sha256 for f in files_of(s)} for c in contents)}
    after, discarded = run.after, None
    if after.action == "deleted" and after.session_id and after.at - run.lines[-1].at < _AT_ONCE_S:
        discarded = db.get_one(SessionRow, after.session_id)
        if not contents:
            drops.add(discarded)
    for drop in sorted(drops, key=lambda session: session.id):
        if drop.imported_as or drop.created_at > run.lines[0].at:
            continue
        live = [file for trial in drop.trials for file in trial.live_files if file.size_bytes]
        rows = rows_holding(db, (file.sha256 for file in live))
        sorted_out = {file.sha256 for file in rows if file.trial.imported_as}
        if files := [file for file in live if file.sha256 not in sorted_out]:
            last = db.scalar(select(func.max(LogRow.id)).filter_by(session_id=drop.id))
            folders = {PurePosixPath(file.name).parts[:-1][:1] for file in files}
            proven = drop is discarded and last == after.id
            proven &= bool(contents) or len(folders) <= ids.count(None)
            yield Leftover(Copy(drop, files), proven, studies)


def _remove(sweep: Sweep, leftover: Leftover) -> None:
    """The files' folder stands in for the name, as it did when the grid guessed participants."""
    db, copy = sweep.db, leftover.copy
    kept = [f.name for t in copy.session.trials for f in t.live_files if f not in copy.files]
    guesses = {names.guess_participant(file.name) for file in copy.files}
    guesses -= set(map(names.guess_participant, kept))
    likely = names.likely(guesses, [*db.scalars(select(ParticipantRow.name)), *kept])
    remove_copy(sweep, copy, likely, names.Names())
    for number in sorted(leftover.studies):
        if likely.occur_in((study := db.get_one(StudyRow, number)).name):
            sweep.rename_study(study)
