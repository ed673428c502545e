"""The stability of a condition: foot placement over all its steps, and one trial's series."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import pandas as pd

from gaitdash.analyses.conditions.remarks import merged_notes
from gaitdash.analyses.conditions.stacking import stacked_table
from gaitdash.analyses.stability import measures, placement, wording
from gaitdash.analyses.stability.analysis import StabilityResult, exponent_table
from gaitdash.analyses.stability.settings import StabilitySettings
from gaitdash.analyses.stride_summary import with_exclusions
from gaitdash.recording.notes import Note
from gaitdash.recording.passes import Passes
from gaitdash.stats.pooled import Strides

_SERIES = ["side", "leg", "direction", "event"]


def pool(
    passes: Passes, results: Sequence[StabilityResult | None], settings: StabilitySettings
) -> StabilityResult:
    ran = {name: own for name, own in zip(passes.names, results, strict=True) if own}
    placed = [own for own in ran.values() if not own.no_placement]
    steps = stacked_table(passes, results, "steps")
    rows = list(_summary_rows(passes, steps)) if placed else []
    summary = pd.DataFrame(rows, columns=placement.COLUMNS)
    long = [name for name, own in ran.items() if own.local or _has_entropy(own)]
    counts = passes.strides["trial"][~passes.strides["excluded"]].value_counts()
    long.sort(key=lambda name: (not ran[name].local, -counts[name]))

    notes = merged_notes({name: own.recording_notes for name, own in ran.items()})
    notes += _marker_notes(passes, [name for name, own in ran.items() if not own.no_placement])
    trunks = (own.local.trunk.velocity for own in ran.values() if own.local)
    notes += wording.spread_notes(summary, (direction for own in trunks for direction in own))
    notes += wording.too_short(
        summary, settings, "this condition", entropy=bool(placed) and not long, divergence=not long
    )
    exponents = exponent_table(None, settings)
    tables = {"stability": exponents, "foot_placement": summary}
    pooled = StabilityResult(
        finding=wording.finding(exponents, summary),
        settings=settings,
        key_numbers=wording.key_numbers(exponents, summary),
        tables=tables | ({"steps": steps} if placed else {}),
        notes=tuple(notes),
        local=None,
        no_placement="" if placed else next(iter(ran.values())).no_placement,
        no_divergence="No trial of this condition is long enough for the divergence exponent.",
        long_trials=tuple(long),
    )
    return with_series(pooled, long[0], ran[long[0]]) if long else pooled


def with_series(pooled: StabilityResult, trial: str, own: StabilityResult) -> StabilityResult:
    """Return a condition's result with the sample entropy and the divergence of this trial."""
    exponents, summary = own.tables["stability"], pooled.tables["foot_placement"]
    if not own.no_placement:
        entropy = own.tables["foot_placement"][[*_SERIES, measures.ENTROPY.column]]
        summary = summary.drop(columns=measures.ENTROPY.column).merge(entropy, "left", _SERIES)
    else:
        summary = summary.assign(**{measures.ENTROPY.column: float("nan")})
    text = f"Sample entropy and the divergence exponent need one unbroken series: they use {trial}."
    notes = (Note(text), *own.series_notes)
    return replace(
        pooled,
        finding=wording.finding(exponents, summary, trial),
        key_numbers=wording.key_numbers(exponents, summary, trial),
        tables={**pooled.tables, "stability": exponents, "foot_placement": summary},
        notes=(*(note for note in pooled.notes if note not in pooled.series_notes), *notes),
        local=own.local,
        no_divergence=own.no_divergence,
        series_trial=trial,
        series_notes=notes,
    )


def _has_entropy(result: StabilityResult) -> bool:
    return bool((result.tables["foot_placement"]["n_steps"] >= result.settings.min_strides).any())


def _summary_rows(passes: Passes, steps: pd.DataFrame) -> Iterator[tuple[object, ...]]:
    """The SD is that of all a leg's steps, so it includes the differences between passes.

    Going sideways, a leg's steps as the lead and as the lag leg stay apart.
    """
    rows = with_exclusions(steps, passes.steps)
    trials = {gait.trial.name: gait.trial for gait in passes.gaits}
    names = {
        (name, side): placement.leg_name(trials[name], side)
        for name, side in set(zip(rows["trial"], rows["side"], strict=True))
    }
    rows["leg"] = [names[pair] for pair in zip(rows["trial"], rows["side"], strict=True)]
    for (side, leg), own in rows.groupby(["side", "leg"]):
        for (direction, event), measure in sorted(measures.PLACEMENT.items()):
            if mean := Strides(own).means(measure).get(str(side)):
                spread = placement.spread(mean.n, mean.value, mean.sd, mean.se)
                yield side, leg, direction, event, *spread, float("nan")


def _marker_notes(passes: Passes, placed: Sequence[str]) -> list[Note]:
    trials = [gait.trial for gait in passes.gaits if gait.trial.name in placed]
    used = {
        (side, pelvis, points)
        for pelvis, feet in map(placement.landmarks_used, trials)
        for side, points in feet.items()
    }
    text = (
        "The trials do not all have the same foot and pelvis markers, which can enlarge the SD of "
        "foot placement."
    )
    return [Note(text, "warning")] if len(used) > len({side for side, *_ in used}) else []
