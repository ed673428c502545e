"""Chooses the bands for a trial or a condition, or says why it has none."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from gaitdash.analyses.norms.bands import Band, Bands
from gaitdash.analyses.norms.fitted import built_in
from gaitdash.analyses.norms.own import Group, OwnNorms, read_norms
from gaitdash.analyses.norms.walker import Walker
from gaitdash.numerics import GRAVITY_M_S2
from gaitdash.recording.curves import CONVENTIONAL, FORCES, MOMENTS, POWERS, VARIABLES
from gaitdash.recording.notes import Note
from gaitdash.recording.passes import AnyGait
from gaitdash.recording.thresholds import CHILD_UNDER_YEARS, GAITS
from gaitdash.wording import listed

YOUNGEST = {"walking": (4, 0.45), "running": (CHILD_UNDER_YEARS, 0.7)}
"""The age from which each built-in norm holds, and a leg length that few of that age are under."""
_SAME_MUSCLE = dict.fromkeys(("emg_semitendinosus", "emg_semimembranosus"), "emg_medial_hamstrings")
_HIP_MOMENT = Note(
    "Healthy people of other labs often have less hip extensor moment and hip power in stance than "
    "these bands show, so do not read much into that alone."
)
_TOOK_PART = Note(
    "This recording is one of those that the norms were made from, so it lies closer to them than "
    "a new one would."
)


def bands_for(
    gait: AnyGait,
    own: Path | None,
    *,
    definitions: Mapping[str, str] | None = None,
    leg_length_m: float | None = None,
) -> Bands:
    """Return the bands of force, of EMG, and of those variables that are defined as the norm's.

    `own` is the file of a lab's own norms. They win where they cover the gait and the speed.
    """
    walker = Walker.of(gait)
    if leg_length_m is not None and math.isfinite(leg_length_m):
        walker = replace(walker, leg_length_m=leg_length_m)
    if reason := unlike_any_norm(walker):
        return Bands(reason=reason)
    defined = {**dict.fromkeys(FORCES, CONVENTIONAL), **(definitions or {})}
    published = _built_in(walker, defined)
    if own is None:
        return published
    norms = read_norms(own)
    if group := own_group(norms, walker):
        bands = _filled(_own(norms, group, defined), published)
        return replace(bands, notes=(*bands.notes, *[_TOOK_PART] * norms.took_part(gait)))
    lacking = f"The lab's norms “{norms.name}” do not cover this gait, speed or age"
    if published.reason:
        return Bands(reason=f"{published.reason} {lacking} either.")
    note = Note(f"{lacking}, so the built-in ones are used.", "warning")
    return replace(published, notes=(note, *published.notes))


def own_group(norms: OwnNorms, walker: Walker) -> Group | None:
    """A toddler is held only against a group that is known to have toddlers in it."""
    group = norms.group_for(walker.kind, None if math.isnan(walker.speed) else walker.speed)
    if group and walker.is_under(*YOUNGEST["walking"]):
        return group if group.ages_years and group.ages_years[0] < YOUNGEST["walking"][0] else None
    return group


def unlike_any_norm(walker: Walker) -> str:
    """Say why no norm can hold, whoever made it."""
    if not walker.forward:
        return "There is no norm for moving sideways or backward."
    if walker.kind == "mixed":
        return "There is no norm for walking and running mixed."
    if walker.kind not in GAITS:
        return "There is no norm, since the events do not show whether this is walking or running."
    return ""


def outside_built_in(walker: Walker) -> str:
    """Say why the built-in norms by speed do not hold for someone who walks or runs forward."""
    years, leg_m = YOUNGEST[walker.kind]
    if walker.is_under(years, leg_m):
        guess = ", which the leg length suggests" * math.isnan(walker.age_years)
        return f"There is no norm for {walker.kind} under {years} years of age{guess}."
    if math.isnan(walker.speed_m_s):
        return "There is no norm without a speed to match it on."
    if math.isnan(walker.leg_length_m):
        return "There is no norm without the leg length or the height, which scale the speed."
    slowest, fastest = built_in().gaits[walker.kind].speeds
    if slowest <= walker.speed <= fastest:
        return ""
    limit, word = (slowest, "start") if walker.speed < slowest else (fastest, "end")
    limit_m_s = limit * math.sqrt(GRAVITY_M_S2 * walker.leg_length_m)
    return (
        f"There is no norm for {walker.kind} at {walker.speed_m_s:.2f} m/s: for this leg length "
        f"the norms {word} at {limit_m_s:.2f} m/s."
    )


def _built_in(walker: Walker, defined: Mapping[str, str]) -> Bands:
    if reason := outside_built_in(walker):
        return Bands(reason=reason)
    norms, speed, leg_m = built_in().gaits[walker.kind], walker.speed, walker.leg_length_m
    offered = {n: (norms.band(n, speed, leg_m), fit.definition) for n, fit in norms.curves.items()}
    bands = _alike(offered, defined)
    return replace(
        bands,
        features=norms.features_at(speed, leg_m),
        notes=(_HIP_MOMENT,) * (walker.kind == "walking" and "hip_extensor_moment" in bands.curves),
        source=f"{norms.source}, at a dimensionless speed of {speed:.2f}",
        name=norms.source,
        foot_off_pct=norms.foot_off_at(speed),
        people=norms.people,
    )


def _own(norms: OwnNorms, group: Group, defined: Mapping[str, str]) -> Bands:
    offered = {name: (curve.band, curve.definition) for name, curve in group.curves.items()}
    stance = group.spatiotemporal.get("stance_pct")
    return replace(
        _alike(offered, defined),
        source=norms.source(group),
        name=f"the lab's norms “{norms.name}”",
        foot_off_pct=stance.mean if stance else None,
        people=group.people,
        notes=tuple(Note(text, "warning") for text in norms.cautions),
    )


def _kind(name: str) -> str:
    kinds = {"moments": MOMENTS, "powers": POWERS, "force": FORCES, "angles": VARIABLES}
    return next((kind for kind, names in kinds.items() if name in names), "EMG")


def _filled(own: Bands, published: Bands) -> Bands:
    """Add the kinds of curve that a lab's norms lack. A score must not mix two norms' angles."""
    had = {"angles", *map(_kind, (*own.curves, *own.withheld))}
    added = {name: band for name, band in published.curves.items() if _kind(name) not in had}
    if not added:
        return own
    return replace(
        own,
        curves={**own.curves, **added},
        source=f"{own.source}; for {listed(dict.fromkeys(map(_kind, added)))}, {published.source}",
        foot_off_pct=own.foot_off_pct or published.foot_off_pct,
    )


def _alike(offered: Mapping[str, tuple[Band, str]], defined: Mapping[str, str]) -> Bands:
    """Keep each band whose definition is the curve's."""
    curves, withheld = {}, {}
    for name, (band, theirs) in offered.items():
        if name not in VARIABLES or defined.get(name) == theirs:
            curves[name] = band
        elif name in defined:
            withheld[name] = f"It is defined by {defined[name]}, and the norm by {theirs}."
    same = {name: curves[like] for name, like in _SAME_MUSCLE.items() if like in curves}
    return Bands(same | curves, withheld=withheld)
