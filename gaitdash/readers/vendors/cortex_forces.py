"""Cortex .forces files: force, centre of pressure and free moment of each plate, in lab axes."""

import re

import numpy as np

from gaitdash.readers import table
from gaitdash.readers.stored import StoredRecording
from gaitdash.readers.text.builder import Builder
from gaitdash.readers.text.columns import Column
from gaitdash.readers.text.sheet import Sheet


def recognises(sheet: Sheet) -> bool:
    return sheet.find(r"\[Force Data\]|NumberOfForcePlates", 10) is not None


def read(sheet: Sheet) -> StoredRecording:
    loaded = table.load(sheet)
    clock = loaded.clock()
    sheet.source.note_shortfall(
        sheet.field_number("NumberOfSamples"), len(loaded.block), clock.rate_hz
    )
    builder = Builder(sheet, "Cortex forces")
    named = {column.label.upper(): column for column in loaded.columns}
    for number in (match[1] for label in named if (match := re.fullmatch(r"FZ(\d+)", label))):
        force = [named.get(f"F{axis}{number}") for axis in "XYZ"]
        centre = [named[key] for axis in "XYZ" if (key := f"{axis}{number}") in named]
        # MZ is about the plate's own z, which is the lab's vertical whatever that is called.
        builder.add_plate(
            clock, force, centre, _about_the_vertical(force, named.get(f"MZ{number}"))
        )
    builder.add_channels(clock, loaded.columns, of_plate=True)
    return builder.finish()


def _about_the_vertical(force: list[Column | None], free: Column | None) -> list[Column | None]:
    up = np.argmax([np.nansum(np.abs(column.values)) if column else 0 for column in force])
    return [free if axis == up else None for axis in range(3)]
