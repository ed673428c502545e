import pytest

from gaitdash.readers.event_names import event_named, side_named

NAMES = {
    ("left", "contact"): "LON|LIC|HS_L|Left Heel Strike|eLHS|L_touchdown|Left Foot Strike|Left-FS|"
    "Heel strike (left foot)|Fersenkontakt links|Linker Fußaufsatz|Contact talon gauche|"
    "Contacto inicial izquierdo|Hielcontact links|LT_HS",
    ("right", "off"): "ROFF|RFO|TO_R|eRTO|right liftoff|Right Foot Toe Off|RTO2|Bob:RTO|"
    "Zehenablösung rechts|ZEHENABLOESUNG RE|Décollement des orteils droit|"
    "Despegue pie derecho|Teenafzet rechts",
    ("", "contact"): "IC|touchdown|Foot Strike1|Initial Contact|Attaque du talon|Choque de talón",
    ("", "off"): "TO|FO|liftoff|Toe-off|Zehenablosung|Lever du pied|Despegue|Teen los",
    None: "Heel Off|LHO|Fersenablösung|Décollement du talon|Despegue del talón|Hiel los|Event|"
    "Opposite Toe Off|Mid Stance|Kontaktzeit|offset|Left|General|LTOE|RHEE|",
}


@pytest.mark.parametrize(
    ("label", "meaning"), [(n, meaning) for meaning, ns in NAMES.items() for n in ns.split("|")]
)
def test_event_names(label, meaning):
    assert event_named(label) == meaning


def test_side_words():
    assert set(map(side_named, ["L", "Links", "pied gauche", "Izquierda", "linkervoet"])) == {
        "left"
    }
    assert set(map(side_named, ["R", "right leg", "Rechts", "Droite", "derecho"])) == {"right"}
    assert set(map(side_named, ["General", "G", "foot", ""])) == {""}


@pytest.mark.parametrize(("other", "kind"), [("IC", "off"), ("FO", "contact")])
def test_fc_is_the_final_contact_beside_an_initial_one(load, other, kind):
    events = load(f"side,event,time_s\nleft,{other},1.1\nleft,FC,1.7\n").events
    assert events[1].kind == kind


def test_unused_labels_are_quoted_unless_they_could_name_someone(load):
    text = "event,time_s\nLHS,1.1\nHeel Off,1.5\nAnna Meier trips,1.6\nstart 1980-02-03,1.7\n"
    notes = " ".join(note.text for note in load(text).notes)
    assert '"Heel Off"' in notes and "Meier" not in notes and "1980" not in notes
