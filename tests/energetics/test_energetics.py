from dataclasses import replace

import numpy as np
import pytest

from gaitdash.analyses.energetics import ANALYSIS, EnergeticsSettings
from gaitdash.errors import NotAvailable
from gaitdash.recording.notes import Sourced
from gaitdash.recording.signal import Signal
from gaitdash.recording.trial import Body
from tests.constructed import MASS_KG, SPEED_M_S, gait_of, moved, said, walker
from validation.known_systems import pendulum_measures

RISE_M, SURGE_M_S, STEP_RAD_S = 0.02, 0.15, 4 * np.pi


def force_n(times_s, phase):
    """The force for a height of RISE cos(wt) and a speed of SPEED + SURGE cos(wt + phase)."""
    forward = -SURGE_M_S * STEP_RAD_S * np.sin(STEP_RAD_S * times_s + phase)
    up = 9.81 - RISE_M * STEP_RAD_S**2 * np.cos(STEP_RAD_S * times_s)
    return MASS_KG * np.column_stack((forward, up, 0 * up))


def loaded(phase=np.pi, change=None, excluded=()):
    gait = moved(gait_of(walker(8), excluded), lambda name, values: None)
    values = force_n(np.arange(0, 9.3, 0.001), phase)
    if change:
        change(values)
    strides = gait.strides.assign(speed_m_s=SPEED_M_S)
    return replace(gait, strides=strides, total_force=Signal(values, 1000.0))


def strides(gait, **settings):
    return ANALYSIS.run(gait, EnergeticsSettings(**settings)).tables["strides"]


def test_an_ideal_pendulum_recovers_everything():
    found = pendulum_measures(0.4)
    assert found["recovery_pct"] > 99.9
    assert found["energy_correlation"] == pytest.approx(-1, abs=1e-4)
    assert found["energy_lag_pct"] == 25
    assert found["potential_range_j_kg"] == pytest.approx(9.81 * (1 - np.cos(0.4)), rel=2e-3)


@pytest.mark.parametrize(("phase", "lag_pct"), [(np.pi, 25), (0, 0), (np.pi / 2, 12.5)])
def test_work_and_recovery_equal_those_of_the_known_motion(phase, lag_pct):
    turn = STEP_RAD_S * np.linspace(0, 1, 20001)
    forward = (SPEED_M_S + SURGE_M_S * np.cos(turn + phase)) ** 2 / 2
    vertical = 9.81 * RISE_M * np.cos(turn) + (RISE_M * STEP_RAD_S * np.sin(turn)) ** 2 / 2
    work = [np.diff(e).clip(0).sum() for e in (forward, vertical, forward + vertical)]
    found = strides(loaded(phase))
    columns = ["work_forward_j_kg", "work_vertical_j_kg", "work_external_j_kg"]
    assert np.allclose(found[columns], work, atol=0.003)
    assert np.allclose(found["work_external_j_kg_m"], work[2] / SPEED_M_S, atol=0.003)
    assert np.allclose(found["recovery_pct"], 100 * (1 - work[2] / sum(work[:2])), atol=0.2)
    assert np.allclose(found["energy_lag_pct"], lag_pct, atol=1.01)


def test_the_finding_names_the_phase():
    assert "out of phase" in ANALYSIS.run(loaded(np.pi), EnergeticsSettings()).finding
    assert "are in phase" in ANALYSIS.run(loaded(0), EnergeticsSettings()).finding


@pytest.mark.parametrize("removal", ["trial", "stride"])
def test_an_offset_of_the_plates_is_removed_and_a_large_one_is_named(removal):
    def offset(values):
        values += [10, -60, 0]

    truth, gait = strides(loaded())["recovery_pct"], loaded(change=offset)
    assert np.allclose(strides(gait, force_offset=removal)["recovery_pct"], truth, atol=1e-6)
    assert not np.allclose(strides(gait, force_offset="none")["recovery_pct"], truth, atol=5)
    assert "91% of body weight" in said(ANALYSIS.run(gait, EnergeticsSettings()))


def test_one_missing_sample_removes_only_the_strides_that_hold_it():
    def gap(values):
        values[3203] = np.nan

    gait = loaded(change=gap)
    result = ANALYSIS.run(gait, EnergeticsSettings())
    found = result.tables["strides"]
    holds = (gait.strides["start_s"] < 3.203) & (gait.strides["end_s"] > 3.203)
    assert found[holds].drop(columns=["side", "stride", "start_s"]).isna().all(axis=None)
    assert np.allclose(found["recovery_pct"][~holds], strides(loaded())["recovery_pct"][~holds])
    assert "2 of 16 strides have no energies" in said(result)


def test_excluded_strides_keep_their_values_and_leave_the_others_alone():
    def stumble(values):
        values[3100:3400] *= 1.5

    gait = loaded(change=stumble, excluded=[("right", 2.5), ("left", 3.0)])
    result = ANALYSIS.run(gait, EnergeticsSettings())
    assert result.tables["strides"]["recovery_pct"].notna().all()
    mean = result.tables["dependence"].query("measure == 'recovery_pct'")["mean"].iloc[0]
    assert mean == pytest.approx(strides(loaded())["recovery_pct"].mean())


def test_each_lack_is_named():
    def half_of_each_stride(values):
        values[np.arange(len(values)) % 1000 > 500] = np.nan

    def vertical_only(values):
        values[:, 0] = np.nan

    gait = loaded()
    no_speed = replace(gait.trial, speed_m_s=None)
    cases = {
        "under both feet": replace(gait, total_force=None),
        "only part of each stride": loaded(change=half_of_each_stride),
        "anteroposterior": loaded(change=vertical_only),
        "body mass": replace(gait, trial=replace(gait.trial, body=Body())),
        "speed": replace(gait, trial=no_speed, strides=gait.strides.assign(speed_m_s=np.nan)),
        "No whole stride": replace(gait, strides=gait.strides[:0]),
        "excluded": replace(gait, strides=gait.strides.assign(excluded=True)),
    }
    for reason, lacking in cases.items():
        with pytest.raises(NotAvailable, match=reason):
            ANALYSIS.check(lacking)


def test_values_per_kilogram_do_not_depend_on_size():
    def double(values):
        values *= 2

    heavy = loaded(change=double)
    body = Body(mass_kg=Sourced(2 * MASS_KG, "given"))
    found = strides(replace(heavy, trial=replace(heavy.trial, body=body)))
    assert np.allclose(found["work_external_j_kg"], strides(loaded())["work_external_j_kg"])


def test_the_way_back_along_a_walkway_gives_the_same_recovery():
    def mirror(values):
        values[:, 0] *= -1

    gait = loaded(change=mirror)
    pelvis = Signal(np.outer(np.arange(930) / 100, [-SPEED_M_S, 0, 0]), 100.0)
    trial = replace(gait.trial, surface="overground", landmarks={"pelvis": pelvis})
    found = strides(replace(gait, trial=trial))
    assert np.allclose(found["recovery_pct"], strides(loaded())["recovery_pct"])
