"""From markers to the landmarks that analyses ask for, measured or virtual."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from gaitdash.numerics import BoolArray, FloatArray
from gaitdash.prepare.gaps import steady_centroid
from gaitdash.prepare.labels import alias_table, rank_in, readings, words
from gaitdash.prepare.markers import PELVIS, SEGMENTS, Markers, length, seen, typical
from gaitdash.prepare.rigid import fit_pose, place
from gaitdash.recording.events import SIDES
from gaitdash.recording.notes import Note

MISFIT_M = 0.025
"""A cluster that differs from the static trial's by more than this was moved, or is another's."""
_CARRIED = {
    "pelvis": ("asis", "psis", "trochanter"),
    "shank": ("knee", "knee_medial", "ankle", "ankle_medial"),
    "thigh": ("knee", "knee_medial"),
    "foot": ("heel", "mt1", "mt5", "ankle", "ankle_medial"),
}
"""The landmarks that each segment can rebuild. The trochanter and the knee lie near their
joints' axes, so they are taken from the neighbour with less soft tissue."""
_HELPERS = ("knee_medial", "ankle_medial", "iliac_crest", "hallux", "kad_axis", "kad_1", "kad_2")


def rebuild_from_static(markers: Markers, static: Mapping[str, FloatArray]) -> list[Note]:
    """Add, in place, the markers that were worn only in the static trial, or never seen since."""
    measured = set(markers.tracks)
    notes, rebuilt = [], set()
    for segment, roles in SEGMENTS.items():
        side, _, part = segment.rpartition("_")
        sides = [side] if side else SIDES
        wanted = [f"{each}_{name}" for each in sides for name in _CARRIED.get(part, ())]
        wanted = [key for key in wanted if key in static and key not in markers.tracks]
        donors = [key for key in markers.having(roles) if key in static and key in measured]
        if not wanted or len(donors) < 3:
            continue
        if (found := carrying_pose(markers, static, donors)) is None:
            text = (
                f"The markers of the {segment.replace('_', ' ')} do not sit as in the static "
                "trial, so no joint was rebuilt from them. Is the static of this session?"
            )
            notes.append(Note(text, "warning"))
            continue
        pose, donors = found
        for key in wanted:
            if seen(track := place(pose, static[key])).any():
                markers.tracks[key] = track
                markers.filled[key] = _too_few_measured(markers, donors) & seen(track)
                rebuilt.add(key)
    if names := sorted({key.partition("_")[2] for key in rebuilt} - set(_HELPERS)):
        notes.append(Note(f"Rebuilt from the static trial: {', '.join(names)}."))
    return notes


def carrying_pose(
    markers: Markers, static: Mapping[str, FloatArray], donors: list[str]
) -> tuple[tuple[FloatArray, FloatArray], list[str]] | None:
    """Return a segment's motion from the static pose, and the markers that still sit as in it."""
    if len(donors) < 3 or len(donors := _unmoved(markers, static, donors)) < 3:
        return None
    shape = np.array([static[key] for key in donors])
    return fit_pose(shape, [markers.tracks[key] for key in donors]), donors


def _unmoved(markers: Markers, static: Mapping[str, FloatArray], keys: list[str]) -> list[str]:
    """Drop, worst first, the markers whose distances to the others changed since the static."""
    step = max(1, markers.frames // 100)
    sample = np.stack([markers.tracks[key][::step] for key in keys], axis=1)
    usual = typical(length(sample[:, :, None] - sample[:, None]).reshape(len(sample), -1))
    shape = np.array([static[key] for key in keys])
    misfit = np.abs(usual.reshape(len(keys), -1) - length(shape[:, None] - shape))
    kept = list(range(len(keys)))
    while len(kept) >= 3:
        worst = misfit[np.ix_(kept, kept)].sum(axis=1) / (len(kept) - 1)
        if not worst.max() > MISFIT_M:
            break
        del kept[int(np.argmax(worst))]
    return [keys[index] for index in kept]


def _too_few_measured(markers: Markers, keys: list[str]) -> BoolArray:
    """Three measured markers fix a segment; with fewer, what is placed by it is not measured."""
    count = np.sum([seen(markers.tracks[key]) & ~markers.filled[key] for key in keys], axis=0)
    return np.asarray(count < min(3, len(keys)))


def pelvis_members(markers: Markers) -> list[str]:
    """Return the markers whose centroid is the landmark `pelvis`."""
    sided = [[f"{side}_{name}" for side in SIDES] for name in ("trochanter", "hip")]
    for roles in (PELVIS, ["pelvis"], ["pelvis_cluster"], *sided):
        keys = markers.having(roles)
        shares = {key: seen(markers.tracks[key]).mean() for key in keys}
        keys = [key for key in keys if shares[key] > 0.5 * max(shares.values())]
        # One side's marker alone would pull the centroid sideways.
        twins = {"left": "right", "right": "left"}
        paired = [
            key
            for key in keys
            if (side := key.partition("_")[0]) not in twins
            or key.replace(side, twins[side]) in keys
        ]
        if keys:
            return paired or keys
    return []


@dataclass
class Landmarks:
    tracks: dict[str, FloatArray] = field(default_factory=dict)
    filled: dict[str, BoolArray] = field(default_factory=dict)


def derive_landmarks(markers: Markers, pelvis: list[str]) -> Landmarks:
    """Return the landmarks of a trial, or of a static pose given as one frame."""
    found = Landmarks()

    def mean_of(name: str, *keys: str) -> None:
        tracks, filled = markers.tracks | found.tracks, markers.filled | found.filled
        if name not in found.tracks and keys and all(key in tracks for key in keys):
            parts = [tracks[key] for key in keys]
            found.tracks[name] = parts[0] if len(parts) == 1 else np.mean(parts, axis=0)
            found.filled[name] = np.any([filled[key] for key in keys], axis=0)

    def centroid_of(name: str, keys: list[str]) -> None:
        if name not in found.tracks and keys and all(key in markers.tracks for key in keys):
            found.tracks[name] = steady_centroid([markers.tracks[key] for key in keys])
            found.filled[name] = _too_few_measured(markers, keys) & seen(found.tracks[name])

    centroid_of("pelvis", pelvis)
    for key in markers.tracks:
        if "#" not in key and not key.endswith(_HELPERS):
            mean_of(key, key)
    mean_of("sacrum", "left_psis", "right_psis")
    centroid_of("head", markers.having(["head"]))
    for side in SIDES:
        at = f"{side}_"
        for joint in ("knee", "ankle"):
            mean_of(f"{at}{joint}_centre", at + joint, f"{at}{joint}_medial")
            mean_of(at + joint, f"{at}{joint}_centre")
        for names in (("mt1", "mt5"), ("mt5",), ("mt1",), ("hallux",)):
            mean_of(at + "toe", *(at + name for name in names))
        if at + "heel" in found.tracks and at + "toe" in found.tracks:
            found.tracks.pop(at + "foot", None)
        mean_of(at + "foot", at + "heel", at + "toe")
        centroid_of(at + "foot", markers.having([at + "foot_cluster"]))
        centroid_of(at + "wrist", markers.having([at + "wrist"]))
    if markers.recorded.all():
        _add_hip_centres(found)
    return found


def _add_hip_centres(found: Landmarks) -> None:
    """Place the hips from the pelvis's width and depth, by Harrington et al. (2007)."""
    needed = ("left_asis", "right_asis", "sacrum")
    if not all(name in found.tracks for name in needed):
        return
    left, right, back = (found.tracks[name] for name in needed)
    front, across = (left + right) / 2, right - left
    width_m, depth_m = typical(length(across)), typical(length(front - back))
    if not (width_m > 0.05 and depth_m > 0.04):
        return
    across = across / np.maximum(length(across), 1e-9)[:, None]
    up = np.cross(across, front - back)
    up /= np.maximum(length(up), 1e-9)[:, None]
    between = (
        front - (0.24 * depth_m + 0.0099) * np.cross(up, across) - (0.30 * width_m + 0.0109) * up
    )
    for side, sign in zip(SIDES, (-1, 1), strict=True):
        if f"{side}_hip" not in found.tracks:
            found.tracks[f"{side}_hip"] = between + sign * (0.33 * width_m + 0.0073) * across
            found.filled[f"{side}_hip"] = np.any([found.filled[name] for name in needed], axis=0)


def marker_set_name(markers: Markers) -> str:
    """Return a short, stable name for the set, which says whether the joints were rebuilt."""
    if not markers.entries:
        return ""
    names = {
        name
        for entry in markers.entries.values()
        for label in (entry.item.label, re.split(r"[:_. -]", entry.item.label, maxsplit=1)[-1])
        for _, name in readings(words(label))
    }
    matching = (
        title
        for title, patterns in alias_table("marker_sets").items()
        if all(any(rank_in([pattern], name) is not None for name in names) for pattern in patterns)
    )
    title = next(matching, "Other")
    rebuilt = any(key not in markers.entries for key in markers.having(f"{s}_knee" for s in SIDES))
    return f"{title}, joints rebuilt" if rebuilt else title
