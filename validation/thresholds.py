"""Fits the smallest meaningful changes and the healthy ranges: python -m validation.thresholds"""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
import pandas as pd

from gaitdash.analyses.compare import Group, Row
from gaitdash.analyses.compare.changes import MAIN
from gaitdash.analyses.conditions.means import NO_MEASURES
from gaitdash.analyses.gait_model import scores
from gaitdash.analyses.spatiotemporal.measures import PER_STRIDE
from gaitdash.analyses.synergies.tables import COA, FWHM
from gaitdash.pipeline import registry
from gaitdash.recording import thresholds
from gaitdash.recording.events import SIDES
from gaitdash.recording.measures import Measure
from gaitdash.stats.dependence import MIN_VALUES
from gaitdash.stats.pooled import BOTH, Strides
from validation.repeats import Repeat, emg_stretches, healthy_conditions, steady_repeats

Z_95, Z_975, Z_99, Z_999 = 1.96, 2.24, 2.58, 3.29
"""So many root mean squares hold 95%, 97.5%, 99% and 99.9% of normal differences."""

_FULL_WEIGHT_STRIDES = 40
_FEWEST_PEOPLE = {"sides": 5, "range": 8}
_RELATIVE_UNITS = {"s", "m", "m/s", "N", "N/m", "steps/min", "J/kg", "J/kg/m", "deg²"}
_RELATIVE_UNITS |= {"body weights per leg length"}
_ABOUT_ZERO = ("step_width", "foot_ap", "foot_ml")
_ADULTS = ("running", "walking-adults")
_SLOWEST_M_S = 0.6
_UNFITTED = NO_MEASURES | {measure.column for measure in scores.MEASURES}
"""A score moves with marker placement, which no repeat within a session shows."""
_WITH_TYPICAL_RANGE = {measure.column for measure in PER_STRIDE}


def is_relative(measure: Measure) -> bool:
    """A measure that grows with the body or the speed is judged by its share."""
    return measure.unit in _RELATIVE_UNITS and not measure.column.startswith(_ABOUT_ZERO)


def _rows(*groups: Group) -> list[Row]:
    """Return a row for every measure of a step or a stride, shown in Compare or not."""
    measures, rows = registry.measures(), []
    for name in ("strides", "steps"):
        sets = [
            Strides(
                pd.concat(m.tables[name].assign(trial=k) for k, m in enumerate(group.members)),
                with_intervals=False,
            )
            for group in groups
        ]
        shared = [c for c in sets[0].table if all(c in own.table for own in sets)]
        for measure in (measures[c] for c in shared if c in measures and c not in _UNFITTED):
            if all(means := [own.means(measure) for own in sets]):
                rows.append(Row("", measure, means))
    return rows


def _differences(repeat: Repeat) -> Iterator[dict[str, Any]]:
    """Synergies of a few strides are too unsteady to count."""
    strides = min(repeat.comparison.strides)
    special = [row for row in repeat.comparison.rows if row.measure.like and strides >= MIN_VALUES]
    for row in (*_rows(repeat.before, repeat.after), *special):
        gait = thresholds.CHILDREN if repeat.of_a_child else repeat.kind
        changes = {side: found for side in (*SIDES, BOTH) if (found := row.change(1, side))}
        if len(changes) > 1:
            changes.pop(BOTH, None)
        for side in changes:
            relative = is_relative(row.measure)
            if level := row.means[0][side].value if relative else 1.0:
                yield {
                    "what": "change",
                    "gait": gait,
                    "column": row.measure.like or row.measure.column,
                    "relative": relative,
                    "value": changes[side].value / level,
                    "strides": strides,
                }


def _levels(group: Group, folder: str) -> Iterator[dict[str, Any]]:
    speed_m_s = float(group.passes.strides["speed_m_s"].mean())
    for row in _rows(group):
        means, relative = row.means[0], is_relative(row.measure)
        about = {"gait": group.passes.kind, "column": row.measure.column, "relative": relative}
        if (
            row.measure.period
            or row.measure.column.endswith("asymmetry_pct")
            or not any(mean.value for mean in means.values())
        ):
            continue
        matched = row.measure.column in _WITH_TYPICAL_RANGE
        if folder in _ADULTS and speed_m_s >= _SLOWEST_M_S and not matched:
            yield {**about, "what": "range", "value": means[BOTH].value, "speed_m_s": speed_m_s}
        left, right = (means[side].value if side in means else np.nan for side in SIDES)
        if not relative or min(left, right) > 0:
            gap = np.log(left / right) if relative else left - right
            yield {**about, "what": "sides", "value": gap, "strides": means[BOTH].n}


@cache
def observations() -> pd.DataFrame:
    records = [
        {"person": repeat.person, **record}
        for repeat in steady_repeats()
        for record in _differences(repeat)
    ]
    records += [
        {"person": repeat.person, **record}
        for repeat in emg_stretches()
        for record in _differences(repeat)
        if record["column"] in (COA.column, FWHM.column)
    ]
    records += [
        {"person": person, **record}
        for person, folder, group in healthy_conditions()
        for record in _levels(group, folder)
    ]
    return pd.DataFrame(records).dropna(subset="value")


def _factor(what: str, gait: str, column: str) -> float:
    """The other measures are many, so each may be exceeded less often than a main one.

    Most walkers have one stride a side, and its chance difference widens their spread already.
    """
    if what == "change":
        return Z_99 if column in MAIN else Z_999
    return Z_95 if gait == "walking" else Z_975


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")


def fit(seen: pd.DataFrame) -> dict[str, dict[str, dict[str, Any]]]:
    """A person's many trials share that person's say. With few strides, more of a difference is
    chance, and it counts for less.
    """
    keys = ["gait", "column", "what"]
    weights = seen["strides"].clip(upper=_FULL_WEIGHT_STRIDES)
    weights /= seen.groupby([*keys, "person"])["value"].transform("size")
    summed = seen.assign(weight=weights, square=weights * seen["value"] ** 2).groupby(keys)
    found: dict[str, dict[str, dict[str, Any]]] = {}
    for own in summed.agg(
        people=("person", "nunique"),
        relative=("relative", "first"),
        square=("square", "sum"),
        weight=("weight", "sum"),
        low=("value", "min"),
        high=("value", "max"),
        slow=("speed_m_s", "min"),
        fast=("speed_m_s", "max"),
    ).itertuples():
        gait, column, what = own.Index
        entry: dict[str, Any]
        if what == "range":
            ends = {"low": float(f"{own.low:.4g}"), "high": float(f"{own.high:.4g}")}
            entry = {**ends, "speeds_m_s": [round(own.slow, 1), round(own.fast, 1)]}
        else:
            size = _factor(what, gait, column) * np.sqrt(own.square / own.weight)
            size = np.expm1(size) if what == "sides" and own.relative else size
            entry = {"size": _rounded(size), "relative": bool(own.relative)}
        if own.people >= _FEWEST_PEOPLE.get(what, 1) and entry.get("size", 1) > 0:
            found.setdefault(gait, {}).setdefault(column, {})[what] = entry | {"people": own.people}
    return found


@cache
def _without(person: str) -> dict[str, dict[str, dict[str, Any]]]:
    return fit(observations().query("person != @person"))


@contextmanager
def fitted_without(person: str) -> Iterator[None]:
    """Let the product judge by thresholds in which this person had no part."""
    others = _without(person)
    with patch.object(thresholds, "fitted", lambda: others):
        yield


def main() -> None:
    lines = [
        f' "{gait}": {{\n'
        + ",\n".join(f'  "{column}": {json.dumps(own)}' for column, own in columns.items())
        + "\n }"
        for gait, columns in fit(observations()).items()
    ]
    path = Path(thresholds.__file__).with_name(thresholds.FILE_NAME)
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    main()
