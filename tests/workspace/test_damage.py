"""A damaged stored file or a limit costs no good backup, and leaves nothing in the cache."""

import errno
import os
import sqlite3
from contextlib import closing

import pytest

from gaitdash import readers
from gaitdash.errors import GaitdashError, ReadError
from gaitdash.pipeline import intake
from gaitdash.pipeline.session import SessionRun
from gaitdash.pipeline.specs import SessionSpec, TrialSpec
from gaitdash.pipeline.study import StudyRun
from gaitdash.simulate.laboratory import write_trial
from gaitdash.simulate.people import Person
from gaitdash.workspace import Workspace
from gaitdash.workspace.backup import make_backup
from tests.workspace.support import unzipped
from tests.workspace.test_commands import command


def stored(workspace, session_id=1):
    return workspace.session_spec(session_id).trials[0].files[0].path


def test_an_incomplete_backup_goes_beside_the_good_one(workspace, drop, tmp_path):
    drop("a.c3d", "b.c3d")
    command(workspace.folder, "backup", path := tmp_path / "lab.zip")
    good = path.read_bytes()
    stored(workspace).write_text("bit rot")
    with pytest.raises(
        GaitdashError, match=r"(?s)lab.incomplete.zip is .*lab.zip was kept.*lacks 1"
    ):
        command(workspace.folder, "backup", path)
    assert path.read_bytes() == good
    assert b"b.c3d" in unzipped((tmp_path / "lab.incomplete.zip").read_bytes()).values()
    drop("a.c3d")
    command(workspace.folder, "backup", path)
    assert path.read_bytes() != good


def test_no_backup_with_the_last_copy_of_a_file_is_replaced(workspace, drop, tmp_path):
    def backup():
        return make_backup(workspace, tmp_path / "lab.zip").path.name

    drop("a.c3d")
    stored(workspace).unlink()
    assert backup() == "lab.zip"
    drop("b.c3d")
    assert backup() == backup() == "lab.incomplete.zip"
    stored(workspace, 2).unlink()
    assert backup() == backup() == "lab.incomplete (2).zip"


def test_nor_do_damaged_records_or_an_empty_workspace_replace_one(workspace, drop, tmp_path):
    drop("a.c3d")
    make_backup(workspace, path := tmp_path / "lab.zip")
    good = path.read_bytes()
    with closing(sqlite3.connect(workspace.folder / "gaitdash.sqlite")) as database, database:
        database.execute("DELETE FROM participants")
    assert "does not exist" in make_backup(workspace, path).faults[0]
    with Workspace(tmp_path / "new") as empty:
        assert "never had a session" in make_backup(empty, path).faults[0]
    assert path.read_bytes() == good


@pytest.fixture(scope="module")
def walk(tmp_path_factory):
    """A file, and the number of contacts that were simulated."""
    path = tmp_path_factory.mktemp("walk") / "walk.c3d"
    truth = write_trial(path, Person(30, 70, 1.75), "walking", strides=6)
    return path, sum(event.kind == "contact" for event in truth.events)


def contacts(workspace, spec=None):
    gait = SessionRun(spec or workspace.session_spec(1), workspace.cache).gait("walk")
    return pytest.approx(sum(event.kind == "contact" for event in gait.events), abs=1)


@pytest.mark.parametrize("limit", ["GAITDASH_MAX_TRIAL_S", "GAITDASH_MAX_FILE_MB"])
def test_a_refusal_ends_with_its_limit(workspace, walk, monkeypatch, limit):
    workspace.uploads.add([walk[0]])
    monkeypatch.setenv(limit, "0.1")
    with pytest.raises(ReadError, match=limit):
        contacts(workspace)
    monkeypatch.delenv(limit)
    assert contacts(workspace) == walk[1]


@pytest.mark.parametrize("damage", ["cut", "altered", "missing"])
def test_a_damaged_file_gives_no_number_and_is_forgotten_once_mended(workspace, walk, damage):
    def digest():
        study = StudyRun([workspace.session_spec(1)], workspace.cache, only=["spatiotemporal"])
        study.run()
        assert study.is_ready()
        return next(study.digests())[2]

    workspace.uploads.add([walk[0]])
    whole, path = walk[0].read_bytes(), stored(workspace)
    half = whole[: len(whole) // 2]
    path.write_bytes(half if damage == "cut" else half.ljust(len(whole), b"\0"))
    if damage == "missing":
        path.unlink()
    assert not digest().tables
    assert "Drop the original file" in digest().problems[0].message
    workspace.uploads.add([walk[0]])
    assert contacts(workspace) == walk[1]
    assert digest().tables and not digest().problems


def test_a_file_that_changes_under_a_run_leaves_no_result(workspace, walk, tmp_path):
    (path := tmp_path / "walk.c3d").write_bytes(whole := walk[0].read_bytes())
    spec = SessionSpec("P", "V", (TrialSpec("walk", (intake.source_file(path, "walk.c3d"),)),))
    os.truncate(path, len(whole) // 2)
    with pytest.raises(GaitdashError, match="changed while"):
        contacts(workspace, spec)
    path.unlink()
    with pytest.raises(ReadError, match="does not exist"):
        contacts(workspace, spec)
    path.write_bytes(whole)
    assert contacts(workspace, spec) == walk[1]


@pytest.mark.parametrize("error", [OSError(errno.EIO, "Input/output error"), ImportError("No xl")])
def test_a_fault_of_the_machine_is_not_kept(workspace, walk, monkeypatch, error):
    def fail(*_, **__):
        raise error

    workspace.uploads.add([walk[0]])
    with monkeypatch.context() as patch, pytest.raises(GaitdashError, match="on this machine"):
        patch.setattr(readers, "read", fail)
        contacts(workspace)
    assert contacts(workspace) == walk[1]
