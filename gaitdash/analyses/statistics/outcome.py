"""One test of one measure: its sentence, its rows, and what its plot shows."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from gaitdash.errors import NotAvailable
from gaitdash.recording.measures import Measure
from gaitdash.stats.dependence import Estimate
from gaitdash.stats.groups import Test, benjamini_hochberg
from gaitdash.stats.wording import amount, p_text

Family = Literal["dependence", "mixed", "correlation", "groups", "curves", "two_way", "agreement"]
Row = dict[str, Any]

NOT_TESTED = "Not tested. "
ALL_ALIKE = "assumes that everyone changes alike"


@dataclass(frozen=True, eq=False)
class Plot:
    """`points` has `x`, `y`, `group` and `participant`; `lines` has `x`, `y` and `group`.

    Values are in the units of the measures. Where `x` is a string, it names categories.
    """

    x: Measure | str
    y: Measure
    points: pd.DataFrame
    lines: pd.DataFrame | None = None


@dataclass(frozen=True, eq=False)
class Claim:
    """Something that a sentence may call clear, and the p-value of a test that holds its level.

    Claims that share a `family` are corrected together; without one, a claim joins only the same
    claim about other measures. Its `row` gets the result as `p_finding`. NaN is no test.
    """

    name: str
    p: float
    row: Row
    family: str = ""


@dataclass(frozen=True)
class Verdict:
    """A claim's p-value after correcting for the number of `tests` in its family."""

    p: float
    clear: bool
    tests: int = 1

    def __str__(self) -> str:
        return "corrected " * (self.tests > 1) + p_text(self.p)


Verdicts = Mapping[str, Verdict]


@dataclass(frozen=True, eq=False)
class Outcome:
    """`rows` maps the name of an exported table to this test's rows; a refusal has none.

    A test gives its `claims` and `words`. Once the claims are corrected, `words` writes the
    `sentence` from their `verdicts`, and the `detail` that is shown in small print below it.
    """

    family: Family
    title: str
    sentence: str
    rows: Mapping[str, list[Row]] = field(default_factory=dict)
    plot: Plot | None = None
    detail: str = ""
    claims: tuple[Claim, ...] = ()
    words: Callable[[Verdicts], tuple[str, str]] | None = None
    verdicts: Verdicts = field(default_factory=dict)

    @property
    def tested(self) -> bool:
        return bool(self.rows) and not self.sentence.startswith(NOT_TESTED)


def corrected(outcomes: Iterable[Outcome], alpha: float) -> dict[Claim, Verdict]:
    """Correct each family of claims by Benjamini and Hochberg's method."""
    families = defaultdict(list)
    for outcome in outcomes:
        for claim in outcome.claims:
            families[claim.family or (outcome.title, claim.name)].append(claim)
    found = {}
    for claims in families.values():
        adjusted = benjamini_hochberg([claim.p for claim in claims])
        for claim, p in zip(claims, adjusted.tolist(), strict=True):
            found[claim] = Verdict(p, p < alpha, int(np.isfinite(adjusted).sum()))
    return found


def worded(outcome: Outcome, found: Mapping[Claim, Verdict], doubt: str = "") -> Outcome:
    """Write an outcome's sentence from the verdicts on its claims, and end it with `doubt`."""
    if not outcome.words:
        return outcome
    verdicts = {claim.name: found[claim] for claim in outcome.claims}
    for claim in outcome.claims:
        claim.row["p_finding"] = found[claim].p
    sentence, detail = (text.strip() for text in outcome.words(verdicts))
    return replace(
        outcome, sentence=sentence + doubt, detail=detail, claims=(), words=None, verdicts=verdicts
    )


def attempt(family: Family, title: str, work: Callable[[Outcome], Outcome]) -> Outcome:
    """Let `work` fill in an empty outcome, or say why it could not."""
    empty = Outcome(family, title, "")
    try:
        return work(empty)
    except NotAvailable as reason:
        return replace(empty, sentence=f"{NOT_TESTED}{reason}")


def line_through_means(x: ArrayLike, y: ArrayLike, slope: float) -> pd.DataFrame:
    """Return a plot's line of this slope, over the range of `x`."""
    x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    ends = np.array([x.min(), x.max()])
    return pd.DataFrame({"x": ends, "y": y.mean() + slope * (ends - x.mean()), "group": ""})


def estimate_row(estimate: Estimate) -> Row:
    return {
        "estimate": estimate.value,
        "se": estimate.se,
        "df": estimate.df,
        "p": estimate.p,
        "ci_low": estimate.low,
        "ci_high": estimate.high,
    }


def result_row(test: Test) -> Row:
    return {
        "test": test.name,
        **(estimate_row(test.estimate) if test.estimate else {}),
        "statistic": test.statistic,
        "df": test.df,
        "df_error": test.df_error,
        "p": test.p,
        "effect_name": test.effect_name,
        "effect_size": test.effect,
    }


def result_text(test: Test, verdict: Verdict) -> str:
    return f"{verdict}, {test.effect_name} {abs(test.effect):.2f}"


def slope_text(measure: Measure, slope: float, per: str, verdict: Verdict) -> str:
    """Return "rises by 0.28 kN/m per m/s (p = 0.003)", or that no change is clear."""
    if math.isnan(verdict.p):
        return f"has a slope of {amount(measure, slope)} per {per}, in too few people for a test"
    if not verdict.clear:
        return f"shows no clear change ({amount(measure, slope)} per {per}, {verdict})"
    way = "rises" if slope > 0 else "falls"
    return f"{way} by {amount(measure, abs(slope))} per {per} ({verdict})"


def why_unclear(claim: Claim, verdict: Verdict, alpha: float, flaw: str = "") -> str:
    """Explain, led by a space, a small p-value in the row of a claim that is not called clear.

    `flaw` is what the row's own test assumes, and the claim's does not.
    """
    if verdict.clear or not claim.row["p"] < alpha:
        return ""
    if claim.p < alpha:
        flaw = f"does not allow for the {verdict.tests} tests of this kind"
    return f" The uncorrected {p_text(claim.row['p'])} for {claim.name} {flaw}."


def mean_text(measure: Measure, value: float) -> str:
    return measure.text(in_cycle(measure, value))


def in_cycle(measure: Measure, value: float) -> float:
    """Bring a mean of unwrapped values back into the cycle."""
    return value % measure.period if measure.period else value


def too_few(levels: list[str], needed: int) -> str:
    """Return a sentence, led by a space, that names the levels left out; or nothing."""
    if not levels:
        return ""
    return f" Left out, with fewer than {needed} participants: {', '.join(levels)}."
