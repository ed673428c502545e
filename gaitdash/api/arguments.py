"""Checks the arguments that `analyze` and `compare` share, before any file is read."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

from pydantic import ValidationError

from gaitdash.analyses.norms.gdi import read_basis
from gaitdash.analyses.norms.own import read_norms
from gaitdash.api.writing import PathLike
from gaitdash.errors import UsageError
from gaitdash.pipeline.cache import DiskCache
from gaitdash.pipeline.settings import Settings
from gaitdash.pipeline.specs import SessionSpec
from gaitdash.prepare.profile import load_profile
from gaitdash.recording.corrections import Given, Profile
from gaitdash.recording.frozen import explain

_MEMORY_MB = 20
"""A run reads most results once, so unlike the dashboard it gains little from holding them."""


def paths_of(files: PathLike | Iterable[PathLike]) -> list[Path]:
    return [Path(path) for path in ([files] if isinstance(files, str | os.PathLike) else files)]


def check_jobs(jobs: int) -> None:
    if jobs < 1:
        raise UsageError("The number of jobs must be at least 1.")


def check_settings(chosen: Mapping[str, object] | None) -> None:
    """Refuse a wrong setting, and norms or a basis that cannot be read."""
    settings = Settings(chosen)
    for key, read in (("norms", read_norms), ("gdi_basis", read_basis)):
        if path := getattr(settings["gait_model"], key):
            read(path)


def given_values(**values: float | None) -> Given:
    try:
        return Given(**values)
    except ValidationError as error:
        raise UsageError(explain(error)) from None


def lab_profile(profile: PathLike | None, rate_hz: float | None) -> Profile:
    lab = Profile() if profile is None else load_profile(Path(profile))
    if rate_hz is None:
        return lab
    if not 0 < rate_hz <= 1e6:
        raise UsageError(f"A sampling rate of {rate_hz:g} Hz is not possible.")
    return lab.model_copy(update={"read": lab.read.model_copy(update={"rate_hz": rate_hz})})


def open_cache(folder: PathLike | None) -> DiskCache:
    return DiskCache(None if folder is None else Path(folder), memory_mb=_MEMORY_MB)


def with_defaults(spec: SessionSpec, given: Given, lab: Profile) -> SessionSpec:
    """A session's own values and profile win."""
    profile = lab if spec.profile == Profile() else spec.profile
    return replace(spec, given=spec.given.over(given), profile=profile)


def files_of(sessions: Iterable[SessionSpec], *others: PathLike | None) -> list[Path]:
    own = [file.path for session in sessions for trial in session.trials for file in trial.files]
    return own + [Path(path) for path in others if path is not None]
