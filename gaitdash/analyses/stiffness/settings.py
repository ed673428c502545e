"""The settings of the stiffness analysis, and its methods paragraph."""

from pydantic import Field

from gaitdash.stats.dependence import DependenceSettings

SOURCES = (
    "Selvitella AM, Foster KL (2023). On the variability and dependence of human leg stiffness "
    "across strides during running and some consequences for the analysis of locomotion data. "
    "Royal Society Open Science 10, 230597. doi:10.1098/rsos.230597",
    "Burns GT, Zernicke RF (2021). A simple computational method to estimate stance velocity in "
    "running. Journal of Experimental Biology.",
)


class StiffnessSettings(DependenceSettings):
    horizontal_cutoff_hz: float = Field(
        default=30.0,
        ge=5,
        le=500,
        title="Filter for horizontal force (Hz)",
        description="Low-pass applied before the measured braking and propulsive peaks are read.",
    )
    correct_horizontal_force: bool = Field(
        default=False,
        title="Correct the modelled horizontal force for speed",
        description="Burns and Zernicke's correction. On simulated runners it widens the bias.",
    )


def method(settings: StiffnessSettings) -> str:
    correction = "with" if settings.correct_horizontal_force else "without"
    return (
        "Each running step was modelled as a mass on a linear spring. With markers and force, "
        "leg stiffness was the vertical force at the lowest point of the pelvis centre over the "
        "leg's compression, or the slope of force on compression; the two variants of Selvitella "
        "and Foster (2023) add body weight to the force. With force alone, vertical displacement "
        "came from integrating it twice; with timing alone, from a sine-wave force. Stance speed, "
        f"impact angle and peak horizontal force follow Burns and Zernicke (2021), {correction} "
        "their speed correction; measured horizontal force was low-passed at "
        f"{settings.horizontal_cutoff_hz:g} Hz. Dependence between steps was tested by Ljung-Box "
        f"at the {settings.alpha:g} level, after removing each side's mean: over two lags for the "
        f"finding, and up to lag {settings.max_lag} (at most half the series) for the chart. "
        "Intervals come from a bias-corrected first-order "
        "autoregressive fit. Outliers were flagged by Grubbs's test and kept."
    )
