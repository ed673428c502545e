"""Holds imported curves against the built-in norms, to catch another unit, sign or zero."""

from collections import defaultdict
from typing import get_args

import numpy as np

from gaitdash.analyses.norms.bands import Band
from gaitdash.analyses.norms.fitted import built_in
from gaitdash.analyses.norms.own.averages import as_curve
from gaitdash.analyses.norms.own.names import label_of
from gaitdash.analyses.norms.own.record import Group, Kind
from gaitdash.readers.source import Source
from gaitdash.recording.curves import ANGLES, CONVENTIONAL, SCORED, VARIABLES
from gaitdash.wording import listed

OTHER_ZERO = "a model with another zero than the conventional one"
UNCHECKED = "a model that the imported file does not name"

_ZERO_DEG = {"hip_rotation": 12.0, "knee_rotation": 10.0, "foot_progression": 12.0}
_USUAL_ZERO_DEG = 7.5
"""Most labs with the conventional model differ by less in a curve's mean."""
_WALKING_HIP_DEG = 12.0
"""The norms for walking are children's. Adults flex up to 9° less, and OpenSim's hip 19° less."""
_SHAPELESS = ("pelvis_tilt", "hip_rotation", "knee_varus", "knee_rotation", "foot_progression")
"""The shape of these depends more on the lab than on the gait."""
_SIGNS, _CLEAR_DEG = {"pelvis_tilt": 1, "foot_progression": -1}, 3
"""Healthy groups tilt the pelvis forward, and turn the feet out."""
_LEAST_CORRELATION = 0.4
_MOST_RATIO, _MOST_ANGLE_RATIO = 3, 15
"""The nearest wrong units are N/kg for body weights, and radians for degrees."""
_NARROW = 0.4
"""One person's strides vary by less than this share of the SD between people. Against such
SDs every healthy person would stand out."""
_FASTEST_WALK = 0.9
_TELLING = ("hip_flexion", "knee_flexion", "ankle_dorsiflexion", "grf_vertical")

Usual = dict[str, list[Band]]
"""The built-in bands of each variable, at several speeds."""


def checked(
    source: Source, group: Group, kind: Kind | None, conventional: bool
) -> tuple[Group, list[str]]:
    """Return the group without the curves that cannot be right, and what its users should know."""
    kind = _kind(source, group, kind)
    usual, norms = _usual(group, kind), built_in().gaits[kind]
    speed = float(np.clip(group.speed or np.mean(norms.speeds), *norms.speeds))
    limits_deg = _ZERO_DEG | ({"hip_flexion": _WALKING_HIP_DEG} if kind == "walking" else {})
    curves, faulty, shifted = dict(group.curves), defaultdict(list), {}
    for name, bands in usual.items():
        band = curves[name].band
        gap_deg = float(np.mean(band.mean - norms.band(name, speed).mean))
        if fault := _fault(name, band, bands):
            faulty[fault].append(label_of(name))
            del curves[name]
        elif name in ANGLES and abs(gap_deg) > limits_deg.get(name, _USUAL_ZERO_DEG):
            shifted[name] = f"{label_of(name)} ({gap_deg:+.0f}°)"
    # Another zero in a main angle means another model, however well its other angles agree.
    other_model = not shifted.keys().isdisjoint(SCORED)
    for name in () if conventional else curves.keys() & ANGLES:
        if other_model or name in shifted:
            curves[name] = curves[name].model_copy(update={"definition": OTHER_ZERO})
        elif norms.curves[name].definition != CONVENTIONAL:
            curves[name] = curves[name].model_copy(update={"definition": UNCHECKED})
    faults = "; ".join(f"{fault} in {listed(labels)}" for fault, labels in faulty.items())
    if 2 * sum(map(len, faulty.values())) > len(usual):
        raise source.error(
            f"does not fit healthy {kind} as gaitdash defines it: it has {faults}. Angles are in "
            "degrees, moments are internal and per kilogram, and a cycle starts at initial contact."
        )
    cautions = [f"Some curves of these norms were left out, since they have {faults}."] * bool(
        faults
    )
    if shifted:
        lost = "their angles give no band and no score" if other_model else "it gives no band"
        then = (
            "They were imported as the conventional gait model's all the same."
            if conventional
            else f"That may be another model's zero, so {lost}. If they are the conventional "
            "gait model's, import them again and say so."
        )
        where = listed(shifted.values())
        cautions.append(f"These norms lie far from the built-in ones in {where}. {then}")
    scored = (name for name in SCORED if name in curves and name in usual)
    widths = [np.mean(curves[n].sd) / np.mean([own.sd for own in usual[n]]) for n in scored]
    if widths and not group.people and np.median(widths) < _NARROW:
        cautions.append(
            f"The SDs of these norms are only {np.median(widths):.0%} of those between healthy "
            "people, so they may be one person's. Their means are shown with the built-in SDs."
        )
        for name in curves.keys() & norms.curves.keys():
            sd = np.maximum(curves[name].sd, norms.band(name, speed).sd)
            curves[name] = as_curve(Band(curves[name].band.mean, sd), curves[name].definition)
        group = group.model_copy(update={"spatiotemporal": {}})
    return group.model_copy(update={"kind": kind, "curves": curves}), cautions


def _usual(group: Group, kind: Kind) -> Usual:
    norms = built_in().gaits[kind]
    names = (name for name in group.curves if name in VARIABLES and name in norms.curves)
    return {n: [norms.band(n, speed) for speed in np.linspace(*norms.speeds, 5)] for n in names}


def _kind(source: Source, group: Group, stated: Kind | None) -> Kind:
    """Tell walking from running by the shapes of the curves, whatever their sign and zero."""

    def misfit(kind: Kind) -> float:
        usual = _usual(group, kind)
        fits = (_correlations(group.curves[n].band, usual[n]) for n in _TELLING if n in usual)
        return float(np.mean([1 - max(r**2 for r in own) for own in fits] or [0]))

    kinds: tuple[Kind, ...] = get_args(Kind)
    likeliest = min(kinds, key=misfit)
    if stated and misfit(stated) > 3 * misfit(likeliest):
        raise source.error(f"has curves that look like {likeliest}, not {stated}.")
    if (kind := stated or likeliest) == "walking" and (group.speed or 0) > _FASTEST_WALK:
        raise source.error(
            f"has curves of walking, for which a dimensionless speed of {group.speed:g} is not "
            "possible. Divide the speed in m/s by √(9.81 × leg length in m)."
        )
    return kind


def _correlations(band: Band, usual: list[Band]) -> list[float]:
    if np.ptp(band.mean) < 1e-9:
        return [0.0]
    return [float(np.corrcoef(band.mean, own.mean)[0, 1]) for own in usual]


def _fault(name: str, band: Band, usual: list[Band]) -> str:
    """Say what is wrong with a curve at every speed, or nothing."""
    size, *sizes = (np.sqrt(np.mean(own.mean**2 + own.sd**2)) for own in (band, *usual))
    most = _MOST_ANGLE_RATIO if name in ANGLES else _MOST_RATIO
    if not min(sizes) / most < size < max(sizes) * most:
        return "another unit"
    if name in _SHAPELESS:
        return "the opposite sign" * bool(_SIGNS.get(name, 0) * band.mean.mean() < -_CLEAR_DEG)
    correlations = _correlations(band, usual)
    if -min(correlations) > max(*correlations, _LEAST_CORRELATION):
        return "the opposite sign"
    return "another shape" * (max(correlations) < _LEAST_CORRELATION)
