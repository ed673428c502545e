"""One call to store an edit and show its effect. Each raises `Conflict` rather than overwrite."""

from collections.abc import Mapping

from callbacks.shell.actions import action, done
from gaitdash.recording.corrections import Corrections
from gaitdash.workspace.trials import TrialEdit
from layouts.parts import action_button
from layouts.view import View


def correct(view: View, description: str, **changes: object) -> None:
    """Replace these fields of the open trial's `Corrections`, and offer to undo it.

    `description` says what was done, such as "Moved a left contact".
    """
    correct_several(view, description, {view.trial_info.id: view.corrections.changed(**changes)})


def correct_several(view: View, description: str, by_id: Mapping[int, Corrections]) -> None:
    """Store the corrections of some of the session's trials as one edit, with one Undo."""
    edits = {
        trial.id: TrialEdit(corrections=by_id[trial.id])
        for trial in view.session.trials
        if by_id.get(trial.id, trial.corrections) != trial.corrections
    }
    if not edits:
        done()
        return
    revision = view.workspace.trials.edit_several(edits, view.revision, description)
    undo = action_button("Undo", "edits.undo", trial_ids=list(edits), revision=revision)
    done(f"{description}.", undo)


def change_settings(view: View, changes: Mapping[str, object]) -> None:
    """Store "section.key" settings for the open session; None restores a default."""
    view.workspace.sessions.set_settings(view.session.id, changes, view.revision)
    done()


@action
def undo(view: View, trial_ids: list[int] | None = None) -> None:
    """Take back the last correction of these trials, or of the open one."""
    trials, trial_ids = view.workspace.trials, trial_ids or [view.trial_info.id]
    history = trials.history(trial_ids[0])
    trials.undo_several(trial_ids, view.revision)
    done(f"Undone: {history[0].description}.")
