"""JSON as it is stored: always with a version, and refused by name when that is newer."""

import json
from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel
from sqlalchemy import Dialect, Text, TypeDecorator

from gaitdash.errors import GaitdashError

VERSION = 3
"""The newest that is read. A record is written in the lowest version that can hold it."""


def check_version(document: Mapping[str, Any], known: int, what: str) -> None:
    version = document.get("version")
    if type(version) is not int or version < 1:
        raise GaitdashError(f"{what} is damaged: it states no format version.")
    if version > known:
        raise GaitdashError(
            f"{what} has format version {version}, from a newer gaitdash; this one reads up "
            f"to version {known}. Upgrade gaitdash."
        )


class Stored(TypeDecorator[Any]):
    """A column holding {"version": 1, "data": ...}, where data is a `model` or a mapping."""

    impl = Text
    cache_ok = True

    def __init__(self, model: type[BaseModel] | None = None) -> None:
        super().__init__()
        self.model = model

    def process_bind_param(self, value: Any, dialect: Dialect) -> str:
        data = value.model_dump(mode="json", exclude_defaults=True) if self.model else dict(value)
        return json.dumps({"version": getattr(value, "version", 1), "data": data}, allow_nan=False)

    def process_result_value(self, value: Any, dialect: Dialect) -> Any:
        if value is None:
            return None
        document = json.loads(value)
        check_version(document, VERSION, "A record of this workspace")
        return self.model.model_validate(document["data"]) if self.model else document["data"]
