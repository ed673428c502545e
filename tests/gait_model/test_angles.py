"""The model's angles on real recordings, whole and with something missing."""

import re
from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import gaitdash
from gaitdash.analyses.gait_model import ANALYSIS, GaitModelSettings
from gaitdash.analyses.gait_model.stored import typical_gaps
from gaitdash.errors import NotAvailable
from gaitdash.readers import read
from gaitdash.recording.curves import ANGLES, CONVENTIONAL
from tests.prepare.walker import moved
from validation.gait_model.angles import curves_of, errors_deg, with_wand_turned, without
from validation.gait_model.pairs import OPENMA, PATIENT, YOUNG, gait_of, without_model

WANDS = YOUNG[0]


@pytest.fixture(scope="module")
def young(data):
    return read(data / WANDS.walk), read(data / WANDS.static)


@pytest.fixture(scope="module")
def adult(data):
    return tuple(read(data / "walking-adults" / f"2014001_{n}.c3d") for n in ("C3_01", "ST"))


def analysed(*recordings, **settings):
    return ANALYSIS.run(gait_of(*recordings), GaitModelSettings(**settings))


def said(result):
    return " ".join(note.text for note in result.notes if note.level != "info")


def sides_of(result, variable):
    table = result.tables["gait_curves"]
    return set(table.loc[table["variable"] == variable, "side"])


def largest_gap(first, second, names=ANGLES):
    return max(np.nanmax(np.abs(first.values[name] - second.values[name])) for name in names)


@pytest.mark.parametrize("pair", [*YOUNG, *OPENMA], ids=lambda pair: pair.name)
def test_all_angles_are_within_half_a_degree_of_plug_in_gaits(pair, data):
    assert (errors_deg(pair, data) < 0.5).all()


def test_the_foot_option_and_marker_size_follow_the_lab(data, young):
    for recordings in (young, (read(data / PATIENT.walk), read(data / PATIENT.static))):
        gaps = typical_gaps(curves_of(gait_of(*recordings)))
        assert max(gaps[name] for name in ANGLES) < 0.5


def test_the_command_gives_the_curves_and_takes_the_settings(data):
    files = [data / WANDS.walk, data / WANDS.static]

    def dorsiflexion(flat):
        settings = {"gait_model.foot_flat": flat, "gait_model.marker_radius_mm": "5"}
        results = gaitdash.analyze(files, only="gait_model", settings=settings)
        inputs = [own for trial in results.summary["trials"] for own in trial["model_inputs"]]
        assert {"label": "Marker radius", "text": "5.0 mm", "source": "given"} in inputs
        own = results.tables["gait_curves"].query(
            "variable == 'ankle_dorsiflexion' and side == 'left'"
        )
        assert own["percent"].tolist() == list(range(0, 101, 2))
        return own["mean"].mean()

    # In this static trial the left toe marker stands 3.3° above the heel's.
    assert dorsiflexion("false") - dorsiflexion("true") == pytest.approx(3.3, abs=0.3)


@pytest.mark.parametrize("turn", [("z", 180), ("z", 90), ("z", 37), ("xz", (-90, 120))])
def test_turning_the_lab_changes_no_angle(young, adult, turn):
    rotation = Rotation.from_euler(turn[0][::-1], np.flip(turn[1]), degrees=True).as_matrix()
    for walk in (young, adult):
        turned = [moved(own, rotation) for own in walk]
        assert largest_gap(curves_of(gait_of(*walk)), curves_of(gait_of(*turned))) < 0.1


def test_the_static_may_face_any_way(young):
    walk, static = young
    turned = moved(static, Rotation.from_euler("z", 115, degrees=True).as_matrix())
    assert largest_gap(curves_of(gait_of(*young)), curves_of(gait_of(walk, turned))) < 0.05


def test_straight_strides_before_a_turn_keep_their_direction(data):
    folder = data / "gait-model" / "biomechzoo"
    gait = gait_of(read(folder / "HC002D25.c3d"), read(folder / "HC002D02.c3d"))
    assert np.abs(np.nanmean(curves_of(gait).values["pelvis_rotation"], axis=1)).max() < 20


def test_clusters_with_a_static_give_a_runners_knee(data):
    run, static = (read(data / "running" / f"RBDS001{n}.c3d") for n in ("runT35", "static"))
    curves = curves_of(gait_of(run, static))
    assert set(ANGLES) <= curves.values.keys()
    assert 90 < np.nanmean(curves.values["knee_flexion"], axis=0).max() < 115
    # A knee that was rebuilt from the shank alone could not rotate against it.
    assert np.ptp(np.nanmean(curves.values["knee_rotation"], axis=0)) > 5


def test_without_a_static_the_ankle_is_left_out(adult):
    whole, result = analysed(*adult), analysed(adult[0])
    assert "ankle_dorsiflexion" not in result.curves.values
    assert "Without a static trial" in said(result)
    assert largest_gap(whole.curves, result.curves, list(ANGLES)[:9]) < 1
    assert largest_gap(whole.curves, result.curves, ["foot_progression"]) < 4


def test_without_a_static_stored_offsets_serve_and_bare_wands_are_doubted(young):
    assert largest_gap(analysed(*young).curves, analysed(young[0]).curves) < 0.1
    bare = analysed(without_model(young[0]))
    assert bare.curves.definitions["hip_rotation"] != CONVENTIONAL
    assert bare.curves.definitions["hip_flexion"] == CONVENTIONAL
    assert "wands are taken" in said(bare)


def test_another_persons_static_calibrates_nothing(data, adult):
    for other in ("2014004", "2014030", "2015035"):
        result = analysed(adult[0], read(data / "walking-adults" / f"{other}_ST.c3d"))
        assert "ankle_dorsiflexion" not in result.curves.values
        assert largest_gap(analysed(adult[0]).curves, result.curves, list(ANGLES)[:9]) < 1e-6


def test_a_missing_wand_costs_its_own_leg_only(young):
    result = analysed(without(young[0], "LTHI"), young[1])
    assert sides_of(result, "pelvis_tilt") == {"left", "right"}
    assert sides_of(result, "hip_flexion") == sides_of(result, "foot_progression") == {"right"}
    assert "left knee's axis is unknown" in said(result)
    with pytest.raises(NotAvailable, match="thigh wand"):
        analysed(without(young[0], "LTHI", "RTHI"), young[1])


def test_a_marker_on_the_front_of_the_thigh_is_no_wand(young):
    result = analysed(*(without_model(with_wand_turned(own, 90)) for own in young))
    assert sides_of(result, "hip_rotation") == {"right"}


@pytest.mark.parametrize(("angle", "words"), [(25, "varus.*inward"), (-25, "valgus.*outward")])
def test_a_misplaced_wand_is_warned_of(young, angle, words):
    assert "as it flexes" not in said(analysed(*young))
    text = said(analysed(*(with_wand_turned(own, angle) for own in young)))
    assert re.search(f"left knee goes into {words}", text)
    assert "right knee goes" not in text


def test_a_raised_heel_is_not_taken_for_a_flat_foot(adult):
    walk, static = adult
    lift = {"L_FCC": [0, 0, 50]}
    points = (
        replace(p, signal=p.signal.with_values(p.signal.values + lift.get(p.label, 0)))
        for p in static.points
    )
    result = analysed(walk, replace(static, points=tuple(points)))
    inputs = {own.label: own.text for own in result.curves.inputs}
    assert (inputs["Foot flat, left"], inputs["Foot flat, right"]) == ("no", "yes")
    assert "heel was taken to be off the floor" in said(result)


def test_measures_come_from_the_user_then_the_file_then_the_markers(young, adult):
    def shown(result):
        return {own.label: (own.text, own.source) for own in result.curves.inputs}

    found = shown(analysed(*young, knee_width_mm=(80, 90)))
    assert found["Knee width"] == ("left 80 mm, right 90 mm", "given")
    assert found["Marker radius"] == ("5.0 mm", "stored in the file")
    assert shown(analysed(*adult))["Leg length"][1] == "estimated from the markers"


def test_stored_curves_are_conventional_only_where_they_agree(young):
    walk, static = young
    shift = {"LHipAngles": [11, 0, 0], "RHipAngles": [11, 0, 0]}
    outputs = (
        replace(p, signal=p.signal.with_values(p.signal.values + shift.get(p.label, 0)))
        for p in walk.model_outputs
    )
    result = analysed(replace(walk, model_outputs=tuple(outputs)), static, source="stored")
    ours = analysed(*young).curves
    assert result.curves.values["hip_flexion"] - ours.values["hip_flexion"] == pytest.approx(
        11, abs=0.05, nan_ok=True
    )
    assert "hip flexion (11.0°)" in said(result)
    unlike = {name for name in ANGLES if result.curves.definitions[name] != ours.definitions[name]}
    assert unlike == {"hip_flexion"}


def test_a_walk_played_backward_gives_the_same_poses(young):
    walk, static = young
    backward = replace(walk.with_signals(lambda s: s.with_values(s.values[::-1])), events=())
    ours, theirs = (curves_of(gait_of(own, static)).values for own in (walk, backward))
    for name in ("pelvis_tilt", "pelvis_rotation", "foot_progression"):
        assert np.nanmean(theirs[name]) == pytest.approx(np.nanmean(ours[name]), abs=2)


def test_calibrated_wands_that_changed_legs_are_not_used(data):
    walk, static = (read(data / name) for name in (OPENMA[0].walk, OPENMA[0].static))
    other = {"LTHI": "RTHI", "RTHI": "LTHI"}
    points = tuple(replace(p, label=other.get(p.label, p.label)) for p in walk.points)
    with pytest.raises(NotAvailable, match="thigh wand"):
        analysed(replace(walk, points=points), static)


def test_a_device_that_lacks_an_arm_calibrates_nothing(data):
    walk, static = (without_model(read(data / n)) for n in (OPENMA[0].walk, OPENMA[0].static))
    result = analysed(walk, without(static, "LKD2", "LKNE"))
    assert "did not calibrate that leg" in said(result)
    assert sides_of(result, "ankle_dorsiflexion") == {"right"}
    assert result.curves.definitions["hip_rotation"] != CONVENTIONAL


def test_a_lone_metatarsal_marker_is_known_by_its_place(data):
    """In the slow run, the first metatarsal's marker is labelled as the fifth's."""
    static, *runs = (
        read(data / "running" / f"RBDS03{name}.c3d") for name in ("static", "runT25", "runT35")
    )
    slow, fast = (curves_of(gait_of(run, static)).values["foot_progression"] for run in runs)
    assert np.nanmax(slow.mean(axis=1)) == pytest.approx(np.nanmax(fast.mean(axis=1)), abs=6)


def test_strides_with_a_jumping_knee_marker_are_warned_of(data):
    assert "leaves its usual course" in said(analysed(read(data / "other-labs" / "parkinson.c3d")))
