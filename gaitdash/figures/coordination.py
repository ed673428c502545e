"""Figures of the elevation angles and their gait loop."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from gaitdash.analyses.coordination import CoordinationResult, measures
from gaitdash.analyses.coordination.adults import adult_curves
from gaitdash.analyses.coordination.plane import FOOT, SEGMENTS, SHANK, THIGH, centre, fit_planes
from gaitdash.analyses.stride_summary import with_exclusions
from gaitdash.figures import theme
from gaitdash.figures.bands import add_band
from gaitdash.figures.keys import stride_keys
from gaitdash.figures.linked import CYCLE, LINKED_POINTS, STRIDE, add_curves, add_points, positions
from gaitdash.numerics import FloatArray
from gaitdash.recording.measures import Measure
from gaitdash.recording.passes import AnyGait

_ELEVATION = Measure("elevation_deg", "Elevation angle", "°", 1)
_SPEED = Measure("speed_m_s", "Speed", "m/s")
_EVENT_LABEL = {
    "showarrow": False,
    "yshift": 20,
    "bgcolor": theme.PAPER,
    "font": {"color": theme.INK, "size": 12},
}
_NO_LOOP = "No included stride of this side has a gait loop."


def stride_rows(result: CoordinationResult, gait: AnyGait) -> pd.DataFrame:
    """Return the rows that the figures take, all of them or those of one side."""
    strides = gait.strides
    rows = with_exclusions(result.tables["strides"], strides).assign(
        **strides[["flag", "exclusion_reason"]],
        speed_m_s=strides["speed_m_s"].fillna(result.speed_m_s),
        off_share=(strides["off_s"] - strides["start_s"]) / strides["duration_s"],
    )
    return rows.reset_index(drop=True)


def elevation_angles(result: CoordinationResult, rows: pd.DataFrame) -> go.Figure:
    figure = theme.new_subplots(
        "Elevation angles", 1, 3, subplot_titles=[segment.capitalize() for segment in SEGMENTS]
    )
    for s in range(3):
        angles = result.angles_deg[rows.index, :, s]
        add_curves(figure, rows, angles, y=_ELEVATION, row=1, col=s + 1)
    figure.update_xaxes(title_text=CYCLE.title, range=[0, 100])
    return figure.update_yaxes(title_text="Elevation, forward positive (°)", col=1)


def gait_loop(result: CoordinationResult, rows: pd.DataFrame) -> go.Figure:
    """Draw each side's mean loop in three dimensions, with its plane, contact and foot-off."""
    title = "Mean gait loop and its plane"
    if _whole(rows).empty:
        return theme.message_figure(_NO_LOOP, title)
    figure = theme.new_figure(title)
    for side, own in _whole(rows).groupby("side"):
        loop, vectors, events = _mean_loop(result, own)
        name, colour = theme.SIDE_NAMES[side], theme.SIDE_COLOURS[side]
        scores = loop @ vectors[:2].T
        (x0, y0), (x1, y1) = 1.1 * scores.min(axis=0), 1.1 * scores.max(axis=0)
        corners = np.array([[x0, y0], [x1, y0], [x1, y1], [x0, y1]]) @ vectors[:2]
        figure.add_mesh3d(
            **_in_space(corners),
            i=[0, 0],
            j=[1, 2],
            k=[2, 3],
            color=colour,
            opacity=0.17,
            hoverinfo="skip",
            legendgroup=name,
        )
        figure.add_scatter3d(
            **_in_space(loop),
            mode="lines",
            line=theme.side_line(side, width=5),
            name=name,
            legendgroup=name,
            showlegend=True,
            hovertemplate="Thigh %{z:.1f}°<br>Shank %{y:.1f}°<br>Foot %{x:.1f}°<extra></extra>",
        )
        figure.add_scatter3d(
            **_in_space(np.array(list(events.values()))),
            mode="markers",
            marker=theme.side_marker(side, size=4),
            text=list(events),
            hoverinfo="text",
            legendgroup=name,
            showlegend=False,
        )
    axes = {"xaxis": "Foot", "yaxis": "Shank", "zaxis": "Thigh"}
    scene: dict[str, object] = {
        axis: theme.scene_axis(f"{segment} (°)") for axis, segment in axes.items()
    }
    # Text within the scene would lie behind the planes; annotations lie above it.
    scene["annotations"] = [
        {"x": at[FOOT], "y": at[SHANK], "z": at[THIGH], "text": event, **_EVENT_LABEL}
        for event, at in events.items()
    ]
    view = {"eye": {"x": 1.3, "y": -1.4, "z": 0.5}, "center": {"z": -0.15}}
    scene |= {"aspectmode": "data", "camera": view, "bgcolor": "rgba(0, 0, 0, 0)"}
    figure.layout.scene = scene  # `update_layout` would check it key by key, ten times slower.
    figure.layout.margin.update(l=0, r=0, b=0)
    return figure


def loops_in_plane(result: CoordinationResult, rows: pd.DataFrame) -> go.Figure:
    """Draw every stride's loop as seen square to its leg's mean plane."""
    title = "Gait loops, seen in their plane"
    if _whole(rows).empty:
        return theme.message_figure(_NO_LOOP, title)
    figure = theme.new_figure(title, "First component (°)", "Second component (°)")
    for side, own in _whole(rows).groupby("side"):
        _, vectors, events = _mean_loop(result, own)
        scores = _centred(result, own) @ vectors[:2].T
        add_curves(figure, own, scores[..., 1], scores[..., 0])
        x, y = vectors[:2] @ np.array(list(events.values())).T
        figure.add_scatter(
            x=x,
            y=y,
            mode="markers",
            marker=theme.side_marker(side, size=9),
            text=list(events),
            hoverinfo="text",
            showlegend=False,
        )
    for event, at_x, at_y in zip(events, x, y, strict=True):
        figure.add_annotation(_EVENT_LABEL, x=at_x, y=at_y, text=event)
    return figure.update_yaxes(scaleanchor="x")


def by_stride(rows: pd.DataFrame, measure: Measure) -> go.Figure:
    figure = theme.new_figure(f"{measure.label} by stride", STRIDE, measure)
    add_points(figure, rows, STRIDE, measure, lines=True)
    unusual = rows[rows[measures.OUTLIER.column] == 1]
    if len(unusual):
        figure.add_scatter(
            x=positions(rows, STRIDE)[unusual.index].to_numpy(),
            y=unusual[measure.column].to_numpy() * measure.scale,
            mode="markers",
            marker={"symbol": "square-open", "size": 13, "color": theme.WARNING},
            customdata=stride_keys(unusual),
            meta=LINKED_POINTS,
            name=measures.OUTLIER.label,
            hoverinfo="skip",
        )
    return figure


def against_adults(result: CoordinationResult, rows: pd.DataFrame, measure: Measure) -> go.Figure:
    """Place the strides on the adult curve against speed, which is never extrapolated."""
    title, adults = f"{measure.label} against walking adults", adult_curves()
    if result.no_adult_curve:
        return theme.message_figure(result.no_adult_curve, title)
    if measure.column not in adults.curves:
        return theme.message_figure("There is no adult curve for this measure.", title)
    if measure in measures.PLANE_ANGLES and result.settings.normal_sign != "thigh":
        return theme.message_figure("The adult curve has the normal along the thigh.", title)
    figure = theme.new_figure(title, _SPEED, measure)
    speeds = np.linspace(*adults.speeds_m_s, 60)
    mean, low, high = adults.curves[measure.column].predict(speeds)
    add_band(figure, speeds, low, high, f"95% range of {adults.adults} adults")
    slowest, fastest = adults.shared_speeds_m_s
    shared = np.where((speeds >= slowest) & (speeds <= fastest), mean, np.nan)
    for name, values, dash in (("One adult only", mean, "dot"), ("Adult mean", shared, "solid")):
        figure.add_scatter(
            x=speeds,
            y=values,
            mode="lines",
            line={"color": theme.MUTED, "dash": dash, "width": 1.5},
            name=name,
            showlegend=False,
            hovertemplate=f"{name}<br>{theme.hover_value(measure)}<extra></extra>",
        )
    add_points(figure, rows, _SPEED, measure)
    if not adults.covers(result.speed_m_s):
        figure.add_annotation(
            text="The speed is outside the range of the curve.",
            font={"color": theme.WARNING},
            x=0.5,
            y=0,
            xref="paper",
            yref="paper",
        )
    return figure


def report_figures(result: CoordinationResult, gait: AnyGait) -> list[go.Figure]:
    """The loop is drawn flat: a page of WebGL scenes neither prints nor scrolls well."""
    rows = stride_rows(result, gait)
    figures = [elevation_angles(result, rows), loops_in_plane(result, rows)]
    if not result.no_adult_curve:
        figures.append(against_adults(result, rows, measures.MEAN_RADIUS))
    return figures


def _whole(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows[measures.PLANARITY.column].notna() & ~rows["excluded"]]


def _centred(result: CoordinationResult, rows: pd.DataFrame) -> FloatArray:
    """Return closed loops about their centres."""
    loops = centre(result.angles_deg[rows.index, :-1])
    return np.concatenate((loops, loops[:, :1]), axis=1)


def _mean_loop(
    result: CoordinationResult, rows: pd.DataFrame
) -> tuple[FloatArray, FloatArray, dict[str, FloatArray]]:
    """Return the mean loop, its eigenvectors, and its points at the events."""
    loop = _centred(result, rows).mean(axis=0)
    events = {"Initial contact": loop[0]}
    if rows["off_share"].notna().any():
        events["Foot-off"] = loop[round(rows["off_share"].mean() * (len(loop) - 1))]
    return loop, fit_planes(loop[None, :-1]).vectors[0], events


def _in_space(points: FloatArray) -> dict[str, FloatArray]:
    return {"x": points[:, FOOT], "y": points[:, SHANK], "z": points[:, THIGH]}
