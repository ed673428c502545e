"""C3D files, decoded with NumPy from the public specification at c3d.org."""

import re

from gaitdash.numerics import FloatArray
from gaitdash.readers.c3d.events import read_events
from gaitdash.readers.c3d.layout import Layout, find_layout
from gaitdash.readers.c3d.parameters import Parameters, is_c3d, read_parameters
from gaitdash.readers.c3d.plates import read_plates
from gaitdash.readers.c3d.samples import read_samples
from gaitdash.readers.c3d.subject import body_facts, model_parameters, subject_names
from gaitdash.readers.labels import Names, point_labels, split_subjects, unique
from gaitdash.readers.source import Source
from gaitdash.readers.stored import StoredRecording
from gaitdash.readers.units import length_unit
from gaitdash.recording.raw import Channel
from gaitdash.recording.signal import Signal

__all__ = ["is_c3d", "read_c3d"]

_OUTPUT_KINDS = ("ANGLE", "FORCE", "MOMENT", "POWER", "SCALAR", "REACTION")
_OUTPUT_LABEL = re.compile(r".(Angles?|Force|Moment|Power|GRF)(_\w+)?$")


def read_c3d(source: Source) -> StoredRecording:
    parameters = read_parameters(source)
    layout = find_layout(source, parameters)
    coordinates, seen, analog = read_samples(source, parameters, layout)

    stored = parameters.texts("POINT:LABELS", layout.points)
    parts = split_subjects(stored, parameters.texts("SUBJECTS:LABEL_PREFIXES"))
    names = Names([*subject_names(parameters), *(subject for subject, _ in parts)])
    labels, set_aside = point_labels(source, parts, seen, names)
    unit = length_unit(parameters.text("POINT:UNITS"))
    output_units = _output_units(parameters)
    points, outputs = [], []
    for original, label, values in zip(stored, labels, coordinates, strict=True):
        signal = Signal(values, layout.rate_hz)
        if original in output_units or _OUTPUT_LABEL.search(original):
            outputs.append(Channel(label, signal, names.remove(output_units.get(original, ""))))
        else:
            points.append(Channel(label, signal, unit))

    channels = _channels(parameters, layout, analog, names)
    plates, plate_channels = read_plates(source, parameters, channels, unit)
    analysed = {subject for subject, _ in parts} - set_aside
    events = read_events(source, parameters, layout, analysed, set_aside)
    if parameters.integer("ROTATION:USED"):
        source.note("holds segment rotations from markerless capture, which are not read.")
    return StoredRecording(
        name=source.name,
        format="C3D",
        points=tuple(points),
        model_outputs=tuple(outputs),
        channels=channels,
        plates=plates,
        plate_channels=plate_channels,
        events=events,
        clock_start_s=layout.start_s,
        facts={} if set_aside else body_facts(parameters),
        model_parameters={} if set_aside else model_parameters(parameters),
        simulated=parameters.text("MANUFACTURER:SOFTWARE").lower() == "gaitdash simulator",
        notes=tuple(source.notes),
        stored_points=layout.points,
        frames=layout.frames,
        frame_rate_hz=layout.rate_hz,
    )


def _output_units(parameters: Parameters) -> dict[str, str]:
    """Return the unit of each point that the file lists as an angle, a moment or the like."""
    return {
        label: parameters.text(f"POINT:{kind}_UNITS")
        for kind in _OUTPUT_KINDS
        for label in parameters.texts(f"POINT:{kind}S")
        if label
    }


def _channels(
    parameters: Parameters, layout: Layout, analog: FloatArray, names: Names
) -> tuple[Channel, ...]:
    labels, units, devices = (
        [names.remove(text) for text in parameters.texts(f"ANALOG:{key}", layout.channels)]
        for key in ("LABELS", "UNITS", "DESCRIPTIONS")
    )
    return tuple(
        Channel(label, Signal(values, layout.analog_rate_hz), unit, device)
        for label, values, unit, device in zip(
            unique(labels, "channel"), analog, units, devices, strict=True
        )
    )
