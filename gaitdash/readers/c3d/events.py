"""A C3D file's foot contacts and foot-offs on its own clock, and a note on all other events."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace

from gaitdash.readers.c3d.event_records import Record, group_records, header_records
from gaitdash.readers.c3d.layout import Layout
from gaitdash.readers.c3d.parameters import Parameters
from gaitdash.readers.event_names import event_named, gait_events, is_within, letters, quoted
from gaitdash.readers.source import Source
from gaitdash.recording.events import Event

_A_STRIDE_OF_EVENTS = 4
_SAME_MOMENT_S = 0.02


def read_events(
    source: Source,
    parameters: Parameters,
    layout: Layout,
    analysed: Collection[str],
    set_aside: Collection[str],
) -> tuple[Event, ...]:
    """Return events from the first stored frame, of the subject whose markers are `analysed`."""
    group = _of_one_subject(source, group_records(source, parameters), analysed, set_aside)
    header = header_records(source, parameters)
    group = _from_first_frame(source, layout, _in_seconds(source, layout, group))
    if any(record.understood for record in group):
        _note_unused_header(source, layout, header, group)
        stored = group
    else:
        stored = group + _earlier(header, _header_start_s(source, layout, header))
    events = gait_events(source, ((r.name, r.side, r.time) for r in stored if r.understood))
    _note_other_names(source, [r.name for r in stored if not r.understood], len(events))
    _note_other_groups(source, parameters, len(events))
    if not layout.frame_bytes:
        return events
    kept = tuple(event for event in events if is_within(event.time_s, layout.duration_s))
    if lost := sorted(event.time_s for event in set(events) - set(kept)):
        source.note(
            f"has events outside its {layout.duration_s:.2f} s of recorded frames: {len(lost)} of "
            f"{len(events)} unused, the first at {lost[0]:.2f} s.",
            "info" if len(kept) >= min(len(lost), _A_STRIDE_OF_EVENTS) else "warning",
        )
    return kept


def _of_one_subject(
    source: Source, records: list[Record], analysed: Collection[str], set_aside: Collection[str]
) -> list[Record]:
    """Keep the events of the person whose markers are used, else of the one who has most."""

    def key(name: str) -> str:
        return "".join(filter(str.isalnum, name.casefold()))

    others = set(map(key, set_aside)) - {""}
    owners = Counter(key(r.subject) for r in records if r.understood and key(r.subject))
    rivals = [owner for owner, _ in owners.most_common() if owner not in others]
    known = [owner for owner in rivals if owner in map(key, analysed)]
    others.update(set(rivals) - set((known or rivals)[:1]))
    kept = [record for record in records if key(record.subject) not in others]
    if lost := len(records) - len(kept):
        doubtful = len(rivals) > 1 and not known
        advice = " Those of the subject with the most were kept: check them." * doubtful
        source.note(
            f"has events of another subject: {lost} unused.{advice}",
            "warning" if doubtful or not any(record.understood for record in kept) else "info",
        )
    return kept


def _earlier(records: list[Record], by_s: float) -> list[Record]:
    return [replace(record, time=record.time - by_s) for record in records]


def _inside(records: list[Record], start_s: float, layout: Layout) -> int:
    return sum(is_within(record.time - start_s, layout.duration_s) for record in records)


def _in_seconds(source: Source, layout: Layout, records: list[Record]) -> list[Record]:
    """Whole numbers that fit the file only as frames are frames, counted from 1."""
    times = {record.time for record in records}
    if len(times) < 3 or not layout.frame_bytes or any(time % 1 for time in times):
        return records
    framed = [replace(record, time=(record.time - 1) / layout.rate_hz) for record in records]
    as_seconds, as_frames = (
        max(_inside(each, start_s, layout) for start_s in (layout.start_s, 0))
        for each in (records, framed)
    )
    # Whole seconds that lie outside the file would, as frames, be too close together for steps.
    spread = max(times) - min(times) > 0.05 * layout.rate_hz * len(times)
    if not (spread and as_seconds < as_frames == len(records)):
        return records
    source.note("has event times that were taken for frame numbers: check them.", "warning")
    return framed


def _from_first_frame(source: Source, layout: Layout, records: list[Record]) -> list[Record]:
    """The group counts from frame 1 of the capture, unless that leaves no event in the frames."""
    from_capture, from_file = (_inside(records, at_s, layout) for at_s in (layout.start_s, 0))
    if not from_capture and from_file == len(records) > 0:
        source.note(
            "has events that all precede its first frame. They were counted from that frame "
            "instead of the start of capture: check them.",
            "warning",
        )
        return records
    gait = [record for record in records if record.understood]
    if _inside(gait, layout.start_s, layout) < _inside(gait, 0, layout) == len(gait):
        _note_two_clocks(source, layout)
    return _earlier(records, layout.start_s)


def _header_start_s(source: Source, layout: Layout, records: list[Record]) -> float:
    """The specification counts these from the first stored frame, but writers also use frame 1."""
    from_capture, from_file = (_inside(records, at_s, layout) for at_s in (layout.start_s, 0))
    if from_file > from_capture:
        return 0.0
    if layout.start_s and from_file == from_capture > 0:
        _note_two_clocks(source, layout)
    return layout.start_s


def _note_two_clocks(source: Source, layout: Layout) -> None:
    source.note(
        f"starts {layout.start_s:.2f} s into its capture, and its events could count from "
        "either moment. They were counted from the start of capture: check them.",
        "warning",
    )


def _note_unused_header(
    source: Source, layout: Layout, header: list[Record], group: list[Record]
) -> None:
    """Most writers that fill both only repeat the group's first events in the header."""
    extra = [
        record.name
        for record in header
        if not any(
            abs(record.time - start_s - other.time) < _SAME_MOMENT_S
            for other in group
            for start_s in (0, layout.start_s)
        )
    ]
    if extra:
        source.note(
            f"has events in its header besides those of its EVENT group: {len(extra)} "
            f"unused{quoted(extra)}."
        )


def _note_other_names(source: Source, names: list[str], used: int) -> None:
    """Many events of a few kinds, and none understood, are probably contacts by another name."""
    if not names:
        return
    kinds = {letters(name) for name in names}
    if not used and len(names) >= max(_A_STRIDE_OF_EVENTS, len(kinds)):
        source.note(
            f"has events whose names are not understood: {len(names)} unused{quoted(names)}. If "
            "they are foot contacts and foot-offs, rename them or add an event table.",
            "warning",
        )
    else:
        source.note(
            "has events that are neither a foot contact nor a foot-off: "
            f"{len(names)} unused{quoted(names)}."
        )


def _note_other_groups(source: Source, parameters: Parameters, used: int) -> None:
    """Some labs keep a list of frames or times for each kind, in parameters of their own."""
    names = []
    for key in parameters.stored:
        group, _, name = key.partition(":")
        own_list = ("EVENT" in group or "GAIT" in group or len(name) > 4) and event_named(name)
        misplaced = "EVENT" in group and group != "EVENT" and name == "TIMES"
        if (own_list or misplaced) and parameters.numbers(key).any():
            names.append(name)
    if names:
        source.note(
            f"keeps events in parameters of its own, which are not read{quoted(names)}.",
            "info" if used else "warning",
        )
