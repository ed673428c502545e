from dataclasses import replace

import pandas as pd
import pytest

from gaitdash.analyses.synergies import SynergySettings
from gaitdash.analyses.synergies.finding import finding
from gaitdash.analyses.synergies.phase import shift_text
from gaitdash.simulate.emg import WALKING
from validation.emg_cases import EXCHANGED, TWO_SYNERGIES, first_channels
from validation.emg_trials import analyse, emg_gait, recorded_gaits, samples_of, with_samples

QUICK = {"max_synergies": 6, "bootstrap": 1, "starts": 4}


def numbers(result):
    row = result.tables["synergies"].iloc[0]
    return row["n_synergies_low"], row["n_synergies"], row["n_synergies_high"]


def between(right_truth, strides=6):
    left = emg_gait(WALKING, strides, sides=["left"])
    right = emg_gait(right_truth, strides, seed=1)
    trial = replace(left.trial, emg=left.trial.emg + right.trial.emg)
    table = pd.concat([left.strides, right.strides], ignore_index=True)
    return analyse(replace(left, trial=trial, strides=table), **QUICK)


def test_a_clear_number_has_no_other_in_its_range():
    result = analyse(emg_gait(strides=8), **QUICK)
    assert numbers(result) == (4, 4, 4)
    assert "4 synergies (always 4 on resampling)" in result.finding
    assert "2 (push-off)" in result.finding


def test_the_range_holds_both_numbers_of_a_walk_that_changes():
    gait, merged = emg_gait(strides=12), (replace(WALKING[0], centre_pct=42, fwhm_pct=20),)
    samples, middle = samples_of(gait), round(1000 * gait.strides["start_s"][6])
    later = emg_gait((*merged, *WALKING[1:]), 12)
    samples[:, middle:] = samples_of(later)[:, middle:]
    result = analyse(with_samples(gait, samples), **QUICK)
    low, _, high = numbers(result)
    assert low == 3 < high
    assert f"3 to {high} on resampling" in result.finding


def test_the_range_holds_the_number_of_each_recorded_half(data):
    for gait in recorded_gaits(data, "envelopes"):
        low, _, high = numbers(analyse(gait, bootstrap=1))
        assert high - low <= 1
        middle = len(gait.strides) // 2
        for half in (gait.strides[:middle], gait.strides[middle:]):
            assert low <= numbers(analyse(replace(gait, strides=half), bootstrap=0))[1] <= high


def test_a_number_without_a_range_says_why():
    few = analyse(emg_gait(strides=3), **QUICK)
    assert "uncertain, from 3 strides" in few.finding
    assert few.tables["synergies"]["n_synergies_low"].isna().all()
    gait = emg_gait(strides=6)
    assert "number fixed" in analyse(gait, n_synergies=2, **QUICK).finding
    assert "the most that the rule can choose" in analyse(first_channels(gait, 4), **QUICK).finding


def test_the_legs_differ_in_number_only_where_their_ranges_do_not_meet():
    legs = between(TWO_SYNERGIES).legs
    assert "legs differ in number" in finding(legs, SynergySettings())
    legs["right"] = replace(legs["right"], number_range=(2, 4))
    assert "may not differ" in finding(legs, SynergySettings())
    assert "by chance" in between(TWO_SYNERGIES, strides=3).finding


def test_the_legs_weights_differ_only_where_they_do():
    assert "weights differ" in between(EXCHANGED).finding
    assert "differ" not in between(WALKING).finding


@pytest.mark.parametrize(
    ("found", "text"),
    [
        ((-8, 0.9, 0.9), "8.0% earlier"),
        ((2, 0.9, 0.9), "no clear shift (+2.0%)"),
        ((20, 0.5, 0.9), "another waveform"),
        ((20, 0.9, 0.5), "no matching synergy"),
    ],
)
def test_a_shift_is_said_of_one_synergy_that_clearly_moved(found, text):
    assert shift_text(*found) == text
