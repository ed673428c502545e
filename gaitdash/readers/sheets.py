"""A workbook with several sheets: those that complement each other form one recording."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from gaitdash.errors import ReadError
from gaitdash.readers.event_names import within
from gaitdash.readers.stored import StoredRecording
from gaitdash.readers.text.sheet import NoSamples, Sheet
from gaitdash.recording.notes import Note
from gaitdash.wording import listed

_LEAST_OVERLAP = 0.8
"""The sheets of one trial cover at least this share of each other's time."""


def read_sheets(
    sheets: Sequence[Sheet], read: Callable[[Sheet], StoredRecording]
) -> StoredRecording:
    """Join markers, forces, EMG and events from their sheets, and name every sheet left out.

    Sheets go by their numbers, since a title may be a person's name.
    """
    source = sheets[0].source
    shown = [sheet for sheet in sheets if not sheet.hidden] or sheets
    found: dict[int, StoredRecording] = {}
    refusals: dict[int, ReadError] = {}
    for sheet in sorted(shown, key=len, reverse=True):
        sheet.source = replace(source, name=f"{source.name}, sheet {sheet.number},", notes=[])
        try:
            found[sheet.number] = read(sheet)
        except ReadError as error:
            refusals[sheet.number] = error
    # A few numbers without times are a summary, and never stand in for a sheet that was refused.
    measured = {n: r for n, r in found.items() if r.rate_known or r.span_s > 50}
    longest = refusals.get(max(shown, key=len).number)
    damaged = longest and not isinstance(longest, NoSamples)
    if not found or (damaged and not any(each.signals for each in measured.values())):
        raise min(refusals.values(), key=lambda error: isinstance(error, NoSamples))
    candidates = measured or found
    main = min(candidates, key=lambda n: (not candidates[n].signals, not candidates[n].rate_known))
    parts = {main: found[main]}
    if not any(
        _repeat(a, b) for m, a in candidates.items() for n, b in candidates.items() if m < n
    ):
        parts |= {n: r for n, r in candidates.items() if _is_beside(found[main], r)}

    numbers = listed(sorted(parts))
    taken = (
        f"Sheets {numbers} were read as one trial" if len(parts) > 1 else f"Sheet {main} was read"
    )
    source.note(f"has {len(sheets)} sheets. {taken}.")
    if others := sorted(found.keys() - parts.keys()):
        source.note(
            "has sheets that were left out, since their columns or times do not show them to be "
            f"of the same trial: {listed(others, 20)}. Save each as its own file.",
            "warning",
        )
    if hidden := [sheet.number for sheet in sheets if sheet not in shown]:
        source.note(f"has hidden sheets, which were left out: {listed(hidden, 20)}.")
    lengths = {sheet.number: len(sheet) for sheet in sheets}
    for number, refusal in list(refusals.items())[:5]:
        grave = refusal.asks or lengths[number] > 5
        source.notes.append(Note(f"Left out: {refusal}", "warning" if grave else "info"))
    whole = _joined(list(parts.values()))
    end_s = max((signal.end_s for signal in whole.signals), default=None)
    events = whole.events if end_s is None else within(source, whole.events, end_s)
    return replace(whole, name=source.name, events=events, notes=(*source.notes, *whole.notes))


def _repeat(a: StoredRecording, b: StoredRecording) -> bool:
    """Sheets with the same columns, or the same kinds of events, are different trials."""

    def contents(recording: StoredRecording) -> set[object]:
        channels = (*recording.points, *recording.channels, *recording.model_outputs)
        return {
            *(channel.label.casefold() for channel in channels),
            *(plate.label for plate in recording.plates),
            *((event.side, event.kind) for event in recording.events),
        }

    return bool(contents(a) & contents(b))


def _is_beside(main: StoredRecording, other: StoredRecording) -> bool:
    if not other.signals:
        return main.rate_known
    if not (main.rate_known and other.rate_known):
        return False
    shift_s = _shift_s(main, other)
    shared_s = min(main.span_s, shift_s + other.span_s) - max(0.0, shift_s)
    return shared_s >= _LEAST_OVERLAP * max(main.span_s, other.span_s)


def _shift_s(main: StoredRecording, other: StoredRecording) -> float:
    """Return when the other starts on the main sheet's clock.

    Events are on the capture's clock, unless they fit only the trial's own.
    """
    if not other.signals:
        shifts_s = (-(main.clock_start_s or 0.0), 0.0)
        inside = [sum(0 <= e.time_s + s <= main.span_s for e in other.events) for s in shifts_s]
        return shifts_s[inside[1] > 2 * inside[0]]
    if main.clock_start_s is None or other.clock_start_s is None:
        return 0.0
    return other.clock_start_s - main.clock_start_s


def _joined(parts: list[StoredRecording]) -> StoredRecording:
    main = parts[0]
    first_s = min((_shift_s(main, part) for part in parts if part.signals), default=0.0)
    parts = [part.shifted(_shift_s(main, part) - first_s) for part in parts]
    framed = next((part for part in parts if part.points), main)
    return replace(
        main,
        points=tuple(point for part in parts for point in part.points),
        model_outputs=tuple(output for part in parts for output in part.model_outputs),
        channels=tuple(channel for part in parts for channel in part.channels),
        plates=tuple(plate for part in parts for plate in part.plates),
        plate_channels=frozenset(label for part in parts for label in part.plate_channels),
        events=tuple(sorted(event for part in parts for event in part.events)),
        clock_start_s=None if main.clock_start_s is None else main.clock_start_s + first_s,
        simulated=any(part.simulated for part in parts),
        notes=tuple(note for part in parts for note in part.notes),
        frames=framed.frames,
        frame_rate_hz=framed.frame_rate_hz,
        stored_points=sum(part.stored_points for part in parts),
    )
