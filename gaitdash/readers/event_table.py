"""Tables of gait events: long (side, event, time) or wide (a column for each kind)."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from gaitdash.errors import ReadError
from gaitdash.readers.event_names import (
    column_headed,
    event_named,
    letters,
    quoted,
    side_in_column,
    side_named,
)
from gaitdash.readers.stored import StoredRecording
from gaitdash.readers.text.builder import Builder, ListedEvent
from gaitdash.readers.text.cells import MISSING, clock_seconds, is_number, is_text, to_number
from gaitdash.readers.text.columns import time_kind
from gaitdash.readers.text.header import is_summary, padded
from gaitdash.readers.text.numbers import column_decimal
from gaitdash.readers.text.sheet import Sheet
from gaitdash.readers.units import SECONDS, split_unit, time_unit
from gaitdash.wording import listed

_MOST_COLUMNS = 16
_MOST_ROWS = 2000
_WITH_UNIT = re.compile(r"([-\d.,]+) ?([^\W\d_]+)")
_NO_SIDE = ("general", "unknown", "allgemein", "algemeen")


@dataclass(frozen=True)
class _Layout:
    """`times` maps each column of times to its unit; `event` is None in a wide table."""

    row: int
    times: dict[int, str]
    event: int | None
    side: int | None
    trial: int | None


def recognises(sheet: Sheet) -> bool:
    return _layout(sheet) is not None


def read(sheet: Sheet) -> StoredRecording:
    layout = _layout(sheet)
    assert layout is not None
    source, header = sheet.source, sheet.cells(layout.row)
    units = [
        time_unit(cell.strip("[]()")) for cell in padded(sheet.cells(layout.row + 1), len(header))
    ]
    has_units = all(units[column] for column in layout.times)
    # Visual3D describes each column down to a row that starts with ITEM.
    item = layout.row + 3 if sheet.cells(layout.row + 3)[:1] == ["ITEM"] else layout.row
    rows = {}
    for row in range(item + 1 + has_units, len(sheet)):
        if len(cells := sheet.unmerged_cells(row)) > len(header):
            raise source.error(
                f"has more cells on {sheet.place(row)} than its header names. Check that row, "
                "the separator and the decimal mark.",
                "separator",
                "decimal",
            )
        if is_summary(cells):
            source.note(f"has a row of sums or means on {sheet.place(row)}, left out.")
        elif cells != header:
            rows[row] = padded(cells, len(header))
    if (
        layout.trial is not None
        and len({cells[layout.trial] for cells in rows.values()} - {""}) > 1
    ):
        raise source.error("lists the events of several trials. Keep one trial in each file.")

    builder = Builder(sheet, "Event table")
    for column, unit in layout.times.items():
        cells_by_row, in_cells = _without_units({row: line[column] for row, line in rows.items()})
        times = _times(sheet, cells_by_row, column)
        unit = in_cells or unit or units[column]
        found = []
        for row, time in times.items():
            cells = rows[row]
            label = (
                _without_unit(header[column])[0] if layout.event is None else cells[layout.event]
            )
            side = _side(sheet, row, cells, layout.side) if event_named(label) else ""
            found.append(ListedEvent(label, side, time, row))
        if layout.event is not None and (untimed := [r for r in rows if r not in times]):
            source.note(f"has no time on {sheet.places(untimed)}, left out.", "warning")
        scale, first = _scale(sheet, unit, [event.time_s for event in found])
        builder.events += [e._replace(time_s=(e.time_s - first) * scale) for e in found]
    if layout.event is None:
        _note_other_columns(sheet, header, list(rows.values()), layout)
    if not any(event_named(label) for label, *_ in builder.events):
        raise source.error(
            'is an event table without a foot contact or foot-off. Name them "contact" and "off".'
        )
    return builder.finish()


def unknown_headings(sheet: Sheet) -> ReadError | None:
    """Return the refusal of a short list of words and times that no reader understood."""
    if len(sheet) > _MOST_ROWS:
        return None
    for row in sheet.head_rows[:30]:
        header = sheet.cells(row)
        below = [padded(sheet.cells(r), len(header)) for r in range(row + 1, len(sheet))]
        if not 1 < len(header) <= _MOST_COLUMNS or any(map(is_number, header)) or not below:
            continue
        columns = [[cell for cell in cells if cell] for cells in zip(*below, strict=True)]
        words = [c for c in columns if 2 * sum(map(is_text, c)) > len(below)]
        numbers = [c for c in columns if c and not any(map(is_text, c))]
        if words and 0 < len(numbers) <= 3:
            return sheet.source.error(
                f"has headings on {sheet.place(row)} that were not understood. A table of events "
                'needs the columns "event" and "time_s", and may have "side"; a table of samples '
                'needs "time_s" and columns of numbers.'
            )
    return None


def lacks_only_headings(sheet: Sheet) -> bool:
    """Tell a list of events whose times have an unknown heading, which could pass for samples."""
    rows = [sheet.cells(row) for row in sheet.head_rows[:50]]
    timed = any(_timers(cells[:_MOST_COLUMNS]) for cells in rows[:30] if all(map(is_text, cells)))
    named = sum(len(cells) <= 6 and any(map(event_named, filter(is_text, cells))) for cells in rows)
    return not timed and named > 1 and 2 * named >= len(rows)


def _side(sheet: Sheet, row: int, cells: list[str], column: int | None) -> str:
    """Without a column of sides, a workbook may keep each foot on a sheet of its own."""
    if column is None:
        sides = set(map(side_named, re.findall(r"[^\W\d_]{2,}|^[LR]$", sheet.title))) - {""}
        return sides.pop() if len(sides) == 1 else ""
    side = side_in_column(cells[column])
    if not side and cells[column] not in MISSING and letters(cells[column]) not in _NO_SIDE:
        raise sheet.source.error(
            f"has a side on {sheet.place(row)} that is neither left nor right."
        )
    return side


def _note_other_columns(
    sheet: Sheet, header: list[str], rows: list[list[str]], layout: _Layout
) -> None:
    """Name the columns of a wide table that hold what could be the times of other events."""
    others = [
        index
        for index in range(len(header))
        if index not in layout.times
        and any(is_number(cells[index]) and not cells[index].isdecimal() for cells in rows)
    ]
    if others:
        labels = quoted(_without_unit(header[index])[0] for index in others)
        sheet.source.note(
            "has columns that name neither a foot contact nor a foot-off, and were not used: "
            f"{listed(index + 1 for index in others)}{labels}."
        )


def _without_unit(heading: str) -> tuple[str, str]:
    label, unit = split_unit(heading)
    if not unit and (match := re.fullmatch(r"(.+)[_ .]([^\W_]+)", heading)) and time_unit(match[2]):
        label, unit = match[1], match[2]
    return label, time_unit(unit)


def _layout(sheet: Sheet) -> _Layout | None:
    for row in sheet.head_rows[:30]:
        cells = sheet.cells(row)
        if any(is_number(cell) for cell in cells[1:]) and not is_text(cells[0]):
            break
        if len(cells) <= _MOST_COLUMNS and not any(map(is_number, cells)):
            below = [padded(sheet.cells(r), len(cells)) for r in range(row + 1, len(sheet))[:50]]
            if layout := _long(row, cells, below) or _wide(row, cells, below):
                return layout
    return None


def _column(
    headings: list[str], below: list[list[str]], kind: str, names: Callable[[str], object]
) -> int | None:
    """Find a column by its heading, or else by words that `names` understands in most rows."""
    columns = range(len(headings))
    counts = [sum(is_text(row[i]) and bool(names(row[i])) for row in below) for i in columns]
    by_words = max(columns, key=counts.__getitem__)
    headed = column_headed(headings, kind)
    if 2 * counts[by_words] >= len(below) > 0 and (headed is None or not counts[headed]):
        return by_words
    return column_headed(headings, "label") if headed is None and kind == "event" else headed


def _timers(headings: list[str]) -> dict[int, str]:
    kinds = (
        time_kind(*split_unit(re.sub("(?i)^(event|ereignis)[ _.:-]?", "", cell)))
        for cell in headings
    )
    return {index: kind for index, kind in enumerate(kinds) if kind is not None}


def _long(row: int, headings: list[str], below: list[list[str]]) -> _Layout | None:
    """In a table of samples, a column of remarks is mostly empty or repeats row after row."""
    if not (timers := _timers(headings)):
        return None
    if (event := _column(headings, below, "event", event_named)) is None:
        return None
    side = _column(headings, below, "side", side_named)
    labels = [cells[event] for cells in below]
    measured = any(is_number(c) for cells in below for i, c in enumerate(cells) if i not in timers)
    marks = [(cells[event], None if side is None else cells[side]) for cells in below]
    changes = sum(a != b for a, b in pairwise(marks))
    if measured and (
        2 * sum(map(bool, map(event_named, labels))) < len(labels) or 20 * changes < len(labels)
    ):
        return None
    # Under any other heading, "contact" and "off" may be the state of each sample.
    if column_headed([headings[event]], "event", "label") is None and 3 * changes < len(labels) - 1:
        return None
    best = min(timers, key=lambda index: timers[index] == "frame")
    return _Layout(row, {best: timers[best]}, event, side, column_headed(headings, "trial"))


def _wide(row: int, headings: list[str], below: list[list[str]]) -> _Layout | None:
    """Foot switches may be named like events, but come with a time and repeat their values."""
    named = map(_without_unit, headings)
    times = {index: unit for index, (label, unit) in enumerate(named) if event_named(label)}
    # Beside "contact", a "contact time" is how long it lasted.
    plain = {event_named(headings[i]) for i in times if "time" not in headings[i].lower()}
    times = {
        index: unit
        for index, unit in times.items()
        if "time" not in headings[index].lower()
        or (event_named(headings[index]) not in plain and _rises([cells[index] for cells in below]))
    }
    if not times or set(_timers(headings).values()) - {"frame"}:
        return None
    columns = [[cells[index] for cells in below if is_number(cells[index])] for index in times]
    numeric = sum(any(is_number(cells[i]) for cells in below) for i in range(len(headings)))
    if numeric > 2 * len(times) + 1 or any(2 * len(set(c)) < len(c) for c in columns):
        return None
    return _Layout(
        row,
        times,
        None,
        _column(headings, below, "side", side_named),
        column_headed(headings, "trial"),
    )


def _rises(cells: list[str]) -> bool:
    steps = np.diff([to_number(cell.replace(",", "."), ".") for cell in cells if is_number(cell)])
    return bool(np.sum(steps <= 0) <= 0.2 * len(steps))


def _without_units(cells: dict[int, str]) -> tuple[dict[int, str], str]:
    """Take the unit off cells such as "1.12 s", if all that are filled have the same."""
    found = {row: _WITH_UNIT.fullmatch(cell) for row, cell in cells.items() if cell not in MISSING}
    units = {time_unit(match[2]) if match else "" for match in found.values()}
    if len(units) != 1 or "" in units:
        return cells, ""
    return {row: match[1] for row, match in found.items() if match}, units.pop()


def _times(sheet: Sheet, cells: dict[int, str], column: int) -> dict[int, float]:
    decimal = column_decimal(sheet, list(cells.values()), f"column {column + 1}")
    times = {}
    for row, cell in cells.items():
        if cell in MISSING:
            continue
        times[row] = clock_seconds(cell) if ":" in cell else to_number(cell, decimal)
        if not abs(times[row]) < 1e18:
            raise sheet.source.error(
                f"has a time that is not a number on {sheet.place(row)}, column {column + 1}."
            )
    return times


def _scale(sheet: Sheet, unit: str, found: list[float]) -> tuple[float, int]:
    """Return the seconds in one unit of the column, and the value that is time zero."""
    source, times = sheet.source, np.unique(found)
    unit = unit or source.options.time_unit or ""
    if not unit:
        apart = len(times) > 1 and np.median(np.diff(times)) > 5
        if not apart and not (len(times) and (times == np.round(times)).all() and times.max() > 30):
            return 1.0, 0
        raise source.error(
            "has event times that are too far apart for seconds, and gives no unit. Say whether "
            "they are milliseconds or frame numbers.",
            "time_unit",
            "rate_hz",
        )
    if unit != "frame":
        return SECONDS[unit], 0
    if not source.options.rate_hz:
        raise source.error("gives its events as frame numbers. Enter the frame rate.", "rate_hz")
    source.note("gives its events as frame numbers. Frame 1 was taken as time zero.")
    return 1 / source.options.rate_hz, 1
