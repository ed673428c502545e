"""A prepared trial: SI units, axes forward, up and lateral, and channels known by role."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from gaitdash.numerics import BoolArray, FloatArray
from gaitdash.recording.events import Event, Side
from gaitdash.recording.lower_body import LowerBody
from gaitdash.recording.notes import Note, Sourced
from gaitdash.recording.raw import Plate
from gaitdash.recording.signal import FORWARD, Signal


@dataclass(frozen=True)
class Body:
    """The participant's measures. None is unknown.

    `leg_length_m` is the standing height of the trochanter, and `pelvis_height_m` that of
    the landmark `pelvis`. `stored_mass_kg` is the file's, whether or not a better one is known.
    """

    mass_kg: Sourced | None = None
    height_m: Sourced | None = None
    leg_length_m: Sourced | None = None
    pelvis_height_m: Sourced | None = None
    age_years: Sourced | None = None
    stored_mass_kg: Sourced | None = None


@dataclass(frozen=True)
class Emg:
    """One EMG channel, raw or already an envelope, in the file's unit.

    `channel` is the file's label. `muscle` is a name such as "tibialis_anterior", or the
    label where the muscle is unknown.
    """

    channel: str
    muscle: str
    side: Side
    signal: Signal
    unit: str = ""


@dataclass(frozen=True)
class Accelerometer:
    """Three axes of one sensor, in m/s2 and in the sensor's own frame. An absent axis is NaN.

    `site` is "shank", "foot", "thigh", "trunk", or empty when the labels do not say.
    """

    label: str
    side: Side
    signal: Signal
    site: str = ""


@dataclass(frozen=True)
class FootSwitch:
    label: str
    side: Side
    signal: Signal


@dataclass(frozen=True)
class Assignment:
    """What one label of one file was taken for, and why. An unused label has an empty role."""

    file: str
    label: str
    kind: Literal["point", "channel", "plate"]
    role: str
    source: str
    doubt: str = ""


@dataclass(frozen=True, eq=False)
class Turns:
    """The turns of a walk back and forth, whose passes are laid end to end.

    The trial's landmarks are missing during a turn, and no distance across one is real. `feet`
    holds the feet's landmarks as they moved through the lab, which show the events throughout.
    """

    spans_s: FloatArray
    feet: Mapping[str, Signal]


@dataclass(frozen=True)
class Trial:
    """The files of one trial, joined. Time zero is its first sample.

    `landmarks` are unfiltered positions on one clock, with the floor at height zero and
    forward as the direction of travel (on a treadmill, against the belt). An axis that was
    not recorded is NaN. Analyses may ask for `pelvis` (the centroid of the pelvis markers),
    `sacrum`, `c7`, `sternum` and `head`, and, after `left_` or `right_`, for `asis`, `psis`,
    `trochanter`, `hip` (the joint centre), `knee` and `ankle` (the lateral markers),
    `knee_centre`, `ankle_centre`, `heel`, `toe`, `mt1`, `mt5`, `foot` (its midpoint),
    `shoulder`, `elbow` and `wrist`. Any may be absent.

    `filled` marks the samples that were not measured, and `standing` holds the same
    landmarks in the static trial, facing forward.

    `facing_deg` is the angle from forward to where the pelvis faces, positive toward
    lateral: near 0 ordinarily, near 90 or -90 when running sideways. `belt_speed` is set on
    a treadmill only. `speed_m_s` is the mean speed of travel. `marker_set` names the set and
    says whether joints were measured or rebuilt.
    """

    name: str
    duration_s: float
    landmarks: Mapping[str, Signal] = field(default_factory=dict)
    filled: Mapping[str, BoolArray] = field(default_factory=dict)
    standing: Mapping[str, FloatArray] = field(default_factory=dict)
    plates: tuple[Plate, ...] = ()
    emg: tuple[Emg, ...] = ()
    accelerometers: tuple[Accelerometer, ...] = ()
    switches: tuple[FootSwitch, ...] = ()
    file_events: tuple[Event, ...] = ()
    body: Body = Body()
    surface: Literal["treadmill", "overground", "unknown"] = "unknown"
    speed_m_s: Sourced | None = None
    belt_speed: Signal | None = None
    facing_deg: float = 0.0
    marker_set: str = ""
    axes: str = ""
    assignments: tuple[Assignment, ...] = ()
    condition: str = ""
    simulated: bool = False
    notes: tuple[Note, ...] = ()
    turns: Turns | None = None
    lower_body: LowerBody = field(default_factory=LowerBody)

    def in_the_lab(self) -> "Trial":
        """Return the trial with the feet as they moved through its turns, for finding events."""
        return replace(self, landmarks=self.turns.feet) if self.turns else self

    @property
    def turns_s(self) -> FloatArray:
        """A row with the start and the end of each turn between two passes."""
        return self.turns.spans_s if self.turns else np.empty((0, 2))

    @property
    def belt_unknown(self) -> bool:
        """Whether the ground moves at an unknown speed, so that no travel can be measured."""
        return self.surface == "treadmill" and self.belt_speed is None

    def turns_round(self, starts_s: FloatArray, ends_s: FloatArray) -> BoolArray:
        """Say which intervals touch a turn between two passes."""
        first_s, last_s = self.turns_s.T
        return np.asarray(((first_s < ends_s[:, None]) & (last_s > starts_s[:, None])).any(axis=1))

    def belt_travel_m(self, times_s: ArrayLike) -> FloatArray:
        """Return how far the belt has run by each time; zero overground."""
        times = np.asarray(times_s, dtype=float)
        if self.belt_speed is None:
            return np.zeros(times.shape)
        speed = self.belt_speed.values
        steps = (speed[1:] + speed[:-1]) / (2 * self.belt_speed.rate_hz)
        return np.interp(times, self.belt_speed.times_s, np.concatenate(([0.0], steps.cumsum())))

    def over_ground(self, landmark: str) -> Signal:
        """Return a landmark as if the ground stood still: belt travel is added to forward."""
        signal = self.landmarks[landmark]
        values = np.array(signal.values, dtype=float)
        values[:, FORWARD] += self.belt_travel_m(signal.times_s)
        return signal.with_values(values)
