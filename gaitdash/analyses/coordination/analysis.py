"""Intersegmental coordination of a trial or a condition: tables, key numbers and the finding."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from pydantic import Field

from gaitdash.analyses.base import Result, TrialAnalysis
from gaitdash.analyses.conditions.remarks import merged_notes
from gaitdash.analyses.conditions.stacking import stacked_curves
from gaitdash.analyses.coordination import measures, remarks
from gaitdash.analyses.coordination.angles import POINTS, elevation_angles_deg
from gaitdash.analyses.coordination.plane import (
    FOOT,
    SEGMENTS,
    fit_planes,
    loop_measures,
    mean_normal,
    outlying_normals,
)
from gaitdash.analyses.stride_summary import (
    mean_number,
    require_strides,
    stride_speeds_m_s,
    stride_table,
    with_exclusions,
)
from gaitdash.errors import NotAvailable
from gaitdash.numerics import FloatArray
from gaitdash.recording.events import SIDES
from gaitdash.recording.frozen import Frozen
from gaitdash.recording.gait import Gait
from gaitdash.recording.notes import Note
from gaitdash.recording.passes import AnyGait, Passes
from gaitdash.stats import dependence
from gaitdash.stats.pooled import Strides, summarise
from gaitdash.wording import counted


class CoordinationSettings(Frozen):
    normal_sign: Literal["thigh", "foot"] = Field(
        default="thigh",
        title="Normal points along",
        description=(
            "The segment on which the plane's normal is made positive. Choose the foot where the "
            "thigh's part is near zero, so that the plane angles keep their sign."
        ),
    )
    outlier_sd: float = Field(
        default=3.0,
        ge=1,
        le=10,
        title="Unusual plane (SD)",
        description="A stride is flagged when its normal is this far from the leg's other strides.",
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class CoordinationResult(Result):
    """`angles_deg` is (strides, POINTS, 3) and not centred, with the gait's strides as rows.

    `no_adult_curve` says why the adult curves do not apply, or is empty where they do.
    """

    settings: CoordinationSettings
    angles_deg: FloatArray
    speed_m_s: float
    no_adult_curve: str


def check(gait: Gait) -> None:
    missing = remarks.missing_landmarks(gait)
    if not gait.trial.landmarks:
        raise NotAvailable(
            "Coordination needs markers on a leg, and this trial has none. Add its marker file, "
            "or give the markers their roles.",
            ("channels", "files"),
        )
    if len(missing) == len(SIDES):
        raise NotAvailable(
            "Coordination needs the hip, knee, ankle, heel and toe of a leg, anteroposterior and "
            f"vertically. {' '.join(missing.values())} Assign the markers, or add a static "
            "trial that has them.",
            ("channels", "files"),
        )
    require_strides(gait)


def run(gait: Gait, settings: CoordinationSettings) -> CoordinationResult:
    check(gait)
    return _result(gait, elevation_angles_deg(gait), settings)


def pool(
    passes: Passes, results: Sequence[CoordinationResult | None], settings: CoordinationSettings
) -> CoordinationResult:
    """A plane is unusual among the strides of all the passes."""
    angles = [result.angles_deg if result else None for result in results]
    return _result(passes, stacked_curves(passes, angles, "strides"), settings)


def _result(
    gait: AnyGait, angles: FloatArray, settings: CoordinationSettings
) -> CoordinationResult:
    positive = SEGMENTS.index(settings.normal_sign)
    planes = fit_planes(angles[:, :-1], positive)
    fitted = np.isfinite(planes.variance_pct[:, 0])
    used = fitted & ~gait.strides["excluded"].to_numpy(dtype=bool)
    if not used.any():
        raise NotAvailable(
            "No stride has its hip, knee, ankle, heel and toe in view and moving throughout. "
            "Check the markers for long gaps, and the strides for their side.",
            ("channels",),
        )
    unusual = np.zeros(len(used), dtype=bool)
    for side in SIDES:
        own = used & (gait.strides["side"] == side).to_numpy()
        unusual[own] = outlying_normals(planes.normals[own], settings.outlier_sd)
    columns = loop_measures(angles[:, :-1], planes)
    table = stride_table(gait, columns | {"plane_outlier": np.where(used, unusual, np.nan)})

    rows = with_exclusions(table, gait.strides)
    found = [
        summarise(rows, measure)
        for measure in (measures.PLANARITY, measures.MEAN_RADIUS, measures.ROTATION, measures.AREA)
    ]
    speed_m_s = Strides(rows).mean(stride_speeds_m_s(gait), used).value
    parts = np.split(fitted, np.cumsum([len(own.strides) for own in gait.gaits])[:-1])
    looped = {own: part for own, part in zip(gait.gaits, parts, strict=True) if part.any()}
    no_curve = remarks.why_no_adult_curve(gait.kind, looped, speed_m_s)
    of_trials = {
        own.trial.name: [
            *remarks.data_notes(own, part),
            *([] if no_curve else remarks.reference_notes(own, speed_m_s)),
        ]
        for own, part in looped.items()
    }
    planarity, radius, *_ = found
    finding = remarks.finding(planarity, radius)
    return CoordinationResult(
        finding=finding if no_curve else f"{finding} {remarks.against_adults(radius, speed_m_s)}",
        settings=settings,
        key_numbers=tuple(map(mean_number, found)),
        tables={"strides": table, "dependence": dependence.dependence_table(found)},
        notes=(
            *merged_notes(of_trials),
            *_plane_notes(planes.normals[used], positive, int(unusual.sum()), settings),
        ),
        angles_deg=angles,
        speed_m_s=speed_m_s,
        no_adult_curve=no_curve,
    )


def _plane_notes(
    normals: FloatArray, positive: int, unusual: int, settings: CoordinationSettings
) -> list[Note]:
    notes = []
    if unusual:
        text = (
            f"The plane of {counted(unusual, 'stride')} is more than "
            f"{settings.outlier_sd:g} SD from the same leg's others: flagged, and still counted. "
            "At 3 SD, healthy people have about one such stride in 40."
        )
        notes.append(Note(text))
    mean = mean_normal(normals, positive)
    if flipped := int((normals @ mean < 0).sum()):
        other = "foot" if settings.normal_sign == "thigh" else "thigh"
        text = (
            f"The normal's {settings.normal_sign} part is near zero, so the plane angles of "
            f"{flipped} of {len(normals)} strides have the opposite sign and should not be "
            f"averaged. In the settings, point the normal along the {other}."
        )
        notes.append(Note(text, "warning"))
    elif mean[FOOT] < 0:
        text = (
            "With its thigh part positive, this normal points the other way from a walking "
            "adult's, so the thigh-shank and thigh-foot plane angles change sign. To compare "
            "them across trials, point the normal along the foot in the settings."
        )
        notes.append(Note(text))
    return notes


def _method(settings: CoordinationSettings) -> str:
    return (
        "Sagittal elevation angles of the thigh (trochanter or hip to knee), shank (knee to "
        "ankle) and foot (heel to toe) were taken from unfiltered markers, resampled to "
        f"{POINTS - 1} points a stride and centred. Their first two principal components span "
        f"the plane of the gait loop, whose normal was given a positive {settings.normal_sign} "
        "component. Planarity is the variance in that plane, and the mean radius is the loop's "
        "mean distance from its centre. Rotation is the angle between the loop's point of least "
        "thigh angle and the line where its plane meets the shank-foot plane. Normals more than "
        f"{settings.outlier_sd:g} SD from the leg's mean were flagged and kept. The adult curves "
        "were fitted to public recordings of overground walking."
    )


ANALYSIS = TrialAnalysis(
    name="coordination",
    title="Coordination",
    settings=CoordinationSettings,
    measures=measures.MEASURES,
    method=_method,
    sources=(
        "Varma VS, Trkov M (2024). Investigation of intersegmental coordination patterns in "
        "human walking. Gait & Posture. doi:10.1016/j.gaitpost.2024.05.010",
        "Adult curves fitted to data of Schreiber C, Moissenet F (2019), "
        "doi:10.1038/s41597-019-0124-4",
    ),
    check=check,
    run=run,
    pool=pool,
)
