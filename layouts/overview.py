"""The Overview page: how the person moved, and what the data allows."""

import math

import pandas as pd
from dash import html

from gaitdash.analyses.spatiotemporal.measures import DURATION, EVENT_COLUMNS, PER_STRIDE
from gaitdash.figures.kinematics import joint_figure
from gaitdash.figures.spatiotemporal import force_figures
from gaitdash.pipeline import registry
from gaitdash.recording.events import SIDES
from gaitdash.recording.measures import Measure
from layouts import data_quality, energetics, parts, people, stick_figure
from layouts.dependence import dependence_panel
from layouts.parts.structure import Child
from layouts.view import View

ANALYSES = ("spatiotemporal", "kinematics", "energetics")

DETAILS = {
    "curves": "Joints and force",
    "energetics": "Energetics",
    "strides": "Stride to stride",
    "steps": "Step to step",
}
_FEW_STRIDES = 5
MEASURES = {measure.column: measure for measure in PER_STRIDE}


def layout(view: View) -> Child:
    has_strides = not view.gait.strides.empty
    movement, analyses = stick_figure.card(view), data_quality.analyses_card(view)
    quality = data_quality.quality_card(view)
    timing = _by_side(view) if has_strides else None
    # Without markers this page has little to show, so the way to the others comes first.
    top = (
        parts.columns(timing, movement)
        if movement
        else parts.columns(parts.stack(timing, quality), analyses)
    )
    return [
        people.card(view),
        parts.guarded(view, lambda view: parts.finding(view.result("spatiotemporal")), "Timing"),
        top,
        _details(view) if has_strides else _forces(view),
        parts.columns(quality, analyses) if movement else None,
        _methods(view) if has_strides else None,
    ]


def _details(view: View) -> Child:
    has_joints = _allows(view, "kinematics")
    default = "curves" if has_joints or view.gait.steps["force_measured"].any() else "strides"
    offered = {tab: title for tab, title in DETAILS.items() if tab != "curves" or tab == default}
    chosen = view.option("show", default, offered)
    tabs = parts.row(parts.option_segments(view, "show", "Details", offered, default))
    if chosen == "energetics":
        return [tabs, energetics.panel(view)]
    if chosen in ("steps", "strides"):
        view.table("strides", *ANALYSES)
        table = view.run.table(view.trial, chosen)  # With the columns of all that has been run.
        return [
            tabs,
            dependence_panel(view, table, _numbers(table))
            or parts.caption("This trial has no whole step."),
        ]
    joints = parts.guarded(view, _joints, "The chart of joint angles") if has_joints else None
    return [tabs, joints, _forces(view)]


def _allows(view: View, analysis: str) -> bool:
    return view.run.lacks(view.trial, analysis) is None


def _numbers(table: pd.DataFrame) -> list[Measure]:
    """Return the table's measures that vary, its duration first."""
    times = {measure.column for measure in EVENT_COLUMNS}
    found = [
        m
        for c, m in registry.measures().items()
        if c in table and c not in times and table[c].nunique() > 1
    ]
    return sorted(found, key=lambda measure: measure != DURATION)


def _by_side(view: View) -> Child:
    summary = view.result("spatiotemporal").tables["symmetry"]
    sided = summary[["left_n", "right_n"]].to_numpy().any()
    groups = {"left": "Left", "right": "Right"} if sided else {"both": "Mean"}
    rows = []
    for row in summary.to_dict("records"):
        measure = MEASURES[row["measure"]]
        if row["both_mean"] == 0 or measure.column == "duty_factor":
            continue
        cells = [parts.mean_and_sd(measure, row[f"{g}_mean"], row[f"{g}_sd"]) for g in groups]
        symmetry = [_symmetry(row["symmetry_index_pct"])] if sided else []
        rows.append([html.Span(measure.title, title=measure.description), *cells, *symmetry])
    header = ["Measure", *groups.values(), *["Symmetry"] * bool(sided)]
    caption = "Mean ± standard deviation over strides."
    if sided:
        caption += " Symmetry is the difference between the sides, over their mean."
    if sided and summary[["left_n", "right_n"]].max().min() < _FEW_STRIDES:
        caption += " With so few strides it may be chance."
    table = html.Div(parts.plain_table(header, rows), className="by-side")
    return parts.card("Spatiotemporal parameters", table, parts.caption(caption))


def _symmetry(index_pct: float) -> str:
    if not math.isfinite(index_pct):
        return "–"
    if abs(index_pct) < 0.05:
        return "Equal"
    return f"{'Left' if index_pct > 0 else 'Right'} {abs(index_pct):.1f}% more"


def _joints(view: View) -> Child:
    result = view.result("kinematics")
    side = view.option("side", "", SIDES)
    charts = [parts.chart_card(joint_figure(result, view.gait, j, side)) for j in result.curves]
    text = "Every stride, with each side's mean ± SD. Dotted lines mark foot-off."
    return [
        parts.section_title("Joint angles", f"{result.finding} {text}"),
        parts.notes(result.notes),
        parts.columns(charts),
    ]


def _forces(view: View) -> Child:
    charts = [parts.chart_card(f) for f in force_figures(view.gait, view.option("side", "", SIDES))]
    text = "Every step that is wholly on a plate, with each side's mean ± SD."
    return (
        [parts.section_title("Ground reaction force", text), parts.columns(charts)]
        if charts
        else None
    )


def _methods(view: View) -> Child:
    names = ("spatiotemporal", "kinematics")
    return [
        parts.method_panel(name, view.run.settings[name]) for name in names if _allows(view, name)
    ]
