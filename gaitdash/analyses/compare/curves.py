"""The curves that are overlaid: joint angles, force and elevation angles."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pandas as pd

from gaitdash.analyses.compare.groups import Curves, Group, Member
from gaitdash.analyses.coordination import CoordinationResult
from gaitdash.analyses.coordination.plane import SEGMENTS
from gaitdash.analyses.kinematics import KinematicsResult
from gaitdash.analyses.kinematics.analysis import ANGLES
from gaitdash.analyses.kinematics.angles import Joint
from gaitdash.analyses.spatiotemporal.forces import ForceScale
from gaitdash.numerics import FloatArray
from gaitdash.recording.measures import Measure

CYCLE = Measure("cycle_pct", "Gait cycle", "%", digits=0)
STANCE = Measure("stance_pct", "Stance", "%", digits=0)
POINTS = 101

Read = Callable[[Member], tuple[pd.DataFrame, FloatArray] | None]


def overlaid_curves(groups: Sequence[Group]) -> list[Curves]:
    """Return the quantities that at least two groups have."""
    scale = ForceScale.of([member.gait for group in groups for member in group.members])
    wanted: list[tuple[str, str, Measure, Measure, Read]] = []
    for joint, angle in ANGLES.items():
        wanted.append(("Joint angles", joint.capitalize(), CYCLE, angle, partial(_joint, joint)))
    for axis, (title, y) in enumerate(scale.axes.items()):
        wanted.append(("Ground reaction force", title, STANCE, y, partial(_force, scale, axis)))
    for index, segment in enumerate(SEGMENTS):
        y = Measure(f"{segment}_deg", f"{segment.capitalize()} elevation", "°", 1)
        read = partial(_elevation, index)
        wanted.append(("Elevation angles", segment.capitalize(), CYCLE, y, read))
    found = [
        Curves(theme, title, x, y, [_stacked(group, read) for group in groups])
        for theme, title, x, y, read in wanted
    ]
    return [curves for curves in found if sum(len(rows) > 0 for rows, _ in curves.groups) > 1]


def _stacked(group: Group, read: Read) -> tuple[pd.DataFrame, FloatArray]:
    tables, arrays = [], []
    for member in group.members:
        if found := read(member):
            table, curves = found
            kept = ~table["excluded"].to_numpy(bool) & np.nan_to_num(curves).any(axis=1)
            keys = table.loc[kept, ["side", "start_s" if "start_s" in table else "contact_s"]]
            tables.append(keys.assign(trial=member.gait.trial.name, session_key=group.session_key))
            arrays.append(curves[kept])
    if not tables:
        return pd.DataFrame(columns=["side"]), np.empty((0, POINTS))
    return pd.concat(tables, ignore_index=True), np.concatenate(arrays)


def _joint(joint: Joint, member: Member) -> tuple[pd.DataFrame, FloatArray] | None:
    result = member.results.get("kinematics")
    if isinstance(result, KinematicsResult) and joint in result.curves:
        return member.gait.strides, result.curves[joint]
    return None


def _elevation(segment: int, member: Member) -> tuple[pd.DataFrame, FloatArray] | None:
    result = member.results.get("coordination")
    if isinstance(result, CoordinationResult):
        return member.gait.strides, result.angles_deg[:, :, segment]
    return None


def _force(scale: ForceScale, axis: int, member: Member) -> tuple[pd.DataFrame, FloatArray]:
    return member.gait.steps, scale.curves(member.gait)[..., axis]
