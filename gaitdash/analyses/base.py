"""What an analysis takes, returns and declares.

An analysis is a pure function of its input and its frozen settings. It raises
`NotAvailable` when the data does not allow it.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

import pandas as pd

from gaitdash.analyses.conditions.sorting import Condition
from gaitdash.errors import NotAvailable
from gaitdash.recording.frozen import Frozen
from gaitdash.recording.gait import Gait, GaitKind
from gaitdash.recording.measures import Measure
from gaitdash.recording.notes import Note, Sourced
from gaitdash.recording.passes import Passes
from gaitdash.recording.trial import Body


def value_or_nan(sourced: Sourced | None) -> float:
    """Return a body measure or a speed, so that what is computed from an unknown one is NaN."""
    return sourced.value if sourced else math.nan


@dataclass(frozen=True)
class KeyNumber:
    """A headline number, ready to show: ("Leg stiffness", "11.6 kN/m", "95% CI 11.4-11.8")."""

    label: str
    text: str
    detail: str = ""


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """The outcome of an analysis. A subclass adds the curves that its figures need.

    Each of `tables` is exported under its name. "steps" and "strides" start with
    `STEP_KEYS` or `STRIDE_KEYS` and add columns to the gait's tables of those names; the
    rows of any other table are stacked across trials. `finding` is at most two short
    sentences, which describe and never diagnose. `stands_out` repeats those of them that a
    visit's summary should say first.
    """

    finding: str
    settings: Frozen
    key_numbers: tuple[KeyNumber, ...] = ()
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    notes: tuple[Note, ...] = ()
    stands_out: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class TrialRecord:
    """One analysed trial as a study sees it: no signals, so that hundreds fit in memory.

    `tables` holds "events", "steps", "strides" and the other tables of the analyses that
    ran, and may load them anew each time. `result(name)` loads one analysis's whole result, or
    gives None. `covariates` holds `group`, `sex` and the study table's extra columns.
    `session_key` tells sessions apart where their names do not. `condition` is as it was entered,
    and `pool` names the session's condition that the trial was sorted into.
    """

    participant: str
    session: str
    session_key: str
    trial: str
    condition: str
    kind: GaitKind
    body: Body
    speed_m_s: float | None
    marker_set: str
    simulated: bool
    covariates: Mapping[str, str | float]
    tables: Mapping[str, pd.DataFrame]
    result: Callable[[str], Result | None]
    surface: str = "unknown"
    pool: str = ""
    forward: bool = True


S = TypeVar("S", bound=Frozen)
R = TypeVar("R", bound=Result)


@dataclass(frozen=True, kw_only=True)
class Analysis(Generic[S]):
    """What every analysis declares.

    Each field of `settings` has a default, a title and a description, from which the
    settings form and the docs are made; a `Path` field counts in cache keys by the file's
    content. `measures` describes the columns of its tables. `method` writes the methods
    paragraph for the settings used, and `sources` are that paragraph's references.
    """

    name: str
    title: str
    settings: type[S]
    measures: tuple[Measure, ...]
    method: Callable[[S], str]
    sources: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class GaitAnalysis(Analysis[S], Generic[S, R]):
    """An analysis that answers for each trial. `check` is quick, and raises what a trial lacks.

    `pool` joins the results of a condition's trials into one of the same class, whose tables and
    curves have a row for each row of the `Passes`. A trial without a result has None, and at
    least one has a result. No statistic of a series may run across two trials.
    """

    check: Callable[[Gait], None]
    pool: Callable[[Passes, Sequence[R | None], S], R] | None = None


@dataclass(frozen=True, kw_only=True)
class TrialAnalysis(GaitAnalysis[S, R]):
    """An analysis of one trial. `run` raises what the trial lacks, as `check` does.

    `limitation` is as quick. For a trial that passes `check`, it says which main result
    cannot be given all the same, or is empty.
    """

    run: Callable[[Gait, S], R]
    limitation: Callable[[Gait, S], str] = field(default=lambda _gait, _settings: "")


@dataclass(frozen=True, kw_only=True)
class SessionAnalysis(GaitAnalysis[S, R]):
    """An analysis that may pool a session's trials.

    `run` gets the trials that pass `check` and the session's conditions, and answers for each
    of those trials by name.
    """

    run: Callable[[Sequence[Gait], S, Sequence[Condition]], Mapping[str, R | NotAvailable]]


@dataclass(frozen=True, kw_only=True)
class StudyAnalysis(Analysis[S], Generic[S, R]):
    """An analysis across trials, of one participant or of many.

    `uses` names the analyses that it draws on. Its tables carry their own `participant`,
    `session` and `trial` columns. `stride_columns` are those of its table of its own name that
    an analysis using it finds in each trial's `tables`, under that name.
    """

    run: Callable[[Sequence[TrialRecord], S, Mapping[str, Measure]], R]
    uses: tuple[str, ...] = ()
    stride_columns: tuple[str, ...] = ()
