"""All that is exported about one trial, without its signals."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

import pandas as pd

from gaitdash.analyses.base import Result
from gaitdash.analyses.conditions.means import condition_means
from gaitdash.analyses.conditions.sorting import Condition
from gaitdash.analyses.gait_model.result import GaitModelResult, ModelInput
from gaitdash.analyses.norms.ranges import ranges_of
from gaitdash.analyses.norms.walker import Walker
from gaitdash.errors import GaitdashError, ReadError
from gaitdash.pipeline import registry
from gaitdash.pipeline.cache import key_of
from gaitdash.pipeline.outcome import FAILED, attempt, cached
from gaitdash.pipeline.session import SessionRun
from gaitdash.pipeline.specs import Problem
from gaitdash.pipeline.surveys import Content
from gaitdash.pipeline.tables import trial_tables
from gaitdash.recording.gait import GaitKind
from gaitdash.recording.notes import Note, Sourced
from gaitdash.recording.trial import Body


@dataclass(frozen=True, eq=False)
class Digest:
    """`findings` has an entry per analysis that ran, and `skipped` the reason for each other.

    `notes` are keyed by analysis, and by "trial" for reading, preparing and events.
    """

    content: Content
    problems: tuple[Problem, ...]
    notes: Mapping[str, tuple[Note, ...]]
    skipped: Mapping[str, str]
    findings: Mapping[str, str] = field(default_factory=dict)
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    kind: GaitKind = "unknown"
    body: Body = field(default_factory=Body)
    speed_m_s: Sourced | None = None
    surface: str = "unknown"
    axes: str = ""
    marker_set: str = ""
    simulated: bool = False
    has_emg: bool = False
    walker: Walker = field(default_factory=Walker)
    model_inputs: tuple[ModelInput, ...] = ()

    @property
    def failures(self) -> list[str]:
        """The reasons that are faults of the program, not lacks in the data."""
        return [reason for reason in dict.fromkeys(self.skipped.values()) if FAILED in reason]


class CachedTables(Mapping[str, pd.DataFrame]):
    """One trial's tables, fetched when they are read, so that a study need not hold them all."""

    def __init__(self, run: SessionRun, trial: str, names: Sequence[str]) -> None:
        self._digest = _fetcher(run, trial, names)
        self._names = tuple(self._digest().tables)

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._names:
            raise KeyError(name)
        return self._digest().tables[name]

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


def digest_key(run: SessionRun, trial: str, names: Sequence[str]) -> str:
    return key_of("digest", run.key(trial), [run.key(trial, name) for name in names])


def digest(run: SessionRun, trial: str, names: Sequence[str]) -> Digest:
    return _fetcher(run, trial, names)()


def means_of(run: SessionRun, condition: Condition, names: Sequence[str]) -> pd.DataFrame:
    """Return a condition's rows of conditions.csv."""
    own = run.settings["gait_model"].norms
    key = key_of("means", [digest_key(run, trial, names) for trial in condition.trials], own)

    def work() -> pd.DataFrame:
        digests = [digest(run, trial, names) for trial in condition.trials]
        typical = ranges_of(Walker.of_trials([each.walker for each in digests]), own)
        return condition_means([each.tables for each in digests], registry.measures(), typical)

    return cached(run.cache, key, f"Averaging {condition.name}", work)


def _fetcher(run: SessionRun, trial: str, names: Sequence[str]) -> Callable[[], Digest]:
    key, work = digest_key(run, trial, names), partial(_digest, run, trial, names)
    return partial(cached, run.cache, key, f"Collecting {trial}", work)


def _digest(run: SessionRun, trial: str, names: Sequence[str]) -> Digest:
    survey = run.survey(trial)
    outcomes = run.results(trial, names)
    gait = attempt(trial, partial(run.gait, trial))
    if isinstance(gait, GaitdashError):
        problems = survey.problems
        if isinstance(gait, ReadError) and survey.content != "unreadable":
            problems += (Problem(run.trials[trial].files[0].name, str(gait), gait.asks),)
        notes = survey.notes if isinstance(gait, ReadError) else (Note(str(gait)), *survey.notes)
        skipped = {} if survey.content == "static" else dict.fromkeys(names, str(gait))
        return Digest(
            survey.content, problems, {"trial": notes}, skipped, simulated=survey.simulated
        )
    ran = {name: result for name, result in outcomes.items() if isinstance(result, Result)}
    model = ran.get("gait_model")
    return Digest(
        survey.content,
        survey.problems,
        notes={
            "trial": tuple(dict.fromkeys((*gait.trial.notes, *gait.notes))),
            **{name: result.notes for name, result in ran.items()},
        },
        skipped={name: str(outcome) for name, outcome in outcomes.items() if name not in ran},
        findings={name: result.finding for name, result in ran.items()},
        tables=trial_tables(gait, ran.values()),
        kind=gait.kind,
        model_inputs=model.curves.inputs if isinstance(model, GaitModelResult) else (),
        body=gait.trial.body,
        speed_m_s=gait.trial.speed_m_s,
        surface=gait.trial.surface,
        axes=gait.trial.axes,
        marker_set=gait.trial.marker_set,
        simulated=gait.trial.simulated,
        has_emg=bool(gait.trial.emg),
        walker=Walker.of(gait),
    )
