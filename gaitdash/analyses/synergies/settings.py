"""The settings of the muscle synergy analysis."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, field_validator

from gaitdash.analyses.conditions.sorting import SPEED_RANGE_PCT
from gaitdash.recording.frozen import Frozen

SignalKind = Literal["raw", "rectified", "envelope"]
Rule = Literal["linear_fit", "pca", "vaf"]

MAX_SYNERGIES = 16
MIN_MUSCLES = 4
"""With fewer, the curve of fit has too few points for any rule to choose from."""


def _split_names(value: object) -> object:
    if isinstance(value, str):
        return tuple(name.strip() for name in value.split(",") if name.strip())
    return value


Names = Annotated[tuple[str, ...], BeforeValidator(_split_names)]
"""A list of names, which may be given as one text with commas."""


class EnvelopeSettings(Frozen):
    """From a recorded channel to scaled cycles. Results compare only where these are equal."""

    signal: Literal["auto", "raw", "rectified", "envelope"] = Field(
        default="auto",
        title="EMG input",
        description="What the channels hold. A rectified signal is only low-passed, and an "
        "envelope is not filtered.",
    )
    highpass_hz: float = Field(
        default=20, ge=1, le=500, title="High-pass (Hz)", description="Removes movement artefact."
    )
    mains: Literal["auto", "50", "60", "off"] = Field(
        default="auto",
        title="Mains frequency (Hz)",
        description="This frequency and its harmonics are notched out.",
    )
    notch_width_hz: float = Field(
        default=1, ge=0.2, le=10, title="Notch width (Hz)", description="Full width of each notch."
    )
    rectifier: Literal["analytic", "absolute"] = Field(
        default="analytic",
        title="Rectifier",
        description="The modulus of the analytic signal, or the absolute value.",
    )
    lowpass_hz: float = Field(
        default=10, ge=1, le=100, title="Low-pass (Hz)", description="Smooths the envelope."
    )
    filter_order: int = Field(
        default=2,
        ge=1,
        le=8,
        title="Filter order",
        description="Of the high-pass and low-pass, each run forward and backward.",
    )
    points: int = Field(
        default=200,
        ge=50,
        le=1000,
        title="Points per stride",
        description="Each stride is resampled to this many points.",
    )
    time_base: Literal["stride", "phases"] = Field(
        default="stride",
        title="Time base",
        description="Resample the stride as a whole, or stance and swing to half the points each.",
    )
    scaling: Literal["mean", "maximum", "range", "none"] = Field(
        default="mean",
        title="Scale each muscle to its",
        description="With range, the minimum is removed before scaling to the maximum.",
    )

    @field_validator("mains", mode="before")
    @classmethod
    def _number_as_text(cls, value: object) -> object:
        return f"{value:g}" if isinstance(value, int | float) else value


class SynergySettings(EnvelopeSettings):
    n_synergies: int | None = Field(
        default=None,
        ge=1,
        le=MAX_SYNERGIES,
        title="Number of synergies",
        description="Fixes the number. Leave it empty to let the rule choose.",
    )
    rule: Rule = Field(
        default="linear_fit",
        title="Rule for the number",
        description="Best linear fit, principal components, or a threshold on the variance "
        "accounted for (VAF).",
    )
    linear_fit_error: float = Field(
        default=1e-4,
        gt=0,
        le=0.1,
        title="Best linear fit: error",
        description="The curve counts as straight once a line fits with this mean squared error.",
    )
    linear_fit_on: Literal["reconstruction_accuracy", "vaf", "r2_about_mean"] = Field(
        default="reconstruction_accuracy",
        title="Best linear fit: curve",
        description="The measure of fit whose curve is tested.",
    )
    pca_variance: float = Field(
        default=0.8,
        gt=0,
        lt=1,
        title="Principal components: variance",
        description="The share of the centred variance that the components must explain.",
    )
    vaf_threshold: float = Field(
        default=0.9,
        gt=0,
        lt=1,
        title="VAF threshold",
        description="The share of the uncentred variance that the synergies must account for.",
    )
    max_synergies: int = Field(
        default=10,
        ge=3,
        le=MAX_SYNERGIES,
        title="Most synergies to try",
        description="The curve of fit ends here, or one below the number of muscles.",
    )
    pca_reduction: bool = Field(
        default=False,
        title="Reduce the rank first",
        description="Factorise the envelopes as rebuilt from that many principal components.",
    )
    muscles: Names = Field(
        default=(),
        title="Only these muscles",
        description="Muscle names or channel labels. Empty uses all.",
    )
    leave_out: Names = Field(
        default=(), title="Muscles left out", description="Muscle names or channel labels."
    )
    artefact_ratio: float = Field(
        default=4,
        gt=1,
        title="Artefact ratio",
        description="A peak is an artefact above this multiple of the muscle's median peak.",
    )
    mask_artefacts: bool = Field(
        default=True,
        title="Treat artefacts as missing",
        description="Otherwise they are flagged and stay in the factorisation.",
    )
    min_strides: int = Field(
        default=3,
        ge=1,
        title="Fewest strides",
        description="Per side, over all the trials that are combined.",
    )
    pooling: Literal["auto", "gait", "off"] = Field(
        default="auto",
        title="Combine trials",
        description="Automatic combines the trials of a condition. Gait combines all short trials "
        "of one gait, whatever their condition and speed. Off keeps every trial apart.",
    )
    pool_below_strides: int = Field(
        default=10,
        ge=2,
        title="A trial is short below (strides)",
        description="Strides per side. In the exported tables, a longer trial stands alone.",
    )
    pool_speed_pct: float = Field(
        default=SPEED_RANGE_PCT,
        gt=0,
        le=1000,
        title="Speed range of combined trials (%)",
        description="Without a condition, the slowest trial is within this of the fastest, "
        "or of 1 m/s if that is more.",
    )
    starts: int = Field(
        default=12,
        ge=1,
        le=500,
        title="Random starts",
        description="The factorisation keeps the best of these.",
    )
    bootstrap: int = Field(
        default=200,
        ge=0,
        le=5000,
        title="Bootstrap resamples",
        description="For the 95% intervals of the weights. Zero gives none, and no range for the "
        "number of synergies.",
    )
    seed: int = Field(
        default=0, ge=0, title="Seed", description="The same seed gives the same result."
    )
