"""Muscle synergies against simulated truth, musclesyneRgies and the thesis."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.timing import DATA
from gaitdash.analyses.synergies import (
    ANALYSIS,
    Synergies,
    SynergyResult,
    SynergySettings,
    extract,
    match_weights,
    pool_cycles,
)
from gaitdash.analyses.synergies.nmf import factorise
from gaitdash.analyses.synergies.rank import choose_numbers, fit_curve, fit_measures
from gaitdash.analyses.synergies.synergy import weight_intervals
from gaitdash.recording.gait import Gait
from gaitdash.simulate.emg import RUNNING, WALKING, KnownSynergy
from validation.emg_trials import (
    MUSCLESYNERGIES,
    SIXTEEN_MUSCLES,
    analyse,
    calf_synergy,
    emg_gait,
    recorded_gaits,
    recovery,
    samples_of,
    with_samples,
)
from validation.markdown import table

SEEDS = range(3)
SETTINGS = SynergySettings()


def section() -> str:
    parts = (_simulated(), _coverage(), _published(), _envelope(), _recordings())
    return "\n\n".join(("## Muscle synergies", *parts))


def _simulated() -> str:
    def whole(gait: Gait) -> Gait:
        return gait

    cases: dict[str, tuple[Sequence[KnownSynergy], dict[str, Any], Callable[[Gait], Gait]]] = {
        "Walking, 50 Hz hum": (WALKING, {}, whole),
        "Running, 60 Hz hum as large as a burst": (
            RUNNING,
            {"kind": "running", "mains_hz": 60, "hum": 1.0},
            whole,
        ),
        "Three synergies, noise a tenth of a burst": (WALKING[1:], {"noise": 0.1}, whole),
        "Sixteen muscles with shared weights": (SIXTEEN_MUSCLES, {}, whole),
        "A tenth of the samples missing, singly": (WALKING, {}, partial(_with_gaps, 1)),
        "A tenth missing, in gaps of 110 ms": (WALKING, {}, partial(_with_gaps, 110)),
        "One muscle absent for half the strides": (WALKING, {}, _without_a_muscle),
    }
    rows = []
    for name, (truth, options, spoil) in cases.items():
        gaits = [spoil(emg_gait(truth, seed=seed, **options)) for seed in SEEDS]
        legs = [analyse(gait, bootstrap=0).legs["right"] for gait in gaits]
        at_truth = [extract(leg.synergies.cycles, len(truth), SETTINGS) for leg in legs]
        cosines, centres, widths = zip(*(recovery(f, truth) for f in at_truth), strict=True)
        found = [_distinct([leg.choices[rule] for leg in legs]) for rule in legs[0].choices]
        errors = (f"{min(cosines):.3f}", f"{max(centres):.1f}", f"{max(widths):.1f}")
        rows.append((name, str(len(truth)), *found, *errors))
    header = ("Case", "True number", "Linear fit", "PCA", "VAF", "Cosine", "CoA", "FWHM")
    return (
        "### Simulated raw EMG\n\n"
        f"Twenty strides with hum and noise; the worst synergy of {len(SEEDS)} seeds. The walking "
        "and sixteen-muscle sets have a burst that spans foot contact. Errors of CoA and FWHM are "
        "in % of the cycle. The targets are a cosine above 0.95 (0.9 with missing data), CoA "
        f"within 2 and FWHM within 3.\n\n{table(header, rows)}"
    )


def _with_gaps(length: int, gait: Gait) -> Gait:
    samples = samples_of(gait)
    lost = np.random.default_rng(0).random((len(samples), samples.shape[1] // length + 1)) < 0.1
    samples[lost.repeat(length, axis=1)[:, : samples.shape[1]]] = np.nan
    return with_samples(gait, samples)


def _without_a_muscle(gait: Gait) -> Gait:
    samples = samples_of(gait)
    samples[7, samples.shape[1] // 2 :] = np.nan
    return with_samples(gait, samples)


def _coverage() -> str:
    def fit(strides: int, seed: int) -> Synergies:
        leg = pool_cycles([emg_gait(WALKING, strides, seed=seed)], SETTINGS).legs["right"]
        return extract(leg, len(WALKING), SETTINGS)

    limit = fit(600, 100)
    large = limit.weights > 0.1
    shares = []
    for strides, repeats in ((5, 10), (20, 10), (60, 5)):
        covered = []
        for seed in range(repeats):
            found = fit(strides, seed).matched_to(limit.weights, limit.cycles.muscles)[0]
            low, high = weight_intervals(found, SETTINGS)
            covered.append(((low <= limit.weights) & (limit.weights <= high))[large])
        shares.append(f"{np.mean(covered):.0%} with {strides} strides")
    return (
        "The 95% intervals of the weights above 0.1 cover the weights of a simulated recording of "
        f"600 strides in {', '.join(shares)}."
    )


def _published() -> str:
    folder = DATA / "emg" / "published-synergies"
    rows, gains, lowest, agree = [], [], [], []
    for trial, rank, r2 in pd.read_csv(folder / "summary.csv").itertuples(index=False):
        matrix = pd.read_csv(folder / f"{trial}_V.csv", index_col=0).to_numpy().T
        weights = pd.read_csv(folder / f"{trial}_W.csv", index_col=0).to_numpy()
        factors = factorise(matrix, rank)
        ours = float(fit_measures(matrix, factors.reconstruction)["r2_about_mean"])
        curve = fit_curve(matrix, SETTINGS)
        on_r2 = choose_numbers(curve, SynergySettings(linear_fit_on="r2_about_mean"))["linear_fit"]
        numbers = [on_r2, *choose_numbers(curve, SETTINGS).values()]
        gains.append(ours - r2)
        lowest.append(match_weights(factors.weights, weights)[1].min())
        agree.append(np.equal(numbers, rank))
        fits = (f"{r2:.4f}", f"{ours:.4f}", f"{lowest[-1]:.3f}")
        rows.append((trial, *fits, str(rank), *map(str, numbers)))
    header = ("Trial", "Published R²", "R²", "Lowest cosine", "Published number")
    rules = ("Linear fit on R²", "Linear fit (default)", "PCA", "VAF")
    counts = np.sum(agree, axis=0)
    return (
        "### Published synergies\n\n"
        f"The {len(rows)} walkers of Santuz's musclesyneRgies, factorised as given and at their "
        f"published number. R² minus the published one is {min(gains):+.4f} to {max(gains):+.4f} "
        f"(target: at least −0.002), and the lowest cosine of the weights is {min(lowest):.3f}. "
        f"The best linear fit gives the published number for {counts[0]} of them when applied to "
        f"R², as that package does, and for {counts[1]} when applied to reconstruction accuracy, "
        f"as the thesis does and the default is.\n\n{table((*header, *rules), rows)}"
    )


def _envelope() -> str:
    gait = recorded_gaits(DATA, "raw-walk")[0]
    leg = next(iter(pool_cycles([gait], MUSCLESYNERGIES).legs.values()))
    expected = pd.read_csv(DATA / "expected" / "ID0012-envelopes.csv")
    pairs = [(leg.envelopes[1:4, m].ravel(), expected[c]) for m, c in enumerate(leg.channels)]
    lowest = min(np.corrcoef(ours, theirs)[0, 1] for ours, theirs in pairs)
    bias = [ours.mean() / theirs.mean() - 1 for ours, theirs in pairs]
    shape = [ours.mean() / ours.max() / (own.mean() / own.max()) - 1 for ours, own in pairs]
    return (
        f"With that package's filter settings, the envelopes of {len(leg.channels)} raw channels "
        f"correlate with its own at r ≥ {lowest:.4f} (target: above 0.999). The channels' means "
        f"differ from its own by {min(bias):+.0%} to {max(bias):+.0%}, and by {min(shape):+z.0%} "
        f"to {max(shape):+z.0%} once both are scaled to their peak in these three strides."
    )


def _recordings() -> str:
    rows, shifts = [], []
    for source in ("raw-walk", "raw-run", "envelopes", "2014001"):
        gaits = recorded_gaits(DATA, source)
        results = ANALYSIS.run(gaits, SETTINGS, ())
        pools = {r.pool: r for r in results.values() if isinstance(r, SynergyResult)}
        for name, result in pools.items():
            kind = next(gait.kind for gait in gaits if gait.trial.name == result.trial)
            leg = next(iter(result.legs.values()))
            found, calf = leg.synergies, calf_synergy(leg.synergies)
            three = extract(found.cycles, 3, SETTINGS).fit
            rows.append(
                (
                    *(name, kind, str(len(found.cycles.muscles)), str(found.cycles.used.sum())),
                    *map(str, leg.choices.values()),
                    *(f"{three['reconstruction_accuracy']:.1%}", f"{three['vaf']:.1%}"),
                    f"{found.mean_coa_pct[calf]:.1f}",
                )
            )
            if kind == "running" and "synergy_phase_shifts" in result.tables:
                shifts.append(result.tables["synergy_phase_shifts"]["phase_shift_pct"].iloc[calf])
    header = ("Recording", "Gait", "Muscles", "Strides", "Linear fit", "PCA", "VAF rule")
    more = ("Accuracy of 3", "VAF of 3", "Calf CoA (%)")
    return (
        "### Recordings, with default settings\n\n"
        "The thesis (chapter 4, 11 muscles) finds a median of three synergies. In its running "
        "adults, three give a reconstruction accuracy of 66.3% and a VAF of 88.7%, and the calf "
        "synergy's CoA is 13.3 ± 3.6% of the cycle; in toddlers' first walking it is 32 and 56%. "
        "The recordings here have other muscles and people, so only the order of these figures "
        "can be compared. Its findings on children cannot be checked: no public recording of "
        f"theirs was found.\n\n{table((*header, *more), rows)}\n\n"
        "In the one person recorded both walking and running, the calf synergy's phase shift in "
        f"running is {shifts[0]:+.1f}% of the cycle."
    )


def _distinct(numbers: Sequence[int]) -> str:
    return ", ".join(map(str, sorted(set(numbers))))
