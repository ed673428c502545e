"""Figures of the gait model: the conventional grids, and the profile."""

import plotly.graph_objects as go

from gaitdash.analyses.gait_model import GaitModelResult
from gaitdash.figures.gait_model.grids import sagittal_figures
from gaitdash.recording.passes import AnyGait


def report_figures(result: GaitModelResult, gait: AnyGait) -> list[go.Figure]:
    return sagittal_figures(result, gait)
