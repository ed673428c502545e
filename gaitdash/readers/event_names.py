"""What labs call a foot contact and a foot-off. The words are in aliases/events.toml."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from gaitdash.readers.aliases import aliases, any_of, plain
from gaitdash.readers.source import Source
from gaitdash.recording.events import SIDES, Event, EventKind, Side
from gaitdash.wording import listed

_WORDS = aliases("events")
_LIMB = any_of(_WORDS["sides"]["limb"])
_SIDES = {
    side: re.compile(rf"(?:{_LIMB})?(?:{any_of(_WORDS['sides'][side])})(?:{_LIMB})?")
    for side in SIDES
}
_SIDE = any_of([pattern.pattern for pattern in _SIDES.values()])
# BTS writes an "e" before the side.
_NAMES: dict[EventKind, re.Pattern[str]] = {
    kind: re.compile(
        rf"(?:event|e(?=[lr]))?(?P<before>{_SIDE})??(?P<name>{any_of(words)})s?"
        rf"(?P<after>{_SIDE})?(?:events?)?(?:times?)?(?:m?s)?"
    )
    for kind, words in _WORDS["events"].items()
}
_HEADINGS = {kind: re.compile(any_of(words)) for kind, words in _WORDS["headings"].items()}
_QUOTABLE = re.compile(any_of(_WORDS["quotable"]["words"]))


def letters(text: str) -> str:
    """Return the text in lower case, without accents, digits, spaces or punctuation."""
    return re.sub("[^a-z]", "", plain(text))


@lru_cache(maxsize=1024)
def side_named(text: str) -> Side:
    """Return the side that a word such as "Left", "R", "left foot" or "gauche" names."""
    word = letters(text)
    return next((side for side, pattern in _SIDES.items() if pattern.fullmatch(word)), "")


def side_in_column(cell: str) -> Side:
    """In a column of sides, "G", "I" and "D" name one too."""
    initials: dict[str, Side] = _WORDS["initials"]
    return side_named(cell) or initials.get(letters(cell), "")


def column_headed(headings: Sequence[str], *kinds: str) -> int | None:
    """Return the first column whose heading is of the first of these kinds that has one."""
    words = list(map(letters, headings))
    found = (i for kind in kinds for i, word in enumerate(words) if _HEADINGS[kind].fullmatch(word))
    return next(found, None)


@lru_cache(maxsize=1024)
def _match(label: str) -> tuple[re.Match[str], EventKind] | None:
    word = letters(label.rpartition(":")[2])
    found = ((pattern.fullmatch(word), kind) for kind, pattern in _NAMES.items())
    return next(((match, kind) for match, kind in found if match), None)


def event_named(label: str, context: str = "") -> tuple[Side, EventKind] | None:
    """Understand "Foot Strike" with a context, "Foot Strike1", "LHS", "r_toe_off" and the like."""
    if not (found := _match(label)):
        return None
    match, kind = found
    return side_named(match["before"] or match["after"] or "") or side_named(context), kind


def gait_events(source: Source, stored: Iterable[tuple[str, str, float]]) -> tuple[Event, ...]:
    """Return the contacts and offs among (label, context, time), sorted and without repeats."""
    stored = list(stored)
    names = {label: found[0]["name"] for label, _, _ in stored if (found := _match(label))}
    # "FC" is a foot contact, but beside "IC" it is the final contact.
    final = {label for label, name in names.items() if name == "fc" and "ic" in names.values()}
    events, other = set(), []
    for label, context, time_s in stored:
        if named := event_named(label, context):
            kind = "off" if label in final else named[1]
            events.add(Event(round(float(time_s), 6), named[0], kind, "file"))
        else:
            other.append(label)
    if other:
        source.note(
            "has events that are neither a foot contact nor a foot-off: "
            f"{len(other)} unused{quoted(other)}."
        )
    return tuple(sorted(events))


def quoted(labels: Iterable[str]) -> str:
    """Return ' ("Heel Off" and others)'. Labels are free text, so only gait words are quoted."""
    distinct = list(dict.fromkeys(labels))
    safe = [
        f'"{label}"'
        for label in distinct
        if (words := re.findall(r"[^\W\d_]+", plain(re.sub("(?<=[a-z])(?=[A-Z])", " ", label))))
        and all(map(_QUOTABLE.fullmatch, words))
        and sum(map(str.isdigit, label)) < 3
    ][:6]
    return f" ({listed(safe + ['others'] * (len(safe) < len(distinct)))})" if safe else ""


def is_within(time_s: float, duration_s: float) -> bool:
    """An event may be rounded to just outside the samples."""
    return -0.02 <= time_s <= duration_s + 0.02


def within(source: Source, events: tuple[Event, ...], duration_s: float) -> tuple[Event, ...]:
    """Leave out, with a note, the events that cropping has left outside the samples."""
    kept = tuple(event for event in events if is_within(event.time_s, duration_s))
    if lost := len(events) - len(kept):
        source.note(f"has events outside its recorded frames: {lost} unused.")
    return kept
