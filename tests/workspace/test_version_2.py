"""Version 2 of a trial's corrections, which adds strides that were included again.

version_2/ holds the session of version_1/ with one such stride. Never edit or regenerate it.
"""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

from gaitdash.recording.corrections import Inclusion
from tests.workspace.support import exported, unzipped, zipped
from tests.workspace.test_version_1 import assert_the_session_is_whole, packed

SAMPLES = Path(__file__).with_name("version_2")
MANIFEST = "gaitdash-session.json"
INCLUDED = (Inclusion(side="left", start_s=4.0),)


def versions(workspace):
    """Return the version of the session's archive, and those of its stored corrections."""
    with closing(sqlite3.connect(workspace.folder / "gaitdash.sqlite")) as database:
        rows = database.execute("SELECT corrections FROM trials").fetchall()
    stored = {json.loads(text)["version"] for (text,) in rows}
    return json.loads(unzipped(exported(workspace, 1))[MANIFEST])["version"], stored


def test_a_session_archive(workspace, drop):
    members = unzipped(packed("archive")) | {MANIFEST: (SAMPLES / MANIFEST).read_bytes()}
    drop({"visit.gaitdash.zip": zipped(members)})
    assert_the_session_is_whole(workspace)
    assert workspace.sessions.get(1).trials[1].corrections.inclusions == INCLUDED
    assert versions(workspace) == (2, {1, 2})


def test_a_record_is_version_1_until_it_needs_more(workspace, drop):
    drop({"visit.gaitdash.zip": packed("archive")})
    assert versions(workspace) == (1, {1})
    assert b"inclusions" not in unzipped(exported(workspace, 1))[MANIFEST]
    with closing(sqlite3.connect(workspace.folder / "gaitdash.sqlite")) as database, database:
        sample = (SAMPLES / "corrections.json").read_text("utf-8")
        database.execute("UPDATE trials SET corrections = ? WHERE name = 'walk'", (sample,))
    assert_the_session_is_whole(workspace)
    assert workspace.sessions.get(1).trials[1].corrections.inclusions == INCLUDED
