"""What the user can choose about a maturity map."""

from pathlib import Path
from typing import Literal

from pydantic import Field

from gaitdash.analyses.features.feature import FeatureSet
from gaitdash.recording.frozen import Frozen

Pattern = Literal["walking", "running"]
PATTERNS: tuple[Pattern, ...] = ("walking", "running")
MOST_CLUSTERS = 10
UNEVEN_RATIO = 10

FEATURE_SETS: dict[str, str] = {
    "all": "All",
    "S2.1": "Table S2.1",
    "S4.1": "Table S4.1",
    "size_free": "Size-free",
}


class MaturitySettings(Frozen):
    mode: Literal["auto", "reference"] = Field(
        default="auto",
        title="Kind of map",
        description="Auto maps two or more participants as a study, and places one on the "
        "reference's map. Reference does the latter for everyone.",
    )
    reference: Path | None = Field(
        default=None,
        title="Reference",
        description="A lab's frozen reference. Without one, a study's own adults or else the "
        "built-in adults give the adult range. One that holds a whole study also gives one "
        "patient a cluster and a distance to adults.",
    )
    compare_with: Literal["auto", "walking", "running"] = Field(
        default="auto",
        title="Compare with adults'",
        description="Auto follows the instructed condition; without one, the stride's cluster, "
        "or for one patient the nearer reference.",
    )
    features: FeatureSet = Field(
        default="all",
        title="Features",
        description="All, the thesis's table S2.1 (with forces) or S4.1 (with trunk and EMG), or "
        "only those that do not depend on body size.",
    )
    clusters: int | None = Field(
        default=None,
        ge=1,
        le=MOST_CLUSTERS,
        title="Number of clusters",
        description="Empty takes the number with the best Calinski-Harabasz index, or one where "
        "those clusters are not distinct.",
    )
    weighting: Literal["auto", "strides", "sessions"] = Field(
        default="auto",
        title="Equal say in a study's axes for",
        description="The thesis weighs all strides alike. Auto does too, unless one session has "
        f"over {UNEVEN_RATIO} times the strides of another and would drown it.",
    )
    rerun: bool = Field(
        default=False,
        title="Rerun on the strong features",
        description="Map a study again with only the features that load above the threshold.",
    )
    loading_threshold: float = Field(
        default=0.6,
        gt=0,
        lt=1,
        title="Loading threshold of the rerun",
        description="A feature stays if its loading on any of the three components is larger.",
    )
    complete_pct: float = Field(
        default=90,
        ge=50,
        le=100,
        title="Strides to keep (%)",
        description="The features with most gaps are left out until this share of strides has "
        "all the rest.",
    )
    range_pct: float = Field(
        default=95,
        ge=50,
        le=99.9,
        title="Adult range (%)",
        description="The share of a new adult's strides that the range is meant to hold.",
    )
    adult_group: str = Field(
        default="adult",
        title="Group of the adults",
        description="The value of the study table's group column that marks adults.",
    )
    adult_age_years: float = Field(
        default=18,
        gt=0,
        title="Adult from (years)",
        description="Marks the adults where nobody is in that group.",
    )


def method(settings: MaturitySettings) -> str:
    clusters = settings.clusters or "the number of"
    chosen = "" if settings.clusters else " with the best Calinski-Harabasz index"
    single = (
        ""
        if settings.clusters
        else (
            " One cluster was kept unless, with participants as the unit, the clusters followed "
            "gait, age, group, speed, condition or recording set-up, or lay further apart than "
            "cuts through one normal cloud."
        )
    )
    rerun = (
        f" The map was then made again from the features with a loading above "
        f"{settings.loading_threshold:g}."
    )
    frozen = (
        " Where the reference held a whole study, they were placed on that study's map by least "
        "squares, with its z-scores, and took its clusters and its distance to adults."
    ) * (settings.reference is not None)
    weighed = {
        "auto": f" Where sessions differed over {UNEVEN_RATIO}-fold in strides, each weighed the "
        "same in the z-scores and components.",
        "sessions": " Each session weighed the same in the z-scores and components.",
        "strides": "",
    }[settings.weighting]
    return (
        f"Stride features (set: {FEATURE_SETS[settings.features]}) were z-scored, circular ones "
        "about their circular mean; those that the data lacks were left out. In a study, three "
        "principal components were clustered by average linkage on correlation distance, and the "
        f"tree was cut into {clusters} clusters{chosen}.{single}{weighed}"
        f"{rerun * settings.rerun} A stride's "
        "distance to adults is its mean correlation distance to the adults' walking or running "
        "strides (Bach 2023). One patient's strides were instead placed on a frozen map of "
        f"adults.{frozen} "
        "For the adult range, each leg's size-free features were compared with adults' at the same "
        "dimensionless speed, by a quadratic in that speed. A stride was outside the range if its "
        "root mean square z-score (deviation), its largest z-score, or its largest difference from "
        f"the other leg passed limits that are meant to hold {settings.range_pct:g}% of healthy "
        "strides, and a leg if most of its strides were. The limits of the built-in walking "
        "reference come from other labs' walkers, each lab left out in turn, and those of other "
        "references from their adults. There is no verdict at speeds that a reference does not "
        "cover. A reference that is not matched to speed limits only the deviation. Neither the "
        "map nor the range has been validated on real toddlers."
    )
