"""`gaitdash reference`."""

from pathlib import Path
from typing import Annotated

import typer

from gaitdash.cli.destination import Destination, NameOption, StoreOption
from gaitdash.cli.options import ProfileOption, SetOption
from gaitdash.cli.running import chosen_settings
from gaitdash.errors import UsageError


def reference(
    table: Annotated[Path, typer.Option(help="A study table of healthy people's trials.")],
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the reference to this .json file.")
    ] = None,
    name: NameOption = None,
    workspace: StoreOption = None,
    adults_only: Annotated[
        bool, typer.Option("--adults-only", help="Leave out who is no adult by group or age.")
    ] = False,
    whole: Annotated[
        bool | None,
        typer.Option(
            "--whole/--no-whole",
            help="Keep the study's map and clusters, and take the adult range from its adults. "
            "Default: if it has children. With --no-whole, everyone counts toward the range.",
        ),
    ] = None,
    assignments: SetOption = None,
    profile: ProfileOption = None,
) -> None:
    """Freeze a study's trials as a lab's reference for maturity."""
    from gaitdash.analyses.maturity import freeze
    from gaitdash.api.analysis import analyze
    from gaitdash.pipeline.settings import Settings

    if whole and adults_only:
        raise UsageError("Give --whole or --adults-only, not both.")
    settings = chosen_settings(assignments, None)
    destination = Destination("reference", name or (out or table).stem, out, workspace)
    results = analyze(table=table, only="features", settings=settings, profile=profile)
    for problem in results.problems:
        typer.echo(problem, err=True)
    frozen, notes = freeze(
        results._run.records(),
        destination.name,
        Settings(settings)["maturity"],
        adults_only=adults_only,
        whole=whole,
    )
    for note in notes:
        typer.echo(note.text, err=True)
    typer.echo(frozen.describe())
    destination.save(frozen.to_bytes())
    raise typer.Exit(1 if results.problems else 0)
