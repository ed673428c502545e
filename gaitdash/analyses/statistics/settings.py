"""The settings of the study statistics, and their methods paragraph."""

from typing import Literal

from pydantic import Field

from gaitdash.recording.frozen import Frozen


class StatisticsSettings(Frozen):
    measures: tuple[str, ...] = Field(
        default=(),
        title="Measures",
        description="Column names to test, 'main' (the default) or 'all'. For EMG: fwhm_pct, "
        "main_peak_fwhm_pct or coa_pct; a synergy or muscle; or both, as in synergy_2_fwhm_pct.",
    )
    gait: Literal["all", "walking", "running"] = Field(
        default="all", title="Gait", description="Use only the trials of one gait."
    )
    conditions: tuple[str, ...] = Field(
        default=(), title="Conditions", description="Use only the trials of these conditions."
    )
    alpha: float = Field(
        default=0.05,
        gt=0,
        lt=0.5,
        title="Significance level",
        description="For every test of the study.",
    )


def method(settings: StatisticsSettings) -> str:
    return (
        "Steps and strides entered linear mixed models with a random intercept per participant, "
        "fitted by REML, with Satterthwaite's degrees of freedom. Since steps are not "
        "independent, statements on a trend or on speed rest on a t-test of one slope per "
        "participant, and those on dependence on Ljung-Box tests over two lags, combined by "
        "the truncated product. Every other test used means per "
        "participant and condition: Pearson or repeated-measures correlation; Welch's or the "
        "paired t-test; one-way or repeated-measures ANOVA (Greenhouse-Geisser); Kruskal-Wallis "
        "or Friedman with Dunn's pairwise tests; and linear against quadratic fits by BIC. Within "
        "each family of tests of a measure, p-values were adjusted by Benjamini and Hochberg's "
        "method, or by Bonferroni's for rank and Ljung-Box tests, and findings rest on the "
        "adjusted values. Where a model assumes that participants change alike, or groups spread "
        "alike, a finding also had to pass a jackknife over participants, or Welch's ANOVA. "
        "Burst width (FWHM) and centre of activity were measured in each stride, for single "
        "muscles and for synergies matched across sessions, with walking and running apart; their "
        "comparisons, correlations and curves were corrected over all synergies and muscles. "
        "Circular measures were unwrapped about their mean. The significance level was "
        f"{settings.alpha:g}."
    )
