from datetime import date

import pytest

from gaitdash.workspace import Workspace
from layouts.visit_dates import order_notes, order_text, visits_of


@pytest.fixture
def lab(tmp_path):
    with Workspace(tmp_path / "lab") as workspace:
        yield workspace


def imported(lab, folder, table):
    """Import a table of made-up files, and return the visits of its first participant."""
    (folder := folder / "study").mkdir()
    (folder / "study.csv").write_text(table)
    for line in table.splitlines()[1:]:
        (folder / line.split(",")[0]).write_text(line)
    first = lab.uploads.add(sorted(folder.iterdir())).session_ids[0]
    return visits_of(lab, lab.sessions.get(first).participant_id)


@pytest.mark.parametrize(
    ("name", "covariates", "expected"),
    [
        ("2026-03-02", {}, date(2026, 3, 2)),
        ("P14_20260302_barefoot", {}, date(2026, 3, 2)),
        ("after surgery, 2.3.2026", {}, date(2026, 3, 2)),
        ("2026-05-05", {"date": 20260302.0, "birth_date": "2001-01-01"}, date(2026, 3, 2)),
        ("pre", {"Date": "2 March 2026", "Date of birth": "2001-01-01"}, date(2026, 3, 2)),
        ("pre", {"Datum": 46083.0}, date(2026, 3, 2)),
        ("pre", {"Geburtsdatum": "2001-01-01"}, None),
        ("02/03/2026", {}, None),
        ("20261399", {}, None),
        ("2014001", {}, None),
        ("46083", {}, None),
    ],
)
def test_a_stored_visits_date_is_never_guessed(lab, name, covariates, expected):
    number = lab.sessions.create("P", name)
    lab.sessions.edit(number, None, covariates=covariates)
    session = lab.sessions.get(number)
    (visit,) = visits_of(lab, session.participant_id)
    assert visit.moment.date() == (expected or session.created.date())


def test_another_participants_row_settles_the_order_of_day_and_month(lab, tmp_path):
    table = (
        "file,participant,session,Date\na.c3d,A,post,02/06/2026\nb.c3d,A,pre,05/01/2026\n"
        "c.c3d,B,pre,25/01/2026\n"
    )
    visits = imported(lab, tmp_path, table)
    assert order_text(visits) == "Visits in order: pre (5 January 2026), then post (2 June 2026)."
    assert not order_notes(visits)


def test_ambiguous_dates_order_the_visits_if_both_readings_agree(lab, tmp_path):
    table = "file,participant,session,Date\na.c3d,A,post,06/07/2026\nb.c3d,A,pre,01/02/2026\n"
    visits = imported(lab, tmp_path, table)
    assert [visit.session.name for visit in visits] == ["pre", "post"]
    assert "pre (2 January 2026 or 1 February 2026" in order_text(visits)


def test_an_ambiguous_date_orders_nothing_and_says_so(lab, tmp_path):
    table = "file,participant,session,Date\na.c3d,A,post,02/06/2026\nb.c3d,A,pre,05/01/2026\n"
    visits = imported(lab, tmp_path, table)
    assert order_text(visits).count("no date") == 2
    assert "could be 6 February 2026 or 2 June 2026" in order_notes(visits)[0].text


def test_times_order_the_visits_of_one_day(lab, tmp_path):
    table = (
        "file,participant,Visit,Date\na.c3d,A,after,5.1.2026 14:00\nb.c3d,A,after,5.1.2026 14:05\n"
        "c.c3d,A,before,5.1.2026 9:30\n"
    )
    visits = imported(lab, tmp_path, table)
    assert [visit.session.name for visit in visits] == ["before", "after"]
    assert "at 09:30" in order_text(visits)
