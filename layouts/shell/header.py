"""The header's changing part."""

from dash import html
from dash.development.base_component import Component

import serving
from gaitdash.recording.gait import Gait
from gaitdash.wording import counted
from layouts.pages import HOME
from layouts.parts.controls import action_button, menu, menu_link, option_segments
from layouts.parts.structure import Child, attributes, badge, flat, icon
from layouts.shell.subject import subject_menu
from layouts.view import View

_SIDE_CHOICES = {"": "Both", "left": "Left", "right": "Right"}
_OWN_SESSIONS = 50
_LATEST_SESSIONS = 8


def header(view: View, gait: Gait | None, *, has_session: bool) -> list[Child]:
    """`gait` is the open trial's, if it has one and all the trials shown are computed."""
    title = html.H1(view.page.title)
    if not has_session:
        return [title]
    gaits = view.passes.gaits if gait else ()
    sided = any(event.side for own in gaits for event in own.events)
    has_sides = view.page.by_side and (view.option("side") or sided)
    return flat(
        [
            title,
            _session_menu(view),
            subject_menu(view),
            badge("Simulated", "warning") if any(own.trial.simulated for own in gaits) else None,
            badge("Left out", "warning") if gait and gait.left_out else None,
            _problems(view),
            html.Span(className="push"),
            option_segments(view, "side", "Side", _SIDE_CHOICES) if has_sides else None,
            action_button("Settings", "settings.show", symbol="settings"),
            _export_menu(view),
        ]
    )


def _export_menu(view: View) -> Component:
    return menu(
        [icon("download"), "Export"],
        action_button("Report…", "report.ask"),
        action_button("Tables as CSV files (ZIP)", "export.tables", job="Exporting"),
        action_button("Excel workbook", "export.excel", job="Exporting"),
        html.A(
            "Session archive, for another workspace",
            href=serving.archive_url(view.session.id),
            download="",
        ),
        right=True,
    )


def _session_menu(view: View) -> Component:
    """List this participant's sessions, and then the latest of others."""
    current, sessions = view.session, view.workspace.sessions
    titles = sessions.titles(_OWN_SESSIONS, current.participant_id)
    titles |= sessions.titles(_LATEST_SESSIONS)
    items = [
        menu_link(title, view.href(session=number), number == current.id)
        for number, title in titles.items()
    ]
    return menu(
        html.Span(
            f"{current.participant} / {current.name}",
            className="label",
            **attributes(data_open_session=current.id),
        ),
        items,
        html.Hr(),
        action_button("Visit details…", "sessions.ask_name", session_id=current.id),
        html.A("All sessions", href=view.href(page=HOME)),
    )


def _problems(view: View) -> Component | None:
    if not view.run.is_surveyed():
        return None
    count = sum(len(view.run.survey(trial).problems) for trial in view.run.trials)
    text = f"{counted(count, 'file')} not read"
    return html.A(text, href=view.href(page="files"), className="badge error") if count else None
