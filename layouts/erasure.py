"""The dialogs of an erasure: its confirmation, and what it has to tell afterwards."""

from dash import html
from dash.development.base_component import Component

from gaitdash.recording.notes import Note
from gaitdash.workspace.erasure import EARLIER_COPIES, LEFTOVERS, Erased
from gaitdash.workspace.views import SessionSummary
from layouts.parts import action_button, caption, form, notes, row, select_field, text_field
from layouts.parts.structure import Child


def erase_form(session: SessionSummary, siblings: int) -> Component:
    scopes = {
        "one": f"Only the session {session.name}",
        "all": f"The participant, with all {siblings} of their sessions",
    }
    return form(
        "sessions.erase",
        html.P("This removes the files, corrections and results for good. It cannot be undone."),
        caption("Analyses and uploads that are under way, anyone's, are stopped."),
        select_field("scope", "Erase", scopes, "one") if siblings > 1 else None,
        text_field("confirmation", f"To confirm, type {session.participant}"),
        submit="Erase for good",
        look="danger",
        session_id=session.id,
    )


def erasure_report(erased: Erased) -> list[Child]:
    told = [*(Note(text, "warning") for text in erased.stays), *map(Note, erased.also)]
    close = action_button("Done", "sessions.close", look="primary")
    return [notes(told, len(told)), caption(EARLIER_COPIES), row(close)]


def leftovers_warning(leftovers: list[str]) -> Child:
    if not leftovers:
        return None
    review = action_button("Review them…", "sessions.ask_erase_leftovers")
    return row(notes([Note(LEFTOVERS, "warning")]), review)


def leftovers_form(leftovers: list[str]) -> Component:
    return form(
        "sessions.erase_leftovers",
        html.P(f"{LEFTOVERS} No other session has these files, so check that they are theirs."),
        html.Ul([html.Li(text) for text in leftovers]),
        submit="Erase these files for good",
        look="danger",
    )
