"""A workbook's sheet of participants, which describes the people of its sheet of files."""

from dataclasses import replace

from gaitdash.errors import ReadError
from gaitdash.readers.study.columns import Columns
from gaitdash.readers.study.headings import heading
from gaitdash.readers.study.rows import StudyRow, folded, read_rows
from gaitdash.readers.text.sheet import Sheet
from gaitdash.wording import listed

_OF_A_PERSON = ("mass_kg", "height_m", "leg_length_m", "age_years", "group", "sex")


def with_people(rows: list[StudyRow], sheet: Sheet) -> list[StudyRow] | None:
    """Fill in what the rows lack from the sheet, or return None if it is no list of these people.

    Only body measures, group, sex and a session's date are taken: such a sheet often holds names
    and addresses too.
    """
    source = sheet.source
    top = next((row for row in sheet.head_rows[:30] if _heads_people(sheet.cells(row))), None)
    if top is None:
        return None
    try:
        columns = Columns(sheet, top)
    except ReadError as error:
        source.note(str(error).removeprefix(f"{source.name} "), "warning")
        return None
    by_session = columns.index("session") is not None
    wanted = ("participant", "session", *_OF_A_PERSON, *["date"] * by_session)
    columns.keep(wanted)
    people, faults = read_rows(columns, sheet.title)

    def key(row: StudyRow) -> tuple[str, str]:
        return folded(row.participant), folded(row.session) if by_session else ""

    known = {key(person): person for person in people}
    if len(known) < len(people) or not any(key(row) in known for row in rows):
        return None
    columns.note_headings(f' on sheet "{sheet.title}"')
    used = [f'"{h.text}"' for h in columns.headings if h.role in wanted[2:]]
    source.note(f'has a sheet of participants, "{sheet.title}", which supplied {listed(used)}.')
    for row, fault in faults[:5]:
        source.note(f"has a participant in {row.place} that was not used: {fault}", "warning")
    if absent := dict.fromkeys(row.participant for row in rows if key(row) not in known):
        source.note(f'has no row for {listed(absent, 5)} on sheet "{sheet.title}".', "warning")
    return [
        replace(
            row,
            given=row.given.over(person.given),
            covariates={**person.covariates, **row.covariates},
        )
        if (person := known.get(key(row)))
        else row
        for row in rows
    ]


def _heads_people(cells: list[str]) -> bool:
    roles = {heading(cell).role for cell in cells[:200]}
    return "participant" in roles and "file" not in roles and bool(roles & set(_OF_A_PERSON))
