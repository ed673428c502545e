"""The verdict on each leg, on strides that are drawn round a known truth."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from benchmarks.maturity import record
from gaitdash.analyses.features import FEATURES
from gaitdash.analyses.maturity import freeze, load_reference
from gaitdash.analyses.maturity.expectation import Expected
from gaitdash.analyses.maturity.reference import built_in
from gaitdash.errors import GaitdashError
from gaitdash.figures.maturity import report_figures
from gaitdash.recording.notes import Sourced
from tests.constructed import said
from validation.adult_range import mapped

ADULTS = Expected.of(built_in("walking"))
COLUMNS = [list(FEATURES).index(name) for name in ADULTS.features]
LEG_M, KNEE, ANKLE = 0.9, "knee_flexion_min_deg", "ankle_dorsiflexion_max_deg"
SAMPLES = Path(__file__).parents[1] / "workspace"


def walk(speed=0.45, name="P", both=None, left=None, noise=0.0, seed=0, static=True, **fields):
    """Return three strides of each leg on the built-in curves, with features moved by so much."""
    values = np.full((6, len(FEATURES)), np.nan)
    scatter = noise * np.random.default_rng(seed).normal(size=(6, len(COLUMNS))) * ADULTS.sd
    values[:, COLUMNS] = ADULTS.mean_at(np.full(6, speed)) + scatter
    values[:, list(FEATURES).index("froude")] = speed**2
    for rows, moved in ((slice(None), both), (slice(3), left)):
        for feature, change in (moved or {}).items():
            values[rows, list(FEATURES).index(feature)] += change
    trial = record(name, "walking", values, 30)
    strides = trial.tables["strides"].assign(
        side=["left"] * 3 + ["right"] * 3, speed_m_s=speed * np.sqrt(9.81 * LEG_M)
    )
    found = replace(trial.result(""), uncalibrated=frozenset(() if static else (ANKLE,)))
    body = replace(trial.body, leg_length_m=Sourced(LEG_M, "given"))
    fields |= {"tables": {"strides": strides}, "result": lambda _: found, "body": body}
    return replace(trial, simulated=False, **fields)


def verdicts(result):
    return list(result.tables["maturity_legs"]["verdict"])


def stored(reference, folder):
    (path := folder / "lab.json").write_bytes(reference.to_bytes())
    return path


@pytest.mark.parametrize("speed", [0.16, 0.3, 0.45, 0.7])
def test_a_usual_walk_is_within_at_any_speed_in_any_marker_set_and_names_nothing(speed):
    of_the_lab = dict(
        zip(ADULTS.features, np.random.default_rng(0).normal(0, ADULTS.sd), strict=True)
    )
    found = mapped([walk(speed, both=of_the_lab, noise=0.3, marker_set="Davis")])
    assert found.finding == (
        "Both legs lie within the range of adult walking at the same speed (6 of 6 strides within)."
    )
    assert not [note for note in found.notes if note.level != "info"]
    assert len(report_figures(found)) == 1


def test_a_slow_walk_s_features_are_outside_at_a_fast_speed():
    assert verdicts(mapped([walk(0.2, both={"froude": 0.65**2 - 0.2**2})])) == ["outside"] * 2


def test_a_feature_is_named_for_its_leg_in_real_units_and_only_beyond_its_limit():
    usual = ADULTS.only([KNEE]).mean_at(np.array([0.45])).item()
    assert verdicts(mapped([walk(left={KNEE: 8})])) == ["within"] * 2
    found = mapped([walk(left={KNEE: 18})])
    assert found.finding.startswith(
        "The left leg lies outside the range of adult walking at the same speed (0 of 3 strides "
        "within), and the right leg within it. The left leg's minimum knee flexion is "
        f"{usual + 18:.1f}°, against {usual:.1f}° on the right;"
    )
    assert list(found.tables["maturity_legs"]["beyond_limit"]) == [KNEE, ""]
    assert list(found.tables["maturity"]["within_adult_range"]) == [False] * 3 + [True] * 3
    row = found.tables["maturity_features"].set_index("feature").loc[KNEE]
    assert (row["left_value"], row["right_value"]) == pytest.approx((usual + 18, usual))
    assert "Minimum knee flexion, left" in report_figures(found)[-1].data[0].y[0]
    assert "above the limit of" in mapped([walk(both={KNEE: 35})]).finding


def test_a_lab_s_offset_in_both_legs_is_no_fault_and_does_not_hide_one():
    offset = {"both": {ANKLE: -25}, "static": False}
    assert verdicts(mapped([walk(**offset)])) == ["within"] * 2
    assert verdicts(mapped([walk(left={ANKLE: -20}, **offset)])) == ["outside", "within"]
    assert verdicts(mapped([walk(both={ANKLE: -25})])) == ["outside"] * 2
    assert verdicts(mapped([walk(both={"toe_off_direction_rad": 1})])) == ["within"] * 2


def test_a_gap_in_one_leg_does_not_hide_a_fault_of_the_other():
    found = mapped([walk(both={KNEE: 35}, left={KNEE: np.nan})])
    assert verdicts(found) == ["within", "outside"]


def test_a_verdict_on_few_features_says_so():
    gone = dict.fromkeys(ADULTS.features[12:], np.nan)
    assert "going by only 12 features" in mapped([walk(both=gone)]).finding


def test_a_walk_with_a_bent_knee_is_not_taken_for_a_run():
    running = Expected.of(built_in("running")).only
    shared = [name for name in ADULTS.features if name in built_in("running").trends]
    speed = np.array([0.45])
    as_a_run = running(shared).mean_at(speed)[0] - ADULTS.only(shared).mean_at(speed)[0]
    moved = dict(zip(shared, as_a_run, strict=True))
    for speed, changed, pattern in (
        (0.6, {"left": moved}, "walking"),
        (0.45, {"both": moved}, "walking"),
        (0.6, {"both": moved}, "running"),
    ):
        found = mapped([walk(speed, condition="", **changed)])
        assert set(found.strides["compared_with"]) == {pattern}


def test_the_condition_with_a_fault_is_named():
    fast = walk(0.6, left={KNEE: 25}, trial="fast", pool="walking fast")
    found = mapped([walk(), fast])
    assert found.finding.startswith("In “walking fast”, the left leg lies outside")
    assert [number.text for number in found.key_numbers] == ["Outside", "Within"]


@pytest.mark.parametrize(
    ("speed", "reason"),
    [(0.05, "reference covers 0.2"), (1.0, "m/s at this leg length"), (np.nan, "speed is unknown")],
)
def test_a_speed_that_the_reference_lacks_gets_no_verdict(speed, reason):
    found = mapped([walk(speed, both={KNEE: 40})])
    assert found.finding.startswith("There is no verdict on 6 strides of walking")
    assert reason in found.finding
    assert {number.text for number in found.key_numbers} == {"No verdict"}
    table = found.tables["maturity"]
    assert table["within_adult_range"].isna().all()
    assert table["deviation"].notna().all()
    assert not table["speed_covered"].any()


def test_outside_at_a_speed_that_one_adult_reached_is_said_to_be_less_certain():
    assert "less certain" in said(mapped([walk(0.1, both={KNEE: 50})]))
    assert "less certain" not in said(mapped([walk(0.1), walk(0.3, both={KNEE: 50}, trial="b")]))


def lab(people, seed=0):
    """In this lab the knee reads 40 degrees too high, and 40 more per unit of speed."""
    rng = np.random.default_rng(seed)
    return [
        replace(trial, trial=str(n), pool=str(n))
        for k in range(people)
        for n, speed in enumerate(rng.normal((0.3, 0.45, 0.6), 0.02))
        for trial in [walk(speed, f"A{k}", {KNEE: 40 + 40 * (speed - 0.45)}, noise=0.6, seed=rng)]
    ]


def test_a_lab_s_own_reference_finds_its_curves_and_holds_its_level(tmp_path):
    path = stored(freeze(lab(12), "Lab")[0], tmp_path)
    own, speeds = Expected.of(load_reference(path).patterns["walking"].matched), np.r_[0.3, 0.6]
    found = own.only([KNEE]).mean_at(speeds) - ADULTS.only([KNEE]).mean_at(speeds)
    assert found.ravel() == pytest.approx([34, 46], abs=1.5)
    new = mapped(lab(20, seed=1), reference=path, mode="reference")
    assert new.strides["within_adult_range"].mean() >= 0.95
    assert mapped(lab(20, seed=1), mode="reference").strides["within_adult_range"].mean() < 0.1
    assert verdicts(mapped([walk(0.15)], reference=path)) == ["", ""]
    assert "untested in other labs" in said(mapped([walk(marker_set="Davis")], reference=path))


def test_adults_of_like_speeds_share_all_that_they_cover(tmp_path):
    alike = [walk(u, f"A{k}", noise=0.6, seed=k) for k, u in enumerate((0.43, 0.44, 0.45, 0.46))]
    found = mapped([walk(0.39, both={KNEE: 50})], reference=stored(freeze(alike, "L")[0], tmp_path))
    assert verdicts(found) == ["outside"] * 2
    assert "less certain" not in said(found)


def test_a_study_s_adult_is_judged_by_the_others_alone():
    adults = [replace(trial, covariates={"group": "adult"}) for trial in lab(6)]
    odd = walk(0.45, "Odd", {KNEE: 80}, noise=0.6, covariates={"group": "adult"})
    slow = walk(0.12, "Slow", noise=0.6, covariates={"group": "adult"})
    legs = mapped([*adults, odd, slow]).tables["maturity_legs"]
    assert legs["verdict"].eq("outside").equals(legs["participant"] == "Odd")
    assert legs["verdict"].eq("").equals(legs["participant"] == "Slow")


def test_adults_who_share_no_speed_make_a_reference_with_the_built_in_limits():
    apart = [walk(u, f"A{k}", noise=0.6, seed=k) for k, u in enumerate((0.2, 0.4, 0.7))]
    own = freeze(apart, "Lab")[0].patterns["walking"].matched
    assert own.scatters[0].mean == pytest.approx(built_in("walking").scatters[0].mean, abs=0.1)


def test_a_reference_of_version_1_keeps_its_deviation_and_says_what_it_lacks():
    path = SAMPLES / "version_1/reference.json"
    old = json.loads(path.read_text("utf-8"))["patterns"]["running"]
    means, sds = (np.array([adult[key] for adult in old["adults"]]) for key in ("mean", "sd"))
    sd = np.sqrt(means.var(axis=0, ddof=1) + (sds**2).mean(axis=0))
    sd = np.maximum(sd, [10.0 ** -FEATURES[name].digits for name in old["features"]])
    known = dict(zip(old["features"], means.mean(axis=0) + sd / 2, strict=True))
    trial = record("P", "running", np.tile([known.get(f, np.nan) for f in FEATURES], (4, 1)), 30)
    trial = replace(trial, tables={"strides": trial.tables["strides"].assign(speed_m_s=3.0)})
    found = mapped([trial], reference=path)
    assert found.strides["deviation"].to_numpy() == pytest.approx(0.5)
    assert found.strides["within_adult_range"].all()
    assert "not matched to speed" in found.finding
    assert "not matched to speed" in said(found)
    assert "not matched to speed" in load_reference(path).describe()


def test_a_reference_of_version_2_opens_whole_and_judges():
    """The sample is a simulated study that was frozen whole. Never edit or regenerate it."""
    path = SAMPLES / "version_2/reference.json"
    reference, old = load_reference(path), json.loads(path.read_text("utf-8"))
    again = json.loads(reference.to_bytes())
    assert (again["study"], again["patterns"]) == (old["study"], old["patterns"])
    trends = old["patterns"]["walking"]["matched"]["trends"]
    known = {name: own["curve"][0] + own["sd"] / 2 for name, own in trends.items()}
    known = dict(zip(old["study"]["features"], old["study"]["means"], strict=True)) | known
    known["froude"] = old["patterns"]["walking"]["matched"]["usual_speed"] ** 2
    trial = record("P", "walking", np.tile([known.get(f, np.nan) for f in FEATURES], (4, 1)), 30)
    strides = mapped([trial], reference=path).strides
    assert strides["deviation"].to_numpy() == pytest.approx(0.5)
    assert set(strides["cluster_name"]) == {"Walking, adults"}


def test_adults_without_speeds_make_a_reference_that_says_so():
    unknown = [walk(np.nan, f"A{k}", noise=1, seed=k) for k in range(4)]
    assert "not matched to speed" in freeze(unknown, "Lab")[0].describe()


@pytest.mark.parametrize(
    "damage", [{"speeds": [0.9, 0.1]}, {"trends": {}}, {"people": []}, {"scatters": []}]
)
def test_damaged_curves_are_refused(damage, tmp_path):
    document = json.loads(load_reference(None).to_bytes())
    document["patterns"]["walking"]["matched"] |= damage
    (path := tmp_path / "lab.json").write_text(json.dumps(document))
    with pytest.raises(GaitdashError, match=r"lab\.json is damaged"):
        load_reference(path)
