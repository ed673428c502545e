"""The measures that are compared, by theme."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from gaitdash.analyses import stability
from gaitdash.analyses.compare.groups import Group, Member, Row
from gaitdash.analyses.stability.measures import DIRECTIONS, EXPONENT, LANDMARKS
from gaitdash.analyses.stiffness import ESTIMATORS
from gaitdash.recording.measures import Measure
from gaitdash.recording.notes import Note
from gaitdash.stats.pooled import BOTH, pooled_means

Tables = Mapping[str, pd.DataFrame]

LEG_STIFFNESS = "leg stiffness"
PROFILE, PROJECTED = "Gait profile", "Projected joint angles"
THEMES = {
    "Spatiotemporal parameters": (
        *("speed_m_s", "cadence_steps_min", "stride_length_m", "step_length_m", "step_width_m"),
        *("step_time_s", "stance_time_s", "stance_pct", "double_support_pct", "flight_pct"),
    ),
    PROJECTED: (
        *(f"hip_flexion_{what}_deg" for what in ("min", "max", "range")),
        *(f"knee_flexion_{what}_deg" for what in ("contact", "max", "range")),
        *(f"ankle_dorsiflexion_{what}_deg" for what in ("min", "max", "range")),
    ),
    "Force and energy": (
        *("peak_force_n", LEG_STIFFNESS, "k_vert_n_m", "impact_angle_deg"),
        *("recovery_pct", "energy_lag_pct", "work_external_j_kg_m"),
    ),
    "Coordination and stability": (
        *("planarity_pct", "mrm_deg", "foot_ap_contact_m", "foot_ml_contact_m"),
    ),
}


def measure_rows(
    groups: Sequence[Sequence[Tables]],
    measures: Mapping[str, Measure],
    themes: Mapping[str, Sequence[str]] = THEMES,
) -> list[Row]:
    """Return a row for each measure that some group has. A group is its trials' tables."""
    rows = []
    for theme, columns in themes.items():
        for name in columns:
            column = leg_stiffness_column(groups) if name == LEG_STIFFNESS else name
            means = [
                pooled_means([_table_with(trial, column) for trial in trials], measures[column])
                for trials in groups
            ]
            if any(mean.value for by_side in means for mean in by_side.values()):
                rows.append(Row(theme, measures[column], means))
    return rows


def leg_stiffness_column(groups: Sequence[Sequence[Tables]]) -> str:
    """Return the best estimator that the most groups have: estimators are never mixed."""

    def having(column: str) -> int:
        tables = ([_table_with(trial, column) for trial in trials] for trials in groups)
        return sum(any(column in t and t[column].notna().any() for t in own) for own in tables)

    columns = [e.absolute.column for e in ESTIMATORS.values() if e.name != "k_vert"]
    return max([*columns, ESTIMATORS["k_timing"].relative.column], key=having)


def _table_with(tables: Tables, column: str) -> pd.DataFrame:
    return tables["steps" if column in tables["steps"] else "strides"]


def divergence_rows(groups: Sequence[Group]) -> tuple[list[Row], list[Note]]:
    """Compare divergence exponents over equally many strides of the same marker.

    The exponent depends on both, so longer trials are analysed again over the fewest strides
    that any trial has.
    """
    able = [[m for m in group.members if len(m.tables.get("stability", ()))] for group in groups]
    if not any(able):
        return [], []
    refusal = "Divergence exponents are not compared: "
    if not able[0] or not any(able[1:]):
        return [], [Note(f"{refusal}only some of the sets have a trial with enough strides.")]
    count = min(int(m.tables["stability"]["n_strides"].min()) for own in able for m in own)
    tables = [[_exponents(member, count) for member in own] for own in able]
    every = pd.concat([table for own in tables for table in own])
    if every["signal"].nunique() > 1:
        markers = " and ".join(LANDMARKS.get(name, name) for name in every["signal"].unique())
        return [], [Note(f"{refusal}they are of different markers ({markers}).")]
    embeddings = every.groupby("direction")[["n_strides", "delay", "dimension"]].nunique()
    if (embeddings > 1).any(axis=None):
        return [], [Note(f"{refusal}their stride counts, delays or dimensions differ.")]
    marker = LANDMARKS.get(every["signal"].iloc[0], every["signal"].iloc[0])
    rows = []
    for direction, way in DIRECTIONS.items():
        column = f"{EXPONENT.column}_{direction}"
        label = f"Divergence exponent, {way}, {marker} over {count} strides"
        measure = replace(EXPONENT, column=column, label=label, like=EXPONENT.column)
        means = [
            pooled_means([_one_value(t[t["direction"] == direction]) for t in own], EXPONENT)
            for own in tables
        ]
        if any(BOTH in mean for mean in means):
            rows.append(Row("Local stability", measure, means))
    return rows, []


def _exponents(member: Member, strides: int) -> pd.DataFrame:
    table = member.tables["stability"]
    if np.all(table["n_strides"] == strides):
        return table
    fewer = {"max_strides": strides, "min_strides": strides}
    settings = member.results["stability"].settings.model_copy(update=fewer)
    again = stability.ANALYSIS.run(member.gait, settings)  # type: ignore[arg-type]
    return again.tables.get("stability", table)


def _one_value(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(side="", excluded=False)
