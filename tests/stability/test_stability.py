from dataclasses import replace

import numpy as np
import pytest
from pydantic import ValidationError

from gaitdash.analyses.stability import ANALYSIS, StabilitySettings
from gaitdash.errors import NotAvailable
from gaitdash.events import EventSettings, find_gait
from gaitdash.recording.corrections import Corrections
from gaitdash.recording.signal import Signal
from tests.constructed import RATE_HZ, gait_of, hidden, moved, said, walker
from tests.prepare.walker import markers, prepared, recording


@pytest.fixture(scope="module")
def gait():
    return gait_of(walker(40))


@pytest.fixture(scope="module")
def plain(gait):
    return run(gait)


def run(gait, **settings):
    return ANALYSIS.run(gait, StabilitySettings(**settings))


def exponents(result):
    return result.tables["stability"].set_index("direction")["lde_per_stride"].to_dict()


def test_placed_feet_come_back_with_their_variability(antropy):
    gait = gait_of(walker(120))
    placed = np.random.default_rng(3).normal([0.3, 0, -0.08], [0.02, 0, 0.005], (123, 3))
    # The left foot holds each place from 0.2 s before its contact until 0.2 s after its off.
    left = placed[np.floor(gait.trial.landmarks["pelvis"].times_s + 0.2).astype(int)]
    half = np.array([0.1, 0, 0])
    points = {"pelvis": 0 * left, "left_heel": left - half, "left_toe": left + half}
    result = run(moved(gait, lambda name, _: points.get(name)))
    truth = placed[1:121]
    rows = result.tables["foot_placement"].set_index(["direction", "event"])
    for direction, values in (("ap", truth[:, 0]), ("ml", -truth[:, 2])):
        sd = values.std(ddof=1)
        expected = [120, values.mean(), sd, 100 * sd / values.mean()]
        expected.append(antropy.sample_entropy(np.diff(values)))
        for event in ("contact", "off"):
            assert rows.loc[direction, event].iloc[2:].tolist() == pytest.approx(expected, rel=1e-3)
    assert "right foot has no marker" in said(result)
    assert "does not vary" in result.no_divergence


def test_the_exponent_is_neurokits_on_the_differenced_strides(gait, plain):
    from neurokit2 import complexity_lyapunov

    position = gait.trial.landmarks["pelvis"].values[:, 2]
    velocity = np.gradient(position)[50:2550]
    peer = complexity_lyapunov(velocity, 10, 5, separation=50, len_trajectory=51)[0]
    assert exponents(run(gait, max_strides=25))["ml"] == pytest.approx(100 * peer)
    table = plain.tables["stability"]
    assert table[["signal", "n_strides"]].to_numpy().tolist() == [["pelvis", 40]] * 2


@pytest.mark.parametrize(("facing_deg", "lead"), [(88, "left"), (-93, "right")])
def test_sideways_travel_keeps_the_bodys_directions_and_names_the_legs(
    gait, plain, facing_deg, lead
):
    sign = np.sign(facing_deg)
    turned = run(moved(gait, lambda _, v: v[:, ::-1] * [-sign, 1, sign], facing_deg=facing_deg))
    assert exponents(turned) == pytest.approx(exponents(plain))
    table = turned.tables["foot_placement"]
    assert table.drop(columns="leg").equals(plain.tables["foot_placement"].drop(columns="leg"))
    assert (table["leg"] == np.where(table["side"] == lead, "lead", "lag")).all()
    # Forward is the direction of travel, so the lead leg's hip is the one ahead.
    assert gait.trial.landmarks[f"{lead}_hip"].values[0, 2] * -sign > 0


def test_c7_is_preferred_unless_it_is_hidden(gait):
    landmarks = {**gait.trial.landmarks, "c7": walker(40, seed=1).landmarks["pelvis"]}
    with_c7 = replace(gait, trial=replace(gait.trial, landmarks=landmarks))
    assert run(with_c7).local.trunk.landmark == "c7"
    assert run(with_c7, landmark="pelvis").local.trunk.landmark == "pelvis"
    result = run(hidden(with_c7, "c7", 15, 25))
    assert result.local.trunk.landmark == "pelvis"
    assert "C7 marker has too many gaps" in said(result)


def test_a_gap_or_an_exclusion_is_never_bridged(gait):
    after_gap = run(hidden(gait, "pelvis", 10.6, 10.7)).local.trunk
    assert (after_gap.n_strides, after_gap.from_s) == (30, 11.0)
    result = run(gait_of(gait.trial, [("left", 30.0)]))
    assert (result.local.trunk.n_strides, result.local.trunk.to_s) == (29, 29.5)
    counts = result.tables["foot_placement"].groupby("side")["n_steps"].max()
    assert counts["left"] == (gait.steps["side"] == "left").sum() - 1


def test_a_short_trial_loses_only_what_needs_many_strides():
    short = gait_of(walker(12))
    result = run(short)
    assert "needs 20 strides" in ANALYSIS.limitation(short, StabilitySettings())
    assert not ANALYSIS.limitation(short, StabilitySettings(min_strides=10))
    assert "needs 20 strides in a row" in result.no_divergence
    assert "has 12" in result.no_divergence
    table = result.tables["foot_placement"]
    assert table["placement_sd_m"].notna().all()
    assert table["sample_entropy"].isna().all()
    assert "Sample entropy and the divergence exponent need 20 strides" in said(result)
    assert said(result).count(" need") == 1


def test_one_direction_is_enough(gait, plain):
    result = run(moved(gait, lambda _, values: values * [np.nan, np.nan, 1]))
    assert exponents(result) == {"ml": exponents(plain)["ml"]}
    assert set(result.tables["foot_placement"]["direction"]) == {"ml"}
    assert "anteroposterior direction was not recorded" in said(result)


def test_without_feet_the_exponent_remains_and_without_a_trunk_nothing(gait, plain):
    result = run(moved(gait, lambda name, values: values if name == "pelvis" else None))
    assert exponents(result) == exponents(plain)
    assert "a foot marker" in result.no_placement
    with pytest.raises(NotAvailable, match="pelvis or on C7"):
        ANALYSIS.check(moved(gait, lambda name, values: None if name == "pelvis" else values))


def test_undefined_entropy_and_filled_samples_are_named(gait):
    assert "Sample entropy is undefined" in said(run(gait, entropy_tolerance_sd=0.001))
    filled = {"pelvis": np.arange(len(gait.trial.landmarks["pelvis"])) % 10 == 0}
    assert "In 10% of those" in said(run(replace(gait, trial=replace(gait.trial, filled=filled))))


def test_the_data_can_choose_a_quarter_period_as_the_delay(gait):
    times_s = gait.trial.landmarks["pelvis"].times_s
    sway = np.sin(2 * np.pi * times_s) + np.random.default_rng(0).normal(0, 0.02, len(times_s))
    pelvis = Signal(np.outer(sway, [np.nan, np.nan, 0.02]), RATE_HZ)
    swaying = replace(gait, trial=replace(gait.trial, landmarks={"pelvis": pelvis}))
    row = run(swaying, choose_delay=True, choose_dimension=True).tables["stability"].iloc[0]
    assert 20 <= row["delay"] <= 30
    assert 2 <= row["dimension"] <= 6


def test_settings_that_contradict_each_other_are_refused():
    for wrong in ({"fit_from_strides": 0.5}, {"max_strides": 10}):
        with pytest.raises(ValidationError):
            StabilitySettings(**wrong)


def test_every_number_has_a_measure(plain):
    described = {m.column for m in ANALYSIS.measures} | {"step", "contact_s"}
    for name in ("stability", "foot_placement", "steps"):
        assert set(plain.tables[name].select_dtypes("number")) <= described


def test_the_way_back_along_a_walkway_gives_the_same_placement(gait, plain):
    travel = np.outer(gait.trial.landmarks["pelvis"].times_s, [1.2, 0, 0])
    back = run(moved(gait, lambda _, v: (v + travel) * [-1, 1, -1], surface="overground"))
    assert np.allclose(back.tables["steps"].iloc[:, 3:], plain.tables["steps"].iloc[:, 3:])
    assert "made for a treadmill" in said(back)


def test_sideways_markers_reach_lead_and_lag_through_prepare_and_events():
    trial = prepared(recording(markers(seconds=10, speed_m_s=0.8, treadmill=True, sideways=True)))
    table = run(find_gait(trial, Corrections(), EventSettings())).tables["foot_placement"]
    ahead = max(("left", "right"), key=lambda s: trial.landmarks[f"{s}_asis"].values[:, 0].mean())
    assert set(table["side"][table["leg"] == "lead"]) == {ahead}
    # Travel is along the body's sideways axis: the lead foot lands outward and leaves inward.
    mean = table.set_index(["leg", "direction", "event"])["placement_mean_m"]
    assert mean["lead", "ml", "contact"] - mean["lead", "ml", "off"] > 0.2
    assert mean["lag", "ml", "off"] - mean["lag", "ml", "contact"] > 0.2
    assert mean["lead", "ap", "contact"] == pytest.approx(mean["lead", "ap", "off"], abs=0.05)
