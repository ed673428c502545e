"""Which trials a URL shows, and how edits of several trials reach every reader of them."""

import json

import pytest
from plotly.io.json import to_json_plotly

import serving
from callbacks.shell import actions, edits, strip, values
from gaitdash.export.tables import study_tables
from gaitdash.pipeline.study import StudyRun
from gaitdash.workspace import Conflict, Workspace
from gaitdash.workspace.trials import TrialEdit
from layouts.pages import PAGES
from layouts.shell.screen import screen
from layouts.shell.strip import contacts, marks
from layouts.view import View

USUAL = ("usual1", "usual2", "usual3", "usual4")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("visits")


@pytest.fixture
def visit(folder, walks, monkeypatch):
    """A function that opens a new session's page, each time from the workspace opened anew."""
    with Workspace(folder) as workspace:
        (session,) = workspace.uploads.add(walks).session_ids
    opened = []

    def view(**place):
        opened.append(Workspace(folder))
        return View({"page": "overview", "session": session, **place})

    monkeypatch.setattr(serving, "workspace", lambda: opened[-1])
    monkeypatch.setattr(actions, "set_props", lambda *_: None)
    yield view
    opened[-1].sessions.delete(session)
    for workspace in opened:
        workspace.close()


def id_of(view, trial):
    return next(own.id for own in view.session.trials if own.name == trial)


def text_of(component):
    return json.dumps(json.loads(to_json_plotly(component)), ensure_ascii=False)


def exported(view):
    run = StudyRun([view.run.spec], view.workspace.cache, only=["spatiotemporal"])
    return study_tables(run)


def test_a_link_shows_a_condition_unless_it_names_only_a_trial(visit):
    assert (visit().trials, visit().trial) == (USUAL, "usual2")
    assert visit(trial="slow2").trials == ("slow2",)
    assert visit(trial="slow2", by="condition").trials == ("slow1", "slow2")
    assert visit(trial="static", by="condition").trials == USUAL
    assert visit(trial="slow2", by="condition", page="events").trials == ("slow2",)
    assert "by=" not in visit().href(trial="slow1")
    assert "by=condition" in visit().href(page="events")


def test_an_unticked_pass_is_in_no_mean_and_can_be_ticked_again(visit):
    before = visit().result("spatiotemporal").finding
    view = visit()
    values.use_trial(view, id_of(view, "usual2"), used=False)
    view = visit(trial="usual2", by="condition")
    assert view.trials == ("usual1", "usual3", "usual4")
    tables = exported(view)
    strides = tables["strides"]
    assert strides["excluded"].equals(strides["trial"] == "usual2")
    speed = strides[strides["trial"].isin(view.trials)].groupby("trial")["speed_m_s"].mean().mean()
    assert view.result("spatiotemporal").key_numbers[0].text == f"{speed:.2f} m/s"
    assert tables["conditions"]["n_trials"].max() == 3
    assert "Use this trial" in text_of(screen(visit(trial="usual2", page="joints")).page)
    values.use_trial(view, id_of(view, "usual2"), used=True)
    assert visit().result("spatiotemporal").finding == before


def test_with_every_pass_unticked_the_table_of_trials_stays(visit):
    view = visit()
    for trial in view.moving:
        values.use_trial(view, id_of(view, trial), used=False)
    page = text_of(screen(visit()).page)
    assert "Use usual4" in page
    assert "unexpectedly" not in page


def test_several_trials_get_their_condition_at_once(visit):
    view = visit()
    ticked = {f"trial_{own.id}": own.name in ("slow1", "usual4") for own in view.session.trials}
    values.store_condition(view, " With a cane ", **ticked)
    view = visit(trial="usual4", by="condition")
    assert (view.condition.title, view.trials) == ("With a cane", ("slow1", "usual4"))
    assert "With a cane" in set(exported(view)["conditions"]["condition"])


def test_an_edit_of_several_trials_is_stored_whole_or_not_at_all(visit):
    view = visit()
    trials, seen = view.workspace.trials, view.session.revision
    trials.edit(id_of(view, "usual2"), seen, condition="theirs")
    with pytest.raises(Conflict):
        trials.edit_several({id_of(view, t): TrialEdit(condition="mine") for t in USUAL}, seen)
    assert {trial.condition for trial in visit().session.trials} == {"", "theirs"}


def test_strides_of_several_trials_are_excluded_and_taken_back_together(visit):
    view = visit()
    rows = contacts(view)
    keys = rows[rows["trial"].isin(["usual2", "usual4"])].groupby("trial")["key"].first().tolist()
    strip.exclude(view, keys, "Stumble")
    view = visit()
    excluded = view.passes.strides.query("excluded")
    assert excluded["trial"].tolist() == ["usual2", "usual4"]
    assert view.result("spatiotemporal").key_numbers[-1].text == "14"
    edits.undo(view, [id_of(view, "usual2"), id_of(view, "usual4")])
    assert not visit().passes.strides["excluded"].any()


def test_the_strip_lays_the_trials_side_by_side(visit):
    drawn = marks(visit())
    shifts = {trial["name"]: trial["shift_s"] for trial in drawn["trials"]}
    starts = [mark["start_s"] + shifts[mark["trial"]] for mark in drawn["marks"]]
    assert [trial["label"] for trial in drawn["trials"]] == ["1", "2", "3", "4"]
    assert 0 < starts[0] < starts[-1] < drawn["duration_s"]
    assert starts == sorted(starts)


@pytest.mark.parametrize("page", [name for name, page in PAGES.items() if page.pools])
def test_every_page_stands_a_condition(visit, page):
    shown = screen(visit(page=page))
    assert "unexpectedly" not in text_of(shown.page)
    assert "Walking at 1.2–1.4 m/s: all 4 trials" in text_of(shown.header)
