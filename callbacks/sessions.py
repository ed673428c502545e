"""Searching, renaming and deleting sessions, and loading the demo."""

from typing import Any

from dash import Input, Output, State, callback, clientside_callback

import serving
from callbacks import visit_details
from callbacks.shell.actions import FieldError, action, close_dialog, done, go, open_dialog, toast
from gaitdash.workspace.erasure import EARLIER_COPIES, Erased
from gaitdash.workspace.views import SessionSummary
from layouts.erasure import erase_form, erasure_report, leftovers_form
from layouts.ids import Shell
from layouts.pages import FIRST_RESULTS
from layouts.parts import action_button
from layouts.parts.structure import Child
from layouts.sessions import LIST, SEARCH, listing
from layouts.view import View


@callback(
    Output(LIST, "children"),
    Input(SEARCH, "value"),
    State(Shell.VIEW, "data"),
    prevent_initial_call=True,
)
def search(text: str, seen: dict[str, Any]) -> list[Child]:
    return listing(View(seen["place"] | {"find": text, "start": None}))


clientside_callback(
    "(find) => { window.gaitdash.remember({ find, start: null }); }",
    Input(SEARCH, "value"),
    prevent_initial_call=True,
)


@action
def load_demo(view: View) -> None:
    view.wait_for(False, "Simulating the recordings", 0.2)
    receipt = view.workspace.uploads.add_demo()
    go(page=FIRST_RESULTS, session=receipt.session_ids[-1], study=receipt.study_id)


@action
def ask_name(view: View, session_id: int) -> None:
    visit_details.ask(view, session_id)


@action
def delete(view: View, session_id: int) -> None:
    session = view.workspace.sessions.get(session_id)
    view.workspace.sessions.delete(session_id)
    undo = action_button("Undo", "sessions.restore", session_id=session_id)
    done()
    toast(f"Deleted {session.participant} / {session.name}.", button=undo)
    if session_id == view.session_id:
        go(session=None)


@action
def restore(view: View, session_id: int) -> None:
    view.workspace.sessions.undelete(session_id)
    done()


@action
def ask_erase(view: View, session_id: int) -> None:
    session = view.workspace.sessions.get(session_id, deleted_too=True)
    count = _n_sessions(view, session)
    open_dialog(f"Erase {session.participant} / {session.name}", erase_form(session, count))


@action
def erase(view: View, session_id: int, confirmation: str, scope: str = "one") -> None:
    session = view.workspace.sessions.get(session_id, deleted_too=True)
    if confirmation.strip() != session.participant:
        raise FieldError("confirmation", "That is not the participant's name.")
    if scope == "all":
        _tell(serving.erase_participant(session.participant_id))
    else:
        _tell(serving.erase_session(session_id))


@action
def ask_erase_leftovers(view: View) -> None:
    open_dialog("Erase what was left", leftovers_form(view.workspace.possible_leftovers()))


@action
def erase_leftovers(view: View) -> None:
    _tell(serving.erase_leftovers())


def _tell(erased: Erased) -> None:
    if erased.stays or erased.also:
        title = "Erased, but something stays" if erased.stays else "Erased"
        open_dialog(title, erasure_report(erased), size=560)
    else:
        done(f"Erased. {EARLIER_COPIES}")
    go(session=None, study=None)


def _n_sessions(view: View, session: SessionSummary) -> int:
    """Count the participant's sessions, deleted ones included."""
    people = view.workspace.sessions.participants()
    return next(person.n_sessions for person in people if person.id == session.participant_id)


@action
def close(view: View) -> None:
    close_dialog()
