"""Excluding the selected strides, and taking them back in."""

import pandas as pd

from callbacks.shell.actions import FieldError, action, open_dialog
from callbacks.shell.edits import correct_several
from gaitdash.errors import GaitdashError
from gaitdash.events.exclusions import is_about
from gaitdash.recording.corrections import Corrections, Exclusion, Inclusion
from gaitdash.wording import counted
from gaitdash.workspace.views import TrialInfo
from layouts.shell.strip import contacts, exclusion_form
from layouts.view import View

_MAX_REASON = 200


@action
def ask(view: View, keys: list[str]) -> None:
    rows = _chosen(view, keys, excluded=False)
    open_dialog(
        f"Exclude {counted(len(rows), 'stride')}", exclusion_form(view, rows["key"].tolist())
    )


@action
def exclude(view: View, keys: list[str], reason: str) -> None:
    if not 0 < len(reason := reason.strip()) <= _MAX_REASON:
        raise FieldError("reason", f"Give a reason, in at most {_MAX_REASON} characters.")
    rows = _chosen(view, keys, excluded=False)
    changed = {}
    for trial, own in _by_trial(view, rows):
        added = [
            Exclusion(side=side, start_s=start_s, reason=reason)
            for side, start_s in zip(own["side"], own["start_s"], strict=True)
        ]
        exclusions = (*trial.corrections.exclusions, *added)
        changed[trial.id] = trial.corrections.changed(exclusions=exclusions)
    correct_several(view, f"Excluded {counted(len(rows), 'stride')}", changed)


@action
def include(view: View, keys: list[str]) -> None:
    if view.gait.left_out:
        raise GaitdashError("The whole trial is left out. Tick it again on the Overview.")
    rows = _chosen(view, keys, excluded=True)
    changed = {trial.id: _included(view, trial, own) for trial, own in _by_trial(view, rows)}
    correct_several(view, f"Included {counted(len(rows), 'stride')} again", changed)


def _included(view: View, trial: TrialInfo, rows: pd.DataFrame) -> Corrections:
    def is_chosen(exclusion: Exclusion) -> bool:
        return bool(is_about(exclusion, rows["side"], rows["start_s"]).any())

    made, set_aside = trial.corrections, view.run.gait(trial.name).set_aside
    again = [Inclusion(side=e.side, start_s=e.start_s) for e in set_aside if is_chosen(e)]
    return made.changed(
        exclusions=tuple(each for each in made.exclusions if not is_chosen(each)),
        inclusions=tuple(dict.fromkeys((*made.inclusions, *again))),
    )


def _by_trial(view: View, rows: pd.DataFrame) -> list[tuple[TrialInfo, pd.DataFrame]]:
    parts = ((trial, rows[rows["trial"] == trial.name]) for trial in view.trial_infos)
    return [(trial, own) for trial, own in parts if len(own)]


def _chosen(view: View, keys: list[str], *, excluded: bool) -> pd.DataFrame:
    rows = view.on_side(view.selected(contacts(view), keys))
    rows = rows[rows["excluded"] == excluded]
    if rows.empty:
        state = "excluded" if excluded else "included"
        raise GaitdashError(f"None of the selected strides is {state} now. Reload the page.")
    return rows
