"""`gaitdash serve` and `gaitdash worker`."""

import os
import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Annotated, Any

import typer

from gaitdash.cli.workspace import WorkspaceOption, open_workspace
from gaitdash.errors import UsageError
from gaitdash.startup import importing


def dashboard_module(name: str) -> ModuleType:
    """Import from the dashboard, which a wheel has inside the package and a checkout beside it."""
    package = Path(__file__).parents[1]
    installed = package / "_dashboard"
    folder = str(installed if installed.is_dir() else package.parent)
    if sys.path[:1] != [folder]:
        sys.path.insert(0, folder)
    return import_module(name)


def _build_dashboard() -> tuple[ModuleType, Any]:
    """Return the `serving` package and the Dash app."""
    with importing():
        serving = dashboard_module("serving")
        serving.workspace()  # One that cannot be opened is refused before the long imports.
        return serving, dashboard_module(serving.config.app_module()).create_app()


def export_options(**options: object) -> None:
    """Put options into the environment, where the server and its job processes read them."""
    for name, value in options.items():
        if value is not None:
            os.environ[f"GAITDASH_{name.upper()}"] = str(value)


def serve(
    host: Annotated[
        str | None,
        typer.Option(help="The address to listen on. Any but the default 127.0.0.1 needs a login."),
    ] = None,
    port: Annotated[
        int | None, typer.Option(min=0, max=65535, help="Default: 8050. 0 takes any free port.")
    ] = None,
    workspace: WorkspaceOption = None,
    demo: Annotated[bool, typer.Option("--demo", help="Add the simulated study.")] = False,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Open no browser.")] = False,
) -> None:
    """Serve the dashboard."""
    export_options(host=host, port=port, workspace=workspace)
    serving, app = _build_dashboard()
    query = ""
    if demo:
        receipt = serving.workspace().uploads.add_demo()
        query = f"?page=overview&session={receipt.session_ids[-1]}&study={receipt.study_id}"
    serving.run(app, open_browser=not no_browser, query=query)


def worker(
    workspace: WorkspaceOption = None,
    jobs: Annotated[int | None, typer.Option(min=1, help="How many jobs run at once.")] = None,
) -> None:
    """Run a server's jobs on this machine, through Celery and Redis."""
    if not os.environ.get("GAITDASH_REDIS_URL", "").strip():
        raise UsageError(
            "Set GAITDASH_REDIS_URL, here and for the server. On one machine no worker is "
            "needed: `gaitdash serve` runs its own jobs."
        )
    export_options(workspace=workspace, jobs=jobs)
    # A worker that does not see the server's workspace must say so now, and not make its own.
    with open_workspace(workspace) as opened:
        if opened.database.is_sqlite:
            typer.echo(
                "This workspace uses SQLite, which a worker on another machine than the server's "
                "would damage. For that, use PostgreSQL through GAITDASH_DATABASE_URL.",
                err=True,
            )
    serving, _ = _build_dashboard()
    serving.work()
