"""The built-in norms, as smooth functions of dimensionless speed and of age.

fitted.json holds their coefficients and credits. `validation/gait_model/fit_norms.py` writes it.
"""

import math
from functools import cache
from importlib.resources import files

import numpy as np
from numpy.polynomial.polynomial import polyval

from gaitdash.analyses.norms.bands import Band
from gaitdash.numerics import BoolArray, FloatArray
from gaitdash.recording.curves import FORCES, MOMENTS, PERCENT, POWERS
from gaitdash.recording.frozen import Frozen

FILE_NAME = "fitted.json"
_STANCE_SHARES = (0.42, 0.7)
"""Stance is stretched to this share of the harmonics' period, in running and in walking, so that
foot-off stays in place as the speed changes."""
_IMPACT_PCT = 1.5
_LATE_FOOT_OFF_PCT = 4.0
"""People's foot-offs scatter, so their mean force ends this much after the mean foot-off."""

Polynomial = tuple[float, ...]
"""Coefficients of the powers of a logarithm, the constant first."""


def shapes(count: int, foot_off_pct: float) -> FloatArray:
    """Return a column for each shape: a constant, a ramp, the jump at contact, then harmonics.

    The ramp lets a curve end elsewhere than it began.
    """
    share = _STANCE_SHARES[int(foot_off_pct > 50)]
    phase = np.interp(PERCENT, (0, foot_off_pct, 100), (0, share, 1))
    turns = 2 * np.pi * np.outer(phase, np.arange(1, (count - 3) // 2 + 1))
    jump = np.exp(-PERCENT / _IMPACT_PCT)
    return np.column_stack((np.ones_like(phase), phase - 0.5, jump, np.cos(turns), np.sin(turns)))


def loaded(foot_off_pct: float) -> BoolArray:
    return np.asarray(foot_off_pct + _LATE_FOOT_OFF_PCT > PERCENT)


class ScalarFit(Frozen):
    mean: Polynomial
    log_sd: Polynomial

    def at(self, speed_or_age: float) -> tuple[float, float]:
        """Return the mean and the SD."""
        x = np.log(speed_or_age)
        return float(polyval(x, self.mean)), float(np.exp(polyval(x, self.log_sd)))


class CurveFit(Frozen):
    """Each row has the weights of the `shapes` for one power of the speed's logarithm."""

    definition: str
    mean: tuple[tuple[float, ...], ...]
    log_sd: tuple[tuple[float, ...], ...]


class GaitNorms(Frozen):
    """`by_speed` has "step_length", in leg lengths, and "stance" for adults or children, in %.

    `features` are the curves', by variable and then by phase. `leg_length_m` is the people's mean.
    """

    source: str
    people: int
    speeds: tuple[float, float]
    leg_length_m: float
    foot_off_pct: Polynomial
    curves: dict[str, CurveFit]
    features: dict[str, dict[str, ScalarFit]]
    by_speed: dict[str, ScalarFit]

    def foot_off_at(self, speed: float) -> float:
        return float(polyval(np.log(speed), self.foot_off_pct))

    def features_at(self, speed: float, leg_length_m: float) -> dict[str, tuple[float, float]]:
        found = {}
        for name, by_phase in self.features.items():
            for phase, fit in by_phase.items():
                (mean, sd), scale = fit.at(speed), self._for_size(name, leg_length_m)
                found[f"{name} {phase}"] = mean * scale, sd * scale
        return found

    def _for_size(self, name: str, leg_length_m: float | None) -> float:
        """In like gaits, a moment per kilogram grows with the leg, and a power with its root."""
        ratio = (leg_length_m or self.leg_length_m) / self.leg_length_m
        return ratio if name in MOMENTS else math.sqrt(ratio) if name in POWERS else 1.0

    def band(self, name: str, speed: float, leg_length_m: float | None = None) -> Band:
        """An EMG band's mean peaks at 1, since a clinic's envelope has no scale of its own."""
        fit, off_pct = self.curves[name], self.foot_off_at(speed)
        mean, log_sd = (
            shapes(len(rows[0]), off_pct) @ polyval(np.log(speed), np.array(rows))
            for rows in (fit.mean, fit.log_sd)
        )
        scale: float | BoolArray = self._for_size(name, leg_length_m)
        if name in FORCES:
            scale = loaded(off_pct)
            mean = np.maximum(mean, 0) if name == "grf_vertical" else mean
        elif name.startswith("emg_"):
            scale = 1 / mean.max()
        return Band(mean * scale, np.exp(log_sd) * scale)


class Norms(Frozen):
    """`by_age` is for walking at a comfortable pace, by column of strides.csv."""

    credit: str
    gaits: dict[str, GaitNorms]
    ages_years: tuple[float, float]
    by_age: dict[str, ScalarFit]


@cache
def built_in() -> Norms:
    return Norms.model_validate_json(files(__package__).joinpath(FILE_NAME).read_bytes())
