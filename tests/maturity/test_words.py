"""The words on a map: its axes, its clusters' names, and one session among the others."""

import re
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.maturity import random_study
from gaitdash.analyses.features import FEATURES
from gaitdash.analyses.maturity import of_session
from gaitdash.analyses.maturity.axes import MIN_LOADING, TRAITS, axis_words
from gaitdash.analyses.maturity.components import Components
from gaitdash.errors import NotAvailable
from gaitdash.figures.maturity.stride_map import PLANES, stride_map
from gaitdash.recording.notes import Sourced
from gaitdash.recording.trial import Body
from tests.maturity.test_findings import at_speed
from tests.maturity.test_map import COLUMN
from validation.adult_range import mapped
from validation.null_studies import drawn_study

STUDY = random_study(10, 12)


def loaded(**loadings):
    column = np.array([loadings.get(name, 0.05) for name in FEATURES])
    return Components(tuple(FEATURES), np.column_stack((column, -column, 0 * column)), np.ones(3))


def test_an_axis_is_described_by_what_rises_along_it():
    assert axis_words(loaded(duration_s=0.9, flight_pct=0.8, step_width_legs=0.7)) == [
        "lower cadence, more flight",
        "higher cadence, less flight",
        "",
    ]
    assert axis_words(loaded(knee_flexion_min_deg=-0.9))[0] == "more knee extension"
    at_odds = loaded(stride_length_legs=0.9, step_length_legs=-0.8, froude=0.45)
    assert axis_words(at_odds)[0] == "higher relative stride length"
    assert {name for trait in TRAITS for name in trait.signs} <= set(FEATURES)


@pytest.mark.parametrize("seed", range(4))
def test_every_named_trait_correlates_with_the_scores_that_way(seed):
    study = drawn_study(seed, 6, 4)
    values = np.vstack([trial.result("").values for trial in study])
    found = mapped(study)
    for k, words in enumerate(axis_words(found.study.components), 1):
        for trait in TRAITS:
            for way, phrase in ((1, trait.more), (-1, trait.less)):
                for name in trait.signs if phrase in words.split(", ") else ():
                    r = np.corrcoef(values[:, COLUMN[name]], found.strides[f"pc{k}"])[0, 1]
                    assert way * trait.signs[name] * r >= MIN_LOADING - 1e-9


@pytest.mark.parametrize("clusters", [None, 1, 2, 5, 10])
def test_names_are_unique_and_true_of_the_members(clusters):
    found = mapped(STUDY, clusters=clusters)
    table = found.tables["maturity"]
    assert table["cluster_name"].nunique() == table["cluster"].nunique() == found.study.clusters
    for name, own in found.strides.groupby("cluster_name"):
        for gait in ("walking", "running"):
            share = (own["condition"] == gait).mean()
            assert share > 0 if gait in name.lower() else share <= 0.1
        assert own["adult"].any() if "adults" in name else own["adult"].mean() <= 0.1
        years = [int(age) for age in re.findall(r"\d+", name)]
        ages = own.loc[~own["adult"], "age_years"].astype(int)
        assert set(years) <= set(ages)
        assert (
            ages.between(years[0], years[-1]).mean() >= 0.9 if years else len(ages) <= len(own) / 10
        )


def test_names_give_the_speed_set_up_or_group_where_that_parts_the_clusters():
    study = drawn_study(1, 16, 6, apart_sd=10)

    def names(change):
        changed = [change(r) if k % 2 else r for k, r in enumerate(study)]
        return set(mapped(changed, clusters=2).study.names)

    assert names(lambda r: r) == {"Walking (a)", "Walking (b)"}
    assert names(lambda r: at_speed(r, 0.7)) == {"Walking, mean 0.7 m/s", "Walking, mean 1.3 m/s"}
    assert "Walking, markers Davis" in names(lambda r: replace(r, marker_set="Davis"))
    assert "Walking, group CP" in names(lambda r: replace(r, covariates={"group": "CP"}))


def test_a_session_is_told_its_own_cluster_and_first_visit_and_is_marked_on_its_path():
    def visit(trial):
        age = {"P000": 6.0, "P002": 2.0, "P004": 4.0}.get(trial.participant)
        body = Body(age_years=Sourced(age, "given")) if age else None
        return replace(trial, participant="Ann", session=f"<b>{age}", body=body) if age else trial

    whole = mapped(list(map(visit, STUDY)))
    walks = whole.strides.query("condition == 'walking'").groupby("session_key")
    found, distances = of_session(whole, "P004"), walks["distance_to_adult"].mean()
    assert found.strides is whole.strides
    assert f"“{walks.get_group('P004')['cluster_name'].mode()[0]}”" in found.finding
    assert "{P004:.2f} in walking ({P002:.2f} at age 2.0)".format(**distances) in found.finding
    assert "at age" not in of_session(whole, "P002").finding
    with pytest.raises(NotAvailable, match="not on the study's map"):
        of_session(whole, "absent")
    for plane in PLANES:
        figure = stride_map(found, "study", plane, marked="P004")
        means = walks["pc1"].mean()
        paths = [trace.x for trace in figure.data if trace.name == "Visits, in order"]
        assert paths[-1] == pytest.approx(means[["P002", "P004", "P000"]].to_numpy())
        assert figure.data[-1].x[-1] == pytest.approx(means["P004"])
        assert sum(len(trace.x) for trace in figure.data if trace.meta) == 240
        assert "<b>" not in str(figure.to_dict())


def test_a_session_is_given_no_group_or_distance_that_its_study_does_not_show():
    found = of_session(mapped(drawn_study(0, 12, 10, labelled=True)), "P001")
    assert "count as one cluster" in found.finding
    assert "Distance to adults means little here, since" in found.finding
    assert not found.key_numbers
