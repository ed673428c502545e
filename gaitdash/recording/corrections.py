"""What the user tells the engine about a trial. These models are stored, so fields only grow."""

from typing import Annotated, Literal

from pydantic import ConfigDict, Field, model_validator

from gaitdash.errors import UsageError
from gaitdash.recording.events import EventKind, Side
from gaitdash.recording.frozen import Frozen
from gaitdash.recording.measures import Measure


class ReadOptions(Frozen):
    """Answers about a table that does not explain itself."""

    rate_hz: Annotated[float, Field(gt=0, le=1e6, title="Sampling rate (Hz)")] | None = None
    time_unit: Literal["s", "ms", "us", "frame"] | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: Literal[".", ","] | None = None


class Profile(Frozen):
    """How a lab labels and exports its data. `roles` maps a label to a role; "" ignores it."""

    version: Literal[1] = 1
    roles: dict[str, str] = Field(default_factory=dict)
    up_axis: Literal["+x", "-x", "+y", "-y", "+z", "-z"] | None = None
    length_unit: Literal["mm", "cm", "m"] | None = None
    acceleration_unit: Literal["g", "m/s2", "mm/s2"] | None = None
    surface: Literal["treadmill", "overground"] | None = None
    read: ReadOptions = ReadOptions()


class EventEdit(Frozen):
    """Add an event, or remove the one at this time. A move or a change of side is one of each."""

    action: Literal["add", "remove"]
    side: Side
    kind: EventKind
    time_s: float


class Exclusion(Frozen):
    """Leave out the stride, and its step, that starts at this contact."""

    side: Side
    start_s: float
    reason: str


class Inclusion(Frozen):
    """Count the stride, and its step, that starts at this contact, although it was set aside."""

    side: Side
    start_s: float


class Corrections(Frozen):
    """One trial's corrections. `read` and `offsets_s` are keyed by file name.

    A crop limits the events; it does not move time zero. `first_side` is the foot that makes
    the first contact: unknown sides alternate from it, and known ones swap if they differ.

    A trial that is `left_out` belongs to no condition and takes no part in any summary.

    Version 2 adds `inclusions`, and version 3 `left_out`. The lowest that suffices is stored.
    """

    version: Literal[1, 2, 3] = 1
    profile: Profile = Profile()
    read: dict[str, ReadOptions] = Field(default_factory=dict)
    offsets_s: dict[str, float] = Field(default_factory=dict)
    event_edits: tuple[EventEdit, ...] = ()
    exclusions: tuple[Exclusion, ...] = ()
    crop_s: tuple[float, float] | None = None
    first_side: Side = ""
    inclusions: tuple[Inclusion, ...] = Field(default=(), exclude_if=lambda made: not made)
    left_out: bool = Field(default=False, exclude_if=lambda left_out: not left_out)

    @model_validator(mode="before")
    @classmethod
    def _lowest_version(cls, data: object) -> object:
        if isinstance(data, dict) and data.get("version", 1) in (1, 2, 3):
            needed = 3 if data.get("left_out") else 2 if data.get("inclusions") else 1
            return data | {"version": needed}
        return data

    def changed(self, **fields: object) -> "Corrections":
        """Return a copy with these fields replaced, checked and in the version that they need."""
        return Corrections.model_validate({**dict(self), **fields})


PLAUSIBLE: dict[str, tuple[str, str, float, float]] = {
    "mass_kg": ("Mass", "kg", 3, 350),
    "height_m": ("Height", "m", 0.4, 2.6),
    "leg_length_m": ("Leg length", "m", 0.15, 1.4),
    "speed_m_s": ("Speed", "m/s", 0.05, 13),
    "age_years": ("Age", "years", 0, 120),
}
GIVEN_MEASURES = {
    name: Measure(name, *PLAUSIBLE[name][:2], digits)
    for name, digits in (
        ("speed_m_s", 2), ("mass_kg", 1), ("height_m", 2), ("leg_length_m", 3), ("age_years", 1),
    )
}  # fmt: skip


def check_plausible(name: str, value: float | None) -> None:
    """Refuse a value that no person has, which usually is a slip of the unit."""
    label, unit, low, high = PLAUSIBLE[name]
    if value is not None and not low <= value <= high:
        hint = " Give it in metres, not centimetres." if unit == "m" and value > 10 else ""
        raise UsageError(
            f"{label} of {value:g} {unit} is not possible: it must be "
            f"from {low:g} to {high:g} {unit}.{hint}"
        )


class Given(Frozen):
    """Values that the user gave; they win over anything worked out from the data."""

    mass_kg: float | None = None
    height_m: float | None = None
    leg_length_m: float | None = None
    speed_m_s: float | None = None
    age_years: float | None = None

    model_config = ConfigDict(allow_inf_nan=True)  # So that `check_plausible` words the refusal.

    def model_post_init(self, _context: object) -> None:
        for name in PLAUSIBLE:
            check_plausible(name, getattr(self, name))

    def over(self, other: "Given") -> "Given":
        """Return these values, with `other` supplying those that are absent."""
        return other.model_copy(update=self.model_dump(exclude_none=True))
