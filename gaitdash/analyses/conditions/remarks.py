"""What is said about a condition: each cause once, with the trials that it concerns."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

from gaitdash.analyses.base import Result
from gaitdash.errors import GaitdashError, NotAvailable
from gaitdash.recording.notes import Level, Note
from gaitdash.recording.passes import Passes
from gaitdash.wording import listed

_PARTICULARS = re.compile(r"\((?:[^()]*\d[^()]*)\)|[-−+]?\d+(?:[.,]\d+)*|(?<=\w\w\w)s\b")
"""Numbers, brackets that list times, and plural endings."""

_THIS_TRIAL = re.compile(r"\b([Tt])(?:his|he) trial\b")
_COUNT = re.compile(r"\d (of|step|stride|contact|event|foot-off|sample|frame)")
_MOST_NAMED = 4


def cause_of(text: str) -> str:
    """Return what is left of a sentence without its figures, to tell when two say the same."""
    return _PARTICULARS.sub("", text)


def merged_notes(by_trial: Mapping[str, Iterable[Note]]) -> list[Note]:
    """Return a note for each cause. It names its trials, unless it holds alike for all."""
    causes: dict[tuple[Level, str], dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for trial, notes in by_trial.items():
        for note in dict.fromkeys(notes):
            causes[note.level, cause_of(note.text)][note.text].append(trial)
    merged = []
    for (level, _), texts in causes.items():
        text, trials = max(texts.items(), key=lambda item: len(item[1]))
        others = list(dict.fromkeys(t for own in texts.values() for t in own if t not in trials))
        if len(by_trial) == 1:
            merged += [Note(own, level) for own in texts]
        elif len(trials) == len(by_trial) and len(texts) == 1:
            merged.append(Note(_of_each(text), level))
        else:
            merged += _by_trial(texts, text, others, level)
    return merged


def notes_of(passes: Passes, results: Sequence[Result | None]) -> list[Note]:
    """Return the merged notes of the trials that have a result."""
    pairs = zip(passes.names, results, strict=True)
    return merged_notes({trial: result.notes for trial, result in pairs if result})


def absent_notes(reasons: Mapping[str, GaitdashError]) -> list[Note]:
    """Say which trials have no result although others have, and why."""
    by_cause: dict[str, list[str]] = defaultdict(list)
    for trial, reason in reasons.items():
        by_cause[cause_of(str(reason))].append(trial)
    return [
        Note(f"Without {listed(trials, _MOST_NAMED)}: {reasons[trials[0]]}", "warning")
        for trials in by_cause.values()
    ]


def shared_reason(reasons: Sequence[GaitdashError]) -> NotAvailable:
    """Return why no trial has a result: the reason that most of them give."""
    (cause, _), *_ = Counter(cause_of(str(reason)) for reason in reasons).most_common(1)
    reason = next(reason for reason in reasons if cause_of(str(reason)) == cause)
    needs = reason.needs if isinstance(reason, NotAvailable) else ()
    return NotAvailable(_THIS_TRIAL.sub(r"\1his condition", str(reason)), needs)


def set_up_notes(passes: Passes) -> list[Note]:
    """Say where the trials were not recorded alike."""
    trials = [gait.trial for gait in passes.gaits]
    marked = [trial for trial in trials if trial.landmarks]
    rates = {t.name: f"{next(iter(t.landmarks.values())).rate_hz:.4g} Hz" for t in marked}
    sets = {trial.name: trial.marker_set or "unnamed" for trial in marked}
    surfaces = {trial.name: trial.surface for trial in trials if trial.surface != "unknown"}
    differences: list[tuple[str, Mapping[str, str], str, Level]] = [
        ("marker set", sets, "Angles and distances may differ for that alone.", "warning"),
        ("surface", surfaces, "Give them conditions of their own to part them.", "warning"),
        ("marker rate", rates, "Events are less exact at the lower rate.", "info"),
    ]
    return [
        Note(f"The trials differ in {what}: {_grouped(values)}. {effect}", level)
        for what, values, effect, level in differences
        if len(set(values.values())) > 1
    ]


def _grouped(values: Mapping[str, str]) -> str:
    return "; ".join(
        f"{value} in {listed((trial for trial, own in values.items() if own == value), 2)}"
        for value in dict.fromkeys(values.values())
    )


def _of_each(text: str) -> str:
    """Word a note that every trial has, so that its counts do not pass for the condition's."""
    if _COUNT.search(text) and not _THIS_TRIAL.search(text):
        return f"In each trial: {text}"
    return _THIS_TRIAL.sub(lambda match: f"{'E' if match[1] == 'T' else 'e'}ach trial", text)


def _by_trial(
    texts: Mapping[str, list[str]], text: str, others: list[str], level: Level
) -> list[Note]:
    """Quote the commonest wording. Sentences that one trial has side by side are all kept."""
    trials = texts[text]
    beside = [own for own, where in texts.items() if own != text and set(where) & set(trials)]
    likewise = f" Likewise in {listed(others, _MOST_NAMED)}." if others else ""
    return [
        Note(f"In {listed(trials, _MOST_NAMED)}: {text}{likewise}", level),
        *(Note(f"In {listed(texts[own], _MOST_NAMED)}: {own}", level) for own in beside),
    ]
