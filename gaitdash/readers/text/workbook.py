"""XLSX workbooks, turned into tab-separated text so that every reader takes them."""

import datetime
import re
import warnings
import zipfile
from dataclasses import dataclass
from typing import Any

from gaitdash.errors import ReadError
from gaitdash.limits import limits
from gaitdash.readers.source import Source

_MOST_ROWS = 1_048_576
_MOST_EXPANSION = 100
"""Real workbooks unpack to 5 to 30 times their size."""
_MOST_MERGED_ROWS = 20_000
"""Lists of files and events have merged cells; tables of samples are longer, and have none."""
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]+(\d{1,7})"')
_PADDED = re.compile(r'((?:"[^"]*"|\\.)*)(0+)(?:;.*)?')


@dataclass(frozen=True)
class Page:
    """One sheet. `merged` gives, by row and column, the row in which a merged cell starts."""

    number: int
    title: str
    hidden: bool
    text: str
    merged: dict[int, dict[int, int]]


def is_zip(head: bytes) -> bool:
    return head.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def workbook_pages(source: Source) -> list[Page]:
    """Return each sheet, one line a row."""
    import openpyxl

    try:
        cells_allowed = _checked_size(source) + 1_000_000
        with source.path.open("rb") as file, warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
            pages = []
            for number, sheet in enumerate(book.worksheets, 1):
                text, hidden = _text(source, sheet, cells_allowed), sheet.sheet_state != "visible"
                merged = _merged(sheet, text.count("\n"))
                pages.append(Page(number, sheet.title, hidden, text, merged))
            return pages
    except ReadError:
        raise
    except Exception as error:  # zipfile, zlib, expat and openpyxl each raise their own kinds.
        raise source.error(
            "is a workbook or archive that is cut off or damaged. Save it again."
        ) from error


def _checked_size(source: Source) -> int:
    """Return the unpacked size, which zipfile does not let a member exceed."""
    with zipfile.ZipFile(source.path) as archive:
        members = archive.infolist()
    if not any(member.filename.startswith("xl/workbook.xml") for member in members):
        raise source.error(
            "is a ZIP archive or a document, not an XLSX workbook. Unpack it, or save it as XLSX."
        )
    size, most = sum(member.file_size for member in members), limits()
    allowed = min(most.file_mb * 1e6, _MOST_EXPANSION * source.size + 5e6)
    if size > allowed or len(members) > most.archive_files:
        raise source.error(
            f"unpacks to {size / 1e6:,.1f} MB in {len(members):,} parts, over the limit of "
            f"{allowed / 1e6:,.1f} MB and {most.archive_files:,g} parts for this workbook. "
            "Save the table as CSV."
        )
    return size


def _text(source: Source, sheet: Any, cells_allowed: int) -> str:
    sheet.reset_dimensions()
    lines: list[str] = []
    for row in sheet.iter_rows():
        cells_allowed -= len(row)
        if cells_allowed < 0 or len(lines) >= _MOST_ROWS:
            raise source.error("has cells far outside its table. Save the table alone, as CSV.")
        lines.append("\t".join(map(_cell, row)))
    return "\n".join([*lines, ""])


def _merged(sheet: Any, rows: int) -> dict[int, dict[int, int]]:
    from openpyxl.utils import column_index_from_string

    merged: dict[int, dict[int, int]] = {}
    if rows <= _MOST_MERGED_ROWS:
        # In its streaming mode, openpyxl does not tell which cells are merged.
        with sheet._get_source() as stream:
            ranges = _MERGED.findall(stream.read())
        spare = 20 * rows
        for letters, first, last in ranges:
            below = range(int(first) + 1, min(int(last), rows) + 1)
            if (spare := spare - len(below)) < 0:
                break
            for row in below:
                column = column_index_from_string(letters.decode()) - 1
                merged.setdefault(row, {})[column] = int(first)
    return merged


def _cell(cell: Any) -> str:
    if (value := cell.value) is None:
        return ""
    if type(value) in (int, float) and value >= 0 and value % 1 == 0:
        # An id is what the cell shows: 001 or P001, where it holds 1.
        padded = _PADDED.fullmatch(cell.number_format)
        if padded and len(padded[2]) > 1:
            value = re.sub(r'["\\]', "", padded[1]) + f"{int(value):0{len(padded[2])}}"
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    text = " ".join(str(value).split())
    return '"{}"'.format(text.replace('"', '""')) if '"' in text else text
