"""Settings as a workspace keeps them: plain JSON, with a resource's id in place of any path.

A path never comes from a page or an archive, so neither can make the engine open a file
outside the workspace.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, get_args

from pydantic_core import to_jsonable_python
from sqlalchemy import select
from sqlalchemy.orm import Session

from gaitdash.errors import GaitdashError
from gaitdash.workspace.files import FileStore
from gaitdash.workspace.part import find
from gaitdash.workspace.schema import ResourceRow

RESOURCE = "resource"
"""A setting that is a file is stored as {"resource": id}."""
BUILT_IN = "built_in"
"""Chosen in place of an id, it sets aside the lab's or the study's file. It is stored as null."""
FILE_SETTINGS = {
    "model": "vgrf.model",
    "reference": "maturity.reference",
    "norms": "gait_model.norms",
    "basis": "gait_model.gdi_basis",
}
"""The setting that takes each kind of resource."""
LAB_WIDE = ("norms", "basis")
"""The kinds whose active resource holds for every session that chooses no other."""


def resource_id(value: object) -> int | None:
    return value[RESOURCE] if isinstance(value, dict) and set(value) == {RESOURCE} else None


def resource_ids(settings: Mapping[str, Any]) -> set[int]:
    return {found for value in settings.values() if (found := resource_id(value)) is not None}


def lab_settings(db: Session) -> dict[str, Any]:
    """Return the settings that lie under those of every study and session."""
    rows = db.scalars(select(ResourceRow).filter_by(active=True))
    return {FILE_SETTINGS[row.kind]: {RESOURCE: row.id} for row in rows if row.kind in LAB_WIDE}


def resolved(db: Session, store: FileStore, settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return the settings as the pipeline takes them."""

    def resolve(name: str, value: Any) -> Any:
        if value is None or not is_file_setting(name):
            return value
        if (number := resource_id(value)) is None:
            raise GaitdashError(
                f"The setting {name} takes a file that is stored in the workspace, not a path."
            )
        return store.path(find(db, ResourceRow, number, f"file for {name}").sha256)

    return {name: resolve(name, value) for name, value in settings.items()}


def changed_settings(
    db: Session,
    store: FileStore,
    settings: Mapping[str, Any],
    changes: Mapping[str, Any],
    inherited: Mapping[str, Any] | None = None,
) -> dict[str, Any]:
    """Return `settings` after `changes`, once the pipeline has accepted the outcome."""
    changed = dict(settings)
    for name, value in changes.items():
        if value is None:
            changed.pop(name, None)
        elif is_file_setting(name) and value == BUILT_IN:
            changed[name] = None
        elif is_file_setting(name) and str(value).isdecimal():
            changed[name] = {RESOURCE: int(value)}
        else:
            changed[name] = to_jsonable_python(value)
    if changed:
        # The engine is imported late here: backups and accounts should not wait for it.
        from gaitdash.pipeline.settings import Settings

        Settings(resolved(db, store, {**(inherited or {}), **changed}))
    return changed


def is_file_setting(name: str) -> bool:
    from gaitdash.pipeline.settings import section_type

    section, _, key = name.partition(".")
    field = section_type(section).model_fields.get(key)
    return field is not None and _mentions_path(field.annotation)


def _mentions_path(annotation: object) -> bool:
    return annotation is Path or any(map(_mentions_path, get_args(annotation)))
