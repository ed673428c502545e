"""Values that were given or worked out, each with its source and a way to correct it."""

from collections.abc import Sequence
from contextlib import suppress

from dash import html
from dash.development.base_component import Component

from gaitdash.errors import GaitdashError
from gaitdash.recording.corrections import GIVEN_MEASURES
from gaitdash.recording.notes import Sourced
from gaitdash.recording.trial import Trial
from gaitdash.wording import capitalised, listed
from gaitdash.workspace.views import TrialInfo
from layouts.parts.controls import action_button, calls, check_field, form, select_field, text_field
from layouts.parts.structure import attributes
from layouts.view import View

TRIAL_FIELD = "trial_"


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


def values_bar(view: View) -> Component:
    """Return the values of the trials shown, each with its source."""
    trials = [gait.trial for gait in view.passes.gaits]
    first = next((event.side for event in view.gait.events if event.kind == "contact"), "")
    sides = editable(
        "Sides", first and f"{first} first", view.gait.side_source, "values.show_sides"
    )
    entered = view.gait.trial.condition
    condition = (entered, "given") if entered else ("automatic", "by gait and speed")
    values = [
        *(sourced_value(trials, name) for name in GIVEN_MEASURES),
        *([] if view.pooled else [sides]),
        editable(
            "Condition",
            *(condition if entered or view.pooled else ("", "")),
            "values.show_condition",
        ),
    ]
    marks = attributes(aria_label="The values used and their sources")
    return html.Div(values, className="values", role="group", **marks)


def sourced_value(trials: Sequence[Trial], name: str) -> Component:
    """Return one of `GIVEN_MEASURES` as the analyses use it. A click opens its form."""
    on_belt = name == "speed_m_s" and trials[0].surface == "treadmill"
    label = "Belt speed" if on_belt else GIVEN_MEASURES[name].label
    return editable(label, *_in_use(trials, name), "values.show", name=name)


def _in_use(trials: Sequence[Trial], name: str) -> tuple[str, str]:
    """Return a value, or its range over several trials, and its source. Both are "" if unknown."""
    measure = GIVEN_MEASURES[name]
    found = [own for trial in trials if (own := value_of(trial, name))]
    if not found:
        return "", ""
    low, high = min(own.value for own in found), max(own.value for own in found)
    start = f"{measure.number(low)}–" * (measure.number(low) != measure.number(high))
    sources = listed(dict.fromkeys(own.source for own in found))
    if len(found) < len(trials):
        sources = f"in {len(found)} of {len(trials)} trials: {sources}"
    return start + measure.text(high), sources


def value_form(view: View, name: str) -> Component:
    """Return the form that stores one of `GIVEN_MEASURES`, for the trials shown or the session."""
    given = {getattr(trial.given, name) for trial in view.trial_infos} - {None}
    shared = getattr(view.session.given, name)
    entered = shared if not given else min(given) if len(given) == 1 else None
    in_use = ""
    with suppress(GaitdashError):
        text, source = _in_use([gait.trial for gait in view.passes.gaits], name)
        in_use = text and f"Now {text}: {source}."
    for_trials = given or (name == "speed_m_s" and shared is None)
    own = (
        f"The {len(view.trials)} trials of this condition" if view.pooled else f"Only {view.trial}"
    )
    scopes = {"session": "Every trial of this session", "trial": own}
    forget = action_button("Remove my value", "values.forget", name=name)
    return form(
        "values.store",
        text_field(
            "text",
            GIVEN_MEASURES[name].title,
            f"{entered:g}" if entered is not None else "",
            in_use,
        ),
        select_field("scope", "Applies to", scopes, "trial" if for_trials else "session"),
        beside=forget if given or shared is not None else None,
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


def condition_form(view: View, chosen: Sequence[TrialInfo]) -> Component:
    """Return the form that names the condition of these trials, or of any others ticked in it."""
    about = (
        "What the person was asked to do, such as walking fast. Trials of one condition are read "
        "together. Leave it empty to sort them by gait and speed."
    )
    boxes = [
        check_field(f"{TRIAL_FIELD}{trial.id}", trial.name, trial in chosen)
        for trial in view.session.trials
        if trial.name in view.moving
    ]
    in_use = dict.fromkeys(trial.condition for trial in view.session.trials if trial.condition)
    entered = next((trial.condition for trial in chosen if trial.condition), "")
    return form(
        "values.store_condition",
        text_field("condition", "Condition", entered, about, inputProps={"list": "conditions"}),
        html.Datalist([html.Option(value=name) for name in in_use], id="conditions"),
        html.Fieldset([html.Legend("Trials"), *boxes], className="ticks") if boxes[1:] else None,
        revision=view.session.revision,
    )
