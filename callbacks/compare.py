"""Downloading a comparison, or a measure over time."""

import io

from callbacks.shell.actions import action, download
from gaitdash.export.csv_file import write_csv
from layouts.compare import compared
from layouts.compare_sets import chosen_sets, session_choices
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
def visits(view: View) -> None:
    series, stream = visit_series(view), io.BytesIO()
    write_csv(series.table(), stream)
    download(stream.getvalue(), f"{view.session.participant}_visits", "csv")
    view.workspace.log.exported("visits over time", [e.visit.session.id for e in series.drawn])
