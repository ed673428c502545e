"""Reads a lab's norms from any of the files that may hold them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path, PurePath

from gaitdash.analyses.norms.own import averages, gcd, plausibility
from gaitdash.analyses.norms.own.files import is_json, own_format, read_once, sheets_of
from gaitdash.analyses.norms.own.record import Group, Kind, OwnNorms
from gaitdash.analyses.norms.own.table import read_table
from gaitdash.errors import UsageError
from gaitdash.readers.source import Source
from gaitdash.recording.notes import Note
from gaitdash.wording import listed

SPEEDS = (0.05, 3.0)
"""The dimensionless speeds of human gait."""


@dataclass(frozen=True)
class Choices:
    """What the user knows of a GCD file or a table.

    `speeds` has the groups to take, each with its dimensionless speed or None. `conventional` is
    their word that the curves are of the conventional gait model.
    """

    name: str = ""
    speeds: Mapping[str, float | None] = field(default_factory=dict)
    kind: Kind | None = None
    conventional: bool = False


def read_norms(path: Path, name: str = "") -> OwnNorms:
    """Read gaitdash's own file, a GCD file, or a table that needs no choice. Raises `ReadError`."""
    return read_once(_read, path, name)


def _read(source: Source) -> OwnNorms:
    return import_norms(source, Choices())[0]


def groups_in(source: Source) -> list[Group]:
    """Return the groups of a GCD file or a table, unchecked."""
    sheets = sheets_of(source)
    if gcd.is_gcd(text := "\n".join(sheets[0].lines)):
        return [gcd.read_gcd(source, text)]
    return read_table(source, [sheet for sheet in sheets if not sheet.hidden] or sheets)


def import_norms(source: Source, choices: Choices) -> tuple[OwnNorms, list[Note]]:
    """Return the norms, and what was left out or is doubtful."""
    if is_json(source):
        norms = own_format(source, OwnNorms)
        if choices.speeds or choices.kind or choices.conventional:
            raise UsageError(f"{source.name} is gaitdash's own file, which needs no choices.")
        named = norms.model_copy(update={"name": choices.name or norms.name})
        return named, [Note(text, "warning") for text in norms.cautions]
    groups, cautions = [], []
    for group in _chosen(source, groups_in(source), choices.speeds):
        checked, doubts = plausibility.checked(source, group, choices.kind, choices.conventional)
        groups.append(checked)
        cautions += doubts
        if group.people and group.people < averages.ENOUGH_PEOPLE:
            cautions.append(averages.few_people(group.people))
        if group.people and not group.label:
            cautions.append("These norms pool all of a table's trials, whatever their condition.")
    name, cautions = choices.name or PurePath(source.name).stem, list(dict.fromkeys(cautions))
    norms = OwnNorms(name=name, groups=tuple(groups), cautions=tuple(cautions))
    return norms, [*(Note(text, "warning") for text in cautions), *source.notes]


def _chosen(source: Source, groups: list[Group], speeds: Mapping[str, float | None]) -> list[Group]:
    """An empty label stands for a file's only group."""
    labels = [group.label for group in groups]
    if len(groups) == 1 and "" in speeds:
        speeds = {labels[0]: speeds[""]}
    if unknown := [label for label in speeds if label not in labels]:
        has = f"Its groups are {listed(labels, 20)}" if any(labels) else "It has no groups"
        raise UsageError(f"{source.name} has no group “{unknown[0]}”. {has}.")
    chosen = [
        group.model_copy(update={"speed": given})
        if (given := speeds.get(group.label)) is not None
        else group
        for group in groups
        if group.label in speeds or not speeds
    ]
    stated = [group.speed for group in chosen if group.speed is not None]
    if wrong := [speed for speed in stated if not SPEEDS[0] <= speed <= SPEEDS[1]]:
        raise UsageError(f"A dimensionless speed of {wrong[0]:g} is not possible.")
    if len(chosen) > 1 and len(set(stated)) < len(chosen):
        raise UsageError(
            f"{source.name} has the groups {listed(labels, 20)}. Choose one, or give each a "
            "dimensionless speed of its own: import the file on the Joints page, or with "
            "`gaitdash norms import --group`."
        )
    return chosen
