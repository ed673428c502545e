"""The names in a ZIP archive, as the person who packed it saw them."""

import re
import struct
import unicodedata
import zipfile
import zlib
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise
from pathlib import PurePosixPath

_UTF8_FLAG = 0x800
_UNICODE_PATH = 0x7075
_CODE_PAGES = ("cp850", "cp852", "cp866", "cp1252")
"""Windows packs in its DOS code page. cp850 has every accented letter of cp437, in its place."""
_UNLIKELY = re.compile(
    r"[^\w\x00-\x7f°]|[²³¹¼½¾ªº]|(?<![\dNn])°|(?<=[A-Za-z])[Ѐ-ӿ]|[Ѐ-ӿ](?=[A-Za-z])"
    r"|(?<=[À-ɏ]{2})[À-ɏ]"
)
"""Signs of a wrong code page: symbols, two alphabets in one word, a run of accented letters."""


def member_names(members: Sequence[zipfile.ZipInfo]) -> list[str]:
    """Return each member's path, with forward slashes and composed accents."""
    names = [_in_unicode(member) for member in members]
    legacy = b"/".join(_stored(m) for m, name in zip(members, names, strict=True) if name is None)
    code_page = min(_CODE_PAGES, key=lambda page: _oddities(legacy.decode(page, "replace")))
    return [
        _tidy(_stored(member).decode(code_page, "replace") if name is None else name)
        for member, name in zip(members, names, strict=True)
    ]


def _stored(member: zipfile.ZipInfo) -> bytes:
    """Without the UTF-8 flag `zipfile` takes a name for cp437, which loses nothing."""
    return member.orig_filename.encode("cp437")


def _in_unicode(member: zipfile.ZipInfo) -> str | None:
    if member.flag_bits & _UTF8_FLAG:
        return member.orig_filename
    stored = _stored(member)
    # macOS writes UTF-8 without saying so.
    for candidate in (_unicode_path(member.extra, stored), stored):
        with suppress(UnicodeDecodeError):
            if candidate:
                return candidate.decode("utf-8")
    return None


def _unicode_path(extra: bytes, stored: bytes) -> bytes:
    """Return Info-ZIP's second name, unless the member was renamed after that was written."""
    while len(extra) >= 4:
        kind, size = struct.unpack_from("<HH", extra)
        field, extra = extra[4 : 4 + size], extra[4 + size :]
        if kind == _UNICODE_PATH and field[:5] == struct.pack("<BI", 1, zlib.crc32(stored)):
            return field[5:]
    return b""


def _oddities(text: str) -> int:
    capitals = sum(
        before.islower() and letter.isupper() and not letter.isascii()
        for before, letter in pairwise(text)
    )
    return len(_UNLIKELY.findall(text)) + capitals


def _tidy(name: str) -> str:
    name = unicodedata.normalize("NFC", name.partition("\0")[0])
    return str(PurePosixPath(name.replace("\\", "/")))
