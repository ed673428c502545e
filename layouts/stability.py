"""The Stability page."""

from functools import partial

import pandas as pd

from gaitdash.analyses.stability import StabilityResult, measures
from gaitdash.analyses.stability.pooling import with_series
from gaitdash.analyses.stability.trunk import diagnose
from gaitdash.errors import NotAvailable
from gaitdash.figures import stability as figures
from gaitdash.pipeline.cache import key_of
from gaitdash.pipeline.outcome import cached
from layouts import parts
from layouts.dependence import dependence_panel
from layouts.parts.structure import Child
from layouts.view import View

_TABS = {"charts": "Charts", "dependence": "Dependence", "table": "Table"}
_STATE_VIEWS = {"states": "State space", "choice": "Delay and dimension"}
_HEIGHT_PX = 320


def layout(view: View) -> Child:
    result: StabilityResult = view.result("stability")
    single, chooser = view, None
    if result.long_trials:
        single, chooser = parts.one_trial(view, result.long_trials, "Entropy and divergence of")
        result = with_series(result, single.trial, single.result("stability"))
    tabs = parts.option_segments(view, "tab", "Stability", _TABS, "charts")
    controls = [*([] if result.no_placement else [tabs]), *([chooser] if chooser else [])]
    return [
        parts.finding(result),
        parts.controls(controls) if controls else None,
        _tab(view, single, result),
        parts.method_panel("stability", result.settings),
    ]


def _tab(view: View, single: View, result: StabilityResult) -> Child:
    if result.no_placement:
        return _divergence(view, single, result)
    tab, rows = view.option("tab", "charts", _TABS), figures.step_rows(result, view.passes)
    recorded = [m for m in measures.PLACEMENT.values() if rows[m.column].notna().any()]
    if tab == "dependence":
        return dependence_panel(view, rows, recorded)
    if tab == "table":
        return parts.card("Steps", parts.stride_table(view.on_side(rows), recorded))
    return [_placement(view, result, view.on_side(rows)), _divergence(view, single, result)]


def _placement(view: View, result: StabilityResult, rows: pd.DataFrame) -> Child:
    from_above = result.tables["foot_placement"]["direction"].nunique() > 1
    return parts.columns(
        parts.chart_card(
            figures.foot_placement(result, rows),
            caption="Seen from above; the two axes differ in scale." if from_above else "",
            height=_HEIGHT_PX,
        ),
        parts.chart_card(
            figures.variability(view.on_side(result.tables["foot_placement"]), result.series_trial),
            caption="Over the steps of all the trials, so differences between trials count too."
            * view.pooled,
            height=_HEIGHT_PX,
        ),
        widths=(2, 3),
    )


def _divergence(view: View, single: View, result: StabilityResult) -> Child:
    """`single` is the view of the trial whose series the result has."""
    local = result.local
    if local is None:
        return None
    switch = parts.option_segments(view, "states", "View", _STATE_VIEWS, "states")
    if view.option("states", "states", _STATE_VIEWS) == "states":
        beside = parts.chart_card(
            figures.state_space(local, single.gait),
            "State space",
            caption=f"The first 2 of its {local.dimension} coordinates, a curve per stride.",
            actions=switch,
        )
    else:
        key = key_of("embedding diagnostics", view.run.key(single.trial, "stability"))
        view.wait_for(key in view.run.cache, "Testing delays and dimensions")
        work = partial(diagnose, local.trunk, local.delay, result.settings)
        try:
            found = cached(view.run.cache, key, "Testing the state space", work)
        except NotAvailable as reason:
            return parts.not_available(view, reason, "The choice of delay and dimension")
        beside = parts.chart_card(
            figures.embedding_diagnostics(local, found),
            caption="The settings can let these curves choose the delay and the dimension.",
            actions=switch,
        )
    curves = parts.chart_card(
        figures.divergence_curves(local, result.settings, result.series_trial),
        caption="The exponent is the slope of the straight line. Noise causes the early dips.",
    )
    return parts.columns(curves, beside, widths=(2, 3))
