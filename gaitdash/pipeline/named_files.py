"""Finds the file that a study table's cell names, however the two came to be spelled.

A closer spelling always wins over a looser one, and two files that match equally are refused.
"""

import os
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path, PurePosixPath
from posixpath import normpath

from gaitdash.errors import ReadError
from gaitdash.pipeline.companions import is_companion
from gaitdash.pipeline.intake import source_file
from gaitdash.pipeline.specs import SourceFile
from gaitdash.wording import listed

EXACT, OTHER_FORM, OTHER_CASE, NO_EXTENSION, MISDECODED = range(5)
_CODE_PAGES = ("utf-8", "cp437", "cp850", "cp866", "cp1252", "cp932", "latin-1")
_ABSOLUTE = re.compile(r"/|[A-Za-z]:/|file:/")

_Parts = tuple[str, ...]


@dataclass(frozen=True)
class Match:
    """`file` has the name that the table gave, and `real` is the name that it came under.

    `looseness` grades the spelling, from `EXACT`. `shortened` is true where the cell has other
    folders above the file than it lies in here.
    """

    file: SourceFile
    real: str
    looseness: int = EXACT
    shortened: bool = False


FindFile = Callable[[str], Match]
"""Gives the file that a table's cell names, with forward slashes, or raises `ReadError`."""


def on_disk(folder: Path) -> FindFile:
    """Find files relative to the table's folder, or by the end of another computer's path."""

    @cache
    def entries(place: Path) -> list[str]:
        try:
            return [*os.listdir(place), ".."]
        except (OSError, ValueError):
            return []

    def below(start: Path, parts: _Parts) -> list[tuple[int, Path]]:
        found = [(EXACT, start)]
        for depth, part in enumerate(parts, 1):
            found = [
                (max(before, looseness), place / entry)
                for before, place in found
                for entry in entries(place)
                if (looseness := _looseness(part, entry, depth == len(parts))) is not None
            ]
        return [(looseness, path) for looseness, path in found if path.is_file()]

    def find(name: str) -> Match:
        if os.path.isfile(folder / name):
            return Match(source_file(folder / name, name), os.path.abspath(folder / name))
        parts = _parts(name)
        tries = [(folder, parts)]
        if absolute := bool(_ABSOLUTE.match(name)):
            tries = [(Path("/"), parts)] * name.startswith("/")
            for first in range(len(parts)):
                # The table may lie in a folder beside that of the recordings.
                starts = [folder, folder / ".."] if parts[first + 1 :] else [folder]
                tries += [(start, parts[first:]) for start in starts]
        for start, tail in tries:
            if found := below(start, tail):
                names = [(grade, path.relative_to(start).as_posix()) for grade, path in found]
                looseness, real = _closest(name, names)
                shown = real if absolute or looseness == NO_EXTENSION else name
                file = source_file(start / real, shown)
                return Match(file, os.path.abspath(file.path), looseness, absolute)
        if absolute:
            raise ReadError(f"{name} does not exist, here or in the table's folder.")
        return Match(source_file(folder / name, name), name)

    return find


def among(files: Iterable[SourceFile], table_name: str = "") -> FindFile:
    """Find files only among those given: by path from the table, else by the end of their path."""
    by_name = {file.name: file for file in files}
    paths = {name: _parts(name) for name in by_name}
    home = PurePosixPath(table_name).parent
    flat = len({parts[:-1] for parts in paths.values()}) == 1

    def find(name: str) -> Match:
        absolute = bool(_ABSOLUTE.match(name))
        path = normpath(home / name)
        if not absolute and path in by_name:
            return Match(SourceFile(name, by_name[path].path, by_name[path].sha256), path)
        wanted = tuple(part for part in _parts(normpath(name)) if part != "..")
        namesakes = {
            real: parts
            for real, parts in paths.items()
            if wanted and parts and _looseness(wanted[-1], parts[-1], True) is not None
        }
        tries = [] if absolute else [{real: (_parts(path), p) for real, p in namesakes.items()}]
        tries.append({real: (wanted, p[-len(wanted) :]) for real, p in namesakes.items()})
        # Files that were picked one by one have lost their folders.
        if absolute or flat or name.startswith(".."):
            local = {real: _without(home.parts, parts) for real, parts in namesakes.items()}
            for count in range(len(wanted) - 1, 0 if len(namesakes) == 1 or flat else 1, -1):
                for known in (namesakes, local):
                    tries.append({real: (wanted[-count:], p) for real, p in known.items()})
        for number, pairs in enumerate(tries):
            grades = ((_path_looseness(*pair), real) for real, pair in pairs.items())
            if found := [(grade, real) for grade, real in grades if grade is not None]:
                looseness, real = _closest(name, found)
                shown = real if absolute or looseness == NO_EXTENSION else name
                file = SourceFile(shown, by_name[real].path, by_name[real].sha256)
                return Match(file, real, looseness, absolute or number > 0)
        hint = f" Files of that name: {listed(namesakes, 3)}." if namesakes else ""
        raise ReadError(f"{name} is not among the files given.{hint}")

    return find


def _parts(name: str) -> _Parts:
    return tuple(part for part in name.split("/") if part not in ("", "."))


def _without(folders: _Parts, parts: _Parts) -> _Parts:
    return parts[len(folders) :] if parts[: len(folders)] == folders else parts


def _closest(name: str, found: Sequence[tuple[int, str]]) -> tuple[int, str]:
    best = min(found)
    if (rivals := sorted(real for looseness, real in found if looseness == best[0]))[1:]:
        if len({PurePosixPath(real).parent for real in rivals}) > 1:
            raise ReadError(f"{name} is in more than one folder. Give its folder too.")
        raise ReadError(f"{name} could be {listed(rivals, 3)}. Give its exact name.")
    return best


def _path_looseness(wanted: _Parts, real: _Parts) -> int | None:
    if len(wanted) != len(real):
        return None
    pairs = enumerate(zip(wanted, real, strict=True), 1)
    grades = [_looseness(part, entry, depth == len(real)) for depth, (part, entry) in pairs]
    return None if None in grades else max(filter(None, grades), default=EXACT)


def _looseness(wanted: str, real: str, is_file: bool) -> int | None:
    """Grade how far two names of a file or folder differ; None if they are different names."""
    if wanted == real:
        return EXACT
    if _folded(wanted) == _folded(real):
        same = unicodedata.normalize("NFC", wanted) == unicodedata.normalize("NFC", real)
        return OTHER_FORM if same else OTHER_CASE
    if is_file and _folded(wanted) == _folded(real).rpartition(".")[0] and not is_companion(real):
        return NO_EXTENSION
    if wanted.isascii() or real.isascii():
        return None
    misdecoded = _plain(wanted) in _redecoded(real) or _plain(real) in _redecoded(wanted)
    return MISDECODED if misdecoded else None


@lru_cache(maxsize=16_384)
def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", unicodedata.normalize("NFD", name).lower())


def _plain(name: str) -> str:
    """Only ASCII loses its case here: one page's "ö" is another's "Ü", which is not "ü"."""
    return re.sub("[A-Z]+", lambda found: found[0].lower(), unicodedata.normalize("NFC", name))


@lru_cache(maxsize=16_384)
def _redecoded(name: str) -> frozenset[str]:
    """Return what a name would be, had its bytes been decoded in another code page."""
    found = set()
    for wrong in _CODE_PAGES:
        for right in _CODE_PAGES:
            with suppress(UnicodeError):
                found.add(_plain(name.encode(wrong, "surrogateescape").decode(right)))
    return frozenset(found)
