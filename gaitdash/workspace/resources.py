"""Named files that the whole lab shares: lab profiles, models, references, norms and so on."""

import io
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any, Literal

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from gaitdash.errors import GaitdashError
from gaitdash.recording.corrections import Profile
from gaitdash.workspace.errors import disk_errors
from gaitdash.workspace.files import FileStore, Staged, check_size
from gaitdash.workspace.part import Part, clean_name, find
from gaitdash.workspace.schema import ErasureRow, ResourceRow, SessionRow, StudyRow
from gaitdash.workspace.settings import LAB_WIDE, lab_settings, resource_ids
from gaitdash.workspace.unused import finish_erasures
from gaitdash.workspace.views import moment

Kind = Literal["profile", "model", "reference", "norms", "basis"]
NOUNS = {
    "profile": "profile",
    "model": "model",
    "reference": "reference",
    "norms": "set of norms",
    "basis": "GDI basis",
}


@dataclass(frozen=True)
class Resource:
    """`path` is named by the content's hash, so it has no extension."""

    id: int
    kind: str
    name: str
    path: Path
    size_bytes: int
    active: bool
    created: datetime


class Resources(Part):
    def list(self, kind: Kind | None = None) -> tuple[Resource, ...]:
        query = select(ResourceRow).order_by(ResourceRow.kind, ResourceRow.name)
        with self.database.read() as db:
            return tuple(map(self._view, db.scalars(query.filter_by(kind=kind) if kind else query)))

    def get(self, resource_id: int) -> Resource:
        with self.database.read() as db:
            return self._view(find(db, ResourceRow, resource_id, "file"))

    def add(self, kind: Kind, name: str, content: bytes | Path) -> Resource:
        """Store a resource. Its file states its own format version, which its reader checks.

        A profile replaces the one of its name, since sessions keep their own copy. Any other
        resource does not: that would change results which name it.
        """
        if kind not in NOUNS:
            raise GaitdashError(f"A resource is one of {', '.join(NOUNS)}, not {kind!r}.")
        name = clean_name(name, NOUNS[kind])
        with self.store.scratch() as scratch:
            if isinstance(content, bytes):
                check_size(name, len(content))
                staged = self.store.stage(io.BytesIO(content), scratch)
            else:
                staged = self.store.stage_path(name, content, scratch)
            if kind == "profile":
                _read_profile(staged.path, name)
            with self.database.write() as db:
                return self._view(self.add_row(db, kind, name, staged))

    def add_row(self, db: Session, kind: str, name: str, staged: Staged) -> ResourceRow:
        row = db.scalar(select(ResourceRow).filter_by(kind=kind, name=name))
        if row is None:
            db.add(row := ResourceRow(kind=kind, name=name))
        elif kind != "profile" and row.sha256 != staged.sha256:
            raise GaitdashError(
                f"There already is a {NOUNS[kind]} named {name}. Choose another name."
            )
        row.sha256, row.size_bytes = staged.sha256, staged.size_bytes
        self.store.keep(staged)
        db.flush()
        self.record(db, "saved", detail=f"{kind} {row.id}")
        return row

    def remove(self, resource_id: int) -> None:
        """Delete a resource for good, unless a session or study uses it."""
        with self.database.write() as db:
            row = find(db, ResourceRow, resource_id, "file")
            holders = [*db.execute(select(StudyRow.name, StudyRow.settings))]
            holders += db.execute(select(SessionRow.name, SessionRow.settings))
            for name, settings in holders:
                if row.id in resource_ids(settings):
                    raise GaitdashError(
                        f"The settings of {name} use the {NOUNS[row.kind]} {row.name}. Change them "
                        "first."
                    )
            self.record(db, "erased", detail=f"{row.kind} {row.id}")
            db.add(ErasureRow(sha256=row.sha256))
            db.delete(row)
        finish_erasures(self)

    def save_profile(self, name: str, profile: Profile, *, activate: bool = True) -> Resource:
        resource = self.add("profile", name, profile.model_dump_json(indent=2).encode())
        if activate:
            self.activate_profile(resource.id)
        return self.get(resource.id)

    def profile(self, resource_id: int) -> Profile:
        resource = self.get(resource_id)
        return _read_profile(resource.path, resource.name)

    def activate_profile(self, resource_id: int | None) -> None:
        """Choose the profile that new sessions start with. Existing ones do not change."""
        self._activate("profile", resource_id, "lab profile")

    def make_default(self, kind: Kind, resource_id: int | None) -> None:
        """Choose the norms or the basis for all sessions, old and new, that choose no other."""
        assert kind in LAB_WIDE
        self._activate(kind, resource_id, NOUNS[kind])

    def use_basis(self, name: str, content: bytes) -> None:
        """Give every session the GDI. There is only one basis, so a copy that is here will do."""
        stored = self.list("basis") or [self.add("basis", name, content)]
        self.make_default("basis", stored[0].id)

    def defaults(self) -> dict[str, Any]:
        """Return the settings that `make_default` gives every session."""
        with self.database.read() as db:
            return lab_settings(db)

    def _activate(self, kind: Kind, resource_id: int | None, noun: str) -> None:
        with self.database.write() as db:
            db.execute(update(ResourceRow).filter_by(kind=kind).values(active=False))
            if resource_id is not None:
                row = find(db, ResourceRow, resource_id, NOUNS[kind])
                if row.kind != kind:
                    raise GaitdashError(f"{row.name} is a {NOUNS[row.kind]}, not a {noun}.")
                row.active = True
            self.record(db, "edited", detail=f"active {noun}")

    def _view(self, row: ResourceRow) -> Resource:
        path, created = self.store.path(row.sha256), moment(row.created_at)
        return Resource(row.id, row.kind, row.name, path, row.size_bytes, row.active, created)


def active_profile(db: Session, store: FileStore) -> Profile:
    row = db.scalar(select(ResourceRow).filter_by(kind="profile", active=True))
    return _read_profile(store.path(row.sha256), row.name) if row else Profile()


def _read_profile(path: Path, name: str) -> Profile:
    # The engine is imported late here: backups and accounts should not wait for it.
    from gaitdash.prepare.profile import parse_profile

    with disk_errors():
        return parse_profile(path.read_bytes(), name)
