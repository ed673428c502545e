"""The Force page: vertical force predicted from a shank accelerometer."""

import pandas as pd
from plotly.graph_objects import Figure

from gaitdash.analyses.vgrf import measures as m
from gaitdash.analyses.vgrf.analysis import VgrfResult
from gaitdash.analyses.vgrf.legs import Leg, by_side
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
    return figures.force_over_time(_traced(view, _legs(view)[0])[0], view.passes, window_s)


def _prediction(view: View) -> Child:
    result: VgrfResult = view.result("vgrf")
    legs, switch = _legs(view)
    leg, trials = _traced(view, legs)
    compared = any(each.measured for each in legs)
    where = f" in {leg.trial}" if view.pooled else ""
    return [
        parts.finding(result),
        parts.chart_card(
            parts.long_graph(view, force_over_time, 340),
            f"Predicted {'and measured ' if leg.measured else ''}vertical force{where}",
            caption=f"Model: {result.card.name}. Drag to zoom; double-click for the whole trial.",
            actions=[switch, trials],
        ),
        parts.columns(
            parts.chart_card(figures.stride_average(legs, view.passes)),
            parts.chart_card(figures.event_errors(legs, view.passes)) if compared else None,
        ),
        _by_trial(view.on_side(result.tables["vgrf_accuracy"])) if view.pooled else None,
        parts.guarded(view, _timing, "Stride timing"),
        parts.method_panel("vgrf", result.settings),
    ]


def _by_trial(accuracy: pd.DataFrame) -> Child:
    shown = (m.PEAK, m.CRISPNESS, m.R2, m.RMSE, m.CONTACT, m.OFF, m.MISSED, m.EXTRA)
    known = [measure for measure in shown if accuracy[measure.column].notna().any()]
    rows = [
        [
            ", ".join(filter(None, (row["trial"], row["side"]))),
            *(measure.number(row[measure.column]) for measure in known),
        ]
        for row in accuracy.to_dict("records")
    ]
    table = parts.plain_table(["Trial", *(measure.title for measure in known)], rows)
    return parts.card(
        "Each trial",
        table,
        parts.caption("The key numbers are the means of these trials, and their total counts."),
    )


def _timing(view: View) -> Child:
    measures = [
        registry.measures()[name] for name in ("duration_s", "stance_time_s", "swing_time_s")
    ]
    return dependence_panel(view, view.table("strides", "spatiotemporal"), measures)


def _legs(view: View) -> tuple[list[Leg], Child]:
    """Return the chosen side's leg from each trial, and the switch between the sides."""
    sides = by_side(leg for leg in view.result("vgrf").legs if leg.side in view.sides)
    if not sides:
        raise NotAvailable("This leg has no accelerometer. Choose both sides above.")
    names: dict[str, str] = {
        side or "unknown": f"{side or 'unknown'} leg".capitalize() for side in sides
    }
    first = next(iter(names))
    legs = dict(zip(names, sides.values(), strict=True))[view.option("leg", first, names)]
    switch = parts.option_segments(view, "leg", "Leg", names, first)
    return legs, switch if len(names) > 1 else None


def _traced(view: View, legs: list[Leg]) -> tuple[Leg, Child]:
    """Return the leg of the one trial that is drawn over time, and the choice of that trial."""
    single, chooser = parts.one_trial(view, [leg.trial for leg in legs])
    return next(leg for leg in legs if leg.trial == single.trial), chooser
