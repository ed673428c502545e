"""The conventional gait model: joint angles, moments and powers in three dimensions."""

from gaitdash.analyses.gait_model.analysis import ANALYSIS
from gaitdash.analyses.gait_model.result import GaitModelResult
from gaitdash.analyses.gait_model.settings import GaitModelSettings

__all__ = ["ANALYSIS", "GaitModelResult", "GaitModelSettings"]
