"""Every row of tables S2.1 and S4.1 of Bach (2023).

The thesis gives most of them only a name, so the definitions are this project's.
"""

import math
from collections.abc import Iterator

from gaitdash.analyses.features.feature import Feature

N_SYNERGIES = 3
LEGS, CYCLE = "leg lengths", "% of stride"

_DIGITS = {"s": 3, "%": 1, CYCLE: 1, "°": 1, "°/s": 0, "m": 3, "N": 1, "m/s²": 1, "deg²": 0}
_DIGITS |= {LEGS: 3, "": 3}

Row = tuple[int, int, str, str, str, str]
"""Numbers in the two tables, column, label, unit and definition."""


def _theme(theme: str, needs: str, *rows: Row, period: float | None = None) -> Iterator[Feature]:
    for first, second, column, label, unit, definition in rows:
        yield Feature(
            column, label, unit, _DIGITS.get(unit, 2), period=period, description=definition,
            theme=theme, needs=needs + ", leg length" * (unit == LEGS), rows=(first, second),
        )  # fmt: skip


def _extremes(
    name: str, label: str, what: str, first: tuple[int, ...], second: tuple[int, ...]
) -> Iterator[Row]:
    """Yield a curve's minimum and peak, and its range."""
    unit, suffix = ("°/s", "deg_s") if name.endswith("velocity") else ("°", "deg")
    words = {"min": "Minimum", "max": "Peak", "range": "Range of"}
    for k, (key, word) in enumerate(words.items()):
        lead = word if key == "range" else f"{word} value of"
        rows = first[k] if first else 0, second[k]
        title = f"{word} {label.lower()}"
        yield *rows, extreme_column(name, key, suffix), title, unit, f"{lead} {what}."


def extreme_column(name: str, key: str, suffix: str) -> str:
    """The ranges of the three segments are columns of the coordination analysis already."""
    segment = name.removesuffix("_elevation")
    shared = key == "range" and segment in ("thigh", "shank", "foot")
    return f"{segment if shared else name}_{key}_{suffix}"


_TIMING, _PATH, _STABILITY = "Timing and stride length", "Path of the foot", "Stability"
_ANGLES, _VELOCITIES, _FORCES = "Joint and segment angles", "Angular velocities", "Forces"
_LIMBS, _PLANE, _COUPLING = "Between limbs", "Plane of the gait loop", "Between segments"
_PENDULUM, _TRUNK, SYNERGIES = "Pendulum and spring", "Trunk", "Muscle synergies"
_LEG, _UPPER = "leg markers", "both hips, and C7 or both shoulders"
_TOTAL_FORCE = "force under both feet, mass, speed"
_FROM_VERTICAL = "from the vertical, with its lower end forward positive"
_ORDINALS = {1: "first", 2: "second", 3: "third"}

# fmt: off
_PAIRS = (
    (0, 89, 0, 92, "pelvis", "thigh"), (77, 90, 79, 93, "thigh", "shank"),
    (78, 91, 80, 94, "shank", "foot"),
)

CATALOGUE: tuple[Feature, ...] = (
    *_theme(
        _TIMING, "contacts of both feet",
        (1, 1, "duration_s", "Stride duration", "s", "From a contact to that foot's next."),
        (3, 3, "stance_time_s", "Stance time", "s", "From contact to foot-off."),
        (4, 4, "swing_pct", "Swing", "%", "Share of the stride with this foot in the air."),
        (5, 5, "stance_pct", "Stance", "%", "Share of the stride with this foot on the ground."),
        (6, 6, "double_support_pct", "Double support", "%", "Share of the stride on both feet."),
        (7, 7, "flight_pct", "Flight", "%", "Share of the stride with neither foot on the ground."),
    ),
    *_theme(
        _TIMING, "speed, leg length",
        (2, 2, "froude", "Froude number", "", "Speed squared over gravity times leg length."),
    ),
    *_theme(
        _TIMING, "speed",
        (8, 8, "stride_length_legs", "Relative stride length", LEGS, "Speed times duration."),
    ),
    *_theme(
        _TIMING, "foot markers",
        (9, 9, "toe_path_legs", "Length of the toe's path", LEGS,
         "The toe's path over the ground in one stride, in three dimensions."),
    ),
    *_theme(
        _PATH, _LEG,
        (10, 10, "step_length_legs", "Relative step length", LEGS,
         "From the other heel at its contact to this heel at its own, along the stride."),
        (11, 11, "step_height_legs", "Step height", LEGS, "Range of the toe's height."),
        (12, 12, "toe_backmost_legs", "Toe's backmost position", LEGS,
         "Least distance of the toe ahead of the hip; negative is behind."),
        (13, 13, "toe_foremost_legs", "Toe's foremost position", LEGS,
         "Greatest distance of the toe ahead of the hip. Table S2.1 prints “minimum”."),
        (14, 14, "toe_peak_speed_m_s", "Toe's peak speed", "m/s",
         "Greatest sagittal speed of the toe over the ground in swing."),
        (15, 15, "toe_peak_speed_at_pct", "Time of the toe's peak speed", CYCLE,
         "When in the stride that speed is reached."),
        (16, 16, "toe_off_acceleration_m_s2", "Toe's acceleration at foot-off", "m/s²",
         "Size of the toe's sagittal acceleration at foot-off."),
        (17, 17, "toe_mean_speed_m_s", "Toe's mean speed", "m/s",
         "Mean sagittal speed of the toe over the ground in swing."),
    ),
    *_theme(
        _PATH, "foot markers",
        (18, 18, "toe_off_direction_rad", "Toe's direction at foot-off", "rad",
         "Angle of the toe's velocity over the ground above the horizontal, at foot-off."),
        period=2 * math.pi,
    ),
    *_theme(
        _PATH, _LEG,
        (19, 19, "ankle_at_contact_legs", "Ankle position at contact", LEGS,
         "Distance of the ankle ahead of the hip at contact."),
        (20, 20, "ankle_at_off_legs", "Ankle position at foot-off", LEGS,
         "Distance of the ankle ahead of the hip at foot-off."),
        (21, 21, "ankle_at_swing_end_legs", "Ankle position at the end of swing", LEGS,
         "Distance of the ankle ahead of the hip where the swinging leg reaches furthest."),
    ),
    *_theme(
        _STABILITY, "markers on both feet",
        (22, 22, "toe_sideways_range_legs", "Toe's mediolateral swing", LEGS,
         "Range of the toe's mediolateral distance from its line of travel, in swing."),
        (23, 23, "ankle_gap_legs", "Anteroposterior gap between the ankles", LEGS,
         "Distance of this ankle ahead of the other at contact. Table S2.1 calls it “step width "
         "(AP)” and table S4.1 “step length”."),
        (24, 24, "step_width_legs", "Relative step width", LEGS,
         "From the other heel to this heel's line of travel; negative if they cross."),
    ),
    *_theme(
        _STABILITY, "both hips",
        (0, 25, "hips_sideways_sd_legs", "Hips' mediolateral variability", LEGS,
         "SD within the stride of the hips' midpoint, mediolateral from its line of travel."),
        (0, 26, "hips_vertical_sd_legs", "Hips' vertical variability", LEGS,
         "SD within the stride of the height of the hips' midpoint."),
        (0, 29, "pelvis_obliquity_sd_deg", "Pelvic obliquity, variability", "°",
         "SD within the stride of the slope of the line between the hips."),
    ),
    *_theme(
        _STABILITY, _UPPER,
        (0, 27, "trunk_elevation_sd_deg", "Trunk elevation, variability", "°",
         "SD within the stride of the trunk's forward lean."),
        (0, 28, "trunk_velocity_sd_deg_s", "Trunk velocity, variability", "°/s",
         "SD within the stride of the rate of the trunk's forward lean."),
        (0, 30, "trunk_sideways_range_deg", "Trunk obliquity, range", "°",
         "Range of the trunk's lean in the frontal plane."),
        (0, 31, "trunk_tilt_range_deg", "Trunk tilt, range", "°",
         "Range of the angle between trunk and vertical, in any direction."),
        (0, 32, "trunk_sideways_sd_deg", "Trunk obliquity, variability", "°",
         "SD within the stride of the trunk's lean in the frontal plane."),
        (0, 33, "trunk_tilt_sd_deg", "Trunk tilt, variability", "°",
         "SD within the stride of the angle between trunk and vertical."),
    ),
    *_theme(
        _ANGLES, "markers on the front and back of the pelvis",
        *_extremes("pelvis_elevation", "Pelvis elevation", "the slope of the pelvis, front up "
                   "positive (the thesis's “hip elevation angle”)", (), (34, 39, 52)),
    ),
    *_theme(
        _ANGLES, _LEG,
        *_extremes("thigh_elevation", "Thigh elevation", f"the thigh's angle {_FROM_VERTICAL}",
                   (25, 29, 39), (35, 40, 53)),
        *_extremes("shank_elevation", "Shank elevation", f"the shank's angle {_FROM_VERTICAL}",
                   (26, 30, 40), (36, 41, 54)),
        *_extremes("foot_elevation", "Foot elevation", "the heel-to-toe line's angle from the "
                   "vertical; a flat foot is near 90°", (27, 31, 41), (37, 42, 55)),
        *_extremes("leg_elevation", "Leg elevation", "the hip-to-ankle line's angle "
                   f"{_FROM_VERTICAL}", (28, 32, 42), (38, 43, 56)),
        *_extremes("hip_flexion", "Hip flexion", "the thigh's angle against the pelvis",
                   (), (44, 48, 57)),
        *_extremes("knee_flexion", "Knee flexion", "the thigh's angle against the shank",
                   (33, 36, 43), (45, 49, 58)),
        *_extremes("ankle_dorsiflexion", "Ankle dorsiflexion", "the sole's angle from square to "
                   "the shank", (34, 37, 44), (46, 50, 59)),
        *_extremes("leg_abduction", "Leg abduction", "the hip-to-ankle line's angle out of the "
                   "sagittal plane, outward positive", (35, 38, 45), (47, 51, 60)),
    ),
    *_theme(
        _VELOCITIES, _LEG,
        *_extremes("leg_velocity", "Leg angular velocity", "the rate of leg elevation",
                   (46, 49, 52), (61, 65, 69)),
        *_extremes("hip_velocity", "Hip angular velocity", "the rate of hip flexion",
                   (), (62, 66, 70)),
        *_extremes("knee_velocity", "Knee angular velocity", "the rate of knee flexion",
                   (47, 50, 53), (63, 67, 71)),
        *_extremes("ankle_velocity", "Ankle angular velocity", "the rate of ankle dorsiflexion",
                   (48, 51, 54), (64, 68, 72)),
    ),
    *(
        feature
        for row, name, phase in ((55, "stance", "stance"), (58, "single", "single support"))
        for feature in _theme(
            _FORCES, "this foot's contact on a plate",
            (row, 0, f"{name}_forward_force_n", f"Anteroposterior force in {phase}", "N",
             f"Mean force on this foot in {phase}, forward positive."),
            (row + 1, 0, f"{name}_sideways_force_n", f"Mediolateral force in {phase}", "N",
             f"Mean force on this foot in {phase}, outward positive."),
            (row + 2, 0, f"{name}_vertical_force_bw", f"Vertical force in {phase}", "body weights",
             f"Mean vertical force on this foot in {phase}."),
        )
    ),
    *(
        feature
        for first, second, name, label, needs, other in (
            (61, 0, "leg_arm", "Leg-arm", "shoulder, and wrist or elbow", "that side's wrist "
             "(else elbow) ahead of its shoulder"),
            (0, 73, "leg_leg", "Leg-leg", "markers on both legs",
             "the other ankle ahead of its hip"),
        )
        for feature in (
            *_theme(_LIMBS, needs, (
                first, second, f"{name}_correlation", f"{label} correlation", "",
                f"Correlation of the ankle ahead of the hip with {other}.")),
            *_theme(_LIMBS, needs, (
                first and first + 1, second and second + 1, f"{name}_phase_pct", f"{label} phase",
                CYCLE, f"How far the first harmonic of {other} trails this ankle's."), period=100),
        )
    ),
    *_theme(
        _PLANE, _LEG,
        *(
            (62 + c, 74 + c, f"u{c}_variance_pct", f"Loop variance, {ordinal} component", "%",
             f"Share of the thigh, shank and foot angles' variance on their {ordinal} eigenvector.")
            for c, ordinal in _ORDINALS.items()
        ),
        *(
            (63 + 3 * c + s, 75 + 3 * c + s, f"{name}_{segment}", f"{label}, {segment} part", "",
             f"The {_ORDINALS[c]} eigenvector's part on the {segment} axis, with its {sign} part "
             "made positive.")
            for c, name, label, sign in (
                (1, "u1", "Loop's first eigenvector", "foot"),
                (2, "u2", "Loop's second eigenvector", "thigh"),
                (3, "normal", "Loop's normal", "foot"),
            )
            for s, segment in enumerate(("thigh", "shank", "foot"))
        ),
        (75, 87, "loop_area_deg2", "Loop area", "deg²", "The area enclosed in the plane."),
    ),
    *_theme(
        _LIMBS, "a stride of each foot",
        (76, 88, "cycle_ratio", "Ratio of the legs' stride durations", "",
         "Duration of the other foot's overlapping strides over this one's."),
    ),
    *_theme(
        _COUPLING, _LEG,
        *(
            (first, second, f"{a}_{b}_phase_pct", f"{a.capitalize()}-{b} phase", CYCLE,
             f"How far the first harmonic of {b} elevation trails that of {a} elevation.")
            for first, second, _, _, a, b in _PAIRS
        ),
        period=100,
    ),
    *_theme(
        _COUPLING, _LEG,
        *(
            (first, second, f"{a}_{b}_max_correlation", f"Largest {a}-{b} correlation", "",
             f"Correlation of {angles} at the best lag round the stride.")
            for first, second, a, b, angles in (
                *((*row[2:], f"{row[4]} and {row[5]} elevation") for row in _PAIRS),
                (0, 95, "hip", "knee", "hip and knee flexion"),
                (81, 96, "knee", "ankle", "knee flexion and ankle dorsiflexion"),
                (82, 0, "ankle", "foot", "ankle dorsiflexion and foot elevation"),
            )
        ),
    ),
    *_theme(
        _PENDULUM, _LEG,
        (83, 97, "hip_vertical_range_m", "Hip's vertical range", "m", "Range of the hip's height."),
        (84, 98, "hip_sideways_range_m", "Hip's mediolateral range", "m",
         "Range of the hip's mediolateral distance from its line of travel."),
    ),
    *_theme(
        _PENDULUM, _TOTAL_FORCE,
        (85, 0, "work_forward_j_kg", "Forward work", "J/kg", "Gains of forward kinetic energy."),
        (86, 0, "work_vertical_j_kg", "Vertical work", "J/kg",
         "Gains of potential plus vertical kinetic energy."),
        (87, 0, "work_external_j_kg_m", "External work per metre", "J/kg/m",
         "Gains of total energy, over stride length."),
        (88, 0, "recovery_pct", "Energy recovery", "%",
         "The share of forward and vertical work that their exchange saves."),
        *(
            (89 + k, 0, f"{name}_range_j_kg", f"Range of {word} energy", "J/kg",
             f"Range of the centre of mass's {word} energy.")
            for k, (name, word) in enumerate(
                (("kinetic", "kinetic"), ("potential", "potential"), ("total_energy", "total"))
            )
        ),
        (92, 0, "energy_max_correlation", "Largest energy correlation", "",
         "The correlation of kinetic with potential energy at the best lag."),
    ),
    *_theme(
        _PENDULUM, _TOTAL_FORCE,
        (93, 0, "energy_lag_pct", "Energy lag", CYCLE,
         "How far potential energy trails kinetic: 0 is in phase, 25 out of phase."),
        period=50,
    ),
    *_theme(
        _TRUNK, _UPPER,
        *_extremes("trunk_elevation", "Trunk elevation", "the forward lean of the line from the "
                   "hips' midpoint to C7 (else the shoulders' midpoint)", (), (99, 100, 101)),
    ),
    *(
        feature
        for row, name, label, what, period in (
            (101, "fwhm", "burst width", "Width at half maximum of the main peak", None),
            (104, "coa", "centre of activity", "Circular mean time of the activity", 100),
        )
        for k in range(1, N_SYNERGIES + 1)
        for feature in _theme(SYNERGIES, "EMG of that leg", (
            0, row + k, f"three_synergies_{k}_{name}_pct", f"Synergy {k} of 3, {label}", CYCLE,
            f"{what} of synergy {k}, with three synergies extracted."), period=period)
    ),
)
# fmt: on

FEATURES = {feature.column: feature for feature in CATALOGUE}
THEMES = tuple(dict.fromkeys(feature.theme for feature in CATALOGUE))
PLACEMENT_BOUND = frozenset(
    feature.column for feature in CATALOGUE if feature.column.endswith(("_min_deg", "_max_deg"))
)
"""The extremes of an angle, which shift with the place of a marker. Its range does not."""
ANGLE_NAMES = {
    **{f"{s}_elevation": f"{s.capitalize()} elevation" for s in ("trunk", "pelvis", "leg")},
    "leg_abduction": "Leg abduction",
    "hip_flexion": "Hip flexion",
    "knee_flexion": "Knee flexion",
    "ankle_dorsiflexion": "Ankle dorsiflexion",
    **{f"{s}_elevation": f"{s.capitalize()} elevation" for s in ("thigh", "shank", "foot")},
}
ANGLE_OF = {
    extreme_column(angle, key, "deg"): angle
    for angle in ANGLE_NAMES
    for key in ("min", "max", "range")
}
"""The curve of which a feature is the minimum, the peak or the range."""
SYNERGY_COLUMNS = tuple(feature.column for feature in CATALOGUE if feature.theme == SYNERGIES)
"""The widths of the synergies in order, and then their centres."""
