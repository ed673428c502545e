"""The columns of the steps, strides and symmetry tables."""

from gaitdash.recording.measures import Measure


def _milliseconds(column: str, label: str, description: str) -> Measure:
    return Measure(column, label, "s", 0, 1000, "ms", description=description)


def _share(column: str, label: str, description: str) -> Measure:
    return Measure(column, label, "%", 1, description=description)


SPEED = Measure("speed_m_s", "Speed", "m/s", description="Stride length over stride duration.")
CADENCE = Measure("cadence_steps_min", "Cadence", "steps/min", 1, description="Two steps a stride.")
DURATION = Measure(
    "duration_s", "Stride duration", "s", 3, description="From a contact to that foot's next."
)
STRIDE_LENGTH = Measure(
    "stride_length_m", "Stride length", "m", description="Travel over the ground in one stride."
)
CONTACT_TIME = _milliseconds("contact_time_s", "Contact time", "From contact to foot-off.")
FLIGHT_TIME = _milliseconds(
    "flight_time_s", "Flight time", "From foot-off to the other foot's contact."
)
STANCE = _share("stance_pct", "Stance", "Share of the stride with this foot on the ground.")
STANCE_TIME = _milliseconds("stance_time_s", "Stance time", "From contact to foot-off.")
STEP_TIME = _milliseconds(
    "step_time_s", "Step time", "From the other foot's contact to this foot's."
)
STEP_LENGTH = Measure(
    "step_length_m",
    "Step length",
    "m",
    description="From the other heel at its contact to this heel at its own, along the stride.",
)

PER_STRIDE = (
    SPEED,
    CADENCE,
    DURATION,
    STRIDE_LENGTH,
    STEP_TIME,
    STEP_LENGTH,
    Measure(
        "step_width_m",
        "Step width",
        "m",
        1,
        100,
        "cm",
        description="From the other heel to this heel's line of travel; negative if they cross.",
    ),
    STANCE_TIME,
    _milliseconds("swing_time_s", "Swing time", "From foot-off to the next contact."),
    STANCE,
    _share("swing_pct", "Swing", "Share of the stride with this foot in the air."),
    _share("single_support_pct", "Single support", "Share of the stride on this foot alone."),
    _share("double_support_pct", "Double support", "Share of the stride on both feet."),
    _share("flight_pct", "Flight", "Share of the stride with neither foot on the ground."),
    Measure(
        "duty_factor", "Duty factor", digits=3, description="Stance time over stride duration."
    ),
    Measure("froude", "Froude number", description="Speed squared over gravity times leg length."),
)
"""What the table by side shows, in its order."""

SYMMETRY_PER_STRIDE = tuple(
    _share(
        f"step_{name}_asymmetry_pct",
        f"Step {name} asymmetry",
        f"Left minus right step {name} within the stride, over their mean.",
    )
    for name in ("time", "length")
)

EVENT_COLUMNS = (
    Measure("step", "Step", digits=0),
    Measure("stride", "Stride", digits=0),
    Measure("time_s", "Time", "s", 3),
    Measure("contact_s", "Initial contact", "s", 3),
    Measure("off_s", "Foot-off", "s", 3),
    Measure("next_contact_s", "Next initial contact of the other foot", "s", 3),
    Measure("start_s", "Stride start", "s", 3),
    Measure("end_s", "Stride end", "s", 3),
    Measure("opposite_off_s", "Foot-off of the other foot", "s", 3),
    Measure("opposite_contact_s", "Initial contact of the other foot", "s", 3),
)

PEAK_FORCE = Measure("peak_force_n", "Peak vertical force", "N", 0, description="Unfiltered.")
PER_STEP = (CONTACT_TIME, FLIGHT_TIME, PEAK_FORCE)

SYMMETRY_COLUMNS = (
    *(
        Measure(f"{side}_{column}", f"{side.capitalize()}, {label}", digits=digits)
        for side in ("left", "right", "both")
        for column, label, digits in (("mean", "mean", 2), ("sd", "SD", 2), ("n", "strides", 0))
    ),
    _share("symmetry_index_pct", "Symmetry index", "Left minus right, over the mean of the two."),
)

MEASURES = (*PER_STRIDE, *SYMMETRY_PER_STRIDE, *PER_STEP, *EVENT_COLUMNS, *SYMMETRY_COLUMNS)
