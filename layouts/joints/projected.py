"""Joint angles projected on the sagittal plane, which need fewer markers than the gait model."""

from gaitdash.analyses.kinematics import KinematicsResult
from gaitdash.analyses.kinematics.analysis import MEASURES
from gaitdash.figures.kinematics import joint_figure
from gaitdash.recording.events import SIDES
from layouts import parts
from layouts.parts.structure import Child
from layouts.view import View

SUBJECT = "The chart of projected angles"
_NOT_THE_MODEL = (
    "Markers seen from the side, not the gait model's three-dimensional angles. Their zeros differ "
    "from the model's, so they have no band and no score."
)
_LINES = "Every stride, with each side's mean ± SD. Dotted lines mark foot-off."


def angles(view: View) -> Child:
    title = parts.section_title("Projected joint angles", f"{_NOT_THE_MODEL} {_LINES}")
    return [title, _charts(view, view.result("kinematics"))]


def panel(view: View) -> Child:
    result: KinematicsResult = view.result("kinematics")
    strides = view.on_side(view.table("strides", "kinematics"))
    measures = [measure for (joint, _), measure in MEASURES.items() if joint in result.curves]
    sides = [side for side in SIDES if side in view.sides]
    rows = [[measure.title, *parts.side_cells(strides, measure, sides)] for measure in measures]
    table = parts.plain_table(["Mean ± SD", *(side.capitalize() for side in sides)], rows)
    return [
        parts.finding(result),
        angles(view),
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
