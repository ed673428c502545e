"""The Synergies page's view of the recorded EMG, with each channel's quality and switch."""

from contextlib import suppress

import pandas as pd
import plotly.graph_objects as go
from dash import html

from gaitdash.analyses.synergies import SynergyResult, SynergySettings, pool_cycles
from gaitdash.analyses.synergies.legs import is_chosen, muscle_label, named_channels
from gaitdash.errors import NotAvailable
from gaitdash.figures.synergies import signal_figure
from gaitdash.figures.theme import SIDE_NAMES
from gaitdash.figures.thinning import Window
from gaitdash.recording.events import Side
from gaitdash.recording.passes import of_trial
from gaitdash.recording.trial import Emg
from layouts import parts
from layouts.parts.controls import calls
from layouts.parts.structure import Child, attributes
from layouts.view import View


def signals_panel(view: View, result: SynergyResult | None) -> Child:
    """It needs no result, so that a channel can be inspected and switched when there is none."""
    single, trials = parts.one_trial(view, emg_trials(view))
    settings, side = _settings(view), _side(single)
    quality = (
        pd.DataFrame() if result is None else of_trial(result.tables["emg_quality"], single.trial)
    )
    if quality.empty:
        # Where even the envelopes fail, the panel above this one says why.
        with suppress(NotAvailable):
            quality = pool_cycles([single.gait], settings).quality
    found = {(row.side, row.channel): row for row in quality.itertuples()}
    rows = []
    for emg, muscle in named_channels(single.gait.trial):
        if emg.side == side:
            row = found.get((side, emg.channel))
            state = _state(row.flags, row.detail, row.used) if row else "Not assessed"
            name = [muscle_label(muscle), html.Div(emg.channel, className="caption")]
            chosen = is_chosen(emg, muscle, settings)
            barred = bool(chosen and row and row.flags and not row.used)
            rows.append([_switch(emg, chosen and not barred, barred), name, state])
    sides: dict[str, str] = {each or "unknown": SIDE_NAMES[each] for each in _sides(single)}
    chooser = parts.option_segments(view, "leg", "Leg", sides, next(iter(sides)))
    where = f", in {single.trial}" if view.pooled else ""
    return parts.columns(
        parts.chart_card(
            parts.long_graph(view, emg_figure),
            f"EMG and its envelope{f', {side} leg' if side else ''}{where}",
            caption="Each channel is scaled to its row. Drag to zoom; double-click for all.",
            actions=chooser if len(sides) > 1 else None,
        ),
        parts.card(
            "Channels",
            parts.plain_table(["Use", "Muscle", "Quality"], rows),
            parts.caption("A channel that is switched off is left out of the whole session."),
            actions=trials,
        ),
        widths=(3, 2),
    )


@parts.zoomable
def emg_figure(view: View, window_s: Window) -> go.Figure:
    single, recipe = parts.one_trial(view, emg_trials(view))[0], None
    with suppress(NotAvailable):
        recipe = single.result("synergies").recipe
    return signal_figure(single.gait, _side(single), _settings(view), window_s, recipe)


def emg_trials(view: View) -> list[str]:
    return [gait.trial.name for gait in view.passes.gaits if gait.trial.emg]


def _settings(view: View) -> SynergySettings:
    settings: SynergySettings = view.run.settings["synergies"]
    return settings


def _sides(view: View) -> list[Side]:
    recorded = sorted({emg.side for emg in view.gait.trial.emg}, key=lambda side: (not side, side))
    return [side for side in recorded if side in view.sides] or recorded


def _side(view: View) -> Side:
    sides = _sides(view)
    asked = view.option("leg", sides[0]).removeprefix("unknown")
    return next((side for side in sides if side == asked), sides[0])


def _switch(emg: Emg, on: bool, barred: bool) -> Child:
    marks = calls("synergies.use_channel", {"channel": emg.channel, "use": not on})
    marks |= attributes(aria_checked=str(on).lower(), aria_label=f"Use {emg.channel}")
    return html.Button(
        type="button", role="switch", className="emg-switch", disabled=barred, **marks
    )


def _state(flags: str, detail: str, used: bool) -> Child:
    if not flags:
        return parts.badge("No fault found", "good")
    if flags == "left out":
        return parts.badge("Left out")
    badge = parts.badge(
        flags.capitalize() + ("" if used else ": not used"), "warning" if used else "error"
    )
    return [badge, html.Div(detail, className="caption")]
