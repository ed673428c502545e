from dataclasses import replace

import pytest

from gaitdash.recording.corrections import Given
from gaitdash.workspace import Conflict
from gaitdash.workspace import study_grid as grid
from gaitdash.workspace.suggestions import suggested_participant
from gaitdash.workspace.visit_details import Details, save_details
from tests.workspace.erasing import HERS, assert_gone, erase, traces
from tests.workspace.support import on_both_databases


def save(workspace, number, *, all_sessions=False, **changes):
    seen = Details.of(workspace.sessions.get(number))
    save_details(workspace, number, seen, replace(seen, **changes), all_sessions=all_sessions)
    return workspace.sessions.get(number)


def people(workspace):
    return {person.name: person.n_sessions for person in workspace.sessions.participants()}


@pytest.mark.parametrize(
    ("folder", "files", "expected"),
    [
        ("", "7031009_C1_01 7031009_C3_02 7031009_ST", "7031009"),
        ("", "7031009_C1_01 7031009_C1_02", "7031009"),
        ("c3d files", "AB012runT35 AB012static", "AB012"),
        ("Visit 2", "P07_walk01 p07_walk02 static Cal_01", "P07"),
        ("", "subject03_walk1 subject03_walk2", "subject03"),
        ("", "20260302_P07_01 20260302_P07_02", "P07"),
        ("", "Müller01 Müller02", "Müller"),
        ("", "walk_P07_01 run_P07_01", "P07"),
        ("Anna Berg 2026-03-02", "Dynamic01 Static01", "Anna Berg"),
        ("014", "walk01 walk02", "014"),
        ("New Session", "Trial01 Trial02", ""),
        ("pre-op", "01 02", ""),
        ("2026-03-02", "walk1_markers walk1_forces", ""),
        ("", "P01_walk P02_walk", ""),
        ("", "7031009_01 7031010_01", ""),
    ],
)
def test_the_suggested_participant(folder, files, expected):
    assert suggested_participant(folder, [f"{name}.c3d" for name in files.split()]) == expected


def test_only_recordings_that_start_a_session_are_new(workspace, drop):
    assert drop("a.c3d").is_new
    assert not drop("a.c3d").is_new
    assert not drop("b.c3d", session_id=1).is_new
    assert not drop({"c.c3d": "c", "study.csv": "file,participant\nc.c3d,C"}).is_new


@on_both_databases
def test_a_return_joins_the_person_and_inherits_no_age(workspace, drop):
    drop("a.c3d"), drop("b.c3d")
    first = save(workspace, 1, participant="P", date="2025-03-02", age_years=8.5)
    second = save(workspace, 2, participant="P", date="2026-03-02")
    assert (first.name, first.given.age_years) == ("2025-03-02", 8.5)
    assert (second.name, second.given.age_years) == ("2026-03-02", None)
    assert people(workspace) == {"P": 2}
    assert [row["visit_date"] for row in grid.rows_of_study([first])] == ["2025-03-02"]
    assert save(workspace, 1, date="2025-04-02").name == "2025-04-02"
    undated = save(workspace, 1, date="")
    assert (undated.name, undated.covariates) == (undated.created.date().isoformat(), {})
    save(workspace, 1, participant="Q", all_sessions=True)
    assert people(workspace) == {"Q": 2}


def test_a_folder_keeps_its_name_if_that_tells_of_the_visit(workspace, drop):
    drop("P07/a.c3d"), drop("pre-op/b.c3d")
    names = [save(workspace, n, participant="X", date="2026-03-02").name for n in (1, 2)]
    assert names == ["2026-03-02", "pre-op"]


def test_a_study_keeps_its_one_column_of_dates(workspace, drop):
    table = (
        "file,participant,session,Datum\na.c3d,A,pre,5.1.2026 9:00\nb.c3d,A,pre,5.1.2026 9:05\n"
        "c.c3d,B,pre,6.1.2026\nd.c3d,C,pre,\n"
    )
    numbers = drop({f"{n}.c3d": n for n in "abcd"} | {"study.csv": table}).session_ids
    rows = grid.rows_of_study([save(workspace, n, date="2026-02-03") for n in numbers])
    assert [(row["Datum"], row["session"]) for row in rows] == [("2026-02-03", "pre")] * 4
    assert not any("visit_date" in row for row in rows)


def test_only_an_edit_of_the_same_detail_conflicts(workspace, drop):
    drop("a.c3d")
    seen = Details.of(workspace.sessions.get(1))
    workspace.sessions.edit(1, None, given=Given(mass_kg=30))
    save_details(workspace, 1, seen, replace(seen, age_years=9))
    assert workspace.sessions.get(1).given == Given(mass_kg=30, age_years=9)
    with pytest.raises(Conflict):
        save_details(workspace, 1, seen, replace(seen, participant="P", age_years=10))
    assert people(workspace) == {"Unnamed 1": 1}


@pytest.mark.parametrize("all_sessions", [False, True])
def test_erasure_leaves_nothing_of_a_replaced_name(workspace, drop, all_sessions):
    drop("x.c3d"), drop({"Zelda Quixote/Quixote_01.c3d": HERS})
    save(workspace, 2, participant="Zelda Quixote", date="2019-07-23")
    save(workspace, 2, participant="P01", all_sessions=all_sessions)
    assert traces(workspace, "quixote")
    erase(workspace, "P01")
    assert_gone(workspace, "zelda", "quixote", "2019-07-23", HERS)
