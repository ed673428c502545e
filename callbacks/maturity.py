"""The Maturity page's selection, and freezing, choosing and importing references."""

import base64
import io
from pathlib import PurePath
from typing import Any

from dash import Input, Output, State, callback, ctx
from dash.exceptions import PreventUpdate

from callbacks.resources import new_name, store_import
from callbacks.shell.actions import FieldError, action, done, download, toast
from callbacks.shell.settings import change_in_scope
from gaitdash.analyses import maturity
from gaitdash.analyses.maturity.freezing import has_children
from gaitdash.analyses.maturity.reference import parse_reference
from gaitdash.analyses.people import session_of
from gaitdash.export.csv_file import write_csv
from gaitdash.pipeline.settings import Settings
from layouts import parts
from layouts.ids import Shell
from layouts.maturity import first_sight, selection, source
from layouts.parts.structure import Child
from layouts.shell.settings import edited_study
from layouts.study import settings_across
from layouts.view import View


@callback(
    Output(selection.DRIVERS, "children"),
    Output(selection.CURVES, "children"),
    Input(Shell.SELECTION, "data"),
    State(Shell.VIEW, "data"),
)
def show_selection(keys: list[str] | None, seen: dict[str, Any]) -> tuple[Child, Child]:
    view = View.of(seen)
    if view.page.name != "maturity" or not (keys or ctx.triggered_id):
        raise PreventUpdate
    shown = source.shown(view, edited_study(view))
    chosen = selection.selected(shown.result, keys)
    curves = parts.guarded(view, lambda _: selection.curves(view, chosen), "The stride's chart")
    return first_sight.beside_map(view, shown, keys), curves


@action
def download_table(view: View) -> None:
    result = source.shown(view, edited_study(view)).result
    table, stream = result.tables["maturity"], io.BytesIO()
    write_csv(table.drop(columns="session_key"), stream)
    session_ids = {int(session_of(key)) for key in table["session_key"].unique()}
    view.workspace.log.exported("maturity table", sorted(session_ids))
    download(stream.getvalue(), "maturity", "csv")


@action
def freeze(view: View, name: str, study: str, who: str, skip: str, **of_map: str) -> None:
    name = new_name(view, "reference", name)
    records = view.study(view.workspace.studies.get(int(study)).session_ids, ["features"]).records()
    skipped = {text.strip().casefold() for text in skip.split(",")} - {""}
    if unknown := skipped - {record.condition.casefold() for record in records}:
        raise FieldError("skip", f"The study has no condition “{min(unknown)}”.")
    chosen = {f"maturity.{key}": value for key, value in of_map.items() if value}
    settings = Settings(settings_across(view, int(study)) | chosen)["maturity"]
    records = [record for record in records if record.condition.casefold() not in skipped]
    whole = has_children(records, settings) if who == "auto" else who == "whole"
    reference, notes = maturity.freeze(
        records, name, settings, adults_only=who != "all", whole=whole
    )
    view.workspace.resources.add("reference", name, reference.to_bytes())
    done(f"Stored {name}. {reference.describe()}")
    if doubts := [note.text for note in notes if note.level != "info"]:
        toast(" ".join([f"Stored {name}.", *doubts]), "warning")


@action
def use(view: View, resource_id: int | None) -> None:
    change_in_scope(view, {"maturity.reference": resource_id})


@action
def import_reference(view: View, file_name: str, content: str) -> None:
    stored = base64.b64decode(content)
    name = parse_reference(stored, file_name).name or PurePath(file_name).stem
    store_import(view, "reference", name, stored)
