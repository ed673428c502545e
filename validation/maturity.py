"""Maturity maps on real adults, on young walkers, and on the simulated study."""

import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd
from scipy.stats import spearmanr

import gaitdash
from benchmarks.timing import DATA
from gaitdash.analyses.base import TrialRecord
from gaitdash.analyses.maturity import MaturityResult
from gaitdash.simulate.demo import SETTINGS, write_demo
from validation.adult_range import mapped
from validation.adult_reference import FOLDERS, records_of
from validation.markdown import table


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
        demo = gaitdash.analyze(table=write_demo(Path(scratch)), only="features", settings=SETTINGS)
        simulated = demo._run.records()
    real = [*adults["walking"], *adults["running"]]
    parts = [
        "## Maturity",
        "No public recording of toddlers was found, so **nothing here is validated on real "
        "toddlers**, and the thesis's own maps cannot be reproduced.",
        *_clusters(real, young, simulated),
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
