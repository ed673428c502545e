"""The gait model as an analysis of a trial, and of a condition."""

from collections.abc import Sequence

from gaitdash.analyses.base import TrialAnalysis
from gaitdash.analyses.conditions.remarks import merged_notes
from gaitdash.analyses.gait_model import tables
from gaitdash.analyses.gait_model.calibration import has_pelvis
from gaitdash.analyses.gait_model.cross_talk import cross_talk_notes
from gaitdash.analyses.gait_model.curves import pooled_curves, trial_curves
from gaitdash.analyses.gait_model.result import Curves, GaitModelResult
from gaitdash.analyses.gait_model.settings import GaitModelSettings
from gaitdash.analyses.gait_model.stored import agreement_notes
from gaitdash.analyses.norms.bands import Bands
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
    return _result(gait, *trial_curves(gait, settings), settings)


def pool(
    passes: Passes, results: Sequence[GaitModelResult | None], settings: GaitModelSettings
) -> GaitModelResult:
    curves, notes = pooled_curves(passes, [own.curves if own else None for own in results])
    by_trial = zip(passes.names, results, strict=True)
    merged = merged_notes({trial: result.model_notes for trial, result in by_trial if result})
    return _result(passes, curves, [*merged, *notes], settings)


def _result(
    gait: AnyGait, curves: Curves, notes: Sequence[Note], settings: GaitModelSettings
) -> GaitModelResult:
    return GaitModelResult(
        finding="",
        settings=settings,
        tables={
            "strides": stride_table(gait, tables.kinetics_columns(curves)),
            "gait_curves": tables.mean_curves(gait, curves),
        },
        notes=(*notes, *cross_talk_notes(gait, curves), *agreement_notes(curves)),
        curves=curves,
        bands=Bands(),
        model_notes=tuple(notes),
    )


def _method(settings: GaitModelSettings) -> str:
    return "Joint angles follow the conventional gait model."


ANALYSIS = TrialAnalysis(
    name="gait_model",
    title="Gait model",
    settings=GaitModelSettings,
    measures=tables.KINETICS_MEASURES,
    method=_method,
    check=check,
    run=run,
    pool=pool,
)
