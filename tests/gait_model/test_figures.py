"""What the grids, the bands and their captions show."""

from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
import pytest

from gaitdash.analyses.gait_model import ANALYSIS, GaitModelSettings
from gaitdash.analyses.norms.bands import Band, Bands
from gaitdash.figures.curve_grid import BAND_NAME, Scale
from gaitdash.figures.gait_model.captions import curves_text, kinetics_text
from gaitdash.figures.gait_model.conventions import ANGLE_GRID, KINETICS_GRID, SCALES
from gaitdash.figures.gait_model.grids import model_figure
from gaitdash.figures.gait_model.profile import profile_figure
from gaitdash.figures.spatiotemporal import force_figures, force_text
from gaitdash.readers import read
from gaitdash.recording.curves import PERCENT, SCORED, VARIABLES
from validation.gait_model.pairs import PATIENT, gait_of


@pytest.fixture(scope="module")
def patient(data):
    gait = gait_of(read(data / PATIENT.walk), read(data / PATIENT.static))
    return ANALYSIS.run(gait, GaitModelSettings()), gait


def named(figure, grid, variable):
    """Return a panel's traces that have a name, by that name."""
    number = grid.names.index(variable) + 1
    axis = f"y{number}" if number > 1 else "y"
    return {trace.name: trace for trace in figure.data if trace.yaxis == axis and trace.name}


def words(figure):
    return " ".join(own.text.replace("<br>", " ") for own in figure.layout.annotations)


def test_every_variable_has_one_place_and_a_scale():
    assert sorted(ANGLE_GRID.names + KINETICS_GRID.names) == sorted(VARIABLES) == sorted(SCALES)


def test_a_scale_widens_only_where_the_data_needs_it():
    scale = Scale(-20, 80, 20, ("Ext", "Flex"))
    assert scale.holding(np.array([0.1, np.nan, 0.2, 83])) == scale
    ticks = scale.holding(np.array([5, 117.0])).ticks
    assert (ticks[-20], ticks[0], ticks[120]) == ("Ext \N{MINUS SIGN}20", "0", "Flex 120")
    for value in np.random.default_rng(0).normal(0, 200, 100):
        own = scale.holding(np.array([value]))
        assert own.low - own.margin <= value <= own.high + own.margin
        assert 2 < len(own.ticks) < 8


@pytest.mark.parametrize("grid", [ANGLE_GRID, KINETICS_GRID])
def test_each_panel_has_the_exported_means_over_its_own_band(patient, grid):
    result, gait = patient
    figure = go.Figure(model_figure(grid, result, gait))  # This has Plotly check every attribute.
    means = result.tables["gait_curves"].groupby(["variable", "side"])["mean"]
    for name in grid.names:
        traces, band = named(figure, grid, name), result.bands.curves[name]
        for side in ("left", "right"):
            expected = means.get_group((name, side)).to_numpy()
            assert traces[side.capitalize()].y == pytest.approx(expected, abs=1e-4)
        assert traces[BAND_NAME].y[:51] == pytest.approx(band.mean + band.sd, abs=1e-4)
    assert "mean ± 1 SD of 83 typically developing" in curves_text(result, gait, grid.names)
    assert set(named(model_figure(grid, result, gait, ["left"]), grid, name)) == {"Left", BAND_NAME}


def test_another_definition_has_no_band_and_says_why(patient):
    gait = patient[1]
    result = ANALYSIS.run(gait, GaitModelSettings(hip_centre="hara"))
    figure = model_figure(ANGLE_GRID, result, gait)
    assert BAND_NAME in named(figure, ANGLE_GRID, "pelvis_tilt")
    assert BAND_NAME not in named(figure, ANGLE_GRID, "hip_flexion")
    assert "no band" in words(figure)
    assert "defined by Hara's hip centre" in curves_text(result, gait, ANGLE_GRID.names)


def test_a_missing_curve_says_why_in_its_place(data):
    gait = gait_of(read(data / "walking-adults/2014001_C3_04.c3d"))
    result = ANALYSIS.run(gait, GaitModelSettings())
    figure = model_figure(ANGLE_GRID, result, gait)
    assert not named(figure, ANGLE_GRID, "ankle_dorsiflexion")
    assert "Without a static trial" in words(figure)
    assert "no right curve" in words(model_figure(KINETICS_GRID, result, gait))
    said = kinetics_text(result, gait)
    assert "1 of 1 left stride and 0 of 1 right stride. No moments in 1 stride: " in said


def test_an_excluded_stride_is_not_drawn(patient):
    result, gait = patient
    left = gait.strides["side"] == "left"
    figure = model_figure(
        ANGLE_GRID, result, replace(gait, strides=gait.strides.assign(excluded=left))
    )
    assert {key.split("|")[2] for t in figure.data if t.meta for key in t.meta.get("keys", ())} == {
        "right"
    }


def test_the_profile_has_the_mean_scores(patient):
    result = patient[0]
    bars = {trace.name: trace.y for trace in profile_figure(result.profile).data}
    columns = [*(f"gvs_{name}_deg" for name in SCORED), "gps_deg"]
    for side, rows in result.tables["strides"].groupby("side"):
        assert bars[side.capitalize()] == pytest.approx(rows[columns].mean().tolist())


def test_a_band_of_force_is_stretched_over_the_stance_and_needs_a_mass(patient):
    gait = patient[1]
    ramp = Bands({"grf_vertical": Band(PERCENT / 100, PERCENT * 0)}, "a ramp", foot_off_pct=60)
    vertical, *others = force_figures(gait, bands=ramp)
    assert vertical.data[0].y[:51] == pytest.approx(0.6 * PERCENT / 100)
    assert all(trace.name != BAND_NAME for figure in others for trace in figure.data)

    body = replace(gait.trial.body, mass_kg=None)
    unweighed = replace(gait, trial=replace(gait.trial, body=body))
    assert all(trace.name != BAND_NAME for trace in force_figures(unweighed, bands=ramp)[0].data)
    assert "mass is unknown" in force_text(unweighed, ramp)
