"""Plates as force on the body in the trial's axes, checked against the feet."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gaitdash.numerics import FloatArray
from gaitdash.prepare.checks import Findings
from gaitdash.prepare.forces import load_axis, mean_load, push_direction
from gaitdash.prepare.frame import Frame, frame_from_force
from gaitdash.prepare.markers import Markers, length, typical
from gaitdash.prepare.passes import passages
from gaitdash.prepare.vertical import angle_deg
from gaitdash.readers.units import METRES
from gaitdash.recording.corrections import Profile
from gaitdash.recording.events import OTHER_SIDE
from gaitdash.recording.notes import Note
from gaitdash.recording.raw import Plate
from gaitdash.recording.signal import FORWARD, UP, Signal

FOOT_REACH_M = 0.35
"""A centre of pressure farther than this from every foot is not in the markers' axes."""


def orient_plates(
    plates: Sequence[Plate], frame: Frame, markers: Markers, profile: Profile, findings: Findings
) -> tuple[Plate, ...]:
    """Return the plates in the axes of `frame`, checked against the feet."""
    with_markers = bool(markers.tracks)
    if with_markers and plates and not _share_axes(plates, frame, markers):
        own = frame_from_force(plates, profile.model_copy(update={"up_axis": None}))
        if markers.recorded.all() and np.isfinite(plates[0].force.values).any(axis=0).all():
            text = (
                "The force is not in the markers' axes. Its up and forward were found from the "
                "force itself, and its centre of pressure was not used."
            )
            findings.notes.append(Note(text, "warning"))
        bare = (replace(_unplaced(plate), normal=None) for plate in plates)
        return tuple(_turned(plate, own, 1.0) for plate in bare)
    feet = {side: markers.signal(track) for side, track in markers.feet().items()}
    feet = feet if markers.recorded.all() else {}
    turned = [_turned(plate, frame, _metres_per(plate, frame, feet)) for plate in plates]
    return tuple(_against_feet(plate, feet, findings) for plate in turned)


def _unplaced(plate: Plate) -> Plate:
    return replace(plate, centre_of_pressure=None, corners=None, moment=None)


def _share_axes(plates: Sequence[Plate], frame: Frame, markers: Markers) -> bool:
    if markers.recorded.sum() < 2:
        return False
    load, up = load_axis(plates), frame.rotation[UP]
    if load is None or any(plate.corners is not None for plate in plates):
        return True
    if 35 < angle_deg(load, up) < 145:
        return False
    one_way = frame.surface == "treadmill" or (
        frame.surface == "overground" and len(passages(markers)) < 2
    )
    push = push_direction(plates, up) if one_way else None
    return push is None or angle_deg(push, frame.rotation[FORWARD]) < 60


def _loaded_centres(plate: Plate) -> tuple[FloatArray, FloatArray]:
    """Return the times and centres of pressure of a sample of well-loaded instants."""
    assert plate.centre_of_pressure is not None
    step = max(1, len(plate.force) // 2000)
    size = length(np.nan_to_num(plate.force.values[::step]))
    times_s = plate.force.times_s[::step][size > max(60.0, 0.4 * size.max())]
    return times_s, plate.centre_of_pressure.at(times_s)


def _metres_per(plate: Plate, frame: Frame, feet: dict[str, Signal]) -> float:
    """Return the unit that puts the centre of pressure under a foot, else the stated one."""
    stated = METRES.get(plate.length_unit)
    if plate.centre_of_pressure is None:
        return stated or METRES[frame.unit]
    times_s, centres = _loaded_centres(plate)
    options = [stated or METRES[frame.unit], 1.0, 0.001, 0.01]
    if not feet:
        return stated or (0.001 if typical(length(centres)) > 20 else 1.0)
    places = [foot.at(times_s) for foot in feet.values()]
    for scale in options:
        apart = [length(frame.positions(centres * scale) - place) for place in places]
        if typical(np.fmin.reduce(apart)) < FOOT_REACH_M:
            return scale
    return options[0]


def _turned(plate: Plate, frame: Frame, metres_per: float) -> Plate:
    up = frame.rotation[UP]
    matrix = frame.rotation.T * (-1.0 if mean_load(plate) @ up < 0 else 1.0)
    values = plate.force.values
    absent = np.array([not np.isfinite(axis).any() for axis in values.T])
    force = values[:, ~absent] @ matrix[~absent] if absent.any() else values @ matrix
    force[:, np.abs(frame.rotation) @ absent > 0.3] = np.nan
    centre = plate.centre_of_pressure
    if moment := plate.moment:
        # A mirror reverses a moment, and the origin moves to the floor.
        scaled = np.linalg.det(frame.rotation) * metres_per * matrix
        turning = moment.values @ scaled.astype(np.float32)
        if frame.floor_m:
            turning += np.cross(frame.positions(np.zeros(3)), force)
        moment = moment.with_values(turning.astype(np.float32, copy=False))
    normal = None if plate.normal is None else frame.rotation @ plate.normal
    return replace(
        plate,
        force=plate.force.with_values(force),
        centre_of_pressure=centre
        and centre.with_values(frame.positions(centre.values * metres_per)),
        corners=None if plate.corners is None else frame.positions(plate.corners * metres_per),
        normal=None if normal is None else normal * (-1 if normal[UP] < 0 else 1),
        length_unit="m",
        moment=moment,
    )


def _against_feet(plate: Plate, feet: dict[str, Signal], findings: Findings) -> Plate:
    if plate.centre_of_pressure is None or len(feet) < 2:
        return plate
    times_s, centres = _loaded_centres(plate)
    apart = {side: length(centres - foot.at(times_s)) for side, foot in feet.items()}
    distance_m = typical(np.minimum(apart["left"], apart["right"]))
    if distance_m > FOOT_REACH_M + 0.15:
        text = (
            f"The centre of pressure of {plate.label} lies {distance_m:.1f} m from the feet, so "
            "its position was not used. Check the plate's place and the time offset between files."
        )
        findings.notes.append(Note(text, "warning"))
        return _unplaced(plate)
    other = OTHER_SIDE[plate.side]
    if plate.side and typical(apart[plate.side] - apart[other], 25) > 0.05:
        text = (
            f"{plate.label} is labelled {plate.side}, but it lies under the {other} foot, so its "
            "label was not trusted. If the files are out of step, set a time offset in Channels."
        )
        findings.notes.append(Note(text, "warning"))
        return replace(plate, side="")
    return plate
