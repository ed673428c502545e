"""`gaitdash.compare`, and what it returns."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import pandas as pd

from gaitdash.analyses.compare import USES
from gaitdash.analyses.compare.matching import paired_conditions
from gaitdash.api import arguments
from gaitdash.api.inputs import COMPARISON_FILE, Inputs, gather
from gaitdash.api.writing import PathLike, Writer
from gaitdash.errors import GaitdashError, NotAvailable, UsageError
from gaitdash.export.csv_file import write_csv
from gaitdash.pipeline.comparison import Selection, comparison
from gaitdash.pipeline.conditions import ConditionRun
from gaitdash.pipeline.scratch import scratch_folder
from gaitdash.pipeline.session import SessionRun
from gaitdash.pipeline.specs import Problem, SessionSpec
from gaitdash.pipeline.study import StudyRun
from gaitdash.wording import listed

Visit = PathLike | Iterable[PathLike]
Value = float | Sequence[float] | None

_VISITS = ("before", "after")
_MOST_NAMED = 4


class ComparisonResults:
    """What one call of `compare` found. It is not meant to be built directly."""

    def __init__(
        self,
        compared: Sequence[Sequence[Selection]],
        remarks: Sequence[str],
        problems: Sequence[Problem],
        writer: Writer,
    ) -> None:
        self._compared = compared
        self._found = [comparison(sets) for sets in compared]
        self._remarks = remarks
        self._problems = problems
        self._writer = writer

    @cached_property
    def table(self) -> pd.DataFrame:
        """The rows of comparison.csv."""
        tables = [own.table() for own in self._found]
        return pd.concat([own for own in tables if len(own)] or tables[:1], ignore_index=True)

    @property
    def findings(self) -> list[str]:
        """What changed, for each pair of conditions. The most usual one is first."""
        return [own.finding(1) for own in self._found]

    @property
    def notes(self) -> list[str]:
        """What may account for a change, what was not compared, and warnings about the data."""
        texts = [note.text for own in self._found for note in own.notes]
        warnings = [
            f"In {chosen.name}: {note.text}"
            for sets in self._compared
            for chosen in sets
            for note in ConditionRun(chosen.run, chosen.trials).warnings
        ]
        return list(dict.fromkeys((*texts, *self._remarks, *warnings)))

    @property
    def problems(self) -> list[str]:
        """A sentence for each file that could not be read."""
        return [problem.message for problem in self._problems]

    def write(self, folder: PathLike) -> None:
        """Write comparison.csv."""
        with self._writer.writing(Path(folder) / COMPARISON_FILE) as stream:
            write_csv(self.table, stream)

    def write_report(self, path: PathLike, *, anonymise: bool = False, notes: str = "") -> None:
        """Write the HTML report with your `notes`; `anonymise` replaces names with codes."""
        from gaitdash.export.report.comparison import comparison_html

        text = comparison_html(
            self._compared,
            anonymise=anonymise,
            notes=notes,
            remarks=self._remarks,
            problems=self._problems,
        )
        self._writer.write(Path(path), text)


def compare(
    before: Visit,
    after: Visit,
    *,
    mass_kg: Value = None,
    height_m: Value = None,
    leg_length_m: Value = None,
    speed_m_s: Value = None,
    age_years: Value = None,
    settings: Mapping[str, object] | None = None,
    profile: PathLike | None = None,
    rate_hz: float | None = None,
    jobs: int = 1,
    cache: PathLike | None = None,
    progress: Callable[[str, int, int], object] | None = None,
) -> ComparisonResults:
    """Compare two visits of one person, each a file, a folder, a ZIP archive or a list of these.

    Each condition of `after` is compared with the one of `before` that it repeats. A body measure
    or a speed is one value for both visits, or a pair. The other arguments are those of `analyze`.

    A file that cannot be read is listed in the result's `problems`. Wrong arguments, and a visit
    without a stride, raise `GaitdashError`.
    """
    arguments.check_jobs(jobs)
    values = {
        "mass_kg": _for_each(mass_kg, "mass"),
        "height_m": _for_each(height_m, "height"),
        "leg_length_m": _for_each(leg_length_m, "leg length"),
        "speed_m_s": _for_each(speed_m_s, "speed"),
        "age_years": _for_each(age_years, "age"),
    }
    given = [arguments.given_values(**{k: own[i] for k, own in values.items()}) for i in (0, 1)]
    arguments.check_settings(settings)
    lab, store = arguments.lab_profile(profile, rate_hz), arguments.open_cache(cache)

    specs, remarks, problems = [], [], []
    for which, files, own in zip(_VISITS, (before, after), given, strict=True):
        if not (paths := arguments.paths_of(files)):
            raise UsageError(f"Give the files of the visit {which}.")
        inputs = gather(paths, None, scratch_folder(store))
        specs.append(arguments.with_defaults(_session(inputs, which), own, lab))
        remarks += [note.text for note in inputs.notes]
        problems += inputs.problems
    if specs[0].name == specs[1].name:
        specs = [replace(spec, name=spec.key) for spec in specs]
    study = StudyRun(specs, store, settings, USES)
    study.run_trials(jobs, lambda step: progress and progress(step.stage, step.done, step.total))
    for run in study.sessions:
        problems += [problem for trial in run.trials for problem in run.survey(trial).problems]
        _check(run)
    compared, unpaired = _pairs(*study.sessions)
    remarks += [*_shared_files(*specs), *unpaired]
    writer = Writer(arguments.files_of(specs, profile))
    return ComparisonResults(compared, remarks, problems, writer)


def _for_each(value: Value, what: str) -> list[float | None]:
    values: list[float | None] = list(value) if isinstance(value, Iterable) else [value]
    if len(values) > len(_VISITS):
        raise UsageError(f"Give one {what} for both visits, or one for each.")
    return (values * 2 or [None, None])[:2]


def _session(inputs: Inputs, which: str) -> SessionSpec:
    if len(inputs.sessions) > 1:
        raise UsageError(f"The visit {which} holds several sessions. Give one.")
    if not inputs.sessions:
        raise GaitdashError(" ".join(problem.message for problem in inputs.problems))
    (spec,) = inputs.sessions
    return replace(spec, name=spec.name or which, key=which)


def _check(run: SessionRun) -> None:
    if len(run.apart()) > 1:
        raise NotAvailable(
            f"The trials of the visit {run.spec.key} seem to be of several people. Give one "
            "person's files, or set participant.one_person=true if they are."
        )
    if not any(condition.strides for condition in run.conditions()):
        reasons = dict.fromkeys(run.outline(trial).reason for trial in run.trials)
        why = " ".join(list(filter(None, reasons))[:_MOST_NAMED])
        raise NotAvailable(f"The visit {run.spec.key} has no stride to compare. {why}".strip())


def _pairs(before: SessionRun, after: SessionRun) -> tuple[list[list[Selection]], list[str]]:
    """Return the sets to compare, named as the page names them, and what is in none of them."""
    runs = (before, after)
    pairs = paired_conditions(before.conditions(), after.conditions())
    compared = [
        [
            Selection(f"{r.spec.name} ({c.label})", r, c.trials)
            for r, c in zip(runs, pair, strict=True)
        ]
        for pair in pairs
    ]
    remarks = []
    for index, run in enumerate(runs):
        used = [pair[index] for pair in pairs]
        remarks += [
            f"Not compared, since the other visit does not repeat it: {run.spec.name} "
            f"({own.label}), with {listed(own.trials, _MOST_NAMED)}."
            for own in run.conditions()
            if own not in used and own.strides
        ]
        remarks += [
            f"{trial} ({run.spec.name}) does not count. {run.outline(trial).reason}".strip()
            for trial in run.trials
            if run.survey(trial).content in ("moving", "no_gait") and not run.outline(trial).strides
        ]
    return compared, remarks


def _shared_files(before: SessionSpec, after: SessionSpec) -> list[str]:
    earlier = {file.sha256 for trial in before.trials for file in trial.files}
    shared = [file.name for t in after.trials for file in t.files if file.sha256 in earlier]
    return [f"Both visits hold the same file: {listed(shared, _MOST_NAMED)}."] * bool(shared)
