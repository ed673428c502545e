"""What to analyse: files, and what the user said about them. These are cheap and picklable."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from gaitdash.recording.corrections import Corrections, Given, Profile

UNNAMED_PARTICIPANT = "participant"


def sha256_of(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


@dataclass(frozen=True)
class SourceFile:
    """A file under the name that the user knows; `path` may be named by the hash."""

    name: str
    path: Path
    sha256: str


@dataclass(frozen=True)
class TrialSpec:
    """The files of one trial, moving or static. `name` is unique in its session."""

    name: str
    files: tuple[SourceFile, ...]
    condition: str = ""
    given: Given = field(default_factory=Given)
    corrections: Corrections = field(default_factory=Corrections)
    covariates: Mapping[str, str | float] = field(default_factory=dict)


@dataclass(frozen=True)
class SessionSpec:
    """One visit of one participant. A trial's own values and profile win over the session's.

    `key` identifies the session where names may repeat, such as its id in a workspace.
    `settings` maps "section.key" to the value chosen for this session.
    """

    participant: str
    name: str
    trials: tuple[TrialSpec, ...]
    key: str = ""
    given: Given = field(default_factory=Given)
    profile: Profile = field(default_factory=Profile)
    covariates: Mapping[str, str | float] = field(default_factory=dict)
    settings: Mapping[str, object] = field(default_factory=dict)

    @property
    def identity(self) -> str:
        """The `key`, or without one, the names."""
        return self.key or f"{self.participant}/{self.name}"


@dataclass(frozen=True)
class Problem:
    """Why a file cannot be used. `asks` lists the `ReadOptions` that would let it be read."""

    file: str
    message: str
    asks: tuple[str, ...] = ()
