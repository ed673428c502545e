"""A lab's norms as they are stored: means and SDs between people, and nothing of any one person."""

import hashlib
import math
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from gaitdash.analyses.norms.bands import Band
from gaitdash.recording.curves import CONVENTIONAL, PERCENT, VARIABLES
from gaitdash.recording.frozen import Frozen
from gaitdash.recording.gait import Gait
from gaitdash.recording.passes import AnyGait
from gaitdash.wording import capitalised, counted

Kind = Literal["walking", "running"]
Span = tuple[NonNegativeFloat, NonNegativeFloat]
Text = Annotated[str, Field(max_length=1000)]

_MARGIN, _MARGIN_SHARES = 0.1, (0.15, 0.3)
"""How far from its own speed a group holds: about 2 SD of people's comfortable walking speeds, but
within these shares of it."""
_POINTS = Field(min_length=len(PERCENT), max_length=len(PERCENT))


class Curve(Frozen):
    """`people` is how many had this variable, if that is known."""

    mean: Annotated[tuple[float, ...], _POINTS]
    sd: Annotated[tuple[NonNegativeFloat, ...], _POINTS]
    definition: Text = CONVENTIONAL
    people: int | None = None

    @property
    def band(self) -> Band:
        return Band(np.array(self.mean), np.array(self.sd))


class Spread(Frozen):
    mean: float
    sd: NonNegativeFloat


class Group(Frozen):
    """Healthy people in one condition.

    `curves` is by variable, or for EMG by "emg_" and the muscle. `spatiotemporal` is by column of
    strides.csv. `speed` is their mean speed / sqrt(g × leg length), and `speeds` the range of it.
    What an imported file does not state is None.
    """

    label: Text = ""
    kind: Kind = "walking"
    people: int | None = None
    speed: PositiveFloat | None = None
    speeds: Span | None = None
    ages_years: Span | None = None
    leg_lengths_m: Span | None = None
    curves: dict[str, Curve] = Field(min_length=1)
    spatiotemporal: dict[str, Spread] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _knows_its_variables(self) -> Self:
        if unknown := [n for n in self.curves if n not in VARIABLES and not n.startswith("emg_")]:
            raise ValueError(f"it has unknown variables, such as {unknown[0]}")
        return self

    def covers(self, speed: float | None) -> bool:
        """Say whether it holds at a dimensionless speed. If it states none, it holds at any."""
        if self.speed is None or speed is None:
            return self.speed is None
        least, most = (share * self.speed for share in _MARGIN_SHARES)
        return abs(speed - self.speed) <= min(max(_MARGIN, least), most)

    def describe(self) -> str:
        """Return "12 people aged 21 to 60 walking at a dimensionless speed of 0.42"."""
        who = f"{self.people} people" if self.people else "people"
        if self.ages_years:
            who += " aged {:.0f} to {:.0f}".format(*self.ages_years)
        if self.speed is None:
            return f"{who} {self.kind} at a speed that is not stated"
        speed = f"{self.speed:.2f}" + (
            " ({:.2f} to {:.2f})".format(*self.speeds) if self.speeds else ""
        )
        return f"{who} {self.kind} at a dimensionless speed of {speed}"


class OwnNorms(Frozen):
    """`cautions` are sentences that whoever reads the bands should know.

    `recordings` are short checksums of the trials that were used, in sorted order. They say nothing
    to anyone who does not hold the recording itself.
    """

    format: Literal["gaitdash norms"] = "gaitdash norms"
    version: int = 1
    name: Text
    groups: tuple[Group, ...] = Field(min_length=1)
    simulated: bool = False
    cautions: tuple[Text, ...] = ()
    recordings: tuple[str, ...] = ()

    def group_for(self, kind: str, speed: float | None) -> Group | None:
        """Return the group nearest in dimensionless speed, or None if none covers it."""
        covering = (group for group in self.groups if group.kind == kind and group.covers(speed))
        return min(covering, key=lambda g: abs((g.speed or math.inf) - (speed or 0)), default=None)

    def source(self, group: Group) -> str:
        """Name a group for a caption."""
        return f"the lab's {'simulated ' * self.simulated}norms “{self.name}”: {group.describe()}"

    def describe(self) -> list[str]:
        """Return a sentence for each group."""
        return [
            capitalised(
                f"{group.label}: " * bool(group.label)
                + "simulated, " * self.simulated
                + f"{group.describe()}, with {counted(len(group.curves), 'curve')}."
            )
            for group in self.groups
        ]

    def took_part(self, gait: AnyGait) -> bool:
        """Say whether one of these trials is among those that the norms were frozen from."""
        return any(checksum(own) in self.recordings for own in gait.gaits if self.recordings)

    def to_bytes(self) -> bytes:
        return self.model_dump_json().encode() + b"\n"


def checksum(gait: Gait) -> str:
    """Return a mark of the recording that no edit of its events, axes or body measures changes."""
    body = gait.trial.lower_body
    if "left_asis" in body.tracks and "right_asis" in body.tracks:
        apart_m = body.tracks["left_asis"].values - body.tracks["right_asis"].values
        values = 1e5 * np.linalg.norm(np.asarray(apart_m, dtype=float), axis=1)
    elif body.outputs:
        values = 1e2 * body.outputs[min(body.outputs)].values
    else:
        return ""
    seen = np.round(values[np.isfinite(values)][:20]).astype("<i8")
    return hashlib.sha256(seen.tobytes()).hexdigest()[:10]
