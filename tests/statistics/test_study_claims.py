"""The study's sentences: what they rest on, and how often they are wrong."""

import numpy as np
import pytest
from scipy import stats
from statsmodels.stats.oneway import anova_oneway

from gaitdash.analyses.statistics import ANALYSIS, StatisticsSettings, examine
from gaitdash.recording.measures import Measure
from gaitdash.stats.groups import truncated_product_p, welch_anova_p
from validation import studies
from validation.claims import study as claims
from validation.studies import drawn, record


def share(found, name):
    return np.mean([("mixed", name) in own for own in found])


def test_trend_and_speed_hold_their_level_over_all_speeds_and_find_an_effect():
    null = claims.slopes_made(studies.runners(400, 0))
    assert 0.03 <= share(null, "step") <= 0.07
    assert 0.03 <= share(null, "speed_m_s") <= 0.07
    effect = claims.slopes_made(studies.runners(20, 0, trend=0.8, speed=0.8))
    assert min(share(effect, "step"), share(effect, "speed_m_s")) >= 0.9


def test_the_sentence_is_a_t_test_of_the_participants_slopes():
    rng = np.random.default_rng(0)
    values = [slope * np.arange(60) + rng.normal(size=60) for slope in np.linspace(-0.06, 0.1, 8)]
    (outcome,) = examine(*drawn([record(who, own) for who, own in enumerate(values)]), "mixed")
    design = np.column_stack((np.arange(60), np.arange(60) % 2, np.ones(60)))
    slopes = [np.linalg.lstsq(design, own)[0][0] for own in values]
    assert outcome.verdicts["step"].p == pytest.approx(stats.ttest_1samp(slopes, 0).pvalue)
    assert outcome.rows["mixed_models"][1]["p"] < 0.001
    assert "no clear change" in outcome.sentence
    assert "independent evidence" in outcome.detail


def test_real_stiffness_does_not_turn_with_each_speed(data):
    outcomes = examine(*claims.real_runners(claims.real_steps(data)), "mixed")
    trends = [outcome.sentence.partition("Through a trial")[2] for outcome in outcomes]
    assert len(trends) == 4
    assert not any("rises" in trend for trend in trends)


def test_two_participants_show_no_trend():
    rng = np.random.default_rng(0)
    people = [record(who, np.arange(30) + rng.normal(size=30)) for who in range(2)]
    assert "too few people for a test" in examine(*drawn(people), "mixed")[0].sentence


def test_dependence_is_not_a_side_difference_and_is_found_where_it_is():
    assert sum(map(bool, claims.made(studies.series(20, 0), "dependence"))) <= 3
    assert all(claims.made(studies.series(5, 0, 0.4), "dependence"))


def test_combined_p_values_hold_their_level():
    uniform = np.random.default_rng(0).random((4000, 36))
    found = np.array([truncated_product_p(p, 0.05) for p in uniform])
    assert (found < 0.05).mean() == pytest.approx(0.05, abs=0.01)
    assert truncated_product_p([0.03], 0.05) == pytest.approx(0.03)


def test_welchs_anova_equals_statsmodels():
    rng = np.random.default_rng(0)
    groups = [rng.normal(0, sd, n) for sd, n in ((3, 5), (1, 9), (1, 14))]
    assert welch_anova_p(groups) == pytest.approx(anova_oneway(groups, use_var="unequal").pvalue)


def test_a_difference_is_corrected_for_the_factors_and_doubted_among_many_measures():
    noise = stats.norm.ppf(np.linspace(0.1, 0.9, 6))
    values = np.concatenate((noise, noise + 1.4))
    p = stats.ttest_ind(values[:6], values[6:]).pvalue
    assert 0.0125 < p < 0.025

    def by_group(factors, measures):
        people = []
        for who, value in enumerate(values):
            others = {f"f{k}": "xy"[who % 6 in (k, 5 - k)] for k in range(factors)}
            people.append(record(who, [value], group="ab"[who // 6], **others))
            people[-1].tables["steps"][list("uvw")] = noise[who % 6]
        known = {name: Measure(name, name, "m") for name in measures}
        result = ANALYSIS.run(people, StatisticsSettings(measures=tuple(known)), known)
        return next(o.sentence for o in result.outcomes["y"] if o.title == "By group")

    assert by_group(0, "y").startswith("It differs by group")
    assert "chance" not in by_group(0, "y")
    assert by_group(3, "y").startswith("No clear difference by group (Welch's t-test, corrected p")
    assert by_group(0, "yuvw").endswith("Among the 4 measures tested, that may be chance.")


def test_a_participant_opposite_the_others_keeps_their_own_circular_mean():
    people = [record(who, [99.0, 1.0]) for who in range(9)] + [record(9, [48.0, 53.0])]
    _, sample = drawn(people, Measure("y", "Phase", "%", period=100))
    assert sample.trials["y"].iloc[-1] % 100 == pytest.approx(50.5)
    assert "10% of its values lie opposite" in sample.notes[0].text


@pytest.mark.parametrize("per_year", [0, 1])
def test_an_effect_of_the_visit_is_not_passed_off_as_age(per_year):
    rng = np.random.default_rng(0)
    people = [
        record(who, [visit + per_year * who + rng.normal(0, 0.1)], session=str(visit), body=body)
        for who in range(10)
        for visit in range(3)
        for body in [{"age_years": 2.0 + who + visit}]
    ]
    said = {outcome.title: outcome.sentence for outcome in examine(*drawn(people), "curves")}
    assert "rises by" in said["Age and condition"]
    assert ("something other than age" in said["Age and condition"]) == (per_year == 0)
