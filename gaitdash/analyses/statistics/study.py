"""A study's trials as tidy tables: what describes each trial, and one measure's values."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from gaitdash.analyses.base import TrialRecord
from gaitdash.analyses.group_synergies.timing import split_column
from gaitdash.analyses.statistics.columns import PREDICTORS
from gaitdash.analyses.statistics.design import (
    described,
    is_unbalanced,
    sessions_are_a_design,
    speed_levels,
    visit_numbers,
)
from gaitdash.analyses.statistics.emg import GAIT, TABLES, Emg, gait_of
from gaitdash.analyses.statistics.settings import StatisticsSettings
from gaitdash.errors import NotAvailable
from gaitdash.numerics import FloatArray
from gaitdash.numerics.circular import circular_difference, circular_mean, is_scattered
from gaitdash.readers.study.headings import VISIT_DATE
from gaitdash.recording.gait import STEP_KEYS, STRIDE_KEYS
from gaitdash.recording.measures import Measure
from gaitdash.recording.notes import Note

MAX_LEVELS = 12
COUNTERS = {"steps": "step", "strides": "stride", "maturity": "stride"}
COUNTERS |= dict.fromkeys(TABLES, "stride")
VISITS = ("session", "visit")

_FEW_OPPOSITE = 0.05
_NOT_OUTCOMES = frozenset(
    {"step", "stride", "contact_s", "off_s", "next_contact_s", "start_s", "end_s"}
    | {"opposite_off_s", "opposite_contact_s", "plane_outlier", "has_kinetics"}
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
"""Each leg numbers its own synergies, so its own "synergy 1" is not one measure of a study."""

_READ_BY_TESTS = {*STEP_KEYS, *STRIDE_KEYS, "excluded", "u3_foot", GAIT}
_FOLLOW_THE_NORMAL = ("u3_", "phi_", "loop_rotation")
WORDS = {
    "ap": "anteroposterior",
    "ml": "mediolateral",
    "contact": "at contact",
    "off": "at foot-off",
    "mixed": "mixed gait",
    "unknown": "unknown gait",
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

    @property
    def mixes_gaits(self) -> bool:
        return GAIT not in self.variable.where and {"walking", "running"} <= {*self.trials["kind"]}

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
        emg: Emg | None = None,
    ) -> None:
        self.emg = emg or Emg()
        self.settings, self.measures = settings, {**measures, **self.emg.measures}
        self.records = [
            record
            for record in self.emg.handed_to(records)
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
        trials = pd.DataFrame(map(described, self.records))
        trials["speed_level"] = speed_levels(
            trials["speed_m_s"].to_numpy(float), trials["participant"]
        )
        asked = trials["condition"].notna() | trials["speed_level"].notna()
        keys = ["participant", "session_key", "kind", "condition", "speed_level"]
        trials["cell"] = trials.groupby([*keys, trials["trial"].mask(asked)], dropna=False).ngroup()
        self.factors = {"condition": "condition", "speed_level": "speed"}
        if sessions_are_a_design(trials):
            self.factors["session"] = "session"
        else:
            trials["visit"], self.factors["visit"] = visit_numbers(self.records), "visit"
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
        for place in sorted(people, key=_order):
            (table, column, keys), having = place, people[place]
            matched = table in TABLES or not column.startswith(_UNMATCHED)
            comparable = matched and column not in _NOT_OUTCOMES
            if len(having) > 1 and comparable and column in self.measures:
                measure = _qualified(self.measures[column], dict(keys))
                found.setdefault(measure.column, Variable(measure, table, column, dict(keys)))
        return found

    def peers(self, name: str) -> list[str]:
        """Return the same timing, in this gait, of every synergy and muscle; else only `name`."""

        def kind(own: Variable) -> object:
            return own.table in TABLES and (split_column(own.column)[1], own.where)

        if not (wanted := kind(self.variables[name])):
            return [name]
        return [key for key, own in self.variables.items() if kind(own) == wanted]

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
        notes: list[Note] = []
        if variable.measure.period:
            cells = self.trials["cell"].to_numpy()[rows["index"]]
            rows["y"], notes = _unwrapped(rows["y"].to_numpy(), cells, variable.measure)
        trials = self.trials.join(rows.groupby("index")["y"].mean(), how="inner")
        sample = Sample(variable, rows, trials, ())
        if sample.mixes_gaits:
            text = (
                "A measure that walking and running share is pooled over both, which a line "
                "against speed does not describe. Choose one gait to test them apart."
            )
            notes.append(Note(text, "warning"))
        if is_unbalanced(trials):
            lacking = "" if is_unbalanced(self.trials) else f"{variable.measure.label} in "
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
        if variable.table in TABLES:
            notes += self.emg.timings[variable.table].notes
        if variable.table == "maturity":
            text = (
                f"{variable.measure.label} comes from the maturity analysis of the whole study, "
                "whose notes apply here too."
            )
            notes.append(Note(text))
        return replace(sample, notes=tuple(notes))

    def lacking(self, sample: Sample) -> list[TrialRecord]:
        """Return the trials of the sessions that have no value of a measure of the EMG."""
        gait, having = sample.variable.where.get(GAIT), set(sample.trials["session_key"])
        return [
            record
            for record in (self.records if sample.variable.table in TABLES else ())
            if record.session_key not in having and gait in (None, gait_of(record))
        ]

    def _normals_flip(self) -> bool:
        tables = (record.tables.get("strides", {}) for record in self.records)
        foot = np.concatenate([table.get("u3_foot", []) for table in tables])
        return bool((foot > 0).any() and (foot < 0).any())


def _order(place: _Place) -> tuple[int, bool, str]:
    """Keep the order, but end with the synergies by number and the muscles, walking first."""
    table, column, keys = place
    if table not in TABLES:
        return 0, False, ""
    number = "".join(filter(str.isdecimal, column)).zfill(2) if table == TABLES[0] else ""
    return 1 + TABLES.index(table), keys != ((GAIT, "walking"),), number


def _places(record: TrialRecord) -> Iterator[_Place]:
    """Yield every place where this trial has a value."""
    for name in COUNTERS:
        if name in record.tables:
            numbers = record.tables[name].select_dtypes("number")
            filled = np.isfinite(numbers.to_numpy(float)).any(axis=0)
            split = name in TABLES and GAIT in record.tables[name]
            gait = ((GAIT, gait_of(record)),) if split else ()
            yield from ((name, column, gait) for column in numbers.columns[filled].tolist())
    for name, (keys, columns) in _PER_TRIAL.items():
        table = record.tables.get(name, {})
        cells = {c: table[c].tolist() for c in (*keys, *columns) if c in table}
        for values in zip(*cells.values(), strict=True):
            row = dict(zip(cells, values, strict=True))
            where = tuple((key, row[key]) for key in keys)
            yield from ((name, column, where) for column in columns if pd.notna(row.get(column)))


def _level(value: str | float) -> str | None:
    return (f"{value:g}" if isinstance(value, float) else str(value)) or None


def _qualified(measure: Measure, where: Mapping[str, object]) -> Measure:
    values = [f"{value:g}" if isinstance(value, float) else str(value) for value in where.values()]
    words = [
        f"over {value} strides" if key == "n_strides" else WORDS.get(value, value)
        for key, value in zip(where, values, strict=True)
    ]
    column, label = ":".join((measure.column, *values)), ", ".join((measure.label, *words))
    if GAIT in where:
        label = f"{measure.label} in {words[0]}"
    return replace(measure, column=column, label=label)


def _unwrapped(
    values: FloatArray, cells: NDArray[np.intp], measure: Measure
) -> tuple[FloatArray, list[Note]]:
    """Take each value about its cell's circular mean, and that about the study's.

    Otherwise a participant who lies opposite the study would be cut in two, and average to its
    middle. Linear tests suit a circular measure only while it has a direction.
    """
    period = measure.period or math.nan
    centre, turns = circular_mean(values, period), np.exp(2j * np.pi * values / period)
    opposite = np.mean(np.abs(circular_difference(values, centre, period)) > 0.4 * period)
    if math.isnan(centre) or (opposite > _FEW_OPPOSITE and is_scattered(values, period)):
        raise NotAvailable(
            f"{measure.label} wraps round, and its values are spread all round the cycle. "
            "They have no mean that could be compared."
        )
    own = np.arctan2(*(np.bincount(cells, part)[cells] for part in (turns.imag, turns.real)))
    own = centre + circular_difference(own * period / (2 * np.pi), centre, period)
    unwrapped = own + circular_difference(values, own, period)
    text = f"{measure.label} wraps round, so it is taken about {measure.text(centre)}."
    if opposite > _FEW_OPPOSITE:
        text += f" {opposite:.0%} of its values lie opposite, and could be early as well as late."
        return unwrapped, [Note(text, "warning")]
    beyond = unwrapped.min() < 0 or unwrapped.max() > period
    return unwrapped, [Note(f"{text} Its charts run on past the end of the cycle.")] * bool(beyond)
