"""Stability of one trial: foot placement and local divergence, each given where it can be."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from gaitdash.analyses.base import Result
from gaitdash.analyses.facing import Direction, lead_side
from gaitdash.analyses.stability import measures, placement, wording
from gaitdash.analyses.stability.divergence import Divergence, divergence
from gaitdash.analyses.stability.settings import StabilitySettings
from gaitdash.analyses.stability.trunk import (
    TrunkSeries,
    diagnose,
    mutual_information,
    suggested_delay,
    trunk_landmarks,
    trunk_series,
)
from gaitdash.analyses.stride_summary import require_strides, with_exclusions
from gaitdash.errors import NotAvailable
from gaitdash.recording.gait import Gait
from gaitdash.recording.notes import Note
from gaitdash.stats import dependence

_SHOWN_STRIDES = 2.0
_DOUBTFUL_FILLED_SHARE = 0.02
_COLUMNS = [
    "signal", "direction", "n_strides", "lde_per_stride", "delay", "dimension", "from_s", "to_s",
]  # fmt: skip


@dataclass(frozen=True, eq=False)
class LocalStability:
    """The divergence of a trunk landmark in each direction that allows it."""

    trunk: TrunkSeries
    delay: int
    dimension: int
    divergence: Mapping[Direction, Divergence]


@dataclass(frozen=True, eq=False, kw_only=True)
class StabilityResult(Result):
    """`no_placement` and `no_divergence` say why that part is absent, or are empty.

    Of a trial's notes, `recording_notes` hold for its condition too, and `series_notes` go with
    its sample entropy and divergence. A condition has those two from `series_trial`, which is one
    of its `long_trials`.
    """

    settings: StabilitySettings
    local: LocalStability | None
    no_placement: str
    no_divergence: str
    recording_notes: tuple[Note, ...] = ()
    series_notes: tuple[Note, ...] = ()
    series_trial: str = ""
    long_trials: tuple[str, ...] = ()


def check(gait: Gait) -> None:
    if not any(placement.is_recorded(gait.trial, name) for name in measures.LANDMARKS):
        raise NotAvailable(
            "Stability needs a marker on the pelvis or on C7. Add a marker file, or assign one.",
            ("channels", "files"),
        )
    require_strides(gait)


def limitation(gait: Gait, settings: StabilitySettings) -> str:
    try:
        trunk_series(gait, settings)
    except NotAvailable as reason:
        return f"No divergence exponent. {reason}"
    return ""


def run(gait: Gait, settings: StabilitySettings) -> StabilityResult:
    check(gait)
    notes: list[Note] = []
    divergence_notes: list[Note] = []
    tables, no_placement, no_divergence, local = {}, "", "", None
    summary = pd.DataFrame(columns=placement.COLUMNS)
    try:
        placed = placement.foot_placement(gait, settings)
    except NotAvailable as reason:
        no_placement = f"Foot placement is not available. {reason}"
        notes.append(Note(no_placement))
    else:
        summary, rows = placed.summary, with_exclusions(placed.steps, gait.steps)
        found = [dependence.analyse(rows, m) for m in measures.PLACEMENT.values()]
        tables = {"steps": placed.steps, "dependence": dependence.dependence_table(found)}
        notes += placed.notes
    try:
        local, divergence_notes = _local_stability(gait, settings)
    except NotAvailable as reason:
        no_divergence = f"The divergence exponent is not available. {reason}"
    if no_placement and no_divergence:
        raise NotAvailable(f"{no_placement} {no_divergence}", ("channels", "events"))

    if lead := lead_side(gait.trial):
        notes.append(Note(f"Travel is sideways, with the {lead} leg leading."))
    strides = gait.strides["side"][~gait.strides["excluded"]].value_counts().max()
    is_short = bool(strides < settings.min_strides)
    if no_divergence and not is_short:
        divergence_notes.append(Note(no_divergence))
    few_steps = bool((summary["n_steps"] < settings.min_strides).any())
    series_notes = (
        *wording.too_short(summary, settings, entropy=few_steps, divergence=is_short),
        *wording.entropy_notes(summary, settings),
        *divergence_notes,
    )
    exponents = exponent_table(local, settings)
    spread_notes = wording.spread_notes(summary, local.trunk.velocity if local else ())
    return StabilityResult(
        finding=wording.finding(exponents, summary),
        settings=settings,
        key_numbers=wording.key_numbers(exponents, summary),
        tables={"stability": exponents, "foot_placement": summary, **tables},
        notes=(*notes, *series_notes, *spread_notes),
        local=local,
        no_placement=no_placement,
        no_divergence=no_divergence,
        recording_notes=tuple(notes),
        series_notes=series_notes,
    )


def _local_stability(gait: Gait, settings: StabilitySettings) -> tuple[LocalStability, list[Note]]:
    trunk = trunk_series(gait, settings)
    delay, dimension = settings.delay, settings.dimension
    if settings.choose_delay:
        delay = suggested_delay(mutual_information(trunk, settings))
    if settings.choose_dimension:
        dimension = diagnose(trunk, delay, settings).dimension
    found, refused = {}, {}
    for direction, velocity in trunk.velocity.items():
        try:
            found[direction] = divergence(
                velocity,
                delay=delay,
                dimension=dimension,
                separation=settings.points(settings.separation_strides),
                fit=(
                    settings.points(settings.fit_from_strides),
                    settings.points(settings.fit_to_strides),
                ),
                follow=settings.points(_SHOWN_STRIDES),
            )
        except NotAvailable as reason:
            refused[measures.DIRECTIONS[direction]] = reason
    if not found:
        raise next(iter(refused.values()))
    notes = [Note(f"There is no {way} exponent. {why}", "error") for way, why in refused.items()]
    notes += _trunk_notes(gait, trunk, settings)
    return LocalStability(trunk, delay, dimension, found), notes


def _trunk_notes(gait: Gait, trunk: TrunkSeries, settings: StabilitySettings) -> list[Note]:
    name = measures.LANDMARKS[trunk.landmark]
    text = (
        f"The exponent is for the {name} over {trunk.n_strides} strides in a row, from "
        f"{trunk.from_s:.1f} to {trunk.to_s:.1f} s. Compare it only with trials of the same "
        "landmark and count."
    )
    notes = [Note(text)]
    if (preferred := trunk_landmarks(gait, settings)[0]) != trunk.landmark:
        text = f"The {measures.LANDMARKS[preferred]} marker has too many gaps to be used."
        notes.append(Note(text, "warning"))
    if gait.trial.surface == "overground":
        text = "The method is made for a treadmill: turns and changes of speed alter the exponent."
        notes.append(Note(text, "warning"))
    if (filled := gait.trial.filled.get(trunk.landmark)) is not None:
        times_s = gait.trial.landmarks[trunk.landmark].times_s
        share = filled[(times_s >= trunk.from_s) & (times_s <= trunk.to_s)].mean()
        if share > _DOUBTFUL_FILLED_SHARE:
            text = (
                f"In {share:.0%} of those samples the {name} was filled in rather than measured, "
                "which can change the exponent."
            )
            notes.append(Note(text, "warning"))
    return notes


def exponent_table(local: LocalStability | None, settings: StabilitySettings) -> pd.DataFrame:
    if local is None:
        return pd.DataFrame(columns=_COLUMNS)
    trunk = local.trunk
    used = local.delay, local.dimension, trunk.from_s, trunk.to_s
    scale = settings.points_per_stride
    rows = [
        (trunk.landmark, direction, trunk.n_strides, found.slope_per_sample * scale, *used)
        for direction, found in local.divergence.items()
    ]
    return pd.DataFrame(rows, columns=_COLUMNS)
