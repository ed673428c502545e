"""Synergies of every group, with one number of them and one list of muscles."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from statistics import median_high

import numpy as np
import pandas as pd

from gaitdash.analyses.compare.curves import CYCLE
from gaitdash.analyses.compare.groups import Curves, Group, Row
from gaitdash.analyses.synergies import LegCycles, Synergies, SynergySettings, extract, pool_cycles
from gaitdash.analyses.synergies.legs import leg_name
from gaitdash.analyses.synergies.session import analyse_leg
from gaitdash.analyses.synergies.tables import COA, FWHM
from gaitdash.errors import NotAvailable
from gaitdash.numerics import FloatArray
from gaitdash.recording.events import Side
from gaitdash.recording.measures import Measure
from gaitdash.recording.notes import Note
from gaitdash.stats.pooled import BOTH, Pooled, pooled_means
from gaitdash.wording import uncapitalised

THEME = "Muscle synergies"
LEAST_SIMILARITY = 0.8
"""Below this cosine of their weights, two synergies are not the same one."""

_ACTIVATION = Measure("activation", "Activation", "share of peak")


@dataclass(frozen=True, eq=False)
class SynergyComparison:
    """`legs` has each group's synergies, in the order of the first group's."""

    legs: Mapping[Side, Sequence[Synergies]] = field(default_factory=dict)
    rows: Sequence[Row] = ()
    curves: Sequence[Curves] = ()
    notes: Sequence[Note] = ()


def compare_synergies(groups: Sequence[Group]) -> SynergyComparison:
    """Factorise each group's pooled strides, with the first group's settings.

    The number is the median of those that the rule gives the groups' legs, as in Bach (2023).
    """
    if not any(member.gait.trial.emg for group in groups for member in group.members):
        return SynergyComparison()
    settings = groups[0].settings["synergies"].model_copy(update={"bootstrap": 0})
    assert isinstance(settings, SynergySettings)
    try:
        legs, notes = _matched(groups, settings)
    except NotAvailable as reason:
        return SynergyComparison(notes=[Note(f"Synergies are not compared. {reason}")])
    rows, curves = [], []
    for k in range(next(iter(legs.values()))[0].number):
        alike: dict[Side, list[Synergies | None]] = {}
        for side, sets in legs.items():
            cosines = [float(sets[0].weights[:, k] @ own.weights[:, k]) for own in sets]
            pairs = list(zip(groups, sets, cosines, strict=True))
            alike[side] = [own if c >= LEAST_SIMILARITY else None for _, own, c in pairs]
            notes += [
                Note(
                    f"Synergy {k + 1} of the {leg_name(side)} has other muscles in {group.name} "
                    f"(similarity {cosine:.2f}), so its timing is not compared."
                )
                for group, _, cosine in pairs
                if cosine < LEAST_SIMILARITY
            ]
        title = shared_title([sets[0] for sets in legs.values()], k)
        rows += [_timing(k, title, measure, alike, len(groups)) for measure in (COA, FWHM)]
        waves = [
            _waveforms(g, [sets[i] for sets in legs.values()], k) for i, g in enumerate(groups)
        ]
        curves.append(Curves(THEME, title, CYCLE, _ACTIVATION, waves))
    return SynergyComparison(legs, rows, curves, notes)


def shared_title(legs: Sequence[Synergies], k: int) -> str:
    """Name a synergy by its function only where every leg gives it the same one."""
    titles = {leg.title(k) for leg in legs}
    return titles.pop() if len(titles) == 1 else f"Synergy {k + 1}"


def _matched(
    groups: Sequence[Group], settings: SynergySettings
) -> tuple[dict[Side, list[Synergies]], list[Note]]:
    pooled = [_legs(group, settings) for group in groups]
    own_choice: dict[Side, list[Synergies]] = {}
    problems = []
    for side in [side for side in pooled[0] if all(side in legs for legs in pooled)]:
        shared = [m for m in pooled[0][side].muscles if all(m in p[side].muscles for p in pooled)]
        chosen = []
        for group, cycles in zip(groups, pooled, strict=True):
            try:
                chosen.append(analyse_leg(cycles[side].only(shared), settings).synergies)
            except NotAvailable as reason:
                problems.append(f"In {group.name}: {reason}")
                break
        else:
            own_choice[side] = chosen
    if not own_choice:
        raise NotAvailable(problems[0] if problems else "The sets have no EMG of the same leg.")
    every = [own for sets in own_choice.values() for own in sets]
    number = min(median_high(s.number for s in every), *(len(s.cycles.muscles) for s in every))
    legs = {}
    template = None
    for side, sets in own_choice.items():
        first, *others = (
            s if s.number == number else extract(s.cycles, number, settings) for s in sets
        )
        if template and set(template.cycles.muscles) & set(first.cycles.muscles):
            first = first.matched_to(template.weights, template.cycles.muscles)[0]
        template = first
        legs[side] = [
            first,
            *(s.matched_to(first.weights, first.cycles.muscles)[0] for s in others),
        ]
    return legs, [Note(f"Synergies of one leg are not compared. {text}") for text in problems]


def _legs(group: Group, settings: SynergySettings) -> dict[Side, LegCycles]:
    gaits = [m.gait for m in group.members if m.gait.trial.emg and len(m.gait.strides)]
    if not gaits:
        raise NotAvailable(f"{group.name} has no EMG.")
    if len({frozenset(emg.unit for emg in gait.trial.emg) for gait in gaits}) > 1:
        raise NotAvailable(f"The trials of {group.name} have their EMG in different units.")
    return pool_cycles(gaits, settings).legs


def _timing(
    k: int,
    title: str,
    measure: Measure,
    legs: Mapping[Side, Sequence[Synergies | None]],
    groups: int,
) -> Row:
    means: list[dict[str, Pooled]] = [{} for _ in range(groups)]
    for side, sets in legs.items():
        for by_side, own in zip(means, sets, strict=True):
            if own:
                values = {measure.column: getattr(own, measure.column)[:, k]}
                strides = own.cycles.strides.assign(excluded=~own.cycles.used, **values)
                found = pooled_means([rows for _, rows in strides.groupby("trial")], measure)
                by_side |= {side or BOTH: found[BOTH]} if found else {}
    column, label = f"synergy_{k + 1}_{measure.column}", f"{title}, {uncapitalised(measure.label)}"
    return Row(THEME, replace(measure, column=column, label=label, like=measure.column), means)


def _waveforms(group: Group, legs: Sequence[Synergies], k: int) -> tuple[pd.DataFrame, FloatArray]:
    """Each group scales its own EMG, so only the shapes can be compared."""
    tables = [leg.cycles.strides[leg.cycles.used] for leg in legs]
    waves = [leg.waveforms[leg.cycles.used, k] / np.nanmax(leg.mean_waveforms[k]) for leg in legs]
    keys = pd.concat(tables, ignore_index=True)[["side", "start_s", "trial"]]
    return keys.assign(session_key=group.session_key), np.concatenate(waves)
