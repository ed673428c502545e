"""Downloading a comparison, its report, or a measure over time."""

import io

from callbacks.shell.actions import action, download, open_dialog
from callbacks.shell.report import send_report
from gaitdash.export.csv_file import write_csv
from gaitdash.export.report.comparison import comparison_html
from layouts.compare import compared
from layouts.compare_sets import chosen_sets, selections, session_choices
from layouts.shell.report import unstored_form
from layouts.view import View
from layouts.visit_series import visit_series


@action
def table(view: View) -> None:
    sets = chosen_sets(view, session_choices(view))
    stream = io.BytesIO()
    write_csv(compared(view, sets).table(), stream)
    download(stream.getvalue(), f"{view.session.participant}_comparison", "csv")
    view.workspace.log.exported("comparison", sorted({chosen.view.session.id for chosen in sets}))


@action
def ask_report(_view: View) -> None:
    open_dialog("Before-and-after report", unstored_form("compare.report"), size=600)


@action
def report(view: View, notes: str, codes: bool) -> None:
    sets = chosen_sets(view, session_choices(view))
    compared(view, sets)
    text = comparison_html([selections(sets)], anonymise=codes, notes=notes.replace("\r\n", "\n"))
    send_report(text, f"{view.session.participant}_comparison", codes)
    view.workspace.log.exported("report", sorted({chosen.view.session.id for chosen in sets}))


@action
def visits(view: View) -> None:
    series, stream = visit_series(view), io.BytesIO()
    write_csv(series.table(), stream)
    download(stream.getvalue(), f"{view.session.participant}_visits", "csv")
    view.workspace.log.exported("visits over time", [e.visit.session.id for e in series.drawn])
