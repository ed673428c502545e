"""What each axis of a map mostly reflects, in plain words."""

from dataclasses import dataclass

import numpy as np

from gaitdash.analyses.features import FEATURES
from gaitdash.analyses.maturity.components import Components
from gaitdash.wording import uncapitalised

MIN_LOADING = 0.4
_NEAR_BEST = 0.6
"""A trait is named only if it loads at least this share of the axis's largest loading."""
_LONGEST = 48
"""Characters that fit under a small map."""


@dataclass(frozen=True)
class Trait:
    """Features that say one thing. One with a leading "-" falls as the trait rises."""

    more: str
    less: str
    features: tuple[str, ...]

    @property
    def signs(self) -> dict[str, int]:
        return {name.lstrip("-"): -1 if name[0] == "-" else 1 for name in self.features}


def _trait(words: str, more: str, less: str, features: str) -> Trait:
    return Trait(words.format(more), words.format(less), tuple(features.split()))


def _amount(what: str, features: str) -> Trait:
    return _trait(f"{{}} {what}", "more", "less", features)


TRAITS = (
    _trait("{} speed for size", "higher", "lower", "froude"),
    _trait("{} steps", "longer", "shorter", "stride_length_legs step_length_legs"),
    _trait("{} cadence", "higher", "lower", "-duration_s"),
    _trait("{} stance phase", "longer", "shorter", "stance_pct -swing_pct"),
    _amount("double support", "double_support_pct"),
    _amount("flight", "flight_pct"),
    _trait("{} steps", "wider", "narrower", "step_width_legs"),
    _trait("{} foot lift", "higher", "lower", "step_height_legs"),
    _trait("{} foot swing", "faster", "slower", "toe_peak_speed_m_s toe_mean_speed_m_s"),
    _amount("forward reach", "toe_foremost_legs ankle_at_swing_end_legs ankle_at_contact_legs"),
    _amount("trailing of the leg", "-toe_backmost_legs -ankle_at_off_legs"),
    _amount("sideways foot swing", "toe_sideways_range_legs"),
    _amount("hip sway", "hips_sideways_sd_legs hip_sideways_range_m"),
    _amount("bounce", "hips_vertical_sd_legs hip_vertical_range_m"),
    _amount("pelvic rocking", "pelvis_obliquity_sd_deg"),
    _amount("trunk sway", "trunk_sideways_range_deg trunk_sideways_sd_deg"),
    _amount("trunk pitching", "trunk_elevation_range_deg trunk_elevation_sd_deg"),
    _amount("forward lean", "trunk_elevation_min_deg trunk_elevation_max_deg"),
    _amount("anterior pelvic tilt", "-pelvis_elevation_min_deg -pelvis_elevation_max_deg"),
    _amount("hip flexion", "hip_flexion_min_deg hip_flexion_max_deg"),
    _amount("knee flexion", "knee_flexion_min_deg knee_flexion_max_deg"),
    _amount("dorsiflexion", "ankle_dorsiflexion_min_deg ankle_dorsiflexion_max_deg"),
    _amount("leg abduction", "leg_abduction_min_deg leg_abduction_max_deg"),
    _amount("knee extension", "-knee_flexion_min_deg"),
    *(
        trait
        for joint, angle in (("hip", "flexion"), ("knee", "flexion"), ("ankle", "dorsiflexion"))
        for trait in (
            _trait(f"{{}} {joint} range", "larger", "smaller", f"{joint}_{angle}_range_deg"),
            _trait(f"{{}} {joint} motion", "faster", "slower", f"{joint}_velocity_range_deg_s"),
        )
    ),
    _amount("lag of shank behind thigh", "thigh_shank_phase_pct"),
    _amount("lag of foot behind shank", "shank_foot_phase_pct"),
    _amount("vertical force", "stance_vertical_force_bw single_vertical_force_bw"),
    _amount("energy recovery", "recovery_pct"),
    _amount("work per metre", "work_external_j_kg_m"),
    _trait(
        "{} muscle bursts",
        "wider",
        "narrower",
        " ".join(name for name in FEATURES if "_fwhm_" in name),
    ),
)


def axis_words(components: Components) -> list[str]:
    """Say for each component what rises toward its positive end.

    A trait loads as much as the weakest of its features on the map, all in one direction. Where
    no trait loads well, the feature with the largest loading is named by its own label.
    """
    return [
        _words(dict(zip(components.features, loadings.tolist(), strict=True)))
        for loadings in components.loadings.T
    ]


def _words(loadings: dict[str, float]) -> str:
    top = max(loadings, key=lambda name: abs(loadings[name]))
    if abs(loadings[top]) < MIN_LOADING:
        return ""
    found = []
    for trait in TRAITS:
        own = np.array([sign * loadings[f] for f, sign in trait.signs.items() if f in loadings])
        if len(own):
            found += [(own.min(), trait.more), ((-own).min(), trait.less)]
    least = max(MIN_LOADING, _NEAR_BEST * abs(loadings[top]))
    named = [words for size, words in sorted(found, reverse=True) if size >= least]
    if len(named) > 1 and len(both := ", ".join(named[:2])) <= _LONGEST:
        return both
    label = uncapitalised(FEATURES[top].label)
    return named[0] if named else f"{'higher' if loadings[top] > 0 else 'lower'} {label}"
