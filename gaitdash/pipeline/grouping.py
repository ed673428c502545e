"""Finds, from their names, the files that belong to one trial."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from pathlib import PurePosixPath

_PARTS = {
    *("marker", "markers", "mkr", "mrk", "trajectories", "traj", "mocap", "kinematics", "ik"),
    *("force", "forces", "forceplate", "forceplates", "grf", "grfs", "kinetics", "xld", "analog"),
    *("emg", "filt", "filtered", "envelope", "envelopes", "raw", "event", "events", "data"),
    *("acc", "accel", "accelerometer", "imu", "switches", "footswitch", "footswitches"),
}
_GLUED_PARTS = ("markers", "forces", "events", "force", "grf", "emg", "mkr")
_WORD = re.compile(r"[A-Z]{2,}(?![a-z]{2})s?|[A-Z]?[^\W\dA-Z_]+|[A-Z]|\d+|[^\w\s.-]")
_GAIT_BEFORE_EVENTS = re.compile(r"gait[ _-]?(?=event)", re.IGNORECASE)

_BETWEEN_LETTERS = re.compile(r"(?<=\D) (?=\D)")

_Key = tuple[tuple[str, ...], ...]


def group_files(names: Iterable[str]) -> dict[str, list[str]]:
    """Map each trial's name to its files' names, which may include folders.

    Files form one trial when their names differ only in the extension or in a part such as
    "markers" or "grf", and so do their folders. A one-file trial is named by its file
    without the extension. Letter case and the Unicode form of an accent make no difference.
    """
    keys = {name: _key(name) for name in sorted(names)}
    sharing = Counter(map(_caseless, keys.values()))
    groups: dict[_Key, dict[str, _Key]] = {}
    for name, key in keys.items():
        # p1_gait_events.csv belongs to p1_gait.c3d if there is one, and else to p1_emg.csv.
        if sharing[_caseless(key)] == 1:
            key = _key(_GAIT_BEFORE_EVENTS.sub("", name))
        groups.setdefault(_caseless(key), {})[name] = key
    trials = [files for group in groups.values() for files in _without_lookalikes(group)]
    short = [_trial_name(files) for files in trials]
    repeats = Counter(short)
    named: dict[str, list[str]] = {}
    for name, files in zip(short, trials, strict=True):
        if repeats[name] > 1:
            name = str(PurePosixPath(files[0]).parent / name)
        named[files[0] if name in named else name] = files
    return named


def _key(name: str) -> _Key:
    path = PurePosixPath(_composed(name))
    folders = [words for part in path.parent.parts if (words := _identity(part))]
    return (*folders, _identity(path.stem))


def _caseless(key: _Key) -> _Key:
    """Capitals part the words of "WalkFast" but not of "walkfast", so letters are joined."""
    return tuple((_BETWEEN_LETTERS.sub("", " ".join(words)).casefold(),) for words in key)


def _composed(name: str) -> str:
    return unicodedata.normalize("NFC", name)


def _split(stem: str) -> list[tuple[int, int, bool]]:
    """Return each word's span, and whether it only says which kind of data the file holds."""
    words = []
    for match in _WORD.finditer(stem):
        start, end = match.span()
        word = match.group().lower()
        glued = next((part for part in _GLUED_PARTS if word.endswith(part)), None)
        if word not in _PARTS and glued:
            words += [(start, end - len(glued), False), (end - len(glued), end, True)]
        else:
            words.append((start, end, word in _PARTS))
    return words


def _identity(stem: str) -> tuple[str, ...]:
    return tuple(stem[start:end].lower() for start, end, is_part in _split(stem) if not is_part)


def _without_lookalikes(group: dict[str, _Key]) -> list[list[str]]:
    """Keep walk_1.c3d and walk1.c3d apart: they differ in spelling, not in what they hold."""

    def content(name: str) -> tuple[str, ...]:
        name = _composed(name)
        parts = [name[start:end].lower() for start, end, is_part in _split(name) if is_part]
        return (*parts, PurePosixPath(name).suffix.lower())

    def are_distinct(names: list[str]) -> bool:
        return len(set(map(content, names))) == len(names)

    if are_distinct(list(group)):
        return [list(group)]
    by_words: dict[_Key, list[str]] = {}
    for name, key in group.items():
        by_words.setdefault(key, []).append(name)
    return [
        files
        for names in by_words.values()
        for files in ([names] if are_distinct(names) else [[name] for name in names])
    ]


def _trial_name(files: list[str]) -> str:
    path = PurePosixPath(min(files, key=len))
    stem = path.stem
    if len(files) > 1:
        stem = _composed(stem)
        for start, end, is_part in reversed(_split(stem)):
            if is_part:
                stem = stem[:start].rstrip(" _.-") + stem[end:]
        stem = stem.strip(" _.-")
    return stem or path.parent.name or "trial"
