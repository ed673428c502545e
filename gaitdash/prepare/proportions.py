"""Whether the markers can be one person's pelvis and legs, judged by their distances alone.

It needs no unit and no axes, so it comes before they are worked out from those same markers.
"""

from collections.abc import Collection, Mapping
from functools import cache
from itertools import combinations

import numpy as np

from gaitdash.prepare.checks import Findings, reject
from gaitdash.prepare.markers import FOREFOOT, Markers, length, typical
from gaitdash.prepare.roles import parse_role
from gaitdash.recording.events import SIDES

_LEVELS = {
    **dict.fromkeys(("asis", "psis", "sacrum", "pelvis", "trochanter", "hip"), "pelvis"),
    **dict.fromkeys(("knee", "knee_centre"), "knee"),
    **dict.fromkeys(("ankle", "ankle_centre", "heel", *FOREFOOT, "foot"), "foot"),
}
_APART = {
    ("pelvis", "pelvis"): (0.0, 0.8),
    ("knee", "pelvis"): (0.28, 0.9),
    ("foot", "pelvis"): (0.68, 1.5),
    ("knee", "knee"): (0.0, 0.3),
    ("foot", "knee"): (0.25, 0.85),
    ("foot", "foot"): (0.0, 0.55),
}
"""How many leg lengths may lie between two levels, in a toddler or an adult, crouched or not."""
_MOST_WRONG = 2

_Legs = Mapping[tuple[str, str], tuple[float, float]]
"""For pairs of markers, the shortest and longest leg that their distance allows."""


def check_proportions(markers: Markers, findings: Findings) -> None:
    """Drop, in place, the fewest landmarks without which the rest fit one leg length.

    Where several would do, the most doubtful label goes. If none is more doubtful than another,
    all stay, and the check of each stride has the last word.
    """
    if markers.recorded.sum() < 2:
        return
    legs = _leg_lengths(markers)
    if _fit(legs, ()):
        return
    suspects = [key for key in markers.tracks if _level(key) and not markers.entries[key].chosen]
    twins = {tuple(key for key in suspects if _name(key) == _name(each)) for each in suspects}
    units = sorted(twins | {(key,) for key in suspects})
    for count in range(1, _MOST_WRONG + 1):
        options = {frozenset().union(*chosen) for chosen in combinations(units, count)}
        options = {keys for keys in options if _fit(legs, keys)}
        least = [keys for keys in options if not any(other < keys for other in options)]
        ranked = sorted(least, key=lambda keys: _trust(markers, keys))
        if len(ranked) > 1 and _trust(markers, ranked[0]) == _trust(markers, ranked[1]):
            return
        for key in sorted(ranked[0]) if ranked else ():
            title = parse_role(key).title.lower()
            doubt = f"Its distances to the rest of the leg show that it cannot be the {title}."
            reject(markers, key, doubt, findings)
        if ranked:
            return


def _name(key: str) -> str:
    return key.removeprefix("left_").removeprefix("right_")


def _level(key: str) -> str:
    return _LEVELS.get(_name(key), "")


def _leg_lengths(markers: Markers) -> _Legs:
    step = max(1, markers.frames // 100)
    tracks = {key: track[::step] for key, track in markers.tracks.items() if _level(key)}

    @cache
    def distance(first: str, second: str) -> float:
        return float(typical(length(tracks[first] - tracks[second]), 70))

    legs = {}
    for first, second in combinations(sorted(tracks, key=_level), 2):
        if {first.partition("_")[0], second.partition("_")[0]} == set(SIDES):
            continue
        apart = distance(first, second)
        # Left and right in each other's place are put right later, and are no fault here.
        for one, other in ((first, second), (second, first)) if _level(second) != "pelvis" else ():
            twins = (f"{side}_{_name(other)}" for side in SIDES)
            apart = min([apart, *(distance(one, twin) for twin in twins if twin in tracks)])
        low, high = _APART[_level(first), _level(second)]
        if np.isfinite(apart):
            legs[first, second] = (apart / high, apart / low if low else np.inf)
    return legs


def _fit(legs: _Legs, without: Collection[str]) -> bool:
    kept = [span for pair, span in legs.items() if not any(key in without for key in pair)]
    return not kept or max(low for low, _ in kept) <= min(high for _, high in kept)


def _trust(markers: Markers, keys: Collection[str]) -> tuple[bool, bool, int]:
    """Order guesses from the weakest: one with a doubt, or a side and a single letter."""
    entries = [markers.entries[key] for key in keys]
    return (
        not all(entry.doubt for entry in entries),
        any(sum(map(str.isalnum, entry.item.label)) > 2 for entry in entries),
        len(keys),
    )
