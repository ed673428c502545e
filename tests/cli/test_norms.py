import json
import shutil

import numpy as np
import pandas as pd
import pytest

from gaitdash.analyses.norms.own import read_norms
from gaitdash.workspace import Workspace

YOUNG = {"HC031A06": "HC031A01", "HC032A03": "HC032A01", "HC033A10": "HC033A01"}


@pytest.fixture
def people(data, tmp_path):
    """A folder for each of three walkers, with a walk and its static trial."""
    for walk, static in YOUNG.items():
        (tmp_path / walk).mkdir()
        shutil.copy(data / "walking-young" / f"{walk}.c3d", tmp_path / walk)
        shutil.copy(data / "gait-model" / "biomechzoo" / f"{static}.c3d", tmp_path / walk)
    rows = [
        (f"{walk}/{file}.c3d", walk) for walk, static in YOUNG.items() for file in (walk, static)
    ]
    pd.DataFrame(rows, columns=["file", "participant"]).to_csv(tmp_path / "study.csv", index=False)
    return list(YOUNG)


def test_frozen_norms_are_the_mean_and_sd_between_people(command, people, data, tmp_path):
    status, said, warned = command("norms", "freeze", *people, "--out", "lab.json")
    assert (status, "3 people walking" in said, "only 3 people" in warned) == (0, True, True)
    assert "HC03" not in (tmp_path / "lab.json").read_text()
    basis = f"gait_model.gdi_basis={data / 'norms/gdi-basis.csv'}"
    options = ("--only", "gait_model", "--set", "gait_model.norms=lab.json", "--set", basis)
    assert command("analyze", "--table", "study.csv", "--out", "out", "--report", *options)[0] == 0

    rows = pd.read_csv(tmp_path / "out/gait_curves.csv").query("variable == 'knee_flexion'")
    limbs = rows.pivot(index=["participant", "side"], columns="percent", values="mean")
    means, halves = limbs.groupby("participant").mean(), limbs.groupby("participant").diff() / 2
    knee = read_norms(tmp_path / "lab.json").groups[0].curves["knee_flexion"].band
    assert knee.mean == pytest.approx(means.mean().to_numpy(), abs=1e-3)
    assert knee.sd == pytest.approx(np.sqrt(means.var() + (halves**2).mean()).to_numpy(), abs=1e-3)

    trial = json.loads((tmp_path / "out/summary.json").read_bytes())["trials"]
    walk = next(own for own in trial if own["trial"] == people[0])
    assert walk["norms"]["norms"]["name"] == "lab"
    assert any("norms were made from" in note["text"] for note in walk["notes"])
    assert "Norms: lab" in (tmp_path / "out/report.html").read_text("utf-8")
    assert pd.read_csv(tmp_path / "out/strides.csv")["gdi"].between(70, 130).any()


def test_a_person_counts_once_and_definitions_are_never_mixed(command, people, data, tmp_path):
    adult = [
        path.name
        for path in (data / "walking-adults").glob("2014001_*")
        if "_C" not in path.name or "_C4" in path.name
    ]
    with (tmp_path / "study.csv").open("a") as table:
        for name in adult:
            shutil.copy(data / "walking-adults" / name, tmp_path)
            table.write(f"{name},adult\n")
    _, _, warned = command("norms", "freeze", "--table", "study.csv", "--out", "lab.json")
    [group] = read_norms(tmp_path / "lab.json").groups
    assert (group.people, group.curves["knee_flexion"].people) == (4, 4)
    assert group.curves["knee_rotation"].people == 3
    assert "do not define knee rotation alike" in warned


def test_a_group_of_the_table_can_be_chosen(command, people, tmp_path):
    table = pd.read_csv(tmp_path / "study.csv")
    table["group"] = np.where(table["participant"] == people[0], "patient", "control")
    table.to_csv(tmp_path / "study.csv", index=False)
    freeze = ("norms", "freeze", "--table", "study.csv", "--out", "lab.json")
    assert "groups control and patient count alike" in command(*freeze)[2]
    assert "these sessions have 2" in command(*freeze, "--group", "Control")[2]


def test_too_few_people_and_an_unknown_condition_are_refused(command, people):
    status, _, error = command("norms", "freeze", *people[:2], "--out", "lab.json")
    assert (status, "at least 3 people" in error, "have 2" in error) == (1, True, True)
    status, _, error = command(
        "norms", "freeze", people[0], "--condition", "fast", "--out", "a.json"
    )
    assert (status, "no condition “fast”" in error) == (2, True)


def test_imports_into_a_workspace(command, data, tmp_path):
    table = data / "norms/schwartz2008-curves.csv"
    status, _, error = command(
        "analyze", "a.c3d", "--out", "out", "--set", f"gait_model.norms={table}"
    )
    assert (status, "gaitdash norms import --group" in error) == (2, True)
    groups = ("--group", "slow=0.29", "--group", "free=0.43", "--name", "Gillette")
    assert command("norms", "import", table, *groups, "--workspace", "lab")[0] == 0
    for _ in range(2):
        assert command("norms", "basis", data / "norms/gdi-basis.csv", "--workspace", "lab")[0] == 0
    with Workspace(tmp_path / "lab") as lab:
        basis, norms = lab.resources.list()
    assert (basis.active, norms.name) == (True, "Gillette")
    assert [group.speed for group in read_norms(norms.path).groups] == [0.29, 0.43]
