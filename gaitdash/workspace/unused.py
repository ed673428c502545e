"""Which stored files are in use, and the deletion of those that no longer are."""

from collections.abc import Collection

from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from gaitdash.workspace.part import Part
from gaitdash.workspace.schema import ErasureRow, FileRow, ResourceRow


def finish_erasures(part: Part) -> None:
    """Delete the files marked for it, except any that something else still uses."""
    with part.database.write() as db:
        if marked := set(db.scalars(select(ErasureRow.sha256))):
            for sha256 in marked - set(used_hashes(db)):
                part.store.path(sha256).unlink(missing_ok=True)
            db.execute(delete(ErasureRow))


def used_hashes(db: Session) -> Collection[str]:
    return {*db.scalars(select(FileRow.sha256)), *db.scalars(select(ResourceRow.sha256))}
