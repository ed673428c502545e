"""What a study and a patient are told, on drawn data whose truth is known."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.cluster import hierarchy
from sklearn.metrics import adjusted_rand_score

from benchmarks.maturity import record
from gaitdash.analyses.features import FEATURES
from gaitdash.analyses.maturity import load_reference
from gaitdash.analyses.maturity.norms import Norms
from gaitdash.figures.maturity import report_figures
from validation.claims.maturity import drawn_maps
from validation.maturity import mapped
from validation.null_studies import drawn_study


def titles(result):
    return " ".join(figure.layout.title.text for figure in report_figures(result))


def at_speed(trial, speed_m_s, **fields):
    return replace(
        trial, tables={"strides": trial.tables["strides"].assign(speed_m_s=speed_m_s)}, **fields
    )


def test_like_people_are_seldom_clustered_or_ranked_and_unlike_ones_mostly_are():
    alike = drawn_maps(range(200, 216), labelled=True)
    assert sum(found.clusters > 1 or bool(found.ranked) for found in alike) <= 1
    unlike = drawn_maps(range(216, 224), apart_sd=6, labelled=True)
    assert sum("age" in found.sorting.follows and bool(found.ranked) for found in unlike) >= 6


def test_one_cluster_keeps_the_published_cut_and_ranks_nobody():
    study = drawn_study(0, 12, 10, labelled=True)
    found = mapped(study)
    assert "count as one cluster" in found.finding
    assert "Nobody is ranked" in found.finding
    assert set(found.tables["maturity"]["cluster"]) == {1}
    assert found.tables["maturity_sessions"]["maturity_rank"].isna().all()
    assert "rank order" not in titles(found)
    assert "Distance" not in titles(found)
    best = max(found.study.indices, key=found.study.indices.get)
    tree = hierarchy.linkage(found.strides[["pc1", "pc2", "pc3"]], "average", "correlation")
    published = hierarchy.fcluster(tree, best, "maxclust")
    assert adjusted_rand_score(published, found.tables["maturity"]["best_index_cluster"]) == 1
    asked = mapped(study, clusters=best)
    assert f"{best} clusters as asked, but these only sort people" in asked.finding
    assert asked.strides["distance_to_adult"].equals(found.strides["distance_to_adult"])


def test_clusters_are_named_by_what_they_follow():
    study = drawn_study(1, 16, 6, apart_sd=10)

    def said_with(change):
        return mapped([change(r) if k % 2 else r for k, r in enumerate(study)]).finding

    assert "no clear link to any known age" in said_with(lambda r: r)
    assert "only sort speeds." in said_with(lambda r: at_speed(r, 0.7))
    assert "only sort labs" in said_with(lambda r: replace(r, marker_set="Davis"))
    assert "only sort labs" in said_with(lambda r: replace(r, covariates={"lab": "B"}))
    children = mapped(drawn_study(1, 16, 6, apart_sd=10, labelled=True))
    assert "follow age. The other sessions' distance" in children.finding
    assert "Distance to adults in rank order" in titles(children)


def walk(speed_m_s=1.3, marker_set="CAST/ISB", every_sd=0, **moved_sd):
    """Return four strides at the built-in adults' mean, with features moved by so many SD."""
    adults = load_reference(None).patterns["walking"]
    norms = Norms.of(adults, adults.features)
    z = np.array([moved_sd.get(name, every_sd) for name in adults.features])
    known = dict(zip(adults.features, norms.mean + z * norms.sd, strict=True))
    values = np.tile([known.get(name, np.nan) for name in FEATURES], (4, 1))
    return [at_speed(record("P", "walking", values, 30), speed_m_s, marker_set=marker_set)]


def test_a_feature_is_named_only_far_out_and_if_it_does_not_follow_the_lab():
    assert "stands out" not in mapped(walk(knee_flexion_max_deg=-5)).finding
    assert "“Peak knee flexion” stands out" in mapped(walk(knee_flexion_max_deg=-9)).finding
    other = walk(marker_set="Davis", knee_flexion_max_deg=-12, knee_flexion_range_deg=-9)
    assert "“Range of knee flexion” stands out" in mapped(other).finding
    assert "stands out" not in mapped(walk(toe_off_direction_rad=9)).finding


def test_a_verdict_from_another_marker_set_says_so():
    assert mapped(walk(every_sd=3)).finding.endswith("in the built-in reference.")
    assert "marker set alone" in mapped(walk(marker_set="Davis", every_sd=3)).finding


def test_no_verdict_names_each_gait_with_its_speed():
    (slow,) = walk(0.6)
    finding = mapped([slow, at_speed(replace(slow, trial="run", condition="running"), 1.6)]).finding
    assert "of walking at 0.60 m/s and running at 1.60 m/s: the reference covers" in finding


@pytest.mark.parametrize("speed_m_s", [0.5, 2.6, np.nan])
def test_a_speed_that_the_reference_lacks_gets_no_verdict(speed_m_s):
    found = mapped(walk(speed_m_s, every_sd=3, duration_s=15))
    assert found.finding.startswith("There is no verdict on 4")
    assert "stands out" not in found.finding
    assert not any("%" in number.text for number in found.key_numbers)
    assert not found.tables["maturity"]["speed_covered"].any()
    assert (found.tables["maturity"]["deviation"] > 3).all()
