"""The Coordination page."""

import pandas as pd

from gaitdash.analyses.coordination import CoordinationResult, measures
from gaitdash.figures import coordination as figures
from layouts import parts
from layouts.dependence import dependence_panel
from layouts.parts.structure import Child
from layouts.view import View

ANALYSES = ("coordination",)

_MEASURES = {m.column: m for m in (*measures.PAPER_MEASURES, measures.AREA)}
_TABS = {"strides": "By stride", "dependence": "Dependence", "table": "Table"}
_LOOP_VIEWS = {"space": "In 3D", "plane": "Every stride"}
_LOOP_HEIGHT_PX = 340


def layout(view: View) -> Child:
    result = view.result("coordination")
    rows = view.on_side(figures.stride_rows(result, view.passes))
    draw_loop = {"space": figures.gait_loop, "plane": figures.loops_in_plane}
    loop = draw_loop[view.option("loop", "space", _LOOP_VIEWS)](result, rows)
    return [
        parts.finding(result),
        parts.columns(
            parts.chart_card(
                figures.elevation_angles(result, rows),
                caption="Each segment's angle to the vertical, seen from the side.",
                height=_LOOP_HEIGHT_PX,
            ),
            parts.chart_card(
                loop,
                "Gait loop",
                caption="The three angles against each other, about their means.",
                height=_LOOP_HEIGHT_PX,
                actions=parts.option_segments(view, "loop", "View", _LOOP_VIEWS, "space"),
            ),
            widths=(4, 3),
        ),
        parts.row(parts.option_segments(view, "tab", "Stride measures", _TABS, "strides")),
        _tab(view, result, rows),
        parts.method_panel("coordination", result.settings),
    ]


def _tab(view: View, result: CoordinationResult, rows: pd.DataFrame) -> Child:
    tab, offered = view.option("tab", "strides", _TABS), list(_MEASURES.values())
    if tab == "dependence":
        return dependence_panel(view, rows, offered)
    if tab == "table":
        return parts.card("Strides", parts.stride_table(rows, offered))
    # The option is the dependence panel's, so that the measure stays chosen between the tabs.
    measure = _MEASURES[view.option("dependence", offered[0].column, _MEASURES)]
    labels = {m.column: m.label for m in offered}
    by_stride = parts.chart_card(
        figures.by_stride(rows, measure),
        "By stride",
        caption=f"{measure.description} {result.no_adult_curve}",
        actions=parts.option_select(view, "dependence", "Measure", labels, offered[0].column),
    )
    if result.no_adult_curve:
        return by_stride
    caption = (
        "The band is of adults' means, and single strides scatter more. Where its line is dotted, "
        "it rests on one adult."
    )
    against = parts.chart_card(figures.against_adults(result, rows, measure), caption=caption)
    return parts.columns(by_stride, against)
