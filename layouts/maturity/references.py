"""The Maturity page's tab for freezing, choosing and keeping references."""

from pathlib import Path

from gaitdash.analyses.maturity import load_reference
from gaitdash.analyses.maturity.reference import MIN_ADULTS
from gaitdash.wording import listed
from layouts import parts
from layouts.maturity.source import CHOICES, stored_settings
from layouts.parts.structure import Child
from layouts.shell.settings import edited_study
from layouts.view import View

WHO = {
    "auto": "Whole if it has children, else its adults",
    "whole": "The whole study, with its map and clusters",
    "adults": "Only its adults, by group or age",
    "all": "Everyone, counted as adults",
}
MAP_FIELDS = {"features": "Feature set", "clusters": "Clusters", "rerun": "Map made from"}


def references(view: View) -> Child:
    is_open = edited_study(view) or view.session_id is not None
    in_use = stored_settings(view).reference if is_open else None
    use = "maturity.use" if is_open else None
    table = parts.resource_table(view, "reference", _about, use, in_use)
    upload = parts.import_button("Import a reference", "maturity.import_reference", "json")
    own = parts.caption(
        f"Unless a lab's reference is in use, a study with more than {MIN_ADULTS} adults is "
        "compared with those."
    )
    return [parts.card("References", table, own, actions=upload), _freezing(view)]


def _about(path: Path | None, name: str) -> list[str]:
    reference = load_reference(path, name)
    lines = [
        f"{pattern.capitalize()}: {own.describe()}. {own.limits} {own.credit}"
        for pattern, own in reference.patterns.items()
    ]
    if study := reference.study:
        names = listed(f"“{cluster}”" for cluster in study.names)
        return [f"Study: {study.describe()}.", f"Clusters: {names}.", *lines]
    return lines


def _freezing(view: View) -> Child:
    title = "Make your lab's own reference from a study"
    text = (
        f"A reference needs at least {MIN_ADULTS} healthy adults, and 10 or more make a useful "
        "range. Record them with the markers and speeds that you use for patients. A study with "
        "children is frozen whole, so that a new child can be placed on its map, in a cluster and "
        "among the children of that age. A reference holds no names or dates, and later edits do "
        "not change it."
    )

    def form(study: Child) -> Child:
        fields = parts.columns(
            parts.text_field("name", "Name of the reference"),
            study,
            parts.text_field("skip", "Conditions to leave out", placeholder="Separated by commas"),
        )
        of_map = [
            parts.select_field(name, label, choices, view.option(name, "", choices))
            for name, label in MAP_FIELDS.items()
            for choices in [{"": "As in its settings", **CHOICES[name]}]
        ]
        what = parts.select_field("who", "What to freeze", WHO, "auto")
        more = parts.columns(what, *of_map, widths=(2, 1, 1, 1))
        return parts.form("maturity.freeze", fields, more, submit="Freeze", job="Freezing")

    return parts.study_card(view, title, text, form)
