"""The model's geometry against SciPy's rotations and a skeleton with known angles."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from gaitdash.analyses.gait_model import GaitModelSettings
from gaitdash.analyses.gait_model.angles import limb_angles_deg
from gaitdash.analyses.gait_model.calibration import fit_model
from gaitdash.analyses.gait_model.geometry import cardan, chord, dot, signed_angle
from gaitdash.prepare.markers import length
from gaitdash.recording.lower_body import LowerBody
from gaitdash.recording.signal import Signal
from gaitdash.recording.trial import Trial

SEEDS = st.integers(0, 10_000)
SETTINGS = GaitModelSettings(
    hip_centre="hara", leg_length_mm=900, knee_width_mm=100, ankle_width_mm=70, foot_flat=True
)


@given(SEEDS)
def test_cardan_angles_are_scipys(seed):
    proximal, distal = (Rotation.random(20, rng=seed + k) for k in (0, 1))
    found = cardan(proximal.as_matrix(), distal.as_matrix())
    assert pytest.approx((proximal.inv() * distal).as_euler("YXZ"), abs=1e-7) == found.T


@given(SEEDS, st.floats(-0.6, 0.6))
def test_the_chord_meets_its_three_conditions(seed, twist):
    rng, turn = np.random.default_rng(seed), Rotation.random(rng=seed)
    places = ([0, 0, 0.4], [0, 0.055, 0], [0, 0.13, 0.2])
    proximal, marker, wand = (turn.apply(at + rng.normal(0, 0.01, (8, 3))) for at in places)
    centre = chord(proximal, marker, wand, 0.055, twist)
    assert length(marker - centre) == pytest.approx(0.055)
    assert dot(proximal - centre, marker - centre) == pytest.approx(0, abs=1e-12)
    assert signed_angle(wand - centre, marker - centre, proximal - centre) == pytest.approx(
        twist, abs=1e-9
    )


def skeleton(angles_deg, wand_deg=0.0):
    """Place markers on both legs. A row has nine angles from pelvis to knee, then the ankle's."""
    a, points = np.atleast_2d(angles_deg), {}
    for side, s in (("left", 1), ("right", -1)):
        pelvis, hip_turn, knee_turn = (
            Rotation.from_euler("YXZ", a[:, k : k + 3] * signs, degrees=True)
            for k, signs in ((0, (1, 1, -1)), (3, (-1, -s, -s)), (6, (1, -s, -s)))
        )
        thigh, shank = pelvis * hip_turn, pelvis * hip_turn * knee_turn
        foot = shank * Rotation.from_euler("Y", -a[:, 9:], degrees=True)
        # Hara et al. (2016), for a leg of 900 mm and markers of 7 mm.
        knee = pelvis.apply([-0.0527, s * 0.0854, -0.0792]) + thigh.apply([0, 0, -0.42])
        ankle = knee + shank.apply([0, 0, -0.4])
        wand = Rotation.from_euler("Z", wand_deg, degrees=True).apply([0, s * 0.14, 0.2])
        own = {
            "asis": pelvis.apply([0, s * 0.12, 0]),
            "thigh_wand": knee + thigh.apply(wand),
            "knee": knee + thigh.apply([0, s * 0.057, 0]),
            "knee_medial": knee + thigh.apply([0, -s * 0.057, 0]),
            "kad_axis": knee + thigh.apply([0, s * 0.157, 0]),
            "kad_1": knee + thigh.apply([0.0707107, s * 0.057, 0.0707107]),
            "kad_2": knee + thigh.apply([0.0707107, s * 0.057, -0.0707107]),
            "shank_wand": ankle + shank.apply(wand),
            "ankle": ankle + shank.apply([0, s * 0.042, 0]),
            "ankle_medial": ankle + shank.apply([0, -s * 0.042, 0]),
            "heel": ankle + foot.apply([-0.06, 0, -0.05]),
            "toe": ankle + foot.apply([0.13, 0, -0.03]),
        }
        points |= {f"{side}_{name}": at for name, at in own.items()}
    points["sacrum"] = pelvis.apply([-0.17, 0, 0])
    return {name: at[:, [0, 2, 1]] * [1, 1, -1] for name, at in points.items()}


@pytest.mark.parametrize(
    ("moving", "standing", "wand_deg"),
    [
        ("wand", "wand", 0),
        ("wand", "wand kad", 20),
        ("wand", "wand kad ankle_medial", -25),
        ("wand", "wand medial", 30),
        ("medial", "medial", 0),
    ],
)
def test_each_marker_set_gives_the_angles_that_placed_it(moving, standing, wand_deg):
    def worn(points, extras):
        absent = {"wand", "kad", "knee_medial", "ankle_medial"}
        absent = [name for name in absent if not any(extra in name for extra in extras.split())]
        return {n: at for n, at in points.items() if not any(name in n for name in absent)}

    truth = np.random.default_rng(1).uniform(-1, 1, (30, 10)) * [
        15,
        8,
        15,
        40,
        12,
        20,
        50,
        6,
        15,
        25,
    ]
    body = LowerBody(
        {name: Signal(at, 100) for name, at in worn(skeleton(truth, wand_deg), moving).items()},
        static={n: at[0] for n, at in worn(skeleton(np.zeros(10), wand_deg), standing).items()},
    )
    for side, leg in fit_model(Trial("pose", 1, lower_body=body), SETTINGS).legs.items():
        found = np.array(list(limb_angles_deg(leg.limb, np.zeros(1)).values())[:10]).T
        mirrored = [1, -1, -1, *[1] * 7] if side == "right" else 1
        assert found == pytest.approx(truth * mirrored, abs=0.01)
