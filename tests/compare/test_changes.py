"""Which differences are called a change."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from statsmodels.stats.multitest import multipletests

from gaitdash.analyses.compare import Row
from gaitdash.analyses.compare.changes import judge
from gaitdash.analyses.compare.measures import LEG_STIFFNESS, THEMES
from gaitdash.analyses.compare.wording import finding, verdict
from gaitdash.pipeline import registry
from gaitdash.recording.measures import Measure
from gaitdash.stats.groups import holm
from gaitdash.stats.pooled import pooled_means
from validation.claims.change import by_chance

MEASURES = registry.measures()
KNEE, CADENCE = MEASURES["knee_flexion_max_deg"], MEASURES["cadence_steps_min"]


def changes(measure, before, after, *, sd, strides=30, kind="walking", age_years=None):
    """`before` and `after` are the true means of the left and the right."""
    rng, sets = np.random.default_rng(0), []
    for means in (before, after):
        table = {
            "side": ["left", "right"] * strides,
            "start_s": np.arange(2 * strides) / 2,
            measure.column: np.tile(means, strides) + rng.normal(0, sd, 2 * strides),
        }
        sets.append(pooled_means([pd.DataFrame(table)], measure))
    return judge([Row("", measure, sets)], 1, kind, age_years)


@given(st.lists(st.floats(0, 1), min_size=1, max_size=30))
def test_holm_agrees_with_statsmodels(p_values):
    ordered = multipletests(sorted(p_values), method="holm", is_sorted=True)[1]
    assert holm(p_values)[np.argsort(p_values)] == pytest.approx(ordered)


@pytest.mark.parametrize(
    ("after", "sd", "strides", "cell", "said"),
    [
        ((62, 62), 0.3, 30, "No meaningful change", "no meaningful change was found"),
        ((66, 66), 1, 30, "Rose", "A to B, peak knee flexion rose by"),
        ((54, 60), 1, 30, "Left fell", "left peak knee flexion fell by"),
        ((66, 54), 1, 30, "Left rose, right fell", "Right peak knee flexion fell by"),
        ((66, 66), 15, 6, "Uncertain", "More trials are needed"),
        ((70, 70), 1, 2, "Uncertain", "too few to tell a change from chance"),
    ],
)
def test_a_change_is_both_large_and_sure(after, sd, strides, cell, said):
    found = changes(KNEE, (60, 60), after, sd=sd, strides=strides)
    assert verdict(found) == cell
    assert said in finding("From A to B", found)
    assert any(own.changed for own in found) == (cell[0] in "RL")


def test_a_minor_change_does_not_hide_a_main_difference_that_is_untested():
    width = changes(MEASURES["step_width_m"], (0.1, 0.1), (0.2, 0.2), sd=0.01)
    cadence = changes(CADENCE, (120, 120), (70, 70), sd=1, strides=1)
    said = finding("From A to B", [*cadence, *width])
    assert "step width rose" in said and "to judge the difference in cadence (-" in said


def test_a_measure_without_a_limit_never_changes():
    found = changes(Measure("new", "New"), (1, 1), (9, 9), sd=0.1)
    assert all(own.p_adjusted < 0.001 and not own.changed for own in found)


def test_a_childs_cadence_may_drift_more_than_an_adults():
    for age_years, changed in ((30, True), (None, True), (6, False)):
        found = changes(CADENCE, (120, 120), (126.5, 126.5), sd=1, age_years=age_years)
        assert [own.changed for own in found] == [changed] * 3


def test_chance_alone_seldom_survives_the_correction():
    rng = np.random.default_rng(1)
    assert sum(by_chance(5, 2, rng) for _ in range(30)) <= 3


@pytest.mark.parametrize("kind", ["walking", "running", "mixed", "unknown"])
def test_every_compared_measure_has_a_limit_with_a_source(kind):
    columns = [column for own in THEMES.values() for column in own if column != LEG_STIFFNESS]
    for column in (*columns, "k_peak_n_m", "k_timing_n_m", "fwhm_pct", "coa_pct"):
        limit = MEASURES[column].smallest_change(kind)
        assert limit.size > 0 and limit.source, column
