from datetime import date, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.utils.datetime import to_excel

from gaitdash.readers.study.dates import DateColumn, doubts_text

DAYS = st.dates(date(1971, 1, 1), date(2068, 1, 1))
QUICK = settings(max_examples=150, derandomize=True, deadline=None)


def read(cell, *others):
    return DateColumn([cell, *others]).readings(cell)


@pytest.mark.parametrize(
    "cell",
    [
        "2026-03-02",
        "2026/3/2",
        "20260302",
        "2.3.2026",
        "02.03.26",
        "2. 3. 2026",
        "2 March 2026",
        "March 2nd, 2026",
        "02-Mar-26",
        "02MAR2026",
        "2026-Mar-02",
        "Mon, 2 Mar 2026",
        "Montag, 2. März 2026",
        "2. Mrz. 2026",
        "lundi 2 mars 2026",
        "2 de marzo de 2026",
        "2 mrt 2026",
        "2 maart 2026",
        "46083",
    ],
)
def test_spellings_of_one_day(cell):
    assert read(cell) == [datetime(2026, 3, 2)]


@pytest.mark.parametrize(
    "cell",
    [
        "2026-08-01T14:30:00Z",
        "2026-08-01 14:30:00.250+02:00",
        "1.8.26 14:30",
        "Aug 1, 2026 2:30 PM",
        "1er août 2026 à 14h30",
        "Sat Aug  1 14:30:00 2026",
        "1 ago. 2026, 2:30 p. m.",
    ],
)
def test_spellings_with_a_time(cell):
    assert read(cell) == [datetime(2026, 8, 1, 14, 30)]


@pytest.mark.parametrize("cell", ["June 2026", "2026", "31.02.2026", "1 jui 2026", "soon", 12.0])
def test_what_is_no_date(cell):
    assert "is not a date" in doubts_text([cell])


def test_a_column_that_mixes_both_orders_settles_nothing():
    assert len(read("03/04/2026", "25/01/2026", "01/25/2026")) == 2
    assert len(read("03/04/2026", "25.01.2026")) == 2
    assert len(read("13-06-26")) == 2


@QUICK
@given(DAYS, st.sampled_from(["%Y-%m-%d", "%d.%m.%Y", "%d %b %Y", "%B %d, %Y", "%d-%b-%y", ""]))
def test_any_day_reads_back(day, form):
    cell = day.strftime(form) if form else float(to_excel(day))
    assert [moment.date() for moment in read(cell)] == [day]


@QUICK
@given(
    st.lists(DAYS, min_size=1, max_size=4), st.sampled_from(["%d/%m/%Y", "%m/%d/%y", "%d-%m-%Y"])
)
def test_slashed_dates_are_right_or_in_doubt(days, form):
    cells = [day.strftime(form) for day in days]
    settled = any(day.day > 12 for day in days)
    for day, cell in zip(days, cells, strict=True):
        found = [moment.date() for moment in read(cell, *cells)]
        assert day in found and (len(found) == 1) == (settled or day.day == day.month)


@QUICK
@given(st.text("0123456789 ./-:,hTmarpZ٣²", max_size=24) | st.floats())
def test_no_cell_breaks_the_reading(cell):
    assert bool(doubts_text([cell])) == (len(read(cell)) != 1)
