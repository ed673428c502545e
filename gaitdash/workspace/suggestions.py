"""Whose visit a drop may be, from the names of its folder and files. No file is opened."""

import re
from collections.abc import Iterable
from itertools import takewhile
from pathlib import PurePosixPath

from gaitdash.readers.study.dates import DateColumn
from gaitdash.workspace.traces.names import is_ordinary, words_of

_DATE = re.compile(r"(?<!\d)(?:\d{4}([-_.]?)\d\d\1\d\d|\d\d?([-_.])\d\d?\2\d{4})(?!\d)")
_NUMBERED_PEOPLE = re.compile("participant|patient|subject|proband|person|control|child|adult")
_NOBODY = re.compile(
    "(?:dynamic|cal|calibration|standing|stand|run|take|capture|recording|file|folder|export"
    "|download|archive|marker|event|step|stride|pass|result|new|untitled|copy|raw|pre|post|op"
    "|preop|postop|follow|followup|treadmill|overground|shod|afo|emg|grf|imu|acc|csv|trc|mot)s?"
)


def suggested_participant(folder: str, files: Iterable[str]) -> str:
    """Return a code that the files share, or else the folder's name, or else the files' name.

    It is empty where they name nobody, as "Visit 2" and "walk01.c3d" do.
    """
    stems = (PurePosixPath(file).stem for file in files)
    shared = _common_start([name for stem in stems if (name := _name_in(stem))])
    return shared if any(map(str.isdecimal, shared)) else _name_in(folder) or shared


def _name_in(text: str) -> str:
    """Return the first words that may be a name, up to the end of a number that follows them."""
    text = _DATE.sub(lambda found: " walk " if _is_date(found[0]) else found[0], text)
    words = words_of(re.sub("(?i)c3d", "run", text))
    taken: list[tuple[str, int, int]] = []
    for word, after in zip(words, [*words[1:], None], strict=False):
        if word[0].isdecimal():
            # A short number by itself counts trials or visits.
            if taken or len(word[0]) > 3 or len(words) == 1 < len(word[0]) - 1:
                taken.append(word)
                break
        elif not (is_ordinary(word[0]) or _NOBODY.fullmatch(word[0])) or (
            after and after[0].isdecimal() and _NUMBERED_PEOPLE.fullmatch(word[0])
        ):
            taken.append(word)
        elif taken:
            break
    name = text[taken[0][1] : taken[-1][2]] if taken else ""
    return name if len(name) > 1 else ""


def _is_date(text: str) -> bool:
    return bool(DateColumn([text], in_names=True).readings(text))


def _common_start(names: list[str]) -> str:
    """What differs only in its number, as "P01" and "P02" do, may be two people."""
    columns = zip(*map(words_of, names), strict=False)
    shared = list(takewhile(lambda column: len({word for word, _, _ in column}) == 1, columns))
    name = names[0][: shared[-1][0][2]] if shared else ""
    return name if len(name) > 3 or name in names else ""
