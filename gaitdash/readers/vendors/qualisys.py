"""Qualisys Track Manager TSV exports: markers, analog channels, or one force plate."""

from dataclasses import replace

import numpy as np

from gaitdash.numerics import FloatArray
from gaitdash.readers import table
from gaitdash.readers.plates import plate_axes
from gaitdash.readers.stored import StoredRecording
from gaitdash.readers.text.builder import Builder, ListedEvent
from gaitdash.readers.text.cells import to_number
from gaitdash.readers.text.clock import Clock, counted_clock
from gaitdash.readers.text.columns import Column
from gaitdash.readers.text.header import Header, data_rows, padded
from gaitdash.readers.text.sheet import Sheet

_CORNERS = ("POSX_POSY", "NEGX_POSY", "NEGX_NEGY", "POSX_NEGY")
_FORCE_COLUMNS = [f"{kind}_{axis}" for kind in ("Force", "Moment", "COP") for axis in "XYZ"]


def recognises(sheet: Sheet) -> bool:
    return sheet.find("NO_OF_(FRAMES|SAMPLES)", 10) is not None


def read(sheet: Sheet) -> StoredRecording:
    included = sheet.field("DATA_INCLUDED").lower()
    if included.startswith(("6d", "2d", "skel")):
        raise sheet.source.error("is a Qualisys export without 3D markers. Export the 3D data.")
    is_plate = included.startswith("force")
    keys = [
        row for row in sheet.head_rows if "_" in (first := sheet.cells(row)[0]) and first.isupper()
    ]
    start, stop = data_rows(sheet, max(keys, default=0) + 1)
    labels = _labels(sheet, start, is_plate)
    loaded = table.load(sheet, Header(0, start, stop, labels, [""] * len(labels)))
    rate_hz = sheet.field_number("FREQUENCY")
    # Old versions stamp frame 1 with one period, so frame numbers are preferred to times.
    frames = next((timer.values for timer in loaded.timers if timer.label.lower() == "frame"), None)
    if rate_hz and frames is not None:
        clock = counted_clock(loaded.block, frames, rate_hz)
    else:
        clock = loaded.clock(rate_hz)
    declared = sheet.field_number("NO_OF_FRAMES|NO_OF_SAMPLES")
    sheet.source.note_shortfall(declared, len(loaded.block), clock.rate_hz)

    builder = Builder(sheet, "Qualisys TSV")
    if is_plate:
        _add_plate(builder, clock, loaded.columns)
    elif markers := _listed(sheet, "MARKER_NAMES"):
        named = [
            column for column in loaded.columns if column.label[-2:].upper() in (" X", " Y", " Z")
        ]
        if len(named) != 3 * len(markers):
            raise sheet.source.error(
                f"names {len(markers)} markers but has {len(named)} coordinates. Export it again."
            )
        triples = np.array([column.values for column in named]).reshape(len(markers), 3, -1)
        builder.add_points(
            clock, (Column(m, xyz.T, "mm") for m, xyz in zip(markers, triples, strict=True))
        )
    else:
        builder.add_columns(clock, loaded.columns)
    for row in range(start):
        key, label, _, time = padded(sheet.cells(row), 4)
        if key.upper() != "EVENT":
            continue
        if np.isfinite(time_s := to_number(time, sheet.decimal)):
            builder.events.append(ListedEvent(label, "", time_s, row))
        else:
            sheet.source.note(f"has an event without a time on {sheet.place(row)}.", "warning")
    return builder.finish()


def _listed(sheet: Sheet, key: str) -> list[str]:
    row = sheet.find(key)
    return [] if row is None else sheet.cells(row)[1:]


def _labels(sheet: Sheet, start: int, is_plate: bool) -> list[str]:
    """The row of column names is optional, and so are the frame and time columns."""
    above = sheet.cells(start - 1)
    first = above[0].lower()
    if first in ("frame", "sample", "time", "force_x") or first.endswith(" x"):
        return above
    markers = [f"{name} {axis}" for name in _listed(sheet, "MARKER_NAMES") for axis in "XYZ"]
    labels = _FORCE_COLUMNS if is_plate else markers or _listed(sheet, "CHANNEL_NAMES")
    widest = max(len(sheet.cells(row)) for row in (start, *sheet.sample_rows) if row >= start)
    return ["Frame", "Time", *labels] if widest == len(labels) + 2 else labels


def _add_plate(builder: Builder, clock: Clock, columns: list[Column]) -> None:
    sheet, named = builder.sheet, {column.label.lower(): column for column in columns}
    builder.add_channels(clock, columns, of_plate=True)
    if any(label.lower() not in named for label in _FORCE_COLUMNS):
        raise sheet.source.error("is a Qualisys force export that lacks columns. Export it again.")
    force, centre, moment = ([named[f"{k}_{a}"] for a in "xyz"] for k in ("force", "cop", "moment"))
    stated = [[sheet.field(f"FORCE_PLATE_CORNER_{c}_{axis}") for axis in "XYZ"] for c in _CORNERS]
    corners = np.array([[to_number(cell, sheet.decimal) for cell in row] for row in stated])
    axes, local = plate_axes(corners), "local" in sheet.field("DESCRIPTION").lower()
    if axes is None:
        builder.add_plate(clock, force, () if local else centre, moment, length_unit="mm")
        return
    if local:
        force, moment = (_in_the_lab(vector, axes, np.zeros(3)) for vector in (force, moment))
        centre = _in_the_lab(centre, axes, corners.mean(axis=0))
    builder.add_plate(
        clock, force, centre, moment, corners=corners, normal=axes[2], length_unit="mm"
    )


def _in_the_lab(vector: list[Column], axes: FloatArray, origin: FloatArray) -> list[Column]:
    rows = axes.T @ [column.values for column in vector] + origin[:, None]
    return [replace(column, values=row) for column, row in zip(vector, rows, strict=True)]
