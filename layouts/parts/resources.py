"""The table of the lab's force models, references or norms, and the card that makes one."""

from collections.abc import Callable
from pathlib import Path

from dash import html
from dash.development.base_component import Component

from gaitdash.errors import GaitdashError
from gaitdash.workspace.resources import Kind
from layouts.parts.controls import action_button, link_button, select_field
from layouts.parts.structure import Child, badge, caption, card, row, stack
from layouts.parts.tables import plain_table
from layouts.view import View

BUILT_IN_NAME = "Built-in"


def resource_table(
    view: View,
    kind: Kind,
    describe: Callable[[Path | None, str], list[str]],
    use_action: str | None,
    in_use: Path | None,
    default_action: str | None = None,
) -> Component:
    """List the built-in one, whose path is None, and then the lab's own.

    `use_action` takes a `resource_id`. It is None while nothing is open that could use one.
    `default_action` takes one too, and makes it the lab's default.
    """
    stored = view.workspace.resources.list(kind)
    default_id = next((own.id for own in stored if own.active), None)

    def cells(resource_id: int | None, name: str, path: Path | None) -> list[Child]:
        try:
            about = describe(path, name)
        except GaitdashError as error:
            about = [str(error)]

        def offer(label: str, action: str) -> Component:
            hint = f"{label} {name}"
            return action_button(label, action, look="quiet", hint=hint, resource_id=resource_id)

        use = None
        if use_action:
            use = badge("In use", "good") if path == in_use else offer("Use", use_action)
        default = None
        if default_action and stored:
            is_default = resource_id == default_id
            default = (
                badge("Lab's default") if is_default else offer("Make default", default_action)
            )
        keep = [offer("Export", "resources.export"), offer("Delete", "resources.ask_delete")]
        return [name, stack(*map(caption, about)), row(use, default, keep if path else None)]

    rows = [cells(None, BUILT_IN_NAME, None)]
    rows += [cells(own.id, own.name, own.path) for own in stored]
    return html.Div(plain_table(["Name", "About", "Actions"], rows), className="resources")


def study_card(view: View, title: str, text: str, form: Callable[[Component], Child]) -> Child:
    """Offer a form around the field `study`, or with no study yet, the way to make one."""
    studies = {str(study.id): study.name for study in view.workspace.studies.list()}
    if not studies:
        link = link_button("Gather their sessions in a study", "?page=study")
        return card(title, caption(text), row(link))
    choice = select_field("study", "Study", studies, view.option("study"))
    return card(title, caption(text), form(choice))
