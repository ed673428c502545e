"""Curves against speed (Varma & Trkov 2024) and against age (Bach 2023)."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from gaitdash.analyses.statistics.columns import AGE, SPEED
from gaitdash.analyses.statistics.models import coefficient_rows
from gaitdash.analyses.statistics.outcome import (
    ALL_ALIKE,
    NOT_TESTED,
    Claim,
    Outcome,
    Plot,
    Row,
    Verdicts,
    attempt,
    mean_text,
    result_row,
    result_text,
    slope_text,
    too_few,
    why_unclear,
)
from gaitdash.analyses.statistics.study import MAX_LEVELS, Sample, Study
from gaitdash.errors import NotAvailable
from gaitdash.recording.measures import Measure
from gaitdash.stats import mixed
from gaitdash.stats.groups import from_f
from gaitdash.stats.participants import (
    MIN_SLOPES,
    common_slope,
    jackknife_p,
    own_slopes,
    uneven_slope,
)
from gaitdash.stats.relations import correlation, saturating_exponential
from gaitdash.stats.wording import amount

_SQUARED = "speed_m_s_squared"
_POOR_FIT = 0.3
_MIN_FOR_A_CURVE = 5
_LEAST_SHARE = 0.01


def curves(study: Study, sample: Sample) -> list[Outcome]:
    alpha, found = study.settings.alpha, []
    if sample.measure.column != SPEED.column:
        work = partial(_speed_curve, sample, alpha)
        found.append(attempt("curves", "Straight or curved with speed", work))
    found.append(attempt("curves", "Age and condition", partial(_age_model, sample, alpha)))
    visits = sample.trials.assign(condition=sample.trials["condition"].fillna(""))
    for condition, trials in visits.groupby("condition", sort=False):
        title = "Saturation with age" + (
            f": {condition}" if visits["condition"].nunique() > 1 else ""
        )
        work = partial(_saturation, replace(sample, trials=trials), str(condition))
        found.append(attempt("curves", title, work))
    return found


def _speed_curve(sample: Sample, alpha: float, out: Outcome) -> Outcome:
    """Compare by BIC, as Varma and Trkov (2024) do, but with an intercept per participant.

    BIC often prefers a parabola by chance, so the sentence also asks for a clear squared term.
    """
    cells = sample.means(["cell"], [SPEED.column])
    speed = cells[SPEED.column]
    if sample.trials["speed_level"].nunique() in (1, 2) or speed.nunique() < 3:
        raise NotAvailable("A curve needs at least 3 different speeds.")
    design = pd.DataFrame({"speed_m_s": speed, _SQUARED: speed**2})
    designs = {"linear": design[["speed_m_s"]], "quadratic": design}
    grid = np.linspace(speed.min(), speed.max(), 40)
    bic, rows, lines, explained = {}, [], [], {}
    for name, columns in designs.items():
        bic[name] = mixed.fit(cells["y"], columns, cells["participant"], reml=False).bic
        model = mixed.fit(cells["y"], columns, cells["participant"])
        explained[name] = model.r_squared
        rows += [{"model": name, **row, "bic": bic[name]} for row in coefficient_rows(model)]
        y = np.polynomial.polynomial.polyval(grid, model.coefficients)
        lines.append(pd.DataFrame({"x": grid, "y": y, "group": name.capitalize()}))
    best = min(bic, key=lambda name: bic[name])
    rows = [{**row, "chosen": row["model"] == best} for row in rows]
    p = jackknife_p(model, cells["y"], design, cells["participant"], [_SQUARED])
    claim = Claim("the curvature", p, rows[-1], "curves")

    def words(verdicts: Verdicts) -> tuple[str, str]:
        verdict, gap = verdicts[claim.name], abs(bic["linear"] - bic["quadratic"])
        shares = f"{explained['quadratic']:.0%} of the variance, and a straight line"
        shares += f" {explained['linear']:.0%}"
        if math.isnan(verdict.p):
            sentence = "There are too few participants to test a curvature."
        elif not verdict.clear:
            sentence = f"It shows no clear curvature ({verdict})."
        elif best == "linear":
            sentence = f"It curves slightly ({verdict}), but a straight line fits about as well."
        else:
            sentence = f"A quadratic curve fits better than a straight line ({verdict})."
        detail = f"The Bayesian information criterion is {gap:.1f} lower for the {best} model"
        doubted = best == "quadratic" and not verdict.clear
        detail += ", which chance or a few participants can bring about." if doubted else "."
        detail += "" if doubted else why_unclear(claim, verdict, alpha, ALL_ALIKE)
        return f"{sentence} The curve explains {shares}.", detail

    plot = Plot(SPEED, sample.measure, cells.assign(x=speed, group=""), pd.concat(lines))
    return replace(out, rows={"speed_curves": rows}, plot=plot, claims=(claim,), words=words)


def _age_model(sample: Sample, alpha: float, out: Outcome) -> Outcome:
    """Age is centred and conditions sum to zero, so each main effect is an average one."""
    trials = sample.trials.dropna(subset=AGE.column)
    if trials.empty:
        raise NotAvailable("No ages were given.")
    trials = trials.assign(condition=trials["condition"].fillna("no condition"))
    people = trials.groupby("condition", sort=False)["participant"].nunique()
    levels = list(people.index[people >= 3])
    if not 0 < len(levels) <= MAX_LEVELS:
        raise NotAvailable(f"It needs 1 to {MAX_LEVELS} conditions with 3 or more participants.")
    cells = replace(sample, trials=trials[trials["condition"].isin(levels)]).means(
        ["session_key", "condition"], [AGE.column]
    )

    def design(age: pd.Series, condition: pd.Series) -> pd.DataFrame:
        columns = {"age": age - cells[AGE.column].mean()}
        for index, level in enumerate(levels[:-1]):
            columns[f"c{index}"] = (condition == level) * 1.0 - (condition == levels[-1])
            columns[f"x{index}"] = columns["age"] * columns[f"c{index}"]
        return pd.DataFrame(columns)

    columns = design(cells[AGE.column], cells["condition"])
    model = mixed.fit(cells["y"], columns, cells["participant"])
    method = "mixed model" if model.mixed else "least squares"
    # With one visit each and two conditions, nobody has more than one difference of their own.
    repeats = len(levels) > 2 or cells.duplicated(["participant", "condition"]).any()
    tests, claims = {}, []
    for name, prefix in (("age", "age"), ("condition", "c"), ("age x condition", "x")):
        if terms := [term for term in model.terms if term.startswith(prefix)]:
            tests[name] = test = from_f(method, model.test(terms))
            p = test.p
            if repeats and model.mixed:
                p = jackknife_p(model, cells["y"], columns, cells["participant"], terms)
            row = {"term": name, **result_row(test), "participants": model.participants}
            claims.append(Claim(name, p, row, "curves"))
    slope, rows = model.estimate("age"), [claim.row for claim in claims]
    rows[0] |= {"estimate": slope.value, "se": slope.se}

    def words(verdicts: Verdicts) -> tuple[str, str]:
        sentence = (
            f"With age, it {slope_text(sample.measure, slope.value, 'year', verdicts['age'])}."
        )
        if verdicts["age"].clear:
            sentence += _unlike_between(cells, slope.value, sample.measure)
        if len(levels) > 1 and not math.isnan(verdicts["condition"].p):
            differ, cross = (
                f"{'differ' if verdicts[name].clear else 'do not differ clearly'} "
                f"({result_text(tests[name], verdicts[name])})"
                for name in ("condition", "age x condition")
            )
            sentence += f" Conditions {differ}, and their slopes with age {cross}."
        detail = f"Age has a partial eta squared of {tests['age'].effect:.2f}."
        detail += "".join(why_unclear(c, verdicts[c.name], alpha, ALL_ALIKE) for c in claims)
        return sentence, detail + too_few(list(people.index[people < 3]), 3)

    ends = cells.groupby("condition")[AGE.column].agg(["min", "max"]).stack().reset_index(name="x")
    y = model.coefficients[0] + design(ends["x"], ends["condition"]) @ model.coefficients[1:]
    points = cells.assign(x=cells[AGE.column], group=cells["condition"] if len(levels) > 1 else "")
    lines = ends.assign(y=y, group=ends["condition"] if len(levels) > 1 else "")
    plot = Plot(AGE, sample.measure, points, lines)
    return replace(out, rows={"age_models": rows}, plot=plot, claims=tuple(claims), words=words)


def _unlike_between(cells: pd.DataFrame, slope: float, measure: Measure) -> str:
    """Warn, led by a space, where older participants do not bear out the change between visits."""
    by_person = cells.groupby("participant")[[AGE.column, "y"]]
    if by_person.nunique()[AGE.column].max() < 2:
        return ""
    try:
        between = correlation(*by_person.mean().to_numpy(float).T).slope
    except NotAvailable:
        return ""
    if between.low <= slope <= between.high:
        return ""
    return (
        f" That comes from the participants' own visits. Between participants the slope is "
        f"{amount(measure, between.value)} per year, so the cause may be something other than age."
    )


def _saturation(sample: Sample, condition: str, out: Outcome) -> Outcome:
    """Each visit is a point. The test of the curve counts each participant once."""
    visits = sample.means(["session_key"], [AGE.column])
    age, measure = visits[AGE.column].to_numpy(), sample.measure
    curve = saturating_exponential(age, visits["y"].to_numpy())
    youngest = curve.plateau + curve.gap
    row: Row = {
        "condition": condition,
        "plateau": curve.plateau,
        "youngest_value": youngest,
        "youngest_years": curve.start,
        "time_constant_years": curve.time_constant,
        "adjusted_r_squared": curve.adjusted_r_squared,
        "n": len(visits),
        "participants": visits["participant"].nunique(),
    }
    claim = Claim("age", _curve_p(visits, curve.gap), row, "curves")

    def words(verdicts: Verdicts) -> tuple[str, str]:
        verdict, fit = verdicts["age"], f"adjusted R² {curve.adjusted_r_squared:z.2f}"
        course = (
            f"goes from {mean_text(measure, youngest)} at {curve.start:.3g} years toward "
            f"{mean_text(measure, curve.plateau)}, with a time constant of "
            f"{curve.time_constant:.1f} years"
        )
        if verdict.clear:
            loosely = " The values scatter widely about that curve."
            return f"It {course} ({fit}, {verdict}).", loosely * (
                row["adjusted_r_squared"] < _POOR_FIT
            )
        if math.isnan(verdict.p):
            sentence = f"{NOT_TESTED}It needs {_MIN_FOR_A_CURVE} participants of different ages, "
            sentence += f"or {MIN_SLOPES} who were followed over visits."
        else:
            sentence = f"A saturating curve shows no clear change with age ({fit}, {verdict})."
        return sentence, f"The curve drawn {course}."

    grid = np.linspace(age.min(), age.max(), 80)
    line = pd.DataFrame({"x": grid, "y": curve(grid), "group": ""})
    plot = Plot(AGE, measure, visits.assign(x=age, group=""), line)
    return replace(out, rows={"age_curves": [row]}, plot=plot, claims=(claim,), words=words)


def _curve_p(visits: pd.DataFrame, gap: float) -> float:
    """Test a curve whose shape comes from the ages alone: the fitted one bends to any outlier.

    Where the curve mostly runs through their own visits, each gives a slope on it; else a mean.
    """
    since = visits[AGE.column] - visits[AGE.column].min()
    visits = visits.assign(x=np.exp(-since / since[since > 0].median()))
    by_person = visits.groupby("participant")[["x", "y"]]
    slopes = own_slopes(visits["x"], visits["y"], visits["participant"])
    between = by_person.transform("mean")["x"].var() / visits["x"].var()
    if between < 0.5 and len(slopes) >= MIN_SLOPES:
        slope = common_slope(slopes)
    elif len(people := by_person.mean()) >= _MIN_FOR_A_CURVE and between > _LEAST_SHARE:
        slope = uneven_slope(people["x"].to_numpy(), people["y"].to_numpy())
    else:
        return math.nan
    return slope.p if slope.value * gap > 0 else 1.0
