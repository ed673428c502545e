"""Left and right over the band, for a trial or a condition."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from gaitdash.analyses.gait_model import GaitModelResult
from gaitdash.figures.curve_grid import MOST_DRAWN, Lines, Panel, grid_figure, off_pct
from gaitdash.figures.gait_model.captions import kinetics_text, why_no_curve
from gaitdash.figures.gait_model.conventions import SAGITTAL, SCALES, Grid
from gaitdash.figures.keys import stride_keys
from gaitdash.figures.theme import SIDE_COLOURS, SIDE_DASHES, SIDE_NAMES, message_figure
from gaitdash.recording.curves import ANGLES, VARIABLES
from gaitdash.recording.events import SIDES
from gaitdash.recording.passes import AnyGait


def model_figure(
    grid: Grid,
    result: GaitModelResult,
    gait: AnyGait,
    sides: Sequence[str] = SIDES,
    *,
    means_only: bool = False,
    most: int = MOST_DRAWN,
) -> go.Figure:
    """Return a grid. A row of kinetics without any curve is left out."""
    panels = _panels(grid.names, result, gait, sides)
    rows = [
        [panels.get(name) for name in row]
        for row in grid.rows
        if any(name in ANGLES or panels[name].lines for name in row if name)
    ]
    if not rows:
        why = kinetics_text(result, gait, sides) or panels[grid.names[0]].why_empty
        return message_figure(why, grid.title)
    return grid_figure(grid.title, rows, grid.headings, means_only=means_only, most=most)


def sagittal_figures(
    result: GaitModelResult, gait: AnyGait, sides: Sequence[str] = SIDES
) -> list[go.Figure]:
    """Return a chart each for hip, knee and ankle, which follows the stick figure."""
    figures = []
    for panel in _panels(SAGITTAL, result, gait, sides).values():
        title = " · ".join(filter(None, (panel.y.title, panel.aside)))
        figures.append(
            grid_figure(title, [[panel]], meta={"cursor": "cycle"})
            if panel.lines
            else message_figure(panel.why_empty, title)
        )
    return figures


def _panels(
    names: Sequence[str], result: GaitModelResult, gait: AnyGait, sides: Sequence[str]
) -> dict[str, Panel]:
    strides, bands = gait.strides, result.bands.curves
    keys, offs = np.array(stride_keys(strides), dtype=object), off_pct(strides)
    included = ~strides["excluded"].to_numpy(bool)
    of_side = {s: included & (strides["side"] == s).to_numpy() for s in SIDES if s in sides}
    panels = {}
    for name in names:
        lines, lacking = [], []
        for side, own in of_side.items():
            values = result.curves.values.get(name)
            if values is not None and (shown := own & np.isfinite(values[:, 0])).any():
                look = SIDE_NAMES[side], SIDE_COLOURS[side], SIDE_DASHES[side]
                lines.append(Lines(*look, list(keys[shown]), values[shown], offs[shown]))
            else:
                lacking.append(side)
        asides = [f"no {side} curve" for side in lacking]
        asides += ["no band"] * (any(other in bands for other in names) and name not in bands)
        panels[name] = Panel(
            VARIABLES[name],
            SCALES[name],
            lines,
            bands.get(name),
            aside=", ".join(asides) if lines else "",
            why_empty="" if lines else why_no_curve(name, result, gait, lacking),
        ).fitted()
    return panels
