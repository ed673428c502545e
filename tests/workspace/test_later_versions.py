"""A trial's corrections in version 2, which adds strides that were included again, and in version
3, which adds that the trial is left out.

version_2/ and version_3/ hold the session of version_1/ with these. Never edit or regenerate them.
"""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from gaitdash.recording.corrections import Inclusion
from tests.workspace.support import exported, unzipped, zipped
from tests.workspace.test_version_1 import assert_the_session_is_whole, packed

MANIFEST = "gaitdash-session.json"
INCLUDED = (Inclusion(side="left", start_s=4.0),)


pytestmark = pytest.mark.parametrize("version", [2, 3])


def sample(version, name):
    return Path(__file__).with_name(f"version_{version}") / name


def assert_it_is_whole(workspace, version):
    trial = workspace.sessions.get(1).trials[1]
    assert (trial.corrections.inclusions, trial.corrections.left_out) == (INCLUDED, version == 3)
    workspace.trials.edit(trial.id, None, corrections=trial.corrections.changed(left_out=False))
    assert_the_session_is_whole(workspace)


def versions(workspace):
    """Return the version of the session's archive, and those of its stored corrections."""
    with closing(sqlite3.connect(workspace.folder / "gaitdash.sqlite")) as database:
        rows = database.execute("SELECT corrections FROM trials").fetchall()
    stored = {json.loads(text)["version"] for (text,) in rows}
    return json.loads(unzipped(exported(workspace, 1))[MANIFEST])["version"], stored


def test_a_session_archive(workspace, drop, version):
    members = unzipped(packed("archive")) | {MANIFEST: sample(version, MANIFEST).read_bytes()}
    drop({"visit.gaitdash.zip": zipped(members)})
    assert versions(workspace) == (version, {1, version})
    assert_it_is_whole(workspace, version)


def test_a_record_is_version_1_until_it_needs_more(workspace, drop, version):
    drop({"visit.gaitdash.zip": packed("archive")})
    assert versions(workspace) == (1, {1})
    manifest = unzipped(exported(workspace, 1))[MANIFEST]
    assert b"inclusions" not in manifest
    assert b"left_out" not in manifest
    with closing(sqlite3.connect(workspace.folder / "gaitdash.sqlite")) as database, database:
        stored = sample(version, "corrections.json").read_text("utf-8")
        database.execute("UPDATE trials SET corrections = ? WHERE name = 'walk'", (stored,))
    assert_it_is_whole(workspace, version)
