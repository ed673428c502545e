"""What the Maturity page says about the selected strides."""

from collections.abc import Iterable

import pandas as pd
from dash import html

from gaitdash.analyses.maturity import MaturityResult
from gaitdash.analyses.maturity.legs import legs_of
from gaitdash.analyses.maturity.wording import leg_name
from gaitdash.analyses.people import session_of
from gaitdash.figures.keys import is_selected
from gaitdash.figures.maturity.features import stride_curves
from gaitdash.wording import capitalised
from layouts import parts
from layouts.maturity import legs
from layouts.maturity.source import shows_part
from layouts.parts.structure import Child
from layouts.view import CONDITION, View

DRIVERS, CURVES = "maturity-drivers", "maturity-curves"


def selected(result: MaturityResult, keys: Iterable[str] | None) -> pd.DataFrame:
    strides = result.strides
    return strides[is_selected(strides, keys, "", "")] if keys else strides.iloc[:0]


def conditions(view: View, result: MaturityResult) -> Child:
    """List one session's conditions, if it has several, each as a link."""
    table, strides = result.tables["maturity_pools"], result.strides
    if len(table) < 2 or strides["session_key"].nunique() > 1:
        return None
    trials = strides.groupby("pool")["trial"].first().to_dict()
    trials |= {own.name: own.typical for own in view.conditions}
    shown = strides["pool"][strides["trial"].isin(view.trials) & shows_part(view)]

    def link(name: str) -> Child:
        href = view.href(trial=trials[name], by=CONDITION, pattern=None, strides=None)
        is_open = view.condition is not None and name in set(shown)
        return html.B(capitalised(name)) if is_open else html.A(capitalised(name), href=href)

    every = legs_of(strides, result.comparisons)
    verdicts = {(leg.pool, leg.pattern, leg.side): legs.badge(leg.verdict) for leg in every}
    sides = sorted({leg.side for leg in every})
    rows = [
        [
            link(pool),
            pattern.capitalize(),
            str(n_trials),
            *(verdicts.get((pool, pattern, side), "") for side in sides),
        ]
        for pool, pattern, n_trials in table[["pool", "compared_with", "n_trials"]].to_numpy()
    ]
    header = ["Condition", "Against adult", "Trials", *(capitalised(leg_name(s)) for s in sides)]
    return parts.card("The session's conditions", parts.plain_table(header, rows))


def curves(view: View, chosen: pd.DataFrame) -> Child:
    """Show the selected stride; of several, the one furthest from the adults."""
    if chosen.empty:
        return None
    stride = chosen.sort_values("deviation", ascending=False).iloc[0]
    session_id, trial = int(session_of(stride["session_key"])), stride["trial"]
    title = f"{stride['participant']} / {stride['session']} / {trial}: {stride['side']} stride "
    figure = stride_curves(
        view.other(session_id, trial).gait,
        stride["side"],
        stride["stride"],
        f"{title}{stride['stride']}",
    )
    caption = "Where that leg has more strides in the trial, a grey band spans them."
    if len(chosen) > 1:
        caption = f"Of the {len(chosen):,} selected strides, this one deviates most. {caption}"
    href = view.href(page="overview", session=session_id, trial=trial)
    link = parts.link_button("Open its trial", href)
    return parts.chart_card(figure, caption=caption, actions=link, height=210)
