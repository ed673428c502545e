"""Predicted against measured force, and the evaluation of a model."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from gaitdash.analyses.vgrf import measures as m
from gaitdash.analyses.vgrf.analysis import VgrfResult
from gaitdash.analyses.vgrf.legs import INTO_STANCE_S, Leg, by_side
from gaitdash.analyses.vgrf.sensors import may_be_same_side
from gaitdash.figures.keys import stride_key, stride_keys
from gaitdash.figures.linked import CYCLE, LINKED_POINTS, TIME, add_curve_group, link_time_axis
from gaitdash.figures.theme import (
    ACCENT,
    CATEGORY_COLOURS,
    CATEGORY_SYMBOLS,
    GRID,
    INK,
    MUTED,
    SIDE_COLOURS,
    WARNING,
    axis_title,
    escape,
    hover_value,
    message_figure,
    new_figure,
    new_subplots,
)
from gaitdash.figures.thinning import Window, thin
from gaitdash.numerics import FloatArray
from gaitdash.recording.measures import Measure
from gaitdash.recording.passes import AnyGait, Passes
from gaitdash.recording.signal import Signal
from gaitdash.wording import short_names

FORCE = Measure("force_bw", "Force", "body weights")
RESIDUAL = Measure("residual_bw", "Error", "body weights")
TIMING = Measure("error_s", "Predicted − measured", "s", 0, 1000, "ms")
FIRST_VIEW_S = 8.0

_EVENT_LOOKS = {
    "Initial contact": ("triangle-down", ACCENT),
    "Foot-off": ("triangle-up", CATEGORY_COLOURS[2]),
    "Missed event": ("x", WARNING),
    "Extra event": ("cross", WARNING),
}


def force_over_time(leg: Leg, gait: AnyGait, window_s: Window = None) -> go.Figure:
    """Return the prediction with its events; with measured force, that and the residual too."""
    predicted, measured = leg.predicted, leg.measured
    title = f"Predicted {'and measured ' if measured else ''}vertical force{_of(leg)}"
    if isinstance(gait, Passes):
        title += f", in {leg.trial}"
    heights = [0.72, 0.28] if measured else [1.0]
    figure = new_subplots(
        title, len(heights), shared_xaxes=True, row_heights=heights, vertical_spacing=0.05
    )
    if window_s is None:
        start_s = max(float(predicted.contact_s[0]) - 0.5, predicted.force_bw.start_s)
        shown_s = (start_s, min(start_s + FIRST_VIEW_S, predicted.force_bw.end_s))
        figure.update_xaxes(range=shown_s)
    else:
        shown_s = window_s

    def add_line(signal: Signal, name: str, y: Measure, row: int, **line: object) -> None:
        times_s, values = thin(signal, shown_s)
        hover = f"{name}<br>{hover_value(TIME, 'x')}<br>{hover_value(y)}<extra></extra>"
        figure.add_scatter(
            x=times_s, y=values, name=name, mode="lines", line=line, hovertemplate=hover,
            showlegend=row == 1, row=row, col=1,
        )  # fmt: skip

    if measured:
        add_line(measured.force_bw, "Measured", FORCE, 1, color=INK, width=1.3, dash="dot")
    add_line(predicted.force_bw, "Predicted", FORCE, 1, color=_colour(leg), width=1.8)
    _add_events(figure, "Predicted", predicted.contact_s, predicted.off_s, -0.1, _colour(leg))
    if measured:
        _add_events(figure, "Measured", measured.contact_s, measured.off_s, -0.22, INK)
        residual = predicted.force_bw.values - measured.force_bw.values
        name = "Predicted − measured"
        add_line(predicted.force_bw.with_values(residual), name, RESIDUAL, 2, color=MUTED, width=1)
        figure.update_yaxes(title_text="Error<br>(body weights)", zeroline=True, row=2, col=1)
    figure.update_yaxes(title_text=axis_title(FORCE), row=1, col=1)
    figure.update_xaxes(title_text=axis_title(TIME), row=len(heights), col=1)
    link_time_axis(figure, _strides(leg, gait))
    return figure


def stride_average(legs: Sequence[Leg], gait: AnyGait) -> go.Figure:
    """Return every stride of one side. `legs` has that side's leg from each trial."""
    title = f"Vertical force over the gait cycle{_of(legs[0])}"
    figure = new_figure(title, CYCLE, FORCE)
    measured = [(leg, leg.measured.force_bw) for leg in legs if leg.measured]
    predicted = [(leg, leg.predicted.force_bw) for leg in legs]
    for name, signals, colour, dash in (
        ("Measured", measured, INK, "dot"),
        ("Predicted", predicted, _colour(legs[0]), "solid"),
    ):
        keys, curves = [], []
        for leg, signal in signals:
            strides = _strides(leg, gait)
            strides = strides[~strides["excluded"]]
            if len(strides):
                own = signal.cycles(strides["start_s"], strides["end_s"])
                whole = np.isfinite(own).all(axis=1)
                keys += stride_keys(strides[whole])
                curves.append(own[whole])
        if keys:
            every, along = np.concatenate(curves), np.linspace(0, 100, curves[0].shape[1])
            add_curve_group(
                figure, keys, every, along, name=name, colour=colour, dash=dash, y=FORCE
            )
    if not figure.data:
        return message_figure("There is no complete stride of this leg.", title)
    return figure


def event_errors(legs: Sequence[Leg], gait: AnyGait) -> go.Figure:
    """Return each event's error in time, with missed and extra events on the zero line.

    Several trials lie side by side. An event is selected with the stride that it belongs to.
    """
    figure = new_figure(f"Timing of predicted events{_of(legs[0])}", TIME, TIMING, dragmode="lasso")
    legs = [leg for leg in legs if leg.measured]
    lengths_s = np.array(
        [leg.predicted.force_bw.end_s - leg.predicted.force_bw.start_s for leg in legs]
    )
    starts_s = np.r_[0, np.cumsum(lengths_s)]
    tables = [_events(leg, gait) for leg in legs]
    if isinstance(gait, Passes):
        for leg, table, start_s in zip(legs, tables, starts_s, strict=False):
            table["x"] += start_s - leg.predicted.force_bw.start_s
            table["text"] = f"{escape(leg.trial)}<br>" + table["text"]
        figure.update_xaxes(
            title_text="Trial, from its start to its end",
            tickvals=starts_s[:-1] + lengths_s / 2,
            ticktext=[escape(name) for name in short_names([leg.trial for leg in legs])],
            range=[0, starts_s[-1]],
            showgrid=False,
            ticks="",
            minor={"tickvals": starts_s[1:-1], "showgrid": True, "gridcolor": GRID},
        )
    events = pd.concat(tables)
    for name, (symbol, colour) in _EVENT_LOOKS.items():
        if len(own := events[events["kind"] == name]):
            value = f"<br>{hover_value(TIMING)}" * (colour != WARNING)
            figure.add_scatter(
                x=own["x"].to_numpy(float),
                y=own["error_s"].to_numpy(float) * TIMING.scale,
                text=own["text"].tolist(),
                customdata=own["key"].tolist(),
                meta=LINKED_POINTS,
                name=name,
                mode="markers",
                marker={"symbol": symbol, "color": colour, "size": 8},
                hovertemplate=f"%{{text}}{value}<extra></extra>",
            )
    return figure.update_yaxes(zeroline=True, rangemode="tozero")


def _events(leg: Leg, gait: AnyGait) -> pd.DataFrame:
    """Return a row per judged event, with the key of the step or stride under way."""
    assert leg.measured is not None
    contact, off = leg.measured.contact, leg.measured.off
    missed, extra = np.r_[contact.missed_s, off.missed_s], np.r_[contact.extra_s, off.extra_s]
    times_s = np.r_[contact.matched_s, off.matched_s, missed, extra]
    kinds = np.repeat(
        list(_EVENT_LOOKS), [*map(len, (contact.errors_s, off.errors_s, missed, extra))]
    )
    own = next(each for each in gait.gaits if each.trial.name == leg.trial)
    contacts = [e for e in own.events if e.kind == "contact" and may_be_same_side(e.side, leg.side)]
    keys = [stride_key(event.side, event.time_s, leg.trial) for event in contacts]
    begun = np.searchsorted([event.time_s for event in contacts], times_s + INTO_STANCE_S)
    return pd.DataFrame(
        {
            "kind": kinds,
            "x": times_s,
            "error_s": np.r_[contact.errors_s, off.errors_s, 0 * missed, 0 * extra],
            "key": [
                keys[k - 1] if k else stride_key(leg.side, t, leg.trial)
                for k, t in zip(begun, times_s, strict=True)
            ],
            "text": pd.array(
                [f"{k} at {t:.2f} s" for k, t in zip(kinds, times_s, strict=True)], "str"
            ),
        }
    )


def evaluation(rows: pd.DataFrame, measure: Measure) -> go.Figure:
    """Return one scheme's tests: by person, or as mean and SD against the scheme's level."""
    scheme = rows["scheme"].iloc[0]
    if scheme in ("split", "leave-person-out"):
        figure = new_figure(f"{measure.label} of each test", "Participant", measure)
        for index, (gait, tests) in enumerate(rows.groupby("gait")):
            figure.add_scatter(
                x=[escape(name) for name in tests["participant"]],
                y=tests[measure.column] * measure.scale,
                text=[escape(name) for name in tests["trial"]],
                name=str(gait).capitalize(),
                mode="markers",
                marker={"symbol": CATEGORY_SYMBOLS[index], "size": 8, "opacity": 0.8},
                hovertemplate=f"%{{text}}<br>{hover_value(measure)}<extra></extra>",
            )
        return figure.update_xaxes(type="category", categoryorder="category ascending")
    learning = scheme == "learning-curve"
    levels = rows.groupby("level")
    title = "Training strides" if learning else "Trials left out"
    figure = new_figure(f"{measure.label}, mean and SD over tests", title, measure)
    figure.add_scatter(
        x=levels["training_strides"].mean().round() if learning else list(levels.groups),
        y=levels[measure.column].mean() * measure.scale,
        error_y={"array": levels[measure.column].std() * measure.scale, "thickness": 1},
        mode="lines+markers",
        hovertemplate=f"{title}: %{{x}}<br>{hover_value(measure)}<extra></extra>",
    )
    return figure if learning else figure.update_xaxes(dtick=1)


EVALUATED = (m.R2, m.NRMSE, m.CONTACT, m.OFF)


def report_figures(result: VgrfResult, gait: AnyGait) -> list[go.Figure]:
    figures = []
    for legs in by_side(result.legs).values():
        longest = max(legs, key=lambda leg: leg.contacts)
        figures += [force_over_time(longest, gait), stride_average(legs, gait)]
    return figures


def _add_events(
    figure: go.Figure, whose: str, contact_s: FloatArray, off_s: FloatArray, y: float, colour: str
) -> None:
    hollow = "-open" if whose == "Measured" else ""
    for kind, times_s, way in (("initial contact", contact_s, "down"), ("foot-off", off_s, "up")):
        figure.add_scatter(
            x=times_s,
            y=np.full(len(times_s), y),
            name=f"{whose} {kind}",
            mode="markers",
            marker={"symbol": f"triangle-{way}{hollow}", "color": colour, "size": 8},
            hovertemplate=f"{whose} {kind} at %{{x:.3f}} s<extra></extra>",
            row=1,
            col=1,
        )


def _strides(leg: Leg, gait: AnyGait) -> pd.DataFrame:
    strides = gait.strides[gait.strides["side"].isin([leg.side, ""])]
    return strides[strides["trial"] == leg.trial] if "trial" in strides else strides


def _colour(leg: Leg) -> str:
    return SIDE_COLOURS[leg.side] if leg.side else ACCENT


def _of(leg: Leg) -> str:
    return f", {leg.side} leg" if leg.side else ""
