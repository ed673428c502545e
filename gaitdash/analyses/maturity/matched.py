"""The part of a reference that says what adults do at each speed, as its file holds it."""

from typing import Self

from pydantic import (
    Field,
    FiniteFloat,
    NonNegativeFloat,
    NonNegativeInt,
    PositiveFloat,
    model_validator,
)

from gaitdash.analyses.features import FEATURES
from gaitdash.recording.frozen import Frozen


class Trend(Frozen):
    """One feature against the dimensionless speed.

    `curve` is its value, slope and curvature at the usual speed. `sd` is the scatter of healthy
    strides about that curve, and `legs_sd` their scatter about the other leg's mean. Where it is
    not `calibrated`, only the difference between the legs is judged. `map_sd` scales a feature
    that is on the map.
    """

    curve: tuple[FiniteFloat, FiniteFloat, FiniteFloat]
    sd: PositiveFloat
    legs_sd: PositiveFloat | None = None
    calibrated: bool = True
    map_sd: PositiveFloat | None = None


class Scatter(Frozen):
    """The mean and SD of the logarithm of 1 plus a score, among left-out healthy strides."""

    mean: FiniteFloat
    sd: NonNegativeFloat


Scatters = tuple[Scatter, Scatter, Scatter]


class Matched(Frozen):
    """Speeds are dimensionless: the root of the Froude number.

    `speeds` are those that it covers, and `shared_speeds` those that two or more people reach.
    `scatters` are those of the deviation, the furthest feature and the largest difference between
    the legs. `other_labs` counts the labs on whose walkers they were measured. `people` are the
    places on the map of those who made it.
    """

    trends: dict[str, Trend]
    usual_speed: PositiveFloat
    speeds: tuple[PositiveFloat, PositiveFloat]
    shared_speeds: tuple[PositiveFloat, PositiveFloat]
    scatters: Scatters
    people: tuple[tuple[FiniteFloat, FiniteFloat, FiniteFloat], ...] = Field(min_length=1)
    other_labs: NonNegativeInt = 0

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if unknown := set(self.trends) - set(FEATURES):
            raise ValueError(f"it has unknown features, such as {min(unknown)}")
        if not self.speeds[0] <= self.usual_speed <= self.speeds[1]:
            raise ValueError("its speeds are not in order")
        return self

    @property
    def mapped(self) -> tuple[str, ...]:
        return tuple(name for name, trend in self.trends.items() if trend.map_sd)
