"""What a C3D file says about the person: measures to keep, and names to keep out."""

import math
import re
from itertools import product

from gaitdash.readers.c3d.parameters import Parameters
from gaitdash.recording.corrections import PLAUSIBLE

_GROUPS = ("PROCESSING", "SUBJECT", "SUBJECTS", "PATIENT")
_MEASURES = {
    "mass_kg": ("BODYMASS", "MASS", "WEIGHT"),
    "height_m": ("HEIGHT", "BODYHEIGHT"),
    "age_years": ("AGE",),
    "spine_to_ankle_m": ("LLEGLENGTH", "RLEGLENGTH"),
}
_MODEL_LENGTHS_MM = {
    "asis_distance_m": ("INTERASISDISTANCE", 80, 550),
    "marker_diameter_m": ("MARKERDIAMETER", 3, 30),
    "leg_length_m": ("LEGLENGTH", 200, 1400),
    "knee_width_m": ("KNEEWIDTH", 35, 220),
    "ankle_width_m": ("ANKLEWIDTH", 25, 140),
    "asis_to_trochanter_m": ("ASISTROCANTERDISTANCE", 5, 200),
}
_MODEL_ANGLES = {
    "thigh_rotation_rad": "THIGHROTATION",
    "shank_rotation_rad": "SHANKROTATION",
    "tibial_torsion_rad": "TIBIALTORSION",
    "ankle_abduction_rad": "ANKLEABADD",
    "plantar_flexion_rad": "STATICPLANTFLEX",
    "foot_rotation_rad": "STATICROTOFF",
}
_PERSONAL = re.compile(
    r"(SUBJECTS?|PATIENT):(\w*NAMES?|ID|LABEL_PREFIXES|DOB|\w*BIRTH\w*)|(EVENT|ANALYSIS):SUBJECTS"
)


def subject_names(parameters: Parameters) -> set[str]:
    keys = (key for key in parameters.stored if _PERSONAL.fullmatch(key))
    return {text for key in keys if "SEG" not in key for text in parameters.texts(key)}


def body_facts(parameters: Parameters) -> dict[str, float]:
    """Return mass, height, age and the clinical leg length where they are stored and possible.

    Clinical models measure the leg from the iliac spine to the ankle. That tells people apart,
    but it is not `leg_length_m`, the trochanter's height.
    """
    stored = _numbers(parameters)
    labels = parameters.texts("SUBJECT:LABELS")
    units = parameters.texts("SUBJECT:UNITS", len(labels))
    for label, unit, listed in zip(
        labels, units, parameters.numbers("SUBJECT:VALUES"), strict=False
    ):
        if unit.lower() in ("", "kg", "m", "cm", "mm", "y", "year", "years"):
            stored.setdefault(label.upper(), float(listed))
    facts = {}
    for field, names in _MEASURES.items():
        low, high = PLAUSIBLE.get(field, PLAUSIBLE["leg_length_m"])[2:]
        factors = (1, 0.01, 0.001) if field.endswith("_m") else (1,)
        values = (stored[name] * factor for name in names if name in stored for factor in factors)
        if value := next((value for value in values if low <= value <= high), None):
            facts[field] = float(f"{value:.6g}")
    return facts


def model_parameters(parameters: Parameters) -> dict[str, float]:
    """Return the lengths and offsets that Plug-in Gait stores, where they are possible.

    Its offsets are in radians. A file in which one exceeds a quarter turn has them in degrees.
    """
    stored, found = _numbers(parameters), {}
    sides = {"": "", "L": "left_", "R": "right_"}.items()
    for (letter, side), (field, (name, low, high)) in product(sides, _MODEL_LENGTHS_MM.items()):
        if low <= stored.get(letter + name, 0) <= high:
            found[side + field] = stored[letter + name] / 1000
    angles = {
        side + field: stored[letter + name]
        for (letter, side), (field, name) in product(sides, _MODEL_ANGLES.items())
        if abs(stored.get(letter + name, math.inf)) < 90
    }
    in_degrees = any(abs(angle) > math.pi / 2 for angle in angles.values())
    return found | {name: math.radians(a) if in_degrees else a for name, a in angles.items()}


def _numbers(parameters: Parameters) -> dict[str, float]:
    """Return the person's numbers by name. A zero is a field that was left empty."""
    stored: dict[str, float] = {}
    for key in parameters.stored:
        group, _, name = key.partition(":")
        if group in _GROUPS and (value := parameters.number(key)):
            stored.setdefault(name.lstrip("$"), value)
    return stored
