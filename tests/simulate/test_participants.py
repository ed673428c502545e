"""The simulated files, through the ordinary readers and analyses, against what was built in."""

import numpy as np
import pandas as pd
import pytest

import gaitdash
from gaitdash.numerics import GRAVITY_M_S2
from gaitdash.readers import read
from gaitdash.simulate.demo import SETTINGS, VISITS, write_demo
from gaitdash.simulate.laboratory import known_synergies, write_trial
from gaitdash.simulate.locomotion import RATE_HZ, locomotion

ADULT, CHILD, TODDLER = (VISITS[index] for index in (0, 4, 9))
NAMES = [visit.participant for visit in (ADULT, CHILD, TODDLER)]


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    table = write_demo(tmp_path_factory.mktemp("demo"), (ADULT, CHILD, TODDLER))
    only = ["kinematics", "energetics", "stiffness", "stability", "vgrf", "synergies"]
    return gaitdash.analyze(table=table, only=only, settings=SETTINGS)


def rows(results, table, visit, trial):
    found = results.tables[table]
    found = found[(found["participant"] == visit.participant) & (found["trial"] == trial)]
    assert len(found)
    return found


def test_every_file_is_read_and_labelled_as_simulated(results):
    info = results.tables["trial_info"]
    assert not results.problems
    assert info["simulated"].all()
    assert set(info.loc[info["trial"] == "standing", "content"]) == {"static"}
    assert not results.tables["strides"]["flag"].any()


def test_the_same_call_writes_the_same_bytes(tmp_path):
    for name in "ab":
        write_demo(tmp_path / name, VISITS[8:9])
    for path in (tmp_path / "a").iterdir():
        assert path.read_bytes() == (tmp_path / "b" / path.name).read_bytes()


@pytest.mark.parametrize("visit", [ADULT, CHILD, TODDLER], ids=NAMES)
@pytest.mark.parametrize("condition", ["walking", "running"])
def test_the_body_obeys_newton_and_the_ground_only_pushes(visit, condition):
    person = visit.person
    speed_m_s = person.usual_speed_m_s(condition)
    moves = locomotion(person, condition, speed_m_s, 14, np.random.default_rng(0))
    acceleration = np.diff(moves.centre_m, 2, axis=0) * RATE_HZ**2 + (0, 0, GRAVITY_M_S2)
    force = moves.force_n.sum(axis=0)[1:-1] / person.mass_kg
    assert np.sqrt(np.mean((acceleration - force) ** 2)) < 0.01 * GRAVITY_M_S2
    assert moves.force_n[..., 2].min() >= 0


@pytest.mark.parametrize("visit", [ADULT, TODDLER], ids=NAMES[::2])
def test_events_speed_and_mass_are_found_without_being_given(tmp_path, visit):
    truth = write_trial(tmp_path / "walk.c3d", visit.person, "walking", strides=5)
    assert not read(tmp_path / "walk.c3d").events
    tables = gaitdash.analyze(tmp_path / "walk.c3d", only="kinematics", settings=SETTINGS).tables
    found = tables["events"].sort_values("time_s")
    assert found[["side", "event"]].to_numpy().tolist() == [[e.side, e.kind] for e in truth.events]
    assert found["time_s"].tolist() == pytest.approx([e.time_s for e in truth.events], abs=0.012)
    assert tables["trial_info"]["speed_m_s"][0] == pytest.approx(truth.speed_m_s, rel=0.03)
    assert tables["trial_info"]["mass_kg"][0] == pytest.approx(visit.person.mass_kg, rel=0.02)


def test_a_walkway_gives_the_speed_the_events_and_every_steps_force(tmp_path):
    path = tmp_path / "walk.c3d"
    truth = write_trial(path, VISITS[-1].person, "walking", strides=14, overground=True)
    results = gaitdash.analyze(path, only="kinematics", settings=SETTINGS)
    found, info = results.tables["events"].sort_values("time_s"), results.tables["trial_info"]
    assert len(read(path).plates) > 2
    assert "overground" in str(results.summary)
    assert info["speed_m_s"][0] == pytest.approx(truth.speed_m_s, rel=0.01)
    assert found["time_s"].tolist() == pytest.approx([e.time_s for e in truth.events], abs=0.012)
    assert results.tables["steps"]["peak_force_n"].notna().all()


def test_an_adults_threshold_under_a_toddler_is_warned_of(tmp_path):
    write_trial(tmp_path / "walk.c3d", TODDLER.person, "walking", strides=4)

    def warned(**options):
        summary = gaitdash.analyze(tmp_path / "walk.c3d", only="kinematics", **options).summary
        return "of body weight, so stance" in str(summary)

    assert warned()
    assert not warned(settings=SETTINGS)


def test_each_legs_stiffness_is_the_springs(results):
    found = rows(results, "steps", ADULT, "running").groupby("side")["k_peak_n_m"].mean()
    true = ADULT.person.stiffness_n_m * (1 + ADULT.person.asymmetry * np.array([0.5, -0.5]))
    assert found[["left", "right"]].tolist() == pytest.approx(true, rel=0.04)


def test_walking_exchanges_energy_and_running_does_not(results):
    def recovery(visit, trial):
        return rows(results, "strides", visit, trial)["recovery_pct"].mean()

    assert 55 < recovery(ADULT, "walking") < 68
    assert recovery(TODDLER, "walking") < recovery(CHILD, "walking") < recovery(ADULT, "walking")
    assert max(recovery(visit, "running") for visit in (ADULT, CHILD, TODDLER)) < 5


def test_flight_comes_with_maturity(results):
    info = results.tables["trial_info"].query("trial == 'running'").set_index("participant")
    assert info.loc[NAMES, "gait"].tolist() == ["running", "mixed", "walking"]


def test_the_immature_walk_wider_with_longer_stance_and_less_steadily(results):
    measures = []
    for visit in (ADULT, TODDLER):
        strides, person = rows(results, "strides", visit, "walking"), visit.person
        width_m = strides["step_width_m"].mean()
        assert width_m == pytest.approx(person.step_width_m("walking"), abs=0.012)
        assert strides["duty_factor"].mean() == pytest.approx(person.between(0.62, 0.68), abs=0.02)
        measures.append(strides["duration_s"].std() / strides["duration_s"].mean())
    assert measures[1] > 2 * measures[0]


@pytest.mark.parametrize(
    ("trial", "limits"),
    [
        ("walking", {"hip": (-15, 0, 28, 42), "knee": (-2, 9, 55, 68), "ankle": (-25, -9, 8, 16)}),
        (
            "running",
            {"hip": (-15, 2, 40, 58), "knee": (5, 22, 80, 105), "ankle": (-35, -15, 18, 33)},
        ),
    ],
)
def test_an_adults_joint_angles_are_those_of_a_healthy_person(results, trial, limits):
    means = rows(results, "strides", ADULT, trial).mean(numeric_only=True)
    means.index = means.index.str.replace(r"_(dorsi)?flexion", "", regex=True)
    for joint, (lowest, low, high, highest) in limits.items():
        assert lowest < means[f"{joint}_min_deg"] < low
        assert high < means[f"{joint}_max_deg"] < highest


@pytest.mark.parametrize("visit", [ADULT, TODDLER], ids=NAMES[::2])
def test_the_synergies_are_recovered(results, visit):
    known = pd.DataFrame(known_synergies(visit.person, "walking")).sort_values("centre_pct")
    for _, found in (
        rows(results, "synergies", visit, "walking").sort_values("coa_pct").groupby("side")
    ):
        assert found["coa_pct"].tolist() == pytest.approx(known["centre_pct"].tolist(), abs=3)
        assert found["fwhm_pct"].tolist() == pytest.approx(known["fwhm_pct"].tolist(), rel=0.25)


@pytest.mark.parametrize("trial", ["walking", "running"])
def test_the_first_adult_fills_the_stability_and_force_pages(results, trial):
    assert (rows(results, "stability", ADULT, trial)["lde_per_stride"] > 0).all()
    accuracy = rows(results, "vgrf_accuracy", ADULT, trial).iloc[0]
    assert accuracy["r2"] > 0.85
    assert accuracy["missed"] == accuracy["extra"] == 0
