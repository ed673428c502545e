"""Whether a trial's files hold gait, someone standing, or neither, judged by content."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from gaitdash.errors import ReadError
from gaitdash.numerics import FloatArray
from gaitdash.prepare.assign import Labelled, label_all, uncalibrated, vector_signal, vectors
from gaitdash.prepare.checks import Findings
from gaitdash.prepare.clocks import join_clocks
from gaitdash.prepare.forces import (
    LOADED_N,
    coarse,
    load_axis,
    loaded_stretches,
    mean_load,
    steady_contacts,
    zeroed,
)
from gaitdash.prepare.lab_plates import gather_plates
from gaitdash.prepare.markers import Markers, gather_markers, length, seen, typical
from gaitdash.prepare.proportions import check_proportions
from gaitdash.prepare.units import marker_unit
from gaitdash.readers.units import METRES
from gaitdash.recording.corrections import Corrections, Profile
from gaitdash.recording.raw import Plate, Recording
from gaitdash.recording.signal import Signal

Kind = Literal["moving", "static", "no_gait"]
ANY_MASS_KG = 70.0
"""Force in body weights shows steps at any mass."""
SWAY_M = 0.08
"""A standing body stays within this; a stepping foot does not."""


@dataclass(frozen=True)
class Content:
    """`reason` says why there is no gait, and what would help."""

    kind: Kind
    reason: str = ""


def classify(recordings: Sequence[Recording], corrections: Corrections) -> Kind:
    """Say whether the files of one trial hold gait, a standing pose, or neither."""
    return describe_content(recordings, corrections).kind


def describe_content(recordings: Sequence[Recording], corrections: Corrections) -> Content:
    """As `classify`, with the reason. A standing pose needs no sampling rate; all else does."""
    try:
        recordings = join_clocks(recordings, corrections)[0]
        unknown_rate = None
    except ReadError as error:
        unknown_rate = error
    entries = label_all(recordings, corrections.profile)
    markers, plates = gather_markers(entries), gather_plates(entries, ANY_MASS_KG, Findings())
    check_proportions(markers, Findings())
    content = content_of(recordings, entries, markers, plates, corrections)
    if unknown_rate and content.kind != "static" and any(entry.role for entry in entries):
        raise unknown_rate
    return content


def content_of(
    recordings: Sequence[Recording],
    entries: Sequence[Labelled],
    markers: Markers,
    plates: Sequence[Plate],
    corrections: Corrections,
) -> Content:
    """Judge by the most telling evidence there is: markers, then events, force and sensors."""
    if by_markers := _by_markers(markers, corrections.profile):
        return by_markers
    contacts = sum(event.kind == "contact" for r in recordings for event in r.events)
    if contacts >= 2 or any(edit.action == "add" for edit in corrections.event_edits):
        return Content("moving")
    if by_force := _by_force(plates):
        return by_force
    sensors = [vector_signal(group) for group in vectors(entries, "acc")]
    sensors += [e.channel.signal for e in entries if e.is_a("switch")]
    sensors += [markers.signal(track) for track in list(markers.tracks.values())[:2]]
    if any(map(is_rhythmic, sensors)):
        return Content("moving")
    if not plates and (advice := uncalibrated(entries)):
        return Content("no_gait", f"This trial holds no gait that can be found. {advice}")
    if not sensors and not plates and any(entry.is_a("emg") for entry in entries):
        return Content(
            "no_gait",
            "This trial holds no gait that can be found: EMG alone does not show when the feet "
            "land. Add the trial's marker, force or event file.",
        )
    unknown = sum(entry.role is None for entry in entries)
    if not any(entry.role for entry in entries):
        reason = "no marker, force, EMG or accelerometer was recognised"
    elif markers.tracks:
        reason = "no marker of a foot was recognised"
    elif sensors and (longest_s := max(len(each) / each.rate_hz for each in sensors)) < 3:
        reason = f"it lasts {longest_s:.1f} s, which is too short to show steps that repeat"
    else:
        reason = "its signals do not repeat as steps do; the person may be standing still"
    advice = " Say what its labels mean in Channels." if unknown else ""
    return Content("no_gait", f"This trial holds no gait that can be found: {reason}.{advice}")


def _extent(track: FloatArray) -> float:
    points = track[:: max(1, len(track) // 2000)]
    points = points[seen(points)]
    return float(length(np.subtract(*np.percentile(points, [98, 2], axis=0)))) if len(points) else 0


def _by_markers(markers: Markers, profile: Profile) -> Content | None:
    feet, hips = list(markers.feet().values()), markers.hips()
    if not feet and hips is None:
        return None
    scale = METRES[marker_unit(markers, profile, [])[0]]
    body = feet if hips is None else [*feet, hips]
    duration_s = markers.frames / markers.rate_hz
    if max(map(_extent, body)) * scale < SWAY_M:
        speed_m_s = max(float(typical(length(np.diff(t, axis=0)))) for t in body) * scale
        if duration_s < 0.3 and speed_m_s * markers.rate_hz > 0.3:
            reason = f"its {markers.frames} frames are too few to show a step"
            return Content("no_gait", f"This trial holds no gait: {reason}.")
        return Content("static") if markers.recorded.sum() > 1 and feet else None
    if not feet:
        return None
    stepping = feet[0] - body[1] if len(body) > 1 else feet[0]
    if markers.recorded.sum() < 2 or _extent(stepping) * scale > 1.5 * SWAY_M:
        return Content("moving")
    if hips is not None and _extent(hips) * scale < 2 * SWAY_M:
        return Content("static")
    return Content("no_gait", "This trial holds no gait: the body moves, but the feet do not step.")


def _by_force(plates: Sequence[Plate]) -> Content | None:
    if (axis := load_axis(plates)) is None:
        return None
    loaded = [(coarse(p.force), sign) for p in plates if (sign := np.sign(mean_load(p) @ axis))]
    along = [s.with_values(s.values @ axis * sign) for s, sign in loaded]
    if all(
        np.ptp(np.percentile(s.values, [2, 98])) < max(LOADED_N, 0.15 * s.values.mean())
        for s in along
    ):
        if any(s.values.mean() > LOADED_N for s in along):
            return Content("static")
        return None
    forces = [zeroed(signal) for signal in along]
    if any(steady_contacts(force) is not None or is_rhythmic(force) for force in forces):
        return Content("moving")
    stretches = [(force, loaded_stretches(force)) for force in forces]
    durations_s = np.concatenate([np.diff(each)[:, 0] / force.rate_hz for force, each in stretches])
    whole = any(((each[:, 0] > 0) & (each[:, 1] < len(force))).any() for force, each in stretches)
    if whole and np.mean(durations_s < 1.8) > 0.75:
        return Content("moving")
    reason = "the force shows standing or landing, but no steps"
    return Content("no_gait", f"This trial holds no gait: {reason}.")


def is_rhythmic(signal: Signal) -> bool:
    """Say whether a stretch of the signal, or of its liveliness, repeats as steps or strides do."""
    slow = coarse(signal, 25)
    values = slow.values.reshape(len(slow), -1)
    if len(values) < slow.rate_hz or slow.rate_hz < 8:
        return False
    # Impacts repeat too sharply for strides of unequal length to correlate; their envelope does.
    liveliness = np.convolve(length(values - np.median(values, axis=0)), np.hanning(9), "same")
    return _repeats(values, slow.rate_hz, 10, 3) or _repeats(
        liveliness[:, None], slow.rate_hz, 6, 1.8
    )


def _repeats(values: FloatArray, rate_hz: float, window_s: float, longest_s: float) -> bool:
    window = min(len(values), round(window_s * rate_hz))
    shortest, longest = round(0.25 * rate_hz), min(round(longest_s * rate_hz), window // 2)
    for first in range(0, len(values) - window + 1, window // 2):
        part = values[first : first + window] - values[first : first + window].mean(axis=0)
        power = (np.abs(np.fft.rfft(part, 2 * window, axis=0)) ** 2).sum(axis=1)
        correlation = np.fft.irfft(power)[: longest + 1]
        dipped = np.minimum.accumulate(correlation) < 0
        if (dipped & (correlation > 0.5 * correlation[0]))[shortest:].any():
            return True
    return False
