"""Reads a lab's norms from any of the files that may hold them."""

from pathlib import Path

from gaitdash.analyses.norms.own.files import own_format, read_once
from gaitdash.analyses.norms.own.record import OwnNorms
from gaitdash.readers.source import Source


def read_norms(path: Path, name: str = "") -> OwnNorms:
    """Read gaitdash's own file. Raises `ReadError`."""
    return read_once(_read, path, name)


def _read(source: Source) -> OwnNorms:
    return own_format(source, OwnNorms)
