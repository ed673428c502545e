"""Whether a file still has the content that its hash names. Results are keyed by that hash."""

import errno
import os
from functools import lru_cache
from pathlib import Path

from gaitdash.errors import GaitdashError
from gaitdash.pipeline.cache import DiskCache, key_of
from gaitdash.pipeline.specs import SourceFile, sha256_of

_MEND = "Drop the original file on the page again, or restore a backup."
_DAMAGED = f"is damaged in the workspace: it is not the file that was uploaded. {_MEND}"

_Version = tuple[int, ...]


def fault_of(file: SourceFile, cache: DiskCache) -> str:
    """Return why a file must not be read, or "". It is part of every key that the file is in.

    A stored file is hashed once, and again whenever it has changed on the disk. Any other was
    hashed when it was named.
    """
    is_stored = file.path.name == file.sha256
    try:
        if not is_stored:
            file.path.stat()
            return ""
        version = _version(file.path)
        if (intact := cache.get(key := _key(file, version))) is None:
            cache.put(key, intact := _hash(file.path, version) == file.sha256)
    except FileNotFoundError:
        missing = f"is missing from the workspace. {_MEND}" if is_stored else "does not exist."
        return f"{file.name} {missing}"
    except OSError as error:
        return f"{file.name} cannot be opened: {error.strerror}."
    return "" if intact else f"{file.name} {_DAMAGED}"


def is_checked(file: SourceFile, cache: DiskCache) -> bool:
    """Say whether `fault_of` answers without reading the file."""
    try:
        if file.path.name != file.sha256 or _key(file, _version(file.path)) in cache:
            return True
        return not os.access(file.path, os.R_OK)
    except OSError:
        return True


def confirm_unchanged(file: SourceFile) -> None:
    """Call this after reading a file. What it raises is never cached."""
    try:
        if _hash(file.path, _version(file.path)) != file.sha256:
            raise OSError(errno.ESTALE, "it changed while it was being analysed")
    except OSError as error:
        raise GaitdashError(f"{file.name} cannot be read: {error.strerror}. Try again.") from error


def _version(path: Path) -> _Version:
    status = path.stat()
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino


def _key(file: SourceFile, version: _Version) -> str:
    return key_of("intact", file.sha256, version)


@lru_cache(maxsize=4096)
def _hash(path: Path, _version: _Version) -> str:
    return sha256_of(path)
