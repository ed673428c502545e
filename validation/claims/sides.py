"""The claim that left and right differ more than healthy people's do."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.timing import DATA
from gaitdash.analyses import stiffness
from gaitdash.analyses.compare import Group
from gaitdash.analyses.spatiotemporal import stride_measures
from gaitdash.analyses.spatiotemporal.analysis import compare_sides
from gaitdash.analyses.stiffness import wording
from gaitdash.analyses.stride_summary import with_exclusions
from gaitdash.recording.events import SIDES, Side
from gaitdash.recording.gait import Gait
from gaitdash.recording.passes import together
from gaitdash.stats.pooled import summarise
from validation.claims.rates import Claim, Claims, Rate
from validation.gaits import file_gait
from validation.repeats import SETTINGS, healthy_conditions, long_sources, whole
from validation.thresholds import fitted_without

_STRETCH = 8
_PATIENTS = ("other-labs/parkinson.c3d", "other-labs/stroke.csv", "formats/c3d-parser_RCH.08.c3d")


def _strides(*gaits: Gait) -> pd.DataFrame:
    measured = pd.concat(map(stride_measures, gaits), ignore_index=True)
    return with_exclusions(measured, together(gaits).strides)


def _scaled(rows: pd.DataFrame, column: str, side: Side, by: float) -> pd.DataFrame:
    return rows.assign(**{column: np.where(rows["side"] == side, by, 1) * rows[column]})


def leads(gait: Gait) -> bool:
    """Say whether the finding on stiffness or on timing opens with the sides."""
    found = stiffness.run(gait, SETTINGS["stiffness"])
    return bool(found.stands_out) or compare_sides(_strides(gait), gait.kind).marked


def with_more_force(gait: Gait, side: Side, by: float = 1.25) -> Gait:
    force = gait.foot_force[side]
    forces = {**gait.foot_force, side: force.with_values(force.values * by)}
    return replace(gait, foot_force=forces, steps=_scaled(gait.steps, "peak_force_n", side, by))


def _stiffness_alone(gait: Gait, side: Side, *, on_top: bool) -> bool:
    """Make one leg 25% stiffer than it was, or than the other leg, in the table of steps."""
    result = stiffness.run(gait, SETTINGS["stiffness"])
    steps, measure = result.steps(gait), stiffness.MEASURES[result.best]
    means = steps.groupby("side")[result.best].mean()
    own = 1 if on_top else means[side] / means.drop(side).iloc[0]
    steps = _scaled(steps, result.best, side, 1.25 / own)
    return wording.compare_sides(summarise(steps, measure), steps).marked


def _of_runs(on: str, name: str, outcomes: Callable[[Gait], list[bool]]) -> Rate:
    found = []
    for source in long_sources()[name]:
        with fitted_without(source.person):
            found += outcomes(whole(source).gait)
    return Rate.count(on, found)


def _walks(strides_of: Callable[[Group], list[pd.DataFrame]], by: float) -> Iterator[bool]:
    for person, _, group in healthy_conditions():
        if group.passes.kind == "walking":
            with fitted_without(person):
                for strides in strides_of(group):
                    made = _scaled(strides, "step_time_s", "left", by)
                    yield compare_sides(made, "walking").marked


def _testable(group: Group) -> list[pd.DataFrame]:
    strides = _strides(*group.passes.gaits)
    return [strides] * (len(strides) >= _STRETCH)


def _stretches(group: Group) -> list[pd.DataFrame]:
    strides = _strides(group.passes.gaits[0])
    return [strides[i : i + _STRETCH] for i in range(0, len(strides) - _STRETCH + 1, _STRETCH)]


def claims() -> Claims:
    def alone(on_top: bool) -> Callable[[Gait], list[bool]]:
        return lambda gait: [_stiffness_alone(gait, side, on_top=on_top) for side in SIDES]

    markers = "runs from markers alone"
    false = [
        _of_runs("Healthy runs", "runs", lambda gait: [leads(gait)]),
        _of_runs("Healthy runs from markers alone", markers, lambda gait: [leads(gait)]),
        Rate.count("Healthy walks", _walks(_testable, 1)),
        Rate.count("Healthy walks, four strides a side", _walks(_stretches, 1)),
    ]
    true = [
        _of_runs(
            "One leg's force and stiffness raised by 25%",
            "runs",
            lambda gait: [leads(with_more_force(gait, side)) for side in SIDES],
        ),
        _of_runs("One leg 25% stiffer than the other", "runs", alone(on_top=False)),
        _of_runs("The same from markers alone", markers, alone(on_top=False)),
        _of_runs("One leg 25% stiffer than it was, force unchanged", "runs", alone(on_top=True)),
        Rate.count("Left step time 25% longer, walks", _walks(_testable, 1.25)),
        Rate.count("The same, four strides a side", _walks(_stretches, 1.25)),
    ]
    gaits = {name: file_gait(DATA / name) for name in _PATIENTS}
    told = (f"- `{n}`: {compare_sides(_strides(g), g.kind).sentence}" for n, g in gaits.items())
    method = """
A run counts if its finding on stiffness or on spatiotemporal parameters opens with the sides. Each
person is judged by healthy ranges fitted without them. A difference is made in each leg in turn.
Where it is added to the runner's own, it partly cancels one that favoured the other leg, and what
is left may lie in the healthy range. The patients' single trials are told this:

"""
    claim = Claim("The sides differ more than in healthy people", false, true)
    return Claims("Left against right", [claim], method + "\n".join(told))
