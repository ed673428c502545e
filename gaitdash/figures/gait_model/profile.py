"""The Movement Analysis Profile: how far each angle lies from the norm."""

import math

import plotly.graph_objects as go

from gaitdash.analyses.gait_model.result import Profile
from gaitdash.analyses.gait_model.scores import GDI, GPS
from gaitdash.figures.bars import side_bar
from gaitdash.figures.theme import BAND, INK, SIDE_NAMES, message_figure, new_figure
from gaitdash.recording.curves import ANGLES, SCORED
from gaitdash.recording.events import SIDES
from gaitdash.wording import listed

TITLE = "Movement Analysis Profile"
_LEAST_TOP_DEG = 20
_PLACES = [*range(len(SCORED)), len(SCORED) + 0.4]
_BAR = 0.3


def profile_figure(profile: Profile, sides: tuple[str, ...] = SIDES) -> go.Figure:
    """Return each Gait Variable Score and the Gait Profile Score, over healthy people's."""
    scores = {
        side: [*map(own.get, SCORED), profile.gps.get(side)]
        for side, own in profile.gvs.items()
        if side in sides
    }
    if not scores:
        return message_figure(profile.reason or "This side has no score.", TITLE)
    labels = [*(ANGLES[name].label for name in SCORED), "Gait Profile Score"]
    usual = [*(profile.usual_gvs.get(name, math.nan) for name in SCORED), profile.usual_gps]
    common = {"type": "bar", "x": _PLACES, "hovertext": labels}
    common["hovertemplate"] = "%{hovertext}: %{y:.1f}°<extra>%{fullData.name}</extra>"
    grey = {"marker": {"color": BAND}, "width": 0.84, "legendrank": 2000}
    bars = [common | grey | {"name": "Usual in healthy people", "y": usual}]
    values = {side: [m.value if m else math.nan for m in own] for side, own in scores.items()}
    for index, (side, own) in enumerate(values.items()):
        look = {"marker": side_bar(side), "width": _BAR, "offset": _BAR * (index - len(scores) / 2)}
        text = ["" if math.isnan(value) else GPS.number(value) for value in own]
        written = {"text": text, "textposition": "outside", "textfont": {"size": 11, "color": INK}}
        bars.append(common | look | written | {"name": SIDE_NAMES[side], "y": own})
    # A missing bar must not pass for a score of zero.
    ticks = [
        "<br>".join(label.rsplit(" ", 1)) + "<br>(no score)" * (not any(own))
        for label, *own in zip(labels, *scores.values(), strict=True)
    ]
    highest = max(value for own in values.values() for value in own if not math.isnan(value))
    return new_figure(
        TITLE,
        barmode="overlay",
        height=290,
        xaxis={
            "tickvals": _PLACES,
            "ticktext": ticks,
            "tickangle": 0,
            "range": [-0.6, _PLACES[-1] + 0.6],
            "fixedrange": True,
        },
        yaxis={
            "title": {"text": "Distance from the norm (°)"},
            "range": [0, max(_LEAST_TOP_DEG, 1.15 * highest)],
            "fixedrange": True,
        },
    ).add_traces(bars)


def profile_text(profile: Profile, norm: str, sides: tuple[str, ...] = SIDES) -> str:
    """Say how the chart is read, and give the scores that it has no bar for."""
    if not profile.gvs:
        return ""
    said = [
        "Each bar is a Gait Variable Score: the root mean square distance of that angle from the "
        "norm's mean. The Gait Profile Score sums up the nine. Grey bars are what is usual among "
        f"{norm}; many healthy people lie above them."
    ]
    if math.isfinite(profile.overall_gps):
        said.append(f"Gait Profile Score of both legs: {GPS.text(profile.overall_gps)}.")
    if index := [f"{s} {GDI.text(own.value)}" for s, own in profile.gdi.items() if s in sides]:
        said.append(f"{GDI.label}: {listed(index)}. {GDI.description}")
    return " ".join([*said, profile.reason]).strip()
