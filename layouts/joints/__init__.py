"""The Joints page: the gait model's curves against norms, or else projected angles."""

from gaitdash.analyses.gait_model import GaitModelResult
from gaitdash.errors import GaitdashError
from layouts import lab_norms, parts
from layouts.joints import inputs, model, projected
from layouts.joints.force import forces
from layouts.joints.model import model_outcome
from layouts.parts.structure import Child
from layouts.view import View

_TABS = {
    "": "Gait model",
    "strides": "Strides",
    "force": "Force over stance",
    "projected": "Projected angles",
    "norms": "Norms",
}


def compute(view: View) -> None:
    if isinstance(model_outcome(view), GaitdashError) or view.option("show") == "projected":
        view.analyse(view.shown, "kinematics")


def layout(view: View) -> Child:
    if view.session_id is None:
        return [parts.guarded(view, _curves), lab_norms.panel(view)]
    if view.option("show") == "norms":
        return [parts.option_segments(view, "show", "Show", _TABS), lab_norms.panel(view)]
    return _curves(view)


def _curves(view: View) -> Child:
    found = model_outcome(view)
    if isinstance(found, GaitdashError):
        return _fallback(view, found)
    tab, tabs = view.option("show", "", _TABS), parts.option_segments(view, "show", "Show", _TABS)
    if tab == "projected":
        return [tabs, parts.guarded(view, projected.panel, projected.SUBJECT)]
    if tab == "force":
        content = forces(view) or parts.caption("No step is wholly on a force plate.")
    else:
        content = model.strides(view, found) if tab else model.grids(view, found)
    lines = None if tab else model.lines_switch(view)
    return [
        parts.controls(tabs, lines, inputs.source_switch(found)),
        parts.finding(found, (), inputs.add_static(view, found)),
        content,
        parts.method_panel("gait_model", found.settings),
    ]


def sagittal(view: View) -> Child:
    """Return hip, knee and ankle: the model's where it runs, and else the projected ones."""
    found = model_outcome(view)
    if isinstance(found, GaitModelResult):
        return model.sagittal(view, found)
    if view.shown.lacks("kinematics"):
        return None
    return parts.guarded(view, projected.angles, projected.SUBJECT)


def _fallback(view: View, error: GaitdashError) -> Child:
    norms = parts.row(parts.link_button("Choose or import norms", view.href(show="norms")))
    why = parts.not_available(view, error, "The gait model", inputs.other_source(view))
    why.className += " fallback"  # type: ignore[attr-defined]
    return [why, parts.guarded(view, projected.panel, projected.SUBJECT), forces(view), norms]
