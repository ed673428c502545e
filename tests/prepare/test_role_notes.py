"""What goes unused is named, with a warning only where something is probably lost."""

import json

import numpy as np
import pytest

import gaitdash
from gaitdash.prepare.role_notes import label_notes
from gaitdash.recording.corrections import Profile
from gaitdash.recording.raw import Channel, Recording
from gaitdash.recording.signal import Signal
from tests.prepare import walker
from validation.emg_trials import emg_gait

BODY = [side + name for side in "LR" for name in ("ASI", "PSI", "KNE", "ANK", "HEE", "TOE")]
POINT = Signal(np.full((5, 3), 700.0), 100)
EMG = [each.signal for each in emg_gait(strides=4).trial.emg]
TIMES_S = EMG[0].times_s
NOISE = np.random.default_rng(0).normal(0, 0.01, len(TIMES_S))
MUSCLES = [Channel(label, EMG[at], "V") for at, label in enumerate(("RTA", "RSOL", "RRF", "RVL"))]


def notes(points=(), channels=(), **roles):
    file = Recording(
        "f", "test", tuple(Channel(label, POINT) for label in points), channels=tuple(channels)
    )
    return [(note.level, note.text) for note in label_notes([file], Profile(roles=roles))]


def test_nothing_is_said_if_all_is_used_or_a_models_own():
    assert notes([*BODY, "PELO", "PELA", "PELL", "PELP"], MUSCLES) == []


def test_spare_markers_are_information():
    [(level, text)] = notes([*BODY, "LFIN", "RFIN", "Mystery", "*31", "*32"])
    assert level == "info" and "Mystery, LFIN and RFIN; 2 unlabelled points" in text


@pytest.mark.parametrize(
    ("renamed", "lacking"),
    [({"LKNE": "LQQ", "RKNE": "RQQ"}, "the knee,"), ({"RANK": "RQQ"}, "the right ankle,")],
)
def test_a_spare_marker_beside_a_missing_landmark_warns(renamed, lacking):
    [(level, text)] = notes([renamed.get(label, label) for label in BODY])
    assert level == "warning" and "RQQ" in text and lacking in text


def test_a_hand_is_no_missing_knee():
    assert [level for level, _ in notes(["LHEE", "RHEE", "LHand", "RHand"])] == ["info"]


def test_what_the_user_left_unused_is_not_mentioned():
    assert notes([*BODY, "Mystery"], [Channel("Odd", EMG[4], "V")], Mystery="", Odd="") == []


def test_the_note_stays_short():
    [(_, text)] = notes([f"Marker{number}" for number in range(200)])
    assert "192 more" in text and len(text) < 300


@pytest.mark.parametrize("label", ["Popliteus", "Ch 5", "X9"])
def test_a_channel_that_bursts_as_emg_warns(label):
    [(level, text)] = notes(channels=[*MUSCLES, Channel(label, EMG[4], "V")])
    assert level == "warning" and label in text


def test_emg_is_known_by_content_alone_and_despite_its_unit():
    numbered = [Channel(f"A{at}", signal, "V") for at, signal in enumerate(EMG[:4])]
    assert notes(BODY, numbered)[0][0] == "warning"
    assert "R Soleus" in notes(BODY, [Channel("R Soleus", EMG[0], "N")])[0][1]


def test_an_envelope_beside_envelopes_warns():
    swell = Signal(np.sin(np.arange(500) / 30) ** 8 + 0.01, 100)
    channels = [Channel(label, swell) for label in ("TA", "SOL", "RF", "VL", "Popliteus")]
    [(level, text)] = notes(channels=channels)
    assert level == "warning" and "Popliteus" in text


@pytest.mark.parametrize(
    ("label", "values", "levels"),
    [
        ("Spare", NOISE, ["info"]),
        ("Spare", np.sin(2 * np.pi * 50 * TIMES_S) + NOISE, ["info"]),
        ("Spare", np.maximum(np.sin(6 * TIMES_S), 0) + NOISE, ["info"]),
        ("Spare", 0 * NOISE, []),
        ("Sync", 5.0 * (TIMES_S % 1 < 0.1) + NOISE, []),
    ],
    ids=["hiss", "hum", "force", "flat", "sync"],
)
def test_other_signals_among_the_muscles_do_not_warn(label, values, levels):
    found = notes(channels=[*MUSCLES, Channel(label, EMG[0].with_values(values), "V")])
    assert [level for level, _ in found] == levels


def test_columns_of_coordinates_and_of_events_are_named():
    ramp = Signal(np.arange(5.0), 100)
    labels = ("Mystery_x", "Mystery_y", "Gyr_x", "Gyr_y", "LHS")
    markers, events = (text for _, text in notes(BODY, [Channel(each, ramp) for each in labels]))
    assert markers.endswith("used: Mystery.") and "events are not used: LHS." in events


@pytest.mark.parametrize(
    "labels",
    [
        ["Osei_1", "Osei_2", "Osei_3"],
        ["Mira Osei"],
        ["Osei:Q1"],
        ["Osei_Knee"],
        ["MiraOsei_LQQ", "MiraOsei_RQQ"],
        ["Q1_20110423"],
        [f"Osei_{label}" for label in (*BODY, "LQQ", "LH")],
    ],
)
def test_a_name_that_the_file_does_not_declare_is_not_quoted(labels):
    channels = [Channel(label, EMG[0], "V") for label in labels]
    text = " ".join(text for _, text in notes(labels, channels))
    assert "not used" in text and not any(word in text for word in ("Mira", "Osei", "2011"))


@pytest.mark.parametrize("kept", ["", "KNE"], ids=["gait", "no gait"])
def test_the_note_reaches_inspect_and_the_summary(tmp_path, kept):
    tracks = {m.replace("KNE", "QQ"): track for m, track in walker.markers().items() if kept in m}
    values = np.hstack(list(tracks.values()))
    table = np.column_stack([np.arange(len(values)) / walker.RATE_HZ, values])
    header = ",".join(["time_s", *(f"{label}_{axis}" for label in tracks for axis in "xyz")])
    np.savetxt(tmp_path / "walk.csv", table, "%.5f", ",", header=header, comments="")
    summary = gaitdash.analyze(tmp_path / "walk.csv", only="events").summary
    assert "LQQ and RQQ" in json.dumps(summary["trials"][0]["notes"])
    assert "LQQ and RQQ" in json.dumps(gaitdash.inspect(tmp_path / "walk.csv")["notes"])
