"""A study frozen whole, as a reference's file holds it: no names, dates or single features."""

from typing import Annotated, Self

import numpy as np
import pandas as pd
from pydantic import Field, NonNegativeInt, PositiveFloat, PositiveInt, model_validator

from gaitdash.analyses.features import FEATURES
from gaitdash.analyses.features.catalogue import N_SYNERGIES
from gaitdash.analyses.maturity.components import COMPONENTS, Components, Scaling
from gaitdash.analyses.maturity.settings import MOST_CLUSTERS, Pattern
from gaitdash.recording.frozen import Frozen
from gaitdash.wording import counted

Number = Annotated[float, Field(ge=-1e9, le=1e9)]
Text = Annotated[str, Field(max_length=300)]
_ROUNDING = 1e-3


class Sector(Frozen):
    """Correlation distance sees one angle, so a cluster is a sector that lasts until the next."""

    start_rad: float = Field(ge=-4, le=4)
    cluster: PositiveInt


class Visit(Frozen):
    """One session's strides of one gait. Only a child has an age, and `person` is a mere count."""

    person: NonNegativeInt
    gait: Pattern
    adult: bool
    age_years: float | None = Field(ge=0, le=150)
    distance: float | None = Field(ge=0, le=2)


class FrozenStudy(Frozen):
    """`centres`, `means` and `sds` make the z-scores of `features`, and `vectors` their scores.

    `names` are the clusters', and `doubt` completes "the clusters ..." or is empty. `adults` holds
    the mean direction of the adults' strides, and `unranked` is as for a `StudyMap`. `strides`
    is a sample to draw: a place in `visits`, a cluster and three scores. Strides that lie further
    off the map than `misfit_limit` are unlike the study's.
    """

    features: tuple[str, ...] = Field(min_length=len(COMPONENTS) + 1)
    centres: tuple[Number, ...]
    means: tuple[Number, ...]
    sds: tuple[Annotated[float, Field(ge=1e-9, le=1e9)], ...]
    vectors: tuple[tuple[Number, Number, Number], ...]
    variances: tuple[PositiveFloat, PositiveFloat, PositiveFloat]
    template: dict[str, tuple[Number, ...]]
    names: tuple[Text, ...] = Field(min_length=1, max_length=MOST_CLUSTERS)
    doubt: Text
    sectors: tuple[Sector, ...] = Field(min_length=1)
    adults: dict[Pattern, tuple[Number, Number]]
    unranked: dict[Pattern, Text]
    visits: tuple[Visit, ...] = Field(min_length=1)
    strides: tuple[tuple[NonNegativeInt, PositiveInt, Number, Number, Number], ...] = Field(
        min_length=1
    )
    misfit_limit: PositiveFloat
    marker_sets: tuple[Text, ...]
    surfaces: tuple[Text, ...]
    simulated: bool

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if unknown := set(self.features) - set(FEATURES):
            raise ValueError(f"it has unknown features, such as {min(unknown)}")
        rows = (self.features, self.centres, self.means, self.sds, self.vectors)
        if {len(row) for row in rows} != {len(set(self.features))}:
            raise ValueError("its figures do not match its features")
        vectors, starts = np.array(self.vectors), [sector.start_rad for sector in self.sectors]
        clusters = {sector.cluster for sector in self.sectors} | {row[1] for row in self.strides}
        grown = {visit.gait for visit in self.visits if visit.adult and visit.distance is not None}
        for fault, is_so in {
            "its axes are not square to each other": (
                np.abs(vectors.T @ vectors - np.eye(len(COMPONENTS))).max() > _ROUNDING
            ),
            f"its template does not have {N_SYNERGIES} synergies": any(
                len(weights) != N_SYNERGIES for weights in self.template.values()
            ),
            "its clusters do not match their names": clusters != set(range(1, len(self.names) + 1)),
            "its sectors are out of order": starts != sorted(starts),
            "a stride is of no visit": max(row[0] for row in self.strides) >= len(self.visits),
            "its adults are missing or off the map": (
                not set(self.ranked) <= self.adults.keys() & grown
                or any(np.hypot(*mean) > 1 + _ROUNDING for mean in self.adults.values())
            ),
        }.items():
            if is_so:
                raise ValueError(fault)
        return self

    @property
    def scaling(self) -> Scaling:
        return Scaling(self.features, *map(np.array, (self.centres, self.means, self.sds)))

    @property
    def components(self) -> Components:
        return Components(self.features, np.array(self.vectors), np.array(self.variances))

    @property
    def ranked(self) -> tuple[Pattern, ...]:
        """The gait patterns in which distance to adults means something."""
        return tuple(pattern for pattern, reason in self.unranked.items() if not reason)

    def visit_table(self) -> pd.DataFrame:
        table = pd.DataFrame([visit.model_dump() for visit in self.visits])
        return table.astype({"age_years": float, "distance": float})

    def stride_table(self) -> pd.DataFrame:
        table = pd.DataFrame(self.strides, columns=["visit", "cluster", *COMPONENTS])
        return table.join(self.visit_table(), on="visit")

    def describe(self) -> str:
        visits = self.visit_table()
        adults = visits.loc[visits["adult"], "person"].nunique()
        people = counted(visits["person"].nunique(), f"{'simulated ' * self.simulated}participant")
        who = counted(adults, "adult")
        if len(young := visits.dropna(subset="age_years")):
            who += f" and {children(young)}"
        clusters = counted(len(self.names), "cluster")
        return f"{people} ({who}), {clusters}, {len(self.features)} features"


def children(visits: pd.DataFrame) -> str:
    """Return "2 children aged 4 to 5.5" for these rows of `visit_table`."""
    count, ages = visits["person"].nunique(), visits["age_years"]
    span = " to ".join(dict.fromkeys(f"{age:g}" for age in (ages.min(), ages.max())))
    return f"{count:,} child{'ren' * (count > 1)} aged {span}"
