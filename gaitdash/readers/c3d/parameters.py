"""The number formats and the parameter section of a C3D file."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gaitdash.numerics import FloatArray
from gaitdash.readers.source import Source

BLOCK = 512
INTEL, DEC, MIPS = 84, 85, 86
_MOST_BYTES = 1 << 22
"""The block count is one byte and overflows in large files, so it cannot bound the section."""


def is_c3d(head: bytes) -> bool:
    """The second byte is 0x50, a "P", so text is told apart by the NULs of the header."""
    if len(head) < 2 or head[1] != 0x50 or not head[0]:
        return False
    return b"\0" in head[2:24] and head[:4] != b"\x89PNG"


@dataclass(frozen=True)
class Processor:
    """How the writing machine stored its numbers."""

    code: int

    @property
    def order(self) -> str:
        return ">" if self.code == MIPS else "<"

    def integers(self, data: bytes) -> NDArray[np.int16]:
        return np.frombuffer(data, f"{self.order}i2")

    def words(self, data: bytes) -> list[int]:
        return [int(word) for word in np.frombuffer(data, f"{self.order}u2")]

    def floats(self, data: bytes) -> NDArray[np.float32]:
        if self.code != DEC:
            return np.frombuffer(data, f"{self.order}f4")
        # A VAX float is an IEEE float with its halves exchanged, at four times the value.
        bits = np.frombuffer(data, "<u4")
        return np.asarray(((bits << 16) | (bits >> 16)).view(np.float32) / np.float32(4))


@dataclass(frozen=True)
class _Stored:
    kind: int
    shape: tuple[int, ...]
    data: bytes


@dataclass(frozen=True)
class Parameters:
    """Values by "GROUP:NAME". One that is absent, or of another type, reads as empty."""

    processor: Processor
    stored: dict[str, _Stored]
    start: int

    def shape(self, key: str) -> tuple[int, ...]:
        return self.stored[key].shape if key in self.stored else ()

    def is_float(self, key: str) -> bool:
        return key in self.stored and self.stored[key].kind == 4

    def numbers(self, key: str) -> FloatArray:
        """Return the values, first index fastest, continued by NAME2, NAME3 and so on."""
        parts: list[NDArray[Any]] = [np.empty(0)]
        for part in self._parts(key):
            if part.kind == 4:
                parts.append(self.processor.floats(part.data))
            elif part.kind == 2:
                parts.append(self.processor.integers(part.data))
            elif part.kind == 1:
                parts.append(np.frombuffer(part.data, np.uint8))
        return np.concatenate(parts, dtype=float)

    def number(self, key: str) -> float | None:
        values = self.numbers(key)
        return float(values[0]) if len(values) and math.isfinite(values[0]) else None

    def integer(self, key: str) -> int | None:
        """Return a count. Sixteen bits are read as unsigned."""
        if (value := self.number(key)) is None:
            return None
        return max(round(value), 0) if self.is_float(key) else int(value) & 0xFFFF

    def texts(self, key: str, count: int | None = None) -> list[str]:
        """Return the strings, cut or padded to `count` where that is given."""
        texts: list[str] = []
        for part in self._parts(key):
            if part.kind == -1:
                width = part.shape[0] if part.shape else 1
                starts = range(0, len(part.data), width or 1)
                texts += [decode(part.data[start : start + width]) for start in starts]
                if not width and len(part.shape) == 2:
                    texts += [""] * part.shape[1]
        return texts if count is None else (texts + [""] * count)[:count]

    def text(self, key: str) -> str:
        return self.texts(key, 1)[0]

    def _parts(self, key: str) -> list[_Stored]:
        parts: list[_Stored] = []
        while part := self.stored.get(f"{key}{len(parts) + 1 if parts else ''}"):
            parts.append(part)
        return parts


def decode(data: bytes) -> str:
    """Return text that is padded with spaces or NULs, in UTF-8 or else the Windows code page."""
    data = data.lstrip(b"\0").partition(b"\0")[0].strip()
    try:
        text = data.decode()
    except UnicodeDecodeError:
        text = data.decode("cp1252", "replace")
    return text if text.isprintable() else "".join(filter(str.isprintable, text))


def read_parameters(source: Source) -> Parameters:
    start = (source.head[0] - 1) * BLOCK
    if source.size < max(start, BLOCK) + 4:
        raise source.error(
            f"is a C3D file that is cut off in its header, after {source.size:,} bytes. "
            "Export or copy it again."
        )
    code = source.head[start + 3]
    if not start or code not in (INTEL, DEC, MIPS):
        raise source.error(
            "starts like a C3D file, but its parameters are not where its header says. "
            "It is damaged: export it again."
        )
    processor = Processor(code)
    data_start = (processor.words(source.head[16:18])[0] - 1) * BLOCK
    length = data_start - start if data_start > start else _MOST_BYTES
    with source.path.open("rb") as file:
        file.seek(start)
        section = file.read(min(max(length, source.head[start + 2] * BLOCK), _MOST_BYTES))
    stored, complete = _walk(section, processor)
    if not complete and start + len(section) < source.size:
        source.note(
            "has a damaged parameter section: labels, plates or events may be missing.", "warning"
        )
    return Parameters(processor, stored, start)


def _walk(section: bytes, processor: Processor) -> tuple[dict[str, _Stored], bool]:
    """Follow the chain of records; also tell whether it ended in good order."""
    groups: dict[int, str] = {}
    found: list[tuple[int, str, _Stored]] = []
    at, complete = 4, True
    while at + 4 < len(section):
        letters, group = abs(_signed(section[at])), _signed(section[at + 1])
        if not letters or not group:
            break
        link = at + 2 + letters
        name = section[at + 2 : link].decode("latin-1").strip(" \0").upper()
        end = link + 2
        if end + 2 > len(section) or not name.isprintable():
            complete = False
            break
        if group < 0:
            groups.setdefault(-group, name)
        else:
            kind, rank = _signed(section[end]), section[end + 1]
            shape = tuple(section[end + 2 : end + 2 + rank])
            first = end + 2 + rank
            following = link + processor.words(section[link : link + 2])[0]
            shape = _whole_shape(section, shape, abs(kind), first, following)
            end = first + abs(kind) * math.prod(shape)
            if kind not in (-1, 1, 2, 4) or end > len(section):
                complete = False
                break
            found.append((group, name, _Stored(kind, shape, section[first:end])))
        step = processor.words(section[link : link + 2])[0]
        if not step:
            break
        # Links overflow past 65,535 bytes and some writers swap their bytes; the record's own
        # length then gives the next one.
        after = end + 1 + (section[end] if end < len(section) else 0)
        at = link + step if end <= link + step <= after + 255 else after
    stored: dict[str, _Stored] = {}
    for group, name, value in found:
        stored.setdefault(f"{groups.get(group, group)}:{name}", value)
    return stored, complete


def _whole_shape(
    section: bytes, shape: tuple[int, ...], size: int, first: int, following: int
) -> tuple[int, ...]:
    """Restore a length that overflowed its byte, as ezc3d writes more than 255 events.

    It counts only if the values and their description then end just at the `following` record.
    """
    row = size * math.prod(shape[:-1])
    if not shape or not row or following > len(section):
        return shape
    for length in range(shape[-1], (following - 1 - first) // row + 1, 256):
        end = first + row * length
        if end + 1 + section[end] == following:
            return (*shape[:-1], length)
    return shape


def _signed(byte: int) -> int:
    return byte - 256 if byte > 127 else byte
