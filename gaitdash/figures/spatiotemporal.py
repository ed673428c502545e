"""Curves over the gait cycle, and each foot's force."""

import numpy as np
import plotly.graph_objects as go

from gaitdash.analyses.spatiotemporal import SpatiotemporalResult
from gaitdash.analyses.spatiotemporal.forces import ForceScale
from gaitdash.figures.linked import CYCLE, STANCE, add_curves
from gaitdash.figures.theme import SIDE_COLOURS, new_figure
from gaitdash.numerics import FloatArray
from gaitdash.recording.measures import Measure
from gaitdash.recording.passes import AnyGait


def cycle_figure(
    title: str, gait: AnyGait, curves: FloatArray, y: Measure, side: str = ""
) -> go.Figure:
    """Return a curve per stride over the gait cycle, with a line at each side's mean foot-off."""
    shown = ((gait.strides["side"] == side) | (not side)).to_numpy()
    strides = gait.strides[shown]
    figure = new_figure(title, CYCLE, y, meta={"cursor": "cycle"})
    add_curves(figure, strides, curves[shown], y=y)
    kept = strides[~strides["excluded"]]
    off_pct = 100 * (kept["off_s"] - kept["start_s"]) / kept["duration_s"]
    figure.layout.shapes = [
        {
            "type": "line",
            "x0": mean,
            "x1": mean,
            "yref": "paper",
            "y0": 0,
            "y1": 1,
            "line": {"color": SIDE_COLOURS[str(name)], "dash": "dot"},
        }
        for name, mean in off_pct.groupby(kept["side"]).mean().dropna().items()
    ]
    return figure


def force_figures(gait: AnyGait, side: str = "") -> list[go.Figure]:
    """Return a chart for each measured direction of force, over the stance of every step."""
    scale, steps = ForceScale.of(gait.gaits), gait.steps
    shown = (((steps["side"] == side) | (not side)) & ~steps["excluded"]).to_numpy(dtype=bool)
    curves = np.concatenate([scale.curves(own) for own in gait.gaits])[shown]
    figures = []
    for axis, (title, y) in enumerate(scale.axes.items()):
        if np.nan_to_num(curves[..., axis]).any():
            figures.append(new_figure(f"{title} force", STANCE, y, meta={"cursor": "stance"}))
            add_curves(figures[-1], steps[shown], curves[..., axis], y=y)
    return figures


def report_figures(_result: SpatiotemporalResult, gait: AnyGait) -> list[go.Figure]:
    return force_figures(gait)
