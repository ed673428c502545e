"""The ground reaction force over the stance of every step."""

from gaitdash.figures.spatiotemporal import force_figures
from gaitdash.recording.events import SIDES
from layouts import parts
from layouts.parts.structure import Child
from layouts.view import View


def forces(view: View) -> Child:
    figures = force_figures(view.passes, view.option("side", "", SIDES))
    text = "Every step that is wholly on a plate, with each side's mean ± SD."
    title = parts.section_title("Ground reaction force", text)
    return [title, parts.columns([parts.chart_card(own) for own in figures])] if figures else None
