"""Files to recordings. A format is recognised by its content, never by its extension."""

from pathlib import Path

import numpy as np

from gaitdash.errors import ReadError
from gaitdash.readers import event_table, table, vendors
from gaitdash.readers.c3d import is_c3d, read_c3d
from gaitdash.readers.sheets import read_sheets
from gaitdash.readers.source import NO_OPTIONS, Source
from gaitdash.readers.stored import StoredRecording
from gaitdash.readers.study_table import holds_study
from gaitdash.readers.text import open_sheets
from gaitdash.readers.text.sheet import NoSamples, Sheet
from gaitdash.recording.corrections import ReadOptions

__all__ = ["read"]


def read(
    path: Path, *, name: str | None = None, options: ReadOptions = NO_OPTIONS
) -> StoredRecording:
    """Read one file, or raise `ReadError`. `name` is what messages call the file."""
    source = Source.open(path, name, options)
    # Damaged numbers overflow on the way to being refused or marked as missing.
    with np.errstate(all="ignore"):
        if is_c3d(source.head):
            return read_c3d(source)
        if not source.name.lower().endswith(".c3d"):
            return _read_text(source)
        source.note("is named like a C3D file but holds a table, and was read as one.")
        try:
            return _read_text(source)
        except ReadError as error:
            cause = str(error).removeprefix(source.name)
            raise source.error(
                f"is not a C3D file, despite its name. It{cause}", *error.asks
            ) from error


def _read_text(source: Source) -> StoredRecording:
    sheets = open_sheets(source)
    if any(holds_study(sheet) for sheet in sheets if not sheet.hidden):
        raise source.error("is a study table, not a recording. Import it as the study's table.")
    return read_sheets(sheets, _read_sheet) if sheets[1:] else _read_sheet(sheets[0])


def _read_sheet(sheet: Sheet) -> StoredRecording:
    for reader in (*vendors.READERS, event_table):
        if reader.recognises(sheet):
            return reader.read(sheet)
    if event_table.lacks_only_headings(sheet) and (refusal := event_table.unknown_headings(sheet)):
        raise refusal
    try:
        recording = table.read(sheet)
    except NoSamples as error:
        raise event_table.unknown_headings(sheet) or error from None
    # Without times, numbers that only ever rise beside words are themselves the times.
    untimed = not recording.rate_known and not recording.points
    rising = untimed and all((np.diff(c.signal.values) > 0).all() for c in recording.channels)
    if rising and (refusal := event_table.unknown_headings(sheet)):
        raise refusal
    return recording
