"""Divergence and sample entropy against their oracles, and Arshi et al.'s results on runners."""

import numpy as np
import pandas as pd

from benchmarks.timing import DATA
from gaitdash.analyses.stability import ANALYSIS, StabilityResult, StabilitySettings, measures
from gaitdash.analyses.stability.divergence import divergence
from gaitdash.analyses.stability.entropy import sample_entropy
from gaitdash.recording.gait import Gait
from gaitdash.stats.wording import p_text
from validation.gaits import study_gaits, treadmill_walk
from validation.known_systems import LORENZ_EXPONENT, lorenz_exponent, lorenz_x
from validation.markdown import table

EQUAL_STRIDES = 30

PAPER_ANOVA = {
    measures.SD: ("anteroposterior larger, η² 0.82, p < 0.001", 0.05, 0.82, "ap"),
    measures.COV: ("mediolateral larger, η² 0.68, p < 0.001", 0.87, 0.16, "ml"),
}
"""The effect of direction, the p-values of event and interaction, and the larger direction."""


def _oracles(walk: StabilityResult) -> str:
    import antropy
    from neurokit2 import complexity_lyapunov

    assert walk.local is not None
    series, ours = walk.local.trunk.velocity["ml"], walk.local.divergence["ml"].slope_per_sample
    peer = complexity_lyapunov(series, 10, 5, separation=50, len_trajectory=51)[0]
    in_mm = divergence(1000 * series, delay=10, dimension=5, separation=50, fit=(0, 50))
    changes = np.diff(walk.tables["steps"].query("side == 'right'")["foot_ml_contact_m"])
    lorenz = [lorenz_x(10_000, start) for start in (1, 2, 3, 4, 5)]
    late, early = ([lorenz_exponent(x, fit) for x in lorenz] for fit in ((50, 300), (0, 50)))
    rows = [
        [
            "Exponent of the long walk, per stride",
            f"{100 * ours:.8f}",
            f"{100 * peer:.8f} (neurokit2)",
        ],
        ["The same in millimetres", f"{100 * in_mm.slope_per_sample:.8f}", "unchanged"],
        [
            "Sample entropy of its right foot's placement",
            f"{sample_entropy(changes):.8f}",
            f"{antropy.sample_entropy(changes):.8f} (antropy)",
        ],
        [
            "Lorenz system, 5 starts, fitted from 0.5 to 3 time units",
            f"{min(late):.3f} to {max(late):.3f}",
            f"{LORENZ_EXPONENT} ± 15%",
        ],
        [
            "The same, fitted from 0 to 0.5",
            f"{min(early):.3f} to {max(early):.3f}",
            "too high: the early slope is no Lyapunov exponent",
        ],
    ]
    return table(["Check", "Ours", "Expected"], rows)


def _stacked(runs: list[tuple[str, Gait]], settings: StabilitySettings) -> dict[str, pd.DataFrame]:
    results = [(who, ANALYSIS.run(gait, settings)) for who, gait in runs]
    return {
        name: pd.concat([result.tables[name].assign(participant=who) for who, result in results])
        for name in ("stability", "foot_placement")
    }


def _anova_rows(placement: pd.DataFrame) -> list[list[str]]:
    from statsmodels.stats.anova import AnovaRM

    rows = []
    for measure, paper in PAPER_ANOVA.items():
        right = placement[placement["side"] == "right"]
        cells = right.groupby(["participant", "direction", "event"])[measure.column].mean()
        whole = cells.unstack(["direction", "event"]).dropna().index
        cells = cells.loc[whole].reset_index()
        fit = AnovaRM(cells, measure.column, "participant", ["direction", "event"]).fit()
        f, _, df, p = fit.anova_table.to_numpy().T
        by_direction = cells.groupby("direction")[measure.column].mean()
        ours = (
            f"{measure.text(by_direction['ap'])} anteroposterior, "
            f"{measure.text(by_direction['ml'])} mediolateral, "
            f"η² {f[0] / (f[0] + df[0]):.2f}, {p_text(p[0])}, n = {len(whole)}"
        )
        same = p[0] < 0.05 and by_direction.idxmax() == paper[3]
        rows.append([f"{measure.label}: direction", ours, paper[0], _verdict(same)])
        for effect, own, theirs in (("event", p[1], paper[1]), ("interaction", p[2], paper[2])):
            verdict = _verdict((own < 0.05) == (theirs < 0.05))
            rows.append([f"{measure.label}: {effect}", p_text(own), f"p = {theirs}", verdict])
    return rows


def _direction_row(exponents: pd.DataFrame) -> list[str]:
    from scipy.stats import ttest_rel

    equal = exponents[exponents["n_strides"] == EQUAL_STRIDES]
    mean = equal.groupby(["participant", "direction"])["lde_per_stride"].mean().unstack()
    p = ttest_rel(mean["ap"], mean["ml"]).pvalue
    ours = f"{mean['ap'].mean():.2f} anteroposterior, {mean['ml'].mean():.2f} mediolateral"
    ours += f", {p_text(p)}"
    verdict = _verdict(p < 0.05 and mean["ap"].mean() > mean["ml"].mean())
    return [
        f"Exponent over {EQUAL_STRIDES} strides",
        ours,
        "anteroposterior larger, p < 0.001",
        verdict,
    ]


def _verdict(same: bool) -> str:
    return "reproduced" if same else "not reproduced"


def section() -> str:
    walk = treadmill_walk(DATA, "long-walk")
    by_count = {n: ANALYSIS.run(walk, StabilitySettings(max_strides=n)) for n in (20, 50, 100, 150)}
    counts = ", ".join(
        f"{result.tables['stability']['lde_per_stride'].iloc[0]:.2f} with {n}"
        for n, result in by_count.items()
    )
    runs = list(study_gaits(DATA / "running"))
    found = _stacked(runs, StabilitySettings(max_strides=EQUAL_STRIDES))
    exponents, placement = found["stability"], found["foot_placement"]
    rows = [*_anova_rows(placement), _direction_row(exponents)]
    return f"""## Stability

{_oracles(by_count[100])}

The exponent of the same walk depends on the number of strides: {counts}.

Arshi et al. recorded C7 over 100 strides of 15 runners. The runners here have no trunk marker and
30 s a trial, so the pelvis stands in, and each runner's three speeds are averaged.
Of {len(runs)} trials, {len(exponents) // 2} have an exponent. Foot placement is that of the right
leg, as in the paper.

{table(["Result", "Ours", "Paper, forward running", "At p < 0.05"], rows)}

The paper's sample entropy is not compared: at this length it is defined for only
{placement["sample_entropy"].count()} of {len(placement)} series. Its sideways running cannot be
checked, for lack of a public recording.
"""
