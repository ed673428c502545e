"""Figures made fit for paper: of a fixed size, flat, and drawn as SVG."""

import html
from collections.abc import Callable, Sequence
from typing import Any

import plotly.graph_objects as go
from plotly.io.json import to_json_plotly

from gaitdash.export.report.markup import Html, caption, tag
from gaitdash.figures.theme import TITLE_HEIGHT_PX, themed

Chart = dict[str, Any]

SCALE = 0.72
"""Charts are laid out as on a screen, and then shrunk by this."""

_FONT = '"Helvetica Neue", Arial, sans-serif'
_LINE_PX = 950
_HEIGHT_PX = {1: 280, 2: 270, 3: 230}
_TALLEST_PX = {1: 1150, 2: 330, 3: 330}
"""By the number of charts in a row."""
_THREE_DIMENSIONAL = {"scatter3d", "surface", "mesh3d", "cone", "volume", "isosurface"}
_FOR_THE_POINTER = ("customdata", "meta", "hovertext", "hovertemplate", "ids", "uirevision")
_WORDS = {
    *("name", "text", "x", "y", "theta", "labels", "texttemplate", "ticktext", "tickvals"),
    *("categoryarray", "legendgroup", "offsetgroup", "x0", "x1", "y0", "y1"),
}
"""The attributes that can hold a user's words. Others hold Plotly's, such as "dash"."""


class Charts:
    """Collects a report's charts. Every label passes through `say`."""

    def __init__(self, say: Callable[[str], str]) -> None:
        self.say = say
        self._charts: list[Chart] = []

    def rows(self, figures: Sequence[go.Figure], roomy: bool = False) -> list[Html]:
        """Return the rows of figures: wide figures alone, others by three or `roomy` two."""
        charts = [themed(figure) for figure in figures if figure.data]
        solid = [c for c in charts if any(t["type"] in _THREE_DIMENSIONAL for t in c["data"])]
        flat = [chart for chart in charts if not any(chart is other for other in solid)]
        lines: list[tuple[list[Chart], int]] = []
        for wide in dict.fromkeys(map(_is_wide, flat)):
            own = [chart for chart in flat if _is_wide(chart) == wide]
            across = 1 if wide or len(own) == 1 else 2 if roomy or len(own) in (2, 4) else 3
            lines += [(own[i : i + across], across) for i in range(0, len(own), across)]
        rows = [self._row(line, across) for line, across in lines]
        return rows + [
            caption(f"{self._title(chart)} is three-dimensional; see it in the dashboard.")
            for chart in solid
        ]

    def as_json(self) -> str:
        return to_json_plotly({"scale": SCALE, "charts": self._charts}) if self._charts else ""

    def _row(self, charts: Sequence[Chart], across: int) -> Html:
        width = _LINE_PX // across
        height = min(max(_height(chart, across) for chart in charts), _TALLEST_PX[across])
        figures = []
        for chart in charts:
            title = self._title(chart)
            self._charts.append(self._said(_for_paper(chart, width, height)))
            size = f"width: {width * SCALE:.0f}px; height: {height * SCALE:.0f}px"
            frame = tag("div", cls="chart", style=size, role="img", **{"aria-label": title})
            figures.append(tag("figure", tag("figcaption", title), frame))
        return tag("div", figures, cls="figures")

    def _title(self, chart: Chart) -> str:
        return self.say(html.unescape(chart["layout"].get("title", {}).get("text", "")))

    def _said(self, value: Any, key: str = "") -> Any:
        if isinstance(value, dict):
            return {k: v if k == "bdata" else self._said(v, k) for k, v in value.items()}
        if isinstance(value, str):
            return self.say(value) if key in _WORDS else value
        if isinstance(value, list | tuple) or getattr(value, "dtype", None) is not None:
            listed = value.tolist() if hasattr(value, "tolist") else value
            return (
                [self._said(v, key) for v in listed] if isinstance(listed, list | tuple) else listed
            )
        return value


def _is_wide(chart: Chart) -> bool:
    """Say whether a chart has several plots, or more to label than a small one has room for."""
    layout = chart["layout"]
    plots = sum(name.startswith(("xaxis", "polar")) for name in layout)
    tall = layout.get("height", 0) > 420 or any(t["type"] == "heatmap" for t in chart["data"])
    rows = [*layout.get("yaxis", {}).get("ticktext", ())]
    rows += [y for t in chart["data"] if isinstance(t.get("y"), list | tuple) for y in t["y"]]
    wordy = any(isinstance(label, str) and len(label) > 30 for label in rows)
    columns = len(layout.get("xaxis", {}).get("categoryarray", ()))
    return plots > 1 or tall or wordy or max(_listed(chart), columns) > 8


def _listed(chart: Chart) -> int:
    return sum(bool(t.get("name")) and t.get("showlegend", True) for t in chart["data"])


def _height(chart: Chart, across: int) -> int:
    own = chart["layout"].get("height")
    axes = [axis for name, axis in chart["layout"].items() if name.startswith("yaxis")]
    stacked = len({tuple(axis["domain"]) for axis in axes if "domain" in axis} or {()}) - 1
    height = int(own) - TITLE_HEIGHT_PX if own else _HEIGHT_PX[across] + 130 * stacked
    upright = chart["layout"].get("legend", {}).get("orientation") == "v"
    # On paper a legend cannot scroll.
    return max(height, 110 + 20 * _listed(chart)) if upright else height


def _for_paper(chart: Chart, width: int, height: int) -> Chart:
    """WebGL does not print, so its traces become SVG; what only a pointer would show goes."""
    traces = []
    for trace in chart["data"]:
        printed = "text" in trace.get("mode", "text")
        unwanted = (*_FOR_THE_POINTER, *(() if printed else ("text",)))
        kept = {name: value for name, value in trace.items() if name not in unwanted}
        traces.append(kept | {"type": trace["type"].removesuffix("gl")})
    layout = {
        name: value for name, value in chart["layout"].items() if name not in _FOR_THE_POINTER
    }
    if layout.pop("title", None) and "t" in (margin := layout.get("margin", {})):
        layout["margin"] = margin | {"t": max(margin["t"] - TITLE_HEIGHT_PX, 8)}
    layout["font"] = layout.get("font", {}) | {"family": _FONT}
    layout["legend"] = layout.get("legend", {}) | {"tracegroupgap": 0}
    return {"data": traces, "layout": layout | {"width": width, "height": height}}
