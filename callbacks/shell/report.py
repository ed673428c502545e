"""Writing the report of a session or a study."""

from callbacks.shell.actions import action, done, download, open_dialog
from gaitdash.export.report import report_html
from gaitdash.pipeline.study import StudyRun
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
    _send(view, view.study([session.id]), f"{session.participant}_{session.name}", notes, codes)
    workspace.log.exported("report", [session.id])


@action
def of_study(view: View, notes: str, codes: bool) -> None:
    """The statistics follow the page's filters, and lead with its measure."""
    study, settings = view.workspace.studies.get(view.number("study") or 0), filters(view)
    if measure := view.option("measure"):
        settings["measures"] = (measure, "main")
    _send(view, study_run(view, study, **settings), study.name, notes, codes)
    view.workspace.log.exported("report", study.session_ids)


def _send(view: View, run: StudyRun, name: str, notes: str, coded: bool) -> None:
    text = report_html(
        run,
        anonymise=coded,
        notes=notes,
        progress=lambda stage, share: view.wait_for(False, stage, share),
    )
    send_report(text, name, coded)


def send_report(text: str, name: str, coded: bool) -> None:
    download(text.encode(), "report" if coded else f"{name}_report", "html")
    done("The report is in your downloads. Open it to read or print it.")
