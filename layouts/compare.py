"""The Compare page: visits, conditions or trials against a reference, or visits over time."""

import json
from collections.abc import Sequence
from typing import Any

from dash import html

from gaitdash.analyses.compare import NOT_COVERED, WHAT_COUNTS, Comparison, method
from gaitdash.analyses.compare.sections import HOW_TO_READ, Line, sections
from gaitdash.figures.compare import curves_figure, curves_text, weights_figure
from gaitdash.figures.gait_model.overlays import overlay_figures, overlay_text, shared_grids
from gaitdash.pipeline.comparison import comparison
from gaitdash.recording.events import SIDES
from gaitdash.recording.notes import Note
from gaitdash.wording import counted, listed
from gaitdash.workspace.views import SessionSummary
from layouts import over_time, parts
from layouts.compare_sets import (
    LETTERS,
    Chosen,
    chosen_sets,
    own_visits,
    selections,
    session_choices,
)
from layouts.parts.controls import Choices, select
from layouts.parts.structure import Child, attributes
from layouts.view import View
from layouts.visit_dates import order_notes, order_text

_TABS = {"": "Side by side", over_time.TAB: "Visits over time"}
_LEGS = {"sides": "By side", "both": "Both legs"}


def layout(view: View) -> Child:
    tabs = parts.option_segments(view, "show", "Show", _TABS)
    if view.option("show", "", _TABS):
        return [tabs, parts.guarded(view, over_time.layout, "Visits over time")]
    sessions = session_choices(view)
    sets = chosen_sets(view, sessions)
    return [
        tabs,
        _chooser(view, sets, sessions),
        parts.guarded(view, lambda _: _results(view, sets), "The comparison")
        if all(chosen.offer for chosen in sets)
        else _nothing_to_compare(view),
    ]


def compared(view: View, sets: Sequence[Chosen]) -> Comparison:
    return comparison(selections(sets), lambda stage, share: view.wait_for(False, stage, share))


def _nothing_to_compare(view: View) -> Child:
    return parts.empty_state(
        "Nothing to compare with yet",
        "Choose another session above, or add trials to this one. A visit is compared with the "
        "previous one as soon as both sessions have the same participant.",
        parts.row(
            parts.pick_files_button("Add trials", view.session_id, look="primary"),
            parts.action_button("Visit details…", "sessions.ask_name", session_id=view.session_id),
        ),
        symbol="compare",
    )


def _chooser(view: View, sets: Sequence[Chosen], sessions: dict[int, SessionSummary]) -> Child:
    names = {str(s.id): f"{s.participant} / {s.name}" for s in sessions.values()}
    rows = []
    for chosen in sets:
        letter, offer = chosen.letter, chosen.offer
        session, trials = f"{letter}_session", f"{letter}_trials"
        choices = ({} if offer else {"": "None left"}) | {o.key: o.label for o in chosen.offers}
        title, number = letter.upper(), chosen.view.session_id
        remove = parts.link_button("Remove", view.href(**{session: None, trials: None}), "quiet")
        rows.append(
            parts.row(
                html.B(title, className="set-name"),
                _select("Session", session, names, str(number), {trials: None}),
                _select("Trials", trials, choices, offer.key if offer else "", {session: number}),
                remove if chosen is sets[-1] and len(sets) > 2 else None,
                _more(view, sets) if chosen is sets[-1] else None,
                role="group",
                **{"aria-label": f"Set {title}"},
            )
        )
    notes = [Note(chosen.stale, "warning") for chosen in sets if chosen.stale]
    order = None
    if len(visits := own_visits(view)) > 1:
        order, notes = parts.caption(order_text(visits)), notes + order_notes(visits)
    return parts.card("", rows, order, parts.notes(notes), className="card compare-sets")


def _select(label: str, name: str, choices: Choices, value: str, also: dict[str, Any]) -> Child:
    """Trials are named within their session, so a choice of either sets `also` the other."""
    box = select(choices, value, **attributes(data_set_option=name, data_also=json.dumps(also)))
    return html.Label([label, box], className="labelled inline")


def _more(view: View, sets: Sequence[Chosen]) -> Child:
    if not all(chosen.offer for chosen in sets):
        return None
    swapped: dict[str, object] = {}
    for letter, chosen in zip("ba", sets, strict=False):
        swapped[f"{letter}_session"] = chosen.view.session.id
        swapped[f"{letter}_trials"] = chosen.offer and chosen.offer.key
    free = [letter for letter in LETTERS if all(chosen.letter != letter for chosen in sets)]
    return [
        parts.link_button("Swap A and B", view.href(**swapped), "quiet"),
        [
            parts.link_button("Add a set", view.href(**{f"{k}_session": view.session_id}), "quiet")
            for k in free[:1]
        ],
    ]


def _results(view: View, sets: Sequence[Chosen]) -> Child:
    found = compared(view, sets)
    later = range(1, len(found.names))
    simulated = parts.row(parts.badge("Simulated data", "warning")) if found.simulated else None
    return [
        parts.finding(
            found.finding(1),
            (),
            simulated,
            parts.notes(found.notes, shown=0),
            html.Div(WHAT_COUNTS, className="caption"),
            parts.row(
                parts.action_button(
                    "Before-and-after report…", "compare.ask_report", symbol="download"
                )
            ),
        ),
        _curves(view, found),
        [_changes(view, found, group) for group in later],
        parts.folded_card("Method: Comparison", html.P(f"{method()} {NOT_COVERED}")),
    ]


def _curves(view: View, found: Comparison) -> Child:
    grids = shared_grids(found)
    themes = {name: name for name in (*grids, *(curves.theme for curves in found.curves))}
    if not themes:
        return None
    first = next(iter(themes))
    theme = view.option("curves", first, themes)
    if theme in grids:
        figures, text = overlay_figures(found, grids[theme]), overlay_text(found, grids[theme])
    else:
        figures, text = [curves_figure(found, theme)], curves_text(found, theme)
    return [
        parts.row(parts.option_segments(view, "curves", "Curves", themes, first)),
        [parts.chart_card(figure, caption=text) for figure in figures],
        parts.chart_card(weights_figure(found)) if theme == "Muscle synergies" else None,
    ]


def _changes(view: View, found: Comparison, group: int) -> Child:
    sided = any(row.change(group, side) for row in found.rows for side in SIDES)
    by_side = sided and view.option("legs", "sides", _LEGS) == "sides"
    tables = [
        parts.plain_table(own.header, map(_cells, own.lines))
        for own in sections(found, group, by_side)
    ]
    counts = [
        f"{LETTERS[i].upper()} has {counted(found.strides[i], 'stride')} in "
        f"{listed(found.trials[i])}."
        for i in (0, group)
    ]
    download = parts.action_button("Download CSV", "compare.table", symbol="download")
    legs = parts.option_segments(view, "legs", "Legs", _LEGS, "sides") if sided else None
    return parts.card(
        f"From A, {found.names[0]}, to {LETTERS[group].upper()}, {found.names[group]}",
        html.P(found.finding(group)) if group > 1 else None,
        html.Div(tables, className="compare-changes"),
        parts.caption(" ".join((HOW_TO_READ, *counts))),
        actions=[legs, download] if group == 1 else None,
    )


def _cells(line: Line) -> list[Child]:
    *numbers, smallest, verdict = line.cells
    source = line.source and f"From {line.source}."
    mark = html.Span(verdict, className="badge changed") if line.changed else verdict
    return [*numbers, html.Span(smallest, title=source), mark]
