"""What describes a study's trials: body measures, set speeds and the order of visits."""

import math
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from gaitdash.analyses.base import TrialRecord, value_or_nan
from gaitdash.numerics import FloatArray
from gaitdash.readers.study.dates import DateColumn
from gaitdash.readers.study.headings import date_cells
from gaitdash.wording import natural_order


def described(record: TrialRecord) -> dict[str, object]:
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


def sessions_are_a_design(trials: pd.DataFrame) -> bool:
    """Say whether sessions have names that participants share, as "pre" and "post" are."""
    people = trials.groupby("session")["participant"].nunique()
    dates = DateColumn(people.index, in_names=True)
    return bool((people > 1).any()) and not all(map(dates.readings, people.index))


def visit_numbers(records: Sequence[TrialRecord]) -> list[int]:
    """Count each participant's sessions from 1: by date, else by age, else as they are listed.

    Names that differ only in a number go by that number.
    """
    sessions = {record.session_key: record for record in records}
    cells = {
        key: next(iter(date_cells([record.covariates])), record.session)
        for key, record in sessions.items()
    }
    column = DateColumn(cells.values(), in_names=True)
    days: dict[str, datetime] = {}
    own = defaultdict(list)
    for key, record in sessions.items():
        own[record.participant].append(key)
        if len(found := column.readings(cells[key])) == 1:
            days[key] = found[0]
    numbers: dict[str, int] = {}
    for keys in own.values():
        ages = {key: value_or_nan(sessions[key].body.age_years) for key in keys}
        if len({tuple(natural_order(sessions[key].session)[::2]) for key in keys}) == 1:
            keys.sort(key=lambda key: natural_order(sessions[key].session))
        if not any(map(math.isnan, ages.values())):
            keys.sort(key=ages.__getitem__)
        if all(key in days for key in keys):
            keys.sort(key=days.__getitem__)
        numbers |= {key: number for number, key in enumerate(keys, 1)}
    return [numbers[record.session_key] for record in records]


def is_unbalanced(trials: pd.DataFrame) -> bool:
    tasks: dict[str, set[tuple[str, str]]] = defaultdict(set)
    columns = (
        trials[name].fillna("").tolist() for name in ("participant", "condition", "speed_level")
    )
    for participant, condition, speed in zip(*columns, strict=True):
        tasks[participant].add((condition, speed))
    return len(set(map(frozenset, tasks.values()))) > 1
