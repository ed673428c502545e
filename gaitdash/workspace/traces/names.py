"""Finds a person's name in other text, however it is spaced, cased, accented or ordered."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from pathlib import PurePosixPath

from gaitdash.workspace.part import fold
from gaitdash.workspace.sessions import is_unnamed

STAND_IN = "erased"

# A participant may be called any of these, but in a gait lab they mostly mean something else.
_ORDINARY = re.compile(
    "january|february|march|april|june|july|august|september|october|november|december"
    "|(?:participant|patient|subject|proband|person|control|child|adult|pilot|test|demo|study"
    "|group|visit|session|trial|static|gait|data|walker|runner|other|shoe|brace|cane|force)s?"
    "|walk|walking|running|left|right|fast|slow|long|short|young|normal|healthy|male|female"
    "|before|after|baseline|barefoot|simulated|unknown|anonymous|unnamed|erased"
)
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
_RUN = re.compile(r"[^\W\d_]+|\d+")


@dataclass(frozen=True)
class Names:
    """`forms` are spellings without case, accents or separators.

    `spared` are those of other people's names that hold one: "Anna" is not in "Anna Berg".
    """

    forms: frozenset[str] = frozenset()
    spared: frozenset[str] = frozenset()

    def occur_in(self, text: str) -> bool:
        return any(self._spans(text))

    def start(self, text: str) -> bool:
        return any(start == 0 for start, _ in self._spans(text))

    def taken_from(self, text: str) -> str:
        if spans := list(self._spans(text)):
            text = unicodedata.normalize("NFC", text)
        for start, end in reversed(spans):
            text = text[:start] + STAND_IN + text[end:]
        return text

    def _spans(self, text: str) -> Iterator[tuple[int, int]]:
        squashed = _squash(text)
        if not any(form in squashed for form in self.forms):
            return
        known = self.forms | self.spared
        words, first = words_of(unicodedata.normalize("NFC", text)), 0
        while first < len(words):
            joined, longest, last = "", "", first
            for index in range(first, len(words)):
                joined += words[index][0]
                if not any(form.startswith(joined) for form in known):
                    break
                if joined in known:
                    longest, last = joined, index
            if longest and longest not in self.spared:
                yield words[first][1], words[last][2]
            first = last + 1


def likely(names: Iterable[str], others: Collection[str]) -> Names:
    """Match these names, and each word of them that is in none of the `others`."""
    names = [name for name in names if not is_unnamed(name)]
    taken = {word for other in others for word, _, _ in words_of(other)}
    parts = {
        word
        for name in names
        for spelling in _spellings(name)
        for word in spelling
        if len(word) > 3 and _is_telling(word) and word not in taken
    }
    whole = {form for name in names for form in _forms(name) if len(form) > 1 + form.isdecimal()}
    return _sparing(whole | parts, others)


def certain(name: str, others: Collection[str]) -> Names:
    """Match a name that can hardly mean anything else, unlike "S01", "May" or "Walker"."""
    words = [word for word, _, _ in words_of(name) if _is_telling(word)]
    is_telling = not is_unnamed(name) and (len(words) > 1 or any(len(word) > 4 for word in words))
    return _sparing(_forms(name) if is_telling else set(), others)


def resembling(name: str, others: Iterable[str]) -> list[str]:
    """Return those of the other names that hold this one."""
    whole = Names(frozenset(_forms(name)) & likely([name], ()).forms)
    return [other for other in others if not is_unnamed(other) and whole.occur_in(other)]


def guess_participant(file: str) -> str:
    """Take the file's first folder, or else its name up to the end of its first number."""
    path = PurePosixPath(file)
    numbered = re.match(r"\D*\d+", path.stem)
    return path.parts[0] if len(path.parts) > 1 else numbered.group() if numbered else ""


def is_ordinary(word: str) -> bool:
    """Say whether a folded word is one of a gait lab's own, such as "walk" or "static"."""
    return bool(_ORDINARY.fullmatch(word))


def _is_telling(word: str) -> bool:
    return len(word) > 4 if word.isdecimal() else len(word) > 1 and not is_ordinary(word)


def _sparing(forms: set[str], others: Iterable[str]) -> Names:
    theirs = {form for other in others for form in _forms(other)}
    return Names(frozenset(forms), frozenset(t for t in theirs if any(f in t for f in forms)))


def _forms(name: str) -> set[str]:
    forms = set()
    for words in _spellings(name):
        forms.add("".join(words))
        if words and all(word.isalpha() for word in words):  # The family name may come first.
            forms |= {"".join(words[n:] + words[:n]) for n in range(len(words))}
    return forms - {""}


def _spellings(name: str) -> list[list[str]]:
    name = unicodedata.normalize("NFC", name)
    plain = [word for word, _, _ in words_of(name)]
    if name.isascii():
        return [plain]
    return [plain, [fold(name[a:b].lower().translate(_UMLAUTS)) for _, a, b in words_of(name)]]


def words_of(text: str) -> list[tuple[str, int, int]]:
    """Return each folded word with its span. "AnnaWalk2" has three."""
    words = []
    for run in _RUN.finditer(text):
        start, end = run.span()
        cuts = [i for i in range(start + 1, end) if text[i].isupper() and text[i - 1].islower()]
        spans = zip([start, *cuts], [*cuts, end], strict=True)
        words += [(_squash(text[a:b]), a, b) for a, b in spans]
    return words


def _squash(text: str) -> str:
    return "".join(_RUN.findall(text.lower() if text.isascii() else fold(text)))
