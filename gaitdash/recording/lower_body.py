"""What a three-dimensional model of the pelvis and legs needs beyond a trial's landmarks."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from gaitdash.numerics import FloatArray
from gaitdash.recording.events import Side
from gaitdash.recording.signal import Signal

PELVIS = ("left_asis", "right_asis", "sacrum")
DEVICE = ("kad_axis", "kad_1", "kad_2")
ALONG_AXIS_RAD = np.radians(6)
"""A walk that leaves the walkway's axis by less is measured against that axis."""


@dataclass(frozen=True, eq=False)
class LowerBody:
    """Markers on the skin, and never a joint centre that a file stores.

    `tracks` may hold `sacrum` and, after `left_` or `right_`, `asis`, `thigh_wand`, `knee`,
    `knee_medial`, `shank_wand`, `ankle`, `ankle_medial`, `heel` and `toe`. Those in `carried`
    were worn only in the static trial, and move with their segment's cluster. Those in `stand_ins`
    are another marker than their name says, such as a tracking marker for a wand. `static` holds
    the same in the static trial, and a knee alignment device as `kad_axis`, `kad_1` and `kad_2`.
    `static_misfit_m` is how much distances within segments typically differ between the two.

    `parameters` and `static_parameters` are the files' own `Recording.model_parameters`, and
    `outputs` the curves of the lab's own model, by side and variable. `axis_rad` is the angle
    from forward to the walkway's axis, positive to the left.
    """

    tracks: Mapping[str, Signal] = field(default_factory=dict)
    carried: frozenset[str] = frozenset()
    stand_ins: frozenset[str] = frozenset()
    static: Mapping[str, FloatArray] = field(default_factory=dict)
    static_name: str = ""
    static_misfit_m: float = np.nan
    parameters: Mapping[str, float] = field(default_factory=dict)
    static_parameters: Mapping[str, float] = field(default_factory=dict)
    outputs: Mapping[tuple[Side, str], Signal] = field(default_factory=dict)
    axis_rad: float = 0.0

    def in_model_axes(self, vectors: FloatArray) -> FloatArray:
        """Turn vectors of the trial into x along the walkway, y to the left and z up."""
        cos, sin = np.cos(self.axis_rad), np.sin(self.axis_rad)
        return vectors @ np.array([[cos, -sin, 0], [0, 0, 1], [-sin, -cos, 0]])
