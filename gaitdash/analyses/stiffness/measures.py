"""The columns that the stiffness analysis adds to the steps table."""

from dataclasses import dataclass

from gaitdash.recording.measures import Measure

_ADDS_WEIGHT = (
    "This published method adds body weight to the force. On a simulated spring that overstates "
    "stiffness by a quarter or more, so compare it only with values made the same way."
)


@dataclass(frozen=True)
class Estimator:
    """A way to estimate stiffness. `choice` names it in a list; `needs` are fields of `Inputs`."""

    name: str
    label: str
    choice: str
    needs: tuple[str, ...]
    description: str
    caveat: str = ""

    @property
    def absolute(self) -> Measure:
        return Measure(
            f"{self.name}_n_m", self.label, "N/m", 1, 1e-3, "kN/m", description=self.description
        )

    @property
    def relative(self) -> Measure:
        return Measure(
            f"{self.name}_bw_per_leg",
            f"{self.label}, relative",
            "body weights per leg length",
            1,
            description="Stiffness times leg length, over body weight.",
        )


_FROM_FORCE = ("force", "flight", "mass_kg", "speed_m_s", "leg_length_m")

ESTIMATORS = {
    estimator.name: estimator
    for estimator in (
        Estimator(
            "k_peak",
            "Leg stiffness",
            "Markers and force",
            ("force", "pelvis"),
            "Force at the pelvis's lowest point, over the leg's compression.",
        ),
        Estimator(
            "k_leg",
            "Leg stiffness from force",
            "Force and stance speed",
            _FROM_FORCE,
            "Peak force over the compression that force and stance speed imply.",
        ),
        Estimator(
            "k_timing",
            "Leg stiffness from timing",
            "Timing and speed",
            ("flight", "speed_m_s", "leg_length_m", "mass_kg"),
            "From contact time, flight time and speed, assuming a sine-wave force.",
        ),
        Estimator(
            "k_fit",
            "Leg stiffness by curve fit",
            "Markers and force, curve fit",
            ("force", "pelvis"),
            "Slope of force on compression over the whole contact.",
        ),
        Estimator(
            "k_leg_classic",
            "Leg stiffness from force, classic",
            "Force and average speed (classic)",
            _FROM_FORCE,
            "As from force, with the average speed in place of the stance speed.",
        ),
        Estimator(
            "k_vert",
            "Vertical stiffness",
            "Vertical stiffness",
            ("force", "flight", "mass_kg"),
            "Peak force over how far the body sinks.",
            "Vertical stiffness ignores the leg's sweep, so it is well above leg stiffness.",
        ),
        Estimator(
            "k_max",
            "Leg stiffness, Selvitella method 1",
            "Selvitella method 1 (adds body weight)",
            ("force", "pelvis", "mass_kg"),
            "Force at the lowest point plus body weight, over the leg's compression.",
            _ADDS_WEIGHT,
        ),
        Estimator(
            "k_ols",
            "Leg stiffness, Selvitella method 2",
            "Selvitella method 2 (adds body weight)",
            ("force", "pelvis", "mass_kg"),
            "Slope of force plus body weight on compression from the standing height.",
            _ADDS_WEIGHT,
        ),
    )
}
"""In order of preference."""

MEASURES = {
    measure.column: measure
    for measure in (
        *(estimator.absolute for estimator in ESTIMATORS.values()),
        *(estimator.relative for estimator in ESTIMATORS.values()),
        Measure("stance_speed_m_s", "Speed in stance", "m/s"),
        Measure("flight_speed_m_s", "Speed in flight", "m/s"),
        Measure("mid_stance_speed_m_s", "Speed at mid-stance", "m/s"),
        Measure(
            "impact_angle_deg", "Impact angle", "°", 1, description="Leg to ground at contact."
        ),
        Measure(
            "impact_angle_classic_deg",
            "Impact angle, classic",
            "°",
            1,
            description="With the average speed in place of the stance speed.",
        ),
        Measure("leg_compression_m", "Leg compression", "m", 1, 100, "cm"),
        Measure("vertical_drop_m", "Drop in stance", "m", 1, 100, "cm"),
        Measure(
            "horizontal_force_model_n",
            "Peak horizontal force, modelled",
            "N",
            0,
            description="From speed and timing. It is usually well above the measured peaks.",
        ),
        Measure("braking_force_n", "Peak braking force", "N", 0),
        Measure("propulsive_force_n", "Peak propulsive force", "N", 0),
    )
}
