"""Each condition's findings and figures, and the figures across trials.

They come as blocks that no page break cuts, each heading in one with its first figures.
"""

from collections.abc import Callable, Sequence

from gaitdash.analyses.growth import GrowthResult
from gaitdash.export.report import findings, growth
from gaitdash.export.report.contents import Chapter, Contents
from gaitdash.export.report.figures import MODEL, OWN_TITLES, Figures
from gaitdash.export.report.markup import Content, Html, aside, caption, joined, tag
from gaitdash.export.report.remarks import Remark
from gaitdash.pipeline import registry

MOST_DRAWN = 24
"""Past so many conditions, the least usual ones have their findings without figures."""

_ROOMY = {"statistics", "maturity"}


def pages(
    contents: Contents,
    figures: Figures,
    warnings: Sequence[Remark],
    progress: Callable[[str, float], object],
) -> Html | None:
    blocks: list[Html] = []
    drawn = contents.main_chapters(MOST_DRAWN)
    for done, chapter in enumerate(contents.chapters):
        progress(f"Drawing {chapter.title}", done / (len(contents.chapters) + 1))
        heading: Content = tag("h2", chapter.title, aside(_about(contents, chapter)))
        if len(contents.chapters) == 1:
            own = _figures_only(chapter, figures)
        else:
            own = _with_findings(contents, chapter, figures if chapter in drawn else None, warnings)
        if chapter not in drawn:
            heading = [heading, caption(f"Only the {MOST_DRAWN} main conditions are drawn.")]
        blocks += _blocks(chapter.title, heading, own)
    progress("Drawing the figures across trials", 1 - 1 / (len(contents.chapters) + 1))
    for name, result in contents.results_across.items():
        most = MOST_DRAWN if len(drawn) < len(contents.chapters) else None
        rows: Sequence[Content]
        if isinstance(result, GrowthResult):
            rows = growth.blocks(contents, figures, result)
        else:
            rows = figures.charts.rows(figures.across(name)[:most], roomy=name in _ROOMY)
        title = registry.analysis(name).title
        lead = tag("p", findings.finding(contents, warnings, name, result.finding), cls="lead")
        blocks += _blocks(title, [tag("h2", title), [lead] * (len(contents.chapters) > 1)], rows)
    return tag("div", blocks, cls="blocks") if blocks else None


def _blocks(title: str, heading: Content, parts: Sequence[Content]) -> list[Html]:
    """A later block that opens a page says what it continues."""
    return [
        tag("div", tag("p", f"{title}, continued", cls="continued") if index else None, part)
        for index, part in enumerate(_under(heading, parts))
    ]


def _about(contents: Contents, chapter: Chapter) -> str:
    alone = len(chapter.entries) == 1 < len(contents.recorded)
    return f"{chapter.size} ({chapter.entries[0].label})" if alone else chapter.size


def _under(heading: Content, blocks: Sequence[Content]) -> list[Content]:
    return [[heading, blocks[0]], *blocks[1:]] if blocks else []


def _figures_only(chapter: Chapter, figures: Figures) -> list[Content]:
    """A single condition has its findings and its first figures on page one."""
    shown = figures.picture.figures if figures.picture else []
    blocks = []
    for name, title in figures.titles(chapter).items():
        rest = [f for f in figures.of(chapter, name) if not any(f is own for own in shown)]
        rows = _captioned(figures, chapter, name, figures.charts.rows(rest))
        blocks += _under(tag("h4", title), rows)
    return blocks


def _captioned(figures: Figures, chapter: Chapter, name: str, rows: list[Html]) -> list[Html]:
    """A figure that has a band always names its source."""
    text = figures.caption(chapter, name) if rows else ""
    return [*rows[:-1], joined([rows[-1], caption(text)])] if text else rows


def _with_findings(
    contents: Contents, chapter: Chapter, figures: Figures | None, warnings: Sequence[Remark]
) -> list[Content]:
    """A finding without figures shares the block of the next, or else of the last."""
    texts = {name: result.finding for name, result in chapter.results.items()}
    if figures and chapter in figures.on_sheets:
        del texts[MODEL]
    titles = figures.titles(chapter) if figures else {}
    blocks: list[Content] = []
    waiting: list[Content] = []
    for name in dict.fromkeys([*list(texts)[:1], *titles, *texts]):
        title = titles[name] if name in OWN_TITLES else registry.analysis(name).title
        text = (
            findings.finding(contents, warnings, name, texts[name], chapter)
            if name in texts
            else ""
        )
        rows = figures.charts.rows(figures.of(chapter, name)) if figures and name in titles else []
        rows = _captioned(figures, chapter, name, rows) if figures else rows
        if text or rows:
            waiting.append(tag("p", tag("b", f"{title}{'.' * bool(text)} "), text, cls="lead"))
        if rows:
            blocks += _under(waiting, rows)
            waiting = []
    return [*blocks[:-1], [*blocks[-1:], waiting]]
