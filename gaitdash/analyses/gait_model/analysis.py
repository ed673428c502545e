"""The gait model as an analysis of a trial, and of a condition."""

from collections.abc import Sequence

import pandas as pd

from gaitdash.analyses.base import TrialAnalysis
from gaitdash.analyses.conditions.remarks import merged_notes
from gaitdash.analyses.conditions.stacking import stacked_table
from gaitdash.analyses.gait_model import kinetics, method, scores, tables
from gaitdash.analyses.gait_model.calibration import has_pelvis
from gaitdash.analyses.gait_model.cross_talk import axis_errors_deg, cross_talk_notes
from gaitdash.analyses.gait_model.curves import pooled_curves, trial_curves
from gaitdash.analyses.gait_model.finding import find, key_numbers
from gaitdash.analyses.gait_model.result import Curves, GaitModelResult
from gaitdash.analyses.gait_model.settings import GaitModelSettings
from gaitdash.analyses.gait_model.stored import agreement_notes
from gaitdash.analyses.norms.bands import Bands
from gaitdash.analyses.norms.matching import bands_for
from gaitdash.analyses.norms.walker import known_mean
from gaitdash.analyses.stride_summary import stride_table
from gaitdash.errors import NotAvailable
from gaitdash.recording.events import SIDES
from gaitdash.recording.gait import Gait
from gaitdash.recording.notes import Note
from gaitdash.recording.passes import AnyGait, Passes


def check(gait: Gait) -> None:
    body = gait.trial.lower_body
    has_knee = any(name.endswith(("thigh_wand", "knee_medial")) for name in body.tracks)
    if not (body.outputs or (has_pelvis(body) and has_knee)):
        raise NotAvailable(
            "The gait model needs markers on both anterior iliac spines and behind the pelvis, and "
            "on the legs either wands, medial markers, or clusters with a static trial.",
            ("files", "channels"),
        )
    if not gait.strides["side"].isin(SIDES).any():
        raise NotAvailable("The gait model needs a whole stride of a known side.", ("events",))


def run(gait: Gait, settings: GaitModelSettings) -> GaitModelResult:
    check(gait)
    return against_norms(gait, *trial_curves(gait, settings), settings)


def against_norms(
    gait: Gait, curves: Curves, notes: Sequence[Note], settings: GaitModelSettings
) -> GaitModelResult:
    bands = _bands(gait, curves, settings)
    scored = scores.stride_scores(curves.values, bands, len(gait.strides))
    if settings.gdi_basis:
        scored[scores.GDI.column] = scores.stride_gdi(gait, curves, settings.gdi_basis)
    return _result(gait, curves, bands, scored, notes, settings)


def pool(
    passes: Passes, results: Sequence[GaitModelResult | None], settings: GaitModelSettings
) -> GaitModelResult:
    """Each trial keeps the scores against the norm for its own speed."""
    curves, notes = pooled_curves(passes, [own.curves if own else None for own in results])
    by_trial = {name: own for name, own in zip(passes.names, results, strict=True) if own}
    merged = merged_notes({trial: own.model_notes for trial, own in by_trial.items()})
    stacked = stacked_table(passes, results, "strides")
    scored = stacked[[measure.column for measure in scores.MEASURES if measure.column in stacked]]
    notes = [*merged, *notes, *scores.pooling_notes(by_trial)]
    return _result(passes, curves, _bands(passes, curves, settings), scored, notes, settings)


def _bands(gait: AnyGait, curves: Curves, settings: GaitModelSettings) -> Bands:
    defined = {name: curves.definitions[name] for name in curves.values}
    leg_m = known_mean(curves.leg_length_m)
    return bands_for(gait, settings.norms, definitions=defined, leg_length_m=leg_m)


def _result(
    gait: AnyGait,
    curves: Curves,
    bands: Bands,
    scored: pd.DataFrame,
    notes: Sequence[Note],
    settings: GaitModelSettings,
) -> GaitModelResult:
    columns = {name: scored[name].to_numpy() for name in scored.columns}
    strides = stride_table(gait, tables.kinetics_columns(curves) | columns)
    profile = scores.profile_of(gait, strides, curves, bands)
    doubtful = axis_errors_deg(gait, curves)
    doubts = (*cross_talk_notes(gait, curves, doubtful), *agreement_notes(curves))
    finding = find(gait, curves, bands, profile, doubtful)
    return GaitModelResult(
        finding=finding.text,
        stands_out=finding.stands_out,
        key_numbers=key_numbers(profile, doubtful),
        settings=settings,
        tables={"strides": strides, "gait_curves": tables.mean_curves(gait, curves)},
        notes=(*notes, *doubts, *bands.notes),
        curves=curves,
        bands=bands,
        profile=profile,
        model_notes=tuple(notes),
    )


def _method(settings: GaitModelSettings) -> str:
    parts = (method.angles_method, kinetics.method, scores.norms_method)
    return " ".join(filter(None, (part(settings) for part in parts)))


ANALYSIS = TrialAnalysis(
    name="gait_model",
    title="Gait model",
    settings=GaitModelSettings,
    measures=(*tables.KINETICS_MEASURES, *scores.MEASURES),
    method=_method,
    sources=(*method.SOURCES, *scores.SOURCES),
    check=check,
    run=run,
    pool=pool,
)
