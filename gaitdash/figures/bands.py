"""Shaded ranges. A reference range is always grey."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from gaitdash.analyses.norms.bands import Bands
from gaitdash.figures.theme import BAND, escape
from gaitdash.numerics.runs import runs
from gaitdash.recording.curves import VARIABLES
from gaitdash.wording import listed, uncapitalised

NORM = {"norm": True}
"""The `meta` of a band that stays while strides are selected, since they are read against it."""


def add_band(
    figure: go.Figure,
    x: ArrayLike,
    low: ArrayLike,
    high: ArrayLike,
    name: str = "",
    *,
    colour: str = BAND,
    row: int | None = None,
    col: int | None = None,
    **trace: Any,
) -> None:
    """Shade between two curves or two levels. It is in the legend if it has a name."""
    figure.add_trace(band_trace(x, low, high, name, colour) | trace, row=row, col=col)


def band_trace(
    x: ArrayLike, low: ArrayLike, high: ArrayLike, name: str = "", colour: str = BAND
) -> dict[str, Any]:
    along, lower, upper = np.broadcast_arrays(*(np.asarray(a, dtype=float) for a in (x, low, high)))
    outline_x: list[float] = []
    outline_y: list[float] = []
    for start, stop in runs(np.isfinite(along + lower + upper)):
        part = slice(start, stop)
        outline_x += [*along[part], *along[part][::-1], np.nan]
        outline_y += [*upper[part], *lower[part][::-1], np.nan]
    return {
        "type": "scatter",
        "x": np.array(outline_x[:-1], dtype=np.float32),
        "y": np.array(outline_y[:-1], dtype=np.float32),
        "mode": "none",
        "fill": "toself",
        "fillcolor": colour,
        "hoverinfo": "skip",
        "name": escape(name),
        "showlegend": bool(name),
    }


def band_text(bands: Bands, names: Iterable[str]) -> str:
    """Say what the band of these variables is, and why any has none."""
    names = list(names)
    if not bands.curves:
        return f"No band is drawn. {bands.reason}" if names else ""
    lacking: dict[str, list[str]] = defaultdict(list)
    for name in (name for name in names if name not in bands.curves):
        why = bands.withheld.get(name, "The norms have none.")
        lacking[why].append(uncapitalised(VARIABLES[name].label))
    said = [f"Grey band: mean ± 1 SD of {bands.source}."] * any(n in bands.curves for n in names)
    if not said and len(lacking) == 1:
        return f"No band is drawn. {next(iter(lacking))}"
    said += [f"No band for {listed(own)}: {uncapitalised(why)}" for why, own in lacking.items()]
    return " ".join(said)
