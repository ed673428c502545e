"""The parts of the screen that stay while pages come and go."""

from itertools import groupby
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

import gaitdash
import serving
from gaitdash.figures.theme import FONT
from layouts.ids import AHEAD, ANALYSIS, CHANNELS, JOB, Shell
from layouts.pages import FIRST_RESULTS, HOME, PAGES
from layouts.parts.controls import button
from layouts.parts.structure import attributes, caption, flat, icon, row
from layouts.shell.connection import connection_notices
from layouts.shell.strip import strip

_TEAL = [
    "#e4f3f1", "#cdeae6", "#a3dad3", "#72cdc2", "#45c4b5",
    "#1a9c90", "#0f766e", "#0c625b", "#0a504b", "#083f3b",
]  # fmt: skip
_SLATE = [
    "#e4e8ee", "#c3cad4", "#9ca7b5", "#7a8594", "#4a5462",
    "#2d343f", "#1b2027", "#1b2027", "#13171c", "#0d1014",
]  # fmt: skip
_THEME: Any = {
    "fontFamily": FONT,
    "primaryColor": "teal",
    "primaryShade": 6,
    "colors": {"teal": _TEAL, "dark": _SLATE},
    "defaultRadius": 7,
    "respectReducedMotion": True,
}
_CLOSE: Any = {"aria-label": "Close"}
_QUICK: Any = {"duration": 100}


def frame() -> Component:
    content = [html.Div(id=Shell.VISIT), html.Div(id=Shell.PAGE)]
    main = html.Main(content, id="shell-main", className="main", tabIndex=0)
    skip = html.A("Skip to the page", href="#shell-main", className="button skip")
    screen = html.Div([_sidebar(skip), _header(), main, strip()], className="app")
    overlays = [
        dmc.Modal(id=Shell.DIALOG, closeButtonProps=_CLOSE, transitionProps=_QUICK, yOffset="14vh"),
        dmc.Drawer(id=Shell.DRAWER, closeButtonProps=_CLOSE, position="right", size=480),
        dmc.NotificationContainer(id=Shell.TOASTS, position="top-right", limit=4),
        html.Div(
            id="shell-drop",
            className="drop-overlay",
            hidden=True,
            **attributes(data_opens=FIRST_RESULTS),
        ),
        connection_notices(),
        html.Span(id=serving.QUEUE_ID, hidden=True),
        html.Div(id="shell-preload", className="preload"),
        dcc.Download(id=Shell.DOWNLOAD),
    ]
    return dmc.MantineProvider(
        [screen, *overlays, *_stores()], theme=_THEME, defaultColorScheme="auto"
    )


def progress(name: str, title: str, cancel_id: str | None = None) -> Component:
    """Return a progress bar that the browser fills in. Only one per name has the `cancel_id`."""
    cancel = button("Cancel", "quiet", **attributes(id=cancel_id, data_cancel=name))
    content = [
        row(html.Span(title, className="title"), cancel) if cancel_id else None,
        html.Progress(max=1, **attributes(aria_label=title)),
        html.Span(className="stage", role="status"),
    ]
    marks = attributes(data_progress=name, hidden=bool(cancel_id))
    return html.Div(flat(content), className="progress", **marks)


def _stores() -> list[Component]:
    names = [
        Shell.VIEW,
        Shell.SELECTION,
        Shell.REQUEST,
        Shell.COMMAND,
        Shell.STRIP,
    ]
    for channel in CHANNELS:
        names += [channel.request, channel.result, channel.running, channel.progress]
    return [dcc.Store(id=name) for name in names]


def _sidebar(skip: Component) -> Component:
    links: list[Component] = []
    for group, pages in groupby(PAGES.values(), lambda page: page.group):
        links += [html.Div(group, className="nav-group")] if group else []
        links += [
            html.A(
                page.title,
                href=f"?page={page.name}",
                style={"--icon": f"url(icons/{page.name}.svg)"},
                **attributes(data_page=page.name, data_of_trials=page.of_trials or None),
            )
            for page in pages
        ]
    foot = [
        progress("upload", "Uploading", "upload-cancel"),
        progress(JOB.name, "Working", JOB.cancel),
        progress(ANALYSIS.name, "Analysing", ANALYSIS.cancel),
        progress(AHEAD.name, "Remaining analyses", AHEAD.cancel),
        caption(f"Research software, not a medical device. {gaitdash.__version__}"),
    ]
    brand = html.A([icon("logo"), "gaitdash"], href=f"?page={HOME}", className="brand")
    navigation = html.Nav(links, **attributes(aria_label="Pages"))
    content = [skip, brand, navigation, html.Div(foot, className="sidebar-foot")]
    return html.Aside(content, className="sidebar", **attributes(aria_label="Sidebar"))


def _header() -> Component:
    theme = dmc.ColorSchemeToggle(
        lightIcon=icon("sun"),
        darkIcon=icon("moon"),
        variant="subtle",
        color="gray",
        size=32,
        **attributes(aria_label="Switch between light and dark"),
    )
    content = [html.Div(id=Shell.HEADER, className="header-place"), theme, _account()]
    return html.Header(flat(content), className="header")


def _account() -> Component | None:
    if not (user := serving.current_user_name()):
        return None
    leave = button("", "quiet", "logout", "Log out", type="submit")
    content = [html.Span(user, className="user muted small"), leave]
    return html.Form(content, action="logout", method="post", className="row")
