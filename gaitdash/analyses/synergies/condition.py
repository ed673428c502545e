"""The synergies of a condition: one factorisation of all its trials' strides."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from gaitdash.analyses.conditions.stacking import stacked_table
from gaitdash.analyses.synergies.faults import noise_note
from gaitdash.analyses.synergies.pooling import Pool, emg_units
from gaitdash.analyses.synergies.result import SynergyResult
from gaitdash.analyses.synergies.session import analyse_pool
from gaitdash.analyses.synergies.settings import SynergySettings
from gaitdash.analyses.synergies.wording import together_notes
from gaitdash.recording.notes import Note
from gaitdash.recording.passes import Passes
from gaitdash.wording import listed


def pool(
    passes: Passes, results: Sequence[SynergyResult | None], settings: SynergySettings
) -> SynergyResult:
    """Take the factorisation that the trials share, or else make one of them all.

    Synergy 2 of one factorisation is not synergy 2 of another, so results are never stacked.
    """
    gaits = dict(zip(passes.names, passes.gaits, strict=True))
    ran = {name: own for name, own in zip(passes.names, results, strict=True) if own}
    groups: dict[object, list[str]] = defaultdict(list)
    for name, own in sorted(ran.items()):
        alike = emg_units(gaits[name]), own.recipe.kind
        groups[name if settings.pooling == "off" else alike].append(name)
    names = max(groups.values(), key=lambda group: sum(_strides(ran[name]) for name in group))
    shared = {name: ran[name] for name in names}
    notes = list(ran[names[0]].notes)
    if len({own.pool for own in shared.values()}) > 1:
        shared = analyse_pool(
            Pool(listed(names, 2), tuple(map(gaits.__getitem__, names))), settings
        )
        joint, apart = shared[names[0]], "The exported tables give each one's own synergies."
        plain = together_notes(joint.legs)
        notes = [Note(f"{note.text} {apart}") for note in plain]
        notes += [note for note in joint.notes if note not in plain]
    first = shared[names[0]]
    if refused := set(first.pool_trials) & (gaits.keys() - ran.keys()):
        # The condition gives each one's own reason.
        notes = [note for note in notes if note != noise_note(refused)]
    quality = [own.tables["emg_quality"].assign(trial=name) for name, own in shared.items()]
    return replace(
        first,
        tables={
            **first.tables,
            "strides": stacked_table(passes, [shared.get(name) for name in gaits], "strides"),
            "emg_quality": pd.concat(quality, ignore_index=True),
        },
        notes=(*_apart_notes(ran, names, settings), *notes),
    )


def alone_note(trial: str) -> Note:
    text = f"The settings keep trials apart, so these are the synergies of {trial} alone."
    return Note(text, "warning")


def _strides(result: SynergyResult) -> int:
    tables = [leg.synergies.cycles.strides for leg in result.legs.values()]
    return sum(int(own["used"][own["trial"] == result.trial].sum()) for own in tables)


def _apart_notes(
    ran: Mapping[str, SynergyResult],
    used: Sequence[str],
    settings: SynergySettings,
) -> list[Note]:
    if settings.pooling == "off":
        return [alone_note(used[0])]
    apart = [name for name in ran if name not in used]
    text = (
        f"Without {listed(apart, 4)}: the EMG is in another unit, or was processed differently, "
        "so its size cannot be compared with the other trials'."
    )
    return [Note(text, "warning")] if apart else []
