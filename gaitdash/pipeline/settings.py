"""The settings in force: each section's defaults, with the user's "section.key" choices."""

import json
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from pydantic import ValidationError

from gaitdash.analyses.people import ParticipantSettings
from gaitdash.errors import UsageError
from gaitdash.events import EventSettings
from gaitdash.pipeline import registry
from gaitdash.recording.frozen import Frozen, explain

_OF_NO_ANALYSIS: dict[str, type[Frozen]] = {
    "events": EventSettings,
    "participant": ParticipantSettings,
}
SECTIONS = ("events", *registry.NAMES, "participant")
# A channel that is left out of the synergies is a bad one, and must not reach the maturity map.
_FOLLOWS = {"features.leave_out": "synergies.leave_out"}


def section_type(section: str) -> type[Frozen]:
    if section not in SECTIONS:
        raise UsageError(
            f"There is no settings section {section!r}. Choose from {', '.join(SECTIONS)}."
        )
    return _OF_NO_ANALYSIS.get(section) or registry.analysis(section).settings


class Settings:
    """`settings["stiffness"]` is that section's frozen model. A wrong choice is refused at once."""

    def __init__(self, chosen: Mapping[str, object] | None = None) -> None:
        chosen = chosen or {}
        followed = {name: chosen[lead] for name, lead in _FOLLOWS.items() if lead in chosen}
        by_section: dict[str, dict[str, object]] = {}
        for name, value in {**followed, **chosen}.items():
            section, _, key = name.partition(".")
            if not key:
                raise UsageError(f'A setting is named "section.key", not {name!r}.')
            by_section.setdefault(section, {})[key] = value
        self._sections = {name: _build(name, values) for name, values in by_section.items()}

    def __getitem__(self, section: str) -> Any:
        if section not in self._sections:
            self._sections[section] = section_type(section)()
        return self._sections[section]


def _build(section: str, values: dict[str, object]) -> Frozen:
    model = section_type(section)
    for key in values:
        if key not in model.model_fields:
            known = ", ".join(model.model_fields) or "none"
            raise UsageError(f"There is no setting {section}.{key}. That section has: {known}.")
    try:
        return model(**{key: _fitting(model, key, value) for key, value in values.items()})
    except ValidationError as error:
        raise UsageError(explain(error, f"Setting {section}.")) from None


def _fitting(model: type[Frozen], key: str, value: object) -> object:
    """Return the first reading of a typed-in value that the field accepts, else the value."""
    if not isinstance(value, str):
        return value
    for reading in _readings(value):
        try:
            model(**{key: reading})
        except ValidationError as error:
            if any(problem["loc"] for problem in error.errors()):
                continue
        return reading
    return value


def _readings(text: str) -> Iterator[object]:
    if text.lower() in ("", "none", "null"):
        yield None
    yield text
    with suppress(ValueError):
        yield json.loads(text)
    yield [part.strip() for part in text.split(",") if part.strip()]
