"""What the gait model rests on, each with its way to correct it, and the lab's stored curves."""

from dash import html
from dash.development.base_component import Component

from gaitdash.analyses.gait_model import GaitModelResult, GaitModelSettings
from gaitdash.analyses.gait_model.result import ModelInput
from gaitdash.analyses.gait_model.stored import typical_gaps
from gaitdash.recording.curves import VARIABLES
from layouts import parts
from layouts.parts.controls import calls
from layouts.parts.structure import Child, attributes
from layouts.parts.values import editable
from layouts.view import View

_SOURCES = {"markers": "From the markers", "stored": "Stored in the file"}
_SETTINGS = {
    "Leg length": "leg_length_mm",
    "Distance between the iliac spines": "asis_distance_mm",
    "Knee width": "knee_width_mm",
    "Ankle width": "ankle_width_mm",
    "Marker radius": "marker_radius_mm",
    "Hip joint centre": "hip_centre",
    "Filter of moments": "kinetics_cutoff_hz",
    "Foot flat": "foot_flat",
}


def cards(view: View, result: GaitModelResult) -> Child:
    return [_rests_on(view, result), _stored(result)]


def source_switch(result: GaitModelResult) -> Child:
    """Return the choice between our curves and the lab's, if the file stores those."""
    if not result.curves.has_stored:
        return None
    buttons = [
        html.Button(
            label,
            type="button",
            **calls("joints.set_source", {"source": source}),
            **attributes(aria_current="true" if source == result.settings.source else None),
        )
        for source, label in _SOURCES.items()
    ]
    marks = attributes(aria_label="Curves from")
    return html.Div(buttons, className="segments push", role="group", **marks)


def add_static(view: View, result: GaitModelResult) -> Child:
    """Offer to add a static trial, where its absence costs a curve."""
    if any(note.level == "error" and "static trial" in note.text for note in result.model_notes):
        return parts.row(parts.pick_files_button("Add the static trial", view.session_id))
    return None


def other_source(view: View) -> Child:
    """Offer the source that is not chosen, where the chosen one gives nothing."""
    settings: GaitModelSettings = view.run.settings["gait_model"]
    if settings.source == "stored":
        label, source = "Compute the curves from the markers", "markers"
    elif any(gait.trial.lower_body.outputs for gait in view.passes.gaits):
        label, source = "Show the curves stored in the file", "stored"
    else:
        return None
    return parts.action_button(label, "joints.set_source", look="primary", source=source)


def _rests_on(view: View, result: GaitModelResult) -> Child:
    if not result.curves.inputs:
        return None
    text = "Click a value to correct it for every trial of this session."
    if view.pooled:
        text += " What comes from a trial's own markers is shown for the first trial."
    if result.settings.source == "stored":
        text += " The stored curves do not depend on these."
    values = html.Div(list(map(_input, result.curves.inputs)), className="values model-inputs")
    return parts.card("What the model rests on", values, parts.caption(text))


def _input(own: ModelInput) -> Component:
    shown, name = (own.label, own.text, own.source), own.label.partition(",")[0]
    if name == "Mass":
        return editable(*shown, "values.show", name="mass_kg")
    if name in _SETTINGS:
        now = f"Now {own.text}: {own.source}." if name == own.label and own.source else ""
        return editable(*shown, "joints.ask_setting", key=_SETTINGS[name], now=now)
    page = "files" if name == "Static trial" else "channels"
    source = own.source or f"see {page.capitalize()}"
    return editable(own.label, own.text, source, "joints.open_page", page=page)


def _stored(result: GaitModelResult) -> Child:
    if not (gaps := typical_gaps(result.curves)):
        return None
    cells = [(VARIABLES[name].label, VARIABLES[name].text(gap)) for name, gap in gaps.items()]
    half = -(-len(cells) // 2)
    header = ("Curve", "Difference")
    return parts.card(
        "The lab's stored curves against those from the markers",
        parts.columns([parts.plain_table(header, own) for own in (cells[:half], cells[half:])]),
        parts.caption(
            "Root mean square differences, over all strides that have both. Another static trial, "
            "marker radius or choice of foot flat moves the angles."
        ),
    )
