"""A study's map against scikit-learn and SciPy, and what it does with bad input."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.cluster import hierarchy
from scipy.spatial.distance import cdist, pdist
from scipy.stats import circmean, zscore
from sklearn.decomposition import PCA
from sklearn.metrics import adjusted_rand_score, calinski_harabasz_score

from benchmarks.maturity import random_study, record
from gaitdash.analyses.features import CATALOGUE, FEATURES
from gaitdash.analyses.features.analysis import LegWeights
from gaitdash.analyses.features.catalogue import SYNERGY_COLUMNS
from gaitdash.analyses.instructed import instructed
from gaitdash.analyses.maturity import freeze, load_reference
from gaitdash.analyses.maturity.norms import Norms
from gaitdash.analyses.maturity.remarks import mixed_clusters
from gaitdash.analyses.maturity.tree import average_linkage, directions
from gaitdash.errors import GaitdashError, NotAvailable
from gaitdash.figures.maturity import report_figures
from gaitdash.figures.maturity.stride_map import PLANES, colourings, stride_map
from tests.constructed import said
from validation.adult_range import mapped

PCS = ["pc1", "pc2", "pc3"]
STUDY = random_study(10, 12)
COLUMN = {name: k for k, name in enumerate(FEATURES)}


@pytest.fixture(scope="module")
def result():
    return mapped(STUDY)


def changed(records, change, **fields):
    """Apply `change(values, record)` to a copy of each trial's features."""

    def one(trial):
        found = trial.result("features")
        values = found.values.copy()
        more = change(values, trial) or {}
        return replace(trial, result=lambda _: replace(found, values=values, **more), **fields)

    return list(map(one, records))


def reasons(result, name="study"):
    table = result.tables["maturity_left_out"]
    return table[table["map"] == name].set_index("feature")["reason"]


def test_scores_and_loadings_are_scikit_learns(result):
    features = list(result.study.components.features)
    values = np.vstack([r.result("features").values for r in STUDY])[
        :, [COLUMN[f] for f in features]
    ]
    pca = PCA(3, svd_solver="full").fit(z := zscore(values, ddof=1))
    assert result.strides[PCS].to_numpy() == pytest.approx(pca.transform(z), abs=1e-8)
    loadings = pca.components_.T * np.sqrt(pca.explained_variance_)
    assert result.study.components.loadings == pytest.approx(loadings, abs=1e-8)
    strong = result.tables["maturity_loadings"]["strong"]
    assert list(strong) == list(np.abs(loadings.T.ravel()) > 1.96 / np.sqrt(len(features)))


def test_clusters_indices_and_distances_are_scipys(result):
    scores, strides = result.strides[PCS].to_numpy(), result.strides
    tree = hierarchy.linkage(scores, "average", "correlation")
    for count, index in result.study.indices.items():
        labels = hierarchy.fcluster(tree, count, "maxclust")
        assert index == pytest.approx(calinski_harabasz_score(scores, labels))
    labels = hierarchy.fcluster(tree, 5, "maxclust")
    assert adjusted_rand_score(labels, mapped(STUDY, clusters=5).strides["cluster"]) == 1
    for pattern in ("walking", "running"):
        own = strides["condition"] == pattern
        expected = cdist(scores[own], scores[own & strides["adult"]], "correlation").mean(axis=1)
        assert strides.loc[own, "distance_to_adult"].to_numpy() == pytest.approx(expected)


@given(st.integers(0, 10**6), st.integers(4, 150), st.integers(1, 6), st.floats(0.05, 3))
def test_the_tree_is_scipys_for_any_cloud(seed, count, blobs, spread):
    rng = np.random.default_rng(seed)
    scores = rng.normal(size=(blobs, 3))[rng.integers(blobs, size=count)]
    scores += rng.normal(0, spread, scores.shape)
    ours, distances = average_linkage(directions(scores)), pdist(scores, "correlation")
    fit, heights = hierarchy.cophenet(hierarchy.linkage(distances, "average"), distances)
    assert hierarchy.cophenet(ours.linkage) == pytest.approx(heights, abs=1e-9)
    assert ours.cophenetic_correlation == pytest.approx(fit, abs=1e-5)
    assert list(ours.leaves) == list(hierarchy.leaves_list(ours.linkage))


def test_the_order_of_strides_changes_nothing(result):
    def backward(values, _):
        values[:] = values[::-1].copy()

    other = mapped(changed(STUDY[::-1], backward)).strides[::-1]
    columns = [*PCS, "cluster", "distance_to_adult", "deviation", "adult_limit"]
    assert other[columns].to_numpy(float) == pytest.approx(result.strides[columns].to_numpy(float))


def test_circular_features_do_not_care_where_the_cycle_starts(result):
    def turn(values, _):
        for feature in CATALOGUE:
            if feature.period:
                values[:, COLUMN[feature.column]] %= feature.period

    turned = changed(STUDY, turn)
    phases = np.concatenate([r.result("").values[:, COLUMN["leg_leg_phase_pct"]] for r in turned])
    assert abs(phases.mean() - circmean(phases, 100)) > 5
    columns = [*PCS, "deviation"]
    found = mapped(turned).strides[columns].to_numpy()
    assert found == pytest.approx(result.strides[columns].to_numpy(), abs=1e-2)


def test_synergies_are_matched_by_their_weights():
    columns = np.array([COLUMN[name] for name in SYNERGY_COLUMNS])
    weights = np.repeat(np.eye(3), 2, axis=0) + 0.1

    def wire(values, trial, shuffle=False, muscles="abcdef"):
        order = np.roll(range(3), int(trial.participant[1:]) * shuffle)
        values[:, columns] = values[:, columns[[*order, *order + 3]]]
        return {"synergies": {"right": LegWeights(tuple(muscles), weights[:, order])}}

    plain, shuffled = (mapped(changed(STUDY, lambda v, t, s=s: wire(v, t, s))) for s in (0, 1))
    assert set(SYNERGY_COLUMNS) <= set(shuffled.study.components.features)
    assert shuffled.strides[PCS].to_numpy() == pytest.approx(plain.strides[PCS].to_numpy())
    other = changed(STUDY[:2], lambda v, t: wire(v, t, muscles="abcdeg")) + changed(STUDY[2:], wire)
    assert reasons(mapped(other))[list(SYNERGY_COLUMNS)].str.contains("muscles differ").all()


def test_the_rerun_and_the_published_sets_narrow_the_features(result):
    first = result.study.components
    strong = np.array(first.features)[np.abs(first.loadings).max(axis=1) > 0.9]
    rerun = mapped(STUDY, rerun=True, loading_threshold=0.9)
    assert rerun.study.components.features == tuple(strong)
    assert len(mapped(STUDY, features="S2.1").study.components.features) == 93
    with pytest.raises(NotAvailable, match="Lower the threshold"):
        mapped(STUDY, rerun=True, loading_threshold=0.999)


def test_the_condition_decides_the_pattern_then_the_cluster_then_the_user():
    unlabelled = [r if r.body.age_years.value > 18 else replace(r, condition="") for r in STUDY]
    strides = mapped(unlabelled, clusters=3).strides
    adults, children = (strides[strides["adult"] == adult] for adult in (True, False))
    beside_adults = children["cluster"].map(adults.groupby("cluster")["trial"].first()).dropna()
    assert set(beside_adults) == {"walking", "running"}
    assert list(children["compared_with"][beside_adults.index]) == list(beside_adults)
    assert (children.groupby("cluster")["compared_with"].nunique() == 1).all()
    told = mapped([replace(STUDY[0], condition="Run, fast"), *STUDY[1:]]).strides
    assert set(told["compared_with"][:12]) == {"running"}
    assert set(mapped(STUDY, compare_with="walking").strides["compared_with"]) == {"walking"}
    texts = ("fastRun", "Walking 2", "trunk lean", "walk to run", "jogging")
    assert list(map(instructed, texts)) == ["running", "walking", "", "", "running"]
    places = ["corridor", "corrective insoles", "runway", "obstacle course", "running shoes"]
    assert not any(map(instructed, places))
    assert instructed("walking in running shoes") == "walking"
    assert instructed("run_on_walkway") == instructed("correr") == "running"


def test_constant_and_missing_features_are_left_out_and_listed():
    def spoil(values, trial):
        values[:, COLUMN["froude"]] = 0.3
        values[: 12 * (trial.participant == "P002"), COLUMN["recovery_pct"]] = np.nan
        values[: int(trial is STUDY[0]), COLUMN["duration_s"]] = np.nan

    found = mapped(changed(STUDY, spoil))
    assert "same in every stride" in reasons(found)["froude"]
    assert "Missing in 24 of 240 strides" in reasons(found)["recovery_pct"]
    assert "duration_s" in found.study.components.features
    table = found.tables["maturity"]
    assert len(table) == 240
    assert list(table.loc[table["pc1"].isna(), "left_out"]) == ["lacks features"]
    assert pd.isna(table["within_adult_range"][0])
    assert "1 stride of P000 / walking" in said(found)


def test_a_trial_without_markers_does_not_cost_the_others_their_features(result):
    bare = np.full((5, len(FEATURES)), np.nan)
    bare[:, :4] = 1
    found = mapped([*STUDY, record("Bare", "walking", bare, 5)])
    assert found.strides[PCS].to_numpy() == pytest.approx(result.strides[PCS].to_numpy())
    assert any(n.level == "warning" and "Bare" in n.text for n in found.notes)
    with pytest.raises(NotAvailable, match="at least 10 features"):
        mapped([record("Bare", "walking", bare, 5)])


def test_excluded_strides_take_no_part():
    table = STUDY[0].tables["strides"].assign(excluded=True)
    found = mapped([replace(STUDY[0], tables={"strides": table}), *STUDY[1:]])
    assert found.strides[PCS].to_numpy() == pytest.approx(mapped(STUDY[1:]).strides[PCS].to_numpy())
    assert set(found.tables["maturity"]["left_out"][:12]) == {"excluded"}


def test_no_adults_one_participant_and_mixed_markers_are_said():
    children = mapped([r for r in STUDY if r.body.age_years.value < 18])
    assert children.strides["distance_to_adult"].isna().all()
    assert "has no adults" in said(children)
    walkers = mapped([r for r in STUDY if r.body.age_years.value < 18 or r.trial == "walking"])
    assert walkers.strides["distance_to_adult"].isna().equals(walkers.strides["trial"] == "running")
    assert "No adult of the study is running" in said(walkers)
    alone = mapped(STUDY[:2])
    assert alone.strides[["cluster", "distance_to_adult"]].isna().all(axis=None)
    assert "need a study of several participants" in said(alone)
    assert "mix marker sets" in said(mapped([replace(STUDY[0], marker_set="Davis"), *STUDY[1:]]))
    assert "means little" in said(mapped(STUDY[2::4]))
    copies = mapped(changed(STUDY, lambda values, _: values.fill(1)))
    assert copies.study is None
    assert "on the reference's map instead" in said(copies)
    for found in (children, walkers, alone, copies):
        assert all(figure.layout.title.text for figure in report_figures(found))


def test_without_speeds_deviation_is_the_rms_z_score_against_the_frozen_adults(tmp_path):
    def forget_speed(values, _):
        values[:, COLUMN["froude"]] = np.nan

    reference, notes = freeze(changed(STUDY, forget_speed), "Lab", adults_only=True)
    (path := tmp_path / "lab.json").write_bytes(reference.to_bytes())
    assert "only 5 adults" in notes[0].text
    assert b"P001" not in path.read_bytes()
    found = mapped(STUDY[:1], reference=path)
    features = found.comparisons["walking"].expected.features
    columns = [COLUMN[name] for name in features]
    adults = np.array([r.result("").values[:, columns] for r in STUDY[2::4]])
    sd = np.sqrt(adults.mean(axis=1).var(axis=0, ddof=1) + adults.var(axis=1).mean(axis=0))
    sd = np.maximum(sd, [10.0 ** -CATALOGUE[k].digits for k in columns])
    z = (STUDY[0].result("").values[:, columns] - adults.mean(axis=(0, 1))) / sd
    assert found.strides["deviation"].to_numpy() == pytest.approx(np.sqrt((z**2).mean(1)), 1e-3)
    norms = Norms.of(reference.patterns["walking"], features)
    each = [
        np.sqrt((norms.without(k).z_scores(own) ** 2).mean())
        for k, own in enumerate(adults[np.argsort(adults[..., 0].mean(axis=1))])
    ]
    assert norms.held_out() == pytest.approx(each, rel=1e-3)
    top = found.tables["maturity_features"].iloc[0]
    assert COLUMN[top["feature"]] == columns[np.abs(z.mean(axis=0)).argmax()]
    assert top["value"] == pytest.approx(
        STUDY[0].result("").values[:, COLUMN[top["feature"]]].mean(), 1e-3
    )


def test_a_reference_that_cannot_be_made_or_read_says_why(tmp_path):
    with pytest.raises(NotAvailable, match="at least 3 participants"):
        freeze(STUDY[:4], "Few")
    with pytest.raises(NotAvailable, match="Nobody here"):
        freeze(STUDY[:2], "Young", adults_only=True)
    document = json.loads(load_reference(None).to_bytes())
    short = {"walking": document["patterns"]["walking"] | {"vectors": []}}
    for content, reason in (
        ("file,participant", "is not a gaitdash reference"),
        (json.dumps(document | {"version": 3}), "version 3.*Upgrade"),
        (json.dumps(document | {"patterns": short}), "damaged.*do not match"),
    ):
        (path := tmp_path / "lab.json").write_text(content)
        with pytest.raises(GaitdashError, match=f"lab.json.*{reason}"):
            mapped(STUDY[:1], reference=path)
    with pytest.raises(GaitdashError, match="cannot be read"):
        load_reference(tmp_path / "absent.json")


def test_the_map_draws_every_stride_once_and_names_as_plain_text():
    found = mapped([replace(r, participant=f"<b>{r.participant}") for r in STUDY])
    for colour, plane in zip(colourings(found), [*PLANES] * 3, strict=False):
        figure = stride_map(found, "study", plane, colour)
        keys = [key for trace in figure.data if trace.meta for key in trace.customdata]
        assert len(keys) == len(set(keys)) == 240
    for figure in (stride_map(found, "study", "12", "participant"), *report_figures(found)):
        assert "<b>" not in json.dumps(json.loads(figure.to_json()))


def test_a_cluster_of_both_gaits_is_a_warning():
    gaits = pd.Series(["walking"] * 4 + ["running"] * 40)
    assert not mixed_clusters(pd.Series([1] * 4 + [2] * 20 + [3] * 20), gaits)
    assert not mixed_clusters(pd.Series([1] * 4), gaits[:4])
    assert mixed_clusters(pd.Series([2] * 24 + [3] * 20), gaits)[0].level == "warning"
