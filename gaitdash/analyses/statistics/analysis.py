"""Every test of a measure, and the tables of a whole study."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations

import pandas as pd

from gaitdash.analyses.base import KeyNumber, Result, TrialRecord
from gaitdash.analyses.statistics import choice
from gaitdash.analyses.statistics.comparisons import comparisons, two_way
from gaitdash.analyses.statistics.correlations import agreement, correlations
from gaitdash.analyses.statistics.curves import curves
from gaitdash.analyses.statistics.dependence import dependence
from gaitdash.analyses.statistics.emg import TABLES, Emg
from gaitdash.analyses.statistics.models import mixed_models
from gaitdash.analyses.statistics.outcome import (
    Claim,
    Family,
    Outcome,
    Row,
    corrected,
    in_cycle,
    mean_text,
    worded,
)
from gaitdash.analyses.statistics.settings import StatisticsSettings
from gaitdash.analyses.statistics.study import Sample, Study
from gaitdash.errors import NotAvailable
from gaitdash.recording.measures import Measure
from gaitdash.recording.notes import Note
from gaitdash.stats.groups import benjamini_hochberg, bonferroni
from gaitdash.wording import counted, listed

_TESTS: dict[Family, Callable[[Study, Sample], list[Outcome]]] = {
    "dependence": dependence,
    "mixed": mixed_models,
    "correlation": correlations,
    "groups": comparisons,
    "two_way": two_way,
    "curves": curves,
}
_ADJUSTED = {
    "mixed_models": benjamini_hochberg,
    "dependence_models": benjamini_hochberg,
    "correlations": benjamini_hochberg,
    "group_tests": benjamini_hochberg,
    "age_models": benjamini_hochberg,
    "two_way_anova": benjamini_hochberg,
    "rank_tests": bonferroni,
}
_ACROSS_BURSTS = ("correlation", "groups", "two_way", "curves")
_TERMS = {"speed_m_s": "speed", "step": "the trend", "stride": "the trend"}
_LEADING = ("outcome", "model", "term", "estimate", "se", "df", "p")


@dataclass(frozen=True, eq=False, kw_only=True)
class StatisticsResult(Result):
    """`outcomes` holds the tests of each measure in `measures`, by its column."""

    settings: StatisticsSettings
    measures: Mapping[str, Measure]
    outcomes: Mapping[str, tuple[Outcome, ...]]


def examine(study: Study, sample: Sample, *kinds: Family) -> tuple[Outcome, ...]:
    """Run these kinds of test, or every one, on one measure."""
    return examine_each(study, {sample.measure.column: sample}, *kinds)[sample.measure.column]


def examine_each(
    study: Study, samples: Mapping[str, Sample], *kinds: Family
) -> dict[str, tuple[Outcome, ...]]:
    """Test, correct and word each measure. No number depends on which others were chosen.

    A burst is compared as one of all the synergies' and muscles', since all get looked at. Any
    other measure is corrected by itself, and its sentence says if it owes its verdict to that.
    """

    @cache
    def tested(name: str, kind: Family) -> list[Outcome]:
        try:
            sample = samples.get(name) or sample_of(name)
        except NotAvailable:
            return []
        return _adjusted(_TESTS[kind](study, sample))

    alpha, sample_of = study.settings.alpha, cache(study.sample)
    found: dict[str, tuple[Outcome, ...]] = dict.fromkeys(samples, ())
    for kind in kinds or _TESTS:
        together = corrected((o for name in samples for o in tested(name, kind)), alpha)
        for name in samples:
            peers = study.peers(name) if kind in _ACROSS_BURSTS else [name]
            own = corrected((o for peer in peers for o in tested(peer, kind)), alpha)
            for outcome in tested(name, kind):
                clear = [claim for claim in outcome.claims if own[claim].clear]
                lost = [c for c in clear if len(peers) == 1 and not together[c].clear]
                found[name] += (worded(outcome, own, _doubt(lost, outcome, len(samples))),)
    return found


def _adjusted(outcomes: list[Outcome]) -> list[Outcome]:
    """Give the papers' tables `p_adjusted`, whose family is one table's tests of one measure."""
    for table, adjust in _ADJUSTED.items():
        family = [
            row for o in outcomes for row in o.rows.get(table, ()) if row.get("term") != "intercept"
        ]
        for row, p in zip(family, adjust([row["p"] for row in family]), strict=True):
            row["p_adjusted"] = float(p)
    return outcomes


def _doubt(lost: Sequence[Claim], outcome: Outcome, measures: int) -> str:
    names = listed(_TERMS.get(claim.name, claim.name) for claim in lost)
    what = f"the result for {names}" if len(outcome.claims) > 1 else "that"
    return f" Among the {measures} measures tested, {what} may be chance." * bool(lost)


def _tally(bursts: Sequence[Sequence[Outcome]]) -> str:
    """Count, led by a space, the bursts that differ by each factor or change with a predictor."""
    clear: dict[tuple[str, str], set[int]] = defaultdict(set)
    for number, outcomes in enumerate(bursts):
        for outcome in outcomes:
            for name, verdict in outcome.verdicts.items():
                of_age = name == "age" and "age_models" in outcome.rows
                if (outcome.family in ("groups", "correlation") or of_age) and verdict.p <= 1:
                    way = ("differ", "by") if outcome.family == "groups" else ("change", "with")
                    clear[way[0], f"{way[1]} {name}"].update([number] * verdict.clear)
    if len(bursts) < 2 or not clear:
        return ""
    counts = [
        f"{len(own)} {verb}{'s' * (len(own) == 1)} {how}"
        for (verb, how), own in clear.items()
        if own
    ]
    found = listed(counts, len(counts)) if counts else "none shows a clear effect"
    return f" Of the {len(bursts)} EMG measures, {found}, after correction for multiple tests."


def headline(sample: Sample) -> tuple[str, tuple[KeyNumber, ...]]:
    """Describe a measure across participants."""
    people, measure = sample.means()["y"], sample.measure
    spread = f"SD {measure.number(people.std())} between participants" if len(people) > 1 else ""
    numbers = [
        KeyNumber(measure.label, mean_text(measure, people.mean()), spread),
        KeyNumber("Participants", str(len(people))),
        KeyNumber("Trials", str(len(sample.trials))),
    ]
    if sample.counter:
        numbers.append(KeyNumber(f"{sample.counter.capitalize()}s", f"{len(sample.rows):,}"))
    low, high = (measure.number(in_cycle(measure, end)) for end in (people.min(), people.max()))
    if in_cycle(measure, people.min()) > in_cycle(measure, people.max()):
        high += " of the next cycle"
    sentence = (
        f"{measure.label} averages {mean_text(measure, people.mean())} across "
        f"{counted(len(people), 'participant')} (from {low} to {high})"
        f"{', walking and running together' * sample.mixes_gaits}."
    )
    return sentence, tuple(numbers)


def tables(outcomes: Mapping[str, Iterable[Outcome]]) -> dict[str, pd.DataFrame]:
    """Stack the tests' rows. "statistics" has every sentence, and why a test was not made."""
    stacked: dict[str, list[Row]] = {"statistics": [], "mixed_models": []}
    for column, found in outcomes.items():
        for outcome in found:
            about = {"test": outcome.title, "tested": outcome.tested}
            about |= {"finding": outcome.sentence, "detail": outcome.detail}
            stacked["statistics"].append({"outcome": column, **about})
            for name, rows in outcome.rows.items():
                stacked.setdefault(name, []).extend({"outcome": column, **row} for row in rows)
    return {
        name: pd.DataFrame(rows, columns=None if rows else _LEADING)
        for name, rows in stacked.items()
    }


def notes_on(study: Study, samples: Iterable[Sample]) -> tuple[Note, ...]:
    """Return the samples' notes, and for the EMG, who lacks it and how it is corrected."""
    samples = list(samples)
    lacking = [(s.variable.table, record) for s in samples for record in study.lacking(s)]
    text = (
        "The p-values of comparisons, correlations and curves are corrected for testing this "
        "timing in every synergy and muscle."
    )
    among = [Note(text)] * any(len(study.peers(s.measure.column)) > 1 for s in samples)
    return (*study.emg.left_out(lacking), *(note for s in samples for note in s.notes), *among)


def run(
    records: Sequence[TrialRecord],
    settings: StatisticsSettings,
    measures: Mapping[str, Measure],
    emg: Emg | None = None,
) -> StatisticsResult:
    study = Study(records, measures, settings, emg)
    samples, notes, chosen = {}, [*choice.missing_synergies(study)], choice.chosen(study)
    study.hold(peer for name in chosen for peer in study.peers(name))
    for name in chosen:
        try:
            samples[name] = study.sample(name)
        except NotAvailable as reason:
            notes.append(Note(str(reason), "error"))
    if not samples:
        reasons = " ".join(note.text for note in notes)
        raise NotAvailable(reasons or "No two participants have a measure in common.")
    outcomes = examine_each(study, samples)
    for first, second in combinations([name for name in choice.STIFFNESS if name in samples], 2):
        outcomes[first] += (agreement(samples[first], samples[second]),)
    finding, key_numbers = headline(next(iter(samples.values())))
    finding += _tally([outcomes[n] for n, own in samples.items() if own.variable.table in TABLES])
    return StatisticsResult(
        finding=finding,
        key_numbers=key_numbers,
        settings=settings,
        tables=tables(outcomes),
        notes=tuple(dict.fromkeys((*notes, *notes_on(study, samples.values())))),
        measures={name: sample.measure for name, sample in samples.items()},
        outcomes=outcomes,
    )
