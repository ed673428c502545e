"""The ground reaction force over the stance of every step."""

from gaitdash.analyses.gait_model import GaitModelResult
from gaitdash.figures.spatiotemporal import force_figures, force_text
from gaitdash.recording.events import SIDES
from layouts import parts
from layouts.joints.model import model_outcome
from layouts.parts.structure import Child
from layouts.view import View


def forces(view: View) -> Child:
    model = model_outcome(view)
    bands = model.bands if isinstance(model, GaitModelResult) else view.shown.bands
    figures = force_figures(view.passes, view.option("side", "", SIDES), bands)
    text = "Every step that is wholly on a plate, with each side's mean ± SD."
    title = parts.section_title("Ground reaction force", f"{text} {force_text(view.passes, bands)}")
    return [title, parts.columns([parts.chart_card(own) for own in figures])] if figures else None
