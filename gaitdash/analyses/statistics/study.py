"""A study's trials as tidy tables: what describes each trial, and one measure's values."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from gaitdash.analyses.base import TrialRecord, value_or_nan
from gaitdash.analyses.statistics.columns import PREDICTORS
from gaitdash.analyses.statistics.settings import StatisticsSettings
from gaitdash.errors import NotAvailable
from gaitdash.numerics import FloatArray
from gaitdash.numerics.circular import circular_mean, unwrap_about_mean
from gaitdash.readers.study.headings import VISIT_DATE
from gaitdash.recording.gait import STEP_KEYS, STRIDE_KEYS
from gaitdash.recording.measures import Measure
from gaitdash.recording.notes import Note

MAX_LEVELS = 12
COUNTERS = {"steps": "step", "strides": "stride", "maturity": "stride"}

_NOT_OUTCOMES = frozenset(
    {"step", "stride", "contact_s", "off_s", "next_contact_s", "start_s", "end_s"}
    | {"opposite_off_s", "opposite_contact_s", "plane_outlier"}
)
# Tables with a few rows per trial: the columns that tell those rows apart, and their measures.
_PER_TRIAL = {
    "stability": (("signal", "direction", "n_strides"), ("lde_per_stride",)),
    "foot_placement": (
        ("direction", "event"),
        ("placement_sd_m", "placement_cov_pct", "sample_entropy"),
    ),
    "synergies": ((), ("n_synergies", "vaf", "reconstruction_accuracy")),
}
_UNMATCHED = ("synergy_", "three_synergies_")
"""Each leg numbers its own synergies, so "synergy 1" is not one measure across a study."""

_READ_BY_TESTS = {*STEP_KEYS, *STRIDE_KEYS, "excluded", "u3_foot"}
_FOLLOW_THE_NORMAL = ("u3_", "phi_", "loop_rotation")
WORDS = {
    "ap": "anteroposterior",
    "ml": "mediolateral",
    "contact": "at contact",
    "off": "at foot-off",
}

_Place = tuple[str, str, tuple[tuple[str, object], ...]]
"""A table, a column, and the values that pick its rows."""


@dataclass(frozen=True)
class Variable:
    """Where a measure's values are: a column of a table, in the rows that match `where`."""

    measure: Measure
    table: str
    column: str
    where: Mapping[str, object] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Sample:
    """One measure across a study, as `y`, without excluded or missing values.

    `rows` has every value, with its trial's position as `index`, its `side`, its step or
    stride number as `count`, and `contact_s`. `trials` describes the trials, with their means.
    """

    variable: Variable
    rows: pd.DataFrame
    trials: pd.DataFrame
    notes: tuple[Note, ...]

    @property
    def measure(self) -> Measure:
        return self.variable.measure

    @property
    def counter(self) -> str:
        """The word "step" or "stride", or nothing for a measure of the whole trial."""
        return COUNTERS.get(self.variable.table, "")

    def means(self, by: Sequence[str] = (), also: Sequence[str] = ()) -> pd.DataFrame:
        """Average `y` and the columns in `also` per participant and per level of `by`."""
        # A study asks for hundreds of these small tables, which `groupby` is slow to make.
        keys = {name: self.trials[name].array for name in ("participant", *by)}
        values = {name: self.trials[name].to_numpy(float) for name in ("y", *also)}
        known = np.flatnonzero(~np.any([pd.isna(v) for v in (keys | values).values()], axis=0))
        numbers: dict[tuple[object, ...], int] = {}
        labels = zip(*(np.asarray(key)[known] for key in keys.values()), strict=True)
        groups = np.array([numbers.setdefault(label, len(numbers)) for label in labels], dtype=int)
        _, firsts, counts = np.unique(groups, return_index=True, return_counts=True)
        return pd.DataFrame(
            {name: key[known[firsts]] for name, key in keys.items()}
            | {name: np.bincount(groups, v[known]) / counts for name, v in values.items()}
        )


def speed_levels(speeds_m_s: FloatArray, participants: ArrayLike) -> list[str | None]:
    """Name the set speeds of a protocol, such as "2.5"; None throughout if speeds are free.

    A set speed is a tight cluster that a good share of the participants have in common.
    """
    people = np.asarray(participants)
    known = np.sort(speeds_m_s[np.isfinite(speeds_m_s)])
    names: dict[float, str] = {}
    for cluster in np.split(known, np.flatnonzero(known[1:] > 1.04 * known[:-1]) + 1):
        sharing = len(set(people[np.isin(speeds_m_s, cluster)]))
        if sharing >= max(2, len(set(people)) / 4) and cluster[-1] < 1.08 * cluster[0]:
            centre = float(np.median(cluster))
            near_round = np.ptp(cluster) > 0 and abs(round(centre, 1) / centre - 1) < 0.015
            names |= dict.fromkeys(cluster, f"{round(centre, 1 if near_round else 2):g}")
    is_protocol = sum(speed in names for speed in known) >= 0.9 * len(known)
    return [names.get(speed) if is_protocol else None for speed in speeds_m_s]


class Study:
    """The trials that the settings select.

    `trials` has a row per record. Its `cell` tells apart what a participant was asked to do:
    repeats of one cell are averaged before any test that does not model them. `factors` and
    `predictors` name its categorical and numeric columns.
    """

    def __init__(
        self,
        records: Sequence[TrialRecord],
        measures: Mapping[str, Measure],
        settings: StatisticsSettings,
    ) -> None:
        self.settings, self.measures = settings, measures
        self.records = [
            record
            for record in records
            if settings.gait in ("all", record.kind)
            and (not settings.conditions or record.condition in settings.conditions)
        ]
        count = len({record.participant for record in self.records})
        if count < 2:
            narrowed = " for the chosen gait and conditions" * (len(self.records) < len(records))
            raise NotAvailable(
                f"Study statistics need at least 2 participants, and there "
                f"{'is 1' if count else 'are none'}{narrowed}.",
                ("files",),
            )
        trials = pd.DataFrame(map(_described, self.records))
        trials["speed_level"] = speed_levels(
            trials["speed_m_s"].to_numpy(float), trials["participant"]
        )
        asked = trials["condition"].notna() | trials["speed_level"].notna()
        keys = ["participant", "session_key", "kind", "condition", "speed_level"]
        trials["cell"] = trials.groupby([*keys, trials["trial"].mask(asked)], dropna=False).ngroup()
        self.factors = {"condition": "condition", "speed_level": "speed", "session": "session"}
        self.predictors = {measure.column: measure for measure in PREDICTORS}
        for name in dict.fromkeys(name for record in self.records for name in record.covariates):
            if name == VISIT_DATE:
                continue  # The day of a visit is no property of a participant.
            values = pd.Series([record.covariates.get(name) for record in self.records])
            column, label = f"covariate:{name}", name.replace("_", " ")
            coded = name in ("group", "sex") or values.nunique() <= 2
            if pd.api.types.is_numeric_dtype(values) and not coded:
                trials[column], self.predictors[column] = values, Measure(name, label)
            else:
                trials[column], self.factors[column] = values.map(_level, na_action="ignore"), label
        self.trials = trials

    @cached_property
    def variables(self) -> dict[str, Variable]:
        """Every measure that at least two participants have, by its name."""
        people: dict[_Place, set[str]] = defaultdict(set)
        for record in self.records:
            for place in _places(record):
                people[place].add(record.participant)
        found: dict[str, Variable] = {}
        for (table, column, keys), having in people.items():
            comparable = column not in _NOT_OUTCOMES and not column.startswith(_UNMATCHED)
            if len(having) > 1 and comparable and column in self.measures:
                measure = _qualified(self.measures[column], dict(keys))
                found.setdefault(measure.column, Variable(measure, table, column, dict(keys)))
        return found

    def hold(self, names: Iterable[str]) -> None:
        """Load once what these measures' tests read, and let go of every other column."""
        wanted = {self.variables[name].column for name in names} | _READ_BY_TESTS

        def needed(tables: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
            held = {name: tables[name] for name in (*_PER_TRIAL, "dependence") if name in tables}
            for name in COUNTERS.keys() & tables.keys():
                table = tables[name]
                held[name] = table[[c for c in table.columns.tolist() if c in wanted]].copy()
            return held

        self.records = [replace(record, tables=needed(record.tables)) for record in self.records]

    def sample(self, name: str) -> Sample:
        """Return a measure's values. A circular one is unwrapped about the study's mean."""
        variable = self.variables[name]
        parts = []
        for index, record in enumerate(self.records):
            table = record.tables.get(variable.table)
            if table is None or variable.column not in table:
                continue
            y = table[variable.column].to_numpy(float, na_value=np.nan)
            keep = np.isfinite(y)
            for key, value in {**variable.where, "excluded": False}.items():
                keep &= table[key].to_numpy() == value if key in table else True
            counter = COUNTERS.get(variable.table)
            side = table["side"].to_numpy(object) if "side" in table else np.full(len(y), "")
            count = table[counter].to_numpy(float) if counter else np.zeros(len(y))
            time = table.get("start_s" if counter == "stride" else "contact_s", count)
            parts.append(
                [np.asarray(v)[keep] for v in (np.full(len(y), index), side, count, time, y)]
            )
        columns = map(np.concatenate, zip(*parts, strict=True))
        names = ("index", "side", "count", "contact_s", "y")
        rows = pd.DataFrame(dict(zip(names, columns, strict=True)))
        if rows.empty:
            raise NotAvailable(f"Every value of {variable.measure.label} is excluded.")
        notes = []
        if variable.measure.period:
            rows["y"] = _unwrapped(rows["y"].to_numpy(), variable.measure)
            centre = variable.measure.text(circular_mean(rows["y"], variable.measure.period))
            notes.append(
                Note(f"{variable.measure.label} wraps round, so it is taken about {centre}.")
            )
        trials = self.trials.join(rows.groupby("index")["y"].mean(), how="inner")
        if {"walking", "running"} <= set(trials["kind"]):
            text = (
                "A measure that walking and running share is pooled over both, which a line "
                "against speed does not describe. Choose one gait to test them apart."
            )
            notes.append(Note(text, "warning"))
        if _is_unbalanced(trials):
            lacking = "" if _is_unbalanced(self.trials) else f"{variable.measure.label} in "
            text = (
                f"Not everyone has {lacking}the same conditions and speeds, which can pass for a "
                "difference between participants. Choose one condition to rule that out."
            )
            notes.append(Note(text))
        if variable.column.startswith(_FOLLOW_THE_NORMAL) and self._normals_flip():
            text = (
                f"{variable.measure.label} depends on which way the plane's normal points, and "
                "that differs between this study's strides. Its means may mislead."
            )
            notes.append(Note(text, "warning"))
        if variable.table == "maturity":
            text = (
                f"{variable.measure.label} comes from the maturity analysis of the whole study, "
                "whose notes apply here too."
            )
            notes.append(Note(text))
        return Sample(variable, rows, trials, tuple(notes))

    def _normals_flip(self) -> bool:
        tables = (record.tables.get("strides", {}) for record in self.records)
        foot = np.concatenate([table.get("u3_foot", []) for table in tables])
        return bool((foot > 0).any() and (foot < 0).any())


def _places(record: TrialRecord) -> Iterator[_Place]:
    """Yield every place where this trial has a value."""
    for name in COUNTERS:
        if name in record.tables:
            numbers = record.tables[name].select_dtypes("number")
            filled = np.isfinite(numbers.to_numpy(float)).any(axis=0)
            yield from ((name, column, ()) for column in numbers.columns[filled].tolist())
    for name, (keys, columns) in _PER_TRIAL.items():
        table = record.tables.get(name, {})
        cells = {c: table[c].tolist() for c in (*keys, *columns) if c in table}
        for values in zip(*cells.values(), strict=True):
            row = dict(zip(cells, values, strict=True))
            where = tuple((key, row[key]) for key in keys)
            yield from ((name, column, where) for column in columns if pd.notna(row.get(column)))


def _described(record: TrialRecord) -> dict[str, object]:
    body = {
        name: value_or_nan(getattr(record.body, name))
        for name in ("age_years", "height_m", "mass_kg")
    }
    return {
        "participant": record.participant,
        "session": record.session or None,
        "session_key": record.session_key,
        "trial": record.trial,
        "kind": record.kind,
        "condition": record.condition or None,
        "speed_m_s": record.speed_m_s or math.nan,
        **body,
        "bmi_kg_m2": body["mass_kg"] / body["height_m"] ** 2,
    }


def _level(value: str | float) -> str | None:
    return (f"{value:g}" if isinstance(value, float) else str(value)) or None


def _qualified(measure: Measure, where: Mapping[str, object]) -> Measure:
    values = [f"{value:g}" if isinstance(value, float) else str(value) for value in where.values()]
    words = [
        f"over {value} strides" if key == "n_strides" else WORDS.get(value, value)
        for key, value in zip(where, values, strict=True)
    ]
    column, label = ":".join((measure.column, *values)), ", ".join((measure.label, *words))
    return replace(measure, column=column, label=label)


def _unwrapped(values: FloatArray, measure: Measure) -> FloatArray:
    """Linear tests suit a circular measure only while few values lie opposite its mean."""
    period = measure.period or math.nan
    unwrapped = unwrap_about_mean(values, period)
    far = np.abs(unwrapped - circular_mean(values, period)) > 0.4 * period
    if np.isnan(unwrapped).any() or far.mean() > 0.05:
        raise NotAvailable(
            f"{measure.label} wraps round, and its values are spread all round the cycle. "
            "They have no mean that could be compared."
        )
    return unwrapped


def _is_unbalanced(trials: pd.DataFrame) -> bool:
    tasks: dict[str, set[tuple[str, str]]] = defaultdict(set)
    columns = (
        trials[name].fillna("").tolist() for name in ("participant", "condition", "speed_level")
    )
    for participant, condition, speed in zip(*columns, strict=True):
        tasks[participant].add((condition, speed))
    return len(set(map(frozenset, tasks.values()))) > 1
