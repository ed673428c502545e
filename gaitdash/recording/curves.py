"""The curves of a clinical gait report. A name gives the positive direction."""

import numpy as np

from gaitdash.recording.measures import Measure

PERCENT = np.linspace(0, 100, 51)
"""The points of a limb's gait cycle at which a curve is given."""


def _named(unit: str, digits: int, **labels: str) -> dict[str, Measure]:
    return {name: Measure(name, label, unit, digits) for name, label in labels.items()}


ANGLES = _named(
    "°",
    1,
    pelvis_tilt="Pelvic tilt",
    pelvis_obliquity="Pelvic obliquity",
    pelvis_rotation="Pelvic rotation",
    hip_flexion="Hip flexion",
    hip_adduction="Hip adduction",
    hip_rotation="Hip rotation",
    knee_flexion="Knee flexion",
    knee_varus="Knee varus",
    knee_rotation="Knee rotation",
    ankle_dorsiflexion="Ankle dorsiflexion",
    foot_progression="Foot progression",
)
MOMENTS = _named(
    "N·m/kg",
    2,
    hip_extensor_moment="Hip extensor moment",
    knee_extensor_moment="Knee extensor moment",
    ankle_plantarflexor_moment="Ankle plantarflexor moment",
    hip_abductor_moment="Hip abductor moment",
    knee_abductor_moment="Knee abductor moment",
)
"""Internal moments, in the frame of the distal segment."""
POWERS = _named(
    "W/kg", 2, hip_power="Hip power", knee_power="Knee power", ankle_power="Ankle power"
)
FORCES = _named(
    "BW",
    2,
    grf_forward="Anteroposterior ground reaction force",
    grf_vertical="Vertical ground reaction force",
)
VARIABLES = ANGLES | MOMENTS | POWERS | FORCES

SCORED = tuple(name for name in ANGLES if name not in ("knee_varus", "knee_rotation"))
"""The nine angles of the Gait Profile Score and the Gait Deviation Index, in their order."""

CONVENTIONAL = "the conventional gait model"
"""The definition of a curve that departs in nothing from that model. Any other definition is a
phrase that can follow "defined by", and a curve is held only against a norm with the same phrase.
"""
