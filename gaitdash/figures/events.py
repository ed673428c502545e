"""The traces that events are checked against, with the events on them."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from gaitdash.events.feet import foot_points
from gaitdash.events.remarks import SOURCE_NAMES
from gaitdash.figures.linked import TIME, link_time_axis
from gaitdash.figures.theme import (
    AXIS,
    BAND,
    MUTED,
    PAPER,
    SIDE_COLOURS,
    SIDE_NAMES,
    escape,
    new_figure,
    side_line,
    translucent,
)
from gaitdash.figures.thinning import Window, thin
from gaitdash.numerics import FloatArray
from gaitdash.recording.events import SIDES, Event
from gaitdash.recording.gait import Gait
from gaitdash.recording.signal import FORWARD, LATERAL, UP, Signal

KIND_NAMES = {"contact": "Initial contact", "off": "Foot-off"}
SYMBOLS = {"contact": "triangle-down", "off": "triangle-up"}
MOST_EVENTS = 250
"""With more than this in view, events are too dense to draw, and the chart asks for a zoom."""
MOST_SPANS = 1000
MOST_ON_TRACES = 80
OPENING_EVENTS = 28
TRACE_POINTS = 1600
LANE_SHARE = 0.17

Trace = dict[str, Any]
Level = Callable[[Event], float]
Row = tuple[str, list[Trace], Level | None]
"""An axis title, its lines, and the height at which an event is marked on them."""


def events_figure(
    gait: Gait, window_s: Window = None, crop_s: Window = None, sides: Sequence[str] = (*SIDES, "")
) -> go.Figure:
    """Return force and foot traces above a lane of stances and events, in detail for the window."""
    start_s, end_s = window_s or _opening_s(gait)
    events = [event for event in gait.events if event.side in sides]
    in_view = sum(start_s <= event.time_s <= end_s for event in events)
    margin_s = (end_s - start_s) / 2
    events = [e for e in events if start_s - margin_s <= e.time_s <= end_s + margin_s]
    rows = list(_rows(gait, (start_s, end_s), sides))
    lanes = [s for s in ("", "right", "left") if s in {e.side for e in gait.events}] or [
        "right",
        "left",
    ]
    height = (1 - LANE_SHARE) / max(len(rows), 1)
    traces: list[Trace] = []
    axes: dict[str, Any] = {}
    for index, (title, lines, level) in enumerate(rows):
        name, top = f"y{index + 2}", 1 - index * height
        axes[f"yaxis{index + 2}"] = {
            "title": {"text": title},
            "domain": [top - height + 0.04, top],
            "fixedrange": True,
        }
        if in_view > MOST_ON_TRACES:
            # Dashes cannot be made out in so dense a line, and are slow to draw.
            lines = [line | {"line": line["line"] | {"dash": "solid"}} for line in lines]
        marks = _markers(events, level, 8) if level and in_view <= MOST_ON_TRACES else []
        traces += [trace | {"yaxis": name} for trace in (*lines, *marks)]
    annotations = []
    steps = gait.steps[gait.steps["side"].isin(sides)]
    steps = steps[steps["contact_s"].between(start_s - margin_s - 5, end_s + margin_s)]
    if in_view <= MOST_EVENTS:
        traces += [
            *_stance_bars(steps, lanes),
            *_markers(events, lambda e: lanes.index(e.side), 11),
        ]
        traces += [_legend_symbol(kind) for kind in KIND_NAMES]
    else:
        text = f"Zoom in to see the events: there are {in_view:,} here."
        annotations = [{"text": text, "xref": "paper", "x": 0.5, "y": (len(lanes) - 1) / 2}]
    figure = new_figure(
        "Events",
        TIME,
        yaxis={
            "domain": [0, LANE_SHARE if rows else 1],
            "range": [-0.6, len(lanes) - 0.4],
            "tickvals": list(range(len(lanes))),
            "ticktext": [SIDE_NAMES[side] for side in lanes],
            "fixedrange": True,
        },
        annotations=annotations,
        shapes=_outside(crop_s, gait.trial.duration_s),
        **axes,
    )
    listed: set[str | None] = {None}
    for trace in traces:
        trace.setdefault("showlegend", trace.get("name") not in listed)
        listed.add(trace.get("name"))
    figure.add_traces(traces)
    figure.layout.xaxis.range = [start_s, end_s]
    link_time_axis(figure, steps.iloc[:MOST_SPANS])
    figure.layout.meta = {
        **figure.layout.meta,
        "window": window_s,
        "duration": gait.trial.duration_s,
    }
    return figure


def _opening_s(gait: Gait) -> tuple[float, float]:
    """Return the first view: a short trial whole, and of a long one its first few strides."""
    if len(gait.events) < 1.5 * OPENING_EVENTS:
        return 0.0, gait.trial.duration_s
    return max(gait.events[0].time_s - 0.5, 0.0), gait.events[OPENING_EVENTS].time_s


def _rows(gait: Gait, window_s: Window, sides: Sequence[str]) -> Iterator[Row]:
    trial = gait.trial

    def line(signal: Signal, name: str, style: dict[str, Any], scale: float = 1) -> Trace:
        times_s, values = thin(signal, window_s, TRACE_POINTS)
        trace = {"type": "scatter", "mode": "lines", "hoverinfo": "skip", "line": style}
        y = (scale * values).astype(np.float32)
        return trace | {"x": times_s, "y": y, "name": escape(name), "legendgroup": escape(name)}

    if trial.plates:
        grey = {"color": AXIS, "width": 1}
        lines = [line(p.force.axis(UP), "Plates", grey) for p in trial.plates]
        lines += [
            line(
                force.axis(UP),
                SIDE_NAMES[side],
                _side_line(side, 1.4),
            )
            for side, force in gait.foot_force.items()
            if side in sides
        ]
        yield "Vertical force (N)", lines, lambda _: 0.0
    whole = trial.in_the_lab()
    feet = {side: foot for side in SIDES if side in sides and (foot := foot_points(whole, side))}
    if feet:
        lines = [
            line(
                whole.landmarks[name].axis(UP),
                f"{SIDE_NAMES[side]} forefoot" if end else SIDE_NAMES[side],
                _side_line(side, 1.4) | ({"dash": "dot", "width": 1} if end else {}),
                100,
            )
            for side, foot in feet.items()
            for end, name in enumerate(dict.fromkeys(foot.names))
        ]

        def height_cm(event: Event) -> float:
            if (foot := feet.get(event.side)) is None:
                return 0.0
            point = foot.rear if event.kind == "contact" else foot.front
            return 100 * float(point.at(event.time_s)[UP])

        yield "Foot height (cm)", lines, height_cm
    if trial.switches:
        lines = [line(s.signal, s.label, _side_line(s.side, 1.2)) for s in trial.switches]
        yield "Foot switches", lines, None
    if not feet and trial.accelerometers:
        lines = [
            line(_magnitude(sensor.signal), sensor.label or "Sensor", _side_line(sensor.side, 1))
            for sensor in trial.accelerometers[:2]
        ]
        yield "Acceleration (m/s²)", lines, None
    if not (trial.plates or feet or trial.switches or trial.accelerometers):
        for name, signal in list(trial.landmarks.items())[:3]:
            axis = next(
                (a for a in (UP, FORWARD) if np.isfinite(signal.values[:, a]).any()), LATERAL
            )
            label = name.replace("_", " ").capitalize()
            trace = line(signal.axis(axis), label, {"color": MUTED, "width": 1}, 100)
            yield f"{label} (cm)", [trace | {"showlegend": False}], None
        for emg in () if trial.landmarks else trial.emg[:2]:
            trace = line(emg.signal, emg.channel, _side_line(emg.side, 1))
            title = f"EMG {emg.channel}" + (f" ({emg.unit})" if emg.unit else "")
            yield escape(title), [trace | {"showlegend": False}], None


def _side_line(side: str, width: float) -> dict[str, Any]:
    """Return a side's line with short gaps, so that a steep edge is not lost in one."""
    return side_line(side, width=width, dash="7px,2px" if side == "right" else "solid")


def _magnitude(signal: Signal) -> Signal:
    return signal.with_values(np.sqrt(np.nansum(np.square(signal.values), axis=1)))


def _markers(events: Sequence[Event], level: Level, size: int) -> list[Trace]:
    """Return a trace for each side and kind. The page's script finds them by `meta.event`."""
    traces = []
    for side, kind in sorted({(event.side, event.kind) for event in events}):
        own = [event for event in events if (event.side, event.kind) == (side, kind)]
        name = f"{SIDE_NAMES[side]}, {KIND_NAMES[kind].lower()}"
        traces.append(
            {
                "type": "scatter",
                "mode": "markers",
                "x": np.array([event.time_s for event in own]),
                "y": np.array([level(event) for event in own], dtype=float),
                "text": [SOURCE_NAMES[event.source] for event in own],
                "marker": {
                    "symbol": SYMBOLS[kind],
                    "size": size,
                    "color": SIDE_COLOURS[side] if kind == "contact" else PAPER,
                    "line": {"color": SIDE_COLOURS[side], "width": 1.2},
                },
                "meta": {"event": {"side": side, "kind": kind}},
                "hovertemplate": f"{name} at %{{x:.3f}} s<br>From %{{text}}<extra></extra>",
                "showlegend": False,
            }
        )
    return traces


def _legend_symbol(kind: str) -> Trace:
    fill = MUTED if kind == "contact" else PAPER
    marker = {
        "symbol": SYMBOLS[kind],
        "size": 9,
        "color": fill,
        "line": {"color": MUTED, "width": 1},
    }
    return {"x": [None], "y": [None], "mode": "markers", "marker": marker, "name": KIND_NAMES[kind]}


def _stance_bars(steps: pd.DataFrame, lanes: Sequence[str]) -> Iterator[Trace]:
    for (side, excluded), rows in steps.groupby(["side", "excluded"]):
        times_s: FloatArray = rows[["contact_s", "off_s"]].assign(gap=np.nan).to_numpy().ravel()
        colour = AXIS if excluded else translucent(SIDE_COLOURS[str(side)], 0.35)
        yield {
            "mode": "lines",
            "x": times_s,
            "y": np.full(len(times_s), lanes.index(str(side))),
            "line": {"color": colour, "width": 3 if excluded else 8},
            "hoverinfo": "skip",
            "showlegend": False,
        }


def _outside(crop_s: Window, duration_s: float) -> list[dict[str, Any]]:
    shade = {
        "type": "rect",
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "fillcolor": BAND,
        "line": {"width": 0},
    }
    spans = [(0, crop_s[0]), (crop_s[1], duration_s)] if crop_s else []
    return [shade | {"x0": start_s, "x1": end_s} for start_s, end_s in spans]
