"""Asking whose visit a session is, and storing the answer."""

import math
from datetime import UTC, datetime, timedelta
from typing import Any

from dash import MATCH, Input, Output, callback, clientside_callback, ctx, remount, set_props

import serving
from callbacks.shell.actions import FieldError, action, done, open_dialog
from gaitdash.errors import GaitdashError
from gaitdash.readers.study.dates import DateColumn
from gaitdash.recording.corrections import check_plausible
from gaitdash.wording import counted, listed
from gaitdash.workspace import Conflict
from gaitdash.workspace.part import MAX_NAME, clean_name
from gaitdash.workspace.visit_details import Details, save_details
from layouts.ids import Shell
from layouts.parts.controls import typed_number
from layouts.parts.structure import Child
from layouts.view import View
from layouts.visit_details import dialog_form, panel, part_id, who_is

_FIRST_YEAR = 1970


@callback(
    Output(part_id("who", MATCH), "children"),
    Input(part_id("name", MATCH), "value"),
    prevent_initial_call=True,
)
def say_who(typed: str | None) -> list[Child]:
    place, workspace = ctx.outputs_list["id"]["place"], serving.workspace()
    session = workspace.sessions.get(int(place.rpartition("-")[2]))
    return who_is(workspace, session, (typed or "")[:MAX_NAME], place)


clientside_callback(
    "() => { window.gaitdash.closeStaleVisit(); }",
    Input(Shell.VIEW, "data"),
    Input(Shell.VISIT, "children"),
    prevent_initial_call=True,
)


@action
def offer(view: View, session_id: int) -> None:
    """Show the form above the page of a session that was just dropped."""
    form = panel(view.workspace, view.workspace.sessions.get(session_id))
    set_props(Shell.VISIT, {"children": remount(form)})


def ask(view: View, session_id: int) -> None:
    set_props(Shell.VISIT, {"children": None})
    open_dialog(
        "Visit details", dialog_form(view.workspace, view.workspace.sessions.get(session_id))
    )


@action
def save(
    view: View,
    session_id: int,
    seen: dict[str, Any],
    kept_date: str,
    participant: str,
    date: str,
    age: str,
    name: str | None = None,
    scope: str = "one",
) -> None:
    """The panel has no `name`, and there the participant may stay unnamed."""
    before, in_panel, sessions = Details(**seen), name is None, view.workspace.sessions
    if in_panel and not participant.strip():
        participant = before.participant
    wanted = Details(
        _name("participant", participant, "participant"),
        before.name if name is None else _name("name", name, "session"),
        before.date if date == kept_date else _day(date),
        _age(age, before.age_years),
    )
    known = {person.name for person in sessions.participants()} - {before.participant}
    if scope == "all" and wanted.participant in known:
        raise FieldError(
            "scope",
            f"That would join all visits of {before.participant} with those of "
            f"{wanted.participant}. Choose only this session, or say that they are to be joined.",
        )
    try:
        save_details(view.workspace, session_id, before, wanted, all_sessions=scope != "one")
    except Conflict:
        if in_panel:
            offer(view, session_id)
        raise
    set_props(Shell.VISIT, {"children": None})
    session, told = sessions.get(session_id), []
    if wanted.participant in known:
        count = sessions.list(participant_id=session.participant_id, limit=0).total
        told.append(f"Filed under {session.participant}, who now has {counted(count, 'visit')}.")
    own = [t.name for t in session.trials if t.given.age_years not in (None, wanted.age_years)]
    if own and wanted.age_years != before.age_years:
        told.append(f"These trials keep an age of their own: {listed(own, 5)}.")
    done(" ".join(told))


def _name(field: str, text: str, what: str) -> str:
    try:
        return clean_name(text, what)
    except GaitdashError as error:
        raise FieldError(field, str(error)) from None


def _day(text: str) -> str:
    """Return a date as year-month-day."""
    if not text.strip():
        return ""
    found = DateColumn([text], in_names=True).readings(text)
    if len(found) != 1 or found[0].year < _FIRST_YEAR:
        raise FieldError("date", f"Enter a day from {_FIRST_YEAR} on, such as 2026-03-25.")
    # A container keeps UTC, and in the east of the world it is up to 14 hours later.
    if found[0].date() > (datetime.now(UTC) + timedelta(hours=14)).date():
        raise FieldError("date", "That date is in the future.")
    return found[0].date().isoformat()


def _age(text: str, stored: float | None) -> float | None:
    if not text.strip():
        return None
    if math.isnan(years := typed_number(text.strip().removesuffix("years"))):
        raise FieldError("age", "Enter a number of years, such as 8.5.")
    try:
        check_plausible("age_years", years)
    except GaitdashError as error:
        raise FieldError("age", str(error)) from None
    return stored if stored is not None and math.isclose(years, stored) else years
