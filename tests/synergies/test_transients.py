"""A disturbance is added to simulated EMG, whose synergies and faults are known."""

from dataclasses import replace

import numpy as np
import pytest

from gaitdash.analyses.synergies import SynergySettings, pool_cycles
from gaitdash.simulate.emg import WALKING
from validation.emg_trials import (
    analyse,
    emg_gait,
    recorded_gaits,
    recovery,
    samples_of,
    with_samples,
)

SHAPES = {
    "spike": lambda t: 1.0 * (t < 0.004),
    "ringing": lambda t: np.exp(-t / 0.05) * np.cos(2 * np.pi * 45 * t),
    "settling": lambda t: np.exp(-t / 0.08),
    "saturation": lambda t: 1.0 * (t < 0.3),
}


@pytest.fixture(scope="module")
def walk():
    return emg_gait(strides=8)


def disturbed(gait, shape, size=1000, at_s=0.0, rows=slice(None)):
    samples, since_s = samples_of(gait), gait.trial.emg[0].signal.times_s - at_s
    wave = np.where(since_s >= 0, SHAPES[shape](np.abs(since_s)), 0)
    samples[rows] += size * np.abs(samples).max() * wave
    return with_samples(gait, samples)


def flags(gait, **settings):
    quality = pool_cycles([gait], SynergySettings(**settings)).quality
    return [set(filter(None, text.split(", "))) for text in quality["flags"]]


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("at_s", [0.0, 3.0])
def test_a_shared_transient_is_named_and_spoils_nothing(walk, shape, at_s):
    result = analyse(disturbed(walk, shape, at_s=at_s), n_synergies=len(WALKING), bootstrap=0)
    quality = result.tables["emg_quality"]
    assert quality["used"].all()
    assert set(quality["flags"]) <= {"transient", "transient, gap"}
    assert any("1 transient" in note.text for note in result.notes)
    assert max(len(note.text) for note in result.notes) < 250
    cosine, centre_error_pct, _ = recovery(result.legs["right"].synergies, WALKING)
    assert cosine > 0.97 and centre_error_pct < 2


def test_true_faults_are_still_found_behind_a_transient(walk):
    samples = samples_of(walk)
    samples[2] = 1e-3 * samples[2].std() * np.random.default_rng(0).normal(size=samples.shape[1])
    samples = samples_of(disturbed(with_samples(walk, samples), "ringing"))
    samples[1] = -2 * samples[0]
    found = flags(with_samples(walk, samples))
    assert "duplicate" in found[1] and "dead" in found[2]
    assert not {"duplicate", "dead"} & set().union(found[0], *found[3:])


def test_a_transient_that_is_kept_makes_no_duplicates_and_warns(walk):
    pool = pool_cycles([disturbed(walk, "spike")], SynergySettings(mask_artefacts=False))
    assert not pool.quality["flags"].str.contains("duplicate").any()
    assert any(note.level == "warning" and "It is kept" in note.text for note in pool.notes)


def test_a_transient_at_the_start_of_two_channels(walk):
    found = flags(disturbed(walk, "spike", rows=slice(2)))
    assert ["transient" in each for each in found] == [True] * 2 + [False] * (len(found) - 2)
    assert not any("duplicate" in each for each in found)


def test_walking_after_a_long_rest_is_no_transient(walk):
    samples = samples_of(walk)
    rest = np.random.default_rng(0).normal(0, 0.01 * samples.std(), (len(samples), 60_000))
    rest_s = rest.shape[1] / walk.trial.emg[0].signal.rate_hz
    strides = walk.strides.copy()
    strides[["start_s", "off_s", "end_s"]] += rest_s
    late = replace(with_samples(walk, np.hstack([rest, samples])), strides=strides)
    assert not any("transient" in each for each in flags(late))


@pytest.mark.parametrize("size", [0, 1000])
def test_the_recorded_run_has_eleven_distinct_signals(data, size):
    found = flags(disturbed(recorded_gaits(data, "raw-run")[0], "ringing", size))
    assert (len(found), sum("duplicate" not in each for each in found)) == (16, 11)
