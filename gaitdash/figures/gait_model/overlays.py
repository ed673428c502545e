"""The conventional grids with several sets of trials overlaid, a leg at a time."""

from collections.abc import Iterator

import numpy as np
import plotly.graph_objects as go

from gaitdash.analyses.compare import Comparison
from gaitdash.analyses.compare.gait_model import Overlay
from gaitdash.figures.compare import band_caption, set_name
from gaitdash.figures.curve_grid import MOST_DRAWN, Lines, Panel, grid_figure, off_pct
from gaitdash.figures.gait_model import captions
from gaitdash.figures.gait_model.conventions import ANGLE_GRID, KINETICS_GRID, SCALES, Grid
from gaitdash.figures.keys import stride_keys
from gaitdash.figures.theme import CATEGORY_COLOURS, CATEGORY_DASHES
from gaitdash.recording.curves import FORCES, VARIABLES
from gaitdash.recording.events import SIDES


def shared_grids(found: Comparison) -> dict[str, Grid]:
    """Return, by a short name, the grids in which two sets or more have a joint's curve."""
    values = found.overlay.values if found.overlay else ()
    return {
        title: grid
        for title, grid in {"Joint angles": ANGLE_GRID, "Kinetics": KINETICS_GRID}.items()
        if any(sum(name in own for own in values) > 1 for name in set(grid.names) - FORCES.keys())
    }


def overlay_figures(found: Comparison, grid: Grid, most: int = MOST_DRAWN) -> list[go.Figure]:
    """Return a grid for each leg that has a curve. Both have the same axes."""
    overlay, figures = found.overlay, []
    assert overlay
    for side in SIDES:
        panels = {name: _panel(found, overlay, name, side) for name in grid.names}
        if any(panel.lines for panel in panels.values()):
            rows = [[panels.get(name) for name in row] for row in grid.rows]
            figures.append(grid_figure(f"{grid.title}, {side} leg", rows, grid.headings, most=most))
    return figures


def overlay_text(found: Comparison, grid: Grid) -> str:
    assert found.overlay
    names = [name for name in grid.names if any(name in own for own in found.overlay.values)]
    units = f" {captions.INTERNAL}" * (grid == KINETICS_GRID)
    return f"{captions.STRIDES} {band_caption(found, names)}{units}"


def _panel(found: Comparison, overlay: Overlay, name: str, side: str) -> Panel:
    lines, band = list(_lines(found, overlay, name, side)), found.bands.curves.get(name)
    aside = "no band" * (bool(found.bands.curves) and not band)
    return Panel(
        VARIABLES[name],
        SCALES[name],
        lines,
        band,
        aside="defined differently" if name in overlay.unlike else aside * bool(lines),
        why_empty="No set has this curve. The Joints page says why.",
    ).fitted(*(own[name] for own in overlay.values if name in own))


def _lines(found: Comparison, overlay: Overlay, name: str, side: str) -> Iterator[Lines]:
    for index, (strides, values) in enumerate(zip(overlay.strides, overlay.values, strict=True)):
        if name in values:
            own = (strides["side"] == side).to_numpy() & np.isfinite(values[name][:, 0])
            look = set_name(found, index), CATEGORY_COLOURS[index], CATEGORY_DASHES[index]
            if own.any():
                rows = strides[own]
                yield Lines(*look, stride_keys(rows), values[name][own], off_pct(rows))
