"""The angles, moments and powers that a file stores under the names of Plug-in Gait."""

import re
from collections.abc import Sequence

import numpy as np

from gaitdash.prepare.labels import plain_unit, readings, words
from gaitdash.recording.events import Side
from gaitdash.recording.raw import Channel, Recording
from gaitdash.recording.signal import Signal

_COMPONENTS = {
    "pelvisangles": ("pelvis_tilt", "pelvis_obliquity", "pelvis_rotation"),
    "hipangles": ("hip_flexion", "hip_adduction", "hip_rotation"),
    "kneeangles": ("knee_flexion", "knee_varus", "knee_rotation"),
    "ankleangles": ("ankle_dorsiflexion", "", ""),
    "footprogressangles": ("", "", "foot_progression"),
    "hipmoment": ("hip_extensor_moment", "hip_abductor_moment", ""),
    "kneemoment": ("knee_extensor_moment", "knee_abductor_moment", ""),
    "anklemoment": ("ankle_plantarflexor_moment", "", ""),
    "hippower": ("", "", "hip_power"),
    "kneepower": ("", "", "knee_power"),
    "anklepower": ("", "", "ankle_power"),
}
_LARGEST_NM_KG = 15.0
"""No joint of a walker or runner bears more, and every hip bears more than this in N mm/kg."""


def stored_curves(recordings: Sequence[Recording]) -> dict[tuple[Side, str], Signal]:
    """Return each curve in the unit of its variable. A plain label wins over one with an ending."""
    found: dict[tuple[Side, str], Signal] = {}
    outputs = (output for recording in recordings for output in recording.model_outputs)
    for output in sorted(outputs, key=lambda output: len(output.label)):
        for side, name in readings(words(output.label.rpartition(":")[2])):
            kind = re.sub(r"(angles|moment|power)[mv]$", r"\1", name)
            if side and kind in _COMPONENTS and output.signal.values.shape[1:] == (3,):
                values = np.asarray(output.signal.values * _scale(kind, output), dtype=float)
                for variable, column in zip(_COMPONENTS[kind], values.T, strict=True):
                    if variable and np.nan_to_num(column).any():
                        found.setdefault((side, variable), output.signal.with_values(column.copy()))
    return found


def _scale(kind: str, output: Channel) -> float:
    if kind.endswith("angles"):
        return 180 / np.pi if plain_unit(output.unit).startswith("rad") else 1.0
    largest = np.abs(np.nan_to_num(output.signal.values)).max(initial=0)
    in_millimetres = "mm" in plain_unit(output.unit) or largest > _LARGEST_NM_KG
    return 0.001 if kind.endswith("moment") and in_millimetres else 1.0
