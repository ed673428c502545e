"""Burst width and centre of activity of matched synergies and of muscles, as measures to test."""

from collections import ChainMap, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from gaitdash.analyses.base import TrialRecord
from gaitdash.analyses.group_synergies.timing import Timing
from gaitdash.analyses.instructed import instructed
from gaitdash.recording.measures import Measure
from gaitdash.recording.notes import Note
from gaitdash.wording import listed

SYNERGIES, MUSCLES = TABLES = ("synergy_timing", "muscle_timing")
GAIT = "gait"


@dataclass(frozen=True, eq=False)
class Emg:
    """`timings` holds those of `TABLES` that the study has. `no_synergies` says why it has none."""

    timings: Mapping[str, Timing] = field(default_factory=dict)
    no_synergies: str = ""

    @property
    def measures(self) -> dict[str, Measure]:
        return {name: m for own in self.timings.values() for name, m in own.measures.items()}

    def handed_to(self, records: Sequence[TrialRecord]) -> list[TrialRecord]:
        """Give each trial its own strides.

        A muscle is timed differently in walking and in running, so a study with both gets a column
        `gait`, which makes two measures of one.
        """
        tables: list[dict[str, object]] = [{} for _ in records]
        for name, timing in self.timings.items():
            if timing.strides.empty:
                continue
            rows = timing.strides.groupby(["session_key", "trial"]).indices
            having = {n: r for n, r in enumerate(records) if (r.session_key, r.trial) in rows}
            apart = {"walking", "running"} <= set(map(gait_of, having.values()))
            for number, record in having.items():
                own = timing.strides.take(rows[record.session_key, record.trial])
                tables[number][name] = own.assign(**{GAIT: gait_of(record)}) if apart else own
        return [
            replace(record, tables=ChainMap(own, record.tables)) if own else record  # type: ignore[arg-type]
            for record, own in zip(records, tables, strict=True)
        ]

    def left_out(self, lacking: Sequence[tuple[str, TrialRecord]]) -> tuple[Note, ...]:
        """Name the sessions that lack a measure, in a note for each of the tables."""
        names: dict[str, dict[str, dict[str, None]]] = defaultdict(lambda: defaultdict(dict))
        for table, record in lacking:
            why = self.timings[table].why_not[record.session_key]
            names[table][why][" / ".join(filter(None, (record.participant, record.session)))] = None
        notes = []
        for table, reasons in names.items():
            parts = "; ".join(f"{listed(own, 5)} ({why})" for why, own in reasons.items())
            kind = "synergy" if table == SYNERGIES else "muscle"
            notes.append(Note(f"Left out of the tests of a {kind}: {parts}.", "warning"))
        return tuple(notes)


def gait_of(record: TrialRecord) -> str:
    """Young children run without flight, so what they were asked to do comes first."""
    return instructed(record.condition) or record.kind
