"""Every estimator that a trial allows, for every running step."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gaitdash.analyses.base import Result, value_or_nan
from gaitdash.analyses.facing import heading
from gaitdash.analyses.stiffness import measured, timing, wording
from gaitdash.analyses.stiffness.inputs import POINTS, Inputs, contact_force, gather
from gaitdash.analyses.stiffness.measures import ESTIMATORS, MEASURES
from gaitdash.analyses.stiffness.settings import StiffnessSettings
from gaitdash.errors import NotAvailable
from gaitdash.numerics import GRAVITY_M_S2, FloatArray
from gaitdash.recording.gait import STEP_KEYS, Gait
from gaitdash.recording.notes import Note
from gaitdash.recording.passes import AnyGait
from gaitdash.recording.signal import FORWARD
from gaitdash.stats import dependence
from gaitdash.stats.dependence import Dependence

_RELATIVE_TIMING_NEEDS = ("flight", "speed_m_s", "leg_length_m")


@dataclass(frozen=True, eq=False, kw_only=True)
class StiffnessResult(Result):
    """Curves have a row per step of the gait, from contact to off, and are NaN where unknown.

    `best` is the column that the finding is about. `missing` says why an estimator has no
    values. `compression_m` is the leg's shortening since contact: from the pelvis markers if
    any step has them, else from force.
    """

    settings: StiffnessSettings
    best: str
    missing: Mapping[str, NotAvailable]
    vertical_force_n: FloatArray
    forward_force_n: FloatArray
    model_vertical_force_n: FloatArray
    model_forward_force_n: FloatArray
    compression_m: FloatArray

    def steps(self, gait: AnyGait) -> pd.DataFrame:
        """Return the gait's steps with this analysis's columns."""
        own = self.tables["steps"].drop(columns=STEP_KEYS).set_axis(gait.steps.index)
        return pd.concat([gait.steps, own], axis=1)


def check(gait: Gait) -> None:
    _check(gather(gait))


def limitation(gait: Gait, _settings: StiffnessSettings) -> str:
    problem = _no_leg_stiffness(gather(gait))
    return f"Only vertical stiffness. {problem}" if problem else ""


def _check(inputs: Inputs) -> None:
    if (problem := _no_leg_stiffness(inputs)) and not inputs.has(*ESTIMATORS["k_vert"].needs):
        raise problem


def _no_leg_stiffness(inputs: Inputs) -> NotAvailable | None:
    """If no estimator of leg stiffness has its inputs, ask for what can be typed in."""
    if inputs.has(*ESTIMATORS["k_peak"].needs) or inputs.has(*_RELATIVE_TIMING_NEEDS):
        return None
    return inputs.lacking("Leg stiffness", ESTIMATORS["k_timing"].needs)


def run(gait: Gait, settings: StiffnessSettings) -> StiffnessResult:
    inputs = gather(gait)
    _check(inputs)
    weight_n, leg_m = inputs.mass_kg * GRAVITY_M_S2, inputs.leg_length_m
    model = timing.solve(inputs.speed_m_s, inputs.contact, inputs.flight, leg_m)
    horizontal_n = weight_n * model.horizontal_force_bw
    if settings.correct_horizontal_force:
        horizontal_n += weight_n * timing.horizontal_correction_bw(inputs.speed_m_s)
    forward_n = contact_force(gait, inputs.running, FORWARD, settings.horizontal_cutoff_hz)
    forward_n *= heading(gait.trial, gait.steps["contact_s"], gait.steps["off_s"])[:, None]

    columns, compression_m, notes = _estimates(inputs, gait, model)
    columns |= {
        "stance_speed_m_s": model.stance_speed_m_s,
        "flight_speed_m_s": model.flight_speed_m_s,
        "mid_stance_speed_m_s": model.mid_stance_speed_m_s,
        "impact_angle_deg": timing.impact_angle_deg(model.stance_speed_m_s, inputs.contact, leg_m),
        "impact_angle_classic_deg": timing.impact_angle_deg(
            inputs.speed_m_s, inputs.contact, leg_m
        ),
        "horizontal_force_model_n": horizontal_n,
        "braking_force_n": -forward_n.min(axis=1),
        "propulsive_force_n": forward_n.max(axis=1),
    }
    own = pd.DataFrame(columns, index=gait.steps.index)[list(MEASURES)]
    steps = pd.concat([gait.steps, own], axis=1)

    found = {
        estimator.absolute.column: dependence.analyse(steps, estimator.absolute, settings)
        for estimator in ESTIMATORS.values()
    }
    if np.isnan(weight_n):
        relative = ESTIMATORS["k_timing"].relative
        found[relative.column] = dependence.analyse(steps, relative, settings)
    best = _best(found, own)
    sides = wording.compare_sides(best, steps)
    missing = wording.why_missing(inputs, own)
    phase = np.linspace(0, np.pi, POINTS)
    return StiffnessResult(
        finding=wording.finding(best, sides),
        stands_out=sides.stands_out,
        settings=settings,
        key_numbers=wording.key_numbers(best, steps),
        tables={
            "steps": steps[[*STEP_KEYS, *MEASURES]],
            "dependence": dependence.dependence_table(found.values()),
        },
        notes=(
            *inputs.notes,
            *notes,
            *wording.doubts(inputs, own, best),
            *wording.missing_notes(inputs, missing),
        ),
        best=best.measure.column,
        missing=missing,
        vertical_force_n=inputs.force,
        forward_force_n=forward_n,
        model_vertical_force_n=np.outer(weight_n * model.peak_force_bw, np.sin(phase)),
        model_forward_force_n=np.outer(-horizontal_n, np.sin(2 * phase)),
        compression_m=compression_m,
    )


def _estimates(
    inputs: Inputs, gait: Gait, model: timing.Timing
) -> tuple[dict[str, FloatArray], FloatArray, list[Note]]:
    """Return every estimator's columns, and the compression from the best source there is."""
    weight_n, leg_m = inputs.mass_kg * GRAVITY_M_S2, inputs.leg_length_m
    with np.errstate(divide="ignore", invalid="ignore"):
        by_markers, marker_curves, notes = _from_markers(inputs, gait)
        by_force, force_curves = _from_force(inputs, model)
    has_markers = np.isfinite(marker_curves).any()
    columns = by_force | by_markers if has_markers else by_markers | by_force
    columns["k_timing_n_m"] = weight_n * model.peak_force_bw / model.compression_m
    for name, modelled in (
        ("leg_compression_m", model.compression_m),
        ("vertical_drop_m", model.drop_m),
    ):
        if np.isnan(columns[name]).all():
            columns[name] = modelled
    for estimator in ESTIMATORS.values():
        values = columns[estimator.absolute.column]
        values = np.where(np.isfinite(values) & (values > 0), values, np.nan)
        columns[estimator.absolute.column] = values
        columns[estimator.relative.column] = values * leg_m / weight_n
    # The mass cancels here, so this one does without it.
    columns["k_timing_bw_per_leg"] = model.peak_force_bw * leg_m / model.compression_m
    return columns, marker_curves if has_markers else force_curves, notes


def _from_markers(
    inputs: Inputs, gait: Gait
) -> tuple[dict[str, FloatArray], FloatArray, list[Note]]:
    """Selvitella and Foster's two methods, each with and without their added body weight."""
    x, y, force = inputs.travel, inputs.pelvis, inputs.force
    length = np.hypot(x, y)
    standing_m, notes = value_or_nan(gait.trial.body.pelvis_height_m), []
    if np.isnan(standing_m) and np.isfinite(length + force).any():
        standing_m = float(np.nanmedian(length[:, 0]))
        notes.append(
            Note(
                "Without a static trial, the pelvis's standing height is taken from the leg's "
                "length at contact. Selvitella's method 2 is very sensitive to that height.",
                "warning",
            )
        )
    weight_n = inputs.mass_kg * GRAVITY_M_S2
    compression = measured.compression_m(x, y, standing_m)
    lowest_n = measured.force_at_lowest_n(force, y)
    columns = {
        "k_peak_n_m": lowest_n / compression,
        "k_max_n_m": (lowest_n + weight_n) / compression,
        "k_fit_n_m": measured.fitted_stiffness_n_m(force, x, y, length[:, :1]),
        "k_ols_n_m": measured.fitted_stiffness_n_m(force + weight_n, x, y, standing_m),
        "leg_compression_m": compression,
        "vertical_drop_m": y[:, 0] - y.min(axis=1),
    }
    return columns, length[:, :1] - length, notes


def _from_force(inputs: Inputs, model: timing.Timing) -> tuple[dict[str, FloatArray], FloatArray]:
    contact, leg_m, peak_n = inputs.contact, inputs.leg_length_m, inputs.peak_force_n
    height = measured.height_from_force_m(inputs.force, contact, inputs.flight, inputs.mass_kg)
    drop = -height.min(axis=1)
    sweep = timing.sweep_drop_m(model.stance_speed_m_s, contact, leg_m)
    columns = {
        "k_leg_n_m": peak_n / (drop + sweep),
        "k_leg_classic_n_m": peak_n
        / (drop + timing.sweep_drop_m(inputs.speed_m_s, contact, leg_m)),
        "k_vert_n_m": peak_n / drop,
        "leg_compression_m": drop + sweep,
        "vertical_drop_m": drop,
    }
    travel = np.outer(model.stance_speed_m_s * contact, np.linspace(-0.5, 0.5, POINTS))
    return columns, leg_m - np.hypot(travel, (leg_m - sweep)[:, None] + height)


def _best(found: Mapping[str, Dependence], own: pd.DataFrame) -> Dependence:
    """Prefer the first estimator without a caveat that has enough steps for an interval."""
    doubted = {e.absolute.column for e in ESTIMATORS.values() if e.caveat}
    usable = [dependence for column, dependence in found.items() if own[column].notna().any()]
    if not usable:
        raise NotAvailable(
            "No step fits the spring-mass model. Check the speed, the leg length and the events.",
            ("speed_m_s", "leg_length_m", "events"),
        )
    return min(
        usable,
        key=lambda d: (
            d.measure.column in doubted,
            d.main.interval.n == 0,
            d.main.interval.n < dependence.MIN_VALUES,
        ),
    )
