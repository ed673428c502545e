"""Healthy people's trials, whole and in parts, analysed as Compare analyses them."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

import pandas as pd

from benchmarks.timing import DATA
from gaitdash.analyses.base import Result
from gaitdash.analyses.compare import USES, Group, Member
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
from gaitdash.recording.trial import Trial

SETTINGS = Settings()
Edit = Callable[[Trial], Trial]


@dataclass(frozen=True)
class Source:
    """One trial's files. Its markers are used alone if it is `without_force`."""

    person: str
    files: tuple[Path, ...]
    static: Path | None = None
    mass_kg: float | None = None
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
    still = rows["condition"] == "static"
    statics = {row.participant: DATA / folder / row.file for row in rows[still].itertuples()}
    return [
        Source(r.participant, (DATA / folder / r.file,), statics.get(r.participant), r.mass_kg)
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
    given = Given(mass_kg=source.mass_kg)
    return prepare(source.name, recordings, statics=statics, given=given, corrections=Corrections())


def member(trial: Trial) -> Member:
    gait, results = find_gait(trial, Corrections(), SETTINGS["events"]), dict[str, Result]()
    for name in USES:
        with suppress(GaitdashError):
            results[name] = registry.analysis(name).run(gait, SETTINGS[name])  # type: ignore[attr-defined]
    return Member(gait, results, trial_tables(gait, results.values()))


def group(name: str, members: Sequence[Member]) -> Group:
    return Group(name, "someone", name, members, {"synergies": SETTINGS["synergies"]})
