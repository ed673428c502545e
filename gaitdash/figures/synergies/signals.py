"""The recorded EMG under its envelope."""

import numpy as np
import plotly.graph_objects as go

from gaitdash.analyses.synergies import SynergySettings
from gaitdash.analyses.synergies.envelope import Recipe, envelope, recipe_for
from gaitdash.analyses.synergies.legs import named_channels
from gaitdash.analyses.synergies.transients import screen
from gaitdash.errors import NotAvailable
from gaitdash.figures.linked import TIME, legend_entry, link_time_axis
from gaitdash.figures.synergies.parts import muscle_text
from gaitdash.figures.theme import (
    ACCENT,
    MUTED,
    SIDE_COLOURS,
    SIDE_NAMES,
    escape,
    new_figure,
    translucent,
)
from gaitdash.figures.thinning import Window, thin
from gaitdash.recording.events import Side
from gaitdash.recording.gait import Gait

_ROW_PX = 50
_POINTS = 1500
_MOST_CONTACTS = 400


def signal_figure(
    gait: Gait,
    side: Side,
    settings: SynergySettings,
    window_s: Window = None,
    recipe: Recipe | None = None,
) -> go.Figure:
    """Return one side's channels, one above the other, each scaled to fill its row."""
    trial, screened = gait.trial, screen(gait, settings).gait.trial
    recipe = recipe or recipe_for([screened], settings)
    used = {(emg.side, emg.channel): emg.signal for emg in screened.emg}
    channels = [(emg, muscle) for emg, muscle in named_channels(trial) if emg.side == side]
    figure = new_figure(f"EMG and its envelope{f', {side} leg' if side else ''}", TIME)
    own_colour = SIDE_COLOURS[side] if side else ACCENT
    for row, (emg, _) in enumerate(channels):
        sound = used[side, emg.channel]
        known = sound.values[np.isfinite(sound.values)]
        if not len(known):
            continue
        baseline = np.median(known) if recipe.kind == "raw" else 0.0
        reach = np.abs(known - baseline).max() or 1.0
        floor, gain = (-row, 0.5 / reach) if recipe.kind == "raw" else (-row - 0.4, 0.9 / reach)
        curves = []
        if recipe.kind != "envelope":
            recorded = emg.signal.with_values(emg.signal.values - baseline)
            curves.append(("Recorded", recorded, translucent(MUTED, 0.55), 1.0))
        try:
            curves.append(("Envelope", envelope(sound, recipe, settings), own_colour, 1.6))
        except NotAvailable:
            # The page says why; the recorded signal is still worth a look.
            curves = curves or [("Recorded", emg.signal, MUTED, 1.0)]
        for name, signal, colour, width in curves:
            times_s, values = thin(signal, window_s, _POINTS)
            figure.add_scatter(
                x=times_s.round(4),
                y=(floor + np.clip(gain * values, -1, 1)).astype(np.float32),
                customdata=values.astype(np.float32),
                mode="lines",
                line={"color": colour, "width": width},
                hovertemplate=f"{escape(emg.channel)}, {name.lower()}<br>%{{x:.3f}} s: "
                f"%{{customdata:.3~g}} {escape(emg.unit)}<extra></extra>",
                **legend_entry(figure, name),
            )
    strides = gait.strides[gait.strides["side"] == side]
    _add_contacts(figure, np.union1d(strides["start_s"], strides["end_s"]), len(channels), side)
    link_time_axis(figure, strides.assign(trial=trial.name))
    figure.update_yaxes(
        tickvals=[-row for row in range(len(channels))],
        ticktext=[muscle_text(muscle) for _, muscle in channels],
        range=[0.4 - len(channels), 0.6],
        fixedrange=True,
        showgrid=False,
    )
    return figure.update_layout(height=_ROW_PX * max(len(channels), 4) + 110)


def _add_contacts(figure: go.Figure, times_s: np.ndarray, rows: int, side: Side) -> None:
    if 0 < len(times_s) <= _MOST_CONTACTS:
        figure.add_scatter(
            x=np.repeat(times_s, 3),
            y=np.tile([0.6, 0.4 - rows, np.nan], len(times_s)),
            mode="lines",
            line={"color": MUTED, "width": 1, "dash": "dot"},
            name=f"{SIDE_NAMES[side]} initial contact" if side else "Initial contact",
            hoverinfo="skip",
        )
