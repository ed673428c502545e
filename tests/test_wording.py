import pytest

from gaitdash.wording import capitalised, counted, listed, short_names


def test_counts():
    assert [counted(n, "stride") for n in (0, 1, 1200)] == [
        "0 strides",
        "1 stride",
        "1,200 strides",
    ]
    assert counted(2, "foot switch") == "2 foot switches"
    assert [counted(n, "synergy") for n in (1, 3)] == ["1 synergy", "3 synergies"]
    assert counted(2, "day") == "2 days"


def test_lists():
    assert [listed("abc"[:n]) for n in range(4)] == ["", "a", "a and b", "a, b and c"]
    assert listed("abcd", most=2) == "a, b and 2 more"
    assert listed("ab", most=2) == "a and b"


def test_only_the_first_letter_changes():
    assert capitalised("raw EMG") == "Raw EMG"


@pytest.mark.parametrize(
    ("names", "short"),
    [
        (["P7_walk_01", "P7_walk_02"], ["01", "02"]),
        (["run10", "run11", "run2"], ["10", "11", "2"]),
        (["walk barefoot", "walk braced"], ["barefoot", "braced"]),
        (["walk", "walk2"], ["walk", "walk2"]),
        (["alone"], ["alone"]),
    ],
)
def test_short_names_keep_whole_words_and_numbers(names, short):
    assert short_names(names) == short
