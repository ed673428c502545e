"""Figures of the centre of mass's energy."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from gaitdash.analyses.energetics import EnergeticsResult, measures
from gaitdash.analyses.energetics.curves import POINTS
from gaitdash.analyses.spatiotemporal.strides import stride_measures
from gaitdash.analyses.stride_summary import with_exclusions
from gaitdash.figures import theme
from gaitdash.figures.bars import side_bar
from gaitdash.figures.keys import stride_keys
from gaitdash.figures.linked import CYCLE, add_curve_group, add_points
from gaitdash.recording.measures import Measure
from gaitdash.recording.passes import AnyGait

_ENERGY = Measure("energy_j_kg", "Energy about its mean", "J/kg")
_AIRBORNE = Measure("airborne_pct", "Flight minus double support", "% of stride", 1)
_WORKS = {
    "Forward": measures.FORWARD_WORK,
    "Vertical": measures.VERTICAL_WORK,
    "External": measures.EXTERNAL_WORK,
}


def stride_rows(result: EnergeticsResult, gait: AnyGait) -> pd.DataFrame:
    """Return the rows that the figures take, all of them or those of one side."""
    timing = pd.concat([stride_measures(own) for own in gait.gaits if len(own.strides)])
    rows = with_exclusions(result.tables["strides"], gait.strides)
    airborne_pct = (timing["flight_pct"] - timing["double_support_pct"]).to_numpy()
    remarks = gait.strides[["flag", "exclusion_reason"]]
    return rows.assign(airborne_pct=airborne_pct, **remarks).reset_index(drop=True)


def energy_curves(result: EnergeticsResult, rows: pd.DataFrame) -> go.Figure:
    title = "Energy over the stride"
    rows = _measured(rows)
    if rows.empty:
        return theme.message_figure("No stride of this side has its force measured.", title)
    figure = theme.new_figure(title, CYCLE, _ENERGY)
    curves = result.curves
    energies = {"Kinetic": curves.kinetic, "Potential": curves.potential, "Total": curves.total}
    for k, (name, energy) in enumerate(energies.items()):
        shown = energy[rows.index, ::2]
        add_curve_group(
            figure,
            stride_keys(rows),
            shown - shown[:, :-1].mean(axis=1, keepdims=True),
            np.linspace(0, 100, POINTS)[::2],
            name=name,
            colour=theme.CATEGORY_COLOURS[k],
            dash=theme.CATEGORY_DASHES[k],
            y=_ENERGY,
        )
    return figure


def work(rows: pd.DataFrame) -> go.Figure:
    figure = theme.new_figure("Work per stride", None, "Work (J/kg), mean ± SD")
    columns = [measure.column for measure in _WORKS.values()]
    for side, own in _measured(rows).groupby("side"):
        figure.add_bar(
            x=list(_WORKS),
            y=own[columns].mean().to_numpy(),
            error_y={"array": own[columns].std().to_numpy(), "color": theme.INK, "thickness": 1},
            name=f"{theme.SIDE_NAMES[side]} strides" if side else theme.SIDE_NAMES[side],
            marker=side_bar(side),
            hovertemplate="%{x} work: %{y:.2f} J/kg<extra></extra>",
            showlegend=True,
        )
    return figure


def phase_against_flight(rows: pd.DataFrame) -> go.Figure:
    """Set the two signs of running side by side: young children run without flight."""
    figure = theme.new_figure("Flight and energy phase", _AIRBORNE, measures.CORRELATION)
    add_points(figure, rows, _AIRBORNE, measures.CORRELATION)
    reach = 1.15 * np.fmax.reduce(rows[_AIRBORNE.column].abs().to_numpy(), initial=30.0)
    figure.update_xaxes(range=[-reach, reach], zeroline=True)
    figure.update_yaxes(range=[-1.6, 1.6], zeroline=True, tickvals=[-1, -0.5, 0, 0.5, 1])
    for text, corner in (("Double support,<br>out of phase", 0), ("Flight,<br>in phase", 1)):
        figure.add_annotation(text=text, x=corner, y=corner, xref="paper", yref="paper")
    return figure


def report_figures(result: EnergeticsResult, gait: AnyGait) -> list[go.Figure]:
    rows = stride_rows(result, gait)
    return [energy_curves(result, rows), work(rows), phase_against_flight(rows)]


def _measured(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows[measures.RECOVERY.column].notna() & ~rows["excluded"]]
