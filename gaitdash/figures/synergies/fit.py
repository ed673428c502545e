"""How well the synergies fit: against their number, and muscle by muscle."""

import numpy as np
import plotly.graph_objects as go

from gaitdash.analyses.synergies import Synergies, SynergySettings, shape
from gaitdash.analyses.synergies.finding import range_text
from gaitdash.analyses.synergies.rank import RULE_NAMES
from gaitdash.analyses.synergies.result import LegResult
from gaitdash.analyses.synergies.tables import FITS, NUMBER, PCA_VARIANCE
from gaitdash.figures.linked import legend_entry
from gaitdash.figures.synergies.parts import (
    CYCLE_AXIS,
    CYCLE_TITLE,
    Legs,
    add_stride_curves,
    cycle_pct,
    muscle_text,
)
from gaitdash.figures.theme import (
    BAND,
    CATEGORY_COLOURS,
    CATEGORY_DASHES,
    CATEGORY_SYMBOLS,
    INK,
    SIDE_NAMES,
    new_subplots,
)

_CURVES = (*FITS, PCA_VARIANCE)
_COLUMNS = 4


def fit_figure(legs: Legs, settings: SynergySettings) -> go.Figure:
    """Return the measures of fit against the number of synergies, with each rule's choice."""
    figure = new_subplots(
        "Fit against number of synergies",
        1,
        len(legs),
        shared_yaxes=True,
        horizontal_spacing=0.03,
        subplot_titles=[_choices(leg) for leg in legs.values()],
    )
    columns = {"linear_fit": settings.linear_fit_on, "pca": "pca_variance", "vaf": "vaf"}
    for col, leg in enumerate(legs.values(), start=1):
        for index, measure in enumerate(_CURVES):
            figure.add_scatter(
                x=leg.curve["n_synergies"].tolist(),
                y=100 * leg.curve[measure.column],
                mode="lines+markers",
                marker={"size": 4},
                line={"color": CATEGORY_COLOURS[index], "dash": CATEGORY_DASHES[index]},
                hovertemplate=f"{measure.label}: %{{y:.1f}}%<extra></extra>",
                row=1,
                col=col,
                **legend_entry(figure, measure.label),
            )
        for index, (rule, number) in enumerate(leg.choices.items()):
            figure.add_scatter(
                x=[number],
                y=[100 * leg.curve[columns[rule]].iloc[number - 1]],
                mode="markers",
                marker={
                    "symbol": f"{CATEGORY_SYMBOLS[index]}-open",
                    "size": 13,
                    "color": INK,
                    "line": {"width": 2},
                },
                hoverinfo="skip",
                row=1,
                col=col,
                **legend_entry(figure, f"Chosen by {RULE_NAMES[rule]}"),
            )
        used = leg.synergies.number
        figure.add_vrect(
            used - 0.3, used + 0.3, fillcolor=BAND, line_width=0, layer="below", row=1, col=col
        )
    figure.update_xaxes(title_text=NUMBER.label, dtick=1)
    figure.update_yaxes(title_text="Fit (%)", col=1)
    return figure.update_layout(hovermode="x unified", hoverdistance=-1, height=380, margin_b=100)


def reconstruction_figure(synergies: Synergies) -> go.Figure:
    """Return each muscle's measured envelope, with the mean that the synergies rebuild."""
    leg = synergies.cycles
    rows = -(-len(leg.muscles) // _COLUMNS)
    height = 135 * rows + 140
    side = f", {SIDE_NAMES[leg.side].lower()} leg" if leg.side else ""
    figure = new_subplots(
        f"Measured and reconstructed envelopes{side}",
        rows,
        _COLUMNS,
        horizontal_spacing=0.04,
        vertical_spacing=min(52 / (height - 140), 1 / rows),
        subplot_titles=[
            f"{muscle_text(muscle)} · VAF {vaf:.0%}"
            for muscle, vaf in zip(leg.muscles, synergies.muscle_fit["vaf"], strict=True)
        ],
    )
    rebuilt = synergies.weights @ np.nan_to_num(synergies.waveforms[leg.used])
    rebuilt = shape.mean_cycle(np.where(np.isnan(leg.envelopes[leg.used]), np.nan, rebuilt))
    for m, mean in enumerate(rebuilt):
        row, col = m // _COLUMNS + 1, m % _COLUMNS + 1
        add_stride_curves(figure, leg, leg.envelopes[:, m], row, col, "Measured")
        figure.add_scatter(
            x=cycle_pct(len(mean)),
            y=mean,
            line={"color": INK, "dash": "dot", "width": 2},
            hovertemplate="Reconstructed: %{y:.2f}<extra></extra>",
            row=row,
            col=col,
            **legend_entry(figure, "Reconstructed, mean"),
        )
        if m >= len(rebuilt) - _COLUMNS:
            figure.update_xaxes(title_text=CYCLE_TITLE, row=row, col=col)
    figure.update_xaxes(**CYCLE_AXIS)
    figure.update_yaxes(rangemode="tozero")
    figure.update_yaxes(title_text="Envelope<br>(relative)", col=1)
    return figure.update_layout(height=height, margin_b=80)


def _choices(leg: LegResult) -> str:
    side = leg.synergies.cycles.side
    resampled = f", {range_text(leg)} on resampling" if leg.number_range else ""
    return f"{SIDE_NAMES[side] + ': ' if side else ''}{leg.synergies.number} in use{resampled}"
