"""The gait model's grids: angles, then kinetics, then the profile."""

from functools import partial

from gaitdash.analyses.gait_model import GaitModelResult
from gaitdash.analyses.gait_model.scores import GDI, GPS
from gaitdash.errors import GaitdashError
from gaitdash.figures.gait_model import captions
from gaitdash.figures.gait_model.conventions import ANGLE_GRID, KINETICS_GRID, SAGITTAL, Grid
from gaitdash.figures.gait_model.grids import model_figure, sagittal_figures
from gaitdash.figures.gait_model.profile import profile_figure, profile_text
from gaitdash.pipeline.cache import key_of
from gaitdash.pipeline.outcome import cached
from gaitdash.recording.gait import STRIDE_KEYS
from gaitdash.wording import uncapitalised
from layouts import parts
from layouts.joints import inputs
from layouts.parts.structure import Child
from layouts.view import View

_LINES = {"": "All strides", "mean": "Mean"}


def model_outcome(view: View) -> GaitModelResult | GaitdashError:
    _ = view.passes
    try:
        result: GaitModelResult = view.result("gait_model")
    except GaitdashError as error:
        return error
    return result


def lines_switch(view: View) -> Child:
    return parts.option_segments(view, "lines", "Lines", _LINES)


def grids(view: View, result: GaitModelResult) -> Child:
    """The charts are kept with their result, since they take most of the server's time."""
    key = key_of(
        "gait model charts",
        view.shown.key("gait_model"),
        view.trials,
        view.sides,
        _means_only(view),
    )
    charts = cached(view.workspace.cache, key, "Drawing the charts", partial(_charts, view, result))
    return [charts, inputs.cards(view, result)]


def _means_only(view: View) -> bool:
    return bool(view.option("lines", "", _LINES))


def _charts(view: View, result: GaitModelResult) -> Child:
    kinetics = captions.kinetics_text(result, view.passes, view.sides)
    scores = profile_text(result.profile, result.bands.name, view.sides)
    return [
        _grid(view, result, ANGLE_GRID),
        _grid(view, result, KINETICS_GRID, captions.INTERNAL, kinetics),
        parts.chart_card(profile_figure(result.profile, view.sides), caption=scores),
    ]


def strides(view: View, result: GaitModelResult) -> Child:
    """List each stride's scores, and why it has no moments."""
    table = view.on_side(
        view.passes.strides.join(result.tables["strides"].drop(columns=STRIDE_KEYS))
    )
    lacks = (why and f"No moments: {uncapitalised(why)}" for why in table["no_kinetics_reason"])
    flags = [lack or flag for lack, flag in zip(lacks, table["flag"], strict=True)]
    measures = [m for m in (GPS, GDI) if m.column in table and table[m.column].notna().any()]
    return parts.card(
        "Every stride",
        parts.stride_table(table.assign(flag=flags), measures, height=420),
        parts.caption(captions.kinetics_text(result, view.passes, view.sides)),
    )


def sagittal(view: View, result: GaitModelResult) -> Child:
    text = f"{captions.STRIDES} {captions.curves_text(result, view.passes, SAGITTAL, view.sides)}"
    figures = sagittal_figures(result, view.passes, view.sides)
    return [
        parts.section_title("Joint angles", text),
        parts.columns([parts.chart_card(figure) for figure in figures]),
    ]


def _grid(view: View, result: GaitModelResult, grid: Grid, *more: str) -> Child:
    means_only = _means_only(view)
    figure = model_figure(grid, result, view.passes, view.sides, means_only=means_only)
    text = captions.curves_text(result, view.passes, grid.names, view.sides)
    how = captions.MEANS if means_only else captions.STRIDES
    return parts.chart_card(figure, caption=" ".join((how, text, *more)))
