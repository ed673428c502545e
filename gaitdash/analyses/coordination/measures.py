"""The columns that coordination adds to the strides table."""

from gaitdash.analyses.coordination.plane import SEGMENTS
from gaitdash.recording.measures import Measure

PLANARITY = Measure(
    "planarity_pct",
    "Planarity",
    "%",
    1,
    description="The share of the three angles' variance that lies in one plane.",
)
MEAN_RADIUS = Measure(
    "mrm_deg",
    "Mean loop radius",
    "°",
    1,
    description="The gait loop's mean distance from its centre.",
)
ROTATION = Measure(
    "loop_rotation_deg",
    "Loop rotation",
    "°",
    1,
    description="The angle in the plane from the shank-foot line to the least thigh angle.",
)
AREA = Measure(
    "loop_area_deg2", "Loop area", "deg²", 0, description="The area enclosed in the plane."
)
PLANE_ANGLES = tuple(
    Measure(
        f"phi_{letters}_deg",
        f"Plane angle, {pair}",
        "°",
        1,
        description=f"The angle between the normal of the loop's plane and the {pair} plane.",
    )
    for letters, pair in (("ts", "thigh-shank"), ("tf", "thigh-foot"), ("sf", "shank-foot"))
)
EXTREMES = tuple(
    Measure(
        f"{segment}_{end}_deg",
        f"Centred {segment} {word}",
        "°",
        1,
        description="Measured from the elevation angle's mean over the stride.",
    )
    for segment in SEGMENTS
    for end, word in (("max", "maximum"), ("min", "minimum"))
)
OUTLIER = Measure(
    "plane_outlier",
    "Unusual plane",
    digits=0,
    description="1 where the plane's normal is far from those of the leg's other strides.",
)

PAPER_MEASURES = (MEAN_RADIUS, ROTATION, PLANARITY, *PLANE_ANGLES, *EXTREMES)
"""The measures of Varma & Trkov, each of which has an adult curve against speed."""

_ORDINALS = {1: "first", 2: "second", 3: "third"}

MEASURES = (
    *PAPER_MEASURES,
    AREA,
    *(
        Measure(f"{segment}_{what}_deg", f"{label} {segment} elevation", "°", 1)
        for segment in SEGMENTS
        for what, label in (("range", "Range of"), ("mean", "Mean"))
    ),
    *(
        Measure(f"u{c}_variance_pct", f"Loop variance, {ordinal} component", "%", 1)
        for c, ordinal in _ORDINALS.items()
    ),
    *(
        Measure(f"u{c}_{segment}", f"Loop's {ordinal} eigenvector, {segment} part", digits=3)
        for c, ordinal in _ORDINALS.items()
        for segment in SEGMENTS
    ),
    OUTLIER,
)
