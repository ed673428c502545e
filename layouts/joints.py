"""The Joints page: joint angles and the ground reaction force, over every stride."""

from gaitdash.analyses.kinematics import KinematicsResult
from gaitdash.analyses.kinematics.analysis import MEASURES
from gaitdash.figures.kinematics import joint_figure
from gaitdash.figures.spatiotemporal import force_figures
from gaitdash.recording.events import SIDES
from layouts import parts
from layouts.parts.structure import Child
from layouts.view import View

ANALYSES = ("kinematics",)


def layout(view: View) -> Child:
    _ = view.passes
    return [parts.guarded(view, _joints, "The chart of joint angles"), forces(view)]


def angles(view: View) -> Child:
    text = "Every stride, with each side's mean ± SD. Dotted lines mark foot-off."
    return [parts.section_title("Joint angles", text), _charts(view, view.result("kinematics"))]


def forces(view: View) -> Child:
    figures = force_figures(view.passes, view.option("side", "", SIDES))
    text = "Every step that is wholly on a plate, with each side's mean ± SD."
    title = parts.section_title("Ground reaction force", text)
    return [title, parts.columns([parts.chart_card(own) for own in figures])] if figures else None


def _joints(view: View) -> Child:
    result: KinematicsResult = view.result("kinematics")
    strides = view.on_side(view.table("strides", "kinematics"))
    measures = [measure for (joint, _), measure in MEASURES.items() if joint in result.curves]
    sides = [side for side in SIDES if side in view.sides]
    rows = [[measure.title, *parts.side_cells(strides, measure, sides)] for measure in measures]
    table = parts.plain_table(["Mean ± SD", *(side.capitalize() for side in sides)], rows)
    return [
        parts.finding(result),
        _charts(view, result),
        parts.columns(
            parts.card("Peaks and ranges", table, className="card by-side"),
            parts.card("Every stride", parts.stride_table(strides, measures)),
            widths=(4, 5),
        ),
        parts.method_panel("kinematics", result.settings),
    ]


def _charts(view: View, result: KinematicsResult) -> Child:
    side = view.option("side", "", SIDES)
    figures = (joint_figure(result, view.passes, joint, side) for joint in result.curves)
    return parts.columns([parts.chart_card(figure) for figure in figures])
