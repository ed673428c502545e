"""Figures of foot placement and local divergence."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from gaitdash.analyses.facing import Direction
from gaitdash.analyses.stability import StabilityResult, StabilitySettings, measures
from gaitdash.analyses.stability.analysis import LocalStability
from gaitdash.analyses.stability.trunk import Diagnostics
from gaitdash.analyses.stride_summary import with_exclusions
from gaitdash.figures import theme
from gaitdash.figures.bars import side_bar
from gaitdash.figures.keys import stride_keys
from gaitdash.figures.linked import LINKED_POINTS, STEP, add_curve_group, positions
from gaitdash.recording.gait import Gait
from gaitdash.recording.measures import Measure
from gaitdash.recording.passes import AnyGait
from gaitdash.recording.signal import Signal

_AHEAD = Measure("ahead_m", "Ahead of the pelvis", "m", 1, 100, "cm")
_RIGHTWARD = Measure("rightward_m", "Right of the pelvis", "m", 1, 100, "cm")
_TWO_LEGEND_ROWS_PX = theme.TITLE_HEIGHT_PX + 62
_OFF_SYMBOLS = {"left": "x-thin-open", "right": "cross-thin-open"}


def step_rows(result: StabilityResult, gait: AnyGait) -> pd.DataFrame:
    """Return the rows that `foot_placement` takes, all of them or those of one side."""
    rows = with_exclusions(result.tables["steps"], gait.steps)
    return rows.assign(**gait.steps[["flag", "exclusion_reason"]])


def foot_placement(result: StabilityResult, rows: pd.DataFrame) -> go.Figure:
    """Draw the feet from above, or step by step where only one direction was recorded."""
    summary = result.tables["foot_placement"]
    recorded = set(summary["direction"])
    both = len(recorded) == len(measures.DIRECTIONS)
    x, y = (_RIGHTWARD if both else STEP), (_AHEAD if "ap" in recorded else _RIGHTWARD)
    figure = theme.new_figure(
        "Foot placement around the pelvis", x, y, dragmode="lasso", margin_t=_TWO_LEGEND_ROWS_PX
    )
    along = positions(rows, STEP)
    legs = _leg_names(summary)
    for side in dict.fromkeys(side for side, _ in legs):
        name, *others = (name for (own, _), name in legs.items() if own == side)
        name = theme.SIDE_NAMES[side] if others else name
        own = rows[(rows["side"] == side) & ~rows["excluded"]]
        for event, when in measures.EVENTS.items() if len(own) else ():
            outward = own[measures.PLACEMENT["ml", event].column]
            values = {
                STEP: along[own.index],
                _AHEAD: own[measures.PLACEMENT["ap", event].column],
                _RIGHTWARD: outward if side == "right" else -outward,
            }
            symbol = theme.SIDE_SYMBOLS[side] if event == "contact" else _OFF_SYMBOLS[side]
            shown = [theme.hover_value(x, "x")] * both + [theme.hover_value(y)]
            figure.add_scatter(
                x=values[x].to_numpy(float) * x.scale,
                y=values[y].to_numpy(float) * y.scale,
                mode="markers",
                marker=theme.side_marker(side, symbol=symbol, size=6),
                name=f"{name}, {when}",
                text=_step_names(own, f"{name}, {when}"),
                customdata=stride_keys(own),
                meta=LINKED_POINTS,
                hovertemplate="<br>".join(["%{text}", *shown]) + "<extra></extra>",
            )
    if both:
        figure.add_scatter(
            x=[0],
            y=[0],
            mode="markers+text",
            marker={"color": theme.INK, "symbol": "star", "size": 10},
            text=["Pelvis"],
            textposition="bottom right",
            hoverinfo="skip",
            showlegend=False,
        )
        figure.update_xaxes(zeroline=True)
    elif "trial" in rows:
        figure.update_xaxes(title_text="Steps, one trial after another", showticklabels=False)
    return figure.update_yaxes(zeroline=True)


def variability(summary: pd.DataFrame, series_trial: str = "") -> go.Figure:
    """Draw SD, coefficient of variation and sample entropy from the "foot_placement" table.

    `series_trial` is the trial of a condition that the entropy is from.
    """
    title = "Variability of foot placement"
    if summary[measures.SD.column].isna().all():
        return theme.message_figure("There are too few steps to measure variability.", title)
    shown = [measures.SD, measures.COV]
    if summary[measures.ENTROPY.column].notna().any():
        shown.append(measures.ENTROPY)
    figure = theme.new_subplots(title, 1, len(shown), horizontal_spacing=0.1, shared_yaxes=True)
    for col, measure in enumerate(shown, start=1):
        for (side, leg), name in _leg_names(summary).items():
            own = summary[(summary["side"] == side) & (summary["leg"] == leg)]
            values = own[measure.column].to_numpy(float)
            figure.add_bar(
                x=np.nan_to_num(values * measure.scale),
                y=[
                    f"{_way(direction)}<br>at {measures.EVENTS[event]}"
                    for direction, event in zip(own["direction"], own["event"], strict=True)
                ],
                orientation="h",
                text=[measure.number(value) for value in values],
                textposition="outside",
                textfont={"size": 11, "color": theme.INK},
                constraintext="none",
                cliponaxis=False,
                marker=side_bar(side),
                name=name,
                legendgroup=name,
                showlegend=col == 1,
                hovertemplate=f"{name}<br>{measure.title}: %{{text}}<extra></extra>",
                row=1,
                col=col,
            )
        top = np.fmax.reduce(summary[measure.column].to_numpy(float), initial=0) * measure.scale
        whose = f"<br>in {theme.escape(series_trial)}" if series_trial else ""
        name = measure.title + whose * (measure is measures.ENTROPY)
        figure.update_xaxes(title_text=name, range=[0, 1.2 * top or 1], col=col)
    return figure.update_yaxes(autorange="reversed", showgrid=False)


def divergence_curves(
    local: LocalStability, settings: StabilitySettings, trial: str = ""
) -> go.Figure:
    where = f" in {trial}" if trial else ""
    figure = theme.new_figure(
        f"Divergence of the {measures.LANDMARKS[local.trunk.landmark]}{where}",
        "Time after being neighbours (strides)",
        "Mean log distance (ln m/s)",
        margin_t=_TWO_LEGEND_ROWS_PX,
    )
    points = settings.points_per_stride
    for direction, found in local.divergence.items():
        figure.add_scatter(
            x=np.arange(len(found.curve)) / points,
            y=found.curve,
            mode="lines",
            line=_line(direction),
            name=f"{_way(direction)}: {measures.EXPONENT.text(found.slope_per_sample * points)}",
            showlegend=True,
            hovertemplate="%{x:.2f} strides: %{y:.2f}<extra></extra>",
        )
        ends = np.array(found.fit)
        figure.add_scatter(
            x=ends / points,
            y=found.intercept + found.slope_per_sample * ends,
            mode="lines",
            line={"color": theme.INK, "width": 1},
            hoverinfo="skip",
            showlegend=False,
        )
    start, end = settings.fit_from_strides, settings.fit_to_strides
    figure.add_vrect(start, end, fillcolor=theme.BAND, line_width=0, layer="below")
    return figure.add_annotation(text="Fitted range", x=end, xanchor="left", y=0, yref="paper")


def state_space(local: LocalStability, gait: Gait) -> go.Figure:
    """Draw the first two coordinates of the state space, a curve per stride."""
    trunk, strides = local.trunk, gait.strides
    side = strides["side"][strides["start_s"] == trunk.from_s].iloc[0]
    inside = (strides["start_s"] >= trunk.from_s) & (strides["end_s"] <= trunk.to_s)
    rows = strides[inside & (strides["side"] == side)]
    figure = theme.new_subplots(
        f"State space: the first 2 of {local.dimension} coordinates",
        1,
        len(trunk.velocity),
        horizontal_spacing=0.14,
    )
    for col, (direction, series) in enumerate(trunk.velocity.items(), start=1):
        now = Signal(series, len(series) / (trunk.to_s - trunk.from_s), trunk.from_s)
        later = now.with_values(series[local.delay :])
        x, y = (signal.cycles(rows["start_s"], rows["end_s"]) for signal in (now, later))
        name, colour = _way(direction), _line(direction)["color"]
        keys = stride_keys(rows, gait.trial.name)
        add_curve_group(figure, keys, y, x, name=name, colour=colour, mean=False, row=1, col=col)
        figure.update_xaxes(title_text=f"{name} velocity (m/s)", col=col)
        figure.update_yaxes(title_text=f"The same, {local.delay} points later (m/s)", col=col)
    return figure.update_layout(showlegend=False)


def embedding_diagnostics(local: LocalStability, found: Diagnostics) -> go.Figure:
    """Draw mutual information and false neighbours, with the values used and suggested."""
    figure = theme.new_subplots("Choice of delay and dimension", 1, 2, horizontal_spacing=0.14)
    panels = (
        (found.information_bits, 0, "Delay (points)", "Mutual information (bits)"),
        (found.false_pct, 1, "Dimension", "False nearest neighbours (%)"),
    )
    choices = (local.delay, found.delay), (local.dimension, found.dimension)
    for col, (curves, first, x_title, y_title) in enumerate(panels, start=1):
        for direction, curve in curves.items():
            figure.add_scatter(
                x=first + np.arange(len(curve)),
                y=curve,
                mode="lines",
                line=_line(direction),
                name=_way(direction),
                legendgroup=direction,
                showlegend=col == 1,
                hovertemplate=f"{x_title}: %{{x}}<br>{y_title}: %{{y:.2f}}<extra></extra>",
                row=1,
                col=col,
            )
        used, suggested = choices[col - 1]
        for value, dash in ((used, "solid"), (suggested, "dot")):
            figure.add_vline(value, line={"dash": dash}, row=1, col=col)
        figure.add_annotation(
            text=f"Used: {used}<br>Suggested (dotted): {suggested}",
            align="right",
            bgcolor=theme.PAPER,
            x=1,
            y=1,
            xref="x domain",
            yref="y domain",
            row=1,
            col=col,
        )
        figure.update_xaxes(title_text=x_title, col=col)
        figure.update_yaxes(title_text=y_title, rangemode="tozero", col=col)
    return figure


def report_figures(result: StabilityResult, gait: AnyGait) -> list[go.Figure]:
    figures = []
    if not result.no_placement:
        summary = result.tables["foot_placement"]
        figures.append(foot_placement(result, step_rows(result, gait)))
        if summary[measures.SD.column].notna().any():
            figures.append(variability(summary, result.series_trial))
    if result.local:
        figures.append(divergence_curves(result.local, result.settings, result.series_trial))
    return figures


def _leg_names(summary: pd.DataFrame) -> dict[tuple[str, str], str]:
    return {
        (side, leg): theme.SIDE_NAMES[side] if leg == side else f"{leg.capitalize()} ({side})"
        for side, leg in zip(summary["side"], summary["leg"], strict=True)
    }


def _step_names(rows: pd.DataFrame, name: str) -> list[str]:
    trials = [f"{theme.escape(t)}, step" for t in rows["trial"]] if "trial" in rows else None
    places = zip(trials or ["Step"] * len(rows), rows["step"], strict=True)
    return [f"{place} {step}<br>{name}" for place, step in places]


def _way(direction: Direction) -> str:
    return measures.DIRECTIONS[direction].capitalize()


def _line(direction: Direction) -> dict[str, str]:
    k = list(measures.DIRECTIONS).index(direction)
    return {"color": theme.CATEGORY_COLOURS[k], "dash": theme.CATEGORY_DASHES[k]}
