"""One leg's envelopes, cut into strides: the input of the factorisation."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from gaitdash.analyses.synergies.envelope import Recipe
from gaitdash.analyses.synergies.settings import MIN_MUSCLES, SynergySettings
from gaitdash.errors import NotAvailable
from gaitdash.numerics import BoolArray, FloatArray
from gaitdash.recording.events import Side
from gaitdash.recording.notes import Note
from gaitdash.recording.trial import Emg, Trial


@dataclass(frozen=True, eq=False)
class LegCycles:
    """The strides of a pool on one side.

    `envelopes` is (strides, muscles, points), each muscle scaled over the strides used, and
    NaN where missing. `strides` has a row for each: `trial`, `side`, `stride`, `start_s`,
    `end_s`, `off_pct` (on the cycle's time base), `stance_pct` (in real time), `excluded`,
    `emg_flag`, and `used`, which is false for a stride that is excluded or mostly without EMG.
    `side` is that of the channels, and may be unknown. Without `has_bursts` the EMG cannot be
    told from noise, and its envelopes are NaN, so that nothing is measured on them.
    """

    side: Side
    muscles: tuple[str, ...]
    channels: tuple[str, ...]
    envelopes: FloatArray
    strides: pd.DataFrame
    has_bursts: bool = True

    @property
    def used(self) -> BoolArray:
        return self.strides["used"].to_numpy(dtype=bool)

    @property
    def matrix(self) -> FloatArray:
        """The strides used, concatenated: (muscles, strides × points)."""
        return concatenated(self.envelopes[self.used])

    @property
    def off_pct(self) -> float:
        """Mean foot-off in the cycle; NaN if no foot-off is known."""
        return float(self.strides.loc[self.used, "off_pct"].mean())

    @property
    def runs(self) -> bool | None:
        """Whether stance takes under half of the stride; None if no foot-off is known."""
        stance_pct = self.strides.loc[self.used, "stance_pct"].dropna()
        return bool(stance_pct.mean() < 50) if len(stance_pct) else None

    def only(self, muscles: Sequence[str]) -> "LegCycles":
        """Return these muscles, in this order."""
        if absent := [muscle_label(name).lower() for name in muscles if name not in self.muscles]:
            raise NotAvailable(
                f"The {leg_name(self.side)} has no usable EMG of {', '.join(absent)}. "
                "Check the channel roles, or choose other muscles.",
                needs=("channels", "settings"),
            )
        rows = [self.muscles.index(name) for name in muscles]
        channels = tuple(self.channels[row] for row in rows)
        return replace(
            self, muscles=tuple(muscles), channels=channels, envelopes=self.envelopes[:, rows]
        )


@dataclass(frozen=True, eq=False)
class PoolCycles:
    """A pool's legs, with how they were filtered and what was found wrong.

    `quality` has a row per trial and channel: `trial`, `side`, `channel`, `muscle`, `used`,
    `flags` (words, separated by commas) and `detail`.
    """

    legs: dict[Side, LegCycles]
    recipe: Recipe
    quality: pd.DataFrame
    notes: tuple[Note, ...]


def concatenated(cycles: FloatArray) -> FloatArray:
    """Turn (strides, rows, points) into (rows, strides × points)."""
    return cycles.transpose(1, 0, 2).reshape(cycles.shape[1], -1).astype(float)


def in_strides(matrix: FloatArray, points: int) -> FloatArray:
    """Undo `concatenated`."""
    return matrix.reshape(len(matrix), -1, points).transpose(1, 0, 2)


def scaled(cycles: FloatArray, used: BoolArray, settings: SynergySettings) -> FloatArray:
    """Scale each muscle of (strides, muscles, points) over the strides that are `used`."""
    if settings.scaling == "none":
        return cycles
    if settings.scaling == "range":
        cycles = np.maximum(cycles - np.nanmin(cycles[used], axis=(0, 2), keepdims=True), 0)
    summary = np.nanmean if settings.scaling == "mean" else np.nanmax
    return np.asarray(cycles / np.maximum(summary(cycles[used], axis=(0, 2), keepdims=True), 1e-30))


def named_channels(trial: Trial) -> list[tuple[Emg, str]]:
    """Return each channel with a muscle name that is unique on its side: a repeat gets a number."""
    seen: Counter[tuple[str, str]] = Counter()
    named = []
    for emg in trial.emg:
        seen[emg.side, emg.muscle] += 1
        count = seen[emg.side, emg.muscle]
        named.append((emg, emg.muscle if count == 1 else f"{emg.muscle}_{count}"))
    return named


def is_named(emg: Emg, muscle: str, names: Sequence[str]) -> bool:
    """Say whether one of the names is this channel's label or its muscle, in any case."""
    own = (emg.channel, emg.muscle, muscle, muscle_label(emg.muscle), muscle_label(muscle))
    return not {name.casefold() for name in own}.isdisjoint(name.casefold() for name in names)


def is_chosen(emg: Emg, muscle: str, settings: SynergySettings) -> bool:
    wanted = not settings.muscles or is_named(emg, muscle, settings.muscles)
    return wanted and not is_named(emg, muscle, settings.leave_out)


def muscle_label(muscle: str) -> str:
    """Return "Tibialis anterior" for "tibialis_anterior"; a lab's own label stays as it is."""
    return muscle.replace("_", " ").capitalize() if muscle.islower() else muscle


def leg_name(side: str) -> str:
    return f"{side} leg" if side else "recorded leg"


def require_muscles(count: int, side: str, reason: str = "") -> None:
    if count < MIN_MUSCLES:
        raise NotAvailable(
            f"Too few muscles: synergies need at least {MIN_MUSCLES} on one leg, and the "
            f"{leg_name(side)} has {count}{reason}. Add EMG channels, or check their roles and "
            "sides and the muscles left out.",
            needs=("channels",),
        )


def require_bursts(leg: LegCycles) -> None:
    if not leg.has_bursts:
        raise no_bursts(f"the {leg_name(leg.side)}")


def no_bursts(where: str) -> NotAvailable:
    return NotAvailable(
        f"The EMG of {where} gives no synergies: most channels show no bursts that repeat from "
        "stride to stride, and may hold only noise. Check that the electrodes were connected, and "
        "that the EMG and the events share a clock. If the muscles are active throughout, more "
        "strides may show their bursts.",
        needs=("channels", "events"),
    )
