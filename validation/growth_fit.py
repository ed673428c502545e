"""Fits the growth charts to the real children. `python -m validation.growth_fit` writes them."""

import json
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.polynomial.polynomial import polyfit, polyval
from scipy.optimize import minimize

import gaitdash
from benchmarks.timing import DATA
from gaitdash.analyses.base import TrialRecord
from gaitdash.analyses.growth import charts
from gaitdash.analyses.growth.charts import Chart, Charts, shortness
from gaitdash.analyses.growth.measures import RAW, SCALED, VARIABILITY
from gaitdash.analyses.growth.placing import scaled
from gaitdash.analyses.growth.variability import Variability, series_of, variability
from gaitdash.numerics import FloatArray
from validation.gait_model.fit_norms import by_age

CREDIT = (
    "Fitted to data of Hausdorff et al. 1999 (doi:10.1152/jappl.1999.86.3.1040, PhysioNet), "
    "Pinzone et al. 2014 (doi:10.1016/j.gaitpost.2014.03.185) and A. Gouelle's compilation "
    "(CC BY-SA 4.0, which the unscaled charts of cadence, step length and speed share)."
)
CV = VARIABILITY.column
HAUSDORFF, COMPILATION = "Hausdorff", "Compilation"
SERIES_STRIDES = (2, 3, 5, 10, 25, 60, 100, 150)
_CUTS = 8
_STRIDES_CUT = 60
_CHILDREN_PER_GROUP = 6
"""The compilation gives no counts. With this weight it counts about as much as the largest lab."""
_COMPILED = {
    "cadence_steps_min": ("Cadence (steps/min.)", 1.0),
    "step_length_m": ("Step Length (cm.)", 0.01),
    "speed_m_s": ("Velocity (cm./sec.)", 0.01),
}


@cache
def long_walks() -> list[TrialRecord]:
    table = DATA / "children" / "stride-times" / "trials.csv"
    return gaitdash.analyze(table=table, only="events")._run.records()


@cache
def children() -> pd.DataFrame:
    """Return a row for each child, with its source, age and measures."""
    rows = []
    for walk in long_walks():
        strides, body = walk.tables["strides"], walk.body
        assert body.age_years and body.leg_length_m
        cadence, stride_m, speed = strides[
            ["cadence_steps_min", "stride_length_m", "speed_m_s"]
        ].mean()
        rows.append(
            {"source": HAUSDORFF, "child": walk.participant, "age": body.age_years.value}
            | {CV: variability(series_of(strides)).cv_pct}
            | scaled(cadence, stride_m / 2, speed, body.leg_length_m.value)
        )
    for own in pd.read_csv(DATA / "children" / "pinzone2014-children.csv").to_dict("records"):
        source = f"Pinzone {own['centre']}"
        rows.append(
            {"source": source, "child": f"{source}/{own['child']}", "age": own["age_years"]}
            | scaled(*(own[column] for column in (*_COMPILED, "leg_length_m")))
        )
    return pd.DataFrame(rows)


def cut(durations_s: FloatArray, length: int, start: int) -> list[FloatArray]:
    """Return a visit of some 60 strides or more, in passes of this length three strides apart."""
    firsts = start + (length + 3) * np.arange(-(-_STRIDES_CUT // length))
    return [durations_s[first : first + length] for first in firsts]


def _cuts(walk: TrialRecord) -> Iterator[Variability]:
    """A recording may or may not hold the start of walking, so a quarter of the cuts do."""
    durations_s = walk.tables["strides"]["duration_s"].to_numpy()
    later = np.linspace(30, len(durations_s) - 160, _CUTS * 3 // 4).astype(int)
    for length in SERIES_STRIDES:
        for start in (*[0] * (_CUTS // 4), *later):
            yield variability(cut(durations_s, length, start))


@cache
def _pieces() -> pd.DataFrame:
    return pd.DataFrame(
        (walk.participant, shortness(own.series_strides), own.cv_pct)
        for walk in long_walks()
        for own in _cuts(walk)
    ).set_axis(["child", "shortness", CV], axis="columns")


@cache
def _groups(column: str) -> pd.DataFrame:
    """The youngest adults steady the end of the curves."""
    variable, scale = _COMPILED[column]
    rows = (scale * by_age(variable).loc["normal"]).reset_index().query("age < 30")
    return rows.assign(source=COMPILATION, weight=_CHILDREN_PER_GROUP)


def pace_chart(people: pd.DataFrame, column: str, compiled: bool = True) -> Chart:
    """Fit a normal distribution by maximum likelihood, to single children and to age groups.

    Its SD holds the differences between these sources. A new lab lies further from their mean
    than they do, by twice their variance over their number.
    """
    rows = people[["source", "age"]].assign(mean=people[column], sd=0.0, weight=1)
    is_raw = column in _COMPILED
    rows = pd.concat([rows, _groups(column)]) if is_raw and compiled else rows
    age, mean, sd, weight = rows[["age", "mean", "sd", "weight"]].to_numpy(dtype=float).T
    x, (terms, spread_terms) = np.log(age), (4, 3) if is_raw else (2, 1)
    basis = np.vander(x - x.mean(), terms, increasing=True)

    def curves(p: FloatArray) -> tuple[FloatArray, FloatArray]:
        return np.exp(basis @ p[:terms]), np.exp(basis[:, :spread_terms] @ p[terms:])

    def cost(p: FloatArray) -> float:
        median, spread = curves(p)
        sigma = median * spread
        each = np.log(sigma) + (sd**2 + (mean - median) ** 2) / (2 * sigma**2)
        return float(np.average(each, weights=weight))

    guess = np.zeros(terms + spread_terms)
    guess[:terms], guess[terms] = np.linalg.lstsq(basis, np.log(mean))[0], -2
    median, spread = curves(minimize(cost, guess).x)
    offsets = pd.Series(mean / median - 1).groupby(rows["source"].to_numpy()).mean()
    spread = np.sqrt(spread**2 + 2 * offsets.var() / len(offsets))
    return Chart(
        ages_years=(1.5 if is_raw else 3, charts.ADULT_YEARS),
        skewed=False,
        log_median=_rounded(polyfit(x, np.log(median), terms - 1)),
        log_spread=_rounded(polyfit(x, np.log(spread), spread_terms - 1)),
    )


def variability_charts(people: pd.DataFrame) -> Charts:
    """Fit a straight line on logarithmic axes, and then what cutting the walks short does."""
    people = people.dropna(subset=CV)
    x, y = np.log(people["age"].to_numpy()), np.log(people[CV].to_numpy())
    line = polyfit(x, y, 1)
    variance = np.var(y - polyval(x, line), ddof=2) * (1 + 2 / len(x))
    chart = Chart(
        ages_years=(3, 14),
        skewed=True,
        log_median=_rounded(line),
        log_spread=_rounded(np.log([variance]) / 2),
    )
    pieces = _pieces().merge(people[["child", "age"]])
    short = pieces["shortness"].to_numpy()
    away = np.log(pieces[CV].to_numpy()) - polyval(np.log(pieces["age"].to_numpy()), line)
    shift = polyfit(short, away, [1, 2])
    added = polyfit(short, (away - polyval(short, shift)) ** 2 - variance, [1, 2])
    return Charts(
        credit=CREDIT,
        by_measure={CV: chart},
        short_shift=_rounded(shift),
        short_variance=_rounded(added),
    )


def fit(people: pd.DataFrame) -> Charts:
    found = variability_charts(people)
    paces = {m.column: pace_chart(people, m.column) for m in (*RAW[1:], *SCALED)}
    return found.model_copy(update={"by_measure": found.by_measure | paces})


def _rounded(coefficients: FloatArray) -> tuple[float, ...]:
    return tuple(round(float(value), 5) for value in coefficients)


def main() -> None:
    text = json.dumps(fit(children()).model_dump(), indent=1)
    text = re.sub(r"\[[^][]*\]", lambda row: json.dumps(json.loads(row[0])), text)
    Path(charts.__file__).with_name(charts.FILE_NAME).write_text(text + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
