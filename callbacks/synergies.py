"""The Synergies page: the number of synergies, the channels in use, and the control group."""

from typing import Any

from dash import Input, State, callback

from callbacks.shell.actions import action, done
from callbacks.shell.edits import change_settings
from gaitdash.analyses.synergies.legs import is_named, named_channels
from layouts.ids import Shell
from layouts.synergies import FIT_GRAPH
from layouts.view import View


@callback(Input(FIT_GRAPH, "clickData"), State(Shell.VIEW, "data"), prevent_initial_call=True)
def take_clicked_number(click: dict[str, Any] | None, data: dict[str, Any]) -> None:
    if click:
        change_settings(View.of(data), {"synergies.n_synergies": click["points"][0]["x"]})


@action
def set_number(view: View, choice: str) -> None:
    """`choice` is a number, or "rule:" and a rule's name."""
    if choice.startswith("rule:"):
        rule = choice.removeprefix("rule:")
        change_settings(view, {"synergies.rule": rule, "synergies.n_synergies": None})
    else:
        change_settings(view, {"synergies.n_synergies": choice})


@action
def use_channel(view: View, channel: str, use: bool) -> None:
    """Switch one channel, even where the settings name its muscle on both sides."""
    settings = view.run.settings["synergies"]
    if not use:
        change_settings(view, {"synergies.leave_out": [*settings.leave_out, channel]})
        return
    channels = [pair for gait in view.passes.gaits for pair in named_channels(gait.trial)]
    own = [pair for pair in channels if pair[0].channel == channel]
    dropped = [name for name in settings.leave_out if any(is_named(*p, [name]) for p in own)]
    kept = [name for name in settings.leave_out if name not in dropped]
    kept += [e.channel for e, m in channels if e.channel != channel and is_named(e, m, dropped)]
    changes = {"synergies.leave_out": list(dict.fromkeys(kept))}
    if settings.muscles:
        changes["synergies.muscles"] = list(dict.fromkeys([*settings.muscles, channel]))
    change_settings(view, changes)


@action
def pool_all(view: View) -> None:
    change_settings(view, {"synergies.pooling": "gait"})


@action
def set_control(view: View, control: bool) -> None:
    covariates = {name: value for name, value in view.session.covariates.items() if name != "group"}
    if control:
        covariates["group"] = view.run.settings["group_synergies"].control_group or "control"
    view.workspace.sessions.edit(view.session.id, view.revision, covariates=covariates)
    done(f"This session is {'now' if control else 'no longer'} a control.")
