"""One sheet of a study table as columns: their headings, units and cells."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import replace

from gaitdash.errors import GaitdashError
from gaitdash.readers.study.headings import (
    Heading,
    assign_roles,
    is_known_covariate,
    unit_named,
    unit_names,
)
from gaitdash.readers.study.measures import (
    holds_numbers,
    likely_unit,
    measured,
    too_small_for,
)
from gaitdash.readers.text.cells import MISSING, decimal_marks, is_number
from gaitdash.readers.text.header import is_summary, padded
from gaitdash.readers.text.sheet import Sheet
from gaitdash.readers.units import is_unit
from gaitdash.recording.corrections import PLAUSIBLE
from gaitdash.wording import listed


class Columns:
    """`lines` holds the cells of each row below the header, by its number in a spreadsheet.

    A column under an alias never refuses the table: what cannot be used stays a covariate, with
    a warning.
    """

    def __init__(self, sheet: Sheet, top: int) -> None:
        self.sheet = sheet
        texts = sheet.cells(top)
        self.lines = {
            sheet.line_numbers[row]: cells
            for row in range(top + 1, len(sheet))
            if (cells := sheet.unmerged_cells(row)) != texts
            and not (len(cells) == 1 and cells[0].startswith("#"))
        }
        self.headings = assign_roles(texts, {i: self.filled(i) for i in range(len(texts))})
        names = Counter(h.standard or h.text for h in self.headings if h.text)
        if repeated := next((name for name, count in names.items() if count > 1), None):
            raise sheet.source.error(f'has two columns called "{repeated}". Remove or rename one.')
        self._drop_summaries()
        self._warnings: list[str] = []
        self._assumed: list[int] = []
        units = self._take_units_row()
        sure, doubtful = decimal_marks(cell for cells in self.lines.values() for cell in cells)
        commas = sure == {","} or (not sure and sheet.separator == ";" and "." not in doubtful)
        self.decimal = "," if commas else "."
        for index, column in enumerate(self.headings):
            if column.role in PLAUSIBLE:
                self.headings[index] = self._with_unit(index, units[index])
        self._check_bodies()
        self._check_ages()
        self._check_trials()

    def cells(self, index: int | None) -> list[str]:
        """Return a column, row by row. One that is absent is empty."""
        lines = self.lines.values()
        return [cells[index] if index is not None and index < len(cells) else "" for cells in lines]

    def filled(self, index: int | None) -> list[str]:
        return [cell for cell in self.cells(index) if cell not in MISSING]

    def index(self, role: str) -> int | None:
        return next((i for i, column in enumerate(self.headings) if column.role == role), None)

    def keep(self, roles: Collection[str]) -> None:
        """Empty every column that has none of these roles."""
        self.headings = [h if h.role in roles else Heading("") for h in self.headings]
        for cells in self.lines.values():
            for index, column in enumerate(self.headings[: len(cells)]):
                cells[index] = cells[index] if column.role else ""

    def is_numeric(self, index: int) -> bool:
        """An id such as 007 is text."""
        return all(is_number(c) and not re.fullmatch(r"0\d+", c) for c in self.filled(index))

    def note_headings(self, name: str) -> None:
        """Tell how the headings were read. `name` is empty, or names the sheet."""
        source = self.sheet.source
        read = [
            f'"{column.text}" as {_label(column.role)}'
            + (f" in {column.unit}" if column.role in PLAUSIBLE and column.unit else "")
            for index, column in enumerate(self.headings)
            if column.role and not column.standard and column.text != "date" and self.filled(index)
        ]
        if read:
            source.note(f"has columns{name} that were read by their usual names: {listed(read)}.")
        assumed = [self.headings[index] for index in self._assumed]
        if guesses := [f'"{h.text}" ({h.unit})' for h in assumed if h.role]:
            source.note(
                f"gives no unit{name} for some columns, so the usual one was taken: "
                f"{listed(guesses)}. Put the unit in the heading to confirm or change it.",
                "warning",
            )
        for warning in self._warnings:
            source.note(f"has a column{name} that is only a covariate: {warning}", "warning")
        others = [
            f'"{column.text}"'
            for column in self.headings
            if column.text and not column.role and not is_known_covariate(column.text)
        ]
        if others:
            source.note(
                f"has columns{name} that were not understood, and are kept as covariates: "
                f"{listed(others, 30)}."
            )
        if bare := [i + 1 for i, h in enumerate(self.headings) if not h.text and self.filled(i)]:
            source.note(f"has columns{name} without a heading, left out: {listed(bare, 10)}.")

    def _drop_summaries(self) -> None:
        needed = [i for i in map(self.index, ("file", "participant")) if i is not None]
        rows = zip(list(self.lines.items()), *map(self.cells, needed), strict=True)
        sums = [n for (n, cells), *names in rows if not all(names) and is_summary(cells)]
        for number in sums:
            del self.lines[number]
        if sums:
            self.sheet.source.note(f"has rows of sums or means, left out: {listed(sums, 10)}.")

    def _take_units_row(self) -> list[str]:
        """Remove a first row that gives units, and return its cells."""
        width = len(self.headings)
        if not self.lines:
            return [""] * width
        number, line = next(iter(self.lines.items()))
        cells = padded(line, width)
        pairs = list(zip(self.headings, cells, strict=True))
        names = [cell for column, cell in pairs if column.role in ("file", "participant")]
        stated = any(unit_named(h.role, cell) for h, cell in pairs if h.role in PLAUSIBLE)
        unnamed = all(cell.strip("[]() ") in MISSING for cell in names)
        worded = (stated and not any(re.search(r"\.\w|\d", name) for name in names)) or (
            unnamed and any(cell for h, cell in pairs if h.role in PLAUSIBLE)
        )
        if not all(map(is_unit, filter(None, line))) and (not worded or any(map(is_number, line))):
            return [""] * width
        del self.lines[number]
        return ["" if cell.strip("[]() ") in MISSING else cell for cell in cells]

    def _with_unit(self, index: int, stated: str) -> Heading:
        """Take the unit from the row of units, else the heading, else the size of the numbers."""
        column, cells = self.headings[index], self.filled(index)
        if not column.standard and not holds_numbers(column.role, cells):
            return self._demoted(column, "holds words, not numbers.")
        if stated:
            if not (unit := unit_named(column.role, stated)):
                why = f'is in "{stated}". Give it in {_either(column.role)}.'
                if column.standard:
                    raise self.sheet.source.error(f'has a column "{column.text}" that {why}')
                return self._demoted(column, why)
            if column.unit not in ("", unit):
                self.sheet.source.note(
                    f'has "{stated}" under the heading "{column.text}". The row of units was '
                    f"followed, so the column was read in {unit}.",
                    "warning",
                )
            return replace(column, unit=unit)
        bare = list(filter(is_number, cells))
        if column.unit or not bare:
            return column
        if not (unit := likely_unit(column.role, bare)):
            return self._unsettled(column)
        self._assumed.append(index)
        return replace(column, unit=unit)

    def _check_bodies(self) -> None:
        """A "Weight" that changes from trial to trial is a load, and a "Height" an obstacle's."""
        keys = (self.cells(self.index(role)) for role in ("participant", "session", "date"))
        visits = list(zip(*keys, strict=True))
        for role in ("mass_kg", "height_m", "leg_length_m"):
            if (index := self.index(role)) is None or self.headings[index].standard:
                continue
            first: dict[tuple[str, ...], float] = {}
            pairs = zip(visits, self._values(role), strict=True)
            if any(v and not 0.8 < v / first.setdefault(visit, v) < 1.25 for visit, v in pairs):
                why = f"differs too much within one session to be the body's {_label(role)}."
                self.headings[index] = self._demoted(self.headings[index], why)

    def _check_ages(self) -> None:
        if (index := self.index("age_years")) is None or index not in self._assumed:
            return
        people = zip(*map(self._values, ("age_years", "mass_kg", "height_m")), strict=True)
        if any(age and too_small_for(age, mass, height) for age, mass, height in people):
            self.headings[index] = self._unsettled(self.headings[index])

    def _values(self, role: str) -> list[float | None]:
        def value(cell: str) -> float | None:
            try:
                return None if index is None else measured(self.headings[index], cell, self.decimal)
            except GaitdashError:
                return None

        return list(map(value, self.cells(index := self.index(role))))

    def _check_trials(self) -> None:
        """Files of one trial are joined, so "Trial no." serves only where it surely names trials.

        Beside standard headings it is a covariate, and files are joined by their names.
        """
        index = self.index("trial")
        if index is None or self.headings[index].standard:
            return
        roles = ("participant", "session", "date", "trial", "file")
        rows = zip(*(self.cells(self.index(role)) for role in roles), strict=True)
        kinds = [(*row[:4], row[4].rpartition(".")[2].lower()) for row in rows if row[3]]
        standard = {column.standard for column in self.headings} >= {"file", "participant"}
        if standard or len(set(kinds)) < len(kinds):
            self.headings[index] = Heading(self.headings[index].text)

    def _unsettled(self, column: Heading) -> Heading:
        return self._demoted(
            column,
            f"has no unit, and its numbers do not settle it. Add {_either(column.role)} to the "
            f"heading to use it as the {_label(column.role)}.",
        )

    def _demoted(self, column: Heading, why: str) -> Heading:
        self._warnings.append(f'"{column.text}" {why}')
        return Heading(column.text)


def _label(role: str) -> str:
    return PLAUSIBLE[role][0].lower() if role in PLAUSIBLE else role


def _either(role: str) -> str:
    *others, last = unit_names(role)
    return f"{', '.join(others)} or {last}"
