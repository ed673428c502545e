"""`gaitdash demo`."""

from pathlib import Path
from typing import Annotated

import typer

from gaitdash.errors import UsageError
from gaitdash.startup import importing


def demo(
    folder: Annotated[Path, typer.Argument(metavar="DIR", file_okay=False, help="Where to write.")],
) -> None:
    """Write a simulated study: ordinary files and their table."""
    with importing():
        from gaitdash.pipeline.workers import Workers, default_jobs
        from gaitdash.simulate.demo import SETTINGS, VISITS, write_demo

    table = folder / "trials.csv"
    if table.exists() and VISITS[0].file_name("standing").encode() not in table.read_bytes():
        raise UsageError(f"{table} is another study's table. Choose an empty folder.")
    with Workers(default_jobs()) as workers:
        write_demo(folder, each=workers.map)
    options = " ".join(f"--set {key}={value}" for key, value in SETTINGS.items())
    typer.echo("Wrote a simulated study. Analyse it with:")
    typer.echo(f'gaitdash analyze --table "{table}" --out results {options}')
