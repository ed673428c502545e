"""Noraxon MR3 exports: a table under a few lines about the record."""

import numpy as np

from gaitdash.readers import table
from gaitdash.readers.stored import StoredRecording
from gaitdash.readers.text.builder import Builder
from gaitdash.readers.text.columns import Column
from gaitdash.readers.text.sheet import Sheet

_KEYS_ROW = r"type\W.*begin_time.*frequency"


def recognises(sheet: Sheet) -> bool:
    return sheet.find(rf"MR\d+ (CSV|ASCII)|{_KEYS_ROW}", 10) is not None


def read(sheet: Sheet) -> StoredRecording:
    """The record is described line by line, or by a row of keys over a row of values."""
    stated = {}
    if (row := sheet.find(_KEYS_ROW, 10)) is not None:
        stated = dict(zip(map(str.lower, sheet.cells(row)), sheet.cells(row + 1), strict=False))
    loaded = table.load(sheet)
    clock = loaded.clock(sheet.positive(stated.get("frequency", "")))
    sheet.source.note_shortfall(
        sheet.positive(stated.get("count", "")), len(loaded.block), clock.rate_hz
    )
    builder = Builder(sheet, "Noraxon MR3 CSV")
    builder.add_names_above(loaded.header.top)
    builder.names += [value for key, value in stated.items() if key.endswith("_name")]
    builder.add_columns(clock, list(filter(_is_signal, loaded.columns)))
    builder.events += table.marked_events(loaded, clock, ("marker", "markers"))
    for column in loaded.columns:
        if not _is_signal(column) and len(rows := np.flatnonzero(np.nan_to_num(column.values))):
            first = sheet.place(loaded.block.first_row + int(rows[0]))
            sheet.source.note(
                f"has numbers in its column of {column.label.lower()}, first on {first}, which "
                "are not used as gait events."
            )
    return builder.finish()


def _is_signal(column: Column) -> bool:
    return column.label.lower() not in ("activity", "activities", "marker", "markers")
