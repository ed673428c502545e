"""Finding the length unit, up, forward and the floor from the data."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from gaitdash.numerics import FloatArray
from gaitdash.prepare.checks import facing, rightward, side_gaps
from gaitdash.prepare.forces import coarse, load_axis, push_direction
from gaitdash.prepare.markers import FOOT, FOREFOOT, Markers, length, seen, typical
from gaitdash.prepare.travel import body_path, ground_velocity, main_passage, way_of_footprints
from gaitdash.prepare.units import marker_unit
from gaitdash.prepare.vertical import (
    angle_deg,
    axes_along,
    axis_text,
    exact_up,
    nearest_axis,
    profile_up,
    up_from_body,
    up_without_body,
    without_lean,
)
from gaitdash.readers.units import METRES
from gaitdash.recording.corrections import Profile
from gaitdash.recording.events import SIDES
from gaitdash.recording.notes import Note
from gaitdash.recording.raw import Plate
from gaitdash.recording.signal import LATERAL, UP

Surface = Literal["treadmill", "overground", "unknown"]


@dataclass(frozen=True, eq=False)
class Frame:
    """From the lab's axes to the trial's. The rows of `rotation` are forward, up and lateral.

    `level` says that up is exact, not estimated from the body. `ground_m_s` is how fast the
    ground moves backward under the feet.
    """

    rotation: FloatArray
    unit: str = "m"
    floor_m: float = 0.0
    level: bool = True
    surface: Surface = "unknown"
    ground_m_s: float = 0.0
    description: str = ""

    def positions(self, values_m: FloatArray) -> FloatArray:
        placed = values_m @ self.rotation.T
        placed[..., UP] -= self.floor_m
        return placed


def _floor_m(markers: Markers, plates: Sequence[Plate], frame: Frame, notes: list[Note]) -> float:
    """Return the height of the plates or the lab's zero if the feet are on it, else the feet's."""
    up = frame.rotation[UP]
    soles = markers.having(f"{side}_{name}" for side in SIDES for name in ("heel", *FOREFOOT))
    keys = soles or markers.having(f"{side}_{name}" for side in SIDES for name in FOOT)
    lows = sorted(float(typical(markers.tracks[key] @ up, 10)) for key in keys)
    if not lows:
        return 0.0
    lowest_m = lows[min(1, len(lows) - 1)]
    options = []
    for plate in plates:
        scale = METRES.get(plate.length_unit, METRES[frame.unit])
        if plate.corners is not None:
            options.append(float((plate.corners @ up).mean() * scale))
    if frame.level:
        options.append(0.0)
    for plate in plates:
        if plate.centre_of_pressure is not None:
            loaded = length(plate.force.values[::5]) > 100
            scale = METRES.get(plate.length_unit, METRES[frame.unit])
            options.append(
                float(typical(plate.centre_of_pressure.values[::5][loaded] @ up)) * scale
            )
    for floor_m in options:
        if -0.015 < lowest_m - floor_m < (0.1 if soles else 0.2):
            return floor_m
    clearance_m = 0.035 if soles else 0.07
    notes.append(
        Note(
            f"The lab's zero is not the floor, which was put {clearance_m * 100:g} cm below the "
            "lowest foot markers. Heights may be off by a centimetre or two."
        )
    )
    return lowest_m - clearance_m


def _apply(markers: Markers, frame: Frame) -> None:
    for key, track in markers.tracks.items():
        markers.tracks[key] = frame.positions(track)
    markers.recorded = np.abs(frame.rotation) @ ~markers.recorded < 0.5


def orient(
    markers: Markers,
    plates: Sequence[Plate],
    profile: Profile,
    notes: list[Note],
    *,
    moving: bool,
    like: Frame | None = None,
) -> Frame:
    """Bring the tracks, in place, into metres and the trial's axes, and return how.

    A static trial faces forward, and takes up from the moving trial `like` if that fits it.
    """
    unit, unit_source = marker_unit(markers, profile, notes)
    for track in markers.tracks.values():
        track *= METRES[unit]
    if markers.recorded.sum() < 2 or (markers.body_axes and not markers.recorded[:2].all()):
        frame = Frame(np.eye(3), unit, description=f"Axes as labelled; lengths in {unit}")
        feet = markers.feet()
        if len(feet) == 2 and typical((feet["right"] - feet["left"])[:, LATERAL]) < 0:
            frame = replace(frame, rotation=np.diag([1.0, 1.0, -1.0]))
        _apply(markers, frame)
        return replace(frame, surface=profile.surface or "unknown")
    body_up = up_from_body(markers)
    rough = up_without_body(markers, load_axis(plates)) if body_up is None else body_up
    surface, travel, ground = (
        _travel(markers, rough, profile) if moving else ("unknown", None, None)
    )
    way = way_of_footprints(markers) if surface == "overground" else travel
    if (level_up := without_lean(rough, way)) is not None:
        rough, body_up = level_up, None if body_up is None else level_up
    if (up := profile_up(profile)) is not None:
        up_source = "profile"
        if body_up is not None and angle_deg(up, body_up) > 45:
            text = f"The profile sets up as {axis_text(up)}, but the body stands along "
            notes.append(Note(f"{text}{axis_text(body_up)}.", "warning"))
    elif like is not None and angle_deg(like.rotation[UP], rough) < 20:
        up, up_source = like.rotation[UP], "body" if like.level else "estimate"
    else:
        up, up_source = exact_up(
            rough, travel if level_up is None else None, plates, len(markers.feet()) == 2
        )
    if up_source == "estimate":
        notes.append(
            Note(
                f"The direction of travel and the body show that the lab's axes are tilted by "
                f"{angle_deg(up, nearest_axis(up)):.0f}°, and they were levelled. If this was a "
                "slope in a level lab, set the up axis in Channels.",
                "warning",
            )
        )
    if travel is None and moving:
        travel = push_direction(plates, up)
    frame = Frame(axes_along(travel, up), unit, level=up_source != "estimate", surface=surface)
    frame = replace(frame, floor_m=_floor_m(markers, plates, frame, notes))
    _apply(markers, frame)
    turn = _turn_to_face(markers) if travel is None else np.eye(3)
    mirror = _unmirror(markers, notes)
    rotation = mirror @ turn @ frame.rotation
    sources = {"plates": "the plates", "profile": "the profile", "file": "the file"}
    description = (
        f"Up is {axis_text(up)} (from {sources.get(up_source, 'the markers')}), forward is "
        f"{axis_text(rotation[0])}, lengths are in {unit} "
        f"(from {sources.get(unit_source, 'body size')})"
    )
    ground_m_s = 0.0 if ground is None else float(-ground @ rotation[0])
    return replace(frame, rotation=rotation, ground_m_s=ground_m_s, description=description)


def _travel(
    markers: Markers, rough_up: FloatArray, profile: Profile
) -> tuple[Surface, FloatArray | None, FloatArray | None]:
    """Return the surface, the way travelled over it, and the velocity of the ground."""
    path = body_path(markers)
    passage = np.zeros(3) if path is None else main_passage(path)
    ground = ground_velocity(markers, rough_up)
    duration_s = markers.frames / markers.rate_hz
    passage_m = float(np.linalg.norm(passage))
    belt_m_s = 0.0 if ground is None else float(np.linalg.norm(ground))
    on_belt = belt_m_s > 0.08 and belt_m_s * duration_s > passage_m
    if ground is not None and on_belt and profile.surface != "overground":
        return "treadmill", -ground * duration_s, ground
    if ground is None and passage_m < 0.8 and duration_s > 4:
        return profile.surface or "treadmill", None, None
    if passage_m > 0.25 and profile.surface != "treadmill":
        return "overground", passage, None
    return profile.surface or "unknown", None, None


def _turn_to_face(markers: Markers) -> FloatArray:
    ahead = facing(markers)
    if ahead is None or not seen(ahead).any():
        return np.eye(3)
    turn = axes_along(ahead[seen(ahead)].mean(axis=0), np.eye(3)[UP])
    _apply(markers, Frame(turn))
    return turn


def _unmirror(markers: Markers, notes: list[Note]) -> FloatArray:
    """Left-handed lab axes put every right marker on the left: reverse lateral if so."""
    right = rightward(markers) if markers.recorded.all() else None
    gaps = [] if right is None else list(side_gaps(markers, right).values())
    if len(gaps) < 2 or not all(gap < 0 for gap in gaps):
        return np.eye(3)
    notes.append(
        Note(
            "Every right marker lies on the left. The labels were trusted and the lab's axes taken "
            "as mirrored; if left and right were confused instead, correct them in Channels.",
            "warning",
        )
    )
    mirror = np.diag([1.0, 1.0, -1.0])
    _apply(markers, Frame(mirror))
    return mirror


def frame_from_force(plates: Sequence[Plate], profile: Profile) -> Frame:
    """Return the axes of plates that come without markers, or in other axes than the markers."""
    load = load_axis(plates)
    if load is None:
        sizes = np.sum([np.abs(coarse(plate.force).values).sum(axis=0) for plate in plates], axis=0)
        load = nearest_axis(sizes)
    normal = next((plate.normal for plate in plates if plate.normal is not None), None)
    exact = nearest_axis(load) if normal is None else normal * (1 if normal @ load >= 0 else -1)
    up = exact if angle_deg(exact, load) < (8 if normal is None else 30) else load
    # Whether the file holds the force on the body or on the plate cannot be told without
    # markers; labs count their up axis as positive.
    up = up * nearest_axis(up).sum()
    up = up if (chosen := profile_up(profile)) is None else chosen
    forward = push_direction(plates, up)
    rotation = axes_along(forward, up)
    description = f"Up is {axis_text(up)}"
    if forward is not None:
        description += f", forward is {axis_text(rotation[0])}"
    return Frame(
        rotation,
        surface=profile.surface or "unknown",
        description=f"{description} (from the force)",
    )
