"""Names and looks that the maturity figures share."""

from typing import Any

import pandas as pd

from gaitdash.figures.theme import CATEGORY_COLOURS, CATEGORY_SYMBOLS, INK, PAPER, escape
from gaitdash.numerics import FloatArray

SIDE_LEGEND = {"orientation": "v", "x": 1.01, "y": 1, "yanchor": "top"}
THIS_VISIT = "This visit"
STAR = {"symbol": "star", "size": 19, "color": INK, "line": {"color": PAPER, "width": 1.5}}


def category_marker(number: int) -> dict[str, Any]:
    """Return the look of a category, counted from 0. The first 64 all differ."""
    turn, colour = divmod(number, len(CATEGORY_COLOURS))
    symbol = CATEGORY_SYMBOLS[(colour + turn) % len(CATEGORY_SYMBOLS)]
    return {"color": CATEGORY_COLOURS[colour], "symbol": symbol}


def cluster_label(number: int, name: str) -> str:
    return escape(f"{number}. {name}")


def trace_at(points: FloatArray) -> dict[str, Any]:
    kind = "scatter3d" if points.shape[1] == 3 else "scatter"
    return {"type": kind, **dict(zip("xyz", points.T, strict=False))}


def session_names(table: pd.DataFrame) -> pd.Series:
    """Name each row's session by its participant, and by its own name where they have several."""
    several = table.groupby("participant")["session_key"].transform("nunique") > 1
    return table["participant"].mask(several, table["participant"] + " / " + table["session"])
