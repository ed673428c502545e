"""The norms that apply to one trial or condition."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from gaitdash.numerics import FloatArray


@dataclass(frozen=True, eq=False)
class Band:
    """Healthy people's mean and SD at each point of `PERCENT`. A chart shows the mean ± 1 SD."""

    mean: FloatArray
    sd: FloatArray


@dataclass(frozen=True, eq=False)
class Bands:
    """The bands that may be drawn, by variable, or for EMG by "emg_" and the muscle.

    `source` names them for a caption, with the speed that they hold for. With no band at all,
    `reason` says why. `withheld` says for a variable that the norms have why it gets no band.
    """

    curves: Mapping[str, Band] = field(default_factory=dict)
    source: str = ""
    reason: str = ""
    withheld: Mapping[str, str] = field(default_factory=dict)
    foot_off_pct: float | None = None


@dataclass(frozen=True)
class TypicalRange:
    """Where healthy people's means of a measure lie, in the measure's unit."""

    low: float
    high: float
    source: str
