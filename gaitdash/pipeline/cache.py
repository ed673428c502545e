"""A disposable store of results, keyed by everything that they depend on.

It is one file per entry, written atomically, so a killed job leaves nothing half-written and
several machines can share it on a network volume, where a SQLite-based cache cannot lock.
Entries are pickles that this program wrote; a cache is never uploaded, backed up or restored.
"""

import hashlib
import json
import os
import threading
import time
import weakref
from collections import OrderedDict
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from pydantic import BaseModel

import gaitdash
from gaitdash.errors import GaitdashError
from gaitdash.limits import limits
from gaitdash.pipeline.entries import read_entry, write_entry
from gaitdash.pipeline.scratch import scratch_folder
from gaitdash.pipeline.specs import sha256_of

_TRIM_EVERY_S = 60
_LIBRARIES = (
    "numpy",
    "pandas",
    "scipy",
    "scikit-learn",
    "statsmodels",
    "openpyxl",
    "charset-normalizer",
    "plotly",
)
_NOT_ENGINE = {"_dashboard", "cli", "export", "figures", "simulate", "workspace"}


@cache
def engine_fingerprint() -> str:
    """Hash the engine's own files and its libraries' versions: any change voids the cache."""
    root = Path(gaitdash.__file__).parent
    digest = hashlib.sha256(" ".join(map(version, _LIBRARIES)).encode())
    for path in sorted(root.rglob("*")):
        parts = path.relative_to(root).parts
        if parts[0] not in _NOT_ENGINE and "__pycache__" not in parts and path.is_file():
            digest.update(path.read_bytes())
    return digest.hexdigest()


def key_of(*parts: object) -> str:
    """Return the key for these inputs. A path counts by its file's content.

    The limits on input count too, so that no refusal outlasts the limit that caused it.
    """
    accepted = {**vars(limits()), "cache_mb": None}
    text = json.dumps([engine_fingerprint(), accepted, *parts], default=_plain, sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


def _plain(value: object) -> object:
    if isinstance(value, BaseModel):
        return value.model_dump()
    if isinstance(value, Path):
        return sha256_of(value) if value.is_file() else str(value)
    if isinstance(value, set | frozenset):
        return sorted(value)
    raise TypeError(f"{type(value).__name__} cannot be part of a cache key")


class DiskCache:
    """Entries in `folder`, the least recently used going first past the size limit.

    Without a folder it uses a temporary one that goes with the object. The latest entries, up
    to `memory_mb`, are also held in memory.
    """

    def __init__(
        self, folder: Path | None = None, limit_mb: float | None = None, memory_mb: float = 100
    ) -> None:
        self.folder = folder or scratch_folder(self)
        self.limit_mb = limits().cache_mb if limit_mb is None else limit_mb
        self._memory_bytes = memory_mb * 1e6
        self._written = 0
        self._forget()
        _OPEN_CACHES.add(self)

    def __reduce__(self) -> tuple[type["DiskCache"], tuple[Path, float]]:
        return DiskCache, (self.folder, self.limit_mb)

    def __contains__(self, key: str) -> bool:
        return self._path(key).exists()

    def get(self, key: str) -> Any:
        """Return the entry, or None if it is absent or damaged."""
        path = self._path(key)
        try:
            size = path.stat().st_size
            os.utime(path)
            if size > self._memory_bytes:
                return self._get_large(key)
            with self._lock:
                if key in self._memory:
                    self._memory.move_to_end(key)
                    return self._memory[key][0]
            value = read_entry(path)
        except FileNotFoundError:
            return None
        except Exception:  # A damaged pickle can raise nearly anything.
            with suppress(OSError):
                path.unlink()
            return None
        self._remember(key, value, size)
        return value

    def put(self, key: str, value: object) -> None:
        path = self._path(key)
        partial = path.with_name(f"{key}.{os.urandom(6).hex()}.partial")
        try:
            self.folder.mkdir(parents=True, exist_ok=True, mode=0o700)
            with partial.open("wb") as stream:
                write_entry(value, stream)
                size = stream.tell()
            # Windows refuses to replace a file that is being read; that entry is this one's twin.
            with suppress(PermissionError):
                partial.replace(path)
        except OSError as error:
            raise GaitdashError(
                f"A result could not be saved in {self.folder}: {error.strerror}."
            ) from error
        finally:
            with suppress(OSError):
                partial.unlink()
        self._remember(key, value, size)
        self._written += size
        if self._written > self.limit_mb * 1e6 / 20 or self._trim_is_due():
            self.trim(keep=key)

    def trim(self, keep: str = "") -> None:
        """Remove the least recently used entries until the rest fit the limit."""
        self._written = 0
        entries = []
        for path in self.folder.glob("[0-9a-f]*"):
            with suppress(FileNotFoundError):
                status = path.stat()
                entries.append((status.st_mtime, status.st_size, path))
        excess = sum(size for _, size, _ in entries) - self.limit_mb * 1e6
        for _, size, path in sorted(entries):
            if excess <= 0:
                break
            if path.stem != keep:
                with suppress(OSError):
                    path.unlink()
                excess -= size
        with suppress(OSError):
            (self.folder / "trimmed").touch()

    def clear(self) -> None:
        self._forget()
        for path in self.folder.glob("[0-9a-f]*"):
            path.unlink(missing_ok=True)

    def _trim_is_due(self) -> bool:
        try:
            return time.time() - (self.folder / "trimmed").stat().st_mtime > _TRIM_EVERY_S
        except FileNotFoundError:
            return True

    def _path(self, key: str) -> Path:
        return self.folder / f"{key}.result"

    def _get_large(self, key: str) -> Any:
        """Hold one entry that is over the limit apart, so that all its users share one copy."""
        with self._large_lock:
            if key not in self._large:
                self._large.clear()
                self._large[key] = read_entry(self._path(key))
            return self._large[key]

    def _forget(self) -> None:
        self._large_lock = threading.Lock()
        self._large: dict[str, object] = {}
        self._lock = threading.Lock()
        self._memory: OrderedDict[str, tuple[object, int]] = OrderedDict()
        self._held = 0

    def _remember(self, key: str, value: object, size: int) -> None:
        if size > self._memory_bytes:
            return
        with self._lock:
            if key not in self._memory:
                self._memory[key] = (value, size)
                self._held += size
            while self._held > self._memory_bytes:
                self._held -= self._memory.popitem(last=False)[1][1]


def _reset_after_fork() -> None:
    """Another thread may have held a cache's lock at the moment of the fork."""
    for opened in _OPEN_CACHES:
        opened._forget()


_OPEN_CACHES: "weakref.WeakSet[DiskCache]" = weakref.WeakSet()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_reset_after_fork)
