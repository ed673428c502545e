"""Maturity maps: how close a gait is to an adult's (Bach 2023, chapters 2 and 4)."""

from gaitdash.analyses.base import StudyAnalysis
from gaitdash.analyses.features.analysis import SOURCES
from gaitdash.analyses.maturity.analysis import MaturityResult, run
from gaitdash.analyses.maturity.freezing import freeze
from gaitdash.analyses.maturity.narrowing import of_session, of_trials
from gaitdash.analyses.maturity.reference import Reference, load_reference
from gaitdash.analyses.maturity.settings import MaturitySettings, method
from gaitdash.analyses.maturity.tables import DEVIATION, DISTANCE, MEASURES

ANALYSIS = StudyAnalysis(
    name="maturity",
    title="Maturity",
    settings=MaturitySettings,
    measures=MEASURES,
    method=method,
    sources=SOURCES,
    run=run,
    uses=("features",),
    stride_columns=(DISTANCE.column, DEVIATION.column),
)

__all__ = [
    "ANALYSIS",
    "MaturityResult",
    "MaturitySettings",
    "Reference",
    "freeze",
    "load_reference",
    "of_session",
    "of_trials",
]
