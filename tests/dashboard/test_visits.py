"""A participant's visits: their details, side by side, and over time."""

from dataclasses import asdict
from datetime import datetime

import numpy as np
import pytest
from plotly.io.json import to_json_plotly

import serving
from callbacks import visit_details
from callbacks.shell import actions
from gaitdash.analyses.statistics.settings import StatisticsSettings
from gaitdash.analyses.statistics.study import Study
from gaitdash.export.tables import study_tables
from gaitdash.figures.over_time import VisitPoint, over_time_figure
from gaitdash.pipeline import registry
from gaitdash.pipeline.cache import DiskCache
from gaitdash.pipeline.session import session_analyses
from gaitdash.pipeline.study import StudyRun
from gaitdash.pipeline.visit_means import SideMean, measures_by_analysis, visit_means
from gaitdash.recording.corrections import Corrections
from gaitdash.simulate.laboratory import write_trial
from gaitdash.simulate.people import Person
from gaitdash.workspace import Workspace
from gaitdash.workspace.visit_details import Details
from layouts import compare
from layouts.compare_sets import chosen_sets, session_choices
from layouts.view import Pending, View
from layouts.visit_details import who_is
from layouts.visit_series import visit_series

VISITS = {
    "2025-03-02": {"a1": 1.2, "a2": 1.25, "a3": 1.3, "b1": 0.7, "b2": 0.72},
    "2025-09-01": {"run": 3.0},
    "2026-03-02": {"a1": 0.72, "a2": 0.74, "c1": 1.3, "c2": 1.33, "c3": 1.36, "d": 1.7},
}


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    root = tmp_path_factory.mktemp("visits")
    for day, speeds in VISITS.items():
        (root / day).mkdir()
        for name, speed in speeds.items():
            gait = "running" if speed > 2 else "walking"
            path = root / day / f"{name}.c3d"
            write_trial(path, Person(35, 70, 1.75), gait, speed_m_s=speed, strides=3)
    return root


@pytest.fixture
def lab(tmp_path, folders, monkeypatch):
    with Workspace(tmp_path / "lab") as workspace:
        workspace.cache = DiskCache(folders / "cache")
        monkeypatch.setattr(serving, "workspace", lambda: workspace)
        for module in (actions, visit_details):
            monkeypatch.setattr(module, "set_props", lambda *_: None)
        for day in VISITS:
            files = [(f"{day}/{path.name}", path) for path in (folders / day).iterdir()]
            workspace.uploads.add(files, participant="P")
        yield workspace


def at(session=3, **options):
    return View({"page": "compare", "session": session, **options})


def sets_at(session=3, **options):
    view = at(session, **options)
    sets = chosen_sets(view, session_choices(view))
    return [(s.view.session.id, " ".join(s.offer.trials), bool(s.stale)) for s in sets]


def edit(lab, session, names, **fields):
    for trial in lab.sessions.get(session).trials:
        if trial.name in names.split():
            lab.trials.edit(trial.id, None, **fields)


def save(lab, session, **typed):
    seen = Details.of(lab.sessions.get(session))
    fields = {"participant": seen.participant, "date": "", "age": ""} | typed
    visit_details.save(View({}), session, asdict(seen), "", **fields)
    return lab.sessions.get(session)


def conditions_csv(lab, session):
    run = StudyRun([lab.session_spec(session)], lab.cache, None, session_analyses())
    run.run(1)
    return study_tables(run)["conditions"]


def test_the_headers_condition_meets_the_last_visit_that_has_it(lab):
    assert sets_at() == [(1, "a1 a2 a3", False), (3, "c1 c2 c3", False)]
    assert sets_at(trial="a2") == [(1, "b1 b2", False), (3, "a1 a2", False)]
    assert sets_at(trial="d") == [(1, "a1 a2 a3", False), (3, "d", False)]
    edit(lab, 1, "b1 b2", condition="With  AFO")
    edit(lab, 3, "c1 c2 c3", condition="with afo")
    assert sets_at()[0] == (1, "b1 b2", False)
    save(lab, 3, participant="Q")
    assert sets_at() == [(3, "c1 c2 c3", False), (3, "a1 a2", False)]


def test_a_link_follows_its_trials_and_says_when_they_changed(lab):
    old, whole = "like:a1", "condition:a1|a2|a3"
    for key in (old, whole):
        assert sets_at(a_session=1, a_trials=key)[0] == (1, "a1 a2 a3", False)
    edit(lab, 1, "a1", corrections=Corrections(left_out=True))
    for key in (old, whole, "trial:a1"):
        assert sets_at(a_session=1, a_trials=key)[0] == (1, "a2 a3", True)
    edit(lab, 1, "a1", corrections=Corrections(), condition="shod")
    assert sets_at(a_session=1, a_trials=whole)[0] == (1, "a2 a3", True)
    assert sets_at(a_session=1, a_trials="trial:a1")[0] == (1, "a1", False)
    assert sets_at(a_session=1, a_trials="like:gone")[0][2]
    lab.sessions.delete(2)
    assert "chosen for A is deleted" in to_json_plotly(compare.layout(at(a_session=2)))


def test_both_tabs_give_the_rows_of_conditions_csv(lab):
    edit(lab, 3, "c2", corrections=Corrections(left_out=True))
    view = at()
    sets = chosen_sets(view, session_choices(view))
    rows = {row.measure.column: row for row in compare.compared(view, sets).rows}
    for index, chosen in enumerate(sets):
        table, condition = conditions_csv(lab, chosen.view.session.id), chosen.offer.condition
        table = table[table["condition"] == condition.name]
        assert len(table) > 200
        owners = {c: name for name, own in measures_by_analysis().items() for c in own}
        found = {n: visit_means(chosen.view.run, condition, n) for n in set(owners.values())}
        for row in table.itertuples():
            expected = pytest.approx((row.mean, row.ci_low, row.ci_high), nan_ok=True)
            mean = found[owners[row.measure]].means[row.measure][row.side]
            assert (mean.mean, mean.ci_low, mean.ci_high) == expected
            # Side by side, synergies are factorised again, so that they match between the sets.
            if row.measure in rows and not row.measure.startswith("synergy_"):
                mean = rows[row.measure].means[index][row.side]
                assert (mean.value, mean.low, mean.high) == expected, row.measure


def test_over_time_finds_the_simulated_speeds_and_runs_one_analysis(lab, tmp_path):
    lab.cache = DiskCache(tmp_path / "empty")
    place = {"page": "compare", "session": 3, "show": "visits"}
    with pytest.raises(Pending):
        compare.layout(View(place, report=None))
    series = visit_series(View(place))
    left = series.table().query("side == 'left'")
    assert left["date"].tolist() == ["2025-03-02", "2026-03-02"]
    # The belt's speed is estimated from the markers.
    assert left["mean"].tolist() == pytest.approx([1.25, 1.33], rel=0.03)
    # The t interval of three speeds that lie 0.05 m/s apart.
    half_width = (left["ci_high"] - left["mean"]).iloc[0]
    assert half_width == pytest.approx(4.303 * 0.05 / np.sqrt(3), rel=0.1)
    assert not View(place).run.is_ready("c1", "kinematics")
    page = to_json_plotly(compare.layout(View(place, report=None)))
    assert "Without 2025-09-01: It has no condition of the same name or gait." in page
    notes = visit_series(at(measure="knee_flexion_max_deg")).cautions()
    assert sum("The speeds differ" in note.text for note in notes) == 1


def test_an_undated_visit_is_not_on_the_date_axis(lab):
    lab.sessions.edit(1, None, name=lab.sessions.get(1).created.date().isoformat())
    assert visit_series(at()).table()["date"].unique().tolist() == ["2026-03-02", ""]
    assert "no clear date for upload" in to_json_plotly(compare.layout(at(show="visits")))
    sides = {"left": SideMean(2, 4, 1.0, 0.9, 1.1)}
    points = [VisitPoint(when, ("<b>x</b>",), sides) for when in (datetime(2026, 3, 2), None)]
    dated, undated = over_time_figure(points, registry.measures()["speed_m_s"], joined=True).data
    assert (len(dated.x), dated.xaxis, undated.xaxis) == (1, "x", "x2")
    assert "<b>" not in undated.hovertext[0]


@pytest.mark.parametrize(
    ("field", "text"),
    [
        *(("date", text) for text in ("2026-02-30", "2099-01-01", "02/03/2025", "0025-03-02")),
        *(("age", text) for text in ("-1", "130", "nan", "eight")),
        ("participant", "x" * 301),
    ],
)
def test_an_impossible_detail_is_refused_and_nothing_is_stored(lab, field, text):
    before = lab.sessions.get(1)
    with pytest.raises(actions.FieldError) as refusal:
        save(lab, 1, **{"participant": "Q", field: text})
    assert refusal.value.field == field
    assert lab.sessions.get(1) == before


def test_joining_two_people_is_said_and_never_the_default(lab):
    other = save(lab, 2, participant="Zoé 1", age="8,5", date="2025-09-01")
    assert other.given.age_years == 8.5

    def said(typed):
        return to_json_plotly(who_is(lab, lab.sessions.get(1), typed, "dialog-1"))

    assert "already here, with 1 visit (on 1 September 2025, aged 8.5)" in said(" Zoé  1")
    assert "makes a new participant, beside" in said("zoe1")
    with pytest.raises(actions.FieldError, match="would join"):
        save(lab, 1, participant="Zoé 1", name="x", scope="all")
    save(lab, 1, participant="Zoé 1", name="x", scope="join")
    assert [person.n_sessions for person in lab.sessions.participants()] == [3]


def test_a_visits_date_is_no_factor_of_a_study(lab):
    for session in (1, 2, 3):
        save(lab, session, participant=f"P{session}", date="2025-01-02")
    lab.sessions.edit(1, None, covariates={"visit_date": "2025-01-03", "group": "CP"})
    run = StudyRun([lab.session_spec(n) for n in (1, 3)], lab.cache, None, ["spatiotemporal"])
    study = Study(run.records(), registry.measures(), StatisticsSettings())
    assert [name for name in study.factors if ":" in name] == ["covariate:group"]
