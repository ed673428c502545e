"""Builds the dashboard. `python app.py` serves it."""

import gc
import logging
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import dash
from dash import Dash

import serving
from callbacks.shell.actions import report_failure
from layouts.pages import PAGES
from layouts.shell.frame import frame

_SHELL_CALLBACKS = ("render", "jobs", "edits", "values", "strip", "settings", "export", "report")

# The theme is set before the first paint, so that a dark screen does not flash white.
_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>
{%metas%}
<title>{%title%}</title>
<link rel="icon" href="assets/icons/logo.svg">
<script>{
const scheme = localStorage.getItem("mantine-color-scheme-value");
const preferred = matchMedia("(prefers-color-scheme: dark)").matches;
const dark = scheme === "dark" || (scheme !== "light" && preferred);
document.documentElement.dataset.mantineColorScheme = dark ? "dark" : "light";
}</script>
{%css%}
</head>
<body>
{%app_entry%}
{%config%}
{%scripts%}
{%renderer%}
</body>
</html>"""


def _register_callbacks() -> None:
    for name in _SHELL_CALLBACKS:
        import_module(f"callbacks.shell.{name}")
    modules = [f"{package}.{page}" for page in PAGES for package in ("layouts", "callbacks")]
    modules.append("callbacks.lab_norms")
    for module in filter(find_spec, modules):
        try:
            import_module(module)
        except Exception:
            # That page says so when it is opened; the others work.
            logging.getLogger(__name__).exception("%s cannot be loaded", module)


def create_app() -> Dash:
    """Return the app, configured from the environment. Dash allows one in a process."""
    # Mantine 3 renders nothing under Dash's default React.
    dash._dash_renderer._set_react_version("19.2.4")
    app = Dash(
        __name__,
        server=serving.create_server(),  # type: ignore[arg-type]
        assets_folder=str(Path(__file__).parent / "assets"),
        title="gaitdash",
        update_title=None,
        index_string=_INDEX,
        suppress_callback_exceptions=True,
        on_error=report_failure,
        **serving.dash_options(),
    )
    app.layout = frame
    # What is imported stays for good. Collecting it would stall a request now and then.
    gc.freeze()
    return app


# A job's process finds the callbacks by importing this module.
_register_callbacks()

if __name__ == "__main__":
    serving.run(create_app())
