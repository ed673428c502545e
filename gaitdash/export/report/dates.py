"""When a visit took place, as far as its covariates say."""

from gaitdash.pipeline.specs import SessionSpec
from gaitdash.readers.study.dates import Cell, DateColumn, date_text
from gaitdash.readers.study.headings import date_cells


def visit_days(spec: SessionSpec) -> list[str]:
    """Return the visit's days as year-month-day. One with two readings stays as it was written."""
    cells = _cells(spec)
    column = DateColumn(cells)
    days = [
        f"{found[0]:%Y-%m-%d}" if len(found := column.readings(cell)) == 1 else str(cell)
        for cell in cells
    ]
    return sorted(set(days))


def written_dates(spec: SessionSpec) -> set[str]:
    """Return the ways in which the visit's date is likely to be written in a text."""
    cells = _cells(spec)
    found = {cell for cell in cells if isinstance(cell, str) and DateColumn([]).readings(cell)}
    for day in (day for cell in cells for day in DateColumn([]).readings(cell)):
        forms = ("%Y-%m-%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%m-%Y")
        found |= {date_text(day), *map(day.strftime, forms)}
    return found


def _cells(spec: SessionSpec) -> list[Cell]:
    return date_cells((spec.covariates, *(trial.covariates for trial in spec.trials)))
