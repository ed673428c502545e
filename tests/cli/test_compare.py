import shutil

import pandas as pd
import pytest

import gaitdash
from gaitdash.simulate.laboratory import write_trial
from gaitdash.simulate.people import Person
from tests.export.reading import Page

OUT = ("--out", "out", "--jobs", "1")


@pytest.fixture(scope="module")
def visits(tmp_path_factory):
    """Two folders: the walk gets faster, and only the first has a run."""
    folder = tmp_path_factory.mktemp("visits")
    trials = (("pre", "walking", 1.0), ("pre", "running", 3.0), ("post", "walking", 1.3))
    for visit, kind, speed in trials:
        (folder / visit).mkdir(exist_ok=True)
        path = folder / visit / f"Quist_{kind}.c3d"
        write_trial(path, Person(35, 70, 1.75), kind, speed_m_s=speed, strides=8)
    return folder / "pre", folder / "post"


def test_the_command_writes_what_the_function_returns(command, visits, tmp_path):
    archive = shutil.make_archive(tmp_path / "post", "zip", visits[1])
    report = ("--report", "--anonymise", "--notes", "Quist walks well.")
    status, out, err = command("compare", visits[0], archive, *OUT, *report)
    assert (status, err) == (0, "")
    assert "speed rose by" in out
    assert "the other visit does not repeat it" in out

    written, table = pd.read_csv("out/comparison.csv"), gaitdash.compare(*visits).table
    numbers = table.select_dtypes(["number", "bool"])
    pd.testing.assert_frame_equal(written[numbers.columns], numbers)
    speed = written.query("measure == 'speed_m_s' and side == 'both'").squeeze()
    assert speed["changed"] and speed["change"] == pytest.approx(0.3, abs=0.03)
    sure = (written["p_adjusted"] < 0.05) & (written["change"].abs() > written["smallest_change"])
    assert written["changed"].equals(sure)

    page = Page((tmp_path / "out/report.html").read_text("utf-8"))
    assert "speed rose by" in page.text and "walks well." in page.text
    assert "quist" not in page.own.lower()


def test_a_visit_against_itself_has_no_change(visits):
    found = gaitdash.compare(visits[0], visits[0])
    assert len(found.findings) == 2
    assert not found.table["changed"].any()
    assert any("Both visits hold the same file" in note for note in found.notes)


def test_each_visit_can_have_its_own_mass(visits, tmp_path):
    gaitdash.compare(*visits, mass_kg=(68, 72)).write_report(tmp_path / "report.html")
    text = Page((tmp_path / "report.html").read_text("utf-8")).text
    assert 0 < text.index("Mass 68.0 kg") < text.index("Mass 72.0 kg")


def test_a_bad_file_is_named_and_costs_only_itself(command, visits, tmp_path):
    shutil.copytree(visits[1], "post")
    (tmp_path / "post/broken.c3d").write_bytes(b"not a recording")
    status, out, err = command("compare", visits[0], "post", *OUT)
    assert status == 1 and "broken.c3d" in err and "speed rose" in out
    assert (tmp_path / "out/comparison.csv").exists()

    for after, cause in (("post/broken.c3d", "broken.c3d"), ("absent", "absent")):
        status, _, err = command("compare", visits[0], after, "--out", "none")
        assert status and cause in err and "Traceback" not in err
    assert command("compare", *visits, *OUT, *("--mass", 70) * 3)[0] == 2
    assert not (tmp_path / "none").exists()
