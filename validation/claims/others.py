"""The claims of coordination and energetics."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from benchmarks.timing import DATA
from gaitdash.analyses import coordination, energetics
from gaitdash.analyses.base import Result, TrialAnalysis
from gaitdash.analyses.coordination.angles import leg_landmarks
from gaitdash.analyses.coordination.plane import SEGMENTS
from gaitdash.analyses.coordination.remarks import NEAR_DEG
from gaitdash.errors import NotAvailable
from gaitdash.recording.gait import Gait
from gaitdash.recording.signal import FORWARD, UP
from validation.claims.rates import Claim, Claims, Rate
from validation.gaits import file_gait, study_gaits
from validation.healthy import OTHER_LABS, PATIENTS

_SWING_KEPT = 0.7

_METHOD = f"""
The {NEAR_DEG}° by which a leg's mean loop radius may leave the adults' band covers the furthest leg
of the adults to whom the band was fitted, and was settled with all these walks in view. The other
labs' walkers are all who are not known to be patients, and some may be. A shortened swing keeps
{_SWING_KEPT:.0%} of the swing of the left thigh, shank and foot throughout a walk, or of the shank
in one stride of a run. Unusual planes are flagged by the paper's rule, so the note says
that a few are usual. The energies' phase is called from a correlation beyond ±0.3, which was not
fitted; the walks that get neither word are those under 0.5 m/s.

Stability, stride features and predicted force state what was measured and draw no conclusion about
the person, so they have no row.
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


def radius_rate(on: str, gaits: Iterable[Gait]) -> Rate:
    findings = (result.finding for result in _results(coordination.ANALYSIS, gaits))
    compared = [text for text in findings if "range of adults" in text]
    return Rate.count(on, (re.search("below|above", text) for text in compared))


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


def claims() -> Claims:
    adults, runs = (
        [gait for _, gait in study_gaits(DATA / name)] for name in ("walking-adults", "running")
    )
    young, others, patients = (
        list(map(file_gait, paths))
        for paths in (sorted((DATA / "walking-young").glob("*.c3d")), OTHER_LABS, PATIENTS)
    )
    radius = Claim(
        "A leg's gait loop is smaller or larger than adults'",
        [
            radius_rate("The band's own adults' passes", adults),
            radius_rate("Young walkers", young),
            radius_rate("Other labs' walkers", others),
        ],
        [
            radius_rate("Patients' walks", patients),
            radius_rate("Adults' passes with a shortened swing", map(with_short_swing, adults)),
        ],
    )
    rows = [radius, _planes(runs), *_phases(others, runs)]
    return Claims("Coordination and energetics", rows, _METHOD)
