"""The curves that are overlaid: joint angles, force and elevation angles."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import pandas as pd

from gaitdash.analyses.compare.groups import Curves, Group, Member
from gaitdash.analyses.compare.measures import PROJECTED
from gaitdash.analyses.conditions.stacking import Rows, stacked_curves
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
FORCE = "Ground reaction force"
POINTS = 101
_ROWS: dict[Measure, Rows] = {CYCLE: "strides", STANCE: "steps"}

Read = Callable[[Member], FloatArray | None]


def overlaid_curves(groups: Sequence[Group]) -> list[Curves]:
    """Return the quantities that at least two groups have."""
    scale = ForceScale.of([gait for group in groups for gait in group.passes.gaits])
    wanted: list[tuple[str, str, Measure, Measure, Read]] = []
    for joint, angle in ANGLES.items():
        wanted.append((PROJECTED, joint.capitalize(), CYCLE, angle, partial(_joint, joint)))
    for axis, (title, y) in enumerate(scale.axes.items()):
        wanted.append((FORCE, title, STANCE, y, partial(_force, scale, axis)))
    for index, segment in enumerate(SEGMENTS):
        y = Measure(f"{segment}_deg", f"{segment.capitalize()} elevation", "°", 1)
        read = partial(_elevation, index)
        wanted.append(("Elevation angles", segment.capitalize(), CYCLE, y, read))
    found = [
        Curves(theme, title, x, y, [_included(g, _ROWS[x], read) for g in groups])
        for theme, title, x, y, read in wanted
    ]
    return [curves for curves in found if sum(len(rows) > 0 for rows, _ in curves.groups) > 1]


def _included(group: Group, rows: Rows, read: Read) -> tuple[pd.DataFrame, FloatArray]:
    each, table = list(map(read, group.members)), getattr(group.passes, rows)
    if all(own is None for own in each):
        return table[:0], np.empty((0, POINTS))
    curves = stacked_curves(group.passes, each, rows)
    kept = ~table["excluded"].to_numpy(bool) & np.nan_to_num(curves).any(axis=1)
    return table[kept].assign(session_key=group.session_key), curves[kept]


def _joint(joint: Joint, member: Member) -> FloatArray | None:
    result = member.results.get("kinematics")
    return result.curves.get(joint) if isinstance(result, KinematicsResult) else None


def _elevation(segment: int, member: Member) -> FloatArray | None:
    result = member.results.get("coordination")
    return result.angles_deg[:, :, segment] if isinstance(result, CoordinationResult) else None


def _force(scale: ForceScale, axis: int, member: Member) -> FloatArray:
    return scale.curves(member.gait)[..., axis]
