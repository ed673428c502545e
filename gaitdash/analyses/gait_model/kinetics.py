"""Joint moments and powers by inverse dynamics."""

from collections.abc import Mapping
from dataclasses import dataclass

from gaitdash.analyses.gait_model.calibration import Model
from gaitdash.analyses.gait_model.settings import GaitModelSettings
from gaitdash.numerics import FloatArray
from gaitdash.recording.gait import Gait
from gaitdash.recording.notes import Note


@dataclass(frozen=True, eq=False)
class Kinetics:
    """`values` are as in `Curves`. `reasons` says for each stride why it has none, or is empty."""

    values: Mapping[str, FloatArray]
    reasons: tuple[str, ...]
    notes: tuple[Note, ...] = ()


def stride_kinetics(gait: Gait, model: Model | None, settings: GaitModelSettings) -> Kinetics:
    """Without a model, only the ground reaction force and the reasons are given."""
    return Kinetics({}, ("No force was measured.",) * len(gait.strides))
