"""What a trial offers the estimators, step by step. Whatever is absent is NaN."""

import math
from dataclasses import dataclass

import numpy as np

from gaitdash.analyses.base import value_or_nan
from gaitdash.errors import NotAvailable
from gaitdash.numerics import BoolArray, FloatArray
from gaitdash.numerics.filters import lowpass
from gaitdash.prepare.body import GIVEN
from gaitdash.recording.gait import Gait
from gaitdash.recording.notes import Note
from gaitdash.recording.signal import FORWARD, UP
from gaitdash.wording import listed

POINTS = 101

_LACKS = {
    "force": ("force under a running step", "files"),
    "pelvis": ("pelvis markers", "channels"),
    "flight": ("flight times", "events"),
    "mass_kg": ("the body mass", "mass_kg"),
    "speed_m_s": ("the speed", "speed_m_s"),
    "leg_length_m": ("the height or leg length", "height_m"),
}


@dataclass(frozen=True, eq=False)
class Inputs:
    """`force`, `pelvis` (its height) and `travel` run from contact to off.

    `travel` is the pelvis's forward position over the ground, from the midpoint of its ends.
    """

    running: BoolArray
    contact: FloatArray
    flight: FloatArray
    speed_m_s: FloatArray
    force: FloatArray
    peak_force_n: FloatArray
    travel: FloatArray
    pelvis: FloatArray
    mass_kg: float
    leg_length_m: float
    notes: tuple[Note, ...]

    def has(self, *fields: str) -> bool:
        """Say whether each of these fields has a value for some step."""
        return all(np.isfinite(getattr(self, name)).any() for name in fields)

    def lacking(self, subject: str, needs: tuple[str, ...]) -> NotAvailable | None:
        """Return a refusal that names those of these fields that have no value at all."""
        absent = [_LACKS[name] for name in needs if not self.has(name)]
        if not absent:
            return None
        names, controls = zip(*absent, strict=True)
        return NotAvailable(f"{subject} needs {listed(names)}.", controls)


def gather(gait: Gait) -> Inputs:
    """Collect the running steps' data, or raise if the trial has no running step."""
    steps, trial = gait.steps, gait.trial
    if steps.empty:
        raise NotAvailable("No complete foot contact was found in this trial.", ("events",))
    flight, notes = _flight_times(gait)
    # The last step of a bout has no flight after it to show that it is running.
    ends_bout = steps["next_contact_s"].isna().to_numpy() & np.isnan(flight)
    follows_flight = np.concatenate(([False], flight[:-1] > 0))
    running = (flight > 0) | (ends_bout & (follows_flight | (gait.kind == "running")))
    if gait.kind == "walking" or not running.any():
        what = "is walking" if gait.kind == "walking" else "shows no flight between its steps"
        raise NotAvailable(
            f"This trial {what}. The spring-mass model describes running, so no leg stiffness "
            "is given."
        )
    if not running.all():
        count = f"{(~running).sum()} of {len(steps)} steps"
        notes.append(Note(f"{count} have no flight after them, and get no stiffness."))

    start, end = (np.where(running, steps[edge], np.nan) for edge in ("contact_s", "off_s"))
    speed = _speed_m_s(gait, start, end)
    travel, pelvis = np.full((2, len(steps), POINTS), np.nan)
    if "pelvis" in trial.landmarks and not trial.belt_unknown:
        path = trial.over_ground("pelvis").cycles(start, end, POINTS)
        path[~np.isfinite(path[..., [FORWARD, UP]]).all(axis=(1, 2))] = np.nan
        travel, pelvis = path[..., FORWARD], path[..., UP]
        travel = travel - (travel[:, :1] + travel[:, -1:]) / 2
    force = contact_force(gait, running, UP)
    return Inputs(
        running=running,
        contact=end - start,
        flight=np.where(running, flight, np.nan),
        speed_m_s=np.where(speed > 0, speed, np.nan),
        force=force,
        peak_force_n=np.where(np.isfinite(force[:, 0]), steps["peak_force_n"], np.nan),
        travel=travel,
        pelvis=pelvis,
        mass_kg=value_or_nan(trial.body.mass_kg),
        leg_length_m=value_or_nan(trial.body.leg_length_m),
        notes=tuple(notes),
    )


def contact_force(
    gait: Gait, wanted: BoolArray, axis: int, cutoff_hz: float = math.inf
) -> FloatArray:
    """Return one component of each wanted step's force, where the whole contact was measured."""
    steps = gait.steps
    curves = np.full((len(steps), POINTS), np.nan)
    for side, foot in gait.foot_force.items():
        own = wanted & ((steps["side"] == side) & steps["force_measured"]).to_numpy(bool)
        signal = foot.with_values(lowpass(foot.values[:, axis], foot.rate_hz, cutoff_hz))
        curves[own] = signal.cycles(steps["contact_s"][own], steps["off_s"][own], POINTS)
    curves[~np.isfinite(curves).all(axis=1)] = np.nan
    return curves


def _flight_times(gait: Gait) -> tuple[FloatArray, list[Note]]:
    """With one leg recorded, take a step to last half of its stride."""
    steps = gait.steps
    flight = steps["flight_time_s"].to_numpy(float)
    if steps["next_contact_s"].notna().any() or np.isfinite(flight).any() or gait.kind != "running":
        return flight, []
    keys = ["side", "start_s"]
    strides = steps.rename(columns={"contact_s": "start_s"})[keys].merge(gait.strides, "left", keys)
    flight = strides["duration_s"].to_numpy(float) / 2 - steps["contact_time_s"].to_numpy(float)
    note = Note("Only one leg was recorded, so flight times assume that both legs move alike.")
    return np.where(flight > 0, flight, np.nan), [note] * bool((flight > 0).any())


def _speed_m_s(gait: Gait, start_s: FloatArray, end_s: FloatArray) -> FloatArray:
    """Return the belt's speed in each contact, or else the given one, or that of the strides.

    Overground, a run that starts from a walk has no one speed that suits every step.
    """
    trial = gait.trial
    if trial.belt_speed is not None:
        return (trial.belt_travel_m(end_s) - trial.belt_travel_m(start_s)) / (end_s - start_s)
    strides = gait.strides[gait.strides["speed_m_s"].notna() & ~gait.strides["excluded"]]
    if strides.empty or trial.speed_m_s is None or trial.speed_m_s.source == GIVEN:
        return np.full(len(start_s), value_or_nan(trial.speed_m_s))
    middles_s = (strides["start_s"] + strides["end_s"]) / 2
    return np.interp((start_s + end_s) / 2, middles_s, strides["speed_m_s"])
