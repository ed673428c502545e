"""The spatiotemporal parameters of each stride, by side and with their symmetry."""

from gaitdash.analyses.spatiotemporal.analysis import (
    ANALYSIS,
    SpatiotemporalResult,
    SpatiotemporalSettings,
)
from gaitdash.analyses.spatiotemporal.strides import stride_measures

__all__ = ["ANALYSIS", "SpatiotemporalResult", "SpatiotemporalSettings", "stride_measures"]
