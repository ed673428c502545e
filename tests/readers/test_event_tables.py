"""Event tables in other languages, what goes unused in them, and workbooks of several sheets."""

import io

import openpyxl
import pytest

from gaitdash.errors import ReadError
from tests.readers.test_tables import workbook

EVENTS = [(1.12, "left", "contact"), (1.25, "right", "off"), (1.68, "right", "contact")]


def events(recording):
    return [(round(event.time_s, 6), event.side, event.kind) for event in recording.events]


def notes(recording):
    return " ".join(note.text for note in recording.notes)


@pytest.mark.parametrize(
    "words",
    [
        "Seite|Ereignis|Zeitpunkt (Sek)|links|rechts|Fersenaufsatz|Zehenablösung",
        "Côté|Événement|Temps (s)|G|D|Contact talon|Décollement des orteils",
        "Lado|Evento|Tiempo en segundos|Izquierdo|Derecho|Contacto inicial|Despegue",
        "Zijde|Gebeurtenis|Tijd [s]|Links|Rechts|Hielcontact|Teenafzet",
        "Which|What|Time|Left|Right|Heel strike|Toe off",
    ],
)
def test_languages(load, words):
    *header, left, right, contact, off = words.split("|")
    text = f"{left};{contact};1,12\n{right};{off};1,25\n{right};{contact};1,68\n"
    assert events(load(f"{';'.join(header)}\n{text}".encode("cp1252"))) == EVENTS


@pytest.mark.parametrize(
    "text",
    [
        "Puoli;Tapahtuma;Aika\nvasen;kantaisku;1,12\noikea;varvas;1,25\noikea;kantaisku;1,68\n",
        "Puoli;Tapahtuma;Time\nvasen;kantaisku;1,12\noikea;varvas;1,25\noikea;kantaisku;1,68\n",
        "Tapahtuma;Aika\nkantaisku;1,12\nvarvas;1,25\nkantaisku;1,68\n",
        "event,when\nLHS,1.12\nRTO,1.25\nRHS,1.68\n",
        "side,event,when,frame no.x\nleft,contact,1.12,113\nright,off,1.25,126\n",
    ],
)
def test_unknown_headings_are_the_message(load, text):
    with pytest.raises(ReadError, match="headings on line 1") as refusal:
        load(text)
    assert "cut off" not in str(refusal.value)


def test_unused_rows_and_columns_are_named(load):
    recording = load(
        "side,event,time\nleft,HS,1120 ms\nboth,Start,1 ms\nright,TO,1250 ms\n"
        "left,Heel Off,1500 ms\nright,HS,1680 ms\nleft,TO,\nMean,,1110\n"
    )
    assert events(recording) == EVENTS
    assert all(part in notes(recording) for part in ("lines 3 and 5", "line 7", "line 8"))
    assert '3 ("LHO")' in notes(load("LHS,RTO,LHO\n1.12,1.25,1.5\n2.2,2.4,2.6\n"))


def test_unused_parts_of_a_nexus_export_are_named(load):
    frames = "".join(f"{n},0,1,2,{n}\n" for n in range(1, 200))
    recording = load(
        "Gait Cycle Parameters\n100\nSubject,Context,Name,Value,Units\nA,Left,Cadence,110,\n\n"
        "Events\n100\nSubject,Context,Name,Time (s),Description\nA,Left,Foot Strike,1.12,\n"
        "A,General,Event,1.2,\nA,Left,Foot Off,9.5,\n\n"
        f"Trajectories\n100\n,,A:LHEE,,\nFrame,Sub Frame,X,Y,Z\n,,mm,mm,mm\n{frames}"
    )
    assert events(recording) == EVENTS[:1]
    assert "lines 10 and 11" in notes(recording) and "gait cycle parameters" in notes(recording)


def test_the_state_of_each_sample_is_no_list_of_events(load):
    rows = "".join(f"{n / 20},{n},{('contact', 'off')[n // 10 % 2]}\n" for n in range(60))
    recording = load(f"time,Fz,phase\n{rows}")
    assert len(recording.channels) == 1 and not recording.events


def signals(labels, rate_hz, start_s=1.0, seconds=2):
    times = (start_s + n / rate_hz for n in range(seconds * rate_hz))
    return [["time_s", *labels], *([t, *[t] * len(labels)] for t in times)]


LISTED = [["time_s", "side", "event"], *map(list, EVENTS)]


def test_the_sheets_of_one_trial_are_joined_on_one_clock(load):
    markers, force = signals(["heel_x", "heel_y", "heel_z"], 50), signals(["Fz"], 200, 1.1)
    recording = load(workbook([["Notes"], ["none"]], LISTED, markers, force))
    (heel,), (fz,) = recording.points, recording.channels
    assert recording.clock_start_s == pytest.approx(1)
    assert heel.signal.times_s + 1 == pytest.approx(heel.signal.values[:, 0])
    assert fz.signal.times_s + 1 == pytest.approx(fz.signal.values)
    assert events(recording) == [(round(t - 1, 6), side, kind) for t, side, kind in EVENTS]
    assert "Sheets 3, 4 and 5" in notes(recording) and "sheet 2" in notes(recording)


@pytest.mark.parametrize("other", [signals(["Fz"], 50), signals(["EMG"], 10, seconds=9)])
def test_the_sheets_of_other_trials_are_left_out_with_a_warning(load, other):
    recording = load(workbook(signals(["Fz"], 100), other))
    assert [len(channel.signal) for channel in recording.channels] == [200]
    assert [note.level for note in recording.notes if ": 3." in note.text] == ["warning"]


def test_events_are_found_behind_a_longer_sheet_and_take_its_side(load):
    book = openpyxl.Workbook()
    for _ in range(20):
        book.active.append(["A line of the protocol"])
    for title, side in (("Links", "left"), ("Right foot", "right")):
        sheet = book.create_sheet(title)
        for row in [["event", "time_s"], *([k, t] for t, s, k in EVENTS if s == side)]:
            sheet.append(row)
    book.save(file := io.BytesIO())
    assert events(load(file.getvalue())) == EVENTS
