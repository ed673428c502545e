"""The shipped limits, on one runner. Validation counts all of them, each left out of the fit."""

import pytest

from validation.claims import change, sides
from validation.repeats import halves, listed_sources


@pytest.fixture(scope="module")
def source(data):
    return listed_sources("running", "RBDS010runT35")[0]


@pytest.fixture(scope="module")
def steady(source):
    return halves(source)


def test_the_halves_of_a_steady_run_do_not_differ(steady):
    assert not steady.comparison.table()["changed"].any()
    assert "no meaningful change" in steady.comparison.finding(1)


@pytest.mark.parametrize(
    ("effect", "column"),
    [(change.faster, "cadence"), (change.stiffer, "k_peak"), (change.flexed, "knee_flexion_max")],
)
def test_a_constructed_change_is_found(source, steady, effect, column):
    assert change.says_changed(change.with_effect(source, steady, effect), column)


def test_only_a_constructed_asymmetry_leads(steady):
    gait = steady.before.members[0].gait
    assert not sides.leads(gait)
    assert all(sides.leads(sides.with_more_force(gait, side)) for side in ("left", "right"))
