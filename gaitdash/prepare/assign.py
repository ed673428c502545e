"""A role for every label of a trial: the profile's, else what the label and its neighbours say."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from gaitdash.numerics import GRAVITY_M_S2
from gaitdash.prepare.clocks import on_clock_of
from gaitdash.prepare.label_sets import guess_markers, guess_sensors
from gaitdash.prepare.labels import plain_unit, stated_side, without_unit
from gaitdash.prepare.recognise import SHORT_NAME, Guess, guess_moment, guess_point
from gaitdash.prepare.roles import AXIS_COLUMN, Role, parse_role
from gaitdash.readers.units import NEWTONS
from gaitdash.recording.corrections import Profile
from gaitdash.recording.events import Side
from gaitdash.recording.raw import Channel, Plate, Recording
from gaitdash.recording.signal import Signal
from gaitdash.recording.trial import Assignment
from gaitdash.wording import listed

FROM_PROFILE = "profile"
NOT_RECOGNISED = "not recognised"
UNCALIBRATED = "not calibrated"
IN_ANOTHER_FILE = "another file holds this muscle"
NEWTONS_PER_KG = {"bw": GRAVITY_M_S2, "%bw": GRAVITY_M_S2 / 100, "nkg": 1.0}
"""Units of force that need the body's mass."""
SHARED_LANDMARKS = (
    "head",
    "wrist",
    *(f"{segment}_cluster" for segment in ("pelvis", "trunk", "thigh", "shank", "foot")),
)
"""Roles that several markers may hold at once."""

_SMALLEST_PEAK_N = 12.0
"""Body weights, kilonewtons and volts all stay under this."""
_RUNNER_UP = {
    **dict.fromkeys(("heel", "toe", "mt1", "mt5"), "foot_cluster"),
    "sternum": "trunk_cluster",
}
_JOINT_CENTRES = ("hip", "knee_centre", "ankle_centre")


@dataclass(frozen=True, eq=False)
class Labelled:
    """A point, channel or plate of one file, with the role it was given."""

    file: str
    kind: Literal["point", "channel", "plate"]
    item: Channel | Plate
    role: Role | None
    source: str
    doubt: str = ""
    rank: int = 0

    @property
    def channel(self) -> Channel:
        assert isinstance(self.item, Channel)
        return self.item

    @property
    def unit(self) -> str:
        return plain_unit(self.channel.unit or without_unit(self.item.label)[1])

    @property
    def chosen(self) -> bool:
        """Whether the user gave this role, so that no check may change it."""
        return self.source == FROM_PROFILE

    def is_a(self, kind: str) -> bool:
        return self.role is not None and self.role.kind == kind

    def unused(self, why: str) -> "Labelled":
        doubt = "" if self.doubt == SHORT_NAME else self.doubt
        return replace(self, role=None, source=why, doubt=doubt)

    def assignment(self) -> Assignment:
        role = str(self.role) if self.role else ""
        return Assignment(self.file, self.item.label, self.kind, role, self.source, self.doubt)


def assign_roles(recordings: Sequence[Recording], profile: Profile) -> tuple[Assignment, ...]:
    """Return what each label is taken for, before the check against geometry."""
    return tuple(entry.assignment() for entry in label_all(recordings, profile))


def label_all(recordings: Sequence[Recording], profile: Profile) -> list[Labelled]:
    entries: list[Labelled] = []
    for recording in recordings:
        guessed = _sides_of_forces(_calibrated(_with_moments(list(_guess_file(recording)))))
        entries += [_corrected(entry, profile) for entry in guessed]
    return _one_file_per_muscle(_one_marker_per_landmark(entries))


def _guess_file(recording: Recording) -> Iterator[Labelled]:
    def entry(kind: Literal["point", "channel"], item: Channel, guess: Guess) -> Labelled:
        source = guess.source if guess.role else NOT_RECOGNISED
        found = Labelled(recording.name, kind, item, guess.role, source, guess.doubt, guess.rank)
        if recording.plates and (found.is_a("force") or found.is_a("cop")):
            return replace(found.unused("the file declares its plates"), doubt="")
        return found

    for point, guess in zip(recording.points, guess_markers(recording.points), strict=True):
        found = entry("point", point, guess)
        yield found if _share_seen(point) else found.unused("never seen")
    for point in recording.model_outputs:
        guess = guess_point(point.label)
        if guess.role and guess.role.name in _JOINT_CENTRES and _share_seen(point):
            yield entry("point", point, guess)
    for plate in recording.plates:
        role = Role("plate", side=plate.side or stated_side(plate.label))
        yield Labelled(recording.name, "plate", plate, role, "file")
    free = [c for c in recording.channels if c.label not in recording.plate_channels]
    for channel, guess in zip(free, guess_sensors(free, recording), strict=True):
        yield entry("channel", channel, guess)


def _with_moments(entries: list[Labelled]) -> list[Labelled]:
    owners = {entry.role.owner for entry in entries if entry.role and entry.is_a("cop")}
    for index, entry in enumerate(entries if owners else ()):
        spare = entry.kind == "channel" and entry.source == NOT_RECOGNISED
        if spare and (role := guess_moment(entry.item.label)) and role.owner in owners:
            entries[index] = replace(entry, role=role, source=Guess().source, doubt="")
    return entries


def _calibrated(entries: list[Labelled]) -> list[Labelled]:
    """Leave out the forces that cannot be turned into newtons."""
    forces = [entry for entry in entries if entry.is_a("force")]
    sizes = (np.abs(entry.channel.signal.values) for entry in forces)
    peak = max((np.fmax.reduce(size, axis=None, initial=0) for size in sizes), default=0)
    unused = {}
    for entry in forces:
        if entry.unit not in NEWTONS | NEWTONS_PER_KG:
            doubt = f"Force in {entry.channel.unit or entry.unit} cannot be converted to newtons."
        elif not entry.unit and 0 < peak < _SMALLEST_PEAK_N:
            doubt = f"It states no unit, and a peak of {peak:.2g} is too small for newtons."
        else:
            continue
        unused[entry] = replace(entry.unused(UNCALIBRATED), doubt=doubt)
    return [unused.get(entry, entry) for entry in entries]


def uncalibrated(entries: Sequence[Labelled]) -> str:
    """Say which forces were left out for their unit, and what would help; else nothing."""
    labels = [entry.item.label for entry in entries if entry.source == UNCALIBRATED]
    if not labels:
        return ""
    return (
        f"The force in {listed(labels, 3)} is not in newtons, so it is not used. Export "
        "calibrated force, with its unit in the header: N, kN, lbf, BW or N/kg."
    )


def _share_seen(point: Channel) -> float:
    seen = np.isfinite(point.signal.values)
    return float(seen.mean()) if seen.size else 0.0


def _sides_of_forces(entries: list[Labelled]) -> list[Labelled]:
    """Apply OpenSim's habit: beside a left or "1_" force, the unprefixed one is the right foot."""
    forces = [entry for entry in entries if any(map(entry.is_a, ("force", "cop", "moment")))]
    owners = {entry.role.owner for entry in forces if entry.role}
    numbered = owners == {"", "1"} and all("ground" in e.item.label.lower() for e in forces)
    if owners not in ({"", "left"}, {"", "right"}) and not numbered:
        return entries
    sides: dict[str, Side] = {"": "left"} if "right" in owners else {"": "right", "1": "left"}
    settled = []
    for entry in entries:
        if entry in forces and entry.role and entry.role.owner in sides:
            role = replace(entry.role, name="", side=sides[entry.role.owner])
            entry = replace(entry, role=role, source="label, and the other foot's")
        settled.append(entry)
    return settled


def _corrected(entry: Labelled, profile: Profile) -> Labelled:
    """Apply the profile. A key such as "channel:RTIB" tells a channel from a marker."""
    label = entry.item.label
    text = profile.roles.get(f"{entry.kind}:{label}", profile.roles.get(label))
    if text is None:
        return entry
    role = parse_role(text) if text else None
    if role and not role.suits(entry.kind):
        return entry
    return replace(entry, role=role, source=FROM_PROFILE, doubt="", rank=-1)


def _one_marker_per_landmark(entries: list[Labelled]) -> list[Labelled]:
    """Of rivals for a landmark keep the user's, else one mostly seen, else the likeliest."""
    rivals: dict[Role, list[int]] = {}
    for index, entry in enumerate(entries):
        if entry.role and entry.is_a("landmark") and entry.role.name not in SHARED_LANDMARKS:
            rivals.setdefault(entry.role, []).append(index)

    def merit(index: int) -> tuple[bool, bool, int]:
        entry = entries[index]
        return not entry.chosen, _share_seen(entry.channel) < 0.5, entry.rank

    for role, indices in rivals.items():
        best, *others = sorted(indices, key=merit) if len(indices) > 1 else indices
        for index in others:
            if role.name in _RUNNER_UP and not role.axis:
                tracking = replace(role, name=_RUNNER_UP[role.name])
                entries[index] = replace(entries[index], role=tracking, doubt="")
            else:
                entries[index] = entries[index].unused(f"{entries[best].item.label} has this role")
    return entries


def _one_file_per_muscle(entries: list[Labelled]) -> list[Labelled]:
    """A muscle that two files hold, such as raw and as an envelope, is taken from the first."""
    files: dict[Role, str] = {}
    for index, entry in enumerate(entries):
        if entry.role and entry.is_a("emg") and entry.role.name:
            first = files.setdefault(entry.role, entry.file)
            if first != entry.file and not entry.chosen:
                entries[index] = entry.unused(IN_ANOTHER_FILE)
    return entries


def vectors(entries: Sequence[Labelled], kind: str) -> list[list[Labelled]]:
    """Group the entries of one kind into vectors: a point, or the axes of one owner in one file."""
    groups: list[list[Labelled]] = []
    for entry in entries:
        if entry.role is None or entry.role.kind != kind:
            continue
        for group in groups if entry.role.axis else ():
            roles = [member.role for member in group if member.role and member.role.axis]
            same = group[0].file == entry.file and roles and roles[0].owner == entry.role.owner
            if same and len(roles) < 3 and entry.role not in roles:
                group.append(entry)
                break
        else:
            groups.append([entry])
    return groups


def vector_signal(group: Sequence[Labelled]) -> Signal:
    """Return a group from `vectors` as one signal of shape (n, 3); an absent axis is NaN."""
    first = group[0].channel.signal
    if group[0].kind == "point":
        return first
    values = np.full((len(first), 3), np.nan)
    for entry in group:
        assert entry.role is not None
        values[:, AXIS_COLUMN[entry.role.axis]] = on_clock_of(first, entry.channel.signal)
    return first.with_values(values)
