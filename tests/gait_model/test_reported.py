"""The gait model in the report, in Compare and beside the EMG."""

import io
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from gaitdash.analyses.compare.changes import judge
from gaitdash.analyses.compare.measures import PROFILE
from gaitdash.export.report import report_html
from gaitdash.export.workbook import workbook
from gaitdash.figures.curve_grid import BAND_NAME
from gaitdash.figures.synergies.envelopes import comparable, envelopes_figure
from gaitdash.pipeline.cache import DiskCache
from gaitdash.pipeline.comparison import Selection, comparison
from gaitdash.pipeline.conditions import ConditionRun
from gaitdash.pipeline.intake import source_file
from gaitdash.pipeline.session import SessionRun
from gaitdash.pipeline.specs import SessionSpec, TrialSpec
from gaitdash.pipeline.study import StudyRun
from tests.constructed import said
from tests.export.reading import Page

ADULT = [f"walking-adults/2014001_{name}.c3d" for name in ("ST", "C3_01", "C3_02", "C3_03")]
CHILD = ["gait-model/biomechzoo/HC002D02.c3d", "walking-young/HC002D06.c3d"]
PATIENT = ["gait-model/c3d-parser/RCH.01.c3d", "formats/c3d-parser_RCH.08.c3d"]
RUNNER = ["running/RBDS001static.c3d", "running/RBDS001runT35.c3d"]


def spec(folder, files, visit="first"):
    paths = [folder / file for file in files]
    return SessionSpec(
        "Ada", visit, tuple(TrialSpec(p.stem, (source_file(p, p.name),)) for p in paths)
    )


@pytest.fixture(scope="module")
def session(data):
    cache = DiskCache()

    def of(files, visit="first", **settings):
        return SessionRun(replace(spec(data, files, visit), settings=settings), cache)

    return of


def compared(*runs):
    return comparison([Selection(run.spec.name, run, tuple(run.moving())) for run in runs])


def test_the_report_has_the_grids_in_place_of_projected_angles_and_no_name(data, tmp_path):
    for file, name in zip(PATIENT, ("Okafor standing.c3d", "Okonkwo.c3d"), strict=True):
        shutil.copy(data / file, tmp_path / name)
    visit = spec(tmp_path, sorted(path.name for path in tmp_path.iterdir()))
    run = StudyRun([visit], DiskCache(), only=["gait_model", "kinematics"])
    page, coded = (Page(report_html(run, anonymise=own)) for own in (False, True))
    for part in ("Gait model: angles", "Gait model: kinetics", "Movement Analysis Profile"):
        assert part in coded.text
    assert "mean ± 1 SD of 83 typically developing children" in coded.summary
    assert "Knee, projected" not in page.text
    assert page.row("Static trial") == ["Okafor standing.c3d"]
    assert "Okafor" not in coded.own
    assert "Okonkwo" not in coded.own


def test_the_workbook_gives_each_curve_its_unit(data):
    run = StudyRun([spec(data, CHILD)], DiskCache(), only=["gait_model"])
    sheets = pd.read_excel(io.BytesIO(workbook(run)), ["columns", "gait_curves"])
    units = sheets["columns"].query("sheet == 'gait_curves'").set_index("column")["unit"]
    assert (units["variable: knee_flexion"], units["variable: ankle_power"]) == ("°", "W/kg")
    assert sheets["gait_curves"].loc[0, ["mean", "sd"]].isna().all()


def test_without_a_static_the_report_keeps_the_projected_ankle(data):
    run = StudyRun([spec(data, ADULT[1:2])], DiskCache(), only=["gait_model", "kinematics"])
    text = Page(report_html(run)).text
    assert "Gait model: angles" in text
    assert "Ankle, projected" in text


def test_the_scores_rows_leave_the_other_verdicts_as_they_were(session):
    found = compared(session(ADULT[:3]), session([ADULT[0], *ADULT[2:]], "second"))
    alone = judge([row for row in found.rows if row.theme != PROFILE], 1, "walking", 30)
    joined = [own for own in found.changes(1) if own.row.theme != PROFILE]
    assert np.array_equal(*([own.p_adjusted for own in each] for each in (alone, joined)), True)
    gps = found.table().query("measure == 'gps_deg'")
    assert set(gps["side"]) == {"left", "right", "both"}
    assert (gps["smallest_change"] == 1.6).all()
    assert not gps["changed"].any()


def test_a_change_of_the_score_leads_the_finding(session):
    healthy = session(ADULT)
    patient = session(PATIENT, "second")
    found = compared(healthy, patient)
    assert "Gait Profile Score rose by" in found.finding(1).partition(". ")[0]


def test_curves_of_other_definitions_or_sources_are_said_to_differ(session):
    first = session(CHILD)
    found = compared(first, session(CHILD, "second", **{"gait_model.hip_centre": "hara"}))
    assert "the conventional gait model against Hara's hip centre" in said(found)
    assert "pelvis_tilt" in found.bands.curves
    assert "hip_flexion" not in found.bands.curves
    assert "gps_deg" not in set(found.table()["measure"])

    found = compared(first, session(CHILD, "second", **{"gait_model.source": "stored"}))
    assert "stored in the files for second" in said(found)


def test_scores_against_two_norms_are_not_compared(session):
    found = compared(session(CHILD), session(RUNNER, "second"))
    assert not any(row.theme == PROFILE for row in found.rows)
    assert "their norms differ" in said(found)
    assert not found.bands.curves


def test_envelopes_lie_alike_on_their_bands_whatever_their_time_base_and_scaling(session):
    def means(**settings):
        run = session(ADULT, **{f"synergies.{key}": value for key, value in settings.items()})
        condition = ConditionRun(run, run.moving())
        result = condition.result("synergies")
        bands = comparable(result, condition.gait, condition.bands)
        traces = envelopes_figure(result, condition.gait, bands).data
        banded = sum(trace.name == BAND_NAME for trace in traces)
        return np.array([trace.y for trace in traces if trace.name == "Right"]), banded

    plain, banded = means()
    assert banded == 4
    assert plain.max(axis=1) == pytest.approx(1)
    gaps = means(time_base="phases", scaling="maximum")[0] - plain
    assert np.sqrt((gaps**2).mean(axis=1)).max() < 0.03
    assert means(scaling="range")[1] == 0
