"""`gaitdash analyze`."""

from pathlib import Path
from typing import Annotated

import typer

import gaitdash
from gaitdash.cli import options
from gaitdash.cli.running import cache_folder, check_report, chosen_settings, shown_progress, start


def analyze(
    out: options.OutOption,
    files: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[FILE]...", help="One session's files, folders or ZIP archives."),
    ] = None,
    table: Annotated[
        Path | None, typer.Option("--table", metavar="TABLE", help="A study table: a row per file.")
    ] = None,
    mass: Annotated[float | None, typer.Option(metavar="KG", help="Body mass.")] = None,
    height: Annotated[float | None, typer.Option(metavar="M", help="Body height.")] = None,
    leg_length: Annotated[
        float | None, typer.Option(metavar="M", help="Standing height of the trochanter.")
    ] = None,
    speed: Annotated[float | None, typer.Option(metavar="M_S", help="Speed of travel.")] = None,
    age: Annotated[float | None, typer.Option(metavar="YEARS", help="Age.")] = None,
    only: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME[,NAME...]",
            help="Any of events, gait_model, kinematics, stiffness, energetics, coordination, "
            "stability, vgrf, synergies, features, maturity, growth, statistics. "
            "Without it, all that the data allows.",
        ),
    ] = None,
    events: options.EventsOption = None,
    assignments: options.SetOption = None,
    profile: options.ProfileOption = None,
    rate: options.RateOption = None,
    jobs: options.JobsOption = None,
    report: options.ReportOption = False,
    anonymise: options.AnonymiseOption = False,
    notes: options.NotesOption = "",
    workbook: Annotated[bool, typer.Option("--workbook", help="Also write results.xlsx.")] = False,
    no_cache: options.NoCacheOption = False,
) -> None:
    """Analyse a session or a study, and write its tables."""
    default_jobs = start()
    from gaitdash.cli.outcome import tell_outcome
    from gaitdash.pipeline import registry

    check_report(report, anonymise, notes)
    settings = chosen_settings(assignments, events)
    with shown_progress() as progress:
        results = gaitdash.analyze(
            files or (),
            table=table,
            mass_kg=mass,
            height_m=height,
            leg_length_m=leg_length,
            speed_m_s=speed,
            age_years=age,
            only=only,
            settings=settings,
            profile=profile,
            rate_hz=rate,
            jobs=jobs or default_jobs,
            cache=None if no_cache else cache_folder(),
            progress=progress,
        )
    results.write(out)
    if workbook:
        results.write_workbook(out / "results.xlsx")
    if report:
        results.write_report(out / "report.html", anonymise=anonymise, notes=notes)
    if not tell_outcome(results, registry.chosen(only or []), out):
        raise typer.Exit(1)
