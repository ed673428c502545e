"""Versions, the check, erasure and a full disk."""

import shutil
import sqlite3
import subprocess
import sys
import threading
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.operations import Operations

from gaitdash.errors import GaitdashError
from gaitdash.recording.corrections import Corrections
from gaitdash.workspace import Missing, StorageError, Workspace, database, erasure
from gaitdash.workspace.backup import write_backup
from gaitdash.workspace.check import check_workspace
from gaitdash.workspace.database import migrate
from gaitdash.workspace.schema import Base
from tests.server.harness import ROOT
from tests.workspace.support import files_holding, on_both_databases


def execute(workspace, statement):
    with closing(sqlite3.connect(workspace.folder / "gaitdash.sqlite")) as connection, connection:
        connection.execute(statement)


@on_both_databases
def test_the_migrations_build_the_schema_that_a_new_workspace_gets(workspace):
    with workspace.database.schema_change() as connection:
        migrate(connection, "head")  # Alembic must take the new database for its own.
        Base.metadata.drop_all(connection)
        connection.exec_driver_sql("DROP TABLE alembic_version")
        migrate(connection, "head")
        assert compare_metadata(MigrationContext.configure(connection), Base.metadata) == []
        if workspace.database.is_sqlite:
            query = "SELECT name FROM sqlite_master WHERE sql LIKE '%AUTOINCREMENT%'"
            assert set(connection.exec_driver_sql(query).scalars()) == set(Base.metadata.tables)


def test_a_migration_that_rebuilds_a_table_keeps_the_rows_that_belong_to_it(workspace, drop):
    drop("a.c3d")
    before = workspace.session_spec(1)
    with workspace.database.schema_change() as connection:
        operations = Operations(MigrationContext.configure(connection))
        with operations.batch_alter_table("sessions", recreate="always"):
            pass
    assert workspace.session_spec(1) == before
    workspace.erase_session(1)
    assert check_workspace(workspace).files == 0


def test_a_workspace_opens_while_another_process_is_still_making_it(workspace):
    workspace.close()
    path = workspace.folder / "gaitdash.sqlite"
    with closing(sqlite3.connect(path, check_same_thread=False)) as other:
        other.executescript("PRAGMA journal_mode = DELETE; BEGIN IMMEDIATE")
        threading.Timer(0.2, other.commit).start()
        with Workspace(workspace.folder) as opened, opened.database.transaction(write=False) as db:
            assert db.exec_driver_sql("PRAGMA journal_mode").scalar() == "wal"


def test_a_newer_workspace_is_refused_untouched(workspace):
    workspace.close()
    execute(workspace, "UPDATE alembic_version SET version_num = '9999'")
    workspace.store.incoming.rmdir()

    def contents():
        return {path: path.is_file() and path.read_bytes() for path in workspace.folder.rglob("*")}

    before = contents()
    with pytest.raises(GaitdashError, match="schema version 9999, from a newer gaitdash"):
        Workspace(workspace.folder)
    assert contents() == before


def test_a_newer_record_is_refused_by_name(workspace, drop):
    drop("a.c3d")
    execute(workspace, """UPDATE trials SET corrections = '{"version": 4}'""")
    with pytest.raises(GaitdashError, match="format version 4"):
        workspace.session_spec(1)
    assert "trials.corrections" in check_workspace(workspace).problems[0]


def test_files_without_their_database_are_not_taken_for_a_new_workspace(workspace, drop, tmp_path):
    drop("a.c3d")
    shutil.copytree(workspace.store.folder, tmp_path / "half" / "files")
    with pytest.raises(GaitdashError, match="the database is empty"):
        Workspace(tmp_path / "half")


def test_a_damaged_database_is_a_sentence(tmp_path):
    (tmp_path / "gaitdash.sqlite").write_bytes(b"not a database" * 100)
    with pytest.raises(GaitdashError, match="not a database"):
        Workspace(tmp_path)


def test_the_check_names_damaged_files_and_an_upload_mends_them(workspace, drop, tmp_path):
    drop("a.c3d", "b.c3d", participant="P01")
    first, second = (trial.files[0].path for trial in workspace.session_spec(1).trials)
    first.write_text("bit rot")
    second.rename(second.with_name("0" * 64))
    report = check_workspace(workspace)
    assert sorted((p.split()[0], p.split()[5]) for p in report.problems) == [
        ("a.c3d", "damaged."),
        ("b.c3d", "missing."),
    ]
    assert write_backup(workspace, tmp_path / "backup.zip") == 2
    drop("a.c3d", "b.c3d")
    assert check_workspace(workspace, tidy=True).unused_files == 1
    assert check_workspace(workspace) == type(report)(1, 2, 0, ())


@on_both_databases
def test_erasure_leaves_no_trace_and_spares_everyone_else(workspace, drop):
    drop({"Zelda_run.c3d": "Zelda's data", "static.c3d": "shared"}, participant="Zelda")
    drop({"static.c3d": "shared", "b.c3d": "b"}, participant="Other")
    drop({"Zelda_2.c3d": "more of Zelda"}, participant="Zelda")
    workspace.sessions.edit(1, None, notes="Zelda limps")
    workspace.trials.edit(1, None, corrections=Corrections(crop_s=(0, 1)), description="Zelda")
    workspace.sessions.delete(3)
    workspace.cache.put("0" * 64, "a result of Zelda")
    assert len(files_holding(workspace.folder, "Zelda")) >= 3
    workspace.as_user("ana").erase_participant(1)
    assert files_holding(workspace.folder, "Zelda") == []
    entries = workspace.log.entries()
    assert "Zelda" not in repr(entries)
    assert (len(entries), entries[0].user, entries[0].action) == (7, "ana", "erased")
    assert check_workspace(workspace).problems == ()
    assert [session.id for session in workspace.sessions.list().sessions] == [2]
    assert drop("new.c3d").session_ids == (4,)


def test_erasing_one_session_keeps_the_participant_s_others(workspace, drop):
    drop("a.c3d", participant="P01")
    drop("b.c3d", participant="P01")
    workspace.erase_session(1)
    with pytest.raises(Missing):
        workspace.sessions.undelete(1)
    assert [path.read_text() for path in workspace.store.paths()] == ["b.c3d"]


def test_an_erasure_that_a_reader_holds_up_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(database, "_BUSY_TIMEOUT_S", 0.01)
    with Workspace(tmp_path) as workspace:
        workspace.sessions.create("Zelda")
        with workspace.database.read() as reader:
            reader.connection().exec_driver_sql("SELECT * FROM sessions").all()
            with pytest.raises(StorageError, match="old copies"):
                workspace.erase_participant(1)
        workspace.recover()
        assert files_holding(tmp_path, "Zelda") == []


def test_an_interrupted_erasure_is_finished_at_the_next_start(workspace, drop, monkeypatch):
    drop("a.c3d")
    monkeypatch.setattr(erasure, "finish_erasures", sys.exit)
    with pytest.raises(SystemExit):
        workspace.erase_participant(1)
    assert list(workspace.store.paths())
    workspace.recover()
    assert not list(workspace.store.paths())


def test_a_full_disk_gives_a_clear_error_and_corrupts_nothing(tmp_path):
    """The disk is a small tmpfs, which only the child process sees."""
    private = ["unshare", "--map-root-user", "--mount", "sh", "-c"]
    mount = 'mount -t tmpfs -o size=60m tmpfs "$0"'
    if not shutil.which("unshare") or subprocess.run([*private, mount, tmp_path]).returncode:
        pytest.skip("this system allows no private mount")
    script = f'{mount} && exec "$1" -m tests.workspace.full_disk "$0"'
    child = subprocess.run(
        [*private, script, tmp_path, sys.executable], cwd=ROOT, capture_output=True, text=True
    )
    assert child.returncode == 0, child.stderr
