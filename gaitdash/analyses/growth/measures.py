"""What the growth charts show."""

from gaitdash.analyses.spatiotemporal.measures import CADENCE, SPEED, STEP_LENGTH
from gaitdash.recording.measures import Measure

VARIABILITY = Measure(
    "stride_time_cv_pct",
    "Stride-time variability",
    "%",
    1,
    description="SD of stride time within a walk over its mean, without pauses and gross outliers.",
)
SCALED_CADENCE = Measure(
    "cadence_dimensionless", "Scaled cadence", description="Steps a second × √(leg length / g)."
)
SCALED_STEP_LENGTH = Measure(
    "step_length_dimensionless", "Scaled step length", description="Step length / leg length."
)
SCALED_SPEED = Measure(
    "speed_dimensionless", "Scaled speed", description="Speed / √(g × leg length)."
)
PERCENTILE = Measure(
    "percentile",
    "Percentile",
    digits=0,
    description="The share of healthy children of this age, from 0 to 100, with a lower value.",
)

RAW = (VARIABILITY, CADENCE, STEP_LENGTH, SPEED)
SCALED = (SCALED_CADENCE, SCALED_STEP_LENGTH, SCALED_SPEED)
CHARTED = {measure.column: measure for measure in (*RAW, *SCALED)}
