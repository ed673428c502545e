"""Tells a participant's visits apart where a study table names no sessions."""

from collections.abc import Sequence
from dataclasses import replace

from gaitdash.readers.source import Source
from gaitdash.readers.study.dates import Cell, DateColumn, doubts_text
from gaitdash.readers.study.headings import date_heading
from gaitdash.readers.study.rows import StudyRow
from gaitdash.readers.text.cells import MISSING
from gaitdash.wording import listed


def with_visits(source: Source, rows: list[StudyRow]) -> list[StudyRow]:
    """Name the sessions by day, or else by sheet, if some participant has several of those."""
    dates = list(map(_date, rows))
    if doubts := doubts_text(filter(None, dates)):
        source.note(doubts, "warning")
    column = DateColumn(dates)
    days = [_day(column, cell) for cell in dates]
    if not any(row.session for row in rows):
        for names, what in ((days, "date"), ([row.sheet for row in rows], "sheet")):
            if _with_several(rows, names):
                rows = [replace(row, session=name) for row, name in zip(rows, names, strict=True)]
                source.note(f"names no sessions, so each {what} became a session.")
                break
    named = {row.participant for row in rows if row.session}
    if lone := [row.place for row in rows if not row.session and row.participant in named]:
        source.note(
            f"gives no session in {listed(lone, 5)}, though the participant has sessions in other "
            "rows. Those files form a session of their own.",
            "warning",
        )
    return rows


def _date(row: StudyRow) -> Cell:
    name = date_heading(row.covariates)
    return "" if name is None or row.covariates[name] in MISSING else row.covariates[name]


def _day(column: DateColumn, cell: Cell) -> str:
    """An ambiguous date still tells two days apart, and keeps its spelling without the time."""
    found = column.readings(cell)
    if len(found) > 1:
        return next(word for word in str(cell).split() if any(map(str.isdigit, word)))
    return found[0].date().isoformat() if found else ""


def _with_several(rows: Sequence[StudyRow], names: Sequence[str]) -> bool:
    visits = {(row.participant, name) for row, name in zip(rows, names, strict=True) if name}
    return len(visits) > len({participant for participant, _ in visits})
