from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import gaitdash
from gaitdash.analyses.vgrf.evaluation import evaluate, score, summarise
from gaitdash.analyses.vgrf.model import load_model
from gaitdash.errors import NotAvailable
from validation.built_in_model import built_in_model, reference_examples


@pytest.fixture(scope="module")
def examples(data):
    return reference_examples()


def test_published_method_on_the_same_trials(examples):
    found = summarise(evaluate(examples, "split", "published", repetitions=1)).iloc[0]
    assert (found.tests, found.refused) == (18, 0)
    assert found.r2 >= 0.96 and found.nrmse_pct <= 6.8


def test_default_method_on_a_new_person(examples):
    found = summarise(evaluate(examples, "leave-person-out")).iloc[0]
    assert (found.tests, found.refused) == (18, 0)
    assert found.r2 >= 0.94 and found.nrmse_pct <= 8
    assert max(found.contact_error_s, found.off_error_s) <= 0.015
    assert found.missed_pct <= 1 and found.extra_pct <= 1


def test_the_shipped_model_is_what_the_script_makes(examples):
    inputs = np.sin(np.arange(400)[None, :, None] / 20 + np.arange(6)) / 5
    made, shipped = built_in_model(), load_model(None)
    assert made.card == shipped.card
    np.testing.assert_allclose(made.outputs(inputs), shipped.outputs(inputs), atol=0.01)


def test_one_person_cannot_be_left_out(examples):
    with pytest.raises(NotAvailable, match="at least two people"):
        evaluate(examples[:2], "leave-person-out")


def test_an_accelerometer_alone_gives_strides_and_stiffness(data, tmp_path):
    source = data / "accelerometer" / "trial07_S2_running.csv"
    table = pd.read_csv(source)
    alone = table.drop(columns="fz_n")
    alone.iloc[:, 1:] *= 9.81
    alone.columns = ["time_s", "acc_x [m/s2]", "acc_y [m/s2]", "acc_z [m/s2]"]
    alone.to_csv(tmp_path / "run.csv", index=False)
    given = {"mass_kg": 80, "height_m": 1.76, "speed_m_s": 2.361, "only": "vgrf,stiffness"}
    predicted = gaitdash.analyze(tmp_path / "run.csv", **given).tables
    measured = gaitdash.analyze(source, **given).tables

    assert set(predicted["events"].source) == {"accelerometer"}
    assert predicted["vgrf"].measured_bw.isna().all()
    np.testing.assert_allclose(
        predicted["vgrf"].predicted_bw, measured["vgrf"].predicted_bw, atol=0.01
    )
    assert len(predicted["strides"]) == pytest.approx(len(measured["strides"]), abs=1)
    k_timing = [tables["steps"].k_timing_n_m.mean() for tables in (predicted, measured)]
    assert k_timing[0] == pytest.approx(k_timing[1], rel=0.08)
    assert {"duration_s", "k_timing_n_m"} <= set(predicted["dependence"].measure)
    first_contact = round(measured["steps"].contact_s.iloc[0] / 0.007)
    error_bw = (measured["vgrf"].measured_bw - table.fz_n / (80 * 9.81))[first_contact:-5]
    assert error_bw.abs().max(skipna=False) < 0.1


@pytest.mark.parametrize("source", ["auto", "accelerometer"])
def test_a_training_trial_is_scored_against_force_and_says_so(data, source):
    results = gaitdash.analyze(
        data / "accelerometer" / "trial14_S4_walking.csv",
        only="vgrf",
        settings={"events.source": source},
    )
    accuracy = results.tables["vgrf_accuracy"].iloc[0]
    assert accuracy.seen_in_training and accuracy.r2 > 0.94
    assert 0 < accuracy.contact_error_s < 0.015
    assert "trained on this trial" in results.summary["trials"][0]["findings"]["vgrf"]


def test_bare_axes_are_an_accelerometer_only_if_they_look_like_one(data, tmp_path):
    table = pd.read_csv(data / "accelerometer" / "trial14_S4_walking.csv").iloc[:, :4]
    table.columns = ["time", "X", "Y", "Z"]
    table.to_csv(tmp_path / "shank.csv", index=False)
    assert gaitdash.inspect(tmp_path / "shank.csv")["roles"] == {
        a: f"acc.{a.lower()}" for a in "XYZ"
    }
    sway = 0.03 * np.sin(4 * np.pi * table.time)
    table.assign(X=sway, Y=1 + sway, Z=-sway).to_csv(tmp_path / "marker.csv", index=False)
    assert gaitdash.inspect(tmp_path / "marker.csv")["roles"] == {}


@pytest.mark.parametrize(("name", "doubted"), [("pp03_left", True), ("pp02_right", False)])
def test_the_finding_doubts_the_peak_of_an_unfamiliar_signal(data, name, doubted):
    results = gaitdash.analyze(data / "wearables" / f"stroke_{name}.csv", only="vgrf")
    assert ("may be far off" in results.summary["trials"][0]["findings"]["vgrf"]) == doubted


def test_the_peak_error_follows_a_known_change_of_the_measured_force(examples):
    model, example = load_model(None), examples[0]
    lighter = replace(example, force_bw=example.force_bw.with_values(example.force_bw.values / 1.2))
    own, high = (score(model, each)["peak_error_pct"] for each in (example, lighter))
    assert abs(own) < 5
    assert (100 + high) / (100 + own) == pytest.approx(1.2)
