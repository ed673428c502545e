"""The names and units that other programs give the variables."""

import math
import re
from functools import cache

from gaitdash.numerics import GRAVITY_M_S2
from gaitdash.prepare.muscle_labels import guess_muscle
from gaitdash.recording.curves import VARIABLES
from gaitdash.wording import uncapitalised

EMG = "emg_"
_VICON = {
    "PelvicTilt": "pelvis_tilt",
    "PelvicObliquity": "pelvis_obliquity",
    "PelvicRotation": "pelvis_rotation",
    "HipFlexExt": "hip_flexion",
    "HipAbAdduct": "hip_adduction",
    "KneeFlexExt": "knee_flexion",
    "KneeValgVar": "knee_varus",
    "DorsiPlanFlex": "ankle_dorsiflexion",
    "HipFlexExtMoment": "hip_extensor_moment",
    "HipAbAdductMoment": "hip_abductor_moment",
    "KneeFlexExtMoment": "knee_extensor_moment",
    "KneeValgVarMoment": "knee_abductor_moment",
    "DorsiPlanFlexMoment": "ankle_plantarflexor_moment",
}
"""Vicon Clinical Manager's names, where they are not ours but for case and spaces."""
_FACTORS: dict[str, dict[str, float]] = {
    "°": {"deg": 1, "degree": 1, "degrees": 1, "°": 1, "rad": 180 / math.pi},
    "N·m/kg": {"nmkg": 1, "nmmkg": 1e-3},
    "W/kg": {"wkg": 1},
    "BW": {"bw": 1, "%bw": 0.01, "nkg": 1 / GRAVITY_M_S2},
}


def plain(text: str) -> str:
    """Drop case, spaces and punctuation."""
    return re.sub(r"[^\w%°]|_", "", text.casefold())


def without_side(name: str) -> list[str]:
    """Return the plain name, and what is left of it without a side in front."""
    whole = plain(name)
    return [whole, re.sub("^(left|right|l|r)", "", whole)]


@cache
def _known() -> dict[str, str]:
    labels = {measure.label: name for name, measure in VARIABLES.items()}
    return {plain(k): name for k, name in ({n: n for n in VARIABLES} | labels | _VICON).items()}


def variable_named(name: str) -> str | None:
    if name.casefold().startswith(EMG):
        words = name[len(EMG) :].split("_")
        guesses = (guess_muscle(" ".join(order)) for order in (words, words[::-1]))
        return next((EMG + guess.role.name for guess in guesses if guess and guess.role), None)
    return next((_known()[own] for own in without_side(name) if own in _known()), None)


def label_of(variable: str) -> str:
    if variable in VARIABLES:
        return uncapitalised(VARIABLES[variable].label)
    return f"EMG of {variable.removeprefix(EMG).replace('_', ' ')}"


def unit_factor(variable: str, unit: str) -> float | None:
    """Return what turns values in this unit into ours, or None if nothing does."""
    if not unit or variable not in VARIABLES:
        return 1.0
    return _FACTORS[VARIABLES[variable].unit].get(plain(unit))
