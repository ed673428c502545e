"""What a trial's files show of the person's build, without preparing the trial."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import combinations

import numpy as np

from gaitdash.prepare.assign import label_all
from gaitdash.prepare.content import Kind
from gaitdash.prepare.markers import (
    FOREFOOT,
    SEGMENTS,
    Markers,
    gather_markers,
    length,
    role_of,
    typical,
)
from gaitdash.prepare.standing import read_static, stored_facts
from gaitdash.prepare.units import marker_unit
from gaitdash.readers.units import METRES
from gaitdash.recording.corrections import Profile
from gaitdash.recording.events import SIDES
from gaitdash.recording.raw import Recording

_FRAMES = 60
_MARKERS_A_SEGMENT = 7
_ACROSS_THE_HIP = tuple((f"{side}_asis", f"{side}_knee") for side in SIDES)


@dataclass(frozen=True)
class Traits:
    """Numbers only, and never a name.

    `stored` holds the measures typed into the capture software, and `weighed_kg` is from a static
    trial's force. `distances_m` has the median distance of pairs of markers, in sorted order.
    """

    stored: Mapping[str, float] = field(default_factory=dict)
    weighed_kg: float | None = None
    distances_m: Mapping[tuple[str, str], float] = field(default_factory=dict)

    def distance_m(self, first: str, second: str) -> float | None:
        return self.distances_m.get((min(first, second), max(first, second)))


def read_traits(recordings: Sequence[Recording], profile: Profile, content: Kind) -> Traits:
    stored = stored_facts(recordings)
    if content == "no_gait":
        return Traits(stored)  # Sitting or squatting shifts the skin, and its markers with it.
    weighed = read_static(recordings, profile, None).mass_kg if content == "static" else None
    markers = gather_markers(label_all(recordings, profile))
    return Traits(stored, weighed.value if weighed else None, _distances_m(markers, profile))


def _distances_m(markers: Markers, profile: Profile) -> dict[tuple[str, str], float]:
    """Measure within segments, where the pose matters little. A flat view foreshortens them."""
    if not markers.tracks or not markers.recorded.all():
        return {}
    step = max(1, markers.frames // _FRAMES)
    markers.tracks = {key: track[::step] for key, track in markers.tracks.items()}
    metres = METRES[marker_unit(markers, profile, [])[0]]
    pairs = [pair for pair in _ACROSS_THE_HIP if set(pair) <= markers.tracks.keys()]
    for roles in SEGMENTS.values():
        keys = sorted(markers.having(roles), key=_is_on_cluster)[:_MARKERS_A_SEGMENT]
        # A lab's rigid clusters are the same on everybody.
        pairs += [pair for pair in combinations(keys, 2) if not all(map(_is_on_cluster, pair))]
    tracks = markers.tracks
    found = {(a, b): metres * typical(length(tracks[a] - tracks[b])) for a, b in map(sorted, pairs)}
    return {pair: float(value) for pair, value in found.items() if np.isfinite(value)}


@cache
def is_on_foot(key: str) -> bool:
    return role_of(key).partition("_")[2] in ("heel", "foot_cluster", *FOREFOOT)


def _is_on_cluster(key: str) -> bool:
    return "_cluster" in key
