"""Shows the page that the URL names, and wires the frame's stores to the scripts in assets/."""

import re
from collections.abc import Mapping
from typing import Any

from dash import MATCH, Input, Output, State, callback, clientside_callback, ctx, no_update, remount

import serving
from gaitdash.figures.thinning import Window
from layouts.ids import CHANNELS, Shell
from layouts.parts.charts import ZOOMABLE, drawn, shown
from layouts.shell.screen import screen, stopped, waiting
from layouts.view import View

_LONG_GRAPH = {"type": "long-graph", "name": MATCH}
_X_RANGE = re.compile(r"(xaxis\d*)\.range(\[0\])?")


@callback(
    Output(Shell.PAGE, "children"),
    Output(Shell.HEADER, "children"),
    Output(Shell.STRIP, "data"),
    Output(Shell.VIEW, "data"),
    Input(Shell.REQUEST, "data"),
    State(Shell.VIEW, "data"),
    prevent_initial_call=True,
)
def show_page(request: dict[str, Any], before: dict[str, Any] | None) -> tuple[Any, ...]:
    """`request["analysis"]` says how the job that this page waited for ended, if there was one."""
    ended = request.get("analysis")
    view = View(request["place"]) if ended == "ready" else View(request["place"], report=None)
    before = before or {"subject": None, "strip": None}
    same = _stays(view, before)
    now = screen(view, with_strip=same and bool(before["strip"]), shown_strip=before["strip"])
    same = same or _stays(view, before)  # The view now names its trial.
    state = {"id": request["id"], "place": view.place, "revision": now.revision, "same": same}
    state |= {"subject": _subject(view), "strip": now.strip_key, "unfinished": view.unfinished}
    state["trials"] = now.trials or [view.option("trial")]
    strip = no_update if now.strip_key and not now.strip else now.strip
    if now.page is not None:
        page = now.page if same else remount(now.page)
        return page, now.header, strip, state | {"computed": ended == "ready"}
    if ended == "stopped":
        return remount(stopped()), now.header, strip, state | {"subject": None}
    # After an edit the old page stays, dimmed, which keeps its scroll position and zoom.
    if same:
        return no_update, no_update, now.strip or no_update, state | {"waiting": "dimmed"}
    return remount(waiting()), now.header, strip, state | {"subject": None, "waiting": "blank"}


@callback(
    Output(_LONG_GRAPH, "figure"),
    Input(_LONG_GRAPH, "relayoutData"),
    State(Shell.VIEW, "data"),
    prevent_initial_call=True,
)
def restore_detail(change: dict[str, Any] | None, seen: dict[str, Any]) -> Any:
    window_s = window_of(change or {})
    if window_s is None and not any(key.endswith(".autorange") for key in change or {}):
        return no_update
    draw = ZOOMABLE[ctx.outputs_list["id"]["name"]]
    return shown(drawn(View.of(seen), draw, window_s))


def _subject(view: View) -> list[str]:
    return [view.page.name, *map(view.option, ("session", "by", "study", "files"))]


def _stays(view: View, before: Mapping[str, Any]) -> bool:
    """Say whether the page is about the same as before, and so is updated in place."""
    return before["subject"] == _subject(view) and view.option("trial") in before["trials"]


def window_of(change: Mapping[str, Any]) -> Window:
    """Return the x range that a graph's `relayoutData` names."""
    for key, value in change.items():
        if match := _X_RANGE.fullmatch(key):
            start, end = (value, change[f"{match[1]}.range[1]"]) if match[2] else value
            return float(start), float(end)
    return None


def _hand_to_script(function: str, source: str, prop: str = "data") -> None:
    code = f"(data) => {{ if (data != null) window.gaitdash.{function}(data); }}"
    clientside_callback(code, Input(source, prop), prevent_initial_call=True)


clientside_callback("() => { window.gaitdash.start(); }", Input(Shell.DOWNLOAD, "id"))
clientside_callback(
    "(marks) => { window.gaitdash.showStrip(marks); }",
    Input(Shell.STRIP, "data"),
    prevent_initial_call=True,
)
_hand_to_script("onView", Shell.VIEW)
_hand_to_script("onCommand", Shell.COMMAND)
_hand_to_script("onQueue", serving.QUEUE_ID, "children")
for _channel in CHANNELS:
    _hand_to_script(f"channels.{_channel.name}.onResult", _channel.result)
    _hand_to_script(f"channels.{_channel.name}.onRunning", _channel.running)
    _hand_to_script(f"channels.{_channel.name}.onProgress", _channel.progress)
