"""Several people in one session: noticed, kept apart, and split."""

import numpy as np
import pandas as pd
import pytest

import gaitdash
from gaitdash.analyses.people import UNASSIGNED, tell_apart
from gaitdash.errors import GaitdashError, NotAvailable
from gaitdash.pipeline.comparison import Selection, comparison
from gaitdash.pipeline.session import SessionRun
from gaitdash.prepare.traits import Traits
from gaitdash.readers import read
from gaitdash.recording.corrections import Corrections, Given
from gaitdash.simulate.laboratory import write_standing, write_trial
from gaitdash.simulate.people import Person
from gaitdash.workspace import Conflict, Workspace
from gaitdash.workspace.check import check_workspace
from gaitdash.workspace.split import split_session
from tests.workspace.support import files_holding

WARNING = "seem to be different people"
OF_ANNA = ("anna_static", "anna_walk1", "anna_walk2")
OF_BERT = ("bert_static", "bert_walk1", "bert_walk2")
TYPED = {"mass_kg": 70, "height_m": 1.75, "spine_to_ankle_m": 0.9, "age_years": 30}


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """Two people at the same speeds, so that nothing else keeps their trials apart."""
    folder = tmp_path_factory.mktemp("people")
    for name, person in {
        "anna": Person(30, 58, 1.62),
        "bert": Person(40, 85, 1.86, seed=1),
    }.items():
        write_standing(folder / f"{name}_static.c3d", person)
        for number in (1, 2):
            path = folder / f"{name}_walk{number}.c3d"
            write_trial(path, person, "walking", speed_m_s=1.2 + number / 100, strides=3)
    return sorted(folder.iterdir())


@pytest.fixture
def workspace(tmp_path, files):
    with Workspace(tmp_path / "workspace") as opened:
        opened.uploads.add([(f"Anna/{path.name}", path) for path in files], participant="Anna")
        yield opened


def run_of(workspace, session_id=1):
    return SessionRun(workspace.session_spec(session_id), workspace.cache)


def built(stored=None, weighed_kg=None, left_shank_m=0.4, shank_m=0.4, thigh_m=0.4, foot_m=0.2):
    distances_m = {}
    for side, own_m in (("left", left_shank_m + shank_m - 0.4), ("right", shank_m)):
        distances_m[f"{side}_ankle", f"{side}_knee"] = own_m
        distances_m[f"{side}_knee", f"{side}_trochanter"] = thigh_m
        distances_m[f"{side}_heel", f"{side}_toe"] = foot_m
    return Traits(stored or {}, weighed_kg, distances_m)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (built(TYPED), built(TYPED | {"mass_kg": 75, "height_m": 1.7})),
        (built(TYPED), built(TYPED | {"age_years": 60, "spine_to_ankle_m": 0.87})),
        (built(), built(shank_m=0.43, thigh_m=0.43)),
        (built(weighed_kg=60), built(weighed_kg=70, shank_m=0.42)),
        (Traits(weighed_kg=60), Traits(weighed_kg=85)),
    ],
)
def test_different_people_are_noticed(first, second):
    people = tell_apart({"a": first, "b": second})
    assert list(people.trials.values()) == [("a",), ("b",)]
    assert WARNING in people.notes[0].text


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (built(TYPED), built(TYPED | {"mass_kg": 17})),
        (built(TYPED), built(TYPED | {"mass_kg": 71, "height_m": 1.78}, foot_m=0.24)),
        (built(weighed_kg=70), built(weighed_kg=85)),
        (built(), built(shank_m=0.43, thigh_m=0.37)),
        (built(), built(left_shank_m=0.5, thigh_m=0.43)),
        (Traits(weighed_kg=70), Traits(weighed_kg=36)),
        (built(TYPED), Traits()),
    ],
    ids=["slip", "shoes", "load", "knee moved", "wrong marker", "one foot on", "nothing known"],
)
def test_what_happens_to_one_person_is_no_alarm(first, second):
    assert not tell_apart({"a": first, "b": second})


def test_a_trial_that_shows_nobody_is_given_to_nobody():
    people = tell_apart({"a": built(), "emg": Traits(), "b": built(shank_m=0.3, thigh_m=0.3)})
    assert people.trials == {"person A": ("a",), "person B": ("b",), UNASSIGNED: ("emg",)}


def test_each_person_s_results_are_those_of_their_files_alone(files, tmp_path):
    both = gaitdash.analyze(files, only=["synergies", "maturity"])
    assert WARNING in both.summary["notes"][0]["text"]
    assert both.tables["maturity_sessions"]["participant"].nunique() == 2
    for letter, own in zip("AB", (files[:3], files[3:]), strict=True):
        alone = gaitdash.analyze(own, only="synergies")
        assert WARNING not in str(alone.summary)
        table = both.tables["synergy_weights"]
        table = table[table["participant"] == f"participant (person {letter})"]
        expected = alone.tables["synergy_weights"]
        pd.testing.assert_frame_equal(
            table.iloc[:, 1:].reset_index(drop=True), expected.iloc[:, 1:]
        )
    both.write_report(tmp_path / "report.html", anonymise=True)
    report = (tmp_path / "report.html").read_text("utf-8")
    assert WARNING in report[report.index("<header") : report.index("</header>")]
    assert "bert_" not in report


def test_conditions_and_comparisons_keep_people_apart_unless_told_otherwise(workspace):
    run = run_of(workspace)
    assert [like.trials for like in run.conditions()] == [OF_ANNA[1:], OF_BERT[1:]]
    sets = [Selection(like.label, run, like.trials) for like in run.conditions()]
    assert "different participants" in str(comparison(sets).notes)
    with pytest.raises(NotAvailable, match=WARNING):
        comparison([Selection("all", run, tuple(run.moving())), sets[0]])
    workspace.sessions.set_settings(1, {"participant.one_person": True})
    assert [len(like.trials) for like in run_of(workspace).conditions()] == [4]


def test_a_split_loses_nothing_and_leaves_nothing_behind(workspace):
    crop = Corrections(crop_s=(0.1, 3))
    workspace.sessions.edit(1, None, given=Given(mass_kg=58), notes="Anna's notes")
    workspace.sessions.set_settings(1, {"events.source": "markers"})
    workspace.trials.edit(workspace.sessions.get(1).trials[-1].id, None, corrections=crop)
    assert "used for all of these" in str(run_of(workspace).gait("bert_walk1").trial.notes)
    with pytest.raises(Conflict):
        split_session(workspace.sessions, 1, 1, [OF_BERT])
    with pytest.raises(GaitdashError, match="trials of their own"):
        split_session(workspace.sessions, 1, None, [OF_ANNA + OF_BERT])
    [number] = split_session(workspace.sessions, 1, None, [OF_BERT])
    anna, bert = workspace.sessions.get(1), workspace.sessions.get(number)
    assert (anna.trial_names, anna.given.mass_kg, anna.notes) == (OF_ANNA, 58, "Anna's notes")
    assert (bert.trial_names, bert.given, bert.settings) == (OF_BERT, Given(), anna.settings)
    assert "Anna" not in bert.participant + bert.name
    assert bert.trials[-1].corrections == crop
    assert len(workspace.trials.history(bert.trials[-1].id)) == 1
    assert not run_of(workspace).people and not run_of(workspace, number).people
    assert not check_workspace(workspace).problems
    workspace.erase_participant(bert.participant_id)
    assert not files_holding(workspace.folder, "bert_")


def test_a_foreign_static_is_noticed_and_renames_nobody(files):
    summary = gaitdash.analyze([files[1], files[3]], only="events").summary
    assert WARNING in summary["notes"][0]["text"]
    assert "was not used: bert_static" in str(summary["trials"][0]["notes"])
    assert {trial["participant"] for trial in summary["trials"]} == {"participant"}
    assert summary["trials"][0]["values"]["mass_kg"]["value"] == pytest.approx(58, rel=0.05)


def test_the_clinical_leg_length_is_read_but_is_not_the_leg_length(data):
    facts = read(data / "walking-young" / "HC002D06.c3d").facts
    assert np.isclose(facts["spine_to_ankle_m"], 0.74)
    assert "leg_length_m" not in facts


@pytest.mark.parametrize(
    ("folder", "patterns"),
    [
        ("faults/foreign_static", ["adult*", "child*"]),
        ("walking-adults", ["2014022*", "2014030*"]),
        ("running", ["RBDS001*", "RBDS002*"]),
    ],
)
def test_real_people_are_told_apart(data, tmp_path, folder, patterns):
    own = [sorted((data / folder).glob(pattern)) for pattern in patterns]
    with Workspace(tmp_path / "real") as workspace:
        workspace.uploads.add(own[0] + own[1])
        found = run_of(workspace).people.trials.values()
    assert list(map(set, found)) == [{path.stem for path in paths} for paths in own]
