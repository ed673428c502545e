"""Writes docs/methods/features.md from the catalogue: `python -m validation.feature_page`."""

from benchmarks.page import DOCS
from gaitdash.analyses.features import CATALOGUE, THEMES, Feature
from gaitdash.analyses.features.frame import CUTOFF_HZ, POINTS
from validation.markdown import table

PAGE = DOCS / "methods" / "features.md"

_SEGMENTS = table(
    ["", "Chapter 4", "gaitdash", "Features that it touches, with their rows in table S4.1"],
    [
        [
            "Foot",
            "Lateral malleolus to fifth metatarsal, which slopes down when the sole is flat",
            "Heel to toe (second metatarsal head), which is about level then",
            "Foot elevation (37, 42, 55); ankle angle and velocity (46, 50, 59, 64, 68, 72); the "
            "gait loop (75 to 87); shank-foot and knee-ankle coupling (91, 94, 96). Minima and "
            "peaks shift most",
        ],
        [
            "Limb axis",
            "Greater trochanter to fifth metatarsal",
            "Hip to ankle, called the leg. It leaves out the foot, so it points further back and "
            "does not follow the ankle's motion",
            "Leg elevation (38, 43, 56), abduction (47, 51, 60) and angular velocity (61, 65, 69); "
            "leg-leg correlation and phase (73, 74)",
        ],
        [
            "Pelvis",
            "Iliac crest to greater trochanter, a nearly vertical line on each side",
            "The posterior iliac spines' midpoint (else the sacrum) to that of the anterior ones, "
            "a nearly level line for both sides",
            "Pelvis elevation, the thesis's “hip elevation angle” (34, 39, 52); hip angle and "
            "velocity (44, 48, 57, 62, 66, 70); pelvis-thigh and hip-knee coupling (89, 92, 95)",
        ],
        [
            "Limb endpoint",
            "Fifth metatarsal",
            "The toe marker, else a metatarsal. Step length and width come from the heels",
            "Path of the foot (9 to 18, 22, 24)",
        ],
        [
            "Hip",
            "Greater trochanter",
            "The joint centre, else the trochanter. The thigh's elevation prefers the trochanter, "
            "as in [coordination](coordination.md)",
            "Positions relative to the hip (12, 13, 19 to 21); the hips' motion (25, 26, 29, 97, "
            "98); hip and knee angles and velocities",
        ],
        [
            "Trunk",
            "Acromion to iliac crest",
            "The hips' midpoint to C7, else to the shoulders' midpoint",
            "Trunk elevation and its variability (27, 28, 30 to 33, 99 to 101)",
        ],
    ],
)

_INTRODUCTION = f"""# Stride features

The {len(CATALOGUE)} features behind the [maturity maps](maturity.md): every row of tables S2.1 (93
rows) and S4.1 (107 rows) of Bach (2023). They are columns of `strides.csv`, and an empty cell
means that the stride lacks what the feature needs. `python -m validation.feature_page` writes
this page from the catalogue.

The thesis gives most features only a name, so the definitions are this project's.

- The thesis analyses the right leg. Here both legs count, and the left is mirrored.
- The segments are not those of chapter 4: see [below](#where-chapter-4s-segments-differ).
- Positions and joint angles are low-pass filtered at {CUTOFF_HZ:g} Hz; thigh, shank and foot
  elevation are not. A stride has {POINTS} samples. These are not settings, because a frozen
  reference must stay comparable. Maturity uses the features as defined here even where another
  analysis's settings change a column that they share.
- Work and energy are per kilogram, where the thesis divides by weight. Z-scores are the same.
- Synergies are numbered by the time of their peak in `strides.csv`, and matched to a template
  for a map. The setting `features.muscles` chooses their muscles. One left out on the Synergies
  page is left out here too, unless `features.leave_out` is set. That page's other settings do
  not apply.
- Sideways and backward trials have no features.

The columns S2.1 and S4.1 give each feature's row in those tables. A circular feature wraps
round at its period. A size-free one is the same in dynamically similar bodies of any size.

## Where chapter 4's segments differ

Chapter 4's segments rest on six markers a side: acromion, iliac crest, greater trochanter, lateral
epicondyle, lateral malleolus and fifth metatarsal. gaitdash uses the landmarks of today's clinical
marker sets. A map compares strides that were all measured alike, so the method is the same. But
**the values of the features below cannot be set beside the thesis's**, and loadings can differ.

{_SEGMENTS}

Chapter 4 also corrects joint angles with a static trial. Here a static trial sets only the
ankle's zero, from the slope of the standing foot. Chapter 2 has a heel marker and no pelvis
markers, and does not say how it defines the foot or the limb axis."""


def page() -> str:
    header = ["Column", "Name", "Unit", "Definition", "Needs", "S2.1", "S4.1", "Size-free"]
    parts = [
        f"## {theme}\n\n" + table(header, [_row(f) for f in CATALOGUE if f.theme == theme])
        for theme in THEMES
    ]
    return "\n\n".join([_INTRODUCTION, *parts]) + "\n"


def _row(feature: Feature) -> list[str]:
    circular = f" Circular, period {feature.period:.3g}." if feature.period else ""
    return [
        f"`{feature.column}`",
        feature.label,
        feature.unit,
        feature.description + circular,
        feature.needs,
        *(str(row or "") for row in feature.rows),
        "yes" * feature.is_in("size_free"),
    ]


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
