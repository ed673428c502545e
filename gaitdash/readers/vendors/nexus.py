"""Vicon Nexus ASCII exports: blocks of events, devices, model outputs and trajectories."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gaitdash.readers.stored import StoredRecording
from gaitdash.readers.text.builder import Builder, ListedEvent
from gaitdash.readers.text.cells import is_number, to_number
from gaitdash.readers.text.clock import Clock, counted_clock
from gaitdash.readers.text.columns import Column
from gaitdash.readers.text.header import carried, padded
from gaitdash.readers.text.numbers import read_block
from gaitdash.readers.text.sheet import Sheet
from gaitdash.readers.units import length_unit

_TITLES = "Devices|Trajectories|Model Outputs|Events|Gait Cycle Parameters|Joints|Segments"
_WORD_ALONE = re.compile(r'[\s"]*[A-Za-z][A-Za-z ]*+[\s,;|"]*$')
_PLATE_PART = re.compile(r"(.*?)[\s-]*\b(Force|Moment|CoP)", re.IGNORECASE)


def recognises(sheet: Sheet) -> bool:
    row = sheet.find(rf'({_TITLES})[\s,;|"]*$', 20)
    return row is not None and _is_title(sheet, row)


def read(sheet: Sheet) -> StoredRecording:
    builder = Builder(sheet, "Vicon Nexus CSV")
    starts = [row for row in range(len(sheet)) if _is_title(sheet, row)]
    for start, stop in zip(starts, [*starts[1:], len(sheet)], strict=True):
        title = sheet.cells(start)[0].lower()
        if title == "events":
            _add_events(builder, start + 2, stop)
        elif title in ("devices", "trajectories", "model outputs"):
            if stop <= start + 5:
                sheet.source.note(f"has no rows in its block of {title}.", "warning")
                continue
            clock, columns = _columns(sheet, start, stop)
            if title == "devices":
                _add_devices(builder, clock, columns)
            elif title == "trajectories":
                builder.add_points(
                    clock, (t for t in _triples(columns) if length_unit(t.unit) or not t.unit)
                )
            else:
                builder.add_outputs(clock, _triples(columns))
        else:
            name = f" of {title}" if re.fullmatch(_TITLES, title, re.IGNORECASE) else ""
            sheet.source.note(f"has a block{name} from {sheet.place(start)}, which was not used.")
            if stop == len(sheet) and not sheet.ends_in_newline:
                sheet.source.note("may be cut off: it ends in the middle of a row.", "warning")
    return builder.finish()


def _is_title(sheet: Sheet, row: int) -> bool:
    """A block starts with its name alone on a row, over its rate alone on the next."""
    if not _WORD_ALONE.match(sheet.lines[row]):
        return False
    below = sheet.cells(row + 1)
    return len(below) == 1 and is_number(below[0])


def _add_events(builder: Builder, header: int, stop: int) -> None:
    sheet = builder.sheet
    for row in range(header + 1, stop):
        subject, context, label, time = padded(sheet.cells(row), 4)
        if math.isfinite(time_s := to_number(time, sheet.decimal)):
            builder.events.append(ListedEvent(label, context, time_s, row, subject))
        else:
            sheet.source.note(f"has an event without a time on {sheet.place(row)}.", "warning")


def _columns(sheet: Sheet, start: int, stop: int) -> tuple[Clock, list[Column]]:
    """Return columns labelled by component, each with the name above it as its device."""
    components = sheet.cells(start + 3)
    if len(components) < 2 or components[0].lower() != "frame":
        raise sheet.source.error(
            f"has a damaged block header on {sheet.place(start + 3)}. Export it again."
        )
    width = len(components)
    has_units = not is_number(sheet.cells(start + 4)[0])
    names = carried(sheet.cells(start + 2), width)
    units = padded(sheet.cells(start + 4) if has_units else [], width)
    block = read_block(sheet, start + 4 + has_units, stop, width, ragged=True, wider=True)
    frames, subframes = block.columns[:2]
    per_frame = np.nan_to_num(subframes).max() + 1
    counter = (frames - 1) * per_frame + np.nan_to_num(subframes)
    clock = counted_clock(block, counter, sheet.positive(sheet.cells(start + 1)[0]), first=0)
    rows = zip(components, block.columns, units, names, strict=True)
    return clock, [Column(*row) for i, row in enumerate(rows) if i > 1 and i not in block.texts]


def _triples(columns: list[Column]) -> Iterator[Column]:
    """Velocities, magnitudes and counts that may be exported beside positions are passed over."""
    for x, y, z in zip(columns, columns[1:], columns[2:], strict=False):
        if (x.label + y.label + z.label).upper() == "XYZ" and x.device == z.device:
            yield Column(x.device, np.stack([x.values, y.values, z.values], axis=1), x.unit)


def _add_devices(builder: Builder, clock: Clock, columns: list[Column]) -> None:
    plates: dict[str, dict[str, list[Column]]] = {}
    for column in columns:
        if (match := _PLATE_PART.fullmatch(column.device)) and re.fullmatch(
            "(?i)[fmc][xyz]", column.label
        ):
            plates.setdefault(match[1], {}).setdefault(match[2].lower(), []).append(column)
    claimed = [column for parts in plates.values() for part in parts.values() for column in part]
    for name, parts in plates.items():
        # "Combined" is the sum of the real plates, and is a plate only when exported without them.
        if "force" in parts and (not name.lower().startswith("combined") or len(plates) == 1):
            forces, centres, moments = (parts.get(kind, []) for kind in ("force", "cop", "moment"))
            for first in range(0, len(forces), 3):
                axes = {column.label[1].lower(): column for column in forces[first : first + 3]}
                force, own = [axes.get(axis) for axis in "xyz"], slice(first, first + 3)
                builder.add_plate(clock, force, centres[own], moments[own])
    repeats = Counter(column.label for column in columns)
    for column in columns:
        speaks = repeats[column.label] == 1 and column.label.lower() not in ("x", "y", "z")
        label = column.label if speaks else f"{column.device} {column.label}".strip()
        builder.add_channels(clock, [replace(column, label=label)], of_plate=column in claimed)
