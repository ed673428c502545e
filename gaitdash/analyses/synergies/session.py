"""The synergy analysis of a session: pool its trials, and answer for each."""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from gaitdash.analyses.conditions.sorting import Condition
from gaitdash.analyses.synergies import finding, tables, wording
from gaitdash.analyses.synergies.cycles import pool_cycles
from gaitdash.analyses.synergies.envelope import Recipe
from gaitdash.analyses.synergies.legs import LegCycles, PoolCycles, no_bursts, require_muscles
from gaitdash.analyses.synergies.phase import phase_shift
from gaitdash.analyses.synergies.pooling import Pool, pool_trials
from gaitdash.analyses.synergies.quality import NOISE_ONLY
from gaitdash.analyses.synergies.rank import choose_numbers, fit_each_number
from gaitdash.analyses.synergies.resampling import number_range
from gaitdash.analyses.synergies.result import LegResult, SynergyResult
from gaitdash.analyses.synergies.settings import MIN_MUSCLES, SynergySettings
from gaitdash.analyses.synergies.synergy import extract, require_enough, weight_intervals
from gaitdash.errors import NotAvailable
from gaitdash.recording.events import Side
from gaitdash.recording.gait import Gait
from gaitdash.recording.notes import Note


def check(gait: Gait) -> None:
    if not gait.trial.emg:
        raise NotAvailable(
            "Muscle synergies need EMG, and this trial has none. Add its EMG file, or give the "
            "channels their muscles.",
            needs=("files", "channels"),
        )
    side, count = Counter(emg.side for emg in gait.trial.emg).most_common(1)[0]
    require_muscles(count, side)
    if gait.strides.empty:
        raise NotAvailable(
            "The EMG has no events to cut it into strides. Add a file with events, force "
            "or markers to this trial, or mark at least two contacts of one foot.",
            needs=("events", "files"),
        )


def run(
    gaits: Sequence[Gait], settings: SynergySettings, conditions: Sequence[Condition] = ()
) -> dict[str, SynergyResult | NotAvailable]:
    """Analyse each pool, then give each its phase shift from the session's reference pool."""
    answers: dict[str, SynergyResult | NotAvailable] = {}
    analysed: list[tuple[Pool, dict[str, SynergyResult]]] = []
    for pool in pool_trials(gaits, settings, conditions):
        try:
            analysed.append((pool, analyse_pool(pool, settings)))
        except NotAvailable as error:
            answers |= {gait.trial.name: error for gait in pool.gaits}
    analysed.sort(key=lambda pair: (pair[0].gaits[0].kind != "walking", pair[0].name))
    firsts = [next(iter(results.values())) for _, results in analysed]
    for (_, results), first in zip(analysed, firsts, strict=True):
        shifts = {} if first is firsts[0] else _shift_table(first, firsts[0])
        answers |= {name: replace(r, tables={**r.tables, **shifts}) for name, r in results.items()}
        answers |= {name: no_bursts("this trial") for name, r in results.items() if _is_noise(r)}
    return answers


def _is_noise(result: SynergyResult) -> bool:
    """Say whether the trial's pool did without it for its lack of bursts."""
    quality = result.tables["emg_quality"]
    return not quality["used"].any() and quality["flags"].str.contains(NOISE_ONLY.flag).any()


def analyse_pool(pool: Pool, settings: SynergySettings) -> dict[str, SynergyResult]:
    """Return the pool's result for each of its trials."""
    cycles = pool_cycles(pool.gaits, settings)
    legs, problems = {}, []
    for side, leg in cycles.legs.items():
        try:
            legs[side] = analyse_leg(leg, settings)
        except NotAvailable as error:
            problems.append(error)
    if not legs:
        raise _why_not(cycles, problems, settings)
    legs = match_sides(legs)
    names = tuple(gait.trial.name for gait in pool.gaits)
    notes = [*cycles.notes, *(Note(str(problem), "error") for problem in problems)]
    notes += wording.cautions(legs, settings)
    notes += wording.together_notes(legs)
    shared = {
        name: table.assign(pool=pool.name)
        for name, table in tables.pool_tables(legs, wording.rule_used(settings)).items()
    }
    shared["synergies"]["pool_trials"] = "; ".join(names)
    quality = cycles.quality
    return {
        name: SynergyResult(
            finding=finding.finding(legs, settings),
            settings=settings,
            key_numbers=finding.key_numbers(legs, settings),
            tables={
                **shared,
                "strides": tables.stride_table(legs, name),
                "emg_quality": quality[quality["trial"] == name].drop(columns="trial"),
            },
            notes=(*notes, _recipe_note(cycles.recipe)),
            trial=name,
            pool=pool.name,
            pool_trials=names,
            recipe=cycles.recipe,
            legs=legs,
        )
        for name in names
    }


def analyse_leg(leg: LegCycles, settings: SynergySettings) -> LegResult:
    require_enough(leg, settings)
    curve, weights = fit_each_number(leg.matrix, settings)
    choices = choose_numbers(curve, settings)
    synergies = extract(leg, settings.n_synergies or choices[settings.rule], settings)
    low, high = weight_intervals(synergies, settings)
    unmatched = np.full(synergies.number, np.nan)
    numbers = number_range(leg, curve, weights, settings)
    return LegResult(synergies, curve, choices, low, high, unmatched, numbers)


def match_sides(legs: Mapping[Side, LegResult]) -> dict[Side, LegResult]:
    """Number one leg's synergies after the other's; the leg with fewer sets the order."""
    legs = dict(legs)
    if "left" not in legs or "right" not in legs:
        return legs
    first, second = sorted((legs["right"], legs["left"]), key=lambda leg: leg.synergies.number)
    template, other = first.synergies, second.synergies
    if len(set(template.cycles.muscles) & set(other.cycles.muscles)) < MIN_MUSCLES:
        return legs
    order, cosines = other.match(template.weights, template.cycles.muscles)
    legs[template.cycles.side] = replace(first, similarity=cosines[: template.number])
    legs[other.cycles.side] = replace(
        second,
        synergies=other.reordered(order),
        weight_low=second.weight_low[:, order],
        weight_high=second.weight_high[:, order],
        similarity=cosines,
    )
    return legs


def _shift_table(own: SynergyResult, reference: SynergyResult) -> dict[str, pd.DataFrame]:
    parts = []
    for side in sorted(own.legs.keys() & reference.legs.keys()):
        # Conditions that share too few muscles have no phase shift.
        with suppress(NotAvailable):
            pair = own.legs[side].synergies, reference.legs[side].synergies
            parts.append(phase_shift(*pair, own.settings).table)
    if not parts:
        return {}
    table = pd.concat(parts, ignore_index=True).assign(pool=own.pool, reference=reference.pool)
    return {"synergy_phase_shifts": table}


def _why_not(
    cycles: PoolCycles, problems: Sequence[NotAvailable], settings: SynergySettings
) -> NotAvailable:
    """Give the first reason, with what was found wrong with the channels unless all is noise."""
    legs = cycles.legs.values()
    if legs and all(not leg.has_bursts and leg.used.sum() >= settings.min_strides for leg in legs):
        return no_bursts("both legs") if len(legs) > 1 else problems[0]
    first = problems[0] if problems else NotAvailable("No EMG channel is usable.", ("channels",))
    faults = [note.text for note in cycles.notes if note.level == "warning"]
    return NotAvailable(" ".join([str(first), *faults[:3]]), first.needs)


def _recipe_note(recipe: Recipe) -> Note:
    if recipe.kind == "envelope":
        return Note("The EMG is already an envelope, so it was not filtered again.")
    if recipe.kind == "rectified":
        return Note("The EMG is already rectified, so it was only low-passed.")
    if recipe.assumed:
        return Note(
            f"The EMG is raw and shows no clear hum. The notches assume {recipe.mains_hz:g} Hz."
        )
    notch = (
        f"notches at {recipe.mains_hz:g} Hz and its harmonics" if recipe.mains_hz else "no notch"
    )
    return Note(f"The EMG is raw, and was filtered with {notch}.")
