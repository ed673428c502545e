"""Controls that need no callback of their own.

An option lives in the URL, and the page is laid out again when it changes. A button or form
names an action, "<module>.<function>" of callbacks/, which gets its arguments and field values.
"""

import json
import math
from collections.abc import Mapping, Sequence
from typing import Any, Literal

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from layouts.parts.structure import Child, attributes, caption, flat, icon, row
from layouts.view import View

Choices = Mapping[Any, str]
"""Each value, a string or a string literal, with its label."""
Look = Literal["", "primary", "quiet", "danger"]

# A dialog puts the cursor into the first field that has this.
_FOCUSABLE = attributes(data_autofocus=True)


def button(
    label: str, look: Look = "", symbol: str = "", hint: str = "", **props: Any
) -> Component:
    """Return a plain button. One that shows only a `symbol` is named by its `hint`."""
    named = attributes(title=hint or None, aria_label=None if label else hint)
    content = flat([icon(symbol) if symbol else None, label or None])
    return html.Button(content, className=f"button {look}", **{"type": "button", **named, **props})


def calls(action: str, arguments: Mapping[str, object], job: str = "") -> dict[str, Any]:
    """Return the attributes that make an element call an action."""
    return attributes(
        data_action=action, data_arguments=json.dumps(arguments), data_job=job or None
    )


def action_button(
    label: str,
    action: str,
    /,
    *,
    look: Look = "",
    symbol: str = "",
    hint: str = "",
    disabled: bool = False,
    job: str = "",
    with_selection: bool = False,
    **arguments: object,
) -> Component:
    """Return a button that calls an action with these arguments.

    With `job`, a title such as "Training", it runs in the background with progress and cancel.
    `with_selection` adds the argument `keys`, the selected strides.
    """
    marks = calls(action, arguments, job) | attributes(data_selection=with_selection or None)
    return button(label, look, symbol, hint, disabled=disabled, **marks)


def link_button(label: str, href: str, look: Look = "", symbol: str = "") -> Component:
    content = flat([icon(symbol) if symbol else None, label])
    return html.A(content, href=href, className=f"button {look}")


def pick_files_button(
    label: str, session_id: int | None = None, *, folder: bool = False, look: Look = ""
) -> Component:
    """Return a button that uploads files, as dropping them does, to this or a new session."""
    marks = attributes(data_pick="folder" if folder else "files", data_into=session_id or "")
    return button(label, look, **marks)


def import_button(label: str, action: str, extension: str) -> Component:
    """Return a button that sends a small file to `action(view, file_name, content)`, as base64."""
    marks = attributes(data_import_action=action, data_accept=f".{extension}")
    return button(label, symbol="upload", **marks)


def form(
    action: str,
    /,
    *fields: Child,
    submit: str = "Save",
    look: Look = "primary",
    job: str = "",
    beside: Child = None,
    **arguments: object,
) -> Component:
    """Return a form whose named fields reach the action as text, beside these arguments.

    A `GaitdashError` from the action is shown in the form, and a `FieldError` under its field.
    """
    buttons = html.Div(row(button(submit, look, type="submit"), beside), className="actions")
    error = html.P(className="form-error", role="alert")
    content = flat([fields, error, buttons])
    return html.Form(content, className="stack", **calls(action, arguments, job))


def text_field(
    name: str, label: str, value: object = "", description: str = "", **props: Any
) -> Component:
    """Return a form's text box; `props` are those of Mantine's `TextInput`."""
    box = dmc.TextInput(
        name=name,
        label=label,
        value="" if value is None else str(value),
        description=description or None,
        autoComplete="off",
        inputProps=_FOCUSABLE | props.pop("inputProps", {}),
        **props,
    )
    return _field(box)


def typed_number(text: str | None) -> float:
    """Return a field's number, with a decimal point or comma; NaN if it holds none."""
    try:
        value = float((text or "").replace(",", ".").replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        return math.nan
    return value if math.isfinite(value) else math.nan


def select_field(
    name: str, label: str, choices: Choices, value: str = "", description: str = ""
) -> Component:
    """Return a form's drop-down list of `choices`, which map a value to its label."""
    box = select(choices, value, name=name)
    return _field(html.Label(flat([label, caption(description), box]), className="labelled"))


def check_field(name: str, label: str, checked: bool = False, description: str = "") -> Component:
    """Return a form's tick box. It reaches the action as True or False."""
    marks = attributes(data_name=name)
    return dmc.Checkbox(label=label, checked=checked, description=description or None, **marks)


def option_select(
    view: View, name: str, label: str, choices: Choices, default: str = ""
) -> Component:
    """Return a drop-down list for `view.option(name, default, choices)`."""
    box = select(choices, view.option(name, default, choices), **attributes(data_option=name))
    return html.Label([label, box], className="labelled inline")


def option_segments(
    view: View, name: str, label: str, choices: Choices, default: str = ""
) -> Component:
    """Return a switch, or a row of tabs, for `view.option(name, default, choices)`."""
    chosen = view.option(name, default, choices)
    links = [
        html.A(
            text,
            href=view.href(**{name: None if value == default else value}),
            **attributes(aria_current="true" if value == chosen else None),
        )
        for value, text in choices.items()
    ]
    return html.Div(links, className="segments", role="group", **attributes(aria_label=label))


def menu(
    label: Child, *items: Child, look: Look = "", right: bool = False, **props: Any
) -> Component:
    """Return a button that opens a list of links and buttons."""
    summary = html.Summary(flat([label]), className=f"button {look}")
    content = [summary, html.Div(flat(items), className="menu-items")]
    return html.Details(content, className="menu right" if right else "menu", **props)


def menu_link(text: str, href: str, current: bool, detail: str = "", **props: Any) -> Component:
    marks = attributes(aria_current="true" if current else None, data_detail=detail or None)
    return html.A(text, href=href, **marks, **props)


def select(choices: Choices, value: str, **props: Any) -> Component:
    options = [html.Option(text, value=key, selected=key == value) for key, text in choices.items()]
    return html.Select(options, className="select", **_FOCUSABLE, **props)


def _field(control: Component) -> Component:
    return html.Div([control, html.P(className="field-error", role="alert")], className="field")


def one_trial(view: View, able: Sequence[str], label: str = "Trial") -> tuple[View, Child]:
    """Return the view of the open trial, or else of the first `able` one, and the choice of them.

    It is for a signal or a series, which is always of one of a condition's trials.
    """
    if not view.pooled:
        return view, None
    trial = view.trial if view.trial in able else able[0]
    choices = {name: name for name in view.trials if name in able}
    chooser = option_select(view, "trial", label, choices, trial)
    return view.other(trial=trial), chooser if len(choices) > 1 else None
