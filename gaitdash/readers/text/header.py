"""Where a table's numbers start and end, and what its columns are called."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from gaitdash.readers.aliases import aliases, any_of, plain
from gaitdash.readers.text.cells import MISSING, is_text
from gaitdash.readers.text.sheet import WHITESPACE, Sheet
from gaitdash.readers.units import is_unit

_SUMMARY = re.compile(any_of(aliases("summaries")["labels"]))


@dataclass(frozen=True)
class Header:
    """The rows above `top` are titles. `labels` is empty where there is no header."""

    top: int
    start: int
    stop: int
    labels: list[str]
    units: list[str]


def padded(cells: list[str], width: int) -> list[str]:
    return (cells + [""] * width)[:width]


def carried(cells: list[str], width: int) -> list[str]:
    """Repeat each name over the empty cells that follow it."""
    names = padded(cells, width)
    for index in range(1, width):
        names[index] = names[index] or names[index - 1]
    return names


def data_rows(sheet: Sheet, first: int = 0) -> tuple[int, int]:
    """Return the first row of numbers and the row after the last.

    Rows of numbers are those with text only in the columns where the table's body has it.
    """
    body = [sheet.cells(row) for row in range(len(sheet) - 1, first - 1, -1)[:30]]
    body = [cells for cells in body if _numbers(cells) >= min(max(sum(map(is_text, cells)), 1), 2)]
    wordy = Counter(index for cells in body for index, cell in enumerate(cells) if is_text(cell))
    opening = Counter(next(i for i, cell in enumerate(cells) if cell) for cells in body)
    lead = opening.most_common(1)[0][0] if opening else 0
    words_lead = 2 * wordy[lead] > len(body)

    def is_data(row: int) -> bool:
        cells = sheet.cells(row)
        words = sum(map(is_text, cells))
        if not words_lead and is_text(padded(cells, lead + 1)[lead]):
            return False
        if words > len(wordy) and _is_counting(cells):
            return False
        return _numbers(cells) > 0 and words <= max(len(wordy), (_numbers(cells) + 1) // 2, 2)

    top = range(first, min(first + len(sheet.head_rows), len(sheet)))
    starts = (row for row in top if all(map(is_data, range(row, min(row + 3, len(sheet))))))
    start = next(starts, None)
    if start is None:
        start = next((row for row in top if is_data(row) and len(sheet.cells(row)) > 1), None)
    if start is None:
        raise sheet.no_data()
    # Damaged rows among the first must not be taken for the header, which is then above them.
    width = max(len(sheet.cells(start)), 2)
    for row in range(start - 1, max(start - 6, first - 1), -1):
        cells = sheet.cells(row)
        if not _numbers(cells):
            if len(cells) >= width:
                start = row + 1
            break
        if not is_data(row) and (len(cells) < width or _is_counting(cells)):
            break
    stop = len(sheet)
    while stop > start + 1 and not is_data(stop - 1) and any(map(is_text, sheet.cells(stop - 1))):
        stop -= 1
    return start, stop


def is_summary(cells: list[str]) -> bool:
    """Tell a row such as "Mean, , 72.5", which has no text but its label."""
    words = [plain(cell).rstrip(":. ") for cell in cells if is_text(cell)]
    return len(words) == 1 and bool(_SUMMARY.fullmatch(words[0]))


def note_footer(sheet: Sheet, stop: int) -> None:
    if stop < len(sheet):
        sheet.source.note(
            f"has text below its table, from {sheet.place(stop)}, which was left out."
        )


def note_text_columns(sheet: Sheet, indices: list[int]) -> None:
    if indices:
        numbers = ", ".join(str(index + 1) for index in indices)
        sheet.source.note(f"has columns of text, which were left out: {numbers}.")


def find_header(sheet: Sheet, first: int = 0) -> Header:
    """Find names, units, and marker names that stand above a row of X, Y, Z."""
    start, stop = data_rows(sheet, first)
    row, units = start - 1, list[str]()
    if (
        row > first
        and _is_units(sheet.cells(row))
        and len(sheet.cells(row - 1)) >= len(sheet.cells(row)) - 2
    ):
        row, units = row - 1, [cell.strip("[]() ") for cell in sheet.cells(row)]
    labels = sheet.cells(row) if row >= first else []
    if sheet.separator == WHITESPACE:
        labels = _rejoined(labels)
        if labels and all(len(sheet.cells(r)) == 1 for r in range(start, stop)[:20]):
            labels = [" ".join(labels)]
    if labels and labels[0].startswith(("#", "%", "//")) and len(labels[0]) > 1:
        labels[0] = labels[0].lstrip("#%/ ")
    if len(labels) < 2 < len(sheet.cells(start)):
        return Header(start, start, stop, [], [])
    axes = [index for index, label in enumerate(labels) if label.lower() in ("x", "y", "z")]
    # Visual3D heads its first column ITEM, and calls the only component of a channel X.
    scalars = labels[:1] == ["ITEM"] and set(labels[1:]) == {"X"}
    if (len(axes) >= 3 or scalars) and row > first:
        above = {
            r: padded(sheet.cells(r), len(labels))
            for r in range(row - 1, max(row - 5, first) - 1, -1)
        }
        named = [r for r, cells in above.items() if all(is_text(cells[i]) for i in axes[::3])]
        if named and (len(axes) > 3 or labels[0] == "ITEM" or named[0] == row - 1):
            varied = max(named, key=lambda r: len({above[r][index] for index in axes}))
            row = row - 3 if labels[0] == "ITEM" and row - 3 in named else varied
            names = carried(above[row], len(labels))
            labels = [
                names[index] + ("" if scalars else f" {label}")
                if index in axes
                else label or above[row][index]
                for index, label in enumerate(labels)
            ]
    return Header(max(row, first), start, stop, labels, padded(units, len(labels)))


def _numbers(cells: list[str]) -> int:
    return sum(cell not in MISSING and not is_text(cell) for cell in cells)


def _is_counting(cells: list[str]) -> bool:
    """Tell a header that numbers its channels, such as time, 1, 2, 3."""
    return (
        all(int(b) == int(a) + 1 for a, b in pairwise(c for c in cells if c.isdecimal()))
        and sum(map(str.isdecimal, cells)) == _numbers(cells) > 1
    )


def _is_units(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return sum(map(is_unit, filled)) > 0.7 * len(filled)


def _rejoined(words: list[str]) -> list[str]:
    """Splitting at spaces parts "Fz [N]" from its unit, and a comment sign from the first name."""
    labels: list[str] = []
    for word in words[1:] if words[:1] in (["#"], ["%"], ["//"]) else words:
        if labels and word.startswith(("[", "(")):
            labels[-1] += f" {word}"
        else:
            labels.append(word)
    return labels
