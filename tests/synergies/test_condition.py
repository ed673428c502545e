from dataclasses import replace

import pytest

from gaitdash.analyses.synergies import ANALYSIS, SynergyResult, SynergySettings
from gaitdash.recording.passes import Passes
from gaitdash.simulate.emg import WALKING
from tests.constructed import said
from validation.emg_cases import with_noise
from validation.emg_trials import emg_gait, recovery


def trials(*counts):
    return [
        emg_gait(strides=count, name=name, condition="walk", seed=seed)
        for seed, (name, count) in enumerate(zip("abcd", counts, strict=False))
    ]


def with_each_channel(gait, change):
    return replace(gait, trial=replace(gait.trial, emg=tuple(map(change, gait.trial.emg))))


def pooled(gaits, **changes):
    settings = SynergySettings(max_synergies=5, n_synergies=4, bootstrap=0, **changes)
    answers = ANALYSIS.run([gait for gait in gaits if gait.trial.emg], settings)
    own = [answers.get(gait.trial.name) for gait in gaits]
    own = [answer if isinstance(answer, SynergyResult) else None for answer in own]
    passes = Passes(tuple(gaits))
    result = ANALYSIS.pool(passes, own, settings)
    timed = result.tables["strides"]["synergy_1_coa_pct"].notna()
    return result, answers, timed.groupby(passes.strides["trial"]).sum().to_dict()


def test_short_trials_keep_their_shared_factorisation_beside_a_pass_without_emg():
    first, bare, third = trials(3, 2, 4)
    result, alone, counts = pooled([first, replace(bare, trial=replace(bare.trial, emg=())), third])
    assert result.tables["synergies"].equals(alone["c"].tables["synergies"])
    assert counts == {"a": 3, "b": 0, "c": 4}
    column = "synergy_2_fwhm_pct"
    assert list(result.tables["strides"][column][5:]) == list(alone["c"].tables["strides"][column])
    assert "exported" not in said(result)


@pytest.mark.parametrize("strides", [3, 10])
def test_a_trial_of_noise_has_no_part_in_its_condition(strides):
    first, *others = trials(strides, strides, strides)
    result, _, counts = pooled([with_noise(first, "hum", 0), *others])
    assert counts == {"a": 0, "b": strides, "c": strides}
    assert "Without a" not in said(result)


def test_long_trials_are_factorised_together_as_short_ones_would_be():
    gaits = trials(10, 12)
    result, alone, counts = pooled(gaits)
    assert [own.pool_trials for own in alone.values()] == [("a",), ("b",)]
    assert counts == {"a": 10, "b": 12}
    assert recovery(result.legs["right"].synergies, WALKING)[0] > 0.95
    as_short, *_ = pooled(gaits, pool_below_strides=20)
    assert result.tables["strides"].equals(as_short.tables["strides"])
    assert said(result).count("factorised together") == said(result).count("exported") == 1


def test_with_pooling_off_the_longest_trial_stands_alone():
    result, alone, counts = pooled(trials(4, 6), pooling="off")
    assert counts == {"a": 0, "b": 6}
    assert result.finding == alone["b"].finding
    assert "synergies of b alone" in said(result)


def test_emg_in_another_unit_is_not_mixed_in():
    *same, other = trials(4, 4, 5)
    result, _, counts = pooled([*same, with_each_channel(other, lambda e: replace(e, unit="au"))])
    assert counts == {"a": 4, "b": 4, "c": 0}
    assert "Without c: the EMG is in another unit" in said(result)


@pytest.mark.parametrize("strides", [4, 10])
def test_a_pass_with_other_muscles_does_not_blank_the_rest(strides):
    *same, other = trials(strides, strides, strides)
    other = with_each_channel(other, lambda e: replace(e, muscle=f"other_{e.muscle}"))
    result, _, counts = pooled([*same, other])
    assert counts == {"a": strides, "b": strides, "c": 0}
    assert recovery(result.legs["right"].synergies, WALKING)[0] > 0.9
    warnings = [note.text for note in result.notes if note.level == "warning"]
    assert len(warnings) == 1
    assert warnings[0].startswith("Without c")
