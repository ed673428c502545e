"""The static trial: choosing one, and the pose and weight that it gives."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from gaitdash.numerics import FloatArray
from gaitdash.prepare.assign import label_all
from gaitdash.prepare.checks import Findings, check_markers
from gaitdash.prepare.forces import LOADED_N, mass_from_standing
from gaitdash.prepare.frame import Frame, frame_from_force, orient
from gaitdash.prepare.lab_plates import gather_plates
from gaitdash.prepare.landmarks import MISFIT_M, derive_landmarks
from gaitdash.prepare.markers import SEGMENTS, Markers, gather_markers, length, seen, typical
from gaitdash.prepare.plates import orient_plates
from gaitdash.prepare.proportions import check_proportions
from gaitdash.prepare.rigid import fit_pose, mean_shape, place
from gaitdash.recording.corrections import PLAUSIBLE, Profile
from gaitdash.recording.notes import Note, Sourced
from gaitdash.recording.raw import Plate, Recording
from gaitdash.recording.signal import UP

_OTHER_PERSON = {"mass_kg": 0.12, "height_m": 0.04}
"""Stored measures that differ by more than these shares are not of one person on one day."""


@dataclass(frozen=True, eq=False)
class Static:
    """`pose` holds each marker's median position, facing forward; `facts` the stored measures.

    `mean_pose` holds the mean positions, which keep the angles between markers when the person
    sways. `parameters` are those of the lab's gait model.
    """

    name: str
    pose: dict[str, FloatArray]
    mass_kg: Sourced | None
    facts: Mapping[str, float]
    notes: tuple[Note, ...]
    mean_pose: dict[str, FloatArray]
    parameters: Mapping[str, float]


def read_static(recordings: Sequence[Recording], profile: Profile, like: Frame | None) -> Static:
    entries = label_all(recordings, profile)
    markers, findings = gather_markers(entries), Findings()
    plates = gather_plates(entries, None, Findings())
    name = recordings[0].name
    frame = None
    check_proportions(markers, findings)
    if markers.tracks and markers.recorded.all():
        frame = orient(markers, plates, profile, [], moving=False, like=like)
        check_markers(markers, findings)
    else:
        markers = Markers()
    pose = {key: typical(track) for key, track in markers.tracks.items()}
    mass_kg = None
    if plates:
        frame = frame or frame_from_force(plates, profile)
        turned = orient_plates(plates, frame, Markers(), profile, findings)
        under = [plate for plate in turned if _is_under_feet(plate, markers)]
        mass_kg = mass_from_standing(under) if _both_feet_on(under, markers) else None
    warnings = (replace(n, text=f"{name}: {n.text}") for n in findings.notes if n.level != "info")
    facts, parameters = stored_facts(recordings), model_parameters(recordings)
    return Static(name, pose, mass_kg, facts, tuple(warnings), _mean_pose(markers), parameters)


def _mean_pose(markers: Markers) -> dict[str, FloatArray]:
    """Average over the frames that show the most markers, so that all are of the same moments."""
    count = np.sum([seen(track) for track in markers.tracks.values()], axis=0)
    fullest = {key: track[count == count.max()] for key, track in markers.tracks.items()}
    return {
        key: own[seen(own)].mean(axis=0) if seen(own).any() else typical(markers.tracks[key])
        for key, own in fullest.items()
    }


def stored_facts(recordings: Sequence[Recording]) -> dict[str, float]:
    return {name: value for each in recordings for name, value in each.facts.items()}


def model_parameters(recordings: Sequence[Recording]) -> dict[str, float]:
    return {name: value for each in recordings for name, value in each.model_parameters.items()}


def _is_under_feet(plate: Plate, markers: Markers) -> bool:
    """A plate that nobody stands on may still read an offset."""
    if plate.corners is None or not markers.feet():
        return True
    low, high = plate.corners.min(axis=0) - 0.15, plate.corners.max(axis=0) + 0.15
    return any(((low < (at := typical(t))) & (at < high)).all() for t in markers.feet().values())


def _both_feet_on(plates: Sequence[Plate], markers: Markers) -> bool:
    """With one foot beside the plates, the centre of pressure is not between the feet."""
    feet = [typical(track) for track in markers.feet().values()]
    loaded = [p for p in plates if typical(p.force.values[:, UP]) > LOADED_N]
    if len(feet) < 2 or len(loaded) != 1 or loaded[0].centre_of_pressure is None:
        return not (len(loaded) == 1 and loaded[0].side)
    across = feet[1] - feet[0]
    share = (typical(loaded[0].centre_of_pressure.values) - feet[0]) @ across / (across @ across)
    return bool(0.25 < share < 0.75)


def choose_static(
    statics: Sequence[Static], markers: Markers, facts: Mapping[str, float], notes: list[Note]
) -> Static | None:
    """Return the static with the most markers among those whose segments best match the trial's.

    `facts` are the measures stored in the trial. A static that does not fit gives nothing at all.
    """
    misfits = {static: misfit_m(static, markers) for static in statics}
    objections = {static: _objection(static, misfits[static], facts) for static in statics}
    fitting = [(static, misfits[static]) for static in statics if not objections[static]]
    if not fitting:
        if statics:
            text = objections[min(statics, key=misfits.__getitem__)]
            notes.append(Note(f"{text}, so it was not used. Is it another person's?", "warning"))
        return None
    least = min(np.nan_to_num(misfit, nan=1.0) for _, misfit in fitting)
    close = [(s, m) for s, m in fitting if not np.nan_to_num(m, nan=1.0) > least + 0.002]
    best = max(close, key=lambda pair: (len(pair[0].pose), -np.nan_to_num(pair[1])))[0]
    if len(statics) > 1:
        notes.append(Note(f"Of {len(statics)} static trials, {best.name} fits this trial best."))
    notes.extend(best.notes)
    weighed = (static.mass_kg for static, _ in fitting if static.mass_kg)
    stored = {name: value for static, _ in fitting for name, value in static.facts.items()}
    return replace(
        best, mass_kg=best.mass_kg or next(weighed, None), facts={**stored, **best.facts}
    )


def _objection(static: Static, misfit: float, facts: Mapping[str, float]) -> str:
    """Say why a static cannot be this person's. Stored measures decide where markers cannot."""
    if misfit > 0.6 * MISFIT_M:
        return (
            f"The markers in {static.name} do not sit as in this trial (typically "
            f"{misfit * 1000:.0f} mm off)"
        )
    for name, share in _OTHER_PERSON.items() if np.isnan(misfit) else ():
        if name in facts and abs(static.facts.get(name, facts[name]) / facts[name] - 1) > share:
            label, unit = PLAUSIBLE[name][:2]
            return (
                f"{static.name} stores a {label.lower()} of {static.facts[name]:.3g} {unit} and "
                f"this trial one of {facts[name]:.3g} {unit}"
            )
    return ""


def misfit_m(static: Static, markers: Markers, *, on_skin: bool = False) -> float:
    """Return the typical change of distances within segments; NaN if none can be compared.

    `on_skin` leaves out the distances within a cluster, which may be a shell that everyone wears.
    """
    step = max(1, markers.frames // 50)
    changes = []
    for roles in SEGMENTS.values() if markers.recorded.all() else ():
        shared = [key for key in markers.having(roles) if key in static.pose]
        for first, second in combinations(shared[:6], 2):
            if on_skin and "_cluster" in first and "_cluster" in second:
                continue
            moving = length(markers.tracks[first][::step] - markers.tracks[second][::step])
            changes.append(abs(typical(moving) - length(static.pose[first] - static.pose[second])))
    return float(typical(np.array(changes)))


def standing_landmarks(
    static: Static, markers: Markers, pelvis: list[str]
) -> dict[str, FloatArray]:
    """Return the trial's landmarks in the static pose, with the pelvis from the same markers."""
    pose = dict(static.pose)
    on_pelvis = markers.having(SEGMENTS["pelvis"])
    shared = [index for index, key in enumerate(on_pelvis) if key in pose]
    if 3 <= len(shared) < len(on_pelvis):
        shape = mean_shape([markers.tracks[key] for key in on_pelvis])
        fitted = fit_pose(shape[shared], [pose[on_pelvis[index]][None] for index in shared])
        pose = {key: place(fitted, at)[0] for key, at in zip(on_pelvis, shape, strict=True)} | pose
    still = Markers({key: position[None] for key, position in pose.items()})
    still.filled = {key: np.zeros(1, dtype=bool) for key in pose}
    tracks = derive_landmarks(still, pelvis).tracks
    return {name: track[0] for name, track in tracks.items() if np.isfinite(track).all()}
