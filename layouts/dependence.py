"""The dependence panel, for any per-step or per-stride measure on any page."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from dash import html
from dash.development.base_component import Component

from gaitdash.figures.dependence import acf_figure, ljung_box_figure, series_figure, trials_figure
from gaitdash.recording.measures import Measure
from gaitdash.recording.passes import longest_trial, of_trial
from gaitdash.stats.dependence import (
    MIN_VALUES,
    SERIES_LABELS,
    Dependence,
    Series,
    Summary,
    analyse,
    describe,
    precise,
)
from gaitdash.stats.dependence.series import included
from gaitdash.stats.dependence.summary import (
    describe_healthy,
    describe_independence,
    describe_other_tests,
    describe_outliers,
    describe_thinning,
    describe_trend,
)
from gaitdash.stats.pooled import summarise
from gaitdash.stats.wording import p_text
from layouts import parts
from layouts.parts.structure import Child
from layouts.view import View


def dependence_panel(view: View, table: pd.DataFrame, measures: Sequence[Measure]) -> Child:
    """Return the whole panel for one of these columns of a steps or strides table.

    The table needs `side`, `excluded`, and `step` with `contact_s` or `stride` with `start_s`.
    With a column `trial` it holds a condition, and the series tested is the open trial's.
    """
    table = view.on_side(table)
    offered = {m.column: m for m in measures if m.column in table and table[m.column].notna().any()}
    if not offered:
        return None
    first, kind = next(iter(offered)), view.passes.kind
    found = summarise(table, offered[view.option("dependence", first, offered)])
    labels = {column: measure.label for column, measure in offered.items()}
    chooser = parts.option_select(view, "dependence", "Measure", labels, first)
    return [
        parts.card(
            f"From {found.unit} to {found.unit}",
            html.P(describe(found, kind)),
            parts.caption(usual) if (usual := describe_healthy(found.measure, kind)) else None,
            actions=chooser if len(offered) > 1 else None,
        ),
        charts(view, table, found),
        details(view, table, found),
    ]


def _one_series(view: View, table: pd.DataFrame, found: Summary) -> tuple[pd.DataFrame, Dependence]:
    """Return the rows and the statistics of the open trial, since trials are never joined."""
    if "trial" not in table and isinstance(found, Dependence):
        return table, found
    own = of_trial(table, view.trial)
    return own, analyse(own, found.measure, found.settings)


def _longest_series(table: pd.DataFrame, found: Summary) -> int:
    own = of_trial(table, longest_trial(table, found.measure.column))
    return int(np.isfinite(included(own, found.measure.column)).sum())


def _names(found: Dependence) -> dict[str, str]:
    """The series on offer, the one that the finding rests on first."""
    if "side_centred" not in found.series:
        side = next((side for side in ("left", "right") if side in found.series), None)
        only_that = side and found.series[side].interval.n == found.main.interval.n
        return {"all": SERIES_LABELS[side] if side and only_that else f"All {found.unit}s"}
    order = ("left", "right", "side_centred", "all") if found.unit == "stride" else SERIES_LABELS
    return {name: SERIES_LABELS[name] for name in order}


def _chosen(view: View, found: Dependence) -> tuple[str, Series]:
    names = _names(found)
    name = view.option("series", next(iter(names)), names)
    return names[name], found.series[name]


def charts(view: View, table: pd.DataFrame, summary: Summary) -> Component:
    """Return the values in order, their autocorrelation, and the Ljung-Box test by lag."""
    if "trial" in table and (most := _longest_series(table, summary)) < MIN_VALUES:
        text = (
            f"Autocorrelation and the Ljung-Box test need {MIN_VALUES} {summary.unit}s in one "
            f"trial, and the longest has {most}. Trials are never joined into one series."
        )
        return parts.chart_card(trials_figure(table, summary), height=280, caption=text)
    own, found = _one_series(view, table, summary)
    label, series = _chosen(view, found)
    if "trial" in table:
        label = f"{view.trial} alone. {label}"
        values = parts.chart_card(trials_figure(table, summary), height=250)
    else:
        shown = found.main if found.unit == "stride" and not view.option("series") else series
        values = parts.chart_card(series_figure(own, found, shown, series), height=250)
    return parts.columns(
        values,
        parts.chart_card(acf_figure(found, series), height=230, caption=label),
        parts.chart_card(ljung_box_figure(found, series), height=230, caption=label),
        widths=(2, 1.1, 1.1),
    )


def details(view: View, every: pd.DataFrame, summary: Summary) -> Component | None:
    """Return each series's numbers, and the chosen one's trend, outliers and thinning cost."""
    table, found = _one_series(view, every, summary)
    pooled = "trial" in every and _longest_series(every, summary) >= MIN_VALUES
    title = "Dependence, trend and outliers" + (f" in {view.trial}" if pooled else "")
    trials = parts.one_trial(view, view.trials)[1] if pooled else None
    if not any(series.tests for series in found.series.values()):
        too_short = parts.caption("This trial is too short to test. Choose another.")
        return parts.card(title, too_short, actions=trials) if pooled else None
    names, measure = _names(found), precise(found.measure, found.main.interval.naive)
    label, series = _chosen(view, found)
    header = [
        "Series",
        f"{found.unit.capitalize()}s",
        "Effective number",
        f"Mean ({measure.display_unit})" if measure.display_unit else "Mean",
        "95% CI",
        "Uncorrected CI",
        "Ljung-Box, 2 lags",
        "Ljung-Box, all lags",
        "Largest lag",
        "Variance ratio R",
    ]
    rows = [[name, *_cells(found.series[key], measure)] for key, name in names.items()]
    remarks = {
        "Independence": f"{describe_independence(found)} {describe_other_tests(found)}".strip(),
        "Trend": describe_trend(found, series, view.passes.kind),
        "Outliers": describe_outliers(found, series, table),
        "Thinning": describe_thinning(found, series),
    }
    about = f"The remarks are on the series “{label}”. " if len(names) > 1 else ""
    chooser = parts.option_select(view, "series", "Series", names, next(iter(names)))
    return parts.card(
        title,
        parts.stack(
            [html.P([html.B(f"{title}. "), text]) for title, text in remarks.items() if text],
            parts.plain_table(header, rows),
            parts.caption(
                f"{about}The confidence interval (CI) allows for "
                f"dependence between {found.unit}s. The effective number is how many independent "
                "ones they are worth: fewer where neighbours are alike, more where they alternate. "
                "The finding rests on the test over 2 lags. The largest lag is the furthest that "
                "leaves the chance band, as one in twenty does by chance. R is Selvitella and "
                "Foster's ratio over all lags; it is too unsteady to base an interval on."
            ),
        ),
        actions=parts.row(trials, chooser if len(names) > 1 else None),
    )


def _cells(series: Series, measure: Measure) -> list[str]:
    mean, tests = series.interval, series.tests
    number = measure.number
    intervals = [
        f"{number(estimate.low)} to {number(estimate.high)}" if math.isfinite(estimate.low) else "–"
        for estimate in (mean, mean.naive)
    ]
    effective = f"{mean.n_effective:.0f}" if math.isfinite(mean.n_effective) else "–"
    tested = ["too few" if mean.sd else "constant", "–", "–", "–"]
    if tests:
        tested = [p_text(tests.near_p), p_text(tests.p), str(tests.largest_lag or "none")]
        tested.append(f"{tests.variance_ratio:.2f}")
    return [str(mean.n), effective, number(mean.value), *intervals, *tested]
