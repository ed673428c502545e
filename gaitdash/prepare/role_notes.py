"""What the user is told about labels that are doubtful or go unused."""

from collections.abc import Sequence

from gaitdash.prepare.assign import IN_ANOTHER_FILE, Labelled, uncalibrated
from gaitdash.prepare.recognise import NO_AXIS
from gaitdash.recording.notes import Note
from gaitdash.wording import listed


def role_notes(entries: Sequence[Labelled]) -> list[Note]:
    notes = []
    unsure = [e for e in entries if e.doubt and e.role and e.is_a("emg") and e.role.name]
    if unsure:
        taken = ", ".join(
            f"{e.item.label} as {e.role.name.replace('_', ' ')}" for e in unsure if e.role
        )
        notes.append(Note(f"Some muscle labels are ambiguous. Check them in Channels: {taken}."))
    if unnamed := [e.item.label for e in entries if e.role and e.doubt == NO_AXIS]:
        notes.append(Note(f"Taken for the vertical force, as no axis is named: {listed(unnamed)}."))
    if repeated := {entry.file: None for entry in entries if entry.source == IN_ANOTHER_FILE}:
        notes.append(Note(f"EMG that another file holds too is not used in {listed(repeated)}."))
    if text := uncalibrated(entries):
        notes.append(Note(text, "warning"))
    return notes
