"""A text file or a workbook's sheet, as rows of cells."""

import csv
import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable
from functools import cached_property

from gaitdash.errors import ReadError
from gaitdash.readers.source import Source
from gaitdash.readers.text.cells import decimal_marks, to_number
from gaitdash.readers.text.workbook import Page
from gaitdash.wording import listed

WHITESPACE = " "
_SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_FILLED = re.compile(r'(?!```)[\s,;|"]*+.')
_QUOTED = re.compile(r'"[^"]*"')
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t])"(?:[^"]|"")*$')
_LONGEST_CELL = 300
_HEAD_ROWS = 400
"""A header is looked for this far down. Delsys files describe each channel on its own line."""


class NoSamples(ReadError):
    """A sheet has no table of measurements, for whatever reason."""


class Sheet:
    """Rows count from 0 without the blank ones; `line_numbers` has their place in the file.

    A workbook's sheet has a `title`, and a `number` that counts from 1.
    """

    def __init__(self, source: Source, text: str, page: Page | None = None) -> None:
        self.source, self.in_workbook = source, page is not None
        self.title, self.number = (page.title, page.number) if page else ("", 1)
        self.hidden = bool(page and page.hidden)
        self._merged = page.merged if page else {}
        self.ends_in_newline = text.endswith("\n")
        lines = text.split("\n")
        if '"' in text:
            _join_quoted(lines)
        self.line_numbers = [n for n, line in enumerate(lines, 1) if _FILLED.match(line)]
        self.lines = [lines[number - 1] for number in self.line_numbers]
        stated = re.match(r'"?sep=(.)', self.lines[0], re.IGNORECASE) if self.lines else None
        if stated:
            del self.lines[0], self.line_numbers[0]
        chosen = source.options.separator or (stated[1] if stated else "")
        chosen = _SEPARATOR_NAMES.get(chosen.lower(), chosen)
        if (
            len(chosen) > 1
            or chosen.isalnum()
            or chosen in ('"', "\n", "\r")
            or not chosen.isascii()
        ):
            raise source.error(
                "cannot be split at that separator. Choose a comma, semicolon, tab or space.",
                "separator",
            )
        votes = Counter(separator_of(self.lines[row]) for row in self.sample_rows)
        if votes[WHITESPACE] < 2 * (votes.total() - votes[WHITESPACE]):
            del votes[WHITESPACE]
        likeliest = max("\t;|, ", key=votes.__getitem__)
        self.separator = "\t" if page else chosen or likeliest

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def sample_rows(self) -> range:
        """Some rows from all over, the last among them."""
        return range(len(self) - 1, -1, -max(len(self) // 40, 1))

    @property
    def head_rows(self) -> range:
        return range(min(len(self), _HEAD_ROWS))

    def cells(self, row: int) -> list[str]:
        """Return a row's trimmed cells up to the last that is filled; none past the end."""
        cells = self.split(self.lines[row]) if 0 <= row < len(self) else []
        while cells and not cells[-1]:
            cells.pop()
        return cells

    def unmerged_cells(self, row: int) -> list[str]:
        """Return a row's cells, with a cell that is merged down several rows in each of them."""
        cells = self.cells(row)
        for column, first in self._merged.get(self.line_numbers[row], {}).items():
            top = bisect_left(self.line_numbers, first)
            if self.line_numbers[top] == first and (above := self.cells(top)[column : column + 1]):
                cells += [""] * (column + 1 - len(cells))
                cells[column] = above[0]
        return cells

    def split(self, line: str) -> list[str]:
        if self.separator == WHITESPACE:
            cells = [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', line)]
        elif '"' in line:
            try:
                cells = next(csv.reader([line], delimiter=self.separator, skipinitialspace=True))
            except csv.Error as error:
                raise self.source.error("has a cell too long to be part of a table.") from error
        else:
            cells = line.split(self.separator)
        return [cell.strip().strip("\u200b\ufeff")[:_LONGEST_CELL] for cell in cells]

    def find(self, pattern: str, rows: int = _HEAD_ROWS) -> int | None:
        """Return the first of the top rows that starts with the pattern, in any letter case."""
        search = re.compile(rf'[\s,;|"]*+(?:{pattern})', re.IGNORECASE).match
        return next((row for row in self.head_rows[:rows] if search(self.lines[row])), None)

    def field(self, key: str, rows: int = _HEAD_ROWS) -> str:
        """Return the value of a header line such as "key: value" or "key<tab>value"."""
        if (row := self.find(rf"(?:{key})(?!\w)", rows)) is None:
            return ""
        line = (" " if self.separator == WHITESPACE else "\t").join(self.cells(row))
        return re.sub(rf"(?i)^\s*(?:{key})[\s:=]*", "", line, count=1).partition("\t")[0]

    def field_number(self, key: str, rows: int = _HEAD_ROWS) -> float | None:
        """Return the positive number of a header line, such as a rate or a count."""
        found = re.match(r"\d[\d.,]*(?:e[+-]?\d+)?", self.field(key, rows), re.IGNORECASE)
        return self.positive(found[0].rstrip(".,")) if found else None

    def positive(self, cell: str) -> float | None:
        value = to_number(cell, self.decimal)
        return value if value > 0 else None

    @cached_property
    def decimal(self) -> str:
        """The decimal mark of the sheet as a whole."""
        if self.source.options.decimal and not self.in_workbook:
            return self.source.options.decimal
        marks = [decimal_marks(self.cells(row)[:40]) for row in self.sample_rows]
        votes = Counter(mark for sure, _ in marks for mark in sure)
        if self.separator == ";":
            # Spreadsheets write semicolons where the comma is the decimal mark.
            votes[","] += sum("," in doubtful for _, doubtful in marks)
        return "," if votes[","] > votes["."] else "."

    @property
    def simulated(self) -> bool:
        return any("simulated by gaitdash" in line.lower() for line in self.lines[:30])

    def place(self, row: int) -> str:
        """Return "line 12" or "row 12", as an editor or a spreadsheet counts."""
        return self.places([row])

    def places(self, rows: Iterable[int]) -> str:
        """Return "lines 3, 7 and 12"."""
        numbers = [f"{self.line_numbers[row]:,}" for row in sorted(set(rows))]
        noun = ("row" if self.in_workbook else "line") + "s" * (len(numbers) > 1)
        return f"{noun} {listed(numbers, 20)}"

    def no_data(self) -> ReadError:
        return NoSamples(
            f"{self.source.name} has no rows of numbers: it is cut off, or is not a recording. "
            "Export it again."
        )


def separator_of(line: str) -> str:
    """Return what one line suggests. Commas come last, since they may be decimal marks."""
    bare = _QUOTED.sub("q", line[:2000]).strip(" ")
    for separator in "\t;|":
        if separator in (bare.rstrip() if "," in bare else bare):
            return separator
    spaced_numbers = re.fullmatch(r"[-+\deE,]*\d( +[-+]?\d+(,\d+)?([eE][-+]?\d+)?)+", bare)
    return "," if "," in bare and not spaced_numbers else WHITESPACE


def _join_quoted(lines: list[str]) -> None:
    """Put a quoted cell that spans lines on the first of them, and blank the rest."""
    for row, line in enumerate(lines):
        if line.count('"') % 2 and _OPEN_QUOTE.search(line[-2000:]):
            following = lines[row + 1 : row + 20]
            span = next((n for n, later in enumerate(following, 1) if later.count('"') % 2), 0)
            lines[row : row + span + 1] = [" ".join([line, *following[:span]])] + [""] * span
