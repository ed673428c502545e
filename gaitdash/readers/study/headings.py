"""What each column of a study table is for. The words are in aliases/study.toml."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from gaitdash.readers.aliases import aliases, any_of, plain
from gaitdash.readers.text.cells import MISSING

_WORDS = aliases("study")
_DATE_FORMAT = re.compile(r"[\[(]?\b[dmyjta]{1,4}([-./][dmyjta]{1,4}){2}\b[\])]?", re.IGNORECASE)


def _units(role: str) -> dict[str, tuple[float, str]]:
    units: dict[str, tuple[float, str]] = _WORDS["units"][_WORDS["measures"][role]["units"]]
    return units


def _patterns() -> list[tuple[str, re.Pattern[str]]]:
    number = f"(?:{any_of(_WORDS['number'])})"
    found = [
        (role, re.compile(pattern.replace("NUMBER", number)))
        for role, patterns in _WORDS["texts"].items()
        for pattern in patterns
    ]
    for role, measure in _WORDS["measures"].items():
        units = any_of([spellings for _, spellings in _units(role).values()])
        found += [
            (role, re.compile(rf"(?:{name})(?:(?:in|en)?(?P<unit>{units}))?"))
            for name in measure["names"]
        ]
    return found


_PATTERNS = _patterns()
_FILE = re.compile(any_of(_WORDS["texts"]["file"]))
_FLAG = re.compile(any_of(_WORDS["flags"]))


@dataclass(frozen=True)
class Heading:
    """`role` is a standard column's name or "date", and empty for any other covariate.

    `standard` is the standard name that the text spells, if it does. Among aliases of one role,
    the lowest `rank` is the likeliest.
    """

    text: str
    role: str = ""
    unit: str = ""
    standard: str = ""
    rank: int = 0


def compact(text: str) -> str:
    return re.sub(r"[^\w%]|_", "", plain(text.replace("º", "o").replace("°", "o")))


def mentions_file(text: str) -> bool:
    """Tell quickly whether a text could hold the heading of a column of files."""
    text = text.lower()
    return "c3d" in text or bool(_FILE.search(re.sub("[^a-z]+", "", text)))


def unit_named(role: str, text: str) -> str:
    """Return the unit of this measure that the text spells, or nothing."""
    word = compact(text)
    units = _units(role).items()
    return next((u for u, (_, names) in units if re.fullmatch(f"(?:in|en)?(?:{names})", word)), "")


def unit_size(role: str, unit: str) -> float:
    return _units(role)[unit][0]


def unit_names(role: str) -> list[str]:
    return list(_units(role))


def is_known_covariate(text: str) -> bool:
    return text in _WORDS["covariates"]


@lru_cache(maxsize=4096)
def heading(text: str) -> Heading:
    """Return what a heading means by itself."""
    key = "_".join(re.findall(r"[^\W_]+", text.lower()))
    key = _WORDS["same_as_standard"].get(key, key)
    standard = key if key in _WORDS["standard"] else ""
    word = compact(standard or _DATE_FORMAT.sub("", text))
    for rank, (role, pattern) in enumerate(_PATTERNS):
        if match := pattern.fullmatch(word):
            unit = match.groupdict().get("unit")
            return Heading(text, role, unit_named(role, unit) if unit else "", standard, rank)
    return Heading(text)


VISIT_DATE = "visit_date"
"""The covariate that holds a date entered on the page, unless a table gave it another heading."""


def date_heading(names: Iterable[str]) -> str | None:
    """Return the name, among those of some covariates, that gives the visit's date."""
    dates = [found for found in map(heading, names) if found.role == "date"]
    return min(dates, key=lambda found: found.rank).text if dates else None


def date_cells(covariates: Iterable[Mapping[str, str | float]]) -> list[str | float]:
    """Return the visit's dates among the covariates of a session and of its trials.

    Rows of one session that differ, if only in the time of day, keep their dates by trial.
    """
    cells = (own[name] for own in covariates if (name := date_heading(own)))
    return [cell for cell in cells if cell not in MISSING]


def assign_roles(texts: Sequence[str], columns: Mapping[int, Sequence[str]]) -> list[Heading]:
    """Give each role to its likeliest column. The others that could have it are covariates.

    `columns` holds the filled cells by column.
    """
    found = [heading(text) for text in texts]
    if "participant" in map(str.lower, texts):
        found = [Heading(h.text) if h.text.lower().startswith("subject") else h for h in found]

    def unlikeliness(index: int) -> tuple[bool, bool, bool, int]:
        each, cells = found[index], columns[index]
        flags = each.role == "participant" and all(_FLAG.fullmatch(compact(c)) for c in cells)
        return not each.standard, not cells or flags, not each.unit, each.rank

    taken: set[str] = set()
    for index in sorted(range(len(found)), key=unlikeliness):
        role = found[index].role
        if role in taken and not found[index].standard:
            found[index] = replace(found[index], role="")
        taken.add(role)
    return found
