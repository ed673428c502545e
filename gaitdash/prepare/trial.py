"""The stages of preparation, in order."""

from collections.abc import Sequence

import numpy as np

from gaitdash.errors import ReadError
from gaitdash.numerics import FloatArray
from gaitdash.prepare.assign import label_all
from gaitdash.prepare.body import measure_body
from gaitdash.prepare.checks import Findings, check_markers, facing
from gaitdash.prepare.clocks import duration_s, join_clocks
from gaitdash.prepare.content import ANY_MASS_KG, content_of, describe_content
from gaitdash.prepare.forces import mass_from_gait
from gaitdash.prepare.frame import Frame, frame_from_force, orient
from gaitdash.prepare.gaps import fill_gaps
from gaitdash.prepare.lab_plates import gather_plates
from gaitdash.prepare.landmarks import (
    derive_landmarks,
    marker_set_name,
    pelvis_members,
    rebuild_from_static,
)
from gaitdash.prepare.lower_body import LegMarkers, walkway_axis_rad
from gaitdash.prepare.markers import Markers, gather_markers, seen
from gaitdash.prepare.passes import straighten
from gaitdash.prepare.plates import orient_plates
from gaitdash.prepare.proportions import check_proportions
from gaitdash.prepare.role_notes import role_notes
from gaitdash.prepare.sensors import (
    gather_accelerometers,
    gather_belt_speed,
    gather_emg,
    gather_switches,
)
from gaitdash.prepare.speed import find_progress
from gaitdash.prepare.standing import choose_static, read_static, standing_landmarks, stored_facts
from gaitdash.prepare.travel import body_path
from gaitdash.recording.corrections import Corrections, Given
from gaitdash.recording.events import SIDES
from gaitdash.recording.notes import Note
from gaitdash.recording.raw import Recording
from gaitdash.recording.signal import FORWARD, LATERAL
from gaitdash.recording.trial import Trial


def prepare(
    name: str,
    recordings: Sequence[Recording],
    *,
    statics: Sequence[Sequence[Recording]] = (),
    given: Given,
    corrections: Corrections,
    condition: str = "",
) -> Trial:
    """Join the files of one trial into SI units, the trial's own axes, and channels known by role.

    `statics` holds the files of each static trial of the session; the best fitting is used.
    """
    profile, findings = corrections.profile, Findings()
    notes = findings.notes
    notes += [note for recording in recordings for note in recording.notes]
    try:
        recordings, clock_notes = join_clocks(recordings, corrections)
        notes += clock_notes
    except ReadError:
        if describe_content(recordings, corrections).kind == "moving":
            raise
    entries = label_all(recordings, profile)
    markers = gather_markers(entries)
    check_proportions(markers, findings)
    # The mass that force in body weights needs may come from the static, which is chosen later.
    any_plates = gather_plates(entries, ANY_MASS_KG, Findings())
    content = content_of(recordings, entries, markers, any_plates, corrections)
    if content.reason:
        notes.append(Note(content.reason, "warning"))
    moving = content.kind == "moving"

    frame: Frame | None = None
    if markers.tracks:
        frame = orient(markers, any_plates, profile, notes, moving=moving)
        check_markers(markers, findings)
        notes += fill_gaps(markers)
    del any_plates

    own = [recordings] if content.kind == "static" else statics
    facts = stored_facts(recordings)
    poses = [read_static(each, profile, frame) for each in own if each]
    if static := choose_static(poses, markers, facts, notes):
        facts = {**static.facts, **facts}

    lab_plates = gather_plates(entries, given.mass_kg or facts.get("mass_kg"), findings)
    if lab_plates and not frame:
        frame = frame_from_force(lab_plates, profile)
    plates = orient_plates(lab_plates, frame, markers, profile, findings) if frame else ()

    legs, axis_rad = LegMarkers(markers, static), walkway_axis_rad(frame, plates)
    if static and markers.tracks and markers.recorded.all():
        notes += rebuild_from_static(markers, static.pose)
    # The legs' clusters have served their purpose, and in a long trial they fill much memory.
    for key in markers.having(
        f"{side}_{part}_cluster" for side in SIDES for part in ("thigh", "shank")
    ):
        del markers.tracks[key]
    turns = None
    if frame and frame.surface == "overground" and markers.recorded[FORWARD] and markers.feet():
        plates, turns = straighten(markers, plates, notes)
    pelvis = pelvis_members(markers)
    found = derive_landmarks(markers, pelvis)
    standing = standing_landmarks(static, markers, pelvis) if static else {}
    landmarks = {key: markers.signal(_recorded(t, markers)) for key, t in found.tracks.items()}

    path = found.tracks.get("pelvis", body_path(markers))
    total_s = duration_s(recordings)
    progress = find_progress(
        frame or Frame(np.eye(3), surface=profile.surface or "unknown"),
        markers,
        None if path is None else markers.signal(path),
        plates,
        gather_belt_speed(entries, notes),
        given.speed_m_s if content.kind != "static" else None,
        total_s,
        notes,
    )
    weighable = moving and progress.surface != "overground"
    masses = (static.mass_kg if static else None, mass_from_gait(plates) if weighable else None)
    body = measure_body(given, facts, standing, landmarks, masses, notes)
    accelerometers = gather_accelerometers(entries, profile, notes)
    entries = [findings.revised.get(entry, entry) for entry in entries]
    notes += role_notes(entries)
    if moving and not markers.feet() and any(e.kind == "point" and not e.role for e in entries):
        notes.append(
            Note("No foot marker was recognised. Say what the labels mean in Channels.", "warning")
        )
    return Trial(
        name=name,
        duration_s=total_s,
        landmarks=landmarks,
        filled=found.filled,
        standing=standing,
        plates=plates,
        emg=gather_emg(entries),
        accelerometers=accelerometers,
        switches=gather_switches(entries),
        file_events=tuple(sorted({event for r in recordings for event in r.events})),
        body=body,
        surface=progress.surface,
        speed_m_s=progress.speed_m_s,
        belt_speed=progress.belt_speed,
        facing_deg=_facing_deg(markers),
        turns=turns,
        lower_body=legs.collected(landmarks, recordings, axis_rad),
        marker_set=marker_set_name(markers),
        axes=frame.description if frame else "",
        assignments=tuple(entry.assignment() for entry in entries),
        condition=condition,
        simulated=any(recording.simulated for recording in recordings),
        notes=tuple(dict.fromkeys(notes)),
    )


def _recorded(track: FloatArray, markers: Markers) -> FloatArray:
    return track if markers.recorded.all() else np.where(markers.recorded, track, np.nan)


def _facing_deg(markers: Markers) -> float:
    """A side view can tell forward from backward, and nothing between."""
    ahead = facing(markers) if markers.recorded[FORWARD] else None
    if ahead is None or not seen(ahead).any():
        return 0.0
    mean = np.where(markers.recorded, ahead[seen(ahead)].mean(axis=0), 0.0)
    return float(np.degrees(np.arctan2(mean[LATERAL], mean[FORWARD])))
