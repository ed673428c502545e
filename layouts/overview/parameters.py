"""The table of spatiotemporal parameters, by side and condition."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from dash import html
from dash.development.base_component import Component

from gaitdash.analyses.spatiotemporal.measures import PER_STRIDE
from gaitdash.analyses.spatiotemporal.strides import symmetry_index_pct
from gaitdash.pipeline.conditions import ConditionRun
from gaitdash.recording.events import SIDES
from gaitdash.recording.measures import Measure
from gaitdash.stats.pooled import BOTH, Pooled, Strides
from gaitdash.wording import counted
from layouts import parts
from layouts.parts.structure import Child, attributes
from layouts.view import CONDITION, View

_MEASURES = [measure for measure in PER_STRIDE if measure.column != "duty_factor"]
_FEWEST_FOR_SYMMETRY = 5
_SYMMETRY = "symmetry"
_TITLES = {"left": "Left", "right": "Right", BOTH: "Mean", _SYMMETRY: "Symmetry"}


@dataclass(frozen=True)
class _Group:
    """The columns of one condition."""

    title: str
    trials: tuple[str, ...]
    strides: int
    means: Mapping[Measure, Mapping[str, Pooled]]
    is_open: bool

    @property
    def columns(self) -> list[str]:
        counts = [
            max((by_side[side].n for by_side in self.means.values() if side in by_side), default=0)
            for side in SIDES
        ]
        symmetry = [_SYMMETRY] * (self.is_open and min(counts) >= _FEWEST_FOR_SYMMETRY)
        return [*SIDES, *symmetry] if any(counts) else [BOTH]

    def cell(self, measure: Measure, column: str) -> str:
        means = self.means.get(measure, {})
        if column == _SYMMETRY:
            return _symmetry(measure, means)
        return parts.mean_and_sd(measure, own.value, own.sd) if (own := means.get(column)) else "–"


def runs(view: View) -> dict[str, ConditionRun]:
    """Return what the table has columns for: every condition, or else the open trial."""
    if not view.condition:
        return {view.trial: view.shown}
    return {own.title: ConditionRun(view.run, own.trials) for own in view.conditions}


def card(view: View) -> Component | None:
    groups = [_group(view, title, run) for title, run in runs(view).items()]
    columns = [(group, column) for group in groups for column in group.columns]
    shown = [
        measure
        for measure in _MEASURES
        if any(mean.value for group in groups for mean in group.means.get(measure, {}).values())
    ]
    if not shown:
        return None
    several = len(groups) > 1

    def marks(group: _Group, column: str) -> str:
        return (
            " ".join(["open"] * group.is_open + ["first"] * (column == group.columns[0])) * several
        )

    names = [html.Th(_TITLES[c], scope="col", className=marks(g, c)) for g, c in columns]
    head = [html.Tr([html.Th("Measure", scope="col"), *names])]
    if several:
        head.insert(0, html.Tr([html.Td(), *(_heading(view, group) for group in groups)]))
    rows = [
        html.Tr(
            [
                html.Td(measure.title, title=measure.description),
                *(html.Td(g.cell(measure, c), className=marks(g, c)) for g, c in columns),
            ]
        )
        for measure in shown
    ]
    table = html.Table([html.Thead(head), html.Tbody(rows)], className="plain-table")
    caption = "Mean ± standard deviation over strides."
    if any(len(group.trials) > 1 for group in groups):
        caption += " Each trial counts alike in a mean."
    if any(column == _SYMMETRY for _, column in columns):
        caption += " Symmetry is the difference between the sides, over their mean."
    scrolling = html.Div(table, className="table-scroll by-side", tabIndex=0)
    return parts.card("Spatiotemporal parameters", scrolling, parts.caption(caption))


def _group(view: View, title: str, run: ConditionRun) -> _Group:
    table = run.table("strides", ["spatiotemporal"])
    strides = Strides(table, with_intervals=False)
    means = {measure: strides.means(measure) for measure in _MEASURES if measure.column in table}
    count = int((~table["excluded"]).sum())
    return _Group(title, run.trials, count, means, view.trial in run.trials)


def _heading(view: View, group: _Group) -> Child:
    condition = next(own for own in view.conditions if own.trials == group.trials)
    link = html.A(
        group.title,
        href=view.href(trial=condition.typical, by=CONDITION),
        **attributes(aria_current="true" if group.is_open else None),
    )
    size = f"{counted(len(group.trials), 'trial')}, {counted(group.strides, 'stride')}"
    return html.Th(
        [link, parts.caption(size)],
        colSpan=len(group.columns),
        scope="colgroup",
        className="first open" if group.is_open else "first",
    )


def _symmetry(measure: Measure, means: Mapping[str, Pooled]) -> str:
    """Step width has no index: the two sides measure the same gap."""
    left, right = (means[side].value if side in means else 0.0 for side in SIDES)
    if min(left, right) <= 0 or measure.column == "step_width_m":
        return "–"
    index_pct = float(symmetry_index_pct(np.array(left), np.array(right)))
    if abs(index_pct) < 0.05:
        return "Equal"
    return f"{'Left' if index_pct > 0 else 'Right'} {abs(index_pct):.1f}% more"
