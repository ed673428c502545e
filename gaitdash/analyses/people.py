"""Whether the trials of one session seem to be of different people, and whose each is.

Two trials are of different people when two of their measures differ, since one alone may be a
typing slip, a load that is carried or a marker that was put on again. Where the files store the
same measures, it takes three. The feet are no evidence, as shoes and orthoses change them.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations
from statistics import fmean, median
from string import ascii_uppercase

from pydantic import Field

from gaitdash.prepare.traits import Traits, is_on_foot
from gaitdash.recording.events import SIDES
from gaitdash.recording.frozen import Frozen
from gaitdash.recording.notes import Note
from gaitdash.wording import listed

UNASSIGNED = "unassigned"
BEFORE_PERSON = "##"
"""In a record's `session_key`, it parts the session's own key from one of its people."""

_STORED = {
    "height_m": ("stored height", "{:.2f}", "m", 0.015),
    "spine_to_ankle_m": ("stored leg length", "{:.2f}", "m", 0.015),
    "age_years": ("stored age", "{:.0f}", "years", 1.0),
}
_MASS_SHARE = {"stored": 0.03, "weighed": 0.05, "one of each": 0.12}
_SEGMENTS = {
    "pelvis width": [("left_asis", "right_asis", 0.022)],
    "pelvis depth": [("{}_asis", "{}_psis", 0.012), ("{}_asis", "sacrum", 0.012)],
    "thigh length": [("{}_trochanter", "{}_knee", 0.018), ("{}_asis", "{}_knee", 0.035)],
    "shank length": [("{}_knee", "{}_ankle", 0.012)],
}
"""Each segment's ends and tolerance in metres. The first way that both trials allow is used."""
_SPACING_M = 0.007
"""Twice the most by which the markers of one adult in Schreiber & Moissenet (2019) differ."""
_FEWEST_SPACINGS = 10
_ALONE = 4.0
"""The only measure that two trials share decides if it is this many tolerances off."""
_FEWEST_DISTANCES = 3
_UNMEASURED_MISFIT_M = 0.01
_PEOPLE_TOLD = 4


class ParticipantSettings(Frozen):
    one_person: bool = Field(
        False,
        title="All trials are of one person",
        description="Pool a session's trials even if they seem to be of different people.",
    )


@dataclass(frozen=True)
class Measured:
    """One measure in two trials. `excess` is their difference in tolerances, with its sign."""

    name: str
    values: tuple[float, ...]
    excess: float
    style: str
    unit: str

    def __str__(self) -> str:
        return f"{self.name} ({' against '.join(map(self.style.format, self.values))} {self.unit})"


@dataclass(frozen=True)
class People:
    """`trials` is by each person's name, such as "person A", and empty for one person.

    Trials that show nothing to tell whose they are stand under `UNASSIGNED`.
    """

    trials: Mapping[str, tuple[str, ...]]
    evidence: str = ""

    def __bool__(self) -> bool:
        return bool(self.trials)

    @property
    def names(self) -> list[str]:
        return [name for name in self.trials if name != UNASSIGNED]

    def of(self, trial: str) -> str:
        return next((name for name, own in self.trials.items() if trial in own), "")

    @property
    def notes(self) -> tuple[Note, ...]:
        if not self:
            return ()
        each = [f"{name} ({listed(self.trials[name], 2)})" for name in self.names]
        text = f"These trials seem to be different people: {listed(each, _PEOPLE_TOLD)}. "
        text += f"{self.evidence} "
        if unassigned := self.trials.get(UNASSIGNED):
            text += f"Nothing shows who is in {listed(unassigned, 3)}. "
        text += (
            "They are not pooled. Split them on the Files page or analyse each by itself; if "
            "they are one person, set participant.one_person."
        )
        return (Note(text, "warning"),)


def session_of(session_key: str) -> str:
    return session_key.partition(BEFORE_PERSON)[0]


def tell_apart(traits: Mapping[str, Traits]) -> People:
    """Join the trials whose markers sit most alike first, but never two that differ."""
    pairs = list(combinations(traits, 2))
    reasons = {
        pair: found for pair in pairs if (found := differences(*map(traits.__getitem__, pair)))
    }
    if not reasons:
        return People({})
    group_of = {trial: {trial} for trial in traits}
    strangers: dict[str, set[str]] = {trial: set() for trial in traits}
    for first, second in pairs:
        # Once there are several people, markers that sit otherwise are reason enough.
        if (first, second) in reasons or _sit_otherwise(traits[first], traits[second]):
            strangers[first].add(second)
            strangers[second].add(first)
    misfits = ((_misfit_m(traits[a], traits[b]), a, b) for a, b in pairs if b not in strangers[a])
    for _, first, second in sorted(each for each in misfits if each[0] is not None):
        ours, theirs = group_of[first], group_of[second]
        if ours is not theirs and all(strangers[trial].isdisjoint(theirs) for trial in ours):
            ours |= theirs
            group_of |= dict.fromkeys(theirs, ours)
    groups = dict.fromkeys(tuple(t for t in traits if t in group) for group in group_of.values())
    known = [group for group in groups if any(strangers[trial] for trial in group)]
    trials = {_name(number): group for number, group in enumerate(known)}
    if rest := tuple(trial for group in groups if group not in known for trial in group):
        trials[UNASSIGNED] = rest
    (first, second), found = next(iter(reasons.items()))
    return People(trials, f"{first} and {second} differ in {listed(found[:3])}.")


def differences(first: Traits, second: Traits) -> list[Measured]:
    """Return the measures by which two trials are of different people, or none."""
    typed = [*_mass(first, second), *_stored(first, second)]
    seen = list(_segments(first, second))
    if len(typed) == 1 and not seen:
        return [measure for measure in typed if abs(measure.excess) > _ALONE]
    found = [m for m in (*typed, *seen, *_spacing(first, second)) if abs(m.excess) > 1]
    leg = [measure.excess for measure in found if measure.name in ("thigh length", "shank length")]
    is_knee_moved = len(leg) == 2 and leg[0] * leg[1] < 0
    return found if len(found) - is_knee_moved >= 2 + _is_stored_alike(first, second) else []


def _sit_otherwise(first: Traits, second: Traits) -> bool:
    is_otherwise = any(measure.excess > 1 for measure in _spacing(first, second))
    return is_otherwise and not _is_stored_alike(first, second)


def _is_stored_alike(first: Traits, second: Traits) -> bool:
    return len(first.stored) > 1 and first.stored == second.stored


def _mass(first: Traits, second: Traits) -> Iterator[Measured]:
    stored = first.stored.get("mass_kg"), second.stored.get("mass_kg")
    weighed = first.weighed_kg, second.weighed_kg
    mixed = stored[0] or weighed[0], stored[1] or weighed[1]
    found = []
    for (how, share), (a, b) in zip(_MASS_SHARE.items(), (stored, weighed, mixed), strict=True):
        # With one foot beside the plates, a person weighs about half.
        if a and b and (how == "stored" or not 0.4 < min(a, b) / max(a, b) < 0.6):
            name = {"stored": "stored mass", "weighed": "weight on the plates"}.get(how, "mass")
            found.append(Measured(name, (a, b), (a - b) / (share * max(a, b)), "{:.0f}", "kg"))
    if found:
        yield max(found, key=lambda measure: abs(measure.excess))


def _stored(first: Traits, second: Traits) -> Iterator[Measured]:
    for key, (name, style, unit, tolerance) in _STORED.items():
        if (a := first.stored.get(key)) and (b := second.stored.get(key)):
            yield Measured(name, (a, b), round((a - b) / tolerance, 6), style, unit)


def _segments(first: Traits, second: Traits) -> Iterator[Measured]:
    """A difference counts as far as both sides show it, so one wrong marker counts for nothing."""
    for name, ways in _SEGMENTS.items():
        for start, end, tolerance_m in ways:
            ends = [(start.format(side), end.format(side)) for side in SIDES]
            both = [(first.distance_m(*pair), second.distance_m(*pair)) for pair in ends]
            if lengths := [(a, b) for a, b in both if a and b]:
                apart_m = [a - b for a, b in lengths]
                agreed_m = min(apart_m, key=abs) if min(apart_m) * max(apart_m) > 0 else 0.0
                a_cm, b_cm = (100 * fmean(own) for own in zip(*lengths, strict=True))
                yield Measured(name, (a_cm, b_cm), agreed_m / tolerance_m, "{:.0f}", "cm")
                break


def _spacing(first: Traits, second: Traits) -> Iterator[Measured]:
    """Markers stay where they were put, so their distances hardly change within a session."""
    shared = first.distances_m.keys() & second.distances_m.keys()
    apart_m = [
        abs(first.distances_m[pair] - second.distances_m[pair])
        for pair in shared
        if not is_on_foot(pair[0]) and not is_on_foot(pair[1])
    ]
    if len(apart_m) >= _FEWEST_SPACINGS:
        usual_m = median(apart_m)
        yield Measured(
            "the markers' spacing", (1000 * usual_m,), usual_m / _SPACING_M, "by {:.0f}", "mm"
        )


def _misfit_m(first: Traits, second: Traits) -> float | None:
    """Return how unlike the markers sit, or None if the trials have nothing in common."""
    shared = first.distances_m.keys() & second.distances_m.keys()
    if len(shared) >= _FEWEST_DISTANCES:
        return median(abs(first.distances_m[key] - second.distances_m[key]) for key in shared)
    measures = [*_mass(first, second), *_stored(first, second)]
    if measures and all(abs(measure.excess) <= 1 for measure in measures):
        return _UNMEASURED_MISFIT_M * (1 + max(abs(measure.excess) for measure in measures))
    return None


def _name(number: int) -> str:
    return f"person {ascii_uppercase[number] if number < len(ascii_uppercase) else number + 1}"
