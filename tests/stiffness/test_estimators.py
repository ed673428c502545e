from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from gaitdash.analyses.stiffness import ANALYSIS, ESTIMATORS, StiffnessSettings, field_calculator
from gaitdash.errors import GaitdashError, NotAvailable
from gaitdash.recording.notes import Sourced
from gaitdash.simulate.spring_mass import (
    Run,
    periodic_step,
    true_gait,
    with_each_stiffness,
    with_stiffness,
)

STEP = periodic_step()
GAIT = true_gait(Run([STEP] * 14))


def run(gait, **settings):
    ANALYSIS.check(gait)
    return ANALYSIS.run(gait, StiffnessSettings(**settings))


def available(result):
    return {name for name in ESTIMATORS if result.tables["steps"][f"{name}_n_m"].notna().any()}


def changed(gait=GAIT, *, force=True, body=None, **trial):
    body = replace(gait.trial.body, **(body or {}))
    gait = replace(gait, trial=replace(gait.trial, body=body, **trial))
    if force:
        return gait
    steps = gait.steps.assign(force_measured=False, peak_force_n=np.nan)
    return replace(gait, steps=steps, foot_force={}, total_force=None)


def test_the_simulated_step_repeats_under_an_independent_integrator():
    def motion(_, state):
        push = 12_000 / 70 * (0.93 / np.hypot(*state[:2]) - 1)
        return [*state[2:], push * state[0], push * state[1] - 9.81]

    landing = STEP.path[-1] * [-1, 1, 1, -1]
    end = solve_ivp(motion, (0, STEP.contact_time_s), landing, rtol=1e-10, atol=1e-12).y[:, -1]
    assert end == pytest.approx(STEP.path[-1], abs=1e-5)
    assert (STEP.duration_s, STEP.length_m / STEP.duration_s) == pytest.approx((0.35, 3.5))


def test_interpolated_steps_are_those_that_a_search_finds():
    springs = np.array([11_000.0, 11_900, 13_000])
    for step, k in zip(with_each_stiffness(STEP, springs), springs, strict=True):
        assert step.path == pytest.approx(with_stiffness(STEP, k).path, abs=1e-5)


def test_a_spring_too_soft_to_run_is_refused():
    with pytest.raises(GaitdashError, match="no periodic running gait"):
        periodic_step(stiffness_n_m=2000)


@pytest.mark.parametrize(
    ("mass", "leg", "k", "speed"),
    [
        (70, 0.93, 12_000, 2.5),
        (55, 0.9, 14_000, 3.5),
        (80, 1.05, 15_000, 5.5),
        (20, 0.55, 7000, 2.5),
    ],
)
def test_true_stiffness_is_recovered_within_one_percent(mass, leg, k, speed):
    step = periodic_step(
        mass_kg=mass,
        leg_length_m=leg,
        stiffness_n_m=k,
        speed_m_s=speed,
        step_time_s=0.37 * leg**0.5,
    )
    steps = run(true_gait(Run([step] * 6))).tables["steps"].iloc[:-1]
    for name in ("k_peak", "k_fit", "k_leg"):
        assert steps[f"{name}_n_m"].to_numpy() == pytest.approx(k, rel=0.01)
    assert steps.k_peak_bw_per_leg.mean() == pytest.approx(k * leg / mass / 9.81, rel=0.01)
    assert steps.k_max_n_m.mean() > 1.25 * k
    assert steps.stance_speed_m_s.mean() == pytest.approx(step.stance_speed_m_s, abs=0.009)
    assert steps.impact_angle_deg.mean() == pytest.approx(step.impact_angle_deg, abs=0.05)
    horizontal = step.peak_horizontal_force_n
    assert steps.braking_force_n.mean() == pytest.approx(horizontal, rel=0.005)
    assert steps.propulsive_force_n.mean() == pytest.approx(horizontal, rel=0.005)
    # The model's sine wave is itself an approximation, which is worst in slow running.
    assert steps.horizontal_force_model_n.mean() == pytest.approx(horizontal, rel=0.06)


def test_a_stiffer_left_leg_is_found_step_by_step():
    truth = np.resize([12_720, 12_000], 30) + np.random.default_rng(0).normal(0, 60, 30)
    result = run(true_gait(Run(with_each_stiffness(STEP, truth))))
    assert result.tables["steps"].k_peak_n_m.to_numpy() == pytest.approx(truth, rel=0.005)
    assert "; the left leg is 6% stiffer, within the healthy range" in result.finding
    assert set(result.tables["dependence"].series) == {"all", "left", "right", "side_centred"}


@pytest.mark.parametrize(
    ("mass", "leg", "speed", "contact", "flight", "expected"),
    [
        (70, 0.93, 2.5, 0.270, 0.100, (2.46817, 2.58595, 191.86)),
        (70, 0.93, 3.5, 0.225, 0.125, (3.45023, 3.58959, 272.42)),
        (60, 0.90, 5.5, 0.160, 0.140, (5.43204, 5.57767, 343.15)),
    ],
)
def test_worked_stance_speeds(mass, leg, speed, contact, flight, expected):
    found = field_calculator(
        speed_m_s=speed,
        contact_time_s=contact,
        flight_time_s=flight,
        mass_kg=mass,
        height_m=leg / 0.53,
    )
    assert (found.stance_speed_m_s, found.flight_speed_m_s) == pytest.approx(expected[:2], abs=6e-6)
    assert found.horizontal_force_n == pytest.approx(expected[2], abs=0.006)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"height_m": 175}, "not centimetres"),
        ({"mass_kg": 0}, "Mass"),
        ({"flight_time_s": 0}, "walking"),
        ({"contact_time_s": 225}, "contact time"),
        ({"speed_m_s": 12}, "can sweep"),
        ({"speed_m_s": float("nan")}, "Speed"),
        ({"height_m": None}, "height or the leg length"),
    ],
)
def test_the_calculator_refuses_impossible_input(change, message):
    usual = {"speed_m_s": 3.5, "contact_time_s": 0.225, "flight_time_s": 0.125, "mass_kg": 70}
    with pytest.raises(GaitdashError, match=message):
        field_calculator(**{**usual, "height_m": 1.75, **change})


@pytest.mark.parametrize(
    ("gait", "best", "names"),
    [
        (GAIT, "k_peak_n_m", set(ESTIMATORS)),
        (changed(body={"pelvis_height_m": None}), "k_peak_n_m", set(ESTIMATORS)),
        (changed(landmarks={}), "k_leg_n_m", {"k_leg", "k_leg_classic", "k_timing", "k_vert"}),
        (changed(speed_m_s=None, belt_speed=None), "k_vert_n_m", {"k_vert"}),
        (changed(body={"mass_kg": None}), "k_peak_n_m", {"k_peak", "k_fit"}),
        (changed(force=False, landmarks={}), "k_timing_n_m", {"k_timing"}),
        (changed(force=False, body={"mass_kg": None}), "k_timing_bw_per_leg", set()),
    ],
)
def test_each_estimator_needs_only_its_own_inputs(gait, best, names):
    result = run(gait)
    assert (result.best, available(result)) == (best, names)
    assert {f"{name}_n_m" for name in set(ESTIMATORS) - names} <= set(result.missing)


def test_one_leg_alone_gives_stiffness_from_timing():
    gait = changed(force=False, landmarks={})
    steps = gait.steps.iloc[::2].assign(next_contact_s=np.nan, flight_time_s=np.nan)
    result = run(replace(gait, steps=steps, strides=gait.strides.iloc[::2]))
    both = run(gait).tables["steps"].k_timing_n_m.mean()
    assert result.tables["steps"].k_timing_n_m.mean() == pytest.approx(both)
    assert any("both legs move alike" in note.text for note in result.notes)


def test_what_is_missing_is_named():
    with pytest.raises(NotAvailable, match="needs the speed") as raised:
        run(changed(force=False, speed_m_s=None, belt_speed=None))
    assert raised.value.needs == ("speed_m_s",)


def test_walking_gets_no_stiffness():
    with pytest.raises(NotAvailable, match="is walking"):
        ANALYSIS.check(replace(GAIT, kind="walking"))
    steps = GAIT.steps.assign(flight_time_s=GAIT.steps.flight_time_s.mask(GAIT.steps.step < 5))
    table = run(replace(GAIT, steps=steps, kind="mixed")).tables["steps"]
    assert list(table.k_peak_n_m.isna()) == [True] * 4 + [False] * 10


def test_an_excluded_step_keeps_its_value_and_leaves_the_summary():
    result = run(replace(GAIT, steps=GAIT.steps.assign(excluded=GAIT.steps.step == 3)))
    assert result.tables["steps"].k_peak_n_m.notna().all()
    assert result.tables["dependence"].n.iloc[0] == 13


def test_a_mass_that_the_force_contradicts_is_questioned():
    result = run(changed(body={"mass_kg": Sourced(154, "given")}))
    assert any("carries 70 kg" in note.text for note in result.notes)
    assert not run(GAIT).notes


def test_the_speed_correction_is_the_papers():
    plain, corrected = (
        run(GAIT, correct_horizontal_force=on).tables["steps"].horizontal_force_model_n[0]
        for on in (False, True)
    )
    assert (plain - corrected) / (70 * 9.81) == pytest.approx(-0.046 - 0.065 * (3.5 - 4.42))


def test_it_declares_when_only_vertical_stiffness_can_be_given():
    settings, no_speed = StiffnessSettings(), changed(speed_m_s=None, belt_speed=None)
    assert not ANALYSIS.limitation(GAIT, settings)
    said = ANALYSIS.limitation(no_speed, settings)
    assert said == "Only vertical stiffness. Leg stiffness needs the speed."


def test_overground_a_step_has_the_speed_of_its_own_strides():
    mean = Sourced(2.5, "mean of the strides")
    gait = changed(surface="overground", belt_speed=None, landmarks={}, speed_m_s=mean)
    strides = gait.strides.assign(speed_m_s=np.where(gait.strides.index < 6, 1.5, 3.5))
    steps = run(replace(gait, strides=strides)).tables["steps"]
    assert steps.k_leg_n_m[8:-1].to_numpy() == pytest.approx(12_000, rel=0.01)


def test_braking_and_propulsion_keep_their_places_on_the_way_back():
    # The lab's forward force is made to brake twice as hard as it propels, and then turned round.
    def turned(force):
        forward = -force.values[:, 0] * np.where(force.values[:, 0] < 0, 2, 1)
        return force.with_values(np.column_stack((forward, force.values[:, 1:])))

    pelvis = GAIT.trial.over_ground("pelvis")
    back = {"pelvis": pelvis.with_values(pelvis.values * [-1, 1, 1])}
    gait = changed(surface="overground", belt_speed=None, landmarks=back)
    feet = {side: turned(force) for side, force in gait.foot_force.items()}
    steps = run(replace(gait, foot_force=feet)).tables["steps"]
    assert steps.braking_force_n.mean() == pytest.approx(2 * steps.propulsive_force_n.mean(), 0.02)


def test_the_contact_time_beside_the_stiffness_is_that_of_the_running_steps():
    walked = GAIT.steps.step < 5
    steps = GAIT.steps.assign(
        flight_time_s=GAIT.steps.flight_time_s.mask(walked),
        contact_time_s=GAIT.steps.contact_time_s.mask(walked, 0.6),
    )
    numbers = {n.label: n.text for n in run(replace(GAIT, steps=steps, kind="mixed")).key_numbers}
    assert numbers["Contact time"] == f"{1000 * STEP.contact_time_s:.0f} ms"
