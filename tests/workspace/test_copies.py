"""Session archives and backups."""

import json
import pickle
import threading

import pytest
from pandas.testing import assert_frame_equal

from gaitdash.errors import GaitdashError
from gaitdash.recording.corrections import Corrections, Given
from gaitdash.workspace import Workspace
from gaitdash.workspace.archive import MANIFEST
from gaitdash.workspace.backup import restore_backup, write_backup
from gaitdash.workspace.check import check_workspace
from tests.workspace.support import exported, said, steps_of, unzipped, zipped


@pytest.fixture
def edited(workspace, data):
    """A real session whose results depend on a given value, a correction and a study's setting."""
    workspace.uploads.add(sorted((data / "running").glob("RBDS018[rs][ut][na][Tt][3i]*")))
    workspace.sessions.edit(1, None, given=Given(mass_kg=58.1 / 0.9), notes="Sore\nknee")
    workspace.trials.edit(1, None, corrections=Corrections(crop_s=(2, 12)))
    workspace.sessions.set_study(1, workspace.studies.create("Study"))
    workspace.studies.set_settings(1, {"events.source": "force"})
    model = workspace.resources.add("model", "Ours", b"weights")
    workspace.sessions.set_settings(1, {"vgrf.model": model.id})
    return workspace


def test_an_archive_gives_identical_results_elsewhere(edited, drop, tmp_path):
    archive = exported(edited, 1)
    with Workspace(tmp_path / "other") as other:
        other.resources.add("model", "Ours", b"their weights")
        [number] = drop({"visit.zip": archive}, into=other).session_ids
        assert_frame_equal(steps_of(other, number), steps_of(edited, 1), check_exact=True)
        assert steps_of(other, number)["contact_s"].between(2, 12).all()
        settings = other.session_spec(number).settings
        assert settings["vgrf.model"].read_bytes() == b"weights"
        assert settings["events.source"] == "force"
        assert other.sessions.get(number).notes == "Sore\nknee"
        assert other.sessions.get(number).created == edited.sessions.get(1).created
        assert "already in this workspace" in said(drop({"visit.zip": archive}, into=other))
        assert other.sessions.list().total == 1


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 5, "novelty": 1}, "format version 5, from a newer gaitdash"),
        ({"settings": {"vgrf.model": "model.npz"}}, "not a path"),
        ({"settings": {"vgrf.model": {"resource": 1}}}, "does not hold"),
        ({"resources": {"vgrf.model": {"kind": "model", "name": "m", "sha256": "../x"}}}, "valid"),
        ({"given": {"mass_kg": -1}}, "not possible"),
        (None, "missing or altered"),
    ],
)
def test_a_bad_archive_leaves_nothing(workspace, drop, tmp_path, change, message):
    drop("a.c3d")
    members = unzipped(exported(workspace, 1))
    if change:
        members[MANIFEST] = json.dumps(json.loads(members[MANIFEST]) | change)
    else:
        members = {name: members[name] if name == MANIFEST else "x" for name in members}
    with Workspace(tmp_path / "other") as other:
        with pytest.raises(GaitdashError, match=message):
            drop({"visit.zip": zipped(members)}, into=other)
        assert not other.sessions.participants()
        assert not list(other.store.paths())


def test_a_backup_taken_during_uploads_restores_to_identical_results(edited, drop, tmp_path):
    edited.accounts.add("ana", "long enough")
    expected, enough = steps_of(edited, 1), threading.Event()

    def keep_uploading():
        for number in range(500):
            if not enough.is_set():
                drop(f"{number}.c3d")

    uploader = threading.Thread(target=keep_uploading)
    uploader.start()
    try:
        assert write_backup(edited, tmp_path / "backup.zip") == 0
    finally:
        enough.set()
        uploader.join()
    restore_backup(tmp_path / "backup.zip", tmp_path / "restored")
    with Workspace(tmp_path / "restored") as restored:
        assert not restored.cache.folder.exists()
        assert not check_workspace(restored).problems
        assert restored.sessions.get(1) == edited.sessions.get(1)
        assert restored.trials.history(1) == edited.trials.history(1)
        assert restored.accounts.log_in("ana", "long enough")
        assert_frame_equal(steps_of(restored, 1), expected, check_exact=True)


def test_a_backup_moves_to_postgresql_and_back(workspace, drop, tmp_path, new_database):
    drop("a.c3d", participant="Müller")
    workspace.erase_session(workspace.sessions.create())
    write_backup(workspace, backup := tmp_path / "backup.zip")
    Workspace(tmp_path / "there", url := new_database()).close()
    restore_backup(backup, tmp_path / "there", url)
    with Workspace(tmp_path / "there", url) as there:
        assert drop("b.c3d", into=there).session_ids == (3,)
        there.erase_session(there.sessions.create())
        write_backup(there, backup)
    restore_backup(backup, tmp_path / "back")
    with Workspace(tmp_path / "back") as back:
        assert back.sessions.get(1) == workspace.sessions.get(1)
        assert check_workspace(back).files == 2
        assert back.sessions.create() == 5, "an erased session's id must not come back"


def test_a_restore_takes_only_rows_and_the_files_that_they_name(workspace, drop, tmp_path):
    drop("a.c3d")
    write_backup(workspace, backup := tmp_path / "backup.zip")
    extras = {"cache/0.result": pickle.dumps(1), "../evil": "x", "files/../../evil": "x"}
    backup.write_bytes(zipped(unzipped(backup.read_bytes()) | extras))
    restore_backup(backup, tmp_path / "restored")
    assert not [*tmp_path.rglob("evil"), *tmp_path.rglob("*.result")]
    with pytest.raises(GaitdashError, match="already holds data"):
        restore_backup(backup, workspace.folder)
    assert workspace.sessions.list().total == 1


@pytest.mark.parametrize(
    ("prefix", "content", "message"),
    [
        ("gaitdash-backup", '{"version": 2}', "format version 2"),
        ("gaitdash-backup", '{"version": 1, "schema": "9999"}', "schema version 9999"),
        ("files/", "altered", "damaged"),
        ("tables/sessions", "{cut off", "damaged"),
        ("tables/participants", "", "damaged"),
    ],
)
def test_a_bad_backup_restores_nothing(workspace, drop, tmp_path, prefix, content, message):
    drop("a.c3d")
    write_backup(workspace, backup := tmp_path / "backup.zip")
    members = unzipped(backup.read_bytes())
    backup.write_bytes(zipped(members | {n: content for n in members if n.startswith(prefix)}))
    with pytest.raises(GaitdashError, match=message):
        restore_backup(backup, tmp_path / "restored")
    with Workspace(tmp_path / "restored") as restored:
        assert not restored.sessions.participants()


def test_a_backup_never_overwrites_another_kind_of_file(workspace):
    with pytest.raises(GaitdashError, match="not a gaitdash backup"):
        write_backup(workspace, workspace.folder / "gaitdash.sqlite")
