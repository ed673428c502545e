"""Workspaces in which release 1.0.0 erased someone, and left their files in the grid's drop."""

import pytest
from sqlalchemy import delete, select, update

from gaitdash.recording.corrections import Corrections
from gaitdash.workspace.backup import write_backup
from gaitdash.workspace.check import check_workspace
from gaitdash.workspace.schema import LogRow, ParticipantRow, SessionRow
from tests.workspace.erasing import (
    BOTH,
    HERS,
    HIS,
    assert_gone,
    contents_of,
    sort_in_the_grid,
    table,
    traces,
)
from tests.workspace.support import on_both_databases, unzipped
from tests.workspace.test_commands import command


def erase_as_before(workspace, name):
    """Release 1.0.0 deleted a participant's own rows, and the files that no other row named."""
    with workspace.database.write() as db:
        db.execute(delete(LogRow).filter_by(action="sorted"))
        db.execute(update(LogRow).values(at=2e9))  # However slow this machine is.
        person = db.scalar(select(ParticipantRow.id).filter_by(name=name))
        own = db.scalars(select(SessionRow.id).filter_by(participant_id=person)).all()
        db.execute(update(LogRow).where(LogRow.session_id.in_(own)).values(detail=""))
        db.execute(delete(ParticipantRow).filter_by(id=person))
        workspace.log.record(db, "erased", detail=f"participant {person}, session {own[0]}")
        db.execute(update(SessionRow).values(created_at=1e9))
    check_workspace(workspace, tidy=True)


@on_both_databases
def test_the_next_start_finishes_it(workspace, drop):
    sort_in_the_grid(workspace, *drop(BOTH).session_ids, "Zelda and twin")
    erase_as_before(workspace, "Zelda")
    assert workspace.recover().also
    assert_gone(workspace)
    assert contents_of(workspace, "Bert") == [HIS]
    assert not workspace.recover().also


@pytest.mark.parametrize("erased", [["Zelda"], ["Zelda", "Bert"]])
def test_so_does_the_next_backup(workspace, drop, tmp_path, erased):
    sort_in_the_grid(workspace, *drop(BOTH).session_ids, "Zelda")
    for name in erased:
        erase_as_before(workspace, name)
    write_backup(workspace, tmp_path / "lab.zip")
    content = b"".join(unzipped((tmp_path / "lab.zip").read_bytes()).values())
    assert HERS.encode() not in content and b"zelda" not in content.lower()
    assert (HIS.encode() in content) == ("Bert" not in erased)


def test_an_emptied_study_and_a_moved_file_s_name_go(workspace, drop):
    drop({"a.c3d": "a"} | table(P01="a.c3d"), study="Quixote")
    files = {"Zelda.c3d": HERS, "b.c3d": HIS}
    drop(files | table(Bert="Zelda.c3d b.c3d"))
    drop(files | table(Zelda="Zelda.c3d", Bert="b.c3d"))
    workspace.studies.create("Planned")
    for name in ("P01", "Zelda"):
        erase_as_before(workspace, name)
    workspace.recover()
    assert_gone(workspace, "quixote", "zelda", HERS)
    assert [study.name for study in workspace.studies.list()] == ["Planned", "study"]


def test_what_the_log_does_not_prove_is_named_and_waits_for_a_yes(workspace, drop):
    drop(BOTH)
    workspace.trials.edit(1, None, corrections=Corrections(crop_s=(0, 1)))
    sort_in_the_grid(workspace, 1)
    erase_as_before(workspace, "Zelda")
    workspace.recover()
    assert traces(workspace, HERS)
    assert "has Zelda/walk.c3d" in command(workspace.folder, "check")
    command(workspace.folder, "erase", "--leftovers", typed="y\n")
    assert_gone(workspace)
    assert contents_of(workspace, "Unnamed 1") == [HIS]


def test_a_session_that_someone_deleted_just_after_an_import_is_left_alone(workspace, drop):
    drop({"c.c3d": "a third person"})
    drop(BOTH | table(Zelda="Zelda/walk.c3d", Bert="Bert/walk.c3d"))
    workspace.sessions.delete(1)
    erase_as_before(workspace, "Zelda")
    assert not workspace.recover().also
    assert workspace.possible_leftovers() == []
    assert traces(workspace, "a third person")
