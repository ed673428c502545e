"""The gait model: a printed page for each grid, and what the model rests on."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from gaitdash.analyses.gait_model import GaitModelResult
from gaitdash.export.report import findings
from gaitdash.export.report.contents import Chapter, Contents
from gaitdash.export.report.figures import MODEL, Figures
from gaitdash.export.report.markup import Content, Html, aside, caption, table, tag
from gaitdash.export.report.remarks import Remark
from gaitdash.figures.curve_grid import MOST_PRINTED
from gaitdash.figures.gait_model import captions
from gaitdash.figures.gait_model.conventions import ANGLE_GRID, KINETICS_GRID, Grid
from gaitdash.figures.gait_model.grids import model_figure
from gaitdash.figures.gait_model.profile import profile_figure, profile_text


def sheets(contents: Contents, figures: Figures, warnings: Sequence[Remark]) -> Iterator[Html]:
    """Yield each main condition's page of angles, and its page of kinetics if it has moments."""
    for chapter in figures.on_sheets:
        result = _result(chapter)
        lead = findings.finding(contents, warnings, MODEL, result.finding, chapter)
        kinetics = captions.kinetics_text(result, chapter.run.gait)
        scores = profile_text(result.profile, result.bands.name)
        inputs = _inputs(result, figures.charts.say)
        has_moments = captions.has_moments(result)
        yield _sheet(
            chapter,
            "Gait model: angles",
            tag("p", lead, cls="lead"),
            _grid(figures, chapter, ANGLE_GRID),
            figures.charts.rows([profile_figure(result.profile)]),
            caption(figures.charts.say(scores)) if scores else None,
            None if has_moments else [caption(figures.charts.say(kinetics)), inputs],
        )
        if has_moments:
            grid = _grid(figures, chapter, KINETICS_GRID, captions.INTERNAL, kinetics)
            yield _sheet(chapter, "Gait model: kinetics", grid, inputs)


def _result(chapter: Chapter) -> GaitModelResult:
    result = chapter.results[MODEL]
    assert isinstance(result, GaitModelResult)
    return result


def _sheet(chapter: Chapter, title: str, *content: Content) -> Html:
    heading = tag("h2", title, aside(f"{chapter.title}: {chapter.size}"))
    return tag("section", heading, content, cls="sheet")


def _grid(figures: Figures, chapter: Chapter, grid: Grid, *more: str) -> Content:
    result, gait = _result(chapter), chapter.run.gait
    draw = partial(model_figure, grid, result, gait, most=MOST_PRINTED)
    text = " ".join((captions.STRIDES, captions.curves_text(result, gait, grid.names), *more))
    rows = figures.charts.rows(figures.attempt(MODEL, lambda: [draw()], chapter))
    return [rows, caption(figures.charts.say(text))]


def _inputs(result: GaitModelResult, say: Callable[[str], str]) -> Content:
    rows = [
        [own.label, [say(own.text), tag("small", f" ({say(own.source)})" * bool(own.source))]]
        for own in result.curves.inputs
    ]
    half = math.ceil(len(rows) / 2)
    halves = [table(["Input", "Value (source)"], own) for own in (rows[:half], rows[half:])]
    return [tag("h3", "What the model rests on"), tag("div", halves, cls="pair")] * bool(rows)
