"""Study tables as labs keep them."""

import io
from datetime import datetime

import openpyxl
import pytest

from gaitdash.errors import ReadError
from gaitdash.readers.study_table import is_study_table, read_study_table
from gaitdash.recording.corrections import Given
from tests.readers.test_tables import workbook


@pytest.fixture
def study(save):
    """Return a table's rows, and its notes as one text."""

    def read(content):
        notes = []
        rows = read_study_table(path := save(content), notes=notes)
        assert is_study_table(path)
        return rows, "\n".join(f"{note.level}: {note.text}" for note in notes)

    return read


def saved(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        ("File;Patient ID;Visit;Body weight (kg);Height [cm];Age (yrs);Gender", "utf-8"),
        ("FILE NAME;ID;TIMEPOINT;MASS;HEIGHT;AGE;SEX", "utf-16"),
        ("Datei;Proband;Termin;Körpergewicht in kg;Größe (cm);Alter;Geschlecht", "cp1252"),
        ("Datei;Pat.-Nr.;Besuch;Körpergewicht;Körpergröße;Alter (Jahre);Geschlecht", "cp850"),
        ("Dateiname;Patient;Sitzung;Gewicht;Koerpergroesse;Alter;Geschlecht", "utf-8"),
        ("Fichier;N° patient;Séance;Poids (kg);Taille (cm);Âge (ans);Sexe", "cp1252"),
        ("Nom du fichier;Sujet;Séance;Masse;Taille;Âge;Sexe", "mac_roman"),
        ("Archivo;Paciente;Sesión;Peso (kg);Estatura;Edad (años);Género", "utf-8"),
        ("Bestand;Patiëntnummer;Bezoek;Gewicht;Lengte (cm);Leeftijd (jaar);Geslacht", "utf-8"),
    ],
)
def test_usual_headings(study, header, encoding):
    text = f"{header}\na.c3d;007;pre;69,5;172;31;F\n"
    text = text.replace("\n", "\r") if encoding == "mac_roman" else text
    (row,), notes = study(text.encode(encoding))
    assert (row.file, row.participant, row.session) == ("a.c3d", "007", "pre")
    assert row.given == Given(mass_kg=69.5, height_m=1.72, age_years=31)
    assert row.covariates["sex"] == "F" and "007" not in row.covariates.values()
    assert "not understood" not in notes


@pytest.mark.parametrize(
    ("heading", "cell", "name", "value"),
    [
        ("Body mass [lb]", "154", "mass_kg", 69.853),
        ("Weight", "154 lbs", "mass_kg", 69.853),
        ("Weight (N)", "686.7", "mass_kg", 70),
        ("Height (in)", "70", "height_m", 1.778),
        ("Height", "5'10", "height_m", 1.778),
        ("Beinlänge", "905", "leg_length_m", 0.905),
        ("Vitesse (km/h)", "4.5", "speed_m_s", 1.25),
        ("Speed, mph", "3", "speed_m_s", 1.341),
        ("Edad (meses)", "18", "age_years", 1.5),
    ],
)
def test_units_are_converted(study, heading, cell, name, value):
    (row,), _ = study(f"file;participant;{heading}\na.c3d;A;{cell}\n")
    assert getattr(row.given, name) == pytest.approx(value, abs=1e-3)


def test_a_row_of_units_wins_and_an_unknown_unit_is_refused(study):
    text = "file,participant,Weight,speed_m_s\n,,[lb],km/h\na.c3d,A,100,9\n"
    (row,), notes = study(text)
    assert (row.given.mass_kg, row.given.speed_m_s) == pytest.approx((45.359237, 2.5))
    assert "warning" in notes and "km/h" in notes
    with pytest.raises(ReadError, match="knots"):
        study(text.replace("km/h", "knots"))


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Weight", ["154", "181"]),
        ("Weight (kg) carried", ["5", "5"]),
        ("Body weight (kg)", ["5", "10"]),
        ("Height", ["68", "68"]),
        ("Speed", ["4.5", "5"]),
        ("Speed", ["1", "2"]),
        ("Speed", ["slow", "fast"]),
        ("Age", ["young", "young"]),
        ("Weight (%)", ["80", "80"]),
    ],
)
def test_a_doubtful_measure_stays_a_covariate_and_is_named(study, heading, cells):
    rows, notes = study(f"file,participant,{heading}\na.c3d,A,{cells[0]}\nb.c3d,A,{cells[1]}\n")
    assert all(row.given == Given() and heading in row.covariates for row in rows)
    assert f'"{heading}"' in notes


def test_an_assumed_unit_is_a_warning_and_months_do_not_pass_for_years(study):
    (row,), notes = study("file,participant,Mass,Age\na.c3d,A,11.5,18\n")
    assert row.given == Given(mass_kg=11.5)
    warnings = [line for line in notes.splitlines() if line.startswith("warning")]
    assert '"Mass" (kg)' in warnings[0] and '"Age"' in warnings[1]


def test_standard_headings_keep_their_meaning_and_aliases_their_names(study):
    (row,), notes = study(
        "ID,file,participant,Subject,session,Visit,Age,Weight,mass_kg,Trial no,GMFCS\n"
        "004,a.c3d,A,x,s1,2,31,80,69,1,II\n"
    )
    assert (row.participant, row.session, row.trial) == ("A", "s1", "")
    assert row.given == Given(mass_kg=69, age_years=31)
    assert row.covariates == {
        "ID": "004",
        "Subject": "x",
        "Visit": 2,
        "Age": 31,
        "Weight": 80,
        "Trial no": 1,
        "GMFCS": "II",
    }
    assert '"GMFCS"' in notes.partition("not understood")[2]


def test_a_patient_column_of_yes_and_no_names_nobody(study):
    rows, _ = study("File,ID,Patient\na.c3d,A,yes\nb.c3d,B,yes\nc.c3d,C,no\n")
    assert [row.participant for row in rows] == ["A", "B", "C"]


def test_dates_tell_visits_apart_and_an_ambiguous_one_is_told(study):
    text = "file,participant,Datum\na.c3d,A,05/01/2026\nb.c3d,A,{}/06/2026\n"
    rows, notes = study(text.format(13))
    assert [row.session for row in rows] == ["2026-01-05", "2026-06-13"]
    assert "warning" not in notes
    rows, notes = study(text.format(12))
    assert rows[0].session != rows[1].session and "5 January 2026 or 1 May 2026" in notes


def test_a_row_of_means_is_left_out(study):
    rows, notes = study("file,participant,mass_kg\na.c3d,A,60\nb.c3d,Max,80\nMean,,70\n")
    assert len(rows) == 2 and "left out: 4" in notes


def test_unknown_headings_are_listed_in_the_refusal(save):
    with pytest.raises(ReadError, match=r'no "participant" column.*"Henkilö"'):
        read_study_table(save("file,Henkilö\na.c3d,A\n"))


def test_events_with_a_file_and_an_id_are_no_study(save, load):
    text = "file,ID,side,event,time_s\n" + "".join(f"a.c3d,A,L,HS,{n}.1\n" for n in range(4))
    assert not is_study_table(save(text)) and len(load(text).events) == 4


def test_a_workbooks_cells_are_read_as_shown(study):
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.append(["File", "ID", "Visit", "Date"])
    sheet.append(["a.c3d", 1, "pre", datetime(2026, 1, 5)])
    sheet.append(["b.c3d"])
    sheet.append(["c.c3d", 2, "pre", datetime(2026, 1, 6, 9, 30)])
    sheet["B2"].number_format, sheet["B4"].number_format = "000", '"P"00'
    for cells in ("B2:B3", "C2:C3"):
        sheet.merge_cells(cells)
    rows, notes = study(saved(book))
    assert [(r.participant, r.session) for r in rows] == [("001", "pre")] * 2 + [("P02", "pre")]
    assert rows[0].covariates["Date"] == "2026-01-05" and "warning" not in notes


def test_every_sheet_is_read_or_named(study):
    first = [["file", "participant"], ["a.c3d", "A"]]
    people = [["Patient", "Name", "Weight (lb)"], ["A", "Anna", 100], ["B", "Ben", 200]]
    more = [["Datei", "Proband"], ["b.c3d", "B"]]
    unfinished = [["file", "participant"], ["c.c3d"]]
    rows, notes = study(workbook([["Notes"]], people, first, more, first, unfinished))
    assert [(row.file, round(row.given.mass_kg)) for row in rows] == [("a.c3d", 45), ("b.c3d", 91)]
    assert "Anna" not in str(rows)
    assert all(f'"Sheet{number}"' in notes for number in range(1, 7))


def test_a_sheet_for_each_visit_is_not_pooled(study):
    sheets = ([["file", "participant"], [name, "A"]] for name in ("a.c3d", "b.c3d"))
    rows, _ = study(workbook(*sheets))
    assert [row.session for row in rows] == ["Sheet1", "Sheet2"]
