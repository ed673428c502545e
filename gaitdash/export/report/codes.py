"""Codes in place of the names of participants, sessions, trials and files."""

import re
import unicodedata
from collections.abc import Sequence
from pathlib import PurePosixPath

from gaitdash.export.report.dates import written_dates
from gaitdash.figures.theme import escape
from gaitdash.pipeline.specs import SessionSpec


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_NO_NAMES = _words(
    "participant unnamed subject patient session visit trial test gait static standing walk "
    "walking run running treadmill overground left right slow fast normal preferred barefoot shod "
    "before after pre post baseline control adult child toddler runner simulated marker markers "
    "force forces grf emg events data the and of"
)
"""Words that name nobody."""

_ALSO_WORDS = _words(
    "foot long short young low high best may will lead mean step day small large strong mark new "
    "old early late more less peak flight speed swing stride heel shank hip knee mass side do no "
    "an in on so to he be"
)
"""Names that are words of the engine's own sentences too. They stay there, and only there."""

_WORD = r"[^\W\d_]+|\d+"
_GERMAN = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ß": "ss"})
_INSIDE_WORDS_FROM = 8


class Names:
    """Shows every name as it is."""

    coded = False

    def session(self, spec: SessionSpec) -> tuple[str, str]:
        """Return what the participant and the session are called."""
        return spec.participant, spec.name

    def trial(self, name: str) -> str:
        return name

    def typed(self, text: str) -> str:
        """Return what a user wrote."""
        return text

    def written(self, text: str) -> str:
        """Return what the engine wrote, which may quote names and conditions."""
        return text


class Codes(Names):
    """Finds a name in any case, with or without accents, whole or by its parts.

    `others` are names of trials and files that are in no session.
    """

    coded = True

    def __init__(self, specs: Sequence[SessionSpec], others: Sequence[str] = ()) -> None:
        self._people = _participant_codes(specs)
        self._visits: dict[tuple[str, str], str] = {}
        self._trials: dict[str, str] = {}
        self._trial_word = _trial_word([*(t.name for s in specs for t in s.trials), *others])
        whole = {day: "[date]" for spec in specs for day in written_dates(spec)}
        for spec in specs:
            number = 1 + sum(person == spec.participant for person, _ in self._visits)
            visit = self._visits.setdefault((spec.participant, spec.name), f"Visit {number}")
            whole.setdefault(spec.name, visit)
            for trial in spec.trials:
                code = self._trial_code(trial.name)
                for file in trial.files:
                    for name in (file.name, PurePosixPath(file.name).name):
                        whole.setdefault(name, f"the file of {code}")
        for name in others:
            self._trial_code(name)
        whole |= self._trials | self._people
        parts = {
            part: self._people[spec.participant]
            for spec in reversed(specs)
            for part in (*_parts(spec.participant), *_shared_prefix(spec))
        }
        known = {name: code for name, code in (parts | whole).items() if _identifies(name)}
        self._typed = _Replacer(known)
        # In the engine's sentences, a short number is a count or a year.
        # A visit's code may be in them already, and must not be taken for another's name.
        kept = _ALSO_WORDS | {code.casefold() for code in self._visits.values()}
        quoted = {
            name: code
            for name, code in known.items()
            if name.casefold() not in kept and not (name.isdecimal() and len(name) < 5)
        }
        conditions = {trial.condition for spec in specs for trial in spec.trials}
        quoted |= {text: self.typed(text) for text in conditions if self.typed(text) != text}
        self._written = _Replacer(quoted)

    def session(self, spec: SessionSpec) -> tuple[str, str]:
        visit = self._visits[spec.participant, spec.name] if spec.name else ""
        return self._people[spec.participant], visit

    def trial(self, name: str) -> str:
        return self._trials[name]

    def typed(self, text: str) -> str:
        return self._typed(text)

    def written(self, text: str) -> str:
        return self._written(text)

    def _trial_code(self, name: str) -> str:
        return self._trials.setdefault(name, f"{self._trial_word} {len(self._trials) + 1}")


class _Replacer:
    """Replaces in one pass, the longest name first, so that no code is replaced again."""

    def __init__(self, codes: dict[str, str]) -> None:
        self._codes = {
            spelling: code for name, code in codes.items() for spelling in _spellings(name)
        }
        ordered = sorted(self._codes, key=len, reverse=True)
        self._pattern = re.compile("|".join(map(_pattern, ordered)) or "(?!)", re.IGNORECASE)

    def __call__(self, text: str) -> str:
        return self._pattern.sub(self._code, unicodedata.normalize("NFC", text))

    def _code(self, match: re.Match[str]) -> str:
        return self._codes.get(match[0].lower(), "[name]")


def _participant_codes(specs: Sequence[SessionSpec]) -> dict[str, str]:
    """Number the participants, under a letter that none of their own names has."""
    people = list(dict.fromkeys(spec.participant for spec in specs))
    names = [name for s in specs for name in (s.participant, s.name, *(t.name for t in s.trials))]
    used = set(re.findall(r"([A-Z])\d", " ".join(names).upper()))
    letter = next((letter for letter in "PSXYZQ" if letter not in used), "Code ")
    return {person: f"{letter}{number:02d}" for number, person in enumerate(people, start=1)}


def _trial_word(names: Sequence[str]) -> str:
    """Return a word for the codes that no trial's name has, so that none is taken for a name."""
    used = set(re.findall(r"([a-z]+) \d", " ".join(names).lower()))
    return next(
        (word for word in ("Trial", "Pass", "Recording") if word.lower() not in used), "No."
    )


def _identifies(name: str) -> bool:
    words = re.findall(_WORD, name)
    telling = [w for w in words if w.casefold() not in _NO_NAMES]
    if len(words) == 1:
        return bool(telling) and len(name) >= (3 if name.isdecimal() else 2)
    # "3.5" or "1-2" would be found in the middle of results.
    return bool(words) and (len(name) > 5 or not all(word.isdecimal() for word in words))


def _parts(name: str) -> list[str]:
    words = re.findall(_WORD, re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name))
    parts = [word for word in words if len(word) >= (4 if word.isdecimal() else 2)]
    return [*parts, "".join(words), "".join(reversed(words))] if len(words) > 1 else []


def _shared_prefix(spec: SessionSpec) -> list[str]:
    """Return how all of a session's trial names begin: labs put the person's name or id there."""
    starts = {re.match(r"[^\W\d_]*\d*", PurePosixPath(t.name).name) for t in spec.trials}
    found = {start[0] for start in starts if start}
    named = [start for start in found if start.rstrip("0123456789").casefold() not in _NO_NAMES]
    return named if len(found) == 1 and len(found.pop()) >= 3 else []


def _spellings(name: str) -> set[str]:
    lower = unicodedata.normalize("NFC", name).lower()
    bare = "".join(c for c in unicodedata.normalize("NFD", lower) if not unicodedata.combining(c))
    return {lower, unicodedata.normalize("NFC", bare), lower.translate(_GERMAN), escape(lower)}


def _pattern(name: str) -> str:
    """A long name is found inside other words too; a short one only where a word or a case ends."""

    def edge(character: str, digit: str, letter: str) -> str:
        if character.isdecimal():
            return digit
        cased = character.lower() != character.upper()
        return letter if cased and len(name) < _INSIDE_WORDS_FROM else ""

    hump = r"(?-i:(?<=[a-z])(?=[A-Z]))"
    before = edge(name[0], r"(?<!\d)(?<!\d[.,])", rf"(?:(?<![^\W\d_])|{hump})")
    after = edge(name[-1], r"(?![.,]?\d)", rf"(?:(?![^\W\d_])|{hump})")
    return f"{before}{re.escape(name)}{after}"
