"""Each stride's burst width and centre of activity."""

from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from gaitdash.analyses.synergies import Synergies
from gaitdash.analyses.synergies.tables import COA, FWHM, MAIN_FWHM
from gaitdash.figures.keys import stride_keys
from gaitdash.figures.linked import LINKED_POINTS
from gaitdash.figures.synergies.parts import Legs, function_text, most_synergies
from gaitdash.figures.theme import (
    AXIS,
    GRID,
    INK,
    PAPER,
    SIDE_COLOURS,
    SIDE_NAMES,
    TITLE_HEIGHT_PX,
    escape,
    hover_value,
    new_figure,
    side_marker,
    translucent,
)
from gaitdash.numerics import FloatArray

_HUB = 1.0


def width_figure(legs: Legs, main_peak: bool = False) -> go.Figure:
    """Return each stride's full width at half maximum, over a box per synergy and leg."""
    measure = MAIN_FWHM if main_peak else FWHM
    figure = new_figure(
        "Burst width per stride (FWHM)", "Synergy", measure, dragmode="lasso", height=380
    )
    for shift, (side, leg) in zip(_shifts(legs), legs.items(), strict=True):
        found = leg.synergies
        widths = (found.main_peak_fwhm_pct if main_peak else found.fwhm_pct)[found.cycles.used]
        places = np.broadcast_to(np.arange(1, found.number + 1) + shift, widths.shape)
        figure.add_box(
            x=places.ravel(),
            y=widths.ravel(),
            width=0.3,
            boxpoints=False,
            line={"color": SIDE_COLOURS[side], "width": 1},
            fillcolor=translucent(SIDE_COLOURS[side], 0.1),
            hoverinfo="skip",
            legendgroup=SIDE_NAMES[side],
            showlegend=False,
        )
        figure.add_scatter(
            x=(places + np.linspace(-0.1, 0.1, len(widths))[:, None]).ravel(),
            y=widths.ravel(),
            hovertemplate=f"%{{text}}<br>{hover_value(measure)}<extra></extra>",
            **_stride_points(found),
        )
    numbers = range(1, most_synergies(legs) + 1)
    names = [f"{k}<br>{function_text(legs, k - 1).replace(' ', '<br>', 1)}" for k in numbers]
    figure.update_xaxes(
        tickvals=list(numbers), ticktext=names, tickangle=0, range=[0.5, len(numbers) + 0.5]
    )
    return figure.update_yaxes(rangemode="tozero")


def centre_figure(legs: Legs) -> go.Figure:
    """Return a polar plot of the gait cycle: a ring per synergy, with each stride's centre on it.

    It is drawn on plain axes, since only those take part in linked selection.
    """
    figure = new_figure("Centre of activity per stride (CoA)", dragmode="lasso")
    for shift, (side, leg) in zip(_shifts(legs), legs.items(), strict=True):
        found = leg.synergies
        centres = found.coa_pct[found.cycles.used]
        rings = np.arange(1, found.number + 1) + _HUB + shift
        points = _stride_points(found)
        points["text"] = [
            f"{text}<br>{COA.label}: {COA.text(value)}"
            for text, value in zip(points["text"], centres.ravel(), strict=True)
        ]
        figure.add_scatter(
            **_on_clock(rings, centres), hovertemplate="%{text}<extra></extra>", **points
        )
        figure.add_scatter(
            **_on_clock(rings, found.mean_coa_pct),
            mode="markers",
            marker=side_marker(side, size=10, line={"color": INK, "width": 1.5}),
            text=[COA.text(value) for value in found.mean_coa_pct],
            hovertemplate=f"{SIDE_NAMES[side]}, circular mean<br>%{{text}}<extra></extra>",
            name=f"{SIDE_NAMES[side]}, mean" if side else "Mean",
        )
    return _with_dial(figure, most_synergies(legs))


def _on_clock(radius: FloatArray, cycle_pct: ArrayLike) -> dict[str, list[float]]:
    """Return x and y, with initial contact at the top and the cycle running clockwise."""
    angle = np.asarray(cycle_pct) * np.pi / 50
    return {
        "x": np.ravel(radius * np.sin(angle)).round(3).tolist(),
        "y": np.ravel(radius * np.cos(angle)).round(3).tolist(),
    }


def _with_dial(figure: go.Figure, number: int) -> go.Figure:
    rim = number + _HUB + 0.5
    shapes: list[dict[str, Any]] = []
    labels = []
    for ring in range(1, number + 1):
        r = ring + _HUB
        shapes.append({"type": "circle", "x0": -r, "x1": r, "y0": -r, "y1": r, "line_color": AXIS})
        labels.append({"x": 0, "y": -r, "text": str(ring), "bgcolor": PAPER})
    for mark in range(0, 100, 10):
        x, y = _on_clock(np.array([_HUB + 0.5, rim, 1.12 * rim]), mark).values()
        spoke = {"x0": x[0], "x1": x[1], "y0": y[0], "y1": y[1]}
        shapes.append({"type": "line", **spoke, "line_color": GRID})
        labels.append({"x": x[2], "y": y[2], "text": f"{mark}%" if mark else "Initial contact"})
    labels.append({"x": 0, "y": 0, "text": "Synergy"})
    axis = {"visible": False, "range": [-1.22 * rim, 1.22 * rim]}
    return figure.update_layout(
        xaxis=axis,
        yaxis={**axis, "scaleanchor": "x"},
        shapes=[{**shape, "layer": "below"} for shape in shapes],
        annotations=labels,
        legend={"orientation": "v", "y": 1, "yanchor": "top"},
        margin={"l": 8, "r": 8, "b": 8, "t": 8 + TITLE_HEIGHT_PX},
        height=380,
    )


def _shifts(legs: Legs) -> list[float]:
    return list(0.36 * (np.arange(len(legs)) - (len(legs) - 1) / 2))


def _stride_points(found: Synergies) -> dict[str, Any]:
    """Return what makes the flattened (strides used, synergies) a trace of linked points."""
    strides, name = found.cycles.strides[found.cycles.used], SIDE_NAMES[found.cycles.side]
    pooled = strides["trial"].nunique() > 1
    return {
        "mode": "markers",
        "marker": side_marker(found.cycles.side, size=6, opacity=0.6),
        "customdata": [key for key in stride_keys(strides) for _ in range(found.number)],
        "meta": LINKED_POINTS,
        "text": [
            f"{escape(trial) + ', ' if pooled else ''}{name}, stride {stride}<br>{found.title(k)}"
            for trial, stride in zip(strides["trial"], strides["stride"], strict=True)
            for k in range(found.number)
        ],
        "name": name,
        "legendgroup": name,
    }
