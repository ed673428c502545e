"""From healthy people's trials to a lab's norms."""

import statistics
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import get_args

import numpy as np
import pandas as pd

from gaitdash.analyses.base import TrialRecord, value_or_nan
from gaitdash.analyses.conditions.sorting import entered_name
from gaitdash.analyses.norms.own import averages
from gaitdash.analyses.norms.own.names import label_of
from gaitdash.analyses.norms.own.record import Curve, Group, Kind, OwnNorms, Span, Spread
from gaitdash.analyses.spatiotemporal.measures import PER_STRIDE
from gaitdash.errors import NotAvailable, UsageError
from gaitdash.numerics import GRAVITY_M_S2, FloatArray
from gaitdash.recording.curves import CONVENTIONAL, VARIABLES
from gaitdash.recording.events import SIDES
from gaitdash.recording.notes import Note
from gaitdash.wording import counted, listed

_MIXED_SPEEDS = 0.2
"""Healthy people's speeds at one instruction have an SD of 10 to 15% of their mean."""


@dataclass(frozen=True, eq=False)
class _Trial:
    """What is kept of a trial: by side, the sums and counts of its included strides."""

    person: str
    session: str
    pool: str
    belt: str
    condition: str
    kind: str
    checksum: str
    simulated: bool
    definitions: Mapping[str, str]
    sums: Mapping[str, Mapping[str, tuple[FloatArray, int]]]


def freeze(
    trials: Iterable[tuple[TrialRecord, str]],
    name: str,
    conditions: Sequence[str] = (),
    who: str = "",
) -> tuple[OwnNorms, list[Note]]:
    """Summarise trials, each with its `checksum`, and say what is doubtful about the outcome.

    Each entered condition becomes a group; without `conditions`, all of them do. `who` picks the
    people of one group of the study table. The notes may name participants, and the norms never do.
    """
    trials, wanted = list(trials), set(map(entered_name, conditions))
    cohorts = sorted({_cohort(record) for record, _ in trials} - {""})
    if who and entered_name(who) not in cohorts:
        raise UsageError(
            f"Nobody is in the group “{who}”. Groups: {listed(cohorts, 10) or 'none'}."
        )
    trials = [own for own in trials if not who or _cohort(own[0]) == entered_name(who)]
    entered = {entered_name(record.condition) for record, _ in trials}
    if unknown := wanted - entered:
        has = (
            f"They have {listed(sorted(entered - {''}), 10)}" if any(entered) else "They name none"
        )
        raise UsageError(f"These sessions have no condition “{min(unknown)}”. {has}.")
    trials = [own for own in trials if not wanted or entered_name(own[0].condition) in wanted]
    usable = [found for record, mark in trials if (found := _summed(record, mark))]
    notes = []
    if not who and len(cohorts) > 1:
        text = f"People of the groups {listed(cohorts, 5)} count alike. Check that all are healthy."
        notes.append(Note(text, "warning"))
    if absent := {record.participant for record, _ in trials} - {own.person for own in usable}:
        text = (
            f"Left out, since the gait model has no stride of theirs: {listed(sorted(absent), 5)}"
        )
        notes.append(Note(f"{text}.", "warning"))
    sorted_: dict[tuple[str, str], list[_Trial]] = defaultdict(list)
    owners: dict[str, str] = {}
    for own in usable:
        if own.checksum and (first := owners.setdefault(own.checksum, own.person)) != own.person:
            text = f"{own.person} has a recording that {first} has too. It counts only once."
            notes.append(Note(text, "warning"))
        else:
            sorted_[own.condition, own.kind].append(own)
    cautions: list[str] = []
    groups, used, most = [], [], 0
    parts = [(*key, *part) for key, alike in sorted_.items() for part in _by_belt(alike).items()]
    for condition, kind, belt, alike in parts:
        condition = f"{condition} {belt}".strip()
        own_trials = _at_one_speed(alike)
        if len(own_trials) < len(alike):
            text = (
                "Some sessions have several speeds under one condition, and only their trials "
                "nearest the usual speed count. Enter a condition for each speed to keep all."
            )
            notes.append(Note(text, "warning"))
        most = max(most, people := len({own.person for own in own_trials}))
        if group := _group(condition, kind, own_trials, notes, cautions):
            groups.append(group)
            used += own_trials
        else:
            what = f"“{condition}”" if kind in condition else f"{kind} {condition}".strip()
            notes.append(
                Note(f"Left out: {what}, with {counted(people, 'participant')}.", "warning")
            )
    if not groups:
        raise NotAvailable(
            f"Norms need at least {averages.LEAST_PEOPLE} people with the gait model's curves in "
            f"one condition, and these sessions have {most}. Each participant counts once."
        )
    groups.sort(key=lambda group: group.speed or 0)
    if (fewest := min(group.people or 0 for group in groups)) < averages.ENOUGH_PEOPLE:
        cautions.insert(0, averages.few_people(fewest))
    norms = OwnNorms(
        name=name,
        groups=tuple(groups),
        simulated=any(own.simulated for own in used),
        cautions=tuple(dict.fromkeys(cautions)),
        recordings=tuple(sorted({own.checksum for own in used} - {""})),
    )
    return norms, [*(Note(text, "warning") for text in norms.cautions), *dict.fromkeys(notes)]


def _cohort(record: TrialRecord) -> str:
    return entered_name(str(record.covariates.get("group", "")))


def _summed(record: TrialRecord, checksum: str) -> _Trial | None:
    if (curves := getattr(record.result("gait_model"), "curves", None)) is None:
        return None
    if record.kind not in get_args(Kind):
        return None
    strides: pd.DataFrame = record.tables["strides"]
    values = dict(curves.values)
    more = {
        **{m.column: strides[m.column] for m in PER_STRIDE if m.column in strides},
        "speed": strides["speed_m_s"] / np.sqrt(GRAVITY_M_S2 * curves.leg_length_m),
        "leg": curves.leg_length_m,
        "age": np.full(len(strides), value_or_nan(record.body.age_years)),
    }
    values |= {name: np.asarray(column, dtype=float)[:, None] for name, column in more.items()}
    sums: dict[str, dict[str, tuple[FloatArray, int]]] = defaultdict(dict)
    for side in SIDES:
        own = ((strides["side"] == side) & ~strides["excluded"]).to_numpy(bool)
        for name, rows in values.items():
            if len(whole := rows[own & np.isfinite(rows[:, 0])]):
                sums[name][side] = whole.sum(axis=0), len(whole)
    if sums.keys().isdisjoint(VARIABLES):
        return None
    condition = entered_name(record.condition)
    on_belt = record.surface == "treadmill" and record.speed_m_s
    belt = f"{record.speed_m_s:.1f} m/s" if on_belt else ""
    return _Trial(
        record.participant,
        record.session_key,
        record.pool,
        belt,
        condition,
        record.kind,
        checksum,
        record.simulated,
        curves.definitions,
        dict(sums),
    )


def _by_belt(trials: list[_Trial]) -> dict[str, list[_Trial]]:
    """Part a condition in which each person repeated several of the same belt speeds."""
    parts: dict[str, list[_Trial]] = defaultdict(list)
    for trial in trials:
        parts[trial.belt].append(trial)
    people = [{trial.person for trial in part} for part in parts.values()]
    repeated = sum(map(len, people)) >= 1.5 * len(set.union(*people))
    return parts if repeated and min(map(len, people)) >= averages.LEAST_PEOPLE else {"": trials}


def _at_one_speed(trials: list[_Trial]) -> list[_Trial]:
    """Keep of each session the sorted condition whose speed is nearest the median."""
    pools: dict[tuple[str, str], list[_Trial]] = defaultdict(list)
    for trial in trials:
        pools[trial.session, trial.pool].append(trial)
    speeds = {
        pool: found[0].mean() for pool, own in pools.items() if (found := _limbs(own, "speed"))
    }
    usual = statistics.median_low(speeds.values() or [0])
    nearest_last = sorted(pools, key=lambda pool: -abs(speeds.get(pool, np.inf) - usual))
    chosen = dict(nearest_last)
    return [trial for trial in trials if chosen[trial.session] == trial.pool]


def _limbs(trials: Iterable[_Trial], name: str) -> list[FloatArray]:
    """Return for each person who has this value a row for each limb: the mean of its strides."""
    found: dict[str, dict[str, list[tuple[FloatArray, int]]]] = defaultdict(dict)
    for trial in trials:
        for side, own in trial.sums.get(name, {}).items():
            found[trial.person].setdefault(side, []).append(own)
    return [averages.limb_means(sides.values()) for sides in found.values()]


def _group(
    condition: str, kind: str, trials: list[_Trial], notes: list[Note], cautions: list[str]
) -> Group | None:
    curves, dropped, lacking = {}, set(), []
    for name in VARIABLES:
        having = [own for own in trials if name in own.sums]
        votes = Counter(d for d, _ in {(own.definitions[name], own.person) for own in having})
        if not votes:
            continue
        definition = min(votes, key=lambda d: (-votes[d], d != CONVENTIONAL, d))
        if len(votes) > 1:
            dropped.add(label_of(name))
        people = _limbs((own for own in having if own.definitions[name] == definition), name)
        if len(people) >= averages.LEAST_PEOPLE:
            band = averages.between_people(people)
            curves[name] = averages.as_curve(band, definition, len(people))
        else:
            lacking.append(label_of(name))
    if not curves:
        return None
    count = len({own.person for own in trials})
    if dropped:
        text = f"The trials do not define {listed(sorted(dropped), 4)} alike. Only those with the"
        notes.append(Note(f"{text} commonest definition count for it.", "warning"))
    if lacking:
        notes.append(Note(f"Too few people have {listed(lacking, 4)} for a band.", "warning"))
    if count >= averages.ENOUGH_PEOPLE and (thin := _thin(curves)):
        cautions.append(f"Under {averages.ENOUGH_PEOPLE} people count for {listed(thin, 4)}.")
    speeds, legs, ages = (
        np.array([own.mean() for own in _limbs(trials, name)]) for name in ("speed", "leg", "age")
    )
    if len(speeds) > 1 and speeds.std(ddof=1) > _MIXED_SPEEDS * speeds.mean():
        cautions.append(
            "The speeds within one group of these norms differ much, which widens its bands."
        )
    spreads = {
        measure.column: averages.between_people(people)
        for measure in PER_STRIDE
        if len(people := _limbs(trials, measure.column)) >= averages.LEAST_PEOPLE
    }
    return Group(
        label=condition,
        kind=kind,  # type: ignore[arg-type]
        people=count,
        speed=round(float(speeds.mean()), 3) if len(speeds) and speeds.mean() > 0.01 else None,
        speeds=_span(speeds, 2),
        ages_years=_span(ages, 0) if len(ages) == count else None,
        leg_lengths_m=_span(legs, 2),
        curves=curves,
        spatiotemporal={
            column: Spread(mean=round(own.mean.item(), 5), sd=round(own.sd.item(), 5))
            for column, own in spreads.items()
        },
    )


def _thin(curves: Mapping[str, Curve]) -> list[str]:
    return [label_of(n) for n, own in curves.items() if (own.people or 0) < averages.ENOUGH_PEOPLE]


def _span(values: FloatArray, digits: int) -> Span | None:
    """Return the range, rounded outward."""
    if not len(values):
        return None
    scaled = np.round(np.abs(values) * 10**digits, 6)
    return float(np.floor(scaled.min()) / 10**digits), float(np.ceil(scaled.max()) / 10**digits)
