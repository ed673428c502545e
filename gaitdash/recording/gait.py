"""A trial with its events, steps and strides: the input of every analysis."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import pandas as pd

from gaitdash.recording.corrections import Exclusion
from gaitdash.recording.events import Event, Side
from gaitdash.recording.notes import Note
from gaitdash.recording.raw import Plate
from gaitdash.recording.signal import Signal
from gaitdash.recording.trial import Trial

GaitKind = Literal["walking", "running", "mixed", "unknown"]

STEP_KEYS = ["step", "side", "contact_s"]
STRIDE_KEYS = ["side", "stride", "start_s"]


@dataclass(frozen=True, eq=False)
class Gait:
    """Both tables are in time order, and a value that is not available is NaN.

    `steps` has a row per complete contact: `step` (from 1), `side`, `contact_s`, `off_s`,
    `contact_time_s`, `next_contact_s` (of the other foot), `flight_time_s` (NaN without
    flight) and `peak_force_n`.

    `strides` has a row per stride: `side`, `stride` (from 1 on each side), `start_s`,
    `end_s`, `duration_s`, `off_s`, `opposite_off_s`, `opposite_contact_s`, `speed_m_s` and
    `gait` (a `GaitKind`).

    Both also have `force_measured` (this foot's whole contact is cleanly on a plate), `flag`
    (why the row is doubtful, or empty), `excluded` and `exclusion_reason`. An excluded row
    keeps its place and its values, and takes no part in any summary.

    `foot_force` is each foot's force, free of drift: zero in swing and NaN where that foot is
    on the ground but not measured. `total_force` is that of both feet, NaN where a foot is
    off the plates. `foot_moment` is the moment of `foot_force` about the origin, with the free
    moment, and NaN without a centre of pressure. `foot_plates` lists the plates under each measured
    stance, by side and time of contact. `force_lag_s` is how much later than the markers the force
    seems to be. Only a trial with a `lower_body` has these three.
    `side_source` says what told left from right, and is empty when nothing did.
    `crop_s` is the part of the trial that the user kept; there are no events outside it.
    `set_aside` lists the turns and impossible poses found, whether or not they were included again.
    In a trial that the user has `left_out`, every step and stride is excluded.
    """

    trial: Trial
    events: tuple[Event, ...]
    steps: pd.DataFrame
    strides: pd.DataFrame
    kind: GaitKind = "unknown"
    foot_force: Mapping[Side, Signal] = field(default_factory=dict)
    total_force: Signal | None = None
    side_source: str = ""
    crop_s: tuple[float, float] | None = None
    notes: tuple[Note, ...] = ()
    set_aside: tuple[Exclusion, ...] = ()
    left_out: bool = False
    foot_moment: Mapping[Side, Signal] = field(default_factory=dict)
    foot_plates: Mapping[tuple[Side, float], tuple[Plate, ...]] = field(default_factory=dict)
    force_lag_s: float = 0.0

    @property
    def gaits(self) -> tuple["Gait", ...]:
        """Itself alone, so that it can stand where the `Passes` of a condition can."""
        return (self,)
