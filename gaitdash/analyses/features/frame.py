"""One side's strides, seen so that left and right, and out and back, look alike."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gaitdash.analyses.facing import heading
from gaitdash.analyses.kinematics.angles import Joint, joint_angles_deg
from gaitdash.numerics import BoolArray, FloatArray
from gaitdash.numerics.filters import lowpass
from gaitdash.recording.events import Side
from gaitdash.recording.gait import Gait
from gaitdash.recording.signal import FORWARD, UP, Signal
from gaitdash.recording.trial import Trial

POINTS = 101
CUTOFF_HZ = 10.0
"""Not a setting: a frozen reference is only comparable with features that are filtered alike."""


class Points:
    """A trial's landmarks, each smoothed once."""

    def __init__(self, trial: Trial) -> None:
        self.trial = trial
        self._smoothed: dict[str, Signal] = {}

    def first(self, *names: str) -> Signal | None:
        """Return the first of these landmarks that is not mostly hidden beside the others."""
        known = [name for name in names if name in self.trial.landmarks]
        shares = [self._seen(name) for name in known]
        for name, share in zip(known, shares, strict=True):
            if share > max(shares) / 2:
                if name not in self._smoothed:
                    raw = self.trial.landmarks[name]
                    smooth = lowpass(raw.values, raw.rate_hz, CUTOFF_HZ)
                    self._smoothed[name] = raw.with_values(smooth)
                return self._smoothed[name]
        return None

    def hip(self, side: str) -> Signal | None:
        """The joint centre comes first, since every marker set with a pelvis gives it."""
        return self.first(f"{side}_hip", f"{side}_trochanter")

    def _seen(self, name: str) -> float:
        values = self.trial.landmarks[name].values
        return float(np.isfinite(values[:, FORWARD] + values[:, UP]).mean())


def midpoint(*signals: Signal | None) -> Signal | None:
    found = [signal for signal in signals if signal is not None]
    if not found or len(found) < len(signals):
        return None
    return found[0].with_values(np.mean([signal.values for signal in found], axis=0))


def minus(first: Signal | None, second: Signal | None) -> Signal | None:
    if first is None or second is None:
        return None
    return first.with_values(first.values - second.values)


def rate(signal: Signal | None) -> Signal | None:
    if signal is None:
        return None
    return signal.with_values(np.gradient(signal.values, 1 / signal.rate_hz, axis=0))


@dataclass(frozen=True, eq=False)
class SideFrame:
    """Samples signals over one side's strides. A signal that is None gives NaN.

    Vectors come back as ahead, up and outward, whichever way the stride goes.
    """

    gait: Gait
    side: Side

    @cached_property
    def rows(self) -> BoolArray:
        return np.asarray(self.gait.strides["side"] == self.side)

    def times_s(self, column: str) -> FloatArray:
        return np.asarray(self.gait.strides[column], dtype=float)[self.rows]

    @cached_property
    def stride_s(self) -> FloatArray:
        return np.linspace(self.times_s("start_s"), self.times_s("end_s"), POINTS, axis=-1)

    @cached_property
    def swing_s(self) -> FloatArray:
        return np.linspace(self.times_s("off_s"), self.times_s("end_s"), POINTS, axis=-1)

    @cached_property
    def signs(self) -> FloatArray:
        """What turns each stride's forward, up and lateral into ahead, up and outward."""
        way = heading(self.gait.trial, self.times_s("start_s"), self.times_s("end_s"))
        outward = {"left": -1.0, "right": 1.0}.get(self.side, np.nan)
        return np.column_stack((way, np.ones(len(way)), way * outward))

    @cached_property
    def joint_angles_deg(self) -> dict[Joint, Signal]:
        return joint_angles_deg(self.gait.trial, self.side, CUTOFF_HZ)

    def curves(self, signal: Signal | None) -> FloatArray:
        """Return a scalar signal over each stride: (strides, POINTS)."""
        return np.full(self.stride_s.shape, np.nan) if signal is None else signal.at(self.stride_s)

    def vectors(self, signal: Signal | None, times_s: FloatArray | None = None) -> FloatArray:
        """Return a vector signal over each stride, or at these times: (3, strides, points)."""
        times_s = self.stride_s if times_s is None else times_s
        if signal is None:
            return np.full((3, *times_s.shape), np.nan)
        return np.moveaxis(signal.at(times_s) * self.signs[:, None], -1, 0)
