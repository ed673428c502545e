"""Renaming a trial, removing files or putting them back, and splitting a session by person."""

from callbacks.shell.actions import action, done, go, open_dialog
from gaitdash.analyses.people import UNASSIGNED
from gaitdash.wording import listed
from gaitdash.workspace.split import split_session
from layouts.files import trial_name_form
from layouts.parts import action_button
from layouts.view import View


@action
def ask_name(view: View, trial_id: int) -> None:
    open_dialog("Rename the trial", trial_name_form(view.workspace.trials.get(trial_id)))


@action
def rename(view: View, trial_id: int, name: str) -> None:
    view.workspace.trials.edit(trial_id, view.revision, name=name)
    done()
    go(trial=None)


@action
def remove(view: View, file_id: int) -> None:
    removed = view.workspace.trials.remove_file(file_id)
    done("Removed the file.", action_button("Undo", "files.restore", file_ids=list(removed)))
    go(trial=None)


@action
def restore(view: View, file_ids: list[int]) -> None:
    view.workspace.trials.restore_files(file_ids)
    done()


@action
def split(view: View, stays: str) -> None:
    people, sessions = view.run.people, view.workspace.sessions
    leaving = [people.trials[name] for name in people.names if name != stays]
    # What holds no gait or cannot be read harms nobody where it is.
    unassigned = people.trials.get(UNASSIGNED, ())
    if unknown := [t for t in unassigned if view.run.survey(t).content in ("moving", "static")]:
        leaving.append(tuple(unknown))
    made = split_session(sessions, view.session.id, view.revision, leaving)
    names = listed((sessions.get(number).participant for number in made), 5)
    done(f"The session is split. The other trials are under {names}, for you to name.")
    go(page="sessions", trial=None)


@action
def keep_together(view: View, together: bool = True) -> None:
    changes = {"participant.one_person": together or None}
    view.workspace.sessions.set_settings(view.session.id, changes, view.revision)
    undo = action_button("Undo", "files.keep_together", together=False)
    done("The trials count as one person's." * together, undo)
