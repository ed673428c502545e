"""Dates as people and spreadsheets write them. One that has two readings is never guessed."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import datetime, timedelta

from gaitdash.readers.aliases import aliases, plain
from gaitdash.wording import listed

Cell = str | float

_TIME = re.compile(
    r"(?<![\d:])t?(\d\d?)[:h](\d\d)(?::(\d\d)(?:[.,]\d+)?)?(?: ?([ap])\.? ?m\b\.?)?"
    r"(?:z|[+-]\d\d:?\d\d)?"
)
_YEAR, _ANY_YEAR = r"(?P<y>(?:19|20)\d\d)", r"(?P<y>(?:19|20)?\d\d)"
_DAY, _MONTH = r"(?P<d>\d\d?)(?:st|nd|rd|th|er|o)?", r"(?P<m>[a-z]{3,10})"
_GAP = r"[-_./, ]*(?:(?:del?|of) )?"
_CERTAIN = [
    re.compile(rf"(?<!\d){form}(?!\d)")
    for form in (
        rf"{_YEAR}[-_./ ](?P<m>\d\d?)[-_./ ](?P<d>\d\d?)",
        rf"{_YEAR}(?P<m>\d\d)(?P<d>\d\d)",
        rf"{_YEAR}{_GAP}{_MONTH}{_GAP}{_DAY}(?![-./, ]+\d)",
        rf"{_DAY}{_GAP}{_MONTH}{_GAP}{_ANY_YEAR}(?![-./, ]+\d{{4}})",
        rf"(?<![a-z]){_MONTH}{_GAP}{_DAY}[-_./, ]+{_ANY_YEAR}",
    )
]
_NUMERIC = re.compile(rf"(?<!\d)(\d\d?)([-_./]) ?(\d\d?)\2 ?{_ANY_YEAR}(?!\d)")
_SERIALS = range(25_569, 73_051)
"""The days from 1970 to 2099, as spreadsheets count them."""
_SERIAL_ZERO = datetime(1899, 12, 30)


class DateColumn:
    """The cells of one column, which settle for each other whether day or month comes first."""

    def __init__(self, cells: Iterable[Cell], *, in_names: bool = False) -> None:
        """With `in_names` the cells are names that may hold a date, whose year must be whole."""
        self._in_names = in_names
        self._orders: dict[str, set[str]] = {}
        for cell in set(cells):
            mark, found = _readings(cell, in_names)
            if mark and found:
                self._orders[mark] = self._orders.get(mark, set(found)) & set(found)

    def readings(self, cell: Cell) -> list[datetime]:
        """Return what a cell may mean: nothing, one moment, or several if it is ambiguous."""
        mark, found = _readings(cell, self._in_names)
        possible = {order: found[order] for order in self._orders.get(mark, ()) if order in found}
        possible = possible or found
        if mark == "." and "dmy" in possible:
            return [possible["dmy"]]
        return sorted(set(possible.values()))

    def doubt(self, cell: Cell) -> str:
        """Say why a cell gives no date, or nothing if it gives one."""
        found = self.readings(cell)
        text = f"{cell:.12g}" if isinstance(cell, float) else cell
        if not found:
            return f'"{text}" is not a date'
        either = " or ".join(map(date_text, found))
        return f'"{text}" could be {either}' if found[1:] else ""


def both_readings(cell: Cell) -> tuple[datetime, ...]:
    """Return a cell with the day first and with the month first, if those are its two readings."""
    found = _readings(cell, False)[1]
    return (found["dmy"], found["mdy"]) if found.keys() == {"dmy", "mdy"} else ()


def order_is_open(cell: Cell) -> bool:
    """Tell whether the rest of its column could change what a cell means."""
    return len(set(_readings(cell, False)[1].values())) > 1


def date_text(moment: datetime) -> str:
    """Return "5 January 2026", which reads the same in every country."""
    month = aliases("months")["months"][moment.month - 1][0].capitalize()
    return f"{moment.day} {month} {moment.year}"


def doubts_text(cells: Iterable[Cell]) -> str:
    """Say which of a column's cells give no date, and how to mend them; nothing if all do."""
    distinct = list(dict.fromkeys(cells))
    doubts = list(filter(None, map(DateColumn(distinct).doubt, distinct)))
    if not doubts:
        return ""
    return (
        f"has dates that are not clear: {listed(doubts, 2)}. "
        "Write them as year-month-day, such as 2026-03-25."
    )


def _readings(cell: Cell, in_names: bool) -> tuple[str, dict[str, datetime]]:
    """Return the mark between the numbers where their order is open, and each order's moment."""
    text = plain(f"{cell:.15g}" if isinstance(cell, float) else cell).strip()[:200]
    if not in_names and re.fullmatch(r"\d{5}([.,]\d+)?", text, re.ASCII):
        days = float(text.replace(",", "."))
        moment = _SERIAL_ZERO + timedelta(seconds=round(days * 86_400))
        return "", {"ymd": moment} if int(days) in _SERIALS else {}
    time = timedelta()
    if clock := _TIME.search(text):
        hour = int(clock[1]) % 12 + 12 * (clock[4] == "p") if clock[4] else int(clock[1])
        time = timedelta(hours=hour % 24, minutes=int(clock[2]), seconds=int(clock[3] or 0))
        text = f"{text[: clock.start()]} {text[clock.end() :]}"
    for mark, orders in _spellings(text, in_names):
        found = {}
        for order, (year, month, day) in orders.items():
            with suppress(ValueError):
                found[order] = datetime(_whole_year(year), _month(month), int(day)) + time
        if found:
            return mark, found
    return "", {}


def _spellings(text: str, whole_year: bool) -> Iterator[tuple[str, dict[str, tuple[str, ...]]]]:
    for form in _CERTAIN:
        for match in form.finditer(text):
            if len(match["y"]) == 4 or not whole_year:
                yield "", {"ymd": match.group("y", "m", "d")}
    for first, mark, second, year in _NUMERIC.findall(text):
        orders: dict[str, tuple[str, ...]] = {
            "dmy": (year, second, first),
            "mdy": (year, first, second),
        }
        if mark in "-_" and len(year) == len(first) == 2:
            orders["ymd"] = (first, second, year)
        if len(year) == 4 or not whole_year:
            yield mark, orders


def _whole_year(digits: str) -> int:
    year = int(digits)
    return year if year > 99 else year + (1900 if year > 68 else 2000)


def _month(word: str) -> int:
    """Return 0 for a word that starts no month's name, or those of two."""
    if word.isdecimal():
        return int(word)
    months = enumerate(aliases("months")["months"], 1)
    found = [number for number, names in months if any(name.startswith(word) for name in names)]
    return found[0] if len(found) == 1 else 0
