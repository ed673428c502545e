"""`gaitdash.analyze`."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from gaitdash.api import arguments
from gaitdash.api.inputs import gather
from gaitdash.api.results import Results
from gaitdash.api.writing import PathLike
from gaitdash.errors import UsageError
from gaitdash.pipeline import registry
from gaitdash.pipeline.scratch import scratch_folder
from gaitdash.pipeline.study import StudyRun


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
    paths = arguments.paths_of(files)
    if not paths and table is None:
        raise UsageError("Give the files of a session, or a study table.")
    arguments.check_jobs(jobs)
    given = arguments.given_values(
        mass_kg=mass_kg,
        height_m=height_m,
        leg_length_m=leg_length_m,
        speed_m_s=speed_m_s,
        age_years=age_years,
    )
    names = None if only is None else registry.chosen(only)
    arguments.check_settings(settings)
    lab, store = arguments.lab_profile(profile, rate_hz), arguments.open_cache(cache)
    # Unpacked files must last as long as the results, which hold the cache and may read them again.
    inputs = gather(paths, None if table is None else Path(table), scratch_folder(store))
    sessions = [arguments.with_defaults(spec, given, lab) for spec in inputs.sessions]
    run = StudyRun(sessions, store, settings, names)
    run.run(jobs, lambda step: progress and progress(step.stage, step.done, step.total))
    read = arguments.files_of(sessions, table, profile)
    return Results(run, inputs.problems, inputs.notes, read)
