"""Page one: the summary, which can be filed alone."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

import gaitdash
from gaitdash.analyses.spatiotemporal.analysis import compare_sides
from gaitdash.export.report import findings, measures, values
from gaitdash.export.report.codes import Names
from gaitdash.export.report.contents import Chapter, Contents
from gaitdash.export.report.dates import visit_days
from gaitdash.export.report.figures import Figures
from gaitdash.export.report.markup import Content, Html, aside, caption, section, tag, terms
from gaitdash.export.report.remarks import Remark
from gaitdash.pipeline import registry
from gaitdash.wording import counted, listed

NOT_A_DEVICE = (
    "gaitdash is research software and not a medical device. This report describes "
    "measurements; it makes no diagnosis."
)

_MOST_STANDING_OUT = 6
_MOST_WARNINGS = 3
_MOST_NAMED = 6


def summary(contents: Contents, figures: Figures, warnings: Sequence[Remark], notes: str) -> Html:
    """The notes come last, so that long ones push nothing else off the page."""
    written = contents.names.typed(notes.strip())
    whose = "Notes" if contents.is_study else "Clinician's notes"
    nothing = "No trial could be analysed. The reasons are below."
    return tag(
        "div",
        _head(contents),
        None if contents.analysed else tag("p", nothing, cls="warning"),
        _stands_out(contents),
        measures.spatiotemporal(contents),
        _picture(contents, figures),
        _headlines(contents, warnings),
        _cautions(contents, warnings),
        section(whose, tag("p", written, cls="typed") if written else None, cls="notes"),
        cls="summary alone" if figures.picture else "summary",
    )


def masthead(
    title: str, subject: str, facts: Sequence[Content], names: Names, *warnings: str
) -> Html:
    # A report is often written on the day of the visit, so with codes it has no date at all.
    when = "with codes for names" if names.coded else f"on {date.today():%Y-%m-%d}"
    return tag(
        "header",
        tag("p", title, aside(f"written {when} by gaitdash {gaitdash.__version__}")),
        tag("h1", subject),
        tag("p", [tag("span", fact, " ") for fact in facts], cls="facts"),
        tag("p", NOT_A_DEVICE, cls="small"),
        [tag("p", text, cls="warning grave") for text in warnings if text],
    )


def footer(simulated: bool) -> str:
    label = "Simulated data. " * simulated
    return f"{label}gaitdash {gaitdash.__version__}: research software, not a medical device"


def _head(contents: Contents) -> Html:
    simulated = [entry for entry in contents.entries if entry.digest.simulated]
    real = any(not entry.digest.simulated for entry in contents.analysed)
    which = f" in {contents.listed(simulated)}" * real
    label = f"Simulated data{which}: these are not measurements of a person." * bool(simulated)
    facts, warnings = _facts(contents), (label, *_about_people(contents))
    return masthead("Gait report", contents.subject, facts, contents.names, *warnings)


def _facts(contents: Contents) -> list[Content]:
    known = [] if contents.is_study else values.body_facts(contents)
    days = sorted({day for session in contents.run.sessions for day in visit_days(session.spec)})
    if days and not (contents.is_study or contents.names.coded):
        known.insert(0, ("Visit date" + "s" * (len(days) > 1), listed(days, _MOST_NAMED)))
    analysed = f"{counted(len(contents.analysed), 'trial')} analysed"
    if len(contents.chapters) > 1:
        analysed += f" in {len(contents.chapters)} conditions"
    return [*([f"{label} ", tag("b", value)] for label, value in known), analysed]


def _about_people(contents: Contents) -> list[str]:
    notes = (note for run in contents.run.sessions for note in run.people.notes)
    return list(dict.fromkeys(contents.names.written(note.text) for note in notes))


def _stands_out(contents: Contents) -> Html | None:
    """Say what stands out, and then what the comparison of the sides shows elsewhere."""
    marked: list[Content] = []
    ordinary: dict[str, list[Chapter]] = defaultdict(list)
    for chapter in contents.by_usualness:
        texts = [text for result in chapter.results.values() for text in result.stands_out]
        marked += [_of(contents, [chapter], text) for text in texts]
    if growth := contents.results_across.get("growth"):
        marked += map(contents.names.written, growth.stands_out)
    for chapter in contents.chapters:
        if sentence := _unmarked_sides(chapter):
            ordinary[sentence].append(chapter)
    if more := len(marked[_MOST_STANDING_OUT:]):
        marked[_MOST_STANDING_OUT:] = [f"{more} more are with their conditions' findings."]
    lines = [tag("li", line, cls="marked") for line in marked]
    lines += [tag("li", _of(contents, own, text)) for text, own in ordinary.items()]
    if not lines:
        return None
    return section("What stands out", tag("ul", lines), cls="stands-out")


def _unmarked_sides(chapter: Chapter) -> str:
    if "spatiotemporal" not in chapter.results:
        return ""
    sides = compare_sides(chapter.run.table("strides", ["spatiotemporal"]), chapter.run.gait.kind)
    return "" if sides.marked else sides.sentence


def _of(contents: Contents, chapters: Sequence[Chapter], text: str) -> Content:
    text = contents.names.written(text)
    if len(contents.chapters) == 1:
        return text
    every = len(chapters) == len(contents.chapters)
    which = "All conditions" if every else listed((own.title for own in chapters), 3)
    return [tag("b", f"{which}: "), text]


def _picture(contents: Contents, figures: Figures) -> Content:
    if not (found := figures.picture):
        return None
    return [
        tag("h2", found.title, aside(f"{found.chapter.title}: {found.chapter.size}")),
        figures.charts.rows(found.figures),
        caption(found.caption) if found.caption else None,
    ]


def _headlines(contents: Contents, warnings: Sequence[Remark]) -> Html | None:
    """Give each analysis's finding in the usual condition, or in the next that has one."""
    rows: list[tuple[Content, Content]] = []
    several, across = len(contents.chapters) > 1, contents.results_across
    for name in contents.run.names:
        chapter = next((own for own in contents.by_usualness if name in own.results), None)
        if result := chapter.results[name] if chapter else across.get(name):
            text = findings.finding(contents, warnings, name, result.finding, chapter)
            other = chapter and chapter is not contents.by_usualness[0] and f"{chapter.title}: "
            rows.append((registry.analysis(name).title, [other and tag("b", other), text]))
    if not rows:
        return None
    return tag(
        "section",
        tag("h2", "Findings", aside(contents.by_usualness[0].title) if several else None),
        terms(rows),
        [findings.tests(contents, result) for result in across.values()],
    )


def _cautions(contents: Contents, warnings: Sequence[Remark]) -> Html | None:
    """Name the trials that are in no mean, and quote the gravest warnings."""
    rows: list[tuple[Content, Content]] = []
    if contents.left_out:
        rows.append(("Left out", f"{listed(contents.left_out, _MOST_NAMED)}."))
    if short := [entry.label for entry in contents.recorded if entry.has_no_stride]:
        rows.append(("Without a stride", f"{listed(short, _MOST_NAMED)}."))
    unused = (e for e in contents.recorded if not (e.digest.tables or e.left_out))
    idle = [*(e.label for e in unused), *(contents.names.trial(p.file) for p in contents.problems)]
    if idle and contents.analysed:
        rows.append(("Not analysed", f"{listed(idle, _MOST_NAMED)}. The last section says why."))
    above = _about_people(contents)
    quoted = [(n, own) for n, own in enumerate(warnings, start=1) if own.text not in above]
    lines = [
        tag(
            "p",
            tag("b", str(number), cls="number"),
            f" {own.text}",
            own.where and aside(f"({own.where})"),
        )
        for number, own in quoted[:_MOST_WARNINGS]
    ]
    if warnings:
        count = tag("b", counted(len(warnings), "warning"))
        order = tag("small", "the gravest first; all are under Data quality")
        rows.append(([count, order if len(warnings) > 1 else None], lines or "See above."))
    elif contents.analysed:
        rows.append(("Warnings", "None."))
    return tag("div", terms(rows), cls="cautions" + " warning" * bool(warnings)) if rows else None
