"""The Sessions page: the way in for files, the list of sessions, the bin and the activity log."""

import dash_mantine_components as dmc
from dash import html
from dash.development.base_component import Component

import serving
from gaitdash.wording import listed
from gaitdash.workspace.views import SessionSummary
from layouts.erasure import leftovers_warning
from layouts.pages import FIRST_RESULTS
from layouts.parts import (
    action_button,
    caption,
    card,
    empty_state,
    icon,
    link_button,
    option_segments,
    pick_files_button,
    plain_table,
    row,
)
from layouts.parts.structure import Child, attributes
from layouts.view import View

SEARCH, LIST = "sessions-search", "sessions-list"
PAGE_SIZE = 20
_TABS = {"": "Sessions", "deleted": "Deleted", "activity": "Activity"}
_ACCEPTED = (
    "C3D, TRC, MOT or text tables, as single files, a folder or a ZIP archive. Add the static "
    "trial if there is one. A study with its table, and a session archive, go here too."
)


def layout(view: View) -> Child:
    sessions = view.workspace.sessions
    unused = not any(sessions.list(limit=0, deleted=deleted).total for deleted in (False, True))
    if unused and view.option("tab") != "activity":
        return _welcome(view)
    search = dmc.TextInput(
        id=SEARCH,
        value=view.option("find"),
        placeholder="Search by participant, session, study or trial",
        leftSection=icon("search"),
        debounce=200,
        w=380,
        className="push",
        **attributes(aria_label="Search the sessions"),
    )
    tabs = option_segments(View(view.place | {"start": ""}), "tab", "Show", _TABS)
    top = row(tabs, None if view.option("tab") == "activity" else search)
    left = view.workspace.possible_leftovers() if view.option("tab") == "deleted" else []
    sessions_found = html.Div(listing(view), id=LIST, className="stack")
    return [_drop_bar(), card("", top, leftovers_warning(left), sessions_found)]


def listing(view: View) -> list[Child]:
    start = view.number("start") or 0
    if view.option("tab") == "activity":
        return _activity(view, start)
    deleted, find = view.option("tab") == "deleted", view.option("find")
    found = view.workspace.sessions.list(find, offset=start, limit=PAGE_SIZE, deleted=deleted)
    if not found.sessions and found.total:
        return listing(View(view.place | {"start": ""}))
    if not found.sessions:
        nothing = "No session has been deleted." if deleted else "There are no sessions."
        return [caption(f"No session matches “{find}”." if find else nothing)]
    header = ["Participant", "Session", "Trials", "Study", "Added", "Actions"]
    table = plain_table(header, [_cells(view, session) for session in found.sessions])
    end = start + len(found.sessions)
    pages = _pages(view, start, f"{start + 1:,} to {end:,} of {found.total:,}", end < found.total)
    return [html.Div(table, className="session-list"), pages]


def _ways_in() -> list[Component]:
    return [
        pick_files_button("Choose files", look="primary"),
        pick_files_button("Choose a folder", folder=True),
        action_button("Load demo", "sessions.load_demo", job="Loading the demo"),
    ]


def _welcome(view: View) -> Child:
    zone = empty_state(
        "Drop a session's files here",
        _ACCEPTED,
        row(_ways_in()),
        caption("The demo is simulated. Files stay on the machine that runs gaitdash."),
        symbol="upload",
    )
    zone.className += " drop-zone"  # type: ignore[attr-defined]
    logged = view.workspace.log.entries(limit=1)
    return [
        zone,
        row(link_button("Activity", view.href(tab="activity"), "quiet")) if logged else None,
    ]


def _drop_bar() -> Component:
    text = html.Span("Drop files, a folder or a ZIP archive anywhere to add a session.")
    content = [icon("upload"), text, html.Span(className="push"), *_ways_in()]
    return html.Section(content, className="card drop-zone slim", title=_ACCEPTED)


def _cells(view: View, session: SessionSummary) -> list[Child]:
    names, called = session.trial_names, f"{session.participant} / {session.name}"
    trials = listed(names, most=3)

    def does(hint: str, action: str, symbol: str) -> Component:
        return action_button(
            "", action, look="quiet", symbol=symbol, hint=f"{hint} {called}", session_id=session.id
        )

    if session.deleted:
        name: Child = session.participant
        buttons = [
            action_button("Restore", "sessions.restore", look="quiet", session_id=session.id),
            action_button("Erase…", "sessions.ask_erase", look="quiet", session_id=session.id),
        ]
    else:
        href = view.href(page=FIRST_RESULTS, session=session.id, study=session.study_id)
        name = html.A(session.participant, href=href, className="opens-row")
        hint = f"Download the archive of {called}"
        archive = html.A(
            icon("download"),
            href=serving.archive_url(session.id),
            className="button quiet",
            **attributes(title=hint, aria_label=hint, download=""),
        )
        buttons = [
            does("Rename", "sessions.ask_name", "edit"),
            *([archive] if names else []),
            does("Delete", "sessions.delete", "delete"),
        ]
    added = f"{session.created:%Y-%m-%d %H:%M}"
    return [name, session.name, trials or "none", session.study, added, buttons]


def _activity(view: View, start: int) -> list[Child]:
    entries = view.workspace.log.entries(offset=start, limit=PAGE_SIZE + 1)
    rows = [
        [
            f"{entry.at:%Y-%m-%d %H:%M:%S}",
            entry.user or "this machine",
            entry.action,
            f"{entry.participant} / {entry.session}" if entry.session else "",
            entry.detail,
        ]
        for entry in entries[:PAGE_SIZE]
    ]
    if not rows:
        return [caption("Nothing has happened yet.")]
    table = plain_table(["When", "Who", "Did", "Session", "What"], rows)
    count = f"{start + 1:,} to {start + len(rows):,}, newest first"
    pages = _pages(view, start, count, len(entries) > PAGE_SIZE)
    return [html.Div(table, className="activity"), pages]


def _pages(view: View, start: int, text: str, more: bool) -> Component:
    earlier = view.href(start=max(start - PAGE_SIZE, 0) or None)
    links = [
        link_button("Previous", earlier) if start else None,
        link_button("Next", view.href(start=start + PAGE_SIZE)) if more else None,
    ]
    return row(caption(text), html.Span(className="push"), links)
