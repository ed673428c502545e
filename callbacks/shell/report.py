"""Writing the report of a session or a study."""

import pandas as pd

from callbacks.shell.actions import action, done, download, open_dialog
from gaitdash.analyses.growth import GrowthResult
from gaitdash.export.report import report_html
from gaitdash.pipeline.study import StudyRun
from layouts.maturity import growth
from layouts.shell.report import session_form, unstored_form
from layouts.study import study_run
from layouts.study_results import filters
from layouts.view import View


@action
def ask(view: View) -> None:
    open_dialog("Report", session_form(view), size=600)


@action
def ask_study(_view: View) -> None:
    open_dialog("Report of the study", unstored_form("report.of_study"), size=600)


@action
def of_session(view: View, notes: str, codes: bool) -> None:
    session, workspace = view.session, view.workspace
    notes = notes.replace("\r\n", "\n")
    workspace.sessions.edit(session.id, view.revision, notes=notes)
    run, earlier = view.study([session.id]), None
    if isinstance(found := run.outcome("growth"), GrowthResult) and found.latest is not None:
        earlier = growth.earlier_visits(view, found.latest)
    _send(view, run, f"{session.participant}_{session.name}", notes, codes, earlier)
    drawn = growth.earlier_ids(view) if earlier is not None and len(earlier) else []
    workspace.log.exported("report", [session.id, *drawn])


@action
def of_study(view: View, notes: str, codes: bool) -> None:
    """The statistics follow the page's filters, and lead with its measure."""
    study, settings = view.workspace.studies.get(view.number("study") or 0), filters(view)
    if measure := view.option("measure"):
        settings["measures"] = (measure, "main")
    _send(view, study_run(view, study, **settings), study.name, notes, codes)
    view.workspace.log.exported("report", study.session_ids)


def _send(
    view: View,
    run: StudyRun,
    name: str,
    notes: str,
    coded: bool,
    earlier_growth: pd.DataFrame | None = None,
) -> None:
    text = report_html(
        run,
        anonymise=coded,
        notes=notes,
        earlier_growth=earlier_growth,
        progress=lambda stage, share: view.wait_for(False, stage, share),
    )
    send_report(text, name, coded)


def send_report(text: str, name: str, coded: bool) -> None:
    download(text.encode(), "report" if coded else f"{name}_report", "html")
    done("The report is in your downloads. Open it to read or print it.")
