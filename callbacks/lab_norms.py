"""Freezing, importing and choosing a lab's norms, and importing the basis of the GDI."""

import base64
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from callbacks.resources import new_name, store_import
from callbacks.shell.actions import FieldError, action, done, open_dialog, toast
from callbacks.shell.settings import change_in_scope, choice_of
from gaitdash.analyses.norms.gdi import BASIS_NAME, read_basis
from gaitdash.analyses.norms.own import OwnNorms, read_norms
from gaitdash.analyses.norms.own.files import is_json, opened
from gaitdash.analyses.norms.own.reading import Choices, groups_in, import_norms
from gaitdash.errors import UsageError
from gaitdash.pipeline.own_norms import freeze_norms
from gaitdash.readers.source import Source
from gaitdash.recording.notes import Note
from gaitdash.workspace.part import unused_name
from gaitdash.workspace.settings import FILE_SETTINGS
from layouts import lab_norms
from layouts.parts.controls import typed_number
from layouts.view import View


@action
def use(view: View, resource_id: int | None) -> None:
    setting = FILE_SETTINGS["norms"]
    change_in_scope(view, {setting: choice_of(view, setting, resource_id)})


@action
def make_default(view: View, resource_id: int | None) -> None:
    view.workspace.resources.make_default("norms", resource_id)
    done("These norms now hold for every session that has not chosen others.")


@action
def choose_sessions(view: View, study: str) -> None:
    open_dialog("Freeze norms", lab_norms.freeze_form(view, int(study)), size=520)


@action
def freeze(view: View, name: str, condition: str = "", who: str = "", **ticked: bool) -> None:
    name = new_name(view, "norms", name)
    session_ids = [int(box.removeprefix("session_")) for box, chosen in ticked.items() if chosen]
    if not session_ids:
        raise UsageError("Tick the sessions of the healthy people.")
    run = view.study(session_ids, ["gait_model"])
    _store(view, *freeze_norms(run, name, [condition] if condition else [], who))


@action
def import_file(view: View, file_name: str, content: str) -> None:
    with _uploaded(view, file_name, content) as source:
        if is_json(source):
            norms = read_norms(source.path, file_name)
            stored = {own.name: own.path for own in view.workspace.resources.list("norms")}
            if all(path.read_bytes() != norms.to_bytes() for path in stored.values()):
                # Captions and comparisons go by the name in the file, so it must be unique too.
                name = unused_name(norms.name or file_name, stored.__contains__)
                norms = norms.model_copy(update={"name": name})
            store_import(view, "norms", norms.name, norms.to_bytes())
        else:
            form = lab_norms.import_form(file_name, content, groups_in(source))
            open_dialog(f"Import {file_name}", form, size=560)


@action
def import_chosen(
    view: View,
    file_name: str,
    content: str,
    labels: list[str],
    name: str,
    conventional: bool,
    group: str = "0",
    **typed: str,
) -> None:
    name = new_name(view, "norms", name)
    speeds = {label: _speed(f"speed_{k}", typed[f"speed_{k}"]) for k, label in enumerate(labels)}
    if group != lab_norms.ALL_GROUPS:
        speeds = {labels[int(group)]: speeds[labels[int(group)]]}
    elif not (speeds := {label: speed for label, speed in speeds.items() if speed is not None}):
        raise UsageError("Choose one group, or give the groups their speeds.")
    with _uploaded(view, file_name, content) as source:
        _store(view, *import_norms(source, Choices(name, speeds, conventional=conventional)))


@action
def import_basis(view: View, file_name: str, content: str) -> None:
    with _uploaded(view, file_name, content) as source:
        basis = read_basis(source.path, file_name)
    view.workspace.resources.use_basis(BASIS_NAME, basis.to_bytes())
    done("Imported the basis. Sessions of walking now get a GDI.")


@contextmanager
def _uploaded(view: View, file_name: str, content: str) -> Iterator[Source]:
    with view.workspace.store.scratch() as folder:
        (path := folder / "import").write_bytes(base64.b64decode(content))
        yield opened(path, file_name)


def _speed(field: str, text: str) -> float | None:
    if text.strip() and math.isnan(typed_number(text)):
        raise FieldError(field, "Enter a number, such as 0.43.")
    return typed_number(text) if text.strip() else None


def _store(view: View, norms: OwnNorms, notes: Sequence[Note]) -> None:
    """The table of norms shows their cautions, so only the other notes are said here."""
    view.workspace.resources.add("norms", norms.name, norms.to_bytes())
    stored = f"Stored {norms.name}. Use it for this session, or make it the lab's default."
    if others := [note for note in notes if note.text not in norms.cautions]:
        done()
        grave = any(note.level != "info" for note in others)
        toast(" ".join([stored, *(note.text for note in others)]), "warning" if grave else "info")
    else:
        done(stored)
