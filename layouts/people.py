"""The warning that a session seems to hold several people, with the offer to split it."""

from dash import html
from dash.development.base_component import Component

from gaitdash.analyses.people import UNASSIGNED, People
from gaitdash.recording.corrections import Given
from gaitdash.recording.notes import Note
from gaitdash.wording import capitalised, counted, listed
from gaitdash.workspace.views import SessionInfo
from layouts import parts
from layouts.parts.structure import Child
from layouts.view import View

_TRIALS_NAMED = 6


def card(view: View) -> Component | None:
    _ = view.moving
    if not (people := view.run.people):
        return None
    session, count = view.session, len(people.names)
    must_choose = _describes_somebody(session)
    rows: list[list[Child]] = [
        [
            capitalised(name),
            listed(trials, _TRIALS_NAMED),
            *([_keep_button(session, name)] if must_choose else []),
        ]
        for name, trials in people.trials.items()
    ]
    split = parts.action_button(
        f"Split into {counted(count, 'participant')}",
        "files.split",
        look="primary",
        stays=people.names[0],
    )
    same = parts.action_button("They are one person", "files.keep_together")
    warning = f"These trials seem to be different people, and are not pooled. {people.evidence}"
    return parts.card(
        "",
        parts.notes([Note(warning, "warning")]),
        parts.plain_table(["Who", "Trials", *["Split"] * must_choose], rows),
        parts.row(
            None if must_choose else split, same, parts.caption(_outcome(people, must_choose))
        ),
    )


def _describes_somebody(session: SessionInfo) -> bool:
    """Say whether it matters who keeps the session: only the user knows whose name it bears."""
    is_named = not session.participant.startswith("Unnamed ")
    return is_named or session.given != Given() or bool(session.covariates or session.notes)


def _keep_button(session: SessionInfo, name: str) -> Child:
    if name == UNASSIGNED:
        return html.Span()
    return parts.action_button(f"Split: this is {session.participant}", "files.split", stays=name)


def _outcome(people: People, must_choose: bool) -> str:
    text = "Each person gets a session of their own, with their trials and edits."
    if must_choose:
        text += " The one you choose keeps this session's names and entered values."
    if UNASSIGNED in people.trials:
        text += " Unassigned walks and statics get one too, so that nobody inherits them."
    return text
