"""The features behind a map: loadings, what sets strides apart, and a stride's own curves."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from gaitdash.analyses.features import FEATURES, THEMES
from gaitdash.analyses.features.analysis import angle_curves
from gaitdash.analyses.features.catalogue import ANGLE_NAMES, ANGLE_OF
from gaitdash.analyses.features.frame import POINTS
from gaitdash.analyses.maturity.components import Components
from gaitdash.analyses.maturity.legs import Beyond, Leg
from gaitdash.figures.bands import add_band
from gaitdash.figures.linked import CYCLE, add_curves
from gaitdash.figures.theme import (
    ACCENT,
    BAND,
    MUTED,
    SIDE_COLOURS,
    SIDE_NAMES,
    escape,
    message_figure,
    new_figure,
    new_subplots,
    side_line,
)
from gaitdash.recording.events import SIDES, Side
from gaitdash.recording.gait import Gait
from gaitdash.recording.measures import Measure

_SHOWN = 4
_OF_A_STRIDE = (
    *("hip_flexion", "knee_flexion", "ankle_dorsiflexion"),
    *("thigh_elevation", "shank_elevation", "foot_elevation"),
)


def loadings(components: Components, title: str = "Loadings by theme") -> go.Figure:
    """Draw a dot per feature. Inside the grey band, a feature is no strong contributor."""
    features = [FEATURES[name] for name in components.features]
    themes = [theme for theme in THEMES if any(f.theme == theme for f in features)]
    places = np.array([themes.index(feature.theme) for feature in features], dtype=float)
    for k in range(len(themes)):
        own = places == k
        places[own] += np.linspace(-0.3, 0.3, own.sum() + 2)[1:-1]
    titles = [f"PC{k} ({share:.0f}%)" for k, share in enumerate(components.variance_pct, 1)]
    figure = new_subplots(
        title, cols=3, subplot_titles=titles, shared_yaxes=True, horizontal_spacing=0.03
    )
    mark, ends = components.mark, [len(themes) - 0.5, -0.5]
    for col, values in enumerate(components.loadings.T, 1):
        add_band(figure, [-mark, mark], ends[0], ends[1], row=1, col=col)
        figure.add_scatter(
            x=values,
            y=places,
            mode="markers",
            marker={"color": np.where(np.abs(values) > mark, ACCENT, MUTED), "size": 6},
            text=[escape(feature.label) for feature in features],
            hovertemplate="%{text}: %{x:.2f}<extra></extra>",
            showlegend=False,
            row=1,
            col=col,
        )
    figure.update_xaxes(title="Loading", range=[-1.05, 1.05])
    figure.update_yaxes(tickvals=list(range(len(themes))), ticktext=themes, range=ends)
    return figure.update_layout(height=130 + 26 * len(themes))


def beyond_limits(legs: Sequence[Leg]) -> go.Figure:
    """Draw the features that these legs of one condition have beyond their limits."""
    title = f"Features beyond the limits of adult {legs[0].pattern} ({legs[0].pool})"
    figure = new_figure(title, "Multiple of the limit; grey is within it")
    for leg in legs:
        shown = leg.beyond[:_SHOWN]
        figure.add_bar(
            x=[found.excess for found in shown],
            y=[escape(_described(leg, found)) for found in shown],
            orientation="h",
            name=SIDE_NAMES[leg.side],
            marker_color=SIDE_COLOURS[leg.side],
            hovertemplate="%{x:.1f} times the limit<extra></extra>",
        )
    figure.add_vrect(0, 1, fillcolor=BAND, line_width=0)
    return figure.update_yaxes(autorange="reversed", showgrid=False)


def _described(leg: Leg, found: Beyond) -> str:
    feature = FEATURES[found.feature]
    whom, value = (
        ("adults", found.adult) if found.other_leg is None else ("other leg", found.other_leg)
    )
    said = f"{feature.label}, {leg.side or 'one leg'}: {feature.text(found.value)}"
    return f"{said} ({whom} {feature.text(value)})"


def named_curve(gaits: Sequence[Gait], found: Beyond) -> go.Figure:
    """Draw both legs' curves of the angle behind a feature, with the limit of a minimum or peak."""
    angle = ANGLE_OF[found.feature]
    measure = Measure(angle, ANGLE_NAMES[angle], "°", 1)
    tables, curves = [], []
    for gait in gaits:
        for side in set(gait.strides["side"]) & set(SIDES):
            tables.append(gait.strides[gait.strides["side"] == side].assign(trial=gait.trial.name))
            curves.append(angle_curves(gait, side)[angle])
    figure = new_figure(measure.label, CYCLE, measure)
    add_curves(figure, pd.concat(tables), np.concatenate(curves), y=measure)
    if not found.feature.endswith("_range_deg"):
        which = "peak" if found.feature.endswith("_max_deg") else "minimum"
        figure.add_scatter(
            x=[0, 100],
            y=[found.limit] * 2,
            mode="lines",
            line={"color": MUTED, "dash": "dot"},
            name=f"Limit of the {which}",
            hovertemplate="Limit: %{y:.1f}°<extra></extra>",
        )
    return figure


def stride_curves(gait: Gait, side: Side, stride: int, title: str) -> go.Figure:
    """Draw one stride's angles over the range of that leg's strides in the trial."""
    strides, curves_of = gait.strides[gait.strides["side"] == side], angle_curves(gait, side)
    every = {ANGLE_NAMES[angle]: curves_of[angle] for angle in _OF_A_STRIDE}
    row = int(np.flatnonzero(strides["stride"] == stride)[0])
    known = {name: curves for name, curves in every.items() if np.isfinite(curves[row]).any()}
    if not known:
        return message_figure("This stride has no leg markers, so it has no curves.", title)
    figure = new_subplots(
        title, cols=len(known), subplot_titles=list(known), horizontal_spacing=0.04
    )
    cycle = np.linspace(0, 100, POINTS)
    for col, curves in enumerate(known.values(), 1):
        kept = curves[~strides["excluded"].to_numpy(dtype=bool)]
        add_band(figure, cycle, np.fmin.reduce(kept), np.fmax.reduce(kept), row=1, col=col)
        figure.add_scatter(
            x=cycle,
            y=curves[row],
            mode="lines",
            line=side_line(side),
            hovertemplate="%{y:.1f}° at %{x:.0f}%<extra></extra>",
            showlegend=False,
            row=1,
            col=col,
        )
    return figure.update_xaxes(title=CYCLE.title, dtick=50).update_yaxes(title="Angle (°)", col=1)
