"""Two conditions' waveforms, and how far one is shifted from the other."""

import numpy as np
import plotly.graph_objects as go

from gaitdash.analyses.synergies.phase import PhaseShift, shift_text
from gaitdash.analyses.synergies.tables import SHIFT
from gaitdash.analyses.synergies.wording import main_muscles
from gaitdash.figures.linked import legend_entry
from gaitdash.figures.synergies.parts import (
    CYCLE_AXIS,
    CYCLE_TITLE,
    cycle_pct,
    muscle_text,
)
from gaitdash.figures.theme import MUTED, SIDE_COLOURS, escape, new_subplots


def phase_figure(shift: PhaseShift, own_name: str, reference_name: str) -> go.Figure:
    """Return both conditions' mean waveforms per synergy, above each muscle's shift."""
    own, number = shift.own, shift.own.number
    side, synergies, muscles = own.cycles.side, shift.table[:number], shift.table[number:]
    figure = new_subplots(
        f"Phase shift{f', {side} leg' if side else ''}",
        2,
        number,
        specs=[[{}] * number, [{"colspan": number}, *[None] * (number - 1)]],
        shared_yaxes=True,
        horizontal_spacing=0.035,
        vertical_spacing=0.2,
        subplot_titles=[
            f"<b>Synergy {k + 1}</b><br>"
            f"{own.functions[k] or escape(main_muscles(own.weights[:, k], own.cycles.muscles, 1))}"
            f"<br>{shift_text(row.phase_shift_pct, row.correlation, row.similarity)}"
            for k, row in enumerate(synergies.itertuples())
        ],
    )
    conditions = (
        (own, escape(own_name), {"color": SIDE_COLOURS[side]}),
        (shift.reference, escape(reference_name), {"color": MUTED, "dash": "dot"}),
    )
    for found, name, line in conditions:
        for k, waveform in enumerate(found.mean_waveforms):
            figure.add_scatter(
                x=cycle_pct(len(waveform)),
                y=waveform,
                line=line,
                hovertemplate=f"{name}<br>%{{x:.0f}}%: %{{y:.2f}}<extra></extra>",
                row=1,
                col=k + 1,
                **legend_entry(figure, name),
            )
    figure.add_bar(
        x=[muscle_text(name).replace(" ", "<br>", 1) for name in muscles["muscle"]],
        y=muscles["phase_shift_pct"],
        customdata=muscles["correlation"],
        marker_color=SIDE_COLOURS[side],
        width=0.4,
        hovertemplate="%{x}<br>Shift: %{y:+.1f}% of the cycle<br>"
        "Correlation at that shift: %{customdata:.2f}<extra></extra>",
        showlegend=False,
        row=2,
        col=1,
    )
    figure.update_xaxes(**CYCLE_AXIS, title_text=CYCLE_TITLE, row=1)
    figure.update_xaxes(type="category", row=2)
    figure.update_yaxes(title_text="Activation<br>(relative)", row=1, col=1)
    figure.update_yaxes(rangemode="tozero", row=1)
    figure.update_yaxes(title_text=f"{SHIFT.title}<br>negative is earlier", zeroline=True, row=2)
    # Scaled to fit, a shift of one sample would fill the chart.
    reach = 1.1 * np.fmax.reduce(muscles["phase_shift_pct"].abs().to_numpy(), initial=5.0)
    figure.update_yaxes(range=[-reach, reach], row=2)
    return figure.update_layout(height=540, margin={"t": 100, "b": 90})
