"""The Force page: vertical force predicted from a shank accelerometer."""

from plotly.graph_objects import Figure

from gaitdash.analyses.vgrf.analysis import VgrfResult
from gaitdash.analyses.vgrf.legs import Leg
from gaitdash.errors import NotAvailable
from gaitdash.figures import vgrf as figures
from gaitdash.figures.thinning import Window
from gaitdash.pipeline import registry
from layouts import force_models, parts
from layouts.dependence import dependence_panel
from layouts.parts.structure import Child
from layouts.view import View

_TABS = {"prediction": "Prediction", "models": "Models", "evaluation": "Evaluation"}


def layout(view: View) -> Child:
    panels = {
        "prediction": _prediction,
        "models": force_models.models,
        "evaluation": force_models.evaluation,
    }
    return [
        parts.controls(parts.option_segments(view, "tab", "Show", _TABS, "prediction")),
        parts.guarded(view, panels[view.option("tab", "prediction", _TABS)]),
    ]


@parts.zoomable
def force_over_time(view: View, window_s: Window) -> Figure:
    return figures.force_over_time(_leg(view), view.gait, window_s)


def _prediction(view: View) -> Child:
    result: VgrfResult = view.result("vgrf")
    leg = _leg(view)
    names = {each.side: f"{each.side.capitalize()} leg" for each in _legs(view)}
    switch = parts.option_segments(view, "leg", "Leg", names, leg.side) if len(names) > 1 else None
    return [
        parts.finding(result),
        parts.chart_card(
            parts.long_graph(view, force_over_time, 340),
            "Predicted and measured vertical force" if leg.measured else "Predicted vertical force",
            caption=f"Model: {result.card.name}. Drag to zoom; double-click for the whole trial.",
            actions=switch,
        ),
        parts.columns(
            parts.chart_card(figures.stride_average([leg], view.passes)),
            parts.chart_card(figures.event_errors(leg)) if leg.measured else None,
        ),
        parts.guarded(view, _timing, "Stride timing"),
        parts.method_panel("vgrf", result.settings),
    ]


def _timing(view: View) -> Child:
    measures = [
        registry.measures()[name] for name in ("duration_s", "stance_time_s", "swing_time_s")
    ]
    return dependence_panel(view, view.table("strides", "spatiotemporal"), measures)


def _legs(view: View) -> list[Leg]:
    legs = [leg for leg in view.result("vgrf").legs if leg.side in view.sides]
    if not legs:
        raise NotAvailable("This leg has no accelerometer. Choose both sides above.")
    return legs


def _leg(view: View) -> Leg:
    legs = _legs(view)
    return next((leg for leg in legs if leg.side == view.option("leg")), legs[0])
