"""`gaitdash erase`."""

import os
import unicodedata
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from gaitdash.cli.serve import dashboard_module, export_options
from gaitdash.cli.workspace import WorkspaceOption, open_workspace
from gaitdash.errors import GaitdashError, UsageError
from gaitdash.wording import counted, listed

if TYPE_CHECKING:
    from gaitdash.workspace import Workspace
    from gaitdash.workspace.erasure import Erased


def erase(
    participant: Annotated[
        str | None, typer.Argument(metavar="[PARTICIPANT]", help="Their name, in full.")
    ] = None,
    session: Annotated[
        str | None, typer.Option(metavar="NAME", help="Erase only this session of theirs.")
    ] = None,
    leftovers: Annotated[
        bool, typer.Option("--leftovers", help="Erase what erasures by gaitdash 1.0.0 left.")
    ] = False,
    yes: Annotated[bool, typer.Option("--yes", help="Ask for no confirmation.")] = False,
    workspace: WorkspaceOption = None,
) -> None:
    """Erase a participant for good, and say what had to stay. The server may keep running."""
    from gaitdash.workspace.erasure import EARLIER_COPIES

    if leftovers == bool(participant) or (leftovers and session):
        raise UsageError("Name a participant, or pass --leftovers.")
    with open_workspace(workspace) as opened:
        if participant:
            what, work = _choose(opened, participant, session)
        else:
            _tell(opened.erase_leftovers())
            if not (found := opened.possible_leftovers()):
                typer.echo("The log shows nothing else that an earlier erasure left.")
                return
            typer.echo("\n".join(found))
            what, work = "these files", partial(opened.erase_leftovers, unproven_too=True)
        if not yes and not typer.confirm(f"Erase {what} for good?"):
            raise GaitdashError("Nothing was erased.")
        _stop_queued_jobs(opened)
        erased = work()
    typer.echo(f"Erased{', but something stays' * bool(erased.stays)}. {EARLIER_COPIES}")
    _tell(erased)


def warn_of_leftovers(opened: "Workspace") -> None:
    from gaitdash.workspace.erasure import LEFTOVERS

    if found := opened.possible_leftovers():
        advice = "If they are theirs, run `gaitdash erase --leftovers`."
        typer.echo("\n".join([LEFTOVERS, *found, advice]), err=True)


def _choose(
    opened: "Workspace", name: str, session: str | None
) -> tuple[str, Callable[[], "Erased"]]:
    name = unicodedata.normalize("NFC", name.strip())
    person = next((each for each in opened.sessions.participants() if each.name == name), None)
    if person is None:
        raise GaitdashError(f"There is no participant named {name}. Nothing was erased.")
    if session is None:
        what = f"{name}, with {counted(person.n_sessions, 'session')},"
        return what, partial(opened.erase_participant, person.id)
    own = [
        each
        for deleted in (False, True)
        for each in opened.sessions.list(
            participant_id=person.id, limit=None, deleted=deleted
        ).sessions
    ]
    if len(named := [each for each in own if each.name == session]) != 1:
        raise GaitdashError(
            f"{name} has {counted(len(named), 'session')} named {session}, among "
            f"{listed((each.name for each in own), 10)}. Nothing was erased."
        )
    return f"{name} / {session}", partial(opened.erase_session, named[0].id)


def _stop_queued_jobs(opened: "Workspace") -> None:
    """Redis holds jobs' answers. Those of a single machine are in the workspace, and go with it."""
    if os.environ.get("GAITDASH_REDIS_URL", "").strip():
        export_options(workspace=opened.folder)
        dashboard_module("serving.jobs.manager").manager().jobs.clear()


def _tell(erased: "Erased") -> None:
    for line in (*erased.stays, *erased.also):
        typer.echo(line)
