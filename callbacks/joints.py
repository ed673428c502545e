"""The Joints page: the source of the curves, and the model's inputs."""

from callbacks.shell.actions import action, go, open_dialog
from callbacks.shell.edits import change_settings
from gaitdash.analyses.gait_model import GaitModelSettings
from layouts import parts
from layouts.shell.settings import own_settings, setting_field, texts_in_force
from layouts.view import View

_SECTION = "gait_model"


@action
def set_source(view: View, source: str) -> None:
    change_settings(view, {f"{_SECTION}.source": source})


@action
def ask_setting(view: View, key: str, now: str) -> None:
    texts = texts_in_force(view, _SECTION)
    form = parts.form(
        "settings.store",
        setting_field(view, _SECTION, key, GaitModelSettings.model_fields[key], texts[key]),
        parts.caption(now),
        _section=_SECTION,
        _shown=texts,
        _seen=dict(own_settings(view)),
        revision=view.session.revision,
    )
    open_dialog("Gait model", form)


@action
def open_page(_view: View, page: str) -> None:
    go(page=page)
