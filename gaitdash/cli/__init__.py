"""The `gaitdash` command. Its modules import the engine only once a command runs."""

import io
import logging
import os
import sys
from typing import Annotated

import typer

import gaitdash
from gaitdash.cli import (
    admin,
    analyze,
    compare,
    demo,
    erase,
    inspect,
    norms,
    reference,
    serve,
    settings,
    vgrf,
)
from gaitdash.errors import GaitdashError, UsageError

app = typer.Typer(
    help="Gait analysis from C3D and text files.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command()(serve.serve)
app.command()(inspect.inspect)
app.command()(analyze.analyze)
app.command()(compare.compare)
app.command()(settings.settings)
app.command()(demo.demo)
app.command()(reference.reference)
app.add_typer(norms.app, name="norms")
app.add_typer(vgrf.app, name="vgrf")
app.add_typer(admin.user, name="user")
app.command()(serve.worker)
app.command()(admin.backup)
app.command()(admin.restore)
app.command()(admin.check)
app.command()(erase.erase)
app.command()(admin.log)


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(gaitdash.__version__)
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    pass


def main() -> None:
    """Run a command. An error is one sentence; GAITDASH_DEBUG=1 shows its traceback instead."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    if os.environ.get("GAITDASH_DEBUG"):
        logging.basicConfig()
        app(prog_name="gaitdash")
    try:
        app(prog_name="gaitdash")
    except GaitdashError as error:
        typer.echo(str(error), err=True)
        sys.exit(2 if isinstance(error, UsageError) else 1)
    except OSError as error:
        typer.echo(f"{error.filename or 'The system'}: {error.strerror or error}.", err=True)
        sys.exit(1)
    except Exception as error:
        typer.echo(
            f"gaitdash failed unexpectedly ({type(error).__name__}: {error}). "
            "Set GAITDASH_DEBUG=1 for details.",
            err=True,
        )
        sys.exit(1)
