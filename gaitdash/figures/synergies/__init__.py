"""Figures of one pool's muscle synergies."""

import plotly.graph_objects as go

from gaitdash.analyses.synergies import SynergyResult
from gaitdash.figures.synergies.fit import fit_figure, reconstruction_figure
from gaitdash.figures.synergies.phase import phase_figure
from gaitdash.figures.synergies.signals import signal_figure
from gaitdash.figures.synergies.structure import structure_figure
from gaitdash.figures.synergies.timing import centre_figure, width_figure
from gaitdash.recording.passes import AnyGait


def report_figures(result: SynergyResult, _gait: AnyGait) -> list[go.Figure]:
    return [
        structure_figure(result.legs),
        fit_figure(result.legs, result.settings),
        width_figure(result.legs),
        centre_figure(result.legs),
    ]


__all__ = [
    "centre_figure",
    "fit_figure",
    "phase_figure",
    "reconstruction_figure",
    "report_figures",
    "signal_figure",
    "structure_figure",
    "width_figure",
]
