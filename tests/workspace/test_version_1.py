"""What the first release stored must open for ever.

version_1/ holds simulated data as that release wrote it. Never edit or regenerate it: when a test
here fails, the code needs a migration. A new version of a format gets a new folder.
"""

import hashlib
import json
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from gaitdash.analyses.maturity import load_reference
from gaitdash.pipeline.session import SessionRun
from gaitdash.pipeline.settings import Settings
from gaitdash.prepare.profile import load_profile
from gaitdash.prepare.roles import parse_role
from gaitdash.recording.corrections import Corrections, Given, Profile, ReadOptions
from gaitdash.simulate.laboratory import write_trial
from gaitdash.simulate.people import Person
from gaitdash.workspace import Workspace
from gaitdash.workspace.backup import restore_backup
from gaitdash.workspace.check import check_workspace
from tests.workspace.support import zipped

SAMPLES = Path(__file__).with_name("version_1")
PROFILE = Profile(
    roles={"LHEE": "left_heel", "Fz1": "force:left.z", "Sync": ""},
    up_axis="+y",
    length_unit="mm",
    acceleration_unit="g",
    surface="treadmill",
    read=ReadOptions(rate_hz=100, time_unit="s", encoding="utf-8", separator=",", decimal="."),
)


def stored_files():
    names = ("walk.csv", "spare.csv", "profile.json", "model.npz", "reference.json")
    contents = [(SAMPLES / name).read_bytes() for name in names]
    return {hashlib.sha256(content).hexdigest(): content for content in contents}


def packed(name):
    """Return the ZIP file whose members, but for the stored files, are in this folder."""
    paths = (SAMPLES / name).rglob("*.json*")
    members = {path.relative_to(SAMPLES / name).as_posix(): path.read_bytes() for path in paths}
    return zipped(members | {f"files/{sha256}": data for sha256, data in stored_files().items()})


def assert_the_session_is_whole(workspace):
    session, spec = workspace.sessions.get(1), workspace.session_spec(1)
    assert (session.participant, session.name) == ("Simulated Müller", "Visit 1")
    assert (session.notes, session.profile) == ("Two\nlines", PROFILE)
    assert session.given == Given(mass_kg=70, height_m=1.75, leg_length_m=0.9, age_years=30)
    assert session.covariates == {"group": "control"}
    assert (spec.settings["events.source"], spec.settings["stiffness.alpha"]) == ("file", 0.01)
    for setting, name in (("vgrf.model", "model.npz"), ("maturity.reference", "reference.json")):
        assert spec.settings[setting].read_bytes() == (SAMPLES / name).read_bytes()
    spare, walk = session.trials
    assert (walk.condition, walk.given.speed_m_s) == ("walking", 1.25)
    assert walk.covariates == {"score": 7}
    assert spare.corrections == Corrections(
        profile=Profile(up_axis="-z"),
        read={"spare.csv": ReadOptions(time_unit="ms")},
        offsets_s={"spare.csv": 0.25},
        first_side="right",
    )
    # A left contact every second: cropped to 2 to 6 s, with one moved and one stride excluded.
    strides = SessionRun(spec, workspace.cache).table("walk", "strides", ["spatiotemporal"])
    left = strides[strides["side"] == "left"]
    assert left["start_s"].tolist() == pytest.approx([2, 3.05, 4, 5])
    assert left["excluded"].tolist() == [False, False, False, True]


def assert_the_workspace_is_whole(workspace):
    assert_the_session_is_whole(workspace)
    assert check_workspace(workspace).problems == ()
    assert workspace.accounts.log_in("ana", "a sample password")
    assert workspace.sessions.list("muller simulated study").total == 1
    assert workspace.sessions.list(deleted=True).total == 1
    assert [file.name for file in workspace.sessions.get(1).removed_files] == ["removed.csv"]
    assert workspace.log.entries(session_id=1)[-1].user == "ana"
    workspace.trials.undo(1, workspace.trials.get(1).revision)
    assert workspace.trials.get(1).corrections == Corrections(crop_s=(1.9, 6.2))
    assert workspace.sessions.create() == 4, "session 3 was erased"
    assert workspace.sessions.get(4).profile == PROFILE


def test_a_workspace(tmp_path):
    with closing(sqlite3.connect(tmp_path / "gaitdash.sqlite")) as database:
        database.executescript((SAMPLES / "workspace.sql").read_text("utf-8"))
    for sha256, content in stored_files().items():
        (tmp_path / "files" / sha256[:2]).mkdir(parents=True, exist_ok=True)
        (tmp_path / "files" / sha256[:2] / sha256).write_bytes(content)
    with Workspace(tmp_path) as workspace:
        assert_the_workspace_is_whole(workspace)


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_a_backup(request, database, tmp_path):
    url = request.getfixturevalue("new_database")() if database == "postgresql" else None
    (tmp_path / "backup.zip").write_bytes(packed("backup"))
    restore_backup(tmp_path / "backup.zip", tmp_path / "lab", url)
    with Workspace(tmp_path / "lab", url) as workspace:
        assert_the_workspace_is_whole(workspace)


def test_a_session_archive(workspace, drop):
    drop({"visit.gaitdash.zip": packed("archive")})
    assert_the_session_is_whole(workspace)


def test_a_lab_profile_and_every_role_that_one_may_name():
    assert load_profile(SAMPLES / "profile.json") == PROFILE
    for role in (SAMPLES / "roles.txt").read_text("utf-8").split():
        assert str(parse_role(role)) == role


def test_every_setting_with_each_of_its_choices():
    for name, values in json.loads((SAMPLES / "settings.json").read_bytes()).items():
        section, _, key = name.partition(".")
        for value in values:
            assert Settings({name: value})[section].model_dump(mode="json")[key] == value


def test_a_reference():
    adults = load_reference(SAMPLES / "reference.json").patterns["running"]
    assert (len(adults.adults), adults.simulated) == (3, True)
    assert adults.speeds_m_s == pytest.approx((3, 3), abs=0.1)


def test_a_force_model_still_finds_the_contacts_of_a_new_runner(workspace, tmp_path):
    """It has 60 nodes, and knows three other runners. It fails if its inputs change meaning."""
    truth = write_trial(tmp_path / "run.c3d", Person(31, 70, 1.76), "running", speed_m_s=3.0)
    workspace.uploads.add([tmp_path / "run.c3d"])
    settings = {"vgrf.model": SAMPLES / "model.npz", "events.source": "accelerometer"}
    gait = SessionRun(workspace.session_spec(1), workspace.cache, settings).gait("run")
    found_s, true_s = (
        np.array([e.time_s for e in events if (e.side, e.kind) == ("right", "contact")])
        for events in (gait.events, truth.events)
    )
    assert len(found_s) >= len(true_s) - 1
    assert np.abs(found_s[:, None] - true_s).min(axis=1).max() < 0.03
