"""The Stiffness page."""

from dataclasses import replace

import pandas as pd
from dash import html
from dash.development.base_component import Component

from gaitdash.analyses.spatiotemporal.measures import PER_STEP
from gaitdash.analyses.stiffness import (
    ESTIMATORS,
    MEASURES,
    StiffnessResult,
    finding,
    key_numbers,
    model_error,
)
from gaitdash.analyses.stiffness.measures import Estimator
from gaitdash.analyses.stiffness.wording import compare_sides
from gaitdash.errors import NotAvailable
from gaitdash.figures import stiffness as figures
from gaitdash.recording.events import SIDES
from gaitdash.recording.measures import Measure
from gaitdash.recording.notes import Note
from gaitdash.stats.agreement import bland_altman
from gaitdash.stats.pooled import BOTH, summarise
from layouts import dependence, parts
from layouts.field_calculator import calculator
from layouts.parts.structure import Child
from layouts.view import CONDITION, View

ANALYSES = ("stiffness",)

_UNITS = {"absolute": "kN/m", "relative": "Body weights per leg length"}
_TABS = {
    "stance": "Speed, angle and horizontal force",
    "estimators": "Estimators",
    "steps": "Steps",
}
_PER_STEP = ("stance_speed_m_s", "impact_angle_deg", "leg_compression_m")
_STANCE = (
    "flight_speed_m_s",
    "stance_speed_m_s",
    "mid_stance_speed_m_s",
    "impact_angle_deg",
    "impact_angle_classic_deg",
    "leg_compression_m",
    "vertical_drop_m",
    "horizontal_force_model_n",
    "braking_force_n",
    "propulsive_force_n",
)


def layout(view: View) -> Child:
    return [parts.guarded(view, _results), calculator(opened=view.session_id is None)]


def _results(view: View) -> Child:
    try:
        result: StiffnessResult = view.result("stiffness")
    except NotAvailable as lack:
        runs = [own for own in view.conditions if own.kind == "running"]
        if not runs or view.gait.kind == "running":
            raise
        href = view.href(trial=runs[0].typical, by=CONDITION)
        link = parts.link_button("Open this visit's running", href, "primary")
        return parts.not_available(view, lack, "", link)
    steps = view.on_side(result.steps(view.passes))
    if steps.empty:
        raise NotAvailable("There is no step on that side. Choose both sides above.")
    best = next(
        e for e in ESTIMATORS.values() if result.best in (e.absolute.column, e.relative.column)
    )
    usual_unit = "absolute" if result.best == best.absolute.column else "relative"
    unit = view.option("unit", usual_unit, _UNITS)
    estimator = ESTIMATORS[view.option("estimator", best.name, ESTIMATORS)]
    measures: dict[str, Measure] = {name: getattr(e, unit) for name, e in ESTIMATORS.items()}
    measure = measures[estimator.name]
    choices = {
        name: ESTIMATORS[name].choice + " (not available)" * (m.column in result.missing)
        for name, m in measures.items()
    }
    controls = parts.controls(
        parts.option_select(view, "estimator", "Estimator", choices, best.name),
        parts.option_segments(view, "unit", "Unit", _UNITS, usual_unit),
    )
    method = parts.method_panel("stiffness", result.settings)
    if reason := result.missing.get(measure.column):
        return [controls, parts.not_available(view, reason, "This estimator"), method]

    found = summarise(steps, measure, result.settings)
    caveat = [Note(estimator.caveat, "warning")] if estimator.caveat else []
    to_type = result.missing.get("k_leg_n_m") if best.name == "k_vert" else None
    tab = view.option("more", "stance", _TABS)
    if tab == "stance":
        more = _stance(result, steps)
    elif tab == "estimators":
        more = _estimators(view, result, steps, measures, estimator)
    else:
        shown = [measure, *PER_STEP, *(MEASURES[name] for name in _PER_STEP)]
        more = parts.card("Every step", parts.stride_table(steps, shown))
    stance = (
        (figures.vertical_force_figure(result, steps), "Every step, with each side's mean."),
        (figures.loop_figure(result, steps), "The steeper, the stiffer the leg."),
        (figures.stick_figure(view.passes, steps), "At contact, mid-stance and foot-off."),
    )
    drawn = [parts.chart_card(figure, caption=text) for figure, text in stance if figure.data]
    return [
        parts.finding(
            finding(found, compare_sides(found, steps)),
            key_numbers(found, steps),
            parts.notes([*caveat, *result.notes]),
            controls,
        ),
        parts.not_available(view, to_type, "Leg stiffness") if to_type else None,
        dependence.charts(view, steps, found),
        parts.columns(drawn) if drawn else None,
        dependence.details(view, steps, found),
        parts.row(parts.option_segments(view, "more", "More", _TABS, "stance")),
        more,
        method,
    ]


def _by_side(steps: pd.DataFrame, title: str, rows: dict[str, Measure]) -> Component:
    """Tabulate the mean and SD of the included steps."""
    sides = {str(side): side.capitalize() for side in SIDES if (steps["side"] == side).any()}
    groups = {**sides, BOTH: "Both"} if len(sides) > 1 else sides or {BOTH: "All steps"}
    cells = [
        [html.Span(label, title=measure.description), *parts.side_cells(steps, measure, groups)]
        for label, measure in rows.items()
    ]
    return parts.plain_table([title, *groups.values()], cells)


def _stance(result: StiffnessResult, steps: pd.DataFrame) -> Child:
    rows = {MEASURES[name].title: MEASURES[name] for name in _STANCE if steps[name].count()}
    if not rows:
        text = "These need the speed, and the height or leg length. Enter them at the top."
        return parts.empty_state("Speed and angle are not available", text, compact=True)
    horizontal = figures.horizontal_force_figure(result, steps)
    off = (
        ""
        if result.settings.correct_horizontal_force
        else model_error.usually("braking", "propulsive")
    )
    if errors := model_error.horizontal_errors_pct(steps):
        off = f"Here it is {model_error.against_measured(errors)}."
    return parts.columns(
        parts.card("Speed, angle and horizontal force", _by_side(steps, "Mean ± SD", rows)),
        parts.chart_card(
            horizontal,
            caption="Braking is negative. The model is a sine wave from speed and timing alone. "
            + off,
            height=330,
        )
        if horizontal.data
        else None,
        widths=(1.2, 1) if horizontal.data else None,
    )


def _estimators(
    view: View,
    result: StiffnessResult,
    steps: pd.DataFrame,
    measures: dict[str, Measure],
    estimator: Estimator,
) -> Child:
    first = measures[estimator.name]
    others = {
        name: ESTIMATORS[name].choice
        for name, measure in measures.items()
        if name != estimator.name and measure.column not in result.missing
    }

    def agreement(_: View) -> Child:
        if not others:
            raise NotAvailable("Only one estimator can be given.")
        default = next(iter(others))
        versus = view.option("versus", default, others)
        second = replace(measures[versus], label=others[versus])
        kept = steps[~steps["excluded"]]
        found = bland_altman(kept[first.column], kept[second.column])
        return parts.chart_card(
            figures.agreement_figure(kept, found, first),
            caption=found.describe(replace(first, label=f"“{estimator.choice}”"), second),
            actions=parts.option_select(view, "versus", "Minus", others, default),
        )

    rows = {ESTIMATORS[name].choice: measure for name, measure in measures.items()}
    table = _by_side(steps, f"Mean ± SD ({first.display_unit})", rows)
    return parts.columns(
        parts.card(
            "All estimators", table, parts.caption(f"{estimator.choice}: {estimator.description}")
        ),
        parts.guarded(view, agreement, "Agreement"),
    )
