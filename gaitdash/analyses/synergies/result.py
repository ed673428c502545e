"""What the synergy analysis returns."""

from dataclasses import dataclass

import pandas as pd

from gaitdash.analyses.base import Result
from gaitdash.analyses.synergies.envelope import Recipe
from gaitdash.analyses.synergies.settings import Rule, SynergySettings
from gaitdash.analyses.synergies.synergy import Synergies
from gaitdash.numerics import FloatArray
from gaitdash.recording.events import Side


@dataclass(frozen=True, eq=False)
class LegResult:
    """One leg's synergies, with the curve of fit and each rule's choice from it.

    `similarity` is each synergy's cosine with the other leg's synergy of the same number, and
    NaN where there is none. `number_range` is the least and the most that the rule chooses when
    the strides are resampled, and None where they were not.
    """

    synergies: Synergies
    curve: pd.DataFrame
    choices: dict[Rule, int]
    weight_low: FloatArray
    weight_high: FloatArray
    similarity: FloatArray
    number_range: tuple[int, int] | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class SynergyResult(Result):
    """One trial's view of its pool. `legs` is the pool's, and holds cycles but no signals.

    A condition's result has the strides and EMG quality of all its trials; `trial` is the first.
    """

    settings: SynergySettings
    trial: str
    pool: str
    pool_trials: tuple[str, ...]
    recipe: Recipe
    legs: dict[Side, LegResult]
