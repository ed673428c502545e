"""The dialog that asks what goes into a report."""

from typing import Any

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

from gaitdash.wording import listed
from layouts import parts
from layouts.parts.structure import Child
from layouts.view import View

_MOST_NAMED = 6


def session_form(view: View) -> Component:
    return _form(
        "report.of_session",
        _trials(view),
        _notes(view.session.notes, "They are stored with the session, and go on page one."),
        revision=view.session.revision,
    )


def unstored_form(action: str) -> Component:
    """Return the form of a report on several sessions, none of which keeps its notes."""
    return _form(action, _notes("", "They go into this report, and are not stored."))


def _trials(view: View) -> Child:
    """Say which trials are left out. The Overview decides that, for pages and report alike."""
    left_out = [trial.name for trial in view.session.trials if trial.corrections.left_out]
    if not left_out and len(view.run.moving() if view.run.is_surveyed() else view.run.trials) < 2:
        return None
    text = f"Left out: {listed(left_out, _MOST_NAMED)}." if left_out else "No trial is left out."
    link = html.A("Choose the trials on the Overview", href=view.href(page="overview", trial=None))
    return html.P([f"{text} ", link, "."])


def _notes(text: str, description: str) -> Component:
    return dmc.Textarea(
        name="notes",
        label="Your notes",
        description=description,
        value=text,
        autosize=True,
        minRows=4,
        maxRows=9,
    )


def _form(action: str, *fields: Child, **arguments: Any) -> Component:
    codes = parts.check_field(
        "codes",
        "Replace names with codes",
        description="Names of participants, sessions, trials and files, and the visit's date, in "
        "your notes too. Check the notes yourself for other names and dates.",
    )
    how = parts.caption("You get one file that opens in any browser. Print it to make a PDF.")
    return parts.form(
        action, fields, codes, how, submit="Write the report", job="Writing the report", **arguments
    )
