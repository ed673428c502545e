"""The rows of a study table, and the faults among them."""

import math
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath

from gaitdash.errors import GaitdashError
from gaitdash.readers.study.columns import Columns
from gaitdash.readers.study.measures import measured
from gaitdash.readers.text.cells import MISSING, to_number
from gaitdash.readers.text.header import padded
from gaitdash.recording.corrections import PLAUSIBLE, Given

_TEXTS = ("file", "participant", "session", "trial", "condition")
_CATEGORIES = ("group", "sex")


@dataclass(frozen=True)
class StudyRow:
    """`row` is its number in a spreadsheet. Group, sex and date are among the `covariates`.

    `sheet` is the title of its sheet, where the table has several.
    """

    row: int
    file: str
    participant: str
    session: str = ""
    trial: str = ""
    condition: str = ""
    given: Given = field(default_factory=Given)
    covariates: Mapping[str, str | float] = field(default_factory=dict)
    sheet: str = ""

    @property
    def place(self) -> str:
        return f"row {self.row}" + (f' of sheet "{self.sheet}"' if self.sheet else "")


Faults = list[tuple[StudyRow, str]]


def read_rows(columns: Columns, sheet: str = "") -> tuple[list[StudyRow], Faults]:
    """Return the sound rows, and what is wrong with each of the others."""
    numeric = list(map(columns.is_numeric, range(len(columns.headings))))
    rows, faults, unused = [], [], list[str]()
    for number, cells in columns.lines.items():
        blank, slips = StudyRow(number, "", "", sheet=sheet), list[str]()
        try:
            rows.append(_row(blank, columns, cells, numeric, slips))
        except GaitdashError as error:
            faults.append((blank, str(error)))
        unused += [f"in {blank.place} that was not used: {slip}" for slip in slips]
    for text in unused[:5]:
        columns.sheet.source.note(f"has a value {text}", "warning")
    if unused[5:]:
        columns.sheet.source.note(f"has more such values: {len(unused) - 5}.", "warning")
    return rows, faults


def _row(
    blank: StudyRow, columns: Columns, cells: list[str], numeric: list[bool], slips: list[str]
) -> StudyRow:
    if len(cells) > len(columns.headings):
        raise GaitdashError(
            "It has more cells than the header. Put text that holds the separator in "
            "quotes, and check the decimal mark."
        )
    texts = dict.fromkeys(_TEXTS, "")
    given: dict[str, float] = {}
    covariates: dict[str, str | float] = {}
    for column, cell, is_numeric in zip(
        columns.headings, padded(cells, len(numeric)), numeric, strict=True
    ):
        role = column.role
        cell = cell if role == "file" else unicodedata.normalize("NFC", cell)
        if role in _TEXTS[:2] and not cell:
            raise GaitdashError(f"The {role} is empty. Every row needs a file and a participant.")
        if role in _TEXTS:
            texts[role] = cell
        elif role in _CATEGORIES and (value := _covariate(cell, False, "")) is not None:
            covariates[role] = value
        elif role in PLAUSIBLE and cell not in MISSING:
            try:
                number = measured(column, cell, columns.decimal)
            except GaitdashError as error:
                if column.standard:
                    raise
                slips.append(str(error))
            else:
                given[role] = number if column.standard == role else given.get(role, number)
        # A column under an alias can be asked for by the lab's own name too.
        kept = column.text and not column.standard and role not in _TEXTS[:2]
        if kept and (value := _covariate(cell, is_numeric, columns.decimal)) is not None:
            covariates[column.text] = value
    file, participant, session, trial, condition = texts.values()
    return StudyRow(
        blank.row, file, participant, session, trial, condition, Given(**given), covariates,
        blank.sheet,
    )  # fmt: skip


def _covariate(cell: str, is_numeric: bool, decimal: str) -> str | float | None:
    """A "None" or "-" may be the name of a group; among numbers it is a missing value."""
    if is_numeric:
        return value if math.isfinite(value := to_number(cell, decimal)) else None
    return None if cell.upper() in ("", "NA", "N/A", "#N/A", "NAN") else cell


def folded(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split()).rstrip(".")


def file_key(name: str) -> str:
    return str(PurePosixPath(name.replace("\\", "/")))


def with_usual_spellings(rows: Sequence[StudyRow]) -> list[StudyRow]:
    """Give "Control" and "control" the commoner spelling, so that they stay one group."""

    def usual(texts: list[str]) -> list[str]:
        commonest = {folded(text): text for text, _ in reversed(Counter(texts).most_common())}
        return [commonest[folded(text)] for text in texts]

    sessions, conditions = usual([r.session for r in rows]), usual([r.condition for r in rows])
    kinds = {key: usual([str(r.covariates.get(key, "")) for r in rows]) for key in _CATEGORIES}
    return [
        replace(
            row,
            session=sessions[index],
            condition=conditions[index],
            covariates={k: kinds[k][index] if k in kinds else v for k, v in row.covariates.items()},
        )
        for index, row in enumerate(rows)
    ]


def clashes(rows: Sequence[StudyRow]) -> Faults:
    """Find files that are listed twice, and people whose name is spelled in two ways.

    One person's file may serve several of their sessions, as a static trial does.
    """
    faults = []
    by_file: dict[str, list[StudyRow]] = {}
    people: dict[str, StudyRow] = {}
    for row in rows:
        earlier = by_file.setdefault(file_key(row.file), [])
        twin = next(
            (o for o in earlier if o.participant != row.participant or o.session == row.session),
            None,
        )
        if twin:
            faults.append(
                (row, f"{row.file} is already listed in {twin.place}. Remove one of them.")
            )
            continue
        earlier.append(row)
        first = people.setdefault(folded(row.participant), row)
        if first.participant != row.participant:
            text = (
                f'The participant "{row.participant}" is spelled "{first.participant}" in '
                f"{first.place}. Use one spelling, or tell the two people apart."
            )
            faults.append((row, text))
    return faults
