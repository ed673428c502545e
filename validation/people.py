"""Telling people apart: false alarms in one person's files, and detections in two people's."""

import re
from collections import ChainMap, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import combinations

import numpy as np

from benchmarks.timing import DATA
from gaitdash.analyses.people import tell_apart
from gaitdash.prepare import classify
from gaitdash.prepare.traits import Traits, read_traits
from gaitdash.readers import read
from gaitdash.recording.corrections import Corrections, Profile
from gaitdash.recording.raw import Recording
from gaitdash.wording import listed
from validation.markdown import table

Person = dict[str, Traits]

_MOVED_MM = 5
_SETS = {
    "Adults walking": (["walking-adults/*.c3d"], r"\d+"),
    "Runners": (["running/*.c3d"], r"RBDS\d+"),
    "Young walkers": (["walking-young/*.c3d", "gait-model/biomechzoo/*.c3d"], r"HC\d+"),
    "Plug-in Gait samples": (
        ["gait-model/c3d-parser/*.c3d", "formats/*RCH*.c3d", "gait-model/openma/*.c3d"],
        r"RCH|S4|PiGKad|PiG_",
    ),
}
"""Each set's files, and the part of a file's name that says whose it is."""


def _traits(recording: Recording) -> Traits:
    return read_traits([recording], Profile(), classify([recording], Corrections()))


def _put_on_again(recording: Recording, seed: int) -> Recording:
    """Move every marker at random. These files are in millimetres, and their walks straight."""
    rng = np.random.default_rng(seed)
    points = (
        replace(p, signal=p.signal.with_values(p.signal.values + rng.normal(0, _MOVED_MM, 3)))
        for p in recording.points
    )
    return replace(recording, points=tuple(points))


def _people(patterns: Iterable[str], whose: str) -> tuple[list[Person], list[Person]]:
    """Return each person's trials, and those with one more after the markers were put on again."""
    people: dict[str, Person] = defaultdict(dict)
    again: dict[str, Person] = {}
    for path in sorted(path for pattern in patterns for path in DATA.glob(pattern)):
        name, recording = re.findall(whose, path.name)[0], read(path)
        people[name][path.stem] = _traits(recording)
        if name not in again:
            again[name] = {"again": _traits(_put_on_again(recording, len(again)))}
    return list(people.values()), [own | again[name] for name, own in people.items()]


def _markers_only(person: Person) -> Person:
    return {trial: replace(own, stored={}, weighed_kg=None) for trial, own in person.items()}


def _noticed(pairs: list[tuple[Person, Person]]) -> list[str]:
    """Return in how many pairs there is a warning, and in how many of those no trial is astray."""
    outcomes = [(tell_apart(a | b), {frozenset(a), frozenset(b)}) for a, b in pairs]
    warned = sum(bool(found) for found, _ in outcomes)
    right = sum(set(map(frozenset, found.trials.values())) == truth for found, truth in outcomes)
    return [f"{warned} of {len(pairs)}", f"{right} of {warned}"]


def _alarms(sessions: list[Person]) -> str:
    return f"{sum(bool(tell_apart(session)) for session in sessions)} of {len(sessions)}"


def section() -> str:
    sets = {title: _people(*where) for title, where in _SETS.items()}
    alarms = [
        [title, *(_alarms(each) for own in both for each in (own, list(map(_markers_only, own))))]
        for title, both in sets.items()
    ]
    pairs = {title: list(combinations(people, 2)) for title, (people, _) in sets.items()}
    pairs["One person from each of two sets"] = [
        (a, b)
        for (one, _), (other, _) in combinations(sets.values(), 2)
        for a in one
        for b in other
    ]
    noticed = [
        [title, *_noticed(own), *_noticed([(_markers_only(a), _markers_only(b)) for a, b in own])]
        for title, own in pairs.items()
    ]
    everybody = [
        f"{len(tell_apart(dict(ChainMap(*people))).names)} of {len(people)} ({title})"
        for title, (people, _) in sets.items()
    ]
    return (
        "## Several people in one session\n\n"
        "The tolerances were chosen on the adults walking. The markers' spacing was added as a "
        "measure after too few runners were told apart, so only the other two sets are "
        'independent. "Markers alone" leaves out the stored measures and the weight, as in text '
        "exports; the runners' files have neither.\n\n"
        "Each person's files, statics included, are one session, in which a warning is a false "
        "alarm. No person here had their markers put on twice, so the last two columns simulate "
        f"that: a trial is added with every marker moved at random (SD {_MOVED_MM} mm along each "
        "axis).\n\n"
        + table(
            ("False alarms", "As recorded", "Markers alone", "Put on again", "Markers alone"),
            alarms,
        )
        + "\n\nThe files of every pair of people are then put together. A pair is sorted right if "
        "each trial goes to its own person. People of like build are missed when markers are all "
        "there is.\n\n"
        + table(
            ("Pairs", "Noticed", "Sorted right", "Noticed by markers alone", "Sorted right"),
            noticed,
        )
        + f"\n\nWith a whole set in one session, the people found are {listed(everybody)}."
    )
