"""Which figures a report shows."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from importlib.util import find_spec

from gaitdash.analyses.base import Result
from gaitdash.errors import GaitdashError
from gaitdash.export.report.charts import Charts
from gaitdash.export.report.contents import Contents, Entry
from gaitdash.export.report.markup import Content, Html, caption, section, tag
from gaitdash.pipeline import registry
from gaitdash.pipeline.outcome import attempt

MOST_CONDITIONS = 6
_CURVES = (
    "Thin lines are single strides or steps, thick lines and bands a side's mean ± standard "
    "deviation. Dotted upright lines mark foot-off."
)
_BRIEF_WITHOUT = {"stability"}
_ROOMY = {"statistics", "maturity"}


def figures(
    contents: Contents, charts: Charts, progress: Callable[[str, float], object]
) -> Html | None:
    """Show all figures of a single condition, the leading ones of several, and those across."""
    sets = sorted(contents.sets, key=lambda own: -len(own.entries))[:MOST_CONDITIONS]
    sets = [own for own in contents.sets if own in sets]
    brief = len(sets) > 1
    blocks: list[Content] = []
    for done, own in enumerate(sets):
        progress(f"Drawing {own.title}", done / (len(sets) + 1))
        if drawn := _of_trial(charts, own.typical, brief):
            blocks += [
                tag("h3", own.title, tag("span", f" {own.typical.label}", cls="small")),
                drawn,
            ]
    progress("Drawing the figures across trials", len(sets) / (len(sets) + 1))
    across = [
        _of_analysis(charts, name, "", result)
        for name, result in contents.across.items()
        if isinstance(result, Result)
    ]
    if any(across):
        blocks += [tag("h3", "Across trials") if sets and contents.analysed[1:] else None, across]
    return section("Figures", [caption(_which(contents, len(sets))), blocks] if blocks else None)


def _which(contents: Contents, shown: int) -> str:
    if contents.is_study:
        return (
            "These figures are of the whole study. A session's own report has its trials' curves."
        )
    if len(contents.analysed) == 1:
        return _CURVES
    text = "Each condition is shown by its trial of median speed"
    text += ", with the main figures of each analysis." if shown > 1 else "."
    if shown < len(contents.sets):
        text += f" Only {shown} of the {len(contents.sets)} conditions are drawn."
    return f"{text} {_CURVES}"


def _of_trial(charts: Charts, entry: Entry, brief: bool) -> list[Content]:
    run, gait = entry.session, entry.session.gait(entry.trial)
    drawn = [
        _of_analysis(charts, name, entry.label * brief, run.result(entry.trial, name), gait)
        for name in entry.digest.findings
        if not (brief and name in _BRIEF_WITHOUT)
    ]
    return [block for block in drawn if block]


def _of_analysis(charts: Charts, name: str, trial: str, *inputs: object) -> Content:
    """`trial` is named only where there are several, each with its leading row of figures."""
    module, title = f"gaitdash.figures.{name}", registry.analysis(name).title
    if not find_spec(module):
        return None
    made = attempt(f"Drawing {title}", partial(import_module(module).report_figures, *inputs))
    if isinstance(made, GaitdashError):
        return caption(str(made))
    rows = charts.rows(made, most=1 if trial else None, roomy=name in _ROOMY)
    title = "Ground reaction force" if name == "spatiotemporal" else title
    heading = tag("h4", title, tag("span", f" {trial}", cls="small") if trial else None)
    return [tag("div", heading, rows[0], cls="together"), rows[1:]] if rows else None
