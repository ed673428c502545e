"""The records of the EVENT group and of the header, whichever field a writer put their parts in."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from gaitdash.numerics import FloatArray
from gaitdash.readers.c3d.parameters import Parameters, decode
from gaitdash.readers.event_names import event_named, letters, quoted, side_named
from gaitdash.readers.source import Source
from gaitdash.recording.events import SIDES, Side

_HEADER_SLOTS = 18
_SHORTEST_STRIDE_S = 0.25
_TEXTS = ("LABELS", "CONTEXTS", "DESCRIPTIONS", "ICON_IDS", "GENERIC_FLAGS")
_SENTENCES = {
    "Foot Strike": re.compile(r".*(heel|foot)(strikes|hits|touches|contacts)the(ground|floor)"),
    "Foot Off": re.compile(r".*(toes?|foot)leaves?the(ground|floor)"),
}
_ICONS = {1: "Foot Strike", 2: "Foot Off"}
"""As Vicon and BTK number them. The specification leaves their meaning open."""
_ONLY_A_PLACEHOLDER = re.compile("(general|generic|gait)?(events?)?")


@dataclass(frozen=True)
class Record:
    """`name` is the text that says what happened, or else the label. `time` is as stored."""

    name: str
    side: Side
    time: float
    subject: str = ""
    icon: int = 0

    @property
    def understood(self) -> bool:
        return event_named(self.name) is not None


def group_records(source: Source, parameters: Parameters) -> list[Record]:
    """Return the EVENT group's records, without the empty slots that pad it."""
    held = max(len(parameters.texts(f"EVENT:{key}")) for key in _TEXTS)
    declared = parameters.integer("EVENT:USED")
    times = _times(parameters, held or declared or 0)
    count = max(held, len(times))
    texts = zip(*(parameters.texts(f"EVENT:{key}", count) for key in _TEXTS), strict=True)
    subjects = parameters.texts("EVENT:SUBJECTS", count)
    icons, general, times = (
        np.concatenate([values, np.full(count, np.nan)])
        for values in (*(parameters.numbers(f"EVENT:{key}") for key in _TEXTS[3:]), times)
    )
    records: list[Record] = []
    undeclared: list[Record] = []
    timeless = 0
    for at, fields in enumerate(texts):
        icon = int(icons[at]) if icons[at] in _ICONS and general[at] != 1 else 0
        record = Record(*_name_and_side(fields), float(times[at]), subjects[at], icon)
        spare = declared is not None and at >= declared
        if not math.isfinite(record.time):
            timeless += record.understood and not spare
        elif record.time or (record.name and not spare):
            (undeclared if spare else records).append(record)
    if any(record.name for record in undeclared):
        text = f"declares {declared} events but holds {len(records) + len(undeclared)}."
        if _repeats(records + undeclared) > _repeats(records):
            source.note(f"{text} The last {len(undeclared)} seem deleted, and are unused.")
        else:
            source.note(f"{text} All were read: check them.", "warning")
            records += undeclared
    if lost := max(timeless, (declared or 0) - count):
        source.note(f"has events whose times are missing: {lost} unused.", "warning")
    return _named_by_icons(source, records)


def header_records(source: Source, parameters: Parameters) -> list[Record]:
    count = parameters.processor.words(source.head[300:302])[0]
    if count > _HEADER_SLOTS:
        return []
    times = parameters.processor.floats(source.head[304 : 304 + 4 * count])
    return [
        Record(*_name_and_side([decode(source.head[396 + 4 * at : 400 + 4 * at])]), float(time))
        for at, time in enumerate(times)
        if math.isfinite(time)
    ]


def _repeats(records: list[Record]) -> int:
    """Count the events that follow one of their kind too soon to be of the next stride."""
    ordered = sorted((record.name, record.side, record.time) for record in records)
    return sum(a[:2] == b[:2] and b[2] - a[2] < _SHORTEST_STRIDE_S for a, b in pairwise(ordered))


def _times(parameters: Parameters, count: int) -> FloatArray:
    """The specification has a pair of minutes and seconds for each event; not all writers do."""
    times, shape = parameters.numbers("EVENT:TIMES"), parameters.shape("EVENT:TIMES")
    if len(shape) == 2 and shape[0] != 2 and shape[1] == 2 and len(times) != count:
        minutes, seconds = times[: shape[0]], times[shape[0] : 2 * shape[0]]
    elif (len(shape) == 2 and shape[0] == 2 and len(times) != count) or len(times) == 2 * count:
        minutes, seconds = times[:-1:2], times[1::2]
    else:
        return times
    with np.errstate(invalid="ignore"):
        whole = not (minutes % 1 > 0).any()
        if not seconds.any():
            return minutes if not whole or len(minutes) > 2 else 60 * minutes
        # Seconds that run on past 60 already hold the minutes beside them.
        return np.where(whole & (seconds // 60 != minutes), 60 * minutes + seconds, seconds)


def _name_and_side(fields: Sequence[str]) -> tuple[str, Side]:
    """The label comes first. No other field overrules one that names another moment of gait."""
    label = fields[0]
    if _is_another_event(label):
        fields = fields[:2]
    described = (
        name
        for text in fields[1:]
        for name, said in _SENTENCES.items()
        if said.match(letters(text))
    )
    name = next(filter(event_named, fields), "") or next(described, "")
    sides: list[Side] = [named[0] for text in fields if (named := event_named(text))]
    sides += [side_named(text) for text in fields]
    sides += [side_named(word) for text in fields[1:] for word in text.split() if len(word) > 3]
    other = (text for text in fields[:3] if text and not side_named(text))
    if "invalid" in map(letters, fields):
        return "Invalid", ""
    return name or next(other, label), next(filter(None, sides), "")


def _is_another_event(label: str) -> bool:
    """Say whether a label is made of the field's words, and yet is no contact or foot-off."""
    vague = side_named(label) or _ONLY_A_PLACEHOLDER.fullmatch(letters(label))
    return not vague and not event_named(label) and bool(quoted([label]))


def _named_by_icons(source: Source, records: list[Record]) -> list[Record]:
    """Where no text is understood, trust the icons if each foot's two kinds take turns."""
    if any(record.understood for record in records):
        return records
    marked = [r for r in records if r.icon and r.side and not _is_another_event(r.name)]
    ordered = sorted(marked, key=lambda record: record.time)
    turns = [
        first.icon != second.icon
        for side in SIDES
        for first, second in pairwise(record for record in ordered if record.side == side)
    ]
    if not turns or sum(turns) < 0.75 * len(turns):
        return records
    source.note(
        "has events without a known name. Their icons were taken for foot contact and foot-off, "
        "as Vicon numbers them: check them.",
        "warning",
    )
    chosen = set(marked)
    return [replace(r, name=_ICONS[r.icon]) if r in chosen else r for r in records]
