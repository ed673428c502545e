"""A form for each section of settings, made from its pydantic model."""

from collections.abc import Mapping
from types import NoneType
from typing import Any, Literal, get_args, get_origin

from dash import html
from dash.development.base_component import Component
from pydantic.fields import FieldInfo

from gaitdash.pipeline import registry
from gaitdash.pipeline.settings import SECTIONS, Settings, section_type
from gaitdash.workspace.settings import FILE_SETTINGS, is_file_setting, resource_id
from layouts.parts import action_button, caption, form, select_field, stack, text_field
from layouts.parts.controls import calls, select
from layouts.view import View

_ACRONYMS = {"pca": "PCA", "vaf": "VAF", "r2_about_mean": "R²", "auto": "Automatic"}
_TITLES = {"events": "Gait events", "participant": "Participant"}
_PAGE_SECTIONS = {"force": "vgrf", "study": "statistics"}


def sections() -> dict[str, str]:
    """Return the title of each section that has a setting."""
    return {
        name: _TITLES.get(name) or registry.analysis(name).title
        for name in SECTIONS
        if section_type(name).model_fields
    }


def edited_study(view: View) -> int | None:
    """Return the study whose settings the drawer edits, or None if it edits the session's."""
    if view.page.name != "maturity":
        return view.number("study") if view.page.name == "study" else None
    if view.session_id is None:
        return view.number("study")
    if view.option("scope") == "study":
        return view.number("study") or view.session.study_id
    return None if view.option("scope") or view.option("strides") else usual_study(view)


def usual_study(view: View) -> int | None:
    """Return the study on whose map the open session is shown unless the URL says otherwise.

    A map needs a second participant, and would overrule the session's own maturity settings.
    """
    session, sessions = view.session, view.workspace.sessions
    if not session.study_id or any(name.startswith("maturity.") for name in session.settings):
        return None
    whole, own = (
        sessions.list(limit=1, study_id=session.study_id, participant_id=participant_id).total
        for participant_id in (None, session.participant_id)
    )
    return session.study_id if whole > own else None


def own_settings(view: View) -> Mapping[str, Any]:
    study_id = edited_study(view)
    return view.workspace.studies.get(study_id).settings if study_id else view.session.settings


def settings_panel(view: View, section: str = "") -> Component:
    """Return a section's form; by default, that of the open page."""
    titles = sections()
    section = section or _PAGE_SECTIONS.get(view.page.name, view.page.name)
    section = section if section in titles else "events"
    changed = {name.partition(".")[0] for name in own_settings(view)}
    choices = {name: title + " (changed)" * (name in changed) for name, title in titles.items()}
    chooser = select(choices, section, name="section", **calls("settings.show", {}))
    texts = texts_in_force(view, section)
    fields = [
        setting_field(view, section, key, field, texts[key])
        for key, field in section_type(section).model_fields.items()
    ]
    reset = action_button("Reset to defaults", "settings.reset", section=section)
    whole = form(
        "settings.store",
        fields,
        submit="Apply",
        beside=reset,
        _section=section,
        _shown=texts,
        _seen=dict(own_settings(view)),
        revision=None if edited_study(view) else view.session.revision,
    )
    content = stack(html.Label(["Analysis", chooser], className="labelled"), _scope(view), whole)
    return html.Div(content, className="settings-form")


def _scope(view: View) -> Component | None:
    if study_id := edited_study(view):
        name = view.workspace.studies.get(study_id).name
        return caption(f"These apply to every session of {name}, unless it has its own.")
    session = view.session
    return caption(f"These apply to every trial of {session.participant} / {session.name}.")


def texts_in_force(view: View, section: str) -> dict[str, str]:
    """Return a section's values as its form shows them. A file is shown by its resource's id."""
    inherited = {} if edited_study(view) else view.session.study_settings
    stored = {**view.workspace.resources.defaults(), **inherited, **own_settings(view)}
    own = {name: value for name, value in stored.items() if name.startswith(f"{section}.")}
    model = Settings({name: v for name, v in own.items() if not is_file_setting(name)})[section]
    files = {
        key: own.get(f"{section}.{key}") for key, _ in model if is_file_setting(f"{section}.{key}")
    }
    return {
        key: as_text(resource_id(files[key]) if key in files else value) for key, value in model
    }


def as_text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, tuple | list):
        return ", ".join(map(as_text, value))
    if isinstance(value, float):
        return f"{value:.12g}"
    return "" if value is None else str(value)


def setting_field(view: View, section: str, key: str, field: FieldInfo, text: str) -> Component:
    title, about = field.title or key, field.description or ""
    choices = _choices(field.annotation)
    if is_file_setting(f"{section}.{key}"):
        choices = _files(view, f"{section}.{key}")
    elif text != (default := as_text(field.get_default(call_default_factory=True))):
        about += f" Default: {choices.get(default, default) or 'empty'}."
    if choices:
        return select_field(key, title, choices, text, about)
    return text_field(key, title, text, about)


def _files(view: View, setting: str) -> dict[str, str]:
    stored = (r for r in view.workspace.resources.list() if FILE_SETTINGS.get(r.kind) == setting)
    none = "None" if setting == FILE_SETTINGS["basis"] else "Built in"
    return {"": none, **{str(r.id): r.name + " (the lab's default)" * r.active for r in stored}}


def _choices(annotation: Any) -> dict[str, str]:
    """Return the few values that a field can have, or nothing if it is typed in."""
    if annotation is bool:
        return {"true": "Yes", "false": "No"}
    if get_origin(annotation) is Literal:
        return {as_text(value): _label(as_text(value)) for value in get_args(annotation)}
    members = [member for member in get_args(annotation) if member is not NoneType]
    if NoneType in get_args(annotation) and len(members) == 1 and (found := _choices(members[0])):
        return {"": "Automatic", **found}
    return {}


def _label(value: str) -> str:
    words = " ".join(_ACRONYMS.get(word, word) for word in value.split("_"))
    return words[:1].upper() + words[1:] or "None"
