"""Editing a trial's events."""

from callbacks.shell import strip
from callbacks.shell.actions import FieldError, action
from callbacks.shell.edits import change_settings, correct
from gaitdash.errors import GaitdashError
from gaitdash.events.merge import EDIT_REACH_S
from gaitdash.figures.events import KIND_NAMES
from gaitdash.recording.corrections import EventEdit
from gaitdash.recording.events import EventKind, Side
from layouts.parts.controls import typed_number
from layouts.view import View

Chosen = dict[str, object]
"""The `side`, `kind` and `time_s` of the event that the user picked."""


@action
def add(view: View, side: Side, kind: EventKind, time: str) -> None:
    added = _addition(view, side, kind, time)
    _store(view, f"Added {_named(added)}", added)


@action
def delete(view: View, chosen: Chosen) -> None:
    removed = _removal(view, chosen)
    _store(view, f"Deleted {_named(removed)}", removed)


@action
def change(view: View, chosen: Chosen, side: Side, kind: EventKind, time: str) -> None:
    """Move an event, or give it another side or kind."""
    removed = _removal(view, chosen)
    added = _addition(view, side, kind, time, removed)
    if (side, kind) == (removed.side, removed.kind):
        description = f"Moved {_named(removed)} to {added.time_s:.3f} s"
    else:
        description = f"Changed {_named(removed)} to {_named(added)}"
    _store(view, description, removed, added)


@action
def crop(view: View, start: str, end: str) -> None:
    """Keep the events between two times. An empty field is that end of the trial."""
    if not (start.strip() or end.strip()):
        correct(view, "Removed the crop", crop_s=None)
        return
    start_s = _seconds(view, "start", start) if start.strip() else 0.0
    end_s = _seconds(view, "end", end) if end.strip() else view.gait.trial.duration_s
    if end_s <= start_s:
        raise FieldError("end", "The end must come after the start.")
    correct(view, f"Cropped to {start_s:.2f}–{end_s:.2f} s", crop_s=(start_s, end_s))


@action
def exclude(view: View, keys: list[str]) -> None:
    strip.ask(view, _selected(view, keys, excluded=False))


@action
def include(view: View, keys: list[str]) -> None:
    strip.include(view, _selected(view, keys, excluded=True))


@action
def reset(view: View) -> None:
    changes = {"event_edits": (), "exclusions": (), "inclusions": (), "first_side": ""}
    correct(view, "Reset the events to those detected", crop_s=None, **changes)


@action
def use_source(view: View, source: str) -> None:
    change_settings(view, {"events.source": None if source == "auto" else source})


def _selected(view: View, keys: list[str], *, excluded: bool) -> list[str]:
    if not (view.on_side(view.selected(view.gait.strides, keys))["excluded"] == excluded).any():
        state = "excluded" if excluded else "included"
        raise GaitdashError(f"First select an {state} stride, in the table or the strip below.")
    return keys


def _store(view: View, description: str, *edits: EventEdit) -> None:
    correct(view, description, event_edits=(*view.corrections.event_edits, *edits))


def _named(edit: EventEdit) -> str:
    name = f"{edit.side} {KIND_NAMES[edit.kind].lower()}".strip()
    return f"the {name} at {edit.time_s:.3f} s"


def _seconds(view: View, field: str, text: str) -> float:
    time_s = typed_number(text)
    duration_s = view.gait.trial.duration_s
    if not 0 <= time_s <= duration_s + 0.005:
        raise FieldError(field, f"Enter a time from 0 to {duration_s:.2f} s.")
    return time_s


def _removal(view: View, chosen: Chosen) -> EventEdit:
    edit = EventEdit.model_validate({**chosen, "action": "remove"})
    if not _near(view, edit, 1e-6):
        raise GaitdashError("That event has changed meanwhile. Choose it again.")
    return edit


def _addition(
    view: View, side: Side, kind: EventKind, time: str, replacing: EventEdit | None = None
) -> EventEdit:
    edit = EventEdit(action="add", side=side, kind=kind, time_s=_seconds(view, "time", time))
    crop_s = view.corrections.crop_s
    if crop_s and not crop_s[0] <= edit.time_s <= crop_s[1]:
        raise FieldError("time", "That time is outside the crop.")
    if set(_near(view, edit, EDIT_REACH_S)) - {replacing and replacing.time_s}:
        raise FieldError("time", "That foot already has such an event here. Move or delete it.")
    return edit


def _near(view: View, edit: EventEdit, reach_s: float) -> list[float]:
    return [
        event.time_s
        for event in view.gait.events
        if (event.side, event.kind) == (edit.side, edit.kind)
        and abs(event.time_s - edit.time_s) <= reach_s
    ]
