"""Writes the built-in adult references: `python -m validation.adult_reference`."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

import gaitdash
from benchmarks.timing import DATA
from gaitdash.analyses import maturity
from gaitdash.analyses.base import TrialRecord
from gaitdash.analyses.features.analysis import FeatureSettings, run
from gaitdash.analyses.maturity import fitting
from gaitdash.analyses.maturity.components import Components
from gaitdash.analyses.maturity.expectation import COMPARED, Expected, Sample
from gaitdash.analyses.maturity.fitting import PRIOR_PEOPLE, Trials
from gaitdash.analyses.maturity.freezing import summarise
from gaitdash.analyses.maturity.matched import Matched, Scatter
from gaitdash.analyses.maturity.norms import Norms
from gaitdash.analyses.maturity.reference import BUILT_IN, PatternReference, Reference
from gaitdash.analyses.maturity.settings import MaturitySettings, Pattern
from gaitdash.analyses.maturity.strides import Strides, gather
from gaitdash.analyses.stride_summary import stride_speeds_m_s
from gaitdash.numerics import FloatArray
from gaitdash.recording.gait import Gait
from validation.gaits import file_gait
from validation.healthy import presumed_healthy

FOLDERS: dict[Pattern, str] = {"walking": "walking-adults", "running": "running"}
TOO_SLOW = "walking very slow"
"""These walks are left out of the means over all speeds, which tell walking from running."""

_ABOUT = {
    "walking": {
        "credit": "Derived from Schreiber & Moissenet 2019, doi:10.1038/s41597-019-0124-4, with "
        "limits from other labs' public sample walks.",
        "limits": "The curves are from one lab, overground, and one adult gives those of slow "
        "walking. It has no energy or synergy features.",
    },
    "running": {
        "credit": "Derived from Fukuchi, Fukuchi & Duarte 2017, doi:10.7717/peerj.3298.",
        "limits": "One lab, on a treadmill, with knee and ankle rebuilt from clusters. It has no "
        "trunk, arm or synergy features, and is untested on other labs' runners.",
    },
}

Records = Sequence[TrialRecord]


def records_of(table: Path) -> list[TrialRecord]:
    """Return a study's trials with their features."""
    return gaitdash.analyze(table=table, only="features")._run.records()


def record_of(gait: Gait, participant: str, lab: str = "") -> TrialRecord:
    """Return a trial with its features, but for those of synergies."""
    trial = replace(gait.trial, emg=())
    found = run([replace(gait, trial=trial)], FeatureSettings())[trial.name]
    return TrialRecord(
        participant=participant,
        session="",
        session_key=participant,
        trial=trial.name,
        condition=trial.condition,
        kind=gait.kind,
        body=trial.body,
        speed_m_s=trial.speed_m_s.value if trial.speed_m_s else None,
        marker_set=trial.marker_set,
        simulated=trial.simulated,
        covariates={"lab": lab},
        tables={"strides": gait.strides.assign(speed_m_s=stride_speeds_m_s(gait))},
        result=lambda _: found,
        surface=trial.surface,
    )


@cache
def other_labs() -> list[tuple[Gait, TrialRecord]]:
    walks = ((lab, paths[0].stem, file_gait(*paths)) for lab, paths in presumed_healthy())
    return [(gait, record_of(gait, name, lab)) for lab, name, gait in walks]


def _included(records: Records) -> Strides:
    strides = gather(records, MaturitySettings())
    return strides.only(~strides.rows["excluded"])


def _summary(records: Records) -> PatternReference:
    usual = _included([record for record in records if record.condition != TOO_SLOW])
    return summarise(usual, MaturitySettings().complete_pct, None)[0]


def _with(
    summary: PatternReference, pattern: Pattern, matched: Matched, axes: Components
) -> PatternReference:
    vectors = [fitting.rounded(row) for row in axes.vectors]
    figures = {"matched": matched, "vectors": vectors, "variances": fitting.rounded(axes.variances)}
    return PatternReference.model_validate(dict(summary) | figures | _ABOUT[pattern])


def _features(summary: PatternReference) -> tuple[list[str], FloatArray]:
    names = [name for name in summary.features if name in COMPARED]
    return names, Norms.of(summary, names).mean


def walking_reference(adults: Records, others: Records) -> PatternReference:
    """The `adults` give the curves. The `others` give SDs and limits, each lab left out in turn."""
    summary = _summary(adults)
    features, about = _features(summary)
    everyone = Sample.of(_included([*adults, *others]), features)
    people = everyone.rows["participant"].to_numpy()
    labs = {record.participant: record.covariates["lab"] for record in others}
    trials = Trials.of(everyone, about)
    visitors = trials.without(set(people) - set(labs))
    own = fitting.fitted(trials.without(labs), None)
    summaries = [
        _widened(own, visitors.without(name for name in labs if labs[name] == lab))
        .scores(everyone.only(people == person), both_legs=True)
        .summary()
        for person, lab in labs.items()
    ]
    scatters = fitting.scatters_of(summaries)
    matched, axes = fitting.stored(_widened(own, visitors), scatters, everyone)
    counted = matched.model_copy(update={"other_labs": len(set(labs.values()))})
    return _with(summary, "walking", counted, axes)


def _widened(own: Expected, visitors: Trials) -> Expected:
    """Give each feature the scatter of other labs' strides about these curves, if it is wider.

    A feature that few of them have leans on the median widening.
    """
    squares = np.where(visitors.calibrated, visitors.squares_about(own), np.nan)
    variances, people = visitors.scatter(squares)
    ratios = variances / own.sd**2
    total = np.nan_to_num(ratios) * people + PRIOR_PEOPLE * np.nanmedian(ratios)
    sd = own.sd * np.sqrt(np.maximum(total / (people + PRIOR_PEOPLE), 1))
    legs_sd = np.sqrt((own.legs_sd**2 + visitors.scatter(visitors.leg_squares)[0]) / 2)
    return replace(own, sd=sd, legs_sd=legs_sd)


def running_reference(adults: Records, walking: Matched) -> PatternReference:
    """With no other lab's runners at hand, no SD or limit is less than that of walking."""
    summary = _summary(adults)
    features, about = _features(summary)
    sample = Sample.of(_included(adults), features)
    sample = sample.only(np.atleast_1d(np.isfinite(sample.values).all(axis=1)))
    own = fitting.calibrated(sample, about, None)[0]
    floors = [walking.trends.get(name) for name in features]
    expected = Expected.of(own)
    expected = replace(
        expected,
        sd=np.maximum(expected.sd, [trend.sd if trend else 0 for trend in floors]),
        legs_sd=np.maximum(expected.legs_sd, [(trend and trend.legs_sd) or 0 for trend in floors]),
    )
    first, second, third = (
        Scatter(mean=max(a.mean, b.mean), sd=max(a.sd, b.sd))
        for a, b in zip(own.scatters, walking.scatters, strict=True)
    )
    return _with(summary, "running", *fitting.stored(expected, (first, second, third), sample))


def adult_reference(walkers: Records, runners: Records, others: Records) -> Reference:
    walking = walking_reference(walkers, others)
    assert walking.matched
    running = running_reference(runners, walking.matched)
    return Reference(name="Built in", patterns={"walking": walking, "running": running})


def main() -> None:
    walkers, runners = (records_of(DATA / folder / "trials.csv") for folder in FOLDERS.values())
    reference = adult_reference(walkers, runners, [record for _, record in other_labs()])
    Path(maturity.__file__).with_name(BUILT_IN).write_bytes(reference.to_bytes())
    print(reference.describe())


if __name__ == "__main__":
    main()
