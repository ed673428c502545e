"""The claims of coordination, energetics and predicted force."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.timing import DATA
from gaitdash.analyses import coordination, energetics
from gaitdash.analyses.base import Result, TrialAnalysis
from gaitdash.analyses.coordination.angles import leg_landmarks
from gaitdash.analyses.coordination.plane import SEGMENTS
from gaitdash.analyses.coordination.remarks import NEAR_DEG
from gaitdash.analyses.vgrf.evaluation import evaluate
from gaitdash.analyses.vgrf.settings import VgrfSettings
from gaitdash.errors import NotAvailable
from gaitdash.recording.gait import Gait
from gaitdash.recording.signal import FORWARD, UP
from validation.built_in_model import reference_examples
from validation.claims.rates import Claim, Claims, Rate
from validation.gaits import file_gait, study_gaits
from validation.healthy import OTHER_LABS, PATIENTS
from validation.vgrf import virtual_scores

Cases = Mapping[str, Iterable[Gait]]

_SWING_KEPT = 0.7

_METHOD = f"""
The {NEAR_DEG}° by which a leg's mean loop radius may leave the adults' band covers the furthest leg
of the adults to whom the band was fitted, and was settled with all these walks in view. The other
labs' walkers are all who are not known to be patients, and some may be. A shortened swing keeps
{_SWING_KEPT:.0%} of the swing of the left thigh, shank and foot throughout a walk, or of the shank
in one stride of a run. Unusual planes are flagged by the paper's rule, so the note says
that a few are usual.

The energies' phase is called from a correlation beyond ±0.3, which was not fitted. The walks that
get neither word are two under 0.5 m/s, and their finding says that this occurs in healthy adults.
The runs that are warned of their energies have a plate and a stated mass that do differ by over 5%.

For predicted force, each person is left out of the training in turn, and the virtual sensors are
those of [its own section](#force-from-a-shank-accelerometer). The limit of stance clarity may have
been chosen with these signals in view, so these rates are no test on new data.

Stability and the stride features state what was measured and draw no conclusion about the person,
so they have no row.
"""


def with_short_swing(
    gait: Gait, segments: Sequence[str] = SEGMENTS, span_s: Sequence[float] = (-np.inf, np.inf)
) -> Gait:
    """Turn these segments of the left leg toward their mean directions."""
    landmarks, names = dict(gait.trial.landmarks), leg_landmarks(gait.trial, "left")
    signals = {point: landmarks[str(name)] for point, name in names.items()}
    at = {point: s.values[:, FORWARD] + 1j * s.values[:, UP] for point, s in signals.items()}
    during = (signals["hip"].times_s >= span_s[0]) & (signals["hip"].times_s <= span_s[1])

    def turned(segment: str, near: str, far: str) -> np.ndarray:
        line = at[far] - at[near]
        angle = np.angle(line * np.nanmean(line).conjugate()) * during * (segment in segments)
        return np.asarray(line * np.exp(-1j * (1 - _SWING_KEPT) * angle))

    new = {"knee": at["hip"] + turned("thigh", "hip", "knee")}
    new["ankle"] = new["knee"] + turned("shank", "knee", "ankle")
    new["heel"] = new["ankle"] + at["heel"] - at["ankle"]
    new["toe"] = new["heel"] + turned("foot", "heel", "toe")
    for point, place in new.items():
        values = np.array(signals[point].values)
        values[:, FORWARD], values[:, UP] = place.real, place.imag
        landmarks[str(names[point])] = signals[point].with_values(values)
    return replace(gait, trial=replace(gait.trial, landmarks=landmarks))


def _results(analysis: TrialAnalysis[Any, Any], gaits: Iterable[Gait]) -> list[Result]:
    """Leave out the trials that the analysis refuses."""
    results = []
    for gait in gaits:
        with suppress(NotAvailable):
            results.append(analysis.run(gait, analysis.settings()))
    return results


def radius_findings(gaits: Iterable[Gait]) -> list[str]:
    findings = (result.finding for result in _results(coordination.ANALYSIS, gaits))
    return [text for text in findings if "range of adults" in text]


def _radii(healthy: Cases, abnormal: Cases) -> list[Claim]:
    false, true = (
        {on: radius_findings(gaits) for on, gaits in cases.items()} for cases in (healthy, abnormal)
    )

    def rates(findings: Mapping[str, list[str]], words: str) -> list[Rate]:
        return [
            Rate.count(on, (re.search(words, text) for text in texts))
            for on, texts in findings.items()
        ]

    return [
        Claim(
            "A leg's gait loop is smaller or larger than adults'",
            rates(false, "below|above"),
            rates(true, "below|above"),
        ),
        Claim(
            "A gait loop is just outside, as is common in health", rates(false, "just outside"), []
        ),
    ]


def _planes(runs: Sequence[Gait]) -> Claim:
    flags = [
        own.tables["strides"]["plane_outlier"] for own in _results(coordination.ANALYSIS, runs)
    ]
    found = []
    for gait in runs:
        left = gait.strides[gait.strides["side"] == "left"]
        row = left.index[len(left) // 2]
        span_s = left.loc[row, ["start_s", "end_s"]].tolist()
        (changed,) = _results(coordination.ANALYSIS, [with_short_swing(gait, ["shank"], span_s)])
        found.append(changed.tables["strides"]["plane_outlier"][row] == 1)
    return Claim(
        "A stride's plane is unusual for that leg",
        [Rate.count("Runners' strides", (flag for own in flags for flag in own.dropna()))],
        [Rate.count("One stride with a shortened swing", found)],
    )


def _phases(walks: Sequence[Gait], runs: Sequence[Gait]) -> list[Claim]:
    findings = {
        name: [result.finding for result in _results(energetics.ANALYSIS, gaits)]
        for name, gaits in (("Walks", walks), ("Runs", runs))
    }
    return [
        Claim(
            f"The energies {words}",
            *([Rate.count(on, (words in text for text in findings[on]))] for on in order),
        )
        for words, order in (
            ("are in phase", ("Walks", "Runs")),
            ("are out of phase", ("Runs", "Walks")),
        )
    ]


def _wrong_mass(walks: Sequence[Gait], runs: Sequence[Gait]) -> Claim:
    def heavier(gait: Gait) -> Gait:
        mass = gait.trial.body.mass_kg
        assert mass
        body = replace(gait.trial.body, mass_kg=replace(mass, value=1.15 * mass.value))
        return replace(gait, trial=replace(gait.trial, body=body))

    def rate(on: str, gaits: Iterable[Gait]) -> Rate:
        notes = (result.notes for result in _results(energetics.ANALYSIS, gaits))
        return Rate.count(on, (any("may be wrong" in n.text for n in own) for own in notes))

    return Claim(
        "The energies may be wrong",
        [rate("Walks and runs", [*walks, *runs])],
        [rate("Runs with a mass 15% too high", map(heavier, runs))],
    )


def _unfamiliar() -> Claim:
    def rate(on: str, scores: pd.DataFrame) -> Rate:
        return Rate.count(on, ~(scores["crispness"] >= VgrfSettings().warn_below_crispness))

    return Claim(
        "Predicted force may be far off",
        [rate("People left out of training", evaluate(reference_examples(), "leave-person-out"))],
        [rate("Virtual sensors, on which the model fails", virtual_scores())],
    )


def claims() -> Claims:
    adults, runs = (
        [gait for _, gait in study_gaits(DATA / name)] for name in ("walking-adults", "running")
    )
    young, others, patients = (
        list(map(file_gait, paths))
        for paths in (sorted((DATA / "walking-young").glob("*.c3d")), OTHER_LABS, PATIENTS)
    )
    radii = _radii(
        {
            "The band's own adults' passes": adults,
            "Young walkers": young,
            "Other labs' walkers": others,
        },
        {
            "Patients' walks": patients,
            "Adults' passes with a shortened swing": map(with_short_swing, adults),
        },
    )
    rows = [*radii, _planes(runs), *_phases(others, runs), _wrong_mass(others, runs), _unfamiliar()]
    return Claims("Coordination, energetics and predicted force", rows, _METHOD)
