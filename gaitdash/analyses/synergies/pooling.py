"""Which of a session's trials are analysed together."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from gaitdash.analyses.conditions.sorting import SPEED_RANGE_PCT, Condition, Pace, sort_trials
from gaitdash.analyses.synergies.settings import SynergySettings
from gaitdash.recording.gait import Gait


@dataclass(frozen=True, eq=False)
class Pool:
    """Trials whose strides are concatenated. A trial by itself is a pool named after it."""

    name: str
    gaits: tuple[Gait, ...]


def pool_trials(
    gaits: Sequence[Gait], settings: SynergySettings, conditions: Sequence[Condition] = ()
) -> list[Pool]:
    """Pool the short trials of each condition, unless their EMG differs in unit.

    Without `conditions`, the gaits are taken for the whole session.
    """
    conditions = conditions or sort_trials(map(Pace.of_gait, gaits))
    pools = []
    by_units: dict[frozenset[str], dict[str, Gait]] = defaultdict(dict)
    for gait in sorted(gaits, key=lambda gait: gait.trial.name):
        counts = gait.strides[~gait.strides["excluded"].astype(bool)].groupby("side").size()
        is_long = max(counts, default=0) >= settings.pool_below_strides
        if settings.pooling == "off" or is_long:
            pools.append(Pool(gait.trial.name, (gait,)))
        else:
            by_units[emg_units(gait)][gait.trial.name] = gait
    for short in by_units.values():
        for condition in _as_set(short.values(), settings) or conditions:
            if own := tuple(short[trial] for trial in sorted(condition.trials) if trial in short):
                pools.append(Pool(condition.name if own[1:] else own[0].trial.name, own))
    names = [pool.name for pool in pools]
    return [
        Pool(f"{pool.name} ({pool.gaits[0].trial.name})", pool.gaits)
        if names.count(pool.name) > 1
        else pool
        for pool in pools
    ]


def emg_units(gait: Gait) -> frozenset[str]:
    return frozenset(emg.unit for emg in gait.trial.emg)


def _as_set(gaits: Iterable[Gait], settings: SynergySettings) -> list[Condition]:
    """Sort the trials anew if the settings ask for other pools than the session's conditions."""
    paces = map(Pace.of_gait, gaits)
    if settings.pooling == "gait":
        return sort_trials((replace(pace, condition="") for pace in paces), math.inf)
    if settings.pool_speed_pct != SPEED_RANGE_PCT:
        return sort_trials(paces, settings.pool_speed_pct)
    return []
