"""Figures of muscle synergies across people, and of walk-DMC."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from gaitdash.analyses.group_synergies import WALK_DMC, GroupSynergies, WalkDmc
from gaitdash.analyses.group_synergies.dmc import expected_range
from gaitdash.figures.linked import legend_entry
from gaitdash.figures.synergies.parts import (
    CYCLE_AXIS,
    CYCLE_TITLE,
    cycle_pct,
    muscle_text,
)
from gaitdash.figures.theme import (
    BAND,
    CATEGORY_COLOURS,
    CATEGORY_DASHES,
    CATEGORY_SYMBOLS,
    MUTED,
    SIDE_NAMES,
    escape,
    new_figure,
    new_subplots,
    side_marker,
    translucent,
)

_WHO = ["participant", "session", "pool", "side"]
_BAND_ENTRY = {"name": "Expected of a control", "showlegend": True}


def report_figures(result: GroupSynergies) -> list[go.Figure]:
    figures = [group_figure(result)]
    if "walk_dmc" in result.tables:
        figures.append(study_dmc_figure(result.tables["walk_dmc"]))
    return figures


def group_figure(result: GroupSynergies) -> go.Figure:
    """Return a column per synergy: every leg's weights and waveform, and each series' mean."""
    number, muscles = result.template.shape[1], [muscle_text(name) for name in result.muscles]
    series = _series(result.legs)
    names = list(dict.fromkeys(series))
    bars_px = len(muscles) * (14 + 6 * len(names))
    figure = new_subplots(
        "Weights and waveforms of every leg",
        2,
        number,
        row_heights=[bars_px, 170],
        shared_yaxes=True,
        horizontal_spacing=0.035,
        vertical_spacing=60 / (bars_px + 230),
        subplot_titles=[
            f"<b>{title}</b>".replace(" (", "<br>(" if number > 4 else " (")
            for title in result.titles
        ],
    )
    along = cycle_pct(result.waveforms.shape[2])
    thickness = 0.8 / len(names)
    for index, name in enumerate(names):
        chosen = np.array(series) == name
        colour = CATEGORY_COLOURS[index % len(CATEGORY_COLOURS)]
        places = np.arange(len(muscles)) + (index + 0.5) * thickness - 0.4
        who = [escape(" ".join(row)) for row in result.legs.loc[chosen, _WHO].to_numpy()]
        for k in range(number):
            weights, waveforms = result.weights[chosen, :, k], result.waveforms[chosen, k]
            quiet = {"legendgroup": name, "showlegend": False, "col": k + 1}
            figure.add_bar(
                x=weights.mean(axis=0),
                y=places,
                width=thickness,
                orientation="h",
                marker_color=translucent(colour, 0.4),
                hovertext=muscles,
                hovertemplate=f"{name}, %{{hovertext}}<br>Mean weight: %{{x:.2f}}<extra></extra>",
                row=1,
                **quiet,
            )
            figure.add_scatter(
                x=weights.ravel(),
                y=np.tile(places, len(weights)),
                mode="markers",
                marker={"color": colour, "size": 4, "symbol": CATEGORY_SYMBOLS[index % 8]},
                text=[f"{leg}<br>{muscle}" for leg in who for muscle in muscles],
                hovertemplate="%{text}: %{x:.2f}<extra></extra>",
                row=1,
                **quiet,
            )
            figure.add_scatter(
                x=np.tile(np.append(along[::2], np.nan), len(waveforms)),
                y=np.pad(waveforms[:, ::2], ((0, 0), (0, 1)), constant_values=np.nan).ravel(),
                mode="lines",
                line={"color": translucent(colour, 0.25), "width": 1},
                hoverinfo="skip",
                row=2,
                **quiet,
            )
            figure.add_scatter(
                x=along,
                y=np.nanmean(waveforms, axis=0),
                line={"color": colour, "width": 2.4, "dash": CATEGORY_DASHES[index % 6]},
                hovertemplate=f"{name}, mean of {len(waveforms)}<br>%{{y:.2f}}<extra></extra>",
                row=2,
                col=k + 1,
                **legend_entry(figure, name),
            )
    figure.update_xaxes(range=[0, 1], tickvals=[0, 0.5, 1], title_text="Weight", row=1)
    figure.update_xaxes(**CYCLE_AXIS, title_text=CYCLE_TITLE, row=2)
    figure.update_yaxes(
        tickvals=list(range(len(muscles))),
        ticktext=muscles,
        range=[len(muscles) - 0.5, -0.5],
        showgrid=False,
        row=1,
    )
    figure.update_yaxes(title_text="Activation<br>(relative)", row=2, col=1)
    figure.update_yaxes(range=[0, 1.05 * np.nanmax(result.waveforms)], row=2)
    return figure.update_layout(height=bars_px + 380, barmode="overlay", margin_b=80)


def dmc_figure(scores: WalkDmc) -> go.Figure:
    """Return a few legs' walk-DMC, each on a row with the control legs behind it."""
    figure = new_figure("Walk-DMC", f"{WALK_DMC.label} (controls: mean 100, SD 10)")
    sides, pools = scores.table["side"].tolist(), scores.table["pool"]
    names = [SIDE_NAMES[side] for side in sides]
    if pools.nunique() > 1:
        names = [f"{name}, {escape(pool)}" for name, pool in zip(names, pools, strict=True)]
    for row, (side, controls) in enumerate(zip(sides, scores.control_scores, strict=True)):
        figure.add_scatter(
            x=controls.to_numpy(),
            y=row + np.linspace(-0.2, 0.2, len(controls)),
            mode="markers",
            marker={"color": MUTED, "size": 6, "symbol": "x-thin-open"},
            hovertemplate="A control's leg: %{x:.0f}<extra></extra>",
            **legend_entry(figure, "Control legs"),
        )
        figure.add_scatter(
            x=[scores.table["walk_dmc"].iloc[row]],
            y=[row],
            mode="markers",
            marker=side_marker(side, size=14),
            hovertemplate="Walk-DMC: %{x:.0f}<extra></extra>",
            **legend_entry(figure, SIDE_NAMES[side]),
        )
    low, high = expected_range(scores.table)
    figure.add_vrect(low, high, fillcolor=BAND, line_width=0, layer="below", **_BAND_ENTRY)
    figure.update_xaxes(autorangeoptions_include=[low - 10, high + 10])
    return figure.update_yaxes(
        tickvals=list(range(len(sides))),
        ticktext=names,
        range=[len(sides) - 0.5, -0.5],
        showgrid=False,
    )


def study_dmc_figure(table: pd.DataFrame) -> go.Figure:
    """Return every leg's walk-DMC by session."""
    figure = new_figure("Walk-DMC (dynamic motor control)", "Participant", WALK_DMC, height=360)
    several = table.groupby("participant")["session"].transform("nunique") > 1
    names = table["participant"].mask(several, table["participant"] + " / " + table["session"])
    table = table.assign(name=names.map(escape)).sort_values(
        ["group", "participant"], kind="stable"
    )
    for side, rows in table.groupby("side"):
        figure.add_scatter(
            x=rows["name"],
            y=rows["walk_dmc"],
            mode="markers",
            marker=side_marker(str(side), size=9),
            name=SIDE_NAMES[str(side)],
            text=[escape(" ".join(row)) for row in rows[["group", *_WHO]].to_numpy()],
            hovertemplate="%{text}<br>Walk-DMC: %{y:.0f}<extra></extra>",
        )
    figure.add_hrect(
        *expected_range(table), fillcolor=BAND, line_width=0, layer="below", **_BAND_ENTRY
    )
    order = list(dict.fromkeys(table["name"]))
    return figure.update_xaxes(type="category", categoryarray=order)


def _series(legs: pd.DataFrame) -> list[str]:
    """Name each leg's series by those of group and condition that vary."""
    varying = [column for column in ("group", "condition") if legs[column].nunique() > 1]
    names = [", ".join(filter(None, row)) for row in legs[varying].to_numpy()]
    return [escape(name or ("Other" if varying else "All legs")) for name in names]
