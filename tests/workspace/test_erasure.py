"""After an erasure no byte of the workspace, or of a later backup, tells of the person."""

import random

import pytest
from sqlalchemy import delete

from gaitdash.errors import GaitdashError
from gaitdash.recording.corrections import Corrections, Exclusion, Profile, ReadOptions
from gaitdash.workspace import study_grid as grid
from gaitdash.workspace.schema import LogRow
from gaitdash.workspace.split import split_session
from gaitdash.workspace.traces import names
from tests.workspace.erasing import (
    BOTH,
    HERS,
    HIS,
    assert_gone,
    contents_of,
    erase,
    sort_in_the_grid,
    table,
    traces,
)
from tests.workspace.support import exported, on_both_databases, trials_of
from tests.workspace.test_commands import command

CROPPED = Corrections(crop_s=(0, 1))


@on_both_databases
def test_after_the_grid(workspace, drop):
    sort_in_the_grid(workspace, drop(BOTH).session_ids[0])
    assert traces(workspace, HERS)
    assert erase(workspace, "Zelda").stays == ()
    assert_gone(workspace)
    assert contents_of(workspace, "Bert") == [HIS]
    workspace.sessions.undelete(1)
    assert list(trials_of(workspace, 1).values()) == [["Bert/walk.c3d"]]


def test_the_sample_of_two_folders(workspace, data):
    folder = data / "faults" / "erase_after_import"
    workspace.uploads.add(
        [(f"{who}/walk.c3d", folder / who / "walk.c3d") for who in ("P01", "P02")]
    )
    sort_in_the_grid(workspace, 1)
    erase(workspace, "P01")
    assert_gone(workspace, "P01/", '"P01"', (folder / "P01" / "walk.c3d").read_bytes())
    assert traces(workspace, (folder / "P02" / "walk.c3d").read_bytes())


@pytest.mark.parametrize("logged", [True, False], ids=["now", "as 1.0.0 left it"])
@pytest.mark.parametrize("filed_under", ["", "Batch"])
@pytest.mark.parametrize("corrected", [False, True])
def test_whatever_became_of_the_drop(workspace, drop, logged, filed_under, corrected):
    files = {f"Zelda and Bert/{name}": data for name, data in BOTH.items()}
    drop(files | {"Zelda and Bert/Zelda/bad.c3d": f"{HERS} again"}, participant=filed_under)
    trials = {trial.files[0].name: trial.id for trial in workspace.sessions.get(1).trials}
    workspace.trials.remove(trials["Zelda/bad.c3d"])
    for name in BOTH if corrected else ():
        workspace.trials.edit(trials[name], None, corrections=CROPPED, description=name)
    sort_in_the_grid(workspace, 1, "Zelda and Bert")
    if not logged:
        with workspace.database.write() as db:
            db.execute(delete(LogRow).filter_by(action="sorted"))
    assert erase(workspace, "Zelda").stays == ()
    assert_gone(workspace)
    [his] = workspace.sessions.get(1, deleted_too=True).trials
    assert his.corrections == (CROPPED if corrected else Corrections())
    assert contents_of(workspace, "Bert") == [HIS]


def test_a_name_that_the_grid_replaced_with_a_code(workspace, drop):
    drop("x.c3d")
    drop({"Quixote/walk.c3d": HERS}, participant="Zelda Quixote")
    workspace.trials.edit(2, None, corrections=CROPPED)
    rows = [{**row, "participant": "P01"} for row in grid.rows_of_files(workspace.sessions.get(2))]
    grid.import_rows(workspace, 2, "Quixote", rows)
    erase(workspace, "P01")
    assert_gone(workspace, "zelda", "quixote", HERS)


def test_one_session_at_a_time(workspace, drop):
    drop(BOTH | {"Zelda/later.c3d": f"{HERS} later"})
    rows = grid.rows_of_files(workspace.sessions.get(1))
    receipt = grid.import_rows(workspace, 1, "S", [{**r, "session": r["file"][-8:]} for r in rows])
    first, second = (
        n for n in receipt.session_ids if workspace.sessions.get(n).participant == "Zelda"
    )
    workspace.erase_session(first)
    assert len(contents_of(workspace, "Zelda")) == 1
    assert len(list(workspace.store.paths())) == 2
    workspace.erase_session(second)
    assert_gone(workspace)


def test_a_file_that_nobody_was_named_for_stays_and_is_named(workspace, drop):
    drop(BOTH | {"spare.c3d": "whose?"})
    rows = [row for row in grid.rows_of_files(workspace.sessions.get(1)) if row["participant"]]
    grid.import_rows(workspace, 1, "Study", rows)
    [sentence] = erase(workspace, "Zelda").stays
    assert "Unnamed 1" in sentence and "spare.c3d" in sentence
    assert_gone(workspace)
    assert contents_of(workspace, "Unnamed 1") == [HIS, "whose?"]


def test_the_notes_of_a_drop_lose_her_name_and_keep_the_rest(workspace, drop):
    workspace.sessions.edit(*drop(BOTH).session_ids, None, notes="Zelda first, then Bert")
    sort_in_the_grid(workspace, 1)
    assert "The notes of Unnamed 1" in erase(workspace, "Zelda").stays[0]
    assert_gone(workspace)
    assert workspace.sessions.get(1).notes == "erased first, then Bert"


def test_a_drop_that_was_repeated_with_a_table(workspace, drop):
    drop(BOTH)
    drop(BOTH | table(Zelda="Zelda/walk.c3d", Bert="Bert/walk.c3d"))
    erase(workspace, "Zelda")
    assert_gone(workspace)


def test_a_drop_that_was_deleted_and_repeated(workspace, drop):
    workspace.sessions.delete(*drop({"Zelda/walk.c3d": HERS}).session_ids)
    drop({"walk.c3d": HERS}, participant="Zelda")
    erase(workspace, "Zelda")
    assert_gone(workspace)


@pytest.mark.parametrize("settings", [{}, {"events.source": "force"}])
def test_a_study_of_one_person_loses_its_name_whatever_that_is(workspace, drop, settings):
    files = {"walk.c3d": HERS} | table(P01="walk.c3d")
    study = drop({f"Zelda 1980/{name}": data for name, data in files.items()}).study_id
    workspace.studies.set_settings(study, settings)
    erase(workspace, "P01")
    assert_gone(workspace)
    assert [each.settings for each in workspace.studies.list()] == [settings] * bool(settings)


@pytest.mark.parametrize("study", ["Zelda Müller", "MUELLER_and_twin", "ZeldaMuller2026"])
def test_a_study_that_goes_on_is_renamed(workspace, drop, study):
    files = {"a.c3d": HERS, "b.c3d": HIS} | table(**{"Zelda Müller": "a.c3d", "Bert": "b.c3d"})
    drop(files, study=study)
    assert "“Study 1”" in erase(workspace, "Zelda Müller").also[0]
    assert_gone(workspace, "zelda", "ller", HERS)
    assert workspace.sessions.list("study 1 bert").total == 1


def test_a_recording_that_a_table_had_first_given_to_someone_else(workspace, drop):
    files = {"zq_1980.c3d": HERS, "b.c3d": HIS}
    drop(files | table(Bert="zq_1980.c3d b.c3d"))
    workspace.trials.edit(1, None, corrections=CROPPED, condition="zq_1980 limps")
    drop(files | table(Zelda="zq_1980.c3d", Bert="b.c3d"))
    assert erase(workspace, "Zelda").stays == ()
    assert_gone(workspace, "zelda", "zq_1980", HERS)
    assert contents_of(workspace, "Bert") == [HIS]


def test_a_name_that_a_second_table_replaced(workspace, drop):
    files = {"a.c3d": HERS, "b.c3d": HIS}
    drop(files | table(Zelda="a.c3d", Bert="b.c3d"), study="Zelda's")
    drop(files | table(P01="a.c3d", Bert="b.c3d"))
    erase(workspace, "P01")
    assert_gone(workspace)


def test_a_session_that_was_refiled_under_someone_else(workspace, drop):
    drop({"Zelda_b.c3d": HIS} | table(Zelda="Zelda_b.c3d"), study="Knees")
    read = Corrections(read={"Zelda_b.c3d": ReadOptions(rate_hz=50)})
    workspace.trials.edit(1, None, corrections=read)
    workspace.trials.edit(1, None, corrections=read.model_copy(update={"crop_s": (0, 1)}))
    drop({"a.c3d": HERS}, participant="Zelda")
    workspace.sessions.edit(1, None, participant="Bert")
    assert "Bert / Session 1 (trial names and file names)" in erase(workspace, "Zelda").also[0]
    assert_gone(workspace)
    workspace.trials.undo(1, None)
    trial = workspace.trials.get(1)
    assert trial.corrections.read[trial.files[0].name].rate_hz == 50


def test_a_new_name_reaches_deleted_sessions_too(workspace, drop):
    drop({"a.c3d": HERS}, participant="Zelda")
    workspace.sessions.delete(*drop({"b.c3d": f"{HERS} b"}, participant="Zelda").session_ids)
    workspace.sessions.refile(1, "P01")
    erase(workspace, "P01")
    assert_gone(workspace)


def test_an_archive_and_all_that_others_wrote_of_her(workspace, drop):
    drop({"walk.c3d": HERS}, participant="Zelda Quixote")
    archive = exported(workspace, 1)
    workspace.sessions.delete(1)
    drop({"Zelda Quixote.gaitdash.zip": archive})
    drop({"b.c3d": HIS}, participant="Bert")
    workspace.sessions.edit(
        3, None, notes="Twin of Quixote, Zelda. Tall.", covariates={"twin": "zelda quixote", "n": 2}
    )
    reason = Exclusion(side="left", start_s=1, reason="Zelda Quixote walked in")
    for corrections in (Corrections(exclusions=(reason,)), CROPPED):
        workspace.trials.edit(3, None, corrections=corrections, description=reason.reason)
    workspace.resources.save_profile("For Zelda Quixote", Profile(up_axis="+y"))
    assert erase(workspace, "Zelda Quixote").stays == ()
    assert_gone(workspace, "zelda", "quixote", HERS)
    his = workspace.sessions.get(3)
    assert (his.notes, his.covariates["n"]) == ("Twin of erased. Tall.", 2)


@pytest.mark.parametrize("name", ["Young", "S01", "May", "1", "Anna"])
def test_a_name_that_may_mean_something_else_changes_nobody_s_data(workspace, drop, name):
    drop({"a.c3d": HERS}, participant=name)
    drop({"S01_walk_1.c3d": HIS}, participant="Anna Berg")
    workspace.sessions.edit(2, None, name="1 May", notes="Anna Berg", covariates={"group": "Young"})
    before = workspace.sessions.get(2)
    stays = " ".join(erase(workspace, name).stays)
    assert workspace.sessions.get(2) == before
    assert ("Anna Berg" in stays) == (name != "1")


def test_an_unfiled_visit_keeps_the_name_that_says_whose_it_is(workspace, drop):
    drop({"a.c3d": HERS}, participant="Zelda")
    drop({"Zelda/b.c3d": "another visit"})
    assert "Unnamed 2 / Zelda (its name)" in erase(workspace, "Zelda").stays[0]


@pytest.mark.parametrize("other", ["Bert", ""])
@pytest.mark.parametrize("deleted", [False, True])
def test_a_shared_file_stays_and_its_session_is_named(workspace, drop, other, deleted):
    drop({"b.c3d": HIS, "wand.c3d": "calibration"}, participant=other)
    drop({"a.c3d": HERS, "wand.c3d": "calibration"} | table(Zelda="a.c3d wand.c3d"))
    if deleted:
        workspace.sessions.delete(1)
    said = command(workspace.folder, "erase", "Zelda", "--yes")
    assert f"wand.c3d stays, because the session {other or 'Unnamed 1'} / " in said
    assert_gone(workspace)
    workspace.sessions.undelete(1)
    assert contents_of(workspace, other or "Unnamed 1") == ["calibration", HIS]


def test_the_command_asks_first_and_takes_one_session(workspace, drop):
    for visit in ("first", "second"):
        drop({f"{visit}/a.c3d": visit}, participant="Zelda")
    for arguments, message in (
        (["Zelda"], "Nothing was erased"),
        (["Zeld", "--yes"], "no participant named Zeld"),
        (["Zelda", "--session", "third", "--yes"], "among second and first"),
        ([], "Name a participant"),
    ):
        with pytest.raises(GaitdashError, match=message):
            command(workspace.folder, "erase", *arguments, typed="n\n")
    assert "Erased." in command(workspace.folder, "erase", "Zelda", "--session=first", typed="y\n")
    assert contents_of(workspace, "Zelda") == ["second"]


def test_what_interrupted_uploads_and_jobs_left(workspace, drop):
    drop({"a.c3d": HERS}, participant="Zelda")
    for path in ("incoming/0a/plan.json", "jobs/ab/cd/answer.val", "files/00/" + "0" * 64):
        (workspace.folder / path).parent.mkdir(parents=True)
        (workspace.folder / path).write_text("Zelda")
    erase(workspace, "Zelda")
    assert_gone(workspace)


def test_no_page_of_a_busy_database_keeps_a_scrap(workspace):
    rng = random.Random(0)
    people = [f"Person{chr(97 + n % 26) * 3}{n:03}x" for n in range(60)]
    with workspace.database.write() as db:
        # As when another program has edited the file.
        db.connection().exec_driver_sql("PRAGMA secure_delete = OFF")
        for name in people:
            workspace.sessions.create(name)
        for number in rng.choices(range(60), k=200):
            workspace.sessions.edit(number + 1, None, notes=people[number] * rng.randrange(300))
            db.flush()
    for name in people[::12]:
        erase(workspace, name)
    assert_gone(workspace, *people[::12])


@pytest.mark.parametrize("seed", range(5))
def test_a_name_is_found_in_any_spelling_and_never_inside_another_word(seed):
    rng = random.Random(seed)
    first, last = ("".join(rng.choices("bcdfgéñø", k=6)).capitalize() for _ in range(2))
    found = names.certain(f"{first} {last}", [f"{first} {last} Junior"])
    for gap in ("", " ", "_", ", ", "-"):
        for spelling in (first + gap + last, (last + gap + first).upper()):
            assert found.taken_from(f"a/{spelling}_2.c3d") == "a/erased_2.c3d"
        assert not found.occur_in(f"{first}{gap}{last}son x{first.lower()}{gap}{last.lower()}")
        assert not found.occur_in(f"{first}{gap}{last} Junior")


@pytest.mark.parametrize("she_leaves", [True, False])
def test_after_a_split(workspace, drop, she_leaves):
    drop({f"Zelda and Bert/{name}": data for name, data in BOTH.items()})
    hers, his = sorted(trials_of(workspace, 1), key=lambda trial: "Zelda" not in trial)
    [new] = split_session(workspace.sessions, 1, None, [[hers if she_leaves else his]])
    for number, name in zip((new, 1), ("Zelda", "Bert")[:: 1 if she_leaves else -1], strict=True):
        workspace.sessions.edit(number, None, participant=name)
    erase(workspace, "Zelda")
    assert_gone(workspace)
    assert contents_of(workspace, "Bert") == [HIS]
