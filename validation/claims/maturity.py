"""The claims of the maturity analysis: clusters, ranks, and one patient's verdict."""

import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

import gaitdash
from benchmarks.timing import DATA
from gaitdash.analyses.base import TrialRecord
from gaitdash.analyses.features import FEATURES, FeaturesResult
from gaitdash.analyses.maturity import MaturityResult, MaturitySettings, of_trials
from gaitdash.analyses.maturity.comparison import COMMON_Z, UNUSUAL_Z, asked_or_nearer
from gaitdash.analyses.maturity.strides import gather
from gaitdash.analyses.maturity.study import StudyMap, map_study
from gaitdash.analyses.maturity.wording import is_outside
from gaitdash.simulate.demo import SETTINGS, write_demo
from validation.adult_reference import FOLDERS, TOO_SLOW, records_of
from validation.claims.rates import Claim, Claims, Rate
from validation.frozen_study import claims_on
from validation.healthy import OTHER_LABS, PATIENTS
from validation.maturity import held_out, mapped
from validation.null_studies import drawn_study, regrouped

Study = Sequence[TrialRecord]
Cases = Mapping[str, Sequence[StudyMap]]

_KNEE_RANGE_KEPT = 0.4

_METHOD = f"""
Drawn studies have 6 to 30 people who differ along six normal factors, with 4 to 20 strides each.
Where half of them are moved, it is by so many SD of the largest factor. Real studies of like people
are 8 to 12 of the adults at one instructed speed. Half of those are called the adults by lot, and
the studies overlap, so they are not independent. The tests of clusters share a level of 5%. The
least shares of variance that they ask for were chosen with the whole real studies and the demo in
view. Groups that nobody labelled must lie far apart to be found, and even then correlation distance
can miss them, since it sees one angle only.

For one patient, each adult's conditions are judged by a reference made from the other eleven. The
limit of {UNUSUAL_Z} SD for a feature was chosen on these adults and the young walkers, so only the
other labs test it. Which features merely follow the lab, and the margin
round the reference's speeds, were chosen with all these walks in view. The other labs' walkers are
all who are not known to be patients, and some may be. The stiff knee keeps
{_KNEE_RANGE_KEPT:.0%} of the range and peak of knee flexion and of its velocities, in the table of
features. Healthy walks at a speed that gets no verdict are not counted. The walk with Parkinson's
disease is too slow for one, and counts as missed. **The adult range is too narrow for other labs**,
so the finding says that a different marker set alone can put a person outside it.
"""


def study_map(records: Study) -> StudyMap:
    settings = MaturitySettings()
    strides = gather(records, settings)
    strides = strides.only(~strides.rows["excluded"])
    return map_study(strides, asked_or_nearer(strides), settings)


def drawn_maps(seeds: range, *, apart_sd: float = 0, labelled: bool = False) -> list[StudyMap]:
    sizes = [(people, strides) for people in (6, 12, 20, 30) for strides in (4, 20)]
    return [
        study_map(drawn_study(seed, *sizes[seed % 8], apart_sd=apart_sd, labelled=labelled))
        for seed in seeds
    ]


def _judged(result: MaturityResult) -> pd.DataFrame:
    return result.strides[result.strides["speed_covered"].fillna(False)]


def says_outside(result: MaturityResult) -> bool:
    return len(_judged(result)) > 0 and is_outside(_judged(result))


def names_feature(result: MaturityResult) -> bool:
    return "stands out" in result.finding


def beyond_common(result: MaturityResult) -> bool:
    judged = _judged(result).groupby("compared_with")
    tables = (result.comparisons[str(pattern)].drivers(own.index) for pattern, own in judged)
    return any(table["z"].abs().max() > COMMON_Z for table in tables)


def with_stiff_knee(record: TrialRecord) -> TrialRecord:
    found = record.result("features")
    assert isinstance(found, FeaturesResult)
    knee = ("knee_flexion_max", "knee_flexion_range", "knee_velocity")
    kept = np.where([name.startswith(knee) for name in FEATURES], _KNEE_RANGE_KEPT, 1)
    return replace(record, result=lambda _: replace(found, values=found.values * kept))


def _rates(cases: Cases, made: Callable[[StudyMap], object]) -> list[Rate]:
    return [Rate.count(on, map(made, maps)) for on, maps in cases.items()]


def _of_studies(walkers: Study, runners: Study, demo: Study) -> list[Claim]:
    alike = [
        *([r for r in runners if r.trial.endswith(speed)] for speed in ("25", "35", "45")),
        *([r for r in walkers if r.condition.endswith(pace)] for pace in ("preferred", "fast")),
    ]
    real = [study_map(regrouped(own, k, 8 + k % 5)) for own in alike for k in range(8)]
    null = {
        "Like adults at one speed": real,
        "Drawn studies of one group": drawn_maps(range(24))
        + drawn_maps(range(24, 64), labelled=True),
    }
    gaits = [[r for r in demo if r.condition == gait] for gait in ("walking", "running")]
    children = {
        "The demo, and each of its gaits": list(map(study_map, (demo, *gaits))),
        "Drawn, children 4 SD away": drawn_maps(range(64, 88), apart_sd=4, labelled=True),
    }
    others = {
        "Drawn, unlabelled groups 8 SD apart": drawn_maps(range(88, 104), apart_sd=8),
        "Real walking and running": [study_map([*walkers, *runners])],
    }
    both = [*runners], [r for r in walkers if r.condition != TOO_SLOW]
    speeds = [study_map(regrouped(own, k, 8 + k)) for own in both for k in range(5)]

    def clusters(found: StudyMap) -> bool:
        return found.clusters > 1

    def only_speeds(found: StudyMap) -> bool:
        return clusters(found) and found.sorting.follows == ("speed",)

    def ranks(found: StudyMap) -> bool:
        return bool(found.ranked)

    return [
        Claim(
            "The strides fall into several clusters",
            _rates(null, clusters),
            _rates(children | others, clusters),
        ),
        Claim(
            "The clusters only sort speeds",
            _rates({"Like adults at one speed": real} | children | others, only_speeds),
            _rates({"Adults at two or three speeds": speeds}, only_speeds),
        ),
        Claim(
            "Sessions are ranked by distance to adults",
            _rates(null, ranks),
            _rates(children, ranks),
        ),
    ]


def _conditions(results: Iterable[MaturityResult]) -> list[MaturityResult]:
    return [
        of_trials(whole, own["trial"])
        for whole in results
        for _, own in whole.strides.groupby("pool")
    ]


def _alone(paths: Iterable[Path]) -> list[MaturityResult]:
    return [mapped(gaitdash.analyze(path, only="features")._run.records()) for path in paths]


def _of_patients(walkers: Study, runners: Study, folder: Path) -> list[Claim]:
    healthy = {
        "Adults' walks, each left out": _conditions(held_out(walkers, folder).values()),
        "Adults' runs, each left out": _conditions(held_out(runners, folder).values()),
        "Young walkers": _alone(sorted((DATA / "walking-young").glob("*.c3d"))),
        "Other labs' walkers": _alone(OTHER_LABS),
    }
    healthy = {on: [r for r in own if len(_judged(r))] for on, own in healthy.items()}
    usual = [r for r in walkers if r.condition.endswith("preferred")]
    abnormal = {
        "Patients' walks": _alone(PATIENTS),
        "Adults' walks with a stiff knee": [mapped([with_stiff_knee(r)]) for r in usual],
    }
    return [
        Claim(
            says,
            *(
                [Rate.count(on, map(made, results)) for on, results in cases.items()]
                for cases in (healthy, abnormal)
            ),
        )
        for says, made in (
            ("Most strides lie outside the adult range", says_outside),
            ("A feature stands out from the adults'", names_feature),
            (f"A feature is beyond the {COMMON_Z} SD usual in the adults' own lab", beyond_common),
        )
    ]


def claims() -> Claims:
    walkers, runners = (records_of(DATA / name / "trials.csv") for name in FOLDERS.values())
    with tempfile.TemporaryDirectory() as scratch:
        demo = gaitdash.analyze(table=write_demo(Path(scratch)), only="features", settings=SETTINGS)
        rows = _of_studies(walkers, runners, demo._run.records())
        rows += claims_on(walkers, runners, demo._run.records())
        rows += _of_patients(walkers, runners, Path(scratch))
    return Claims("Maturity", rows, _METHOD)
