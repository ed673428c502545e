"""The columns of the stability analysis, and the words for its categories."""

from gaitdash.analyses.facing import Direction
from gaitdash.recording.measures import Measure

DIRECTIONS: dict[Direction, str] = {"ap": "anteroposterior", "ml": "mediolateral"}
EVENTS = {"contact": "initial contact", "off": "foot-off"}
LANDMARKS = {"c7": "C7", "sternum": "sternum", "pelvis": "pelvis", "sacrum": "sacrum"}

_SENSE = {"ap": "ahead of", "ml": "outward from"}

PLACEMENT = {
    (direction, event): Measure(
        f"foot_{direction}_{event}_m",
        f"Foot placement, {way} at {when}",
        "m",
        digits=1,
        scale=100,
        shown_unit="cm",
        description=f"How far the middle of the foot is {_SENSE[direction]} the pelvis.",
    )
    for event, when in EVENTS.items()
    for direction, way in DIRECTIONS.items()
}
"""The columns added to the steps table, by direction and event."""

MEAN = Measure("placement_mean_m", "Mean foot placement", "m", 1, 100, "cm")
SD = Measure("placement_sd_m", "Foot placement SD", "m", 1, 1000, "mm")
COV = Measure(
    "placement_cov_pct",
    "Coefficient of variation",
    "%",
    1,
    description="The SD of foot placement over the size of its mean.",
)
ENTROPY = Measure(
    "sample_entropy",
    "Sample entropy",
    description="Of the step-to-step change in foot placement. Higher is less regular.",
)
EXPONENT = Measure(
    "lde_per_stride",
    "Divergence exponent",
    "per stride",
    description="How fast neighbouring states part. Higher is less locally stable.",
)

MEASURES = (
    *PLACEMENT.values(),
    Measure("n_steps", "Steps", digits=0),
    MEAN,
    SD,
    COV,
    ENTROPY,
    Measure("n_strides", "Strides", digits=0),
    EXPONENT,
    Measure("delay", "Delay", "points", 0),
    Measure("dimension", "Dimension", digits=0),
    Measure("from_s", "Start of the strides used", "s"),
    Measure("to_s", "End of the strides used", "s"),
)
