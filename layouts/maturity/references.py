"""The Maturity page's tab for freezing, choosing and keeping references."""

from pathlib import Path

from gaitdash.analyses.maturity import load_reference
from gaitdash.analyses.maturity.reference import MIN_ADULTS
from layouts import parts
from layouts.maturity.source import stored_settings
from layouts.parts.structure import Child
from layouts.shell.settings import edited_study
from layouts.view import View

WHO = {"adults": "Its adults, by group or age", "all": "Everyone in it"}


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
    return [
        f"{pattern.capitalize()}: {own.describe()}. {own.limits} {own.credit}"
        for pattern, own in load_reference(path, name).patterns.items()
    ]


def _freezing(view: View) -> Child:
    title = "Make your lab's own reference from a study"
    text = (
        f"A reference needs at least {MIN_ADULTS} healthy adults, and 10 or more make a useful "
        "range. Record them with the markers and speeds that you use for patients. It keeps each "
        "adult's means and SDs without names, and later edits do not change it."
    )

    def form(study: Child) -> Child:
        fields = parts.columns(
            parts.text_field("name", "Name of the reference"),
            study,
            parts.select_field("who", "Sessions", WHO, "adults"),
            parts.text_field("skip", "Conditions to leave out", placeholder="Separated by commas"),
        )
        return parts.form("maturity.freeze", fields, submit="Freeze", job="Freezing")

    return parts.study_card(view, title, text, form)
