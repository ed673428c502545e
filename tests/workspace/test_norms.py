"""A lab's norms and the GDI's basis as resources.

version_4/ holds made-up norms in their version 1, and the session of version_1/ using them. Never
edit or regenerate it.
"""

import hashlib
import json
from pathlib import Path

import pytest

from gaitdash.analyses.norms.own import read_norms
from gaitdash.errors import GaitdashError
from gaitdash.pipeline.session import SessionRun
from gaitdash.recording.corrections import Profile
from gaitdash.workspace import Workspace
from gaitdash.workspace.backup import restore_backup, write_backup
from gaitdash.workspace.settings import BUILT_IN
from tests.workspace.support import exported, unzipped, zipped
from tests.workspace.test_version_1 import assert_the_session_is_whole, packed

SAMPLES = Path(__file__).with_name("version_4")
NORMS = (SAMPLES / "norms.json").read_bytes()
MANIFEST, SETTING = "gaitdash-session.json", "gait_model.norms"


def in_force(workspace, session_id=1, setting=SETTING):
    path = workspace.session_spec(session_id).settings.get(setting)
    return path and path.read_bytes()


@pytest.fixture
def lab(workspace, drop):
    """A session, and norms that are the lab's default."""
    drop("walk.csv", participant="Anna Berg")
    workspace.resources.make_default("norms", workspace.resources.add("norms", "Lab", NORMS).id)
    return workspace


def test_norms_of_version_1():
    norms = read_norms(SAMPLES / "norms.json")
    walking = norms.group_for("walking", 0.45)
    assert (norms.name, walking.people, walking.ages_years) == ("Sample", 12, (20, 40))
    assert walking.curves["hip_flexion"].band.mean[[0, 25]].tolist() == [35, -5]
    assert "tibial torsion" in walking.curves["knee_rotation"].definition
    assert walking.spatiotemporal["stance_pct"].mean == 61
    assert norms.group_for("walking", 0.25) is None
    assert list(norms.group_for("running", 1.5).curves) == ["emg_soleus"]


def test_an_archive_of_version_4(workspace, drop):
    members = unzipped(packed("archive")) | {
        MANIFEST: (SAMPLES / MANIFEST).read_bytes(),
        f"files/{hashlib.sha256(NORMS).hexdigest()}": NORMS,
    }
    workspace.resources.use_basis("Basis", b"a basis")
    drop({"visit.gaitdash.zip": zipped(members)})
    assert_the_session_is_whole(workspace)
    assert in_force(workspace) == NORMS
    assert in_force(workspace, setting="gait_model.gdi_basis") is None
    assert list(workspace.resources.defaults()) == ["gait_model.gdi_basis"]


def test_a_session_follows_the_lab_until_it_chooses_and_no_result_is_stale(lab):
    def key():
        return SessionRun(lab.session_spec(1), lab.cache).key("walk", "gait_model")

    keys = [key()]
    lab.resources.save_profile("Room 1", Profile())
    assert in_force(lab) == NORMS
    other = lab.resources.add("norms", "Other", NORMS + b"\n")
    for choice, content in ((other.id, NORMS + b"\n"), (BUILT_IN, None)):
        lab.sessions.set_settings(1, {SETTING: choice})
        assert in_force(lab) == content
        keys.append(key())
    lab.resources.use_basis("Basis", b"a basis")
    assert len({*keys, key()}) == 4
    lab.sessions.set_settings(1, {SETTING: None})
    assert in_force(lab) == NORMS


def test_an_archive_takes_the_lab_s_default_along(lab, drop, tmp_path):
    archive = exported(lab, 1)
    assert json.loads(unzipped(archive)[MANIFEST])["version"] == 4
    assert drop({"visit.gaitdash.zip": archive}).session_ids == (1,)
    with Workspace(tmp_path / "other") as other:
        drop({"visit.gaitdash.zip": archive}, into=other)
        assert (in_force(other), other.resources.defaults()) == (NORMS, {})


def test_an_archive_from_before_the_default_is_still_the_same_session(workspace, drop):
    drop("walk.csv")
    archive = exported(workspace, 1)
    workspace.resources.use_basis("Basis", b"a basis")
    assert drop({"visit.gaitdash.zip": archive}).session_ids == (1,)


def test_a_backup_keeps_the_default(lab, tmp_path):
    write_backup(lab, tmp_path / "backup.zip")
    restore_backup(tmp_path / "backup.zip", tmp_path / "restored", None)
    with Workspace(tmp_path / "restored") as restored:
        assert in_force(restored) == NORMS


def test_norms_can_be_deleted_unless_a_session_chose_them(lab):
    [stored] = lab.resources.list("norms")
    lab.sessions.set_settings(1, {SETTING: stored.id})
    with pytest.raises(GaitdashError, match="use the set of norms Lab"):
        lab.resources.remove(stored.id)
    lab.sessions.set_settings(1, {SETTING: None})
    lab.resources.remove(stored.id)
    assert (in_force(lab), stored.path.exists()) == (None, False)


def test_an_erasure_names_norms_that_carry_the_name(lab):
    lab.resources.add("norms", "With Anna Berg", NORMS + b"\n")
    stays = lab.erase_session(1).stays
    assert "The set of norms “With Anna Berg” has their name. You can delete it." in stays
