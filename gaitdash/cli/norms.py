"""`gaitdash norms`."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from gaitdash.cli.destination import Destination, NameOption, StoreOption
from gaitdash.cli.options import ProfileOption, SetOption
from gaitdash.cli.running import chosen_settings, start
from gaitdash.cli.workspace import WorkspaceOption, open_workspace
from gaitdash.errors import UsageError

if TYPE_CHECKING:
    from gaitdash.analyses.norms.own import OwnNorms
    from gaitdash.recording.notes import Note

app = typer.Typer(help="A lab's own norms, and the basis of the GDI.", no_args_is_help=True)

OutOption = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Write the norms to this .json file.")
]


@app.command()
def freeze(
    files: Annotated[
        list[Path] | None,
        typer.Argument(help="A folder or ZIP archive for each person, or all their files."),
    ] = None,
    table: Annotated[Path | None, typer.Option(help="A study table of their trials.")] = None,
    condition: Annotated[
        list[str] | None, typer.Option(help="Take only this condition; repeatable.")
    ] = None,
    group: Annotated[str, typer.Option(help="Take only the people of this group.")] = "",
    out: OutOption = None,
    name: NameOption = None,
    workspace: StoreOption = None,
    changes: SetOption = None,
    profile: ProfileOption = None,
) -> None:
    """Freeze healthy people's sessions as the lab's norms."""
    if bool(files) == bool(table):
        raise UsageError("Give either the people's files or a study table.")
    named = out or table
    destination = Destination("norms", name or (named.stem if named else "Lab"), out, workspace)
    jobs, settings = start(), chosen_settings(changes, None)
    from gaitdash.api import arguments
    from gaitdash.api.inputs import gather_people
    from gaitdash.pipeline.own_norms import freeze_norms
    from gaitdash.pipeline.scratch import scratch_folder
    from gaitdash.pipeline.study import StudyRun

    arguments.check_settings(settings)
    lab, cache = arguments.lab_profile(profile, None), arguments.open_cache(None)
    inputs = gather_people(files or [], table, scratch_folder(cache))
    specs = [arguments.with_defaults(own, arguments.given_values(), lab) for own in inputs.sessions]
    run = StudyRun(specs, cache, settings, ["gait_model"])
    run.run(jobs, with_means=False)
    problems = [*inputs.problems, *(p for *_, digest in run.digests() for p in digest.problems)]
    for problem in problems:
        typer.echo(problem.message, err=True)
    _keep(destination, *freeze_norms(run, destination.name, condition or (), group))
    raise typer.Exit(1 if problems else 0)


@app.command("import")
def import_(
    file: Annotated[Path, typer.Argument(help="A GCD file, a table, or gaitdash's own file.")],
    group: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME[=SPEED]",
            help="Take this group of the table, at this dimensionless speed; repeatable.",
        ),
    ] = None,
    speed: Annotated[
        float | None, typer.Option(help="The dimensionless speed of a file with one group.")
    ] = None,
    gait: Annotated[
        Literal["walking", "running"] | None, typer.Option(help="Default: as the curves look.")
    ] = None,
    conventional: Annotated[
        bool,
        typer.Option(
            "--conventional",
            help="The curves are the conventional gait model's, even where they lie far from the "
            "built-in norms.",
        ),
    ] = False,
    out: OutOption = None,
    name: NameOption = None,
    workspace: StoreOption = None,
) -> None:
    """Import norms, and check them against the built-in ones."""
    from gaitdash.analyses.norms.own.files import opened
    from gaitdash.analyses.norms.own.reading import Choices, import_norms

    speeds = dict(_group(text, speed) for text in group or ([""] if speed is not None else []))
    norms, notes = import_norms(opened(file), Choices(name or "", speeds, gait, conventional))
    _keep(Destination("norms", norms.name, out, workspace), norms, notes)


@app.command()
def basis(
    file: Annotated[Path, typer.Argument(help="The published workbook, or its features as CSV.")],
    workspace: WorkspaceOption = None,
) -> None:
    """Import the basis of the Gait Deviation Index, for every session of a workspace."""
    from gaitdash.analyses.norms.gdi import BASIS_NAME, read_basis

    content = read_basis(file).to_bytes()
    with open_workspace(workspace, create=True) as opened:
        opened.resources.use_basis(BASIS_NAME, content)
    typer.echo(f"Stored the basis in {opened.folder}. Its sessions of walking now get a GDI.")


def _group(text: str, speed: float | None) -> tuple[str, float | None]:
    label, equals, number = text.rpartition("=")
    try:
        return (label.strip(), float(number.replace(",", "."))) if equals else (text, speed)
    except ValueError:
        raise UsageError(f"--group takes a name or NAME=SPEED, not {text!r}.") from None


def _keep(destination: Destination, norms: "OwnNorms", notes: Iterable["Note"]) -> None:
    for note in notes:
        typer.echo(note.text, err=True)
    typer.echo("\n".join(norms.describe()))
    destination.save(norms.to_bytes())
