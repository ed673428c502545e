"""Foot placement variability and local dynamic stability."""

from gaitdash.analyses.base import TrialAnalysis
from gaitdash.analyses.stability.analysis import StabilityResult, check, limitation, run
from gaitdash.analyses.stability.measures import MEASURES
from gaitdash.analyses.stability.pooling import pool
from gaitdash.analyses.stability.settings import StabilitySettings
from gaitdash.analyses.stability.wording import method

ANALYSIS = TrialAnalysis(
    name="stability",
    title="Stability",
    settings=StabilitySettings,
    measures=MEASURES,
    method=method,
    sources=(
        "Arshi AR, Mehdizadeh S, Davids K (2015). Quantifying foot placement variability and "
        "dynamic stability of movement to assess control mechanisms during forward and lateral "
        "running. Journal of Biomechanics 48(15), 4020-4025.",
    ),
    check=check,
    run=run,
    pool=pool,
    limitation=limitation,
)

__all__ = ["ANALYSIS", "StabilityResult", "StabilitySettings"]
