"""Leg stiffness in running, after Selvitella & Foster (2023) and Burns & Zernicke (2021)."""

from gaitdash.analyses.base import TrialAnalysis
from gaitdash.analyses.stiffness.analysis import StiffnessResult, check, limitation, run
from gaitdash.analyses.stiffness.field import FieldValues, field_calculator
from gaitdash.analyses.stiffness.measures import ESTIMATORS, MEASURES
from gaitdash.analyses.stiffness.pooling import pool
from gaitdash.analyses.stiffness.settings import SOURCES, StiffnessSettings, method
from gaitdash.analyses.stiffness.wording import finding, key_numbers
from gaitdash.stats import dependence

ANALYSIS = TrialAnalysis(
    name="stiffness",
    title="Leg stiffness",
    settings=StiffnessSettings,
    measures=(*MEASURES.values(), *dependence.MEASURES),
    method=method,
    sources=SOURCES,
    check=check,
    run=run,
    pool=pool,
    limitation=limitation,
)

__all__ = [
    "ANALYSIS",
    "ESTIMATORS",
    "MEASURES",
    "FieldValues",
    "StiffnessResult",
    "StiffnessSettings",
    "field_calculator",
    "finding",
    "key_numbers",
]
