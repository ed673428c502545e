"""What the files of norms and of the GDI's basis share: how they are opened and versioned."""

import json
import re
from collections.abc import Callable
from functools import lru_cache
from io import StringIO
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from gaitdash.readers.source import NO_OPTIONS, Source
from gaitdash.readers.text import open_sheets
from gaitdash.readers.text.sheet import Sheet
from gaitdash.readers.text.workbook import Page
from gaitdash.recording.frozen import Frozen, explain

MAX_BYTES = 20_000_000

F = TypeVar("F", bound=Frozen)


def opened(path: Path, name: str = "") -> Source:
    source = Source.open(path, name, NO_OPTIONS)
    if source.size > MAX_BYTES:
        raise source.error(f"is over {MAX_BYTES / 1e6:.0f} MB, too large to be a table of curves.")
    return source


def read_once(read: Callable[[Source], F], path: Path, name: str) -> F:
    """Read a file, or remember what it held if it has not changed since."""
    source = opened(path, name)
    return _remembered(read, path, source.name, path.read_bytes())  # type: ignore[return-value]


@lru_cache(maxsize=8)
def _remembered(read: Callable[[Source], Frozen], path: Path, name: str, _content: bytes) -> Frozen:
    return read(opened(path, name))


def is_json(source: Source) -> bool:
    return bool(re.match(rb"(\xef\xbb\xbf)?\s*[\[{]", source.head))


def own_format(source: Source, model: type[F]) -> F:
    """Read a JSON file of ours. The model's defaults name its format and its newest version."""
    kind, known = (model.model_fields[field].default for field in ("format", "version"))
    try:
        document = json.loads(source.path.read_bytes())
    except (ValueError, RecursionError):
        raise source.error("is cut off or damaged. Export it again.") from None
    if not isinstance(document, dict) or document.get("format") != kind:
        raise source.error(f'is JSON, but not of the format "{kind}".')
    if type(version := document.get("version")) is not int or version < 1:
        raise source.error("is damaged: it states no format version.")
    if version > known:
        raise source.error(
            f"has format version {version}, from a newer gaitdash; this one reads up to version "
            f"{known}. Upgrade gaitdash."
        )
    try:
        return model.model_validate(document)
    except ValidationError as error:
        raise source.error(f"is damaged. {explain(error)[:300]}") from error


def sheets_of(source: Source) -> list[Sheet]:
    """Return the sheets of a text file or a workbook. The GDI's basis was published as XLS."""
    if not source.head.startswith(b"\xd0\xcf\x11\xe0"):
        return open_sheets(source)
    import xlrd

    try:
        book = xlrd.open_workbook(source.path, logfile=StringIO(), ragged_rows=True)
        texts = [(sheet.name, "".join(map(_line, sheet.get_rows()))) for sheet in book.sheets()]
    except Exception as error:  # A damaged workbook raises many kinds.
        raise source.error(
            "is an old Office file that is damaged, has a password or is no workbook. Save it as "
            "XLSX or CSV."
        ) from error
    pages = (Page(n, title, False, text, {}) for n, (title, text) in enumerate(texts, 1))
    return [Sheet(source, page.text, page) for page in pages]


def _line(row: list[Any]) -> str:
    return "\t".join(re.sub(r'[\s"]+', " ", str(cell.value)) for cell in row) + "\n"
