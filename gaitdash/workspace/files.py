"""The uploaded files: unchanged, named by their SHA-256, and written whole or not at all."""

import hashlib
import os
import re
import secrets
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from gaitdash.errors import GaitdashError
from gaitdash.limits import limits
from gaitdash.workspace.errors import DISK_FULL, StorageError, disk_errors

SHA256_PATTERN = "^[0-9a-f]{64}$"
CHUNK_BYTES = 1 << 20
# Uploads stop while this much is still free, so that edits and deletions keep working.
RESERVE_BYTES = 50_000_000
ABANDONED_S = 24 * 3600


@dataclass(frozen=True)
class Staged:
    """Content that is safely on disk, but not yet part of the workspace."""

    path: Path
    sha256: str
    size_bytes: int


def sync_folder(folder: Path) -> None:
    """Make a rename durable. Windows cannot open a folder, and journals renames itself."""
    if os.name == "posix":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


@contextmanager
def atomic_file(path: Path, instead: Callable[[], Path] | None = None) -> Iterator[IO[bytes]]:
    """Yield a stream whose content replaces `path` only once it is complete and on disk.

    `instead` is asked at that moment, and may name another file of the same folder.
    """
    partial = path.with_name(f".{secrets.token_hex(8)}.partial")
    with disk_errors():
        try:
            with open(partial, "xb", opener=lambda name, flags: os.open(name, flags, 0o600)) as out:
                yield out
                out.flush()
                os.fsync(out.fileno())
            partial.replace(instead() if instead else path)
            sync_folder(path.parent)
        finally:
            partial.unlink(missing_ok=True)


def check_size(name: str, size_bytes: int) -> None:
    limit_mb = limits().file_mb
    if size_bytes > limit_mb * 1e6:
        raise GaitdashError(
            f"{name} is larger than the limit of {limit_mb:,g} MB a file. Split it, or raise "
            "the limit with GAITDASH_MAX_FILE_MB."
        )


class FileStore:
    """Content is staged without a lock, then kept inside the transaction that refers to it.

    So a row never names a file that is not there, and erasure, which runs inside a write
    transaction too, never takes a file that an upload is about to use.
    """

    def __init__(self, workspace: Path) -> None:
        self.folder = workspace / "files"
        self.incoming = workspace / "incoming"
        for folder in (self.folder, self.incoming):
            folder.mkdir(exist_ok=True)

    @staticmethod
    def is_name(name: str) -> bool:
        return bool(re.fullmatch(SHA256_PATTERN, name))

    def path(self, sha256: str) -> Path:
        if not self.is_name(sha256):
            raise GaitdashError(f"{sha256[:80]!r} is not the name of a stored file.")
        return self.folder / sha256[:2] / sha256

    def check_space(self, size_bytes: int) -> None:
        if shutil.disk_usage(self.folder).free < size_bytes + RESERVE_BYTES:
            raise StorageError(DISK_FULL)

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        """Yield a temporary folder on the workspace's own disk."""
        folder = self.incoming / secrets.token_hex(16)
        with disk_errors():
            folder.mkdir()
            try:
                yield folder
            finally:
                shutil.rmtree(folder, ignore_errors=True)

    def stage(self, source: IO[bytes], scratch: Path) -> Staged:
        digest, size, path = hashlib.sha256(), 0, scratch / secrets.token_hex(16)
        with path.open("xb") as out:
            while chunk := source.read(CHUNK_BYTES):
                digest.update(chunk)
                size += out.write(chunk)
            out.flush()
            os.fsync(out.fileno())
        return Staged(path, digest.hexdigest(), size)

    def stage_path(self, name: str, path: Path, scratch: Path) -> Staged:
        size_bytes = path.stat().st_size
        if path.parent.parent == self.folder:
            return Staged(path, path.name, size_bytes)
        check_size(name, size_bytes)
        self.check_space(size_bytes)
        with path.open("rb") as source:
            return self.stage(source, scratch)

    def keep(self, staged: Staged) -> None:
        """Move staged content into the store, which also mends a damaged copy."""
        target = self.path(staged.sha256)
        if staged.path == target or not staged.path.exists():
            target.stat()  # It is in the store already, unless it has just been erased.
            return
        if not target.parent.is_dir():
            target.parent.mkdir()
            sync_folder(self.folder)
        try:
            staged.path.replace(target)
        except PermissionError:
            # Windows will not replace a file that is being read. Its content is the same.
            if not target.is_file():
                raise
        sync_folder(target.parent)

    def paths(self) -> Iterator[Path]:
        return self.folder.glob("*/*")

    def clear_incoming(self, older_than_s: float = ABANDONED_S) -> None:
        """Delete what interrupted uploads left behind."""
        for folder in self.incoming.iterdir():
            with suppress(FileNotFoundError):
                if not older_than_s or time.time() - folder.stat().st_mtime >= older_than_s:
                    shutil.rmtree(folder, ignore_errors=True)
