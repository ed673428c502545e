"""The findings, each with the numbers of the warnings that bear on it."""

from collections.abc import Sequence

from gaitdash.analyses.base import Result
from gaitdash.analyses.statistics import StatisticsResult
from gaitdash.export.report.contents import Chapter, Contents
from gaitdash.export.report.markup import Content, tag, terms
from gaitdash.export.report.remarks import Remark
from gaitdash.pipeline import registry
from gaitdash.wording import counted, listed

_MOST_MARKED = 4


def finding(
    contents: Contents,
    warnings: Sequence[Remark],
    name: str,
    text: str,
    chapter: Chapter | None = None,
) -> Content:
    """Return an analysis's finding for a condition, or without one, for the whole report."""
    title = registry.analysis(name).title
    numbers = [
        number
        for number, own in enumerate(warnings, start=1)
        if title in own.topics
        and (chapter is None or not own.entries or not own.entries.isdisjoint(chapter.entries))
    ]
    mark = f"See warning{'s' * (len(numbers) > 1)} {listed(numbers, _MOST_MARKED)}."
    return [contents.names.written(text), [" ", tag("span", mark, cls="doubt")] * bool(numbers)]


def tests(contents: Contents, result: Result) -> Content:
    """List a study's tests of the first measure, under its name: their sentences only say "it"."""
    if not isinstance(result, StatisticsResult):
        return None
    say = contents.names.written
    column, outcomes = next(iter(result.outcomes.items()))
    rows = [
        (say(outcome.title), say(outcome.sentence))
        for outcome in outcomes
        if outcome.rows and outcome.family != "agreement"
    ]
    if more := len(result.outcomes) - 1:
        text = f"The tests of {counted(more, 'more measure')} are in the exported tables."
        rows.append(("Other measures", text))
    return [tag("h3", f"{result.measures[column].label}: tests"), terms(rows)] if rows else None
