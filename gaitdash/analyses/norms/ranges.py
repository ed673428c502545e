"""The typical ranges of the spatiotemporal parameters, by age and speed."""

import math
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from gaitdash.analyses.norms.bands import TYPICAL_SDS, TypicalRange
from gaitdash.analyses.norms.fitted import built_in
from gaitdash.analyses.norms.matching import YOUNGEST, outside_built_in, own_group, unlike_any_norm
from gaitdash.analyses.norms.own import read_norms
from gaitdash.analyses.norms.walker import Walker
from gaitdash.errors import ReadError
from gaitdash.recording.passes import AnyGait

GROWN_YEARS = (10, 18)
"""Between these ages, stance goes from the children's figure to the adults'."""
_COMPILATION = "Gouelle's compilation"
_OF_ANY_PACE = ("speed_m_s", "step_width_m")
"""These have a range by age alone. A norm that is matched on speed cannot judge the speed."""
_LEG_MARGIN = 0.05

Span = tuple[float, float]
Ranges = dict[str, TypicalRange]


def typical_ranges(gait: AnyGait, own: Path | None) -> Mapping[str, TypicalRange]:
    """Return the ranges by column of strides.csv. `own` is the file of a lab's own norms."""
    return ranges_of(Walker.of(gait), own)


def ranges_of(walker: Walker, own: Path | None) -> Ranges:
    """A lab's file that cannot be read gives no ranges. The gait model says what is wrong."""
    if unlike_any_norm(walker):
        return {}
    published = _by_age(walker) | ({} if outside_built_in(walker) else _by_speed(walker))
    try:
        return published | (_own(walker, own) if own else {})
    except ReadError:
        return {}


def why_few_ranges(walker: Walker) -> str:
    """Say what keeps the built-in ranges, or some of them, from holding."""
    if reason := unlike_any_norm(walker):
        return reason
    ageless = walker.kind == "walking" and math.isnan(walker.age_years)
    reason = "" if "cadence_steps_min" in _by_age(walker) else outside_built_in(walker)
    return f"{reason} {'Speed and step width need the age.' * ageless}".strip()


def _own(walker: Walker, path: Path) -> Ranges:
    """A lab's figures are not scaled for size, so they hold only for legs like its people's."""
    norms = read_norms(path)
    if not (group := own_group(norms, walker)):
        return {}
    shortest_m, longest_m = group.leg_lengths_m or (0, math.inf)
    if not (1 - _LEG_MARGIN) * shortest_m <= walker.leg_length_m <= (1 + _LEG_MARGIN) * longest_m:
        return {}
    spans = {
        column: _span(own.mean, own.sd)
        for column, own in group.spatiotemporal.items()
        if own.sd and column not in ("speed_m_s", "froude")
    }
    return _named(spans, norms.source(group))


def _span(mean: float, sd: float) -> Span:
    return mean - TYPICAL_SDS * sd, mean + TYPICAL_SDS * sd


def _named(spans: Mapping[str, Span], source: str) -> Ranges:
    return {column: TypicalRange(low, high, source) for column, (low, high) in spans.items()}


def _of_cadence(cadence: Span) -> dict[str, Span]:
    slow, quick = cadence
    return {
        "cadence_steps_min": cadence,
        "duration_s": (120 / quick, 120 / slow),
        "step_time_s": (60 / quick, 60 / slow),
    }


def _of_step_length(step_m: Span) -> dict[str, Span]:
    return {"step_length_m": step_m, "stride_length_m": (2 * step_m[0], 2 * step_m[1])}


def _by_age(walker: Walker) -> Ranges:
    """Cadence and length are by age only where the speed cannot be matched, or for a toddler."""
    norms, age = built_in(), walker.age_years
    if walker.kind != "walking" or not norms.ages_years[0] <= age < norms.ages_years[1]:
        return {}
    fitted = {column: _span(*fit.at(int(age) + 0.5)) for column, fit in norms.by_age.items()}
    spans = {column: fitted[column] for column in _OF_ANY_PACE}
    if math.isnan(walker.speed) or walker.is_under(*YOUNGEST["walking"]):
        spans |= _of_cadence(fitted["cadence_steps_min"]) | _of_step_length(fitted["step_length_m"])
    return _named(spans, f"healthy people aged {int(age)} at a comfortable pace ({_COMPILATION})")


def _by_speed(walker: Walker) -> Ranges:
    """At a given speed, the step length settles the cadence, and stance the other phases."""
    norms = built_in().gaits[walker.kind]
    step, step_sd = (
        walker.leg_length_m * v for v in norms.by_speed["step_length"].at(walker.speed)
    )
    short_m, long_m = _span(step, step_sd)
    cadence = 60 * walker.speed_m_s / long_m, 60 * walker.speed_m_s / short_m
    stance, stance_sd, who = _stance(walker)
    low, high = _span(stance, stance_sd)
    phases = {
        "stance_pct": (low, high),
        "duty_factor": (low / 100, high / 100),
        "swing_pct": (100 - high, 100 - low),
    }
    for column, share in (("stance_time_s", stance), ("swing_time_s", 100 - stance)):
        time_s = share / 100 * 2 * step / walker.speed_m_s
        phases[column] = _span(time_s, time_s * math.hypot(step_sd / step, stance_sd / share))
    source = f"{norms.source}, at this speed and leg length"
    if walker.kind == "walking":
        phases["single_support_pct"] = phases["swing_pct"]
        phases["double_support_pct"] = 2 * low - 100, 2 * high - 100
        of_phases = f"healthy {who} at this speed (Schwartz et al. 2008 and {_COMPILATION})"
    else:
        phases["flight_pct"], of_phases = (max(100 - 2 * high, 0), 100 - 2 * low), source
    pace = _of_cadence(cadence) | _of_step_length((short_m, long_m))
    return _named(pace, source) | _named(phases, of_phases)


def _stance(walker: Walker) -> tuple[float, float, str]:
    """Return the mean, the SD and whom they are of. Without an age, they cover both groups."""
    fits = built_in().gaits[walker.kind].by_speed
    if walker.kind == "running":
        return *fits["stance_adults"].at(walker.speed), ""
    child, adult = (fits[f"stance_{who}"].at(walker.speed) for who in ("children", "adults"))
    if math.isnan(age := walker.age_years):
        ends = (*_span(*child), *_span(*adult))
        low, high = min(ends), max(ends)
        return (low + high) / 2, (high - low) / 2 / TYPICAL_SDS, "people of any age"
    mean, sd = (float(np.interp(age, GROWN_YEARS, both)) for both in zip(child, adult, strict=True))
    return mean, sd, f"people aged {int(age)}"
