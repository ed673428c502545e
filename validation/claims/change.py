"""Compare's claim that a measure changed."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import scipy

from gaitdash.analyses.compare import Row
from gaitdash.analyses.compare.changes import ALPHA, MAIN, judge
from gaitdash.analyses.gait_model.scores import GPS
from gaitdash.analyses.kinematics.angles import joint_angles_deg
from gaitdash.recording.events import SIDES, Side
from gaitdash.recording.measures import Measure
from gaitdash.recording.raw import Recording
from gaitdash.recording.signal import FORWARD, UP
from gaitdash.recording.trial import Trial
from gaitdash.stats.pooled import pooled_means
from validation.claims.rates import Claim, Claims, Rate
from validation.repeats import (
    Repeat,
    Source,
    group,
    halved,
    listed_sources,
    long_sources,
    member,
    part_of,
    prepared,
    short_ends,
    split_passes,
    whole,
)
from validation.thresholds import fitted_without

Effect = Callable[[Source, Sequence[Recording]], Trial]
_BELOW_THE_KNEE = ("ankle", "ankle_centre", "heel", "toe", "mt1", "mt5", "foot")


def faster(source: Source, recordings: Sequence[Recording], by: float = 1.05) -> Trial:
    """Play the recording faster."""
    played = [
        replace(
            own.with_signals(lambda s: replace(s, rate_hz=s.rate_hz * by, start_s=s.start_s / by)),
            events=tuple(replace(event, time_s=event.time_s / by) for event in own.events),
        )
        for own in recordings
    ]
    return prepared(source, played)


def stiffer(source: Source, recordings: Sequence[Recording], by: float = 1.1) -> Trial:
    """Let the same motion carry more force."""
    assert source.mass_kg
    trial = prepared(replace(source, mass_kg=source.mass_kg * by), recordings)
    plates = (replace(p, force=p.force.with_values(p.force.values * by)) for p in trial.plates)
    return replace(trial, plates=tuple(plates))


def flexed(source: Source, recordings: Sequence[Recording]) -> Trial:
    return _flexed(prepared(source, recordings), "left")


def both_flexed(source: Source, recordings: Sequence[Recording]) -> Trial:
    return _flexed(flexed(source, recordings), "right")


def _flexed(trial: Trial, side: Side, by_deg: float = 6.0) -> Trial:
    """Turn the shank and foot about the knee, by nothing in stance and fully in mid-swing."""
    knee_deg = joint_angles_deg(trial, side)["knee"].values
    share = np.clip((knee_deg / np.nanpercentile(knee_deg, 98) - 0.55) / 0.3, 0, 1)
    turn = np.exp(-1j * np.radians(by_deg) * np.nan_to_num(np.sin(share * np.pi / 2) ** 2))
    moved = dict(trial.landmarks)
    knee = moved.get(f"{side}_knee_centre", moved.get(f"{side}_knee"))
    assert knee
    for name in {f"{side}_{part}" for part in _BELOW_THE_KNEE} & moved.keys():
        values = moved[name].values - knee.values
        turned = (values[:, FORWARD] + 1j * values[:, UP]) * turn
        values[:, FORWARD], values[:, UP] = turned.real, turned.imag
        moved[name] = knee.with_values(values + knee.values)
    return replace(trial, landmarks=moved)


def later_emg(source: Source, recordings: Sequence[Recording], by_s: float = 0.15) -> Trial:
    trial = prepared(source, recordings)
    emg = (replace(e, signal=replace(e.signal, start_s=e.signal.start_s + by_s)) for e in trial.emg)
    return replace(trial, emg=tuple(emg))


def tilted(source: Source, recordings: Sequence[Recording], by_m: float = 0.05) -> Trial:
    """Raise the back of the pelvis, which tilts it and flexes the hips by about 15°."""
    trial = prepared(source, recordings)
    tracks = dict(trial.lower_body.tracks)
    tracks["sacrum"] = tracks["sacrum"].with_values(tracks["sacrum"].values + by_m * np.eye(3)[UP])
    return replace(trial, lower_body=replace(trial.lower_body, tracks=tracks))


def with_effect(source: Source, halves: Repeat, effect: Effect) -> Repeat:
    after = member(effect(source, part_of(source.recordings(), 0.5, 1)))
    return replace(halves, after=group("after", [after]))


def says_changed(repeat: Repeat, part_of_name: str = "") -> bool:
    """Say whether a measure whose column has these letters is called changed."""
    changes = repeat.comparison.changes(1)
    return any(own.changed and part_of_name in own.row.measure.column for own in changes)


def _rate(on: str, repeats: Sequence[Repeat], part_of_name: str = "") -> Rate:
    outcomes = []
    for repeat in repeats:
        with fitted_without("" if repeat.person == "envelopes" else repeat.person):
            outcomes.append(says_changed(repeat, part_of_name))
    return Rate.count(on, outcomes)


def _found(what: str, effect: Effect, column: str, *names: str) -> list[Rate]:
    rates = []
    for name in names:
        made = [
            with_effect(source, halves, effect)
            for source, halves in zip(long_sources()[name], halved(name), strict=True)
            if any(column in row.measure.column for row in halves.comparison.rows)
        ]
        rates.append(_rate(f"{what}, {name}", made, column))
    return rates


def _passes_with(what: str, effect: Effect, column: str) -> Rate:
    sources = listed_sources("walking-adults", "2014001_C3")
    before = group("before", [whole(source) for source in sources])
    after = group("after", [member(effect(source, source.recordings())) for source in sources])
    repeat = Repeat(sources[0].person, before, after)
    return _rate(f"{what}, five passes against their copies", [repeat], column)


def _score(walks: Sequence[Repeat]) -> Claim:
    """Only the repeats in which the Gait Profile Score could be tested count."""
    cases = {"Halves of runs": halved("runs"), "First and last fifth of runs": short_ends()}
    cases["Two walking passes against three"] = list(walks)
    false = [_rate(on, list(filter(_has_score, own)), GPS.column) for on, own in cases.items()]
    effect = ("Pelvis tilted by about 15°", tilted, GPS.column)
    true = [*_found(*effect, "runs"), _passes_with(*effect)]
    return Claim("The Gait Profile Score changed", false, true)


def _has_score(repeat: Repeat) -> bool:
    return any(own.tested and own.row.measure == GPS for own in repeat.comparison.changes(1))


def by_chance(trials: int, strides: int, rng: np.random.Generator) -> bool:
    """Say whether any of 24 unchanged measures survives Holm's correction, however small it is."""
    keys = {"side": list(SIDES) * strides, "start_s": np.arange(2 * strides) / 2}
    rows = []
    for column in (*MAIN[:4], *MAIN[-2:], *map(str, range(18))):
        sets = []
        for _ in range(2):
            noise = rng.normal(size=(trials, 2 * strides + 20))
            series = scipy.signal.lfilter([1], [1, -0.5], noise)[:, 20:]
            series += rng.normal(size=(trials, 1)) * (trials > 1)
            tables = [pd.DataFrame({**keys, column: own}) for own in series]
            sets.append(pooled_means(tables, Measure(column, "")))
        rows.append(Row("", Measure(column, ""), sets))
    return any(change.p_adjusted < ALPHA for change in judge(rows, 1, "walking", None))


def claims() -> Claims:
    rng, runs = np.random.default_rng(0), ("runs", "runs from markers alone")
    cadence, knee = ("Cadence 5% higher", faster, "cadence"), "Left knee flexes 6° more"
    walks = split_passes("C1") + split_passes("C3")
    false = [_rate(f"Halves of {name}", halved(name)) for name in long_sources()]
    false += [
        _rate("First and last fifth of runs, about 8 strides a side", short_ends()),
        _rate("Two walking passes against three", walks),
        Rate.count("Simulated, any size, one trial", (by_chance(1, 20, rng) for _ in range(200))),
        Rate.count("Simulated, any size, 6 strides", (by_chance(1, 6, rng) for _ in range(200))),
        Rate.count("Simulated, any size, five passes", (by_chance(5, 2, rng) for _ in range(200))),
    ]
    true = [
        *_found(*cadence, *runs, "treadmill walks", "children's walks"),
        _passes_with(*cadence),
        *_found("Leg stiffness 10% higher", stiffer, "k_peak", runs[0]),
        *_found("Leg stiffness 10% higher", stiffer, "k_timing", runs[1]),
        *_found(knee, flexed, "knee_flexion_max", *runs, "treadmill walks"),
        *_found("Both knees flex 6° more", both_flexed, "knee_flexion_max", runs[0]),
        _passes_with(knee, flexed, "knee_flexion_max"),
        *_found("EMG 150 ms later", later_emg, "coa_pct", "trials with EMG"),
    ]
    method = """
A false alarm is any row of comparison.csv with `changed`. Each half is prepared and analysed as a
recording of its own. An effect is made in the second half, which is then compared with the
untouched first, and it is found if that measure is called changed. For cadence the recording is
played faster. For stiffness, force and mass are raised by a tenth. For the knee, the shank and foot
are turned about it in swing. For the Gait Profile Score, the back of the pelvis is raised by 5 cm.

Each person is judged by smallest meaningful changes fitted without them, except the one person with
long EMG recordings. The rule itself (its factors, its floors and its two families of tests) was
chosen with these recordings in view. The passes are one adult's, in two conditions, and the 20
splits share them.

The targets are false alarms in at most 10% and effects found in at least 80%. Trials of about 15
strides miss both: they differ more by chance than the limits allow for, and leave little power.
Four of the six treadmill walks have halves that short. A 5% change of cadence is also missed in
children, whose limit is larger than that, and in the passes, which differ by 4% among themselves.

The simulated rows show what is left of the guard for a person whose gait varies far more than the
limits allow for. They count how often any of 24 unrelated measures survives Holm's correction,
whatever its size. No recording of one person on two days was available, so the rate of false alarms
between real visits is not measured.
"""
    return Claims("Change", [Claim("A measure changed", false, true), _score(walks)], method)
