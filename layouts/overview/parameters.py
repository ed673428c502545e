"""The table of spatiotemporal parameters, by side and condition."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from dash import html
from dash.development.base_component import Component

from gaitdash.analyses.norms.bands import TypicalRange
from gaitdash.analyses.norms.ranges import typical_ranges, why_few_ranges
from gaitdash.analyses.norms.walker import Walker
from gaitdash.analyses.spatiotemporal.measures import PER_STRIDE
from gaitdash.analyses.spatiotemporal.strides import symmetry_index_pct
from gaitdash.pipeline.conditions import ConditionRun
from gaitdash.recording.events import SIDES
from gaitdash.recording.measures import Measure
from gaitdash.stats.pooled import BOTH, Pooled, Strides
from gaitdash.wording import capitalised, counted, listed, uncapitalised
from layouts import parts
from layouts.parts.structure import Child, attributes
from layouts.view import CONDITION, View

_MEASURES = [measure for measure in PER_STRIDE if measure.column != "duty_factor"]
_FEWEST_FOR_SYMMETRY = 5
_SYMMETRY = "symmetry"
_TYPICAL = "typical"
_TITLES = {
    "left": "Left",
    "right": "Right",
    BOTH: "Mean",
    _TYPICAL: "Typical",
    _SYMMETRY: "Symmetry",
}


@dataclass(frozen=True)
class _Group:
    """The columns of one condition. Only the open one has typical ranges."""

    title: str
    trials: tuple[str, ...]
    strides: int
    means: Mapping[Measure, Mapping[str, Pooled]]
    is_open: bool
    typical: Mapping[Measure, TypicalRange]

    @property
    def columns(self) -> list[str]:
        counts = [
            max((by_side[side].n for by_side in self.means.values() if side in by_side), default=0)
            for side in SIDES
        ]
        symmetry = [_SYMMETRY] * (self.is_open and min(counts) >= _FEWEST_FOR_SYMMETRY)
        typical = [_TYPICAL] * bool(self.typical)
        return [*SIDES, *typical, *symmetry] if any(counts) else [BOTH, *typical]

    def cell(self, measure: Measure, column: str) -> Child:
        means, typical = self.means.get(measure, {}), self.typical.get(measure)
        if column == _SYMMETRY:
            return _symmetry(measure, means)
        if column == _TYPICAL and typical:
            return html.Span(typical.text(measure), title=capitalised(typical.source))
        if not (own := means.get(column)):
            return "–"
        text = parts.mean_and_sd(measure, own.value, own.sd)
        return _marked(text, measure, own.value, typical) if typical else text


def _marked(text: str, measure: Measure, value: float, typical: TypicalRange) -> Child:
    """Judge the numbers as they are shown, so that none is marked that equals its limit."""
    shown, low, high = (float(measure.number(v)) for v in (value, typical.low, typical.high))
    if low <= shown <= high:
        return text
    arrow, word = ("↓", "Below") if shown < low else ("↑", "Above")
    return html.B(f"{arrow} {text}", title=f"{word} the typical range")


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
    return parts.card(
        "Spatiotemporal parameters",
        scrolling,
        parts.caption(caption),
        parts.caption(_about_typical(view, groups)),
    )


def _about_typical(view: View, groups: Sequence[_Group]) -> str:
    labels: dict[str, list[str]] = {}
    for measure, own in (item for group in groups for item in group.typical.items()):
        labels.setdefault(own.source, []).append(uncapitalised(measure.label))
    sentences = [
        "Typical is the healthy mean ± 2 SD, and an arrow marks a mean outside it. On each measure "
        "about one healthy person in twenty has one."
    ] * bool(labels)
    for source, names in labels.items():
        which = "All" if len(labels) == 1 else capitalised(listed(names, 2))
        sentences.append(f"{which}: {source}.")
    if not view.run.settings["gait_model"].norms or not labels:
        sentences.append(why_few_ranges(Walker.of(view.passes)))
    return " ".join(sentences).strip()


def _group(view: View, title: str, run: ConditionRun) -> _Group:
    table = run.table("strides", ["spatiotemporal"])
    strides = Strides(table, with_intervals=False)
    means = {measure: strides.means(measure) for measure in _MEASURES if measure.column in table}
    count = int((~table["excluded"]).sum())
    is_open = view.trial in run.trials
    ranges = typical_ranges(run.gait, view.run.settings["gait_model"].norms) if is_open else {}
    typical = {m: ranges[m.column] for m, own in means.items() if own and m.column in ranges}
    return _Group(title, run.trials, count, means, is_open, typical)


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
