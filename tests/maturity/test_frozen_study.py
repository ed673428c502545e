"""A study frozen whole, and newcomers on its map, against the study's own analysis."""

import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.maturity import random_study
from gaitdash.analyses.features import CATALOGUE
from gaitdash.analyses.features.analysis import LegWeights
from gaitdash.analyses.features.catalogue import SYNERGY_COLUMNS
from gaitdash.analyses.maturity import MaturitySettings, freeze, load_reference, of_trials
from gaitdash.analyses.maturity.placing import projected
from gaitdash.analyses.maturity.reference import parse_reference
from gaitdash.errors import GaitdashError
from gaitdash.figures.maturity import report_figures
from gaitdash.figures.maturity.development import among_children
from gaitdash.figures.maturity.stride_map import PLANES, colourings, stride_map
from gaitdash.recording.notes import Sourced
from gaitdash.recording.trial import Body
from tests.constructed import said
from tests.maturity.test_map import COLUMN, PCS, changed
from validation.adult_range import mapped
from validation.frozen_study import frozen, in_study, lacking, placed, unlabelled
from validation.null_studies import drawn_study

STUDY = random_study(14, 8)
CHILD = STUDY[:2]


def stored(folder, records, **settings):
    reference, _ = freeze(records, "<b>Lab", MaturitySettings(**settings), whole=True)
    (path := folder / "lab.json").write_bytes(reference.to_bytes())
    return path


def aged(records, years):
    body = Body(age_years=Sourced(years, "given") if years else None)
    return [replace(record, body=body) for record in records]


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    return stored(tmp_path_factory.mktemp("frozen"), STUDY)


@pytest.mark.parametrize("settings", [{}, {"clusters": 9, "rerun": True, "weighting": "sessions"}])
def test_a_member_gets_back_its_scores_cluster_and_distance(tmp_path, settings):
    columns = np.array([COLUMN[name] for name in SYNERGY_COLUMNS])

    def wrapped_and_shuffled(values, trial):
        order = np.roll(range(3), int(trial.participant[1:]) + 1)
        values[:, columns] = values[:, columns[[*order, *order + 3]]]
        for k, feature in enumerate(CATALOGUE):
            values[:, k] = values[:, k] % feature.period if feature.period else values[:, k]
        weights = np.repeat(np.eye(3), 2, axis=0) + 0.1
        return {"synergies": {"right": LegWeights(tuple("abcdef"), weights[:, order])}}

    study = changed(STUDY, wrapped_and_shuffled)
    path, whole = stored(tmp_path, study, **settings), mapped(study, **settings).tables["maturity"]
    everyone = mapped(study, reference=path, mode="reference").tables["maturity"]
    alone = mapped(unlabelled(study[:2]), reference=path).tables["maturity"]
    numbers, words = [*PCS, "distance_to_adult"], ["cluster", "cluster_name", "compared_with"]
    for found in (everyone, alone):
        expected = whole[: len(found)]
        assert found[numbers].to_numpy() == pytest.approx(expected[numbers].to_numpy(), abs=1e-5)
        assert found[words].equals(expected[words])
        assert not found["unlike_study"].any()


@given(st.integers(0, 10**6), st.floats(0, 1))
def test_scores_are_the_least_squares_fit_of_the_features_that_a_stride_has(seed, gaps):
    rng = np.random.default_rng(seed)
    vectors, z = np.linalg.qr(rng.normal(size=(30, 3)))[0], rng.normal(size=(6, 30))
    z[rng.random(z.shape) < gaps] = np.nan
    for stride, scores in zip(z, projected(z, vectors)[0], strict=True):
        has = np.isfinite(stride)
        fit, _, _, sizes = np.linalg.lstsq(vectors[has], stride[has])
        fixed = len(sizes) == 3 and sizes.min() ** 2 >= 0.4
        assert scores == pytest.approx(fit if fixed else [np.nan] * 3, nan_ok=True)


def test_children_decide_the_default_and_never_give_the_adult_range():
    whole, _ = freeze(STUDY, "")
    assert whole.study
    assert (
        whole.patterns == freeze([r for r in STUDY if r.body.age_years.value > 18], "")[0].patterns
    )
    for records, options, adults in (
        (STUDY, {"adults_only": True}, 7),
        (STUDY, {"whole": False}, 14),
        (aged(STUDY, None), {}, 14),
        (aged(STUDY, 40), {}, 14),
    ):
        plain, _ = freeze(records, "", **options)
        assert (plain.study, len(plain.patterns["walking"].adults)) == (None, adults)
    grouped = [
        replace(r, covariates={"group": "Adults" if r.body.age_years.value > 18 else "TD"})
        for r in STUDY
    ]
    assert len(freeze(aged(grouped, None), "")[0].patterns["walking"].adults) == 7


def test_a_study_of_children_alone_gives_a_map_but_no_distance_or_range(tmp_path):
    path = stored(tmp_path, [r for r in STUDY if r.body.age_years.value < 18])
    assert not load_reference(path).patterns
    found = mapped(CHILD, reference=path)
    assert found.strides["cluster"].notna().all()
    assert found.strides["distance_to_adult"].isna().all()
    assert "since there are no adults" in found.finding
    assert "built-in" in found.comparisons["walking"].source


def test_a_child_is_seen_among_those_of_that_age(lab):
    sessions = mapped(STUDY).tables["maturity_sessions"].query("compared_with == 'walking'")
    peers = sessions.query("3.2 <= age_years <= 4.8")["distance_to_adult"]
    found = of_trials(mapped(aged(CHILD, 4), reference=lab), ["walking"])
    assert f"For the {len(peers)} child" in found.finding
    assert f"{peers.max():.2f} in walking." in found.finding
    *_, children, star = among_children(found).data
    assert np.isfinite(children.y).sum() == 7
    assert (star.x[0], star.y[0]) == pytest.approx((4, sessions["distance_to_adult"].iloc[0]))
    assert "no child aged 12 to 18" in mapped(aged(CHILD, 15), reference=lab).finding
    ageless = mapped(aged(CHILD, None), reference=lab)
    assert "Enter the age" in ageless.finding
    figures = report_figures(ageless)
    assert "Among the frozen study's children" in [figure.layout.title.text for figure in figures]
    figures += [stride_map(found, "frozen study", p, c) for p in PLANES for c in colourings(found)]
    assert "<b>" not in str([figure.to_dict() for figure in figures])


def test_missing_features_are_said_and_too_few_give_no_cluster(lab):
    whole = mapped(CHILD, reference=lab).strides
    found = mapped([lacking(r, ["plate", "force"]) for r in CHILD], reference=lab)
    assert found.strides[PCS].to_numpy() == pytest.approx(whole[PCS].to_numpy(), abs=0.5)
    assert "have 104 of the 119 features" in said(found)
    bare = mapped([lacking(r, ["leg markers", "shoulder"]) for r in CHILD], reference=lab)
    assert bare.frozen is None
    assert bare.strides[["cluster", "distance_to_adult"]].isna().all(axis=None)
    assert "too few for its map" in said(bare)


def test_a_stranger_gets_no_cluster_without_a_word(lab, tmp_path):
    def shift(values, _):
        values[:, ::3] += 5

    found = mapped(changed(CHILD, shift), reference=lab)
    assert found.tables["maturity"]["unlike_study"].all()
    assert found.finding.startswith("These strides are unlike any in the frozen study")
    assert among_children(found) is None
    assert not any("cluster" in number.label for number in found.key_numbers)
    found = mapped(CHILD, reference=stored(tmp_path, STUDY[::2]))
    assert found.strides["unlike_study"].tolist() == [False] * 8 + [True] * 8
    assert "leaves out 8 strides unlike" in found.finding
    assert "unlike" not in said(of_trials(found, ["walking"]))
    other = mapped([replace(r, marker_set="Davis") for r in CHILD], reference=lab)
    assert "different marker set alone can shift this" in other.finding


def test_a_study_that_shows_no_groups_or_order_claims_none_for_a_newcomer(tmp_path):
    study = drawn_study(0, 12, 10, labelled=True)
    found = mapped(study[1:2], reference=stored(tmp_path, study))
    assert "count as one cluster" in found.finding
    assert "Distance to adults means little here" in found.finding
    assert among_children(found) is None


def test_the_file_of_a_large_study_is_small_and_tells_no_names():
    study = [
        replace(r, session="2031-04-05", covariates={"group": r.participant})
        for r in random_study(60, 100)
    ]
    made = frozen(study)
    content = made.model_dump_json()
    assert len(content) < 70_000
    assert "P0" not in content
    assert "2031-" not in content
    renamed = [
        replace(r, participant=r.participant[::-1], session_key=r.participant[::-1]) for r in study
    ]
    assert frozen(renamed).visits == made.visits
    assert placed(study, made)["cluster"].equals(in_study(study)["cluster"])


@pytest.mark.parametrize(
    "damage",
    [
        {"features": ["a", "b", "c", "d"]},
        {"means": [1.0]},
        {"sds": [0] * 119},
        {"vectors": [[0, 0, 0]] * 119},
        {"template": {"a": [1]}},
        {"names": ["One"]},
        {"sectors": []},
        {"sectors": [{"start_rad": 0, "cluster": 11}]},
        {"adults": {}},
        {"adults": {"walking": [5, 5], "running": [1, 0]}},
        {"strides": [[999, 1, 0, 0, 0]]},
        {"misfit_limit": float("nan")},
        {"more": 1},
    ],
)
def test_a_damaged_study_is_refused_by_name(lab, damage):
    document = json.loads(lab.read_bytes())
    document["study"] |= damage
    with pytest.raises(GaitdashError, match=r"lab\.json is damaged\. study"):
        parse_reference(json.dumps(document).encode(), "lab.json")
