"""Small pieces of English that sentences all over the program share."""

import re
from collections.abc import Iterable, Sequence
from itertools import takewhile
from typing import Any


def counted(count: int, noun: str) -> str:
    """Return "1 stride", "1,200 strides", "2 foot switches" or "3 synergies"."""
    if count != 1:
        noun = re.sub(r"(?<=[^aeiou])y$", "ie", noun)
    ending = "" if count == 1 else "es" if noun.endswith("ch") else "s"
    return f"{count:,} {noun}{ending}"


def listed(names: Iterable[object], most: int | None = None) -> str:
    """Return "a, b and c", or with `most=1` "a and 2 more"."""
    items = [str(name) for name in names]
    if most is not None and len(items) > most:
        items[most:] = [f"{len(items) - most:,} more"]
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else "".join(items)


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, leave the rest as it is: it may hold "EMG" or a name."""
    return text[:1].upper() + text[1:]


def uncapitalised(text: str) -> str:
    """Lower the first letter alone, so that a label or a sentence can follow other words."""
    return text[:1].lower() + text[1:]


def natural_order(name: str) -> list[Any]:
    """Sort "walk2" before "walk10"."""
    parts = re.split(r"([0-9]+)", name.casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]


def short_names(names: Sequence[str]) -> list[str]:
    """Drop the words that all names begin with: "P7_walk_01" and "P7_walk_02" give "01", "02"."""
    alike = takewhile(lambda letters: len(set(letters)) == 1, zip(*names, strict=False))
    shared = "".join(letters[0] for letters in alike) if len(set(names)) > 1 else ""
    cut = len(shared.rstrip("0123456789"))
    if not all(name[cut : cut + 1].isdigit() for name in names):
        cut = len(re.sub(r"[^\W_]+$", "", shared))
    return [name[cut:] or name for name in names]
