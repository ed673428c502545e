"""The Synergies page."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from dash import html

from gaitdash.analyses.synergies import SynergyResult
from gaitdash.analyses.synergies.condition import pool
from gaitdash.analyses.synergies.finding import range_text
from gaitdash.analyses.synergies.legs import leg_name
from gaitdash.analyses.synergies.rank import RULE_NAMES
from gaitdash.analyses.synergies.settings import Rule
from gaitdash.analyses.synergies.tables import COA, FWHM, MAIN_FWHM, stride_measure
from gaitdash.analyses.synergies.wording import main_muscles
from gaitdash.errors import NotAvailable
from gaitdash.figures import synergies as figures
from gaitdash.figures.synergies.envelopes import comparable, envelopes_figure, envelopes_text
from gaitdash.figures.synergies.parts import Legs, most_synergies
from gaitdash.figures.theme import SIDE_NAMES
from gaitdash.pipeline.cache import key_of
from gaitdash.pipeline.outcome import cached
from gaitdash.recording.gait import STRIDE_KEYS
from gaitdash.recording.passes import Passes
from gaitdash.stats.pooled import BOTH
from gaitdash.wording import capitalised
from layouts import parts
from layouts.parts.controls import calls, select
from layouts.parts.structure import Child
from layouts.synergy_comparisons import dmc_panel, other_results, phase_panel
from layouts.synergy_signals import emg_trials, signals_panel
from layouts.view import CONDITION, View

FIT_GRAPH = "synergies-fit"

_TABS = {
    "synergies": "Synergies",
    "fit": "Number and fit",
    "envelopes": "Envelopes",
    "signals": "EMG signals",
    "phase": "Phase shift",
    "dmc": "Walk-DMC",
}
_RULES: tuple[Rule, ...] = ("linear_fit", "pca", "vaf")
_WIDTHS = {"all": "All bursts", "main": "Main burst"}


def layout(view: View) -> Child:
    try:
        result, chooser = _shown(view)
    except NotAvailable as error:
        if view.trial not in view.moving or "left_out" in error.needs or not emg_trials(view):
            raise
        problem = parts.not_available(view, error, "Synergy analysis", *_ways_on(view, error))
        return [problem, signals_panel(view, None)]
    legs = {side: leg for side, leg in result.legs.items() if side in view.sides}
    tab = view.option("tab", "synergies", _TABS)
    if tab == "signals":
        content = signals_panel(view, result)
    elif not legs:
        content = parts.empty_state(
            "No synergies on this side",
            f"Only the {leg_name(next(iter(result.legs)))} has them.",
            parts.link_button("Show both sides", view.href(side=None)),
            compact=True,
        )
    else:
        panels = {"synergies": _synergies, "fit": _fit, "envelopes": _envelopes}
        panel = (panels | {"phase": phase_panel, "dmc": dmc_panel})[tab]
        content = parts.guarded(
            view,
            lambda view: panel(view, result, legs),
            "This view" if tab in panels else _TABS[tab],
        )
    return [
        parts.finding(result),
        parts.controls(
            parts.option_segments(view, "tab", "View", _TABS, "synergies"),
            _number_select(result),
            None if tab == "signals" else chooser,
        ),
        content,
        parts.method_panel("synergies", result.settings),
    ]


def _shown(view: View) -> tuple[SynergyResult, Child]:
    """Where the settings keep a condition's trials apart, the user chooses among them."""
    result: SynergyResult = view.result("synergies")
    if result.settings.pooling != "off" or not isinstance(passes := view.passes, Passes):
        return result, None
    each = {trial: view.run.results(trial, ["synergies"])["synergies"] for trial in view.trials}
    able = [trial for trial, own in each.items() if isinstance(own, SynergyResult)]
    single, chooser = parts.one_trial(view, [result.trial, *able])
    own = [single.result("synergies") if trial == single.trial else None for trial in view.trials]
    return pool(passes, own, result.settings), chooser


def _ways_on(view: View, error: NotAvailable) -> list[Child]:
    """Offer the conditions that do have synergies, and the settings that may be in the way."""
    settings, others = view.run.settings["synergies"], other_results(view, view.trials)
    offers = [
        parts.link_button(
            f"Show the synergies of {own.label}", view.href(trial=own.typical, by=CONDITION)
        )
        for own in view.conditions
        if others.keys() & own.trials
    ]
    if "events" in error.needs and "settings" in error.needs and len(view.moving) > 1:
        if settings.pooling != "gait":
            offers.append(parts.action_button("Combine trials of any speed", "synergies.pool_all"))
    elif settings.n_synergies:
        choice = f"rule:{settings.rule}"
        offers.append(
            parts.action_button("Unfix the number", "synergies.set_number", choice=choice)
        )
    return [*offers]


def _number_select(result: SynergyResult) -> Child:
    settings = result.settings
    most = max(settings.n_synergies or 0, *(len(leg.curve) for leg in result.legs.values()))
    choices = {f"rule:{rule}": f"By {RULE_NAMES[rule]}" for rule in _RULES}
    choices |= {str(number): f"Fixed at {number}" for number in range(1, most + 1)}
    value = str(settings.n_synergies or f"rule:{settings.rule}")
    box = select(choices, value, name="choice", **calls("synergies.set_number", {}))
    return html.Label(["Number of synergies", box], className="labelled inline")


def _synergies(view: View, result: SynergyResult, legs: Legs) -> Child:
    main_peak = view.option("width", "all", _WIDTHS) == "main"
    matched = (
        " Similarity is the cosine between the two legs' weights; 1 is equal. The placement of "
        "the electrodes affects it too."
    ) * (len(legs) > 1)
    return [
        _chart(
            view,
            result,
            "structure",
            partial(figures.structure_figure, legs),
            caption="A synergy is a group of muscles that act together: the weights say which "
            "(with 95% intervals), and the waveform says when. Faint lines are single strides, "
            f"and the band is one SD.{matched}",
        ),
        parts.card("Timing of each synergy", _summary(view, result, legs)),
        parts.columns(
            _chart(
                view,
                result,
                f"width {main_peak}",
                partial(figures.width_figure, legs, main_peak),
                caption="Full width at half maximum: how long a synergy stays above half its peak.",
                actions=parts.option_segments(view, "width", "Width of", _WIDTHS, "all"),
            ),
            _chart(
                view,
                result,
                "centre",
                partial(figures.centre_figure, legs),
                caption="When in the gait cycle each synergy's activity is centred.",
            ),
        ),
        parts.card(
            "Strides" if view.pooled else "Strides of this trial",
            _strides(view, result, legs, main_peak),
        ),
    ]


def _stride_rows(view: View, result: SynergyResult) -> pd.DataFrame:
    """A condition's columns come from its own factorisation, not from each trial's."""
    if view.pooled:
        return view.passes.strides.join(result.tables["strides"].drop(columns=STRIDE_KEYS))
    return view.table("strides", "synergies")


def _summary(view: View, result: SynergyResult, legs: Legs) -> Child:
    def spread(mean: float, sd: float) -> str:
        return parts.mean_and_sd(FWHM, mean, sd) if np.isfinite(mean) else "EMG missing"

    table = result.tables["synergies"].sort_values(["synergy", "side"])
    rows, strides = [], _stride_rows(view, result)
    for row in table[table["side"].isin(legs)].itertuples():
        found = legs[row.side].synergies
        cells = [spread(row.coa_pct, row.coa_sd_pct), spread(row.fwhm_pct, row.fwhm_sd_pct)]
        if view.pooled:
            own = strides[strides["side"].isin(found.cycles.strides["side"])]
            measures = (stride_measure(measure, row.synergy) for measure in (COA, FWHM))
            cells = [parts.side_cells(own, measure, [BOTH])[0] for measure in measures]
        rows.append(
            [
                f"{row.synergy}, {row.side}" if row.side else str(row.synergy),
                capitalised(found.functions[row.synergy - 1]) or "No clear match",
                main_muscles(found.weights[:, row.synergy - 1], found.cycles.muscles),
                FWHM.number(row.peak_pct),
                *cells,
            ]
        )
    header = ["Synergy", "Usual function", "Main muscles", "Peak", COA.label, FWHM.label]
    mean = "mean of the trials' means" if view.pooled else "mean"
    return [
        parts.plain_table(header, rows),
        parts.caption(
            f"In % of the gait cycle; {mean} ± SD between strides. A function is named only where "
            "muscles and timing both match it. Healthy people often have a synergy that matches "
            "none."
        ),
    ]


def _strides(view: View, result: SynergyResult, legs: Legs, main_peak: bool) -> Child:
    table = view.on_side(_stride_rows(view, result))
    table = table[table["emg_flag"].notna()]
    flags = ["; ".join(filter(None, pair)) for pair in table[["flag", "emg_flag"]].to_numpy()]
    measures = [
        stride_measure(measure, k + 1)
        for k in range(most_synergies(legs))
        for measure in (MAIN_FWHM if main_peak else FWHM, COA)
    ]
    return parts.stride_table(
        table.assign(flag=flags),
        [replace(m, label=re.sub(r"(?<=\d) .*,", "", m.label), unit="%") for m in measures],
    )


def _fit(view: View, result: SynergyResult, legs: Legs) -> Child:
    choices = [
        [
            SIDE_NAMES[side],
            *(str(leg.choices[rule]) for rule in _RULES),
            str(leg.synergies.number),
            capitalised(range_text(leg)) or "Not resampled",
        ]
        for side, leg in legs.items()
    ]
    header = ["Leg", "Best linear fit", "Principal components", "VAF threshold", "In use"]
    header.append("On resampling")
    return [
        parts.chart_card(
            figures.fit_figure(legs, result.settings),
            caption="Click a number to use it for both legs and every trial of this session. The "
            "grey band is the number in use.",
            id=FIT_GRAPH,
        ),
        parts.card(
            "What each rule chooses",
            parts.plain_table(header, choices),
            parts.caption(
                "Resampling applies the rule in use to halves of the strides. Another rule, filter "
                "or muscle list can give a number outside that range. Principal components work on "
                "centred data, and can count one too few."
            ),
        ),
        *(
            _chart(
                view,
                result,
                f"reconstruction {side}",
                partial(figures.reconstruction_figure, leg.synergies),
                caption="VAF is the share of a muscle's activity that the synergies account for.",
            )
            for side, leg in legs.items()
        ),
    ]


def _envelopes(view: View, result: SynergyResult, _legs: Legs) -> Child:
    bands = comparable(result, view.passes, view.shown.bands)
    figure = envelopes_figure(result, view.passes, bands, view.sides)
    return parts.chart_card(figure, caption=envelopes_text(bands))


def _chart(
    view: View, result: SynergyResult, name: str, draw: Callable[[], go.Figure], **card: Any
) -> Child:
    """Keep a drawn chart with its result: Plotly is slow to build a grid of many subplots."""

    def drawn() -> tuple[str, Child]:
        figure = draw()
        return figure.layout.title.text, parts.graph(figure)

    key = key_of("synergy chart", name, view.shown.key("synergies"), result.pool, view.sides)
    title, graph = cached(view.workspace.cache, key, "Drawing a chart", drawn)
    return parts.chart_card(graph, title, **card)
