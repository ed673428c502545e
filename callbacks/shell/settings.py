"""The Settings drawer."""

import re
from collections.abc import Mapping
from types import NoneType
from typing import get_args

from dash import remount, set_props

from callbacks.shell.actions import FieldError, action, done
from callbacks.shell.edits import change_settings
from gaitdash.errors import UsageError
from gaitdash.pipeline.settings import section_type
from gaitdash.workspace.settings import BUILT_IN, FILE_SETTINGS, LAB_WIDE, resource_id
from layouts.ids import Shell
from layouts.shell.settings import edited_study, own_settings, settings_panel
from layouts.view import View

_FIELD_PROBLEM = re.compile(r"Setting \w+\.(\w+)[^:]*: (.+?\.)(?: Setting |$)")


@action
def show(view: View, section: str = "") -> None:
    panel = remount(settings_panel(view, section))
    set_props(Shell.DRAWER, {"title": "Settings", "children": panel, "opened": True})


@action
def store(
    view: View, /, _section: str, _shown: dict[str, str], _seen: dict[str, object], **typed: str
) -> None:
    """Store the fields that the user changed, and leave alone what others changed meanwhile."""
    changes = {key: text.strip() for key, text in typed.items() if text.strip() != _shown[key]}
    try:
        stored = {
            f"{_section}.{k}": _stored(view, _section, k, text) for k, text in changes.items()
        }
        change_in_scope(view, stored, _seen)
    except UsageError as error:
        if problem := _FIELD_PROBLEM.match(str(error)):
            raise FieldError(problem[1], problem[2]) from None
        raise
    set_props(Shell.DRAWER, {"opened": False})


@action
def reset(view: View, section: str) -> None:
    own = [name for name in own_settings(view) if name.startswith(f"{section}.")]
    change_in_scope(view, dict.fromkeys(own))
    show(View(view.place), section)


def _stored(view: View, section: str, key: str, text: str) -> str | int | None:
    """An emptied field goes back to its default, unless empty is a choice of its own."""
    if f"{section}.{key}" in (FILE_SETTINGS[kind] for kind in LAB_WIDE):
        return choice_of(view, f"{section}.{key}", int(text) if text.isdecimal() else None)
    field = section_type(section).model_fields[key]
    can_be_off = NoneType in get_args(field.annotation) and field.default is not None
    return text if text or can_be_off else None


def choice_of(view: View, setting: str, wanted: int | None) -> str | int | None:
    """Return what to store for a lab-wide file: nothing, if it is the one in force anyway."""
    of_study = {} if edited_study(view) else view.session.study_settings
    inherited = {**view.workspace.resources.defaults(), **of_study}.get(setting)
    return None if wanted == resource_id(inherited) else wanted or BUILT_IN


def change_in_scope(
    view: View, changes: Mapping[str, object], seen: Mapping[str, object] | None = None
) -> None:
    """Store settings for the study that the page shows, or else for the open session."""
    if study_id := edited_study(view):
        view.workspace.studies.set_settings(study_id, changes, seen)
        done()
    else:
        change_settings(view, changes)
