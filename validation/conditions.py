"""Means over a condition: how often their intervals hold."""

from itertools import product

import numpy as np
import pandas as pd
import scipy

from gaitdash.analyses.conditions.means import condition_means
from gaitdash.recording.measures import Measure
from gaitdash.stats.pooled import Strides
from validation.markdown import table

VISITS = 4000
_PASSES = (2, 3, 5, 10)
_BETWEEN_SD = (0.0, 1.0, 3.0)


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
    return f"""## Conditions

The table gives the share of {VISITS:,} simulated visits whose 95% interval holds the true value.
The target is 93 to 97%. A pass has one to four strides a side, with a correlation of 0.5 between
neighbours, and the SD between passes is in units of that within a pass. The mean of a side is that
of conditions.csv. The column beside it shows what taking the strides as independent would give.

{table([*header, "Left minus right"], rows)}"""
