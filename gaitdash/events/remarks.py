"""What the user should know about the events that were found."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from gaitdash.events.feet import foot_points
from gaitdash.events.footfalls import TWO_PLATES
from gaitdash.events.loads import Load, Loading, pulls
from gaitdash.events.marks import KINDS, SIDE_OF, Mark, feet_of, times_s
from gaitdash.events.scoring import match
from gaitdash.events.settings import EventSettings
from gaitdash.numerics import GRAVITY_M_S2
from gaitdash.recording.corrections import Corrections
from gaitdash.recording.events import SIDES, EventSource
from gaitdash.recording.gait import Gait
from gaitdash.recording.notes import Note
from gaitdash.recording.trial import Trial
from gaitdash.wording import uncapitalised

SOURCE_NAMES: dict[EventSource, str] = {
    "user": "your edits",
    "file": "the file",
    "force": "force",
    "switch": "foot switches",
    "markers": "markers",
    "accelerometer": "the accelerometer",
}
DISAGREEMENT_S = 0.05
REVERSED = (
    "The stored events name the other foot than the one that the markers show landing. Their times "
    "are used with the markers' sides; to keep their own, set the source of events to the file."
)


def plate_notes(trial: Trial) -> list[Note]:
    return [
        Note(
            f"{plate.label} reads a force that pulls the foot down, so it is not used. Was it "
            "zeroed with someone on it?",
            "warning",
        )
        for plate in trial.plates
        if pulls(plate)
    ]


def force_lags_s(loads: Sequence[Load], markers: Sequence[Mark], fewest: int = 1) -> list[float]:
    """Return how much later the loads start and end than the markers say; zeros if they differ.

    Where force and markers are out of step, both edges are off the same way.
    """
    edges_s = np.array([(load.contact_s, load.off_s) for load in loads]).reshape(-1, 2).T
    lags_s = []
    for kind, ours in zip(KINDS, edges_s, strict=True):
        theirs = times_s(markers, None, kind)
        found, known = match(ours, theirs, 0.35)
        if len(found) < fewest:
            return [0.0, 0.0]
        lags_s.append(float(np.median(ours[found] - theirs[known])))
    return lags_s if lags_s[0] * lags_s[1] > 0 else [0.0, 0.0]


def lag_notes(loading: Loading, markers: Sequence[Mark]) -> list[Note]:
    lags_s = force_lags_s(loading.loads, markers, 4)
    if min(map(abs, lags_s)) <= DISAGREEMENT_S:
        return []
    text = (
        f"The force seems out of step with the markers, by {abs(np.mean(lags_s)) * 1000:.0f} ms or "
        "more, which spoils the sides and all that needs both. Set a time offset in Channels."
    )
    return [Note(text, "warning")]


def comparison_notes(
    trial: Trial, stored: Sequence[Mark], force: Sequence[Mark], markers: Sequence[Mark]
) -> list[Note]:
    """Warn where the events stored in the file do not fit what was measured."""
    notes = []
    outside = sum(not -0.05 <= mark.time_s <= trial.duration_s + 0.05 for mark in stored)
    if outside:
        text = f"{outside} of the {len(stored)} stored events lie outside the recording."
        notes.append(Note(f"{text} Check the time offset between the files.", "warning"))
    ours = [mark for mark in stored if mark.kind == "contact"]
    theirs = [mark for mark in force or markers if mark.kind == "contact"]
    pairs = match([m.time_s for m in ours], [m.time_s for m in theirs], 0.3)
    matched = [(ours[i], theirs[j]) for i, j in zip(*pairs, strict=True)]
    if not matched:
        return notes
    name = "force" if force else "markers"
    advice = f"The stored events are used; to replace them, set the source of events to {name}."
    swapped = [a.foot != b.foot for a, b in matched if SIDE_OF[a.foot] and SIDE_OF[b.foot]]
    lag_s = float(np.median([a.time_s - b.time_s for a, b in matched]))
    if swapped and np.mean(swapped) > 0.5:
        text = f"The stored events have left and right the other way round from the {name}."
        notes.append(Note(f"{text} {advice}", "warning"))
    elif abs(lag_s) > DISAGREEMENT_S:
        way = "later" if lag_s > 0 else "earlier"
        text = f"The stored contacts are {abs(lag_s) * 1000:.0f} ms {way} than those from {name}."
        notes.append(Note(f"{text} {advice}", "warning"))
    return notes


def outcome_notes(
    gait: Gait,
    marks: Sequence[Mark],
    loading: Loading | None,
    settings: EventSettings,
    corrections: Corrections,
) -> list[Note]:
    """Say where the events came from, or why there are no strides."""
    if not marks:
        return [Note(_why_no_events(gait.trial, loading, settings, corrections), "error")]
    counts = Counter(mark.source for mark in marks)
    listed = ", ".join(
        f"{counts[key]} from {name}" for key, name in SOURCE_NAMES.items() if counts[key]
    )
    notes = [Note(f"Events: {listed}.")]
    if loading and counts["force"] and any(load.complete for load in loading.loads):
        levels = " and ".join(f"{level:.0f}" for level in loading.thresholds_n)
        notes.append(Note(f"A foot counts as on a plate above {levels} N."))
        notes += _heavy_threshold(gait, max(loading.thresholds_n))
    if counts["markers"]:
        notes += _marker_doubts(gait.trial)
    if gait.strides.empty:
        text = "No stride was found: that takes two successive contacts of one foot, in gait."
        notes.append(Note(text, "warning"))
    elif unsided := [foot for foot in feet_of(marks) if not SIDE_OF[foot]]:
        taken = "one leg's" if len(unsided) == 1 else "those of both feet in turn"
        notes.append(
            Note(
                f"The data does not tell left from right. From their rhythm, the contacts are "
                f"taken to be {taken}. Giving one event a side names them all."
            )
        )
    if len(gait.strides) and not len(times_s(marks, None, "off")):
        notes.append(Note("There are contacts but no foot-offs, so stance and swing are unknown."))
    flags = gait.strides["flag"][~gait.strides["excluded"]]
    reasons = Counter(reason for flag in flags for reason in re.findall(r"\S[^.]*\.", flag))
    for reason, count in reasons.items():
        text = f"{count} of {len(flags)} strides flagged: {uncapitalised(reason)}"
        notes.append(Note(text, "info" if reason == TWO_PLATES else "warning"))
    return notes


def _why_no_events(
    trial: Trial, loading: Loading | None, settings: EventSettings, corrections: Corrections
) -> str:
    if corrections.crop_s:
        return "No gait events lie inside the crop. Widen it or remove it."
    if settings.source != "auto":
        return (
            f"No gait events come from {SOURCE_NAMES[settings.source]} in this trial. "
            "Set the source of events to automatic."
        )
    if loading and loading.is_constant and not trial.landmarks:
        return (
            "No gait events were found: the force never falls to zero, as with both feet on one "
            "plate. Add its centre of pressure, foot markers, foot switches or an event table."
        )
    if trial.landmarks or trial.plates or trial.switches or trial.accelerometers:
        return (
            "No gait events were found: the recording shows no walking or running. If it should, "
            "check which channels were taken for the feet and the force, or add events by hand."
        )
    return (
        "No gait events were found: the trial has no force, foot markers, foot switches or stored "
        "events. Add a file that has them, or add events by hand."
    )


def _marker_doubts(trial: Trial) -> list[Note]:
    """Name what the marker detector was not fitted on."""
    texts = []
    feet = [foot for side in SIDES if (foot := foot_points(trial, side))]
    if any(foot.names[1].endswith(("heel", "ankle")) for foot in feet):
        texts.append(
            "A foot has no marker on its front, so its foot-offs from markers can come far too "
            "early, above all in running, and stance too short. Check them."
        )
    if abs(trial.facing_deg) > 135:
        texts.append(
            "The person moves backward, and the events from markers are tuned on forward gait. "
            "Check them."
        )
    return [Note(text, "warning") for text in texts]


def _heavy_threshold(gait: Gait, threshold_n: float) -> list[Note]:
    """A threshold that suits an adult cuts much off both ends of a toddler's contact."""
    mass = gait.trial.body.mass_kg
    if not mass or (share := threshold_n / (mass.value * GRAVITY_M_S2)) < 0.12:
        return []
    text = (
        f"The force threshold is {share:.0%} of body weight, so stance and double support come "
        "out too short, and flight too long. Lower it in Settings if the plates' noise allows."
    )
    return [Note(text, "warning")]


def method(settings: EventSettings) -> str:
    """Return the methods paragraph for these settings."""
    order = (
        "Events were taken from the file, force, foot switches, markers and the accelerometer, in "
        "that order of trust."
        if settings.source == "auto"
        else f"Events were taken from {SOURCE_NAMES[settings.source]} only."
    )
    level = (
        f"{settings.threshold_n:g} N" if settings.threshold_n else "20 N (50 N on a noisy plate)"
    )
    rule = (
        "a tenth of its mean, after Savitzky-Golay smoothing (Bach 2023)"
        if settings.force_rule == "thesis"
        else f"{level}, interpolated between samples"
    )
    kinds = ["in a turn"] * settings.set_aside_turns
    kinds += ["with an impossible pose"] * settings.set_aside_impossible
    aside = f" Strides {' or '.join(kinds)} were set aside." if kinds else ""
    return (
        f"{order} From force, a contact or foot-off is where the vertical force"
        f"{', freed of drift,' if settings.remove_drift else ''} crosses {rule}; in "
        "walking on one belt with no other source, where the centre of pressure turns. "
        "From markers, it is where the foot's speed over the ground crosses a share of its top "
        f"speed in that swing, refined by a model fitted to force plate events.{aside}"
    )
