"""Overlaid curves of several sets of trials."""

from collections.abc import Iterable, Sequence
from string import ascii_uppercase
from typing import Any

import numpy as np
import plotly.graph_objects as go

from gaitdash.analyses.compare import Comparison, Curves
from gaitdash.analyses.compare.curves import FORCE
from gaitdash.analyses.compare.measures import PROJECTED
from gaitdash.analyses.compare.synergies import shared_title
from gaitdash.analyses.norms.bands import Bands
from gaitdash.figures.bands import band_text
from gaitdash.figures.keys import stride_keys
from gaitdash.figures.linked import add_curve_group, legend_entry
from gaitdash.figures.spatiotemporal import FORCE_NAMES, add_stance_band
from gaitdash.figures.synergies.parts import muscle_text
from gaitdash.figures.theme import (
    CATEGORY_COLOURS,
    CATEGORY_DASHES,
    SIDE_NAMES,
    TITLE_HEIGHT_PX,
    TOP_MARGIN_PX,
    axis_title,
    escape,
    new_subplots,
)

_ROW_PX = 215
_PATTERNS = ("", "/", ".", "x")


def curves_figure(comparison: Comparison, theme: str) -> go.Figure:
    """Return a column per quantity and a row per side: every stride, and each set's mean and SD."""
    panels = [curves for curves in comparison.curves if curves.theme == theme]
    sides = sorted({side for p in panels for rows, _ in p.groups for side in rows["side"]})
    figure = _grid(theme, [panel.title for panel in panels], sides, _ROW_PX)
    bands = comparison.bands if _has_bands(comparison, theme) else Bands()
    for col, panel in enumerate(panels, start=1):
        for row, side in enumerate(sides, start=1):
            add_stance_band(figure, bands, panel.title, row=row, col=col)
            _add_groups(figure, comparison, panel, side, row, col)
            if col == 1 or panel.y != panels[0].y:
                figure.update_yaxes(title_text=axis_title(panel.y), row=row, col=col)
        every = np.concatenate([curves for _, curves in panel.groups]) * panel.y.scale
        low, high = np.nanmin(every), np.nanmax(every)
        if band := bands.curves.get(FORCE_NAMES.get(panel.title, "")):
            low, high = min(low, *(band.mean - band.sd)), max(high, *(band.mean + band.sd))
        margin = 0.06 * (high - low)
        figure.update_yaxes(range=[low - margin, high + margin], col=col)
        figure.update_xaxes(title_text=axis_title(panel.x), row=len(sides), col=col)
    return figure.update_xaxes(range=[0, 100], dtick=25)


def curves_text(comparison: Comparison, theme: str) -> str:
    text = "Every included stride, with each set's mean ± standard deviation."
    if theme == PROJECTED:
        return f"{text} These are not the gait model's angles, and have no norm."
    banded = _has_bands(comparison, theme)
    return f"{text} {band_caption(comparison, FORCE_NAMES.values())}" if banded else text


def band_caption(comparison: Comparison, names: Iterable[str]) -> str:
    whose = " Bands are for the speed of set A." * bool(comparison.bands.curves)
    return band_text(comparison.bands, names) + whose


def _has_bands(comparison: Comparison, theme: str) -> bool:
    units = {curves.y.unit for curves in comparison.curves if curves.theme == theme}
    return theme == FORCE and "N" not in units and comparison.bands.foot_off_pct is not None


def weights_figure(comparison: Comparison) -> go.Figure:
    """Return each set's weights side by side, a column per synergy and a row per leg."""
    legs = comparison.synergies
    first = next(iter(legs.values()))[0]
    titles = [shared_title([sets[0] for sets in legs.values()], k) for k in range(first.number)]
    row_px = 70 + len(first.cycles.muscles) * (8 + 8 * len(comparison.names))
    figure = _grid("Synergy weights", titles, list(legs), row_px, shared_yaxes=True)
    for row, sets in enumerate(legs.values(), start=1):
        for index, own in enumerate(sets):
            for k in range(own.number):
                bars = go.Bar(
                    x=own.weights[:, k],
                    y=[muscle_text(name) for name in own.cycles.muscles],
                    orientation="h",
                    marker={"color": CATEGORY_COLOURS[index], "pattern_shape": _PATTERNS[index]},
                    hovertemplate="%{y}: %{x:.2f}<extra></extra>",
                    **legend_entry(figure, escape(set_name(comparison, index))),
                )
                figure.add_trace(bars, row=row, col=k + 1)
    figure.update_xaxes(range=[0, 1], tickvals=[0, 0.5, 1])
    figure.update_xaxes(title_text="Weight", row=len(legs))
    return figure.update_yaxes(autorange="reversed", showgrid=False, dtick=1)


def set_name(comparison: Comparison, index: int) -> str:
    return f"{ascii_uppercase[index]}: {comparison.names[index]}"


def _grid(
    title: str, columns: Sequence[str], sides: Sequence[str], row_px: int, **options: Any
) -> go.Figure:
    titles = [f"{name}, {SIDE_NAMES[side].lower()}" for side in sides for name in columns]
    figure = new_subplots(
        title,
        len(sides),
        len(columns),
        subplot_titles=titles,
        horizontal_spacing=min(0.07, 0.21 / len(columns)),
        vertical_spacing=60 / (row_px * len(sides)),
        **options,
    )
    legend = {"yref": "paper", "y": 1 + 26 / (row_px * len(sides))}
    top = TOP_MARGIN_PX + TITLE_HEIGHT_PX + 16
    return figure.update_layout(height=row_px * len(sides) + 100, margin_t=top, legend=legend)


def _add_groups(
    figure: go.Figure, comparison: Comparison, panel: Curves, side: str, row: int, col: int
) -> None:
    for index, (rows, curves) in enumerate(panel.groups):
        if (own := (rows["side"] == side).to_numpy()).any():
            add_curve_group(
                figure,
                stride_keys(rows[own]),
                curves[own] * panel.y.scale,
                np.linspace(0, 100, curves.shape[1]),
                name=set_name(comparison, index),
                colour=CATEGORY_COLOURS[index],
                dash=CATEGORY_DASHES[index],
                y=panel.y,
                row=row,
                col=col,
            )
