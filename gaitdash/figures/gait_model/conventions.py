"""Where clinicians expect each curve, and on what axis."""

from dataclasses import dataclass

from gaitdash.figures.curve_grid import Scale

_FLEXION, _ADDUCTION, _ROTATION = ("Ext", "Flex"), ("Abd", "Add"), ("Ext", "Int")
_EXTENSOR, _ABDUCTOR, _POWER = ("Flex", "Ext"), ("Add", "Abd"), ("Abs", "Gen")

SCALES = {
    "pelvis_tilt": Scale(-10, 30, 10, ("Post", "Ant")),
    "pelvis_obliquity": Scale(-20, 20, 10, ("Down", "Up")),
    "pelvis_rotation": Scale(-30, 30, 15, _ROTATION),
    "hip_flexion": Scale(-20, 60, 20, _FLEXION),
    "hip_adduction": Scale(-20, 20, 10, _ADDUCTION),
    "hip_rotation": Scale(-30, 30, 15, _ROTATION),
    "knee_flexion": Scale(-20, 80, 20, _FLEXION),
    "knee_varus": Scale(-20, 20, 10, ("Val", "Var")),
    "knee_rotation": Scale(-30, 30, 15, _ROTATION),
    "ankle_dorsiflexion": Scale(-30, 30, 15, ("Plan", "Dors")),
    "foot_progression": Scale(-30, 30, 15, _ROTATION),
    "hip_extensor_moment": Scale(-1, 1.5, 0.5, _EXTENSOR),
    "knee_extensor_moment": Scale(-1, 1, 0.5, _EXTENSOR),
    "ankle_plantarflexor_moment": Scale(-0.5, 2, 0.5, ("Dors", "Plan")),
    "hip_abductor_moment": Scale(-0.5, 1, 0.5, _ABDUCTOR),
    "knee_abductor_moment": Scale(-0.5, 1, 0.5, _ABDUCTOR),
    "hip_power": Scale(-2, 2, 1, _POWER),
    "knee_power": Scale(-2, 2, 1, _POWER),
    "ankle_power": Scale(-2, 4, 2, _POWER),
    "grf_forward": Scale(-0.4, 0.4, 0.2, ("Post", "Ant")),
    "grf_vertical": Scale(0, 1.5, 0.5, ("", "Up")),
}


@dataclass(frozen=True)
class Grid:
    """An empty name leaves its place free."""

    title: str
    headings: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]

    @property
    def names(self) -> list[str]:
        return [name for row in self.rows for name in row if name]


ANGLE_GRID = Grid(
    "Joint angles",
    ("Sagittal", "Frontal", "Transverse"),
    (
        ("pelvis_tilt", "pelvis_obliquity", "pelvis_rotation"),
        ("hip_flexion", "hip_adduction", "hip_rotation"),
        ("knee_flexion", "knee_varus", "knee_rotation"),
        ("ankle_dorsiflexion", "", "foot_progression"),
    ),
)
KINETICS_GRID = Grid(
    "Moments, powers and ground reaction force",
    (),
    (
        ("hip_extensor_moment", "hip_abductor_moment", "hip_power"),
        ("knee_extensor_moment", "knee_abductor_moment", "knee_power"),
        ("ankle_plantarflexor_moment", "", "ankle_power"),
        ("grf_vertical", "grf_forward", ""),
    ),
)
SAGITTAL = ("hip_flexion", "knee_flexion", "ankle_dorsiflexion")
