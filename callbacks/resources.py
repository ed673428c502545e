"""Exporting and deleting what the whole lab shares: profiles, force models, references, norms."""

from callbacks.shell.actions import FieldError, action, done, download, open_dialog
from gaitdash.workspace.part import unused_name
from gaitdash.workspace.resources import NOUNS, Kind
from layouts import parts
from layouts.parts.resources import BUILT_IN_NAME
from layouts.view import View

_FILES = {
    "profile": ("lab profile", "json"),
    "model": ("force model", "npz"),
    "reference": ("maturity reference", "json"),
    "norms": ("norms", "json"),
    "basis": ("GDI basis", "json"),
}


def new_name(view: View, kind: Kind, typed: str) -> str:
    """Return what was typed into the field "name", or refuse it before long work starts."""
    if not (name := typed.strip()):
        raise FieldError("name", f"Give the {NOUNS[kind]} a name.")
    if name in _names(view, kind):
        raise FieldError("name", f"There already is a {NOUNS[kind]} named {name}.")
    return name


def store_import(view: View, kind: Kind, name: str, content: bytes) -> None:
    """Store a file that has been checked, numbering its name if that is taken."""
    for stored in view.workspace.resources.list(kind):
        if stored.path.read_bytes() == content:
            done(f"That {NOUNS[kind]} is here already, as {stored.name}.")
            return
    name = unused_name(name, _names(view, kind).__contains__)
    view.workspace.resources.add(kind, name, content)
    done(f"Imported {name}.")


@action
def export(view: View, resource_id: int) -> None:
    stored = view.workspace.resources.get(resource_id)
    what, extension = _FILES[stored.kind]
    view.workspace.log.exported(what, [])
    download(stored.path.read_bytes(), stored.name, extension)


@action
def ask_delete(view: View, resource_id: int) -> None:
    stored = view.workspace.resources.get(resource_id)
    advice = "Export it first to keep a copy."
    if stored.kind == "profile":
        advice = "Sessions that used it keep their corrections."
    elif stored.active:
        lost = "have no GDI" if stored.kind == "basis" else "go back to the built-in norms"
        advice += f" It is the lab's default, so sessions {lost}."
    open_dialog(
        f"Delete the {NOUNS[stored.kind]} {stored.name}?",
        parts.caption(f"This cannot be undone. {advice}"),
        parts.form("resources.delete", submit="Delete", look="danger", resource_id=resource_id),
    )


@action
def delete(view: View, resource_id: int) -> None:
    stored = view.workspace.resources.get(resource_id)
    view.workspace.resources.remove(resource_id)
    done(f"Deleted the {NOUNS[stored.kind]} {stored.name}.")


def _names(view: View, kind: Kind) -> set[str]:
    return {BUILT_IN_NAME, *(stored.name for stored in view.workspace.resources.list(kind))}
