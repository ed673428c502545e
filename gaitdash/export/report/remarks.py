"""Warnings and remarks, gathered over the whole report so that each cause is said once."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from gaitdash.analyses.base import Result
from gaitdash.analyses.conditions.remarks import absent_notes, cause_of, set_up_notes
from gaitdash.errors import NotAvailable
from gaitdash.export.report.contents import UNSAID, Chapter, Contents, Entry
from gaitdash.export.report.markup import Html, caption, table
from gaitdash.pipeline import registry
from gaitdash.recording.notes import Note
from gaitdash.recording.passes import Passes
from gaitdash.wording import listed

DATA = "Data"

_MOST_ROWS = 40
_SUBJECT = re.compile(r"\b(?:this|the|each) (?:trial|condition)\b", re.IGNORECASE)
_BRACKETS = re.compile(r"\([^()]*\)")

Said = tuple[str, Note, Sequence[Entry]]
"""A topic, what is said about it, and of which trials. No trials means the report as a whole."""


@dataclass(frozen=True)
class Remark:
    """One cause. `text` is quoted from the trials `where`, of all the `entries` it touches."""

    topics: tuple[str, ...]
    text: str
    where: str
    entries: frozenset[Entry]
    is_error: bool


def by_cause(contents: Contents, said: Iterable[Said]) -> list[Remark]:
    causes: dict[str, list[Said]] = defaultdict(list)
    for own in said:
        causes[_cause(own[1])].append(own)
    return [_remark(contents, own) for own in causes.values()]


def warnings_of(contents: Contents) -> list[Remark]:
    """Return all that may make a number wrong, the gravest first.

    That is errors, then faults of the data, then those that bear on the usual condition.
    """
    usual = {entry for chapter in contents.by_usualness[:1] for entry in chapter.entries}
    found = by_cause(contents, (said for said in notes_said(contents) if said[1].level != "info"))
    return sorted(
        found,
        key=lambda own: (
            not own.is_error,
            DATA not in own.topics,
            bool(own.entries) and not own.entries & usual,
            -len(own.entries),
        ),
    )


def notes_said(contents: Contents) -> Iterator[Said]:
    """Yield the notes that the pages show: a condition's own, and in a study each trial's."""
    for entry in contents.recorded:
        for about, notes in entry.digest.notes.items():
            own = about == "trial" or about in UNSAID or contents.is_study
            if own and entry.digest.tables and not entry.left_out:
                topic = DATA if about == "trial" else registry.analysis(about).title
                kept = (note for note in notes if note.level != "info" or about not in UNSAID)
                yield from ((topic, note, [entry]) for note in kept)
    for chapter in contents.chapters:
        yield from _of_chapter(chapter, contents.run.session_names)
    for name, result in contents.results_across.items():
        for note in result.notes:
            parts = [own for own in contents.chapters if _has(own.results.get(name), note)]
            entries = [e for own in parts if parts != contents.chapters for e in own.entries]
            yield registry.analysis(name).title, note, entries


def remark_table(
    remarks: Sequence[Remark], *, numbered: bool = False, most: int | None = _MOST_ROWS
) -> list[Html | None]:
    rows = [
        [f"{number}. " * numbered + listed(own.topics), own.text, own.where]
        for number, own in enumerate(remarks, start=1)
    ]
    rest = len(rows[most:]) if most else 0
    more = caption(f"{rest} more are in summary.json of the exported tables.") if rest else None
    return [table(["About", "What", "Trials"], rows[:most], "remarks"), more] if rows else []


def where(contents: Contents, entries: Iterable[Entry]) -> str:
    """Name the trials, unless the report has only one."""
    return contents.listed(entries) if len(contents.recorded) > 1 else ""


def _cause(note: Note) -> str:
    return cause_of(_BRACKETS.sub("", _SUBJECT.sub("", note.text)))


def _has(result: Result | None, note: Note) -> bool:
    return result is not None and _cause(note) in map(_cause, result.notes)


def _of_chapter(chapter: Chapter, names: Sequence[str]) -> Iterator[Said]:
    entries = chapter.entries
    if isinstance(passes := chapter.run.gait, Passes):
        yield from ((DATA, note, entries) for note in set_up_notes(passes))
    for name, result in (item for item in chapter.results.items() if item[0] in names):
        topic = registry.analysis(name).title
        own = [(note, entry) for entry in entries for note in entry.digest.notes.get(name, ())]
        skipped = {e.trial: e.digest.skipped[name] for e in entries if name in e.digest.skipped}
        absent = absent_notes({trial: NotAvailable(reason) for trial, reason in skipped.items()})
        for note in (note for note in result.notes if note not in absent):
            # A note that quotes some of the trials is taken apart, to meet other conditions' own.
            if quoted := {cause_of(n.text) for n, _ in own if f": {n.text}" in note.text}:
                yield from ((topic, n, [entry]) for n, entry in own if cause_of(n.text) in quoted)
            else:
                yield topic, note, entries


def _remark(contents: Contents, said: Sequence[Said]) -> Remark:
    """Quote the commonest wording. Its figures may not hold for the trials named after it."""
    wordings: dict[str, dict[Entry, None]] = defaultdict(dict)
    texts: dict[str, str] = {}
    for _, note, entries in said:
        text = texts.setdefault(_SUBJECT.sub("", note.text), note.text)
        wordings[text].update(dict.fromkeys(entries))
    quoted = max(wordings.values(), key=len)
    sentences: list[str] = []
    others: list[Entry] = []
    for text, own in sorted(wordings.items(), key=lambda item: -len(item[1])):
        if own.keys() == quoted.keys():
            sentences.append(contents.names.written(text))
        elif own.keys() & quoted.keys():
            sentences.append(f"In {contents.listed(own)}: {contents.names.written(text)}")
        else:
            others += own
    sentences += [f"Likewise in {contents.listed(others)}."] if others else []
    return Remark(
        topics=tuple(dict.fromkeys(topic for topic, _, _ in said)),
        text=" ".join(sentences),
        where=where(contents, quoted),
        entries=frozenset(entry for own in wordings.values() for entry in own),
        is_error=any(note.level == "error" for _, note, _ in said),
    )
