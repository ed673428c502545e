"""The tabs at the foot of the Overview: curves, energetics, and any measure stride by stride."""

import pandas as pd

from gaitdash.analyses.conditions.stacking import Rows
from gaitdash.analyses.spatiotemporal.measures import DURATION, EVENT_COLUMNS
from gaitdash.pipeline import registry
from gaitdash.pipeline.session import session_analyses
from gaitdash.recording.measures import Measure
from layouts import energetics, joints, parts
from layouts.dependence import dependence_panel
from layouts.joints.force import forces
from layouts.parts.structure import Child
from layouts.view import View

_TABS = {
    "curves": "Joints and force",
    "energetics": "Energetics",
    "strides": "Stride to stride",
    "steps": "Step to step",
}


def panel(view: View) -> Child:
    if view.passes.strides.empty:
        return forces(view)
    has_joints = not all(map(view.shown.lacks, ("gait_model", "kinematics")))
    default = "curves" if has_joints or view.passes.steps["force_measured"].any() else "strides"
    offered = {tab: title for tab, title in _TABS.items() if tab != "curves" or tab == default}
    chosen = view.option("show", default, offered)
    tabs = parts.row(parts.option_segments(view, "show", "Details", offered, default))
    if chosen == "energetics":
        return [tabs, energetics.panel(view)]
    if chosen != "curves":
        return [tabs, _in_order(view, "steps" if chosen == "steps" else "strides")]
    return [tabs, joints.sagittal(view), forces(view)]


def _in_order(view: View, rows: Rows) -> Child:
    """Offer the columns of every analysis that has been run."""
    view.analyse(view.shown, "energetics")
    ready = [name for name in session_analyses() if view.shown.has_trial_results(name)]
    table = view.shown.table(rows, ready)
    found = dependence_panel(view, table, _numbers(table))
    return found or parts.caption("There is no whole step.")


def _numbers(table: pd.DataFrame) -> list[Measure]:
    """Return the table's measures that vary, its duration first."""
    skipped = {measure.column for measure in EVENT_COLUMNS}
    found = [
        measure
        for column, measure in registry.measures().items()
        if column in table and column not in skipped and table[column].nunique() > 1
    ]
    return sorted(found, key=lambda measure: measure != DURATION)
