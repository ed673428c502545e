"""Traces that take part in linked selection.

The browser finds them by `meta.link`, and does all highlighting itself:

- "points": a scatter or bar trace whose `customdata` (or its first column) holds stride keys;
- "curves": one line trace of equally long curves, each closed by a gap, with `meta.keys`.
"""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from gaitdash.figures.bands import add_band
from gaitdash.figures.keys import stride_keys
from gaitdash.figures.theme import (
    GRID,
    SIDE_COLOURS,
    SIDE_DASHES,
    SIDE_NAMES,
    SIDE_SYMBOLS,
    escape,
    hover_value,
    side_marker,
    translucent,
)
from gaitdash.numerics import BoolArray, FloatArray
from gaitdash.recording.measures import Measure
from gaitdash.wording import short_names

LINKED_POINTS = {"link": "points"}
"""The `meta` of a hand-made trace whose `customdata` holds stride keys."""

STEP = Measure("step", "Step", digits=0)
STRIDE = Measure("stride", "Stride", digits=0)
CYCLE = Measure("cycle_pct", "Gait cycle", "%", digits=0)
STANCE = Measure("stance_pct", "Stance", "%", digits=0)
TIME = Measure("time_s", "Time", "s")

WEBGL_FROM_POINTS = 4_000
MOST_CURVES = 400
_GAP_SHARE = 0.08
_FEW_TO_COUNT = 8
"""Below this, Plotly would put ticks between whole steps."""


def add_points(
    figure: go.Figure,
    table: pd.DataFrame,
    x: Measure,
    y: Measure,
    *,
    lines: bool = False,
    row: int | None = None,
    col: int | None = None,
) -> None:
    """Plot two columns of a steps or strides table, scaled for display, with a trace per side.

    Excluded rows are drawn hollow. Against `STEP` or `STRIDE`, several trials lie side by side.
    """
    along = positions(table, x)
    side_by_side = x in (STEP, STRIDE) and "trial" in table
    for side, rows in table.groupby(table["side"].fillna(""), sort=True):
        name, symbol = SIDE_NAMES[str(side)], SIDE_SYMBOLS[str(side)]
        excluded = _excluded(rows)
        marker = side_marker(str(side))
        if excluded.any():
            marker["symbol"] = np.where(excluded, f"{symbol}-open", symbol)
        trace = {
            "type": "scattergl" if len(table) >= WEBGL_FROM_POINTS else "scatter",
            "x": along[table["side"].fillna("") == side].to_numpy(),
            "y": rows[y.column].to_numpy(dtype=float) * y.scale,
            "mode": "lines+markers" if lines and not side_by_side else "markers",
            "marker": marker,
            "line": {"color": translucent(SIDE_COLOURS[str(side)], 0.35), "width": 1},
            "customdata": stride_keys(rows),
            "meta": LINKED_POINTS,
            "text": _row_names(rows, name),
            "hovertemplate": "<br>".join(["%{text}", *_hover_lines(x, y)]) + "<extra></extra>",
            **legend_entry(figure, name),
        }
        figure.add_trace(trace, row=row, col=col)
    if side_by_side and len(table):
        figure.update_xaxes(_trial_axis(along, table["trial"], x), row=row, col=col)
    elif x in (STEP, STRIDE) and table[x.column].max() < _FEW_TO_COUNT:
        figure.update_xaxes(dtick=1, row=row, col=col)
    figure.layout.dragmode = "lasso"


def positions(table: pd.DataFrame, x: Measure) -> pd.Series:
    """Return each row's place on an axis. Each trial's steps or strides follow the last's."""
    values = table[x.column].astype(float) * x.scale
    if x not in (STEP, STRIDE) or "trial" not in table:
        return values
    widths = values.groupby(table["trial"], sort=False).max()
    widths += max(1.0, _GAP_SHARE * widths.mean())
    return values + table["trial"].map(widths.cumsum() - widths)


def _trial_axis(along: pd.Series, trials: pd.Series, counter: Measure) -> dict[str, Any]:
    """Name each trial under its middle, and part it from the next by a line."""
    ends = along.groupby(trials, sort=False).agg(["min", "max"])
    first, last = ends["min"].to_numpy(), ends["max"].to_numpy()
    return {
        "title": {"text": f"Trial, {counter.label.lower()} by {counter.label.lower()}"},
        "tickvals": (first + last) / 2,
        "ticktext": [escape(name) for name in short_names(list(ends.index))],
        "range": [first[0] - 1, last[-1] + 1],
        "showgrid": False,
        "ticks": "",
        "minor": {"tickvals": (last[:-1] + first[1:]) / 2, "showgrid": True, "gridcolor": GRID},
    }


def add_curves(
    figure: go.Figure,
    table: pd.DataFrame,
    curves: FloatArray,
    x: ArrayLike | None = None,
    *,
    y: Measure | None = None,
    mean: bool = True,
    row: int | None = None,
    col: int | None = None,
) -> None:
    """Draw a faint curve per row of a steps or strides table, and each side's mean and SD.

    `curves` has shape (rows, points), and is scaled for display if `y` is given. `x` is 0 to
    100 by default; give it the shape of `curves` for loops, which get a mean but no band.
    Excluded rows are left out.
    """
    values = np.asarray(curves, dtype=float) * (y.scale if y else 1.0)
    along = np.linspace(0, 100, values.shape[1]) if x is None else np.asarray(x, dtype=float)
    sides = table["side"].fillna("").to_numpy()
    usable = ~_excluded(table) & np.isfinite(values).any(axis=1)
    for side in sorted(set(sides[usable])):
        chosen = usable & (sides == side)
        add_curve_group(
            figure,
            stride_keys(table[chosen]),
            values[chosen],
            along if along.ndim == 1 else along[chosen],
            name=SIDE_NAMES[side],
            colour=SIDE_COLOURS[side],
            dash=SIDE_DASHES[side],
            y=y,
            mean=mean,
            row=row,
            col=col,
        )


def add_curve_group(
    figure: go.Figure,
    keys: Sequence[str],
    curves: FloatArray,
    x: FloatArray,
    *,
    name: str,
    colour: str,
    dash: str = "solid",
    y: Measure | None = None,
    mean: bool = True,
    row: int | None = None,
    col: int | None = None,
) -> None:
    """Draw one group of curves, already scaled, as a single trace.

    Past `MOST_CURVES`, an even sample is drawn and the legend says so. Mean and SD use them all.
    """
    name = escape(name)
    entry = legend_entry(figure, name)
    if len(keys) > MOST_CURVES:
        entry["name"] = f"{name} ({MOST_CURVES} of {len(keys):,} drawn)"
    every = strides_trace(keys, curves, x, colour, dash, faint=mean) | entry
    if not mean:
        figure.add_trace(every, row=row, col=col)
        return
    figure.add_trace(every | {"showlegend": False}, row=row, col=col)
    with warnings.catch_warnings():
        # A point that no curve, or only one, has measured is meant to give NaN.
        warnings.simplefilter("ignore", RuntimeWarning)
        centre, spread = np.nanmean(curves, axis=0), np.nanstd(curves, axis=0, ddof=1)
        centre_x = x if x.ndim == 1 else np.nanmean(x, axis=0)
    if x.ndim == 1 and len(keys) > 1:
        low, high, shade = centre - spread, centre + spread, translucent(colour, 0.14)
        add_band(figure, x, low, high, colour=shade, row=row, col=col, legendgroup=name)
    value = hover_value(y) if y else "%{y:.3~g}"
    average = {
        "type": "scatter",
        "x": centre_x,
        "y": centre,
        "mode": "lines",
        "line": {"color": colour, "dash": dash, "width": 2.2},
        "hovertemplate": f"{name}, mean of {len(keys)}<br>{value}<extra></extra>",
        **entry,
    }
    figure.add_trace(average, row=row, col=col)


def strides_trace(
    keys: Sequence[str],
    curves: FloatArray,
    x: FloatArray,
    colour: str,
    dash: str,
    most: int = MOST_CURVES,
    *,
    faint: bool = True,
) -> dict[str, Any]:
    """Return one linked trace of these curves, or of an even sample of `most` of them."""
    drawn = np.linspace(0, len(keys) - 1, min(len(keys), most)).round().astype(int)
    opacity = np.clip(1.2 / np.sqrt(max(len(drawn), 1)), *((0.05, 0.4) if faint else (0.4, 0.9)))
    line = {"color": translucent(colour, round(float(opacity), 2)), "width": 1}
    return {
        "type": "scatter",
        "x": _joined(np.broadcast_to(x, curves.shape)[drawn]),
        "y": _joined(curves[drawn]),
        "mode": "lines",
        "line": line if faint else line | {"dash": dash},
        "meta": {
            "link": "curves",
            "keys": [keys[i] for i in drawn],
            "colour": colour,
            "dash": dash,
        },
        "hoverinfo": "none",
    }


def link_time_axis(figure: go.Figure, table: pd.DataFrame) -> None:
    """Shade the selected steps or strides on a figure whose x axes are the trial's time."""
    start, end = ("contact_s", "off_s") if "contact_s" in table else ("start_s", "end_s")
    spans = zip(stride_keys(table), table[start].round(3), table[end].round(3), strict=True)
    figure.layout.meta = {"spans": [list(span) for span in spans]}


def _excluded(table: pd.DataFrame) -> BoolArray:
    if "excluded" not in table:
        return np.zeros(len(table), dtype=bool)
    return table["excluded"].to_numpy(dtype=bool)


def legend_entry(figure: go.Figure, name: str) -> dict[str, Any]:
    """List a group once, however many subplots show it."""
    listed = any(trace.legendgroup == name and trace.showlegend for trace in figure.data)
    return {"name": name, "legendgroup": name, "showlegend": not listed}


def _row_names(rows: pd.DataFrame, side_name: str) -> list[str]:
    unit = next((column for column in ("step", "stride") if column in rows), None)
    names = [f"{side_name}, {unit} {n}" for n in rows[unit]] if unit else [side_name] * len(rows)
    if "trial" in rows:
        names = [f"{escape(t)}<br>{name}" for t, name in zip(rows["trial"], names, strict=True)]
    return [
        f"{name} (excluded)" if excluded else name
        for name, excluded in zip(names, _excluded(rows), strict=True)
    ]


def _hover_lines(x: Measure, y: Measure) -> list[str]:
    counted = x.column in ("step", "stride")
    return [hover_value(y)] if counted else [hover_value(x, "x"), hover_value(y)]


def _joined(curves: FloatArray) -> np.ndarray:
    gaps = np.full((len(curves), 1), np.nan)
    return np.hstack([curves, gaps]).astype(np.float32).ravel()
