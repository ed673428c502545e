"""The tables of a run, stacked across trials."""

import io
import math
import zipfile
from collections.abc import Iterator, Mapping, Sequence

import pandas as pd

from gaitdash.analyses.base import Result
from gaitdash.analyses.conditions import means
from gaitdash.export.csv_file import write_csv
from gaitdash.export.summary import as_json, summary, values_used
from gaitdash.pipeline.digest import Digest, means_of
from gaitdash.pipeline.session import SessionRun
from gaitdash.pipeline.study import StudyRun

IDENTITY = ["participant", "session", "trial"]

_Part = tuple[tuple[str, str, str], pd.DataFrame]
"""One trial's identity, and its rows of a table."""

_ESTIMATORS = ("peak", "max", "fit", "ols", "leg", "leg_classic", "timing", "vert")
_ALWAYS_PRESENT = {
    "events": ["side", "event", "time_s", "source"],
    "steps": [
        *("step", "side", "contact_s", "off_s", "contact_time_s", "flight_time_s", "peak_force_n"),
        *("stance_speed_m_s", "impact_angle_deg", "impact_angle_classic_deg"),
        *(f"k_{name}_n_m" for name in _ESTIMATORS),
    ],
    "strides": [
        *("side", "stride", "start_s", "duration_s", "speed_m_s"),
        *("planarity_pct", "mrm_deg", "recovery_pct"),
    ],
}
"""Columns that scripts can count on: they are empty, not absent, where nothing supplies them."""


def study_tables(run: StudyRun) -> dict[str, pd.DataFrame]:
    """Return every table that has rows, and "events" and "conditions" even if they have none."""
    return dict(table_parts(run, math.inf))


def table_names(run: StudyRun) -> list[str]:
    """Return the keys of `study_tables`, without the cost of the tables."""
    described = ["trial_info"] * any(run.trials())
    return [*_trial_columns(run), "conditions", *_across_trials(run), *described]


def table_parts(run: StudyRun, most_cells: float = 500_000) -> Iterator[tuple[str, pd.DataFrame]]:
    """Yield each table's name with its next rows, so that a large study is never held whole.

    All parts of one table have the same columns.
    """
    columns = _trial_columns(run)
    yield from _of_trials(run, columns, most_cells)
    yield "conditions", _conditions(run)
    yield from _across_trials(run).items()
    if described := [_description(*entry) for entry in run.digests()]:
        yield "trial_info", pd.DataFrame(described)


def csv_zip(run: StudyRun) -> bytes:
    """Return a ZIP archive of what `gaitdash analyze` writes."""
    buffer, tables = io.BytesIO(), study_tables(run)
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, table in tables.items():
            with archive.open(f"{name}.csv", "w", force_zip64=True) as stream:
                write_csv(table, stream)
        archive.writestr("summary.json", as_json(summary(run, tables)))
    return buffer.getvalue()


def _trial_columns(run: StudyRun) -> dict[str, list[str]]:
    """Return, for each per-trial table, the columns that any trial has."""
    found = {"events": dict.fromkeys(IDENTITY + _ALWAYS_PRESENT["events"])}
    for _, _, digest in run.digests():
        for name, table in digest.tables.items():
            if len(table):
                columns = (*IDENTITY, *_ALWAYS_PRESENT.get(name, ()), *table.columns.tolist())
                found.setdefault(name, {}).update(dict.fromkeys(columns))
    return {name: list(columns) for name, columns in found.items()}


def _of_trials(
    run: StudyRun, columns: Mapping[str, list[str]], most_cells: float
) -> Iterator[tuple[str, pd.DataFrame]]:
    waiting: dict[str, list[_Part]] = {name: [] for name in columns}
    cells = dict.fromkeys(columns, 0)
    for session, trial, digest in run.digests():
        identity = (session.spec.participant, session.spec.name, trial)
        for name, table in digest.tables.items():
            if len(table):
                if cells[name] > most_cells:
                    yield name, _stacked(waiting[name], columns[name])
                    waiting[name], cells[name] = [], 0
                waiting[name].append((identity, table))
                cells[name] += table.size
    for name, parts in waiting.items():
        yield name, _stacked(parts, columns[name])


def _conditions(run: StudyRun) -> pd.DataFrame:
    parts = [
        means_of(session, condition, run.session_names).assign(
            participant=session.spec.participant,
            session=session.spec.name,
            condition=condition.name,
        )
        for whole in run.sessions
        for session in whole.apart()
        for condition in session.conditions()
    ]
    columns = ["participant", "session", "condition", *means.COLUMNS]
    parts = [part for part in parts if len(part)]
    return pd.concat(parts, ignore_index=True)[columns] if parts else pd.DataFrame(columns=columns)


def _across_trials(run: StudyRun) -> dict[str, pd.DataFrame]:
    outcomes = map(run.outcome, run.study_names)
    return {
        name: table.drop(columns="session_key", errors="ignore")
        for result in outcomes
        if isinstance(result, Result)
        for name, table in result.tables.items()
        if len(table)
    }


def _stacked(parts: Sequence[_Part], columns: list[str]) -> pd.DataFrame:
    if not parts:
        return pd.DataFrame(columns=columns)
    stacked = pd.concat([table for _, table in parts], ignore_index=True)
    identities = pd.DataFrame([identity for identity, _ in parts], columns=IDENTITY)
    repeated = identities.loc[identities.index.repeat([len(table) for _, table in parts])]
    own = stacked.reindex(columns=columns[len(IDENTITY) :])
    return pd.concat([repeated.reset_index(drop=True), own], axis="columns")


def _description(session: SessionRun, trial: str, digest: Digest) -> Mapping[str, object]:
    spec = session.trials[trial]
    row = {
        "participant": session.spec.participant,
        "session": session.spec.name,
        "trial": trial,
        "condition": spec.condition,
        "content": digest.content,
        "gait": digest.kind if digest.tables else "",
        "simulated": digest.simulated,
        **{name: used.value if used else None for name, used in values_used(digest).items()},
        "sorted_condition": own.name if (own := session.condition_of(trial)) else "",
    }
    covariates = {**session.spec.covariates, **spec.covariates}
    return row | {f"{name}_given" if name in row else name: v for name, v in covariates.items()}
