"""Maturity maps on real adults, on young walkers, and on the simulated study."""

import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd
from scipy.stats import spearmanr

import gaitdash
from benchmarks.timing import DATA
from gaitdash.analyses import maturity
from gaitdash.analyses.base import TrialRecord
from gaitdash.analyses.features import FEATURES
from gaitdash.analyses.maturity import MaturityResult
from gaitdash.simulate.demo import SETTINGS, write_demo
from validation.adult_reference import FOLDERS, TOO_SLOW, adult_reference, records_of
from validation.markdown import table


def mapped(records: Sequence[TrialRecord], **settings: object) -> MaturityResult:
    return maturity.run(records, maturity.MaturitySettings.model_validate(settings), {})


def held_out(records: Sequence[TrialRecord], folder: Path) -> dict[str, MaturityResult]:
    """Judge each adult by a reference, and a limit, that are made from the others alone."""
    results = {}
    for person in sorted({record.participant for record in records}):
        path = folder / "others.json"
        path.write_bytes(
            adult_reference([r for r in records if r.participant != person]).to_bytes()
        )
        results[person] = mapped([r for r in records if r.participant == person], reference=path)
    return results


def order_recovered(records: Sequence[TrialRecord], result: MaturityResult) -> pd.DataFrame:
    """Return Spearman's r of the sessions' built-in immaturity with distance and deviation."""
    truth = {record.session_key: record.covariates["immaturity"] for record in records}
    sessions = result.tables["maturity_sessions"]
    return pd.DataFrame(
        {
            pattern: {
                name: spearmanr(own["session_key"].map(truth), own[name]).statistic
                for name in ("distance_to_adult", "deviation")
            }
            for pattern, own in sessions.groupby("compared_with")
        }
    )


def section() -> str:
    adults = {pattern: records_of(DATA / name / "trials.csv") for pattern, name in FOLDERS.items()}
    young = [
        replace(record, participant=path.stem, session_key=path.stem)
        for path in sorted((DATA / "walking-young").glob("*.c3d"))
        for record in gaitdash.analyze(path, only="features")._run.records()
    ]
    with tempfile.TemporaryDirectory() as scratch:
        judged = {str(p): held_out(records, Path(scratch)) for p, records in adults.items()}
        demo = gaitdash.analyze(table=write_demo(Path(scratch)), only="features", settings=SETTINGS)
        simulated = demo._run.records()
    real = [*adults["walking"], *adults["running"]]
    parts = [
        "## Maturity",
        "No public recording of toddlers was found, so **nothing here is validated on real "
        "toddlers**, and the thesis's own maps cannot be reproduced.",
        *_clusters(real, young, simulated),
        *_adult_range(judged),
        *_young(young),
        *_simulated(simulated),
    ]
    return "\n\n".join(parts)


def _clusters(
    real: list[TrialRecord], young: list[TrialRecord], simulated: list[TrialRecord]
) -> list[str]:
    walkers = [replace(record, condition="walking") for record in young]
    rows = [
        ["Thesis, chapter 2", "1,530", "93", "57%", "0.92", "4, by eye", "", ""],
        ["Thesis, chapter 4", "1,730", "107", "over 45%", "0.84", "3, by eye", "", ""],
    ]
    for name, records, settings in (
        ("Real adults", real, {}),
        ("Real adults, all strides weighed alike", real, {"weighting": "strides"}),
        ("Real adults and young walkers", real + walkers, {}),
        ("Simulated study", simulated, {}),
    ):
        result = mapped(records, **settings)
        assert result.study
        counts = pd.crosstab(result.strides["cluster"], result.strides["instructed"])
        purity = counts.div(counts.sum(axis=1), axis=0)
        pure = counts[purity >= 0.95].sum() / counts.sum()
        rows.append(
            [
                name,
                f"{len(result.strides):,}",
                str(len(result.study.components.features)),
                f"{result.study.components.variance_pct.sum():.0f}%",
                f"{result.study.tree.cophenetic_correlation:.2f}",
                str(result.study.clusters),
                *(f"{pure[pattern]:.0%}" for pattern in ("walking", "running")),
            ]
        )
    header = ["Study", "Strides", "Features", "Variance", "Cophenetic r", "Clusters"]
    return [
        "### Walking and running clusters",
        table([*header, "Walking apart", "Running apart"], rows),
        "“Apart” is the share of that gait's strides in clusters that are at least 95% that gait. "
        "The real walkers give about 2% of the strides, so by default each session has an equal "
        "say in the axes; the second row shows what the thesis's weighting does with such data. "
        "The separation is fragile, as the third row shows, and the result warns when it fails. "
        "Walkers and runners also come from different labs and marker sets, which may help to "
        "part them. In the simulated study, toddlers' runs are built to resemble their walks.",
    ]


def _adult_range(judged: dict[str, dict[str, MaturityResult]]) -> list[str]:
    rows = []
    for pattern, results in judged.items():
        strides = pd.concat(result.strides for result in results.values())
        for slow, own in strides.groupby(strides["condition"] == TOO_SLOW):
            notes = [n.text for person in set(own["participant"]) for n in results[person].notes]
            warned = any(text.startswith("The speed of") for text in notes)
            rows.append(
                [
                    "Very slow walks of 2014001" if slow else f"Adults {pattern}",
                    f"{len(own):,}",
                    f"{own['deviation'].mean():.2f}",
                    f"{own['adult_limit'].mean():.2f}",
                    f"{own['within_adult_range'].mean():.0%}",
                    f"none; the speed warning is {'given' if warned else 'MISSING'}"
                    if slow
                    else "at least 85%",
                ]
            )
    return [
        "### Adults left out of the reference",
        "Each adult is judged by a reference and a limit made from the other eleven. The very "
        "slow walks are in no reference.",
        table(["Strides of", "Count", "Deviation", "Limit", "Within the range", "Target"], rows),
    ]


def _young(young: list[TrialRecord]) -> list[str]:
    rows = []
    for record in young:
        result, size_free = mapped([record]), mapped([record], features="size_free")
        own, leg = result.strides, record.body.leg_length_m
        top = next(iter(result.comparisons.values())).drivers().iloc[0]
        rows.append(
            [
                record.trial,
                f"{leg.value:.2f}" if leg else "",
                " and ".join(result.comparisons),
                f"{own['within_adult_range'].sum()} of {len(own)}",
                f"{own['deviation'].mean():.2f}",
                f"{size_free.strides['deviation'].mean():.2f}",
                f"{FEATURES[top['feature']].label} ({top['z']:+.1f} SD)",
            ]
        )
    header = ["Walker", "Leg (m)", "Nearer reference", "Within the range", "Deviation"]
    return [
        "### Young walkers against the built-in reference",
        table([*header, "Size-free", "Furthest feature"], rows),
        "Their ages are unknown and their marker set differs from the reference's, which each "
        "result warns of. So these figures are no evidence about maturity.",
    ]


def _simulated(records: list[TrialRecord]) -> list[str]:
    rows = [
        [name, str(pattern), *(f"{r:.2f}" for r in found)]
        for name, settings in (
            ("All", {}),
            ("Table S2.1", {"features": "S2.1"}),
            ("Table S4.1", {"features": "S4.1"}),
            ("Size-free", {"features": "size_free"}),
            ("Loadings above 0.6", {"rerun": True}),
        )
        for pattern, found in order_recovered(records, mapped(records, **settings)).items()
    ]
    return [
        "### The simulated study",
        "Spearman's r across sessions with the immaturity that the simulator built in; the target "
        "for distance is above 0.8. It shows that the method finds what the simulator put there, "
        "not that real children develop so. The two have no common unit, so there is no bias "
        "to give.",
        table(["Features", "Gait", "Distance to adults", "Deviation"], rows),
    ]
