"""The before-and-after report."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from string import ascii_uppercase

from gaitdash.analyses.base import value_or_nan
from gaitdash.analyses.compare import NOT_COVERED, WHAT_COUNTS, Comparison, method
from gaitdash.analyses.compare.measures import PROJECTED
from gaitdash.analyses.compare.sections import HOW_TO_READ, Section, sections
from gaitdash.analyses.compare.synergies import THEME
from gaitdash.analyses.compare.wording import SOURCES
from gaitdash.export.report.charts import Charts
from gaitdash.export.report.codes import Codes, Names
from gaitdash.export.report.markup import (
    Content,
    Html,
    caption,
    document,
    section,
    table,
    tag,
    terms,
)
from gaitdash.export.report.summary import footer, masthead
from gaitdash.figures.compare import curves_figure, curves_text, weights_figure
from gaitdash.figures.curve_grid import MOST_PRINTED
from gaitdash.figures.gait_model.conventions import ANGLE_GRID
from gaitdash.figures.gait_model.overlays import overlay_figures, overlay_text, shared_grids
from gaitdash.pipeline.comparison import Selection, comparison
from gaitdash.pipeline.conditions import ConditionRun
from gaitdash.pipeline.specs import UNNAMED_PARTICIPANT, Problem
from gaitdash.recording.corrections import GIVEN_MEASURES
from gaitdash.wording import capitalised, counted, listed, uncapitalised

_TITLE = "Before-and-after report"
_MOST_NAMED = 12

Sets = Sequence[Selection]


def comparison_html(
    compared: Sequence[Sets],
    *,
    anonymise: bool = False,
    notes: str = "",
    remarks: Sequence[str] = (),
    problems: Sequence[Problem] = (),
) -> str:
    """Return the report of one or several comparisons, each of which starts with its reference.

    The findings come first, then each comparison's tables and curves. `remarks` say, for example,
    what was recorded but not compared.
    """
    specs = list({s.run.spec.identity: s.run.spec for sets in compared for s in sets}.values())
    names = Codes(specs, [problem.file for problem in problems]) if anonymise else Names()
    found = [_named(comparison(sets), names) for sets in compared]
    people = {names.session(s)[0]: None for s in specs if s.participant != UNNAMED_PARTICIPANT}
    subject = listed(people) or "Two visits compared"
    simulated = any(own.simulated for own in found)
    label = "Simulated data: these are not measurements of a person."
    charts, typed = Charts(names.written), names.typed(notes.strip())
    left_over = [names.written(text) for text in (*remarks, *(p.message for p in problems))]
    summary = [
        masthead(_TITLE, subject, [], names, label * simulated),
        [_summary(sets, own, names) for sets, own in zip(compared, found, strict=True)],
        caption(WHAT_COUNTS),
        section("Remarks", [tag("p", text) for text in left_over]),
        section("Clinician's notes", tag("p", typed, cls="typed") if typed else None),
    ]
    body = [
        tag("div", summary, cls="summary"),
        [_details(own, charts, len(found) > 1) for own in found],
        _warnings(compared, names),
        _methods(found),
    ]
    return document(f"{_TITLE}: {subject}", footer(simulated), body, charts.as_json())


def _named(found: Comparison, names: Names) -> Comparison:
    return replace(found, names=tuple(map(names.typed, found.names)))


def _title(found: Comparison) -> str:
    return capitalised(f"{found.names[0]} against {listed(found.names[1:])}")


def _summary(sets: Sets, found: Comparison, names: Names) -> Html | None:
    later = range(1, len(sets))
    changed = [
        _table(Section(own.header, lines))
        for group in later
        for own in sections(found, group)
        if (lines := [line for line in own.lines if line.changed])
    ]
    cautions = [names.written(note.text) for note in found.notes if note.level != "info"]
    return section(
        _title(found),
        [tag("p", found.finding(group), cls="marked") for group in later],
        tag("div", [tag("p", text) for text in cautions], cls="warning") if cautions else None,
        terms(
            (f"{letter}: {name}", _about(chosen, strides, names))
            for letter, name, chosen, strides in zip(
                ascii_uppercase, found.names, sets, found.strides, strict=False
            )
        ),
        changed,
    )


def _about(chosen: Selection, strides: int, names: Names) -> str:
    """Name a set's trials, and the body measures that its first was analysed with."""
    body = chosen.run.gait(chosen.trials[0]).trial.body
    known = [
        f"{uncapitalised(measure.label)} {measure.text(value_or_nan(getattr(body, name)))}"
        for name, measure in GIVEN_MEASURES.items()
        if getattr(body, name, None)
    ]
    trials = listed(map(names.trial, chosen.trials), _MOST_NAMED)
    return f"{counted(strides, 'stride')} in {trials}. {capitalised(', '.join(known))}".strip()


def _table(own: Section) -> Html | None:
    rows = ([tag("b", c) if line.changed else c for c in line.cells] for line in own.lines)
    return table(own.header, rows, "changes")


def _details(found: Comparison, charts: Charts, several: bool) -> Content:
    """The projected angles are drawn only where the gait model's are not."""
    of, grids = f": {_title(found)}" * several, shared_grids(found).values()
    tables = [_table(own) for k in range(1, len(found.names)) for own in sections(found, k)]
    remarks = [caption(charts.say(note.text)) for note in found.notes if note.level == "info"]
    drawn = [
        (figure, overlay_text(found, grid))
        for grid in grids
        for figure in overlay_figures(found, grid, MOST_PRINTED)
    ]
    for theme in dict.fromkeys(curves.theme for curves in found.curves):
        if theme != PROJECTED or ANGLE_GRID not in grids:
            drawn.append((curves_figure(found, theme), curves_text(found, theme)))
    drawn += [(weights_figure(found), "")] if any(c.theme == THEME for c in found.curves) else []
    blocks = [
        tag("div", charts.rows([figure]), text and caption(charts.say(text)), cls="short")
        for figure, text in drawn
    ]
    return [
        section(f"All measures{of}", caption(HOW_TO_READ), tables, remarks),
        section(f"Curves{of}", blocks),
    ]


def _warnings(compared: Sequence[Sets], names: Names) -> Html | None:
    where: dict[str, list[str]] = defaultdict(list)
    for chosen in (chosen for sets in compared for chosen in sets):
        for note in ConditionRun(chosen.run, chosen.trials).warnings:
            where[names.written(note.text)].append(names.typed(chosen.name))
    return section(
        "Data quality", table(["Warning", "Set"], ((t, listed(s)) for t, s in where.items()))
    )


def _methods(found: Sequence[Comparison]) -> Html | None:
    sources: dict[str, dict[str, None]] = defaultdict(dict)
    for change in (c for own in found for k in range(1, len(own.names)) for c in own.changes(k)):
        if change.limit:
            label = "synergy timing" if change.row.theme == THEME else change.row.measure.label
            sources[capitalised(change.limit.source)][uncapitalised(label)] = None
    rows = ((source, capitalised(listed(labels))) for source, labels in sources.items())
    return section(
        "Methods",
        tag(
            "div",
            tag("p", f"{method()} {NOT_COVERED}"),
            table(["Source of the smallest meaningful change", "Measures"], rows, "sources"),
            tag("ol", [tag("li", source) for source in SOURCES], cls="small"),
            cls="methods",
        ),
    )
