"""Small pieces of English that sentences all over the program share."""

from collections.abc import Iterable


def counted(count: int, noun: str) -> str:
    """Return "1 stride", "1,200 strides" or "2 foot switches"."""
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
