"""Recognises what gaitdash itself wrote among the paths of a drop, by their names alone.

A backup and a workspace hold everybody's recordings under their hashes, so they are never read
as one person's files.
"""

import re
from collections import Counter
from collections.abc import Iterable
from pathlib import PurePosixPath

SESSION_MANIFEST = "gaitdash-session.json"

_RESTORE = "`gaitdash restore FILE --workspace DIR`"
_SERVE = (
    "is a gaitdash workspace, with everybody's files, and was not read. Open it with "
    f"`gaitdash serve --workspace DIR`, or copy it with `gaitdash backup` and {_RESTORE}."
)
_BACKUP = (
    "is a backup of a whole workspace, with everybody's files, and was not read. Restore the "
    f"backup's ZIP file into an empty workspace with {_RESTORE}."
)
_STORED = (
    "holds the stored files of a gaitdash workspace, backup or session archive without their "
    f"description, and was not read. Give a session archive whole; for a backup, use {_RESTORE}."
)
_MARKS = {"gaitdash-backup.json": _BACKUP, "gaitdash.sqlite": _SERVE}
_HASH = re.compile("[0-9a-f]{64}")


def is_stored_file(name: str) -> bool:
    return bool(_HASH.fullmatch(PurePosixPath(name).name))


def session_folders(names: Iterable[str]) -> list[PurePosixPath]:
    """Return the folders that are unpacked session archives."""
    paths = map(PurePosixPath, names)
    return [path.parent for path in paths if path.name == SESSION_MANIFEST]


def refused_folders(names: Iterable[str]) -> dict[PurePosixPath, str]:
    """Map each folder that is a backup or a workspace to the rest of a sentence that says so."""
    names = list(names)
    paths = [PurePosixPath(name) for name in names]
    refused = {path.parent: _MARKS[path.name] for path in paths if path.name in _MARKS}
    explained = {*refused, *session_folders(names)}
    # A workspace on PostgreSQL has no database file.
    strays = Counter(
        folder
        for path in paths
        if is_stored_file(path.name) and explained.isdisjoint(path.parents)
        for folder in path.parents[:2]
        if folder.name == "files"
    )
    return refused | {folder.parent: _STORED for folder, count in strays.items() if count > 1}


def lies_in(name: str, folders: Iterable[PurePosixPath]) -> bool:
    return any(PurePosixPath(name).is_relative_to(folder) for folder in folders)
