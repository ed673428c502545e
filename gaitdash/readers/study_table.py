"""The table that lists a study: one row for each file, with its participant and measures."""

from pathlib import Path
from typing import NamedTuple

from gaitdash.errors import GaitdashError, ReadError
from gaitdash.readers.c3d import is_c3d
from gaitdash.readers.source import NO_OPTIONS, Source
from gaitdash.readers.study.columns import Columns
from gaitdash.readers.study.headings import heading, mentions_file
from gaitdash.readers.study.people import with_people
from gaitdash.readers.study.rows import (
    Faults,
    StudyRow,
    clashes,
    file_key,
    read_rows,
    with_usual_spellings,
)
from gaitdash.readers.study.visits import with_visits
from gaitdash.readers.text import open_sheets
from gaitdash.readers.text.cells import MISSING, is_text
from gaitdash.readers.text.decoding import EAST_ASIAN, code_page
from gaitdash.readers.text.header import padded
from gaitdash.readers.text.sheet import WHITESPACE, Sheet, separator_of
from gaitdash.recording.notes import Note
from gaitdash.wording import listed

__all__ = ["StudyRow", "holds_study", "is_study_table", "read_study_table"]

_NEEDED = ("file", "participant")
_LARGEST_BYTES = 20_000_000
_MOST_MESSAGES = 10


class _Header(NamedTuple):
    """The separator is the header's own, which free text in the rows cannot mislead."""

    by_alias: bool
    row: int
    separator: str


def is_study_table(path: Path, *, by_alias: bool = True) -> bool:
    """Tell by its header whether a file is a study table. Never raises.

    Without `by_alias`, its files and participants must have the standard headings.
    """
    try:
        source = Source.open(path, None, NO_OPTIONS)
        if is_c3d(source.head) or source.size > _LARGEST_BYTES:
            return False
        start = source.head[:32_768].decode("ascii", "ignore")
        if not start.startswith("PK") and not mentions_file(start):
            return False
        headers = map(_header, filter(holds_study, _shown(open_sheets(source))))
        return any(header and (by_alias or not header.by_alias) for header in headers)
    except GaitdashError:
        return False


def holds_study(sheet: Sheet) -> bool:
    """A table of events or samples may have a "File" and an "ID" too, but repeats its file."""
    if not (header := _header(sheet)):
        return False
    if not header.by_alias:
        return True
    lines = sheet.lines[header.row : header.row + 200]
    headings, *rows = (line.split(header.separator) for line in lines)
    index = [heading(cell).role for cell in headings].index("file")
    names = [padded(cells, index + 1)[index].strip('" ') for cells in rows]
    names = [name for name in names if name not in MISSING]
    return 2 * len(set(filter(is_text, names))) > len(names)


def read_study_table(
    path: Path, *, name: str | None = None, notes: list[Note] | None = None
) -> list[StudyRow]:
    """Return the rows, or raise one `ReadError` that lists the faults by row.

    What the user should know about how the table was read is added to `notes`.
    """
    source = Source.open(path, name, NO_OPTIONS)
    if is_c3d(source.head):
        raise source.error("is a C3D recording, not a study table.")
    sheets = open_sheets(source)
    # A wrong guess among these would rename groups and files past recognition.
    if source.notes and code_page(source.head) in EAST_ASIAN:
        raise source.error(
            "is in an East Asian code page, which cannot be told from the others. "
            'Save it as "CSV UTF-8" or XLSX.'
        )
    if source.notes:
        source.notes.clear()
        source.note('is not UTF-8. If its names look wrong, save it as "CSV UTF-8" or XLSX.')
    lists = _lists_of_files(_shown(sheets))
    before = list(source.notes)
    rows, faults = _rows(lists, sheets)
    # A further sheet that is unfinished does not refuse the study on the first.
    if faults and lists[1:] and all(row.sheet != lists[0].sheet.title for row, _ in faults):
        source.notes[:] = before
        faulty = {row.sheet: (row, text) for row, text in reversed(faults)}
        for row, text in faulty.values():
            source.note(
                f"has a sheet that was left out for a fault in {row.place}: {text}", "error"
            )
        lists = [columns for columns in lists if columns.sheet.title not in faulty]
        rows, faults = _rows(lists, [sheet for sheet in sheets if sheet.title not in faulty])
    if faults:
        lines = [f"{source.name}, {row.place}: {text}" for row, text in faults[:_MOST_MESSAGES]]
        if faults[_MOST_MESSAGES:]:
            lines.append(f"{len(faults) - _MOST_MESSAGES} more rows have faults.")
        raise ReadError("\n".join(lines))
    if notes is not None:
        notes += source.notes
    return rows


def _rows(lists: list[Columns], sheets: list[Sheet]) -> tuple[list[StudyRow], Faults]:
    rows, faults = list[StudyRow](), Faults()
    for columns in lists:
        title = columns.sheet.title if lists[1:] else ""
        columns.note_headings(f' on sheet "{title}"' if title else "")
        sound, faulty = read_rows(columns, title)
        rows, faults = rows + sound, faults + faulty
    rows = _with_other_sheets(rows, sheets, [columns.sheet for columns in lists])
    rows = with_visits(sheets[0].source, with_usual_spellings(rows))
    return rows, sorted(faults + clashes(rows), key=lambda fault: (fault[0].sheet, fault[0].row))


def _shown(sheets: list[Sheet]) -> list[Sheet]:
    return [sheet for sheet in sheets if not sheet.hidden] or sheets


def _header(sheet: Sheet) -> _Header | None:
    found = []
    for row in sheet.head_rows[:30]:
        line = sheet.lines[row]
        if mentions_file(line) and (separator := separator_of(line)) != WHITESPACE:
            headings = list(map(heading, line.split(separator)))
            if {each.role for each in headings} >= set(_NEEDED):
                standard = {each.standard for each in headings} >= set(_NEEDED)
                found.append(_Header(not standard, row, separator))
    return min(found, default=None)


def _lists_of_files(sheets: list[Sheet]) -> list[Columns]:
    """Return the sheets that list files, without any that mostly repeats those before it."""
    headed = {sheet: header for sheet in sheets if (header := _header(sheet))}
    if not headed:
        raise _no_header(sheets)
    lists: list[Columns] = []
    seen: set[str] = set()
    likely = list(filter(holds_study, headed)) or list(headed)
    for sheet in sorted(likely, key=lambda sheet: headed[sheet].by_alias):
        sheet.separator = headed[sheet].separator
        columns = Columns(sheet, headed[sheet].row)
        files = {file_key(cell) for cell in columns.filled(columns.index("file"))}
        if columns.lines and (not lists or 2 * len(files & seen) <= len(files)):
            lists.append(columns)
            seen |= files
    if not lists:
        raise sheets[0].source.error("has a header but lists no files.")
    return lists


def _with_other_sheets(
    rows: list[StudyRow], sheets: list[Sheet], used: list[Sheet]
) -> list[StudyRow]:
    source, unused = sheets[0].source, []
    if used[1:]:
        titles = listed(f'"{sheet.title}"' for sheet in used)
        source.note(f"lists files on several sheets, which were all read: {titles}.", "warning")
    for sheet in (sheet for sheet in sheets if sheet not in used):
        if not sheet.hidden and (described := with_people(rows, sheet)):
            rows = described
        elif not sheet.hidden and holds_study(sheet) and len(sheet) > 1:
            source.note(
                f'has a sheet "{sheet.title}" that lists files of an earlier sheet again. It was '
                "left out.",
                "warning",
            )
        else:
            unused.append(f'"{sheet.title}"' + " (hidden)" * sheet.hidden)
    if unused:
        source.note(f"has sheets that were not used: {listed(unused, 10)}.")
    return rows


def _no_header(sheets: list[Sheet]) -> ReadError:
    """Name what the likeliest row of headings has and lacks."""
    rows = [sheet.cells(row) for sheet in sheets for row in sheet.head_rows[:30]]
    cells = max(rows, key=lambda row: (sum(bool(heading(c).role) for c in row[:200]), len(row) > 1))
    roles = {heading(cell).role for cell in cells[:200]}
    lacking = [f'"{role}"' for role in _NEEDED if role not in roles] or ['"file"']
    unknown = [f'"{cell}"' for cell in cells[:200] if is_text(cell) and not heading(cell).role]
    return sheets[0].source.error(
        f"has no {' or '.join(lacking)} column. A study table needs a header with both "
        '"file" and "participant".'
        + (f" These headings were not understood: {listed(unknown, 10)}." if unknown else "")
    )
