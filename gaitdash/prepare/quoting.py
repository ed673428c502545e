"""Labels as a note may quote them, which is without anybody's name.

Readers remove the names that a file declares. One that it does not declare shows as a strange word
before a colon, beside another telling word, or in more labels than a left and a right one.
"""

import re
from collections import Counter
from collections.abc import Collection, Sequence

from gaitdash.prepare.assign import Labelled
from gaitdash.prepare.labels import alias_table, letter_words, rank_in, stated_side, without_unit
from gaitdash.prepare.muscle_labels import guess_muscle
from gaitdash.prepare.recognise import guess_point

HIDDEN = "…"
_WORD = re.compile(r"[^\W\d_]{3,}|\d{6,}")
_LONGEST = 40


def quotable_labels(chosen: Sequence[Labelled], entries: Sequence[Labelled]) -> list[str]:
    """Return the `chosen` labels of a trial's `entries`, with each possible name hidden."""
    if not chosen:
        return []
    labels = {re.sub(r" \(\d+\)$", "", _without_axis(entry)) for entry in entries}
    shared = Counter(word for label in labels for word in set(_WORD.findall(label)))
    sided = Counter(word for label in labels if stated_side(label) for word in _WORD.findall(label))

    def quotable(label: str) -> str:
        telling = [word for word in _WORD.findall(label) if not _is_common(word)]
        for word in (word for word in telling if not _is_harmless(word, shared)):
            lone = shared[word] == 1 or shared[word] == sided[word] == 2
            if len(telling) > 1 or not lone or word.isdigit() or f"{word}:" in label:
                label = label.replace(word, HIDDEN)
        return re.sub(rf"{HIDDEN}([\W_]*{HIDDEN})+", HIDDEN, label)[:_LONGEST]

    return [quotable(_without_axis(entry)) for entry in chosen]


def _without_axis(entry: Labelled) -> str:
    label = entry.item.label
    return (
        label if entry.kind == "point" else re.sub(r"(?i)[\W_][xyz]$", "", without_unit(label)[0])
    )


def _is_common(word: str) -> bool:
    common, parts = alias_table("landmarks")["common"], letter_words(word)
    return bool(parts) and all(len(part) < 2 or rank_in(common, part) is not None for part in parts)


def _is_harmless(word: str, others: Collection[str]) -> bool:
    """A word of the field is nobody's name, and nor is one with a twin for the other side."""
    mirrored = (
        word[:at] + "RLrl"["LRlr".index(letter)] + word[at + 1 :]
        for at, letter in enumerate(word)
        if letter in "LRlr"
    )
    return bool(
        any(twin in others for twin in mirrored)
        or guess_point(f"left {word}").role
        or guess_point(word).role
        or guess_muscle(word)
    )
