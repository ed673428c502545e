"""Muscle synergies from EMG (Bach 2023, chapters 3 and 4)."""

from gaitdash.analyses.base import SessionAnalysis
from gaitdash.analyses.synergies import condition, session, tables, wording
from gaitdash.analyses.synergies.cycles import pool_cycles
from gaitdash.analyses.synergies.legs import LegCycles
from gaitdash.analyses.synergies.matching import common_template, match_weights
from gaitdash.analyses.synergies.naming import name_functions, synergy_title
from gaitdash.analyses.synergies.pooling import Pool, pool_trials
from gaitdash.analyses.synergies.result import SynergyResult
from gaitdash.analyses.synergies.settings import SynergySettings
from gaitdash.analyses.synergies.synergy import Synergies, extract, fixed_synergies

ANALYSIS = SessionAnalysis(
    name="synergies",
    title="Muscle synergies",
    settings=SynergySettings,
    measures=tables.MEASURES,
    method=wording.method,
    sources=wording.SOURCES,
    check=session.check,
    run=session.run,
    pool=condition.pool,
)

__all__ = [
    "ANALYSIS",
    "LegCycles",
    "Pool",
    "Synergies",
    "SynergyResult",
    "SynergySettings",
    "common_template",
    "extract",
    "fixed_synergies",
    "match_weights",
    "name_functions",
    "pool_cycles",
    "pool_trials",
    "synergy_title",
]
