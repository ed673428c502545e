"""Curves over the gait cycle, and each foot's force."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from gaitdash.analyses.norms.bands import Bands
from gaitdash.analyses.spatiotemporal import SpatiotemporalResult
from gaitdash.analyses.spatiotemporal.forces import ForceScale
from gaitdash.figures.bands import NORM, add_band, band_text
from gaitdash.figures.curve_grid import BAND_NAME, off_pct
from gaitdash.figures.linked import CYCLE, STANCE, add_curves, legend_entry
from gaitdash.figures.theme import SIDE_COLOURS, new_figure
from gaitdash.numerics import FloatArray
from gaitdash.recording.curves import PERCENT
from gaitdash.recording.measures import Measure
from gaitdash.recording.passes import AnyGait

FORCE_NAMES = {"Vertical": "grf_vertical", "Anteroposterior": "grf_forward"}
"""The directions that have a norm."""


def cycle_figure(
    title: str, gait: AnyGait, curves: FloatArray, y: Measure, side: str = ""
) -> go.Figure:
    """Return a curve per stride over the gait cycle, with a line at each side's mean foot-off."""
    shown = ((gait.strides["side"] == side) | (not side)).to_numpy()
    strides = gait.strides[shown]
    figure = new_figure(title, CYCLE, y, meta={"cursor": "cycle"})
    add_curves(figure, strides, curves[shown], y=y)
    kept = strides[~strides["excluded"]]
    means = kept.assign(off=off_pct(kept)).groupby("side")["off"].mean().dropna()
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
        for name, mean in means.items()
    ]
    return figure


def force_bands(gait: AnyGait, bands: Bands) -> Bands:
    """Return the bands, unless the force over stance cannot be held against them."""
    if not ForceScale.of(gait.gaits).weighed:
        return Bands(reason="The norms are in body weights, and the mass is unknown.")
    if bands.curves and bands.foot_off_pct is None:
        return Bands(reason="The norms do not say when their stance ends.")
    return bands


def add_stance_band(figure: go.Figure, bands: Bands, direction: str, **place: Any) -> None:
    """Stretch the part of a force's band that lies before the norm's foot-off over the stance."""
    if (band := bands.curves.get(FORCE_NAMES.get(direction, ""))) and bands.foot_off_pct:
        at_pct = PERCENT * bands.foot_off_pct / 100
        low, high = (np.interp(at_pct, PERCENT, band.mean + k * band.sd) for k in (-1, 1))
        entry = legend_entry(figure, BAND_NAME)
        add_band(figure, PERCENT, low, high, legendrank=2000, meta=NORM, **entry, **place)


def force_figures(gait: AnyGait, side: str = "", bands: Bands | None = None) -> list[go.Figure]:
    """Return a chart for each measured direction of force, over the stance of every step."""
    scale, steps = ForceScale.of(gait.gaits), gait.steps
    shown = (((steps["side"] == side) | (not side)) & ~steps["excluded"]).to_numpy(dtype=bool)
    curves = np.concatenate([scale.curves(own) for own in gait.gaits])[shown]
    figures = []
    for axis, (title, y) in enumerate(scale.axes.items()):
        if np.nan_to_num(curves[..., axis]).any():
            figures.append(new_figure(f"{title} force", STANCE, y, meta={"cursor": "stance"}))
            add_stance_band(figures[-1], force_bands(gait, bands or Bands()), title)
            add_curves(figures[-1], steps[shown], curves[..., axis], y=y)
    return figures


def force_text(gait: AnyGait, bands: Bands) -> str:
    return band_text(force_bands(gait, bands), FORCE_NAMES.values())


def report_figures(_result: SpatiotemporalResult, gait: AnyGait) -> list[go.Figure]:
    return force_figures(gait)
