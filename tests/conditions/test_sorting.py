from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gaitdash.analyses.conditions.sorting import Pace, sort_trials, usual_condition


def test_trials_are_sorted_by_condition_or_else_by_gait_and_speed():
    paces = [
        *(Pace(f"slow{i}", "", "walking", speed) for i, speed in enumerate((0.26, 0.39, 0.32))),
        *(Pace(f"usual{i}", "", "walking", speed) for i, speed in enumerate((1.2, 1.12))),
        Pace("jog", "", "running", 1.15),
        Pace("cane1", "With  a cane", "walking", 0.6),
        Pace("cane2", "with a cane", "walking", 1.0),
        Pace("belt1", "running", "running", 2.5, treadmill=True),
        Pace("belt2", "running", "running", 3.5, treadmill=True),
        Pace("sensor", "", "walking", None),
    ]
    found = sort_trials(paces)
    assert {condition.trials for condition in found} == {
        ("slow0", "slow1", "slow2"),
        ("usual0", "usual1"),
        ("cane1", "cane2"),
        *((name,) for name in ("jog", "belt1", "belt2", "sensor")),
    }
    slow = next(condition for condition in found if "slow0" in condition.trials)
    assert (slow.name, slow.typical) == ("walking at 0.3–0.4 m/s", "slow2")


@given(st.lists(st.floats(1, 3), min_size=1, max_size=12))
def test_a_set_spans_at_most_15_percent_and_no_two_sets_could_be_one(speeds):
    found = sort_trials(Pace(str(k), "", "walking", speed) for k, speed in enumerate(speeds))
    sets = [[speeds[int(trial)] for trial in own.trials] for own in found]
    assert sorted(speed for own in sets for speed in own) == sorted(speeds)
    assert all(min(own) >= 0.849999 * max(own) for own in sets)
    assert all(min(slower) < 0.85 * max(faster) for slower, faster in pairwise(sets))


def test_stride_time_stands_in_for_an_unknown_speed():
    times_s = {"a": 1.0, "b": 1.03, "slow": 1.4}
    found = sort_trials(Pace(name, "", "walking", None, stride_s=s) for name, s in times_s.items())
    assert {own.name: own.trials for own in found} == {
        "walking (a)": ("a", "b"),
        "walking (slow)": ("slow",),
    }


def test_a_pass_too_short_to_show_its_gait_joins_the_passes_at_its_speed():
    paces = [Pace("a", "", "walking", 1.2), Pace("b", "", "unknown", 1.25)]
    found = sort_trials([*paces, Pace("c", "", "unknown", 3.0)])
    assert [(own.trials, own.kind) for own in found] == [
        (("a", "b"), "walking"),
        (("c",), "unknown"),
    ]


@pytest.mark.parametrize(
    ("strides_by_speed", "opens_on"),
    [
        ({0.3: 12, 1.1: 10, 1.4: 2, 2.2: 2}, 1.1),
        ({0.5: 100, 1.3: 10}, 1.3),
        ({1.0: 12, 1.3: 4}, 1.0),
    ],
)
def test_a_visit_opens_on_many_strides_near_a_usual_speed(strides_by_speed, opens_on):
    paces = [Pace(str(v), "", "walking", v, strides=n) for v, n in strides_by_speed.items()]
    assert usual_condition(sort_trials(paces)).speed_m_s == opens_on
