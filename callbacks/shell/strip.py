"""Excluding the selected strides, and taking them back in."""

import pandas as pd

from callbacks.shell.actions import FieldError, action, open_dialog
from callbacks.shell.edits import correct
from gaitdash.errors import GaitdashError
from gaitdash.events.exclusions import is_about
from gaitdash.recording.corrections import Exclusion, Inclusion
from gaitdash.wording import counted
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
    added = [
        Exclusion(side=side, start_s=start_s, reason=reason)
        for side, start_s in zip(rows["side"], rows["start_s"], strict=True)
    ]
    correct(
        view,
        f"Excluded {counted(len(rows), 'stride')}",
        exclusions=(*view.corrections.exclusions, *added),
    )


@action
def include(view: View, keys: list[str]) -> None:
    rows = _chosen(view, keys, excluded=True)

    def is_chosen(exclusion: Exclusion) -> bool:
        return bool(is_about(exclusion, rows["side"], rows["start_s"]).any())

    kept = tuple(each for each in view.corrections.exclusions if not is_chosen(each))
    again = [Inclusion(side=e.side, start_s=e.start_s) for e in view.gait.set_aside if is_chosen(e)]
    correct(
        view,
        f"Included {counted(len(rows), 'stride')} again",
        exclusions=kept,
        inclusions=tuple(dict.fromkeys((*view.corrections.inclusions, *again))),
    )


def _chosen(view: View, keys: list[str], *, excluded: bool) -> pd.DataFrame:
    rows = view.on_side(view.selected(contacts(view), keys))
    rows = rows[rows["excluded"] == excluded]
    if rows.empty:
        state = "excluded" if excluded else "included"
        raise GaitdashError(f"None of the selected strides is {state} now. Reload the page.")
    return rows
