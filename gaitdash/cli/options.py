"""Options that several commands share."""

from pathlib import Path
from typing import Annotated, Literal

import typer

ProfileOption = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="A lab profile, as saved from the Channels page."),
]
OutOption = Annotated[Path, typer.Option(metavar="DIR", file_okay=False, help="Where to write.")]
EventsOption = Annotated[
    Literal["auto", "file", "force", "markers", "accelerometer"] | None,
    typer.Option(help="Where events come from."),
]
SetOption = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="SECTION.KEY=VALUE", help="Change a setting; repeatable."),
]
RateOption = Annotated[
    float | None, typer.Option(metavar="HZ", help="Sampling rate of tables without times.")
]
JobsOption = Annotated[
    int | None,
    typer.Option(metavar="N", min=1, help="Trials at once. Default: the cores, up to 8."),
]
ReportOption = Annotated[bool, typer.Option("--report", help="Also write report.html.")]
AnonymiseOption = Annotated[
    bool, typer.Option("--anonymise", help="Replace names with codes in the report.")
]
NotesOption = Annotated[str, typer.Option(metavar="TEXT", help="Your notes, for the report.")]
NoCacheOption = Annotated[
    bool, typer.Option("--no-cache", help="Neither use nor keep cached results.")
]
