"""Each synergy's weights, above its waveform in each leg."""

import numpy as np
import plotly.graph_objects as go

from gaitdash.analyses.synergies import shape
from gaitdash.analyses.synergies.result import LegResult
from gaitdash.figures.linked import legend_entry
from gaitdash.figures.synergies.parts import (
    CYCLE_AXIS,
    CYCLE_TITLE,
    Legs,
    add_stride_curves,
    function_text,
    most_synergies,
    muscle_text,
)
from gaitdash.figures.theme import INK, MUTED, PAPER, SIDE_COLOURS, SIDE_NAMES, new_subplots
from gaitdash.numerics.runs import runs

_WAVEFORM_PX = 150


def structure_figure(legs: Legs) -> go.Figure:
    """Return a column per synergy: weights with 95% intervals, then a waveform per leg."""
    number = most_synergies(legs)
    muscles = list(dict.fromkeys(m for leg in legs.values() for m in leg.synergies.cycles.muscles))
    heights = [len(muscles) * (10 + 7 * len(legs)), *[_WAVEFORM_PX] * len(legs)]
    height = sum(heights) + 55 * len(legs) + 150
    figure = new_subplots(
        "Weights and waveforms",
        1 + len(legs),
        number,
        row_heights=heights,
        shared_yaxes=True,
        horizontal_spacing=0.035,
        vertical_spacing=55 / (height - 150),
        subplot_titles=[_heading(legs, k) for k in range(number)],
    )
    top = max(
        np.nanmax(leg.synergies.waveforms[leg.synergies.cycles.used]) for leg in legs.values()
    )
    for row, leg in enumerate(legs.values(), start=2):
        for k in range(leg.synergies.number):
            _add_weights(figure, leg, k)
            _add_waveform(figure, leg, k, row)
        side = leg.synergies.cycles.side
        title = f"{SIDE_NAMES[side]} activation" if side else "Activation"
        figure.update_yaxes(title_text=f"{title}<br>(relative)", row=row, col=1)
        figure.update_yaxes(range=[0, 1.05 * top], row=row)
        figure.update_xaxes(**CYCLE_AXIS, title_text=CYCLE_TITLE, row=row)
    figure.update_xaxes(range=[0, 1], tickvals=[0, 0.5, 1], title_text="Weight", row=1)
    figure.update_yaxes(
        type="category",
        categoryarray=[muscle_text(name) for name in muscles],
        autorange="reversed",
        showgrid=False,
        dtick=1,
        row=1,
    )
    lines = max(_heading(legs, k).count("<br>") for k in range(number))
    margin = {"t": 62 + 16 * lines, "b": 80}
    return figure.update_layout(height=height, barmode="group", bargap=0.25, margin=margin)


def _heading(legs: Legs, k: int) -> str:
    cosines = [leg.similarity[k] for leg in legs.values() if k < leg.synergies.number]
    matched = len(legs) > 1 and np.isfinite(cosines[0]) and most_synergies(legs) <= 6
    title = f"<b>Synergy {k + 1}</b>" + (f" · similarity {cosines[0]:.2f}" if matched else "")
    # Every heading has a second line, so that their first lines are level.
    return f"{title}<br>{function_text(legs, k) or ' '}"


def _add_weights(figure: go.Figure, leg: LegResult, k: int) -> None:
    cycles, weights = leg.synergies.cycles, leg.synergies.weights[:, k]
    low, high = leg.weight_low[:, k], leg.weight_high[:, k]
    name = SIDE_NAMES[cycles.side]
    bars = go.Bar(
        x=weights,
        y=[muscle_text(muscle) for muscle in cycles.muscles],
        orientation="h",
        offsetgroup=name,
        marker={
            "color": SIDE_COLOURS[cycles.side],
            "pattern": {
                "shape": "/" if cycles.side == "right" else "",
                "size": 5,
                "fillmode": "overlay",
                "fgcolor": PAPER,
                "solidity": 0.2,
            },
        },
        hovertemplate=f"{name}, %{{y}}<br>Weight: %{{x:.2f}}%{{hovertext}}<extra></extra>",
        hovertext=[" (too few strides for an interval)"] * len(weights),
        name=name,
        legendgroup=name,
        showlegend=False,
    )
    if np.isfinite(low).all():
        bars.hovertext = [f" (95% CI {a:.2f}–{b:.2f})" for a, b in zip(low, high, strict=True)]
        spread = {"array": high - weights, "arrayminus": weights - low}
        bars.error_x = {**spread, "color": INK, "thickness": 1, "width": 2}
    figure.add_trace(bars, row=1, col=k + 1)


def _add_waveform(figure: go.Figure, leg: LegResult, k: int, row: int) -> None:
    synergies, place = leg.synergies, {"row": row, "col": k + 1}
    add_stride_curves(figure, synergies.cycles, synergies.waveforms[:, k], row, k + 1)
    mean = synergies.mean_waveforms[k]
    if np.isfinite(off_pct := synergies.cycles.off_pct):
        off = go.Scatter(
            x=[off_pct, off_pct],
            y=[0, np.nanmax(synergies.waveforms[synergies.cycles.used], initial=0)],
            mode="lines",
            line={"color": MUTED, "width": 1, "dash": "dot"},
            hovertemplate="Foot-off at %{x:.0f}%<extra></extra>",
            legendrank=2000,
            **legend_entry(figure, "Foot-off"),
        )
        figure.add_trace(off, **place)
    if not np.isfinite(width := float(shape.fwhm_pct(mean))):
        return
    half = (mean.min() + mean.max()) / 2
    spans = np.maximum(runs(mean > half) - 0.5, 0) * 100 / len(mean)
    bar = go.Scatter(
        x=np.column_stack((spans, np.full(len(spans), np.nan))).ravel(),
        y=np.full(3 * len(spans), half),
        mode="lines",
        line={"color": INK, "width": 3},
        hovertemplate=f"FWHM of the mean waveform: {width:.1f}% of the cycle<br>"
        f"Mean FWHM of single strides: {synergies.mean_fwhm_pct[k]:.1f}%<extra></extra>",
        legendrank=2000,
        **legend_entry(figure, "Width at half maximum (FWHM)"),
    )
    figure.add_trace(bar, **place)
