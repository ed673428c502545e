"""The figures of the stiffness analysis. `steps` is `result.steps(gait)`, or some of its rows."""

from dataclasses import replace

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from gaitdash.analyses.stiffness import MEASURES, StiffnessResult
from gaitdash.analyses.stiffness.model_error import horizontal_errors_pct, vertical_error_pct
from gaitdash.figures.dependence import acf_figure, ljung_box_figure, series_figure, trials_figure
from gaitdash.figures.linked import STANCE, add_curves, add_points
from gaitdash.figures.theme import INK, MUTED, escape, message_figure, new_figure
from gaitdash.numerics import FloatArray
from gaitdash.recording.gait import Gait
from gaitdash.recording.measures import Measure
from gaitdash.recording.passes import AnyGait, Passes, longest_trial, of_trial
from gaitdash.recording.signal import FORWARD, UP
from gaitdash.stats.agreement import Agreement
from gaitdash.stats.dependence import Dependence, analyse
from gaitdash.stats.pooled import summarise

VERTICAL = Measure("vertical_force_n", "Vertical force", "N", 0)
FORE_AFT = Measure("forward_force_n", "Anterior force", "N", 0)
HEIGHT = Measure("height_m", "Height", "m")


def _has(curves: FloatArray, steps: pd.DataFrame) -> bool:
    return bool(np.isfinite(curves[steps.index[~steps["excluded"]]]).any())


def _force_figure(
    title: str,
    y: Measure,
    steps: pd.DataFrame,
    measured: FloatArray,
    model: FloatArray,
    errors_pct: dict[str, float],
) -> go.Figure:
    if not _has(measured, steps) and not _has(model, steps):
        return message_figure("This needs force, or speed and mass.", title)
    if not _has(measured, steps):
        figure = new_figure(f"{title}, modelled", STANCE, y)
        add_curves(figure, steps, model[steps.index], y=y)
        return figure
    figure = new_figure(title, STANCE, y)
    add_curves(figure, steps, measured[steps.index], y=y)
    if _has(model, steps):
        off = ", ".join(f"{name} peak {error:+z.0f}%" for name, error in errors_pct.items())
        figure.add_scatter(
            x=np.linspace(0, 100, model.shape[1]),
            y=np.nanmean(model[steps.index[~steps["excluded"]]], axis=0),
            mode="lines",
            line={"color": INK, "dash": "dot", "width": 1.5},
            name=f"Sine model: {off}" if off else "Sine model",
            hovertemplate="Model: %{y:.0f} N<extra></extra>",
        )
    return figure


def vertical_force_figure(result: StiffnessResult, steps: pd.DataFrame) -> go.Figure:
    curves = result.vertical_force_n, result.model_vertical_force_n
    errors = vertical_error_pct(result, steps)
    return _force_figure("Vertical force", VERTICAL, steps, *curves, errors)


def horizontal_force_figure(result: StiffnessResult, steps: pd.DataFrame) -> go.Figure:
    curves = result.forward_force_n, result.model_forward_force_n
    errors = horizontal_errors_pct(steps)
    figure = _force_figure("Anteroposterior force", FORE_AFT, steps, *curves, errors)
    only_modelled = figure.data and not _has(result.forward_force_n, steps)
    if only_modelled and not result.settings.correct_horizontal_force:
        figure.layout.title.text += " (peaks usually too high)"
    figure.layout.yaxis.zeroline = True
    return figure


def loop_figure(result: StiffnessResult, steps: pd.DataFrame) -> go.Figure:
    """Plot force against compression: a perfect spring goes up and down one straight line."""
    title, x = "Force-length loop", MEASURES["leg_compression_m"]
    force = result.vertical_force_n + 0 * result.compression_m
    if not _has(force, steps):
        return message_figure("This needs force, and markers or speed.", title)
    figure = new_figure(title, x, VERTICAL)
    compression = result.compression_m + 0 * force
    add_curves(figure, steps, force[steps.index], compression[steps.index] * x.scale, y=VERTICAL)
    return figure


def stick_figure(gait: AnyGait, steps: pd.DataFrame) -> go.Figure:
    """Draw the stance leg at contact, mid-stance and foot-off, and the pelvis's path."""
    title = "Stance leg"
    legs = [_measured_legs(own, of_trial(steps, own.trial.name)) for own in gait.gaits]
    # Trials with other markers give other shapes, so the fullest kind is drawn.
    points = max(own.shape[1] for own in legs)
    shapes = np.concatenate(
        [own if own.shape[1] == points else np.full((len(own), points, 2), np.nan) for own in legs]
    )
    if not np.isfinite(shapes).any():
        title, shapes = "Stance leg, modelled", _spring_legs(steps)
    if not np.isfinite(shapes).any():
        return message_figure("This needs markers, or speed and leg length.", "Stance leg")
    figure = new_figure(title, "Forward over the ground (m)", HEIGHT)
    add_curves(figure, steps, shapes[..., 1], shapes[..., 0], y=HEIGHT)
    figure.layout.yaxis.update(scaleanchor="x", rangemode="tozero")
    return figure


def _joined(parts: list[FloatArray]) -> FloatArray:
    gap = np.full((len(parts[0]), 1, 2), np.nan)
    return np.concatenate([piece for part in parts for piece in (part, gap)][:-1], axis=1)


def _measured_legs(gait: Gait, steps: pd.DataFrame) -> FloatArray:
    trial, running = gait.trial, steps[list(MEASURES)].notna().any(axis=1)
    start, end = steps["contact_s"].where(running), steps["off_s"]

    def path(name: str, points: int) -> FloatArray:
        return trial.over_ground(name).cycles(start, end, points)[..., [FORWARD, UP]]

    def joint(name: str) -> FloatArray:
        found = np.full((len(steps), 3, 2), np.nan)
        for side in ("left", "right"):
            if f"{side}_{name}" in trial.landmarks:
                own = (steps["side"] == side).to_numpy()
                found[own] = path(f"{side}_{name}", 3)[own]
        return found

    knee, ankle, heel, toe = map(joint, ("knee", "ankle", "heel", "toe"))
    joints = [found for found in (knee, ankle, heel, toe, ankle) if np.isfinite(found).any()]
    if not joints or "pelvis" not in trial.landmarks:
        return np.full((len(steps), 0, 2), np.nan)
    pelvis = path("pelvis", 15)
    poses = np.stack([pelvis[:, ::7], *joints], axis=2)
    shapes = _joined([pelvis, *poses.swapaxes(0, 1)])
    shapes[..., 0] -= (pelvis[:, :1, 0] + pelvis[:, -1:, 0]) / 2
    return shapes


def _spring_legs(steps: pd.DataFrame) -> FloatArray:
    reach = (steps["stance_speed_m_s"] * steps["contact_time_s"] / 2).to_numpy(float)[:, None]
    height = reach * np.tan(np.radians(steps["impact_angle_deg"].to_numpy(float)))[:, None]
    phase = np.linspace(-1, 1, 15)
    sag = np.outer(steps["vertical_drop_m"], np.cos(phase * np.pi / 2))
    hip = np.stack((reach * phase, height - sag), axis=-1)
    return _joined([hip, *(np.stack((0 * top, top), axis=1) for top in hip[:, ::7].swapaxes(0, 1))])


def agreement_figure(steps: pd.DataFrame, found: Agreement, measure: Measure) -> go.Figure:
    """Plot each step's difference between two estimators against their mean (Bland-Altman)."""
    x = replace(measure, column="mean", label="Mean of the two")
    y = replace(measure, column="difference", label="Difference", digits=measure.digits + 1)
    figure = new_figure("Agreement between estimators", x, y)
    add_points(figure, steps.assign(mean=found.means, difference=found.differences), x, y)
    ends = np.array([np.nanmin(found.means), np.nanmax(found.means), np.nan]) * measure.scale
    for name, levels, dash in (
        ("Mean", [found.bias], "solid"),
        ("95% limits", found.limits, "dash"),
    ):
        figure.add_scatter(
            x=np.tile(ends, len(levels)),
            y=np.repeat(levels, 3) * measure.scale,
            mode="lines",
            line={"color": MUTED, "dash": dash, "width": 1.2},
            name=name,
            hovertemplate=f"{name}: %{{y:.2f}}<extra></extra>",
        )
    return figure


def report_figures(result: StiffnessResult, gait: AnyGait) -> list[go.Figure]:
    steps, measure = result.steps(gait), MEASURES[result.best]
    if isinstance(gait, Passes):
        figures = [trials_figure(steps, summarise(steps, measure, result.settings))]
        trial = longest_trial(steps, measure.column)
        found = analyse(of_trial(steps, trial), measure, result.settings)
        figures += _tests(found, f", {trial}") if found.main.tests else []
    else:
        found = analyse(steps, measure, result.settings)
        figures = [series_figure(steps, found, found.main), *_tests(found, "")]
    figures += [
        vertical_force_figure(result, steps),
        loop_figure(result, steps),
        horizontal_force_figure(result, steps),
    ]
    return [figure for figure in figures if figure.data]


def _tests(found: Dependence, of_which: str) -> list[go.Figure]:
    figures = [acf_figure(found, found.main), ljung_box_figure(found, found.main)]
    for figure in figures:
        figure.layout.title.text += escape(of_which)
    return figures
