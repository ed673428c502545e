"""Any table of samples: CSV, TSV, TXT or XLSX, with a header that names its columns."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from gaitdash.numerics.runs import runs
from gaitdash.readers.event_names import column_headed, event_named, letters, side_in_column
from gaitdash.readers.stored import StoredRecording
from gaitdash.readers.text.builder import Builder, ListedEvent
from gaitdash.readers.text.cells import MISSING
from gaitdash.readers.text.clock import Clock, counted_clock, timed_clock
from gaitdash.readers.text.columns import Column, time_kind
from gaitdash.readers.text.header import Header, find_header, note_footer, note_text_columns, padded
from gaitdash.readers.text.numbers import Block, read_block
from gaitdash.readers.text.sheet import Sheet
from gaitdash.readers.units import time_unit

_RATE_FIELD = (
    r"[#%/\s]*(?:(?:sampl(?:e|ing)|frame|data|update|output)[ _]?)?(?:rate|frequency|freq|fs)"
    r"(?:[ _]*[\[(]?hz[\])]?)?"
)
_RATE_IN_WORDS = r".{0,60}(?:ActiGraph.{0,120}|sampled|recorded) at (\d[\d.]*) ?Hz"


@dataclass(frozen=True, eq=False)
class Table:
    """`columns` are the measurements, and `timers` the time and frame columns with their units."""

    header: Header
    block: Block
    columns: list[Column]
    timers: list[Column]

    def clock(self, stated_hz: float | None = None) -> Clock:
        """Follow a time column where there is one, else a frame number, else the rows."""
        sheet, header = self.block.sheet, self.header
        stated_hz = stated_hz or sheet.field_number(_RATE_FIELD, header.top)
        if not stated_hz and (row := sheet.find(r"\d[\d.]*\W*Hz\W*$", header.top)) is not None:
            stated_hz = sheet.positive(sheet.cells(row)[0].lower().removesuffix("hz").strip())
        if not stated_hz and (row := sheet.find(_RATE_IN_WORDS, header.top)) is not None:
            stated_hz = sheet.positive(re.findall(_RATE_IN_WORDS, sheet.lines[row], re.I)[0])
        times = [timer for timer in self.timers if timer.unit != "frame"]
        if times:
            chosen = min(times, key=lambda timer: (timer.unit != "s", not timer.unit))
            same = [timer.values for timer in times if timer.label == chosen.label]
            if not all(np.array_equal(values, chosen.values, equal_nan=True) for values in same):
                raise sheet.source.error(
                    "has several time columns that differ. Save each rate as its own file."
                )
            return timed_clock(self.block, chosen.values, chosen.unit, stated_hz)
        # With sub-frames, the frame number repeats and only the rows count.
        counters = [t.values for t in self.timers if np.median(np.diff(t.values, prepend=0)) != 0]
        lines = sheet.line_numbers[header.start : header.start + len(self.block)]
        if not counters and lines[-1] - lines[0] >= len(lines):
            sheet.source.note(
                "has empty rows and no time column. They were skipped, not taken as lost samples."
            )
        return counted_clock(self.block, counters[0] if counters else None, stated_hz)


def read(sheet: Sheet, format_name: str = "", unit: str = "") -> StoredRecording:
    """`unit` is for columns that state none."""
    table = load(sheet, unit=unit)
    builder = Builder(sheet, format_name or ("XLSX table" if sheet.in_workbook else "Text table"))
    builder.add_names_above(table.header.top)
    _refuse_stacked(table)
    builder.add_columns(clock := table.clock(), table.columns)
    builder.events += marked_events(table, clock) + _pulsed_events(table, clock)
    return builder.finish()


def load(
    sheet: Sheet, header: Header | None = None, *, unit: str = "", quiet: bool = False
) -> Table:
    """Read the columns under a header. With `quiet`, empty and wordy ones go without a note."""
    header = header or find_header(sheet)
    if not header.labels:
        raise sheet.source.error(
            "has no header that names its columns. Add one, such as time, Fx, Fy, Fz.", "separator"
        )
    note_footer(sheet, header.stop)
    if _has_row_names(sheet, header):
        header = replace(header, labels=["", *header.labels], units=["", *header.units])
    block = read_block(sheet, header.start, header.stop, len(header.labels))
    columns: list[Column] = []
    timers: list[Column] = []
    unused = []
    for index, (label, stated) in enumerate(zip(header.labels, header.units, strict=True)):
        column = Column.headed(label, block.columns[index], stated)
        kind = _time_kind(column, first=not timers)
        empty = bool(np.isnan(column.values).all())
        if not label and not columns and not empty and _counts(column):
            kind = "row"
        if index in block.clocks and (kind is not None or not timers):
            timers.append(replace(column, values=np.unwrap(column.values, period=86_400), unit="s"))
        elif kind is not None and index in block.texts:
            raise sheet.source.error(
                f"has text in its time column, from {sheet.place(header.start)}. Give times as "
                "numbers, and check the separator.",
                "separator",
            )
        elif kind is not None:
            timers += [] if empty or kind == "row" else [replace(column, unit=kind)]
        elif index in block.texts or index in block.clocks or (empty and not label):
            unused += [index] if letters(label) and column_headed([label], "event") is None else []
        elif not (empty and quiet) and column.label.lower().replace(" ", "") != "subframe":
            columns.append(replace(column, unit=column.unit or unit))
    if not quiet:
        note_text_columns(sheet, unused)
    return Table(header, block, columns, timers)


def marked_events(table: Table, clock: Clock, names: Sequence[str] = ()) -> list[ListedEvent]:
    """Return the entries of an "event" column beside the samples, each at its first row.

    `names` are further headings that such a column may have.
    """
    labels, block = table.header.labels, table.block
    columns = (
        index
        for index in sorted(block.texts)
        if letters(labels[index]) in names or column_headed([labels[index]], "event") is not None
    )
    if (index := next(columns, None)) is None:
        return []
    if not clock.known:
        block.sheet.source.note(
            f"has events in column {index + 1}, which were not used for lack of a sampling rate."
        )
        return []
    side = column_headed(labels, "side")
    side = side if side in block.texts and side is not None else len(labels)
    placed = clock.signal(np.arange(len(block), dtype=float))
    present = np.isfinite(placed.values)
    times_s = np.interp(np.arange(len(block)), placed.values[present], placed.times_s[present])
    events, previous = [], ("", "")
    for row, time_s in enumerate(times_s, block.first_row):
        cells = padded(block.sheet.cells(row), len(labels) + 1)
        if (mark := (cells[index], cells[side])) != previous and mark[0] not in MISSING:
            events.append(ListedEvent(mark[0], side_in_column(mark[1]), float(time_s), row))
        previous = mark
    return events


def _pulsed_events(table: Table, clock: Clock) -> list[ListedEvent]:
    """Return the events of columns such as "RHS" that are 1 for a moment and otherwise 0."""
    events = []
    for column in (column for column in table.columns if clock.known and event_named(column.label)):
        values = np.nan_to_num(column.values)
        if np.isin(values, (0, 1)).all() and values.mean() < 0.1:
            pulses = clock.signal(values)
            times_s = pulses.times_s[runs(pulses.values >= 0.5)[:, 0]]
            events += [ListedEvent(column.label, "", float(t), table.header.top) for t in times_s]
    return events


def _refuse_stacked(table: Table) -> None:
    """Rows that share a time and take turns in a column of names would pass for fast samples."""
    block = table.block
    if not any(np.sum(np.diff(t.values) == 0) > 0.45 * len(block) for t in table.timers):
        return
    rows = range(block.first_row, block.first_row + min(len(block), 200))
    for index in sorted(block.texts):
        names = [padded(block.sheet.cells(row), index + 1)[index] for row in rows]
        if 2 * len(set(names)) <= len(names) and all(a != b for a, b in pairwise(names)):
            raise block.sheet.source.error(
                f"stacks several signals, which column {index + 1} names row by row. Save it "
                "with one row for each time, and columns of its own for each signal."
            )


def _has_row_names(sheet: Sheet, header: Header) -> bool:
    """R numbers the rows in a first column that its header leaves out."""
    rows = [sheet.cells(row) for row in range(header.start, header.stop)[:3]]
    return [cells[0] for cells in rows] == ["1", "2", "3"] and all(
        len(cells) == len(header.labels) + 1 for cells in rows
    )


def _time_kind(column: Column, *, first: bool) -> str | None:
    """Let the values decide where the name does not: "T" may be a torque, and "S" the soleus."""
    kind = time_kind(column.label, column.unit)
    rising = len(column.values) < 2 or np.mean(np.diff(column.values) >= 0) > 0.9
    if kind is not None:
        return kind if rising or len(column.label) > 2 else None
    unit = time_unit(column.unit)
    timelike = unit or (not column.unit and re.search("(?i)timestamp|^x_value$", column.label))
    return unit if first and timelike and rising and np.ptp(column.values) > 0 else None


def _counts(column: Column) -> bool:
    return bool((np.diff(column.values) == 1).all())
