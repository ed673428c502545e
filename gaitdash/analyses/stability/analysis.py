"""Stability of one trial: foot placement and local divergence, each given where it can be."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gaitdash.analyses.base import KeyNumber, Result, TrialAnalysis
from gaitdash.analyses.facing import Direction, lead_side
from gaitdash.analyses.stability import measures, placement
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
    """`no_placement` and `no_divergence` say why that part is absent, or are empty."""

    settings: StabilitySettings
    local: LocalStability | None
    no_placement: str
    no_divergence: str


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
    tables, no_placement, no_divergence, local = {}, "", "", None
    summary = pd.DataFrame(columns=placement.COLUMNS)
    try:
        placed = placement.foot_placement(gait, settings)
    except NotAvailable as reason:
        no_placement = f"Foot placement is not available. {reason}"
    else:
        summary, rows = placed.summary, with_exclusions(placed.steps, gait.steps)
        found = [dependence.analyse(rows, m) for m in measures.PLACEMENT.values()]
        tables = {"steps": placed.steps, "dependence": dependence.dependence_table(found)}
        notes += placed.notes
    try:
        local, divergence_notes = _local_stability(gait, settings)
    except NotAvailable as reason:
        no_divergence = f"The divergence exponent is not available. {reason}"
    else:
        notes += divergence_notes
    if no_placement and no_divergence:
        raise NotAvailable(f"{no_placement} {no_divergence}", ("channels", "events"))

    exponents = _exponent_table(local, settings)
    recorded = {*summary["direction"], *(local.trunk.velocity if local else ())}
    notes += [
        Note(f"The {name} direction was not recorded.")
        for direction, name in measures.DIRECTIONS.items()
        if direction not in recorded
    ]
    absent = [Note(text) for text in (no_placement, no_divergence) if text]
    return StabilityResult(
        finding=_finding(gait, exponents, summary),
        settings=settings,
        key_numbers=_key_numbers(exponents, summary),
        tables={"stability": exponents, "foot_placement": summary, **tables},
        notes=(*absent, *notes),
        local=local,
        no_placement=no_placement,
        no_divergence=no_divergence,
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


def _exponent_table(local: LocalStability | None, settings: StabilitySettings) -> pd.DataFrame:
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


def _contact_sd_m(summary: pd.DataFrame) -> dict[str, float]:
    """Return the SD at contact by direction, pooled over the legs."""
    rows = summary[(summary["event"] == "contact") & summary[measures.SD.column].notna()]
    return {
        name: float(np.sqrt(np.average(own[measures.SD.column] ** 2, weights=own["n_steps"] - 1)))
        for direction, name in measures.DIRECTIONS.items()
        if len(own := rows[rows["direction"] == direction])
    }


def _key_numbers(exponents: pd.DataFrame, summary: pd.DataFrame) -> tuple[KeyNumber, ...]:
    diverging = [
        KeyNumber(
            f"Divergence, {measures.DIRECTIONS[row.direction]}",
            measures.EXPONENT.text(row.lde_per_stride),
            f"{measures.LANDMARKS[row.signal]}, {row.n_strides} strides",
        )
        for row in exponents.itertuples()
    ]
    varying = [
        KeyNumber(f"Foot placement SD, {way}", measures.SD.text(sd), "at contact, within a leg")
        for way, sd in _contact_sd_m(summary).items()
    ]
    return (*diverging, *varying)


def _finding(gait: Gait, exponents: pd.DataFrame, summary: pd.DataFrame) -> str:
    sentences = []
    if lead := lead_side(gait.trial):
        sentences.append(f"Travel is sideways, with the {lead} leg leading.")
    if len(exponents):
        rates = " and ".join(
            f"{row.lde_per_stride:.2f} {measures.DIRECTIONS[row.direction]}"
            for row in exponents.itertuples()
        )
        name = measures.LANDMARKS[exponents["signal"].iloc[0]]
        sentences.append(
            f"Small differences in the movement of the {name} grow at a rate per stride of "
            f"{rates}; higher is less stable."
        )
    if spread := _contact_sd_m(summary):
        sizes = " and ".join(f"{measures.SD.text(sd)} {way}" for way, sd in spread.items())
        sentences.append(f"Foot placement at contact varies by {sizes} (SD).")
    elif exponents.empty:
        sentences.append(
            "The trial is too short to measure variability or stability. Only the placement of "
            "each step is given."
        )
    return " ".join(sentences)


def _method(s: StabilitySettings) -> str:
    landmark = measures.LANDMARKS.get(s.landmark, "C7 marker, or else the pelvis,")
    delay = "from mutual information" if s.choose_delay else f"{s.delay}"
    dimension = "from false nearest neighbours" if s.choose_dimension else f"{s.dimension}"
    return (
        "Foot placement is the midpoint of heel and toe minus the centre of the pelvis, along "
        "the body's anteroposterior and mediolateral axes, at contact and at foot-off. Its "
        "standard "
        f"deviation (SD) and coefficient of variation are from data filtered at {s.cutoff_hz:g} "
        f"Hz. Sample entropy (m = {s.entropy_length}, r = {s.entropy_tolerance_sd:g} SD) is from "
        "the unfiltered, differenced series. For the local divergence exponent (Rosenstein's "
        f"method), the unfiltered position of the {landmark} was differenced over up to "
        f"{s.max_strides} consecutive strides, resampled as a whole to {s.points_per_stride} "
        f"points a stride, and embedded with delay {delay} and dimension {dimension}. Neighbours "
        f"were more than {s.separation_strides:g} stride apart, and the exponent is the slope of "
        f"their mean log distance from {s.fit_from_strides:g} to {s.fit_to_strides:g} stride."
    )


ANALYSIS = TrialAnalysis(
    name="stability",
    title="Stability",
    settings=StabilitySettings,
    measures=measures.MEASURES,
    method=_method,
    sources=(
        "Arshi AR, Mehdizadeh S, Davids K (2015). Quantifying foot placement variability and "
        "dynamic stability of movement to assess control mechanisms during forward and lateral "
        "running. Journal of Biomechanics 48(15), 4020-4025.",
    ),
    check=check,
    run=run,
    limitation=limitation,
)
