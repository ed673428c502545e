"""The analyses over a condition: what they join, and what a bad pass costs."""

import numpy as np
import pytest

import gaitdash
from gaitdash.analyses.spatiotemporal.forces import ForceScale
from gaitdash.errors import NotAvailable
from gaitdash.figures import coordination, spatiotemporal, stiffness
from gaitdash.figures.keys import stride_keys
from gaitdash.pipeline.conditions import ConditionRun
from gaitdash.simulate.laboratory import write_standing, write_trial
from gaitdash.simulate.people import Person
from tests.conditions.conftest import WALKER
from tests.conditions.walkway import write_pass
from tests.constructed import said


def fastest_condition(files):
    (session,) = gaitdash.analyze(files, only="events")._run.sessions
    return ConditionRun(session, session.conditions()[-1].trials)


def drawn_keys(figure):
    curves = (trace.meta["keys"] for trace in figure.data if trace.meta and "keys" in trace.meta)
    return {key for keys in curves for key in keys}


@pytest.mark.parametrize("steps_seen", [1, 3])
def test_one_plate_contact_a_pass_gives_the_simulated_stiffness(tmp_path, steps_seen):
    runner = Person(30, 70, 1.78, stiffness_n_m=12_000)
    write_standing(tmp_path / "static.c3d", runner)
    for k in range(4):
        path = tmp_path / f"run{k}.c3d"
        write_pass(path, runner, "running", 3.3 + k / 20, seed=k, left=k < 2, steps=steps_seen)
    run = fastest_condition(tmp_path)
    result = run.result("stiffness")
    values = result.steps(run.gait).dropna(subset=result.best)
    assert (result.best, values["trial"].tolist()) == ("k_peak_n_m", list(run.trials))
    assert values[result.best].mean() == pytest.approx(12_000, rel=0.03)
    assert f"{values[result.best].mean() / 1000:.1f}" in result.finding
    assert "95% CI" in result.finding
    assert "independent" not in result.finding
    titles = [figure.layout.title.text for figure in stiffness.report_figures(result, run.gait)]
    assert not any("Autocorrelation" in title for title in titles)


def test_a_single_walking_contact_is_not_taken_for_running(tmp_path):
    write_standing(tmp_path / "static.c3d", WALKER)
    write_pass(tmp_path / "brisk.c3d", WALKER, "walking", 1.9, seed=0, steps=1)
    with pytest.raises(NotAvailable, match="describes running"):
        fastest_condition(tmp_path).result("stiffness")


def test_long_trials_are_tested_for_dependence_one_at_a_time(tmp_path):
    runner = Person(30, 70, 1.78, stiffness_n_m=12_000)
    for name, speed_m_s, strides in (("short", 3.0, 6), ("long", 3.05, 9)):
        write_trial(
            tmp_path / f"{name}.c3d", runner, "running", speed_m_s=speed_m_s, strides=strides
        )
    run = fastest_condition(tmp_path)
    figures = stiffness.report_figures(run.result("stiffness"), run.gait)
    (acf,) = (own for own in figures if own.layout.title.text == "Autocorrelation, long")
    alone = stiffness.report_figures(
        run.session.result("long", "stiffness"), run.session.gait("long")
    )
    assert acf.data[-1].y == pytest.approx(alone[1].data[-1].y)
    recovery = run.table("strides", ["energetics"]).groupby("trial")["recovery_pct"].mean().mean()
    assert run.result("energetics").key_numbers[0].text == f"{recovery:.1f}%"


def test_every_stride_of_every_pass_is_drawn_under_its_trials_name(walks):
    run = fastest_condition(walks)
    expected = {key for t in run.trials for key in stride_keys(run.session.gait(t).strides, t)}
    figure, *_ = coordination.report_figures(run.result("coordination"), run.gait)
    assert drawn_keys(figure) == expected
    assert len(expected) == 16
    assert len(drawn_keys(spatiotemporal.force_figures(run.gait)[0])) == len(run.trials)


def test_medial_force_is_positive_for_both_legs_whichever_way_one_walks(data):
    run = fastest_condition(sorted((data / "walking-adults").glob("2014001_[CS][3T]*")))
    assert len({gait.trial.axes for gait in run.gait.gaits}) > 1
    scale = ForceScale.of(run.gait.gaits)
    curves = np.concatenate([scale.curves(gait) for gait in run.gait.gaits])
    measured = run.gait.steps["force_measured"].to_numpy()
    assert set(run.gait.steps["side"][measured]) == {"left", "right"}
    assert (curves[measured, 30:70, 2].mean(axis=1) > 0.02).all()
    assert (curves[measured, 15, 1] < 0).all()


def test_odd_passes_cost_only_their_own_strides(walks, tmp_path):
    odd = {
        "legless": {"without": ("KNE", "THI", "TIB", "GTR", "knee", "troch")},
        "quick": {"rate_hz": 200},
        "brief": {"steps": 1},
    }
    files = [
        write_pass(tmp_path / f"{name}.c3d", WALKER, "walking", 1.3, seed=9, **how)
        for name, how in odd.items()
    ]
    run = fastest_condition([*walks, *files])
    assert set(run.trials) == {*odd, "usual1", "usual2", "usual3", "usual4"}
    timing, loops = run.result("spatiotemporal"), run.result("coordination")
    assert "Without brief: No stride was found" in said(timing)
    assert "Without legless: Coordination needs the hip" in said(loops)
    assert any("200 Hz in quick" in note.text for note in run.remarks)
    having = run.table("strides", ["coordination"]).dropna(subset="mrm_deg")
    assert set(having["trial"]) == set(run.trials) - {"legless", "brief"}
    assert loops.key_numbers[1].text == f"{having.groupby('trial')['mrm_deg'].mean().mean():.1f}°"


def test_a_condition_with_one_stride_gives_its_values_and_no_interval(tmp_path):
    results = gaitdash.analyze(
        write_pass(tmp_path / "run.c3d", WALKER, "running", 3, seed=0), only="events"
    )
    (row,) = results.tables["conditions"].query("measure == 'speed_m_s'").itertuples()
    assert (row.n_strides, row.mean) == (1, pytest.approx(3, abs=0.05))
    assert np.isnan(row.ci_low)


def test_a_condition_that_no_trial_suits_gives_one_reason(walks):
    with pytest.raises(NotAvailable, match=r"^This condition is walking"):
        fastest_condition(walks).result("stiffness")


def test_a_long_trial_of_events_alone_does_not_blank_the_maturity_of_the_passes(walks, tmp_path):
    cycle = {"left,contact": 0.1, "right,off": 0.2, "right,contact": 0.6, "left,off": 0.7}
    rows = [f"{event},{k + at}" for k in range(30) for event, at in cycle.items()]
    (tmp_path / "timed.csv").write_text("\n".join(["side,event,time_s", *rows]))
    results = gaitdash.analyze([*walks, tmp_path / "timed.csv"], only="maturity")
    assert (results.tables["strides"]["trial"] == "timed").mean() > 0.5
    placed = results.tables["maturity"].dropna(subset="deviation")
    assert set(placed["trial"]) == {path.stem for path in walks} - {"static"}
