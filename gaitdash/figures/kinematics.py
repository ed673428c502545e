"""Joint angle curves."""

import plotly.graph_objects as go

from gaitdash.analyses.kinematics import KinematicsResult
from gaitdash.analyses.kinematics.analysis import ANGLES
from gaitdash.analyses.kinematics.angles import Joint
from gaitdash.figures.spatiotemporal import cycle_figure
from gaitdash.recording.passes import AnyGait


def joint_figure(
    result: KinematicsResult, gait: AnyGait, joint: Joint, side: str = ""
) -> go.Figure:
    """Return every stride's angle with each side's mean and SD; `side` keeps only that one."""
    title = f"{joint.capitalize()}, projected"
    return cycle_figure(title, gait, result.curves[joint], ANGLES[joint], side)


def report_figures(result: KinematicsResult, gait: AnyGait) -> list[go.Figure]:
    return [joint_figure(result, gait, joint) for joint in result.curves]
