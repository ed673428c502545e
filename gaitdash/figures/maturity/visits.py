"""One session marked on a map, and its participant's visits joined as a path."""

from itertools import pairwise
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from gaitdash.analyses.maturity.components import COMPONENTS
from gaitdash.analyses.maturity.tables import AGE, in_visit_order
from gaitdash.figures.maturity.parts import STAR, THIS_VISIT, trace_at
from gaitdash.figures.theme import INK, escape

_MOST_LABELLED = 6


def add_visits(figure: go.Figure, strides: pd.DataFrame, marked: str, axes: list[int]) -> None:
    """Draw the mean of each visit in each gait, and that of the marked session as a star."""
    participant = strides.loc[strides["session_key"] == marked, "participant"].iloc[0]
    visits = (
        strides[strides["participant"] == participant]
        .groupby(["compared_with", "session_key", "session"], as_index=False)[
            [*COMPONENTS, "age_years"]
        ]
        .mean()
    )
    columns, flat = [COMPONENTS[k] for k in axes], len(axes) == 2
    ages = [f"{AGE.number(age)} y" if age >= 0 else "" for age in visits["age_years"]]
    visits["label"] = [a or escape(name) for a, name in zip(ages, visits["session"], strict=True)]
    visits["hover"] = (visits["session"] + ", " + visits["compared_with"]).map(escape)
    look: dict[str, Any] = {"hovertemplate": "%{hovertext}<extra></extra>"}
    # SVG traces lie under WebGL ones.
    if any(trace.type == "scattergl" for trace in figure.data):
        look["type"] = "scattergl"
    paths = [in_visit_order(own) for _, own in visits.groupby("compared_with") if len(own) > 1]
    for number, path in enumerate(paths):
        points = path[columns].to_numpy(dtype=float)
        ends = path["session_key"].isin([marked, *path["session_key"].iloc[[0, -1]]])
        trace = {
            "mode": "lines+markers+text",
            "line": {"color": INK, "width": 1.5},
            "marker": {"color": INK, "size": 5 if flat else 3},
            "text": ("   " + path["label"] + "   ").where(ends | (len(path) <= _MOST_LABELLED), ""),
            "textposition": "top right" if number == 0 else "bottom left",
            "textfont": {"color": INK, "size": 11},
            "hovertext": path["hover"],
            "name": "Visits, in order",
            "showlegend": False,
        }
        figure.add_trace(trace_at(points) | look | trace)
        for (ax, ay), (x, y) in pairwise(points if flat else []):
            figure.add_annotation(
                x=(ax + 1.5 * x) / 2.5, y=(ay + 1.5 * y) / 2.5, ax=ax, ay=ay, axref="x", ayref="y",
                text="", showarrow=True, arrowhead=2, arrowwidth=1.5, arrowcolor=INK,
            )  # fmt: skip
    now = visits[visits["session_key"] == marked]
    trace = {
        "mode": "markers",
        "marker": STAR if flat else STAR | {"symbol": "diamond", "size": 7},
        "hovertext": now["hover"],
        "name": THIS_VISIT,
    }
    figure.add_trace(trace_at(now[columns].to_numpy(dtype=float)) | look | trace)
