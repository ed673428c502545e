"""What the synergy figures share."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import plotly.graph_objects as go

from gaitdash.analyses.synergies.legs import LegCycles, muscle_label
from gaitdash.analyses.synergies.result import LegResult
from gaitdash.figures.keys import stride_keys
from gaitdash.figures.linked import add_curve_group
from gaitdash.figures.theme import SIDE_COLOURS, SIDE_DASHES, SIDE_NAMES, escape
from gaitdash.numerics import FloatArray
from gaitdash.recording.events import Side

Legs = Mapping[Side, LegResult]

CYCLE_AXIS: dict[str, Any] = {"range": [0, 100], "tickvals": [0, 50, 100], "tickangle": 0}
CYCLE_TITLE = "Gait cycle (%)"
_DRAWN_POINTS = 100


def muscle_text(muscle: str) -> str:
    return escape(muscle_label(muscle))


def cycle_pct(points: int) -> FloatArray:
    return np.linspace(0, 100, points, endpoint=False)


def most_synergies(legs: Legs) -> int:
    return max(leg.synergies.number for leg in legs.values())


def function_text(legs: Legs, k: int) -> str:
    """Name synergy `k`'s function, with the side where the legs do not share it."""
    names = {s: leg.synergies.functions[k] for s, leg in legs.items() if k < leg.synergies.number}
    if len(set(names.values())) == 1:
        return next(iter(names.values()))
    return "<br>".join(f"{name} ({side or 'no side'})" for side, name in names.items() if name)


def add_stride_curves(
    figure: go.Figure, leg: LegCycles, curves: FloatArray, row: int, col: int, name: str = ""
) -> None:
    """Draw the used strides of (strides, points) under their mean, linked to the selection."""
    step = max(curves.shape[1] // _DRAWN_POINTS, 1)
    add_curve_group(
        figure,
        stride_keys(leg.strides[leg.used]),
        curves[leg.used, ::step],
        cycle_pct(curves.shape[1])[::step],
        name=name or SIDE_NAMES[leg.side],
        colour=SIDE_COLOURS[leg.side],
        dash="solid" if name else SIDE_DASHES[leg.side],
        row=row,
        col=col,
    )
