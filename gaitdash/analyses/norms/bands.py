"""The norms that apply to one trial or condition."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from gaitdash.numerics import FloatArray
from gaitdash.recording.measures import Measure
from gaitdash.recording.notes import Note

TYPICAL_SDS = 2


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
    `features` has the mean and SD of those peaks and other features whose own spread is known.
    `name` is the same for two sets of bands from one norm, whatever their speeds.
    `people` is how many the SDs rest on, if that is known. `notes` are for whoever reads them.
    """

    curves: Mapping[str, Band] = field(default_factory=dict)
    source: str = ""
    reason: str = ""
    withheld: Mapping[str, str] = field(default_factory=dict)
    foot_off_pct: float | None = None
    features: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    name: str = ""
    people: int | None = None
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True)
class TypicalRange:
    """Healthy people's mean ± `TYPICAL_SDS`, in the measure's unit. It holds about 19 in 20."""

    low: float
    high: float
    source: str

    def text(self, measure: Measure) -> str:
        return (" to " if self.low < 0 else "–").join(map(measure.number, (self.low, self.high)))
