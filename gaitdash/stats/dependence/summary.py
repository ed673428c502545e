"""Dependence as table rows and as plain sentences."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from gaitdash.recording.events import SIDES
from gaitdash.recording.measures import Measure
from gaitdash.stats.dependence.checks import thinning_cost
from gaitdash.stats.dependence.interval import MIN_VALUES, Estimate
from gaitdash.stats.dependence.series import Dependence, Series, Summary
from gaitdash.stats.dependence.sides import SideGap
from gaitdash.stats.wording import amount, p_text
from gaitdash.wording import capitalised, counted, listed, uncapitalised

MEASURES = (
    Measure("n", "Values", digits=0),
    Measure("mean", "Mean", description="In the unit of the row's measure."),
    Measure("sd", "Standard deviation"),
    Measure("ci_low", "95% interval, lower end", description="Allows for dependence."),
    Measure("ci_high", "95% interval, upper end", description="Allows for dependence."),
    Measure("n_effective", "Effective number of values", digits=0),
    Measure("ljung_box_lag", "Ljung-Box lag", digits=0),
    Measure("ljung_box_q", "Ljung-Box statistic", digits=1),
    Measure("ljung_box_p", "Ljung-Box p-value", digits=3),
    Measure("ljung_box_near_p", "Ljung-Box p-value over two lags", digits=3),
    Measure("acf_1", "Autocorrelation at lag 1"),
    Measure("largest_lag", "Largest significant lag", digits=0),
    Measure("variance_ratio", "Variance ratio R", description="Over all sample lags."),
    Measure("naive_ci_low", "Uncorrected 95% interval, lower end"),
    Measure("naive_ci_high", "Uncorrected 95% interval, upper end"),
    Measure("trend_slope", "Trend per place in the series", digits=3),
    Measure("trend_p", "Trend p-value", digits=3, description="Allows for dependence."),
    Measure("trend_naive_p", "Trend p-value by least squares", digits=3),
    Measure("n_outliers", "Outliers by Grubbs's test", digits=0),
    Measure("left_minus_right", "Left minus right"),
    Measure("left_minus_right_p", "Left minus right, p-value", digits=3),
)
"""The numeric columns of the "dependence" table."""

_MIN_FOR_TREND = 20
_COUNTS = ("n", "ljung_box_lag", "largest_lag", "n_outliers")


def dependence_rows(found: Dependence) -> list[dict[str, Any]]:
    """Return a row per series that has values; what could not be tested is absent."""
    rows = []
    for name, series in found.series.items():
        mean, tests = series.interval, series.tests
        row: dict[str, Any] = {
            "measure": found.measure.column,
            "series": name,
            "n": mean.n,
            "mean": mean.value,
            "sd": mean.sd,
            "ci_low": mean.low,
            "ci_high": mean.high,
            "n_effective": mean.n_effective,
            "naive_ci_low": mean.naive.low,
            "naive_ci_high": mean.naive.high,
        }
        if tests:
            row |= {
                "ljung_box_lag": len(tests.acf),
                "ljung_box_q": tests.ljung_box_q[-1],
                "ljung_box_p": tests.p,
                "ljung_box_near_p": tests.near_p,
                "acf_1": tests.acf[0],
                "largest_lag": tests.largest_lag,
                "variance_ratio": tests.variance_ratio,
                "trend_slope": tests.trend.slope.value,
                "trend_p": tests.trend.slope.p,
                "trend_naive_p": tests.trend.naive.p,
                "n_outliers": len(tests.outliers),
            }
        if name == "all" and found.asymmetry:
            gap = found.asymmetry.difference
            row |= {"left_minus_right": gap.value, "left_minus_right_p": gap.p}
        if mean.n:
            rows.append(row)
    return rows


def dependence_table(found: Iterable[Summary]) -> pd.DataFrame:
    """Return the rows of dependence.csv. A summary of several trials is no series, and has none."""
    rows = [row for own in found if isinstance(own, Dependence) for row in dependence_rows(own)]
    columns: dict[str, Any] = {
        name: pd.array([row[name] for row in rows], dtype="str") for name in ("measure", "series")
    }
    for name in (measure.column for measure in MEASURES):
        values = np.array([row.get(name, math.nan) for row in rows], dtype=float)
        columns[name] = pd.array(values, dtype="Int64") if name in _COUNTS else values
    return pd.DataFrame(columns)


def precise(measure: Measure, estimate: Estimate) -> Measure:
    """Return the measure with one more digit if its own would hide the interval."""
    hidden = 0 < estimate.half_width * abs(measure.scale) < 1.5 * 10.0**-measure.digits
    return replace(measure, digits=measure.digits + hidden)


def interval_text(estimate: Estimate, measure: Measure) -> str:
    """Return "95% CI 11.4 to 11.8", or nothing where there is no interval."""
    if not math.isfinite(estimate.half_width):
        return ""
    measure = precise(measure, estimate)
    return f"95% CI {measure.number(estimate.low)} to {measure.number(estimate.high)}"


def describe_mean(found: Summary, label: str = "") -> str:
    mean, measure = found.mean, found.measure
    if not mean.n:
        return f"{label or measure.label} is not available for any included {found.unit}."
    detail = interval_text(mean, measure) or counted(mean.n, found.unit)
    return f"{label or measure.label} {precise(measure, mean).text(mean.value)} ({detail})."


def describe_asymmetry(found: Summary, kind: str, more: str = "") -> str:
    """Compare the sides in a gait of this kind. `more` is a comparative such as "stiffer"."""
    gap = SideGap.of(found, kind)
    if gap is None or math.isnan(gap.p):
        return ""
    clear = gap.p < found.settings.alpha
    return f"{capitalised(gap.clause(more))}." if clear else "Left and right do not differ clearly."


def describe_healthy(measure: Measure, kind: str) -> str:
    """Say what healthy adults show. It is context, and no verdict: speed and size matter too."""
    if not (usual := measure.healthy(kind)):
        return ""
    return f"{usual.source} had {measure.number(usual.low)} to {measure.text(usual.high)}."


def describe_independence(found: Dependence) -> str:
    mean, units = found.main.interval, f"{found.unit}s"
    if not mean.n:
        return ""
    if math.isnan(found.p):
        if mean.n >= MIN_VALUES and found.main.tests is None:
            return f"It does not vary between {units}."
        if mean.n >= MIN_VALUES:
            return f"Testing dependence needs at least {MIN_VALUES} {units} of one leg."
        return (
            "The trial is too short for an interval or a test of dependence, "
            f"which need at least {MIN_VALUES} {units}."
        )
    return _verdict(found)


def _verdict(found: Dependence) -> str:
    """Steps are tested across the legs, so their verdict says nothing of either leg alone."""
    units, p = f"{found.unit}s", p_text(found.p)
    across = found.asymmetry is not None and found.unit == "step"
    legs = found.asymmetry is not None and found.unit == "stride"
    if found.p < found.settings.alpha:
        scope = "Apart from any side difference, " * across + "In at least one leg, " * legs
        return capitalised(f"{scope}{units} depend on earlier ones ({p}).")
    scope = "Within each leg, " * (legs and len(found.tests) == len(SIDES))
    return capitalised(f"{scope}neighbouring {units} show no clear dependence ({p}).")


def describe_other_tests(found: Dependence) -> str:
    """Say why a small p-value in the table does not overturn a verdict of no clear dependence."""
    smallest = {
        name: min(series.tests.p, series.tests.near_p)
        for name, series in found.series.items()
        if series.tests
    }
    measured = smallest.pop("all") if found.asymmetry and "all" in smallest else math.nan
    other, alpha = min(smallest.values(), default=math.nan), found.settings.alpha
    said = [
        f"One test below gives {p_text(other)}, which is weaker evidence than it looks: the table "
        "holds several tests, and the paper's over many lags rejects too often."
    ] * (other < alpha)
    if measured < alpha:
        cause = "a plain difference between the legs" if found.unit == "step" else "their overlap"
        said.append(f"In the {found.unit}s as measured, {cause} counts as dependence.")
    return " ".join(said) if found.p >= alpha else ""


def describe(found: Summary, kind: str, label: str = "", more: str = "") -> str:
    """Return the finding: the mean with the sides, and then a single trial's independence."""
    mean, sides = describe_mean(found, label), describe_asymmetry(found, kind, more)
    if not isinstance(found, Dependence):
        return f"{mean} {sides}".strip()
    first = f"{mean.removesuffix('.')}; {uncapitalised(sides)}" if sides else mean
    return f"{first} {describe_independence(found)}".strip()


def describe_trend(found: Dependence, series: Series, kind: str) -> str:
    if series.tests is None:
        return ""
    if series.interval.n < _MIN_FOR_TREND:
        return f"Testing a trend needs at least {_MIN_FOR_TREND} {found.unit}s."
    trend = series.tests.trend
    change = trend.slope.value * float(np.ptp(np.flatnonzero(np.isfinite(series.values))))
    size = f"{amount(found.measure, abs(change))} from first to last {found.unit}"
    naive = f"{p_text(trend.naive.p)} if {found.unit}s were independent"
    tested = f"{p_text(trend.slope.p)}; {naive}"
    if trend.slope.p < found.settings.alpha:
        # A line's ends lie twice as far apart as the means of its halves.
        limit = found.measure.smallest_change(kind)
        ordinary = limit and abs(change) / 2 <= limit.at(series.interval.value)
        return f"It {'rises' if change > 0 else 'falls'} by {size} ({tested})." + (
            " Healthy people drift as much within a steady trial." if ordinary else ""
        )
    return f"No clear trend: the line {'rises' if change > 0 else 'falls'} by {size} ({tested})."


def describe_outliers(found: Dependence, series: Series, table: pd.DataFrame) -> str:
    """Name the flagged rows of the table that `found` was made from."""
    if series.tests is None:
        return ""
    rows = table.iloc[series.rows[series.tests.outliers]]
    if rows.empty:
        return "Grubbs's test flags none."
    names = (rows["side"].fillna("") + f" {found.unit} " + rows[found.unit].astype(str)).str.strip()
    flagged = listed(names, most=8)
    return f"Grubbs's test flags {flagged}. Flagged {found.unit}s count until you exclude them."


def describe_thinning(found: Dependence, series: Series) -> str:
    if series.tests is None or math.isnan(series.interval.n_effective):
        return ""

    def cost(every: int) -> str:
        thinning = thinning_cost(series.values, series.interval, every)
        percent = 100 * (thinning.width_ratio - 1)
        way = "widen" if percent >= 0 else "narrow"
        return f"{thinning.n} and {way} the interval by {abs(percent):.0f}%"

    sentence = (
        f"Keeping every second {found.unit} would leave {cost(2)}; "
        f"every third would leave {cost(3)}."
    )
    if found.asymmetry and not any(series is found.series[side] for side in SIDES):
        sentence += f" Every second {found.unit} is also one leg only."
    return sentence
