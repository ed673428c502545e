"""People placed on a frozen study: its own members, those left out of it, and strangers."""

import tempfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from operator import attrgetter
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import spearmanr

import gaitdash
from benchmarks.timing import DATA
from gaitdash.analyses.base import TrialRecord
from gaitdash.analyses.features import FEATURES, FeaturesResult
from gaitdash.analyses.maturity import MaturitySettings
from gaitdash.analyses.maturity.components import COMPONENTS
from gaitdash.analyses.maturity.frozen_study import FrozenStudy
from gaitdash.analyses.maturity.patterns import asked_or_nearer
from gaitdash.analyses.maturity.placing import MIN_WEIGHT, place
from gaitdash.analyses.maturity.sorting import BOUT
from gaitdash.analyses.maturity.strides import Strides, gather
from gaitdash.analyses.maturity.study import map_study
from gaitdash.analyses.maturity.study_freezing import freeze_study
from gaitdash.errors import NotAvailable
from gaitdash.simulate.demo import FOLLOWED, SETTINGS, write_demo
from validation.adult_reference import FOLDERS, records_of
from validation.claims.rates import Claim, Rate
from validation.healthy import OTHER_LABS, PATIENTS
from validation.markdown import table

Study = Sequence[TrialRecord]

_SETTINGS = MaturitySettings()
_KEYS = ["session_key", "trial", "side", "stride"]
_WITHOUT = {
    "EMG and force": ("EMG", "force", "plate"),
    "Those, and trunk and arm markers": ("EMG", "force", "plate", "shoulder"),
    "Leg markers": ("leg markers", "both legs", "foot markers", "both feet", "hips", "pelvis"),
}


def _included(records: Study) -> Strides:
    strides = gather(records, _SETTINGS)
    return strides.only(~strides.rows["excluded"])


def frozen(records: Study) -> FrozenStudy:
    """Return the study as it is read back from its file."""
    strides = _included(records)
    made = freeze_study(strides, asked_or_nearer(strides), _SETTINGS)
    return FrozenStudy.model_validate_json(made.model_dump_json())


def placed(records: Study, study: FrozenStudy) -> pd.DataFrame:
    """Return the strides that get a place."""
    strides = _included(records)
    try:
        found = place(strides, asked_or_nearer(strides), study, "", _SETTINGS)
    except NotAvailable:
        return pd.DataFrame(columns=[*_KEYS, "unlike_study"])
    return strides.rows.join(found.rows, how="inner")


def in_study(records: Study) -> pd.DataFrame:
    strides = _included(records)
    return strides.rows.join(
        map_study(strides, asked_or_nearer(strides), _SETTINGS).rows, how="inner"
    )


def left_out(records: Study, whose: Study, by: str = "participant") -> pd.DataFrame:
    """Place each participant, or session, on the study that is frozen from all the others."""
    key = attrgetter(by)
    parts = [
        placed([r for r in records if key(r) == own], frozen([r for r in records if key(r) != own]))
        for own in sorted(set(map(key, whose)))
    ]
    return pd.concat(parts, ignore_index=True)


def unlabelled(records: Study) -> list[TrialRecord]:
    return [replace(record, condition="") for record in records]


def lacking(record: TrialRecord, needs: Sequence[str]) -> TrialRecord:
    """Return the trial without the features that need any of these."""
    found = record.result("features")
    assert isinstance(found, FeaturesResult)
    gone = [any(word in feature.needs for word in needs) for feature in FEATURES.values()]
    less = replace(found, values=np.where(gone, np.nan, found.values))
    return replace(record, result=lambda _: less)


def _alone(paths: Iterable[Path]) -> list[TrialRecord]:
    return [
        replace(record, participant=path.stem, session_key=path.stem, condition="walking")
        for path in paths
        for record in gaitdash.analyze(path, only="features")._run.records()
    ]


def young_walkers() -> list[TrialRecord]:
    return _alone(sorted((DATA / "walking-young").glob("*.c3d")))


def _beside(ours: pd.DataFrame, theirs: pd.DataFrame) -> pd.DataFrame:
    return ours.merge(theirs, on=_KEYS, suffixes=("", "_study"))


def _gap(both: pd.DataFrame, column: str) -> pd.Series:
    return (both[column] - both[f"{column}_study"]).abs()


def _same(both: pd.DataFrame, column: str) -> str:
    return str(Rate.count("", both[column] == both[f"{column}_study"]))


def section() -> str:
    walkers, runners = (records_of(DATA / name / "trials.csv") for name in FOLDERS.values())
    with tempfile.TemporaryDirectory() as scratch:
        demo = gaitdash.analyze(table=write_demo(Path(scratch)), only="features", settings=SETTINGS)
        return measured(demo._run.records(), walkers, runners, young_walkers())


def measured(demo: Study, walkers: Study, runners: Study, young: Study) -> str:
    studies = {
        "Simulated study": demo,
        "Real adults walking and running": [*walkers, *runners],
        "Real adults and young walkers": [*walkers, *young],
    }
    members, fewer = [], []
    for name, records in studies.items():
        study, own = frozen(records), in_study(records)
        both = _beside(placed(records, study), own)
        members.append(
            [
                name,
                f"{len(study.model_dump_json()) / 1000:.0f} kB",
                f"{max(_gap(both, score).max() for score in COMPONENTS):.0e}",
                f"{_gap(both, 'distance_to_adult').max():.0e}",
                _same(both, "cluster"),
                _same(_beside(placed(unlabelled(records), study), own), "compared_with"),
            ]
        )
        for without, needs in _WITHOUT.items():
            some = placed([lacking(record, needs) for record in records], study)
            cells = ["No place is given", ""]
            if len(some):
                both = _beside(some, own)
                gaps = _gap(both, "distance_to_adult").groupby([both["session_key"], both["trial"]])
                cells = [
                    _same(both, "cluster"),
                    f"{gaps.mean().median():.2f}; {gaps.mean().max():.2f}",
                ]
            fewer.append([name, without, *cells])
    header = ["Study", "Size", "Largest error of a score", "Of a distance", "Same cluster"]
    return "\n\n".join(
        (
            "## A frozen study",
            "**No real child of known age, and no real toddler, has been placed on a map.** "
            "These "
            "checks show that a frozen study keeps its study's answers, and no more.",
            "### Members placed on their own frozen study",
            table([*header, "Same gait when no condition is given"], members),
            "### Members with fewer features",
            table(
                [
                    "Study",
                    "Without",
                    "Same cluster",
                    "Error of a trial's distance: median; largest",
                ],
                fewer,
            ),
            f"The least share of the map's weights that a stride must have, {MIN_WEIGHT:.0%}, was "
            "chosen with the simulated study and the real adults in view.",
            "### People left out of the frozen study",
            _left_out(demo, walkers, young),
            "Each is placed on a study frozen from all the others, which has its own axes. Without "
            "the girl, the simulated study has nobody under 3. Its axes then put every walk near "
            "the adults', its own members' too, and her order is lost: **a frozen study speaks "
            "only for the ages that it holds, and distances compare only within one study**. The "
            "young walkers are of another lab and of unknown age, so their distances say nothing "
            "of maturity. The margin beyond which strides are unlike a frozen study was "
            "chosen with all these recordings in view, and its rates are under "
            "[Findings](#findings).",
        )
    )


def _left_out(demo: Study, walkers: Study, young: Study) -> str:
    truth = {record.session_key: record.covariates["immaturity"] for record in demo}
    children = [record for record in demo if truth[record.session_key]]
    followed = [record for record in demo if record.participant == FOLLOWED]
    real, rows = [*walkers, *young], []
    for name, records, strides in (
        ("Simulated children, one visit out", demo, left_out(demo, children, "session_key")),
        ("The followed girl, all visits out", demo, left_out(demo, followed)),
        ("Young walkers, beside real adults", real, left_out(real, young)),
    ):
        for pattern, own in _beside(strides, in_study(records)).groupby("compared_with"):
            sessions = own.groupby("session_key")
            means = sessions[["distance_to_adult", "distance_to_adult_study"]].mean()
            gaps, known = _gap(means, "distance_to_adult"), means.index.map(truth)
            order = spearmanr(known, means.iloc[:, 0]).statistic if records is demo else None
            rows.append(
                [
                    f"{name}, {pattern}",
                    f"{gaps.median():.2f}; {gaps.max():.2f}",
                    "" if order is None else f"{order:.2f}",
                    f"{sessions['unlike_study'].any().sum()} of {len(means)}",
                ]
            )
    header = ["Who", "Distance off that in the study: median; largest"]
    return table([*header, "Spearman's r with immaturity", "Said to be unlike the study"], rows)


def _on_four(records: Study) -> pd.DataFrame:
    """Freeze each four of the people, and place all the others."""
    people, parts = sorted({record.participant for record in records}), []
    for k in range(0, len(people), 4):
        four = people[k : k + 4]
        study = frozen([r for r in records if r.participant in four])
        others = placed([r for r in records if r.participant not in four], study)
        parts.append(others.assign(session_key=k))
    return pd.concat(parts, ignore_index=True)


def claims_on(walkers: Study, runners: Study, demo: Study) -> list[Claim]:
    """Return the rows for the table of claims, which count conditions of a session."""

    def rates(made: str, cases: Mapping[str, pd.DataFrame]) -> list[Rate]:
        return [Rate.count(on, own.groupby(BOUT)[made].mean() > 0.5) for on, own in cases.items()]

    walking, visits = frozen(walkers), left_out(demo, demo, "session_key")
    visits["with_adults"] = visits["cluster_name"].str.contains("adults") & ~visits["unlike_study"]
    alike = {
        "Adults' walks, each adult left out": left_out(walkers, walkers),
        "Adults' runs, each adult left out": left_out(runners, runners),
        "Adults' walks, on a study of four others": _on_four(walkers),
        "Simulated visits, each left out": visits,
    }
    strangers = {
        "Runs, on a study of walking": runners,
        "Patients' walks, on the adults' study": _alone(PATIENTS),
        "Other labs' walkers, on the same": _alone(OTHER_LABS),
        "Young walkers, on the same": young_walkers(),
    }
    return [
        Claim(
            "Strides are unlike any in the frozen study",
            rates("unlike_study", alike),
            rates("unlike_study", {on: placed(own, walking) for on, own in strangers.items()}),
        ),
        Claim(
            "A newcomer lies in a frozen cluster with adults",
            rates(
                "with_adults", {"Simulated visits under 4, left out": visits.query("age_years < 4")}
            ),
            rates("with_adults", {"Simulated adults, left out": visits.query("adult")}),
        ),
    ]
