"""The energetics panel of the Overview page."""

from gaitdash.analyses.energetics.measures import MEASURES
from gaitdash.figures import energetics as figures
from layouts import parts
from layouts.dependence import dependence_panel
from layouts.parts.structure import Child
from layouts.view import View

_TABS = {"charts": "Energy", "dependence": "Dependence", "table": "Table"}


def panel(view: View) -> Child:
    """Return the energetics of the trials shown, or the reason why they have none."""
    return parts.guarded(view, _content, "Energetics")


def _content(view: View) -> Child:
    result = view.result("energetics")
    rows = view.on_side(figures.stride_rows(result, view.passes))
    tab = view.option("energetics", "charts", _TABS)
    if tab == "dependence":
        shown = dependence_panel(view, rows, MEASURES)
    elif tab == "table":
        shown = parts.card("Strides", parts.stride_table(rows, MEASURES))
    else:
        shown = parts.columns(
            parts.chart_card(figures.energy_curves(result, rows)),
            parts.chart_card(figures.work(rows)),
            parts.chart_card(figures.phase_against_flight(rows)),
            widths=(4, 3, 3.5),
        )
    return parts.stack(
        parts.section_title(
            "Energetics", "The energy of the centre of mass, from ground reaction force."
        ),
        parts.finding(result),
        parts.row(parts.option_segments(view, "energetics", "Energetics", _TABS, "charts")),
        shown,
        parts.method_panel("energetics", result.settings),
    )
