"""A measure step by step, its autocorrelation, and the Ljung-Box test by lag."""

import textwrap

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from gaitdash.figures.bands import add_band
from gaitdash.figures.linked import STEP, STRIDE, add_points, positions
from gaitdash.figures.theme import ACCENT, INK, MUTED, WARNING, escape, message_figure, new_figure
from gaitdash.numerics.circular import circular_difference
from gaitdash.recording.measures import Measure
from gaitdash.stats.dependence import MIN_VALUES, Dependence, Series, Summary
from gaitdash.stats.wording import p_text

SMALLEST_P = 1e-6


def wrapped_title(measure: Measure) -> str:
    """Return a measure's name and unit in lines that fit beside a low chart."""
    return "<br>".join(map(escape, textwrap.wrap(measure.title, 26)))


def series_figure(
    table: pd.DataFrame, found: Dependence, series: Series, outliers_of: Series | None = None
) -> go.Figure:
    """Plot the values as measured, with a series's interval, trend and outliers.

    `table` is the one that `found` was made from. `outliers_of` circles another series's outliers.
    """
    measure, counter = found.measure, STEP if found.unit == "step" else STRIDE
    figure = new_figure(f"{measure.label} by {found.unit}", counter, wrapped_title(measure))
    if measure.period:
        table = table.assign(**{measure.column: _unwrapped(table, found)})
    x = table[counter.column].to_numpy(float)
    used = np.flatnonzero(np.isfinite(series.values))
    mean, tests = series.interval, series.tests
    ends = used[[0, -1]] if len(used) else used
    if np.isfinite(mean.half_width):
        low, high = mean.low * measure.scale, mean.high * measure.scale
        add_band(figure, x[series.rows[ends]], low, high, "95% CI of the mean", legendrank=1001)
    add_points(figure, table.iloc[series.rows[series.rows >= 0]], counter, measure, lines=True)
    if tests is None:
        return figure
    figure.add_scatter(
        x=x[series.rows[ends]],
        y=(tests.trend.intercept + tests.trend.slope.value * ends) * measure.scale,
        mode="lines",
        line={"color": INK, "width": 1.2, "dash": "dot"},
        name="Trend",
        hoverinfo="skip",
    )
    judged = outliers_of or series
    if judged.tests and len(flagged := judged.rows[judged.tests.outliers]):
        figure.add_scatter(
            x=x[flagged],
            y=table[measure.column].to_numpy(float)[flagged] * measure.scale,
            mode="markers",
            marker={"symbol": "circle-open", "size": 16, "color": WARNING, "line": {"width": 2}},
            name="Outlier",
            hoverinfo="skip",
        )
    return figure


def trials_figure(table: pd.DataFrame, found: Summary) -> go.Figure:
    """Plot the values of a condition's trials side by side, with the interval of their mean."""
    measure, counter = found.measure, STEP if found.unit == "step" else STRIDE
    figure = new_figure(f"{measure.label} by {found.unit}", counter, wrapped_title(measure))
    if measure.period:
        table = table.assign(**{measure.column: _unwrapped(table, found)})
    if np.isfinite(found.mean.half_width):
        along = positions(table, counter)
        low, high = found.mean.low * measure.scale, found.mean.high * measure.scale
        ends = [along.min() - 1, along.max() + 1]
        add_band(figure, ends, low, high, "95% CI of the mean", legendrank=1001)
    add_points(figure, table, counter, measure)
    return figure


def _unwrapped(table: pd.DataFrame, found: Summary) -> np.ndarray:
    centre, period = found.mean.value, found.measure.period or np.nan
    return centre + circular_difference(table[found.measure.column], centre, period)


def _lag_title(found: Dependence, series: Series) -> str:
    one_leg = any(series is found.series.get(side) for side in ("left", "right"))
    both = "side_centred" in found.series and not one_leg
    named = both or any(side in found.series for side in ("left", "right"))
    return f"Lag ({'steps' if both else 'strides' if named else f'{found.unit}s'})"


def _untested(found: Dependence, series: Series, title: str) -> go.Figure:
    if series.interval.n < MIN_VALUES:
        return message_figure(f"Needs {MIN_VALUES} {found.unit}s; has {series.interval.n}.", title)
    return message_figure("The values do not vary.", title)


def acf_figure(found: Dependence, series: Series) -> go.Figure:
    title, tests = "Autocorrelation", series.tests
    if tests is None:
        return _untested(found, series, title)
    figure = new_figure(title, _lag_title(found, series), "Correlation", showlegend=True)
    lags = np.arange(1, len(tests.acf) + 1)
    add_band(
        figure, [0.4, lags[-1] + 0.6], -tests.band, tests.band, "Expected by chance", zorder=-1
    )
    figure.add_bar(
        x=lags,
        y=tests.acf,
        marker={"color": np.where(np.abs(tests.acf) > tests.band, WARNING, MUTED)},
        hovertemplate="Lag %{x}: %{y:.2f}<extra></extra>",
        showlegend=False,
    )
    reach = min(max(0.5, 1.15 * np.abs(tests.acf).max(), 1.15 * tests.band), 1.05)
    return figure.update_yaxes(range=[-reach, reach], zeroline=True)


def ljung_box_figure(found: Dependence, series: Series) -> go.Figure:
    title, tests, alpha = "Ljung-Box test", series.tests, found.settings.alpha
    if tests is None:
        return _untested(found, series, title)
    figure = new_figure(title, f"Largest {_lag_title(found, series).lower()}", "p-value")
    p = np.maximum(tests.ljung_box_p, SMALLEST_P)
    lags = np.arange(1, len(p) + 1)
    figure.add_scatter(
        x=[0.4, lags[-1] + 0.6],
        y=[alpha, alpha],
        mode="lines",
        line={"color": WARNING, "dash": "dash", "width": 1.2},
        name=f"Dependent below {alpha:g}",
        hoverinfo="skip",
    )
    figure.add_scatter(
        x=lags,
        y=p,
        mode="lines+markers",
        line={"color": ACCENT, "width": 1},
        marker={"size": 5},
        text=[p_text(value) for value in p],
        hovertemplate="Up to lag %{x}: %{text}<extra></extra>",
        showlegend=False,
    )
    figure.update_layout(showlegend=True)
    return p_axis(figure, float(np.nanmin([*p, alpha])))


def p_axis(figure: go.Figure, smallest: float) -> go.Figure:
    """Make the y axis a logarithmic one for p-values, on which the tiniest share the floor."""
    floor = int(np.clip(np.floor(np.log10(max(smallest, SMALLEST_P))), None, -2))
    powers = range(0, floor - 1, -1 if floor > -5 else -2)
    labels = [f"{'≤ ' * (10.0**n <= SMALLEST_P)}{10.0**n:.{-n}f}" for n in powers]
    ticks = [10.0**n for n in powers]
    figure.layout.margin.l = 100 if floor < -3 else 80
    return figure.update_yaxes(
        type="log", range=[floor * 1.08, -0.1 * floor], tickvals=ticks, ticktext=labels
    )
