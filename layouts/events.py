"""The Events page: check the gait events against the traces, and correct them."""

from collections import Counter

import plotly.graph_objects as go
from dash import html

from gaitdash.analyses.spatiotemporal.measures import DURATION, STANCE
from gaitdash.events.remarks import SOURCE_NAMES, method
from gaitdash.figures.events import KIND_NAMES, events_figure
from gaitdash.figures.thinning import Window
from gaitdash.recording.gait import Gait
from gaitdash.recording.measures import Measure
from gaitdash.wording import counted
from layouts import parts
from layouts.parts.controls import button, calls, select
from layouts.parts.structure import Child, attributes
from layouts.view import View

ANALYSES = ("spatiotemporal",)

SOURCES = {
    "auto": "Automatic",
    "file": "Stored in the file",
    "force": "Force",
    "markers": "Markers",
    "accelerometer": "Accelerometer",
}
START = Measure("start_s", "Start", "s", 2)


@parts.zoomable
def traces(view: View, window_s: Window) -> go.Figure:
    return events_figure(view.gait, window_s, view.corrections.crop_s, view.sides)


def layout(view: View) -> Child:
    gait = view.gait
    # The first note is the sentence below, and the frame shows the warnings.
    remarks = [note for note in gait.notes[1:] if note.level == "info"]
    chart = parts.long_graph(
        view, traces, 425, config={"doubleClick": False, "displayModeBar": False}
    )
    caption = (
        "Drag a triangle to move that event, or click it to change it. Drag elsewhere to zoom."
    )
    return [
        parts.finding(_sentence(gait), (), parts.notes(remarks, 0)),
        html.Div(
            parts.columns(
                parts.chart_card(chart, "Traces and events", caption=caption, actions=_zoom()),
                parts.stack(_editor(view), _crop(view)),
                widths=(3.3, 1),
            ),
            id="events-editor",
        ),
        parts.columns(parts.guarded(view, _strides, "Strides"), _history(view), widths=(3.3, 1)),
        parts.folded_card(
            "Method: Events",
            html.P(method(view.run.settings["events"])),
            parts.row(
                parts.action_button("Change the settings", "settings.show", section="events")
            ),
        ),
    ]


def _sentence(gait: Gait) -> str:
    if not gait.events:
        return "No gait events were found. You can add them by hand below."
    counts = Counter(event.source for event in gait.events)
    sources = [f"{counts[key]} from {name}" for key, name in SOURCE_NAMES.items() if counts[key]]
    strides = gait.strides
    doubts = {"flagged": (strides["flag"] != "").sum(), "excluded": strides["excluded"].sum()}
    listed = " and ".join(f"{count} {name}" for name, count in doubts.items() if count)
    made = counted(len(strides), "stride")
    return f"Events: {', '.join(sources)}. They make {made}{f', with {listed}' if listed else ''}."


def _command(label: str, command: str, hint: str = "", look: str = "", **props: object) -> Child:
    """Return a button that assets/events.js acts on."""
    return button(label, look, hint=hint, **attributes(data_command=command), **props)  # type: ignore[arg-type]


def _zoom() -> Child:
    labels = {
        "earlier": "Earlier",
        "later": "Later",
        "in": "Zoom in",
        "out": "Zoom out",
        "all": "All",
    }
    return html.Div(
        [_command(label, name, look="quiet") for name, label in labels.items()], className="zoom"
    )


def _editor(view: View) -> Child:
    sided = any(event.side for event in view.gait.events)
    unsided = any(not event.side for event in view.gait.events) or not sided
    sides = {"left": "Left", "right": "Right"} | ({"": "None"} if unsided else {})
    fields = [
        html.P(
            "Click an event, or click where one is missing.",
            className="caption",
            id="events-status",
            role="status",
        ),
        parts.columns(
            parts.select_field("side", "Side", sides, "left" if sided else ""),
            parts.select_field("kind", "Event", KIND_NAMES, "contact"),
            widths=(2, 3),
        ),
        parts.text_field("time", "Time (s)", id="events-time"),
        html.P(className="form-error", role="alert"),
        parts.row(
            _command(
                "Apply", "change", "Give the chosen event this side, kind and time", type="submit"
            ),
            _command("Delete", "delete", "Delete the chosen event"),
            _command("Add", "add", "Add an event with this side, kind and time"),
        ),
    ]
    stepping = [
        _command("‹", "previous", look="quiet", **{"aria-label": "Previous event"}),
        _command("›", "next", look="quiet", **{"aria-label": "Next event"}),
    ]
    return parts.card(
        "Event", html.Form(fields, id="events-form", className="stack"), actions=stepping
    )


def _crop(view: View) -> Child:
    crop_s = view.corrections.crop_s
    start, end = (f"{edge:g}" for edge in crop_s) if crop_s else ("", "")
    fields = parts.columns(
        parts.text_field("start", "From (s)", start, placeholder="0"),
        parts.text_field(
            "end",
            "To (s)",
            end,
            placeholder=f"{view.gait.trial.duration_s:.2f}",
        ),
    )
    beside = [_command("Use the view", "crop", "Crop to what the chart shows")]
    remove = (
        parts.action_button("Remove", "events.crop", look="quiet", start="", end="")
        if crop_s
        else None
    )
    return parts.card(
        "Crop",
        parts.form("events.crop", fields, submit="Crop", look="", beside=beside),
        actions=remove,
    )


def _strides(view: View) -> Child:
    strides = view.on_side(view.table("strides", "spatiotemporal"))
    actions = [
        parts.action_button("Exclude selected", "events.exclude", with_selection=True),
        parts.action_button(
            "Include again",
            "events.include",
            with_selection=True,
            disabled=not strides["excluded"].any(),
        ),
    ]
    if strides.empty:
        return parts.card(
            "Strides", parts.caption("A stride takes two successive contacts of one foot.")
        )
    return parts.card(
        "Strides", parts.stride_table(strides, [START, DURATION, STANCE]), actions=actions
    )


def _history(view: View) -> Child:
    history = view.workspace.trials.history(view.trial_info.id)
    corrections = view.corrections
    edited = (
        corrections.event_edits
        or corrections.exclusions
        or corrections.inclusions
        or corrections.crop_s
        or corrections.first_side
    )
    source = select(
        SOURCES, view.run.settings["events"].source, name="source", **calls("events.use_source", {})
    )
    latest = [html.Li(change.description) for change in history[:6]]
    return parts.card(
        "Changes",
        parts.row(
            parts.action_button("Undo", "edits.undo", disabled=not history),
            parts.action_button("Reset to detected", "events.reset", disabled=not edited),
        ),
        html.Ul(latest, className="caption event-changes")
        if latest
        else parts.caption("Nothing has been changed."),
        html.Label(["Source of events", source], className="labelled"),
        parts.caption("The source holds for the whole session."),
    )
