"""A trial's recognised markers on one clock, and the segments that they belong to."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from gaitdash.numerics import BoolArray, FloatArray
from gaitdash.prepare.assign import SHARED_LANDMARKS, Labelled, vector_signal, vectors
from gaitdash.prepare.clocks import on_clock_of
from gaitdash.prepare.labels import words
from gaitdash.prepare.roles import BODY_AXES
from gaitdash.recording.events import SIDES
from gaitdash.recording.signal import Signal

PELVIS = (
    *(f"{side}_{name}" for name in ("asis", "psis", "iliac_crest") for side in SIDES),
    "sacrum",
)
FOREFOOT = ("toe", "mt5", "mt1", "hallux")
FOOT = ("heel", *FOREFOOT, "foot", "foot_cluster", "ankle", "ankle_centre")
_LIMB = {
    "shank": ("shank_cluster", "ankle", "ankle_medial", "knee"),
    "thigh": ("thigh_cluster", "knee", "knee_medial", "trochanter"),
    "foot": ("foot_cluster", "heel", "toe", "mt1", "mt5", "ankle", "ankle_medial"),
}
SEGMENTS = {
    "pelvis": (*PELVIS, "pelvis_cluster"),
    "trunk": ("c7", "sternum", "trunk_cluster"),
    "head": ("head",),
    **{
        f"{side}_{segment}": tuple(f"{side}_{name}" for name in names)
        for side in SIDES
        for segment, names in _LIMB.items()
    },
}


@dataclass(eq=False)
class Markers:
    """Working copy of the tracks (n, 3), which the stages of preparation change in turn.

    A key is a landmark, or "role#label" where several markers share a role. `entries` says
    which label each track came from. An axis that the file lacks holds zeros, and is False in
    `recorded`. `body_axes` says that the file names its axes forward, up and lateral.
    """

    tracks: dict[str, FloatArray] = field(default_factory=dict)
    entries: dict[str, Labelled] = field(default_factory=dict)
    rate_hz: float = 1.0
    start_s: float = 0.0
    recorded: BoolArray = field(default_factory=lambda: np.ones(3, dtype=bool))
    body_axes: bool = False
    filled: dict[str, BoolArray] = field(default_factory=dict)

    @property
    def frames(self) -> int:
        return len(next(iter(self.tracks.values()), ()))

    def signal(self, values: FloatArray) -> Signal:
        return Signal(values, self.rate_hz, self.start_s)

    def label(self, key: str) -> str:
        return self.entries[key].item.label if key in self.entries else key.replace("_", " ")

    def having(self, roles: Iterable[str]) -> list[str]:
        """Return the keys of the tracks with these roles, in the order of the roles."""
        found = []
        for role in roles:
            if role in self.tracks:
                found.append(role)
            elif role.endswith(SHARED_LANDMARKS):
                found += sorted(key for key in self.tracks if key.startswith(f"{role}#"))
        return found

    def best_seen(self, roles: Iterable[str]) -> FloatArray | None:
        """Return the first track with one of these roles that is mostly seen, else the fullest."""
        tracks = [self.tracks[key] for key in self.having(roles)]
        mostly_seen = (
            track for track in tracks if np.count_nonzero(seen(track)) > 0.6 * len(track)
        )
        first = next(mostly_seen, None)
        return max(tracks, key=lambda t: seen(t).sum(), default=None) if first is None else first

    def feet(self) -> dict[str, FloatArray]:
        """Return one track for each foot that has a marker, of the same landmark if possible."""
        paired = [n for n in FOOT if all(self.having([f"{side}_{n}"]) for side in SIDES)]
        found = {side: self.best_seen(f"{side}_{n}" for n in paired or FOOT) for side in SIDES}
        return {side: track for side, track in found.items() if track is not None}

    def hips(self) -> FloatArray | None:
        """Return a point at about the pelvis, good enough to find axes and size by."""
        for name in ("asis", "psis", "trochanter", "hip"):
            pair = [self.tracks.get(f"{side}_{name}") for side in SIDES]
            if pair[0] is not None and pair[1] is not None:
                middle = (pair[0] + pair[1]) / 2
                if seen(middle).mean() > 0.5:
                    return middle
        sided = [f"{side}_{name}" for name in ("trochanter", "hip") for side in SIDES]
        return self.best_seen(["sacrum", "pelvis", *SEGMENTS["pelvis"], *sided])


def role_of(key: str) -> str:
    return key.partition("#")[0]


def seen(track: FloatArray) -> BoolArray:
    return np.isfinite(track[:, 0])


def length(vectors: FloatArray) -> FloatArray:
    return np.sqrt(np.square(vectors) @ np.ones(vectors.shape[-1]))


def typical(values: FloatArray, percent: float = 50) -> FloatArray:
    """Return a percentile along axis 0 of the rows without NaN; NaN if there are none."""
    rows = values[np.isfinite(values if values.ndim == 1 else values @ np.ones(values.shape[1]))]
    if not len(rows):
        return np.full(values.shape[1:], np.nan)
    below, share = divmod((len(rows) - 1) * percent / 100, 1)
    rows.sort(axis=0)
    return np.asarray(rows[int(below)] * (1 - share) + rows[int(below) + (share > 0)] * share)


def _flat_axes(tracks: Sequence[FloatArray]) -> BoolArray:
    """Find the axis that a two-dimensional recording pads with one number for every marker."""
    few = np.concatenate([track[:: max(1, len(track) // 50)] for track in tracks])
    flat = np.fmax.reduce(few) == np.fmin.reduce(few)
    return np.asarray(flat & (len(tracks) > 1) & (flat.sum() == 1))


def gather_markers(entries: Sequence[Labelled]) -> Markers:
    """Copy the tracks of the recognised markers, still in the lab's axes and unit."""
    found = [(group[0], vector_signal(group)) for group in vectors(entries, "landmark")]
    found = [(entry, signal) for entry, signal in found if np.isfinite(signal.values).any()]
    if not found:
        return Markers()
    axes = [np.array([np.isfinite(axis).any() for axis in s.values.T]) for _, s in found]
    recorded = max(axes, key=lambda has: int(has.sum()))
    found = [pair for pair, has in zip(found, axes, strict=True) if has[recorded].all()]
    if recorded.all():
        recorded = ~_flat_axes([signal.values for _, signal in found])
    first, clock = found[0]
    body_axes = first.role is not None and first.role.axis in BODY_AXES
    markers = Markers({}, {}, clock.rate_hz, clock.start_s, recorded, body_axes)
    for entry, signal in found:
        assert entry.role is not None
        key = entry.role.owner
        if entry.role.name in SHARED_LANDMARKS:
            key += "#" + "".join(words(entry.item.label))
        track = np.array(on_clock_of(clock, signal), dtype=float)
        track[:, ~recorded] = 0.0
        track[~np.isfinite(track @ np.ones(3))] = np.nan
        markers.tracks[key], markers.entries[key] = track, entry
    return markers
