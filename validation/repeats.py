"""Healthy people's trials, whole and in parts, analysed as Compare analyses them."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import combinations
from pathlib import Path

import pandas as pd

from benchmarks.timing import DATA
from gaitdash.analyses.base import Result
from gaitdash.analyses.compare import USES, Comparison, Group, Member, compare
from gaitdash.errors import GaitdashError
from gaitdash.events import find_gait
from gaitdash.pipeline import registry
from gaitdash.pipeline.settings import Settings
from gaitdash.pipeline.tables import trial_tables
from gaitdash.prepare import prepare
from gaitdash.prepare.clocks import join_clocks
from gaitdash.readers import read
from gaitdash.recording.corrections import Corrections, Given
from gaitdash.recording.raw import Recording
from gaitdash.recording.thresholds import CHILD_UNDER_YEARS
from gaitdash.recording.trial import Trial

SETTINGS = Settings()
LONG_WALKS = (
    *(f"walking-treadmill/{name}*" for name in ("UnpertPre", "WBDS01", "long-walk", "treadmill_")),
    *("other-labs/WBDS19*", "other-labs/split-belt*"),
)


@dataclass(frozen=True)
class Source:
    """One trial's files. Its markers are used alone if it is `without_force`."""

    person: str
    files: tuple[Path, ...]
    static: Path | None = None
    mass_kg: float | None = None
    age_years: float | None = None
    without_force: bool = False

    @property
    def name(self) -> str:
        return self.files[0].stem

    def recordings(self) -> list[Recording]:
        found = join_clocks([read(path) for path in self.files], Corrections())[0]
        if self.without_force:
            return [replace(own, plates=(), channels=(), events=()) for own in found]
        return list(found)


def listed_sources(folder: str, pattern: str = "") -> list[Source]:
    """Return the moving trials of a folder's study table whose names hold the pattern."""
    rows = pd.read_csv(DATA / folder / "trials.csv", dtype={"participant": str})
    still = rows.get("condition", rows["file"]) == "static"
    statics = {row.participant: DATA / folder / row.file for row in rows[still].itertuples()}
    return [
        Source(
            r.participant,
            (DATA / folder / r.file,),
            statics.get(r.participant),
            getattr(r, "mass_kg", None),
            getattr(r, "age_years", None),
        )
        for r in rows[~still].itertuples()
        if pattern in r.file
    ]


def file_sources(*patterns: str) -> list[Source]:
    """Return a trial, of a person of its own, for the files that match each pattern."""
    return [Source(pattern, tuple(sorted(DATA.glob(pattern)))) for pattern in patterns]


def part_of(recordings: Sequence[Recording], start: float, end: float) -> list[Recording]:
    """Cut out the time between two shares of the whole, as a recording of its own."""
    span_s = max(own.span_s for own in recordings)
    span_s = span_s or max(event.time_s for own in recordings for event in own.events)
    from_s, to_s = start * span_s, end * span_s
    return [
        replace(
            own.with_signals(lambda signal: signal.between(from_s, to_s)),
            events=tuple(event for event in own.events if from_s <= event.time_s <= to_s),
            clock_start_s=None,
        ).shifted(-from_s)
        for own in recordings
    ]


def prepared(source: Source, recordings: Sequence[Recording]) -> Trial:
    statics = [[read(source.static)]] if source.static else []
    given = Given(mass_kg=source.mass_kg, age_years=source.age_years)
    return prepare(source.name, recordings, statics=statics, given=given, corrections=Corrections())


def member(trial: Trial) -> Member:
    gait, results = find_gait(trial, Corrections(), SETTINGS["events"]), dict[str, Result]()
    for name in USES:
        with suppress(GaitdashError):
            results[name] = registry.analysis(name).run(gait, SETTINGS[name])  # type: ignore[attr-defined]
    return Member(gait, results, trial_tables(gait, results.values()))


def group(name: str, members: Sequence[Member]) -> Group:
    return Group(name, "someone", name, members, {"synergies": SETTINGS["synergies"]})


@dataclass(frozen=True, eq=False)
class Repeat:
    """Two sets of one person's strides, between which nothing was meant to change."""

    person: str
    before: Group
    after: Group

    @cached_property
    def comparison(self) -> Comparison:
        return compare([self.before, self.after], registry.measures())

    @property
    def kind(self) -> str:
        return self.before.passes.kind

    @property
    def of_a_child(self) -> bool:
        return (self.comparison.age_years or math.inf) < CHILD_UNDER_YEARS


def halves(source: Source, share: float = 0.5) -> Repeat:
    """Each half is prepared by itself, as if it were a file of its own."""
    recordings = source.recordings()
    parts = (part_of(recordings, *ends) for ends in ((0, share), (1 - share, 1)))
    first, second = (member(prepared(source, part)) for part in parts)
    return Repeat(source.person, group("before", [first]), group("after", [second]))


@cache
def whole(source: Source) -> Member:
    return member(prepared(source, source.recordings()))


@cache
def long_sources() -> dict[str, list[Source]]:
    """Return the trials that are long enough to be halved, by what they are."""
    runs = listed_sources("running")
    envelopes = file_sources("emg/envelopes/walk45*", "emg/envelopes/run81*")
    return {
        "runs": runs,
        "runs from markers alone": [replace(run, without_force=True) for run in runs],
        "treadmill walks": file_sources(*LONG_WALKS),
        "trials with force alone": listed_sources("accelerometer"),
        "trials with EMG": [replace(source, person="envelopes") for source in envelopes],
        "children's walks": listed_sources("children/stride-times"),
    }


@cache
def halved(name: str) -> list[Repeat]:
    return [halves(source) for source in long_sources()[name]]


def short_ends() -> list[Repeat]:
    """These have no part in the fit."""
    return [halves(source, 0.2) for source in long_sources()["runs"]]


@cache
def split_passes(condition: str) -> list[Repeat]:
    """Return every way of setting two of the five passes of a condition against the others."""
    sources = listed_sources("walking-adults", f"2014001_{condition}")
    return [
        Repeat(
            sources[0].person,
            group("before", [whole(source) for source in two]),
            group("after", [whole(source) for source in sources if source not in two]),
        )
        for two in combinations(sources, 2)
    ]


def emg_stretches() -> Iterator[Repeat]:
    """Yield pairs of sixths, in which synergies are far less steady than in halves."""
    for source in long_sources()["trials with EMG"]:
        recordings = source.recordings()
        parts = (part_of(recordings, k / 6, (k + 1) / 6) for k in range(6))
        sets = [group(str(k), [member(prepared(source, own))]) for k, own in enumerate(parts)]
        yield from (Repeat(source.person, sets[k], sets[k + 3]) for k in range(3))
        yield from (Repeat(source.person, sets[k], sets[k + 1]) for k in range(0, 6, 2))


def steady_repeats() -> list[Repeat]:
    """The very slow passes are left out, since their speed varies by a fifth."""
    return [own for name in long_sources() for own in halved(name)] + split_passes("C3")


@cache
def healthy_conditions() -> list[tuple[str, str, Group]]:
    """Return the person, the folder and the trials of each condition that has both legs."""
    young = file_sources(*(f"walking-young/{p.name}" for p in sorted(DATA.glob("walking-young/*"))))
    sources = long_sources()["runs"] + long_sources()["treadmill walks"] + young
    conditions: dict[tuple[str, str, str], list[Member]] = defaultdict(list)
    for source in (*sources, *listed_sources("walking-adults")):
        folder = source.files[0].parent.name
        name = source.name.rpartition("_")[0] if folder == "walking-adults" else source.name
        conditions[source.person, folder, name].append(whole(source))
    return [(who, folder, group(name, own)) for (who, folder, name), own in conditions.items()]
