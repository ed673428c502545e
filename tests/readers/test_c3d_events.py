"""The ways in which writers store the same events in a C3D file."""

import ezc3d
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gaitdash.readers import read
from tests.readers.c3d_files import c3d_bytes, markers

POINTS = markers(300, 4)
TIMES = np.array([0.25, 0.375, 0.75, 0.875, 1.25, 1.375, 1.75, 1.875])
SIDES = ["Left", "Right", "Right", "Left"] * 2
NAMES = ["Foot Strike", "Foot Off"] * 4
CODES = ["LHS", "RTO", "RHS", "LTO"] * 2
TRUTH = [
    (time_s, side.lower(), kind)
    for time_s, side, kind in zip(TIMES, SIDES, ["contact", "off"] * 4, strict=True)
]
SENTENCES = ["The instant the heel strikes the ground", "The instant the toe leaves the ground"] * 4
BLANK = [""] * 8
USUAL = {
    "USED": 8,
    "LABELS": NAMES,
    "CONTEXTS": SIDES,
    "TIMES": np.column_stack([0 * TIMES, TIMES]),
}


@pytest.fixture(scope="module")
def stored(load):
    def recording(others=None, first=1, header_events=(), **changes):
        group = {f"EVENT:{key}": value for key, value in (USUAL | changes).items()}
        parameters = group | (others or {})
        return load(
            c3d_bytes(POINTS, parameters=parameters, first=first, header_events=header_events)
        )

    return recording


def events(recording):
    return [(event.time_s, event.side, event.kind) for event in recording.events]


def said(recording, level):
    return " ".join(note.text for note in recording.notes if note.level == level)


PLAIN = {
    "name in the context": {"LABELS": BLANK, "CONTEXTS": CODES},
    "no labels at all": {"LABELS": None, "CONTEXTS": CODES},
    "label and context exchanged": {"LABELS": SIDES, "CONTEXTS": NAMES},
    "name in the description": {"LABELS": [f"Event{n}" for n in range(8)], "DESCRIPTIONS": NAMES},
    "a sentence": {"LABELS": ["Isk", "Varv"] * 4, "DESCRIPTIONS": SENTENCES},
    "side in the description": {"CONTEXTS": BLANK, "DESCRIPTIONS": [f"{s} side" for s in SIDES]},
    "name in the flags": {"LABELS": BLANK, "GENERIC_FLAGS": NAMES},
    "side in the label": {"LABELS": CODES, "CONTEXTS": ["General"] * 8},
    "no count": {"USED": None},
    "padding": {
        "LABELS": [*NAMES, "", ""],
        "TIMES": np.vstack([USUAL["TIMES"], np.zeros((2, 2))]),
    },
    "one row": {"TIMES": TIMES},
    "one column": {"TIMES": TIMES[:, None]},
    "transposed": {"TIMES": USUAL["TIMES"].T},
    "seconds first": {"TIMES": USUAL["TIMES"][:, ::-1]},
    "the same time in minutes": {"TIMES": np.column_stack([TIMES / 60, TIMES])},
    "repeated in the header": {"header_events": list(zip(CODES, TIMES, strict=True))},
}
GUESSED = {
    "icons": ({"LABELS": BLANK, "ICON_IDS": [1, 2] * 4}, "icons"),
    "a count too low": ({"USED": 2}, "declares 2 events but holds 8"),
    "a count of none": ({"USED": 0}, "declares 0 events but holds 8"),
    "a count too high": ({"USED": 11}, "3 unused"),
    "frames": ({"TIMES": np.round(TIMES * 100) + 1}, "frame numbers"),
}


@pytest.mark.parametrize("way", PLAIN)
def test_events_are_found_wherever_they_are_stored(stored, way):
    recording = stored(**PLAIN[way])
    assert events(recording) == TRUTH and not recording.notes


@pytest.mark.parametrize("way", GUESSED)
def test_a_guess_comes_with_a_warning(stored, way):
    changes, words = GUESSED[way]
    recording = stored(**changes)
    assert events(recording) == [(pytest.approx(t, abs=0.006), *rest) for t, *rest in TRUTH]
    assert words in said(recording, "warning")


def test_seconds_that_run_on_past_their_minute(stored):
    times = np.column_stack([1 + 0 * TIMES, 60 + TIMES])
    assert events(stored(first=6001, TIMES=times)) == TRUTH


def test_more_events_than_a_byte_counts(tmp_path):
    written = ezc3d.c3d()
    written["parameters"]["POINT"]["RATE"]["value"] = [10]
    written["parameters"]["POINT"]["LABELS"]["value"] = ("LHEE",)
    written["data"]["points"] = np.ones((4, 1, 1600))
    for number in range(300):
        written.add_event([0, number / 2], "Left", "Foot Strike")
    written.write(str(tmp_path / "long.c3d"))
    assert events(read(tmp_path / "long.c3d")) == [(n / 2, "left", "contact") for n in range(300)]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"LABELS": ["Isk", "Varv"] * 4}, "not understood: 8 unused"),
        ({"LABELS": BLANK, "ICON_IDS": [1] * 8}, "not understood: 8 unused"),
        ({"LABELS": BLANK, "ICON_IDS": [1, 2] * 4, "GENERIC_FLAGS": [1] * 8}, "8 unused"),
        (
            {"LABELS": ["Mid Stance", "Heel Off"] * 4, "ICON_IDS": [1, 2] * 4},
            '"Mid Stance" and "Heel Off"',
        ),
        ({"LABELS": ["Heel Off"] * 8, "DESCRIPTIONS": SENTENCES}, '"Heel Off"'),
        ({"TIMES": TIMES + 40}, "outside its 3.00 s of recorded frames: 8 of 8"),
        ({"TIMES": None}, "times are missing: 8"),
        (dict.fromkeys(USUAL) | {"others": {"GAIT_EVENTS:LHS": [25, 125]}}, "of its own"),
    ],
)
def test_events_are_not_lost_in_silence(stored, changes, words):
    recording = stored(**changes)
    assert not recording.events and words in said(recording, "warning")


@pytest.mark.parametrize(
    ("changes", "kept", "words"),
    [
        ({"LABELS": [*NAMES[:7], "Turn"]}, 7, '1 unused ("Turn")'),
        ({"CONTEXTS": [*SIDES[:7], "Invalid"]}, 7, "1 unused"),
        ({"TIMES": TIMES + 1.25}, 7, "1 of 8 unused"),
        ({"header_events": [("LHS", 2.25)]}, 8, "header"),
        ({"USED": 4, "TIMES": np.append(TIMES[:4], TIMES[:4] + 0.02)}, 4, "seem deleted"),
        ({"USED": 2, "LABELS": ["Start", "Stop"], "CONTEXTS": None, "TIMES": TIMES[:2]}, 0, "Stop"),
    ],
)
def test_a_small_loss_is_only_information(stored, changes, kept, words):
    recording = stored(**changes)
    assert len(recording.events) == kept
    assert words in said(recording, "info") and not said(recording, "warning")


def test_a_cropped_file_whose_events_fit_both_clocks_warns(stored):
    assert "either moment" in said(stored(first=51), "warning")


@pytest.mark.parametrize(("prefix", "level"), [("Ada Example:", "info"), ("", "warning")])
def test_the_events_of_two_people_are_not_pooled(stored, prefix, level):
    labels = {"POINT:LABELS": [prefix + name for name in ("LHEE", "RHEE", "LTOE", "RTOE")]}
    recording = stored(labels, SUBJECTS=["ADA_EXAMPLE"] * 5 + ["Bo Sample"] * 3)
    assert events(recording) == TRUTH[:5]
    assert "another subject: 3 unused" in said(recording, level)


@pytest.mark.parametrize("field", ["LABELS", "CONTEXTS", "DESCRIPTIONS", "SUBJECTS"])
def test_a_name_in_any_field_reaches_no_note(stored, field):
    recording = stored(**{"LABELS": BLANK, field: ["Mira", "Mira Osei 2011-04-23"] * 4})
    text = " ".join(note.text for note in recording.notes)
    assert "8 unused" in text and not any(word in text for word in ("Mira", "Osei", "2011"))


TEXTS = st.lists(st.sampled_from(["", "Left", "LHS", "Foot Off", "x"]), min_size=1, max_size=5)
NUMBERS = st.lists(st.floats(width=32), min_size=1, max_size=8).map(np.array)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.fixed_dictionaries(dict.fromkeys([*USUAL, "ICON_IDS"], st.none() | TEXTS | NUMBERS)))
def test_any_group_gives_events_inside_the_file(stored, group):
    assert all(-0.02 <= event.time_s <= 3.02 for event in stored(**group).events)


def test_the_sample_with_names_in_its_contexts(data):
    found = events(read(data / "faults" / "events_named_in_context.c3d"))
    assert len(found) == 18 and found[0] == (pytest.approx(0.30), "left", "contact")
