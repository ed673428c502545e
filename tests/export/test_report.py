import json
import re
from pathlib import Path

import plotly.graph_objects as go
import pytest

import gaitdash
from gaitdash.export.report import report_html
from gaitdash.export.report.charts import Charts
from gaitdash.export.report.codes import Codes
from gaitdash.pipeline.cache import DiskCache
from gaitdash.pipeline.intake import source_file
from gaitdash.pipeline.specs import Problem, SessionSpec, SourceFile, TrialSpec
from gaitdash.pipeline.study import StudyRun
from gaitdash.recording.corrections import Corrections, EventEdit, Exclusion, Given, Inclusion
from gaitdash.simulate.laboratory import write_trial
from gaitdash.simulate.people import Person
from tests.export.reading import Page

AWKWARD = "=1+1 <b>x</b> </script></style> ../x"


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    for number, age in enumerate((30, 41)):
        write_trial(folder / f"{number}.c3d", Person(age, 70, 1.75), "walking", strides=5)
    (folder / "2.c3d").write_bytes(b"not a recording")
    return sorted(folder.iterdir())


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    cache = DiskCache(tmp_path_factory.mktemp("cache"))

    def finish(*specs, only=("kinematics", "stiffness"), **settings):
        run = StudyRun(specs, cache, settings, only)
        run.run()
        return run

    return finish


def trial(name, path, **fields):
    return TrialSpec(name, (source_file(path, f"{name}.c3d"),), **fields)


def test_a_visit_is_reported_with_what_was_entered_and_changed(files, finished):
    plain = finished(SessionSpec("Ada", "first", (trial("walk", files[0]),)))
    stride = plain.sessions[0].gait("walk").strides.iloc[2]
    corrections = Corrections(
        exclusions=(Exclusion(side=stride.side, start_s=stride.start_s, reason="stumbled"),),
        event_edits=(EventEdit(action="add", side="left", kind="off", time_s=0.011),),
    )
    trials = (trial("walk", files[0], corrections=corrections), trial("broken", files[2]))
    spec = SessionSpec("Ada", "first", trials, given=Given(mass_kg=71.5))
    run = finished(spec, **{"kinematics.cutoff_hz": 7})
    page = Page(report_html(run, notes="Uses a cane.", left_out=["warm-up"]))
    for expected in (
        run.sessions[0].result("walk", "kinematics").finding,
        "Uses a cane.",
        "71.5 kg Given",
        f"starting at {stride.side} {stride.start_s:.2f} s. Reason: stumbled",
        "Left foot-off at 0.011 s",
        "warm-up",
        "broken.c3d",
        "The spring-mass model describes running",
        "low-pass filtered at 7 Hz",
        "Vrije Universiteit",
        "Simulated data",
        "not a medical device",
        gaitdash.__version__,
    ):
        assert expected in page.text
    order = ("Findings", "Measures", "Values used", "Data quality", "Methods", "is not available")
    assert sorted(order, key=page.text.index) == list(order)
    assert "Each running step was modelled" not in page.text
    assert len(page.charts) == page.tags.count("figure") >= 6
    assert not re.search(r"\b(src|href)=|url\(|@import", page.own)


def test_awkward_names_stay_text(files, finished):
    spec = SessionSpec(AWKWARD, AWKWARD, (trial(AWKWARD, files[0], condition=AWKWARD),))
    page = Page(report_html(finished(spec), notes=f"Note {AWKWARD}"))
    assert f"{AWKWARD} / {AWKWARD}" in page.text
    assert f"Note {AWKWARD}" in page.text
    assert (page.tags.count("script"), page.tags.count("style")) == (3, 1)
    assert "<b>x" not in page.own


@pytest.mark.parametrize("people", [1, 2])
def test_no_name_survives_codes(files, finished, people):
    excluded = Corrections(exclusions=(Exclusion(side="", start_s=1, reason="Zoë sneezed"),))
    first = SessionSpec(
        "Zoë Müller-Quist",
        "quist follow-up",
        (
            trial("MUELLER_walk", files[0], condition="with zoe's brace", corrections=excluded),
            trial("zq77123_bad", files[2]),
        ),
    )
    second = SessionSpec("Okonkwo", "", (trial("okonkwo01", files[1]),))
    only = ["synergies", "statistics"] if people > 1 else ["synergies"]
    run = finished(*(first, second)[:people], only=only)
    notes = "Mrs MÜLLER (ZoeQuist) repeated MUELLER_walk."
    lost = [Problem("müller.zip", "müller.zip is damaged.")]
    names = re.compile("zo[eë]|m(ü|ue|u)ller|quist|okonkwo|77123", re.IGNORECASE)
    assert names.search(Page(report_html(run, notes=notes)).own)
    page = Page(report_html(run, anonymise=True, notes=notes, problems=lost))
    assert not names.findall(page.own)
    assert "Mrs P01" in page.text
    assert "repeated Trial 1." in page.text
    assert run.sessions[0].spec.participant == first.participant


def codes_for(participant, *trials):
    made = [TrialSpec(t, (SourceFile(f"{t}.c3d", Path(), ""),)) for t in trials]
    return Codes([SessionSpec(participant, "1", tuple(made))])


@pytest.mark.parametrize(
    "name", ["12", "3", "Long", "Mark", "Chang", "Lee", "P01", "Speed", "2023"]
)
def test_codes_change_no_result(name):
    sentence = "Speed changed 3.5 m/s, 12.16 kN/m in 12 long steps; sleeve markers (Bach 2023)."
    codes = codes_for(name, "3.5", "12", "walking")
    assert codes.written(sentence) == sentence
    assert codes.session(SessionSpec(name, "1", ()))[0] != name


def test_a_visits_code_is_not_taken_for_another_visits_name():
    codes = Codes([SessionSpec("Ada", name, ()) for name in ("visit 2", "visit 3")])
    assert codes.written("P01, Visit 2") == "P01, Visit 2"


def test_an_id_that_only_the_files_carry_is_replaced():
    codes = codes_for("participant", "2014001_C1_01", "2014001_ST")
    assert codes.typed("2014001 rested after 2014001_C1_01.c3d") == (
        "P01 rested after the file of Trial 1"
    )


def test_figures_are_made_printable_and_their_labels_coded():
    charts = Charts(codes_for("Dash").written)
    flat = go.Figure(go.Scattergl(x=["Dash"], y=[1], line_dash="dash", customdata=["Dash"]))
    solid = go.Figure(go.Scatter3d(x=[1], y=[1], z=[1]), layout_title_text="Loop")
    assert "Loop is three-dimensional" in charts.rows([flat, solid])[-1]
    [[trace]] = [chart["data"] for chart in json.loads(charts.as_json())["charts"]]
    assert trace == {"type": "scatter", "x": ["P01"], "y": [1], "line": {"dash": "dash"}}


def test_a_run_with_nothing_readable_still_says_why(files, tmp_path):
    gaitdash.analyze(files[2]).write_report(tmp_path / "report.html", notes="Try again.")
    page = Page((tmp_path / "report.html").read_text(encoding="utf-8"))
    assert "No trial could be analysed" in page.text
    assert "2.c3d" in page.text
    assert "Try again." in page.text


def test_the_report_lists_the_strides_set_aside_and_those_included_again(data):
    file = source_file(data / "gait-model" / "biomechzoo" / "HC002D25.c3d", "turn.c3d")
    again = Corrections(inclusions=(Inclusion(side="left", start_s=0.49),))
    session = SessionSpec("P", "Visit", (TrialSpec("turn", (file,), corrections=again),))
    text = Page(report_html(StudyRun([session], DiskCache()))).text
    assert "Included again 1 stride, starting at left 0.49 s. It is part of a turn." in text
    assert "Set aside 3 strides, starting at right 0.03 s, right 0.95 s and left 1.41 s." in text
