"""Studies with a known answer, for the study statistics' tests and rates of false alarms."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from gaitdash.analyses.base import TrialRecord
from gaitdash.analyses.statistics import StatisticsSettings, Study
from gaitdash.analyses.statistics.study import Sample
from gaitdash.numerics import FloatArray
from gaitdash.recording.measures import Measure
from gaitdash.recording.notes import Sourced
from gaitdash.recording.trial import Body

VALUE = Measure("y", "Value", "m")
SPEEDS = (2.5, 3.5, 4.5)
Drawn = tuple[Study, Sample]


def record(
    who: object,
    values: Sequence[float] | FloatArray = (0.0,),
    *,
    session: str = "",
    condition: str = "",
    speed_m_s: float | None = None,
    body: Mapping[str, float] | None = None,
    **covariates: str,
) -> TrialRecord:
    """Return a running trial with a value for each of its alternating steps."""
    steps = np.arange(1, len(values) + 1)
    sides = np.resize(["left", "right"], len(steps))
    table = pd.DataFrame({"step": steps, "side": sides, "contact_s": 0.35 * steps, "y": values})
    return TrialRecord(
        participant=f"P{who}",
        session=session,
        session_key=f"P{who} {session}",
        trial=f"{condition} {speed_m_s}",
        condition=condition,
        kind="running",
        body=Body(**{name: Sourced(value, "") for name, value in (body or {}).items()}),
        speed_m_s=speed_m_s,
        marker_set="",
        simulated=True,
        covariates=covariates,
        tables={"steps": table},
        result=lambda _: None,
    )


def drawn(records: Sequence[TrialRecord], measure: Measure = VALUE) -> Drawn:
    study = Study(records, {measure.column: measure}, StatisticsSettings())
    return study, study.sample(measure.column)


def with_values(sample: Sample, y: FloatArray) -> Sample:
    """Return the sample with another value in each row, which is quicker than a new study."""
    rows = sample.rows.assign(y=y)
    return replace(sample, rows=rows, trials=sample.trials.assign(y=rows.groupby("index").y.mean()))


def per_person(sample: Sample, rng: np.random.Generator, sd: float = 1.0) -> FloatArray:
    """Draw a number for each participant, and return it for each of their rows."""
    who = pd.factorize(sample.trials["participant"])[0][sample.rows["index"]]
    return np.asarray(rng.normal(0, sd, who.max() + 1)[who])


def of_trial(sample: Sample, column: str) -> np.ndarray:
    return np.asarray(sample.trials[column].to_numpy()[sample.rows["index"]])


def wandering(count: int, rng: np.random.Generator, coefficient: float) -> FloatArray:
    """Return an AR(1) series with an SD of 1."""
    noise = rng.normal(0, np.sqrt(1 - coefficient**2), count + 50)
    return np.convolve(noise, coefficient ** np.arange(51), "valid")


def runners(count: int, seed: int, trend: float = 0.0, speed: float = 0.0) -> Iterator[Drawn]:
    """Yield studies of 12 runners at three speeds, with 40 to 120 steps a trial.

    In SDs of a step: runners differ by 1.5, their legs by 1, their slopes by 0.5 per 100 steps and
    0.5 per m/s, and their trials by 0.3. Steps are AR(1) with 0.4. `trend` is the common slope per
    100 steps, and `speed` that per m/s.
    """
    rng = np.random.default_rng(seed)
    for number in range(count):
        if number % 25 == 0:
            study, sample = drawn(
                [
                    record(who, np.zeros(rng.integers(40, 121)), speed_m_s=v)
                    for who in range(12)
                    for v in SPEEDS
                ]
            )
        rows = sample.rows
        y = per_person(sample, rng, 1.5) + per_person(sample, rng) * (rows["side"] == "left")
        y += (trend + per_person(sample, rng, 0.5)) * rows["count"] / 100
        y += (speed + per_person(sample, rng, 0.5)) * (of_trial(sample, "speed_m_s") - 3.5)
        y += rng.normal(0, 0.3, 36)[rows["index"]] + wandering(len(rows), rng, 0.4)
        yield study, with_values(sample, y)


def flipped(
    study: Study, sample: Sample, count: int, seed: int, trend: float = 0
) -> Iterator[Drawn]:
    """Yield a real study with each participant's trials run backwards, or not, at random.

    `trend` is then added: a share of the mean, per 100 steps.
    """
    rng, rows = np.random.default_rng(seed), sample.rows
    steps = rows.groupby("index")["count"]
    backwards = steps.transform("max") + steps.transform("min") - rows["count"]
    for _ in range(count):
        counts = rows["count"].where(per_person(sample, rng) < 0, backwards)
        y = rows["y"] + trend * rows["y"].mean() * counts / 100
        yield study, replace(sample, rows=rows.assign(count=counts, y=y))


def mirrored(study: Study, sample: Sample, count: int, seed: int) -> Iterator[Drawn]:
    """Yield a real study with each participant's slowest and fastest speed exchanged, or not."""
    rng, trials = np.random.default_rng(seed), sample.trials
    who, speeds = pd.factorize(trials["participant"])[0], trials["speed_m_s"]
    for _ in range(count):
        own = speeds.where(
            rng.random(who.max() + 1)[who] < 0.5, speeds.min() + speeds.max() - speeds
        )
        yield study, replace(sample, trials=trials.assign(speed_m_s=own, speed_level=own.map(str)))


def shuffled(steps: pd.DataFrame, column: str, count: int, seed: int) -> Iterator[Drawn]:
    """Yield studies of four of these real trials, with each leg's steps in a random order."""
    rng = np.random.default_rng(seed)
    trials = [own[column].to_numpy(float, copy=True) for _, own in steps.groupby("trial")]
    for _ in range(count):
        for values in trials:
            rng.shuffle(values[::2])
            rng.shuffle(values[1::2])
        yield drawn(
            [record(k, trials[k].copy()) for k in rng.choice(len(trials), 4, replace=False)]
        )


def series(count: int, seed: int, coefficient: float = 0.0) -> Iterator[Drawn]:
    """Yield studies of 8 trials of 30 to 100 steps, whose legs differ by an SD of a step."""
    rng = np.random.default_rng(seed)
    for _ in range(count):
        lengths = rng.integers(30, 101, 8)
        values = (
            wandering(n, rng, coefficient) + rng.normal() * (np.arange(n) % 2) for n in lengths
        )
        yield drawn([record(who, own) for who, own in enumerate(values)])


def cohorts(count: int, seed: int, effect: float = 0.0) -> Iterator[Drawn]:
    """Yield studies of 6 toddlers, 8 children and 12 adults, in two conditions and on both legs.

    The toddlers spread twice as widely as the adults' SD of 1, and the children half as much more.
    `effect` is how far the youngest lie above the adults, fading with a time constant of 4 years.
    The second condition adds a quarter of it.
    """
    rng = np.random.default_rng(seed)
    groups = {"toddler": (6, 1, 3, 2.0), "child": (8, 4, 10, 1.5), "adult": (12, 20, 45, 1.0)}
    for number in range(count):
        if number % 25 == 0:
            people = [
                (g, rng.uniform(*own[1:3])) for g, own in groups.items() for _ in range(own[0])
            ]
            study, sample = drawn(
                [
                    record(who, (0, 0), condition=condition, body=body, group=group)
                    for who, (group, age) in enumerate(people)
                    for body in [{"age_years": age, "mass_kg": rng.uniform(15, 90)}]
                    for condition in ("slow", "fast")
                ]
            )
        spread = np.array([groups[group][3] for group in of_trial(sample, "covariate:group")])
        second = of_trial(sample, "condition") == "fast"
        y = per_person(sample, rng) + per_person(sample, rng, 0.5) * second
        y = spread * (y + rng.normal(0, 0.3, len(y)))
        y += effect * (np.exp(-(of_trial(sample, "age_years") - 1) / 4) + second / 4)
        yield study, with_values(sample, y)


def followed(count: int, seed: int, slope: float = 0.0) -> Iterator[Drawn]:
    """Yield studies of 12 children at up to four yearly visits, of which a sixth are missed.

    Children differ by 1, their own slopes by 0.4 a year, and their visits by 0.4.
    """
    rng = np.random.default_rng(seed)
    for number in range(count):
        if number % 25 == 0:
            study, sample = drawn(
                [
                    record(who, session=f"Visit {year}", body={"age_years": start + year})
                    for who, start in enumerate(rng.uniform(1, 3, 12))
                    for year in range(1, 5)
                    if rng.random() > 1 / 6
                ]
            )
        years = of_trial(sample, "age_years") - 4.5
        y = per_person(sample, rng) + (slope + per_person(sample, rng, 0.4)) * years
        yield study, with_values(sample, y + rng.normal(0, 0.4, len(y)))


def paces(count: int, seed: int, bend: float = 0.0) -> Iterator[Drawn]:
    """Yield studies of 12 walkers at five speeds of their own, from 0.5 to 2 m/s.

    Walkers differ by 1, their own slopes and bends by 1, and their trials by 0.3.
    """
    rng = np.random.default_rng(seed)
    for number in range(count):
        if number % 25 == 0:
            study, sample = drawn(
                [
                    record(who, condition=f"pace {k}", speed_m_s=v * rng.uniform(0.85, 1.15))
                    for who in range(12)
                    for k, v in enumerate(np.linspace(0.6, 1.8, 5))
                ]
            )
        speed = of_trial(sample, "speed_m_s") - 1.2
        y = per_person(sample, rng) + per_person(sample, rng) * speed
        y += (bend + per_person(sample, rng)) * speed**2 + rng.normal(0, 0.3, len(y))
        yield study, with_values(sample, y)
