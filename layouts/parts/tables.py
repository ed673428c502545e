"""Tables. Every cell is plain text."""

import math
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from itertools import count
from typing import Any

import dash_ag_grid as dag
import dash_mantine_components as dmc
import pandas as pd
from dash import html
from dash.development.base_component import Component

from gaitdash.figures.keys import stride_keys
from gaitdash.recording.events import SIDES
from gaitdash.recording.measures import Measure
from gaitdash.stats.pooled import Strides
from layouts.parts.structure import Child

_PLUS_MINUS = "\N{NO-BREAK SPACE}±\N{NO-BREAK SPACE}"
_ROW_PX, _HEADER_PX = 28, 54
_COLUMN = {"flex": 1, "minWidth": 96, "wrapHeaderText": True, "cellDataType": False}


def plain_table(header: Sequence[str], rows: Iterable[Sequence[Child]]) -> Component:
    """Return a short table of ready-made cells. Past some twenty rows, a grid is quicker."""
    body_rows = [list(cells) for cells in rows]
    if all(isinstance(cell, str) for cells in body_rows for cell in cells):
        # One component in place of one for each cell, which the browser draws much sooner.
        data: Any = {"head": list(header), "body": body_rows}
        return _scrolling(dmc.Table(data=data, unstyled=True, className="plain-table"))
    head = html.Thead(html.Tr([html.Th(title, scope="col") for title in header]))
    body = html.Tbody([html.Tr([html.Td(cell) for cell in cells]) for cells in body_rows])
    return _scrolling(html.Table([head, body], className="plain-table"))


def mean_and_sd(measure: Measure, mean: float, sd: float) -> str:
    """Return a cell such as "1.25 ± 0.01". An SD that is unknown or rounds to zero is left out."""
    if not math.isfinite(mean):
        return "–"
    shows = math.isfinite(sd) and float(measure.number(sd)) > 0
    return _PLUS_MINUS.join(map(measure.number, (mean, sd) if shows else (mean,)))


def side_cells(table: pd.DataFrame, measure: Measure, sides: Iterable[str]) -> list[str]:
    """Return a mean ± SD cell for each of these sides, or "both", of some steps or strides."""
    means = Strides(table, with_intervals=False).means(measure)
    return [
        mean_and_sd(measure, own.value, own.sd) if (own := means.get(s)) else "–" for s in sides
    ]


def _scrolling(table: Component) -> Component:
    return html.Div(table, className="table-scroll", tabIndex=0)


def data_grid(
    table: pd.DataFrame,
    columns: Sequence[Measure | tuple[str, str]],
    *,
    height: int = 320,
    linked: bool = False,
    **props: Any,
) -> Component:
    """Return a sortable grid. A column is a `Measure`, or (name, title) for text.

    The rows of a `linked` grid are steps or strides. `props` are those of `AgGrid`.
    """
    cells: dict[str, Any] = {}
    definitions = []
    for position, column in enumerate(columns):
        field = f"c{position}"
        if isinstance(column, Measure):
            cells[field] = table[column.column].astype(float) * column.scale
            definitions.append(_number_column(field, column))
        else:
            cells[field] = table[column[0]].fillna("").astype(str)
            definitions.append({"field": field, "headerName": column[1], "tooltipField": field})
            if column[0] == "trial":
                definitions[-1] |= {"minWidth": 150}
            if column[0] == "remarks":
                definitions[-1] |= {"flex": 3, "minWidth": 200}
    keys = stride_keys(table) if linked else [""] * len(table)
    rows = pd.DataFrame(cells).assign(
        id=[f"{position}:{key}" for position, key in enumerate(keys)],
        excluded=table.get("excluded", False),
    )
    options: Mapping[str, Any] = props.pop("dashGridOptions", {})
    grid = dag.AgGrid(
        rowData=rows.to_dict("records"),
        columnDefs=definitions,
        defaultColDef=_COLUMN,
        getRowId="params.data.id",
        rowClassRules={"excluded": "params.data.excluded"},
        dashGridOptions={
            "rowHeight": _ROW_PX,
            "headerHeight": _HEADER_PX,
            "animateRows": False,
            "suppressMovableColumns": True,
            # Otherwise a grid far down the page has no width and, to a screen reader, no cells.
            "suppressContentVisibilityAuto": True,
            **options,
        },
        style={"height": min(height, _HEADER_PX + _ROW_PX * max(len(table), 1) + 20)},
        **props,
    )
    return html.Div(grid, className="grid linked" if linked else "grid")


def stride_table(table: pd.DataFrame, measures: Sequence[Measure], **options: Any) -> Component:
    """Return a linked grid of steps or strides: number, side, these measures, and remarks."""
    unit = "step" if "step" in table else "stride"
    remarks = table.get("flag", pd.Series("", table.index)).fillna("")
    if "excluded" in table:
        reasons = table.get("exclusion_reason", pd.Series("", table.index)).fillna("").astype(str)
        remarks = remarks.mask(table["excluded"].astype(bool), "Excluded: " + reasons)
    sides = table["side"].fillna("").replace("", "unknown").str.capitalize()
    named = table.assign(side_name=sides, remarks=remarks)
    columns: list[Measure | tuple[str, str]] = [
        *[("trial", "Trial")] * ("trial" in table),
        Measure(unit, unit.capitalize(), digits=0),
        *[("side_name", "Side")] * bool(table["side"].isin(SIDES).any()),
        *(measure for measure in measures if measure.column in table),
    ]
    if remarks.astype(bool).any():
        columns.append(("remarks", "Remarks"))
    return data_grid(named, columns, linked=True, **options)


def _least_width_px(title: str) -> int:
    """Return the width at which a column's title fits on three lines."""
    longest_word = max(map(len, title.split()))
    letters = next(n for n in count(longest_word) if len(textwrap.wrap(title, n)) <= 3)
    return max(28 + 7 * letters, 70)


def _number_column(field: str, measure: Measure) -> dict[str, Any]:
    text = f"params.value == null ? '–' : params.value.toFixed({measure.digits})"
    return {
        "field": field,
        "headerName": measure.title,
        "headerTooltip": measure.description or measure.title,
        "minWidth": _least_width_px(measure.title),
        "type": "numericColumn",
        "valueFormatter": {"function": text},
    }
