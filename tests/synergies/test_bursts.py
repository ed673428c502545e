from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import gaitdash
from gaitdash.analyses.synergies import ANALYSIS, SynergySettings, fixed_synergies, pool_cycles
from gaitdash.errors import NotAvailable
from tests.constructed import said
from validation.emg_cases import NOISES, PATIENTS, noise_gait, patient_gait, with_noise
from validation.emg_trials import analyse, emg_gait, recorded_gaits

QUICK = {"max_synergies": 6, "bootstrap": 0, "starts": 3}


@pytest.mark.parametrize("kind", [kind for kind in NOISES if kind != "constant"])
@pytest.mark.filterwarnings("error")
def test_noise_has_no_synergies(kind):
    with pytest.raises(NotAvailable, match=r"no synergies.*only noise"):
        analyse(noise_gait(kind, 8, seed=7), **QUICK)


def test_nothing_is_measured_on_noise_at_a_fixed_number_either():
    gait = noise_gait("white", 6, seed=1)
    with pytest.raises(NotAvailable, match="no bursts"):
        fixed_synergies([gait], 3)
    assert np.isnan(pool_cycles([gait], SynergySettings()).legs["right"].envelopes).all()


@pytest.mark.parametrize("kind", PATIENTS)
def test_simple_control_and_co_contraction_are_not_noise(kind):
    (leg,) = pool_cycles([patient_gait(kind, 4, seed=7)], SynergySettings()).legs.values()
    assert leg.has_bursts
    assert len(leg.muscles) == 11


def test_one_true_synergy_is_found_and_steady_activity_is_said():
    plain = analyse(patient_gait("one synergy", 6, seed=1), **QUICK)
    steady = analyse(patient_gait("one synergy on steady activity", 6, seed=1), **QUICK)
    assert plain.legs["right"].synergies.number == 1
    assert "is steady" in said(steady)
    assert "is steady" not in said(plain)


def test_one_leg_of_noise_leaves_the_other():
    gait = emg_gait(strides=6, sides=("left", "right"))
    result = analyse(with_noise(gait, "white", 0, slice(11)), **QUICK)
    assert set(result.tables["synergies"]["side"]) == {"right"}
    assert "the left leg gives no synergies" in said(result)
    with pytest.raises(NotAvailable, match="both legs"):
        analyse(with_noise(gait, "white", 0), **QUICK)


@pytest.mark.parametrize(("noisy", "muscles"), [(2, 11), (7, 4)])
def test_a_few_channels_of_noise_are_flagged_and_many_are_left_out(noisy, muscles):
    result = analyse(with_noise(emg_gait(strides=8), "white", 3, slice(noisy)), **QUICK)
    flagged = result.tables["emg_quality"]["flags"] == "no bursts"
    assert list(np.flatnonzero(flagged)) == list(range(noisy))
    assert len(result.legs["right"].synergies.cycles.muscles) == muscles


def test_a_pass_of_noise_has_no_synergies_and_no_say():
    *good, bad = (emg_gait(strides=2, name=n, condition="walk", seed=ord(n)) for n in "abc")
    settings = SynergySettings(**QUICK)
    results = ANALYSIS.run([*good, with_noise(bad, "white", 0)], settings)
    assert "this trial gives no synergies" in str(results["c"])
    assert "Without c" in said(results["a"])
    pd.testing.assert_frame_equal(
        results["a"].tables["synergy_weights"],
        ANALYSIS.run(good, settings)["a"].tables["synergy_weights"],
    )


def test_recorded_noise_reaches_no_table(data):
    found = gaitdash.analyze(
        data / "walking-treadmill" / "treadmill_events.c3d", only=["synergies", "features"]
    )
    assert not [name for name in found.tables if "synerg" in name]
    assert found.tables["strides"].filter(like="synerg").isna().all(axis=None)


def test_three_recorded_strides_of_four_muscles_are_enough(data):
    (gait,) = recorded_gaits(data, "raw-walk")
    for first in range(3):
        emg = gait.trial.emg[first::3][:4]
        short = replace(gait, trial=replace(gait.trial, emg=emg), strides=gait.strides[first:][:3])
        assert analyse(short, **QUICK).tables["emg_quality"]["used"].all()
