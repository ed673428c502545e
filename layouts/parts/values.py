"""Values that were given or worked out, each with its source and a way to correct it."""

from contextlib import suppress

from dash import html
from dash.development.base_component import Component

from gaitdash.errors import GaitdashError
from gaitdash.recording.corrections import GIVEN_MEASURES
from gaitdash.recording.notes import Sourced
from gaitdash.recording.trial import Trial
from gaitdash.wording import capitalised
from layouts.parts.controls import action_button, calls, form, select_field, text_field
from layouts.view import View


def value_of(trial: Trial, name: str) -> Sourced | None:
    return trial.speed_m_s if name == "speed_m_s" else getattr(trial.body, name)


def editable(label: str, text: str, source: str, action: str, **arguments: object) -> Component:
    """Return a value above its source, as a button that calls an action. Empty text is unknown."""
    content = [
        html.Span([label, html.B(text or "not set")]),
        html.Span(source or "click to enter", className="source"),
    ]
    return html.Button(
        content,
        type="button",
        title=f"{capitalised(source)}. Click to change." if source else None,
        className="value" if text else "value unknown",
        **calls(action, arguments),
    )


def sourced_value(trial: Trial, name: str) -> Component:
    """Return one of `GIVEN_MEASURES` as the analyses use it. A click opens its form."""
    measure, found = GIVEN_MEASURES[name], value_of(trial, name)
    label = "Belt speed" if name == "speed_m_s" and trial.surface == "treadmill" else measure.label
    text, source = (measure.text(found.value), found.source) if found else ("", "")
    return editable(label, text, source, "values.show", name=name)


def value_form(view: View, name: str) -> Component:
    """Return the form that stores one of `GIVEN_MEASURES`, for the open trial or its session."""
    own, shared = getattr(view.trial_info.given, name), getattr(view.session.given, name)
    entered = shared if own is None else own
    in_use = ""
    with suppress(GaitdashError):
        if found := value_of(view.gait.trial, name):
            in_use = f"Now {GIVEN_MEASURES[name].text(found.value)}: {found.source}."
    for_trial = own is not None or (name == "speed_m_s" and shared is None)
    scopes = {"session": "Every trial of this session", "trial": f"Only {view.trial}"}
    forget = action_button("Remove my value", "values.forget", name=name)
    return form(
        "values.store",
        text_field(
            "text",
            GIVEN_MEASURES[name].title,
            f"{entered:g}" if entered is not None else "",
            in_use,
        ),
        select_field("scope", "Applies to", scopes, "trial" if for_trial else "session"),
        beside=None if entered is None else forget,
        name=name,
        revision=view.session.revision,
    )


def sides_form(view: View) -> Component:
    source = view.gait.side_source
    told = f"Source of the sides: {source}." if source else "Nothing tells left from right."
    choices = {"": "As the data says", "left": "The left foot", "right": "The right foot"}
    label = "The trial's first contact is made by"
    return form(
        "values.store_sides",
        select_field("first_side", label, choices, view.corrections.first_side, told),
        revision=view.session.revision,
    )


def condition_form(view: View) -> Component:
    about = "What the person was asked to do, such as walking fast. Its trials are read together."
    return form(
        "values.store_condition",
        text_field("condition", "Condition", view.trial_info.condition, about),
        revision=view.session.revision,
    )
