"""What the page says when it cannot reach the server. assets/connection.js chooses which."""

from dash import html
from dash.development.base_component import Component

from layouts.parts.controls import button
from layouts.parts.structure import attributes, flat

_SAFE = "What was saved is safe."


def connection_notices() -> Component:
    def reload(label: str = "Reload the page") -> Component:
        return button(label, "primary", **attributes(data_reload=True))

    notices = {
        "retrying": ("The connection to the server is lost", "Trying again…", None),
        "away": (
            "The server does not answer",
            f"It may have stopped, or this computer may be offline. {_SAFE} Start gaitdash "
            "again or check the network, and this page reconnects by itself.",
            button("Try again", "primary", **attributes(data_retry=True)),
        ),
        "login": ("Your login has ended", _SAFE, reload("Log in again")),
        "refused": ("The server refused to send this page", _SAFE, reload()),
        "incomplete": (
            "A part of the page did not load",
            "Charts or tables may be missing.",
            reload(),
        ),
    }
    cards = [
        html.Div(flat([html.Div([html.Strong(title), text]), way_on]), className=f"card {name}")
        for name, (title, text, way_on) in notices.items()
    ]
    return html.Div(cards, className="connection", role="alert")
