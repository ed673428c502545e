"""One Excel workbook: a sheet per table, and a first sheet with each column's meaning and unit."""

import io
import math
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from gaitdash.export.summary import summary
from gaitdash.export.tables import study_tables
from gaitdash.pipeline import registry
from gaitdash.pipeline.study import StudyRun
from gaitdash.recording.curves import VARIABLES

_ROWS_PER_SHEET = 1_000_000


def workbook(run: StudyRun) -> bytes:
    """Return the workbook. Each data sheet has the CSV's header, with the units beneath it."""
    tables = study_tables(run)
    return workbook_of(tables | {"notes": _notes(summary(run, tables))})


def workbook_of(tables: Mapping[str, pd.DataFrame]) -> bytes:
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    dictionary = _dictionary(tables)
    units = dict(zip(dictionary["column"], dictionary["unit"], strict=True))
    _add_sheet(book, "columns", dictionary, {})
    for name, table in tables.items():
        for part, first in enumerate(range(0, max(len(table), 1), _ROWS_PER_SHEET)):
            title = f"{name[:27]} {part + 1}" if part else name[:31]
            _add_sheet(book, title, table.iloc[first : first + _ROWS_PER_SHEET], units)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _add_sheet(book: Any, title: str, table: pd.DataFrame, units: Mapping[str, str]) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A3" if units else "A2"
    for index, column in enumerate(table.columns, 1):
        width = 40 if column in ("meaning", "text", "column") else max(12, len(column) + 2)
        sheet.column_dimensions[get_column_letter(index)].width = width

    def cell(value: object, font: Any = None) -> object:
        if not isinstance(value, str):
            absent = value is pd.NA or (isinstance(value, float) and not math.isfinite(value))
            return None if absent else value
        text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("", value))
        text.data_type = "s"  # Never a formula, whatever it starts with.
        if font:
            text.font = font
        return text

    sheet.append([cell(column, Font(bold=True)) for column in table.columns])
    if units:
        sheet.append([cell(units.get(column, ""), Font(italic=True)) for column in table.columns])
    for row in table.itertuples(index=False, name=None):
        sheet.append([cell(value) for value in row])


def _dictionary(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """The unit of a gait curve depends on its row, so each variable is listed as a column is."""
    measures = registry.measures()
    rows = [
        (name, column, known.label, known.unit, known.description)
        for name, table in tables.items()
        for column in table.columns
        if (known := measures.get(column))
    ]
    about = "The unit of mean and sd in the rows of this variable."
    for name in tables["gait_curves"]["variable"].unique() if "gait_curves" in tables else ():
        own = VARIABLES[name]
        rows.append(("gait_curves", f"variable: {name}", own.label, own.unit, about))
    return pd.DataFrame(rows, columns=["sheet", "column", "meaning", "unit", "definition"])


def _notes(content: Mapping[str, Any]) -> pd.DataFrame:
    def rows() -> Iterator[tuple[str, ...]]:
        for problem in content["problems"]:
            yield "", "", "", problem["file"], "error", problem["message"]
        for part in (content, *content["trials"]):
            where = tuple(part.get(key, "") for key in ("participant", "session", "trial"))
            yield from ((*where, k, "finding", text) for k, text in part["findings"].items())
            yield from ((*where, n["about"], n["level"], n["text"]) for n in part["notes"])
            yield from ((*where, k, "skipped", text) for k, text in part["skipped"].items())

    return pd.DataFrame(
        rows(), columns=["participant", "session", "trial", "about", "kind", "text"]
    )
