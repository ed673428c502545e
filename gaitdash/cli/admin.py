"""The commands of whoever runs a server: accounts, backups, the check and the log."""

import getpass
import sys
from pathlib import Path
from typing import Annotated

import typer

from gaitdash.cli.erase import warn_of_leftovers
from gaitdash.cli.workspace import WorkspaceOption, open_workspace
from gaitdash.errors import GaitdashError

user = typer.Typer(help="Manage the accounts that may log in.", no_args_is_help=True)

NameArgument = Annotated[str, typer.Argument(metavar="NAME", help="The account's name.")]


def _new_password() -> str:
    """Ask twice on a terminal; a script gives one line on standard input."""
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    password = getpass.getpass("New password: ")
    if password != getpass.getpass("Again: "):
        raise GaitdashError("The two passwords differ. Nothing was changed.")
    return password


@user.command("add")
def add_user(name: NameArgument, workspace: WorkspaceOption = None) -> None:
    """Add an account. The password is asked for, or read from standard input."""
    with open_workspace(workspace, create=True) as opened:
        opened.accounts.add(name, _new_password())
    typer.echo(f"Added {name}.")


@user.command("remove")
def remove_user(name: NameArgument, workspace: WorkspaceOption = None) -> None:
    """Remove an account and log it out. What it uploaded stays."""
    with open_workspace(workspace) as opened:
        opened.accounts.remove(name)
    typer.echo(f"Removed {name}.")


@user.command()
def passwd(name: NameArgument, workspace: WorkspaceOption = None) -> None:
    """Change an account's password and log it out everywhere."""
    with open_workspace(workspace) as opened:
        opened.accounts.set_password(name, _new_password())
    typer.echo(f"Changed the password of {name}.")


@user.command("list")
def list_users(workspace: WorkspaceOption = None) -> None:
    """List the accounts."""
    with open_workspace(workspace) as opened:
        for name in opened.accounts.names():
            typer.echo(name)


def backup(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The ZIP file to write.")],
    workspace: WorkspaceOption = None,
) -> None:
    """Write the whole workspace to one file. The server may keep running."""
    from gaitdash.workspace.backup import make_backup

    with open_workspace(workspace) as opened:
        made = make_backup(opened, file)
        if not made.faults:
            warn_of_leftovers(opened)
    typer.echo(f"Wrote {made.path} ({made.path.stat().st_size / 1e6:,.1f} MB).")
    if made.faults:
        kept = f" The earlier backup {file} was kept as it is." if made.path != file else ""
        raise GaitdashError(
            "\n".join([f"The backup {made.path} is incomplete.{kept}", *made.faults[:10]])
        )


def restore(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A file from `gaitdash backup`.")],
    workspace: WorkspaceOption = None,
) -> None:
    """Restore a backup into an empty workspace."""
    from gaitdash.workspace import default_database_url, default_folder
    from gaitdash.workspace.backup import restore_backup

    restore_backup(file, workspace or default_folder(), default_database_url())
    check(workspace)


def check(
    workspace: WorkspaceOption = None,
    tidy: Annotated[
        bool, typer.Option("--tidy", help="Delete stored files that nothing refers to.")
    ] = False,
) -> None:
    """Verify the database and every stored file. The exit status is 1 if anything is wrong."""
    from gaitdash.workspace.check import check_workspace

    with open_workspace(workspace) as opened:
        report = check_workspace(opened, tidy=tidy)
        if not report.problems:
            warn_of_leftovers(opened)
    if report.unused_files:
        fate = "were deleted" if tidy else "can be deleted with --tidy"
        typer.echo(f"{report.unused_files} stored files left by interrupted uploads {fate}.")
    if report.problems:
        raise GaitdashError("\n".join(report.problems))
    typer.echo(
        f"The workspace in {opened.folder} is intact "
        f"(sessions: {report.sessions:,}, stored files: {report.files:,})."
    )


def log(
    workspace: WorkspaceOption = None,
    last: Annotated[int, typer.Option(min=1, help="How many entries to show.")] = 100,
) -> None:
    """Show who uploaded, edited, exported or deleted what, as tab-separated lines."""
    with open_workspace(workspace) as opened:
        for entry in reversed(opened.log.entries(limit=last)):
            cells = (entry.user, entry.action, entry.participant, entry.session, entry.detail)
            printable = ("".join(c if c.isprintable() else " " for c in cell) for cell in cells)
            typer.echo("\t".join((entry.at.isoformat(timespec="seconds"), *printable)))
