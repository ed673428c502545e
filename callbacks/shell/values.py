"""Editing the trials' values: body measures, speed, sides, condition, and whether one is used."""

import math

from callbacks.shell.actions import FieldError, action, done, open_dialog
from callbacks.shell.edits import correct
from gaitdash.errors import GaitdashError
from gaitdash.recording.corrections import GIVEN_MEASURES, Given, check_plausible
from gaitdash.workspace.trials import TrialEdit
from layouts.parts.controls import typed_number
from layouts.parts.values import TRIAL_FIELD, condition_form, sides_form, value_form
from layouts.view import View


@action
def show(view: View, name: str) -> None:
    open_dialog(GIVEN_MEASURES[name].label, value_form(view, name))


@action
def store(view: View, name: str, text: str, scope: str) -> None:
    value, _ = _parsed(name, text), view.trials  # A new speed may sort the trials anew.
    if scope == "trial":
        _set_for_trials(view, name, value)
        done()
        return
    _set_for_session(view, name, value)
    _set_for_trials(view, name, None)
    others = [t.name for t in view.session.trials if getattr(t.given, name) not in (None, value)]
    others = [trial for trial in others if trial not in view.trials]
    done(f"These trials keep a value of their own: {', '.join(others)}." if others else "")


@action
def forget(view: View, name: str) -> None:
    """Go back to the session's value, or from that to the one worked out from the data."""
    own = any(getattr(trial.given, name) is not None for trial in view.trial_infos)
    (_set_for_trials if own else _set_for_session)(view, name, None)
    done()


@action
def show_sides(view: View) -> None:
    open_dialog("Left and right", sides_form(view))


@action
def store_sides(view: View, first_side: str) -> None:
    description = f"Set the first contact to {first_side}" if first_side else "Reset the sides"
    correct(view, description, first_side=first_side)


@action
def show_condition(view: View, trial_ids: list[int] | None = None) -> None:
    named = [trial for trial in view.session.trials if trial.id in (trial_ids or ())]
    open_dialog("Condition", condition_form(view, named or view.trial_infos), size=520)


@action
def store_condition(view: View, condition: str, **ticked: bool) -> None:
    ids = [trial.id for trial in view.session.trials if ticked.get(f"{TRIAL_FIELD}{trial.id}")]
    if ticked and not ids:
        raise GaitdashError("Tick at least one trial.")
    edits = {trial_id: TrialEdit(condition=condition) for trial_id in ids or [view.trial_info.id]}
    view.workspace.trials.edit_several(edits, view.revision)
    done()


@action
def use_trial(view: View, trial_id: int, used: bool) -> None:
    """Tick or untick a trial. That is all it changes, so an edit made meanwhile is no conflict."""
    trial = view.workspace.trials.get(trial_id)
    view.workspace.trials.edit(
        trial.id,
        trial.revision,
        corrections=trial.corrections.changed(left_out=not used),
        description="Used the trial again" if used else "Left the trial out",
    )
    done()


def _parsed(name: str, text: str) -> float:
    measure = GIVEN_MEASURES[name]
    value = typed_number(text.strip().removesuffix(measure.unit))
    if math.isnan(value):
        raise FieldError("text", f"Enter a number, in {measure.unit}.")
    try:
        check_plausible(name, value)
    except GaitdashError as error:
        raise FieldError("text", str(error)) from None
    return value


def _with(given: Given, name: str, value: float | None) -> Given:
    return given.model_copy(update={name: value})


def _set_for_trials(view: View, name: str, value: float | None) -> None:
    edits = {t.id: TrialEdit(given=_with(t.given, name, value)) for t in view.trial_infos}
    view.workspace.trials.edit_several(edits, view.revision)


def _set_for_session(view: View, name: str, value: float | None) -> None:
    session = view.session
    view.workspace.sessions.edit(session.id, view.revision, given=_with(session.given, name, value))
