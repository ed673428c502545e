"""Holding the labels against geometry. Tracks are in metres, with axes forward, up and lateral."""

from dataclasses import dataclass, field, replace
from itertools import combinations, product

import numpy as np

from gaitdash.numerics import FloatArray
from gaitdash.numerics.runs import close_gaps
from gaitdash.prepare.assign import Labelled
from gaitdash.prepare.markers import FOREFOOT, SEGMENTS, Markers, length, role_of, seen, typical
from gaitdash.prepare.roles import parse_role
from gaitdash.prepare.swaps import put_back_swaps
from gaitdash.recording.events import SIDES
from gaitdash.recording.notes import Level, Note
from gaitdash.recording.signal import FORWARD, LATERAL, UP
from gaitdash.wording import listed

_HEIGHT_SHARE = {
    **dict.fromkeys(("heel", *FOREFOOT, "foot", "foot_cluster"), (-0.15, 0.3)),
    **dict.fromkeys(("ankle", "ankle_medial", "ankle_centre"), (-0.1, 0.33)),
    "shank_cluster": (0.05, 0.62),
    **dict.fromkeys(("knee", "knee_medial", "knee_centre"), (0.3, 0.7)),
    "thigh_cluster": (0.4, 1.08),
    **dict.fromkeys(("trochanter", "hip"), (0.72, 1.12)),
    **dict.fromkeys(("asis", "psis", "iliac_crest", "sacrum", "pelvis_cluster"), (0.78, 1.3)),
    **dict.fromkeys(("c7", "sternum", "shoulder", "head"), (1.05, 2.6)),
}
"""Where a landmark's lower quartile of height may lie, as a share of the pelvis's."""
_FEET = ("heel", *FOREFOOT, "foot")
_PAIRED = ("asis", "psis", "iliac_crest", "trochanter", "knee", "ankle", *_FEET)
_OUTER_INNER = (("mt5", "mt1"), ("knee", "knee_medial"), ("ankle", "ankle_medial"))
STRAY_M = 0.05
"""How far a marker may leave its place on a segment: more than skin moves."""
PASSING_S = 0.1
"""A label that has jumped to the other leg seems in place for this long as the legs pass."""


@dataclass
class Findings:
    """Notes, and the entries whose role or doubt the checks changed."""

    notes: list[Note] = field(default_factory=list)
    revised: dict[Labelled, Labelled] = field(default_factory=dict)

    def revise(self, entry: Labelled, role: str, doubt: str) -> None:
        new = parse_role(role) if role else None
        self.revised[entry] = replace(entry, role=new, source="geometry", doubt=doubt)


def check_markers(markers: Markers, findings: Findings) -> None:
    """Correct or drop, in place, the tracks that cannot be what their labels say."""
    if markers.recorded.sum() > 1:
        put_back_swaps(
            markers, rightward(markers) if markers.recorded.all() else None, findings.notes
        )
    if markers.recorded[UP]:
        _check_heights(markers, findings)
    if not markers.recorded.all():
        return
    _check_hips(markers, findings)
    _check_heel_and_toe(markers, findings)
    right = rightward(markers)
    if right is not None:
        _check_sides(markers, right, findings)
        _check_outer_and_inner(markers, right, findings)
    _drop_strays(markers, findings)
    _check_lengths(markers, findings)


def _level(vectors: FloatArray) -> FloatArray:
    flat = vectors * [1.0, 0.0, 1.0]
    return flat / np.maximum(length(flat), 1e-9)[:, None]


def _pelvis_facing(markers: Markers) -> FloatArray | None:
    def middle(name: str) -> FloatArray | None:
        keys = markers.having(f"{side}_{name}" for side in SIDES)
        return (markers.tracks[keys[0]] + markers.tracks[keys[1]]) / 2 if len(keys) == 2 else None

    front, back = middle("asis"), middle("psis")
    back = markers.tracks.get("sacrum") if back is None else back
    if front is None or back is None or not typical(length(front - back)) > 0.04:
        return None
    return _level(front - back)


def facing(markers: Markers) -> FloatArray | None:
    """Return where the body faces in each frame, judged without trusting any side's label."""
    if (pelvis := _pelvis_facing(markers)) is not None:
        return pelvis
    feet = []
    for side in SIDES:
        back = markers.best_seen([f"{side}_heel", f"{side}_ankle"])
        front = markers.best_seen(f"{side}_{name}" for name in FOREFOOT)
        if back is not None and front is not None:
            feet.append(front - back)
    return _level(np.sum(feet, axis=0)) if feet else None


def rightward(markers: Markers) -> FloatArray | None:
    ahead = facing(markers)
    if ahead is None:
        return None
    return np.column_stack([-ahead[:, LATERAL], ahead[:, UP], ahead[:, FORWARD]])


def _along(vectors: FloatArray, directions: FloatArray) -> FloatArray:
    return np.einsum("ni,ni->n", vectors, directions)


def _chosen(markers: Markers, *keys: str) -> bool:
    return any(markers.entries[key].chosen for key in keys)


def _check_heights(markers: Markers, findings: Findings) -> None:
    hips = markers.hips()
    if hips is None or not markers.feet():
        return
    if (climb_m := typical(hips[:, UP], 95) - typical(hips[:, UP], 5)) > 0.3:
        text = (
            f"The pelvis changes height by {climb_m:.1f} m, as on stairs or a slope, or when "
            "sitting down. The analyses assume level gait: crop the trial to it."
        )
        findings.notes.append(Note(text, "warning"))
        return
    top = float(typical(hips[:, UP], 25))
    for key, track in list(markers.tracks.items()):
        name = role_of(key).removeprefix("left_").removeprefix("right_")
        if name not in _HEIGHT_SHARE or not top > 0.2:
            continue
        low, high = _HEIGHT_SHARE[name]
        height = float(typical(track[:: max(1, len(track) // 500), UP], 25))
        if low * top <= height <= high * top or np.isnan(height):
            continue
        title = parse_role(role_of(key)).title.lower()
        doubt = f"At {height:.2f} m above the floor it cannot be the {title}."
        if _chosen(markers, key):
            findings.notes.append(
                Note(f"Check the role of {markers.label(key)}. {doubt}", "warning")
            )
            continue
        reject(markers, key, doubt, findings)


def reject(markers: Markers, key: str, doubt: str, findings: Findings) -> None:
    """Drop a track that cannot be what its label says."""
    findings.revise(markers.entries[key], "", doubt)
    if "#" not in key:
        findings.notes.append(Note(f"{markers.label(key)} was not used. {doubt}", "warning"))
    del markers.tracks[key]


def _exchange(markers: Markers, first: str, second: str, findings: Findings) -> None:
    tracks, entries = markers.tracks, markers.entries
    text = f"{markers.label(first)} and {markers.label(second)} lie in each other's place"
    # Only the midpoint of the metatarsal heads enters any result.
    level: Level = "info" if first.endswith("mt5") and second.endswith("mt1") else "warning"
    findings.notes.append(Note(f"{text}, and were exchanged.", level))
    findings.revise(entries[first], second, f"{text}.")
    findings.revise(entries[second], first, f"{text}.")
    tracks[first], tracks[second] = tracks[second], tracks[first]
    entries[first], entries[second] = entries[second], entries[first]


def _check_hips(markers: Markers, findings: Findings) -> None:
    """A label such as "hip" may be a trochanter or a joint centre; centres lie closer together."""
    keys = markers.having(f"{side}_trochanter" for side in SIDES)
    if len(keys) < 2 or _chosen(markers, *keys) or "left_hip" in markers.tracks:
        return
    left, right = (markers.tracks[key] for key in keys)
    if typical(length(left - right)) < 0.27 * typical(left[:, UP]) and markers.feet():
        for key, side in zip(keys, SIDES, strict=True):
            findings.revise(markers.entries[key], f"{side}_hip", "")
            markers.tracks[f"{side}_hip"] = markers.tracks.pop(key)
            markers.entries[f"{side}_hip"] = markers.entries.pop(key)


def _check_heel_and_toe(markers: Markers, findings: Findings) -> None:
    ahead = _pelvis_facing(markers)
    for side, rear in product(SIDES, ("heel", "ankle")):
        keys = markers.having([f"{side}_{rear}", f"{side}_toe"])
        if ahead is not None and len(keys) == 2 and not _chosen(markers, *keys):
            foot = _level(markers.tracks[keys[1]] - markers.tracks[keys[0]])
            if typical(_along(foot, ahead)) < -0.5:
                _exchange(markers, keys[0], keys[1], findings)


def side_gaps(markers: Markers, right: FloatArray) -> dict[str, float]:
    """Return how far each right landmark typically lies to the right of its left twin."""
    tracks = markers.tracks
    return {
        name: float(typical(_along(tracks[f"right_{name}"] - tracks[f"left_{name}"], right)))
        for name in _PAIRED
        if f"left_{name}" in tracks and f"right_{name}" in tracks
    }


def _check_sides(markers: Markers, right: FloatArray, findings: Findings) -> None:
    for name, gap_m in side_gaps(markers, right).items():
        keys = f"left_{name}", f"right_{name}"
        if gap_m < -0.03 and not _chosen(markers, *keys) and _is_crossed(markers, name):
            _exchange(markers, *keys, findings)


def _is_crossed(markers: Markers, name: str) -> bool:
    """Feet may cross, so a leg's pair is exchanged only if it then fits its neighbours better."""
    neighbour = {"knee": "trochanter", "ankle": "knee"}.get(name, "ankle" if name in _FEET else "")
    if not neighbour:
        return True
    for other in (neighbour, "hip", "asis") if name == "knee" else (neighbour, "knee"):
        keys = markers.having(f"{side}_{part}" for part in (name, other) for side in SIDES)
        if len(keys) == 4:
            left, right, left_above, right_above = (markers.tracks[key] for key in keys)
            straight = length(left - left_above) + length(right - right_above)
            crossed = length(left - right_above) + length(right - left_above)
            return bool(typical(crossed - straight) < 0)
    return False


def _check_outer_and_inner(markers: Markers, right: FloatArray, findings: Findings) -> None:
    for side, sign in zip(SIDES, (-1, 1), strict=True):
        for names in _OUTER_INNER:
            keys = markers.having(f"{side}_{name}" for name in names)
            if len(keys) < 2 or _chosen(markers, *keys):
                continue
            outer, inner = markers.tracks[keys[0]], markers.tracks[keys[1]]
            outward = sign * _along(outer - inner, right) / np.maximum(length(outer - inner), 1e-9)
            wrong = outward < -0.5
            if wrong.sum() > 0.9 * np.isfinite(outward).sum() > 0:
                _exchange(markers, keys[0], keys[1], findings)
            elif wrong.any():
                outer[wrong], inner[wrong] = inner[wrong], outer[wrong]
                findings.notes.append(
                    Note(
                        f"{markers.label(keys[0])} and {markers.label(keys[1])} change places for "
                        f"{wrong.sum() / markers.rate_hz:.2f} s, and were put back."
                    )
                )


def largest_bend_m(rate_hz: float) -> float:
    """No foot accelerates by more than about 30 g, which bounds the bend between samples."""
    return 2 * STRAY_M + 300 / rate_hz**2


def _drop_strays(markers: Markers, findings: Findings) -> None:
    """Blank the samples in which a marker spikes, or leaves most others of its segment."""
    stray = {key: np.zeros(markers.frames, dtype=bool) for key in markers.tracks}
    bend_m = largest_bend_m(markers.rate_hz)
    for key, track in markers.tracks.items():
        bend = length(np.diff(track, 2, axis=0))
        padded = np.concatenate([[0], np.nan_to_num(bend), [0]])
        stray[key][1:-1] = (bend > bend_m) & (bend > 1.5 * np.maximum(padded[:-2], padded[2:]))
    for roles in SEGMENTS.values():
        keys = markers.having(roles)
        if len(keys) < 3 or markers.frames < 3:
            continue
        broken, compared = np.zeros((2, len(keys), markers.frames), dtype=np.int16)
        for first, second in combinations(range(len(keys)), 2):
            distance = length(markers.tracks[keys[first]] - markers.tracks[keys[second]])
            usual = typical(distance[:: max(1, len(distance) // 300)])
            is_broken, is_compared = np.abs(distance - usual) > STRAY_M, np.isfinite(distance)
            for index in (first, second):
                broken[index] += is_broken
                compared[index] += is_compared
        for key, wrong, total in zip(keys, broken, compared, strict=True):
            astray = (wrong >= 2) & (2 * wrong > total)
            astray = close_gaps(astray, PASSING_S * markers.rate_hz)
            stray[key] |= astray & seen(markers.tracks[key])
    dropped = []
    for key, mask in stray.items():
        if mask.any():
            markers.tracks[key][mask] = np.nan
            dropped.append(f"{markers.label(key)} ({mask.sum() / markers.rate_hz:.2f} s)")
            if not seen(markers.tracks[key]).any():
                del markers.tracks[key]
    if dropped:
        text = f"Samples that stray from their segment were treated as gaps: {listed(dropped, 4)}."
        findings.notes.append(Note(text))


def _check_lengths(markers: Markers, findings: Findings) -> None:
    for side in SIDES:
        for names in (("trochanter", "knee"), ("knee", "ankle"), ("heel", "toe")):
            keys = markers.having(f"{side}_{name}" for name in names)
            if len(keys) < 2:
                continue
            distance = length(markers.tracks[keys[0]] - markers.tracks[keys[1]])
            low, high = float(typical(distance, 5)), float(typical(distance, 95))
            if high - low > max(0.25 * high, STRAY_M):
                doubt = (
                    f"{markers.label(keys[0])} and {markers.label(keys[1])} should be on one "
                    f"segment, but their distance varies from {low:.2f} to {high:.2f} m."
                )
                findings.notes.append(Note(f"{doubt} Check their labels.", "warning"))
                for key in keys:
                    entry = findings.revised.get(markers.entries[key], markers.entries[key])
                    findings.revised[markers.entries[key]] = replace(entry, doubt=doubt)
