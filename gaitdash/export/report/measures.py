"""The tables of measures by side and condition."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from itertools import groupby
from types import MappingProxyType

from gaitdash.analyses.compare import Row, measure_rows
from gaitdash.analyses.compare.measures import PROFILE, THEMES
from gaitdash.analyses.gait_model.scores import GDI, GPS
from gaitdash.analyses.norms.bands import TypicalRange
from gaitdash.analyses.norms.ranges import typical_ranges
from gaitdash.analyses.spatiotemporal.measures import CADENCE, SPEED, STRIDE_LENGTH
from gaitdash.errors import ReadError
from gaitdash.export.report.contents import Chapter, Contents
from gaitdash.export.report.markup import Content, Html, aside, caption, section, tag
from gaitdash.pipeline import registry
from gaitdash.recording.events import SIDES
from gaitdash.recording.measures import Measure
from gaitdash.stats.dependence import MIN_VALUES, precise
from gaitdash.stats.pooled import BOTH, MIN_TRIALS, Pooled, Strides

MOST_ON_PAGE_ONE = 6

_THEMES = {PROFILE: (GPS.column, GDI.column), **THEMES}
_IN_A_TABLE = 4
"""So many conditions leave room for a standard deviation or an interval in each cell."""
_OF_BOTH_LEGS = (SPEED, CADENCE, STRIDE_LENGTH)
_OF_EACH_LEG = (
    *("step_length_m", "step_width_m", "step_time_s"),
    *("stance_pct", "double_support_pct", "flight_pct"),
)


def spatiotemporal(contents: Contents) -> Content:
    """Return page one's table: mean ± SD by side, as on the pages."""
    chapters = contents.main_chapters(MOST_ON_PAGE_ONE)
    strides = [Strides(own.run.table("strides", ["spatiotemporal"])) for own in chapters]
    shown = (*_OF_BOTH_LEGS, *(registry.measures()[column] for column in _OF_EACH_LEG))
    every = (
        Row("", m, [own.means(m) if m.column in own.table else {} for own in strides])
        for m in shown
    )
    rows = [row for row in every if any(m.value for own in row.means for m in own.values())]
    if not rows:
        return None
    roomy = len(chapters) <= _IN_A_TABLE
    text = "mean ± SD" if roomy else "means"
    if len(chapters) < len(contents.chapters):
        text += (
            f" of the {len(chapters)} main conditions; Measures has all {len(contents.chapters)}"
        )
    cell = _with_sd if roomy else lambda measure, mean: measure.number(mean.value)
    typical = _typical(contents.by_usualness[0], rows) if roomy else {}
    ranges = {chapters.index(contents.by_usualness[0]): typical} if typical else {}
    if len(chapters) == 1:
        half = math.ceil(len(rows) / 2) if len(rows) > 3 else len(rows)
        halves = [
            _by_side(own, chapters, [0], cell, ranges) for own in (rows[:half], rows[half:]) if own
        ]
        body = tag("div", halves, cls="pair")
    else:
        body = _by_side(rows, chapters, range(len(chapters)), cell, ranges)
    sources = "; ".join(dict.fromkeys(own.source for own in typical.values()))
    said = contents.names.written(f"Typical is the healthy mean ± 2 SD: {sources}.")
    about = caption(said) if typical else None
    return [tag("h2", "Spatiotemporal parameters", aside(text)), body, about]


def _typical(chapter: Chapter, rows: Sequence[Row]) -> dict[Measure, TypicalRange]:
    """Where a lab's norms cannot be read, the gait model's reason says so."""
    with suppress(ReadError):
        found = typical_ranges(chapter.run.gait, chapter.run.session.settings["gait_model"].norms)
        return {
            row.measure: found[row.measure.column] for row in rows if row.measure.column in found
        }
    return {}


def measures(contents: Contents) -> Html | None:
    """Tabulate each condition's means by side, with their intervals."""
    chapters = contents.chapters
    tables = [[entry.digest.tables for entry in own.entries] for own in chapters]
    if not (rows := measure_rows(tables, registry.measures(), _THEMES)):
        return None
    every = range(len(chapters))
    size = math.ceil(len(every) / math.ceil(len(every) / _IN_A_TABLE))
    body = [_by_side(rows, chapters, every[i : i + size], _with_interval) for i in every[::size]]
    text = (
        "Means with their 95% intervals. Each trial of a condition counts alike, and from "
        f"{MIN_TRIALS} trials on the interval rests on the spread of their means. A single trial "
        f"needs {MIN_VALUES} strides of a leg. No interval covers marker placement, nor how gait "
        "varies from day to day."
    )
    return section("Measures", caption(text), body, cls="intervals")


def _with_sd(measure: Measure, mean: Pooled) -> Content:
    shows = math.isfinite(mean.sd) and float(measure.number(mean.sd)) > 0
    return [measure.number(mean.value), tag("small", f" ± {measure.number(mean.sd)}" * shows)]


def _with_interval(measure: Measure, mean: Pooled) -> Content:
    if not mean.half_width > 0:
        return measure.number(mean.value)
    low, high = map(precise(measure, mean).number, (mean.low, mean.high))
    return [measure.number(mean.value), " ", tag("small", f"{low} to {high}")]


def _by_side(
    rows: Sequence[Row],
    chapters: Sequence[Chapter],
    shown: Sequence[int],
    cell: Callable[[Measure, Pooled], Content],
    typical: Mapping[int, Mapping[Measure, TypicalRange]] = MappingProxyType({}),
) -> Html:
    """Rows without a theme are page one's. There, what both legs share has one cell."""
    sides: dict[int, list[str]] = {
        index: [s for s in SIDES if any(s in row.means[index] for row in rows)] or [BOTH]
        for index in shown
    }

    def cells(row: Row, index: int) -> list[Html]:
        shared = not row.theme and row.measure in _OF_BOTH_LEGS
        means = [row.means[index].get(side) for side in ([BOTH] if shared else sides[index])]
        span = len(sides[index]) // len(means)
        own = [tag("td", cell(row.measure, m) if m else "–", colspan=span) for m in means]
        if index in typical:
            usual = typical[index].get(row.measure)
            own.append(tag("td", tag("small", usual.text(row.measure) if usual else "–")))
        return own

    columns = {index: [*own, *["typical"] * (index in typical)] for index, own in sides.items()}
    titles = [
        tag("th", chapters[i].title, tag("small", f" {chapters[i].size}"), colspan=len(columns[i]))
        for i in shown
    ]
    names = [tag("th", "Mean" if s == BOTH else s.capitalize()) for i in shown for s in columns[i]]
    head = [tag("tr", tag("th"), titles)] * (len(chapters) > 1) + [tag("tr", tag("th"), names)]
    lines = []
    for theme, own in groupby(rows, lambda row: row.theme):
        if theme:
            lines.append(tag("tr", tag("th", theme, colspan=1 + len(names)), cls="theme"))
        lines += [
            tag("tr", tag("td", row.measure.title), [cells(row, i) for i in shown]) for row in own
        ]
    groups = [tag("colgroup", span=span) for span in (1, *(len(columns[i]) for i in shown))]
    cls = "by-side" + " crowded" * (len(shown) > 2)
    return tag("table", groups, tag("thead", head), tag("tbody", lines), cls=cls)
