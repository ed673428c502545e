"""Figures on a page. Those made with gaitdash.figures.linked follow the selection unaided."""

import html as markup
from collections.abc import Callable
from typing import Any

import plotly.graph_objects as go
from dash import dcc, html
from dash.development.base_component import Component

from gaitdash.figures import theme
from gaitdash.figures.thinning import Window
from layouts.parts.controls import button
from layouts.parts.structure import Child, attributes, card
from layouts.parts.structure import caption as caption_line
from layouts.view import View

HEIGHT_PX = 270
_LOW_PX = 430
_CURVE_TOOLS = ["zoom2d", "pan2d", "select2d", "lasso2d", "resetScale2d"]

Draw = Callable[[View, Window], go.Figure]
ZOOMABLE: dict[str, Draw] = {}


def shown(figure: go.Figure) -> dict[str, Any]:
    """Return a figure as a graph takes it, without the title that its card already shows."""
    content = theme.themed(figure)
    layout = content["layout"]
    layout.pop("height", None)
    if layout.pop("title", None) and "t" in layout.get("margin", {}):
        layout["margin"]["t"] = max(layout["margin"]["t"] - theme.TITLE_HEIGHT_PX, 8)
    return content


def graph(figure: go.Figure, height: int | None = None, **props: Any) -> Component:
    """Return a graph; `props` are those of `dcc.Graph`, such as `id`."""
    config = theme.toolbar_config() | props.pop("config", {})
    config["modeBarButtonsToRemove"].append("toImage")
    content = shown(figure)
    links = {meta.get("link") for t in content["data"] if isinstance(meta := t.get("meta"), dict)}
    if "curves" in links:
        # Plotly offers its selection tools only where there are markers.
        fixed = content["layout"].get("xaxis", {}).get("fixedrange")
        config.setdefault("modeBarButtons", [["select2d", "lasso2d"] if fixed else _CURVE_TOOLS])
    elif not links - {None}:
        config["modeBarButtonsToRemove"] += ["select2d", "lasso2d"]
    height = height or figure.layout.height or HEIGHT_PX
    scale = "var(--low-chart-scale, 1)" if height <= _LOW_PX else 1
    style = {"height": f"calc({height}px * {scale})"}
    return dcc.Graph(figure=content, config=config, style=style, className="graph", **props)


def chart_card(
    figure: go.Figure | Component,
    title: str = "",
    *,
    caption: str = "",
    actions: Child = None,
    height: int | None = None,
    **props: Any,
) -> Component:
    """Return a figure, or a ready graph, in a card with its title and PNG and SVG downloads.

    A `message_figure` is shown as plain text.
    """
    if isinstance(figure, go.Figure):
        title = title or markup.unescape(figure.layout.title.text or "")
        if not figure.data and figure.layout.annotations:
            why = caption_line(markup.unescape(figure.layout.annotations[0].text))
            return card(title, html.Div(why, className="no-chart"), actions=actions)
        figure = graph(figure, height, **props)
    downloads = [
        button(kind.upper(), "quiet", hint=f"Download as {kind.upper()}", **{"data-download": kind})
        for kind in ("png", "svg")
    ]
    return card(
        title or "Chart",
        html.Div(figure, role="figure", **attributes(aria_label=title or None)),
        caption_line(caption),
        actions=[html.Div(downloads, className="downloads"), actions],
        className="card chart",
    )


def zoomable(draw: Draw) -> Draw:
    """Register `draw(view, window_s)`, which thins its traces for that window."""
    ZOOMABLE[long_graph_id(draw)["name"]] = draw
    return draw


def long_graph_id(draw: Draw) -> dict[str, str]:
    return {"type": "long-graph", "name": f"{draw.__module__}:{draw.__name__}".replace(".", "-")}


def long_graph(view: View, draw: Draw, height: int | None = None, **props: Any) -> Component:
    """Return a graph against time that is drawn again, in more detail, at every zoom.

    It keeps its zoom when the page is laid out again.
    """
    return graph(drawn(view, draw, None), height, id=long_graph_id(draw), **props)


def drawn(view: View, draw: Draw, window_s: Window) -> go.Figure:
    figure = draw(view, window_s)
    if figure.layout.uirevision is None:
        figure.layout.uirevision = f"{view.session_id}|{view.option('trial') or view.trial}"
    return figure
