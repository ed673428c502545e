"""What labs drop besides plain recordings, on the page and through `analyze` alike."""

import json
import zipfile

import pytest

import gaitdash
from gaitdash.errors import GaitdashError
from gaitdash.recording.corrections import Corrections, Given
from gaitdash.workspace import Workspace
from gaitdash.workspace.archive import MANIFEST
from gaitdash.workspace.backup import write_backup
from tests.workspace.support import exported, said, trials_of, unzipped, zipped

EVENTS = "side,event,time_s\n" + "".join(
    f"left,contact,{second}\nleft,off,{second}.6\n" for second in range(1, 6)
)
BESIDE = (
    *("Visit.Session.enf", "P.vsk", "P.mp", "P.mkr", "walk.Trial.enf", "walk.x1d", "walk.x2d"),
    *("walk.xcp", "walk.system", "walk.history", "walk.digitaldevices.xml", "walk.2107.AVI"),
    *("walk.qtm", "walk.vc12", "walk.cap", "walk.anb", "nexus.log", "Thumbs.db"),
)
NEXUS = {"walk.csv": EVENTS} | dict.fromkeys(BESIDE, bytes(20_000))


def inside(folder, files):
    return {f"{folder}/{name}": content for name, content in files.items()}


FORMS = {
    "zipped": lambda files: {"a.zip": zipped(files)},
    "folder": lambda files: inside("a", files),
    "its contents": lambda files: files,
    "file by file": lambda files: {name.split("/")[-1]: c for name, c in files.items()},
    "zipped in a folder": lambda files: {"a.zip": zipped(inside("b/c", files))},
    "ZIP in a folder": lambda files: {"a/b.zip": zipped(files)},
}
OWN_FORMS = FORMS | {"ZIP in a ZIP": lambda files: {"a.zip": zipped({"b/c.zip": zipped(files)})}}


def analysed(folder, files):
    """As `gaitdash analyze folder/*`."""
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return gaitdash.analyze(sorted(folder.iterdir()), only="events")


@pytest.fixture
def lab(drop, tmp_path):
    with Workspace(tmp_path / "lab") as other:
        drop({"walk.csv": EVENTS}, into=other, participant="P1")
        drop({"run.csv": EVENTS + "left,contact,6\n"}, into=other, participant="P2")
        other.trials.edit(1, None, name="slow", corrections=Corrections(crop_s=(1.9, 4.1)))
        other.sessions.edit(1, None, given=Given(mass_kg=61))
        yield other


@pytest.mark.parametrize("form", OWN_FORMS)
def test_a_backup_is_refused(lab, workspace, drop, tmp_path, form):
    write_backup(lab, tmp_path / "backup.zip")
    files = OWN_FORMS[form](unzipped((tmp_path / "backup.zip").read_bytes()))
    with pytest.raises(GaitdashError, match=r"is a backup.*gaitdash restore"):
        drop(files)
    assert not [*workspace.sessions.participants(), *workspace.store.paths()]
    results = analysed(tmp_path / "given", files)
    [problem] = results.problems
    assert "gaitdash restore" in problem
    assert not results.summary["trials"]


@pytest.mark.parametrize("form", ["zipped", "folder", "its contents"])
@pytest.mark.parametrize("on_sqlite", [True, False])
def test_a_workspace_is_refused(lab, workspace, drop, tmp_path, form, on_sqlite):
    paths = [p for p in lab.folder.rglob("*") if p.is_file()]
    held = {p.relative_to(lab.folder).as_posix(): p.read_bytes() for p in paths}
    files = FORMS[form]({n: c for n, c in held.items() if on_sqlite or "sqlite" not in n})
    with pytest.raises(GaitdashError, match=r"gaitdash workspace.*gaitdash restore"):
        drop(files)
    assert not list(workspace.store.paths())
    assert not analysed(tmp_path / "given", files).summary["trials"]


def test_a_backup_costs_only_itself(lab, workspace, drop, tmp_path):
    write_backup(lab, backup := tmp_path / "backup.zip")
    receipt = drop({"v/walk.csv": EVENTS} | inside("v/old", unzipped(backup.read_bytes())))
    assert "old is a backup" in said(receipt)
    assert trials_of(workspace, 1) == {"walk": ["walk.csv"]}


@pytest.mark.parametrize("form", OWN_FORMS)
def test_a_session_archive_keeps_its_edits(lab, workspace, drop, tmp_path, form):
    files = OWN_FORMS[form](unzipped(exported(lab, 1)))
    assert not drop(files).notes
    assert unzipped(exported(workspace, 1)) == unzipped(exported(lab, 1))
    results = analysed(tmp_path / "given", files)
    [trial] = results.summary["trials"]
    assert (trial["participant"], trial["trial"]) == ("P1", "slow")
    assert trial["values"]["mass_kg"]["value"] == 61
    assert list(results.tables["strides"]["start_s"]) == [2, 3]


def test_two_unzipped_session_archives_are_two_sessions(lab, workspace, drop):
    first, second = (inside(f"both/{n}", unzipped(exported(lab, n))) for n in (1, 2))
    sessions = [workspace.sessions.get(n) for n in drop(first | second).session_ids]
    assert [(s.participant, s.trial_names) for s in sessions] == [
        ("P1", ("slow",)),
        ("P2", ("run",)),
    ]


def test_a_session_archive_needs_its_files_and_names_none_of_the_computer_s(lab, drop, tmp_path):
    files = unzipped(exported(lab, 1))
    with pytest.raises(GaitdashError, match="its files are missing"):
        drop({MANIFEST: files[MANIFEST]})
    altered = json.loads(files[MANIFEST]) | {"settings": {"vgrf.model": str(tmp_path / "m.npz")}}
    [problem] = analysed(tmp_path / "given", files | {MANIFEST: json.dumps(altered)}).problems
    assert "not a path" in problem


def test_archives_in_an_archive_share_its_limits(lab, drop, monkeypatch):
    monkeypatch.setenv("GAITDASH_MAX_ARCHIVE_MB", "1")
    padded = zipped(unzipped(exported(lab, 1)) | {"padding.csv": bytes(400_000)})
    with pytest.raises(GaitdashError, match="the limit is 1 MB"):
        drop({"all.zip": zipped({f"{n}.zip": padded for n in range(3)})})


@pytest.mark.parametrize("form", FORMS)
def test_companions_are_passed_over_and_count_toward_no_limit(
    workspace, drop, tmp_path, monkeypatch, form
):
    for limit, value in {"FILE_MB": "0.01", "ARCHIVE_MB": "0.01", "ARCHIVE_FILES": "1"}.items():
        monkeypatch.setenv(f"GAITDASH_MAX_{limit}", value)
    files = FORMS[form](NEXUS)
    [note] = drop(files).notes
    assert note.text.startswith("Passed over, as they are not recordings: 17 files (2 .enf, ")
    assert list(trials_of(workspace, 1)) == ["walk"]
    results = analysed(tmp_path / "given", files)
    assert not results.problems
    assert [trial["trial"] for trial in results.summary["trials"]] == ["walk"]
    assert "17 files" in results.summary["notes"][0]["text"]


def test_a_video_in_an_archive_is_never_opened(workspace, drop, tmp_path):
    with zipfile.ZipFile(path := tmp_path / "a.zip", "w") as archive:
        archive.writestr("walk.csv", EVENTS)
        archive.writestr("walk.avi", bytes(1000), zipfile.ZIP_BZIP2)
    assert "walk.avi" in said(drop({"a.zip": path.read_bytes()}))
    assert trials_of(workspace, 1) == {"walk": ["walk.csv"]}


def test_a_capture_that_was_not_exported_is_named(drop):
    assert "No export came with walk2.x2d." in said(drop("walk1.x2d", "walk1.c3d", "walk2.x2d"))
    with pytest.raises(GaitdashError, match=r"no recordings.*export it as C3D"):
        drop("walk.qtm", "walk.avi")


def test_a_table_chosen_by_itself_is_read_whatever_its_extension(workspace, drop, tmp_path):
    drop({"walk.log": EVENTS, "run.csv": EVENTS + "left,contact,6\n"})
    assert list(trials_of(workspace, 1)) == ["run", "walk"]
    assert len(analysed(tmp_path / "given", {"walk.xml": EVENTS}).tables["strides"]) == 4
