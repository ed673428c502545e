"""What was assumed about a study table reaches the user, whichever way the table came."""

import sys
import zipfile

import pytest

import gaitdash
from gaitdash.cli import main
from gaitdash.workspace import Workspace

TOLD = ('"Weight" (kg)', 'covariates: "GMFCS"', "6 May 2026 or 5 June 2026")


@pytest.fixture
def folder(tmp_path):
    (folder := tmp_path / "study").mkdir()
    (folder / "a.csv").write_text("side,event,time_s\nleft,contact,1.1\nleft,contact,2.2\n")
    (folder / "study.csv").write_text(
        "file,participant,Weight,GMFCS,Date\na.csv,A,69,II,05/06/2026\n"
    )
    (folder / "results.csv").write_text("File,ID,Score\na.csv,A,3\n")
    return folder


def test_in_python(folder):
    notes = gaitdash.analyze(table=folder, only="events").summary["notes"]
    assert all(any(text in note["text"] for note in notes) for text in TOLD)


def test_on_the_command_line(folder, monkeypatch, capsys):
    table, out = str(folder / "study.csv"), str(folder.parent / "out")
    options = ["--table", table, "--out", out, "--no-cache", "--jobs", "1", "--only", "events"]
    monkeypatch.setattr(sys, "argv", ["gaitdash", "analyze", *options])
    with pytest.raises(SystemExit):
        main()
    printed = capsys.readouterr().out
    assert all(text in printed for text in TOLD)


def test_in_a_drop(folder):
    with Workspace(folder.parent / "lab") as lab:
        notes = lab.uploads.add(sorted(folder.iterdir())).notes
    assert all(any(text in note.text for note in notes) for text in TOLD)


def test_an_opendocument_table_is_told_how_to_be_saved(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "study.ods", "w") as archive:
        for name in ("mimetype", "content.xml", "META-INF/manifest.xml"):
            archive.writestr(name, "x")
    with pytest.raises(gaitdash.GaitdashError, match="save it as XLSX"):
        gaitdash.analyze(table=path)
