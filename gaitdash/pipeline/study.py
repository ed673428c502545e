"""Runs any number of sessions in parallel, and then the analyses across them."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from gaitdash.analyses.base import Result, StudyAnalysis, TrialAnalysis, TrialRecord
from gaitdash.analyses.people import BEFORE_PERSON
from gaitdash.analyses.statistics import analysis as statistics
from gaitdash.analyses.statistics.choice import may_need_emg
from gaitdash.analyses.statistics.emg import Emg
from gaitdash.errors import GaitdashError
from gaitdash.pipeline import emg_timing, registry
from gaitdash.pipeline.cache import DiskCache, key_of
from gaitdash.pipeline.digest import CachedTables, Digest, digest, digest_key, means_of
from gaitdash.pipeline.outcome import attempt, cached
from gaitdash.pipeline.session import SessionRun, session_analyses
from gaitdash.pipeline.settings import Settings
from gaitdash.pipeline.specs import SessionSpec
from gaitdash.pipeline.tables import with_own_rows
from gaitdash.pipeline.workers import Workers
from gaitdash.recording.gait import STRIDE_KEYS


@dataclass(frozen=True)
class Progress:
    """`done` of `total` items of a stage have ended, the last being `trial` of `session`."""

    stage: str
    done: int
    total: int
    session: SessionSpec | None = None
    trial: str = ""


class StudyRun:
    """The analyses named in `only`, with those that they use; without it, all.

    `settings` win over each session's own. An analysis across trials takes them too, or in a
    study of one session, that session's. An interrupted run resumes from the cache.
    """

    def __init__(
        self,
        sessions: Sequence[SessionSpec],
        cache: DiskCache,
        settings: Mapping[str, object] | None = None,
        only: Iterable[str] | None = None,
    ) -> None:
        self.cache = cache
        self._chosen = dict(settings or {})
        self.sessions = [SessionRun(spec, cache, self._chosen) for spec in sessions]
        self.settings = self.sessions[0].settings if len(sessions) == 1 else Settings(self._chosen)
        self.names = _with_what_they_use(registry.NAMES if only is None else only)
        if "statistics" in self.names and self._tests_emg():
            self.names = [n for n in registry.NAMES if n in (*self.names, "group_synergies")]
        self.session_names = [name for name in session_analyses() if name in self.names]
        self.study_names = [name for name in self.names if name not in self.session_names]

    def run(
        self,
        jobs: int = 1,
        report: Callable[[Progress], object] = lambda _: None,
        *,
        with_means: bool = True,
    ) -> None:
        """Compute all that is not cached. `report` may raise to stop the run.

        Only an export reads the rows of conditions.csv, and it makes any that are missing.
        """
        with Workers(jobs) as workers:
            self._analyse_trials(workers, report)
            sessions = [(run, "") for run in self.sessions]
            todo = [item for item in sessions if not self._is_digested(item[0])]
            work = partial(_pool, self.session_names, with_means)
            self._stage(workers, report, "Pooling", len(sessions), todo, work)
        for done, name in enumerate(self.study_names):
            report(Progress(registry.analysis(name).title, done, len(self.study_names)))
            self.outcome(name)

    def run_trials(self, jobs: int, report: Callable[[Progress], object]) -> None:
        """Do only the first part of `run`: read each trial, and analyse it by itself."""
        with Workers(jobs) as workers:
            self._analyse_trials(workers, report)

    def trials(self) -> Iterator[tuple[SessionRun, str]]:
        """Yield each trial with its session. People who share one count as participants."""
        return ((part, t) for run in self.sessions for part in run.apart() for t in part.trials)

    def digests(self) -> Iterator[tuple[SessionRun, str, Digest]]:
        return ((run, t, digest(run, t, self.session_names)) for run, t in self.trials())

    def records(self) -> list[TrialRecord]:
        """Return the trials that count and have a gait, as the analyses across trials see them."""
        return [record for *_, record in self._recorded()]

    def _recorded(self) -> Iterator[tuple[SessionRun, Digest, TrialRecord]]:
        for run, trial, found in self.digests():
            if not found.tables or run.trials[trial].corrections.left_out:
                continue
            record = TrialRecord(
                participant=run.spec.participant,
                session=run.spec.name,
                session_key=_session_key(run),
                trial=trial,
                condition=run.trials[trial].condition,
                kind=found.kind,
                body=found.body,
                speed_m_s=found.speed_m_s.value if found.speed_m_s else None,
                marker_set=found.marker_set,
                simulated=found.simulated,
                covariates={**run.spec.covariates, **run.trials[trial].covariates},
                tables=CachedTables(run, trial, self.session_names),
                result=partial(_result_if_ran, run, trial, set(found.findings)),
                surface=found.surface,
                pool=own.name if (own := run.condition_of(trial)) else "",
                forward=found.walker.forward,
            )
            yield run, found, record

    def emg(self) -> Emg:
        """Return the timing of the matched synergies and of the muscles, for the statistics."""

        def gather() -> Emg:
            # A digest holds its trial's tables, which a large study cannot keep in memory.
            trials = [(run, replace(own, tables={}), r) for run, own, r in self._recorded()]
            return emg_timing.gather(trials, self.outcome("group_synergies"))

        return cached(self.cache, self.emg_key(), "Timing the EMG", gather)

    def emg_key(self) -> str:
        return key_of("emg timing", self.key("group_synergies"))

    def records_for(self, name: str) -> list[TrialRecord]:
        """Return the records, with their rows from the study analyses that `name` uses."""
        records = self.records()
        for used in self._used_across(name):
            if isinstance(result := self.outcome(used.name), Result):
                columns = [*STRIDE_KEYS, *used.stride_columns]
                records = with_own_rows(records, used.name, result.tables[used.name], columns)
        return records

    def result(self, name: str) -> Any:
        """Return the `Result` of an analysis across trials. Raises `NotAvailable`."""
        analysis = registry.study_analysis(name)

        def work() -> Result:
            inputs = self.records_for(name), self.settings[name], registry.measures()
            if name == "statistics" and self._tests_emg():
                return statistics.run(*inputs, self.emg())
            return analysis.run(*inputs)

        return cached(self.cache, self.key(name), analysis.title, work)

    def outcome(self, name: str) -> Result | GaitdashError:
        """Return the result of an analysis across trials, or why there is none."""
        outcome: Result | GaitdashError = attempt(name, partial(self.result, name))
        return outcome

    def is_ready(self) -> bool:
        """Say whether `run` would find nothing to do."""
        return all(run.is_surveyed() and self._is_digested(run) for run in self.sessions) and all(
            self.key(name) in self.cache for name in self.study_names
        )

    def key(self, name: str) -> str:
        trials = [
            (
                (run.spec.participant, run.spec.name, run.spec.key),
                {**run.spec.covariates, **run.trials[trial].covariates},
                digest_key(run, trial, self.session_names),
            )
            for run, trial in self.trials()
        ]
        used = [self.settings[analysis.name] for analysis in self._used_across(name)]
        used += [self.settings["group_synergies"]] * (name == "statistics")
        return key_of(name, trials, self.settings[name], used)

    def _tests_emg(self) -> bool:
        return may_need_emg(self.settings["statistics"], registry.measures())

    def _analyse_trials(self, workers: Workers, report: Callable[[Progress], object]) -> None:
        names = [n for n in self.names if isinstance(registry.analysis(n), TrialAnalysis)]
        trials = [(run, trial) for run in self.sessions for trial in run.trials]
        todo = [(run, trial) for run, trial in trials if not run.is_surveyed()]
        self._stage(workers, report, "Reading", len(trials), todo, _survey)
        todo = [(run, trial) for run, trial in trials if not run.is_ready(trial, *names)]
        self._stage(workers, report, "Analysing", len(trials), todo, partial(_analyse, names))

    def _stage(
        self,
        workers: Workers,
        report: Callable[[Progress], object],
        title: str,
        total: int,
        todo: Sequence[tuple[SessionRun, str]],
        work: Callable[[SessionRun, str], object],
    ) -> None:
        tasks = [partial(_task, work, run.spec, self.cache, self._chosen, t) for run, t in todo]
        already = total - len(todo)
        report(Progress(title, already, total))
        for done, (index, _) in enumerate(workers.run(tasks), already + 1):
            report(Progress(title, done, total, todo[index][0].spec, todo[index][1]))

    def _used_across(self, name: str) -> list[StudyAnalysis[Any, Any]]:
        uses = registry.study_analysis(name).uses
        return [registry.study_analysis(used) for used in self.study_names if used in uses]

    def _is_digested(self, run: SessionRun) -> bool:
        return all(digest_key(run, t, self.session_names) in self.cache for t in run.trials)


def _session_key(run: SessionRun) -> str:
    key = run.spec.identity
    return f"{key}{BEFORE_PERSON}{run.person}" if run.person else key


def _with_what_they_use(names: Iterable[str]) -> list[str]:
    wanted = {"spatiotemporal"}
    for name in names:
        analysis = registry.analysis(name)
        wanted |= {name, registry.GOES_WITH.get(name, name)}
        wanted |= set(analysis.uses if isinstance(analysis, StudyAnalysis) else ())
    return [name for name in registry.NAMES if name in wanted]


def _result_if_ran(run: SessionRun, trial: str, ran: set[str], name: str) -> Any:
    return run.result(trial, name) if name in ran else None


def _task(
    work: Callable[[SessionRun, str], object],
    spec: SessionSpec,
    cache: DiskCache,
    chosen: Mapping[str, object],
    trial: str,
) -> None:
    work(SessionRun(spec, cache, chosen), trial)


def _survey(run: SessionRun, trial: str) -> None:
    run.survey(trial)


def _analyse(names: Sequence[str], run: SessionRun, trial: str) -> None:
    run.results(trial, names)
    run.outline(trial)


def _pool(names: Sequence[str], with_means: bool, run: SessionRun, _trial: str) -> None:
    for trial in run.trials:
        digest(run, trial, names)
    for condition in run.conditions() if with_means else ():
        means_of(run, condition, names)
