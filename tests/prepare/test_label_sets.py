"""Whole marker sets and EMG montages, with the meanings that their makers give the labels."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gaitdash
from tests.prepare import walker
from tests.prepare.test_roles import assigned

LEG = ("asis", "trochanter", "knee", "knee_medial", "ankle", "ankle_medial", "heel", "toe", "mt5")
SETS = {
    "IOR": "?ASIS ?GT ?LE ?ME ?LM ?MM ?CA ?SM ?VM",
    "LAMB": "?xAsis - ?xLatCon - ?xLatMal - ?xHeel - ?xMeta5",
    "LAMB in capitals": "?XASIS - ?XLATCON - ?XLATMAL - ?XHEEL - ?XMETA5",
    "van der Zee": "?ASI ?GTR ?LEP ?MEP ?LML ?MML ?CAL - ?5TH",
    "trailing L and M": "?ASI - ?FCL ?FCM ?MALL ?MALM ?HEE ?TOE -",
    "Human Body Model": "?ASIS ?GTRO ?LEK ?MEK ?LM ?MM ?HEE ?MT2 ?MT5",
    "OpenCap": "?.ASIS_study - ?_knee_study ?_mknee_study ?_ankle_study ?_mankle_study "
    "?_calc_study ?_toe_study ?_5meta_study",
    "Qualisys sports": "Waist?Front - ?KneeOut ?KneeIn ?AnkleOut ?AnkleIn ?HeelBack ?Forefoot2 "
    "?Forefoot5",
    "Xsens": "p!ASI p!GreaterTrochanter p!KneeLatEpicondyle p!KneeMedEpicondyle p!LatMalleolus "
    "p!MedMalleolus p!HeelFoot p!Toe p!FifthMetatarsal",
    "segment first": "PELVIS_?_ASIS ?_HIP_GRTR ?_KNEE_LAT ?_KNEE_MED ?_ANK_LAT ?_ANK_MED "
    "?_Foot_Heel ?_Foot_Toe ?_Foot_MT5",
    "Latin": "spina_iliaca_anterior_superior_! trochanter_major_! condylus_lateralis_! "
    "condylus_medialis_! malleolus_lateralis_! malleolus_medialis_! calcaneus_! forefoot_! -",
    "French": "EIAS% GrandTroch% GenouExt% GenouInt% MalleoleExt% MalleoleInt% Talon% Meta2% MT5%",
    "a joined prefix": "S01?ASI - S01?KNE S01?KNM S01?ANK S01?MED S01?HEE S01?TOE -",
    "a suffix": "?ASI_filt - ?KNE_filt - ?ANK_filt - ?HEE_filt ?TOE_filt -",
}


def roles(points=(), channels=()):
    return {each.label: each.role for each in assigned(points, channels)}


@pytest.mark.parametrize("name", SETS)
def test_a_marker_set_is_read_alike_on_both_sides(name):
    expected = {
        label.replace("?", side[0])
        .replace("!", side)
        .replace("%", french): f"{side.lower()}_{role}"
        for side, french in (("Left", "G"), ("Right", "D"))
        for label, role in zip(SETS[name].split(), LEG, strict=True)
        if label != "-"
    }
    assert roles(list(expected)) == expected


@pytest.mark.parametrize(
    "labels",
    [
        "LEP REP LFIN RFIN LUPA RUPA LHand RHand FL FR BL BR",
        "TrunkCOM R_Femur_Head L_Femur_Head pRightTopOfHand pLeftTopOfHand",
        "LKnee_angle RKnee_angle LAnkle_angle RAnkle_angle LHip_angle RHip_angle",
        "LMAL2L RMAL2L LFEL RFEL",
    ],
)
def test_other_points_are_no_landmarks(labels):
    assert not any(roles(labels.split()).values())


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.text("ACEFKLMNRT15_", min_size=1, max_size=4).filter(lambda name: name[0] != "_"))
def test_twins_are_one_landmark_or_none(name):
    left, right = roles([f"L{name}", f"R{name}"]).values()
    assert left.removeprefix("left_") == right.removeprefix("right_")


def test_a_short_name_is_doubtful_unless_its_convention_is_there():
    def doubted(labels):
        return [each.label for each in assigned(labels.split()) if each.doubt]

    assert doubted("LH LKNE LLM L5TH") == ["LH", "LLM", "L5TH"]
    assert doubted("LH LGT LLE LLM LVM") == ["LH"]
    assert doubted("LH LHEE") == []


@pytest.mark.parametrize(
    "names",
    [
        {"HEE": "xHeel", "TOE": "xToe1", "ANK": "xLatMal", "KNE": "xLatCon", "ASI": "xAsis"},
        {"HEE": "CAL", "TOE": "5TH", "ANK": "LML", "KNE": "LEP"},
        {"KNE": "FCL"},
    ],
)
def test_renaming_the_markers_changes_no_result(tmp_path, names):
    def strides(names):
        tracks = walker.markers()
        header = [f"{m[0]}{names.get(m[1:], m[1:])}_{axis}" for m in tracks for axis in "xyz"]
        values = np.hstack(list(tracks.values()))
        table = np.column_stack([np.arange(len(values)) / walker.RATE_HZ, values])
        header = ",".join(["time_s", *header])
        np.savetxt(tmp_path / "walk.csv", table, "%.5f", ",", header=header, comments="")
        found = gaitdash.analyze(tmp_path / "walk.csv", only="events,kinematics").tables["strides"]
        return found.select_dtypes("number")

    expected, found = strides({}), strides(names)
    assert expected.speed_m_s.mean() == pytest.approx(1.2, abs=0.01)
    assert list(found) == list(expected)
    np.testing.assert_allclose(found, expected, atol=1e-6)


MUSCLES = {
    "HamL": "biceps_femoris",
    "HamM": "medial_hamstrings",
    "GasL": "gastrocnemius_lateralis",
    "GasM": "gastrocnemius_medialis",
    "VasL": "vastus_lateralis",
    "GlutMaxMed": "gluteus_maximus",
    "GlutMaxLat": "gluteus_maximus",
    "GlutMedAnt": "gluteus_medius",
    "TenFascLat": "tensor_fasciae_latae",
    "BicFemShort": "biceps_femoris",
    "PerL": "peroneus_longus",
    "AddL": "adductor_longus",
    "Sol": "soleus",
    "TibAnt": "tibialis_anterior",
}


@pytest.mark.parametrize(
    ("form", "side"),
    [
        ("{}", ""),
        ("R{}", "right_"),
        ("L{}", "left_"),
        ("{}_r", "right_"),
        ("{}_l", "left_"),
        ("L_{}", "left_"),
        ("Right {} (uV)", "right_"),
        ("Lab7.{}", ""),
    ],
)
@pytest.mark.parametrize("case", [str, str.upper])
def test_the_l_of_a_muscle_is_not_its_side(form, side, case):
    expected = {form.format(case(label)): f"emg:{side}{name}" for label, name in MUSCLES.items()}
    assert roles(channels=list(expected)) == expected


@pytest.mark.parametrize(
    ("labels", "role"),
    [
        ("HamL HamR", "left_hamstrings"),
        ("HamL TibAntL RecFemL", "left_hamstrings"),
        ("HamL HamM", "biceps_femoris"),
        ("LGAS MGAS", "gastrocnemius_lateralis"),
        ("LGAS RGAS", "left_gastrocnemius"),
        ("LGAS RTA RRF", "left_gastrocnemius"),
        ("BFL BFS RF TA", "biceps_femoris"),
        ("BFL TAL RFL", "left_biceps_femoris"),
        ("LGR MGR", "right_gastrocnemius_lateralis"),
        ("SOL SOR", "left_soleus"),
        ("SOL RTA RRF", "soleus"),
        ("soleus_l soleus_r", "left_soleus"),
    ],
)
def test_the_neighbours_say_what_an_l_means(labels, role):
    first = assigned(channels=labels.split())[0]
    assert (first.role, first.doubt) == (f"emg:{role}", "")


def test_an_l_that_nothing_explains_is_doubtful():
    assert "left" in assigned(channels=["HamL"])[0].doubt


def test_other_channels_are_no_muscles():
    labels = "Sync Trigger Stim Start Status Sample Temp Step Side Mass Load Lap Time Ramp Gain"
    forces = [f"{name}_r_force" for name in ("soleus", "tib_ant", "med_gas", "rect_fem")]
    found = roles(channels=labels.split()) | roles(channels=forces)
    assert not [label for label, role in found.items() if role.startswith("emg")]
