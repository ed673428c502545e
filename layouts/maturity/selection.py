"""What the Maturity page says about the selected strides."""

from collections.abc import Iterable

import pandas as pd
from dash import html

from gaitdash.analyses.features import FEATURES
from gaitdash.analyses.maturity import MaturityResult
from gaitdash.analyses.maturity.comparison import COMMON_Z
from gaitdash.analyses.maturity.tables import DEVIATION, DISTANCE
from gaitdash.analyses.people import session_of
from gaitdash.figures.keys import is_selected
from gaitdash.figures.maturity.features import SHOWN_DRIVERS, stride_curves
from gaitdash.wording import capitalised, counted
from layouts import parts
from layouts.maturity.source import shows_part
from layouts.parts.structure import Child, flat
from layouts.view import CONDITION, View

DRIVERS, CURVES = "maturity-drivers", "maturity-curves"


def selected(result: MaturityResult, keys: Iterable[str] | None) -> pd.DataFrame:
    strides = result.strides
    return strides[is_selected(strides, keys, "", "")] if keys else strides.iloc[:0]


def drivers(view: View, result: MaturityResult, chosen: pd.DataFrame) -> list[Child]:
    """With nothing selected, describe the open trial's condition, or a study's non-adults."""
    strides, whose, where, hint = chosen, "selected stride", "", ""
    if chosen.empty:
        strides, whose = result.strides, "stride"
        hint = "Click or lasso strides on the map to see their own."
        if strides["session_key"].nunique() == 1:
            of_trial = strides.loc[strides["trial"] == view.option("trial"), "pool"]
            strides = strides[
                strides["pool"].isin(of_trial if len(of_trial) else strides["pool"].iloc[:1])
            ]
            if len(strides) < len(result.strides):
                where = f" ({strides['pool'].iloc[0]})"
        elif not strides["adult"].all():
            strides, whose = strides[~strides["adult"]], "non-adult stride"
    groups = list(strides.dropna(subset="deviation").groupby("compared_with"))[::-1]
    content: list[Child] = []
    for pattern, own in groups:
        table = result.comparisons[str(pattern)].drivers(own.index)
        rows = [
            [f.title, f.number(value), parts.mean_and_sd(f, mean, sd), f"{z:+.1f}"]
            for name, value, mean, sd, z, _ in table.head(SHOWN_DRIVERS // len(groups)).to_numpy()
            for f in [FEATURES[name]]
        ]
        ranked = result.study and pattern in result.study.ranked
        summary = (
            f"{counted(len(own), whose)}{where} against adult {pattern}: deviation "
            f"{DEVIATION.text(own[DEVIATION.column].mean())}"
            + (f", distance {DISTANCE.text(own[DISTANCE.column].mean())}" if ranked else "")
            + f"; {_within(own)}."
        )
        header = ["Feature", "Mean", "Adults ± SD", "SDs away"]
        content += [parts.caption(summary), parts.plain_table(header, rows)]
    nothing = parts.caption("These strides could not be compared with adults: see the notes.")
    usual = (
        f"A healthy person's furthest feature is up to about {COMMON_Z} SD away in the adults' own "
        "lab, and often further in another. "
    )
    return flat([content or nothing, parts.caption(usual * bool(content) + hint)])


def _within(strides: pd.DataFrame) -> str:
    flags = strides.loc[strides["speed_covered"].astype(bool), "within_adult_range"]
    if flags.empty:
        return "no verdict at this speed"
    if len(flags) < len(strides):
        return f"{flags.sum():,} of the {len(flags):,} at the adults' speeds within the range"
    if len(flags) == 1:
        return f"{'within' if flags.all() else 'outside'} the range"
    return f"{flags.sum():,} within the range"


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

    rows = [
        [
            link(pool["pool"]),
            pool["compared_with"].capitalize(),
            str(pool["n_trials"]),
            f"{pool['n_within']} of {pool['n_strides']}"
            if pool["speed_covered"]
            else "No verdict at this speed",
            *(DEVIATION.number(pool[column]) for column in ("deviation", "adult_limit")),
        ]
        for pool in table.to_dict("records")
    ]
    header = ["Condition", "Against adult", "Trials", "Strides within the range"]
    return parts.card(
        "The session's conditions",
        parts.plain_table([*header, DEVIATION.title, "Limit (SD)"], rows),
    )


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
