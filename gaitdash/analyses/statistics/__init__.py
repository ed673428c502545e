"""Group statistics of a study, for any measure. The participant is the unit of analysis."""

from gaitdash.analyses.base import StudyAnalysis
from gaitdash.analyses.statistics.analysis import StatisticsResult, examine, run
from gaitdash.analyses.statistics.columns import MEASURES
from gaitdash.analyses.statistics.outcome import Outcome
from gaitdash.analyses.statistics.settings import StatisticsSettings, method
from gaitdash.analyses.statistics.study import Study
from gaitdash.analyses.stiffness.settings import SOURCES

ANALYSIS = StudyAnalysis(
    name="statistics",
    title="Study statistics",
    settings=StatisticsSettings,
    measures=MEASURES,
    method=method,
    sources=SOURCES[:1],
    run=run,
    uses=(
        "gait_model",
        "kinematics",
        "stiffness",
        "energetics",
        "coordination",
        "stability",
        "synergies",
        "features",
        "maturity",
    ),
)

__all__ = ["ANALYSIS", "Outcome", "StatisticsResult", "StatisticsSettings", "Study", "examine"]
