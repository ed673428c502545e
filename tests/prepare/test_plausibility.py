"""Labels, axes and statics that mislead, on a walker whose every value is known."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from gaitdash.prepare import classify
from gaitdash.recording.corrections import Corrections
from gaitdash.recording.signal import LATERAL, UP
from tests.prepare.walker import (
    HIP_M,
    Z_UP,
    belts,
    force_columns,
    markers,
    prepared,
    recording,
    warnings,
)

WALK, STAND = markers(), markers(1, 0)


def only(tracks, *parts):
    return {label: track for label, track in tracks.items() if label[1:] in parts}


def with_hands(tracks, still=False):
    """No marker on the feet but the ankle, and hands that are labelled as some labs do heels."""
    body = only(tracks, "ASI", "PSI", "KNE", "ANK")
    swing = 0 if still else 0.15 * np.sin(np.arange(len(body["LASI"])) * 2 * np.pi / 110)
    for side, sign in (("L", -1), ("R", 1)):
        offset = np.array([0, -0.2, 0.16 * sign]) + np.outer(sign * swing, [1, 0, 0])
        body[f"{side}H"] = body[f"{side}ASI"] + offset
    return body


@pytest.mark.parametrize("scale", [1, 1000])
@pytest.mark.parametrize("on_handrails", [False, True])
def test_hands_labelled_like_heels_do_not_become_the_floor(scale, on_handrails):
    truth = markers(treadmill=on_handrails)
    file = recording(with_hands(truth, on_handrails), scale=scale, unit="")
    trial = prepared(file)
    assert classify([file], Corrections()) == "moving"
    assert "left_heel" not in trial.landmarks and "LH was not used" in warnings(trial)
    assert trial.landmarks["left_knee"].values == pytest.approx(truth["LKNE"], abs=2e-3)
    assert trial.body.leg_length_m.value == pytest.approx(HIP_M, rel=0.05)


def test_real_heels_with_that_short_label_are_kept():
    trial = prepared(recording({label.replace("HEE", "H"): t for label, t in WALK.items()}))
    assert trial.landmarks["left_heel"].values == pytest.approx(WALK["LHEE"], abs=1e-3)
    assert not warnings(trial)


@given(st.floats(0.35, 1.25), st.floats(0.7, 1.0), st.floats(0.8, 1.6))
def test_a_body_of_any_size_crouched_or_wide_keeps_its_markers(size, crouch, width):
    tracks = {label: size * track[:300] * [1, crouch, width] for label, track in WALK.items()}
    assert all(assignment.role for assignment in prepared(recording(tracks)).assignments)


@pytest.mark.parametrize(
    "pairs",
    [
        [("LANK", "LTOE")],
        [("RHEE", "RTOE")],
        [("LKNE", "LANK")],
        [(f"L{part}", f"R{part}") for part in ("KNE", "ANK", "HEE", "TOE")],
    ],
)
@pytest.mark.parametrize("part", [slice(200, 260), slice(0, 90), slice(520, 600)])
def test_labels_that_change_places_for_a_while_are_put_back(pairs, part):
    tracks = {label: track.copy() for label, track in WALK.items()}
    for first, second in pairs:
        tracks[first][part], tracks[second][part] = WALK[second][part], WALK[first][part]
    trial, clean = prepared(recording(tracks)), prepared(recording(WALK))
    for name, signal in clean.landmarks.items():
        assert trial.landmarks[name].values == pytest.approx(signal.values, abs=2e-3), name
    assert any("put back" in note.text for note in trial.notes)


def test_labels_that_come_back_from_a_gap_in_each_others_place_are_put_back():
    tracks = {label: track.copy() for label, track in WALK.items()}
    tracks["LANK"][200:260], tracks["LTOE"][200:260] = WALK["LTOE"][200:260], WALK["LANK"][200:260]
    for label in ("LANK", "LTOE"):
        tracks[label][np.r_[198:202, 258:262]] = np.nan
    toe = prepared(recording(tracks)).landmarks["left_toe"].values
    assert toe == pytest.approx(WALK["LTOE"], abs=0.005)


def test_an_ankle_and_a_toe_in_each_others_place_throughout_are_exchanged():
    tracks = only(WALK, "ASI", "PSI", "KNE", "ANK", "TOE")
    trial = prepared(recording(tracks | {"LANK": WALK["LTOE"], "LTOE": WALK["LANK"]}))
    assert trial.landmarks["left_toe"].values == pytest.approx(WALK["LTOE"], abs=1e-3)


@pytest.mark.parametrize("padding", [0.0, 1.0])
def test_an_axis_that_holds_one_number_was_not_recorded(padding):
    flat = {label: track * [1, 1, 0] + [0, 0, padding] for label, track in WALK.items()}
    heel = prepared(recording(flat, lab=np.eye(3))).landmarks["left_heel"].values
    assert np.isnan(heel[:, LATERAL]).all()
    assert heel[:, :LATERAL] == pytest.approx(WALK["LHEE"][:, :LATERAL], abs=1e-3)


@pytest.mark.parametrize(("lab", "up"), [(Z_UP, "+Z"), (np.eye(3), "+Y"), (-Z_UP, "−Z")])
@pytest.mark.parametrize("lane_m", [0.0, 0.6])
def test_feet_alone_show_which_way_is_up_on_a_walk_there_and_back(lab, up, lane_m):
    back = {k: t[:250] * [-1, 1, -1] + [7.2, 0, lane_m] for k, t in WALK.items()}
    feet = {k: np.vstack([t, back[k]]) for k, t in only(WALK, "HEE", "TOE").items()}
    assert prepared(recording(feet, lab=lab)).axes.startswith(f"Up is {up}")


@pytest.mark.parametrize("lean_deg", [12, 31, 50])
def test_a_body_that_leans_into_a_sprint_start_does_not_tilt_the_lab(lean_deg):
    tracks = {label: track[:300].copy() for label, track in markers(speed_m_s=1.8).items()}
    for label in only(tracks, "ASI", "PSI", "GTR", "KNE"):
        tracks[label][:, UP] *= np.linspace(0.72, 1, 300)
        tracks[label][:, 0] += np.tan(np.radians(lean_deg)) * tracks[label][:, UP]
    trial = prepared(recording(tracks))
    assert "levelled" not in warnings(trial)
    assert trial.landmarks["left_toe"].values == pytest.approx(tracks["LTOE"], abs=2e-3)


def test_a_lab_that_is_tilted_as_much_is_still_levelled():
    tilted = Z_UP @ Rotation.from_euler("z", 31, degrees=True).as_matrix()
    assert "tilted by 31°" in warnings(prepared(recording(WALK, lab=tilted)))


CHILD = {"age_years": 7.0, "mass_kg": 24.0, "height_m": 1.22}


def test_a_static_that_is_not_used_gives_nothing():
    child = recording({k: 0.7 * track for k, track in STAND.items()}, "child.c3d", facts=CHILD)
    in_body_weights = force_columns(belts(), factor=1 / 700, unit="BW")
    trial = prepared(recording(WALK, channels=in_body_weights), statics=[child])
    assert (trial.body.age_years, trial.body.mass_kg, trial.body.height_m) == (None, None, None)
    assert not trial.plates and "child.c3d" in warnings(trial)
    own = recording(STAND, "own.c3d", facts={"age_years": 40.0, "mass_kg": 70.0})
    trial = prepared(recording(WALK, channels=in_body_weights), statics=[own, child])
    assert (trial.body.age_years.value, trial.body.height_m, len(trial.plates)) == (40, None, 2)


def test_stored_measures_tell_another_persons_static_where_markers_cannot():
    forces = recording(channels=force_columns(belts()), facts={"mass_kg": 70.0})
    trial = prepared(forces, statics=[recording(STAND, "child.c3d", facts=CHILD)])
    assert trial.body.age_years is None and "stores a mass of 24 kg" in warnings(trial)


@pytest.mark.parametrize("seed", range(4))
def test_jitter_as_from_video_neither_tilts_the_lab_nor_exchanges_the_legs(seed):
    rng = np.random.default_rng(seed)
    truth = markers(10, 0.5, treadmill=True)
    noisy = {label: rng.normal(track, 0.005) for label, track in truth.items()}
    trial = prepared(recording(noisy))
    assert trial.speed_m_s.value == pytest.approx(0.5, rel=0.05) and not warnings(trial)
    side_view = prepared(recording({k: rng.normal(t, 0.012) * [1, 1, 0] for k, t in truth.items()}))
    assert not any("put back" in note.text for note in side_view.notes)
