"""A workspace as one ZIP file: its rows as JSON, and its stored files.

Rows, not the database's own file, so that a backup moves between SQLite and PostgreSQL. It
holds no cache and no login, and no name in it is ever used as a path.
"""

import hashlib
import io
import json
import shutil
import time
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import IO, Any

from sqlalchemy import Connection, MetaData, Table, select
from sqlalchemy.exc import StatementError

import gaitdash
from gaitdash.errors import GaitdashError
from gaitdash.wording import counted
from gaitdash.workspace.check import database_problems
from gaitdash.workspace.database import (
    Database,
    check_references,
    check_revision,
    migrate,
    schema_revision,
)
from gaitdash.workspace.errors import StorageError, disk_errors
from gaitdash.workspace.files import CHUNK_BYTES, FileStore, atomic_file
from gaitdash.workspace.last_ids import last_id, set_last_id
from gaitdash.workspace.part import unused_name
from gaitdash.workspace.stored import check_version
from gaitdash.workspace.workspace import Workspace

MANIFEST = "gaitdash-backup.json"
VERSION = 1
_NOT_KEPT = ("alembic_version", "erasures", "logins")
_MAX_LINE = 50_000_000
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError, TypeError, RuntimeError)


@dataclass(frozen=True)
class Backup:
    """`faults` say why it is incomplete. `lacking` counts the stored files that it lacks."""

    path: Path
    lacking: int
    faults: tuple[str, ...]


def write_backup(workspace: Workspace, path: Path) -> int:
    """Make a backup, and return how many stored files were missing or damaged."""
    return make_backup(workspace, path).lacking


def make_backup(workspace: Workspace, path: Path) -> Backup:
    """Write one consistent snapshot.

    An incomplete one is worth keeping, so it is no error here. But it never replaces a backup,
    which may hold the last copy of what it lacks: it goes beside that one.
    """
    if path.exists() and not _is_backup(path):
        raise GaitdashError(f"{path} exists and is not a gaitdash backup. Choose another name.")
    if not path.parent.is_dir():
        raise GaitdashError(f"The folder {path.parent} does not exist.")
    with suppress(GaitdashError, ValueError):  # A full disk or a damaged record stops no backup.
        workspace.erase_leftovers()
    faults, target = list(database_problems(workspace)), path
    with (
        atomic_file(path, lambda: target) as out,
        zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        with workspace.database.transaction(write=False) as connection:
            hashes = _write_rows(connection, archive)
            is_unused = not last_id(connection, "sessions")
        lacking = {sha256 for sha256 in hashes if not _write_file(workspace, sha256, archive)}
        if lacking:
            faults.append(
                f"It lacks {counted(len(lacking), 'stored file')}, missing or damaged in the "
                "workspace. Run `gaitdash check` for the names."
            )
        if is_unused and path.exists() and _held(path, "tables/sessions"):
            faults.append(
                f"The workspace in {workspace.folder} has never had a session. Check --workspace "
                "and GAITDASH_DATABASE_URL."
            )
        if faults and path.exists():
            target = _beside(path, lacking, is_unused)
    # A workspace whose disk is full needs its backup most, and cannot log it.
    with suppress(StorageError), workspace.database.write() as db:
        workspace.log.record(db, "exported", detail="backup of the whole workspace")
    return Backup(target, len(lacking), tuple(faults))


def _beside(path: Path, lacking: set[str], is_unused: bool) -> Path:
    """Reuse the name of an earlier incomplete backup, unless that has something this one lacks."""
    wanted = ["tables/sessions"] if is_unused else [f"files/{sha256}" for sha256 in lacking]

    def is_taken(name: str) -> bool:
        other = path.with_name(name)
        return other.exists() and (not wanted or not _is_backup(other) or _held(other, *wanted))

    return path.with_name(unused_name(f"{path.stem}.incomplete", is_taken, path.suffix))


def _held(path: Path, *prefixes: str) -> bool:
    with zipfile.ZipFile(path) as archive:
        return any(m.file_size and m.filename.startswith(prefixes) for m in archive.infolist())


def _is_backup(path: Path) -> bool:
    if not zipfile.is_zipfile(path):
        return False
    with zipfile.ZipFile(path) as archive:
        return MANIFEST in archive.NameToInfo


def _tables(connection: Connection) -> list[Table]:
    """Return the tables as the database has them, each after those it refers to."""
    found = MetaData()
    found.reflect(connection)
    return [table for table in found.sorted_tables if table.name not in _NOT_KEPT]


def _write_rows(connection: Connection, archive: zipfile.ZipFile) -> set[str]:
    tables = _tables(connection)
    manifest = {
        "version": VERSION,
        "schema": schema_revision(connection),
        "written_by": gaitdash.__version__,
        "written_at": time.time(),
        "last_ids": {table.name: last_id(connection, table.name) for table in tables},
    }
    archive.writestr(MANIFEST, json.dumps(manifest))
    hashes = set()
    for table in tables:
        with archive.open(f"tables/{table.name}.jsonl", "w", force_zip64=True) as out:
            for row in connection.execute(select(table).order_by(table.c.id)).mappings():
                out.write(json.dumps(dict(row)).encode() + b"\n")
                if "sha256" in row:
                    hashes.add(row["sha256"])
    return hashes


def _write_file(workspace: Workspace, sha256: str, archive: zipfile.ZipFile) -> bool:
    try:
        source = workspace.store.path(sha256).open("rb")
    except (FileNotFoundError, PermissionError, IsADirectoryError):
        return False
    with source:
        if hashlib.file_digest(source, "sha256").hexdigest() != sha256:
            return False
        source.seek(0)
        with archive.open(f"files/{sha256}", "w", force_zip64=True) as out:
            shutil.copyfileobj(source, out, CHUNK_BYTES)
    return True


def restore_backup(path: Path, folder: Path, database_url: str | None = None) -> None:
    """Restore into a workspace that holds no data. An interrupted restore can be run again."""
    if not path.is_file():
        raise GaitdashError(f"{path} does not exist.")
    try:
        with disk_errors(), zipfile.ZipFile(path) as archive:
            manifest = _read_manifest(archive, path)
            folder.mkdir(parents=True, exist_ok=True, mode=0o700)
            with (
                closing(Database(folder, database_url)) as database,
                database.schema_change() as connection,
            ):
                _drop_if_empty(connection, folder)
                migrate(connection, manifest["schema"])
                hashes = _load_rows(connection, archive, manifest["last_ids"])
                check_references(connection)
                _load_files(archive, hashes, FileStore(folder))
                migrate(connection, "head")
    except (*_DAMAGE, StatementError) as error:
        raise GaitdashError(
            f"{path} is not a gaitdash backup, or it is damaged. Nothing was restored."
        ) from error


def _read_manifest(archive: zipfile.ZipFile, path: Path) -> dict[str, Any]:
    # Python inflates the other methods without a bound on memory.
    if {m.compress_type for m in archive.infolist()} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
        raise zipfile.BadZipFile
    with archive.open(MANIFEST) as stream:
        manifest = dict(json.loads(stream.read(10_000)))
    check_version(manifest, VERSION, f"The backup {path}")
    check_revision(manifest["schema"], f"The backup {path}")
    return manifest


def _drop_if_empty(connection: Connection, folder: Path) -> None:
    tables = _tables(connection)
    revision = schema_revision(connection)
    if revision is not None:
        check_revision(revision, f"The workspace in {folder}")
    # A server's first start makes an account and logs that, which is nobody's data.
    held = (table for table in tables if table.name not in ("accounts", "log"))
    if (tables and revision is None) or any(connection.scalar(select(t.c.id)) for t in held):
        raise GaitdashError(
            f"The workspace in {folder} already holds data, which a restore would replace. "
            "Restore into an empty folder and database."
        )
    everything = MetaData()
    everything.reflect(connection)
    everything.drop_all(connection)


def _load_rows(
    connection: Connection, archive: zipfile.ZipFile, last_ids: dict[str, int]
) -> set[str]:
    hashes: set[str] = set()
    for table in _tables(connection):
        with archive.open(f"tables/{table.name}.jsonl") as stream:
            rows = _rows(stream)
            while batch := list(islice(rows, 500)):
                connection.execute(table.insert(), batch)
                hashes.update(row["sha256"] for row in batch if "sha256" in row)
        if last := int(last_ids[table.name]):
            set_last_id(connection, table.name, last)
    return hashes


def _rows(stream: IO[bytes]) -> Iterator[dict[str, Any]]:
    text = io.TextIOWrapper(stream, encoding="utf-8")
    while line := text.readline(_MAX_LINE):
        yield dict(json.loads(line))


def _load_files(archive: zipfile.ZipFile, hashes: set[str], store: FileStore) -> None:
    """A file that the backup lacks is left for the check to name."""
    members = {h: m for h in hashes if (m := archive.NameToInfo.get(f"files/{h}"))}
    store.check_space(sum(member.file_size for member in members.values()))
    with store.scratch() as scratch:
        staged = []
        for sha256, member in members.items():
            with archive.open(member) as source:
                staged.append(store.stage(source, scratch))
            if staged[-1].sha256 != sha256:
                raise zipfile.BadZipFile
        for content in staged:
            store.keep(content)
