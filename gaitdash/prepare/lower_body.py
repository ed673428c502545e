"""Choosing the markers that define each segment of the gait model."""

from collections.abc import Mapping, Sequence

import numpy as np

from gaitdash.numerics import FloatArray
from gaitdash.prepare.frame import Frame
from gaitdash.prepare.labels import alias_table, rank_in, readings, words
from gaitdash.prepare.landmarks import carrying_pose
from gaitdash.prepare.markers import Markers, length, seen, typical
from gaitdash.prepare.model_outputs import stored_curves
from gaitdash.prepare.rigid import place
from gaitdash.prepare.standing import Static, misfit_m, model_parameters
from gaitdash.recording.events import SIDES
from gaitdash.recording.lower_body import ALONG_AXIS_RAD, DEVICE, PELVIS, LowerBody
from gaitdash.recording.raw import Plate, Recording
from gaitdash.recording.signal import FORWARD, LATERAL, Signal

_OWN = "#model"
"""Marks a track that only the gait model uses, so that it becomes no landmark."""
_SQUARE_RAD = np.radians(1.5)
"""Plates that are turned by less than this were laid along the lab's axes."""


class LegMarkers:
    """Chooses before any joint is rebuilt, and collects the tracks once they are final."""

    def __init__(self, markers: Markers, static: Static | None) -> None:
        self._markers, self._static = markers, static
        self._worn = static.mean_pose if static else {}
        self._keys: dict[str, str] = {}
        self._pose: dict[str, FloatArray] = {}
        self._carried: set[str] = set()
        self._stand_ins: set[str] = set()
        self._misfit_m = misfit_m(static, markers, on_skin=True) if static else np.nan
        if not (markers.tracks and markers.recorded.all()):
            return
        for side in SIDES:
            self._segment(side, "thigh", "knee", ("trochanter",))
            self._segment(side, "shank", "ankle", ("knee",))
            self._foot(side)
            names = (*DEVICE, "asis", "knee", "knee_medial", "ankle", "ankle_medial", "heel")
            keys = (f"{side}_{name}" for name in names)
            self._pose |= {key: self._worn[key] for key in keys if key in self._worn}
        behind = ["sacrum"] if "sacrum" in markers.tracks else [f"{side}_psis" for side in SIDES]
        if all(key in self._worn for key in behind):
            self._pose["sacrum"] = np.mean([self._worn[key] for key in behind], axis=0)

    def collected(
        self,
        landmarks: Mapping[str, Signal],
        recordings: Sequence[Recording],
        axis_rad: float,
    ) -> LowerBody:
        markers, static = self._markers, self._static
        if not markers.recorded.all():
            return LowerBody(outputs=stored_curves(recordings))
        tracks = {name: landmarks[name] for name in PELVIS if name in landmarks}
        for name, key in self._keys.items():
            # A signal that is shared with the landmarks is stored once.
            tracks[name] = landmarks.get(key) or markers.signal(markers.tracks[key])
        return LowerBody(
            tracks,
            frozenset(self._carried),
            frozenset(self._stand_ins),
            self._pose,
            static.name if static else "",
            self._misfit_m,
            model_parameters(recordings),
            static.parameters if static else {},
            stored_curves(recordings),
            axis_rad,
        )

    def _segment(self, side: str, segment: str, joint: str, neighbours: tuple[str, ...]) -> None:
        """Use a wand, else the medial marker, else a cluster, else any marker as a wand."""
        markers, wand = self._markers, f"{side}_{segment}_wand"
        lateral, medial = f"{side}_{joint}", f"{side}_{joint}_medial"
        cluster = [key for key in markers.having([f"{side}_{segment}_cluster"]) if self._has(key)]
        ranks = {key: rank for key in cluster if (rank := _wand_rank(key, segment)) is not None}
        self._take(lateral, lateral)
        self._take(medial, medial)
        if lateral in self._keys and ranks:
            self._take(wand, min(ranks, key=ranks.__getitem__))
        elif lateral not in self._keys or medial not in self._keys:
            donors = [*cluster, lateral, medial, *(f"{side}_{name}" for name in neighbours)]
            carried = medial in self._worn and self._carry([lateral, medial], donors)
            if segment == "thigh" and not cluster and medial in self._worn:
                cluster = [key for key in [f"{side}_trochanter"] if self._has(key)]
            if not carried and lateral in self._keys and cluster:
                self._take(wand, max(cluster, key=lambda key: self._lever_m(key, side, segment)))
                self._stand_ins.add(wand)

    def _foot(self, side: str) -> None:
        toe, heel, first, fifth = (f"{side}_{name}" for name in ("toe", "heel", "mt1", "mt5"))
        self._take(heel, heel)
        self._take(toe, toe)
        others = [heel, *self._markers.having([f"{side}_foot_cluster"])]
        self._settle_lone_head(first, fifth, others)
        if toe in self._keys or self._carry([toe], [first, fifth, *others]):
            return
        # The middle of the forefoot lies on the foot's long axis, and either edge does not.
        if heads := [key for key in (first, fifth) if self._has(key)]:
            self._add(toe, np.mean([self._markers.tracks[key] for key in heads], axis=0))
            if all(key in self._worn for key in heads):
                self._pose[toe] = np.mean([self._worn[key] for key in heads], axis=0)
            if len(heads) == 1:
                self._stand_ins.add(toe)

    def _settle_lone_head(self, first: str, fifth: str, others: list[str]) -> None:
        """Where one metatarsal marker was lost, the other may bear its label."""
        tracks, worn = self._markers.tracks, self._worn
        heads = [key for key in (first, fifth) if self._has(key)]
        others = [key for key in others if self._has(key) and key in worn]
        if len(heads) == 1 and len(others) > 1 and {first, fifth} <= worn.keys():
            apart_m = [typical(length(tracks[heads[0]] - tracks[key])) for key in others]
            rear = np.array([worn[key] for key in others])
            true = min(first, fifth, key=lambda key: abs(length(rear - worn[key]) - apart_m).sum())
            self._worn = {**worn, heads[0]: worn[true]}

    def _has(self, key: str) -> bool:
        """A marker that is seen far less than the pelvis has fallen off, or is mostly hidden."""
        markers = self._markers
        if key not in markers.tracks:
            return False
        hips = markers.hips()
        return bool(seen(markers.tracks[key]).sum() > (0 if hips is None else seen(hips).sum() / 2))

    def _take(self, name: str, key: str) -> None:
        if not self._has(key):
            return
        if name == key:
            self._keys[name] = key
        else:
            self._add(name, self._markers.tracks[key].copy())
        if key in self._worn:
            self._pose[name] = self._worn[key]

    def _add(self, name: str, track: FloatArray) -> None:
        key = self._keys[name] = name + _OWN
        self._markers.tracks[key] = track
        self._markers.filled[key] = np.zeros(len(track), dtype=bool)

    def _carry(self, names: list[str], donors: list[str]) -> bool:
        if not all(name in self._worn for name in names):
            return False
        donors = [key for key in donors if self._has(key) and key in self._worn]
        if (found := carrying_pose(self._markers, self._worn, donors)) is None:
            return False
        tracks = {name: place(found[0], self._worn[name]) for name in names}
        if not all(seen(track).any() for track in tracks.values()):
            return False
        for name, track in tracks.items():
            self._add(name, track)
            self._pose[name] = self._worn[name]
            self._carried.add(name)
        return True

    def _lever_m(self, key: str, side: str, segment: str) -> float:
        """Return how far a marker stands off the lateral line of its segment."""
        ends = ("knee", "asis") if segment == "thigh" else ("ankle", "knee")
        low, high = (self._markers.tracks.get(f"{side}_{name}") for name in ends)
        if low is None or high is None:
            return 0.0
        off = np.cross(self._markers.tracks[key] - low, high - low)
        return float(np.nan_to_num(typical(length(off) / length(high - low))))


def _wand_rank(key: str, segment: str) -> int | None:
    patterns = [f".*?{pattern}" for pattern in alias_table("landmarks")["wands"][segment]]
    ranks = (rank_in(patterns, name) for _, name in readings(words(key.partition("#")[2])))
    return min((rank for rank in ranks if rank is not None), default=None)


def walkway_axis_rad(frame: Frame | None, plates: Sequence[Plate]) -> float:
    """Return the angle, to the left, from the direction of travel to the nearest axis of the lab.

    Plates that lie along the way travelled, and not along the lab's axes, show the walkway better.
    """

    def nearest(directions: FloatArray) -> float:
        level = directions[
            np.hypot(*directions[:, [FORWARD, LATERAL]].T) > 0.9 * length(directions)
        ]
        angles = np.arctan2(-level[:, LATERAL], level[:, FORWARD])
        folded = (angles + np.pi / 4) % (np.pi / 2) - np.pi / 4
        return float(min(folded, key=abs, default=np.inf))

    if frame is None:
        return 0.0
    of_lab = nearest(frame.rotation.T)
    edges = [p.corners[0] - p.corners[1] for p in plates if p.corners is not None]
    of_plates = nearest(np.array(edges).reshape(-1, 3))
    if abs(of_plates) < ALONG_AXIS_RAD and abs(of_plates - of_lab) > _SQUARE_RAD:
        return of_plates
    return of_lab if np.isfinite(of_lab) else 0.0
