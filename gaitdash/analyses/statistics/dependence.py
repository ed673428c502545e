"""Dependence between steps across a study: figures 1 to 4 of Selvitella & Foster (2023)."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from gaitdash.analyses.statistics.columns import AGE, MASS
from gaitdash.analyses.statistics.outcome import (
    Claim,
    Outcome,
    Plot,
    Row,
    Verdicts,
    attempt,
    line_through_means,
    why_unclear,
)
from gaitdash.analyses.statistics.study import Sample, Study
from gaitdash.errors import NotAvailable
from gaitdash.recording.measures import Measure
from gaitdash.stats.dependence import MIN_VALUES, analyse, dependence_rows
from gaitdash.stats.dependence.series import either_p
from gaitdash.stats.groups import truncated_product_p
from gaitdash.stats.relations import correlation
from gaitdash.wording import capitalised, counted

P_VALUE = Measure("ljung_box_p", "Ljung-Box p-value", digits=3)
LAG = Measure("largest_lag", "Largest significant lag", digits=0)
_STORED = ("series", "n", "n_effective", "largest_lag", "ljung_box_p", "ljung_box_near_p")


def dependence(study: Study, sample: Sample) -> list[Outcome]:
    if not sample.counter:
        return []
    trials = _tested_trials(study, sample)
    alpha = study.settings.alpha
    title = f"Are {sample.counter}s independent?"
    found = [attempt("dependence", title, partial(_overview, trials, sample, alpha))]
    for predictor in (AGE, MASS) if len(trials) else ():
        work = partial(_regression, trials, predictor, alpha)
        found.append(attempt("dependence", f"Dependence against {predictor.label.lower()}", work))
    return found


def _tested_trials(study: Study, sample: Sample) -> pd.DataFrame:
    """Return a row per trial that is long enough, with the tests that its own page shows."""
    counts = sample.rows["index"].value_counts()
    measure, rows = replace(sample.measure, column=sample.variable.column), {}
    for index in sorted(counts.index[counts >= MIN_VALUES]):
        tables = study.records[index].tables
        own = _stored_rows(tables, sample.measure.column) or dependence_rows(
            analyse(tables[sample.variable.table], measure)
        )
        series = {row["series"]: row for row in own}
        names = ["side_centred" if "side_centred" in series else "all"]
        if sample.counter == "stride" and "side_centred" in series:
            names = ["left", "right"]
        tested = [series[name] for name in names if pd.notna(series[name].get("ljung_box_p"))]
        if tested:
            rows[index] = {
                "n": series["all"]["n"],
                "n_effective": series["all"]["n_effective"],
                "largest_lag": max(row["largest_lag"] for row in tested),
                "ljung_box_p": either_p([row["ljung_box_p"] for row in tested]),
                "largest_lag_as_measured": series["all"].get("largest_lag", np.nan),
                "ljung_box_p_as_measured": series["all"].get("ljung_box_p", np.nan),
                "ljung_box_near_p": either_p([row["ljung_box_near_p"] for row in tested]),
            }
    return sample.trials.join(pd.DataFrame.from_dict(rows, "index"), how="inner")


def _stored_rows(tables: Mapping[str, pd.DataFrame], measure: str) -> list[Row]:
    """Return the rows of this measure's series, if one of the trial's analyses made them."""
    if "dependence" not in tables:
        return []
    table = tables["dependence"]
    own = np.flatnonzero(table["measure"].array == measure)
    cells = {column: table[column].array[own] for column in _STORED} if len(own) else {}
    return [dict(zip(cells, row, strict=True)) for row in zip(*cells.values(), strict=True)]


def _overview(trials: pd.DataFrame, sample: Sample, alpha: float, out: Outcome) -> Outcome:
    """Bonferroni's family is the trials at one set speed, as in the paper; else all trials.

    The sentence rests on each trial's test of neighbours, combined over the trials.
    """
    units = f"{sample.counter}s"
    if trials.empty:
        raise NotAvailable(f"No trial has {MIN_VALUES} {units} in a row whose values vary.")
    family = trials.groupby("speed_level", dropna=False)["trial"].transform("size")
    trials = trials.assign(p_adjusted=np.minimum(trials["ljung_box_p"] * family, 1.0))
    near = trials.dropna(subset="ljung_box_near_p")
    if near.empty:
        raise NotAvailable(f"No trial has enough neighbouring {units}.")
    combined = truncated_product_p(near["ljung_box_near_p"], alpha)
    shown = int((near["ljung_box_near_p"] < alpha).sum())
    summary = {"trials": len(near), "dependent_trials": shown, "p": combined}

    def words(verdicts: Verdicts) -> tuple[str, str]:
        verdict = verdicts["dependence"]
        scope = (
            "Apart from any side difference, "
            if sample.counter == "step"
            else "In at least one leg, "
        )
        scope *= sample.rows["side"].nunique() > 1
        claim = f"{scope}{units} depend on earlier ones"
        if not verdict.clear:
            claim = f"neighbouring {units} show no clear dependence"
        sentence = (
            f"{capitalised(claim)} ({verdict} over all trials; seen in {shown} of "
            f"{counted(len(near), 'trial')}, where chance gives {alpha * len(near):.1f})."
        )
        return sentence, _paper_counts(trials, sample, alpha)

    described = ["participant", "session", "trial", "condition", "speed_m_s", "speed_level"]
    added = trials.columns[len(sample.trials.columns) :]
    rows = {
        "study_dependence": trials[[*described, *added]].to_dict("records"),
        "dependence_tests": [summary],
    }
    return replace(out, rows=rows, claims=(Claim("dependence", combined, summary),), words=words)


def _paper_counts(trials: pd.DataFrame, sample: Sample, alpha: float) -> str:
    within, corrected, measured = (
        int((trials[column] < alpha).sum())
        for column in ("ljung_box_p", "p_adjusted", "ljung_box_p_as_measured")
    )
    text = (
        "The finding tests the two nearest lags. The paper's test over many lags rejects too often "
        f"by chance, and here rejects {counted(within, 'trial')} ({corrected} after Bonferroni)."
    )
    # Left and right strides overlap, which lowers their effective number without any dependence.
    if sample.counter == "step":
        if sample.rows["side"].nunique() > 1:
            text += f" Where a side difference counts as dependence, it rejects {measured}."
        if trials["n_effective"].notna().any():
            share = (trials["n_effective"] / trials["n"]).median()
            text += f" In the median trial, 100 steps count as {100 * share:.0f} independent ones."
    if untested := len(sample.trials) - len(trials):
        text += f" {counted(untested, 'trial')} could not be tested."
    return text


def _regression(trials: pd.DataFrame, predictor: Measure, alpha: float, out: Outcome) -> Outcome:
    """Regress each participant's mean p-value and largest lag: over all trials, then by speed."""
    trials = trials.dropna(subset=predictor.column)
    columns = [predictor.column, P_VALUE.column, LAG.column]
    pooled = trials.groupby("participant", as_index=False)[columns].mean()
    models = {"pooled": pooled}
    if trials["speed_level"].nunique() > 1:
        for level, part in trials.groupby("speed_level"):
            models[str(level)] = part.groupby("participant", as_index=False)[columns].mean()
    rows: list[Row] = []
    untested = []
    for name, people in models.items():
        for response in (P_VALUE, LAG):
            try:
                found = correlation(*people[[predictor.column, response.column]].to_numpy(float).T)
            except NotAvailable as reason:
                if not rows:
                    raise
                untested.append(f" {response.label} ({name}) was not tested. {reason}")
                continue
            key = {"model": name, "response": response.column, "predictor": predictor.column}
            fit = {"r": found.r, "estimate": found.slope.value, "p": found.slope.p}
            rows.append({**key, **fit, "participants": len(people)})
    first = rows[0]
    claim = Claim(predictor.label.lower(), first["p"], first, "dependence_models")

    def words(verdicts: Verdicts) -> tuple[str, str]:
        verdict, way = verdicts[claim.name], "rises" if first["r"] > 0 else "falls"
        sentence = (
            f"The paper's Ljung-Box p-value {way if verdict.clear else 'shows no clear change'} "
            f"with {claim.name} (r = {first['r']:z.2f}, {verdict})."
        )
        return sentence, why_unclear(claim, verdict, alpha) + "".join(untested[:2])

    x, y = pooled[predictor.column], pooled[P_VALUE.column]
    line = line_through_means(x, y, first["estimate"])
    plot = Plot(predictor, P_VALUE, pooled.assign(x=x, y=y, group=""), line)
    return replace(out, rows={"dependence_models": rows}, plot=plot, claims=(claim,), words=words)
