"""Synergies across people: one number, one muscle list, matched (Bach 2023, chapter 4)."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gaitdash.analyses.base import KeyNumber, Result, TrialRecord
from gaitdash.analyses.group_synergies.dmc import walk_dmc
from gaitdash.analyses.group_synergies.members import (
    GroupSettings,
    Member,
    labels,
    members_of,
    named_muscles,
    shared_muscles,
)
from gaitdash.analyses.group_synergies.timing import Timing, stride_rows, timing_measures
from gaitdash.analyses.synergies.matching import common_template
from gaitdash.analyses.synergies.naming import name_functions, synergy_title
from gaitdash.analyses.synergies.rank import choose_numbers, fit_curve
from gaitdash.analyses.synergies.settings import MIN_MUSCLES
from gaitdash.analyses.synergies.shape import mean_cycle
from gaitdash.analyses.synergies.synergy import Synergies, extract
from gaitdash.analyses.synergies.tables import summary_table, weight_table
from gaitdash.analyses.synergies.wording import WEAK_MATCH
from gaitdash.errors import NotAvailable
from gaitdash.numerics import FloatArray
from gaitdash.recording.notes import Note
from gaitdash.wording import counted


@dataclass(frozen=True, eq=False, kw_only=True)
class GroupSynergies(Result):
    """`weights` is (legs, muscles, synergies) and `waveforms` is (legs, synergies, points).

    `legs` names each leg: `participant`, `session`, `pool`, `condition`, `group` and `side`.
    `template` is the mean of the matched weights, with columns of unit length. `titles` has each
    synergy's number and usual function. `timing` lacks a leg's synergy that is unlike the group's.
    """

    muscles: tuple[str, ...]
    template: FloatArray
    legs: pd.DataFrame
    weights: FloatArray
    waveforms: FloatArray
    titles: tuple[str, ...]
    timing: Timing


def group_synergies(
    records: Sequence[TrialRecord], settings: GroupSettings | None = None
) -> GroupSynergies:
    """Factorise every leg again at the median number of synergies, and match them all."""
    settings = settings or GroupSettings()
    everyone = members_of(records)
    members, muscles, notes = _comparable(everyone, settings)
    if without := sum(record.result("synergies") is None for record in records):
        text = f"Trials without synergies take no part: {without} of {len(records)}."
        notes.append(Note(f"{text} A trial's Synergies page says why it has none."))
    own_numbers = [_own_number(member, muscles) for member in members]
    by_session = defaultdict(list)
    for member, own in zip(members, own_numbers, strict=True):
        by_session[member.record.session_key].append(own)
    median = np.median([np.median(numbers) for numbers in by_session.values()])
    number = settings.n_synergies or math.floor(median + 0.5)
    found = [_refitted(member, muscles, number) for member in members]
    template = _in_order_of_peak(common_template([each.weights for each in found]), found)
    matches = [each.matched_to(template, muscles) for each in found]
    functions = _functions([synergies for synergies, _ in matches])
    titles = tuple(synergy_title(k + 1, function) for k, function in enumerate(functions))
    summaries, weights = [], []
    for member, own, (synergies, cosines) in zip(members, own_numbers, matches, strict=True):
        summary = summary_table(synergies).assign(similarity=cosines, own_n_synergies=own)
        summary["group_function"] = functions
        summaries.append(_keyed(summary, member))
        weights.append(_keyed(weight_table(synergies), member))
    tables = {
        "group_synergies": pd.concat(summaries, ignore_index=True),
        "group_synergy_weights": pd.concat(weights, ignore_index=True),
    }
    if weak := [m for m, (_, cos) in zip(members, matches, strict=True) if cos.min() < WEAK_MATCH]:
        text = (
            f"A synergy is unlike the group's (similarity below {WEAK_MATCH}) in: {labels(weak)}. "
            "That happens in healthy people too. It takes no part in the study's statistics."
        )
        notes.append(Note(text))
    try:
        scores = walk_dmc(records, settings)
        tables["walk_dmc"] = scores.table
        notes += scores.notes
    except NotAvailable as error:
        notes.append(Note(str(error)))
    vaf = np.mean([synergies.fit["vaf"] for synergies, _ in matches])
    similarity = tables["group_synergies"]["similarity"].median()
    people = len({member.record.participant for member in members})
    both = {"walking", "running"} <= {member.record.kind for member in members}
    origin = "fixed" if settings.n_synergies else f"median of {len(by_session)} sessions"
    return GroupSynergies(
        finding=f"With {counted(number, 'synergy')} ({origin}), "
        f"{vaf:.1%} of the activity of {len(muscles)} muscles is accounted for on average, in "
        f"{counted(people, 'participant')}{', walking and running together' * both}.",
        settings=settings,
        key_numbers=(
            KeyNumber("Synergies", str(number), f"each leg's own: {_span(own_numbers)}"),
            KeyNumber(
                "Variance accounted for",
                f"{vaf:.1%}",
                f"mean of {len(members)} legs and conditions",
            ),
            KeyNumber("Similarity to the group", f"{similarity:.2f}", "median cosine of weights"),
        ),
        tables=tables,
        notes=tuple(notes),
        muscles=muscles,
        template=template,
        legs=pd.DataFrame([member.keys for member in members]),
        weights=np.array([synergies.weights for synergies, _ in matches]),
        waveforms=np.array([synergies.mean_waveforms for synergies, _ in matches]),
        titles=titles,
        timing=Timing(
            pd.concat(map(_matched_strides, members, matches), ignore_index=True),
            timing_measures({f"synergy_{k}": title.lower() for k, title in enumerate(titles, 1)}),
            _why_not(records, everyone, members),
            _split([m for m, own in zip(members, own_numbers, strict=True) if own < number]),
        ),
    )


def _functions(legs: Sequence[Synergies]) -> list[str]:
    """Name the mean synergies of each gait, and keep the names that no gait contradicts."""
    by_gait = defaultdict(list)
    for leg in legs:
        by_gait[leg.cycles.runs].append(leg)
    named = [
        name_functions(
            np.mean([leg.weights for leg in own], axis=0),
            mean_cycle(np.array([leg.mean_waveforms for leg in own])),
            own[0].cycles.muscles,
            float(np.mean([leg.cycles.off_pct for leg in own])),
            runs,
        )
        for runs, own in by_gait.items()
        if 4 * len(own) >= len(legs)
    ]
    found = [set(names) - {""} for names in zip(*named, strict=True)]
    return [min(own) if len(own) == 1 and found.count(own) == 1 else "" for own in found]


def _matched_strides(member: Member, match: tuple[Synergies, FloatArray]) -> pd.DataFrame:
    synergies, cosines = match
    names = {k: f"synergy_{k + 1}" for k, cosine in enumerate(cosines) if cosine >= WEAK_MATCH}
    return stride_rows(member.record, synergies.cycles, synergies.waveforms, names)


def _split(members: Sequence[Member]) -> tuple[Note, ...]:
    text = (
        f"Fewer synergies than the group's number fit {labels(members)}. Splitting one in two "
        "can distort its burst, so check a result against the single muscles."
    )
    return (Note(text, "warning"),) if members else ()


def _why_not(
    records: Sequence[TrialRecord], everyone: Sequence[Member], kept: Sequence[Member]
) -> dict[str, str]:
    why = {record.session_key: "no synergies" for record in records}
    why |= {member.record.session_key: "a muscle lacking, or other filters" for member in everyone}
    return why | {member.record.session_key: "no matching synergy" for member in kept}


def _comparable(
    members: list[Member], settings: GroupSettings
) -> tuple[list[Member], tuple[str, ...], list[Note]]:
    """Keep the legs with the commonest filters and all of one muscle list."""
    _require_sessions(members, "Add sessions with EMG and enough strides.")
    filters = Counter(member.filters for member in members).most_common(1)[0][0]
    notes = []
    if others := [member for member in members if member.filters != filters]:
        notes.append(
            Note(
                f"Left out, as the EMG differs in kind or filters: {labels(others)}.",
                "warning",
            )
        )
    members = [member for member in members if member.filters == filters]
    muscles = named_muscles(members, settings.muscles) or shared_muscles(members)
    if len(muscles) < MIN_MUSCLES:
        raise NotAvailable(
            f"Group synergies need at least {MIN_MUSCLES} muscles for all. Choose more muscles.",
            needs=("settings",),
        )
    if lacking := [member for member in members if not member.has(muscles)]:
        notes.append(Note(f"Left out for lack of a muscle: {labels(lacking)}.", "warning"))
    members = [member for member in members if member.has(muscles)]
    _require_sessions(members, f"They must share the filters and {', '.join(muscles)}.")
    if unused := sorted({name for m in members for name in m.cycles.muscles} - set(muscles)):
        notes.append(Note(f"Muscles not compared: {', '.join(unused).replace('_', ' ')}."))
    return members, muscles, notes


def _require_sessions(members: Sequence[Member], advice: str) -> None:
    if len({member.record.session_key for member in members}) < 2:
        raise NotAvailable(f"Group synergies need the synergies of two sessions or more. {advice}")


def _own_number(member: Member, muscles: tuple[str, ...]) -> int:
    """Return the number that the leg's own settings give over the group's muscles."""
    settings = member.settings
    if settings.n_synergies or len(muscles) == len(member.cycles.muscles):
        return member.leg.synergies.number
    curve = fit_curve(member.cycles.only(muscles).matrix, settings)
    return choose_numbers(curve, settings)[settings.rule]


def _refitted(member: Member, muscles: tuple[str, ...], number: int) -> Synergies:
    own = member.leg.synergies
    if (own.cycles.muscles, own.number) == (muscles, number):
        return own
    return extract(member.cycles.only(muscles), number, member.settings)


def _in_order_of_peak(template: FloatArray, found: Sequence[Synergies]) -> FloatArray:
    matched = [each.matched_to(template, each.cycles.muscles)[0].mean_waveforms for each in found]
    return template[:, np.argsort(np.nansum(matched, axis=0).argmax(axis=1), kind="stable")]


def _keyed(table: pd.DataFrame, member: Member) -> pd.DataFrame:
    return table.assign(**member.keys)[list(dict.fromkeys([*member.keys, *table.columns]))]


def _span(numbers: Sequence[int]) -> str:
    return " to ".join(map(str, dict.fromkeys((min(numbers), max(numbers)))))
