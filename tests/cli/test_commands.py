import json
import shutil
import zipfile
from functools import partial

import pandas as pd
import pytest

import gaitdash
from gaitdash.export.tables import table_parts


@pytest.fixture
def session(data):
    return [data / "running" / name for name in ("RBDS018runT35.c3d", "RBDS018static.c3d")]


EVENTS = "side,event,time_s\nleft,contact,1\nleft,off,1.6\nleft,contact,2\n"
STIFFNESS = ("--only", "stiffness", "--out", "out", "--jobs", "1")


def test_the_command_and_the_api_agree(command, session, tmp_path):
    with zipfile.ZipFile(tmp_path / "visit.zip", "w") as archive:
        for path in session:
            archive.write(path, f"visit/{path.name}")
    status, out, err = command("analyze", "visit.zip", "--mass", 70, *STIFFNESS, "--workbook")
    assert (status, err) == (0, "")
    assert "kN/m" in out
    written = pd.read_csv("out/steps.csv")
    expected = gaitdash.analyze(session, mass_kg=70, only="stiffness").tables["steps"]
    numbers = expected.select_dtypes("number")
    pd.testing.assert_frame_equal(written[numbers.columns], numbers, check_exact=True)
    assert set(written.trial) == {"RBDS018runT35"}
    assert pd.read_excel("out/results.xlsx", "steps", skiprows=[1]).shape == written.shape
    moving = json.loads((tmp_path / "out/summary.json").read_text("utf-8"))["trials"][0]
    assert moving["values"]["mass_kg"] == {"value": 70, "source": "given"}
    assert len(moving["files"][0]["sha256"]) == 64


def test_no_stale_result_or_table_appears(command, session, tmp_path):
    def k_max(*arguments):
        assert command("analyze", *session, *STIFFNESS, *arguments)[0] == 0
        return pd.read_csv("out/steps.csv").k_max_n_m.mean()

    light = k_max("--mass", 60, "--only", "stability")
    assert (tmp_path / "out/stability.csv").exists()
    assert k_max("--mass", 80) > light
    assert not (tmp_path / "out/stability.csv").exists()
    assert k_max("--mass", 60, "--events", "markers") != light
    assert k_max("--mass", 60) == light


def test_a_table_written_in_parts_equals_the_whole(data, tmp_path, monkeypatch):
    """The two trials differ in their columns: only one has markers."""
    (tmp_path / "a.csv").write_text(EVENTS)
    files = [tmp_path / "a.csv", data / "walking-young" / "HC002D06.c3d"]
    results = gaitdash.analyze(files, only="coordination")
    monkeypatch.setattr("gaitdash.api.results.table_parts", partial(table_parts, most_cells=1))
    results.write(tmp_path / "out")
    assert results.summary["tables"] == [f"{name}.csv" for name in results.tables]
    assert results.summary == json.loads((tmp_path / "out/summary.json").read_bytes())
    for name, table in results.tables.items():
        written, numbers = pd.read_csv(tmp_path / f"out/{name}.csv"), table.select_dtypes("number")
        assert list(written) == list(table)
        pd.testing.assert_frame_equal(written[numbers.columns], numbers, check_dtype=False)


def test_a_bad_file_costs_only_itself(command, session, tmp_path):
    (tmp_path / "empty.c3d").touch()
    status, _, err = command("analyze", *session, "empty.c3d", "absent.csv", *STIFFNESS)
    assert status == 1
    assert "empty.c3d is empty" in err and "absent.csv does not exist" in err
    assert "Traceback" not in err
    assert pd.read_csv("out/steps.csv").k_peak_n_m.notna().sum() > 80


def test_an_analysis_that_ran_on_no_trial_fails(command, data):
    status, _, err = command("analyze", data / "walking-young" / "HC002D06.c3d", *STIFFNESS)
    assert status == 1 and "walking" in err and "HC002D06" in err
    assert pd.read_csv("out/steps.csv").k_peak_n_m.isna().all()


def test_events_count_even_if_they_make_no_stride(command, tmp_path):
    (tmp_path / "two.csv").write_text("side,event,time_s\nleft,contact,1\nright,contact,1.5\n")
    status, out, err = command("analyze", "two.csv", "--only", "events", "--out", "out")
    assert (status, err) == (0, "") and "No stride" in out
    assert pd.read_csv("out/events.csv").time_s.tolist() == [1, 1.5]
    assert command("analyze", "two.csv", "--only", "events,stiffness", "--out", "out")[0] == 1

    (tmp_path / "none.csv").write_text("time,Spare\n0,1\n0.01,2\n0.02,1\n")
    status, _, err = command("analyze", "none.csv", "--only", "events", "--out", "out")
    assert status == 1 and "none" in err


def test_events_are_written_even_without_any(command, session):
    assert command("analyze", session[1], "--out", "out")[0] == 0
    assert {"trial", "side", "event", "time_s", "source"} <= set(pd.read_csv("out/events.csv"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "Give the files"),
        (["x", "--mass", "-3"], "Mass of -3 kg is not possible"),
        (["x", "--height", "181"], "not centimetres"),
        (["x", "--speed", "nan"], "Speed of nan"),
        (["x", "--only", "speed"], "no analysis 'speed'"),
        (["x", "--set", "events.threshold=3"], "no setting events.threshold"),
        (["x", "--set", "events.threshold_n=high"], "events.threshold_n"),
        (["x", "--set", "fast"], "SECTION.KEY=VALUE"),
        (["x", "--events", "guess"], "--events"),
    ],
)
def test_wrong_usage(command, arguments, message):
    status, _, err = command("analyze", "--out", "out", *arguments)
    assert status == 2 and message in err


def test_a_study_in_parallel_names_the_row_of_a_missing_file(command, session, tmp_path):
    rows = []
    for folder, who in (("a", "=1+1"), ("b", "../x")):
        (tmp_path / folder).mkdir()
        rows += [f"{shutil.copy(path, folder)},{who},3.5" for path in session]
    (tmp_path / "t.csv").write_text("\n".join(["file,participant,speed_m_s", *rows, "no.c3d,C,"]))
    status, out, err = command("analyze", "--table", "t.csv", *STIFFNESS, "--jobs", 2)
    assert status == 1 and "t.csv, row 6: no.c3d does not exist" in err
    means = pd.read_csv("out/steps.csv").groupby("participant").k_peak_n_m.mean()
    assert means["'=1+1"] == means["../x"]
    assert "../x / RBDS018runT35:" in out
    assert "the same recording to several participants" in out


def test_results_inside_the_folder_are_not_read_as_recordings(command, tmp_path):
    (tmp_path / "visit").mkdir()
    (tmp_path / "visit/walk.csv").write_text(EVENTS)
    for _ in range(2):
        assert command("analyze", "visit", "--only=events", "--out", "visit/results")[0] == 0
        assert list(pd.read_csv("visit/results/trial_info.csv").trial) == ["walk"]


def test_the_demo_spares_a_lab_s_own_table(command, tmp_path):
    (tmp_path / "trials.csv").write_text("file,participant\n")
    assert command("demo", ".")[0] == 2
    assert (tmp_path / "trials.csv").read_text() == "file,participant\n"


def test_an_input_is_never_overwritten(command, tmp_path):
    (tmp_path / "events.csv").write_text(EVENTS)
    status, _, err = command("analyze", "events.csv", "--out", ".")
    assert status == 1 and "one of the inputs" in err
    assert (tmp_path / "events.csv").read_text() == EVENTS


def test_a_missing_rate_is_asked_for(command, data):
    forces = data / "running-text" / "RBDS001runT25forces.txt"
    status, _, err = command("analyze", forces, *STIFFNESS)
    assert status == 1 and "--rate HZ" in err
    assert command("analyze", forces, *STIFFNESS, "--rate", 300)[0] == 0
    expected = pd.read_csv(data / "expected" / "running-steps.csv").query(
        "trial == 'RBDS001runT25'"
    )
    found = pd.read_csv("out/steps.csv").contact_time_s.mean()
    assert found == pytest.approx(expected.contact_time_s.mean(), abs=0.01)


def test_inspect(command, session):
    status, out, _ = command("inspect", session[0], "--json")
    found = json.loads(out)
    assert status == 0 and found == gaitdash.inspect(session[0])
    assert (found["format"], found["marker_rate_hz"], len(found["plates"])) == ("C3D", 150, 1)
    assert found["roles"]["L.ASIS"] == "left_asis"
    assert "static trial" in command("inspect", session[1])[1]
    assert command("inspect", "absent.c3d")[0] == 1


def test_train_evaluate_and_use_a_force_model(command, data, tmp_path):
    files = [data / "accelerometer" / f"trial{n}_running.csv" for n in ("02_S1", "15_S4")]
    (tmp_path / "t.csv").write_text(f"file,participant\n{files[0]},A\n{files[1]},B\n")
    train = ("vgrf", "train", "--table", "t.csv", "--out", "ours.npz", "--workspace", "lab")
    assert command(*train)[0] == 0
    evaluate = ("vgrf", "evaluate", "--table", "t.csv", "--scheme", "leave-person-out")
    assert "People left out" in command(*evaluate, "--out", "e")[1]
    assert list(pd.read_csv("e/vgrf_tests.csv").participant) == ["A", "B"]
    use = ("analyze", files[0], "--only", "vgrf", "--out", "out", "--set")
    assert command(*use, "vgrf.model=ours.npz")[0] == 0
    assert pd.read_csv("out/vgrf_accuracy.csv").model.item() == "ours"
    status, _, err = command(*use, "vgrf.model=t.csv")
    assert status == 1 and "t.csv is damaged or is not" in err
