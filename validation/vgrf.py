"""Force from a shank accelerometer, beside Bach, Dominici and Daffertshofer (2022)."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np
import pandas as pd
import scipy

from benchmarks.timing import DATA
from gaitdash.analyses.vgrf.evaluation import SCHEMES, Scheme, evaluate, score, summarise
from gaitdash.analyses.vgrf.examples import Example, example
from gaitdash.analyses.vgrf.inputs import RATE_HZ, at_network_rate
from gaitdash.analyses.vgrf.model import Method, load_model
from gaitdash.analyses.vgrf.settings import VgrfSettings
from gaitdash.export.vgrf import evaluation_text
from gaitdash.numerics import GRAVITY_M_S2
from gaitdash.numerics.filters import lowpass
from gaitdash.recording.signal import UP, Signal
from validation.bias import with_limits
from validation.built_in_model import reference_examples
from validation.gaits import study_gaits
from validation.markdown import table

_PAPER: dict[tuple[Scheme, Method], str] = {
    ("split", "published"): "0.96, 6.8%, 22 / 29 ms",
    ("leave-trials-out", "published"): "0.91, 9.1%, 64 / 141 ms",
    ("leave-person-out", "published"): "",
    ("split", "default"): "",
    ("leave-person-out", "default"): "",
}
_BIASES = {
    "Peak force (%)": ("peak_error_pct", 1),
    "Initial contact (ms)": ("contact_bias_s", 1000),
    "Foot-off (ms)": ("off_bias_s", 1000),
}


def _biases(tests: pd.DataFrame) -> list[str]:
    return [with_limits(scale * tests[column]) for column, scale in _BIASES.values()]


def section() -> str:
    examples = reference_examples()
    rows, biases = [], []
    for (scheme, method), paper in _PAPER.items():
        tests = evaluate(examples, scheme, method, repetitions=3 if scheme == "split" else 0)
        text = evaluation_text(tests).iloc[0]
        refused = f"{summarise(tests)['refused'].iloc[0]} of {len(tests)}"
        rows.append([method.capitalize(), SCHEMES[scheme], *text.iloc[-7:], refused, paper])
        biases.append([method.capitalize(), SCHEMES[scheme], *_biases(tests)])
    header = ["Method", "Test", *text.index[-7:], "Refused", "Paper: R², NRMSE, contact / off"]
    return f"""## Force from a shank accelerometer

The data are {len(examples)} trials of 5 people; the paper had 42 trials of 21. R² and NRMSE are the
paper's, on the network's z-scored output. Event errors have no cap short of half a stride. The
default method was chosen on these five people, so its figures for a new person are optimistic.
Targets: R² 0.96 and NRMSE 6.8% for the published method on the same trials; R² 0.94, NRMSE 8%,
15 ms and 1% missed for the default one on a new person.

{table(header, rows)}

R² says nothing of size or direction. These are the same tests' signed errors, predicted minus
measured, with the 95% limits of agreement. Here each trial counts alike, and above each event.

{table(["Method", "Test", *_BIASES], biases)}

A random rotation of the sensor with a rate of 100, 250 or 1,000 Hz changes a trial's R² by at most
{_largest_change(examples):.3f} (target 0.02).

**Outside its training data the built-in model fails.** Here it runs on a virtual sensor, computed
from the markers of the reference runners two thirds of the way from knee to ankle. That is not a
real accelerometer, but it shows what another place on the shank and a higher speed can do.

{_virtual_sensors()}
"""


def _largest_change(examples: list[Example]) -> float:
    model, changes = load_model(None), []
    for index, each in enumerate(examples):
        rate_hz = (100, 250, 1000)[index % 3]
        ratio = (rate_hz / Fraction(RATE_HZ).limit_denominator(100)).as_integer_ratio()
        values = scipy.signal.resample_poly(each.acceleration.values, *ratio, padtype="mean")
        turned = scipy.spatial.transform.Rotation.random(rng=index).apply(values)
        back = at_network_rate(Signal(turned, rate_hz)).values[: len(each.stance)]
        back = np.pad(back, ((0, len(each.stance) - len(back)), (0, 0)), mode="edge")
        changed = replace(each, acceleration=each.acceleration.with_values(back))
        scores = pd.DataFrame([score(model, each), score(model, changed)])
        changes.append(np.ptp(scores["r2"]))
    return float(np.max(changes))


@cache
def virtual_scores() -> pd.DataFrame:
    model = load_model(None)
    return pd.DataFrame([score(model, each) | {"speed": v} for v, each in _virtual_examples()])


def _virtual_sensors() -> str:
    scores, limit = virtual_scores(), VgrfSettings().warn_below_crispness
    rows = [
        [
            f"{speed} m/s",
            f"{group['r2'].mean():.2f}",
            "{:.0f} / {:.0f}".format(*group[["contact_error_s", "off_error_s"]].mean() * 1000),
            with_limits(group["peak_error_pct"]),
            f"{len(group) - (group['crispness'] >= limit).sum()} of {len(group)}",
        ]
        for speed, group in scores.groupby("speed")
    ]
    return table(
        ["Speed", "R²", "Contact / off (ms)", "Peak force (%)", "Trials warned or refused"], rows
    )


def _virtual_examples() -> Iterator[tuple[float, Example]]:
    for person, gait in study_gaits(DATA / "running"):
        trial = gait.trial
        assert trial.body.mass_kg and trial.speed_m_s
        knee, ankle = trial.landmarks["right_knee"], trial.landmarks["right_ankle"]
        position = lowpass((knee.values + 2 * ankle.values) / 3, knee.rate_hz, 25)
        felt = np.gradient(np.gradient(position, axis=0), axis=0) * knee.rate_hz**2
        felt[:, UP] += GRAVITY_M_S2
        along = lowpass(knee.values - ankle.values, knee.rate_hz, 25)
        along /= np.linalg.norm(along, axis=1, keepdims=True)
        forward = np.cross(along, [0, 0, 1])
        forward /= np.linalg.norm(forward, axis=1, keepdims=True)
        axes = np.stack([forward, along, np.cross(forward, along)], axis=1)
        sensor = knee.with_values(np.einsum("tij,tj->ti", axes, felt))
        force, weight_n = gait.foot_force["right"].axis(UP), trial.body.mass_kg.value * GRAVITY_M_S2
        yield trial.speed_m_s.value, example(person, trial.name, sensor, force, weight_n)
