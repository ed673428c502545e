"""Each muscle's envelope over the gait cycle, on the norm for its timing."""

from dataclasses import replace

import numpy as np
import plotly.graph_objects as go

from gaitdash.analyses.norms.bands import Band, Bands
from gaitdash.analyses.synergies import SynergyResult
from gaitdash.analyses.synergies.legs import LegCycles, muscle_label
from gaitdash.figures.bands import band_text
from gaitdash.figures.curve_grid import MOST_DRAWN, Lines, Panel, Scale, grid_figure, mean_curve
from gaitdash.figures.gait_model.captions import STRIDES
from gaitdash.figures.keys import stride_keys
from gaitdash.figures.synergies.parts import cycle_pct
from gaitdash.figures.theme import SIDE_COLOURS, SIDE_DASHES, SIDE_NAMES, message_figure
from gaitdash.numerics import FloatArray
from gaitdash.recording.curves import PERCENT
from gaitdash.recording.events import SIDES
from gaitdash.recording.measures import Measure
from gaitdash.recording.passes import AnyGait

_TITLE = "EMG envelopes (1 is the peak of a leg's mean)"
_COLUMNS = 4


def comparable(result: SynergyResult, gait: AnyGait, bands: Bands) -> Bands:
    """Return the bands of the recorded muscles, unless the envelopes cannot be held to them."""
    if result.settings.scaling == "range":
        return Bands(reason="Scaling to the range removes a muscle's minimum, which norms keep.")
    if "" in result.legs and gait.strides["side"].nunique() > 1:
        return Bands(reason="The side of the EMG is unknown, and with it whose cycle this is.")
    names = {f"emg_{m}" for leg in result.legs.values() for m in leg.synergies.cycles.muscles}
    own = {name: _above_zero(band) for name, band in bands.curves.items() if name in names}
    return replace(
        bands, curves=own, reason=bands.reason or "The norms have none of these muscles."
    )


def _above_zero(band: Band) -> Band:
    """No envelope is negative, although a mean less its SD can be."""
    low, high = np.maximum(band.mean - band.sd, 0), band.mean + band.sd
    return Band((high + low) / 2, (high - low) / 2)


def envelopes_text(bands: Bands) -> str:
    timing = (
        " Each band is scaled to its own peak too, so it shows when a muscle is active and not how "
        "strongly. The norms have no other muscle."
    )
    return f"{STRIDES} {band_text(bands, bands.curves or ['emg'])}{timing * bool(bands.curves)}"


def envelopes_figure(
    result: SynergyResult,
    gait: AnyGait,
    bands: Bands,
    sides: tuple[str, ...] = (*SIDES, ""),
    most: int = MOST_DRAWN,
) -> go.Figure:
    """Draw the strides of these trials alone: the band is for their speed, and not the pool's."""
    trials = [own.trial.name for own in gait.gaits]
    lines: dict[str, list[Lines]] = {}
    for side, leg in result.legs.items():
        cycles = leg.synergies.cycles
        shown = cycles.used & cycles.strides["trial"].isin(trials).to_numpy() & (side in sides)
        look = SIDE_NAMES[side], SIDE_COLOURS[side], SIDE_DASHES[side]
        keys, off_pct = stride_keys(cycles.strides[shown]), cycles.strides["stance_pct"][shown]
        envelopes = _over_the_cycle(cycles, np.flatnonzero(shown))
        for muscle, curves in zip(cycles.muscles, envelopes, strict=True):
            if np.nan_to_num(curves).any():
                scaled = curves / np.nanmax(mean_curve(curves))
                lines.setdefault(muscle, []).append(Lines(*look, keys, scaled, off_pct.to_numpy()))
    panels = [
        Panel(Measure(m, muscle_label(m)), Scale(0, 1.5, 0.5), own, bands.curves.get(f"emg_{m}"))
        for m, own in lines.items()
    ]
    panels = sorted((panel.fitted() for panel in panels), key=lambda panel: panel.band is None)
    rows = [panels[first : first + _COLUMNS] for first in range(0, len(panels), _COLUMNS)]
    if not rows:
        return message_figure("No stride of these trials has usable EMG.", _TITLE)
    return grid_figure(_TITLE, rows, most=most)


def _over_the_cycle(leg: LegCycles, strides: np.ndarray) -> FloatArray:
    """Return (muscles, strides, `PERCENT`) in real time, whatever the envelopes' time base."""
    along, found = cycle_pct(leg.envelopes.shape[-1]), []
    offs = leg.strides[["stance_pct", "off_pct"]].fillna(50).to_numpy(float)[strides]
    for envelopes, (real, on_base) in zip(leg.envelopes[strides], offs, strict=True):
        at = np.interp(PERCENT, (0, real, 100), (0, on_base, 100))
        found.append([np.interp(at, along, envelope) for envelope in envelopes])
    return np.reshape(found, (len(strides), len(leg.muscles), len(PERCENT))).swapaxes(0, 1)
