"""Reading a lab's label: its side, and which entry of an alias table it matches."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from gaitdash.readers.aliases import aliases
from gaitdash.readers.units import split_suffix, split_unit
from gaitdash.recording.events import Side

_LEFT = "left l lt lft lx links li gauche sx sinistro sinistra izq izquierdo izquierda esquerdo"
_RIGHT = "right r rt rgt rx rechts re droite droit dx destro destra der derecho derecha direito"
_SIDE_WORDS: dict[str, Side] = {
    **dict.fromkeys(_LEFT.split(), "left"),
    **dict.fromkeys(_RIGHT.split(), "right"),
}
_JOINED_SIDES = ("left", "right", "l", "r", "lt", "rt", "lx", "rx", "sx", "dx")
NOT_A_POSITION = re.compile("gyr|mag|acc|vel|ang|rot|quat|euler|orient|force|moment|power")
"""The start of a word that makes a label stand for something derived from a point or muscle."""
_CAMEL_JOINT = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[a-z][LR])(?=[A-Z][a-z])")
"""Also after a side inside a label, as in "WaistLFront"."""


def alias_table(name: str) -> dict[str, Any]:
    """Return one of the tables in the folder `aliases`."""
    return aliases(f"aliases/{name}", "gaitdash.prepare")


def words(label: str) -> list[str]:
    """Split at separators and between words in camel case; lower case, without accents."""
    plain = unicodedata.normalize("NFKD", label[:200]).encode("ascii", "ignore").decode()
    return re.findall(r"[a-z0-9]+", _CAMEL_JOINT.sub(" ", plain).lower())


def readings(parts: Sequence[str]) -> Iterator[tuple[Side, str]]:
    """Yield the ways to read words as a side and a name, the likeliest first.

    The whole label comes before a side joined to it, so that "RF" is a muscle and not a
    right "F"; a side at the start comes before one at the end, as in "RKneL".
    """
    whole = "".join(parts)
    apart = [
        (_SIDE_WORDS[part], "".join([*parts[:index], *parts[index + 1 :]]))
        for index, part in enumerate(parts)
        if part in _SIDE_WORDS
    ]
    yield from apart[:1]
    yield "", whole
    yield from ((_SIDE_WORDS[s], whole[len(s) :]) for s in _JOINED_SIDES if whole.startswith(s))
    yield from apart[1:]
    yield from ((_SIDE_WORDS[s], whole[: -len(s)]) for s in _JOINED_SIDES if whole.endswith(s))


def stated_side(label: str) -> Side:
    """Return the side that a label gives as a word of its own."""
    return next((_SIDE_WORDS[part] for part in words(label) if part in _SIDE_WORDS), "")


def letter_words(label: str) -> list[str]:
    """Return `words` without their digits."""
    return [part for word in words(label) if (part := re.sub(r"\d", "", word))]


def without_shared_ends(labels: Sequence[str]) -> list[list[str]]:
    """Return the labels as they are, then without each start or end that most of them share.

    An end that names a side, or says that these are angles or forces, is never taken off.
    """
    ends = Counter[tuple[str, str]]()
    for label in labels:
        for joint in re.finditer(r"[_. -]|(?<=\d)(?=[A-Z])", label[:60]):
            ends.update([(label[: joint.end()], ""), ("", label[joint.start() :])])
    shared = [
        (start, end)
        for (start, end), count in ends.items()
        if count > max(len(labels) / 2, 3)
        and not stated_side(start + end)
        and not any(map(NOT_A_POSITION.match, words(start + end)))
    ]
    return [
        [label.removeprefix(start).removesuffix(end) for label in labels]
        for start, end in (("", ""), *shared)
    ]


def without_unit(label: str) -> tuple[str, str]:
    """Split "acc_x_g" or "Fz [N]" into the label proper and the unit, which may be empty."""
    stem, unit = split_unit(label)
    return (stem, unit) if unit else split_suffix(label)


def plain_unit(unit: str) -> str:
    """Return one spelling of a unit: "m/s²", "m/s^2" and "m_s2" all give "ms2"."""
    text = re.sub(r"[^a-z0-9%]", "", re.sub("[µμ]", "u", unit).replace("²", "2").lower())
    text = re.sub(r"met(er|re)s?", "m", text).replace("milli", "m").replace("centi", "c")
    text = re.sub("volts?", "v", text).replace("micro", "u")
    return {"nt": "n", "newton": "n", "newtons": "n"}.get(text, text)


@cache
def _either(patterns: tuple[str, ...]) -> re.Pattern[str]:
    return re.compile("|".join(f"(?P<at{rank}>{text})" for rank, text in enumerate(patterns)))


def rank_in(patterns: Sequence[str], name: str) -> int | None:
    """Return the position of the first expression that matches the whole name."""
    found = _either(tuple(patterns)).fullmatch(name)
    return int(str(found.lastgroup)[2:]) if found else None
