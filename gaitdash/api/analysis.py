"""`gaitdash.analyze`."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path

from pydantic import ValidationError

from gaitdash.api.inputs import gather
from gaitdash.api.results import PathLike, Results
from gaitdash.errors import UsageError
from gaitdash.pipeline import registry
from gaitdash.pipeline.cache import DiskCache
from gaitdash.pipeline.scratch import scratch_folder
from gaitdash.pipeline.settings import Settings
from gaitdash.pipeline.study import StudyRun
from gaitdash.prepare.profile import load_profile
from gaitdash.recording.corrections import Given, Profile
from gaitdash.recording.frozen import explain

_MEMORY_MB = 20
"""A run reads most results once, so unlike the dashboard it gains little from holding them."""


def analyze(
    files: PathLike | Iterable[PathLike] = (),
    *,
    table: PathLike | None = None,
    mass_kg: float | None = None,
    height_m: float | None = None,
    leg_length_m: float | None = None,
    speed_m_s: float | None = None,
    age_years: float | None = None,
    only: str | Iterable[str] | None = None,
    settings: Mapping[str, object] | None = None,
    profile: PathLike | None = None,
    rate_hz: float | None = None,
    jobs: int = 1,
    cache: PathLike | None = None,
    progress: Callable[[str, int, int], object] | None = None,
) -> Results:
    """Analyse one session's `files` (folders and ZIP archives too), or the study in `table`.

    Body measures and speed that are not given, here or in the table, are worked out from
    the data; the table's values win. `only` names the analyses to run, `settings` maps
    "section.key" to a value, and `profile` is a lab profile's file. `rate_hz` is the sampling
    rate of tables without times. Results are kept for later calls in the folder `cache`.
    `progress` is called with a stage's name, the items done and their total.

    A file that cannot be read is listed in the result's `problems` and stops nothing else.
    Wrong arguments and an unusable table raise `GaitdashError`.
    """
    paths = [Path(path) for path in ([files] if isinstance(files, str | os.PathLike) else files)]
    if not paths and table is None:
        raise UsageError("Give the files of a session, or a study table.")
    if jobs < 1:
        raise UsageError("The number of jobs must be at least 1.")
    try:
        given = Given(
            mass_kg=mass_kg,
            height_m=height_m,
            leg_length_m=leg_length_m,
            speed_m_s=speed_m_s,
            age_years=age_years,
        )
    except ValidationError as error:
        raise UsageError(explain(error)) from None
    names = None if only is None else registry.chosen(only)
    Settings(settings)  # A wrong setting is refused before any file is read.
    lab = Profile() if profile is None else load_profile(Path(profile))
    if rate_hz is not None:
        if not 0 < rate_hz <= 1e6:
            raise UsageError(f"A sampling rate of {rate_hz:g} Hz is not possible.")
        lab = lab.model_copy(update={"read": lab.read.model_copy(update={"rate_hz": rate_hz})})

    store = DiskCache(None if cache is None else Path(cache), memory_mb=_MEMORY_MB)
    # Unpacked files must last as long as the results, which hold the cache and may read them again.
    inputs = gather(paths, None if table is None else Path(table), scratch_folder(store))
    sessions = [
        replace(s, given=s.given.over(given), profile=lab if s.profile == Profile() else s.profile)
        for s in inputs.sessions
    ]
    run = StudyRun(sessions, store, settings, names)
    run.run(jobs, lambda step: progress and progress(step.stage, step.done, step.total))
    sources = [file.path for s in sessions for trial in s.trials for file in trial.files]
    sources += [Path(path) for path in (table, profile) if path is not None]
    return Results(run, inputs.problems, inputs.notes, sources)
