"""The study table as an editable grid: for sorting an upload into a study, and for editing one."""

from collections.abc import Mapping, Sequence
from typing import Any

import dash_ag_grid as dag
import dash_mantine_components as dmc
from dash import dcc, html
from dash.development.base_component import Component

from gaitdash.readers.study.dates import doubts_text
from gaitdash.readers.study.headings import date_heading
from gaitdash.recording.corrections import PLAUSIBLE
from gaitdash.recording.notes import Note
from gaitdash.wording import capitalised
from gaitdash.workspace.part import unused_name
from gaitdash.workspace.studies import Study
from gaitdash.workspace.study_grid import (
    COLUMNS,
    FIRST_ROW,
    Row,
    cell_text,
    rows_of_files,
    rows_of_study,
)
from layouts import parts
from layouts.parts.controls import button
from layouts.parts.structure import Child
from layouts.view import View

GRID, ABOUT, NAME = "study-grid", "study-grid-about", "study-grid-name"
SAVE, FAULTS = "study-grid-save", "study-grid-faults"

_WIDTHS = {"file": 112, "participant": 96, "session": 80, "condition": 94}
"""With the others at 72, the standard columns fit a screen 1366 pixels wide."""
_HINT = (
    "Click a cell to edit it. Date, body measures, group and sex need only one row of a session; "
    "a mass or speed left empty is worked out from the data where it can be."
)


def import_form(view: View, session_id: int) -> Component:
    session = view.workspace.sessions.get(session_id)
    rows = rows_of_files(session)
    taken = {study.name for study in view.workspace.studies.list()}
    return parts.card(
        f"Fill in the study table for {len(rows)} files",
        parts.stack(
            parts.caption(f"The participants are guessed from the file names: check them. {_HINT}"),
            _editor(
                rows,
                fixed=("file",),
                about={"upload": session_id},
                submit="Import the study",
                name=unused_name("New study", taken.__contains__),
                beside=parts.link_button("Cancel", view.href(files=None), "quiet"),
            ),
        ),
    )


def edit_form(view: View, study: Study) -> Component:
    sessions = [view.workspace.sessions.get(number) for number in study.session_ids]
    if not sessions:
        add = parts.action_button("Add sessions", "study.ask_manage", look="primary")
        return parts.empty_state("This study is empty", "Add sessions that are stored here.", add)
    about = {"study": study.id, "revisions": {str(s.id): s.revision for s in sessions}}
    fixed = ("participant", "session", "trial")
    editor = _editor(rows_of_study(sessions), fixed=fixed, about=about, submit="Save the table")
    return parts.card("Study table", parts.stack(parts.caption(_HINT), editor))


def _editor(
    rows: Sequence[Row],
    *,
    fixed: tuple[str, ...],
    about: Mapping[str, object],
    submit: str,
    name: str = "",
    beside: Child = None,
) -> Child:
    """Fields are numbered, since a covariate's name may hold anything."""
    own = list(dict.fromkeys(column for row in rows for column in row))
    names = list(dict.fromkeys([*COLUMNS[:3], date_heading(own) or "date", *COLUMNS[3:], *own]))
    definitions: list[dict[str, Any]] = [
        {"field": "row", "headerName": "Row", "width": 62, "pinned": "left"}
    ]
    for index, column in enumerate(names):
        if column == "file" and column not in fixed:
            continue
        title = capitalised(column.replace("_", " "))
        if column in PLAUSIBLE:
            title = f"{PLAUSIBLE[column][0]} ({PLAUSIBLE[column][1]})"
        wide = column in ("file", "condition") or (column == "trial" and column in fixed)
        definitions.append(
            {
                "field": f"c{index}",
                "headerName": title,
                "editable": column not in fixed,
                "minWidth": 140
                if wide and column == "trial"
                else _WIDTHS.get(column, 102 if index < 4 else 72),
                "flex": 1,
                "tooltipField": f"c{index}" if wide else None,
            }
        )
    cells = [
        {"row": number, **{f"c{i}": cell_text(row.get(column)) for i, column in enumerate(names)}}
        for number, row in enumerate(rows, FIRST_ROW)
    ]
    grid = dag.AgGrid(
        id=GRID,
        rowData=cells,
        columnDefs=definitions,
        defaultColDef={"cellDataType": False, "sortable": False, "wrapHeaderText": True},
        dashGridOptions={
            "rowHeight": 28,
            "headerHeight": 52,
            "singleClickEdit": True,
            "stopEditingWhenCellsLoseFocus": True,
            "enterNavigatesVerticallyAfterEdit": True,
            "undoRedoCellEditing": True,
            "suppressMovableColumns": True,
            "suppressContentVisibilityAuto": True,
        },
        style={"height": 80 + 28 * len(cells), "maxHeight": "max(100vh - 350px, 240px)"},
    )
    study_name = dmc.TextInput(id=NAME, label="Name of the study", value=name)
    return [
        html.Div(grid, className="grid"),
        dcc.Store(id=ABOUT, data={**about, "columns": names, "shown": cells}),
        html.Div(id=FAULTS, role="alert"),
        parts.controls(
            html.Div(study_name, hidden=not name), button(submit, "primary", id=SAVE), beside
        ),
    ]


def rows_from(cells: Sequence[Mapping[str, object]], about: Mapping[str, Any]) -> list[Row]:
    """Return the grid's rows under their columns' names."""
    return [{name: row.get(f"c{i}") for i, name in enumerate(about["columns"])} for row in cells]


def date_notes(rows: Sequence[Row]) -> list[Note]:
    """Warn of typed dates that are ambiguous, or no dates."""
    cells = (cell_text(row[name]).strip() for row in rows if (name := date_heading(row)))
    doubts = doubts_text(filter(None, cells))
    return [Note(f"The table {doubts}", "warning")] if doubts else []
