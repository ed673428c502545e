"""The report of a visit with several passes in each condition."""

import re
from dataclasses import replace

import pandas as pd
import pytest

from gaitdash.api.results import Results
from gaitdash.export.report import conditions, report_html
from gaitdash.pipeline.cache import DiskCache
from gaitdash.pipeline.conditions import ConditionRun
from gaitdash.pipeline.intake import source_file
from gaitdash.pipeline.specs import SessionSpec, TrialSpec
from gaitdash.pipeline.study import StudyRun
from gaitdash.recording.corrections import Corrections, EventEdit, Exclusion, Given
from gaitdash.simulate.laboratory import write_trial
from gaitdash.simulate.people import Person
from tests.export.reading import Page

PASSES = {
    "Quist_okapi": ("walking", 1.25, 3),
    "Quist_zebra": ("walking", 1.30, 6),
    "Quist_tapir": ("walking", 1.38, 9),
    "Quist_lemur": ("running", 3.0, 12),
    "Quist_bison": ("running", 3.1, 4),
}
WALKS = list(PASSES)[:3]


@pytest.fixture(scope="module")
def visit(tmp_path_factory):
    """A function that analyses the passes, with corrections by trial."""
    folder = tmp_path_factory.mktemp("visit")
    cache, trials = DiskCache(folder / "cache"), []
    for name, (gait, speed_m_s, strides) in PASSES.items():
        path = folder / f"{name}.c3d"
        write_trial(path, Person(30, 70, 1.75), gait, speed_m_s=speed_m_s, strides=strides)
        trials.append(TrialSpec(name, (source_file(path, path.name),), condition=gait))

    def analysed(only=("kinematics",), **corrections):
        own = (replace(t, corrections=corrections.get(t.name, Corrections())) for t in trials)
        known = {"given": Given(age_years=30), "covariates": {"visit_date": "2026-03-02"}}
        run = StudyRun([SessionSpec("Ada", "first", tuple(own), **known)], cache, only=only)
        run.run()
        return run

    return analysed


def walking_by_hand(run, folder):
    """Return the included walking strides of strides.csv, and page one's cells for step time."""
    Results(run, (), (), ()).write(folder)
    strides = pd.read_csv(folder / "strides.csv")
    strides = strides[strides["trial"].isin(WALKS) & ~strides["excluded"].astype(bool)]
    cells = []
    for _, own in strides.groupby("side"):
        times_ms = 1000 * own["step_time_s"]
        cells.append(f"{times_ms.groupby(own['trial']).mean().mean():.0f} ± {times_ms.std():.0f}")
    return strides, cells


def test_page_one_says_who_and_when_and_what_the_pages_find(visit):
    run = visit(only=["kinematics", "stiffness"])
    page, session = Page(report_html(run, notes="Uses a cane.")), run.sessions[0]
    walking, running = (ConditionRun(session, own.trials) for own in session.conditions())
    for expected in (
        *("Ada / first", "2026-03-02", "30.0 years", "5 trials analysed in 2 conditions"),
        *("Uses a cane.", "Simulated data", "not a medical device", "Hip", "Knee", "Ankle"),
        walking.result("kinematics").finding,
        running.result("stiffness").finding,
    ):
        assert expected in page.summary
    assert walking.result("spatiotemporal").finding in page.text
    assert "Autocorrelation, Quist_lemur" in page.text
    assert page.text.count("The spring-mass model describes running") == 1
    assert "The spring-mass model describes running" in page.text.split("is not available")[-1]


def test_exclusions_and_edits_change_means_and_figures_as_in_the_tables(visit, tmp_path):
    stride = visit().sessions[0].gait(WALKS[0]).strides.iloc[2]
    contact = {"side": stride.side, "kind": "contact"}
    moved = (
        EventEdit(action="remove", time_s=stride.start_s, **contact),
        EventEdit(action="add", time_s=stride.start_s + 0.06, **contact),
    )
    excluded = (Exclusion(side=stride.side, start_s=stride.start_s, reason="stumbled"),)
    seen = []
    for corrections in (
        {},
        {WALKS[0]: Corrections(exclusions=excluded)},
        {WALKS[0]: Corrections(event_edits=moved)},
        {WALKS[2]: Corrections(left_out=True)},
    ):
        run = visit(**corrections)
        page, (strides, cells) = Page(report_html(run)), walking_by_hand(run, tmp_path)
        assert page.row("Step time (ms)")[:2] == cells
        picture, walking, running = page.curves("Knee, projected")
        assert walking == len(strides)
        assert picture == max(walking, running)
        seen.append((*cells, len(strides)))
    assert len(set(seen)) == 4
    assert WALKS[2] not in set(strides["trial"])
    assert f"Left out {WALKS[2]}" in page.summary
    assert page.row(WALKS[2])[0] == "Left out"
    assert WALKS[2] not in page.text.split("is not available")[-1]


def test_a_marked_side_difference_stands_out_and_an_ordinary_visit_says_so(visit):
    plain = visit()
    assert re.search("stands out .* within the healthy range", Page(report_html(plain)).summary)
    late = {}
    for name in WALKS:
        strides = plain.sessions[0].gait(name).steps
        edits = [
            EventEdit(action=action, side="left", kind="contact", time_s=time_s + shift_s)
            for time_s in strides["contact_s"][strides["side"] == "left"]
            for action, shift_s in (("remove", 0), ("add", 0.07))
        ]
        late[name] = Corrections(event_edits=tuple(edits))
    page = Page(report_html(visit(**late)))
    assert re.search(r"What stands out Walking: +Step \w+ is .* on the left and", page.summary)
    assert re.search("Running: +Side differences in .* healthy range", page.summary)


def test_passes_without_a_stride_give_one_warning_and_blank_nothing(visit):
    short = Corrections(crop_s=(0, 0.3))
    page = Page(report_html(visit(Quist_okapi=short, Quist_bison=short)))
    assert "Without a stride Quist_okapi and Quist_bison" in page.summary
    assert page.text.replace(page.summary, "").count("No stride was found") == 1
    assert all(page.curves("Knee, projected"))


def test_codes_hide_every_part_of_a_name_and_the_date_and_change_no_number(visit):
    run = visit(only=None, Quist_zebra=Corrections(left_out=True))
    secrets = re.compile(r"quist|okapi|zebra|tapir|lemur|bison|2026|\bada\b", re.IGNORECASE)
    notes = "Seen on 2 March 2026 (02.03.2026)."
    plain, coded = (Page(report_html(run, anonymise=c, notes=notes)) for c in (False, True))
    assert re.search('"ticktext":."bison","lemur"', plain.own)
    assert not secrets.findall(coded.text.split("Methods")[0])
    assert not re.findall("(?i)quist|okapi|zebra|tapir|lemur|bison", coded.own)
    assert '"ticktext":["5","4"]' in coded.own
    assert "Autocorrelation, Trial 4" in coded.text
    assert "failed" not in coded.text
    arrays = [re.findall('"bdata":"([^"]*)"', page.scripts[0]) for page in (plain, coded)]
    assert arrays[0] == arrays[1]


def test_past_the_bound_a_condition_keeps_its_findings(visit, monkeypatch):
    monkeypatch.setattr(conditions, "MOST_DRAWN", 1)
    page = Page(report_html(visit()))
    assert len(page.curves("Knee, projected")) == 2
    assert "main conditions are drawn" in page.text
    assert "Running at 3." in page.text


def test_two_visits_with_the_same_trial_names_stay_apart(visit):
    first = visit(only=["maturity"])
    spec = first.sessions[0].spec
    second = replace(spec, name="second", trials=spec.trials[:1])
    page = Page(report_html(StudyRun([spec, second], first.cache, only=["maturity"])))
    strides = len(first.sessions[0].gait(WALKS[0]).strides)
    assert re.search(rf"second: Walking +1 trial.*? \(\d+ of {strides} strides", page.text)
