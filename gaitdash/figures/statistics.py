"""The figures of a study's statistics."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from gaitdash.analyses.statistics import Outcome, StatisticsResult
from gaitdash.analyses.statistics.outcome import Plot
from gaitdash.analyses.statistics.study import Sample
from gaitdash.figures import theme
from gaitdash.figures.dependence import SMALLEST_P, p_axis, wrapped_title
from gaitdash.figures.keys import stride_keys
from gaitdash.figures.linked import LINKED_POINTS, WEBGL_FROM_POINTS
from gaitdash.figures.theme import escape, new_figure
from gaitdash.recording.measures import Measure
from gaitdash.stats.wording import p_text

_PANELS = 4


def _style(index: int, name: str = "") -> dict[str, str]:
    if name in ("Left", "Right"):
        return theme.side_marker(name.lower())
    return {
        "color": theme.CATEGORY_COLOURS[index % len(theme.CATEGORY_COLOURS)],
        "symbol": theme.CATEGORY_SYMBOLS[index % len(theme.CATEGORY_SYMBOLS)],
    }


def outcome_figure(outcome: Outcome) -> go.Figure | None:
    """Plot one test: its points with the fitted lines, or its groups side by side."""
    plot = outcome.plot
    if plot is None:
        return None
    x_title = escape(plot.x) if isinstance(plot.x, str) else plot.x
    figure = new_figure(outcome.title, x_title, wrapped_title(plot.y))
    if isinstance(plot.x, str):
        _add_groups(figure, plot)
    else:
        _add_relation(figure, plot, plot.x)
    return figure


def _add_relation(figure: go.Figure, plot: Plot, x: Measure) -> None:
    colours = {}
    for index, (name, points) in enumerate(plot.points.groupby("group", sort=False)):
        style = _style(index)
        colours[name] = style["color"] if name else theme.INK
        hover = f"%{{text}}<br>{theme.hover_value(x, 'x')}<br>{theme.hover_value(plot.y)}"
        figure.add_scatter(
            x=points["x"].to_numpy(float) * x.scale,
            y=points["y"].to_numpy(float) * plot.y.scale,
            mode="markers",
            marker={**style, "size": 7, "opacity": 0.75},
            text=points["participant"].map(escape).tolist(),
            hovertemplate=hover + "<extra></extra>",
            name=escape(name),
            legendgroup=escape(name),
            showlegend=bool(name),
        )
    lines = [] if plot.lines is None else plot.lines.groupby("group", sort=False)
    for index, (name, line) in enumerate(lines):
        dash = "solid" if name in colours else theme.CATEGORY_DASHES[index]
        figure.add_scatter(
            x=line["x"].to_numpy(float) * x.scale,
            y=line["y"].to_numpy(float) * plot.y.scale,
            mode="lines",
            line={"color": colours.get(name, theme.INK), "dash": dash, "width": 1.6},
            hoverinfo="skip",
            name=escape(name),
            legendgroup=escape(name),
            showlegend=name not in colours,
        )


def _add_groups(figure: go.Figure, plot: Plot) -> None:
    """Show each participant, joined across levels, and each level's mean and SD."""
    levels = {level: index for index, level in enumerate(plot.points["x"].unique())}
    groups = list(plot.points.groupby("group"))
    for index, (name, points) in enumerate(groups):
        style = _style(index, str(name))
        shift = 0.36 * (index - (len(groups) - 1) / 2)
        person = pd.factorize(points["participant"])[0]
        points = points.assign(
            at=points["x"].map(levels) + shift - 0.08 + 0.12 * (person * 0.618 % 1 - 0.5),
            y=points["y"] * plot.y.scale,
            person=person,
        )
        gaps = points.drop_duplicates("person").assign(at=np.nan)
        joined = pd.concat([points, gaps]).sort_values(["person", "at"])
        figure.add_scatter(
            x=joined["at"].to_numpy(float),
            y=joined["y"].to_numpy(float),
            mode="lines+markers" if len(groups) == 1 else "markers",
            marker={**style, "size": 6, "opacity": 0.7},
            line={"color": theme.translucent(style["color"], 0.25), "width": 1},
            text=joined["participant"].map(escape).tolist(),
            hovertemplate=f"%{{text}}<br>{theme.hover_value(plot.y)}<extra></extra>",
            name=escape(name),
            showlegend=bool(name),
        )
        summary = points.groupby("x")["y"].agg(["mean", "std"])
        figure.add_scatter(
            x=summary.index.map(levels).to_numpy(float) + shift + 0.06,
            y=summary["mean"].to_numpy(),
            error_y={"array": summary["std"].to_numpy(), "thickness": 1.2, "width": 3},
            mode="markers",
            marker={"color": theme.INK, "symbol": "square", "size": 7},
            hovertemplate=f"Mean<br>{theme.hover_value(plot.y)}<extra></extra>",
            name="Mean ± SD",
            showlegend=index == len(groups) - 1,
        )
    figure.update_layout(showlegend=True)
    figure.update_xaxes(
        tickvals=list(levels.values()),
        ticktext=[escape(level) for level in levels],
        range=[-0.5, len(levels) - 0.5],
    )


def _panels(trials: pd.DataFrame) -> pd.Series:
    """Name each trial's set speed, or else its condition; nothing if there are too many."""
    if 1 < trials["speed_level"].nunique() <= _PANELS:
        return (trials["speed_level"] + " m/s").fillna("Speed unknown")
    if 1 < trials["condition"].nunique() <= _PANELS:
        return trials["condition"].fillna("No condition")
    return pd.Series("", trials.index)


def series_overview(sample: Sample) -> go.Figure:
    """Plot every participant's steps in order, one panel per speed or condition."""
    measure, panels = sample.measure, _panels(sample.trials)
    names = sorted(panels.unique())
    figure = theme.new_subplots(
        f"{measure.label}: every participant, {sample.counter} by {sample.counter}",
        cols=len(names),
        shared_yaxes=True,
        horizontal_spacing=0.02,
        subplot_titles=[escape(name) for name in names] if len(names) > 1 else None,
    )
    people = pd.factorize(sample.trials["participant"])[0]
    colour = pd.Series(people % len(theme.CATEGORY_COLOURS), sample.trials.index)
    rows = sample.rows.join(sample.trials[["participant", "trial", "session_key"]], "index")
    rows = rows.assign(panel=rows["index"].map(panels), colour=rows["index"].map(colour))
    rows = rows.assign(key=stride_keys(rows), y=rows["y"] * measure.scale)
    gaps = rows.drop_duplicates("index").assign(y=np.nan, contact_s=np.inf, key="")
    rows = pd.concat([rows, gaps]).sort_values(["index", "contact_s"])
    hover = f"%{{text}}, {sample.counter} %{{x}}<br>{theme.hover_value(measure)}<extra></extra>"
    for (panel, index), part in rows.groupby(["panel", "colour"]):
        style = _style(int(index))
        trace = {
            "type": "scattergl" if len(rows) > 2 * WEBGL_FROM_POINTS else "scatter",
            "x": part["count"].to_numpy(np.float32),
            "y": part["y"].to_numpy(np.float32),
            "mode": "lines+markers",
            "marker": {**style, "size": 3},
            "line": {"color": theme.translucent(style["color"], 0.4), "width": 0.8},
            "customdata": part["key"].to_numpy(object),
            "meta": LINKED_POINTS,
            "text": part["participant"].map(escape).to_numpy(object),
            "hovertemplate": hover,
            "showlegend": False,
        }
        figure.add_trace(trace, row=1, col=names.index(panel) + 1)
    figure.update_xaxes(title=sample.counter.capitalize(), matches="x")
    return figure.update_yaxes(title=wrapped_title(measure), col=1)


def dependence_figures(outcome: Outcome, alpha: float) -> list[go.Figure]:
    """Plot, by participant, each trial's test of neighbours and then the paper's lag and test."""
    trials = pd.DataFrame(outcome.rows["study_dependence"])
    people = {name: index for index, name in enumerate(trials["participant"].unique())}
    figures = {
        "ljung_box_near_p": new_figure(
            "Ljung-Box test, two nearest lags", "Participant", "p-value"
        ),
        "ljung_box_p": new_figure("Ljung-Box test, the paper's lags", "Participant", "p-value"),
        "largest_lag": new_figure("Largest significant lag", "Participant", "Lag"),
    }
    panels = list(trials.groupby(_panels(trials)))
    for column, figure in figures.items():
        is_p = column != "largest_lag"
        for index, (name, part) in enumerate(panels):
            shift = 0.7 * ((index + 0.5) / len(panels) - 0.5)
            labels = (part["participant"] + ", " + part["trial"]).map(escape)
            texts = part[column].map(p_text if is_p else "lag {:.0f}".format)
            figure.add_scatter(
                x=part["participant"].map(people).to_numpy(float) + shift,
                y=part[column].clip(lower=SMALLEST_P * is_p).to_numpy(float),
                mode="markers",
                marker={**_style(index), "size": 8},
                text=(labels + "<br>" + texts.map(escape)).tolist(),
                hovertemplate="%{text}<extra></extra>",
                name=escape(name),
                showlegend=bool(name),
            )
        if is_p:
            figure.add_scatter(
                x=[-0.5, len(people) - 0.5],
                y=[alpha, alpha],
                mode="lines",
                line={"color": theme.WARNING, "dash": "dash", "width": 1.2},
                name=f"p = {alpha:g}",
                hoverinfo="skip",
            )
            p_axis(figure.update_layout(showlegend=True), min(trials[column].min(), alpha))
    every = math.ceil(len(people) / 30)
    ticks = {
        "tickvals": list(people.values())[::every],
        "ticktext": list(map(escape, people))[::every],
    }
    return [
        each.update_xaxes(range=[-0.5, len(people) - 0.5], **ticks) for each in figures.values()
    ]


def correlation_matrix(
    outcomes: Mapping[str, Sequence[Outcome]], measures: Mapping[str, Measure], alpha: float
) -> go.Figure | None:
    """Show r for each measure and predictor; a star marks what its sentence calls clear."""
    table = pd.DataFrame(
        {**row, "measure": escape(measures[column].label)}
        for column, found in outcomes.items()
        for outcome in found
        for row in outcome.rows.get("correlations", ())
    )
    if table.empty:
        return None
    within = np.where(table["level"] == "within", "<br>within participants", "")
    table["x"] = table["predictor_label"].map(escape) + within
    table["text"] = table["r"].map("{:z.2f}".format) + np.where(table["p_finding"] < alpha, "*", "")
    rows, columns = table["measure"].unique(), table["x"].unique()
    cells = table.drop_duplicates(["measure", "x"]).pivot(index="measure", columns="x")
    figure = new_figure(
        "Correlation matrix (* clear after correcting for multiple tests)",
        height=130 + 26 * len(rows),
    )
    figure.add_heatmap(
        x=list(columns),
        y=list(rows),
        z=cells["r"].loc[rows, columns].to_numpy(float),
        text=cells["text"].loc[rows, columns].fillna("").to_numpy(object),
        texttemplate="%{text}",
        colorscale="PuOr_r",
        zmin=-1,
        zmax=1,
        xgap=2,
        ygap=2,
        colorbar={"title": {"text": "r"}, "thickness": 10},
        hovertemplate="%{y}<br>%{x}<br>r = %{text}<extra></extra>",
        hoverongaps=False,
    )
    return figure.update_yaxes(autorange="reversed", showgrid=False).update_xaxes(showline=False)


def report_figures(result: StatisticsResult) -> list[go.Figure]:
    """Return the correlation matrix, and the main tests of the first measure."""
    alpha, (column, outcomes) = result.settings.alpha, next(iter(result.outcomes.items()))
    figures: list[go.Figure | None] = []
    for outcome in outcomes:
        if "study_dependence" in outcome.rows:
            figures += dependence_figures(outcome, alpha)
        elif outcome.family in ("mixed", "groups"):
            figures.append(outcome_figure(outcome))
    shown = [figure for figure in figures if figure is not None]
    for figure in shown:
        figure.layout.title.text = (
            f"{escape(result.measures[column].label)}. {figure.layout.title.text}"
        )
    matrix = correlation_matrix(result.outcomes, result.measures, alpha)
    return shown if matrix is None else [*shown, matrix]
