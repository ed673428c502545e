"""Strides on three principal components, with the adults' region."""

import re
from collections.abc import Iterator
from textwrap import wrap
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import scipy

from gaitdash.analyses.maturity import MaturityResult
from gaitdash.analyses.maturity.analysis import FROZEN, STUDY
from gaitdash.analyses.maturity.axes import axis_words
from gaitdash.analyses.maturity.components import COMPONENTS
from gaitdash.analyses.maturity.frozen_study import FrozenStudy
from gaitdash.figures.keys import stride_keys
from gaitdash.figures.linked import LINKED_POINTS, WEBGL_FROM_POINTS
from gaitdash.figures.maturity.parts import (
    SIDE_LEGEND,
    category_marker,
    cluster_label,
    session_names,
    trace_at,
)
from gaitdash.figures.maturity.visits import add_visits
from gaitdash.figures.theme import (
    BAND,
    INK,
    MUTED,
    SIDE_NAMES,
    escape,
    new_figure,
    scene_axis,
    side_marker,
)
from gaitdash.numerics import FloatArray
from gaitdash.wording import capitalised

PLANES = {"12": "PC1-PC2", "13": "PC1-PC3", "123": "3D"}
COLOURINGS = {
    "cluster": "Cluster",
    "within_adult_range": "Adult range",
    "age_years": "Age",
    "participant": "Participant",
    "condition": "Condition",
    "pool": "Condition",
    "trial": "Trial",
    "side": "Side",
    "marker_set": "Marker set",
}
REGION_PCT = 95

_LEGEND_BELOW = {"yref": "container", "y": 0, "yanchor": "bottom", "tracegroupgap": 0}
_UNLIKE = "Unlike any of the study"
_UPRIGHT_WIDTH = 26
"""Characters that fit along the side of a small map."""
_MIN_REGION_STRIDES = 5
_AGE_TICKS = (1, 2, 5, 10, 20, 40, 80)
_SYMBOLS_3D = ("circle", "square", "diamond", "cross")


def colourings(result: MaturityResult) -> dict[str, str]:
    """Return the ways to colour this result's strides, the default first."""
    strides = result.strides.replace({"condition": "", "marker_set": "", "side": ""}, None)
    useful = {name: strides[name].nunique() > 1 for name in COLOURINGS}
    useful["pool"] &= strides["session_key"].nunique() == 1
    useful["condition"] &= not useful["pool"]
    useful["cluster"] |= not result.comparisons or result.frozen is not None
    useful["within_adult_range"] = bool(result.comparisons)
    return {name: label for name, label in COLOURINGS.items() if useful[name]}


def stride_map(
    result: MaturityResult,
    name: str,
    plane: str = "12",
    colour: str = "",
    marked: str | None = None,
) -> go.Figure:
    """Draw one of `result.maps`. Among several sessions, that of the key `marked` stands out."""
    strides = result.strides
    of_adults = name not in (STUDY, FROZEN)
    if of_adults:
        strides = strides[strides["compared_with"] == name]
    axes = [int(digit) - 1 for digit in plane]
    shares, words = result.maps[name].variance_pct, axis_words(result.maps[name])
    # A map that is matched to speed shows what is left once speed is allowed for.
    matched = " for this speed" * bool(of_adults and result.comparisons[name].reference.matched)
    words = [text and text + matched for text in words]
    titles = [_axis_title(k + 1, shares[k], words[k], k == axes[1]) for k in axes]
    colour = colour or next(iter(colourings(result)))
    if result.frozen and strides["session_key"].nunique() == 1:
        marked = strides["session_key"].iloc[0]
    is_marked = strides["session_key"] == marked
    stands_out = is_marked.any() and (result.frozen or not is_marked.all())
    title = f"Strides on the map of adult {name}" if of_adults else "Stride map"
    if result.frozen:
        title = f"Strides on the map of the frozen study “{result.frozen.name}”"
    figure = new_figure(title, uirevision=f"{name} {plane}")
    # Beside the map, the clusters' long names would take half its width.
    figure.update_layout(legend=_LEGEND_BELOW if colour == "cluster" else SIDE_LEGEND)
    for label, mean, covariance in _regions(result, name):
        _add_region(figure, label, mean[axes], covariance[np.ix_(axes, axes)])
    if result.frozen:
        _add_frozen(figure, result.frozen.study, axes, named=colour == "cluster")
    if of_adults:
        adults = trace_at(result.comparisons[name].adult_scores[:, axes])
        look = {"color": MUTED, "symbol": "cross", "size": 7 if len(axes) == 2 else 4}
        figure.add_trace(
            adults
            | {"mode": "markers", "marker": look, "name": "An adult's mean", "hoverinfo": "name"}
        )
    strides = strides.assign(text=_hover_texts(strides))
    size = 7 if len(strides) < 300 else 5 if len(strides) < WEBGL_FROM_POINTS else 3
    for label, own, marker in _groups(strides, colour):
        trace = trace_at(own[list(COMPONENTS)].to_numpy(dtype=np.float32)[:, axes])
        marker |= {"size": size, "opacity": 0.8}
        if len(axes) == 3:
            symbol = marker.get("symbol")
            marker |= {
                "size": size / 2 + 1,
                "symbol": symbol if symbol in _SYMBOLS_3D else "circle",
            }
        elif len(strides) >= WEBGL_FROM_POINTS:
            trace["type"] = "scattergl"
        if stands_out and len(axes) == 2:
            ringed = is_marked[own.index].to_numpy()
            marker |= {
                "opacity": np.where(ringed, 1, 0.5),
                "size": np.where(ringed, size + 1, size),
                "line": {"color": INK, "width": 0.7 * ringed},
            }
        trace |= {
            "mode": "markers",
            "marker": marker,
            "name": label,
            "showlegend": bool(label)
            and not (result.frozen and colour == "cluster" and label != _UNLIKE),
            # Plotly checks a list item by item, and an array at once.
            "customdata": np.array(stride_keys(own), dtype=object),
            "text": own["text"].to_numpy(dtype=object),
            "meta": LINKED_POINTS,
            "hovertemplate": "%{text}<extra>%{fullData.name}</extra>"
            if label
            else "%{text}<extra></extra>",
        }
        figure.add_trace(trace)
    if marked and stands_out:
        add_visits(figure, strides, marked, axes)
    if len(axes) == 2:
        return figure.update_layout(
            xaxis_title=titles[0],
            yaxis_title=titles[1],
            dragmode="lasso",
            margin_t=50,
        )
    scene = {f"{xyz}axis": scene_axis(f"PC{k}") for k, xyz in enumerate("xyz", 1)}
    key = [escape(f"PC{k}: {text}") for k, text in enumerate(words, 1) if text]
    corner = {"xref": "paper", "yref": "paper", "x": 0, "y": 1, "xanchor": "left", "align": "left"}
    figure.add_annotation(text="<br>".join(["Toward higher scores", *key]), **corner)
    return figure.update_layout(
        scene=scene | {"aspectmode": "cube", "camera": {"center": {"z": -0.2}}},
        margin={"l": 0, "b": 0, "t": 50},
    )


def _axis_title(number: int, share_pct: float, words: str, upright: bool) -> str:
    name = f"PC{number} ({share_pct:.0f}% of variance)"
    lines = [capitalised(words)]
    if upright:
        lines = [
            line for part in re.split("(?<=,) ", lines[0]) for line in wrap(part, _UPRIGHT_WIDTH)
        ]
    return f"{' <br>'.join(map(escape, lines))} → <br>{name}" if words else name


def _add_frozen(figure: go.Figure, study: FrozenStudy, axes: list[int], *, named: bool) -> None:
    """Draw the frozen study's sample of strides faintly, in its clusters' colours if `named`."""
    strides = study.stride_table()
    for cluster, name in enumerate(study.names, 1):
        scores = strides.loc[strides["cluster"] == cluster, list(COMPONENTS)].to_numpy(np.float32)
        look = category_marker(cluster - 1) if named else {"color": MUTED}
        if len(axes) == 3:
            look = {"color": look["color"]}
        trace = {
            "mode": "markers",
            "marker": look | {"size": 6 if len(axes) == 2 else 2.5, "opacity": 0.45},
            "name": cluster_label(cluster, name) if named else "The frozen study",
            "legendgroup": "" if named else FROZEN,
            "showlegend": named or cluster == 1,
            "hovertemplate": f"Frozen study: {escape(name)}<extra></extra>",
        }
        figure.add_trace(trace_at(scores[:, axes]) | trace)


def _regions(result: MaturityResult, name: str) -> Iterator[tuple[str, FloatArray, FloatArray]]:
    """Yield the name, mean and covariance of the adults' scores in each gait pattern."""
    strides = result.strides
    if result.frozen:
        strides = result.frozen.study.stride_table().rename(columns={"gait": "compared_with"})
    elif name != STUDY:
        yield name, np.zeros(3), np.diag(result.maps[name].variances)
        return
    for pattern, own in strides[strides["adult"]].groupby("compared_with"):
        if len(own) >= _MIN_REGION_STRIDES:
            scores = own[list(COMPONENTS)].to_numpy(dtype=float)
            yield str(pattern), scores.mean(axis=0), np.cov(scores.T)


def _add_region(figure: go.Figure, pattern: str, mean: FloatArray, covariance: FloatArray) -> None:
    """Draw the ellipse, or ellipsoid, that would hold 95% of normally distributed strides."""
    variances, vectors = np.linalg.eigh(covariance)
    radii = vectors * np.sqrt(
        np.maximum(variances, 0) * scipy.special.chdtri(len(mean), 1 - REGION_PCT / 100)
    )
    turn = np.linspace(0, 2 * np.pi, 61)
    name = f"Adults {pattern}"
    if len(mean) == 3:
        # A surface would catch the pointer, and no stride within it could be picked.
        around, across = np.append(turn, np.nan), np.linspace(0, np.pi, 6, endpoint=False)[:, None]
        cage = [
            np.cos(across) * np.sin(around),
            np.sin(across) * np.sin(around),
            np.tile(np.cos(around), (len(across), 1)),
        ]
        x, y, z = radii @ np.reshape(cage, (3, -1)) + mean[:, None]
        look = {"mode": "lines", "line": {"color": MUTED, "width": 2}, "hoverinfo": "skip"}
        figure.add_scatter3d(x=x, y=y, z=z, name=name, **look)
        return
    x, y = radii @ np.array([np.cos(turn), np.sin(turn)]) + mean[:, None]
    line = {"color": MUTED, "width": 1, "dash": "solid" if pattern == "walking" else "dash"}
    figure.add_scatter(
        x=x,
        y=y,
        mode="lines",
        line=line,
        fill="toself",
        fillcolor=BAND,
        name=name,
        hoverinfo="skip",
        showlegend=False,
    )
    at, anchor = (y.argmin(), "top") if mean[1] < 0 else (y.argmax(), "bottom")
    figure.add_annotation(x=mean[0], y=y[at], text=name, yanchor=anchor, font_color=INK)
    # The strides would hide the ellipse, and only a shape can lie above WebGL points.
    outline = "L".join(f"{a:.3f},{b:.3f}" for a, b in zip(x, y, strict=True))
    figure.add_shape(type="path", path=f"M{outline}", line=line | {"color": INK})


def _groups(
    strides: pd.DataFrame, colour: str
) -> Iterator[tuple[str, pd.DataFrame, dict[str, Any]]]:
    """Yield the name, strides and marker of each trace."""
    values, unknown = strides[colour], "Unknown"
    if colour == "cluster":
        values, unknown = values.mask(strides["unlike_study"].fillna(False)), _UNLIKE
    if colour == "within_adult_range":
        unknown = "No verdict"
    known = values.notna() & (values.astype(str) != "")
    if colour == "age_years" and known.any():
        bar = {
            "title": {"text": "Age (years)"},
            "tickvals": np.log(_AGE_TICKS),
            "ticktext": list(map(str, _AGE_TICKS)),
            "thickness": 12,
            "len": 0.6,
            "y": 0,
            "yanchor": "bottom",
            "outlinewidth": 0,
        }
        ages = np.log(np.maximum(values[known].to_numpy(dtype=float), 0.5))
        if np.ptp(ages) < np.log(5):
            bar = {key: value for key, value in bar.items() if not key.startswith("tick")}
            ages = np.exp(ages)
        yield "", strides[known], {"color": ages, "colorscale": "Viridis", "colorbar": bar}
    else:
        for number, (value, own) in enumerate(strides[known].groupby(colour)):
            if colour == "cluster":
                cluster, name = own[["cluster", "cluster_name"]].iloc[0]
                yield cluster_label(cluster, name), own, category_marker(cluster - 1)
            elif colour == "within_adult_range":
                label = f"{'Within' if value else 'Outside'} the range"
                yield label, own, category_marker(0 if value else 1)
            elif colour == "side":
                yield SIDE_NAMES[str(value)], own, side_marker(str(value))
            else:
                yield escape(value), own, category_marker(number)
    if not known.all():
        yield unknown, strides[~known], {"color": MUTED, "symbol": "circle-open"}


def _hover_texts(strides: pd.DataFrame) -> list[str]:
    places = strides["trial"]
    if strides["session_key"].nunique() > 1:
        places = session_names(strides) + ", " + places
    safe = {place: escape(place) for place in places.unique()}
    columns = (places, strides["side"], strides["stride"], strides["deviation"])
    return [
        f"{safe[place]}<br>{f'{side} stride'.strip().capitalize()} {stride}"
        + (f", deviation {deviation:.2f} SD" if deviation >= 0 else "")
        for place, side, stride, deviation in zip(*(c.tolist() for c in columns), strict=True)
    ]
