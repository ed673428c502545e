"""The header's choice of what the pages show: a condition with all its trials, or one trial."""

from dash import html
from dash.development.base_component import Component

from gaitdash.analyses.conditions.sorting import Condition
from gaitdash.wording import counted
from layouts.parts.controls import menu, menu_link
from layouts.view import CONDITION, View

_CONTENT_NAMES = {"static": "static", "no_gait": "no gait", "unreadable": "cannot be read"}


def subject_menu(view: View) -> Component | None:
    """It never waits: until the trials are sorted, it lists them as they come."""
    if not view.session.trials:
        return None
    conditions = view.conditions if view.is_sorted and len(view.moving) > 1 else []
    items = []
    for condition in conditions:
        items.append(_condition_item(view, condition))
        if condition.trials[1:] or not view.page.pools:
            items += [_trial_item(view, trial, "within") for trial in condition.trials]
    sorted_in = {trial for condition in conditions for trial in condition.trials}
    rest = [_trial_item(view, t.name) for t in view.session.trials if t.name not in sorted_in]
    items += [html.Hr(), *rest] if items and rest else rest
    label = html.Span(_label(view, bool(conditions)), className="label")
    return menu(label, items, id="shell-subject")


def _label(view: View, is_sorted: bool) -> str:
    if is_sorted and (condition := view.condition):
        count = len(condition.trials)
        return f"{condition.title}: {f'all {count} trials' if count > 1 else view.trial}"
    return view.option("trial") or "Trial"


def _condition_item(view: View, condition: Condition) -> Component:
    if not view.page.pools:
        return html.Span(condition.title, className="heading")
    is_open = view.condition == condition or view.trials == condition.trials
    count = len(condition.trials)
    detail = f"all {counted(count, 'trial')}" if count > 1 else condition.typical
    href = view.href(trial=condition.typical, by=CONDITION)
    return menu_link(condition.title, href, is_open, detail, className="heading")


def _trial_item(view: View, name: str, class_name: str = "") -> Component:
    """A page that checks data looks at one trial, and leaves the others on its condition."""
    trial = view.run.trials[name]
    content = view.run.survey(name).content if view.run.is_surveyed() else "moving"
    detail = _CONTENT_NAMES.get(content, "" if class_name else trial.condition)
    href = view.href(trial=name, by=None if view.page.pools else view.option("by"))
    is_open = name == view.option("trial") and not (class_name and view.pooled)
    detail = "left out" if trial.corrections.left_out else detail
    return menu_link(name, href, is_open, detail, className=class_name)
