"""The claims about one trial's series of steps: dependence, trend and outliers."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np
import pandas as pd
import scipy

from gaitdash.analyses.stiffness import ESTIMATORS
from gaitdash.numerics import FloatArray
from gaitdash.stats.dependence import Dependence, analyse
from gaitdash.stats.dependence.summary import describe_independence, describe_trend
from validation.claims.rates import Claim, Claims, Rate
from validation.repeats import long_sources, whole

SERIES = 2000
_MEASURE = ESTIMATORS["k_peak"].absolute


def simulated(
    count: int, steps: int, phi: float = 0, rise_sd: float = 0, seed: int = 0
) -> Iterator[FloatArray]:
    """Yield series with an SD of 1, whose legs differ by 2."""
    noise = np.random.default_rng((seed, steps)).normal(size=(count, steps + 40))
    series = scipy.signal.lfilter([(1 - phi**2) ** 0.5], [1, -phi], noise)[:, 40:]
    yield from series + np.resize([21, 19], steps) + np.linspace(0, rise_sd, steps)


def _shuffled(times: int) -> Iterator[FloatArray]:
    """Yield the runners' own stiffness, with each leg's steps in a random order."""
    rng = np.random.default_rng(0)
    for source in long_sources()["runs"]:
        values = whole(source).tables["steps"][_MEASURE.column].to_numpy()
        for _ in range(times):
            mixed = values.copy()
            mixed[::2], mixed[1::2] = rng.permutation(values[::2]), rng.permutation(values[1::2])
            yield mixed


def _analysed(series: Iterable[FloatArray], time: str = "contact_s") -> list[Dependence]:
    tables = (
        {"side": np.resize(["left", "right"], len(v)), time: np.arange(len(v)) / 3}
        | {_MEASURE.column: v}
        for v in series
    )
    return [analyse(pd.DataFrame(table), _MEASURE) for table in tables]


def says_dependent(found: Dependence) -> bool:
    return "depend on earlier ones" in describe_independence(found)


def says_trend(found: Dependence) -> bool:
    return describe_trend(found, found.main, "running").startswith("It ")


def _flags(found: Dependence) -> bool:
    return bool(found.main.tests and len(found.main.tests.outliers))


def claims(count: int = SERIES) -> Claims:
    def rates(says: Callable[[Dependence], bool], cases: dict[str, list[Dependence]]) -> list[Rate]:
        return [Rate.count(on, map(says, found)) for on, found in cases.items()]

    independent = {f"{n} independent steps": _analysed(simulated(count, n)) for n in (20, 80)}
    independent["Real runs, shuffled"] = _analysed(_shuffled(count // 36))
    strides = {"80 independent strides": _analysed(simulated(count, 80, seed=1), "start_s")}
    alike = {"80 steps, neighbours correlated by 0.4": _analysed(simulated(count, 80, 0.4))}
    rising = {"80 steps that rise by 1.5 SD": _analysed(simulated(count // 4, 80, rise_sd=1.5))}
    spiked = (own + 5 * (np.arange(80) == 30) for own in simulated(count // 4, 80))
    normal = {on: found for on, found in independent.items() if "independent" in on}
    rows = [
        Claim(
            "Steps depend on earlier ones",
            rates(says_dependent, independent | strides),
            rates(says_dependent, alike),
        ),
        Claim(
            "A measure rises or falls in a trial",
            rates(says_trend, independent | alike),
            rates(says_trend, rising),
        ),
        Claim(
            "A step is an outlier",
            rates(_flags, normal),
            rates(_flags, {"One of 80 steps off by 5 SD": _analysed(spiked)}),
        ),
    ]
    method = """
The target without an effect is 3 to 7%. The simulated legs differ by two standard deviations, which
must not count as dependence. The real runs are the 36 trials' leg stiffness, with each leg's steps
in a random order.
"""
    return Claims("A trial's steps", rows, method)
