"""The report: one HTML file that needs no network and prints to A4."""

from collections.abc import Callable, Sequence

import pandas as pd

from gaitdash.export.report import (
    conditions,
    edits,
    gait_model,
    measures,
    methods,
    quality,
    summary,
    trials,
    values,
)
from gaitdash.export.report.contents import Contents
from gaitdash.export.report.figures import Figures
from gaitdash.export.report.markup import document
from gaitdash.export.report.remarks import warnings_of
from gaitdash.export.report.summary import NOT_A_DEVICE
from gaitdash.export.report.unavailable import not_available
from gaitdash.pipeline.specs import Problem
from gaitdash.pipeline.study import StudyRun

__all__ = ["NOT_A_DEVICE", "report_html"]


def report_html(
    run: StudyRun,
    *,
    anonymise: bool = False,
    notes: str = "",
    problems: Sequence[Problem] = (),
    left_out: Sequence[str] = (),
    earlier_growth: pd.DataFrame | None = None,
    progress: Callable[[str, float], object] = lambda *_: None,
) -> str:
    """Return the report of a finished run, of one visit or a whole study.

    `anonymise` replaces the names of participants, sessions, trials and files with codes, in
    `notes` too. `problems` are files that never reached the run, and `left_out` the trials that
    the caller kept from it; they are listed with those that the run itself leaves out.
    `earlier_growth` holds the growth charts' rows of the participant's visits before this run.
    `progress` is told each stage and the share that is done.
    """
    progress("Collecting the findings", 0.0)
    contents = Contents(run, anonymise, problems, left_out, earlier_growth)
    figures, warnings = Figures(contents), warnings_of(contents)
    body = [
        summary.summary(contents, figures, warnings, notes),
        list(gait_model.sheets(contents, figures, warnings)),
        conditions.pages(contents, figures, warnings, progress),
        measures.measures(contents),
        trials.trials(contents),
        values.values_used(contents),
        quality.data_quality(contents, warnings),
        edits.edits(contents),
        methods.methods(contents),
        not_available(contents, figures.failures),
    ]
    title, footer = f"Gait report: {contents.subject}", summary.footer(contents.simulated)
    return document(title, footer, body, figures.charts.as_json())
