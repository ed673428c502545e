"""The docs' examples run, and their links lead somewhere."""

import re
import shlex
import shutil
import sys
from pathlib import Path

import pytest

import gaitdash
from gaitdash.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
EXAMPLES = [
    pytest.param(language, code, id=f"{page.stem}-{number}")
    for page in PAGES
    if page.name != "dashboard-parts.md"  # Its examples are parts of a page, not programs.
    for number, (language, code) in enumerate(
        re.findall(r"^```(python|console)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S), 1
    )
]


@pytest.fixture(scope="module")
def lab(data, tmp_path_factory):
    """A folder with the files that the examples name."""
    folder = tmp_path_factory.mktemp("lab")
    for name, source in {
        "run.c3d": "running/RBDS018runT35.c3d",
        "slow.c3d": "running/RBDS018runT25.c3d",
        "static.c3d": "running/RBDS018static.c3d",
        "other.c3d": "running/RBDS001runT25.c3d",
        "third.c3d": "running/RBDS002runT45.c3d",
        "shank.csv": "accelerometer/trial02_S1_running.csv",
        "shank2.csv": "accelerometer/trial15_S4_running.csv",
        "walk_emg.csv": "emg/raw-walk/ID0012_emg.csv",
        "walk_events.csv": "emg/raw-walk/ID0012_events.csv",
    }.items():
        shutil.copy(data / source, folder / name)
    (folder / "study.csv").write_text(
        "file,participant\nrun.c3d,A\nstatic.c3d,A\nother.c3d,B\nthird.c3d,C\n"
    )
    (folder / "trials.csv").write_text("file,participant\nshank.csv,A\nshank2.csv,B\n")
    return folder


@pytest.mark.parametrize(("language", "code"), EXAMPLES)
def test_example(language, code, lab, monkeypatch, capsys):
    monkeypatch.chdir(lab)
    monkeypatch.setenv("GAITDASH_CACHE", str(lab / "cache"))
    if language == "python":
        exec(code, {})
    else:
        for line in code.splitlines():
            jobs = ["--jobs", "1"] * line.startswith(("gaitdash analyze", "gaitdash compare"))
            monkeypatch.setattr(sys, "argv", shlex.split(line, comments=True) + jobs)
            with pytest.raises(SystemExit) as stopped:
                main()
            assert not stopped.value.code, capsys.readouterr().err
    printed = capsys.readouterr().out
    assert printed.strip() and "Empty DataFrame" not in printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]


def test_the_public_api_is_documented():
    text = (ROOT / "docs" / "python-api.md").read_text("utf-8")
    for name in gaitdash.__all__:
        assert getattr(gaitdash, name) and name in text
