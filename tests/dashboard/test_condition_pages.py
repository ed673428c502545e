"""The Synergies page on a condition, without a browser."""

import json

import pytest
from plotly.io.json import to_json_plotly

import serving
from gaitdash.workspace import Workspace
from layouts import synergies
from layouts.view import CONDITION, View
from validation.emg_trials import emg_gait, write_trial

QUICK = {"synergies.max_synergies": 5, "synergies.bootstrap": 0, "synergies.starts": 2}


@pytest.fixture
def add(tmp_path, monkeypatch):
    """Store a session of these trials, and return a function that opens its Synergies page."""
    with Workspace(tmp_path / "lab") as lab:
        monkeypatch.setattr(serving, "workspace", lambda: lab)

        def session(strides, *, seed=0, group="", without_emg=(), **settings):
            folder = tmp_path / str(seed)
            folder.mkdir()
            files = []
            for k, (name, count) in enumerate(strides.items()):
                emg, events = write_trial(emg_gait(strides=count, name=name, seed=seed + k), folder)
                files += [events] if name in without_emg else [emg, events]
            (number,) = lab.uploads.add(files, participant=f"P{seed}").session_ids
            changes = {f"synergies.{name}": value for name, value in settings.items()}
            lab.sessions.set_settings(number, QUICK | changes)
            lab.sessions.edit(number, None, covariates={"group": group} if group else {})
            return lambda **place: View({"page": "synergies", "session": number, **place})

        yield session


def page_text(view):
    return json.dumps(json.loads(to_json_plotly(synergies.layout(view))), ensure_ascii=False)


def drawn_trials(view):
    text = page_text(view)
    return {trial for trial in view.moving if f"|{trial}|right|" in text}


def test_a_condition_and_its_long_trials_never_share_a_drawn_chart(add):
    view = add({"walk1": 10, "walk2": 11})
    assert drawn_trials(view(trial="walk1")) == {"walk1"}
    assert drawn_trials(view(trial="walk1", by=CONDITION)) == {"walk1", "walk2"}
    assert drawn_trials(view(trial="walk2")) == {"walk2"}


def test_with_pooling_off_the_page_follows_the_chosen_trial(add):
    view = add({"walk1": 4, "walk2": 5}, pooling="off")
    for trial in ("walk1", "walk2"):
        assert drawn_trials(view(trial=trial, by=CONDITION)) == {trial}


def test_a_pass_without_emg_in_focus_blanks_neither_synergies_nor_signals(add):
    view = add({"walk1": 6, "walk2": 4, "walk3": 4}, without_emg=["walk1"])
    place = {"trial": "walk1_events", "by": CONDITION}
    assert view(**place).trials == ("walk1_events", "walk2", "walk3")
    assert drawn_trials(view(**place)) == {"walk2", "walk3"}
    signals = page_text(view(**place, tab="signals"))
    assert "right leg, in walk2" in signals
    assert signals.count("Without walk1") == 1


def test_walk_dmc_of_long_trials_is_the_mean_of_their_own_scores(add):
    for seed in (10, 20, 30):
        add({"walk": 4}, seed=seed, group="control")
    view = add({"walk1": 10, "walk2": 10})

    def score(**place):
        panel = synergies.layout(view(tab="dmc", **place))[2]
        return float(panel[0].children[1].children[0].children[1].children[0])

    first, second = score(trial="walk1"), score(trial="walk2")
    assert abs(first - second) > 2
    assert score() == pytest.approx((first + second) / 2, abs=1)
