"""The claim that a joint's curve departs from the norm."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from gaitdash.analyses.gait_model import GaitModelResult
from gaitdash.analyses.gait_model.departures import Limb
from gaitdash.analyses.gait_model.finding import judge
from gaitdash.analyses.gait_model.scores import GPS, stride_scores
from gaitdash.numerics import FloatArray
from gaitdash.recording.curves import PERCENT
from gaitdash.recording.events import SIDES
from validation.claims.rates import Claim, Claims, Rate
from validation.gait_model import walkers
from validation.gait_model.fit_norms import controls, free_speed_bands, norms_without
from validation.gait_model.walkers import Case


@dataclass(frozen=True)
class Added:
    """A departure. `change` takes the curves and the phase: stance is 0 to 1, and swing 1 to 2."""

    label: str
    variable: str
    change: Callable[[FloatArray, FloatArray], FloatArray]
    words: str


def _swing(phase: FloatArray) -> FloatArray:
    return np.asarray(np.clip(3 * np.minimum(phase - 0.8, 2.15 - phase), 0, 1))


def _stiff(share: float) -> Added:
    return Added(
        f"Knee flexion in swing {share:.0%} less",
        "knee_flexion",
        lambda rows, phase: rows * (1 - share * _swing(phase)),
        r"knees? flex(es)? less in swing",
    )


def _shifted(label: str, variable: str, by_deg: float, words: str) -> Added:
    return Added(f"{label} by {abs(by_deg)}°", variable, lambda rows, _: rows + by_deg, words)


ADDED = (
    _stiff(0.3),
    _stiff(0.5),
    Added(
        "Knee flexed by at least 30° throughout",
        "knee_flexion",
        lambda rows, _: np.maximum(rows, 30),
        r"knees? (is|are|stays?) more flexed",
    ),
    _shifted("Equinus", "ankle_dorsiflexion", -15, r"ankles? (\w+ more plantar|dorsiflex\w* less)"),
    _shifted("Equinus", "ankle_dorsiflexion", -25, r"ankles? (\w+ more plantar|dorsiflex\w* less)"),
    _shifted("In-toeing", "foot_progression", 30, r"f[oe]+t points? further inward"),
    Added(
        "Ankle power cut to a fifth",
        "ankle_power",
        lambda rows, _: rows / 5,
        r"ankles? generates? less power",
    ),
)


def _is_judged(result: GaitModelResult) -> bool:
    return "knee_flexion" in result.bands.curves


def _results(cases: list[Case]) -> list[GaitModelResult]:
    found = []
    for case in cases:
        with norms_without(case.person):
            found.append(case.result())
    return [result for result in found if _is_judged(result)]


def _named(cases: list[Case], added: Added) -> Iterator[bool]:
    """Make the departure in one leg of each trial, left and right in turn."""
    for k, case in enumerate(cases):
        strides, side = case.gait.strides, SIDES[k % 2]
        rows = case.curves.values.get(added.variable, np.full((len(strides), 1), np.nan))
        own = (strides["side"] == side).to_numpy()
        if np.isfinite(rows[own & ~strides["excluded"]]).any():
            off = 100 * ((strides["off_s"] - strides["start_s"]) / strides["duration_s"]).mean()
            changed = added.change(rows, np.interp(PERCENT, (0, off, 100), (0, 1, 2)))
            values = {**case.curves.values, added.variable: np.where(own[:, None], changed, rows)}
            with norms_without(case.person):
                result = case.result(replace(case.curves, values=values))
            if _is_judged(result):
                yield bool(re.search(f"({side}|both) {added.words}", result.finding.lower()))


def _of_controls() -> Iterator[bool]:
    bands = free_speed_bands()
    off_pct = np.array([bands.foot_off_pct])
    limbs = [
        Limb({name: curve[None] for name, curve in own.items()}, off_pct) for own in controls()
    ]
    for pair in zip(limbs[::2], limbs[1::2], strict=True):
        sides: dict[str, Limb] = dict(zip(SIDES, pair, strict=True))
        gps = {s: stride_scores(limb.curves, bands, 1)[GPS.column][0] for s, limb in sides.items()}
        found = judge(sides, bands, gps)
        yield bool(found and found.stands_out)


def claims() -> Claims:
    results = {lab: _results(cases) for lab, cases in walkers.healthy().items()}
    patient, walks = walkers.patient().result(), [*walkers.young(), *walkers.adults()]
    departs = Claim(
        "A joint's curve departs from the norm",
        [
            Rate.count("The GDI's controls, on whom the limit was chosen", _of_controls()),
            *(Rate.count(lab, (r.stands_out for r in own)) for lab, own in results.items()),
        ],
        [
            *(Rate.count(f"{added.label}, walks", _named(walks, added)) for added in ADDED),
            Rate.count(f"{ADDED[1].label}, runs", _named(walkers.runners()[::3], ADDED[1])),
            Rate.count("A patient, `c3d-parser_RCH.08`", [patient.stands_out]),
        ],
    )
    every = [result for own in results.values() for result in own]
    ordinary = Rate.count("", ("are ordinary" in result.finding for result in every))
    method = f"""
Each trial that has a norm counts by itself. The limit and the allowance for differences between
labs were chosen on published curves. The controls are single strides, and their speeds are not
known. The departures that were added here showed that a peak needs a norm of its own, so the share
found is no independent test. Runners are judged by norms fitted without them. The other labs' walks
have no static trial, and nothing says that all of those people are healthy. A departure is found if
the finding names its side, its joint and its direction. It is added to the person's own curve,
which may lean the other way.

Of these healthy trials, {ordinary} are called ordinary. The rest are told of a departure, or that
there is no clear one and which feature is furthest from the norm. The patient is told this:

> {patient.finding}
"""
    return Claims("Joint curves", [departs], method)
