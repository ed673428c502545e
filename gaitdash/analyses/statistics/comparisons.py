"""Differences between groups and conditions. The design decides which test applies."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from gaitdash.analyses.statistics.outcome import (
    ALL_ALIKE,
    NOT_TESTED,
    Claim,
    Outcome,
    Plot,
    Row,
    Verdicts,
    attempt,
    in_cycle,
    mean_text,
    result_row,
    result_text,
    too_few,
    why_unclear,
)
from gaitdash.analyses.statistics.study import MAX_LEVELS, VISITS, WORDS, Sample, Study
from gaitdash.errors import NotAvailable
from gaitdash.recording.measures import Measure
from gaitdash.stats import groups, mixed
from gaitdash.stats.groups import Test
from gaitdash.stats.participants import jackknife_p
from gaitdash.stats.wording import p_text
from gaitdash.wording import counted

_MIN_REPEATED = 3


def _cells(sample: Sample, factor: str, by: tuple[str, ...] = ()) -> pd.DataFrame:
    """Return each participant's mean per level, as `x`, in the order of the levels."""
    cells = sample.means([factor, *by]).rename(columns={factor: "x"})
    if factor == "speed_level":
        cells = cells.sort_values("x", key=lambda x: x.astype(float), kind="stable")
        cells["x"] += " m/s"
    if factor == "visit":
        cells = cells.sort_values("x", kind="stable")
        cells["x"] = cells["x"].map("Visit {}".format)
    return cells


def _varying(study: Study, sample: Sample) -> dict[str, str]:
    """Return the factors that have several levels, without those that only rename another."""
    found: dict[str, str] = {}
    splits = set()
    for factor, label in study.factors.items():
        codes, levels = pd.factorize(sample.trials[factor])
        if len(levels) > 1 and (split := tuple(codes)) not in splits:
            found[factor] = label
            splits.add(split)
    return found


def comparisons(study: Study, sample: Sample) -> list[Outcome]:
    return [
        attempt(
            "groups", f"By {label}", partial(_compare, sample, factor, label, study.settings.alpha)
        )
        for factor, label in _varying(study, sample).items()
    ]


def _compare(sample: Sample, factor: str, label: str, alpha: float, out: Outcome) -> Outcome:
    cells, measure, once = _cells(sample, factor), sample.measure, 0
    returned = cells["participant"].duplicated(keep=False)
    if factor in VISITS and returned.any():
        # Whoever came once says nothing of change, and would pass for an effect of the visit.
        cells, once = cells[returned], int((~returned).sum())
    summary = cells.groupby("x", sort=False)["y"].agg(["count", "mean", "std"])
    levels = list(summary.index[summary["count"] > 1])
    alone = cells["participant"].nunique() == 1
    if (count := len(summary if alone else levels)) > MAX_LEVELS:
        raise NotAvailable(f"It has {count} levels, and at most {MAX_LEVELS} are compared.")
    rows: dict[str, list[Row]] = {"group_tests": []}
    rows["group_means"] = [
        {"factor": label, "level": x, "participants": n, "mean": in_cycle(measure, mean), "sd": sd}
        for x, n, mean, sd in summary.itertuples()
    ]
    shown = list(summary.index) if alone else levels
    means = ", ".join(f"{x}: {mean_text(measure, summary['mean'][x])}" for x in shown)
    plot = Plot(label.capitalize(), measure, cells[cells["x"].isin(shown)].assign(group=""))
    if alone:
        sentence = f"{NOT_TESTED}Only one participant has several {label}s. Their means: {means}."
        return replace(out, sentence=sentence, rows={"group_means": rows["group_means"]}, plot=plot)
    if len(levels) < 2:
        sizes = ", ".join(f"{level} has {n}" for level, n in summary["count"].head(6).items())
        raise NotAvailable(f"It needs two levels with at least 2 participants each; {sizes}.")
    test, p, ranks = _tests(plot.points, levels)
    key: Row = {"factor": label, "participants": plot.points["participant"].nunique()}
    claim = Claim(
        label, p, {**key, "levels": " | ".join(levels), **result_row(test)}, "group_tests"
    )
    rows["group_tests"] = [claim.row]
    if ranks:
        rows["rank_tests"] = [{**key, **result_row(ranks[0])}]
        rows["pairwise_tests"] = [
            {"factor": label, "first": levels[i], "second": levels[j], "p_adjusted": p}
            for (i, j), p in ranks[1].items()
        ]

    def words(verdicts: Verdicts) -> tuple[str, str]:
        verdict = verdicts[label]
        lead = "It differs" if verdict.clear else "No clear difference"
        sentence = f"{lead} by {label} ({test.name}, {result_text(test, verdict)})."
        if math.isnan(verdict.p):
            sentence = f"{NOT_TESTED}There are too few participants for {len(levels)} levels."
        flaw = "assumes one spread in every group" if ranks else ALL_ALIKE
        detail = _by_ranks(rows, verdict.clear, alpha) + why_unclear(claim, verdict, alpha, flaw)
        detail += too_few([level for level in summary.index if level not in levels], 2)
        detail += f" Left out, with one {label} only: {counted(once, 'participant')}." * bool(once)
        return f"{sentence} Means: {means}.", detail

    return replace(out, rows=rows, plot=plot, claims=(claim,), words=words)


def _by_ranks(rows: dict[str, list[Row]], clear: bool, alpha: float) -> str:
    """Quote the rank test. Pairs are named only once the levels differ as a whole."""
    if "rank_tests" not in rows:
        return "Rank tests need everyone in all levels, or in one only."
    ranks, pairs = rows["rank_tests"][0], rows["pairwise_tests"]
    text = f"By ranks ({ranks['test']}, after Bonferroni): {p_text(ranks['p_adjusted'])}."
    apart = [f"{row['first']} and {row['second']}" for row in pairs if row["p_adjusted"] < alpha]
    if clear and apart and len(pairs) > 1:
        text += f" These pairs differ: {'; '.join(apart)}."
    return text


def _tests(
    cells: pd.DataFrame, levels: list[str]
) -> tuple[Test, float, tuple[Test, dict[tuple[int, int], float]] | None]:
    """Return the design's test, the p-value that the sentence rests on, and the rank tests."""
    wide = cells.pivot(index="participant", columns="x", values="y")[levels]
    if not cells["participant"].duplicated().any():
        apart = [wide[level].dropna().to_numpy() for level in levels]
        test = groups.t_test(*apart) if len(levels) == 2 else groups.one_way_anova(apart)
        p = test.p if len(levels) == 2 else np.fmax(test.p, groups.welch_anova_p(apart))
        return test, float(p), groups.kruskal_wallis(apart)
    if wide.notna().to_numpy().all():
        values = wide.to_numpy()
        test = (
            groups.paired_t_test(*values.T) if len(levels) == 2 else groups.repeated_anova(values)
        )
        return test, test.p, groups.friedman(values)
    design = pd.DataFrame({f"level {i}": cells["x"] == level for i, level in enumerate(levels[1:])})
    model, terms = mixed.fit(cells["y"], design, cells["participant"]), list(design.columns)
    test = groups.from_f("mixed model", model.test(terms))
    if len(levels) == 2:
        return test, test.p, None
    return test, jackknife_p(model, cells["y"], design, cells["participant"], terms), None


def two_way(study: Study, sample: Sample) -> list[Outcome]:
    """Direction by event for foot placement (Arshi et al. 2015); else side by each condition."""
    alpha = study.settings.alpha
    if sample.variable.table == "foot_placement":
        return _placement(study, sample)
    sided = sample.rows[sample.rows["side"].isin(["left", "right"])]
    by_side = sided.groupby(["index", "side"], as_index=False)["y"].mean()
    trials = by_side.join(sample.trials.drop(columns="y"), "index")
    found = []
    for factor, label in _varying(study, sample).items():
        cells = _cells(replace(sample, trials=trials), factor, ("side",))
        if cells["side"].nunique() == 2 and cells.duplicated(["participant", "side"]).any():
            cells = cells.assign(group=cells["side"].str.capitalize())
            work = partial(_two_way, cells, (label, "side"), "", sample.measure, alpha)
            found.append(attempt("two_way", f"{label.capitalize()} × side", work))
    return found


def _placement(study: Study, sample: Sample) -> list[Outcome]:
    """One test per gait and leg; left and right are averaged, lead and lag are kept apart."""
    column = sample.variable.column
    rows = pd.concat(
        record.tables["foot_placement"].assign(participant=record.participant, kind=record.kind)
        for record in study.records
        if "foot_placement" in record.tables
    ).dropna(subset=column)
    rows["subset"] = rows["kind"] + rows["leg"].map(
        {"lead": ", lead leg", "lag": ", lag leg"}
    ).fillna("")
    found = []
    for subset, part in rows.groupby("subset"):
        cells = part.groupby(["participant", "direction", "event"], as_index=False)[column].mean()
        cells = cells.assign(
            x=cells["direction"].map(WORDS), group=cells["event"].map(WORDS), y=cells[column]
        )
        measure, alpha = study.measures[column], study.settings.alpha
        work = partial(_two_way, cells, ("direction", "event"), str(subset), measure, alpha)
        found.append(attempt("two_way", f"Direction × event ({subset})", work))
    return found


def _two_way(
    cells: pd.DataFrame,
    names: tuple[str, str],
    subset: str,
    measure: Measure,
    alpha: float,
    out: Outcome,
) -> Outcome:
    people = cells.groupby("x", sort=False)["participant"].nunique()
    first, second = people.index[people >= _MIN_REPEATED], cells["group"].unique()
    wide = cells.pivot(index="participant", columns=["x", "group"], values="y")
    complete = wide.reindex(columns=pd.MultiIndex.from_product([first, second])).dropna()
    if min(len(first), len(second)) < 2 or len(complete) < _MIN_REPEATED:
        raise NotAvailable(
            f"It needs {_MIN_REPEATED} participants with every {names[0]} and {names[1]}."
        )
    tests = groups.two_way_repeated_anova(complete.to_numpy().reshape(-1, len(first), len(second)))
    terms = (*names, " x ".join(names))
    rows = [
        {"subset": subset, "term": term, **result_row(test), "participants": len(complete)}
        for term, test in zip(terms, tests, strict=True)
    ]
    claims = tuple(Claim(row["term"], row["p"], row, "two_way_anova") for row in rows)

    def words(verdicts: Verdicts) -> tuple[str, str]:
        first, second, both = (
            f"has {'an' if verdict.clear else 'no clear'} effect ({result_text(test, verdict)})"
            for test, verdict in zip(tests, verdicts.values(), strict=True)
        )
        sentence = f"{names[0].capitalize()} {first}, and {names[1]} {second}."
        detail = "".join(why_unclear(claim, verdicts[claim.name], alpha) for claim in claims)
        if len(complete) < len(wide):
            count = f"{len(wide) - len(complete)} of {len(wide)} participants"
            detail += f" Left out for lacking a combination: {count}."
        detail += too_few(list(people.index[people < _MIN_REPEATED]), _MIN_REPEATED)
        return f"{sentence} Their interaction {both}.", detail

    shown = cells[cells["participant"].isin(complete.index) & cells["x"].isin(first)]
    plot = Plot(names[0].capitalize(), measure, shown)
    return replace(out, rows={"two_way_anova": rows}, plot=plot, claims=claims, words=words)
