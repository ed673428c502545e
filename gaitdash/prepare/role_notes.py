"""What the user is told about labels that are doubtful or go unused."""

from collections.abc import Iterator, Sequence

from gaitdash.prepare.assign import IN_ANOTHER_FILE, Labelled, label_all, uncalibrated
from gaitdash.prepare.quoting import HIDDEN, quotable_labels
from gaitdash.prepare.recognise import NO_AXIS, SHORT_NAME
from gaitdash.prepare.unused import spare_emg, spare_event_columns, spare_markers
from gaitdash.recording.corrections import Profile
from gaitdash.recording.notes import Note
from gaitdash.recording.raw import Recording
from gaitdash.wording import counted, listed

_MOST_NAMED = 8
_SYNERGY_CHANNELS = 4


def label_notes(recordings: Sequence[Recording], profile: Profile) -> list[Note]:
    """Return the notes that the labels give by themselves, for a trial that is not prepared."""
    return role_notes(label_all(recordings, profile))


def role_notes(entries: Sequence[Labelled]) -> list[Note]:
    return [*_doubtful(entries), *_unused_markers(entries), *_unused_channels(entries)]


def _doubtful(entries: Sequence[Labelled]) -> Iterator[Note]:
    def taken(unsure: Sequence[Labelled]) -> str:
        names = (e.role.name.replace("_", " ") for e in unsure if e.role)
        pairs = zip(quotable_labels(unsure, entries), names, strict=True)
        return ", ".join(dict.fromkeys(f"{label} as {name}" for label, name in pairs))

    if unsure := [e for e in entries if e.doubt and e.role and e.is_a("emg") and e.role.name]:
        yield Note(f"Some muscle labels are ambiguous. Check them in Channels: {taken(unsure)}.")
    if short := [e for e in entries if e.role and e.doubt == SHORT_NAME]:
        yield Note(f"Some marker labels are ambiguous. Check them in Channels: {taken(short)}.")
    if unnamed := [e.item.label for e in entries if e.role and e.doubt == NO_AXIS]:
        yield Note(f"Taken for the vertical force, as no axis is named: {listed(unnamed)}.")
    if repeated := {entry.file: None for entry in entries if entry.source == IN_ANOTHER_FILE}:
        yield Note(f"EMG that another file holds too is not used in {listed(repeated)}.")
    if text := uncalibrated(entries):
        yield Note(text, "warning")


def _unused_markers(entries: Sequence[Labelled]) -> Iterator[Note]:
    named, unlabelled, lacking = spare_markers(entries)
    parts = [_named(named, entries)] * bool(named)
    parts += [counted(unlabelled, "unlabelled point")] * bool(unlabelled)
    if lacking:
        yield Note(
            f"No marker was found for the {listed(lacking)}, and these are not used: "
            f"{'; '.join(parts)}. If it is among them, say so in Channels.",
            "warning",
        )
    elif parts:
        yield Note(f"Markers that have no role and are not used: {'; '.join(parts)}.")


def _unused_channels(entries: Sequence[Labelled]) -> Iterator[Note]:
    probable, possible = spare_emg(entries)
    if probable:
        enough = len(probable) + sum(entry.is_a("emg") for entry in entries) >= _SYNERGY_CHANNELS
        yield Note(
            f"Channels that look like EMG are not used: {_named(probable, entries)}. To include "
            "them, choose their muscles in Channels.",
            "warning" if enough else "info",
        )
    if possible:
        yield Note(f"Channels that may be EMG are not used: {_named(possible, entries)}.")
    if columns := spare_event_columns(entries):
        yield Note(
            f"Channels that look like events are not used: {_named(columns, entries)}. Events "
            "are read from an event table, or from a channel set as a foot switch."
        )


def _named(spare: Sequence[Labelled], entries: Sequence[Labelled]) -> str:
    labels = dict.fromkeys(quotable_labels(spare, entries))
    return listed(sorted(labels, key=lambda label: HIDDEN in label), _MOST_NAMED)
