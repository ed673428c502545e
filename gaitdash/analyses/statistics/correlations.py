"""Correlations with speed and body measures (Varma & Trkov 2024), and agreement."""

import math
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from gaitdash.analyses.statistics.outcome import (
    ALL_ALIKE,
    Claim,
    Outcome,
    Plot,
    Row,
    Verdicts,
    attempt,
    line_through_means,
    slope_text,
    why_unclear,
)
from gaitdash.analyses.statistics.study import Sample, Study
from gaitdash.errors import NotAvailable
from gaitdash.numerics import FloatArray
from gaitdash.recording.measures import Measure
from gaitdash.stats.agreement import bland_altman
from gaitdash.stats.dependence import Estimate
from gaitdash.stats.dependence.correlation import varies
from gaitdash.stats.participants import common_slope, own_slopes
from gaitdash.stats.relations import correlation
from gaitdash.wording import counted, uncapitalised

_LEAST_SHARE = 0.1


def correlations(study: Study, sample: Sample) -> list[Outcome]:
    """Correlate between participants and within them, wherever the predictor really varies."""
    found = []
    for column, predictor in study.predictors.items():
        if predictor.column == sample.measure.column or sample.trials[column].isna().all():
            continue
        cells = sample.means(["cell"], [column])
        x, y = cells[column].to_numpy(), cells["y"].to_numpy()
        names, who = np.unique(cells["participant"].to_numpy(), return_inverse=True)
        own_x, own_y = (np.bincount(who, values) / np.bincount(who) for values in (x, y))
        within = float(np.var(x - own_x[who]) / np.var(x)) if varies(x) else 0.0
        title = f"Against {uncapitalised(predictor.label)}"
        work = partial(_correlate, predictor, sample.measure, study.settings.alpha)
        if within > _LEAST_SHARE:
            test = partial(work, _points(names[who], x, y), "within")
            found.append(attempt("correlation", f"{title}, within participants", test))
        if within < 1 - _LEAST_SHARE:
            test = partial(work, _points(names, own_x, own_y), "between")
            found.append(attempt("correlation", title, test))
    return found


def _points(participants: ArrayLike, x: FloatArray, y: FloatArray) -> pd.DataFrame:
    return pd.DataFrame({"participant": participants, "x": x, "y": y, "group": ""})


def _correlate(
    predictor: Measure,
    measure: Measure,
    alpha: float,
    points: pd.DataFrame,
    level: Literal["between", "within"],
    out: Outcome,
) -> Outcome:
    """The correlation within participants gives all one slope, so the sentence tests their own."""
    x, y = points["x"].to_numpy(), points["y"].to_numpy()
    found = correlation(x, y, points["participant"] if level == "within" else None)
    low, high = found.interval
    people = points["participant"].nunique()
    per, step = (
        ("10 cm", 0.1)
        if predictor.unit == "m"
        else (predictor.unit.replace("years", "year") or "unit", 1)
    )
    row: Row = {
        "predictor": predictor.column,
        "predictor_label": predictor.label,
        "level": level,
        "r": found.r,
        "ci_low": low,
        "ci_high": high,
        "estimate": found.slope.value,
        "df": found.slope.df,
        "p": found.slope.p,
        "participants": people,
    }
    slope, counted_in = found.slope, people
    if level == "within":
        slopes = own_slopes(x, y, points["participant"])
        slope, counted_in = (
            common_slope(slopes) if len(slopes) else Estimate(slope.value),
            len(slopes),
        )
        row |= {"mean_slope": slope.value, "p_slopes": slope.p}
    claim = Claim(uncapitalised(predictor.label), slope.p, row, "correlations")

    def words(verdicts: Verdicts) -> tuple[str, str]:
        verdict = verdicts[claim.name]
        sentence = (
            f"{level.capitalize()} {counted(counted_in, 'participant')}, it "
            f"{slope_text(measure, slope.value * step, per, verdict)}; r = {found.r:z.2f}."
        )
        if math.isnan(verdict.p):
            return sentence, "The correlation's own p-value takes every point as a new person." * (
                row["p"] < alpha
            )
        detail = f"The uncorrected 95% interval of r is {low:z.2f} to {high:z.2f}."
        return sentence, detail * math.isfinite(low) + why_unclear(claim, verdict, alpha, ALL_ALIKE)

    plot = Plot(predictor, measure, points, line_through_means(x, y, slope.value))
    return replace(out, rows={"correlations": [row]}, plot=plot, claims=(claim,), words=words)


def agreement(first: Sample, second: Sample) -> Outcome:
    """Bland-Altman on each participant's means per condition, over the steps that have both."""
    title = f"Agreement with “{second.measure.label}”"
    return attempt("agreement", title, partial(_agreement, first, second))


def _agreement(first: Sample, second: Sample, out: Outcome) -> Outcome:
    a, b = first.measure, second.measure
    if (a.unit, first.counter, a.period) != (b.unit, second.counter, None) or not first.counter:
        raise NotAvailable("Agreement needs two measures of the same steps, in the same unit.")
    both = first.rows.merge(second.rows, on=["index", "side", "count"], suffixes=("", "_other"))
    both = both.join(first.trials[["participant", "cell"]], "index")
    cells = both.groupby(["participant", "cell"], as_index=False)[["y", "y_other"]].mean()
    found = bland_altman(cells["y"], cells["y_other"])
    low, high = found.limits
    row = {
        "other": b.column,
        "bias": found.bias,
        "sd": found.sd,
        "limit_low": low,
        "limit_high": high,
        "n": found.n,
        "participants": cells["participant"].nunique(),
    }
    levels = {"Mean difference": found.bias, "Upper 95% limit": high, "Lower 95% limit": low}
    ends = (found.means.min(), found.means.max())
    lines = pd.DataFrame(
        [{"x": x, "y": y, "group": name} for name, y in levels.items() for x in ends]
    )
    points = cells.assign(x=found.means, y=found.differences, group="")
    plot = Plot(replace(a, label="Mean of the two"), replace(a, label="Difference"), points, lines)
    detail = (
        f"The limits are those of {found.n} means, one per participant and condition. "
        f"Single {first.counter}s can differ by more."
    )
    sentence = found.describe(a, b)
    return replace(out, sentence=sentence, detail=detail, rows={"agreement": [row]}, plot=plot)
