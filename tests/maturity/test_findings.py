"""What a study and a patient are told, on drawn data whose truth is known."""

from dataclasses import replace

from scipy.cluster import hierarchy
from sklearn.metrics import adjusted_rand_score

from gaitdash.figures.maturity import report_figures
from validation.adult_range import mapped
from validation.claims.maturity import drawn_maps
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
