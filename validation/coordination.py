"""Coordination against a separate script, a constructed loop, and Varma & Trkov's results."""

from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import DATA
from gaitdash.analyses.coordination import measures
from gaitdash.analyses.coordination.plane import fit_planes, outlying_normals
from validation.adult_coordination import best_curve, fit_adult_curves, loop_table
from validation.gaits import file_gait, study_gaits
from validation.known_systems import ellipse
from validation.markdown import table

PAPER = {
    "mrm_deg": ("rises", 0.778),
    "loop_rotation_deg": ("falls", 0.346),
    "phi_ts_deg": ("none", 0.006),
    "phi_tf_deg": ("falls", 0.278),
    "phi_sf_deg": ("falls", 0.172),
    "thigh_max_deg": ("rises", 0.197),
    "thigh_min_deg": ("falls", 0.791),
    "shank_max_deg": ("rises", 0.624),
    "shank_min_deg": ("falls", 0.348),
    "foot_max_deg": ("rises", 0.581),
    "foot_min_deg": ("falls", 0.272),
}
"""The trend with speed, and R² of the linear fit in the paper's table 1."""


def differences(strides: pd.DataFrame, data: Path) -> pd.DataFrame:
    """Return the distance from the separate script's values; NaN for a stride that we lack."""
    return _errors(strides, data).abs()


def _errors(strides: pd.DataFrame, data: Path) -> pd.DataFrame:
    expected = pd.read_csv(data / "expected" / "walking-coordination.csv")
    expected = expected.set_index(["trial", "side"]).drop(columns=["speed_m_s", "stride_s"])
    ours = strides.groupby(["trial", "side"])[list(expected.columns)].mean()
    return ours.reindex(expected.index) - expected


def _agreement(strides: pd.DataFrame) -> str:
    gaps, errors = differences(strides, DATA), _errors(strides, DATA)
    allowed = {"mrm_deg": "0.7", "planarity_pct": "0.3"}
    rows = [
        [
            m.title,
            str(gaps[m.column].count()),
            f"{errors[m.column].mean():+z.2f}",
            f"{gaps[m.column].max():.2f}",
            allowed.get(m.column, ""),
        ]
        for m in measures.MEASURES
        if m.column in gaps
    ]
    header = ["Measure", f"Strides, of {len(gaps)}", "Bias", "Largest difference", "Allowed"]
    return table(header, rows)


def _trends(strides: pd.DataFrame) -> str:
    rows = []
    for measure in (m for m in measures.PAPER_MEASURES if m.column in PAPER):
        trend, r_squared = PAPER[measure.column]
        speed, values = strides["speed_m_s"].to_numpy(), strides[measure.column].to_numpy()
        r = np.corrcoef(speed, values)[0, 1]
        paper_r = np.sqrt(r_squared) * (1 if trend == "rises" else -1)
        shape = "line" if len(best_curve(speed, values).coefficients) == 2 else "parabola"
        linear = measure.column in ("phi_ts_deg", "thigh_min_deg", "foot_min_deg")
        verdict = "yes" if abs(r - paper_r) < 0.15 else "in sign" if r * paper_r > 0 else "no"
        shapes = f"{shape} / {'line' if linear else 'parabola'}"
        rows.append([measure.label, f"{r:+.2f}", f"{paper_r:+.2f}", shapes, verdict])
    header = ["Measure", "r with speed", "Paper", "Fit by BIC, ours / paper", "r within 0.15"]
    return table(header, rows)


def _inside_when_left_out(strides: pd.DataFrame) -> int:
    """Count the strides whose radius is in the band of a curve fitted to the other adults."""
    inside = 0
    for participant, own in strides.groupby("participant"):
        others = fit_adult_curves(strides[strides["participant"] != participant])
        _, low, high = others.curves["mrm_deg"].predict(own["speed_m_s"])
        inside += int(own["mrm_deg"].between(low, high).sum())
    return inside


def _overview(name: str, strides: pd.DataFrame) -> list[str]:
    trials = strides.groupby("trial")[["planarity_pct", "mrm_deg"]].mean()
    spans = [f"{trials[c].min():.1f} to {trials[c].max():.1f}" for c in trials]
    return [name, str(len(trials)), str(len(strides)), *spans]


def section() -> str:
    adults = loop_table(study_gaits(DATA / "walking-adults"))
    young = loop_table(("", file_gait(p)) for p in sorted((DATA / "walking-young").glob("*.c3d")))
    runners = loop_table(study_gaits(DATA / "running"))
    normal = np.array([0.2, -0.8, 0.6]) / np.linalg.norm([0.2, -0.8, 0.6])
    error = np.abs(fit_planes(ellipse(normal, (40, 15), 25)[None]).normals[0] - normal).max()
    outlying = outlying_normals(adults[["u3_thigh", "u3_shank", "u3_foot"]].to_numpy())
    sets = [
        _overview("Walking adults", adults),
        _overview("Young walkers (Plug-in Gait)", young),
        _overview("Runners (joints rebuilt from the statics)", runners),
    ]
    return f"""## Coordination

The normal of a constructed loop's plane is recovered to {error:.0e}. Against a separate script, on
adults who walk in both directions of the lab (we project on the path walked, which can be two
degrees off the lab's axis):

{_agreement(adults)}

{table(["Recordings", "Trials", "Strides", "Planarity (%)", "Mean radius (°)"], sets)}

Varma & Trkov relate each measure to speed in 50 adults; {adults["participant"].nunique()} of them
are here, and only one of those walks very slowly. The paper's r is the root of its linear R²,
signed by the trend that it describes. Of our {len(adults)} normals, {outlying.sum()} are over 3 SD
from the group's (paper: 5 of 1,143).

{_trends(adults)}

With each adult left out of the fit in turn, the mean radius of {_inside_when_left_out(adults)} of
their {len(adults)} single strides lies inside the 95% band of the adult curve.
"""
