"""What a C3D file says about the person: measures to keep, and names to keep out."""

import re

from gaitdash.readers.c3d.parameters import Parameters
from gaitdash.recording.corrections import PLAUSIBLE

_GROUPS = ("PROCESSING", "SUBJECT", "SUBJECTS", "PATIENT")
_MEASURES = {
    "mass_kg": ("BODYMASS", "MASS", "WEIGHT"),
    "height_m": ("HEIGHT", "BODYHEIGHT"),
    "age_years": ("AGE",),
    "spine_to_ankle_m": ("LLEGLENGTH", "RLEGLENGTH"),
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
    stored: dict[str, float] = {}
    for key in parameters.stored:
        group, _, name = key.partition(":")
        if group in _GROUPS and (value := parameters.number(key)):
            stored.setdefault(name.lstrip("$"), value)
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
