"""Means over a condition: how often their intervals hold, and how often a side stands out."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd
import scipy

from benchmarks.timing import DATA
from gaitdash.analyses.conditions.means import condition_means
from gaitdash.analyses.spatiotemporal import stride_measures
from gaitdash.analyses.spatiotemporal.analysis import compare_sides
from gaitdash.analyses.stride_summary import with_exclusions
from gaitdash.recording.gait import Gait
from gaitdash.recording.measures import Measure
from gaitdash.recording.passes import together
from gaitdash.stats.pooled import Strides
from validation.gaits import file_gait, study_gaits, treadmill_walk
from validation.markdown import table

VISITS = 4000
_PASSES = (2, 3, 5, 10)
_BETWEEN_SD = (0.0, 1.0, 3.0)
_TREADMILL = ("UnpertPre", "WBDS01", "long-walk", "treadmill_events")
_SHORT_STRIDES = 8


def simulated_visits(
    passes: int, between_sd: float, visits: int, seed: int = 0
) -> tuple[list[pd.DataFrame], list[Measure]]:
    """Return a table of strides for each pass, with a column for each visit. The true mean is 0.

    A pass has 1 to 4 strides a side. They follow one another with a correlation of 0.5 and an SD
    of 1, about a mean of the pass's own.
    """
    rng = np.random.default_rng((seed, passes))
    measures = [Measure(f"visit_{visit}", "Value") for visit in range(visits)]
    tables = []
    for _ in range(passes):
        noise = scipy.signal.lfilter([0.75**0.5], [1, -0.5], rng.normal(size=(28, visits)), axis=0)
        values = noise[-8:] + rng.normal(0, between_sd, visits)
        values[np.arange(8)[:, None] >= 2 * rng.integers(1, 5, visits)] = np.nan
        strides = pd.DataFrame(values, columns=[measure.column for measure in measures])
        keys = {"side": ["left", "right"] * 4, "start_s": np.arange(8) / 2, "excluded": False}
        tables.append(pd.concat([pd.DataFrame(keys), strides], axis="columns"))
    return tables, measures


def coverage(passes: int, between_sd: float, visits: int = VISITS) -> tuple[float, float, float]:
    """Return the share of visits whose interval holds the truth: that of conditions.csv for the
    left leg, one over its strides as if they were independent, and that of left minus right.
    """
    tables, measures = simulated_visits(passes, between_sd, visits)
    trials = [{"strides": own, "steps": own[:0]} for own in tables]
    rows = condition_means(trials, {m.column: m for m in measures}).query("side == 'left'")
    ours = (rows["ci_low"] < 0) & (rows["ci_high"] > 0)
    every = pd.concat([own.assign(trial=k) for k, own in enumerate(tables)], ignore_index=True)
    left = every.loc[every["side"] == "left", [measure.column for measure in measures]]
    naive = left.mean().abs() < scipy.special.stdtrit(left.count() - 1, 0.975) * left.sem()
    strides = Strides(every)
    sides = [strides.left_minus_right(measure).p >= 0.05 for measure in measures]
    return float(ours.mean()), float(naive.mean()), float(np.mean(sides))


def _strides(*gaits: Gait) -> pd.DataFrame:
    """Return the spatiotemporal parameters of a trial's or a condition's strides."""
    measured = pd.concat(map(stride_measures, gaits), ignore_index=True)
    return with_exclusions(measured, together(gaits).strides)


def _healthy() -> Iterator[tuple[str, pd.DataFrame]]:
    for _, gait in study_gaits(DATA / "running", "*run*"):
        yield "Treadmill runs", _strides(gait)
    for name in _TREADMILL:
        yield "Walks", _strides(treadmill_walk(DATA, name))
    yield "Walks", _strides(file_gait(DATA / "other-labs" / "WBDS19walkT01.c3d"))
    for condition in ("C1", "C3"):
        passes = study_gaits(DATA / "walking-adults", f"2014001_{condition}*")
        yield "Walks", _strides(*(gait for _, gait in passes))


def _stretches(strides: pd.DataFrame) -> list[pd.DataFrame]:
    """Cut a long trial into stretches of four strides a side."""
    starts = range(0, len(strides) - _SHORT_STRIDES + 1, _SHORT_STRIDES)
    return [strides[start : start + _SHORT_STRIDES] for start in starts if "trial" not in strides]


def _side_row(name: str, tables: list[pd.DataFrame]) -> list[str]:
    alarms = sum(compare_sides(strides).marked for strides in tables)
    found = 0
    for strides in tables:
        shorter = np.where(strides["side"] == "left", 0.8, 1) * strides["step_time_s"]
        found += compare_sides(strides.assign(step_time_s=shorter)).marked
    return [name, f"{alarms} of {len(tables)}", f"{found} of {len(tables)}"]


def _side_rows() -> Iterator[list[str]]:
    healthy = list(_healthy())
    for group in dict(healthy):
        whole = [strides for own, strides in healthy if own == group]
        yield _side_row(group, whole)
        yield _side_row(f"{group}, in stretches", [s for own in whole for s in _stretches(own)])


def _patients() -> str:
    files = ("other-labs/parkinson.c3d", "other-labs/stroke.csv", "formats/c3d-parser_RCH.08.c3d")
    checks = {name: compare_sides(_strides(file_gait(DATA / name))) for name in files}
    return "\n".join(f"- `{name}`: {check.sentence}" for name, check in checks.items())


def section() -> str:
    rows = [
        [
            str(passes),
            f"{between_sd:g}",
            *(f"{share:.1%}" for share in coverage(passes, between_sd)),
        ]
        for passes, between_sd in product(_PASSES, _BETWEEN_SD)
    ]
    header = ["Passes", "SD between passes", "Mean of a side", "Strides as independent"]
    sides = ["Healthy people", "Called marked", "With the made difference"]
    return f"""## Conditions

The table gives the share of {VISITS:,} simulated visits whose 95% interval holds the true value.
The target is 93 to 97%. A pass has one to four strides a side, with a correlation of 0.5 between
neighbours, and the SD between passes is in units of that within a pass. The mean of a side is that
of conditions.csv. The column beside it shows what taking the strides as independent would give.

{table([*header, "Left minus right"], rows)}

A [marked side difference](methods/conditions.md#what-stands-out) is said first on the Overview and
in the report. Its limit of 10% was not fitted to any recording. The runs are three of each of 12
people. The walks are five on a treadmill, and two conditions of five overground passes. A stretch
is four strides a side of a treadmill trial. The made difference takes a fifth off the left step
time in the table of strides.

{table(sides, _side_rows())}

The patients' single trials are told this:

{_patients()}"""
