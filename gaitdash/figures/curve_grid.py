"""A grid of small charts over the gait cycle, as a clinical gait report has them.

It is written as plain dictionaries, since Plotly's checks of so many traces take longer than the
browser takes to draw them.
"""

import math
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from gaitdash.analyses.norms.bands import Band
from gaitdash.figures.bands import NORM, band_trace
from gaitdash.figures.linked import CYCLE, strides_trace
from gaitdash.figures.theme import (
    INK,
    MUTED,
    TITLE_HEIGHT_PX,
    TOP_MARGIN_PX,
    escape,
    hover_value,
)
from gaitdash.numerics import FloatArray
from gaitdash.recording.curves import PERCENT
from gaitdash.recording.measures import Measure

BAND_NAME = "Norm"
MOST_DRAWN = 100
MOST_PRINTED = 10

_ROW_PX, _TITLE_PX, _BOTTOM_PX = 125, 29, 46
_COLUMN_GAP = 0.075
_MOST_TICKS = 5
_LINE_LETTERS = 46

Json = dict[str, Any]


@dataclass(frozen=True)
class Scale:
    """An axis with a fixed range, and the words for its lower and upper end."""

    low: float
    high: float
    step: float
    words: tuple[str, str] = ("", "")

    def holding(self, *values: FloatArray) -> "Scale":
        """Widen it by whole steps where these overshoot it by more than its margin."""
        every = np.concatenate([[self.low, self.high], *(own.ravel() for own in values)])
        low = math.floor((np.nanmin(every) + self.margin) / self.step) * self.step
        high = math.ceil((np.nanmax(every) - self.margin) / self.step) * self.step
        return replace(self, low=low, high=high)

    @property
    def margin(self) -> float:
        return self.step / 5

    @property
    def ticks(self) -> dict[float, str]:
        gap = self.step * math.ceil(round((self.high - self.low) / self.step) / _MOST_TICKS)
        inner = np.arange(math.ceil(self.low / gap), self.high / gap) * gap
        apart = inner[np.minimum(inner - self.low, self.high - inner) > (self.high - self.low) / 8]
        words = {self.low: self.words[0], **dict.fromkeys(apart, ""), self.high: self.words[1]}
        return {
            float(tick): f"{word} {tick:zg}".strip().replace("-", "\N{MINUS SIGN}")
            for tick, word in words.items()
        }


@dataclass(frozen=True, eq=False)
class Lines:
    """The strides of one leg or one set: a key, a curve at `PERCENT` and a foot-off for each."""

    name: str
    colour: str
    dash: str
    keys: Sequence[str]
    curves: FloatArray
    off_pct: FloatArray


@dataclass(frozen=True, eq=False)
class Panel:
    """`aside` follows the title. Without lines, the panel says `why_empty`."""

    y: Measure
    scale: Scale
    lines: Sequence[Lines]
    band: Band | None = None
    aside: str = ""
    why_empty: str = ""

    def fitted(self, *more: FloatArray) -> "Panel":
        """Return it with a scale that holds its curves, its band and these values."""
        edges = [self.band.mean + k * self.band.sd for k in (-1, 1)] if self.band else []
        curves = (own.curves for own in self.lines)
        return replace(self, scale=self.scale.holding(*curves, *edges, *more))


def off_pct(strides: pd.DataFrame) -> FloatArray:
    """Return each stride's foot-off in its cycle."""
    return (100 * (strides["off_s"] - strides["start_s"]) / strides["duration_s"]).to_numpy(float)


def mean_curve(curves: FloatArray) -> FloatArray:
    return np.asarray(np.ma.masked_invalid(curves).mean(axis=0).filled(np.nan))


def grid_figure(
    title: str,
    rows: Sequence[Sequence[Panel | None]],
    headings: Sequence[str] = (),
    *,
    means_only: bool = False,
    most: int = MOST_DRAWN,
    **layout: Any,
) -> go.Figure:
    """Draw each panel's strides, their mean and their foot-off, over its band.

    With `means_only` a stride shows only while it is selected. Past `most` strides an even sample
    is drawn, and the legend says so.
    """
    across, height = max(map(len, rows)), _ROW_PX * len(rows) - _TITLE_PX
    alone = len(rows) * across == 1
    width = (1 - _COLUMN_GAP * (across - 1)) / across
    above = 0 if alone else 8 + 18 * bool(headings)
    layout |= {"template": {}, "title": {"text": escape(title)}, "dragmode": "select"}
    layout["margin"] = {"t": TOP_MARGIN_PX + TITLE_HEIGHT_PX + above, "b": _BOTTOM_PX + 7}
    if not alone:
        layout["height"] = height + layout["margin"]["t"] + layout["margin"]["b"]
        layout["legend"] = {"yref": "container", "y": 0.995, "yanchor": "top"}
    lefts = [col * (width + _COLUMN_GAP) for col in range(across)]
    words = [
        _words(f"<b>{text}</b>", left + width / 2, 1, MUTED, yanchor="bottom", yshift=19)
        for text, left in zip(headings, lefts, strict=False)
    ]
    data: list[Json] = []
    placed = [(r, c, own) for r, row in enumerate(rows) for c, own in enumerate(row) if own]
    for number, (row, col, panel) in enumerate(placed, start=1):
        n, top = str(number) * (number > 1), 1 - row * _ROW_PX / height
        x = [lefts[col], min(lefts[col] + width, 1)]
        y = [max(top - (_ROW_PX - _TITLE_PX) / height, 0), top]
        lowest = not any(r > row and c == col for r, c, _ in placed)
        layout[f"xaxis{n}"] = _cycle_axis(lowest) | {"domain": x, "anchor": f"y{n}"}
        layout[f"yaxis{n}"] = _value_axis(panel) | {"domain": y, "anchor": f"x{n}"}
        axes = {"xaxis": f"x{n}", "yaxis": f"y{n}"}
        data += [trace | axes for trace in _traces(panel, means_only, most)]
        if not alone:
            aside = f'<span style="font-style:italic"> · {panel.aside}</span>' * bool(panel.aside)
            heading = f"{escape(panel.y.title)}{aside}"
            words.append(_words(heading, sum(x) / 2, top, INK, yanchor="bottom"))
        if not panel.lines:
            why = "<br>".join(map(escape, textwrap.wrap(panel.why_empty, _LINE_LETTERS)))
            words.append(_words(why, sum(x) / 2, sum(y) / 2, MUTED, yanchor="middle"))
    _list_once(data)
    return go.Figure({"data": data, "layout": layout | {"annotations": words}}, _validate=False)


def _words(text: str, x: float, y: float, colour: str, **more: Any) -> Json:
    font = {"size": 12 if colour == INK else 11, "color": colour}
    place = {"xref": "paper", "yref": "paper", "x": x, "y": y, "xanchor": "center"}
    return {"text": text, "font": font, **place, **more}


def _cycle_axis(labelled: bool) -> Json:
    axis = {"range": [0, 100], "dtick": 20, "ticklen": 3, "fixedrange": True, "automargin": False}
    return axis | ({"title": {"text": CYCLE.title}} if labelled else {"showticklabels": False})


def _value_axis(panel: Panel) -> Json:
    scale, ticks = panel.scale, panel.scale.ticks
    return {
        "range": [scale.low - scale.margin, scale.high + scale.margin],
        "tickvals": list(ticks),
        "ticktext": list(ticks.values()),
        "fixedrange": True,
        "automargin": False,
        "zeroline": True,
        "visible": bool(panel.lines),
    }


def _traces(panel: Panel, means_only: bool, most: int) -> Iterator[Json]:
    if not panel.lines:
        # Plotly leaves out a plot that has no trace.
        yield {"type": "scatter", "x": [], "y": []}
        return
    if band := panel.band:
        shaded = band_trace(PERCENT, band.mean - band.sd, band.mean + band.sd, BAND_NAME)
        yield shaded | {"legendgroup": BAND_NAME, "legendrank": 2000, "meta": NORM}
    for index, own in enumerate(panel.lines):
        name = escape(own.name)
        # Foot-offs often coincide, so their dots take turns.
        dots = f"0px,{3 * index}px,3px,{3 * (len(panel.lines) - index)}px"
        every = strides_trace(own.keys, own.curves, PERCENT, own.colour, own.dash, most)
        every["x"] = np.nan_to_num(every["x"]).astype(np.uint8)
        hidden = {"line": {"width": 0}, "hoverinfo": "skip"} if means_only else {}
        yield every | hidden | {"legendgroup": name}
        if np.isfinite(own.off_pct).any():
            yield {
                "type": "scatter",
                "x": [round(float(np.nanmean(own.off_pct)), 1)] * 2,
                "y": [panel.scale.low, panel.scale.high],
                "mode": "lines",
                "line": {"color": own.colour, "dash": dots, "width": 1},
                "hovertemplate": f"{name}, foot-off at %{{x}}%<extra></extra>",
                "legendgroup": name,
            }
    for own in panel.lines:
        name, count = escape(own.name), len(own.keys)
        where = f"{name}, mean of {count}, at %{{x}}%"
        yield {
            "type": "scatter",
            "dx": PERCENT[1],
            "y": mean_curve(own.curves).astype(np.float32),
            "mode": "lines",
            "line": {"color": own.colour, "dash": own.dash, "width": 2.2},
            "hovertemplate": f"{where}<br>{hover_value(panel.y)}<extra></extra>",
            "name": name + f" ({most} of {count:,} drawn)" * (count > most and not means_only),
            "legendgroup": name,
        }


def _list_once(traces: Sequence[Json]) -> None:
    listed = set()
    for trace in traces:
        trace["showlegend"] = "name" in trace and trace["legendgroup"] not in listed
        if trace["showlegend"]:
            listed.add(trace["legendgroup"])
