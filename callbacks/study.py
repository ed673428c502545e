"""Importing, managing and exporting a study."""

from typing import Any

from dash import Input, Output, State, callback

from callbacks.shell.actions import (
    FieldError,
    action,
    close_dialog,
    done,
    download,
    go,
    open_dialog,
    refresh,
    toast,
)
from gaitdash.errors import GaitdashError
from gaitdash.export.tables import csv_zip
from gaitdash.export.workbook import workbook
from gaitdash.recording.notes import Note
from gaitdash.workspace.studies import Study
from gaitdash.workspace.study_grid import import_rows, save_rows
from layouts import parts
from layouts.ids import Shell
from layouts.parts.structure import Child
from layouts.study import study_run
from layouts.study_results import filters
from layouts.study_table import ABOUT, FAULTS, GRID, NAME, SAVE, date_notes, rows_from
from layouts.view import View

_EXPORTS = {"tables": ("zip", csv_zip), "workbook": ("xlsx", workbook)}


def _study(view: View) -> Study:
    return view.workspace.studies.get(view.number("study") or 0)


@callback(
    Output(FAULTS, "children"),
    Input(SAVE, "n_clicks"),
    State(GRID, "rowData"),
    State(ABOUT, "data"),
    State(NAME, "value"),
    State(Shell.VIEW, "data"),
    prevent_initial_call=True,
    running=[(Output(SAVE, "disabled"), True, False)],
)
def save_table(
    clicks: int | None,
    cells: list[dict[str, Any]],
    about: dict[str, Any],
    name: str,
    seen: dict[str, Any],
) -> Child:
    if not clicks:
        return None
    workspace, rows = View.of(seen).workspace, rows_from(cells, about)
    try:
        if "study" in about:
            shown = rows_from(about["shown"], about)
            save_rows(workspace, about["study"], rows, shown, about["revisions"])
            if doubts := date_notes(rows):
                toast(f"Saved. {doubts[0].text}", "warning")
            done("" if doubts else "Saved the table.")
            return None
        receipt = import_rows(workspace, about["upload"], name, rows)
    except GaitdashError as error:
        return parts.notes(Note(line, "error") for line in str(error).splitlines())
    if notes := [*receipt.notes, *date_notes(rows)]:
        grave = any(note.level != "info" for note in notes)
        toast(" ".join(note.text for note in notes), "warning" if grave else "info")
    go(study=receipt.study_id, files=None, session=None)
    return None


@action
def export(view: View, kind: str) -> None:
    """Export every table. The statistics follow the page's filters, and include its measure."""
    study, (extension, write) = _study(view), _EXPORTS[kind]
    settings = filters(view)
    if measure := view.option("measure"):
        settings["measures"] = ("main", measure)
    run = study_run(view, study, **settings)
    view.wait_for(False, f"Writing the {kind}")
    download(write(run), f"{study.name}_{kind}", extension)
    view.workspace.log.exported(kind, study.session_ids)


@action
def ask_new(view: View) -> None:
    form = parts.form("study.create", parts.text_field("name", "Name"), submit="Create")
    open_dialog("New study", form)


@action
def create(view: View, name: str) -> None:
    try:
        study_id = view.workspace.studies.create(name)
    except GaitdashError as error:
        raise FieldError("name", str(error)) from None
    close_dialog()
    go(study=study_id, tab="table")


@action
def ask_manage(view: View) -> None:
    study = _study(view)
    sessions = view.workspace.sessions.list(limit=None).sessions
    forms = [
        parts.form("study.rename", parts.text_field("name", "Name", study.name), submit="Rename")
    ]
    for submit, inside, owner in (("Add", True, None), ("Take out", False, study.id)):
        choices = {
            str(s.id): f"{s.participant} / {s.name}" for s in sessions if s.study_id == owner
        }
        if choices:
            label = "A session outside any study" if inside else "A session of this study"
            field = parts.select_field("session_id", label, choices)
            forms.append(parts.form("study.place", field, submit=submit, look="", inside=inside))
    dissolve = parts.action_button(
        "Remove the study, and keep its sessions", "study.dissolve", look="danger"
    )
    open_dialog("Manage the study", forms, parts.row(dissolve))


@action
def rename(view: View, name: str) -> None:
    try:
        view.workspace.studies.rename(_study(view).id, name)
    except GaitdashError as error:
        raise FieldError("name", str(error)) from None
    done()


@action
def place(view: View, session_id: str, inside: bool) -> None:
    view.workspace.sessions.set_study(int(session_id), _study(view).id if inside else None)
    ask_manage(view)
    refresh()


@action
def dissolve(view: View) -> None:
    study = _study(view)
    view.workspace.studies.dissolve(study.id)
    done(f"Removed {study.name}. Its sessions are on the Sessions page.")
    go(study=None, tab=None)
