"""What a label can stand for, and how a role is written in a profile and shown to people."""

import re
from dataclasses import dataclass
from functools import cache
from typing import cast

from gaitdash.errors import GaitdashError
from gaitdash.prepare.labels import alias_table
from gaitdash.recording.events import SIDES, Side

LAB_AXES = ("x", "y", "z")
BODY_AXES = ("forward", "up", "lateral")
AXIS_COLUMN = {axis: column for axes in (LAB_AXES, BODY_AXES) for column, axis in enumerate(axes)}
VECTOR_KINDS = ("landmark", "force", "cop", "moment", "acc")
_KIND_TITLES = {
    "emg": "EMG",
    "force": "Force",
    "cop": "Centre of pressure",
    "moment": "Plate's moment",
    "acc": "Accelerometer",
    "switch": "Foot switch",
    "belt": "Belt speed",
    "plate": "Force plate",
}
_SYNTAX = re.compile(
    rf"(?:(?P<kind>{'|'.join(_KIND_TITLES)})(?::|(?=\.)|$))?"
    r"(?:(?P<side>left|right)(?:_|(?=\.)|$))?(?P<name>[a-z0-9_]*)"
    rf"(?:\.(?P<axis>{'|'.join(AXIS_COLUMN)}))?"
)


@dataclass(frozen=True)
class Role:
    """Written as `left_heel`, `pelvis.lateral`, `emg:right_soleus` or `force:2.z`.

    `name` is the landmark, the muscle, the plate's number or the sensor's site. `axis` is
    set where a scalar channel holds one component of a vector.
    """

    kind: str
    name: str = ""
    side: Side = ""
    axis: str = ""

    @property
    def owner(self) -> str:
        return "_".join(filter(None, (self.side, self.name)))

    def __str__(self) -> str:
        parts = ("" if self.kind == "landmark" else self.kind, self.owner)
        return ":".join(filter(None, parts)) + (f".{self.axis}" if self.axis else "")

    @property
    def title(self) -> str:
        """The role in words, such as "Left knee, lateral"."""
        name = self.name.replace("_", " ")
        if self.kind == "landmark":
            name = landmark_entries()[self.name]["title"]
        elif name.isdigit():
            name = f"plate {name}"
        parts = (_KIND_TITLES.get(self.kind), f"{self.side} {name}".strip())
        text = ", ".join(filter(None, parts))
        axis = self.axis.upper() if self.axis in LAB_AXES else self.axis
        return text[0].upper() + text[1:] + (f" ({axis})" if axis else "")

    def suits(self, kind: str) -> bool:
        """Say whether a "point", a "channel" or a "plate" can have this role."""
        if "plate" in (kind, self.kind):
            return kind == self.kind
        if kind == "point":
            return self.kind in VECTOR_KINDS and not self.axis
        return bool(self.axis) == (self.kind in VECTOR_KINDS)


@cache
def landmark_entries() -> dict[str, dict]:
    table = alias_table("landmarks")
    return {**table["sided"], **table["central"]}


def parse_role(text: str) -> Role:
    """Return the role that a profile names. A muscle may have any name."""
    if found := _SYNTAX.fullmatch(text):
        side = cast(Side, found["side"] or "")
        role = Role(found["kind"] or "landmark", found["name"], side, found["axis"] or "")
        names = alias_table("landmarks")["sided" if side else "central"]
        known = role.kind != "landmark" or role.name in names
        if known and (role.kind in VECTOR_KINDS or not role.axis):
            return role
    raise GaitdashError(
        f"{text!r} is not a role. Roles look like left_heel, sacrum, emg:right_soleus, "
        "force:left.z, acc:right_shank.x, switch:left or belt."
    )


@cache
def offered_roles(kind: str) -> tuple[Role, ...]:
    """Return the roles to offer for a "point", a "channel" or a "plate"."""
    any_side: tuple[Side, ...] = (*SIDES, "")
    if kind == "plate":
        return tuple(Role("plate", "", side) for side in any_side)
    table = alias_table("landmarks")
    plates: list[tuple[str, Side]] = [("", side) for side in SIDES]
    plates += [(str(number), "") for number in range(1, 5)]
    vectors = [
        Role(part, name, side) for part in ("force", "cop", "moment") for name, side in plates
    ]
    vectors += [Role("acc", site, side) for site in ("shank", "foot") for side in any_side]
    vectors += [Role("acc", "trunk")]
    if kind == "point":
        sided = [Role("landmark", name, side) for name in table["sided"] for side in SIDES]
        return (*sided, *(Role("landmark", name) for name in table["central"]), *vectors)
    muscles = ("", *alias_table("muscles")["muscles"])
    tracked = [Role("landmark", "pelvis"), Role("landmark", "c7")]
    tracked += [Role("landmark", name, side) for name in ("foot", "heel", "toe") for side in SIDES]
    return (
        *(Role("emg", muscle, side) for muscle in muscles for side in any_side),
        *(Role(r.kind, r.name, r.side, axis) for r in vectors for axis in LAB_AXES),
        *(Role(single, "", side) for single in ("switch", "belt") for side in any_side),
        *(Role(r.kind, r.name, r.side, axis) for r in tracked for axis in BODY_AXES),
    )
