"""One measure of a participant against the dates of their visits."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from textwrap import wrap
from typing import Any

import plotly.graph_objects as go

from gaitdash.figures.linked import legend_entry
from gaitdash.figures.theme import (
    SIDE_COLOURS,
    SIDE_NAMES,
    escape,
    new_subplots,
    side_line,
    side_marker,
)
from gaitdash.pipeline.visit_means import SideMean
from gaitdash.recording.measures import Measure
from gaitdash.wording import counted

_SHIFTS = {"left": -0.5, "right": 0.5, "": 0.0}
_LEAST_SPAN = timedelta(days=6)
_HEIGHT_PX = 330


@dataclass(frozen=True)
class VisitPoint:
    """`moment` is None without a clear date. `lines` describe the visit, the first naming it."""

    moment: datetime | None
    lines: tuple[str, ...]
    sides: Mapping[str, SideMean]


def mean_text(mean: SideMean, measure: Measure) -> str:
    """Return "61.2 (59.8 to 62.6)", or the mean alone where it has no interval."""
    if not math.isfinite(mean.ci_low):
        return measure.number(mean.mean)
    if measure.number(mean.ci_low) == measure.number(mean.ci_high):
        measure = replace(measure, digits=measure.digits + 1)
    low, high = map(measure.number, (mean.ci_low, mean.ci_high))
    return f"{measure.number(mean.mean)} ({low} to {high})"


def count_text(mean: SideMean) -> str:
    return f"{mean.n_strides:,} in {counted(mean.n_trials, 'trial')}"


def over_time_figure(points: Sequence[VisitPoint], measure: Measure, *, joined: bool) -> go.Figure:
    """Return each side's means with their intervals. Undated visits stand apart, off the axis."""
    dated = [point for point in points if point.moment]
    undated = [point for point in points if not point.moment]
    panels = [own for own in (dated, undated) if own]
    widths = [max(len(dated), 2 * len(undated)), len(undated)] if dated and undated else None
    figure = new_subplots(
        f"{measure.label} by visit",
        cols=len(panels),
        shared_yaxes=True,
        column_widths=widths,
        horizontal_spacing=0.04,
    )
    for col, own in enumerate(panels, start=1):
        places, step, axis = _on_dates(own) if own is dated else _in_order(own)
        figure.update_xaxes(axis, col=col)
        for side, shift in _SHIFTS.items():
            if having := [(x, p) for x, p in zip(places, own, strict=True) if side in p.sides]:
                trace = _trace([point for _, point in having], side, measure)
                trace.update(
                    x=[x + shift * step for x, _ in having],
                    mode="lines+markers" if joined and own is dated else "markers",
                    **legend_entry(figure, SIDE_NAMES[side]),
                )
                figure.add_trace(trace, row=1, col=col)
    figure.update_yaxes(title_text="<br>".join(map(escape, wrap(measure.title, 38))), col=1)
    return figure.update_layout(height=_HEIGHT_PX)


def _on_dates(points: Sequence[VisitPoint]) -> tuple[list[Any], Any, dict[str, Any]]:
    """Sides, and visits of one day, are set a little apart so that none hides another."""
    days = [datetime.combine(p.moment.date(), datetime.min.time()) for p in points if p.moment]
    first, last = min(days), max(days)
    span = max(last - first, _LEAST_SPAN)
    step, middle = (0.01 if last > first else 0.04) * span, first + (last - first) / 2
    places = [
        day + 3 * step * (days[:index].count(day) - (days.count(day) - 1) / 2)
        for index, day in enumerate(days)
    ]
    half = 0.55 * span + 1.5 * step * (max(map(days.count, days)) - 1)
    axis = {"type": "date", "range": [middle - half, middle + half], "title_text": "Visit date"}
    ticks: list[datetime] = []
    for day in days:
        ticks += [day] * (not ticks or day - ticks[-1] > 0.11 * span)
    return places, step, axis | {"tickvals": ticks, "tickformat": "%-d %b %Y"}


def _in_order(points: Sequence[VisitPoint]) -> tuple[list[Any], Any, dict[str, Any]]:
    places = list(range(len(points)))
    axis = {
        "range": [-0.5, len(points) - 0.5],
        "tickvals": places,
        "ticktext": [escape(_short(point.lines[0])) for point in points],
        "title_text": "Visits without a date",
    }
    return places, 0.08, axis


def _short(name: str) -> str:
    return name if len(name) <= 24 else f"{name[:23]}…"


def _trace(points: Sequence[VisitPoint], side: str, measure: Measure) -> go.Scatter:
    means = [point.sides[side] for point in points]
    hover = [
        [
            *point.lines,
            f"{SIDE_NAMES[side]}: {mean_text(mean, measure)} {measure.display_unit}",
            f"Strides or steps: {count_text(mean)}",
        ]
        for point, mean in zip(points, means, strict=True)
    ]
    return go.Scatter(
        y=[mean.mean * measure.scale for mean in means],
        error_y={
            "array": [(mean.ci_high - mean.mean) * measure.scale for mean in means],
            "color": SIDE_COLOURS[side],
            "thickness": 1.2,
            "width": 4,
        },
        marker=side_marker(side, size=9),
        line=side_line(side, width=1),
        hovertext=["<br>".join(map(escape, lines)) for lines in hover],
        hoverinfo="text",
    )
