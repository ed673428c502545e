"""What a label is taken for, before the profile and the geometry have their say."""

from dataclasses import dataclass

from gaitdash.prepare.roles import Role


@dataclass(frozen=True)
class Guess:
    """`rank` orders rival labels, the best lowest. `muscles` are an ambiguous label's meanings.

    `name` is the label without its side, as the alias table matched it. `other` is the role of
    a muscle's label if its L is read the other way: as "left", or as a part of the name.
    """

    role: Role | None = None
    rank: int = 0
    muscles: tuple[str, ...] = ()
    doubt: str = ""
    source: str = "label"
    name: str = ""
    other: Role | None = None
