"""The table of a visit's trials, where conditions are set and a bad pass is unticked."""

from collections.abc import Sequence

from dash import html
from dash.development.base_component import Component

from gaitdash.analyses.conditions.sorting import Condition, nearest_condition
from gaitdash.analyses.spatiotemporal.analysis import KIND_NAMES
from gaitdash.analyses.spatiotemporal.measures import SPEED
from gaitdash.pipeline.outline import Outline
from gaitdash.wording import counted
from gaitdash.workspace.views import TrialInfo
from layouts import parts
from layouts.parts.controls import calls
from layouts.parts.structure import Child, attributes, flat
from layouts.view import CONDITION, View

_HEADER = ("Use", "Trial", "Gait", SPEED.title, "Strides", "Clean plate contacts", "Warnings")


def card(view: View) -> Component | None:
    """Return the table, unless the session has a single trial to choose from."""
    _ = view.conditions
    trials = [t for t in view.session.trials if view.run.survey(t.name).content != "static"]
    if len(trials) < 2:
        return None
    groups: dict[Condition | None, list[TrialInfo]] = {own: [] for own in view.conditions}
    for trial in trials:
        groups.setdefault(_listed_under(view, trial), []).append(trial)
    head = html.Thead(html.Tr([html.Th(title, scope="col") for title in _HEADER]))
    bodies = [
        html.Tbody([_heading(view, condition, own), *(_row(view, trial) for trial in own)])
        for condition, own in groups.items()
    ]
    table = html.Table([head, *bodies], className="plain-table")
    caption = "Untick a bad pass to leave it out of every mean, chart, table and report."
    scrolling = html.Div(table, className="table-scroll trial-table", tabIndex=0)
    return parts.card("Trials", parts.caption(caption), scrolling)


def _outline(view: View, trial: TrialInfo) -> Outline:
    if trial.name in view.moving:
        return view.run.outline(trial.name)
    survey = view.run.survey(trial.name)
    return Outline(reason=" ".join(each.message for each in survey.problems) or survey.reason)


def _listed_under(view: View, trial: TrialInfo) -> Condition | None:
    """A trial that is left out stays beside the others of its condition, if there are any."""
    if own := view.run.condition_of(trial.name):
        return own
    pace = _outline(view, trial).pace
    nearest = nearest_condition(view.conditions, pace) if pace else None
    return nearest if pace and nearest and nearest.resembles(pace) else None


def _heading(view: View, condition: Condition | None, trials: Sequence[TrialInfo]) -> Component:
    title: Child = "In no condition"
    if condition:
        title = html.A(
            condition.title,
            href=view.href(trial=condition.typical, by=CONDITION),
            **attributes(aria_current="true" if condition == view.condition else None),
        )
    moving = [trial.id for trial in trials if trial.name in view.moving]
    change = parts.action_button(
        "Set the condition…", "values.show_condition", look="quiet", symbol="edit", trial_ids=moving
    )
    cell = parts.row(title, change if moving else None)
    return html.Tr(html.Th(cell, colSpan=len(_HEADER), scope="rowgroup"))


def _row(view: View, trial: TrialInfo) -> Component:
    outline, left_out = _outline(view, trial), trial.corrections.left_out
    if (pace := outline.pace) is None:
        page = "events" if trial.name in view.moving else "files"
        name = html.A(trial.name, href=view.href(page=page, trial=trial.name, by=CONDITION))
        reason = html.Td(parts.caption(outline.reason), colSpan=len(_HEADER) - 2)
        return html.Tr([html.Td(_tick(trial) if left_out else None), html.Td(name), reason])
    all_count = left_out or pace.strides == outline.strides
    cells: list[Child] = [
        _tick(trial),
        html.A(trial.name, href=view.href(trial=trial.name)),
        KIND_NAMES[pace.kind],
        "–" if pace.speed_m_s is None else SPEED.number(pace.speed_m_s),
        str(outline.strides) if all_count else f"{pace.strides} of {outline.strides}",
        outline.contacts_text or "No plates",
        _warnings(view, trial, outline),
    ]
    return html.Tr([html.Td(cell) for cell in cells], className="left-out" * left_out)


def _tick(trial: TrialInfo) -> Component:
    left_out = trial.corrections.left_out
    return html.Button(
        id=f"use-trial-{trial.id}",
        type="button",
        role="checkbox",
        className="tick",
        **attributes(aria_checked="false" if left_out else "true", aria_label=f"Use {trial.name}"),
        **calls("values.use_trial", {"trial_id": trial.id, "used": left_out}),
    )


def _warnings(view: View, trial: TrialInfo, outline: Outline) -> Child:
    if not outline.warnings:
        return "0"
    check = html.A("Check it", href=view.href(page="events", trial=trial.name, by=CONDITION))
    summary = html.Summary(counted(len(outline.warnings), "warning"))
    return html.Details(flat([summary, [html.P(n.text) for n in outline.warnings], check]))
