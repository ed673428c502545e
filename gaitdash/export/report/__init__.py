"""The report: one HTML file that needs no network and prints to A4."""

from collections.abc import Callable, Sequence
from datetime import date

import gaitdash
from gaitdash.export.report import findings, methods, quality, values
from gaitdash.export.report.charts import Charts
from gaitdash.export.report.contents import Contents
from gaitdash.export.report.figures import figures
from gaitdash.export.report.markup import Html, document, section, tag
from gaitdash.pipeline.specs import Problem
from gaitdash.pipeline.study import StudyRun
from gaitdash.wording import counted

NOT_A_DEVICE = (
    "gaitdash is research software and not a medical device. This report describes "
    "measurements; it makes no diagnosis."
)


def report_html(
    run: StudyRun,
    *,
    anonymise: bool = False,
    notes: str = "",
    problems: Sequence[Problem] = (),
    left_out: Sequence[str] = (),
    progress: Callable[[str, float], object] = lambda *_: None,
) -> str:
    """Return the report of a finished run, of one visit or a whole study.

    `anonymise` replaces the names of participants, sessions, trials and files with codes, in
    `notes` too. `problems` are files that never reached the run, and `left_out` the trials that
    the user kept from it. `progress` is told each stage and the share that is done.
    """
    progress("Collecting the findings", 0.0)
    contents = Contents(run, anonymise, problems, left_out)
    charts = Charts(contents.names.written)
    written = contents.names.typed(notes.strip())
    whose = "Notes" if contents.is_study else "Clinician's notes"
    body = [
        _head(contents),
        findings.findings(contents),
        section(whose, tag("p", written, cls="typed") if written else None),
        values.values_used(contents),
        findings.measures(contents),
        findings.trials(contents),
        figures(contents, charts, progress),
        quality.data_quality(contents),
        quality.edits(contents),
        quality.skipped(contents),
        methods.methods(contents),
    ]
    label = "Simulated data. " if contents.simulated else ""
    footer = f"{label}gaitdash {gaitdash.__version__}: research software, not a medical device"
    return document(f"Gait report: {contents.subject}", footer, body, charts.as_json())


def _head(contents: Contents) -> Html:
    about = [
        f"{counted(len(contents.analysed), 'trial')} analysed",
        f"written on {date.today():%Y-%m-%d} by gaitdash {gaitdash.__version__}",
        *["names are replaced by codes"] * contents.names.coded,
    ]
    simulated = [entry for entry in contents.entries if entry.digest.simulated]
    which = "" if len(simulated) >= len(contents.analysed) else f" in {contents.listed(simulated)}"
    label = f"Simulated data{which}: these are not measurements of a person."
    people = dict.fromkeys(note.text for run in contents.run.sessions for note in run.people.notes)
    return tag(
        "header",
        tag("p", "Gait report", cls="kind"),
        tag("h1", contents.subject),
        tag("p", "; ".join(about) + ".", cls="small"),
        tag("p", NOT_A_DEVICE, cls="small"),
        tag("p", label, cls="warning simulated") if simulated else None,
        *(tag("p", contents.names.written(text), cls="warning") for text in people),
    )
