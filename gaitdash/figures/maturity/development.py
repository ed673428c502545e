"""Sessions' distance to adults, or their deviation, against age and side by side."""

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from gaitdash.analyses.maturity import MaturityResult
from gaitdash.analyses.maturity.placed_wording import age_window, like_study
from gaitdash.analyses.maturity.settings import PATTERNS
from gaitdash.analyses.maturity.tables import AGE, DEVIATION, DISTANCE, WALKING_AGE, session_table
from gaitdash.figures.bands import add_band
from gaitdash.figures.maturity.parts import STAR, THIS_VISIT, category_marker, session_names
from gaitdash.figures.theme import ACCENT, INK, MUTED, escape, hover_value, new_subplots
from gaitdash.recording.measures import Measure

_MOST_IN_LEGEND = 12


def measures(result: MaturityResult) -> list[Measure]:
    """Return those of distance and deviation that mean something here, the more telling first."""
    return [m for m in (DISTANCE, DEVIATION) if _sessions(result, m)[m.column].notna().any()]


def ages(result: MaturityResult) -> list[Measure]:
    """Return those of age and time since first steps that differ between the sessions drawn."""
    return [m for m in (AGE, WALKING_AGE) if _followed(result)[m.column].nunique() > 1]


def against_age(
    result: MaturityResult, y: Measure, x: Measure, marked: str | None = None
) -> go.Figure:
    """Join each participant's visits, with a star on the session whose key is `marked`.

    Beside children, the adults are a grey band.
    """
    sessions = _sessions(result, y)
    drawn = _followed(result).dropna(subset=[x.column, y.column]).sort_values(x.column)
    drawn = drawn.assign(name=session_names(drawn).map(escape))
    figure, patterns = _by_pattern(f"{y.label} against {x.label.lower()}", sessions, y)
    people = list(drawn["participant"].unique())
    hover = f"%{{text}}<br>{hover_value(x, 'x')}<br>{hover_value(y)}<extra></extra>"
    named = len(people) <= _MOST_IN_LEGEND
    ends = np.array([drawn[x.column].min(), drawn[x.column].max()])
    ends += np.ptp(ends) * np.array([-0.04, 0.04])
    for col, pattern in enumerate(patterns, 1):
        of_pattern = sessions[sessions["compared_with"] == pattern]
        adults = of_pattern.loc[of_pattern["adult"], y.column].dropna()
        if y is DEVIATION and pattern in result.comparisons:
            limit = result.comparisons[pattern].limit
            add_band(figure, ends, 0, limit, "Adult range" * (col == 1), row=1, col=col)
        elif len(adults):
            name = "Adults' sessions" * (col == 1)
            edge: dict[str, Any] = {"mode": "lines", "line": {"color": MUTED, "width": 1}}
            add_band(figure, ends, adults.min(), adults.max(), name, row=1, col=col, **edge)
        for participant, own in drawn[drawn["compared_with"] == pattern].groupby("participant"):
            look = category_marker(people.index(participant) if named else 0)
            name = escape(participant)
            figure.add_scatter(
                x=own[x.column],
                y=own[y.column],
                text=own["name"],
                mode="lines+markers" if len(own) > 1 else "markers",
                marker=look | {"size": 9},
                line={"color": look["color"]},
                cliponaxis=False,
                name=name,
                legendgroup=name,
                showlegend=named and all(trace.legendgroup != name for trace in figure.data),
                hovertemplate=hover,
                row=1,
                col=col,
            )
        now = drawn[(drawn["compared_with"] == pattern) & (drawn["session_key"] == marked)]
        _add_stars(figure, now[x.column], now[y.column], col)
    figure.update_xaxes(title=x.title)
    figure.update_yaxes(rangemode="tozero")
    figure.update_yaxes(title=y.title, col=1)
    legend = {"orientation": "v", "x": 1.01, "yref": "paper", "y": 1, "yanchor": "top"}
    return figure.update_layout(legend=legend)


def among_children(result: MaturityResult) -> go.Figure | None:
    """Draw sessions that are placed on a frozen study among its children, against age.

    There is no figure where their distance means little, or where the children have no ages.
    """
    if not result.frozen:
        return None
    study = result.frozen.study
    visits = study.visit_table().dropna(subset="distance")
    young = visits.dropna(subset=AGE.column).sort_values(AGE.column)
    placed = like_study(result.strides)
    placed = placed[placed["compared_with"].isin(set(study.ranked) & set(young["gait"]))]
    if placed.empty:
        return None
    sessions = session_table(placed, ())
    figure, patterns = _by_pattern("Among the frozen study's children", sessions, DISTANCE)
    ages = pd.concat([young[AGE.column], sessions[AGE.column]])
    ends = [max(0, 0.8 * ages.min() - 0.3), 1.08 * ages.max() + 0.3]
    for col, pattern in enumerate(patterns, 1):
        place: dict[str, Any] = {"row": 1, "col": col}
        adults = visits.loc[visits["adult"] & (visits["gait"] == pattern), "distance"]
        edge: dict[str, Any] = {"mode": "lines", "line": {"color": MUTED, "width": 1}}
        add_band(figure, ends, adults.min(), adults.max(), "Adults" * (col == 1), **place, **edge)
        paths = [
            point
            for _, own in young[young["gait"] == pattern].groupby("person")
            for point in (*own[[AGE.column, "distance"]].to_numpy(), (np.nan, np.nan))
        ]
        x, y = np.array(paths).T
        figure.add_scatter(
            x=x, y=y, mode="lines+markers", marker={"color": ACCENT, "size": 7, "opacity": 0.7},
            line={"color": ACCENT, "width": 1}, name="The study's children", showlegend=col == 1,
            hovertemplate=f"{hover_value(AGE, 'x')}<br>{hover_value(DISTANCE)}<extra></extra>",
            cliponaxis=False, **place,
        )  # fmt: skip
        own = sessions[sessions["compared_with"] == pattern]
        dated = own.dropna(subset=AGE.column)
        name = THIS_VISIT if sessions["session_key"].nunique() == 1 else "Placed visits"
        _add_stars(figure, dated[AGE.column], dated[DISTANCE.column], col, name)
        if len(own) == len(dated) == 1:
            low, high = age_window(dated[AGE.column].item())
            for age in (low, high):
                figure.add_vline(age, line={"dash": "dot", "color": MUTED}, **place)
        for distance in own[DISTANCE.column].drop(dated.index):
            line = {"dash": "dash", "color": INK}
            figure.add_hline(distance, line=line, annotation_text=f"{name}, no age", **place)
    figure.update_xaxes(title=AGE.title).update_yaxes(rangemode="tozero")
    return figure.update_yaxes(title=DISTANCE.title, col=1)


def by_session(result: MaturityResult, y: Measure) -> go.Figure:
    """Put the sessions in rank order where they have ranks, and else in order of name."""
    sessions = _sessions(result, y).dropna(subset=y.column)
    sessions = sessions.assign(name=session_names(sessions).map(escape))
    ranked = sessions["maturity_rank"].notna().all()
    title = f"{y.label} {'in rank order' if ranked else 'by session'}"
    figure, patterns = _by_pattern(title, sessions, y, shared=False)
    most = 0
    for col, pattern in enumerate(patterns, 1):
        own = sessions[sessions["compared_with"] == pattern]
        own = own.sort_values(y.column if ranked else "name")
        places, most = list(range(len(own))), max(most, len(own))
        figure.add_bar(
            x=own[y.column],
            y=places,
            orientation="h",
            marker_color=[MUTED if adult else ACCENT for adult in own["adult"]],
            hovertemplate=f"{hover_value(y, 'x')}<extra></extra>",
            showlegend=False,
            row=1,
            col=col,
        )
        if y is DEVIATION and pattern in result.comparisons:
            limit = result.comparisons[pattern].limit
            line = {"dash": "dash", "color": INK, "width": 1}
            figure.add_vline(limit, line=line, row=1, col=col)
        figure.update_yaxes(
            tickvals=places,
            ticktext=own["name"],
            autorange="reversed",
            showgrid=False,
            col=col,
        )
    axis = y.title + "; dashed: adult limit" * bool(figure.layout.shapes)
    return figure.update_xaxes(title=axis).update_layout(height=120 + 20 * most)


def _add_stars(
    figure: go.Figure, x: pd.Series, y: pd.Series, col: int, name: str = THIS_VISIT
) -> None:
    if len(x):
        first = all(trace.name != name for trace in figure.data)
        figure.add_scatter(
            x=x, y=y, mode="markers", marker=STAR, name=name, legendgroup=name,
            showlegend=first, cliponaxis=False, hovertemplate="%{y:.2f}", row=1, col=col,
        )  # fmt: skip


def _sessions(result: MaturityResult, y: Measure) -> pd.DataFrame:
    """Distance is shown only in the gait patterns that it can rank."""
    sessions = result.tables["maturity_sessions"]
    return sessions.dropna(subset="maturity_rank") if y is DISTANCE else sessions


def _followed(result: MaturityResult) -> pd.DataFrame:
    sessions = result.tables["maturity_sessions"]
    return sessions if sessions["adult"].all() else sessions[~sessions["adult"]]


def _by_pattern(
    title: str, sessions: pd.DataFrame, y: Measure, *, shared: bool = True
) -> tuple[go.Figure, list[str]]:
    known = set(sessions.dropna(subset=y.column)["compared_with"])
    patterns: list[str] = [pattern for pattern in PATTERNS if pattern in known]
    figure = new_subplots(
        title,
        cols=len(patterns),
        subplot_titles=[pattern.capitalize() for pattern in patterns],
        shared_yaxes=shared,
        horizontal_spacing=0.04 if shared else 0.22,
    )
    return figure, patterns
