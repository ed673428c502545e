"""Runs actions, and the background callbacks: long actions and the analyses."""

import json
from collections.abc import Callable
from contextlib import suppress
from itertools import product
from typing import Any

from dash import Input, Output, State, callback
from plotly.io.json import to_json_plotly

from callbacks.shell.actions import perform
from gaitdash.errors import GaitdashError
from gaitdash.pipeline import registry
from gaitdash.pipeline.session import session_analyses
from layouts.ids import ACTION, AHEAD, ANALYSIS, JOB, Channel, Shell
from layouts.parts import guarded
from layouts.parts.structure import flat
from layouts.view import Report, View

Request = dict[str, Any]
SetProgress = Callable[[dict[str, Any]], None]


def _serves(channel: Channel, *states: State, poll_ms: int | None = None) -> Any:
    """Return the decorator of a channel's callback. With `poll_ms` it runs in the background."""
    job: dict[str, Any] = {
        "background": True,
        "interval": poll_ms,
        "progress": Output(channel.progress, "data"),
        "cancel": Input(channel.cancel, "n_clicks"),
    }
    return callback(
        Output(channel.result, "data"),
        Input(channel.request, "data"),
        *states,
        running=[(Output(channel.running, "data"), True, False)],
        prevent_initial_call=True,
        **(job if poll_ms else {}),
    )


@_serves(ACTION, State(Shell.VIEW, "data"))
def run_action(request: Request, seen: dict[str, Any]) -> dict[str, Any]:
    return perform(request, seen, lambda _stage, _share: None)


@_serves(JOB, State(Shell.VIEW, "data"), poll_ms=300)
def run_job(tell: SetProgress, request: Request, seen: dict[str, Any]) -> dict[str, Any]:
    return perform(request, seen, _reporter(tell, request))


@_serves(ANALYSIS, poll_ms=100)
def analyse_page(tell: SetProgress, request: Request) -> dict[str, Any]:
    """Compute what the open page needs. The page itself shows what went wrong."""
    guarded(View(request["place"], report=_reporter(tell, request)), _compute_page)
    return {"id": request["id"]}


@_serves(AHEAD, poll_ms=700)
def analyse_session(tell: SetProgress, request: Request) -> dict[str, Any]:
    """Build the part that the page did not wait for, or else compute the rest of the session."""
    view = View(request["place"], report=_reporter(tell, request))
    if request.get("later"):
        part = flat([guarded(view, view.page.module.later, "This part")])
        children = json.loads(to_json_plotly(part))
        return {"id": request["id"], "children": children, "unfinished": view.unfinished}
    with suppress(GaitdashError):
        trials = sorted(view.moving, key=lambda name: name not in view.trials)
        work = list(product(trials, session_analyses()))
        for done, (trial, name) in enumerate(work):
            if not view.run.is_ready(trial, name):
                stage = f"{registry.analysis(name).title} of {trial}"
                view.wait_for(False, stage, done / len(work))
                view.run.results(trial, [name])
    return {"id": request["id"]}


def _reporter(tell: SetProgress, request: Request) -> Report:
    return lambda stage, share: tell({"id": request["id"], "stage": stage, "share": share})


def _compute_page(view: View) -> None:
    with suppress(GaitdashError):
        view.find_all_steps()
        _ = view.passes  # Every page has the stride strip.
    page = view.page.module
    if hasattr(page, "ANALYSES"):
        view.analyse(view.shown, *page.ANALYSES)
    else:
        getattr(page, "compute", page.layout)(view)
