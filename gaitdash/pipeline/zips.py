"""Opens ZIP archives within the limits, and unpacks their members under names of our own."""

import hashlib
import re
import tempfile
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from gaitdash.errors import ReadError
from gaitdash.limits import limits
from gaitdash.pipeline.specs import SourceFile
from gaitdash.pipeline.zip_names import member_names

Member = tuple[str, zipfile.ZipInfo]


def is_archive(path: Path) -> bool:
    """Say whether a file is a ZIP archive, damaged or not, other than a workbook."""
    try:
        with path.open("rb") as stream:
            if stream.read(4) not in (b"PK\x03\x04", b"PK\x05\x06"):
                return False
        with zipfile.ZipFile(path) as archive:
            return not {"[Content_Types].xml", "META-INF/manifest.xml"} & set(archive.NameToInfo)
    except OSError:
        return False
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return path.suffix.lower() != ".xlsx"


@contextmanager
def opened(path: Path, name: str) -> Iterator[tuple[zipfile.ZipFile, list[Member]]]:
    """Yield an archive and its files by name. Any damage becomes a `ReadError`."""
    try:
        with zipfile.ZipFile(path) as archive:
            files = [m for m in archive.infolist() if not m.filename.endswith(("/", "\\"))]
            members = list(zip(member_names(files), files, strict=True))
            for inner, _ in members:
                if re.match(r"/|[A-Za-z]:", inner) or ".." in inner.split("/"):
                    raise ReadError(f"{name} holds a path that leaves its folder: {inner}.")
            yield archive, members
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError) as error:
        raise ReadError(f"{name} is a damaged or unsupported ZIP archive ({error}).") from None


def check_limits(members: Sequence[Member], name: str) -> None:
    """Check all that will be unpacked; the rest is never opened.

    `zipfile` never yields more than a member's declared size, so those sizes bound the work.
    """
    most = limits()
    if len(members) > most.archive_files:
        raise ReadError(
            f"{name} holds {len(members):,} files; the limit is {most.archive_files:,.0f}."
        )
    total_mb = sum(member.file_size for _, member in members) / 1e6
    if total_mb > most.archive_mb:
        raise ReadError(
            f"{name} unpacks to {total_mb:,.0f} MB; the limit is {most.archive_mb:,g} MB."
        )
    for inner, member in members:
        if member.flag_bits & 1:
            raise ReadError(f"{name} is protected by a password. Unpack it first.")
        # Python inflates the other methods without a bound on memory.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ReadError(f"{name} uses a compression other than Deflate. Unpack it first.")
        if member.file_size > most.file_mb * 1e6:
            raise ReadError(
                f"{inner} in {name} is {member.file_size / 1e6:,.0f} MB; "
                f"the limit is {most.file_mb:,g} MB."
            )


def extract(archive: zipfile.ZipFile, member: Member, scratch: Path) -> SourceFile:
    digest = hashlib.sha256()
    with (
        archive.open(member[1]) as source,
        tempfile.NamedTemporaryFile(dir=scratch, delete=False) as target,
    ):
        while chunk := source.read(1 << 20):
            digest.update(chunk)
            target.write(chunk)
    return SourceFile(member[0], Path(target.name), digest.hexdigest())
