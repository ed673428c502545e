"""The gait model's grids: angles, then kinetics, then the profile."""

from gaitdash.analyses.gait_model import GaitModelResult
from gaitdash.figures.gait_model import captions
from gaitdash.figures.gait_model.conventions import ANGLE_GRID, KINETICS_GRID, SAGITTAL, Grid
from gaitdash.figures.gait_model.grids import model_figure, sagittal_figures
from layouts import parts
from layouts.joints import inputs
from layouts.parts.structure import Child
from layouts.view import View

_LINES = {"": "All strides", "mean": "Mean"}


def panel(view: View, result: GaitModelResult, tabs: Child) -> Child:
    lines = parts.option_segments(view, "lines", "Lines", _LINES)
    return [
        parts.finding(result),
        parts.controls(tabs, lines, inputs.source_switch(result)),
        _grid(view, result, ANGLE_GRID),
        _kinetics(view, result),
        inputs.cards(view, result),
        parts.method_panel("gait_model", result.settings),
    ]


def sagittal(view: View, result: GaitModelResult) -> Child:
    text = f"{captions.STRIDES} {captions.curves_text(result, view.passes, SAGITTAL, view.sides)}"
    figures = sagittal_figures(result, view.passes, view.sides)
    return [
        parts.section_title("Joint angles", text),
        parts.columns([parts.chart_card(figure) for figure in figures]),
    ]


def _grid(view: View, result: GaitModelResult, grid: Grid, *more: str) -> Child:
    means_only = bool(view.option("lines", "", _LINES))
    figure = model_figure(grid, result, view.passes, view.sides, means_only=means_only)
    text = captions.curves_text(result, view.passes, grid.names, view.sides)
    how = captions.MEANS if means_only else captions.STRIDES
    return parts.chart_card(figure, caption=" ".join((how, text, *more)))


def _kinetics(view: View, result: GaitModelResult) -> Child:
    text = captions.kinetics_text(result, view.passes, view.sides)
    return _grid(view, result, KINETICS_GRID, captions.INTERNAL, text)
