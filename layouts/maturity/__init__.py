"""The Maturity page: the open session on the map of its study or of a reference, and its growth."""

from contextlib import suppress

from dash import html

from gaitdash.errors import GaitdashError, NotAvailable
from gaitdash.recording.notes import Note
from layouts import parts, people
from layouts.maturity import details, first_sight, selection, source
from layouts.maturity.options import choice, scopes
from layouts.maturity.references import references
from layouts.maturity.source import Shown
from layouts.parts.structure import Child
from layouts.parts.unavailable import LATER
from layouts.shell.settings import edited_study
from layouts.view import View

_TITLES = {
    "map": "Map",
    "clusters": "Clusters",
    "age": "Age",
    "features": "Features",
    "references": "References",
}
_BODIES = {
    "map": first_sight.map_tab,
    "clusters": details.clusters_tab,
    "age": details.age_tab,
    "features": details.features_tab,
}
_OF_STUDIES = ("clusters", "age")


def layout(view: View, *, wait: bool = False) -> Child:
    study_id = edited_study(view)
    if view.option("tab") == "references":
        return [_head(view, study_id), references(view)]
    try:
        shown = source.shown(view, study_id, wait=wait or view.option("tab") in _OF_STUDIES)
    except GaitdashError as reason:
        study_id = study_id if source.asks_for_study(view) else None
        head = _head(view, study_id, "Growth" if first_sight.is_charted(view) else "Map")
        return [head, _warning(view), _without_result(view, reason)]
    study_id = None if shown.instead or shown.awaits_study else study_id
    page = [_head(view, study_id), _warning(view), _results(view, shown, _tabs(study_id))]
    if not shown.awaits_study:
        return page
    view.unfinished = True
    return parts.stack(page, id=LATER)


def later(view: View) -> Child:
    """Build the page again, once the study that it did not wait for is computed."""
    return layout(view, wait=True)


def _tabs(study_id: int | None) -> dict[str, str]:
    return {name: text for name, text in _TITLES.items() if study_id or name not in _OF_STUDIES}


def _head(view: View, study_id: int | None, first: str = "Map") -> Child:
    titles = _tabs(study_id) | {"map": first}
    tabs = parts.option_segments(view, "tab", "Part of the page", titles, "map")
    return parts.controls(tabs, html.Span(className="push"), scopes(view, study_id))


def _warning(view: View) -> Child:
    return None if view.session_id is None else parts.guarded(view, people.card)


def _without_result(view: View, reason: GaitdashError) -> Child:
    conditions = None
    if not source.asks_for_study(view):
        with suppress(GaitdashError):
            conditions = selection.conditions(view, source.session_result(view))
    # A choice of features can be the reason, and must be open to change.
    chosen = isinstance(reason, NotAvailable) and set(source.CHOICES) & set(view.place)
    choices = parts.controls(_choices(view)) if chosen and view.session_id else None
    if view.option("tab", "map", _TITLES) != "map":
        return [choices, parts.not_available(view, reason, "The stride map")]
    return [choices, first_sight.without_map(view, reason), conditions]


def _choices(view: View) -> Child:
    stored = source.stored_settings(view)
    return [
        choice(view, stored, "compare_with", "Compare with"),
        choice(view, stored, "features", "Feature set"),
    ]


def _results(view: View, shown: Shown, tabs: dict[str, str]) -> Child:
    tab = view.option("tab", "map", tabs)
    result = shown.result if tab in ("map", "age") or not shown.marked else shown.whole
    export = parts.action_button(
        "Download these strides", "maturity.download_table", symbol="download"
    )
    notes = parts.notes(result.notes, shown=0)
    # Of a session among others, they repeat the finding and would push the map out of sight.
    numbers = () if tab == "map" and (shown.marked or result.frozen) else result.key_numbers
    # With a session open, the header has this label.
    is_unlabelled = view.session_id is None and result.strides["simulated"].any()
    return [
        parts.row(parts.badge("Simulated data", "warning")) if is_unlabelled else None,
        parts.finding(result.finding, numbers, _standing_in(shown), notes),
        parts.guarded(view, lambda _: _BODIES[tab](view, shown), f"The tab {tabs[tab]}"),
        parts.controls(_choices(view), html.Span(className="push"), export),
        parts.method_panel("maturity", result.settings),
        first_sight.growth_method(view) if tab == "map" and view.session_id else None,
    ]


def _standing_in(shown: Shown) -> Child:
    if shown.awaits_study:
        text = "This is the session by itself. Its study's map follows when it is computed."
    else:
        text = shown.instead and f"This is the session by itself. {shown.instead}"
    return parts.notes([Note(text)]) if text else None
