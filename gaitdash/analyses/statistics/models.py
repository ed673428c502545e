"""Mixed models of every step (Selvitella & Foster 2023), and the slopes behind their sentences.

The models take a participant's steps as independent evidence, and so reject far too often. Their
table is the paper's. The sentences rest on one slope per participant.
"""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from gaitdash.analyses.statistics.columns import SPEED
from gaitdash.analyses.statistics.outcome import (
    Claim,
    Outcome,
    Plot,
    Row,
    Verdicts,
    attempt,
    estimate_row,
    line_through_means,
    slope_text,
)
from gaitdash.analyses.statistics.study import Sample, Study
from gaitdash.errors import NotAvailable
from gaitdash.recording.measures import Measure
from gaitdash.stats import mixed
from gaitdash.stats.dependence import Estimate
from gaitdash.stats.dependence.correlation import varies
from gaitdash.stats.participants import MIN_SLOPES, common_slope, own_slopes
from gaitdash.stats.relations import correlation
from gaitdash.stats.wording import p_text
from gaitdash.wording import counted, listed

_OTHER_SPEED = 1.08
_STRICTER_ALONE = 50
"""A trend at one speed that the whole study does not show must be this many times less likely."""


@dataclass(frozen=True, eq=False)
class Part:
    """The steps of one model, its terms, and a claim for each. `family` counts the set speeds."""

    name: str
    rows: pd.DataFrame
    terms: list[str]
    claims: tuple[Claim, ...]
    without_speed: int
    family: int


def parts_of(sample: Sample) -> list[Part]:
    """Test the participants' slopes: over all speeds, then at each set speed by itself."""
    rows = sample.rows.join(sample.trials[["participant", "speed_m_s", "speed_level"]], "index")
    rows = rows.rename(columns={"count": sample.counter})
    pooled = _part(sample, "pooled", rows)
    by_level = dict(list(rows.groupby("speed_level")))
    overall = next((claim.p for claim in pooled.claims if claim.name == sample.counter), math.nan)
    return [pooled] + [
        _part(sample, name, by_level[name], len(by_level), overall)
        for name in sorted(by_level, key=float)
        if len(by_level) > 1
    ]


def _part(
    sample: Sample, name: str, rows: pd.DataFrame, family: int = 1, overall: float = math.nan
) -> Part:
    counter = sample.counter
    terms = [counter] if varies(rows[counter].to_numpy()) else []
    known = rows
    if (
        name == "pooled"
        and sample.measure.column != SPEED.column
        and rows["speed_m_s"].max() > _OTHER_SPEED * rows["speed_m_s"].min()
    ):
        terms.append(SPEED.column)
        known = rows.dropna(subset=terms)
    claims = []
    for term in reversed(terms):
        row = _speed_row(known) if term == SPEED.column else _trend_row(known, counter)
        p = _at_one_speed(row["p"], family, overall) if family > 1 else row["p"]
        claims.append(Claim(term, p, {"model": name, "term": term, **row}))
    return Part(name, known, terms, tuple(claims), len(rows) - len(known), family)


def mixed_models(study: Study, sample: Sample) -> list[Outcome]:
    """Model every step on its number and the speed; then each set speed by itself."""
    return [
        attempt(
            "mixed",
            f"Mixed model at {part.name} m/s" if part.family > 1 else "Mixed model, all speeds",
            partial(_mixed_model, sample, study.settings.alpha, part),
        )
        for part in (parts_of(sample) if sample.counter else ())
    ]


def _mixed_model(sample: Sample, alpha: float, part: Part, out: Outcome) -> Outcome:
    measure, counter, rows, claims = sample.measure, sample.counter, part.rows, part.claims
    if not part.terms:
        raise NotAvailable(f"Neither the {counter} number nor the speed varies.")
    model = mixed.fit(rows["y"], rows[part.terms], rows["participant"])
    many = 10 if rows[counter].max() >= 20 else 1

    def words(verdicts: Verdicts) -> tuple[str, str]:
        parts, smaller = [], []
        for claim in claims:
            verdict = replace(verdicts[claim.name], tests=part.family)
            lead, per, size = "Through a trial", counted(many, counter).removeprefix("1 "), many
            if claim.name == SPEED.column:
                between = " between participants" * (claim.row["level"] == "between")
                lead, per, size = f"With speed{between}", "m/s", 1
            if math.isnan(slope := claim.row["estimate"]):
                parts.append(f"{lead}, there are too few {counter}s of one leg for a slope.")
            else:
                parts.append(f"{lead}, it {slope_text(measure, slope * size, per, verdict)}.")
            own = model.estimate(claim.name).p
            if own < alpha and not verdict.p <= max(own, 0.001):
                smaller.append(f"{p_text(own)} for {'speed' if per == 'm/s' else 'the trend'}")
        detail = "The test counts each participant once."
        if smaller:
            detail += (
                f" The mixed model's smaller {listed(smaller)} comes from counting every "
                f"{counter} as independent evidence."
            )
        detail += (
            f" The line is the mixed model's, which explains {model.r_squared:.1%} of the "
            f"variance of {model.n:,} {counter}s; {model.icc:.0%} of the rest lies between the "
            f"{model.participants} participants."
        )
        if part.without_speed:
            detail += f" Left out for lack of a speed: {counted(part.without_speed, counter)}."
        return " ".join(parts), detail

    tables = {
        "mixed_models": [{"model": part.name, **row} for row in coefficient_rows(model)],
        "participant_slopes": [claim.row for claim in claims],
    }
    plot = _model_plot(model, rows, part.terms, measure)
    return replace(out, rows=tables, plot=plot, claims=claims, words=words)


def _at_one_speed(p: float, speeds: int, overall: float) -> float:
    """Correct for the speeds, so that they add next to no false alarms to the overall test's."""
    corrected = p * speeds
    return float(
        np.minimum(np.fmin(np.maximum(corrected, overall), _STRICTER_ALONE * corrected), 1)
    )


def _trend_row(rows: pd.DataFrame, counter: str) -> Row:
    """Each leg of each trial has its own level, so that only change within it counts."""
    sides, names = pd.factorize(rows["side"], use_na_sentinel=False)
    legs = rows["index"].to_numpy() * len(names) + sides
    slopes = own_slopes(rows[counter], rows["y"], rows["participant"], legs)
    return _slope_row(common_slope(slopes), "within", len(slopes))


def _speed_row(rows: pd.DataFrame) -> Row:
    """Where too few participants moved at several speeds, each is one point of a regression."""
    _, first, trial = np.unique(rows["index"], return_index=True, return_inverse=True)
    who = pd.factorize(rows["participant"].to_numpy()[first])[0]
    speed, y = (
        rows[SPEED.column].to_numpy()[first],
        np.bincount(trial, rows["y"]) / np.bincount(trial),
    )
    own = who == np.arange(who.max() + 1)[:, None]
    fastest, slowest = np.where(own, speed, 0).max(axis=1), np.where(own, speed, np.inf).min(axis=1)
    several = (fastest > _OTHER_SPEED * slowest)[who]
    slopes = own_slopes(speed[several], y[several], who[several])
    means = own @ speed / own.sum(axis=1), own @ y / own.sum(axis=1)
    if len(slopes) < MIN_SLOPES:
        with suppress(NotAvailable):
            return _slope_row(correlation(*means).slope, "between", len(own))
    if len(slopes):
        return _slope_row(common_slope(slopes), "within", len(slopes))
    return _slope_row(common_slope(own_slopes(*means, np.zeros(len(own)))), "between", len(own))


def _slope_row(slope: Estimate, level: str, participants: int) -> Row:
    return {**estimate_row(slope), "level": level, "participants": participants}


def coefficient_rows(model: mixed.Fit) -> list[Row]:
    shared = {
        "n": model.n,
        "participants": model.participants,
        "r_squared": model.r_squared,
        "sd_between": model.sd_between,
        "sd_within": model.sd_within,
        "icc": model.icc,
    }
    return [{"term": term, **estimate_row(model.estimate(term)), **shared} for term in model.terms]


def _model_plot(model: mixed.Fit, rows: pd.DataFrame, terms: list[str], y: Measure) -> Plot:
    """Show trial means against speed, or the mean of each step with people's offsets removed."""
    x, slope = terms[-1], model.coefficients[-1]
    fitted = model.coefficients[0] + rows[terms].to_numpy() @ model.coefficients[1:]
    line = line_through_means(rows[x], fitted, slope)
    if x == SPEED.column:
        points = rows.groupby(["index", "participant"], as_index=False)[[x, "y"]].mean()
        return Plot(SPEED, y, points.rename(columns={x: "x"}).assign(group=""), line)
    offsets = (rows["y"] - fitted).groupby(rows["participant"]).transform("mean")
    points = (rows["y"] - offsets).groupby(rows[x].rename("x")).mean().reset_index()
    points = points.assign(group="", participant="")
    return Plot(
        Measure(x, f"{x.capitalize()} (mean across participants)", digits=0), y, points, line
    )
