"""Measures each condition of a visit, and places it on the charts."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import NormalDist
from typing import Any

import pandas as pd

from gaitdash.analyses.base import TrialRecord, value_or_nan
from gaitdash.analyses.conditions.sorting import Condition, usual_condition
from gaitdash.analyses.growth.charts import ADULT_YEARS, BAND_PCT, Chart, built_in, z_of
from gaitdash.analyses.growth.measures import CHARTED, SCALED, VARIABILITY
from gaitdash.analyses.growth.protocol import unlike_the_charts
from gaitdash.analyses.growth.variability import Variability, series_of, variability
from gaitdash.analyses.norms.walker import known_mean
from gaitdash.analyses.spatiotemporal.measures import CADENCE, SPEED, STEP_LENGTH, STRIDE_LENGTH
from gaitdash.numerics import GRAVITY_M_S2
from gaitdash.stats.pooled import BOTH, Strides

FEWEST_STRIDES = 2
FEWEST_FOR_VARIABILITY = 50
UNUSUAL_PCT = 1
CONTACT_SD_S = {"markers": 0.006, "accelerometer": 0.006}
"""The random error of a contact's time against a force plate's, by the event's source."""

NO_AGE = "The age is not known."
ADULT = f"The charts are of children under {ADULT_YEARS}."
SEVERAL_SPEEDS = (
    "The visit has walks at several speeds, and another is taken for the child's own pace. "
    "Enter the trials' conditions to change that."
)
_OUTSIDE_AGES = "The age is outside the chart, which runs from {:g} to under {:g} years."
_SEVERAL_AGES = "The trials have different ages. Give each visit a session of its own."
_ONE_VISIT_YEARS = 0.25
_NOISE_SHARE = 0.1
_MOST_RAISED_BY_FRAMES = 1.2
_NO_VARIABILITY_PCT = 0.01

Row = dict[str, Any]


def visit_rows(trials: Sequence[TrialRecord]) -> Iterator[Row]:
    """Yield a row for each condition and measure. The `main` condition stands for the visit."""
    pools: dict[str, list[TrialRecord]] = defaultdict(list)
    for trial in trials:
        pools[trial.pool].append(trial)
    tables = {name: [t.tables["strides"] for t in own] for name, own in pools.items()}
    unlike = {name: unlike_the_charts(own) for name, own in pools.items()}
    conditions = [_condition(name, own, tables[name]) for name, own in pools.items()]
    walks = [own for own in conditions if own.kind == "walking"] or conditions
    main = usual_condition([own for own in walks if not unlike[own.name]] or walks)
    assert main
    for name, own in pools.items():
        is_main = name == main.name
        guessed = not (is_main or own[0].condition.strip())
        shared = {
            "participant": own[0].participant,
            "session": own[0].session,
            "session_key": own[0].session_key,
            "condition": name,
            "main": is_main,
            "assumed": any("unknown" in (t.kind, t.surface) for t in own),
        }
        for row in _rows(own, tables[name], unlike[name] or SEVERAL_SPEEDS * guessed):
            yield shared | row


def scaled(cadence: float, step_m: float, speed_m_s: float, leg_m: float) -> dict[str, float]:
    """Return the three measures of pace, as they are and in their dimensionless forms."""
    time_s = math.sqrt(leg_m / GRAVITY_M_S2)
    values = cadence, step_m, speed_m_s
    values_scaled = cadence / 60 * time_s, step_m / leg_m, speed_m_s * time_s / leg_m
    columns = (measure.column for measure in (CADENCE, STEP_LENGTH, SPEED, *SCALED))
    return dict(zip(columns, (*values, *values_scaled), strict=True))


def is_unusual(z: float) -> bool:
    return bool(abs(z) > -z_of(UNUSUAL_PCT))


def _condition(name: str, trials: Sequence[TrialRecord], own: Sequence[pd.DataFrame]) -> Condition:
    speed_m_s = known_mean(trial.speed_m_s or math.nan for trial in trials)
    strides = sum(int((~table["excluded"]).sum()) for table in own)
    kind = "running" if trials[0].kind == "running" else "walking"
    names = tuple(trial.trial for trial in trials)
    return Condition(name, names, names[0], kind, speed_m_s if speed_m_s > 0 else None, strides)


def _rows(
    trials: Sequence[TrialRecord], tables: Sequence[pd.DataFrame], unlike: str
) -> Iterator[Row]:
    ages = [trial.body.age_years.value for trial in trials if trial.body.age_years]
    age = known_mean(ages)
    unlike = unlike or _SEVERAL_AGES * (bool(ages) and max(ages) - min(ages) > _ONE_VISIT_YEARS)
    leg_m = known_mean(value_or_nan(trial.body.leg_length_m) for trial in trials)
    (cadence, stride_m, speed_m_s), count = _pace(tables)
    varied = variability(series for table in tables for series in series_of(table))
    values = {VARIABILITY.column: varied.cv_pct} | scaled(cadence, stride_m / 2, speed_m_s, leg_m)
    for column, value in values.items():
        of_variability = column == VARIABILITY.column
        series_strides = varied.series_strides if of_variability else math.nan
        chart = built_in().of(column, series_strides)
        if age >= ADULT_YEARS or unlike:
            reason, need = ADULT if age >= ADULT_YEARS else unlike, ""
        elif math.isnan(age):
            reason, need = NO_AGE, "age_years"
        elif not chart.covers(age):
            reason, need = _OUTSIDE_AGES.format(*chart.ages_years), ""
        elif of_variability:
            reason, need = lack_of_variability(varied, chart, age), ""
        else:
            reason, need = _lack_of_pace(column, value, count, speed_m_s)
        row: Row = {
            "measure": column,
            "value": value,
            "age_years": age,
            **dict.fromkeys(("percentile", "z", "p5", "p50", "p95"), math.nan),
            "unusual": False,
            "n_strides": varied.strides if of_variability else count,
            "series_strides": series_strides,
            "reason": reason,
            "caution": "",
            "need": need,
        }
        if not reason:
            row |= _placed(chart, value, age)
            row |= _timing_error(varied, trials, chart, age) if of_variability else {}
        yield row


def _pace(tables: Sequence[pd.DataFrame]) -> tuple[list[float], int]:
    """Return the means that the Overview shows, and the number of strides."""
    measures = CADENCE, STRIDE_LENGTH, SPEED
    columns = ["side", "excluded", *(measure.column for measure in measures)]
    parts = [own.reindex(columns=columns).assign(trial=k) for k, own in enumerate(tables)]
    if not (parts := [part for part in parts if len(part)]):
        return [math.nan] * 3, 0
    strides = Strides(pd.concat(parts, ignore_index=True), with_intervals=False)
    means = [strides.means(measure).get(BOTH) for measure in measures]
    return [mean.value if mean else math.nan for mean in means], means[0].n if means[0] else 0


def lack_of_variability(varied: Variability, chart: Chart, age: float) -> str:
    if varied.strides < FEWEST_FOR_VARIABILITY:
        return (
            f"It takes {FEWEST_FOR_VARIABILITY} steady strides, at least two of a foot in each "
            f"pass, and there {'are' if varied.strides else 'is'} {varied.strides or 'none'}."
        )
    if varied.cv_pct < _NO_VARIABILITY_PCT:
        return "Every stride lasts exactly as long, so the times are too coarse or not measured."
    if math.hypot(1, varied.noise_pct() / chart.value(0, age)) > _MOST_RAISED_BY_FRAMES:
        return (
            f"The contacts are timed at {1 / varied.frame_s:.0f} Hz, which is too coarse for the "
            "variability of such walks at this age."
        )
    return ""


def _lack_of_pace(column: str, value: float, count: int, speed_m_s: float) -> tuple[str, str]:
    if count < FEWEST_STRIDES:
        return f"It takes at least {FEWEST_STRIDES} included strides.", ""
    if math.isfinite(value):
        return "", ""
    if math.isnan(speed_m_s) and CHARTED[column] is not SCALED[0]:
        return "The speed is not known.", "speed_m_s"
    return "The leg length is not known.", "leg_length_m"


def _placed(chart: Chart, value: float, age: float) -> Row:
    z = chart.z(value, age)
    p5, p50, p95 = chart.value([z_of(BAND_PCT[0]), 0, z_of(BAND_PCT[1])], age)
    found = {"percentile": 100 * NormalDist().cdf(z), "z": z, "p5": p5, "p50": p50, "p95": p95}
    return found | {"unusual": is_unusual(z)}


def _timing_error(
    varied: Variability, trials: Sequence[TrialRecord], chart: Chart, age: float
) -> Row:
    """Variability that is high only through the error of the events does not stand out."""
    contacts = pd.concat([trial.tables["events"] for trial in trials]).query("event == 'contact'")
    variances = contacts["source"].map(CONTACT_SD_S).astype(float).fillna(0) ** 2
    noise_pct = varied.noise_pct(math.sqrt(variances.mean()))
    left_pct = math.sqrt(max(varied.cv_pct**2 - noise_pct**2, 0))
    if left_pct > (1 - _NOISE_SHARE) * varied.cv_pct:
        return {}
    caution = (
        "Error in the timing of the contacts may raise stride-time variability from as little as "
        f"{VARIABILITY.text(left_pct)} to the {VARIABILITY.text(varied.cv_pct)} measured. A force "
        "plate or foot switch at 100 Hz or more is more exact."
    )
    z, lower = (chart.z(max(cv, _NO_VARIABILITY_PCT), age) for cv in (varied.cv_pct, left_pct))
    return {"caution": caution, "unusual": is_unusual(z) and (z < 0 or is_unusual(max(lower, 0)))}
