"""What a norm is matched on."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from gaitdash.analyses.base import value_or_nan
from gaitdash.analyses.facing import faces_forward
from gaitdash.analyses.stride_summary import stride_speeds_m_s
from gaitdash.numerics import GRAVITY_M_S2
from gaitdash.recording.gait import Gait, GaitKind
from gaitdash.recording.passes import AnyGait


@dataclass(frozen=True)
class Walker:
    """A person in one trial or condition, walking or running. What is unknown is NaN."""

    kind: GaitKind = "unknown"
    speed_m_s: float = math.nan
    leg_length_m: float = math.nan
    age_years: float = math.nan
    forward: bool = True

    @property
    def speed(self) -> float:
        """The dimensionless speed."""
        return self.speed_m_s / math.sqrt(GRAVITY_M_S2 * self.leg_length_m)

    def is_under(self, years: float, leg_length_m: float) -> bool:
        """Where the age is unknown, legs shorter than this count as younger."""
        if math.isnan(self.age_years):
            return self.leg_length_m < leg_length_m
        return self.age_years < years

    @classmethod
    def of(cls, gait: AnyGait) -> "Walker":
        return cls.of_trials([_of_trial(own) for own in gait.gaits])

    @classmethod
    def of_trials(cls, trials: Sequence["Walker"]) -> "Walker":
        """Each trial counts alike, as in a condition's means."""
        kinds = {own.kind for own in trials} - {"unknown"}
        return cls(
            "mixed" if len(kinds) > 1 else next(iter(kinds), "unknown"),
            known_mean(own.speed_m_s for own in trials),
            known_mean(own.leg_length_m for own in trials),
            known_mean(own.age_years for own in trials),
            all(own.forward for own in trials),
        )


def known_mean(values: Iterable[float]) -> float:
    known = [value for value in values if math.isfinite(value)]
    return math.fsum(known) / len(known) if known else math.nan


def _of_trial(gait: Gait) -> Walker:
    trial, included = gait.trial, ~gait.strides["excluded"].to_numpy(bool)
    speeds_m_s = stride_speeds_m_s(gait)[included] if len(included) else np.empty(0)
    return Walker(
        gait.kind,
        known_mean(speeds_m_s),
        value_or_nan(trial.body.leg_length_m),
        value_or_nan(trial.body.age_years),
        faces_forward(trial),
    )
