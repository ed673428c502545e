from dataclasses import replace

import numpy as np
import pytest

from gaitdash.analyses.group_synergies import GroupSettings, group_synergies, is_control, walk_dmc
from gaitdash.analyses.group_synergies.dmc import dmc_finding, expected_range
from gaitdash.errors import NotAvailable
from gaitdash.figures.group_synergies import dmc_figure, report_figures
from gaitdash.simulate.emg import WALKING
from validation.emg_trials import analyse, emg_gait

QUICK = {"max_synergies": 6, "bootstrap": 0}


def widened(factor):
    return [replace(synergy, fwhm_pct=factor * synergy.fwhm_pct) for synergy in WALKING]


@pytest.fixture(scope="module")
def records(record_of):
    """Four controls, one of them lacking a muscle, and a patient with two synergies merged."""
    controls = [
        analyse(emg_gait(widened(factor), 5, seed=seed), leave_out=lacks, **QUICK)
        for seed, (factor, lacks) in enumerate([(0.9, ""), (1, ""), (1.1, ""), (1.2, "soleus")])
    ]
    merged = (replace(WALKING[0], centre_pct=42, fwhm_pct=20), *WALKING[1:])
    patient = analyse(emg_gait(merged, 5, seed=9, variability=0), **QUICK)
    return [
        *(record_of(result, f"C{n}", "Control") for n, result in enumerate(controls)),
        record_of(patient, "P", "stroke"),
    ]


def test_everyone_gets_the_median_number_the_same_muscles_and_one_order(records):
    result = group_synergies(records)
    table = result.tables["group_synergies"]
    assert table.groupby("participant")["own_n_synergies"].first().tolist() == [4, 4, 4, 4, 3]
    assert set(table["n_synergies"]) == {4}
    assert len(result.muscles) == 10
    centres = table[table["group"] == "Control"].pivot(index="participant", columns="synergy")
    assert np.abs(centres["coa_pct"] - [s.centre_pct for s in WALKING]).max(axis=None) < 3
    assert [figure.layout.title.text for figure in report_figures(result)] == [
        "Weights and waveforms of every leg",
        "Walk-DMC (dynamic motor control)",
    ]


def test_walk_dmc_follows_its_formula(records):
    def one_synergy_vaf(record):
        leg = record.result("synergies").legs["right"].synergies.cycles
        matrix = leg.only([name for name in leg.muscles if name != "soleus"]).matrix
        power = np.linalg.svd(matrix, compute_uv=False) ** 2
        return power[0] / power.sum()

    *controls, own = map(one_synergy_vaf, records)
    scores = walk_dmc(records)
    found = scores.table["walk_dmc"]
    expected = 100 + 10 * (np.mean(controls) - own) / np.std(controls, ddof=1)
    assert found.iloc[-1] == pytest.approx(expected, abs=0.01)
    assert expected < 80
    assert (found[:4].mean(), found[:4].std()) == pytest.approx((100, 10))
    alone = walk_dmc(records[-1:], controls=records)
    assert alone.table["walk_dmc"].tolist() == [found.iloc[-1]]
    assert list(dmc_figure(alone).data[1].x) == [found.iloc[-1]]


def test_walk_dmc_is_judged_against_a_prediction_interval(records):
    table = walk_dmc(records).table
    # Student's t for 3 degrees of freedom is 3.182.
    assert expected_range(table)[0] == pytest.approx(100 - 31.82 * np.sqrt(1.25), abs=0.01)
    assert "is within" in dmc_finding(table[:1].assign(walk_dmc=75))
    assert "too wide" in dmc_finding(table[:1])
    legs = table[:2].assign(side=["left", "right"], walk_dmc=[100, 50])
    assert "below the range expected of a control (64 to 136) in the right leg" in dmc_finding(legs)


def test_walk_dmc_needs_walking_controls_with_the_same_filters(records, record_of):
    with pytest.raises(NotAvailable, match="control group"):
        walk_dmc(records[-1:])
    with pytest.raises(NotAvailable, match="fewer than 3"):
        walk_dmc(records[2:])
    with pytest.raises(NotAvailable, match="describes walking"):
        walk_dmc([replace(records[-1], condition="running")], controls=records)
    other = record_of(analyse(emg_gait(strides=5), lowpass_hz=6, **QUICK), "Q")
    with pytest.raises(NotAvailable, match="same EMG filters"):
        walk_dmc([other], controls=records)
    notes = group_synergies([*records[:2], other]).notes
    assert any("filters: Q" in note.text for note in notes)


def test_one_session_is_no_group(records):
    with pytest.raises(NotAvailable, match="two sessions"):
        group_synergies(records[:1])


def test_which_groups_are_controls():
    assert all(map(is_control, ["control", "Controls", "TD", "typically_developing"]))
    assert not any(map(is_control, ["", None, "poor motor control", 1.0]))
    assert is_control(0.0, GroupSettings(control_group="0"))
