"""Where each foot is relative to the pelvis, and how much that varies (Arshi et al. 2015)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gaitdash.analyses.facing import Direction, along, heading, lead_side
from gaitdash.analyses.stability import measures
from gaitdash.analyses.stability.entropy import sample_entropy
from gaitdash.analyses.stability.settings import StabilitySettings
from gaitdash.errors import NotAvailable
from gaitdash.numerics import FloatArray
from gaitdash.numerics.filters import lowpass
from gaitdash.recording.events import SIDES, Side
from gaitdash.recording.gait import STEP_KEYS, Gait
from gaitdash.recording.notes import Note
from gaitdash.recording.trial import Trial
from gaitdash.stats.dependence.places import places
from gaitdash.wording import counted

MIN_STEPS_FOR_SD = 5

COLUMNS = [
    *("side", "leg", "direction", "event", "n_steps"),
    *(m.column for m in (measures.MEAN, measures.SD, measures.COV, measures.ENTROPY)),
]

_FOOT_POINTS = (("heel", "toe"), ("foot",), ("ankle",), ("heel",), ("toe",))


@dataclass(frozen=True, eq=False)
class Placement:
    """`steps` has a row per step, and `summary` one per leg, direction and event."""

    steps: pd.DataFrame
    summary: pd.DataFrame
    notes: tuple[Note, ...]


def is_recorded(trial: Trial, landmark: str) -> bool:
    return landmark in trial.landmarks and bool(np.isfinite(trial.landmarks[landmark].values).any())


def leg_name(trial: Trial, side: str) -> str:
    """Return "lead" or "lag" when travel is sideways, else the side."""
    lead = lead_side(trial)
    return side if lead is None else "lead" if side == lead else "lag"


def landmarks_used(trial: Trial) -> tuple[str | None, dict[Side, tuple[str, ...]]]:
    """Return the landmark that stands for the pelvis, and those that stand for each foot."""
    pelvis = next((name for name in ("pelvis", "sacrum") if is_recorded(trial, name)), None)
    return pelvis, {side: points for side in SIDES if (points := _foot_points(trial, side))}


def foot_placement(gait: Gait, settings: StabilitySettings) -> Placement:
    """Return the foot's midpoint minus the pelvis, forward and outward positive."""
    trial, steps = gait.trial, gait.steps
    pelvis, feet = landmarks_used(trial)
    if pelvis is None or not feet:
        lacking = "a pelvis marker" if pelvis is None else "a foot marker"
        raise NotAvailable(f"It needs {lacking}.", ("channels",))

    columns = {m.column: np.full(len(steps), np.nan) for m in measures.PLACEMENT.values()}
    excluded = steps["excluded"].to_numpy(dtype=bool)
    turned = heading(trial, steps["contact_s"], steps["off_s"])
    if lead_side(trial):
        # Going sideways, a person comes back without turning round.
        turned[:] = 1
    summary = []
    for side, points in feet.items():
        own = (steps["side"] == side).to_numpy()
        order = places(steps["contact_s"].to_numpy(float)[own], steps["side"].to_numpy(str)[own])
        for direction in measures.DIRECTIONS:
            centre = along(trial, pelvis, direction)
            foot = np.mean([along(trial, f"{side}_{p}", direction).values for p in points], axis=0)
            raw = centre.with_values(_outward(side, direction) * (foot - centre.values))
            smooth = raw.with_values(lowpass(raw.values, raw.rate_hz, settings.cutoff_hz))
            for event in measures.EVENTS:
                times_s = steps[f"{event}_s"].to_numpy(float)[own]
                values = smooth.at(times_s) * turned[own]
                columns[measures.PLACEMENT[direction, event].column][own] = values
                used = np.isfinite(values) & ~excluded[own]
                if used.any():
                    series = np.full(order[-1] + 1, np.nan)
                    series[order[used]] = (raw.at(times_s) * turned[own])[used]
                    labels = side, leg_name(trial, side), direction, event
                    summary.append((*labels, *_variability(values[used], series, settings)))
    if not summary:
        raise NotAvailable(
            "No included step has its side known and its foot and the pelvis in view.", ("events",)
        )
    table = pd.DataFrame(summary, columns=COLUMNS)
    notes = (*_landmark_notes(feet, pelvis), *_gap_notes(table, gait))
    return Placement(steps[STEP_KEYS].assign(**columns), table, notes)


def _foot_points(trial: Trial, side: str) -> tuple[str, ...]:
    usable = (ps for ps in _FOOT_POINTS if all(is_recorded(trial, f"{side}_{p}") for p in ps))
    return next(usable, ())


def _outward(side: str, direction: Direction) -> int:
    return -1 if (side, direction) == ("left", "ml") else 1


def spread(n: int, mean: float, sd: float, se: float = math.nan) -> tuple[int, float, float, float]:
    """Return count, mean, SD and coefficient of variation, each where it means something.

    `se` is the mean's standard error, if more is known of it than the SD tells.
    """
    sd = sd if n >= MIN_STEPS_FOR_SD else math.nan
    mean_is_clear = abs(mean) > 2 * np.fmax(sd / math.sqrt(n), se)
    return n, mean, sd, 100 * sd / abs(mean) if mean_is_clear else math.nan


def _variability(
    values: FloatArray, unfiltered: FloatArray, settings: StabilitySettings
) -> tuple[int, float, float, float, float]:
    n, entropy = len(values), math.nan
    if n >= settings.min_strides:
        changes = np.diff(unfiltered)
        entropy = sample_entropy(changes, settings.entropy_length, settings.entropy_tolerance_sd)
    sd = float(values.std(ddof=1)) if n > 1 else math.nan
    return *spread(n, float(values.mean()), sd), entropy


def _landmark_notes(feet: Mapping[Side, tuple[str, ...]], pelvis: str) -> list[Note]:
    notes = [
        Note(f"The {side} foot has no marker, so its placement is not available.", "error")
        for side in SIDES
        if side not in feet
    ]
    if pelvis != "pelvis" or any(points != _FOOT_POINTS[0] for points in feet.values()):
        text = (
            "Foot placement is defined by the heel, the toe and the centre of the pelvis. Other "
            "markers stand in here, which shifts its mean and its coefficient of variation."
        )
        notes.append(Note(text))
    return notes


def _gap_notes(table: pd.DataFrame, gait: Gait) -> list[Note]:
    included = gait.steps["side"][~gait.steps["excluded"]].value_counts()
    hidden = int((table["side"].map(included) - table["n_steps"]).max())
    text = f"Marker gaps hide the foot placement of up to {counted(hidden, 'step')} of a leg."
    return [Note(text)] if hidden else []
