"""The features behind a map: loadings, what sets strides apart, and a stride's own curves."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from gaitdash.analyses.coordination import elevation_angles_deg
from gaitdash.analyses.coordination.plane import SEGMENTS
from gaitdash.analyses.features import FEATURES, THEMES
from gaitdash.analyses.features.frame import POINTS, SideFrame
from gaitdash.analyses.kinematics.analysis import ANGLES
from gaitdash.analyses.kinematics.angles import joint_angles_deg
from gaitdash.analyses.maturity.comparison import COMMON_Z
from gaitdash.analyses.maturity.components import Components
from gaitdash.figures.bands import add_band
from gaitdash.figures.linked import CYCLE
from gaitdash.figures.theme import (
    ACCENT,
    BAND,
    MUTED,
    escape,
    message_figure,
    new_figure,
    new_subplots,
    side_line,
)
from gaitdash.recording.events import Side
from gaitdash.recording.gait import Gait

SHOWN_DRIVERS = 8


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


def drivers(pool: pd.DataFrame) -> go.Figure:
    """`pool` is one pool's rows of the table "maturity_features"."""
    table = pool.head(SHOWN_DRIVERS)
    title = "Features furthest from adult {compared_with} ({pool})".format(**table.iloc[0])
    labels = [
        escape(f"{f.label}: {f.text(value)} (adults {f.text(adult)})")
        for f, value, adult in zip(
            map(FEATURES.__getitem__, table["feature"]), table["value"], table["adult_mean"],
            strict=True,
        )
    ]  # fmt: skip
    figure = new_figure(title, "Difference from adults (SD); grey is usual in the adults' own lab")
    figure.add_bar(
        x=table["z"],
        y=labels,
        orientation="h",
        marker_color=ACCENT,
        hovertemplate="%{x:+.1f} SD<extra></extra>",
    )
    figure.add_vrect(-COMMON_Z, COMMON_Z, fillcolor=BAND, line_width=0, layer="below")
    reach = 1.05 * max(COMMON_Z + 1, table["z"].abs().max())
    figure.update_xaxes(range=[-reach, reach], zeroline=True)
    return figure.update_yaxes(autorange="reversed", showgrid=False)


def stride_curves(gait: Gait, side: Side, stride: int, title: str) -> go.Figure:
    """Draw one stride's angles over the range of that leg's strides in the trial."""
    frame = SideFrame(gait, side)
    strides = gait.strides[frame.rows]
    joints, elevation = joint_angles_deg(gait.trial, side), elevation_angles_deg(gait, POINTS)
    every = {ANGLES[joint].label: frame.curves(angle) for joint, angle in joints.items()}
    every |= {
        f"{segment.capitalize()} elevation": elevation[frame.rows, :, s]
        for s, segment in enumerate(SEGMENTS)
    }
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
