"""The claims of the maturity analysis: clusters, ranks, and one patient's verdict."""

import tempfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import gaitdash
from benchmarks.timing import DATA
from gaitdash.analyses.base import TrialRecord
from gaitdash.analyses.maturity import MaturitySettings
from gaitdash.analyses.maturity.patterns import asked_or_nearer
from gaitdash.analyses.maturity.strides import gather
from gaitdash.analyses.maturity.study import StudyMap, map_study
from gaitdash.simulate.demo import SETTINGS, write_demo
from validation import adult_range
from validation.adult_range import Judged
from validation.adult_reference import FOLDERS, TOO_SLOW, records_of
from validation.claims.rates import Claim, Claims, Rate
from validation.frozen_study import claims_on
from validation.null_studies import drawn_study, regrouped

Study = Sequence[TrialRecord]
Cases = Mapping[str, Sequence[StudyMap]]

_METHOD = """
Drawn studies have 6 to 30 people who differ along six normal factors, with 4 to 20 strides each.
Where half of them are moved, it is by so many SD of the largest factor. Real studies of like people
are 8 to 12 of the adults at one instructed speed. Half of those are called the adults by lot, and
the studies overlap, so they are not independent. The tests of clusters share a level of 5%. The
least shares of variance that they ask for were chosen with the whole real studies and the demo in
view. Groups that nobody labelled must lie far apart to be found, and even then correlation distance
can miss them, since it sees one angle only.

The verdicts on a leg are those of [the adult range](#the-adult-range-of-each-leg), which says who
was presumed healthy and what was chosen with these walks in view. Walks at a speed that gets no
verdict are not counted.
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


def _of_patients() -> list[Claim]:
    healthy = {
        on: [own for own in every if own.verdicts] for on, every in adult_range.healthy().items()
    }
    abnormal = {"Patients' walks": adult_range.patients()}
    sound: list[bool] = []
    faulty: list[bool] = []
    for (fault, _), outcomes in adult_range.faults().items():
        abnormal.setdefault(f"Constructed: {fault.lower()}", []).extend(own for _, own in outcomes)
        for side, leg in ((side, leg) for side, own in outcomes for leg in own.legs):
            (faulty if leg.side == side else sound).append(leg.verdict == "outside")
    made: dict[str, Callable[[Judged], bool]] = {
        "A leg lies outside the adult range": lambda own: "outside" in own.verdicts,
        "A feature of a leg is beyond its limit": lambda own: own.names_a_feature,
    }
    rows = [
        Claim(
            says,
            *(
                [Rate.count(on, map(claimed, every)) for on, every in cases.items()]
                for cases in (healthy, abnormal)
            ),
        )
        for says, claimed in made.items()
    ]
    which = (
        Rate.count("The leg beside a constructed fault", sound),
        Rate.count("That with it", faulty),
    )
    return [*rows, Claim("This is the leg that lies outside", which[:1], which[1:])]


def claims() -> Claims:
    walkers, runners = (records_of(DATA / name / "trials.csv") for name in FOLDERS.values())
    with tempfile.TemporaryDirectory() as scratch:
        demo = gaitdash.analyze(table=write_demo(Path(scratch)), only="features", settings=SETTINGS)
        rows = _of_studies(walkers, runners, demo._run.records())
        rows += claims_on(walkers, runners, demo._run.records())
    return Claims("Maturity", rows + _of_patients(), _METHOD)
