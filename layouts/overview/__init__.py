"""The Overview page: the visit's summary."""

from contextlib import suppress

from dash import html

from gaitdash.analyses.base import Result
from gaitdash.analyses.gait_model.scores import GPS
from gaitdash.errors import GaitdashError
from gaitdash.wording import counted
from layouts import parts, people, stick_figure
from layouts.joints.model import model_outcome
from layouts.overview import cards, data_quality, details, parameters, trials
from layouts.parts.structure import Child
from layouts.view import View

_MOST_BESIDE = 2
"""With more conditions than this, their table takes the page's whole width."""


def compute(view: View) -> None:
    _analyse(view)
    cards.check(view)


def _analyse(view: View) -> None:
    for run in parameters.runs(view).values():
        view.analyse(run, "spatiotemporal")
    if isinstance(model_outcome(view), GaitdashError):
        view.analyse(view.shown, "kinematics")


def later(view: View) -> Child:
    return cards.cards(view)


def layout(view: View) -> Child:
    try:
        _analyse(view)
        if view.gait.left_out:
            view.result("spatiotemporal")
    except GaitdashError as error:
        return [people.card(view), parts.not_available(view, error), trials.card(view)]
    table, passes = parameters.card(view), trials.card(view)
    movement = stick_figure.card(view)
    quality = None if view.pooled else data_quality.card(view)
    if movement and passes and len(parameters.runs(view)) > _MOST_BESIDE:
        top, passes = table, parts.columns(passes, movement, widths=(2, 1.1))
    elif movement:
        widths = (3.7, 1) if len(parameters.runs(view)) > 1 else (3, 2)
        top = parts.columns(table, movement, widths=widths if table else None)
    else:
        top, quality = parts.columns(table, quality), None
    return [
        people.card(view),
        parts.guarded(view, _finding, "The summary"),
        top,
        parts.later(view, later, lambda view: cards.cards(view, wait=False)),
        passes,
        details.panel(view),
        quality,
        _methods(view),
    ]


def _finding(view: View) -> Child:
    """The finding leads with what stands out, which is set in bold."""
    if view.passes.strides.empty and (steps := len(view.passes.steps)):
        return parts.finding(f"The recording holds {counted(steps, 'step')}, but no whole stride.")
    result: Result = view.result("spatiotemporal")
    model = model_outcome(view)
    scores, joints = (
        (model.key_numbers, model.stands_out) if isinstance(model, Result) else ((), ())
    )
    marked = " ".join((*joints, *result.stands_out))
    rest = result.finding.removeprefix(" ".join(result.stands_out)).lstrip()
    sentences = [html.B(marked), f" {rest}"] if marked else rest
    notes = parts.notes([*result.notes, *view.shown.remarks])
    gps = [number for number in scores if number.label.startswith(GPS.label)]
    return parts.finding(sentences, [*result.key_numbers, *gps], notes)


def _methods(view: View) -> Child:
    with suppress(GaitdashError):
        return parts.method_panel("spatiotemporal", view.result("spatiotemporal").settings)
    return None
