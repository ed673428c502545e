"""`gaitdash compare`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import gaitdash
from gaitdash.cli import options
from gaitdash.cli.running import cache_folder, check_report, chosen_settings, shown_progress, start

_TWICE = "Give it twice for a value for each visit."
Values = list[float] | None


def _each(metavar: str, what: str) -> Any:
    return typer.Option(metavar=metavar, help=f"{what} {_TWICE}")


def compare(
    before: Annotated[Path, typer.Argument(help="The earlier visit: a file, folder or ZIP.")],
    after: Annotated[Path, typer.Argument(help="The later visit.")],
    out: options.OutOption,
    mass: Annotated[Values, _each("KG", "Body mass.")] = None,
    height: Annotated[Values, _each("M", "Body height.")] = None,
    leg_length: Annotated[Values, _each("M", "Standing height of the trochanter.")] = None,
    speed: Annotated[Values, _each("M_S", "Speed of travel.")] = None,
    age: Annotated[Values, _each("YEARS", "Age.")] = None,
    events: options.EventsOption = None,
    assignments: options.SetOption = None,
    profile: options.ProfileOption = None,
    rate: options.RateOption = None,
    jobs: options.JobsOption = None,
    report: options.ReportOption = False,
    anonymise: options.AnonymiseOption = False,
    notes: options.NotesOption = "",
    no_cache: options.NoCacheOption = False,
) -> None:
    """Compare two visits of one person, and write what changed."""
    default_jobs = start()
    check_report(report, anonymise, notes)
    settings = chosen_settings(assignments, events)
    with shown_progress() as progress:
        results = gaitdash.compare(
            before,
            after,
            mass_kg=mass,
            height_m=height,
            leg_length_m=leg_length,
            speed_m_s=speed,
            age_years=age,
            settings=settings,
            profile=profile,
            rate_hz=rate,
            jobs=jobs or default_jobs,
            cache=None if no_cache else cache_folder(),
            progress=progress,
        )
    results.write(out)
    if report:
        results.write_report(out / "report.html", anonymise=anonymise, notes=notes)
    for line in (*results.findings, *(f"Note: {text}" for text in results.notes)):
        typer.echo(line)
    typer.echo(f"Wrote comparison.csv{' and report.html' * report} to {out}.")
    for problem in results.problems:
        typer.echo(problem, err=True)
    if results.problems:
        raise typer.Exit(1)
