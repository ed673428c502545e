"""The stiffness of a condition: overground, each pass may give only one step on a plate."""

from collections.abc import Sequence

import pandas as pd

from gaitdash.analyses.conditions.remarks import notes_of, shared_reason
from gaitdash.analyses.conditions.stacking import stacked_curves, stacked_table
from gaitdash.analyses.stiffness import wording
from gaitdash.analyses.stiffness.analysis import StiffnessResult
from gaitdash.analyses.stiffness.measures import ESTIMATORS, MEASURES
from gaitdash.analyses.stiffness.settings import StiffnessSettings
from gaitdash.numerics import FloatArray
from gaitdash.recording.gait import STEP_KEYS
from gaitdash.recording.passes import Passes
from gaitdash.stats.pooled import summarise


def pool(
    passes: Passes, results: Sequence[StiffnessResult | None], settings: StiffnessSettings
) -> StiffnessResult:
    ran = [result for result in results if result]
    own = stacked_table(passes, results, "steps")
    steps = passes.steps.join(own.drop(columns=STEP_KEYS))
    best = summarise(steps, MEASURES[_best(steps)], settings)
    sides = wording.compare_sides(best, steps)
    missing = {
        column: shared_reason([result.missing[column] for result in ran])
        for column in ran[0].missing
        if all(column in result.missing for result in ran)
    }

    def stacked(curves: str) -> FloatArray:
        return stacked_curves(passes, [getattr(own, curves, None) for own in results], "steps")

    return StiffnessResult(
        finding=wording.finding(best, sides),
        stands_out=sides.stands_out,
        settings=settings,
        key_numbers=wording.key_numbers(best, steps),
        tables={"steps": own},
        notes=tuple(notes_of(passes, results)),
        best=best.measure.column,
        missing=missing,
        vertical_force_n=stacked("vertical_force_n"),
        forward_force_n=stacked("forward_force_n"),
        model_vertical_force_n=stacked("model_vertical_force_n"),
        model_forward_force_n=stacked("model_forward_force_n"),
        compression_m=stacked("compression_m"),
    )


def _best(steps: pd.DataFrame) -> str:
    """Prefer the first estimator without a caveat that at least half of the trials have."""
    columns = {e.absolute.column: bool(e.caveat) for e in ESTIMATORS.values()}
    columns[ESTIMATORS["k_timing"].relative.column] = False
    kept = steps[~steps["excluded"]]
    trials = {column: kept["trial"][kept[column].notna()].nunique() for column in columns}
    return min(
        (column for column in columns if steps[column].notna().any()),
        key=lambda column: (columns[column], 2 * trials[column] < max(trials.values())),
    )
