"""Verifies that a workspace's database and stored files agree and are undamaged."""

from collections.abc import Iterator
from dataclasses import dataclass

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from gaitdash.errors import GaitdashError
from gaitdash.pipeline.specs import sha256_of
from gaitdash.workspace.schema import Base, FileRow, ResourceRow, SessionRow
from gaitdash.workspace.stored import Stored
from gaitdash.workspace.unused import used_hashes
from gaitdash.workspace.workspace import Workspace


@dataclass(frozen=True)
class Report:
    """`unused_files` are no fault: an upload that was never acknowledged may leave one."""

    sessions: int
    files: int
    unused_files: int
    problems: tuple[str, ...]


def check_workspace(workspace: Workspace, *, tidy: bool = False) -> Report:
    """Read every record and hash every file. The server may keep running."""
    problems = list(database_problems(workspace))
    with workspace.database.read() as db:
        sessions = db.execute(select(func.count(SessionRow.id))).scalar_one()
        hashes = used_hashes(db)
    faults = {sha256: fault for sha256 in hashes if (fault := _fault(workspace, sha256))}
    # Under the write lock no upload is between storing a file and naming it.
    with workspace.database.write() if tidy else workspace.database.read() as db:
        for sha256, fault in faults.items():
            problems += [
                f"{name} {fault}. Upload it again, or restore a backup."
                for name in _users_of(db, sha256)
            ]
        used = used_hashes(db)
        unused = [path for path in workspace.store.paths() if path.name not in used]
        for path in unused if tidy else ():
            path.unlink()
    return Report(sessions, len(hashes), len(unused), tuple(problems))


def database_problems(workspace: Workspace) -> Iterator[str]:
    with workspace.database.read() as db:
        if workspace.database.is_sqlite:
            yield from _sqlite_problems(db)
        yield from _record_problems(db)


def _sqlite_problems(db: Session) -> Iterator[str]:
    connection = db.connection()
    for (verdict,) in connection.exec_driver_sql("PRAGMA integrity_check"):
        if verdict != "ok":
            yield f"The database is damaged: {verdict}. Restore a backup."
    for table, row, parent, _ in connection.exec_driver_sql("PRAGMA foreign_key_check"):
        yield f"Row {row} of {table} belongs to one of {parent} that does not exist."


def _record_problems(db: Session) -> Iterator[str]:
    for table in Base.metadata.sorted_tables:
        for column in (column for column in table.columns if isinstance(column.type, Stored)):
            try:
                db.scalars(select(column).distinct()).all()
            except (GaitdashError, ValueError, LookupError, AttributeError) as error:
                cause = str(error).partition("\n")[0]
                yield f"A record in {table.name}.{column.name} cannot be read: {cause}"


def _fault(workspace: Workspace, sha256: str) -> str:
    try:
        return "" if sha256_of(workspace.store.path(sha256)) == sha256 else "is damaged"
    except FileNotFoundError:
        return "is missing"
    except OSError as error:
        return f"cannot be read ({error.strerror})"


def _users_of(db: Session, sha256: str) -> Iterator[str]:
    for file in db.scalars(select(FileRow).filter_by(sha256=sha256)).all():
        session = file.trial.session
        yield f"{file.name} of {session.participant.name}, {session.name}"
    for resource in db.scalars(select(ResourceRow).filter_by(sha256=sha256)):
        yield f"The {resource.kind} {resource.name}"
