"""Children's visits on the percentile curves against age."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from gaitdash.analyses.growth import GrowthResult
from gaitdash.analyses.growth.charts import ADULT_YEARS, BAND_PCT, Chart, built_in, z_of
from gaitdash.analyses.growth.measures import RAW, SCALED, VARIABILITY
from gaitdash.analyses.growth.wording import BAND, percentile_text
from gaitdash.figures.bands import band_trace
from gaitdash.figures.theme import ACCENT, INK, MUTED, PAPER, TITLE_HEIGHT_PX, escape
from gaitdash.recording.measures import Measure

SCALES = {"raw": "As measured", "leg": "Scaled by leg length"}
_LINES = {25: "dot", 50: "solid", 75: "dot"}
_PANEL_PX = 200
_YEARS_AROUND = 3
_CURVE_POINTS = 60

Trace = dict[str, Any]


def growth_figure(
    visits: pd.DataFrame,
    own: pd.DataFrame | None = None,
    measures: Sequence[Measure] = RAW,
    columns: int = 4,
) -> go.Figure:
    """Draw a chart for each measure, with each participant's visits joined.

    `visits` has one condition's rows for each visit, and at least one percentile. `own` has those
    of the visit to mark.
    """
    visits = visits.dropna(subset="percentile").sort_values("age_years", kind="stable")
    first_year, last_year = _years_shown(visits["age_years"])
    rows = math.ceil(len(measures) / columns)
    traces: list[Trace] = []
    layout: dict[str, Any] = {"annotations": []}
    for index, measure in enumerate(measures):
        n = str(index + 1).removeprefix("1")
        points = visits[visits["measure"] == measure.column]
        marked = points[:0] if own is None else own[own["measure"] == measure.column]
        basis = marked.dropna(subset="percentile")
        basis = basis if len(basis) else points
        chart = built_in().of(measure.column, basis["series_strides"].median())
        ages = np.linspace(first_year, last_year, _CURVE_POINTS).clip(*chart.ages_years)
        drawn = (*_curves(chart, ages), *_visits(chart, measure, points, marked, own is not None))
        for trace in drawn:
            is_new = all(trace["name"] != other["name"] for other in traces)
            place = {"xaxis": f"x{n}", "yaxis": f"y{n}", "legendgroup": trace["name"]}
            traces.append(trace | place | {"showlegend": is_new})
        layout[f"xaxis{n}"] = {"title": {"text": "Age (years)", "standoff": 2}, "dtick": 2}
        layout[f"xaxis{n}"]["range"] = [first_year - 0.3, last_year + 0.3]
        unit = measure.display_unit or "dimensionless"
        unit = f"CV ({unit})" if measure is VARIABILITY else unit
        layout[f"yaxis{n}"] = {"title": {"text": unit, "standoff": 4}, "nticks": 6}
        layout["annotations"].append(
            {"text": _heading(measure, marked), "font": {"size": 12, "color": INK}}
            | {"xref": f"x{n} domain", "yref": f"y{n} domain", "x": 0.5, "y": 1}
            | {"xanchor": "center", "yanchor": "bottom"}
        )
    layout |= {
        "template": {},
        "title": {"text": SCALES["leg" if measures[-1] in SCALED else "raw"]},
        "grid": {"rows": rows, "columns": columns, "pattern": "independent"}
        | {"xgap": 0.24, "ygap": 0.42},
        "height": rows * _PANEL_PX + 60 + 30 * (rows == 1),
        "margin": {"l": 56, "r": 20, "t": 40 + TITLE_HEIGHT_PX, "b": 70},
        "legend": {"yref": "container", "y": 0, "yanchor": "bottom", "tracegroupgap": 0},
    }
    return go.Figure(traces, layout)


def band_caption(visits: pd.DataFrame) -> str:
    """Say what the curves are, and how stride-time variability is drawn on them."""
    lengths = visits.dropna(subset=["percentile", "series_strides"])["series_strides"]
    text = (
        "The band holds 9 in 10 healthy children who walk overground at their own pace; the lines "
        "are the 25th, 50th and 75th percentiles."
    )
    if len(lengths) and lengths.max() > 1.2 * lengths.min():
        text += (
            " Variability depends on the length of the walk, so a visit with longer or shorter "
            "walks is drawn at its own percentile."
        )
    return text


def report_figures(result: GrowthResult, earlier: pd.DataFrame | None = None) -> list[go.Figure]:
    """`earlier` has the participant's visits that are not in the result."""
    visits = pd.concat([earlier, result.visits])
    placed = set(result.visits.dropna(subset="percentile")["measure"])
    sets = ([m for m in measures if m.column in placed] for measures in (RAW, SCALED))
    return [growth_figure(visits, result.latest, own, len(own)) for own in sets if own]


def _years_shown(ages: "pd.Series[float]") -> tuple[int, int]:
    """The toddlers' wide band would flatten the rest, so only the years near the visits show."""
    first, last = math.floor(ages.min()) - _YEARS_AROUND, math.ceil(ages.max()) + _YEARS_AROUND
    return max(first, 1), min(last, ADULT_YEARS)


def _heading(measure: Measure, marked: pd.DataFrame) -> str:
    if marked.empty:
        return f"<b>{measure.label}</b>"
    value, percentile = marked[["value", "percentile"]].iloc[0]
    place = "no percentile" if math.isnan(percentile) else percentile_text(percentile)
    place = place.replace("below the ", "&lt; ").replace("above the ", "&gt; ")
    told = f"{measure.text(value)}, {place}" if math.isfinite(value) else "not available"
    return f"<b>{measure.label}</b><br>{told}"


def _curves(chart: Chart, ages: np.ndarray) -> Iterator[Trace]:
    low, high = (chart.value(z_of(percent), ages) for percent in BAND_PCT)
    yield band_trace(ages, low, high, BAND)
    for percent, dash in _LINES.items():
        yield {
            "x": ages.astype(np.float32),
            "y": chart.value(z_of(percent), ages).astype(np.float32),
            "mode": "lines",
            "line": {"color": MUTED, "width": 1, "dash": dash},
            "name": BAND,
            "hovertemplate": f"{percent}th percentile, age %{{x:.1f}}: %{{y:.3g}}<extra></extra>",
        }


def _visits(
    chart: Chart, measure: Measure, points: pd.DataFrame, marked: pd.DataFrame, has_own: bool
) -> Iterator[Trace]:
    def trace(groups: Sequence[pd.DataFrame], name: str, **look: Any) -> Trace:
        x: list[float | None] = []
        y: list[float | None] = []
        texts: list[str] = []
        for own in groups:
            x += [*own["age_years"], None]
            y += [*chart.value(own["z"], own["age_years"]), None]
            texts += [*(_hover(measure, row) for _, row in own.iterrows()), ""]
        hover = {"hovertext": texts, "hovertemplate": "%{hovertext}<extra></extra>"}
        return {"x": x, "y": y, "name": name, "cliponaxis": False, **hover, **look}

    marked = marked.dropna(subset="percentile")
    if len(points) > len(marked):
        paths = [own for _, own in points.groupby("participant", sort=False)]
        marker = {"size": 7, "color": PAPER, "line": {"color": ACCENT, "width": 1.5}}
        line = {"color": ACCENT, "width": 1.5}
        name = "Earlier visits" if has_own else "Visits"
        yield trace(paths, name, mode="lines+markers", marker=marker, line=line)
    if len(marked):
        yield trace([marked], "This visit", mode="markers", marker={"size": 11, "color": ACCENT})


def _hover(measure: Measure, row: "pd.Series[Any]") -> str:
    who = " / ".join(filter(None, (row["participant"], row["session"], row["condition"])))
    return (
        f"{escape(who)}<br>At {row['age_years']:.1f} years: {measure.text(row['value'])}, "
        f"{percentile_text(row['percentile'])}"
    )
