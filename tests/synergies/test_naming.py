from dataclasses import replace

import numpy as np
import pytest

from gaitdash.analyses.synergies import name_functions
from gaitdash.numerics.circular import circular_difference
from gaitdash.simulate.emg import RUNNING, WALKING, KnownSynergy, weight_matrix
from validation.emg_trials import analyse, emg_gait

ALL = ("weight acceptance", "push-off", "early swing", "late swing")
KNEE, CALF, LIFT, HAMSTRINGS = WALKING


def named(truth, off_pct=62.0, rename=str):
    muscles, weights = weight_matrix(truth)
    offsets = [circular_difference(np.arange(100), s.centre_pct, 100) / s.fwhm_pct for s in truth]
    waveforms = 0.5 ** ((2 * np.array(offsets)) ** 2)
    return name_functions(weights, waveforms, [rename(name) for name in muscles], off_pct)


def test_timing_counts_from_foot_off():
    assert named(WALKING) == named(RUNNING, 36) == ALL
    assert named(WALKING, np.nan) == named(RUNNING, np.nan) == ALL
    assert named(RUNNING, 62)[1] == named(WALKING, 36)[1] == ""


def test_the_right_muscles_at_the_wrong_time_have_no_name():
    assert named([replace(s, centre_pct=s.centre_pct + 50) for s in WALKING]) == ("",) * 4
    assert named([replace(CALF, centre_pct=10)]) == ("",)


def test_unknown_muscles_give_no_name_and_a_second_channel_does():
    assert named(WALKING, rename=lambda name: f"EMG {len(name)}") == ("",) * 4
    assert named(WALKING, rename=lambda name: f"{name}_2") == ALL


def test_mergers_and_rivals_have_no_name():
    merged = KnownSynergy(4, 20, {**KNEE.weights, **HAMSTRINGS.weights})
    assert named([merged, CALF, LIFT]) == ("", "push-off", "early swing")
    halves = [KnownSynergy(40, 15, {"soleus": 1}), KnownSynergy(46, 15, {"gastrocnemius": 1})]
    assert named([KNEE, *halves]) == ("weight acceptance", "", "")


def test_a_short_muscle_list_without_a_vastus():
    short = [
        KnownSynergy(8, 15, {"rectus_femoris": 1}),
        KnownSynergy(42, 20, {"gastrocnemius": 1}),
        KnownSynergy(70, 18, {"tibialis_anterior": 1}),
        KnownSynergy(92, 15, {"medial_hamstrings": 1}),
    ]
    assert named(short) == ALL


@pytest.mark.parametrize("time_base", ["stride", "phases"])
@pytest.mark.parametrize(("truth", "kind"), [(WALKING, "walking"), (RUNNING, "running")])
def test_names_reach_the_table(truth, kind, time_base):
    gait = emg_gait(truth, 6, kind=kind)
    result = analyse(gait, bootstrap=0, n_synergies=4, max_synergies=3, time_base=time_base)
    assert tuple(result.tables["synergies"]["function"]) == ALL
    assert result.legs["right"].synergies.title(1) == "Synergy 2 (push-off)"
