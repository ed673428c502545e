import os
import zipfile

import pytest
from playwright.sync_api import expect

from gaitdash.simulate.laboratory import write_trial
from gaitdash.simulate.people import Person
from gaitdash.workspace import Workspace
from gaitdash.workspace.backup import write_backup

EVENTS = "side,event,time_s\nleft,contact,1\nleft,off,1.6\nleft,contact,2\n"
_COUNT_BYTES = """() => {
    window.sentBytes = 0;
    window.plainFetch ??= window.fetch;
    window.fetch = (url, options) => {
        if (options?.method === "PUT") window.sentBytes += options.body.size;
        return plainFetch(url, options);
    };
}"""


@pytest.mark.parametrize("form", ["folder", "files", "zip", "zip64"])
def test_the_videos_of_a_nexus_folder_are_not_sent(dashboard, tmp_path, monkeypatch, form):
    (folder := tmp_path / "Visit").mkdir()
    for name in ("a.avi", "walk.x2d", "walk.Trial.enf", "z.mp4"):
        (folder / name).write_bytes(os.urandom(200_000))
    (folder / "walk.csv").write_text(EVENTS)
    (folder / "Zoé.csv").write_text(EVENTS + "left,off,2.6\n")
    if form == "zip64":
        monkeypatch.setattr(zipfile, "ZIP64_LIMIT", 1000)
    with zipfile.ZipFile(tmp_path / "Visit.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for path in sorted(folder.iterdir()):
            archive.write(path, path.name)
    dashboard.open(page="files")
    dashboard.page.evaluate(_COUNT_BYTES)
    given = {"folder": [folder], "files": list(folder.iterdir())}
    dashboard.drop(given.get(form, [tmp_path / "Visit.zip"]))
    expect(dashboard.page.get_by_text("not recordings: 4 files")).to_be_visible()
    assert 0 < dashboard.page.evaluate("sentBytes") < 2000
    with Workspace(dashboard.server.folder) as workspace:
        walk, _ = workspace.session_spec(int(dashboard.place()["session"])).trials
        assert walk.files[0].path.read_text() == EVENTS


def test_a_backup_is_refused_without_sending_its_recordings(dashboard, tmp_path):
    (recording := tmp_path / "walk.c3d").write_bytes(os.urandom(200_000))
    with Workspace(tmp_path / "lab") as lab:
        lab.uploads.add([recording])
        write_backup(lab, tmp_path / "backup.zip")
    dashboard.open(page="files")
    dashboard.page.evaluate(_COUNT_BYTES)
    dashboard.drop([tmp_path / "backup.zip"])
    expect(dashboard.page.get_by_text("gaitdash restore")).to_be_visible()
    assert dashboard.page.evaluate("sentBytes") < 2000
    assert "status of 400" in dashboard.problems.pop()


@pytest.fixture
def two_people(tmp_path):
    for name, person in {"a": Person(30, 58, 1.62), "b": Person(40, 85, 1.86)}.items():
        write_trial(tmp_path / f"{name}.c3d", person, "walking", strides=3)
    return [tmp_path / "a.c3d", tmp_path / "b.c3d"]


def sessions_in(dashboard):
    with Workspace(dashboard.server.folder) as workspace:
        return {s.trial_names: s.participant for s in workspace.sessions.list().sessions}


def test_one_click_splits_two_people(dashboard, two_people):
    dashboard.open(page="files")
    dashboard.drop(two_people)
    assert "seem to be different people" in dashboard.text()
    dashboard.click("They are one person")
    assert "different people" not in dashboard.text()
    dashboard.page.get_by_role("button", name="Undo").last.click()
    dashboard.click("Split into 2 participants")
    assert dashboard.place()["page"] == "sessions"
    found = sessions_in(dashboard)
    assert set(found) == {("a",), ("b",)}
    assert len(set(found.values())) == 2


def test_the_user_says_who_keeps_a_name(dashboard, two_people, tmp_path):
    (unassigned := tmp_path / "c.csv").write_text(EVENTS)
    session = dashboard.add_session([*two_people, unassigned], participant="P07")
    dashboard.open(page="files", session=session)
    dashboard.page.get_by_role("button", name="Split: this is P07").last.click()
    dashboard.wait()
    found = sessions_in(dashboard)
    assert set(found) == {("a",), ("b",), ("c",)}
    assert found["b",] == "P07"
